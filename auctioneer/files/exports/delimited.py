"""Tables as CSV."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from functools import lru_cache

from auctioneer.files.exports.tables import Layout
from auctioneer.protocol.cells import Amount, Cell, Record

_PIECE_CHARACTERS = 2**16
_REMEMBERED_CELLS = 4096
_SPREADSHEET = Context(prec=15)
"""The digits that a spreadsheet keeps of a number."""
_LEADING = ("round", "kind", "bidder", "good", "quantity", "price", "payment")
_FORMULA_STARTS = ("=", "+", "-", "@")
# A reader that splits on semicolons or tabs begins a cell after each, and there quotes protect nothing.
# Apostrophes already there are looked past, so that taking one off always gives the text back.
_CELL_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?:['"]|[^\S\t\r\n])*+(.)""")


def write_csv(records: Iterable[tuple[str, Record]], tables: Layout) -> Iterator[bytes]:
    """One table, or several as one, whose first column then says which table a row is from."""
    columns = [column for table in tables for column in tables[table]]
    if len(tables) > 1:
        columns = list(dict.fromkeys(["table", *(each for each in _LEADING if each in columns), *columns]))
    # Without a byte-order mark Excel takes the file for a legacy code page.
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text)
    writer.writerow(columns)
    # The same names and prices come again and again. `typed` keeps True from 1, and an amount from text.
    written = lru_cache(maxsize=_REMEMBERED_CELLS, typed=True)(_written)
    for table, record in records:
        cells = {"table": table} | {column: written(cell) for column, cell in record.items()}
        writer.writerow(map(cells.get, columns))
        if text.tell() > _PIECE_CHARACTERS:
            yield text.getvalue().encode(errors="backslashreplace")
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode(errors="backslashreplace")


def _written(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Amount) and "/" in cell:
        # A spreadsheet would read 7/3 as a day in March or July.
        numerator, denominator = map(Decimal, cell.split("/"))
        return format(_SPREADSHEET.divide(numerator, denominator), "f")
    if isinstance(cell, Amount | int):
        return str(cell)
    return _CELL_START.sub(_as_text, cell)


def _as_text(start: re.Match[str]) -> str:
    """CSV has no types, so an apostrophe is the only way to keep a spreadsheet from calculating text."""
    is_formula = unicodedata.normalize("NFKC", start[1]).startswith(_FORMULA_STARTS)
    return f"'{start[0]}" if is_formula else start[0]
