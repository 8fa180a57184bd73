"""The points that a layout leaves open: its shape, its price, and each column that has no role."""

import re
from collections.abc import Iterator
from dataclasses import replace

from auctioneer.files.reading import words
from auctioneer.files.reading.choices import names_goods
from auctioneer.files.reading.layout import SIDED, Claims, Layout
from auctioneer.files.reading.numbers import read_number
from auctioneer.files.reading.options import Options, merged
from auctioneer.files.reading.points import Answer, OpenPoint, answer, listing, proposing
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import Json, quoted

_MOST_ASKED = 40
_MEANINGS = {
    "ignore": "leave it out",
    "keep": "it is one of the goods, bidders or choices",
    "bidder": "it names the bidder",
    "good": "it names the good, or is part of its name",
    "side": "it says who buys and who sells",
    "quantity": "it is the quantity",
    "price": "it is the price of one unit, or the rank",
    "reserve": "it is the good's reserve price",
    "supply": "it is how much of the good the house sells or buys",
    "capacity": "it is the most that the bidder can take on in all",
    "min-quantity": "it is the least that the row takes, unless it gets nothing",
    "all-or-nothing": "it says whether the row is all or nothing",
    "package": "a bidder's rows that share it form one package",
    "package-price": "it is the price of the whole package",
    "group": "of a bidder's rows that share it, at most one wins",
} | {role: f"it is the {role.partition('-')[2]} at which the row {role.partition('-')[0]}s" for role in SIDED}
_MATRIX = answer("each row is a bidder, and each column a good", shape="matrix")
_TRANSPOSED = answer("each row is a good, and each column a bidder", shape="transposed")
_CHOICES = answer("the columns are the choices in order, and the numbers name goods", shape="choices")
_LIST = answer("each row is a bid, and one column holds its price", shape="bids")


