"""Work through a round's bids: always apply the first one that can change anything, as far as it can.

A cut waits for its good to be over-demanded, and a rise for its bidder to have room. So a change can free
only a cut of the same good or a rise of the same bidder, and just those two are looked at again.

Ann switches two lots from good 0 to good 1, but good 0 has only one lot too many. One lot moves:

>>> queue = [Queued("Ann", good=1, change=2, points=1), Queued("Ann", good=0, change=-2, points=1)]
>>> work(queue, excess=[1, -5], rooms={"Ann": Room(points=0, lots=9)})
>>> [bid.applied for bid in queue]
[1, 1]
"""

from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from auctioneer.market import UNLIMITED


@dataclass(slots=True, eq=False)
class Queued:
    bidder: str
    good: int
    change: int
    """The lots to add, or below 0 to cut."""
    points: int
    """Of one lot."""
    weights: tuple[int, ...] = ()
    """Of one lot, in each of its bidder's caps."""
    applied: int = 0

    @property
    def left(self) -> int:
        return abs(self.change) - self.applied


@dataclass(slots=True)
class Room:
    """What a bidder may add to what it holds."""

    points: int
    lots: int
    weights: list[int] = field(default_factory=list)
    """Under each of its caps."""

    def lots_under_caps(self, weights: tuple[int, ...]) -> int:
        fits = (free // weight for free, weight in zip(self.weights, weights, strict=True) if weight)
        return min(fits, default=UNLIMITED)


def work(queue: Sequence[Queued], excess: list[int], rooms: Mapping[str, Room]) -> None:
    """Set each bid's `applied`. `excess`, each good's demand less its supply, and `rooms` are kept up."""
    cuts: defaultdict[int, deque[int]] = defaultdict(deque)
    own: defaultdict[str, dict[tuple[int, ...], list[tuple[int, int]]]] = defaultdict(dict)
    for place, bid in enumerate(queue):
        if bid.change < 0:
            cuts[bid.good].append(place)
        else:
            own[bid.bidder].setdefault(bid.weights, []).append((place, bid.points))
    # Rises that weigh alike fit under the caps together, or not at all.
    rises = {name: {weights: _Rises(each) for weights, each in alike.items()} for name, alike in own.items()}
    heaviest = {bidder: list(map(max, zip(*alike, strict=True))) for bidder, alike in own.items()}
    ready: list[int] = []

    def wake_cut(good: int) -> None:
        if excess[good] > 0 and cuts[good]:
            heappush(ready, cuts[good][0])

    def wake_rise(bidder: str) -> None:
        room = rooms[bidder]
        for weights, alike in rises[bidder].items() if room.lots and bidder in rises else ():
            fits = not weights or room.lots_under_caps(weights)
            if fits and (place := alike.first_within(room.points)) is not None:
                heappush(ready, place)

    for good in cuts:
        wake_cut(good)
    for bidder in rises:
        wake_rise(bidder)
    circle = _Circle()
    while ready:
        bid = queue[place := heappop(ready)]
        room = rooms[bid.bidder]
        allowed = excess[bid.good] if bid.change < 0 else min(room.lots, room.points // bid.points)
        if bid.weights and bid.change > 0:
            allowed = min(allowed, room.lots_under_caps(bid.weights))
        if (lots := min(bid.left, allowed)) <= 0:
            continue
        bid.applied += lots
        added = lots if bid.change > 0 else -lots
        excess[bid.good] += added
        room.points -= added * bid.points
        room.lots -= added
        for cap, weight in enumerate(bid.weights):
            room.weights[cap] -= added * weight
        if bid.left:
            circle.add(bid, added, rooms, heaviest.get(bid.bidder, ()))
        else:
            circle = _Circle()
            if bid.change < 0:
                cuts[bid.good].popleft()
            else:
                rises[bid.bidder][bid.weights].remove(place)
        wake_cut(bid.good)
        wake_rise(bid.bidder)


class _Rises:
    """One bidder's unfinished rises, in a tree whose every node holds the fewest points below it."""

    def __init__(self, rises: Sequence[tuple[int, int]]) -> None:
        self._places = [place for place, _ in rises]
        self._leaves = leaves = 1 << (len(rises) - 1).bit_length()
        self._nodes = {place: leaves + index for index, place in enumerate(self._places)}
        self._tree = tree = [UNLIMITED] * (2 * leaves)
        tree[leaves : leaves + len(rises)] = (points for _, points in rises)
        for node in range(leaves - 1, 0, -1):
            tree[node] = min(tree[2 * node], tree[2 * node + 1])

    def first_within(self, points: int) -> int | None:
        """The place in the queue of the first rise of which one lot needs no more than `points`."""
        tree, node, points = self._tree, 1, min(points, UNLIMITED - 1)
        if tree[node] > points:
            return None
        while node < self._leaves:
            node = 2 * node + (tree[2 * node] > points)
        return self._places[node - self._leaves]

    def remove(self, place: int) -> None:
        tree, node = self._tree, self._nodes[place]
        tree[node] = UNLIMITED
        while node := node // 2:
            tree[node] = min(tree[2 * node], tree[2 * node + 1])


class _Circle:
    """Two bidders who swap a million lots, where one is spare, would take turns a million times.

    Once steps that finish no bid have left every excess and every room as it was, the same steps follow
    again. So they are repeated at once, until just before a bid would finish. The stretch that is watched
    doubles, as in Brent's way of finding a cycle.

    The room under a cap may drift meanwhile, for as long as it has space for one more lot of any rise.
    """

    def __init__(self) -> None:
        self._steps, self._applied = 0, Counter[Queued]()
        self._drift: dict[object, int] = {}
        self._filled = Counter[tuple[str, int]]()
        self._spare: dict[tuple[str, int], int] = {}

    def add(self, bid: Queued, added: int, rooms: Mapping[str, Room], heaviest: Sequence[int]) -> None:
        room = rooms[bid.bidder]
        self._applied[bid] += abs(added)
        for cap, weight in enumerate(bid.weights if heaviest else ()):
            spare = room.weights[cap] + min(added * weight, 0) - heaviest[cap]
            self._spare[bid.bidder, cap] = min(spare, self._spare.get((bid.bidder, cap), spare))
            self._filled[bid.bidder, cap] += added * weight
        changes = {bid.good: added, (bid.bidder, "points"): added * bid.points}
        if room.lots < UNLIMITED // 2:
            changes[bid.bidder, "lots"] = added
        for what, change in changes.items():
            if drift := self._drift.pop(what, 0) + change:
                self._drift[what] = drift
        if not self._drift:
            times = min((each.left - 1) // lots for each, lots in self._applied.items())
            for key, filled in self._filled.items():
                if filled and (filled > 0 or self._spare[key] < 0):
                    times = min(times, max(self._spare[key], 0) // abs(filled))
            for each, lots in self._applied.items():
                each.applied += times * lots
            for (bidder, cap), filled in self._filled.items():
                rooms[bidder].weights[cap] -= times * filled
        self._steps += 1
        if not self._drift or self._steps.bit_count() == 1:
            for kept in (self._applied, self._drift, self._filled, self._spare):
                kept.clear()
