"""The bids that a table's rows stand for, as they are written and in the file's own units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, compress
from operator import attrgetter
from typing import NamedTuple

from auctioneer.files.reading import words
from auctioneer.files.reading.amounts import read_amounts
from auctioneer.files.reading.choices import numbered_choices, read_choices
from auctioneer.files.reading.layout import Layout
from auctioneer.files.reading.market_orders import marked_rows
from auctioneer.files.reading.open_columns import unsure_good
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, fault, listing, refusal
from auctioneer.files.reading.rows import find_margins, repeated_rows
from auctioneer.files.reading.table import Column, Table, read_name
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.money import read_money
from auctioneer.scenario.written_bids import MARKET

SOLE_GOOD = "good"
_OR_MARKET = ", or write market there for a bid at any price"
_SIDE_LETTERS = ("bs", "ds", "ba", "cv", "kv", "av")
"""Buying and selling. A letter means something only beside its partner: A is an ask, or an achat."""


class Bid(NamedTuple):
    """Up to `quantity` in all of the goods in `values`. Amounts stay text, as most are never read."""

    row: int
    bidder: str
    side: str
    quantity: str
    """Empty where the table gives none, and the bid is for one lot. In a matrix, a negative one cancels."""
    values: dict[str, str]
    bundle: dict[str, str] | None = None
    """A package's quantities. Each of its `values` is then the amount for all of it."""
    least: str = ""
    groups: tuple[str, ...] = ()

    @property
    def quantities(self) -> list[str]:
        return [*filter(None, self.bundle.values() if self.bundle else (self.quantity, self.least))]

    @property
    def at_market(self) -> bool:
        return MARKET in self.values.values()

    @property
    def price(self) -> Fraction:
        """In a list, where each bid names one good."""
        return read_money(next(iter(self.values.values())))


@dataclass
class Book:
    layout: Layout
    bids: list[Bid]
    goods: dict[str, Column]
    """Each good, with the column that holds its values."""
    supply: dict[str, str] = field(default_factory=dict)
    reserves: dict[str, str] = field(default_factory=dict)
    one_each: bool = False
    """Whether each bidder has one bid, for one lot of any good in it."""
    capacities: dict[str, str] = field(default_factory=dict)

    @property
    def tied(self) -> bool:
        """Whether it needs a format of packages."""
        return bool(self.capacities) or any(bid.bundle or bid.least or bid.groups for bid in self.bids)

    @property
    def amounts(self) -> Iterator[str]:
        return chain.from_iterable(map(dict.values, map(attrgetter("values"), self.bids)))

    @property
    def listed(self) -> bool:
        return self.layout.shape == "bids"

    def rename(self, names: dict[str, str]) -> None:
        self.goods = {names.get(good, good): column for good, column in self.goods.items()}
        self.reserves = {names.get(good, good): reserve for good, reserve in self.reserves.items()}
        self.supply = {names.get(good, good): supply for good, supply in self.supply.items()}
        # Of two names for one good in a row of choices, the earlier counts.
        renamed = ([(names.get(good, good), text) for good, text in bid.values.items()] for bid in self.bids)
        self.bids = [
            bid._replace(values=dict(own) | dict(reversed(own)), bundle=_renamed(bid, names))
            for bid, own in zip(self.bids, renamed, strict=True)
        ]

    def lots(self, lot: Fraction) -> dict[str, int]:
        """For each quantity that is written."""
        return {"": 1} | {each: int(read_money(each) / lot) for each in self.quantities}

    @property
    def quantities(self) -> set[str]:
        if self.tied:
            return {each for bid in self.bids for each in bid.quantities}
        return {bid.quantity for bid in self.bids} - {""}

    def written(self, lot: Fraction) -> Iterator[Json]:
        """Its bids as a scenario has them."""
        lots = self.lots(lot)
        for _, _, side, quantity, values, bundle, least, groups in self.bids:
            if bundle:
                value = next(iter(values.values()))
                written: Json = {
                    "bundle": {good: lots[each] for good, each in bundle.items()},
                    "value": value,
                }
            else:
                written = {"quantity": lots[quantity], "values": values}
            if side == "sell":
                written["side"] = side
            if least:
                written["min_quantity"] = lots[least]
            if groups:
                written["group"] = list(groups) if groups[1:] else groups[0]
            yield written


def _renamed(bid: Bid, names: dict[str, str]) -> dict[str, str] | None:
    renamed = bid.bundle and {names.get(good, good): each for good, each in bid.bundle.items()}
    if len(renamed or ()) < len(bid.bundle or ()):
        raise fault("this package has one good under two names; use one", bid.row)
    return renamed


