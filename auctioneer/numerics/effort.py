"""How long the solver may work, and a way to follow it and to stop it.

This is the one place in the auctioneer where time matters. What the solver found in its time is logged.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from fractions import Fraction
from typing import Literal, NamedTuple, Self, TypeVar

_Done = TypeVar("_Done")

_AHEAD = 4


class SolverProgress(NamedTuple):
    task: Literal["winners", "vickrey", "core"]
    done: int = 0
    """The winners whose Vickrey payment is known, or the groups that the core's payments must satisfy."""
    of: int | None = None
    gap: Fraction | None = None
    """While the winners are sought: the most by which the best allocation so far could be beaten."""


class Watch:
    """Inside `with Watch(show) as watch`, each package solve tells `show` how far it is, from any thread.

    After `watch.stop()` it ends as at `solver_seconds`, with the best that it has found. So it does once
    `until()` is true.
    """

    def __init__(
        self,
        show: Callable[[SolverProgress], object] = lambda progress: None,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        self.show, self._until = show, until

    @property
    def is_stopped(self) -> bool:
        return self._until()

    def stop(self) -> None:
        self._until = lambda: True

    def __enter__(self) -> Self:
        self._token = _watch.set(self)
        return self

    def __exit__(self, *raised: object) -> None:
        _watch.reset(self._token)


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


class Effort:
    def __init__(self, seconds: float) -> None:
        self.seconds, self._watch, self._is_over = seconds, _watch.get() or Watch(), False
        self.show = self._watch.show

    @property
    def is_over(self) -> bool:
        return self._is_over or self._watch.is_stopped

    def run(self, work: Callable[[], _Done]) -> _Done:
        """Work in another thread, which is told to stop when the time is up or this one is interrupted."""
        with ThreadPoolExecutor(1) as thread:
            try:
                wait([working := thread.submit(work)], self.seconds)
            finally:
                self._is_over = True
        return working.result()

    def in_step(self, tasks: Iterable[Callable[[], _Done]]) -> Iterator[_Done]:
        """Do tasks side by side, and give their results in order. The solver lets go of Python's lock.

        A task is drawn only when the result so many before it has been given. So it may build on those
        results, and yet nothing depends on the cores or on their timing.
        """
        with ThreadPoolExecutor(_AHEAD) as threads:
            running = deque[Future[_Done]]()
            for task in tasks:
                running.append(threads.submit(task))
                if len(running) == _AHEAD:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
