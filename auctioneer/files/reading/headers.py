"""Which rows of a sheet are its table: the headers, the data, and what is passed over."""

import re
from collections.abc import Sequence
from itertools import chain, islice, pairwise
from statistics import median_low

from auctioneer.files.reading import words
from auctioneer.files.reading.cells import Grid, Row, Rows, check_size
from auctioneer.files.reading.numbers import are_plain, is_number
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, fault, listing, refusal
from auctioneer.files.reading.table import Table
from auctioneer.scenario.documents import quoted

_SEARCHED_ROWS = 60
_RULE = re.compile(r"[-=_*+:|~ ]{3,}")


def find_table(grid: Grid, options: Options, goods: Sequence[str], notes: list[str]) -> Table:
    """`goods` are names that a header may hold."""
    rows = _within(grid.rows, options.rows) if options.rows else dict(grid.rows)
    remarks = [number for number, row in rows.items() if not row[0].isalnum() and _is_remark(row)]
    _pass_over(rows, [each for each in remarks if each != options.header_row], "a comment or a rule", notes)
    if not rows:
        raise fault("the file is empty")
    if options.header_row is None and (square := _square(rows, notes)):
        return square
    top = _find_header(rows, options, goods) if options.header_row is None else options.header_row
    if top and top not in grid.rows:
        raise fault("is empty, so it holds no headers", top)
    header = grid.rows[top] if top else ()
    titles = [number for number in islice(rows, top) if number < top] if top else _preamble(rows)
    if options.header_row is None and not options.rows:
        _check_one_table(rows, top, titles)
    _pass_over(rows, titles, "a title", notes)
    rows.pop(top, None)
    if header:
        again = [number for number, row in rows.items() if row == header and not any(map(is_number, row))]
        _pass_over(rows, again, "repeating the headers", notes)
        _pass_over(rows, [number for number in islice(rows, 1) if _is_units(rows[number])], "units", notes)
    else:
        notes.append("No row holds headers.")
    _pass_over(rows, _footer(rows), "text below the table", notes)
    if not rows:
        raise fault("there are no rows of data below the headers", top)
    if header and grid.delimiter:
        header = _fitted(header, rows, grid.delimiter)
    width = max(map(len, rows.values()))
    check_size(0, len(rows) * width)
    cells = tuple(chain.from_iterable(row + ("",) * (width - len(row)) for row in rows.values()))
    return Table(header, list(rows), [cells[place::width] for place in range(width)], grid.delimiter, notes)


def _check_one_table(rows: Rows, top: int, titles: list[int]) -> None:
    """A blank row is passed over, unless what follows looks like the start of something else."""
    gaps = [(last, first) for last, first in pairwise(rows) if first > last + 1 > max([top, *titles]) + 1]
    footer, cuts = _footer(rows), []
    for last, first in gaps[:100] if 2 * len(gaps) < len(rows) - len(titles) - 2 or len(gaps) == 1 else ():
        # Workings are a few rows that stand well apart.
        few = first > last + 2 and rows[first][0] and sum(each >= first for each in rows) < min(4, last - top)
        begins = rows[first] == rows.get(top) or len(_filled(rows[first])) < 2 or few
        cuts += [(last, first)] * bool(begins and first not in footer)
    if sum(len(_filled(rows[each])) > 1 and any(map(is_number, rows[each])) for each in titles) > 1:
        cuts = [(titles[-1], top)]
    for last, first in cuts[:1]:
        answers = [
            answer(f"those up to row {last}", rows=f"1:{last}"),
            answer(f"those from row {first}", rows=f"{first}:"),
        ]
        answers = answers[::-1] if first == top else [*answers, answer("all of them", rows="1:")]
        cause = "another table seems to begin here"
        raise refusal(OpenPoint(cause, "Which rows are to be read?", answers, {"rows": "FIRST:LAST"}, first))