def read_book(table: Table, layout: Layout, options: Options) -> Book:
    margins = find_margins(table, layout, options)
    if len(table.numbers) > limits.BIDS:
        raise fault(
            f"past the limit of {limits.BIDS:,} bids; keep only some rows", table.numbers[limits.BIDS]
        )
    if (options.buy or options.sell) and not layout.all("side"):
        raise fault("words for buying and selling need a column with the role side")
    if layout.shape != "bids":
        return _matrix(table, layout, options, margins)
    named = layout.all("good")
    goods = table.names(named, "good") if named else [SOLE_GOOD] * len(table.numbers)
    bids = (
        _both_sides(table, layout, options, goods) if layout.sided else _list(table, layout, options, goods)
    )
    book = Book(layout, bids, dict.fromkeys(goods, layout.priced))
    for role, known in (("reserve", book.reserves), ("supply", book.supply)):
        for column in layout.all(role):
            [amounts] = read_amounts(table, [column], options)
            for row, good, text in zip(table.numbers, goods, amounts, strict=True):
                if text and known.setdefault(good, text) != text:
                    raise fault(f"{quoted(good)} has another {role} above", row, column.label)
    return book


def _prices(table: Table, layout: Layout, column: Column, options: Options) -> Sequence[str]:
    [prices] = read_amounts(table, [column], options, or_market=options.numbers != "ranks")
    if marked := marked_rows(table, layout, options):
        return [MARKET if place in marked else price for place, price in enumerate(prices)]
    return prices


def _filled(table: Table, column: Column, amounts: Sequence[str], role: str) -> Sequence[str]:
    if not all(amounts):
        skip = answer("leave out the rows that have none", where=[f"{column.label}=*"])
        cause = f"there is no {role}; fill it in" + _OR_MARKET * (role == "price")
        row = table.numbers[amounts.index("")]
        raise refusal(OpenPoint(cause, "Or is this no bid?", [skip] * any(amounts), None, row, column.label))
    return amounts


def _list(table: Table, layout: Layout, options: Options, goods: list[str]) -> list[Bid]:
    column = layout.one("price")
    prices = _prices(table, layout, column, options) if column else [""] * len(goods)
    if not layout.all("package-price"):
        _filled(table, layout.priced, prices, "price")
    bids = _bids(table, layout, options, [{good: price} for good, price in zip(goods, prices, strict=True)])
    if not (negative := [bid for bid in bids if bid.quantity[:1] == "-"]):
        return bids
    if layout.all("side") and (buyer := next((bid for bid in negative if bid.side == "buy"), None)):
        raise fault(
            "a negative quantity is a sale, but this row buys", buyer.row, layout.all("quantity")[0].label
        )
    table.notes.append(f"A negative quantity, as in row {negative[0].row}, is a sale.")
    return [
        bid._replace(side="sell", quantity=bid.quantity[1:]) if bid.quantity[:1] == "-" else bid
        for bid in bids
    ]


def _both_sides(table: Table, layout: Layout, options: Options, goods: list[str]) -> list[Bid]:
    """Up to two bids from each row. A side with no quantity there, or with nothing at all, has none."""
    names, bids = table.names(layout.all("bidder"), "bidder") if layout.all("bidder") else None, []
    for side in ("buy", "sell"):
        quantity = layout.one(f"{side}-quantity") or layout.one("quantity")
        prices = _prices(table, layout, (layout.all(f"{side}-price") or layout.all("price"))[0], options)
        [sizes] = read_amounts(table, [quantity], options) if quantity else [[""] * len(goods)]
        for at, (row, good, price, size) in enumerate(zip(table.numbers, goods, prices, sizes, strict=True)):
            unpriced = not price and size not in ("", "0") and layout.all(f"{side}-quantity")
            if quantity and (size[:1] == "-" or unpriced):
                raise fault(
                    f"this quantity {'is below 0' if price else f'has no price; fill it in{_OR_MARKET}'}",
                    row,
                    quantity.label,
                )
            if price and (size or not quantity) and (size != "0" or not names):
                bids.append(Bid(row, names[at] if names else f"{side}er-{at + 1}", side, size, {good: price}))
    if not bids:
        raise fault("there are headers, but no bids below them")
    return sorted(bids, key=lambda bid: bid.row)


def _matrix(table: Table, layout: Layout, options: Options, margins: dict[int, str]) -> Book:
    columns = sorted(layout.all("keep"), key=lambda each: each.place)
    if layout.shape == "choices":
        if options.numbers != "ranks":
            raise fault("columns of choices go with ranks only")
        values = read_choices(table, numbered_choices(columns) or columns)
        book = Book(layout, [], {good: columns[0] for ranks in values for good in ranks})
    else:
        book = Book(layout, [], _goods(table, layout, columns))
        rows = zip(*read_amounts(table, list(book.goods.values()), options), strict=True)
        values = [dict(compress(zip(book.goods, row, strict=True), row)) for row in rows]
    for number, role in margins.items():
        (book.supply if role == "supply" else book.reserves).update(values[table.numbers.index(number)])
        table.notes.append(f"Row {number} is no bidder: it gives each column's {role}.")
    if layout.shape != "choices" and len(book.goods) > 2 and columns[-1] not in layout.told:
        _check_last_column(book, values, options)
    bidding = [number not in margins for number in table.numbers]
    table.keep(bidding)
    book.bids = _bids(table, layout, options, list(compress(values, bidding)))
    book.one_each = not layout.all("quantity") and not layout.all("side")
    if book.one_each or options.numbers == "ranks" or layout.shape == "transposed":
        for point in repeated_rows(table, layout, [bid.bidder for bid in book.bids], options):
            raise refusal(point)
    if not any(bid.values for bid in book.bids):
        raise fault("there are headers, but no values below them")
    if empty := [bid.row for bid in book.bids if not bid.values]:
        table.notes.append(f"Nothing is wanted in row{'s' * (len(empty) > 1)} {listing(empty)}.")
    return book


