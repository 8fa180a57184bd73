"""Ties that negative bids leave: a sum of choices with other choices taken away."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from auctioneer.market.demand.choice import Choice
from auctioneer.market.demand.direction import Point, add_to
from auctioneer.market.demand.facets import Values, Weights, negative_facet
from auctioneer.numerics.submodular import Integers, minimise
from auctioneer.scenario.errors import Place, WalrasError

_TABLE_SIZE = 12
"""Up to this many kinds of coordinate, every subset is tabulated."""


class Difference:
    """The points x for which x + y lies in the sum of `choices` for every y in the sum of `cancels`.

    A set R of coordinates has the slack x(R) − least(R), which is submodular and never negative. A lot
    can leave R only if R has slack, so each question about exchanges is a submodular minimisation.
    Coordinates that every choice treats alike count as one *kind*, which keeps it small.
    """

    def __init__(self, choices: Sequence[Choice], cancels: Sequence[Choice]) -> None:
        self._choices, self._cancels = choices, cancels
        self._signed = [(1, choice) for choice in choices] + [(-1, cancel) for cancel in cancels]
        self._most: Point = {}
        for sign, choice in self._signed:
            add_to(self._most, choice.cap, sign)
        self.places = tuple(sorted(self._most))
        alike = any(all(choice.is_bid(side) for _, choice in self._signed) for side in (1, -1))
        kinds: dict[object, list[int]] = {}
        for place in self.places:
            pattern = tuple(place in choice.cap for _, choice in self._signed) if alike else place
            kinds.setdefault(pattern, []).append(place)
        self._kinds = list(kinds.values())
        self.is_small = len(self._kinds) <= _TABLE_SIZE
        self._kind = {place: kind for kind, places in enumerate(self._kinds) for place in places}
        self._caps = np.array(
            [
                [choice.cap.get(places[0], 0) * len(places) for places in self._kinds]
                for _, choice in self._signed
            ]
        )
        self._spare = self._caps.sum(axis=1) - [choice.lots for _, choice in self._signed]
        self._signs = np.array([sign for sign, _ in self._signed])
        self._reaches: dict[tuple[bytes, int], list[int]] = {}

    def vertex(self, rank: Mapping[int, int]) -> Point:
        point: Point = {}
        for sign, choice in self._signed:
            add_to(point, choice.vertex(rank), sign)
        return point

    def exits(self, point: Point, source: int) -> Iterable[int]:
        if not point[source]:
            return ()
        held = self._held(point)
        key = held.tobytes(), self._kind[source]
        if key not in self._reaches:
            if len(self._reaches) > 4 * len(self._kinds):
                self._reaches.clear()
            # The smallest tight set around the source: a lot costs more than all the sizes together.
            self._reaches[key] = self._tightest(held, self._kind[source], None, len(self._kinds) + 1)[1]
        places = (place for kind in self._reaches[key] for place in self._kinds[kind])
        return [place for place in places if point[place] < self._most[place]]

    def room(self, point: Point, source: int, sink: int) -> int:
        room = min(point[source], self._most[sink] - point[sink])
        if room == 1 or self._kind[source] == self._kind[sink]:
            return room
        return min(room, self._tightest(self._held(point), self._kind[source], self._kind[sink], 0)[0])

    def flaw(self) -> tuple[int, int] | None:
        """Two coordinates between which more is cancelled than chosen, or None if this is a demand set."""
        for side in (1, -1):
            if all(choice.is_bid(side) for _, choice in self._signed):
                facet = negative_facet(*as_bids(self._choices, self._cancels))
                return (self.places[facet.pair[0]], self.places[facet.pair[1]]) if facet else None
        if len(self.places) > _TABLE_SIZE:
            raise WalrasError(
                f"across more than {_TABLE_SIZE} goods, a cancel and the choices that it takes from "
                "must be like bids without caps, all to buy or all to sell",
                Place("cancels"),
            )
        least = self._table[1]
        for one, other in combinations(range(len(self.places)), 2):
            both = 1 << one | 1 << other
            rest = np.flatnonzero(np.arange(len(least)) & both == 0)
            if (least[rest | both] + least[rest] < least[rest | 1 << one] + least[rest | 1 << other]).any():
                return self.places[one], self.places[other]
        return None

    def _held(self, point: Point) -> Integers:
        return np.array([sum(point[place] for place in places) for places in self._kinds])

    def _least(self, caps_inside: Integers) -> Integers:
        """The fewest lots on many sets at once, from each one's total caps in each choice."""
        least: Integers = np.maximum(caps_inside - self._spare, 0) @ self._signs
        return least

    @cached_property
    def _table(self) -> tuple[Integers, Integers]:
        subsets = np.arange(1 << len(self._kinds))[:, None] >> np.arange(len(self._kinds)) & 1
        return subsets, self._least(subsets @ self._caps.T)

    def _tightest(
        self, held: Integers, inside: int, outside: int | None, scale: int
    ) -> tuple[int, list[int]]:
        """The least slack of a set of kinds with `inside` and without `outside`, and such a set.

        With a `scale` above the number of kinds, the set is the smallest of them.
        """
        if self.is_small:
            subsets, least = self._table
            allowed = subsets[:, inside] > (0 if outside is None else subsets[:, outside])
            slack = subsets[allowed] @ held - least[allowed]
            return int(slack.min()), np.flatnonzero(subsets[allowed][slack.argmin()]).tolist()
        free = np.array([kind for kind in range(len(self._kinds)) if kind not in (inside, outside)])

        def slacks(order: Integers) -> Integers:
            chain = np.concatenate([[inside], free[order]])
            slack: Integers = np.cumsum(held[chain]) - self._least(np.cumsum(self._caps.T[chain], axis=0))
            return slack

        def gains(order: Integers) -> Integers:
            gained = np.empty_like(order)
            gained[order] = np.diff(slacks(order)) * scale + 1 if scale else np.diff(slacks(order))
            return gained

        chosen = minimise(gains, len(free))[1]
        return int(slacks(chosen)[-1]), [inside, *free[chosen].tolist()]


def as_bids(choices: Sequence[Choice], cancels: Sequence[Choice]) -> tuple[Values, Weights]:
    """Ties as the rows and weights that `facets` works on."""
    everything = [*choices, *cancels]
    places = sorted({place for choice in everything for place in choice.places})
    values = np.full((len(everything), len(places)), -np.inf)
    for row, choice in enumerate(everything):
        values[row, np.searchsorted(places, choice.places)] = 0
    copies = [choice.multiple[1] for choice in choices] + [-cancel.multiple[1] for cancel in cancels]
    return values, np.array(copies)