def _within(rows: Rows, span: str) -> Rows:
    if not (bounds := re.fullmatch(r"\s*([0-9]{0,9})\s*:\s*([0-9]{0,9})\s*", span)):
        raise fault(f"rows: {quoted(span)} is not the first row and the last, as in 3:20")
    first, last = int(bounds[1] or 1), int(bounds[2] or 10**9)
    if not (kept := {number: row for number, row in rows.items() if first <= number <= last}):
        raise fault(f"rows: there is nothing in the rows {span}")
    return kept


def _pass_over(rows: Rows, numbers: list[int], why: str, notes: list[str]) -> None:
    for number in numbers:
        del rows[number]
    if numbers:
        notes.append(f"Left out as {why}: row{'s' * (len(numbers) > 1)} {listing(numbers)}.")


def _filled(row: Sequence[str]) -> list[str]:
    return list(filter(None, row))


def _first_full(head: Rows) -> int:
    """Titles are narrower than the table. The headers may lack their corner."""
    widths = {number: len(_filled(row)) for number, row in head.items()}
    usual = median_low([width for width in widths.values() if width > 1] or [1])
    full = (number for number, width in widths.items() if width >= max(usual - 1, min(usual, 2)))
    return next(full)


def _preamble(rows: Rows) -> list[int]:
    """Where no row holds headers: the lone cells above the table, or its size, such as "3 4"."""
    head = dict(islice(rows.items(), _SEARCHED_ROWS))
    first, *_ = head
    narrow = [number for number in head if number < _first_full(head)]
    above = [each for each in narrow if len(_filled(head[each])) < 2 or words.role_of(head[each][0])]
    size = [str(len(rows) - 1), str(len(next(reversed(rows.values()))))]
    return above or [first] * (len(rows[first]) < int(size[1]) and _filled(rows[first]) in (size, size[::-1]))


def _find_header(rows: Rows, options: Options, goods: Sequence[str]) -> int:
    """The row with the most words that headers have, or else the first that is as wide as the table."""
    head = dict(islice(rows.items(), _SEARCHED_ROWS))
    stated = [*goods, *(each.partition("=")[2] for each in options.column)]
    known = {words.fold(each) for each in stated} - {""}
    numeric = {number: are_plain(row[1:]) or any(map(is_number, row)) for number, row in head.items()}

    def evidence(number: int) -> int:
        cells = _filled(head[number])
        if numeric[number]:
            return 0
        named = sum(words.fold(words.without_unit(cell)) in known for cell in cells)
        cornered = not head[number][0] and len(cells) > 1
        return len(set(map(words.role_of, cells)) - {None}) + (named or cornered)

    top = _first_full(head)
    # Lines such as "Exported, 2025" may be as wide as a narrow table, and groups of columns have headers too.
    for number in [each for each in head if each > top][:8]:
        row, followed = _filled(head[number]), any(numeric[each] for each in head if each > number)
        wide = len(row) >= len(_filled(head[top])) - (not head[number][0]) and len(row) > 1
        if numeric[number] or not followed or not wide or _is_units(row) or any(map(words.is_nothing, row)):
            continue
        apart = number - 1 not in head and (numeric[top] or len(row) > len(_filled(head[top])))
        better = evidence(number) > evidence(top) or len(set(row)) > len(set(_filled(head[top])))
        stacked = not any(numeric[each] for each in head if top <= each < number)
        if evidence(number) >= evidence(top) and (apart or (stacked and (better or not head[number][0]))):
            top = number
    if evidence(top) < 2 and evidence(best := max(islice(head, 12), key=evidence)) >= 2:
        return best
    header, below = head[top], [row for number, row in head.items() if number > top and row != head[top]]
    labels = _filled(header)
    if evidence(top) > 1 or not below or known & set(map(words.fold, labels)):
        return top
    # The first column of a table of distances repeats its headers.
    data = {cell for row in below for cell in _filled(row)[1:]}
    if any(cell in data and not is_number(cell) for cell in labels) and not words.role_of(labels[0]):
        return 0
    cornered = min(row.index(_filled(row)[0]) for row in below) < header.index(labels[0])
    if numeric[top]:
        worded = words.role_of(labels[0]) or words.says(labels[0], "aside")
        sure = cornered or bool(worded and labels[0] not in [row[0] for row in below])
    else:
        marked = any(words.mentions(cell, "bidder", "choice", "price", "form") for cell in labels)
        sure = cornered or marked or any(numeric.values())
    if sure:
        return top
    answers = [answer("it holds data", header_row=0), answer("it holds the headers", header_row=top)]
    # A word above a column of numbers is no data.
    if not is_number(header[0]) and header[0] and is_number(below[0][0]):
        answers.reverse()
    cause = f"({listing(labels, 4)}) could be the headers, or the first row of data"
    raise refusal(OpenPoint(cause, "Which is it?", answers, {"header_row": "ROW"}, row=top))


