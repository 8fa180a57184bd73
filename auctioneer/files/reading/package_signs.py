"""Signs of packages that no option accounts for. Read as plain bids, they would give a wrong result."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import filterfalse, islice

from auctioneer.files.reading import words
from auctioneer.files.reading.layout import Layout
from auctioneer.files.reading.numbers import is_plain
from auctioneer.files.reading.open_columns import giving, repeating
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import Answer, OpenPoint, answer, listing
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted

_MARKS = ("+", "&", ";", ",", "|", "/", " and ", " ")
_JOINS = re.compile(r"[+&,;/|]|\s+and\s+|(?<=\b\w) (?=\w\b)")


def tying_columns(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    """In a list. To leave out all the other columns does not settle these."""
    named = [each for each in options.column if each.lower().startswith("ignore=")]
    ignored = [table.find(each, "ignore") for each in [*options.ignore, *(x[7:] for x in named)]]
    kept = set(map(words.fold, options.keep))
    for column in (each for each in table.columns if layout.roles.get(each) in (None, "ignore", "price")):
        values, label = column.values, column.label
        worded = islice(filterfalse(is_plain, values), 50)
        marked = [v for v in worded if words.says(v, *words.TYING) and words.fold(v) not in kept]
        if marked and (len(values) < 50 or column.numeric):
            others = [f"{label}={each}" for each in dict.fromkeys(column.cells) if each not in marked]
            is_whole = words.says(marked[0], "all-or-nothing") and column not in [*layout.roles, *ignored]
            answers = [giving("all-or-nothing", column)] * is_whole
            answers += [answer("leave such rows out", where=others)] * bool(others)
            answers.append(answer("they are plain bids", keep=marked))
            cause, row = f"holds {quoted(marked[0])}, as if a bid won whole", table.row_of(column, marked[0])
            yield OpenPoint(cause, "What are these rows?", answers * (not column.numeric), None, row, label)
        elif (
            column not in layout.roles
            and column not in ignored
            and (answers := _tying(column, layout, options))
        ):
            answers.append(answer("no: leave it out", ignore=[label]))
            yield OpenPoint("seems to tie lots together", "Does it?", answers, None, column=label)


def _tying(column: Column, layout: Layout, options: Options) -> list[Answer]:
    """The ways in which a column that has no role may tie lots."""
    values, as_good = column.values, {"column": [f"good={column.label}"]}
    unnamed = not layout.all("good") and column.worded and len(values) <= limits.MOST_GOODS
    if (
        unnamed
        and not options.packages
        and any("+" in x for x in values)
        and any(joined_goods(values, options))
    ):
        return [
            answer("yes: it names goods, and + joins them into a package", **as_good, packages="+"),
            answer("no: it names single goods", **as_good),
        ]
    if _joins_rows(column, layout):
        whole = [f"package={column.label}", f"package-price={layout.priced.label}"]
        joins = answer("yes: rows that share it are one package, whose price each repeats", column=whole)
        return [joins, *(giving(role, column) for role in repeating(column, layout))]
    is_set = any(not words.says(each, "no") for each in values)
    roles = [role for role in words.TYING if is_set and words.says(column.header, role)]
    roles += ["package", "group"] * bool({"package", "group"} & set(roles))
    named = [giving("good", column)] * bool(roles and unnamed)
    return [giving(role, column) for role in dict.fromkeys(roles) if layout.lacks(role)] + named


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
            return spelt or (len(goods) > 2 and words.says(good, *words.TYING))
        known = [part in single or part.split()[-1] in single for part in own]
        return bool(own) and ("+" in good or all(known) or max(map(moving.__getitem__, own)) > 1)

    if found := [good for good in goods if joins(good) and words.fold(good) not in kept]:
        mark = next((mark for mark in _MARKS if any(mark in good for good in found)), None)
        cause = f"{listing(found)} seem{'s' * (len(found) == 1)} to join other goods into a package"
        answers = [answer("no: each is a good of its own", keep=found)]
        if mark and not options.packages:
            answers.insert(0, answer(f"yes: {quoted(mark)} joins them", packages=mark.strip() or mark))
        else:
            cause += f"; if so, write each with {options.packages or '+'} between the names of its goods"
        yield OpenPoint(cause, "Is that so?", answers)


def joining_mark(name: str, goods: Sequence[str]) -> str | None:
    """The mark at which a name falls into some of these goods."""
    fits = (mark for mark in _MARKS if all(words.matches(part, goods) for part in name.split(mark)))
    return next((mark.strip() or mark for mark in fits), None)