def open_shape(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    """Tables that look alike, and mean different things."""
    kept, names = layout.all("keep"), layout.one("bidder")
    if options.shape or layout.shape != "matrix" or table.square:
        return
    corner, headers = names.header if names else "", [words.fold(each.header) for each in kept]
    stems = {re.sub(r"\d+\w*", "", each).strip() for each in headers}
    past = any(cell.isdecimal() and int(cell[:9]) > len(kept) for cell in kept[0].cells[:50])
    numbered = len(stems) == 1 < len(kept) and (past or not words.says(*stems, "good"))
    foreign = len(table.columns) == len(kept) + 1 == 3 and corner and not words.role_of(corner)
    foreign = (
        foreign or {*headers} == {"p", "q"} or (table.headed and layout.lacks("bidder") and len(kept) > 1)
    )
    if words.role_of(corner) == "good" and "bidder" not in layout.stated:
        cause, answers = f"the rows are headed {quoted(corner)}, as goods would be", [_TRANSPOSED, _MATRIX]
    elif any(words.says(each.header, "buy") for each in layout.all("quantity")):
        cause, answers = "each row has a demand, as a good would", [_TRANSPOSED, _MATRIX]
    elif options.numbers == "ranks" and numbered:
        cause, answers = "the numbers could be ranks, or the names of goods", [_MATRIX, _CHOICES]
    elif options.numbers != "ranks" and foreign and not layout.stated & {"keep", "quantity"}:
        cause = f"{listing([each.label for each in kept])} could be goods, or hold quantities and prices"
        answers = [_MATRIX, _LIST]
    else:
        yield from _outliers(layout, ranked=options.numbers == "ranks")
        return
    yield OpenPoint(cause, "How is the table laid out?", answers, {"shape": "SHAPE"})


def _outliers(layout: Layout, ranked: bool) -> Iterator[OpenPoint]:
    """A column whose numbers are of another size than all the others, as a year's or a budget's would be."""
    kept = layout.all("keep")
    numbers = {each: filter(None, map(read_number, each.cells[:30])) for each in kept if len(kept) < 30}
    sizes = {each: [abs(max(number.values.values())) for number in own] for each, own in numbers.items()}
    for column, own in sizes.items():
        others = [size for each in sizes if each != column for size in sizes[each]]
        if len(own) < 3 or not others or column in layout.told:
            continue
        above = min(own) > max(others) and min(own) > (len(kept) if ranked else 3 * max(others))
        if above or (not ranked and 0 < 5 * max(own) < min(others)):
            point = unsure_good(column, "holds numbers of another size than the other columns")
            yield replace(point, answers=[*point.answers, _MATRIX])
            return


def unsure_good(column: Column, cause: str, *, quantity: bool = False) -> OpenPoint:
    answers = [giving(role, column) for role in ["quantity"] * quantity + ["ignore", "keep"]]
    advised = {"column": [f"ROLE={column.label}"]}
    return OpenPoint(cause, "What is it for?", answers, advised, column=column.label)


def open_columns(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    needed = _needed(layout)
    if needed == ["price"] and "quantity" not in layout.stated and not any(c.numeric for c in layout.free):
        # "Amount" may as well be the sum that is bid.
        layout.roles = {column: role for column, role in layout.roles.items() if role != "quantity"}
    rest = layout.free
    numeric = sorted((each for each in rest if each.numeric), key=_unlike_a_price)
    if needed and not numeric:
        what = needed[0] if needed[0] != "keep" else "choices" if layout.shape == "choices" else "values"
        yield OpenPoint(f"found no column for the {what} among {listing(table.labels)}")
        return
    if needed:
        yield _unpriced(needed[0], numeric, layout, options, ask=bool(options.ignore_rest))
    if options.ignore_rest:
        layout.roles |= {} if needed else dict.fromkeys(rest, "ignore")
    elif len(rest) > _MOST_ASKED and not needed:
        cause = f"the columns {listing([each.label for each in rest])} have no role"
        yield proposing(cause, "Can they be left out?", answer("leave them out", ignore_rest=True))
    else:
        likely = _likely_roles(layout, numeric, needed, options)
        # Beside quantities, the one column of sums may be for all the units, where a price is for one.
        sole = len(numeric) == len(needed) == 1 and not layout.all("quantity")
        yield from (_open_column(each, layout, likely.get(each), sole) for each in rest[:_MOST_ASKED])


def _unlike_a_price(column: Column) -> tuple[bool, bool]:
    counting = column.counts or len(column.values) == 1 or words.mentions(column.header, "aside")
    return not words.mentions(column.header, "price"), counting


def _likely_roles(layout: Layout, numeric: list[Column], needed: list[str], options: Options) -> Claims:
    """Those with which the reading is tried further. They order the answers, and decide nothing."""
    likely = dict(zip(numeric, needed, strict=False))
    others = [each for each in layout.free if each not in likely and not _idle(each, layout)]
    if layout.shape != "bids" or layout.sided:
        return likely
    if options.numbers == "ranks" or options.one_each:
        return likely | dict(zip(others, filter(layout.lacks, ("bidder", "good")), strict=False))
    return likely | dict.fromkeys([c for c in numeric if c in others][: layout.lacks("quantity")], "quantity")


def _needed(layout: Layout) -> list[str]:
    if layout.shape != "bids":
        return [] if layout.all("keep") else ["keep"]
    if not layout.sided:
        return [] if layout.all("price") or layout.all("package-price") else ["price"]
    quantified = any(role.endswith("quantity") for role in layout.roles.values())
    wanted = SIDED if quantified else SIDED[2:]
    return [role for role in wanted if not layout.all(role) and not layout.all(role.partition("-")[2])]


def giving(role: str, column: Column) -> Answer:
    flagged = {role: [column.label]} if role in ("keep", "ignore") else None
    return Answer(_MEANINGS[role], flagged or {"column": [f"{role}={column.label}"]})


def _unpriced(role: str, numeric: list[Column], layout: Layout, options: Options, ask: bool) -> OpenPoint:
    """Unless it is to `ask`, the points of the columns themselves settle it."""
    what = "holds values" if role == "keep" else f"is the {role}"
    answers = [giving(role, each)._replace(meaning=f"{quoted(each.label)} {what}") for each in numeric[:12]]
    if role == "price" and len(numeric) > 1 and not options.shape and not layout.stated & {"good", "price"}:
        answers += [_MATRIX, _TRANSPOSED]
    if options.numbers == "ranks" and not options.shape and sum(map(names_goods, layout.free)) > 2:
        answers.append(_CHOICES._replace(meaning="none: the columns are the choices in order"))
    advised = {"column": [f"{role}=HEADER"]} if ask else {}
    return OpenPoint(
        f"it is not clear which column {what}",
        "Which is it?",
        answers,
        advised,
    )


def _open_column(column: Column, layout: Layout, likely: str | None, sole: bool) -> OpenPoint:
    values, label = column.values, column.label
    # A header that names a bidder, as "Customer" does, may stand over the goods.
    rival = layout.shape == "bids" and column.worded and "bidder" not in layout.stated
    rival = rival and not any("bidder" in words.fold(each.header) for each in layout.all("bidder"))
    roles = ["ignore", *["bidder"] * (rival or layout.lacks("bidder"))]
    if layout.shape == "bids":
        amounts = [*SIDED] if layout.sided else ["quantity", "price", "reserve"]
        sides = ["side"] if len(values) <= 2 and not layout.sided else []
        roles += [
            *filter(layout.lacks, amounts if column.numeric else ()),
            "good",
            *filter(layout.lacks, [*sides, *repeating(column, layout)]),
        ]
    else:
        roles += ["quantity"] * (column.numeric and layout.lacks("quantity"))
        roles += ["keep"] * (layout.shape == "choices" or bool(column.header and not names_goods(column)))
    # The good's other columns must be named too, or this one would take their place.
    joined: Json = {"column": [f"good={each.label}" for each in layout.all("good")]}
    answers = [giving(role, column) for role in sorted(roles, key=lambda role: role != likely)]
    answers = [
        a._replace(options=merged(joined, a.options)) if a == giving("good", column) else a for a in answers
    ]
    if 1 < len(distinct := list(dict.fromkeys(column.cells))) < len(column.cells):
        only = [answer(f"read only the rows with {quoted(v)}", where=[f"{label}={v}"]) for v in distinct[:4]]
        typed = Answer(
            "read only the rows with this value", {"where": [f"{label}=VALUE"]}, "VALUE", values[0]
        )
        answers += only if len(only) < 4 else [typed]
    proposed = (likely == "price" and sole) or (not likely and _idle(column, layout))
    advised = answers[0].options if proposed else merged(joined, {"column": [f"ROLE={label}"]})
    cause = f"holds {listing(values, 3)}, and has no role"
    return OpenPoint(cause, "What is it for?", answers, advised, column=label, about="role")


def repeating(column: Column, layout: Layout) -> Iterator[str]:
    """The roles of a number that is the same wherever a bidder, a good or a package comes again."""
    for role, of in (("capacity", "bidder"), ("supply", "good"), ("package-price", "package")):
        if column.numeric and not layout.sided and (names := layout.one(of)):
            said = {pair for pair in zip(names.cells, column.cells, strict=True) if pair[1]}
            if len(said) == len(dict(said)) < len(names.cells) and len(names.values) < len(names.cells):
                yield role


def _idle(column: Column, layout: Layout) -> bool:
    """Whether its cells give no sign that it could change the result."""
    if column.numeric and not column.counts:
        if layout.shape != "bids":
            return words.says(column.header, "tally")
        return len(set(column.cells)) == 1 and bool(layout.all("quantity") and layout.all("price"))
    unique = len(set(column.cells)) == len(column.cells) and bool(layout.all("bidder"))
    return unique or (len(set(column.cells)) == 1 and not column.numeric)
