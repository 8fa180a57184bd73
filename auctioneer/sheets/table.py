"""Rows under their headers: columns found by name, rows filtered, and cells read as names and amounts."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from auctioneer import limits
from auctioneer.documents import quoted, suggestion
from auctioneer.sheets import words
from auctioneer.sheets.grid import Faulty, Row, letters
from auctioneer.sheets.numbers import read_number
from auctioneer.sheets.options import SheetError, flag, listing


@dataclass(frozen=True)
class Column:
    place: int
    header: str
    label: str
    """The header, or where that is missing or repeated, something that tells this column from the others."""


class Table:
    def __init__(self, header: Row | None, rows: list[Row], delimiter: str | None, notes: list[str]) -> None:
        """`delimiter` is None for a workbook."""
        self.header, self.delimiter, self.notes = header, delimiter, notes
        self.rows = rows
        self.all_rows = rows
        """Also those that are filtered out, which still show how the file writes its numbers."""
        width = max(len(row.cells) for row in [*rows, header or Row(0, ())])
        headers = [" ".join(header.cell(place).split()) if header else "" for place in range(width)]
        used = {place for row in rows for place, cell in enumerate(row.cells) if cell}
        self.columns = []
        for place, text in enumerate(headers):
            if text or place in used:
                if len(self.columns) > 2 * limits.GOODS:
                    raise SheetError(f"there are too many columns; the limit is {limits.GOODS:,} goods")
                label = f"{text} ({letters(place)})" if headers.count(text) > 1 else text
                self.columns.append(Column(place, text, label if text else letters(place)))
        self.labels = [column.label for column in self.columns]
        if header and delimiter:
            self._check_widths(header)

    def _check_widths(self, header: Row) -> None:
        """A delimiter inside an unquoted cell shifts the rest of its row into the wrong columns."""
        named = max(place for place, cell in enumerate(header.cells) if cell) + 1
        for row in self.rows:
            if len(row.cells) > len(header.cells) and any(row.cells[named:]):
                raise SheetError(
                    f"has {len(row.cells)} cells, but there are {named} headers. Put quotes around any cell "
                    f"that holds {quoted(self.delimiter)}, or give the extra column a header",
                    row=row.number,
                )

    def find(self, header: str, option: str, prefix: str = "") -> Column:
        """The column that a flag names, by its header or else by its letter."""
        found = words.matches(header, self.labels)
        lettered = [at for at, each in enumerate(self.columns) if letters(each.place) == header.strip()]
        found = found or lettered or words.matches(header, self.labels, partly=True)
        if len(found) == 1:
            return self.columns[found[0]]
        labels = [self.labels[at] for at in found] or self.labels
        cause = (
            f"{quoted(header)} could be any of {listing(labels)}"
            if found
            else f"there is no column {quoted(header)}, only {listing(labels)}{suggestion(header, labels)}"
        )
        choices = [] if option == "where" else labels
        raise SheetError(f"--{option}: {cause}", option=option, prefix=prefix, choices=choices)

    def values(self, column: Column) -> list[str]:
        """The different things written in a column, in order."""
        return [cell for cell in dict.fromkeys(row.cell(column.place) for row in self.rows) if cell]

    def is_numeric(self, column: Column) -> bool:
        """Whether most of the column's first cells are numbers."""
        cells = [cell for row in self.rows[:200] if (cell := row.cell(column.place))]
        return 2 * sum(bool(read_number(cell)) for cell in cells) > len(cells)

    def keep(self, conditions: Iterable[str]) -> list[Column]:
        """Keep the rows that have one of the values given for each column, and return those columns."""
        wanted: dict[Column, list[str]] = {}
        for condition in conditions:
            # A header may itself hold the sign, as in "Side (1=buy)".
            cuts = [at for at, each in enumerate(condition) if each == "="]
            if not cuts:
                raise SheetError(f"{flag('where', condition)}: expected HEADER=VALUE", option="where")
            cut = next((at for at in reversed(cuts) if condition[:at] in self.labels), cuts[0])
            wanted.setdefault(self.find(condition[:cut], "where"), []).append(condition[cut + 1 :].strip())
        for column, values in wanted.items():
            present = self.values(column)
            kept = {present[at] for value in values for at in _same(value, present)} | ({""} & set(values))
            before, self.rows = len(self.rows), [row for row in self.rows if row.cell(column.place) in kept]
            if missing := [value for value in values if not (_same(value, present) if value else self.rows)]:
                raise SheetError(
                    f"--where: no row has {quoted(missing[0])} here, only {listing(present) or 'empty cells'}",
                    column=column.label,
                    option="where",
                    prefix=f"{column.label}=",
                    choices=present[:100],
                )
            self.notes.append(
                f"{len(self.rows):,} of {before:,} rows are kept, for {listing(values)} in {quoted(column.label)}."
            )
        return list(wanted)

    def names(self, column: Column, role: str) -> list[str]:
        """The name in each row."""
        read: dict[str, str] = {}
        for row in self.rows:
            if (cell := row.cell(column.place)) not in read:
                read[cell] = read_name(cell, role, row.number, column.label)
        spellings: dict[str, str] = {}
        for name in read.values():
            if (other := spellings.setdefault(name.casefold(), name)) != name:
                self.notes.append(f"{quoted(other)} and {quoted(name)} are taken as different {role}s.")
                break
        return [read[row.cell(column.place)] for row in self.rows]


def _same(value: str, present: Sequence[str]) -> list[int]:
    """The places of the cells that say `value`, in any case, or as a number in any spelling."""
    if not (number := read_number(value)):
        plain = unicodedata.normalize("NFKC", value).casefold()
        alike = [
            at for at, cell in enumerate(present) if unicodedata.normalize("NFKC", cell).casefold() == plain
        ]
        return alike or words.matches(value, present)
    read = ((at, read_number(cell)) for at, cell in enumerate(present))
    return [
        at
        for at, other in read
        if other
        and number.values.items() & other.values.items()
        and (present[at] == value or not (number.ambiguous or other.ambiguous))
    ]


def check_sound(cell: str, row: int | None, column: str | None) -> None:
    if isinstance(cell, Faulty):
        raise SheetError(
            f"holds {cell}; mend it in a spreadsheet program and save the workbook again",
            row=row,
            column=column,
        )


def read_name(cell: str, role: str, row: int | None = None, column: str | None = None) -> str:
    check_sound(cell, row, column)
    name = unicodedata.normalize("NFC", " ".join(cell.split()))
    if not name:
        raise SheetError(f"the {role} is missing; fill in the cell", row=row, column=column)
    if len(name) > limits.NAME_CHARACTERS or any(unicodedata.category(each) in ("Cc", "Cs") for each in name):
        raise SheetError(
            f"a name has at most {limits.NAME_CHARACTERS} characters, and no control characters",
            row=row,
            column=column,
        )
    return name
