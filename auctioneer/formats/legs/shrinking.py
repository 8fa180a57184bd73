"""A bidder's demand along a leg, as far as its budget goes. Bots answer so, and the house cuts any answer so.

No set that comes out holds a bundle that the bidder cannot pay for. While it can pay, its demand is as it
wishes. Otherwise it holds one bundle, and moves that towards its wish in the ways that a leg allows.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from auctioneer.market import UNLIMITED, Bundle, Prices
from auctioneer.market.budgets import affordable_part, common_part
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.corners import dearest
from auctioneer.market.demand.direction import NOTHING, Direction, add_to, with_nothing
from auctioneer.market.demand.sets import DemandSet, hull, spanning
from auctioneer.market.payments import cost

Change = tuple[int, DemandSet]
"""So many ticks into a leg, and the demand there."""

Preference = Callable[[Prices, Bundle, Collection[int]], Iterable[Bundle]]
"""The parts of a bundle that a bidder would rather keep, if it must give up lots of some goods."""


@dataclass(frozen=True)
class Shrinker:
    budget: int
    prefers: Preference = lambda prices, bundle, goods: ()
    """The house knows no values, and gives up the dearest lots."""
    keeps_ties: bool = False
    """A bot that swaps a lot stays indifferent to all that stood before, as far as it can pay.

    If it dropped a good from the tie, that price would stand still and tempt it back a tick later. The clock
    would then turn at every tick, and each turn takes a round.
    """

    def can_pay(self, prices: Prices, demand: DemandSet) -> bool:
        return cost(prices, dearest(demand, prices)) <= self.budget

    def opening(self, prices: Prices, wish: DemandSet) -> DemandSet:
        if self.can_pay(prices, narrowed := self._narrowed(prices, wish)):
            return narrowed
        return _between(self._part(prices, _cheapest(wish, prices), {}))

    def along(
        self, prices: Prices, direction: Direction, ticks: int, standing: DemandSet, wishes: Sequence[Change]
    ) -> Iterator[Change]:
        """The changes from `standing`. The first of `wishes` is at tick 0."""
        ends = [*(after for after, _ in wishes[1:]), ticks + 1]
        for (after, wish), end in zip(wishes, ends, strict=True):
            for span, wanted in (
                (range(max(after, 1), after + 1), wish),
                (range(after + 1, end), wish.face(direction.raised)),
            ):
                while change := self._first_change(prices, direction, span, standing, wanted):
                    yield change
                    span, standing = range(change[0] + 1, span.stop), change[1].face(direction.raised)

    def _first_change(
        self, prices: Prices, direction: Direction, span: range, standing: DemandSet, wish: DemandSet
    ) -> Change | None:
        """Costs move in straight lines, so a change that is due at some tick is due at the later ones."""

        @cache
        def at(after: int) -> DemandSet:
            return self._demand(direction.move(prices, after), direction, standing, wish)

        if not span or (standing == wish and self._can_pay_along(prices, direction, span, wish)):
            return None
        if (first := at(span[0])) != standing:
            return span[0], first
        if at(span[-1]) == standing:
            return None
        low, high = 1, len(span) - 1
        # Most changes come just where the money runs out, so the search tries there first.
        held = _cheapest(standing, start := direction.move(prices, span[0]))
        if (growth := cost(direction.steps, held)) > 0:
            last_paid = (self.budget - cost(start, held)) // growth
            for guess in (last_paid - 1, last_paid):
                if low <= guess < high:
                    low, high = (guess + 1, high) if at(span[guess]) == standing else (low, guess)
        after = span[bisect_left(span, True, low, high, key=lambda after: at(after) != standing)]
        return after, at(after)

    def _can_pay_along(self, prices: Prices, direction: Direction, span: range, demand: DemandSet) -> bool:
        """Up to the tick after `span`, since a lot is given up a tick before the money runs out."""
        return all(self.can_pay(direction.move(prices, after), demand) for after in (span.start, span.stop))

    def _demand(
        self, prices: Prices, direction: Direction, standing: DemandSet, wish: DemandSet
    ) -> DemandSet:
        held, following = _cheapest(standing, prices), direction.move(prices, 1)
        if self.keeps_ties and (unwanted := _unwanted(direction, standing, wish.face(direction.raised))):
            # A tie is let go of as a whole, and must be once any of its lots is too dear.
            order = sorted(_cheap_first(standing, prices), key=lambda place: place not in unwanted)
            held = standing.vertex({place: rank for rank, place in enumerate(order)})
        if self.can_pay(prices, wish) and reaches(direction, standing, wish):
            demand = wish
        elif (moved := self._towards(prices, direction, held, wish.face(direction.raised))) != held:
            demand = _between(held, moved)
            if demand.face(direction.raised) != _between(moved):
                demand = _between(moved)
            if self.keeps_ties and standing.tied:
                wide = spanning(standing, _between(moved))
                # As prices fall, a tie that lasted would weaken its bid for the lots that it has just taken.
                is_harmless = direction.sign > 0 or wide.face(direction.raised) == _between(moved)
                demand = wide if is_harmless and self.can_pay(prices, wide) else demand
        else:
            demand = self._narrowed(prices, standing)
        onward = _cheapest(demand.face(direction.raised), prices)
        if cost(following, onward) > self.budget:
            # To let go of a lot whose price stands still would be to take back a bid that nobody has topped.
            rising = [good for good in direction.moving if direction.sign * onward.get(good, 0) > 0]
            fixed = {good: lots for good, lots in onward.items() if good not in rising}
            preferred = [fixed, *self.prefers(following, onward, rising)]
            onward = affordable_part(self.budget, following, onward, preferred)
            demand = _between(held, onward)
        return demand if self.can_pay(prices, demand) else _between(self._part(prices, onward, {}))

    def _towards(self, prices: Prices, direction: Direction, held: Bundle, wish: DemandSet) -> Bundle:
        """Take what is wished for as far as the money goes, and let go of what is not."""
        point = with_nothing(held)
        wanted = wish.vertex({place: wish.ranges[place][0] - point.get(place, 0) for place in wish.tied})
        lacking = (good for good, lots in wanted.items() if abs(lots) > abs(held.get(good, 0)))
        may_take = any((wanted[good] < 0) == (good in direction.raised) for good in lacking)
        target = self._part(prices, wanted, held) if may_take else held

        def taking(lots: int) -> Bundle:
            moved = _moved(direction, held, target, lots, must_take=True)
            return _moved(direction, moved, common_part(moved, wanted), UNLIMITED, must_take=False)

        def is_too_many(lots: int) -> bool:
            return cost(prices, taking(lots)) > self.budget

        moved = taking(lots := sum(map(abs, target.values())))
        if cost(prices, moved) > self.budget:
            moved = taking(bisect_left(range(1, lots), True, key=is_too_many))
        if direction.sign < 0 and common_part(moved, wanted) == moved:
            # The money that falling prices set free also buys goods whose price stands still.
            return (
                affordable_part(self.budget, prices, wanted, [moved])
                if cost(prices, moved) <= self.budget
                else moved
            )
        return moved

    def _part(self, prices: Prices, bundle: Bundle, held: Bundle) -> Bundle:
        if cost(prices, bundle) <= self.budget:
            return bundle
        return affordable_part(self.budget, prices, bundle, [*self.prefers(prices, bundle, bundle), held])

    def _narrowed(self, prices: Prices, demand: DemandSet) -> DemandSet:
        """Break a tie against its dearest goods, until what is left can be paid for or is one bundle."""
        for place in _cheap_first(demand, prices)[::-1]:
            if self.can_pay(prices, demand):
                break
            dear, demand = dearest(demand, prices), demand.face({place})
            if not demand.tied and common_part(least := demand.vertex({}), dear) == least:
                # The tie was over more lots than the money pays for, and holds for the first of them.
                return (
                    _between(least, affordable_part(self.budget, prices, dear, [least]))
                    if cost(prices, least) <= self.budget
                    else demand
                )
        return demand


def reaches(direction: Direction, standing: DemandSet, demand: DemandSet) -> bool:
    """Whether a set holds all that stood just before it."""
    return standing in (demand, demand.face(direction.reverse.raised)) or left_out(standing, demand) is None


def _unwanted(direction: Direction, standing: DemandSet, wish: DemandSet) -> set[int]:
    """The tied goods that get dearer, and of which some standing bundle has more than any that is wished."""

    def most(demand: DemandSet, good: int) -> int:
        return max(0, *(direction.sign * lots for lots in demand.ranges.get(good, (0,))))

    tied = set(standing.tied).intersection(direction.moving)
    return {good for good in tied if most(standing, good) > most(wish, good)}


def _cheap_first(demand: DemandSet, prices: Prices) -> list[int]:
    return sorted(demand.tied, key=lambda place: 0 if place == NOTHING else prices[place])


def _cheapest(demand: DemandSet, prices: Prices) -> Bundle:
    if demand.only is not None:
        return demand.only
    return demand.vertex({place: rank for rank, place in enumerate(_cheap_first(demand, prices))})


def _between(*bundles: Bundle) -> DemandSet:
    points = [with_nothing(bundle) for bundle in bundles]
    columns = {place: [point.get(place, 0) for point in points] for point in points for place in point}
    return hull({place: (min(lots), max(lots)) for place, lots in columns.items()})


def _moved(direction: Direction, bundle: Bundle, goal: Bundle, most: int, *, must_take: bool) -> Bundle:
    """Move up to `most` lots towards `goal`. On a leg they go from raised coordinates to the others."""
    if bundle == goal:
        return bundle
    lacking = with_nothing(goal)
    add_to(lacking, with_nothing(bundle), -1)
    places, moved = sorted(lacking, reverse=True), dict(bundle)
    sources = [place for place in places if lacking[place] < 0 and place in direction.raised]
    sinks = [place for place in places if lacking[place] > 0 and place not in direction.raised]
    for source, sink in product(sources, sinks):
        # A lot of a complement good is taken by going below 0.
        if not must_take or goal.get(sink, 0) > 0 or goal.get(source, 0) < 0:
            lots = min(-lacking[source], lacking[sink], most)
            add_to(moved, exchange := {source: -lots, sink: lots})
            add_to(lacking, exchange, -1)
            most -= lots
    return {good: lots for good, lots in moved.items() if lots and good != NOTHING}
