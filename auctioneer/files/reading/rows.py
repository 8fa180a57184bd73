"""What each row is for. Most are bids; one that is named like something else is an open point."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from auctioneer.files.reading import words
from auctioneer.files.reading.layout import Layout
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, fault, listing, proposing, refusal
from auctioneer.files.reading.table import Table, same
from auctioneer.scenario.documents import quoted

_ROLES = ("supply", "reserve", "ignore", "keep")
_KNOWN = frozenset().union(*words.WORDS.values())
_MOST_ASKED = 20


def keep_own_rows(table: Table, layout: Layout, bidder: str) -> None:
    """Of a sheet with several bidders, keep the rows of this one."""
    if not (column := layout.one("bidder")) or len(names := column.values) < 2:
        return
    if not (own := same(bidder, names)):
        answers = [
            answer(f"those of {quoted(each)}", where=[f"{column.label}={each}"]) for each in names[:50]
        ]
        cause, advised = f"names several bidders, and none is {quoted(bidder)}", [f"{column.label}=NAME"]
        raise refusal(
            OpenPoint(cause, "Which rows are yours?", answers, {"where": advised}, column=column.label)
        )
    table.keep(cell in own for cell in column.cells)
    table.notes.append(f"Only the rows of {listing(own)} are read.")


def find_margins(table: Table, layout: Layout, options: Options) -> dict[int, str]:
    """Drop the rows that are to be ignored, and give the numbers of those of the supply and reserves."""
    labels = (layout.one("bidder") or layout.one("good") or table.columns[0]).cells
    roles, matrix = _stated(table, labels, options), layout.shape in ("matrix", "transposed")
    if not matrix and {"supply", "reserve"} & set(roles.values()):
        raise fault("row: only a matrix has a row for the supply or the reserve")
    kept, points = set(map(words.fold, options.keep)), dict[str, OpenPoint]()
    odd = _odd_labels({each for each in set(labels) if each[:1].isalpha()}, matrix)
    # The two margins of a transport table leave its last corner empty.
    goods = layout.all("keep") * (options.numbers == "costs" and len(labels) > 2 and bool(labels[-1]))
    if len(goods) > 2 and not goods[-1].cells[-1] and sum(each.cells.count("") for each in goods) == 1:
        odd.add(labels[-1])
    for number, label in zip(table.numbers, labels, strict=True) if odd else ():
        if label not in odd or number in roles or words.fold(label) in kept:
            continue
        role = next((each for each in ("reserve", "supply") if matrix and words.says(label, each)), None)
        if role and role not in roles.values():
            roles[number] = role
        elif not matrix and words.says(label, "estimate"):
            roles[number] = "ignore"
        elif len(points) < _MOST_ASKED:
            points.setdefault(label, _odd_row(label, number, matrix))
    if ignored := [number for number, role in roles.items() if role == "ignore"]:
        table.notes.append(f"Left out: row{'s' * (len(ignored) > 1)} {listing(sorted(ignored))}.")
        table.keep(roles.get(number) != "ignore" for number in table.numbers)
    if found := [*points.values(), *_nameless(table, layout, roles, options)]:
        raise refusal(*found)
    return {number: role for number, role in roles.items() if role in ("supply", "reserve")}


def _stated(table: Table, labels: Sequence[str], options: Options) -> dict[int, str]:
    roles, numbered = dict[int, str](), {f"#{number}": number for number in table.numbers if options.row}
    for each in options.row:
        role, _, name = each.partition("=")
        if (role := role.strip().lower().replace("demand", "supply")) not in _ROLES:
            raise fault(f"row: {quoted(each)} is not ROLE=NAME; the roles are demand, {', '.join(_ROLES)}")
        found = (
            [numbered[name]]
            if name in numbered
            else [table.numbers[at] for at in words.matches(name, labels)]
        )
        if not found:
            raise fault(f"row: there is no row {quoted(name)}, only {listing([*dict.fromkeys(labels)])}")
        roles |= dict.fromkeys(found, role)
    return roles


def _odd_labels(labels: set[str], matrix: bool) -> set[str]:
    """The names of rows that may be no bidder. What many say, as in "Bid 1" and "Bid 2", sets none apart."""
    odd = {each for each in labels if words.mentions(each, "tally", "price", "reserve")}
    odd = odd if len(odd) <= max(3, len(labels) / 2) and odd != labels else set()
    for label in labels:
        known = all(word in _KNOWN or word[:-1] in _KNOWN for word in words.fold(label).split())
        meanings = ["tally", *["aside", "quantity", "price", "reserve"] * matrix] * known
        if words.mentions(label, *meanings, *["tally", "supply"] * matrix):
            odd.add(label)
    return odd


def _odd_row(label: str, number: int, matrix: bool) -> OpenPoint:
    answers = [
        answer("leave it out", row=[f"ignore={label}"]),
        answer("it is like the other rows", keep=[label]),
    ]
    advised = answers[0].options
    if matrix:
        answers.append(answer("it says how much there is of each column", row=[f"supply={label}"]))
        answers.append(answer("it gives each good's reserve price", row=[f"reserve={label}"]))
        advised = advised if words.says(label, "tally", "estimate") else {"row": [f"ROLE={label}"]}
    return OpenPoint(f"{quoted(label)} may be no bidder", "What is this row?", answers, advised, number)


def _nameless(table: Table, layout: Layout, roles: dict[int, str], options: Options) -> Iterator[OpenPoint]:
    columns = layout.all("bidder")
    if not columns or all(columns[0].cells):
        return
    named = [any(cells) for cells in zip(*(each.cells for each in columns), strict=True)]
    rows = [
        number for number, has in zip(table.numbers, named, strict=True) if not has and number not in roles
    ]
    last = max((number for number, has in zip(table.numbers, named, strict=True) if has), default=0)
    if rows and rows[0] > last > 0:
        span = f"{(options.rows or '').partition(':')[0] or 1}:{last}"
        ends = answer(f"yes: the table ends at row {last}", rows=span)
        yield proposing("names nobody", "Is this below the table?", ends, row=rows[0])
    elif rows:
        skip = answer(f"leave out row{'s' * (len(rows) > 1)} {listing(rows)}", row=_ignoring(rows))
        cause = "the name is missing; fill in the cell"
        yield OpenPoint(cause, "Or is this no bid?", [skip], None, rows[0], columns[0].label)


def _ignoring(rows: Sequence[int]) -> list[str]:
    return [f"ignore=#{number}" for number in rows]


def repeated_rows(
    table: Table, layout: Layout, names: Sequence[str], options: Options
) -> Iterator[OpenPoint]:
    """A matrix has one row for each bidder. In a form, an address tells who answered twice."""
    address = layout.form and layout.form.address
    for keys in [[cell.casefold() for cell in address.cells], names] if address else [names]:
        rows = defaultdict(list)
        for number, key in zip(table.numbers, keys, strict=True):
            rows[key].append(number)
        if not (again := {key: own for key, own in rows.items() if len(own) > 1}):
            continue
        earlier, later = (
            [n for own in again.values() for n in own[part]] for part in (slice(-1), slice(1, None))
        )
        answers = [
            answer("the lowest of each one's rows counts", row=_ignoring(earlier)),
            answer("the top one counts", row=_ignoring(later)),
        ]
        (name, own), labels = next(iter(again.items())), [each.label for each in layout.all("bidder")]
        if keys is names and "bidder" not in layout.stated and layout.shape != "transposed":
            known_by = f"bidder={address.label if address else ''}"
            apart = answer("they are different people", column=[known_by], ignore=labels)
            answers.insert(0 if address else 2, apart)
        if not options.shape and not layout.form and layout.shape == "matrix":
            answers.append(answer("this is a list, with a row for each bid", shape="bids"))
        advised = answers[0].options if layout.form else None
        cause = f"{quoted(name)} has row {own[0]} too, and should have one only"
        yield OpenPoint(cause, "Which counts?", answers, advised, own[1])
        return