def _check_last_column(book: Book, rows: list[dict[str, str]], options: Options) -> None:
    """It may add up each row. Or it is a margin, whose corner with the supply is empty or their sum."""
    *others, last = book.goods

    def adds_up(row: dict[str, str]) -> bool:
        return last in row and sum(read_money(row.get(each, "0")) for each in others) == read_money(row[last])

    summed = len(rows) > 2 and options.numbers != "ranks" and all(map(adds_up, rows))
    cornered = last not in book.supply or (options.numbers == "costs" and adds_up(book.supply))
    if summed or (book.supply and cornered and not options.supply and not book.layout.all("quantity")):
        cause = "is the sum of the others" if summed else "may be a margin of the table"
        raise refusal(unsure_good(book.goods[last], cause, quantity=not summed))


def _goods(table: Table, layout: Layout, columns: list[Column]) -> dict[str, Column]:
    if not table.headed:
        return {f"good-{number}": column for number, column in enumerate(columns, start=1)}
    goods: dict[str, Column] = {}
    names = [layout.names.get(column) or words.without_unit(column.header) for column in columns]
    for name, column in zip(names, columns, strict=True):
        good = read_name(name if names.count(name) == 1 else column.header, "good", column=column.label)
        if goods.setdefault(good, column) != column:
            answers = [
                answer(f"leave out {quoted(x.label)}", ignore=[x.label]) for x in (column, goods[good])
            ]
            cause = f"{quoted(good)} has two columns; rename one"
            raise refusal(
                OpenPoint(cause, "Or is one too many?", answers, {"ignore": ["HEADER"]}, column=column.label)
            )
    return goods


def _bids(table: Table, layout: Layout, options: Options, values: list[dict[str, str]]) -> list[Bid]:
    count, usual = len(values), "sell" if options.numbers == "costs" else "buy"
    named, side, quantity = layout.all("bidder"), layout.one("side"), layout.one("quantity")
    bidders = table.names(named, "bidder") if named else [f"bidder-{at + 1}" for at in range(count)]
    sides = _sides(table, side, options) if side else [usual] * count
    quantities: Sequence[str] = [""] * count
    if quantity:
        quantities = _filled(table, quantity, read_amounts(table, [quantity], options)[0], "quantity")
    return list(map(Bid, table.numbers, bidders, sides, quantities, values))


def _sides(table: Table, column: Column, options: Options) -> list[str]:
    def spelling(word: str) -> str:
        """Signs are kept, since 1 and -1 are sides too."""
        return words.fold(word) if any(map(str.isalpha, word)) else word.strip()

    if both := set(map(spelling, options.buy)) & set(map(spelling, options.sell)):
        raise fault(f"{quoted(min(both))} cannot mean both buying and selling")
    if not all(column.cells):
        raise fault("the side is missing; fill in the cell", table.row_of(column, ""), column.label)
    known = {word: side for side in ("buy", "sell") for word in words.WORDS[side]}
    present = set(map(spelling, set(table.all_cells[column.place]))) - {""}
    if len(pairs := [pair for pair in _SIDE_LETTERS if present <= set(pair)]) == 1 or present <= set("bs"):
        known |= dict(zip(pairs[0], ("buy", "sell"), strict=True))
    known |= {spelling(word): side for side in ("buy", "sell") for word in getattr(options, side)}
    sides = {cell: known.get(spelling(cell), "") for cell in column.values}
    points, unknown = list[OpenPoint](), [cell for cell, side in sides.items() if not side]
    for cell in unknown[:5]:
        answers = [answer("it buys", buy=[cell]), answer("it sells", sell=[cell])]
        if points or "buy" in sides.values():
            answers.reverse()
        others = [f"{column.label}={each}" for each in list(sides)[:20] if each != cell]
        answers += [answer("leave such rows out", where=others)] * (len(sides) > 2)
        cause, row = f"{quoted(cell)} is no side that Walras knows", table.row_of(column, cell)
        points.append(OpenPoint(cause, "Does it buy or sell?", answers, {"SIDE": [cell]}, row, column.label))
    if points:
        raise refusal(*points)
    table.notes += [f"{quoted(cell)} means to {side}." for cell, side in list(sides.items())[:6]]
    return list(map(sides.__getitem__, column.cells))
