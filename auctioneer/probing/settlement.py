"""Settlement: prices that clear the market without each winner, which fix its Vickrey payment.

A second auction for each winner would ask far too much. Instead the bundles whose values are known
make a model of the market. The others are asked at the model's prices, and any new bundle is valued and
joins the model, for every winner. The prices keep within a reach of the final ones that widens only as
it must, so that few bundles that do not matter are ever named.
"""

from collections.abc import Mapping
from math import floor

from auctioneer.clock.bounds import check_bounded
from auctioneer.demand.direction import Direction
from auctioneer.errors import MarketError
from auctioneer.hall import Hall
from auctioneer.market import FinePrices, Prices
from auctioneer.payments import no_settlement
from auctioneer.probing.descent import runaway
from auctioneer.probing.errands import Errand, together
from auctioneer.probing.mixture import Mixture
from auctioneer.probing.probe import Probe, furthest, held_at, nudged
from auctioneer.probing.worth import Worth

_WIDENING = 4


def settle(hall: Hall, worths: Mapping[str, Worth], final: Prices, winner: str) -> Errand[Prices]:
    """The prices nearest to the final ones at which the market without `winner` clears."""
    market, goods = hall.market, range(len(final))
    others = [worth for bidder, worth in worths.items() if bidder != winner]
    try:
        check_supply(hall, without=winner)
    except MarketError as error:
        raise no_settlement(winner, error) from None
    mixture = Mixture(
        market.supply, {each.bidder: each.testimony.bundles[each.favourite(final)] for each in others}
    )
    mixture.steady()
    reach = 1
    while True:
        for good in goods:
            low, high = (furthest(market, good, sign) - final[good] for sign in (-1, 1))
            mixture.bound(good, max(low, -reach), min(high, reach))
        probe = yield from _clear_within_reach(mixture, others, final)
        strained = {
            good: sign
            for good, sign in mixture.unbalanced.items()
            if probe.floors[good] != held_at(market, good, sign)
        }
        if not strained:
            return probe.floors
        for good, sign in strained.items():
            if probe.floors[good] == furthest(market, good, sign):
                raise no_settlement(winner, runaway(market, Direction.of(sign, [good], len(final))))
        reach *= _WIDENING


def check_supply(hall: Hall, without: str | None = None) -> None:
    """Fail before anything is asked if the rules alone show that some price has no bound."""
    goods = len(hall.market.goods)
    for sign, target in ((1, "highest"), (-1, "lowest")):
        drifts = without is None and hall.scenario.target == target
        check_bounded(hall, Direction.of(sign, range(goods), goods), drifts, without)


def _clear_within_reach(mixture: Mixture, others: list[Worth], final: Prices) -> Errand[Probe]:
    """Solve the model, and add to it until the bidders agree with it at its own prices."""
    mixture.solve()
    while True:
        prices = [price + dual for price, dual in zip(final, mixture.duals, strict=True)]
        if _improve(mixture, others, final, prices):
            continue
        probe = nudged(tuple(map(floor, prices)), [price % 1 for price in prices])
        yield from together(worth.appraise(probe) for worth in others)
        if not _improve(mixture, others, final, prices):
            return probe


def _improve(mixture: Mixture, others: list[Worth], final: Prices, prices: FinePrices) -> bool:
    for worth in others:
        if len(worth.values) > 1:
            best = worth.favourite(prices)
            mixture.offer(worth.bidder, worth.testimony.bundles[best], int(worth.surplus(final, best)))
    return mixture.solve()
