"""Tables as an xlsx workbook, a sheet for each, streamed so that size costs no memory."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from tempfile import SpooledTemporaryFile, TemporaryDirectory
from typing import Any

from auctioneer.files.exports.tables import Layout
from auctioneer.protocol.cells import Amount, Cell, Record

# Excel's limits. A cell holds 32,767 UTF-16 units, and a character may take two.
SHEET_ROWS = 2**20
CELL_CHARACTERS = 16_000
_EXACT_DIGITS = 15

_PIECE_BYTES = 2**18
_WIDE = {"bidder": 24, "good": 20, "field": 20, "value": 28, "text": 100, "scenario": 24, "without": 48}


def write_workbook(records: Iterable[tuple[str, Record]], tables: Layout) -> Iterator[bytes]:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    with SpooledTemporaryFile(max_size=16 * _PIECE_BYTES) as saved:
        with (
            TemporaryDirectory() as folder,
            Workbook(saved, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book,
        ):
            sheets = {table: _Sheets(book, table, columns) for table, columns in tables.items()}
            for table, record in records:
                sheets[table].add(record)
        saved.seek(0)
        while piece := saved.read(_PIECE_BYTES):
            yield piece


class _Sheets:
    """One table, which goes on in "answers 2" when the sheet "answers" is full."""

    def __init__(self, book: Any, table: str, columns: Sequence[str]) -> None:
        self._book, self._table, self._columns, self._count = book, table, columns, 0
        self._open()

    def _open(self) -> None:
        self._count += 1
        name = f"{self._table} {self._count}" if self._count > 1 else self._table
        self._sheet, self._row = self._book.add_worksheet(name), 0
        self._sheet.freeze_panes(1, 0)
        self._sheet.write_row(0, 0, self._columns, self._book.add_format({"bold": True}))
        for place, column in enumerate(self._columns):
            self._sheet.set_column(place, place, _WIDE.get(column, 13))

    def add(self, record: Record) -> None:
        """Text that is too long for its cell goes on in the cells below it."""
        line = [*map(record.get, self._columns)]
        longest = self._write(line)
        for start in range(CELL_CHARACTERS, longest, CELL_CHARACTERS):
            self._write([str(cell)[start : start + CELL_CHARACTERS] for cell in line])

    def _write(self, line: Sequence[Cell]) -> int:
        """One row. Returns the length of its longest text."""
        if self._row + 1 == SHEET_ROWS:
            self._open()
        self._row += 1
        sheet, row, longest = self._sheet, self._row, 0
        for place, cell in enumerate(line):
            if cell is None or not (text := str(cell)):
                continue
            if isinstance(cell, bool):
                sheet.write_boolean(row, place, cell)
            elif isinstance(cell, (Amount, int)) and _fits_a_number(text):
                # The digits of a Decimal go into the file as they are, where those of a float need not.
                sheet.write_number(row, place, Decimal(text))
            else:
                longest = max(longest, len(text))
                sheet.write_string(row, place, text[:CELL_CHARACTERS].encode(errors="replace").decode())
        return longest


def _fits_a_number(amount: str) -> bool:
    """Whether a spreadsheet's number holds this amount exactly. Any other is written as text."""
    return (
        "/" not in amount and len(amount.replace(".", "").lstrip("-0")) <= _EXACT_DIGITS and len(amount) < 100
    )
