"""What a tender asks of each list of bids. No refusal here depends on a reserve, which may be secret."""

from collections import Counter
from fractions import Fraction

from auctioneer.market import Market
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.build_bids import build_bids
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.valuations import BidsSpec
from auctioneer.scenario.written_bids import WrittenBids


def build_list(market: Market, bidder: str, bids: WrittenBids) -> BidList:
    """A list that the tender allows, in the engine's terms. A market bid counts as one of 0 there."""
    built = build_bids(market, bidder, BidsSpec(kind="bids", bids=bids.priced(Fraction(0))))
    check_slips(market, bids)
    for index in bids.at_market:
        with at(Place("bids", index)):
            _check_market_bid(market, bidder, bids, index)
    if market.rules.pays_cut_off or market.rules.in_rates or bids.at_market:
        for index in (index for index, lots in enumerate(bids.quantities) if lots < 0):
            raise WalrasError(
                "a negative bid cannot go with rates, market bids or one price at the cut-off",
                Place("bids", index),
            )
    if market.rules.pays_cut_off and market.limits[bidder].budget is not None:
        for index in (index for index, names in enumerate(bids.names) if len(names) > 1):
            raise WalrasError(
                "with a budget and one price at the cut-off, each bid names one good", Place("bids", index)
            )
    return built


def check_slips(market: Market, bids: WrittenBids) -> None:
    """Refuse a bid that is under a good's `min_bid`, or outside its `price_band`."""
    guarded = {good.name: good for good in market.goods if good.min_bid or good.price_band}
    at_market, what = set(bids.at_market), "rate" if market.rules.in_rates else "price"
    for index, names in enumerate(bids.names if guarded else ()):
        for offer, name in enumerate(names, bids.starts[index]):
            if (good := guarded.get(name)) is None:
                continue
            lots = abs(bids.quantities[index])
            if 0 < (lots := min(lots, bids.caps[index].get(name, lots))) < (good.min_bid or 0):
                given, least = (write_money(each * market.lot) for each in (lots, good.min_bid or 0))
                raise WalrasError(
                    f"this is for {given} of {quoted(name)}, and the least bid is {least}",
                    Place("bids", index, "quantity"),
                    code="below-min-bid",
                )
            if good.price_band and index not in at_market:
                (low, high), value = good.price_band, bids.values.amount(offer)
                if not low <= value <= high:
                    raise WalrasError(
                        f"{write_money(value)} looks like a slip: a {what} for {quoted(name)} must be "
                        f"from {write_money(low)} to {write_money(high)}",
                        Place("bids", index, "values", name),
                        code="outside-band",
                    )


def check_leaves_a_price(market: Market, bids: WrittenBids) -> None:
    """One seat must not be able to fail an auction, by leaving no lot for a bid that names a price."""
    wanted = Counter[str]()
    for index in bids.at_market:
        good = market.goods[market.number(bids.names[index][0])]
        if good.supply and (good.supply > 0) == (bids.sides[index] == "buy"):
            wanted[good.name] += bids.quantities[index]
            if min(wanted[good.name], good.noncompetitive or abs(good.supply)) >= abs(good.supply):
                raise WalrasError(
                    f"market bids for all of {quoted(good.name)} would leave no priced bid to set a price; "
                    "bid for less, or name a price",
                    Place("bids", index, "quantity"),
                )


def _check_market_bid(market: Market, bidder: str, bids: WrittenBids, index: int) -> None:
    rules, [name] = market.rules, bids.names[index]
    if bids.caps[index]:
        raise WalrasError("a market bid names one good, so it has no caps; lower its quantity")
    if market.goods[market.number(name)].noncompetitive == 0 or rules.total is not None:
        raise WalrasError(f"this auction takes no market bids for {quoted(name)}; name a price")
    if rules.payment_rule.truthful or rules.payment_rule.by_path:
        raise WalrasError(
            f"a market bid has no value to reckon {rules.payments} payments from; name a price, or use "
            "clearing, cut-off or as-bid payments",
            plainly="this auction takes no market bids; name a price",
        )
    if market.limits[bidder].budget is not None:
        raise WalrasError("a market bid could cost any amount, and this bidder has a budget; name a price")
