"""Columns of numbers, read under the decimal mark that the file itself shows."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, filterfalse, islice

from auctioneer.files.reading import words
from auctioneer.files.reading.cells import Stored
from auctioneer.files.reading.choices import read_ordinal
from auctioneer.files.reading.market_orders import says_market
from auctioneer.files.reading.numbers import MARKS, Number, are_plain, is_plain, read_number
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, SheetError, answer, fault, refusal
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.written_bids import MARKET

_NEVER = {"costs": re.compile(r"\+?(inf|infinity|∞)", re.I), "values": re.compile(r"-(inf|infinity|∞)", re.I)}


def read_amounts(
    table: Table, columns: Sequence[Column], options: Options, *, or_market: bool = False
) -> list[Sequence[str]]:
    """Each column's amounts as a scenario writes them, or "" for none. They share a unit and a decimal mark.

    Plain numbers can raise no doubt, so only the other cells are looked at one by one.
    """
    texts = [column.cells for column in columns]
    if table.delimiter is None:
        texts = [[_marked(cell) for cell in cells] for cells in texts]
    if "".join(whole := list(filter(None, chain.from_iterable(texts)))).isdecimal() and are_plain(whole):
        return texts
    distinct = list(dict.fromkeys(whole))

    def place(cell: str) -> tuple[int, str]:
        at = next(at for at, cells in enumerate(texts) if cell in cells)
        return table.numbers[texts[at].index(cell)], columns[at].label

    others = [] if are_plain(distinct) else list(filterfalse(is_plain, distinct))
    read = {cell: cell.rstrip("0").rstrip(".") if "." in cell else cell for cell in ["", *distinct]}
    numbers: dict[str, Number] = {}
    # The first plain number that has a point speaks for the rest on the decimal mark.
    for cell in [*islice((each for each in distinct if "." in each and is_plain(each)), 1), *others]:
        rank = options.numbers == "ranks" and read_ordinal(cell)
        never = _NEVER.get(options.numbers or "values")
        if number := read_number(str(rank or cell)):
            numbers[cell] = number
        elif words.is_nothing(cell) or (never and never.fullmatch(cell)):
            read[cell] = ""
        elif or_market and says_market(cell, options):
            read[cell] = MARKET
        else:
            raise fault(f"{quoted(cell)} is not a number", *place(cell))
    dressed = [cell for cell, number in numbers.items() if number.unit]
    # Beside 5%, a plain 0.05 may well mean the same.
    rates = (
        [cell for cell in distinct if read[cell] not in ("", MARKET)] if dressed and "%" in dressed[0] else []
    )
    for cell in rates or dressed:
        if cell not in numbers or numbers[cell].unit != numbers[dressed[0]].unit:
            raise fault(f"{quoted(cell)} is in another unit than {quoted(dressed[0])}; use one", *place(cell))
    table.notes += [
        f"The currency or unit in cells such as {quoted(cell)} is dropped." for cell in dressed[:1]
    ]
    mark = options.decimal or _find_mark(table, numbers)
    for cell, number in numbers.items():
        if mark is None and number.ambiguous:
            raise _which_mark(cell, number, *place(cell))
        if (amount := number.values.get(mark or "point")) is None:
            raise fault(f"{quoted(cell)} is not a number with a decimal {mark}, as others are", *place(cell))
        read[cell] = write_money(amount)
    # What is left of 0 after binary arithmetic, such as 2.8e-14 beside 100.
    if tiny := [cell for cell in numbers if 0 < abs(read_money(read[cell])) < Fraction(1, 10**9)]:
        largest = max(abs(read_money(text)) for text in read.values() if text not in ("", MARKET))
        read |= {cell: "0" for cell in tiny if abs(read_money(read[cell])) * 10**11 < largest}
    return [list(map(read.__getitem__, cells)) for cells in texts]


def _marked(cell: str) -> str:
    """A workbook may hold 1.250 both as a number and as text, and they need not mean the same."""
    return f"{cell}e0" if type(cell) is Stored and "." in cell and "e" not in cell else cell


def _shown(numbers: Iterable[Number | None]) -> list[str]:
    """The decimal marks under which alone some of these make sense."""
    return list(dict.fromkeys(next(iter(each.values)) for each in numbers if each and len(each.values) == 1))


def _find_mark(table: Table, numbers: dict[str, Number]) -> str | None:
    marks, doubtful = _shown(numbers.values()), [cell for cell in numbers if numbers[cell].ambiguous]
    if doubtful and not marks:
        cells = set(chain.from_iterable(map(_marked, cells) for cells in table.all_cells))
        if len(marks := _shown(map(read_number, cells))) > 1:
            return None
        # Programs that write decimal commas keep clear of the comma as a delimiter.
        if not marks and table.delimiter == "," and "," not in "".join(doubtful):
            return "point"
    table.notes += ["The decimal mark is a comma."] * (marks[:1] == ["comma"])
    return next(iter(marks), None)


def _which_mark(cell: str, number: Number, row: int, column: str) -> SheetError:
    answers = [answer(f"it is {write_money(number.values[mark])}", decimal=mark) for mark in MARKS]
    cause = f"{quoted(cell)} could have a decimal point or a decimal comma"
    return refusal(OpenPoint(cause, "Which number is it?", answers, {"decimal": "MARK"}, row, column))
