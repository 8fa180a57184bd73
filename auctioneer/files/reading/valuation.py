"""One bidder's valuation from a book of bids, for a market that is already set."""

from auctioneer.files.reading import words
from auctioneer.files.reading.book import SOLE_GOOD, Bid, Book
from auctioneer.files.reading.job import round_amounts
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.package_signs import joining_mark
from auctioneer.files.reading.points import answer, fault, listing, proposing, refusal
from auctioneer.market import Market
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.written_bids import MARKET


def build_valuation(book: Book, options: Options, market: Market, bidder: str, notes: list[str]) -> Json:
    if column := book.layout.one("capacity") or book.layout.one("supply"):
        raise fault("this is the auction's to say, not a bidder's; leave it out", column=column.label)
    names = {good: _market_name(book, good, market, options) for good in book.goods}
    columns: dict[str, str] = {}
    for good, name in () if book.listed else names.items():
        if columns.setdefault(name, good) != good:
            raise fault(f"the columns {listing([columns[name], good])} are both the good {quoted(name)}")
    book.rename(names)
    if options.round:
        round_amounts(book, market.tick)
    for bid in book.bids:
        _check(book, bid, market, bidder)
    if market.lot != 1 and book.bids[0].quantity:
        notes.append(f"Quantities are counted in lots of {write_money(market.lot)}.")
    bids = list(book.written(market.lot))
    single = book.one_each and [bid.side for bid in book.bids] == ["buy"]
    if (
        market.traits.sealed
        or book.tied
        or any(bid.at_market for bid in book.bids)
        or not (market.one_lot or single)
    ):
        return {"kind": "bids", "bids": bids}
    values: dict[str, str] = {}
    for bid, written in zip(book.bids, bids, strict=True):
        if written["quantity"] != 1 or values.keys() & bid.values.keys():
            raise fault(
                "in this auction a bidder takes one lot at most, so give one value for each good", bid.row
            )
        values |= bid.values
    return {"kind": "unit-demand", "values": values}


def _market_name(book: Book, good: str, market: Market, options: Options) -> str:
    if book.listed and not book.layout.all("good") and good == SOLE_GOOD:
        if len(market.names) > 1:
            raise fault(f"no column names the good, and this auction has {listing(market.names)}")
        return market.names[0]
    if len(found := words.matches(good, market.names)) == 1:
        return market.names[found[0]]
    cause = f"there is no good {quoted(good)}, only {listing(market.names)}{suggestion(good, market.names)}"
    if market.traits.packages and not options.packages and (mark := joining_mark(good, market.names)):
        joins = answer(f"yes: {quoted(mark)} joins goods into a package", packages=mark)
        raise refusal(proposing(f"{quoted(good)} is no good, but joins several", "Is it a package?", joins))
    if not book.listed:
        raise fault(cause, column=book.goods[good].label)
    raise fault(
        cause, next(bid.row for bid in book.bids if good in bid.values), book.layout.all("good")[0].label
    )


def _check(book: Book, bid: Bid, market: Market, bidder: str) -> None:
    """What a bot would refuse too, but with the row and the column."""
    for quantity in (each for each in bid.quantities if read_money(each) % market.lot):
        column = book.layout.one("min-quantity" if quantity != bid.quantity and bid.least else "quantity")
        cause = f"{quantity} is not a whole number of lots of {write_money(market.lot)}"
        raise fault(cause, bid.row, column.label if column else None)
    for good, value in bid.values.items():
        if bid.side == "sell" and not market.may_sell[bidder].get(good):
            raise fault(f"this sells {quoted(good)}, which this seat may not sell", bid.row)
        if market.traits.on_ticks and value != MARKET and read_money(value) % market.tick:
            cause = f"{value} is not a multiple of this auction's tick, {write_money(market.tick)}"
            rounded = answer("round each to the nearest tick", round=True)
            raise refusal(
                proposing(
                    cause, "May the amounts be rounded?", rounded, row=bid.row, column=book.goods[good].label
                )
            )
