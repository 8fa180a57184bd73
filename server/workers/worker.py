"""A worker process: it reads pickled calls from its server, and writes what each came to."""

import gc
import os
import pickle
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO, Literal

from auctioneer.scenario.errors import WalrasError
from server.logs import described

Call = tuple[bytes, tuple[float, int] | None]
Reply = tuple[Literal["returned", "refused", "too large", "raised"], Any]


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever a library prints must not be taken for a reply.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    calls: SimpleQueue[Call] = SimpleQueue()
    Thread(target=_listen, args=(sys.stdin.buffer, calls), daemon=True).start()
    gc.set_threshold(50_000, 20, 20)
    import_module(sys.argv[1])
    gc.freeze()
    pickle.dump("ready", replies)
    replies.flush()
    while True:
        call, allowance = calls.get()
        began = time.process_time()
        with _within(*allowance) if allowance else nullcontext():
            reply = _run(call)
        del call
        pickle.dump((*reply, time.process_time() - began), replies)
        replies.flush()
        del reply


def _listen(source: BinaryIO, calls: SimpleQueue[Call]) -> None:
    """Read on while a call runs, so that the worker ends with its server even if that was killed."""
    try:
        while True:
            calls.put(pickle.load(source))
    finally:
        os._exit(0)


@contextmanager
def _within(seconds: float, megabytes: int) -> Iterator[None]:
    """Have the system keep the limits, so that they hold inside a library's compiled code too.

    Past `seconds` of processor time SIGPROF ends the process. Only Linux keeps the limit on memory.
    """
    if sys.platform == "win32":
        yield
        return
    import resource

    usual, most = resource.getrlimit(resource.RLIMIT_DATA)
    if usual == resource.RLIM_INFINITY or usual > megabytes * 2**20:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20, most))
    # To run out of memory can end in an abort, whose dump would hold bids.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        resource.setrlimit(resource.RLIMIT_DATA, (usual, most))


def _run(call: bytes) -> Reply:
    try:
        function, arguments = pickle.loads(call)
        return "returned", function(*arguments)
    except WalrasError as error:
        return "refused", error
    except MemoryError:
        return "too large", None
    except Exception as error:
        return "raised", described(error)


if __name__ == "__main__":
    try:
        main()
    except BrokenPipeError:
        os._exit(0)
