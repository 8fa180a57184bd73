"""The part of a demand set that keeps within limits, which is a demand set too.

One bid ties goods 0 and 1, and another 1 and 2. With one lot of good 1 at most, three bundles are left:

>>> from auctioneer.market.demand.choice import choose
>>> both = total([choose({0: 1, 1: 1}, 1), choose({1: 1, 2: 1}, 1)])
>>> cut(both, {1: (0, 1)}).choices
(Choice(caps=((0, 1), (1, 1), (2, 1)), lots=2),)
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from auctioneer.market import UNLIMITED
from auctioneer.market.demand.choice import Choice, Pick, choose
from auctioneer.market.demand.direction import Point
from auctioneer.market.demand.flows import Box, MovingPoint
from auctioneer.market.demand.sets import DemandSet, from_points, total

_LISTED_POINTS = 24
_LISTED_PLACES = 8
"""A cut with no more points and places than these is listed, which every reader of sets understands."""


@dataclass(frozen=True)
class Cut:
    """The points of `whole` within `bounds`, where no sum of choices says the same. Made by `cut`."""

    whole: DemandSet
    bounds: tuple[tuple[int, tuple[int, int]], ...]

    def __hash__(self) -> int:
        return hash((self.whole.choices, self.whole.cancels, self.bounds))

    @cached_property
    def places(self) -> tuple[int, ...]:
        return tuple(self.whole.tied)

    @property
    def figures(self) -> int:
        return self.whole.figures + 2 * len(self.bounds)

    @cached_property
    def ranges(self) -> dict[int, tuple[int, int]]:
        walker, ranges = self._walker, {}
        tops = {place: high for place, (_, high) in self._box.items()}
        for place, (low, high) in self._box.items():
            if walker.point[place] > low:
                walker.push({place: low}, tops)
            ranges[place] = walker.point[place], walker.fill(place, high, walker.above(self._floors))
        return ranges

    def holds(self, point: Point) -> bool:
        """Whether a point of the whole set, base and all, is in the cut."""
        wanted = dict.fromkeys(self._walker.point, 0) | point
        if not all(low <= wanted[place] <= high for place, (low, high) in self._box.items()):
            return False
        tied = {place: wanted[place] for place in self.places}
        self._walker.push(tied, tied)
        return all(self._walker.point.get(place, 0) == lots for place, lots in wanted.items())

    def least(self, raised: Set[int]) -> int:
        self._drain(raised)
        return sum(self._walker.point[place] for place in self.places if place in raised)

    def face(self, raised: Set[int]) -> DemandSet:
        """The whole set's face, base and all. The flow's minimum cut says which bounds it lies on."""
        tight, box = self._drain(raised), dict(self.bounds)
        for place, (low, high) in self._box.items():
            if (place in raised) != (place in tight):
                box[place] = (low, low) if place in raised else (high, high)
        return cut(self.whole.face(tight), box)

    def vertex(self, rank: Mapping[int, int]) -> Point:
        walker = self._walker
        later = walker.above(self._floors)
        for place in sorted(self.places, key=rank.__getitem__):
            if not later:
                break
            walker.fill(place, self._box[place][1], later)
        return {place: walker.point[place] for place in self.places}

    def exits(self, point: Point, source: int) -> Iterable[int]:
        if point[source] == self._box[source][0]:
            return ()
        self._walker.push(point, point)
        sinks = self._walker.reach(source) - {source}
        return [sink for sink in self.places if sink in sinks and point[sink] < self._box[sink][1]]

    def room(self, point: Point, source: int, sink: int) -> int:
        self._walker.push(point, point)
        spare = self._walker.above({source: self._floors[source]})
        return self._walker.fill(sink, self._box[sink][1], spare) - point[sink]

    def points(self) -> Iterator[Point]:
        """One by one, since they may be very many."""
        found = [self.vertex({place: place for place in self.places})]
        seen = {tuple(found[0].values())}
        for point in found:
            yield point
            for source in self.places:
                for sink in self.exits(point, source):
                    moved = point | {source: point[source] - 1, sink: point[sink] + 1}
                    if (row := tuple(moved.values())) not in seen:
                        seen.add(row)
                        found.append(moved)

    @cached_property
    def _box(self) -> dict[int, tuple[int, int]]:
        return {place: self.whole.ranges[place] for place in self.places} | dict(self.bounds)

    @cached_property
    def _floors(self) -> dict[int, int]:
        return {place: low for place, (low, _) in self._box.items()}

    @cached_property
    def _walker(self) -> MovingPoint:
        """Kept between questions, whose answers do not depend on where it stands."""
        walker = MovingPoint(self.whole.base, self.whole.terms)
        walker.fit(self._box)
        return walker

    def _drain(self, raised: Set[int]) -> set[int]:
        return self._walker.push(
            {place: low for place, (low, _) in self._box.items() if place in raised},
            {place: high for place, (_, high) in self._box.items() if place not in raised},
        )


def crowded(demand: DemandSet, box: Box) -> set[int] | None:
    """Coordinates that hold too much for `box` at every point of `demand`; None if some point fits."""
    if len(box.keys() & demand.tied) <= 1:
        # No two bounds compete, so it is enough that each can be met.
        ends = ((*box[place], *demand.ranges.get(place, (0, 0))) for place in box)
        if all(low <= most and fewest <= high for low, high, fewest, most in ends):
            return None
    unbounded = dict.fromkeys(demand.ranges, (-UNLIMITED, UNLIMITED))
    everywhere = unbounded | dict(box)
    walker = MovingPoint(dict.fromkeys(everywhere, 0) | demand.base, demand.terms)
    return walker.fit(everywhere)


def cut(demand: DemandSet, box: Box) -> DemandSet:
    """The points of a sum of choices, less its cancels, that lie within `box`. There must be one."""
    bounds = _cutting(demand, box)
    if bounds and not demand.cancels:
        demand = _cut_choices(demand, bounds)
        bounds = _cutting(demand, bounds)
    if not bounds:
        return demand
    rest = Cut(demand, tuple(bounds.items()))
    base = {place: lots for place, lots in demand.base.items() if place not in rest.places}
    if len(rest.places) <= _LISTED_PLACES:
        points = list(islice(rest.points(), _LISTED_POINTS + 1))
        if len(points) <= _LISTED_POINTS:
            return from_points([base | point for point in points])
    return DemandSet(base, listed=rest)


def _cutting(demand: DemandSet, box: Box) -> dict[int, tuple[int, int]]:
    """The bounds that some point passes."""
    ranges = demand.ranges
    narrowed = {
        place: (max(ranges[place][0], box[place][0]), min(ranges[place][1], box[place][1]))
        for place in demand.tied
        if place in box
    }
    return {place: ends for place, ends in narrowed.items() if ends != ranges[place]}


def _cut_choices(demand: DemandSet, bounds: Box) -> DemandSet:
    """Apply the bounds wherever the choices that they touch add up to one choice."""
    groups: list[tuple[set[int], list[Choice]]] = []
    for choice in demand.choices:
        places, members = bounds.keys() & choice.places, [choice]
        for group in [group for group in groups if group[0] & places]:
            groups.remove(group)
            places, members = places | group[0], group[1] + members
        groups.append((places, members))
    picks: list[Pick] = [(demand.base, None)]
    for places, members in groups:
        if not (places and _is_one_choice(members)):
            picks += [({}, choice) for choice in members]
            continue
        caps, floors = {at: most for at, (_, most) in DemandSet({}, tuple(members)).ranges.items()}, {}
        for place in places:
            floors[place] = bounds[place][0] - demand.base.get(place, 0)
            caps[place] = bounds[place][1] - bounds[place][0]
        picks += [(floors, None), choose(caps, sum(each.lots for each in members) - sum(floors.values()))]
    return total(picks)


def _is_one_choice(choices: Sequence[Choice]) -> bool:
    """Ties between two places each add up to one choice if they all have a place in common."""
    pairs = all(len(choice.places) == 2 for choice in choices)
    return len(choices) == 1 or (pairs and bool(set.intersection(*(set(each.places) for each in choices))))