def _square(rows: Rows, notes: list[str]) -> Table | None:
    """A number n and then n × n numbers, as assignment problems are kept."""
    first = _filled(next(iter(rows.values())))
    if len(first) != 1 or not re.fullmatch(r"[2-9]|[1-9][0-9]{1,3}", first[0]):
        return None
    size, cells = int(first[0]), [(number, cell) for number, row in rows.items() for cell in row if cell][1:]
    if len(cells) != size * size or not all(is_number(cell) for _, cell in cells):
        return None
    notes.append(f"The first row gives the size of a matrix with no headers: {size} × {size}.")
    columns = [[cell for _, cell in cells[place::size]] for place in range(size)]
    return Table([], [number for number, _ in cells[::size]], columns, " ", notes, square=True)


def _fitted(header: Row, rows: Rows, delimiter: str) -> Row:
    """A delimiter inside an unquoted cell shifts the rest of its row into the wrong columns."""
    if max(map(len, rows.values())) <= len(header):
        return header
    longer = {number: row for number, row in rows.items() if len(row) > len(header)}
    spilt = [number for number, row in longer.items() if any(row[len(header) :])]
    if spilt and len(longer) == len(rows) and all(len(row) == len(header) + 1 for row in rows.values()):
        counted = [row[0] for row in rows.values()] == [str(each + 1) for each in range(len(rows))]
        if counted or (delimiter != "," and not words.role_of(header[0])):
            return ("", *header)
    # Where the last cell was empty, only that few rows are longer gives a split number away.
    split = [number for number, row in longer.items() if re.search(r",\D?\d{1,3},\d{3}[.,]", ",".join(row))]
    if spilt := spilt or (split if delimiter == "," and 2 * len(longer) <= len(rows) else []):
        raise fault(
            f"has {len(rows[spilt[0]])} cells, but there are {len(header)} headers. Put quotes around any "
            f"cell that holds {quoted(delimiter)}, or give the extra column a header",
            spilt[0],
        )
    return header


def _is_remark(row: Row) -> bool:
    first = row[0] or next(filter(None, row))
    if first.startswith(("#", "//")):
        return not any(map(is_number, row)) and (len(_filled(row)) == 1 or first.startswith(("# ", "//")))
    return bool(_RULE.fullmatch(first)) and all(map(_RULE.fullmatch, _filled(row)))


def _is_units(row: Sequence[str]) -> bool:
    bracketed = ("()", "[]", "--")
    return all((words.is_unit(c) or c[0] + c[-1] in bracketed) and not is_number(c) for c in _filled(row))


def _footer(rows: Rows) -> list[int]:
    """The last lone lines of text, where a blank row sets them off from a table that has none between."""
    lone: list[int] = []
    for number in reversed(rows):
        if len(cells := _filled(rows[number])) > 1 or is_number(cells[0]):
            spaced = len(rows) > len(lone) + 1 and number - 1 not in rows
            return [] if spaced else [each for each in lone if set(range(number, each)) - rows.keys()]
        lone.insert(0, number)
    return []
