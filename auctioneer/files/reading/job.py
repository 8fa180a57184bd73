"""From the bids as they are written to the bids that are meant, by the job that the options state."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from auctioneer.files.reading import words
from auctioneer.files.reading.book import Bid, Book
from auctioneer.files.reading.choices import slips
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, counted, fault, listing, refusal
from auctioneer.files.reading.ticks import nearest
from auctioneer.files.reading.ties import exclude_alternatives, split_joined
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.written_bids import MARKET


def apply_job(book: Book, options: Options, notes: list[str]) -> None:
    ranked = options.numbers == "ranks"
    if options.numbers == "costs" and (buyer := next((b for b in book.bids if b.side == "buy"), None)):
        raise fault("with costs every row must sell, and this one buys", buyer.row)
    if (options.cumulative or options.one_each) and (unpriced := [b for b in book.bids if b.at_market]):
        raise fault(
            "a market bid has no price, so it is no point of a curve and no alternative", unpriced[0].row
        )
    _mend_slips(book, options)
    if options.cumulative:
        _take_steps(book)
        notes.append("Each bid is for what its price adds to the running total.")
    elif options.cumulative is None and not ranked and not book.tied:
        _check_not_cumulative(book)
    if book.layout.shape == "matrix" and not options.shape and not ranked:
        _check_not_marginal(book)
    if book.layout.shape == "matrix" and book.one_each and options.numbers == "costs":
        _check_one_each(book, options)
    if book.listed and options.numbers == "costs" and not book.bids[0].quantity:
        _check_not_free(book, options)
    if book.listed and options.one_each and any(bid.bundle or bid.least or bid.groups for bid in book.bids):
        exclude_alternatives(book)
    elif book.listed and (options.one_each or ranked):
        _join_alternatives(book, ranked)
    elif options.one_each and not book.one_each:
        raise fault("this matrix gives each row a quantity or a side, so it does not take one lot each")
    elif options.one_each is False and book.one_each and not ranked:
        cells = ((bid, good, text) for bid in book.bids for good, text in bid.values.items())
        book.bids, book.one_each = [bid._replace(values={good: text}) for bid, good, text in cells], False
    one_each = book.one_each or options.one_each
    split_joined(book, options, notes)
    if book.one_each:
        notes.append(f"Each bidder {'sells' if options.numbers == 'costs' else 'takes'} one lot at most.")
    elif one_each:
        notes.append("Each bidder wins one of its bids at most.")
    elif any(bid.groups for bid in book.bids) and book.layout.all("group"):
        notes.append("Of a bidder's bids in one group, at most one wins. The others stand on their own.")
    elif book.bids[0].quantity and not book.listed:
        notes.append("Each row is a bid for up to its quantity in all, of the goods that it gives a number.")
    else:
        notes.append("Each bid stands on its own, so a bidder may win several.")
    if ranked:
        _check_ranks(book, notes)


def transpose(book: Book, reserves: Iterable[str]) -> None:
    """What was read as a bidder's quantity is a good's supply, and the other way round."""
    rows = book.bids
    if book.reserves or book.layout.all("side"):
        raise fault("with a row for each good, a row of reserves or a column of sides has no meaning")
    for column in book.layout.ties:
        raise fault("with a row for each good, no column says this of a bid", column=column.label)
    book.bids = [
        rows[0]._replace(
            bidder=bidder,
            quantity=book.supply.get(bidder, "1") if book.supply else "",
            values={row.bidder: row.values[bidder] for row in rows if bidder in row.values},
        )
        for bidder in book.goods
    ]
    book.one_each = not book.supply
    book.supply = {row.bidder: row.quantity for row in rows if row.quantity}
    book.reserves = {row.bidder: text for row, text in zip(rows, reserves, strict=False) if text}
    book.goods = dict.fromkeys((row.bidder for row in rows), next(iter(book.goods.values())))


def round_amounts(book: Book, tick: Fraction) -> None:
    for amounts in [book.reserves, *(bid.values for bid in book.bids)]:
        for good, text in amounts.items():
            if text != MARKET:
                amounts[good] = write_money(nearest(read_money(text), tick))


def _mend_slips(book: Book, options: Options) -> None:
    goods, names = list(book.goods), {}
    for each in options.same:
        cuts = ((each[:at], each[at + 1 :]) for at, sign in enumerate(each) if sign == "=")
        pairs = ([words.matches(name, goods) for name in cut] for cut in cuts)
        if not (found := next(filter(all, pairs), None)):
            raise fault(f"same: {quoted(each)} does not name two of the goods, as in Robotcs=Robotics")
        names[goods[found[0][0]]] = goods[found[1][0]]
    for _ in names:
        names = {slip: names.get(meant, meant) for slip, meant in names.items()}
    if names:
        book.rename(names)
    if options.numbers == "ranks" and book.layout.shape in ("bids", "choices"):
        chosen = Counter(good for bid in book.bids for good in bid.values)
        kept = set(map(words.fold, [*options.keep, *names]))
        points = list(slips(chosen, kept))
        points += _lone_choices(book, chosen, kept)
        both = [b.bidder for b in book.bids if b.bidder in chosen and not b.bidder.isdecimal()]
        if both := [name for name in dict.fromkeys(both) if words.fold(name) not in kept]:
            cause = f"{listing(both)} both choose and are chosen, but here only one side has wishes"
            points.append(
                OpenPoint(
                    cause, "Are they goods too?", [answer("yes: they only share their names", keep=both)]
                )
            )
        if points:
            raise refusal(*points)


def _lone_choices(book: Book, chosen: Counter[str], kept: set[str]) -> Iterator[OpenPoint]:
    """Where most rank several of the same goods, a single word that nobody else wrote may be a remark."""
    lone = [bid for bid in book.bids if len(bid.values) == 1]
    for bid in lone if 2 * len(lone) < len(book.bids) and chosen.total() >= 2 * len(chosen) else ():
        [good] = bid.values
        if chosen[good] == 1 and words.fold(good) not in kept:
            answers = [
                answer("it is no good, so leave the row out", row=[f"ignore=#{bid.row}"]),
                answer("it is a good", keep=[good]),
            ]
            cause = f"{quoted(good)} is all that {quoted(bid.bidder)} wrote, and nobody else chose it"
            yield OpenPoint(cause, "Is it a good?", answers, None, bid.row)


def _check_one_each(book: Book, options: Options) -> None:
    """A square of costs is an assignment. Any other table may be a tender, or have its jobs in the rows."""
    if options.one_each is None and 1 < len(book.bids) != len(book.goods) > 1:
        answers = [
            answer("each row takes on one of the columns at most", one_each=True),
            answer("a row may take on several, as in a tender", one_each=False),
            answer("the rows are the goods, and the columns the bidders", shape="transposed"),
        ]
        cause = f"there are {counted(len(book.bids), 'row')} of costs for {len(book.goods)} columns"
        raise refusal(OpenPoint(cause, "Who may do what?", answers, None))


def _check_not_free(book: Book, options: Options) -> None:
    """In a tender, 0 is often written for one who did not bid, and it would win."""
    asking = {bid.bidder for bid in book.bids if "0" not in bid.values.values()}
    kept = set(map(words.fold, options.keep))
    if free := [b for b in book.bids if b.bidder not in asking and words.fold(b.bidder) not in kept]:
        names = list(dict.fromkeys(bid.bidder for bid in free))
        answers = [
            answer("no: leave such rows out", row=[f"ignore=#{bid.row}" for bid in free]),
            answer("yes: it costs nothing", keep=names),
        ]
        cause = f"the cost is 0 for {listing(names)}"
        raise refusal(OpenPoint(cause, "Is that an offer?", answers, None, free[0].row))


def _curves(book: Book, bids: Iterable[Bid]) -> list[list[Bid]]:
    """The bids of a list for each side, good and named bidder, from the keenest price on."""
    found, named = defaultdict(list), bool(book.layout.all("bidder"))
    for bid in (each for each in bids if not each.at_market):
        found[bid.bidder if named else "", bid.side, *bid.values].append(bid)
    return [
        sorted(
            curve, key=lambda bid: (bid.price if bid.side == "sell" else -bid.price, read_money(bid.quantity))
        )
        for curve in found.values()
    ]


def _check_not_cumulative(book: Book) -> None:
    """Separate bids seldom all grow along their prices. The first few are enough to show that they do not."""
    if not book.listed or not book.bids[0].quantity:
        return
    for bids in (book.bids[:1_000], book.bids):
        sizes = [[read_money(bid.quantity) for bid in curve] for curve in _curves(book, bids)]
        if any(later < earlier for own in sizes for earlier, later in pairwise(own)):
            return
    if max(len(set(own)) for own in [[], *sizes]) > (
        1 if book.layout.sided and book.layout.all("price") else 2
    ):
        totals = answer("they are running totals, as on a curve", cumulative=True)
        answers = [totals, answer("each is a bid of its own", cumulative=False)]
        cause = "the quantities only grow along the prices"
        raise refusal(OpenPoint(cause, "Are they running totals?", answers, {"CUMULATIVE": True}))


def _check_not_marginal(book: Book) -> None:
    """Columns such as v1, v2 and v3, along which every row falls or every row rises, may count lots."""
    stems = {re.sub(r"[0-9]+", "", words.fold(good)).strip() for good in book.goods}
    if len(stems) > 1 or len(book.goods) < 3 or len(book.bids) < 2 or words.says(*stems, "good"):
        return
    for falling in (True, False):
        rows = (list(map(read_money, bid.values.values())) for bid in book.bids)
        if all(row == sorted(row, reverse=falling) for row in rows):
            cause = (
                "the columns seem to be for a first lot, a second and so on, which a list of bids must say"
            )
            goods = answer("no: each column is a good of its own", shape="matrix")
            raise refusal(OpenPoint(cause, "Are they?", [goods]))


def _take_steps(book: Book) -> None:
    if not book.listed or not book.bids[0].quantity:
        raise fault("running totals need a list of bids with a column of quantities")
    steps = []
    for curve in _curves(book, book.bids):
        for before, bid in pairwise([curve[0]._replace(quantity="0"), *curve]):
            if (step := read_money(bid.quantity) - read_money(before.quantity)) < 0:
                raise fault(
                    f"less is {'sold' if bid.side == 'sell' else 'bought'} at {write_money(bid.price)} than "
                    f"at {write_money(before.price)} in row {before.row}, so these are not the running "
                    "totals of one curve",
                    bid.row,
                )
            steps += [bid._replace(quantity=write_money(step))] * bool(step)
    book.bids = sorted(steps, key=lambda bid: bid.row) or book.bids


def _join_alternatives(book: Book, ranked: bool) -> None:
    if not book.layout.all("bidder"):
        raise fault("to take one lot each, the rows must say whose they are, and no column is the bidder")
    joined: dict[str, Bid] = {}
    for bid in book.bids:
        own = joined.setdefault(bid.bidder, bid._replace(quantity="", values={}))
        if bid.quantity not in ("", "1") or bid.side != own.side:
            cause = "both buys and sells" if bid.side != own.side else "has a quantity other than 1"
            raise fault(f"{quoted(bid.bidder)} {cause}, so it cannot take just one lot", bid.row)
        best = min if bid.side == "sell" or ranked else max
        for good, text in bid.values.items():
            own.values[good] = best(text, own.values.get(good, text), key=read_money)
    book.bids, book.one_each = list(joined.values()), True


def _check_ranks(book: Book, notes: list[str]) -> None:
    if book.reserves or any(bid.side == "sell" for bid in book.bids):
        raise fault("with ranks there is no money, so there are no sellers and no reserves")
    # A single 0 in a row could be the best rank, but several can only be what is not wanted.
    if any(list(bid.values.values()).count("0") > 1 for bid in book.bids):
        notes.append('A rank of 0 is read as "not wanted".')
        book.bids = [
            b._replace(values={g: rank for g, rank in b.values.items() if rank != "0"}) for b in book.bids
        ]
    for bid in book.bids:
        if good := next((good for good, rank in bid.values.items() if read_money(rank) < 1), None):
            raise fault(
                f"the rank of {quoted(good)} is below 1, which is the best. If the ranks count from 0, add 1 "
                "to each; for what is not wanted, leave the cell empty",
                bid.row,
            )
        if bid.quantity and not bid.quantity.isdecimal():
            raise fault("with ranks, a quantity is a whole number of places", bid.row)
