"""The points that a layout leaves open: its shape, its price, and each column that has no role."""

import re
from collections.abc import Iterator

from auctioneer.files.reading import choices, words
from auctioneer.files.reading.layout import SIDED, Layout
from auctioneer.files.reading.options import Options, merged
from auctioneer.files.reading.points import Answer, OpenPoint, answer, listing, proposing
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import Json, quoted

_MOST_ASKED = 40
_MEANINGS = {
    "bidder": "it names the bidder",
    "good": "it names the good, or is part of its name",
    "side": "it says who buys and who sells",
    "quantity": "it is the quantity",
    "price": "it is the price of one unit, or the rank",
    "reserve": "it is the good's reserve price",
} | {role: f"it is the {role.partition('-')[2]} at which the row {role.partition('-')[0]}s" for role in SIDED}
_MATRIX = answer("each row is a bidder, and each column a good", shape="matrix")
_TRANSPOSED = answer("each row is a good, and each column a bidder", shape="transposed")
_LIST = answer("each row is a bid, and one column holds its price", shape="bids")


def open_shape(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    """Tables that look alike, and mean different things."""
    kept, names = layout.all("keep"), layout.one("bidder")
    if options.shape or layout.shape != "matrix" or table.square:
        return
    corner, headers = names.header if names else "", [words.fold(each.header) for each in kept]
    stems = {re.sub(r"\d+\w*", "", each).strip() for each in headers}
    foreign = len(table.columns) == len(kept) + 1 == 3 and corner and not words.role_of(corner)
    past = any(cell.isdecimal() and int(cell[:9]) > len(kept) for cell in kept[0].cells[:50])
    unnamed = table.headed and layout.lacks("bidder") and len(kept) > 1
    if words.role_of(corner) == "good" and "bidder" not in layout.stated:
        cause, answers = f"the rows are headed {quoted(corner)}, as goods would be", [_TRANSPOSED, _MATRIX]
    elif any(words.says(each.header, "buy") for each in layout.all("quantity")):
        cause, answers = "each row has a demand, as a good would", [_TRANSPOSED, _MATRIX]
    elif (
        options.numbers == "ranks"
        and len(stems) == 1 < len(kept)
        and (past or not words.says(*stems, "good"))
    ):
        picks = answer("the columns are the choices in order, and the numbers name goods", shape="choices")
        cause, answers = "the numbers could be ranks, or the names of goods", [_MATRIX, picks]
    elif (
        options.numbers != "ranks"
        and not layout.stated & {"keep", "quantity"}
        and (foreign or unnamed or {"p", "q"} == {*headers})
    ):
        cause = f"{listing([each.label for each in kept])} could be goods, or hold quantities and prices"
        answers = [_MATRIX, _LIST]
    else:
        return
    yield OpenPoint(cause, "How is the table laid out?", answers, {"shape": "SHAPE"})


def open_columns(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    needed, rest = _needed(layout), [each for each in table.columns if each not in layout.roles]
    if needed == ["price"] and "quantity" not in layout.stated and not any(each.numeric for each in rest):
        # "Amount" may as well be the sum that is bid.
        rest += layout.all("quantity")
        layout.roles = {column: role for column, role in layout.roles.items() if role != "quantity"}
    numeric = [each for each in rest if each.numeric]
    if needed and not numeric:
        what = needed[0] if needed[0] != "keep" else "choices" if layout.shape == "choices" else "values"
        yield OpenPoint(f"found no column for the {what} among {listing(table.labels)}")
        return
    # Those whose headers say so are the likeliest.
    numeric.sort(
        key=lambda each: (
            not words.mentions(each.header, "price"),
            each.counts or len(each.values) == 1 or words.mentions(each.header, "aside"),
        )
    )
    wanted = needed + ["quantity"] * (
        layout.shape == "bids" and layout.lacks("quantity") and not layout.sided
    )
    likely = dict(zip((each for each in numeric if needed or not each.counts), wanted, strict=False))
    if layout.shape == "bids" and (options.numbers == "ranks" or options.one_each):
        likely = {column: role for column, role in likely.items() if role != "quantity"}
        likely |= zip(
            (each for each in rest if each not in likely and not _idle(each, layout)),
            filter(layout.lacks, ("bidder", "good")),
            strict=False,
        )
    if needed:
        yield _unpriced(needed[0], numeric, layout, options, ask=bool(options.ignore_rest))
    if options.ignore_rest:
        layout.roles |= {} if needed else dict.fromkeys(rest, "ignore")
    elif len(rest) > _MOST_ASKED and not needed:
        cause = f"the columns {listing([each.label for each in rest])} have no role"
        yield proposing(cause, "Can they be left out?", answer("leave them out", ignore_rest=True))
    else:
        # Beside quantities, the one column of sums may be for all the units, where a price is for one.
        sole = len(numeric) == len(needed) == 1 and not layout.all("quantity")
        yield from (
            _open_column(each, layout, options, likely.get(each), sole) for each in rest[:_MOST_ASKED]
        )


def _needed(layout: Layout) -> list[str]:
    if layout.shape != "bids":
        return [] if layout.all("keep") else ["keep"]
    if not layout.sided:
        return [] if layout.all("price") else ["price"]
    quantified = any(role.endswith("quantity") for role in layout.roles.values())
    wanted = SIDED if quantified else SIDED[2:]
    return [role for role in wanted if not layout.all(role) and not layout.all(role.partition("-")[2])]


def _giving(role: str, column: Column) -> Answer:
    if role == "keep":
        return answer("it is one of the goods, bidders or choices", keep=[column.label])
    return answer(_MEANINGS[role], column=[f"{role}={column.label}"])


def _unpriced(role: str, numeric: list[Column], layout: Layout, options: Options, ask: bool) -> OpenPoint:
    """Unless it is to `ask`, the points of the columns themselves settle it."""
    what = "holds values" if role == "keep" else f"is the {role}"
    answers = [_giving(role, each)._replace(meaning=f"{quoted(each.label)} {what}") for each in numeric[:12]]
    if role == "price" and len(numeric) > 1 and not options.shape and not layout.stated & {"good", "price"}:
        answers += [_MATRIX, _TRANSPOSED]
    advised = {"column": [f"{role}=HEADER"]} if ask else {}
    return OpenPoint(f"no column {what}", "Which does?" if role == "keep" else "Which is?", answers, advised)


def _open_column(
    column: Column, layout: Layout, options: Options, likely: str | None, sole: bool
) -> OpenPoint:
    values, label, listed = column.values, column.label, layout.shape == "bids"
    roles = ["bidder"] * layout.lacks("bidder")
    if not listed:
        roles += ["quantity"] * (column.numeric and layout.lacks("quantity"))
        roles += ["keep"] * (
            layout.shape == "choices" or bool(column.header and not choices.names_goods(column))
        )
    else:
        amounts = [*(SIDED if layout.sided else ()), "quantity", "price", "reserve"] * column.numeric
        amounts = [role for role in amounts if not (layout.sided and layout.all(f"buy-{role}"))]
        sides = ["side"] * (len(values) <= 2 and not layout.sided)
        roles = [*filter(layout.lacks, amounts), *roles, "good", *filter(layout.lacks, sides)]
    # The good's other columns must be named too, or this one would take their place.
    joined: Json = {"column": [f"good={each.label}" for each in layout.all("good")]} if listed else {}
    answers = [answer("leave it out", ignore=[label])]
    for role in roles:
        given = _giving(role, column)
        given = given._replace(options=merged(joined, given.options)) if role == "good" else given
        answers.insert(0 if role == likely else len(answers), given)
    if 1 < len(distinct := list(dict.fromkeys(column.cells))) <= 3 and len(distinct) < len(column.cells):
        answers += [answer(f"read only the rows with {quoted(v)}", where=[f"{label}={v}"]) for v in distinct]
    elif 1 < len(distinct) < len(column.cells):
        answers.append(
            Answer("read only the rows with this value", {"where": [f"{label}=VALUE"]}, "VALUE", values[0])
        )
    if (likely == "price" and sole) or (not likely and _idle(column, layout)):
        advised = answers[0].options
    else:
        advised = merged(joined, {"column": [f"ROLE={label}"]})
    return OpenPoint(
        f"holds {listing(values, 3)}, and has no role",
        "What is it for?",
        answers,
        advised,
        None,
        label,
        "role",
    )


def _idle(column: Column, layout: Layout) -> bool:
    """Whether its cells give no sign that it could change the result."""
    if column.numeric and not column.counts:
        if layout.shape != "bids":
            return words.says(column.header, "tally")
        return len(set(column.cells)) == 1 and bool(layout.all("quantity") and layout.all("price"))
    unique = len(set(column.cells)) == len(column.cells) and bool(layout.all("bidder"))
    return unique or (len(set(column.cells)) == 1 and not column.numeric)
