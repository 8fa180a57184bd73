"""What ties a sheet's lots together: packages, least quantities, groups, and each bidder's capacity."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from fractions import Fraction

from auctioneer.files.reading import words
from auctioneer.files.reading.amounts import read_amounts
from auctioneer.files.reading.book import Bid, Book
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, counted, fault, listing, refusal
from auctioneer.files.reading.table import Column, Table, read_name
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.written_bids import MARKET

_ONE_OF = "alternatives"


def tie_rows(table: Table, book: Book, options: Options) -> None:
    """Follow the columns that tie lots. So far the book has a bid for each row of the table."""
    layout = book.layout
    if not layout.ties:
        return
    if options.numbers == "ranks" or options.cumulative or layout.sided:
        raise fault(
            "this goes with a plain list of bids: not with ranks, running totals, or both sides on one row",
            column=layout.ties[0].label,
        )
    if column := layout.one("capacity"):
        book.capacities = _capacities(table, book, column, options)
    if column := layout.one("group"):
        cells = zip(book.bids, column.cells, strict=True)
        book.bids = [bid._replace(groups=_groups(cell, bid.row, column)) for bid, cell in cells]
    for column in [*layout.all("min-quantity"), *layout.all("all-or-nothing")]:
        book.bids = list(_with_least(table, book, column, options))
    if layout.all("package") or layout.all("package-price"):
        book.bids = list(_packaged(table, book, options))


def _capacities(table: Table, book: Book, column: Column, options: Options) -> dict[str, str]:
    if not book.layout.all("bidder"):
        raise fault("a capacity is a bidder's, and no column is the bidder", column=column.label)
    found: dict[str, str] = {}
    for bid, text in zip(book.bids, *read_amounts(table, [column], options), strict=True):
        if text[:1] == "-":
            raise fault("a capacity is 0 or more", bid.row, column.label)
        if text and found.setdefault(bid.bidder, text) != text:
            raise fault(f"{quoted(bid.bidder)} has another capacity above", bid.row, column.label)
    return found


def _label(cell: str) -> str:
    """Case, spacing and the width of letters do not tell two packages or groups apart."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def _groups(cell: str, row: int, column: Column) -> tuple[str, ...]:
    named = (each.strip() for each in cell.split(";"))
    return tuple(
        _label(read_name(each, "group", row, column.label)) for each in named if not words.is_nothing(each)
    )


def _with_least(table: Table, book: Book, column: Column, options: Options) -> Iterator[Bid]:
    if book.layout.roles[column] == "min-quantity":
        [amounts] = read_amounts(table, [column], options)
    else:
        cells = zip(book.bids, column.cells, strict=True)
        amounts = [bid.quantity * _is_ticked(cell, bid.row, column) for bid, cell in cells]
    for bid, least in zip(book.bids, amounts, strict=True):
        if not 0 <= read_money(least or 0) <= read_money(bid.quantity or 1):
            cause = f"the least quantity, {least}, is not between 0 and the row's {bid.quantity or 1}"
            raise fault(cause, bid.row, column.label)
        is_more = bid.quantity and read_money(least or 0) > read_money(bid.least or 0)
        yield bid._replace(least=least) if is_more else bid


def _is_ticked(cell: str, row: int, column: Column) -> bool:
    if words.says(cell, "yes", "all-or-nothing") or cell in ("✓", "✔"):
        return True
    if words.is_nothing(cell) or words.says(cell, "no", "limit"):
        return False
    raise fault(f"{quoted(cell)} is neither yes nor no", row, column.label)


def _packaged(table: Table, book: Book, options: Options) -> Iterator[Bid]:
    """A row with a price in all and no package is a package by itself."""
    layout, blank = book.layout, [""] * len(book.bids)
    named, priced = layout.one("package"), layout.one("package-price")
    wholes = read_amounts(table, [priced], options)[0] if priced else blank
    packages: dict[int | tuple[str, str], list[tuple[Bid, str]]] = defaultdict(list)
    has_bidders = bool(layout.all("bidder"))
    for bid, cell, whole in zip(book.bids, named.cells if named else blank, wholes, strict=True):
        key = bid.row if words.is_nothing(cell) else (bid.bidder * has_bidders, _label(cell))
        packages[key].append((bid, whole))
    several = [[bid for bid, _ in rows] for rows in packages.values() if len(rows) > 1]
    if not priced and "price" not in layout.stated and not layout.all("quantity"):
        _check_not_repeated(book, several)
    for key, rows in packages.items():
        bids, stated = [bid for bid, _ in rows], list(dict.fromkeys(whole for _, whole in rows if whole))
        if len(stated) > 1:
            cause = f"the rows of this package give it the prices {listing(stated)}; they should repeat one"
            raise fault(
                cause,
                next(bid.row for bid, whole in rows if whole == stated[1]),
                priced.label if priced else None,
            )
        for bid in (each for each in bids if not stated and "" in each.values.values()):
            raise fault("there is no price; fill it in", bid.row, layout.priced.label)
        yield bids[0] if isinstance(key, int) and not stated else _package(bids, next(iter(stated), None))
    table.notes.append(
        "Rows of one package win together or not at all, for "
        + ("the price that they give it." if priced else "the sum of their quantities times their prices.")
    )


def _check_not_repeated(book: Book, packages: Sequence[list[Bid]]) -> None:
    if packages and all(len({text for bid in own for text in bid.values.values()}) == 1 for own in packages):
        label = book.layout.priced.label
        answers = [
            answer("it is the price of the whole package", column=[f"package-price={label}"]),
            answer("it is each row's price, and they add up", column=[f"price={label}"]),
        ]
        cause = "is the same in all the rows of a package"
        raise refusal(OpenPoint(cause, "What is it?", answers, {"column": [f"ROLE={label}"]}, column=label))


