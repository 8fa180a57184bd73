"""Share tied lots fairly. At equilibrium prices every way of doing so is equally good for everyone.

1. Ties of one shape, such as "A or nothing", are pooled.
2. As many lots are traded as can be. What the pools must still give up is spread over them pro rata.
   Where the goods do not allow that, they are split into those that are short and the rest, and each
   part is done on its own: the decomposition of Fujishige (1980).
3. A pool's lots of each good go to its members pro rata, and a lottery makes them whole.

A tie that a negative bid or a table leaves is a pool of its own, evened out afterwards with its likes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import lcm
from random import Random

from auctioneer.clearing.network import Clearing
from auctioneer.demand.choice import Choice, choose
from auctioneer.demand.direction import NOTHING, Point, add_to
from auctioneer.demand.listed import Listed
from auctioneer.demand.sets import DemandSet, total
from auctioneer.market import Bundle
from auctioneer.solvers.book import HOUSE
from auctioneer.solvers.rounding import Arc, apportion, round_flow


@dataclass(eq=False)
class _Pool:
    demand: DemandSet
    side: int
    """1 if it trades by taking lots off NOTHING, and −1 if by putting them there."""
    members: dict[int, int] = field(default_factory=dict)
    """Each owner's copies of the shape."""


def ration(demands: Mapping[int, DemandSet], supply: Bundle, lottery: Random) -> dict[int, Point]:
    """A point of each owner's demand, such that they add up to `supply`, which must be possible.

    `demands` come in an order drawn by lot.
    """
    left, points = Counter(supply), dict[int, Point]()
    shapes: dict[tuple[Choice, int, bool], dict[int, int]] = defaultdict(dict)
    likes: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for owner, demand in demands.items():
        if demand.cancels or demand.listed:
            likes[frozenset(demand.base.items()), demand.choices, demand.cancels, demand.listed].append(owner)
            continue
        points[owner] = dict(demand.base)
        left.subtract(demand.base)
        for choice in demand.choices:
            shape, copies = choice.multiple
            shapes[shape, _side(demand, choice.places), owner == HOUSE][owner] = copies
    pools = [
        _Pool(DemandSet({}, (shape.times(sum(members.values())),)), side, members)
        for (shape, side, _), members in shapes.items()
    ]
    alone = {
        owner: _Pool(demands[owner], _side(demands[owner], demands[owner].tied))
        for owners in likes.values()
        for owner in owners
    }
    filled = _fill([*pools, *alone.values()], left, lottery)
    for (owner, place), lots in _share({pool: filled[pool] for pool in pools}, lottery):
        add_to(points[owner], {place: lots})
    for owners in likes.values():
        points |= zip(
            owners, _even(demands[owners[0]], [filled[alone[owner]] for owner in owners]), strict=True
        )
    return points


def _side(demand: DemandSet, places: Sequence[int]) -> int:
    return 1 if sum(sum(demand.ranges[place]) for place in places if place != NOTHING) >= 0 else -1


def _fill(pools: Sequence[_Pool], supply: Mapping[int, int], lottery: Random) -> dict[_Pool, Point]:
    """Each pool's point. A pool has a NOTHING of its own here, whose supply says how much it trades."""
    goods = sorted({*supply, *(place for pool in pools for place in pool.demand.ranges)} - {NOTHING})
    own = dict(zip(count(max(goods, default=0) + 1), pools))
    demands = {place: _renamed(pool.demand, {NOTHING: place}) for place, pool in own.items()}
    wanted = {good: supply.get(good, 0) for good in goods} | dict.fromkeys(own, 0)
    parts = [list(wanted)]
    while True:
        held: Counter[int] = Counter()
        for demand in demands.values():
            held.update(demand.vertex({place: place for place in demand.tied}))
        for part in parts:
            spare = sum(held[place] - (0 if place in own else wanted[place]) for place in part)
            ranges = {place: demands[place].ranges.get(place, (0, 0)) for place in part if place in own}
            wanted |= _pro_rata(spare, ranges, own, lottery)
        clearing = Clearing(wanted)
        for place, demand in demands.items():
            clearing.update(str(place), demand)
        short = clearing.direction(1, "lowest")
        if short is None:
            bundles = {place: clearing.bundle(str(place)) for place in own}
            return {
                own[mine]: {NOTHING if place == mine else place: lots for place, lots in bundle.items()}
                for mine, bundle in bundles.items()
            }
        demands = {place: demand.face(short.raised) for place, demand in demands.items()}
        halves = (
            [place for place in part if (place in short.raised) == inside]
            for part in parts
            for inside in (True, False)
        )
        before, parts = len(parts), [half for half in halves if half]
        assert len(parts) > before


