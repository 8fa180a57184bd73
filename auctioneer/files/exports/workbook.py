"""Tables as an xlsx workbook, a sheet for each, streamed so that size costs no memory."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from tempfile import SpooledTemporaryFile
from typing import Any

from auctioneer.files.exports.tables import Layout
from auctioneer.protocol.cells import Amount, Cell, Record

# Excel's limits. A cell holds 32,767 UTF-16 units, and a character may take two.
SHEET_ROWS = 2**20
CELL_CHARACTERS = 16_000
_EXACT_DIGITS = 15

_PIECE_BYTES = 2**18
_WIDE = {"bidder": 24, "good": 20, "field": 20, "value": 28, "text": 100, "scenario": 24, "without": 48}
# What XML cannot hold is written as _x0001_, and so text that looks like that must be escaped too.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(records: Iterable[tuple[str, Record]], tables: Layout) -> Iterator[bytes]:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheets = {table: _Sheets(book, table, columns) for table, columns in tables.items()}
    with SpooledTemporaryFile(max_size=16 * _PIECE_BYTES) as saved:
        try:
            for table, record in records:
                sheets[table].add(record)
        finally:
            # Saving is also what removes the sheets' temporary files.
            book.save(saved)
        saved.seek(0)
        while piece := saved.read(_PIECE_BYTES):
            yield piece


class _Sheets:
    """One table, which goes on in "answers 2" when the sheet "answers" is full."""

    def __init__(self, book: Any, table: str, columns: Sequence[str]) -> None:
        from openpyxl.cell import WriteOnlyCell

        self._book, self._table, self._new_cell = book, table, WriteOnlyCell
        self._columns, self._count = columns, 0
        self._open(len(book.worksheets))

    def _open(self, place: int) -> None:
        from openpyxl.styles import Font
        from openpyxl.utils import get_column_letter

        self._count += 1
        self._sheet = self._book.create_sheet(
            f"{self._table} {self._count}" if self._count > 1 else self._table, place
        )
        self._sheet.freeze_panes = "A2"
        headers = [self._new_cell(self._sheet, column) for column in self._columns]
        for number, header in enumerate(headers, start=1):
            header.font = Font(bold=True)
            self._sheet.column_dimensions[get_column_letter(number)].width = _WIDE.get(str(header.value), 13)
        self._sheet.append(headers)
        self._rows = 1

    def add(self, record: Record) -> None:
        """Text that is too long for its cell goes on in the cells below it."""
        for line in zip_longest(*(self._cells(record.get(column)) for column in self._columns)):
            if self._rows == SHEET_ROWS:
                self._open(self._book.index(self._sheet) + 1)
            self._sheet.append(line)
            self._rows += 1

    def _cells(self, cell: Cell) -> list[Any]:
        if cell is None or (isinstance(cell, int) and abs(cell) < 10**_EXACT_DIGITS):
            return [cell]
        text = str(cell)
        if isinstance(cell, Amount | int) and _fits_a_number(text):
            # The digits of a decimal go into the file as they are; openpyxl would pass them through a float.
            return [self._typed(text, "n") if "." in text else int(text)]
        starts = range(0, len(text), CELL_CHARACTERS)
        pieces = [_ESCAPED.sub(_escape, text[start : start + CELL_CHARACTERS]) for start in starts]
        return [self._typed(piece, "s") if piece[0] in "=#" else piece for piece in pieces]

    def _typed(self, text: str, data_type: str) -> Any:
        """Left to itself, openpyxl takes "=1+1" for a formula and "#N/A" for an error."""
        cell: Any = self._new_cell(self._sheet)
        cell.value = text
        cell.data_type = data_type
        return cell


def _fits_a_number(amount: str) -> bool:
    """Whether a spreadsheet's number holds this amount exactly. Any other is written as text."""
    return (
        "/" not in amount and len(amount.replace(".", "").lstrip("-0")) <= _EXACT_DIGITS and len(amount) < 100
    )


def _escape(found: re.Match[str]) -> str:
    return f"_x{ord(found[0]):04X}_"
