"""Signs of bids that Walras cannot solve. Read as plain bids, they would give a wrong result."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import filterfalse, islice

from auctioneer.files.reading import words
from auctioneer.files.reading.layout import Layout
from auctioneer.files.reading.numbers import is_plain
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, listing
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted

_PACKAGES = "Walras cannot solve package bids or all-or-nothing bids, and would split them"
_JOINS = re.compile(r"[+&,;/|]|\s+and\s+|(?<=\b\w) (?=\w\b)")
_UNSET = {"", "0", "no", "n", "false"}


def unsupported_columns(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    """In a list. To leave out all the other columns does not settle these."""
    named = [each for each in options.column if each.lower().startswith("ignore=")]
    ignored = [table.find(each, "ignore") for each in [*options.ignore, *(x[7:] for x in named)]]
    kept = set(map(words.fold, options.keep))
    for column in (each for each in table.columns if layout.roles.get(each) in (None, "ignore", "price")):
        values, label = column.values, column.label
        marked = [
            v
            for v in islice(filterfalse(is_plain, values), 50)
            if words.says(v, "package") and words.fold(v) not in kept
        ]
        if marked and (len(values) < 50 or column.numeric):
            cause = f"holds {quoted(marked[0])}: {_PACKAGES}"
            others = [f"{label}={each}" for each in dict.fromkeys(column.cells) if each not in marked]
            answers = [
                answer("leave such rows out", where=others),
                answer("they are plain bids", keep=marked),
            ]
            answers = [] if column.numeric else answers[not others :]
            yield OpenPoint(
                cause, "What are these rows?", answers, None, table.row_of(column, marked[0]), label
            )
        elif column not in layout.roles and column not in ignored:
            said = words.says(column.header, "package") and not set(map(words.fold, values)) <= _UNSET
            unnamed = not layout.all("good") and column.worded and len(values) <= limits.GOODS
            joined = unnamed and any("+" in each for each in values) and any(joined_goods(values, options))
            if said or joined or _joins_rows(column, layout):
                plain = [answer("no: leave it out", ignore=[label])]
                plain += [answer("no: it names single goods", column=[f"good={label}"])] * joined
                cause = f"seems to tie lots together: {_PACKAGES}"
                yield OpenPoint(cause, "Does it?", plain, None, column=label)


def _joins_rows(column: Column, layout: Layout) -> bool:
    """Whether rows that share a cell of it always have one bidder and one price, and different goods."""
    bidder, price = layout.one("bidder"), layout.one("price")
    good = layout.one("good") or next((each for each in layout.free if each != column and each.worded), None)
    if not (bidder and price and good) or not 1 < (groups := len(set(column.cells))) < len(column.cells):
        return False
    alike = len(set(zip(column.cells, bidder.cells, price.cells, strict=True))) == groups
    return alike and len(set(zip(column.cells, good.cells, strict=True))) == len(column.cells)


def joined_goods(goods: Sequence[str], options: Options) -> Iterator[OpenPoint]:
    """Goods whose names join those of others: "North + South", "Lots 1 & 2", or AB beside A and B."""
    parts = {good: list(filter(None, map(words.fold, _JOINS.split(good)))) for good in goods}
    whole = {own[0] for own in parts.values() if len(own) == 1}
    single = whole | {name.split()[-1] for name in whole}
    places = {(part, at) for own in parts.values() if len(own) > 1 for at, part in enumerate(own)}
    moving, kept = Counter(part for part, _ in places), set(map(words.fold, options.keep))

    def joins(good: str) -> bool:
        own = parts[good]
        if len(own) == 1:
            letters = own[0].split() if " " in own[0] else list(own[0]) * own[0].isalpha()
            spelt = len(set(letters)) == len(letters) > 1 and whole >= set(letters)
            return spelt or (len(goods) > 2 and words.says(good, "package"))
        known = [part in single or part.split()[-1] in single for part in own]
        return bool(own) and ("+" in good or all(known) or max(map(moving.__getitem__, own)) > 1)

    if found := [good for good in goods if joins(good) and words.fold(good) not in kept]:
        cause = f"{listing(found)} seem{'s' * (len(found) == 1)} to join other goods: {_PACKAGES}"
        yield OpenPoint(cause, "Is that so?", [answer("no: each is a good of its own", keep=found)])
