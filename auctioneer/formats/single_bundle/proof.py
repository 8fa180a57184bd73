"""What the answers prove, whichever path led to them: the clearing, and the payments.

The evidence in a log only says where to look:

    {"ties": {bidder: [prices at which two of its bundles are both best, in the order to use them]},
     "without": {winner: prices that clear the market without it}}

Prices are the engine's: whole ticks by the good's number. `StandIns` adds its own keys.
"""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache

from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.mixture import Mixture, tilt
from auctioneer.formats.single_bundle.probe import Probe, furthest, nudged
from auctioneer.formats.single_bundle.revealed_values import RevealedValues
from auctioneer.formats.single_bundle.valued_market import ValuedMarket
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.payments import charges
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import MarketError


class UnprovenError(MarketError):
    """The answers do not contradict each other, but neither do they bear the outcome out."""

    def __init__(self, text: str, bidder: str = "") -> None:
        super().__init__(text)
        self.bidder = bidder


def prove_clearing(inquiry: Inquiry, final: Prices, allocation: Mapping[str, Bundle]) -> None:
    """Confirm the prices and each bundle. Raises MarketError at the first gap."""
    market, at, best = inquiry.market, Probe(final), {}
    for bidder, revealed in inquiry.revealed.items():
        best[bidder] = [revealed.bundles[each] for each in revealed.best(at)]
        if not best[bidder]:
            raise UnprovenError(f"no answer shows what {quoted(bidder)} wants at the final prices")
    for bidder, bundle in allocation.items():
        if bundle not in best[bidder] and not _between(market, bundle, best[bidder]):
            raise UnprovenError(f"{quoted(bidder)} gets a bundle that it did not ask for at the final prices")
    # Where bids bind, prices that have drifted to their limit stand for the target.
    at_the_limit = inquiry.proceedings.scenario.binding and limits.TICKS in map(abs, final)
    if _imbalance(market, final, allocation, best, 0 if at_the_limit else tilt(market)):
        raise UnprovenError(
            f"the answers do not show the final prices to be the {market.rules.target} that clear"
        )


def prove_payments(
    inquiry: Inquiry, final: Prices, allocation: Mapping[str, Bundle], evidence: Json
) -> tuple[dict[str, int], list[str]]:
    """The payments, and the winners whose payment is only a bound. Raises MarketError at the first gap."""
    market, valued = inquiry.market, ValuedMarket(inquiry, final, allocation)
    for bidder, ties in evidence["ties"].items():
        for prices in ties:
            valued.bidders[bidder].utility(Probe(_read(market, prices)))
    discounts, unsettled = dict[str, int](), list[str]()
    if market.rules.payment_rule.truthful:
        winners = (bidder for bidder, bundle in allocation.items() if bundle)
        without = {winner: _read(market, evidence["without"][winner]) for winner in winners}
        discounts, unsettled = _discounts(market, valued, without)

    def ledger() -> dict[str, int]:
        return {bidder: -_utility(own, Probe(market.start)) for bidder, own in valued.bidders.items()}

    return charges(market, final, allocation, discounts=lambda: discounts, ledger=ledger), unsettled


def _discounts(
    market: Market, valued: ValuedMarket, without: Mapping[str, Prices]
) -> tuple[dict[str, int], list[str]]:
    """For each winner, h₋ᵢ at the final prices less that at its own; and those for whom it may go lower."""

    @cache
    def best(own: RevealedValues, at: Probe) -> list[Bundle]:
        utility = _utility(own, at)
        return [own.revealed.bundles[each] for each in own.values if own.surplus(at.floors, each) == utility]

    def imbalance(winner: str, at: Probe) -> Fraction:
        """As `_imbalance`, but only those are looked at whom the duals might lead to another bundle."""
        mixture = valued.mixture(winner, {own.bidder: best(own, at)[0] for own in valued.movers(at, winner)})
        mixture.charge(market, at.floors)
        mixture.solve()
        while mixture.loss:
            movers = valued.movers(nudged(at.floors, mixture.duals), winner)
            if not mixture.draw_on((own.bidder, each, 0) for own in movers for each in best(own, at)):
                break
        return mixture.loss

    discounts, unsettled, known = {}, [], dict[Hashable, tuple[Fraction, int]]()
    unsure = {prices: set(valued.standing.in_doubt_near(prices)) for prices in set(without.values())}
    for winner, prices in without.items():
        # Winners who would keep the same bundle all around these prices leave the same market behind.
        case = winner if winner in unsure[prices] else (valued.share(winner), prices)
        if case not in known:
            known[case] = imbalance(winner, Probe(prices)), valued.saving(prices, winner)
        missed, saving = known[case]
        # The slopes of h are whole numbers, so less than a lot out of balance is a minimum.
        if missed >= 1 or (prices != valued.final and valued.muted - {winner}):
            unsettled.append(winner)
        discounts[winner] = max(0, saving)
    return discounts, unsettled


def _utility(own: RevealedValues, at: Probe) -> int:
    if (utility := own.utility(at)) is None:
        raise UnprovenError(
            f"the answers of {quoted(own.bidder)} are too few to give the payments", own.bidder
        )
    return utility


def _imbalance(
    market: Market, prices: Prices, held: Mapping[str, Bundle], best: Mapping[str, list[Bundle]], extra: int
) -> Fraction:
    """The fewest lots by which mixtures of the `best` bundles, such as those `held`, miss the supply."""
    mixture = Mixture.of(market.supply, held, extra)
    mixture.charge(market, prices)
    mixture.solve()
    offers = ((bidder, bundle, 0) for bidder, bundles in best.items() for bundle in bundles)
    while mixture.loss and mixture.draw_on(offers):
        pass
    return mixture.loss


def _between(market: Market, bundle: Bundle, corners: list[Bundle]) -> bool:
    """Whether the bundle is a mixture of `corners`. With substitutes it is then as good as they are."""
    goods = range(len(market.goods))
    mixture = Mixture.of([bundle.get(good, 0) for good in goods], {"": corners[0]})
    for good in goods:
        mixture.bound(good, -1, 1)
    for corner in corners:
        mixture.offer("", corner)
    mixture.solve()
    return not mixture.loss


def _read(market: Market, prices: Iterable[object]) -> Prices:
    ticks = tuple(
        price
        for good, price in zip(range(len(market.goods)), prices, strict=True)
        if type(price) is int and furthest(market, good, -1) <= price <= furthest(market, good, 1)
    )
    if len(ticks) < len(market.goods):
        raise UnprovenError(
            "the evidence holds prices that are not whole ticks within the reserves and limits"
        )
    return ticks
