"""Import Walras once, and fork a process for each deputy that asks. It ends when its input does."""

import atexit
import gc
import io
import marshal
import os
import resource
import runpy
import signal
import socket
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pkgutil import walk_packages
from select import select

PACKAGES = ["auctioneer", "bidder_client", "server", "walras"]
PROGRAMS = ["server.workers.worker", "walras.__main__"]
LIBRARIES = [
    "aiohttp",
    "alembic.command",
    "chardet",
    "clevercsv",
    "openpyxl",
    "psycopg",
    "rich.progress",
    "scipy.optimize",
    "sqlalchemy.dialects.postgresql",
    "uvloop",
    "yaml",
]
"""Those that Walras imports only when it needs them."""


def preload():
    for package in PACKAGES:
        for module in walk_packages(import_module(package).__path__, f"{package}."):
            if module.name not in PROGRAMS:
                import_module(module.name)
    for library in LIBRARIES:
        with suppress(ImportError):
            import_module(library)
    build_models(import_module("auctioneer.scenario.documents").Document)


def build_models(base):
    """Each is built at its first use, which would be once in every process."""
    for model in base.__subclasses__():
        model.model_rebuild()
        build_models(model)


def serve(folder):
    """Returns only in a forked process, with its order."""
    sys.executable = f"{folder}/python"
    listening = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    listening.bind(f"{folder}/socket")
    listening.listen(100)
    print(flush=True)
    # Many a run of the tests starts no process.
    if sys.stdin in select([sys.stdin, listening], [], [])[0]:
        sys.exit()
    gc.disable()
    # Whoever imports a broken module next meets the fault again, and can report it.
    with suppress(Exception):
        preload()
    gc.freeze()
    gc.enable()
    ended, noted = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(noted)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    children = {}
    while sys.stdin not in (ready := select([sys.stdin, listening, ended, *children], [], [])[0]):
        for wire in children.keys() & ready:
            pass_on_signal(wire, children)
        if ended in ready:
            os.read(ended, 1000)
            report_endings(children)
        if listening in ready:
            wire, _ = listening.accept()
            order, streams, *_ = socket.recv_fds(wire, 2**20, 3)
            if order and (child := os.fork()) == 0:
                signal.set_wakeup_fd(-1)
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                for each in (listening, wire, *children):
                    each.close()
                for number, stream in enumerate(streams):
                    os.dup2(stream, number)
                for descriptor in (ended, noted, *streams):
                    os.close(descriptor)
                return marshal.loads(order)
            if order:
                children[wire] = child
            for stream in streams:
                os.close(stream)
    for child in children.values():
        os.kill(child, signal.SIGKILL)
    sys.exit()


def pass_on_signal(wire, children):
    """A deputy that has been killed takes its process along."""
    if said := wire.recv(1):
        os.kill(children[wire], said[0])
    else:
        os.kill(children.pop(wire), signal.SIGKILL)
        wire.close()


def report_endings(children):
    with suppress(ChildProcessError):
        while (ending := os.waitpid(-1, os.WNOHANG))[0]:
            for wire in [wire for wire, child in children.items() if child == ending[0]]:
                del children[wire]
                with suppress(OSError), wire:
                    wire.send(b"%d" % os.waitstatus_to_exitcode(ending[1]))


def become(arguments, folder, umask, variables, is_deaf, open_files):
    """Do what `python ARGUMENTS` would."""
    # A shell has its background jobs ignore SIGINT, and this process's parent may be one.
    signal.signal(signal.SIGINT, signal.SIG_IGN if is_deaf else signal.default_int_handler)
    os.chdir(folder)
    os.umask(umask)
    resource.setrlimit(resource.RLIMIT_NOFILE, open_files)
    os.environb.clear()
    os.environb.update(variables)
    sys.stdin = os.fdopen(0, closefd=False)
    sys.stdout, sys.stderr = (
        io.TextIOWrapper(os.fdopen(number, "wb", 0, closefd=False), "utf-8", errors, write_through=True)
        for number, errors in ((1, "strict"), (2, "backslashreplace"))
    )
    first = [] if arguments[0] == "-P" else [folder]
    sys.path[:1] = first + [each for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
    match arguments[arguments[0] in ("-P", "-u") :]:
        case ["-m", module, *rest]:
            sys.argv = [module, *rest]
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case ["-c", code, *rest]:
            sys.argv = ["-c", *rest]
            exec(code, {"__name__": "__main__"})
        case [script, *rest]:
            sys.argv = [script, *rest]
            runpy.run_path(script, run_name="__main__")


def status_of(order):
    try:
        become(*order)
    except SystemExit as end:
        if isinstance(end.code, int | None):
            return end.code or 0
        print(end.code, file=sys.stderr)
        return 1
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return 1
    return 0


if __name__ == "__main__":
    status = status_of(serve(sys.argv[1]))
    # End as Python does, but without taking apart all that was imported.
    threading._shutdown()
    atexit._run_exitfuncs()
    os._exit(status)
