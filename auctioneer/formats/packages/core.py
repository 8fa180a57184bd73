"""Vickrey and core payments, as what each winner keeps of its bid: its surplus.

Any other allocation makes a demand of the winners that it leaves out: together they keep no more than the
amount by which it is worse. Otherwise the house and the bidders in it would do better among themselves.
Vickrey surpluses meet the demands on single winners. Core surpluses meet all, and are the greatest in total
that do, and of those the nearest to Vickrey's (Day and Raghavan 2007; Day and Cramton 2012).
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from heapq import nsmallest
from itertools import count
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from auctioneer.formats.packages.book import HOUSE
from auctioneer.formats.packages.winners import Best, Search
from auctioneer.market.payments import no_settlement
from auctioneer.numerics.effort import SolverProgress
from auctioneer.numerics.highs import least_and_evenest, maximise, relax
from auctioneer.numerics.integer_program import Floats, Integers

_DUST = 1e-3
"""Of a tick. It covers floating error, and a thousand times as much is still no whole tick."""
_PLAIN_PASSES = 100
"""After so many, the core's demands are first sought halfway to surpluses that are known to meet them all.
Those take longer to find and cut much deeper (Ben-Ameur and Neto 2007)."""


class Demand(NamedTuple):
    """Because of another allocation, these winners together keep at most so much."""

    winners: frozenset[str]
    most: int
    changes: dict[int, int]
    """The columns in which that allocation differs from the winning one."""


class Settlement:
    def __init__(self, search: Search, point: Integers, met: Iterable[Integers] = ()) -> None:
        """`point` is the allocation to be paid for, and `met` are others that are known."""
        self._search, self._book, self._point = search, search.book, point
        self._worth = self._book.worth(point)
        self.winners = sorted(self._book.holdings(point).keys() - {HOUSE})
        self.unsettled: set[str] = set()
        """Those who keep less than may be their due, since the time ran out."""
        self._demands: dict[frozenset[str], Demand] = {}
        self._relaxed = search.root
        """The core's last linear program, from which its next one starts."""
        self._hear(met)
        self._dust = min(_DUST, 0.25 / max(len(self.winners), 1))

    def vickrey(self) -> dict[str, int]:
        search, surpluses, bounds = self._search, dict[str, int](), dict[str, int]()
        # Those who are missed most come first, since they can then be held as winners in the rest.
        is_hard = (
            bool(self._book.choices)
            and search.root is not None
            and search.root.bound(search.values, search.program.most) > self._worth + 1
        )
        order = sorted(self.winners, key=search.bound_without) if is_hard else self.winners

        def task(winner: str) -> Callable[[], Best]:
            lacking = (each for each in self._demands.values() if winner in each.winners)
            known = [self._point, *map(self._point_of, nsmallest(1, lacking, key=lambda each: each.most))]
            return partial(search.best_without, winner, known, dict(bounds))

        for winner, found in zip(order, search.effort.in_step(map(task, order)), strict=True):
            if found.bound is None:
                raise no_settlement(
                    winner, "the other bids cannot meet the house's needs and rules", "As-bid"
                )
            self._hear(found.points)
            bounds[winner], surpluses[winner] = found.bound, max(self._worth - found.bound, 0)
            if not found.points or self._book.worth(found.points[-1]) < min(found.bound, self._worth):
                self.unsettled.add(winner)
            search.effort.show(SolverProgress("vickrey", len(surpluses), len(order)))
        return surpluses

    def core(self, vickrey: Mapping[str, int]) -> tuple[dict[str, int], list[Demand]]:
        """The surpluses, rounded down, and for each winner some demand that holds it to its own."""
        tops = np.array([vickrey[winner] for winner in self.winners], float)
        inside = np.zeros(len(tops))
        for passes in count():
            self._search.effort.show(SolverProgress("core", len(self._demands)))
            demands = list(self._demands.values())
            rows = np.array([[winner in each.winners for winner in self.winners] for each in demands], float)
            rows = rows.reshape(len(demands), len(tops))
            excess = rows @ tops - [each.most for each in demands]
            surpluses = tops - least_and_evenest(rows[excess > 0], excess[excess > 0], tops)
            if passes >= _PLAIN_PASSES:
                if self._sought(halfway := (inside + surpluses) / 2)[0]:
                    continue
                inside = halfway
            found, doubt = self._sought(surpluses)
            if not found:
                break
        if doubt:
            # No demand is missed by more, so taking that much from everyone meets them all.
            self.unsettled.update(
                each for each, kept in zip(self.winners, surpluses, strict=True) if kept > 0
            )
        slack = np.array([each.most for each in demands]) - rows @ surpluses
        binding = [each for each, left in zip(demands, slack, strict=True) if left <= self._dust]
        rounded = (max(floor(kept + self._dust) - doubt, 0) for kept in surpluses)
        return dict(zip(self.winners, rounded, strict=True)), [] if doubt else _covering(binding)

    def blocking(self, surpluses: Mapping[str, int]) -> list[Demand] | None:
        """A demand that these surpluses fail, if there is one. None if the time ran out first."""
        kept = np.array([surpluses[winner] for winner in self.winners], float)
        doubt = 0 if self._unmet(kept) else self._sought(kept)[1]
        return self._unmet(kept)[-1:] or (None if doubt else [])

    def _unmet(self, surpluses: Floats) -> list[Demand]:
        """With the one that is missed by most last."""
        kept = dict(zip(self.winners, surpluses.tolist(), strict=True))
        missed = {key: sum(map(kept.__getitem__, key)) - each.most for key, each in self._demands.items()}
        return [
            self._demands[key] for key in sorted(missed, key=missed.__getitem__) if missed[key] > self._dust
        ]

    def _sought(self, surpluses: Floats) -> tuple[bool, int]:
        """Look for new demands that the surpluses fail. Without any, also the most by which one might be."""
        search, book, program = self._search, self._book, self._search.program
        if not surpluses.any():
            return False, 0
        values = search.values.copy()
        for winner, kept in zip(self.winners, surpluses, strict=True):
            values[book.presence[winner]] -= kept
        least = self._worth - float(surpluses.sum())
        relaxed = self._relaxed = relax(program, values, program.most, search.effort, self._relaxed)
        assert relaxed is not None
        # A surplus is a charge for winning at all, so the search is chiefly about who wins.
        choices = sorted(book.choices[each] for each in self.winners if each in book.choices)
        found = maximise(
            relaxed,
            values,
            program.most,
            search.effort,
            floor=least,
            margin=self._dust,
            any_will_do=True,
            choices=choices,
        )
        if self._hear(found.points):
            return True, 0
        return False, 0 if found.is_whole else ceil(found.bound - least)

    def _hear(self, points: Iterable[Integers]) -> bool:
        """Keep the demand of each allocation. Says whether any was news."""
        is_news = False
        for point in points:
            left_out = self._book.left_out(self._point, point)
            most = max(self._worth - self._book.worth(point), 0)
            if left_out and (left_out not in self._demands or most < self._demands[left_out].most):
                changes = {
                    column: int(point[column]) for column in np.flatnonzero(point != self._point).tolist()
                }
                self._demands[left_out], is_news = Demand(left_out, most, changes), True
        return is_news

    def _point_of(self, demand: Demand) -> Integers:
        point = self._point.copy()
        point[list(demand.changes)] = list(demand.changes.values())
        return point


def _covering(binding: list[Demand]) -> list[Demand]:
    """Few of them that between them name the same winners, those on fewest winners first."""
    named, chosen = set[str](), []
    for each in sorted(binding, key=lambda each: (len(each.winners), sorted(each.winners))):
        if not each.winners <= named:
            named |= each.winners
            chosen.append(each)
    return chosen
