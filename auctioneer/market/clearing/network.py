"""Balance demand against supply by exchanges that keep every bundle inside its demand set.

Raising the coordinates R by a tick changes h by supply(R) − Σ least(R). The sets that lower h most
are the minimum cuts of an exchange network, so they are found without listing subsets or bundles:
keep one point of each term, and move lots from over-demanded coordinates to under-demanded ones along
shortest paths until no path is left. NOTHING takes or gives any number of lots.

The points are kept between calls, so one bidder's change costs a few paths.

One lot each of goods 0 and 1. Ann wants good 0, and Bob likes either. They fit, until Cy wants good 1.
Then both prices must rise, since Bob links the two goods:

>>> from auctioneer.market.demand.sets import hull
>>> clearing = Clearing({0: 1, 1: 1})
>>> clearing.update("Ann", hull({0: (1, 1), NOTHING: (-1, -1)}))
>>> clearing.update("Bob", hull({0: (0, 1), 1: (0, 1), NOTHING: (-1, -1)}))
>>> clearing.clears(), clearing.bundle("Bob")
(True, {1: 1})
>>> clearing.update("Cy", hull({1: (1, 1), NOTHING: (-1, -1)}))
>>> clearing.imbalance(), clearing.direction(1, "lowest").moving
((1, 0), (0, 1))
"""

from collections import deque
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from auctioneer.market import UNLIMITED, Bundle
from auctioneer.market.demand.cut import Cut
from auctioneer.market.demand.direction import NOTHING, Direction, Point, add_to
from auctioneer.market.demand.listed import Listed
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.term import Term
from auctioneer.scenario.quantities import Target

NO_DEMAND = DemandSet({})


@dataclass(eq=False, slots=True)
class _Tie:
    term: Term
    point: Point

    def is_spent(self, place: int) -> bool:
        """Whether it plainly has no lot to give there. Only a list counts its lots from elsewhere than 0."""
        return not self.point[place] and not isinstance(self.term, (Listed, Cut))


_Trail = dict[int, tuple[int, _Tie] | None]
"""Each coordinate reached, with the coordinate and the tie that it was reached by."""


