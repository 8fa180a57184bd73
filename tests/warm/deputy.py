"""Stands for a process that `parent.py` forks. It imports only compiled modules, so as to start at once."""

import _signal as signal
import _socket as socket
import marshal
import posix
import resource
import sys

KILL = signal.SIGUSR1
"""Passed on as SIGKILL, which cannot be caught."""


def main(address, *arguments):
    passed_on = {signal.SIGINT: signal.SIGINT, signal.SIGTERM: signal.SIGTERM, KILL: signal.SIGKILL}
    signal.pthread_sigmask(signal.SIG_BLOCK, passed_on)
    wire = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    wire.connect(address)
    streams = b"".join(number.to_bytes(4, sys.byteorder) for number in range(3))
    is_deaf = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    open_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    order = marshal.dumps((arguments, posix.getcwd(), posix.umask(0), posix.environ, is_deaf, open_files))
    wire.sendmsg([order], [(socket.SOL_SOCKET, socket.SCM_RIGHTS, streams)])
    for number in passed_on:
        signal.signal(number, lambda number, _: wire.send(bytes([passed_on[number]])))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, passed_on)
    status = int(wire.recv(10))
    if status < 0:
        if status != -signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
    posix._exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
