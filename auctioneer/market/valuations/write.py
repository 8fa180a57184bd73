"""From a valuation in the engine's terms back to one as users write it."""

from collections.abc import Iterator

from auctioneer.market import Market
from auctioneer.market.valuations.bids import Bid, BidList
from auctioneer.market.valuations.table import Table
from auctioneer.scenario.documents import Json


def write_valuation(market: Market, valuation: BidList | Table, *, marginal: bool = False) -> Json:
    """Only `marginal` values can have several for one good that compete with others for a bid's lots.

    Otherwise such a bid is several that share the bidder's `max_lots`, and is written as those.
    """
    if isinstance(valuation, Table):
        entries = (
            {"bundle": market.bundle_out(bundle), "value": market.written_money(value)}
            for bundle, value in valuation.entries
        )
        return {"kind": "table", "entries": list(entries)}
    bids = [bid for bid in valuation if bid.goods]
    if marginal and len(bids) == 1 and _repeats_a_good(bid := bids[0]):
        values: dict[str, list[str]] = {}
        for good, value, lots in sorted(bid.offers, key=lambda offer: -bid.side * offer.value):
            values.setdefault(market.names[good], []).extend([market.written_price(good, value)] * lots)
        return {"kind": "marginal", "values": values, "limit": bid.quantity}
    return {"kind": "bids", "bids": [_written(market, part) for bid in bids for part in _parts(bid)]}


def _repeats_a_good(bid: Bid) -> bool:
    return len(set(bid.goods)) < len(bid.goods)


def _parts(bid: Bid) -> Iterator[Bid]:
    if _repeats_a_good(bid):
        yield from (Bid.of(offer.lots, [offer], bid.side) for offer in bid.offers)
    else:
        yield bid


def _written(market: Market, bid: Bid) -> Json:
    names, quantity = market.names, min(bid.quantity, sum(bid.caps))
    caps = {names[good]: lots for good, _, lots in bid.offers if lots < quantity}
    return {
        "quantity": -quantity if bid.cancels else quantity,
        "values": {names[good]: market.written_price(good, value) for good, value, _ in bid.offers},
        **({"caps": caps} if caps else {}),
        **({} if bid.side == market.signs[bid.goods[0]] else {"side": "sell"}),
    }
