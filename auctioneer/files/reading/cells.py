"""The cells of a sheet, before anything is known of what they mean."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from auctioneer.files.reading.points import fault
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted

MOST_ROWS = 2**20
MOST_CELLS = 12_000_000
_MOST_COLUMNS = 2 * limits.GOODS
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\x1a"
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_END = "\x00"


class Stored(str):
    """A number that a workbook stored as one, so that its decimal mark is not in doubt."""

    __slots__ = ()


Row = tuple[str, ...]
Rows = dict[int, Row]


class Grid(NamedTuple):
    rows: Rows
    """Those that are not blank, by the numbers that a spreadsheet program gives them."""
    delimiter: str | None = None
    """None for a workbook."""


def trimmed(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


def letters(place: int) -> str:
    """A column's name in a spreadsheet program: A for 0, AA for 26."""
    return (letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise fault(f"the sheet is past the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def filled_rows(lines: Iterable[Iterable[str]]) -> Rows:
    rows = {number: line for number, line in enumerate(map(tuple, lines), start=1) if any(line)}
    if max(map(len, rows.values()), default=0) > _MOST_COLUMNS:
        for number, line in rows.items():
            if any(line[_MOST_COLUMNS:]):
                raise fault(f"has too many columns; the limit is {limits.GOODS:,} goods", number)
            rows[number] = line[:_MOST_COLUMNS]
    return rows


def read_delimited(text: str, given: str | None, notes: list[str]) -> Grid:
    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    if (zero := text.find(_END)) >= 0:
        cause = "holds a zero byte, so this is damaged or is not text; save it as CSV or xlsx"
        raise fault(cause, text.count("\n", 0, zero) + 1)
    if declared := _DECLARED.match(text):
        text, given = text[declared.end() :], given or declared[1]
    delimiter = (_DELIMITERS | {r"\t": "\t"}).get(given.lower(), given) if given else _sniffed(text)
    if len(delimiter) != 1 or delimiter in '"\r\n\x00':
        raise fault(f"delimiter: {quoted(delimiter)} is not one character, or {', '.join(_DELIMITERS)}")
    check_size(text.count("\n"), text.count(delimiter))
    notes += [
        f"Cells are separated by {name}s." for name, mark in _DELIMITERS.items() if mark == delimiter != ","
    ]
    return Grid(filled_rows(_lines(text, delimiter)), delimiter)


def _sniffed(text: str) -> str:
    lines = [line for line in text[:20_000].split("\n") if line.strip()][:40]
    frequent = [mark for mark in ",;\t|" if 2 * sum(mark in line for line in lines) >= max(1, len(lines))]
    # The sniffer takes longer to load than most sheets take to solve, so it is asked only to choose.
    if len(frequent) == 1:
        return frequent[0]
    from clevercsv import Sniffer

    dialect = Sniffer().sniff("\n".join(lines), frequent or _DELIMITERS.values()) if lines else None
    return (dialect and dialect.delimiter) or next(iter(frequent), ",")


def _lines(text: str, delimiter: str) -> Iterator[Iterator[str]]:
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = map(str.strip, lines)
    number, trim = 0, trimmed if any(mark in text for mark in _INVISIBLE) else str.strip
    try:
        # A quote that is never closed swallows the rest of the file, and this last line with it.
        for cells in csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            number += 1
            yield map(trim, cells)
    except csv.Error:
        pass
    raise fault('a cell opens a quote (") that is never closed, or it is far too long', number + 1)
