"""A demand set in the engine's terms, kept in one normal form."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING

from auctioneer.market import Bundle
from auctioneer.market.demand.choice import Choice, Pick, between
from auctioneer.market.demand.direction import NOTHING, Point, add_to
from auctioneer.market.demand.listed import Listed
from auctioneer.market.demand.term import Term

if TYPE_CHECKING:
    from auctioneer.market.demand.cut import Cut

_KEPT_FACES = 8


@dataclass(frozen=True)
class DemandSet:
    """`base`, plus one point of each choice or of the list, with `cancels` taken away.

    Every point of the whole set sums to zero over the goods and NOTHING. Choices of one shape are
    merged and netted against cancels of that shape. Build one with `total` or `from_points`.
    """

    base: Point
    choices: tuple[Choice, ...] = ()
    cancels: tuple[Choice, ...] = ()
    listed: "Listed | Cut | None" = None
    _faces: "dict[frozenset[int], DemandSet]" = field(
        default_factory=dict, init=False, compare=False, repr=False
    )
    """The last few that were asked for, by the tied coordinates that were raised."""

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Independent parts whose sum, with `base`, is the set."""
        if self.listed:
            return (self.listed,)
        if not self.cancels:
            return self.choices
        # Imported on demand, since it needs numpy and most auctions do not.
        from auctioneer.market.demand.splitting import split

        return split(self.choices, self.cancels)

    @property
    def tied(self) -> list[int]:
        """The coordinates on which its points may differ, in order."""
        if self.listed:
            return list(self.listed.places)
        if len(self.choices) == 1:
            return sorted(self.choices[0].places)
        return sorted({place for choice in self.choices for place in choice.places})

    @cached_property
    def only(self) -> Bundle | None:
        """Its one bundle, unless it has a tie. Callers share the result."""
        return None if self.choices or self.listed else self.vertex({})

    @property
    def figures(self) -> int:
        """About how many numbers it takes to write the set out."""
        figures = len(self.base) + (self.listed.figures if self.listed else 0)
        for choice in self.choices + self.cancels:
            figures += 2 * len(choice.caps)
        return figures

    def least(self, raised: Set[int]) -> int:
        """The fewest lots that any point holds on `raised`: what a tick that way costs the bidder."""
        least = 0
        for place, lots in self.base.items():
            if place in raised:
                least += lots
        for choice in self.choices:
            least += choice.least(raised)
        for cancel in self.cancels:
            least -= cancel.least(raised)
        return least + self.listed.least(raised) if self.listed else least

    @cached_property
    def ranges(self) -> dict[int, tuple[int, int]]:
        """The fewest and the most lots on each coordinate."""
        low, high = dict(self.base), dict(self.base)
        for sign, choices in ((1, self.choices), (-1, self.cancels)):
            for choice in choices:
                add_to(high, choice.cap, sign)
        if self.listed:
            for place, ends in self.listed.ranges.items():
                low[place], high[place] = ends
        return {place: (low.get(place, 0), most) for place, most in high.items()}

    def face(self, raised: Set[int]) -> "DemandSet":
        """The points that hold least on `raised`: what stays best once those prices have begun to rise."""
        if not (self.choices or self.listed):
            return self
        if self.listed and not isinstance(self.listed, Listed):
            return self.listed.face(raised)
        if self.listed:
            least = self.listed.least(raised)
            return from_points(
                [
                    self.base | point
                    for point in self.listed.points()
                    if sum(lots for place, lots in point.items() if place in raised) == least
                ]
            )
        key = self._places.intersection(raised)
        if not key or len(key) == len(self._places):
            return self
        if (face := self._faces.get(key)) is None:
            if len(self._faces) >= _KEPT_FACES:
                self._faces.clear()
            face = self._faces[key] = self._face_of_choices(raised)
        return face

    @cached_property
    def _places(self) -> frozenset[int]:
        return frozenset().union(*[choice.cap for choice in (*self.choices, *self.cancels)])

    def _face_of_choices(self, raised: Set[int]) -> "DemandSet":
        added = [(self.base, None), *[choice.face(raised) for choice in self.choices]]
        face = total(added, [choice.face(raised) for choice in self.cancels] if self.cancels else ())
        return self if face is self or face == self else face

    def vertex(self, rank: Mapping[int, int]) -> Bundle:
        """The bundle that fills the tied coordinates in order of `rank`, lowest first."""
        point = self.base | self.listed.vertex(rank) if self.listed else dict(self.base)
        for sign, choices in ((1, self.choices), (-1, self.cancels)):
            for choice in choices:
                add_to(point, choice.vertex(rank), sign)
        return {good: lots for good, lots in point.items() if lots and good != NOTHING}