def _package(rows: Sequence[Bid], whole: str | None) -> Bid:
    first, bundle, value = rows[0], defaultdict[str, Fraction](Fraction), Fraction(0)
    for bid in rows:
        if bid.side != first.side:
            raise fault(f"a package is bought or sold, and its row {first.row} says otherwise", bid.row)
        if bid.at_market:
            raise fault("a package needs a price, so it cannot be a market bid", bid.row)
        if bid.least not in ("", bid.quantity):
            raise fault("a package wins whole, so its rows have no least quantity", bid.row)
        [good], quantity = bid.values, read_money(bid.quantity or 1)
        bundle[good] += quantity
        value += 0 if whole else quantity * bid.price
    return first._replace(
        values=dict.fromkeys(bundle, whole or write_money(value)),
        bundle={good: write_money(quantity) for good, quantity in bundle.items()},
        least="",
        groups=tuple(dict.fromkeys(group for bid in rows for group in bid.groups)),
    )


def exclude_alternatives(book: Book) -> None:
    """Let each bidder win one of its bids at most."""
    if not book.layout.all("bidder"):
        raise fault("to win one bid each, the rows must say whose they are, and no column is the bidder")
    book.bids = [bid._replace(groups=(*bid.groups, _ONE_OF)) for bid in book.bids]


def split_joined(book: Book, options: Options, notes: list[str]) -> None:
    """Turn each good whose name holds the mark into a package of the goods that it joins."""
    if not options.packages:
        return
    if options.numbers == "ranks":
        raise fault("packages: with ranks there are none, since ranks do not add up")
    joined = _parts(book, options)
    if not joined:
        notes.append(f"No good's name holds {quoted(options.packages)}.")
        return
    for name in joined.keys() & {*filter(book.supply.get, book.supply), *book.reserves}:
        raise fault(
            f"{quoted(name)} is a package, so it has no supply or reserve of its own; leave that empty"
        )
    book.goods = {
        good: book.goods.get(good, column)
        for name, column in book.goods.items()
        for good in joined.get(name, [name])
    }
    book.bids, book.one_each = [each for bid in book.bids for each in _split(bid, joined)], False
    notes.append(
        f"{counted(len(joined), 'name')} such as {quoted(next(iter(joined)))} join goods into a package."
        if len(joined) > 1
        else f"{quoted(next(iter(joined)))} is a package."
    )
    if book.bids[0].quantity and not book.layout.all("package-price"):
        notes.append("A package is for the row's quantity of each of its goods, at the price times that.")


def _parts(book: Book, options: Options) -> dict[str, Counter[str]]:
    mark, kept = re.escape((options.packages or "").strip()), set(map(words.fold, options.keep))
    between = re.compile(rf"(?i)\s+{mark}\s+" if mark.isalpha() else mark or r"\s+")
    cut = {name: [*filter(None, map(str.strip, between.split(name.strip("[](){}"))))] for name in book.goods}
    cut = {
        name: parts for name, parts in cut.items() if between.search(name) and words.fold(name) not in kept
    }
    plain = {words.fold(name): name for name in book.goods if name not in cut}
    # "Lots 1 & 2" joins "Lot 1" and "Lot 2".
    endings = Counter(name.rpartition(" ")[2] for name in plain)
    by_ending = {end: name for name in plain if endings[end := name.rpartition(" ")[2]] == 1}
    known, points = dict(plain), dict[str, OpenPoint]()

    def good(part: str, name: str) -> str:
        start, _, end = (said := words.fold(part)).rpartition(" ")
        if said not in known and end in by_ending and by_ending[end].startswith(start.removesuffix("s")):
            return plain[by_ending[end]]
        if said not in known and said not in kept and len(points) < 5:
            alike = [each for each in plain if re.findall(r"\d+", each) == re.findall(r"\d+", said)]
            for close in get_close_matches(said, alike, 1, 0.8):
                cause = f"{quoted(part)} in {quoted(name)} is nearly {quoted(plain[close])}; mend it if so"
                own = answer("it is a good of its own", keep=[part])
                points[said] = OpenPoint(cause, "Or is it another good?", [own])
        return known.setdefault(said or part, read_name(part, "good"))

    joined = {name: Counter(good(part, name) for part in parts) for name, parts in cut.items() if parts}
    if points:
        raise refusal(*points.values())
    return joined


def _split(bid: Bid, joined: dict[str, Counter[str]]) -> Iterator[Bid]:
    """A row of a matrix takes one of its columns, so the bids that it becomes exclude each other."""
    if joined.keys().isdisjoint(bid.values):
        yield bid
    elif bid.bundle:
        bundle = defaultdict[str, Fraction](Fraction)
        for name, quantity in bid.bundle.items():
            for good, lots in joined.get(name, {name: 1}).items():
                bundle[good] += lots * read_money(quantity)
        written = {good: write_money(quantity) for good, quantity in bundle.items()}
        yield bid._replace(values=dict.fromkeys(bundle, next(iter(bid.values.values()))), bundle=written)
    elif len(bid.values) == 1:
        if MARKET in bid.values.values() or bid.quantity[:1] == "-":
            raise fault("a package needs a price, and a quantity of 0 or more", bid.row)
        yield from _split(_package([bid], None), joined)
    elif bid.quantity not in ("", "1"):
        raise fault("a row for several lots cannot choose among packages; give each bid a row", bid.row)
    else:
        bid = bid._replace(groups=(*bid.groups, _ONE_OF if not bid.quantity else f"row {bid.row}"))
        if single := {good: text for good, text in bid.values.items() if good not in joined}:
            yield bid._replace(values=single)
        for name in filter(joined.__contains__, bid.values):
            yield from _split(bid._replace(values={name: bid.values[name]}), joined)