def _pro_rata(
    spare: int, ranges: Mapping[int, tuple[int, int]], pools: Mapping[int, _Pool], lottery: Random
) -> dict[int, int]:
    """Put `spare` lots on the pools' NOTHINGs. Bidders trade all they can, and the house keeps least."""
    house = {place: HOUSE in pools[place].members for place in ranges}
    amounts = {place: ends[(pools[place].side > 0) == house[place]] for place, ends in ranges.items()}
    missing = spare - sum(amounts.values())
    way = 1 if missing > 0 else -1
    for side, is_house in ((way, False), (-way, True)):
        giving = [place for place in ranges if (pools[place].side, house[place]) == (side, is_house)]
        claims = [ranges[place][1] - ranges[place][0] for place in giving]
        lots = min(abs(missing), sum(claims))
        add_to(amounts, dict(zip(giving, apportion(lots, claims, lottery), strict=True)), way)
        missing -= way * lots
    return amounts


def _share(points: Mapping[_Pool, Point], lottery: Random) -> Iterator[tuple[tuple[int, int], int]]:
    """Each owner's lots by place, over all of its pools: its exact share, rounded down or up."""
    parts = lcm(*(sum(pool.members.values()) for pool in points if len(pool.members) > 1))
    flow: Counter[Arc] = Counter()
    totals: Counter[tuple[int, int]] = Counter()
    for pool, point in points.items():
        whole = sum(pool.members.values())
        for owner, copies in pool.members.items():
            share = parts * copies // whole
            for place, lots in point.items():
                flow[(pool, owner), (owner, place)] = lots * share
                totals[owner, place] += lots * share
    rounded = round_flow({**flow, **{(key, key[1]): lots for key, lots in totals.items()}}, parts, lottery)
    return ((key, rounded[key, key[1]]) for key in totals)


def _even(demand: DemandSet, points: list[Point]) -> list[Point]:
    """Points of `demand` with the same sum, that differ by at most a lot in each place."""
    if len(points) == 1:
        return points
    places, numbers = demand.tied, count(max(demand.ranges) + 1)
    sums = {place: sum(point.get(place, 0) for point in points) for place in places}
    # Every point gets its own copy of each place, with a supply of the mean rounded up. The lot that
    # it does not take there, it leaves to the others at a place that they share.
    shared = {place: next(numbers) for place in places}
    copies = [{place: next(numbers) for place in places} for _ in points]
    supply = {shared[place]: (sums[place] - 1) % len(points) + 1 for place in places}
    supply |= {own[place]: -(-sums[place] // len(points)) for own in copies for place in places}
    clearing = Clearing(supply)
    tied = replace(demand, base={place: lots for place, lots in demand.base.items() if place in sums})
    for index, own in enumerate(copies):
        clearing.update(str(index), _renamed(tied, own))
    clearing.update("", total(choose({own[at]: 1, shared[at]: 1}, 1) for own in copies for at in places))
    bundles = [clearing.bundle(str(index)) for index in range(len(points))]
    return [
        demand.base | {place: bundle.get(own[place], 0) for place in places}
        for bundle, own in zip(bundles, copies, strict=True)
    ]


def _renamed(demand: DemandSet, names: Mapping[int, int]) -> DemandSet:
    def choices(listed: Sequence[Choice]) -> tuple[Choice, ...]:
        return tuple(
            Choice(tuple(sorted((names.get(place, place), cap) for place, cap in choice.caps)), choice.lots)
            for choice in listed
        )

    listed = demand.listed
    return DemandSet(
        {names.get(place, place): lots for place, lots in demand.base.items()},
        choices(demand.choices),
        choices(demand.cancels),
        listed and Listed(tuple(names.get(place, place) for place in listed.places), listed.rows),
    )