class Clearing:
    def __init__(self, supply: Mapping[int, int]) -> None:
        """`supply` has an entry for every good."""
        self._goods = list(supply)
        self._excess = {NOTHING: 0} | {good: -lots for good, lots in supply.items()}
        self._sets: dict[str, DemandSet] = {}
        self._ties: dict[str, list[_Tie]] = {}
        self._ties_at: dict[int, dict[_Tie, None]] = {place: {} for place in self._excess}
        """Where each tie has a lot to give. Searches would be quadratic if they met the spent ones too."""
        self._balanced = False
        self._last = Direction(frozenset(), len(supply))
        self._directions: dict[tuple[int, Target], Direction | None] = {}
        """Those found since the lots were last balanced."""

    def update(self, holder: str, demand: DemandSet, *, eager: bool = True) -> None:
        """Replace a holder's demand. Where it is indifferent, it starts by trading most, or least."""
        before = self._sets.get(holder, NO_DEMAND)
        if before is demand:
            return
        self._sets[holder], self._balanced = demand, False
        add_to(self._excess, before.base, -1)
        add_to(self._excess, demand.base)
        if not (demand.choices or demand.cancels or demand.listed or holder in self._ties):
            return
        old = {tie.term: tie for tie in self._ties.pop(holder, ())}
        kept = {term: old.pop(term, None) for term in demand.terms}
        for tie in old.values():
            add_to(self._excess, tie.point, -1)
            for place in tie.term.places:
                self._ties_at[place].pop(tie, None)
        if kept:
            self._ties[holder] = [tie or self._new_tie(term, demand, eager) for term, tie in kept.items()]

    def imbalance(self) -> tuple[int, int]:
        """The lots over-demanded and under-demanded that no exchange can mend.

        They are also how much h falls in the best tick upwards, and in the best tick downwards.
        """
        self._balance()
        excess = [self._excess[good] for good in self._goods]
        return sum(lots for lots in excess if lots > 0), -sum(lots for lots in excess if lots < 0)

    def clears(self) -> bool:
        return self.imbalance() == (0, 0)

    def direction(self, sign: int, target: Target) -> Direction | None:
        """The steepest move up (`sign` 1) or down (−1) on the way to the `target` prices, if there is one.

        The goods must be numbered from 0 without gaps, as a market's are.
        """
        self._balance()
        if (sign, target) not in self._directions:
            self._directions[sign, target] = self._steepest(sign, target)
        return self._directions[sign, target]

    def _steepest(self, sign: int, target: Target) -> Direction | None:
        if target == "lowest":
            raised = set(self._search([*self._over(), *([NOTHING] if sign < 0 else [])])[0])
        else:
            raised = self._excess.keys() - self._leading_to(
                [*self._under(), *([NOTHING] if sign > 0 else [])]
            )
        direction = Direction(frozenset(raised), len(self._goods))
        # Along a leg it stays the same at stop after stop, and what follows from it is worked out once.
        if direction != self._last:
            self._last = direction
        return self._last if self._last.moving else None

    def bundle(self, holder: str) -> Bundle:
        """What the holder has once lots are balanced. If the market clears, these are an allocation."""
        self._balance()
        point = dict(self._sets.get(holder, NO_DEMAND).base)
        for tie in self._ties.get(holder, ()):
            add_to(point, tie.point)
        return {good: lots for good, lots in point.items() if lots and good != NOTHING}

    def _new_tie(self, term: Term, demand: DemandSet, eager: bool) -> _Tie:
        # Goods bought come before NOTHING and goods sold after it; within each, the least wanted first.
        places = sorted(
            term.places,
            key=lambda place: (
                0
                if place == NOTHING
                else self._excess[place]
                + (-1 if (demand.base.get(place, 0) >= 0) == eager else 1) * 10 * UNLIMITED
            ),
        )
        tie = _Tie(term, term.vertex({place: rank for rank, place in enumerate(places)}))
        add_to(self._excess, tie.point)
        for place in term.places:
            if not tie.is_spent(place):
                self._ties_at[place][tie] = None
        return tie

    def _over(self) -> list[int]:
        return [good for good, lots in self._excess.items() if lots > 0 and good != NOTHING]

    def _under(self) -> list[int]:
        return [good for good, lots in self._excess.items() if lots < 0 and good != NOTHING]

    def _balance(self) -> None:
        if self._balanced:
            return
        over, under = self._over(), {NOTHING, *self._under()}
        while over and self._push(over, under):
            over = [good for good in over if self._excess[good]]
        under.remove(NOTHING)
        while under and self._push([NOTHING], under):
            pass
        self._balanced, self._directions = True, {}

    def _push(self, sources: list[int], sinks: set[int]) -> bool:
        """Move lots along one shortest path, and strike out a good of `sinks` that has had enough.

        On such a path the exchanges can all be made at once.
        """
        trail, sink = self._search(sources, sinks)
        if sink is None:
            return False
        steps, source = [], sink
        while step := trail[source]:
            steps.append((step[1], step[0], source))
            source = step[0]
        lots = min(
            *(tie.term.room(tie.point, here, there) for tie, here, there in steps),
            *(abs(self._excess[end]) for end in (source, sink) if end != NOTHING),
        )
        for tie, here, there in steps:
            tie.point[here] -= lots
            tie.point[there] += lots
            self._ties_at[there][tie] = None
            if tie.is_spent(here):
                del self._ties_at[here][tie]
        self._excess[source] -= lots
        self._excess[sink] += lots
        if sink != NOTHING and not self._excess[sink]:
            sinks.remove(sink)
        return True

    def _search(self, sources: Iterable[int], sinks: Container[int] = ()) -> tuple[_Trail, int | None]:
        """Breadth first from `sources`, until a sink is met or nothing more can be reached."""
        trail: _Trail = dict.fromkeys(sources)
        queue = deque(trail)
        while queue and len(trail) < len(self._excess):
            here = queue.popleft()
            for tie in self._ties_at[here]:
                for there in tie.term.exits(tie.point, here):
                    if there not in trail:
                        trail[there] = here, tie
                        if there in sinks:
                            return trail, there
                        queue.append(there)
        return trail, None

    def _leading_to(self, sinks: list[int]) -> set[int]:
        """The coordinates from which a lot can reach one of `sinks`."""
        if not sinks:
            return set()
        entries: dict[int, set[int]] = {place: set() for place in self._excess}
        for here, ties in self._ties_at.items():
            for there in {there for tie in ties for there in tie.term.exits(tie.point, here)}:
                entries[there].add(here)
        reached, stack = set(sinks), list(sinks)
        while stack:
            new = entries[stack.pop()] - reached
            reached |= new
            stack += new
        return reached
