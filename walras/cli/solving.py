"""A long solve of packages: how far it is, and Ctrl-C, which ends it with the best that it has found."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from auctioneer.numerics.effort import SolverProgress, Watch
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from walras.cli.terminal import count, tell

_LINE_SECONDS = 2.0


@contextmanager
def watched(scenario: Scenario, show: Callable[[str], object]) -> Iterator[None]:
    """Ctrl-C before the solver has been heard from, or for a second time, interrupts as ever."""
    if not FORMATS[scenario.format].packages:
        yield
        return
    heard: list[SolverProgress] = []

    def on_progress(progress: SolverProgress) -> None:
        heard[:] = [progress]
        show("Stopping" if watch.is_stopped else _worded(progress))

    def on_interrupt(*_: object) -> None:
        if watch.is_stopped or not heard:
            raise KeyboardInterrupt
        watch.stop()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with Watch(on_progress) as watch:
            yield
    finally:
        signal.signal(signal.SIGINT, before)


def now_and_then() -> Callable[[str], None]:
    """For where a line cannot be written over."""
    last = -_LINE_SECONDS

    def show(line: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _LINE_SECONDS:
            last = time.monotonic()
            tell(line)

    return show


def _worded(progress: SolverProgress) -> str:
    if progress.task == "winners":
        gap = "" if progress.gap is None else f", gap {write_money(progress.gap)}"
        return f"Choosing the winners{gap} (Ctrl-C takes the best so far)"
    if progress.task == "vickrey":
        return f"Vickrey payments: {progress.done:,} of {progress.of or 0:,}"
    return f"Core payments: {count(progress.done, 'group')} to beat so far"
