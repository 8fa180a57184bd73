"""Whether one set of values can give all of a bidder's answers.

The ledger gives the bidder's utility at every point that it was asked about, and so the value of every
bundle that it asked for. The answers agree exactly when no such bundle beats the utility at any such point.
Utility is linear between changes, so only those and the ends of legs need be tried.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate, islice, repeat
from operator import add
from typing import NamedTuple, Self

from auctioneer.formats.legs.pieces import Piece
from auctioneer.market import UNLIMITED, Bundle, Market, Prices
from auctioneer.market.demand.corners import corners
from auctioneer.market.demand.direction import Direction, add_to
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.wire import describe
from auctioneer.market.payments import cost
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.money import write_money

_LONG_ANSWER = 8
"""With fewer changes, swaps seldom come twice."""

Key = tuple[tuple[int, int], ...]
"""A bundle as its sorted items."""


def key_of(bundle: Bundle) -> Key:
    return tuple(sorted(bundle.items()))


_Cost = tuple[int, int]
"""What a bundle costs at the first point of a line, and what a tick adds to that."""

_Line = tuple[Prices, Prices]
"""The same for one lot of each good."""


def _cost(key: Key, line: _Line) -> _Cost:
    (prices, moves), first, slope = line, 0, 0
    for good, lots in key:
        first += prices[good] * lots
        slope += moves[good] * lots
    return first, slope


class _LineCosts(dict[int, _Cost]):
    def __init__(self, keys: list[Key], line: _Line) -> None:
        self._keys, self.line = keys, line

    def __missing__(self, bundle: int) -> _Cost:
        self[bundle] = found = _cost(self._keys[bundle], self.line)
        return found


class Lines:
    """The straight lines on which legs lie. All bidders share them, and what each bundle costs on them.

    Bundles go by numbers, which are far quicker to look up than their keys.
    """

    def __init__(self, lines: Iterable[tuple[Prices, Direction]] = ()) -> None:
        self.lines: list[tuple[Prices, Direction]] = []
        self.keys: list[Key] = []
        self._numbers: dict[Key, int] = {}
        self._unit_costs: list[_Line] = []
        self._costs: defaultdict[int, list[_Cost]] = defaultdict(list)
        self._corners: dict[int, tuple[DemandSet, list[int]]] = {}
        self._written: list[Json] = []
        self._on: _LineCosts | None = None
        for line in lines:
            self._add(*line)

    def place(self, prices: Prices, direction: Direction) -> tuple[int, int]:
        """The line of a leg, and how many ticks along it the leg starts."""
        if self.lines and self.lines[-1][1] == direction and direction.moving:
            first, good = self.lines[-1][0], direction.moving[0]
            if direction.move(first, ticks := direction.sign * (prices[good] - first[good])) == prices:
                return len(self.lines) - 1, ticks
        self._add(prices, direction)
        return len(self.lines) - 1, 0

    def number(self, key: Key) -> int:
        number = self._numbers.setdefault(key, len(self.keys))
        if number == len(self.keys):
            self.keys.append(key)
        return number

    def costs(self, bundle: int) -> list[_Cost]:
        """On each line."""
        known = self._costs[bundle]
        if len(known) < len(self.lines):
            known += map(_cost, repeat(self.keys[bundle]), self._unit_costs[len(known) :])
        return known

    def cost(self, key: Key, line: int) -> _Cost:
        return _cost(key, self._unit_costs[line])

    def on(self, line: int) -> dict[int, _Cost]:
        """`costs` on one line. Those of the line in hand are kept, since every bidder needs them."""
        if self._on is None or self._on.line is not self._unit_costs[line]:
            self._on = _LineCosts(self.keys, self._unit_costs[line])
        return self._on

    def corners(self, demand: DemandSet) -> list[int]:
        # Bidders share the small sets, and the entry keeps a set alive so that its id stays its own.
        if (known := self._corners.get(id(demand))) is None:
            known = self._corners[id(demand)] = (
                demand,
                [self.number(key_of(each)) for each in corners(demand)],
            )
        return known[1]

    def written(self) -> list[Json]:
        for prices, direction in self.lines[len(self._written) :]:
            self._written.append({"prices": prices, "raised": sorted(direction.raised)})
        return self._written

    def _add(self, prices: Prices, direction: Direction) -> None:
        self.lines.append((prices, direction))
        self._unit_costs.append((prices, direction.steps))


class Stretch(NamedTuple):
    """Where a leg lies."""

    round: int
    line: int
    first: int
    ticks: int


_Point = tuple[int, int, int, int]
"""A round, its line, the ticks along that, and the utility there."""


class _Ceilings:
    """The most that each bundle of one answer can be worth, by the utility at every earlier point.

    A long answer makes the same few swaps again and again. So each swap is priced once at every point, and
    the next bundle's costs are the last one's with those added.
    """

    def __init__(self, lines: Lines, points: list[_Point]) -> None:
        """The caller adds to `points` as the answer goes on."""
        self._lines, self._points = lines, points
        self._bundle: Key = ()
        self._ceilings = [utility for _, _, _, utility in points]
        self._swaps: defaultdict[Key, list[int]] = defaultdict(list)

    def of(self, bundle: int) -> int:
        key = self._lines.keys[bundle]
        for _, line, along, utility in self._points[len(self._ceilings) :]:
            first, slope = self._lines.cost(self._bundle, line)
            self._ceilings.append(utility + first + slope * along)
        change = dict(key)
        add_to(change, dict(self._bundle), -1)
        costs = self._swaps[swap := key_of({good: lots for good, lots in change.items() if lots})]
        costs += self._costs(swap, self._points[len(costs) :])
        self._bundle, self._ceilings = key, list(map(add, self._ceilings, costs))
        return min(self._ceilings, default=UNLIMITED)

    def _costs(self, key: Key, points: list[_Point]) -> list[int]:
        costs = self._lines.costs(self._lines.number(key))
        return [costs[line][0] + costs[line][1] * along for _, line, along, _ in points]


class Clash(NamedTuple):
    """Two answers that no values give. `allowed` says what the bidder may answer instead."""

    piece: int
    text: str
    allowed: str


class Statements:
    """What one bidder has said."""

    def __init__(self, market: Market, lines: Lines) -> None:
        self._market, self._lines = market, lines
        self._values: dict[int, tuple[int, int]] = {}
        """Each bundle asked for: its value, and the round that first showed it."""
        self._points: list[_Point] = []

    def clash(self, stretch: Stretch, pieces: list[Piece]) -> Clash | None:
        """The first way in which an answer contradicts the earlier ones, or itself."""
        number, line, start, ticks = stretch
        values, points, costs, last = self._values, self._points, self._lines.on(line), len(pieces) - 1
        rivals, ceilings = values, None
        if last:
            values, points = values.copy(), points.copy()
            ceilings = _Ceilings(self._lines, points) if last >= _LONG_ANSWER else None
            steepest = [*accumulate((piece.exposure for piece in pieces[:0:-1]), max)][::-1]
        for index, piece in enumerate(pieces):
            if index:
                along = start + piece.after
                for bundle in self._lines.corners(piece.demand):
                    first, slope = costs[bundle]
                    value = piece.utility + first + slope * along
                    if bundle not in values or value > values[bundle][0]:
                        is_doubtful = not ceilings or value > ceilings.of(bundle)
                        if is_doubtful and (point := self._beaten(bundle, value, points)):
                            return self._too_keen(index, stretch, pieces, bundle, value, point)
                        values[bundle] = rivals[bundle] = value, number
                points.append((number, line, along, piece.utility))
            end = pieces[index + 1].after if index < last else ticks
            utility, along = piece.utility_at(end), start + end
            standing, rivals = rivals, {}
            for bundle, (value, shown) in standing.items():
                first, slope = costs[bundle]
                if (lead := value - first - slope * along - utility) > 0:
                    latest = end - -(-lead // max(piece.exposure - slope, 1))
                    return self._too_slow(index, stretch, piece, bundle, shown, max(latest, piece.after))
                # One that cannot catch up in the rest of the leg need not be tried again.
                if index < last and lead + (steepest[index] - slope) * (ticks - end) > 0:
                    rivals[bundle] = value, shown
        return None

    def neglected(self, best_for: Callable[[Bundle], tuple[Prices, int]], most: int) -> str | None:
        """A bundle among the latest few that beats the utility at the prices that `best_for` gives for it."""
        for bundle, (value, shown) in islice(reversed(self._values.items()), most):
            prices, utility = best_for(lots := dict(self._lines.keys[bundle]))
            if value - cost(prices, lots) > utility:
                return (
                    f"Passing over {self._named(bundle)} where this window favours it most does not square "
                    f"with wanting it in round {shown}. Value it as you did"
                )
        return None

    def overrated(self, prices: Prices, utility: int, wanted: Iterable[Bundle]) -> str | None:
        """A bundle that gives this utility at these prices, and so would have beaten an earlier answer."""
        for each in wanted:
            bundle, value = self._lines.number(key_of(each)), utility + cost(prices, each)
            is_new = bundle not in self._values or value > self._values[bundle][0]
            if is_new and (point := self._beaten(bundle, value, self._points)):
                return (
                    f"Wanting {self._named(bundle)} somewhere in this window does not square with passing it "
                    f"over at prices that favoured it more, in round {point[0]}. Value it lower"
                )
        return None

    def passes(self, budget: int, stretch: Stretch, pieces: list[Piece]) -> bool:
        """Whether some bundle asked for, here or earlier, costs more than `budget` at some point so far."""
        bundles = {*self._values, *(each for piece in pieces for each in self._lines.corners(piece.demand))}
        points = [(line, along) for _, line, along, _ in self._points]
        points += ((stretch.line, stretch.first + piece.after) for piece in pieces)
        return any(
            costs[line][0] + costs[line][1] * along > budget
            for costs in map(self._lines.costs, bundles)
            for line, along in points
        )

    def add(self, stretch: Stretch, pieces: list[Piece]) -> None:
        number, line, start, ticks = stretch
        for piece in pieces[1:] if ticks else pieces:
            along = start + piece.after
            for bundle in self._lines.corners(piece.demand):
                if bundle not in self._values:
                    first, slope = self._lines.on(line)[bundle]
                    self._values[bundle] = piece.utility + first + slope * along, number
            self._mark((number, line, along, piece.utility))
        if pieces[-1].after < ticks:
            self._mark((number, line, start + ticks, pieces[-1].utility_at(ticks)))

    def include(self, bundle: Bundle, value: int, number: int) -> bool:
        """Take in one more bundle that it asked for, and say whether that agrees with the rest."""
        numbered = self._lines.number(key_of(bundle))
        if self._values.get(numbered, (None,))[0] == value:
            return True
        self._values[numbered] = value, number
        return not self._beaten(numbered, value, self._points)

    def to_json(self) -> Json:
        values = [[self._lines.keys[bundle], *rest] for bundle, rest in self._values.items()]
        return {"lines": self._lines.written(), "values": values, "points": self._points}

    @classmethod
    def from_json(cls, market: Market, written: Json) -> Self:
        goods = len(market.goods)
        lines = (
            (tuple(each["prices"]), Direction(frozenset(each["raised"]), goods)) for each in written["lines"]
        )
        read = cls(market, Lines(lines))
        for key, value, number in written["values"]:
            read._values[read._lines.number(tuple(map(tuple, key)))] = value, number
        read._points = list(map(tuple, written["points"]))
        return read

    def _beaten(self, bundle: int, value: int, points: list[_Point]) -> _Point | None:
        """The point at which a bundle of this value would have beaten the utility by most, if at any."""
        costs, found = self._lines.costs(bundle), None
        for point in reversed(points):
            _, line, along, utility = point
            first, slope = costs[line]
            if (most := utility + first + slope * along) < value:
                value, found = most, point
        return found

    def _mark(self, point: _Point) -> None:
        """A point that lies on the way between two others says nothing more."""
        points, (_, line, c, at_c) = self._points, point
        if len(points) > 1 and points[-2][1] == points[-1][1] == line:
            (_, _, a, at_a), (_, _, b, at_b) = points[-2:]
            if a < b < c and (at_b - at_a) * (c - b) == (at_c - at_b) * (b - a):
                points.pop()
        points.append(point)

    def _too_keen(
        self, index: int, stretch: Stretch, pieces: list[Piece], bundle: int, value: int, point: _Point
    ) -> Clash:
        before, wanted, costs = pieces[index - 1], self._named(bundle), self._lines.costs(bundle)
        number, line, along, utility = point
        first, slope = costs[line]
        excess = value - utility - first - slope * along
        allowed = f"You may keep {self._standing(before)}"
        if (gain := before.exposure - costs[stretch.line][1]) > 0:
            later = stretch.first + pieces[index].after + -(-excess // gain)
            allowed += f", change to {wanted} once {self._where(stretch.line, later)}"
        now = self._where(stretch.line, stretch.first + pieces[index].after)
        then = f"wanting {self._standing(before)} just before"
        if number != stretch.round:
            then = "passing it over at prices that favoured it more"
        return Clash(
            index, f"Wanting {wanted} when {now} does not square with {then}, in round {number}", allowed
        )

    def _too_slow(
        self, index: int, stretch: Stretch, piece: Piece, bundle: int, number: int, last: int
    ) -> Clash:
        where, better = self._where(stretch.line, stretch.first + last), self._named(bundle)
        return Clash(
            index,
            f"Keeping {self._standing(piece)} beyond where {where} does not square with wanting {better} in "
            f"round {number}, which from there on is better",
            f"You may change by then to {better}, or to something at least as good",
        )

    def _named(self, bundle: int) -> str:
        return describe(self._market, dict(self._lines.keys[bundle]))

    def _standing(self, piece: Piece) -> str:
        return self._named(self._lines.corners(piece.standing)[0])

    def _where(self, line: int, along: int) -> str:
        prices, direction = self._lines.lines[line]
        good = direction.moving[0]
        price = self._market.price_out(good, direction.move(prices, along)[good])
        return f"{quoted(self._market.names[good])} is at {write_money(price)}"


class Precedent(NamedTuple):
    """What binds the answer to a leg."""

    statements: Statements
    stretch: Stretch
    utility: int
    has_changed_here: bool = False
    """A second change at the same prices is refused, or a bidder could turn the clock for ever."""
