"""The search for the best allocation, with all bidders or without one."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import floor, inf
from typing import NamedTuple

import numpy as np

from auctioneer.formats.packages.book import Book
from auctioneer.numerics.effort import Effort, SolverProgress
from auctioneer.numerics.highs import Found, Relaxation, maximise, relax
from auctioneer.numerics.integer_program import Integers


class Best(NamedTuple):
    points: list[Integers]
    """The allocations met on the way, with the best last. There is none if none was found."""
    bound: int | None
    """No allocation is worth more. None if there can be no allocation."""


class Search:
    def __init__(self, book: Book, effort: Effort) -> None:
        self.book, self.effort, self.program = book, effort, book.program
        self.values = self.program.values.astype(float)
        self.root = relax(self.program, self.values, self.program.most, effort)

    def best(self, known: Integers | None = None) -> Best:
        """`known` is an allocation to beat."""

        def show(gap: float) -> None:
            money = self.book.market.money_out(Fraction(floor(gap + 0.5), self.book.scale))
            self.effort.show(SolverProgress("winners", gap=money))

        start = np.zeros_like(self.program.most) if known is None else known
        found = self._beat(self.root, self.program.most, self._best_of([start]), show)
        if found.points and (evens := self.book.evens()):
            found.points.extend(self._with_evens(found.points[-1], evens))
        return found

    def best_without(self, bidder: str, known: list[Integers], bounds: Mapping[str, int]) -> Best:
        """`bounds` are those without other bidders. One whose bound is beaten already must be a winner."""
        book, low = self.book, self.program.low.copy()
        most = book.without(bidder, self.program.most)
        points = self._best_of(book.without(bidder, each) for each in known)
        worth = book.worth(points[0]) if points else -inf
        for other in bounds.keys() & book.choices.keys():
            if bounds[other] <= worth:
                low[book.choices[other]] = 1
        relaxed = relax(replace(self.program, low=low), self.values, most, self.effort, self.root)
        return self._beat(relaxed, most, points)

    def bound_without(self, bidder: str) -> float:
        most = self.book.without(bidder, self.program.most)
        relaxed = relax(self.program, self.values, most, self.effort, self.root)
        return -inf if relaxed is None else relaxed.bound(self.values, most)

    def _best_of(self, known: Iterable[Integers]) -> list[Integers]:
        """The best of these that is an allocation, if any is."""
        ranked = sorted(known, key=lambda point: -(self.values @ point))
        return list(islice((point for point in map(self.program.completed, ranked) if point is not None), 1))

    def _beat(
        self,
        relaxed: Relaxation | None,
        most: Integers,
        points: list[Integers],
        show: Callable[[float], None] | None = None,
    ) -> Best:
        worth = self.book.worth(points[0]) if points else -inf
        found = Found([], worth, True)
        if relaxed:
            found = maximise(relaxed, self.values, most, self.effort, floor=worth, on_gap=show)
        points += found.points
        if found.is_whole:
            return Best(points, self.book.worth(points[-1]) if points else None)
        return Best(points, floor(found.bound + 0.5))

    def _with_evens(self, point: Integers, evens: dict[int, int]) -> list[Integers]:
        """A bid of just the reserves or the ceilings gains nothing, and yet it wins if there is room."""
        book, program = self.book, self.program
        free = np.ones(len(point), bool)
        free[[column for column in book.bid_columns if column not in evens]] = False
        lots = np.zeros(len(point))
        lots[list(evens)] = list(evens.values())
        # What the bonus for lots can come to is less than a tick.
        values = np.where(free, self.values, 0) * (lots @ program.most + 1) + lots
        held = program.holding(np.where(free, 0, point))
        most = np.where(free, program.most, 0)
        relaxed = relax(held, values, most, self.effort)
        found = maximise(relaxed, values, most, self.effort).points[-1:] if relaxed else []
        merged = (program.completed(np.where(free, each, point)) for each in found)
        return [each for each in merged if each is not None and book.worth(each) >= book.worth(point)]