def total(added: Iterable[Pick], cancelled: Iterable[Pick] = ()) -> DemandSet:
    """The sum of the `added` picks, less the `cancelled` ones."""
    base: Point = {}
    choices, cancels = [], []
    for fixed, choice in added:
        if not base:
            base.update(fixed)
        else:
            for place, lots in fixed.items():
                base[place] = base.get(place, 0) + lots
        if choice:
            choices.append(choice)
    for fixed, choice in cancelled:
        for place, lots in fixed.items():
            base[place] = base.get(place, 0) - lots
        if choice:
            cancels.append(choice)
    if len(choices) + len(cancels) > 1:
        choices, cancels = _netted(choices, cancels)
    certain = tuple(sorted(filter(_has_lots, base.items())))
    size = len(certain)
    for choice in choices + cancels:
        size += len(choice.caps)
    return (_shared if size <= 12 else _assembled)(certain, tuple(choices), tuple(cancels))


_has_lots = itemgetter(1)


def _netted(choices: list[Choice], cancels: list[Choice]) -> tuple[list[Choice], list[Choice]]:
    """At most one choice or cancel of each shape, in order of shape."""
    copies: dict[Choice, int] = {}
    for sign, ties in ((1, choices), (-1, cancels)):
        for tie in ties:
            shape, count = tie.multiple
            copies[shape] = copies.get(shape, 0) + sign * count
    netted: tuple[list[Choice], list[Choice]] = [], []
    for shape, count in sorted(copies.items()):
        if count:
            netted[count < 0].append(shape.times(abs(count)))
    return netted


def _assembled(
    base: Iterable[tuple[int, int]], choices: tuple[Choice, ...], cancels: tuple[Choice, ...]
) -> DemandSet:
    return DemandSet(dict(base), choices, cancels)


_shared = lru_cache(maxsize=8192)(_assembled)
"""The same small sets come up for bidder after bidder, and need be held and worked out only once."""


def hull(ranges: Mapping[int, tuple[int, int]]) -> DemandSet:
    """Every point within `ranges`, of which there must be one."""
    pick = between(ranges)
    assert pick is not None
    return total([pick])


def spanning(one: DemandSet, other: DemandSet) -> DemandSet:
    """Every point within the ranges that the two sets cover between them."""
    ends = {
        at: (*one.ranges.get(at, (0, 0)), *other.ranges.get(at, (0, 0))) for at in one.ranges | other.ranges
    }
    return hull({place: (min(lots), max(lots)) for place, lots in ends.items()})


def from_points(points: Sequence[Point]) -> DemandSet:
    """The set of these distinct points: a choice if they fill one, else a list."""
    columns: dict[int, list[int]] = {}
    for point in points:
        for place, lots in point.items():
            columns.setdefault(place, []).append(lots)
    for column in columns.values():
        if len(column) < len(points):
            column.append(0)
    ranges = {place: (min(column), max(column)) for place, column in columns.items()}
    filled = hull(ranges)
    if not filled.choices or filled.choices[0].has_size(len(points)):
        return filled
    places = filled.choices[0].places
    rows = frozenset(tuple(point.get(place, 0) for place in places) for point in points)
    base = {place: low for place, (low, high) in ranges.items() if low == high != 0}
    return DemandSet(base, listed=Listed(places, rows))
