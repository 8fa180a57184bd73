"""A sign of life on a terminal, during a step that has nothing else to show."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

_PATIENCE_SECONDS = 1.0
_PACE_SECONDS = 0.25


@contextmanager
def working(doing: str, wanted: bool | None = None) -> Iterator[Callable[[str], None]]:
    """Once the block has taken a second, show what it is `doing` and for how long. It must print nothing.

    It is given a function by which to say that it is now doing something else.
    """

    def now(what: str) -> None:
        nonlocal doing
        doing = what

    if wanted is False or not sys.stderr.isatty():
        yield now
        return
    done, began = Event(), time.monotonic()

    def count_seconds() -> None:
        line = ""
        while not done.wait(_PACE_SECONDS if line else _PATIENCE_SECONDS):
            line = f"{doing}: {time.monotonic() - began:.0f} s".ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)

    counter = Thread(target=count_seconds, daemon=True)
    counter.start()
    try:
        yield now
    finally:
        done.set()
        counter.join()
