"""Settlement: prices that clear the market without each winner, which fix its Vickrey payment.

A second auction for each winner would ask far too much. Instead the bundles whose values are known
make a model of the market. The others are asked at the model's prices, and any new bundle is valued and
joins the model, for every winner. The prices keep within a reach of the final ones that widens only as
it must, so that few bundles that do not matter are ever named.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from math import floor

from auctioneer.formats.single_bundle.mixture import Mixture
from auctioneer.formats.single_bundle.parallel_searches import Search, together
from auctioneer.formats.single_bundle.probe import Probe, furthest, nudged
from auctioneer.formats.single_bundle.revealed_values import RevealedValues
from auctioneer.formats.single_bundle.valued_market import ValuedMarket
from auctioneer.market import Bundle, FinePrices, Market, Prices
from auctioneer.market.demand.direction import Direction
from auctioneer.protocol.foreseen_failures import is_indispensable
from auctioneer.protocol.price_bounds import check_bounded
from auctioneer.protocol.proceedings import Proceedings

_WIDENING = 4


@dataclass
class Trail:
    """Where the search for the market without one winner has been."""

    tried: list[Prices] = field(default_factory=list)
    """The prices at which the others' utilities are known, in order. Empty if the payment has no bound."""
    movers: set[str] = field(default_factory=set)
    """Those who might want another bundle somewhere on the way."""
    is_over: bool = False


def settle(
    proceedings: Proceedings, valued: ValuedMarket, trails: dict[str, Trail]
) -> Iterator[Search[None]]:
    """A search for each winner in `trails`, to be run in this order."""
    firsts: dict[Hashable, str] = {}
    for winner in trails:
        if not is_indispensable(proceedings, winner):
            first = firsts.setdefault(valued.share(winner), winner)
            yield _follow(proceedings.market, valued, trails, winner, first)


def _follow(
    market: Market, valued: ValuedMarket, trails: dict[str, Trail], winner: str, first: str
) -> Search[None]:
    """Two winners of the same bundle leave the same market behind, for as long as neither would move."""
    trails[winner] = trail = trails[first]
    while winner != first and trail.movers.isdisjoint((winner, first)):
        if trail.is_over:
            return
        yield []
    trails[winner] = trail = Trail()
    yield from _search(market, valued, winner, trail)
    trail.is_over = True


def _search(market: Market, valued: ValuedMarket, winner: str, trail: Trail) -> Search[None]:
    """Look for the prices nearest to the final ones at which the market without `winner` clears."""
    final, mixture = valued.final, valued.mixture(winner, {})
    mixture.steady()
    reach = 1
    while True:
        for good, price in enumerate(final):
            low, high = (furthest(market, good, sign) - price for sign in (-1, 1))
            mixture.bound(good, max(low, -reach), min(high, reach))
        probe = yield from _clear_within_reach(mixture, valued, winner, trail)
        strained = {
            good: sign
            for good, sign in mixture.unbalanced.items()
            if probe.floors[good] != market.held_at(good, sign)
        }
        if not strained:
            return
        if any(probe.floors[good] == furthest(market, good, sign) for good, sign in strained.items()):
            trail.tried.clear()
            return
        reach *= _WIDENING


def check_supply(proceedings: Proceedings) -> None:
    """Fail before anything is asked if the rules alone show that some price has no bound."""
    goods = len(proceedings.market.goods)
    for sign, target in ((1, "highest"), (-1, "lowest")):
        drifts = proceedings.scenario.target == target
        check_bounded(proceedings, Direction.of(sign, range(goods), goods), drifts, None)


def _clear_within_reach(mixture: Mixture, valued: ValuedMarket, winner: str, trail: Trail) -> Search[Probe]:
    """Solve the model, and add to it until the bidders agree with it at its own prices."""
    mixture.solve()
    while True:
        prices = [price + dual for price, dual in zip(valued.final, mixture.duals, strict=True)]
        probe = nudged(tuple(map(floor, prices)), [price % 1 for price in prices])
        movers = list(valued.movers(probe, winner))
        trail.movers.update(valued.standing.in_doubt(probe))
        if mixture.draw_on(_favourites(movers, valued.final, prices)):
            continue
        yield from together(own.appraise(probe) for own in movers)
        trail.tried.append(probe.floors)
        if not mixture.draw_on(_favourites(movers, valued.final, prices)):
            return probe


def _favourites(
    movers: list[RevealedValues], final: Prices, prices: FinePrices
) -> Iterator[tuple[str, Bundle, int]]:
    for own in movers:
        if len(own.values) > 1:
            best = own.favourite(prices)
            yield own.bidder, own.revealed.bundles[best], int(own.surplus(final, best))
