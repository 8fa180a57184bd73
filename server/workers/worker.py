"""The inside of a worker process: the limits on a call, and what is kept from one call to the next."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from importlib import import_module
from threading import Thread
from typing import Any, NamedTuple, TypeVar

from auctioneer.scenario.errors import WalrasError
from server.logs import described
from server.problems import SizeError

Returned = TypeVar("Returned")

_NOTE_BYTES = 2_000


class WorkerError(Exception):
    """A call raised something unexpected, or its worker died. The message quotes none of its data."""


class Allowance(NamedTuple):
    """What one call may use: processor time, and the memory of its whole process."""

    seconds: float
    megabytes: int


class Reply(NamedTuple):
    seconds: float
    """Processor time."""
    value: Any = None
    error: Exception | None = None

    def result(self) -> Any:
        """What the call returned. Raises WalrasError or WorkerError."""
        if isinstance(self.error, MemoryError):
            raise SizeError("this needs more memory than the server has")
        if self.error:
            raise self.error
        return self.value


class Slate:
    """Memory that a worker shares with its server, on which each can leave word during a call."""

    def __init__(self, context: Any) -> None:
        self._note, self._is_unwanted = context.RawArray("c", _NOTE_BYTES), context.RawValue("b")

    def wipe(self) -> None:
        self._note.value, self._is_unwanted.value = b"", False

    def write(self, note: str) -> None:
        self._note.value = note.encode()[:_NOTE_BYTES]

    def read(self) -> str:
        """There is no lock, which a killed worker could keep. So a note may be caught half written."""
        return str(self._note.value.decode(errors="replace"))

    def give_up(self) -> None:
        self._is_unwanted.value = True

    def is_unwanted(self) -> bool:
        return bool(self._is_unwanted.value)


Reporter = Callable[[Callable[[str], None], Callable[[], bool]], AbstractContextManager[object]]
"""What a long call runs inside. It is given the slate's `write` and `is_unwanted`."""

_slates: list[Slate] = []


def prepare(preload: str, slate: Slate) -> None:
    _slates.append(slate)
    # Pebble's own handler would have to wait until compiled code returns.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # A thread for each core would take memory, and count several times over as processor time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    Thread(target=_end_with_server, daemon=True).start()
    import_module(preload)


def _end_with_server() -> None:
    """A server that is killed cannot stop its workers."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def run(function: Callable[..., Any], arguments: Iterable[Any], allowance: Allowance | None) -> Reply:
    began, value = time.process_time(), None
    error: Exception | None = None
    with _within(*allowance) if allowance else nullcontext():
        try:
            value = function(*arguments)
        except WalrasError as refusal:
            error = refusal
        except MemoryError:
            error = MemoryError()
        except Exception as fault:
            error = WorkerError(described(fault))
    return Reply(time.process_time() - began, value, error)


_kept: dict[int, Any] = {}


def resume(resident: int, departed: Iterable[int], function: Callable[..., Any], argument: Any) -> Any:
    """Call `function` with what it left here last time, if anything, and keep what it leaves now."""
    for each in departed:
        _kept.pop(each, None)
    # Taken out while it changes, so that an exception leaves nothing half done behind.
    _kept[resident], returned = function(_kept.pop(resident, None), argument)
    return returned


def resume_reporting(reporter: Reporter, *arguments: Any) -> Any:
    [slate] = _slates
    with reporter(slate.write, slate.is_unwanted):
        return resume(*arguments)


def keeping_nothing(_: object, call: Callable[[], Returned]) -> tuple[None, Returned]:
    return None, call()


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
    # To run out of memory can end in an abort, whose dump would hold secrets.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        resource.setrlimit(resource.RLIMIT_DATA, (usual, most))
