"""Cells under their headers: columns found by name, rows filtered, and cells read as names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, islice, zip_longest

from auctioneer.files.reading import words
from auctioneer.files.reading.cells import letters
from auctioneer.files.reading.numbers import are_plain, is_number, read_number
from auctioneer.files.reading.points import fault, listing
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted, suggestion

_FAILED_FORMULA = re.compile(r"#(?:N/A|[A-Z/0]{3,}[!?])")


@dataclass(eq=False)
class Column:
    place: int
    header: str
    label: str
    """The header, or where that is missing or repeated, something that tells this column from the others."""
    cells: Sequence[str]

    @property
    def values(self) -> list[str]:
        """The different things written in it, in order."""
        return list(filter(None, dict.fromkeys(self.cells)))

    @property
    def numeric(self) -> bool:
        """Whether most of its first cells are numbers."""
        if are_plain(cells := list(islice(filter(None, self.cells), 50))):
            return True
        cells = [cell for cell in cells if not (words.is_nothing(cell) or words.says(cell, "market"))]
        return 2 * sum(is_number(cell) or "inf" in cell.lower()[:4] for cell in cells) >= max(1, len(cells))

    @property
    def worded(self) -> bool:
        return not self.numeric and not all(map(words.is_nothing, self.cells))

    @property
    def counts(self) -> bool:
        """Whether it numbers the rows."""
        start = int(self.cells[0]) if re.fullmatch("[0-9]{1,9}", self.cells[0]) else None
        return (
            start is not None
            and len(self.cells) > 2
            and all(cell == str(at) for at, cell in enumerate(self.cells, start))
        )


class Table:
    def __init__(
        self,
        header: Sequence[str],
        numbers: list[int],
        cells: Sequence[Sequence[str]],
        delimiter: str | None,
        notes: list[str],
        square: bool = False,
    ) -> None:
        """`cells` come column by column, and `numbers` are the rows' in the sheet."""
        self.headed, self.square, self.delimiter, self.notes = bool(header), square, delimiter, notes
        self.numbers, self.all_cells = numbers, cells
        headers = ["" if re.fullmatch(r"Unnamed: \d+", each) else " ".join(each.split()) for each in header]
        times = Counter(headers)
        self.columns: list[Column] = []
        for place, (text, own) in enumerate(zip_longest(headers, cells, fillvalue="")):
            plain = times[text] == 1 and text and text.isprintable()
            label = text if plain else f"{text * text.isprintable()} ({letters(place)})".lstrip()
            if text or any(own):
                self.columns.append(Column(place, text, label, own or [""] * len(numbers)))
        self.labels = [column.label for column in self.columns]

    def find(self, header: str, option: str) -> Column:
        """The column that an option names, by its header or else by its letter."""
        lettered = [at for at, each in enumerate(self.columns) if letters(each.place) == header.strip()]
        found = (
            words.matches(header, self.labels) or lettered or words.matches(header, self.labels, partly=True)
        )
        if len(found) > 1:
            raise fault(
                f"{option}: {quoted(header)} could be any of {listing([self.labels[at] for at in found])}"
            )
        if not found:
            known = f"{listing(self.labels, 12)}{suggestion(header, self.labels)}"
            raise fault(f"{option}: there is no column {quoted(header)}, only {known}")
        return self.columns[found[0]]

    def keep(self, kept: Iterable[bool]) -> None:
        """Leave out the other rows."""
        if not all(kept := list(kept)):
            self.numbers = list(compress(self.numbers, kept))
            for column in self.columns:
                column.cells = list(compress(column.cells, kept))
        if not self.numbers:
            raise fault("no rows of data are left")

    def filter(self, conditions: Iterable[str]) -> list[Column]:
        """Keep the rows that have one of the values given for each column, and return those columns."""
        wanted: dict[Column, list[str]] = {}
        for condition in conditions:
            # A header may itself hold the sign, as in "Side (1=buy)".
            if not (cuts := [at for at, each in enumerate(condition) if each == "="]):
                raise fault(f"where: {quoted(condition)} is not a header and a value, as in Hour=18")
            cut = next((at for at in reversed(cuts) if condition[:at] in self.labels), cuts[0])
            wanted.setdefault(self.find(condition[:cut], "where"), []).append(condition[cut + 1 :].strip())
        for column, values in wanted.items():
            present, before, kept = list(dict.fromkeys(column.cells)), len(self.numbers), set[str]()
            for value in values:
                filled = [cell for cell in present if not words.is_nothing(cell)] if value == "*" else None
                if not (found := filled or same(value, present)):
                    raise fault(f"no row has {quoted(value)}, only {listing(present)}", column=column.label)
                kept.update(found)
            self.keep(map(kept.__contains__, column.cells))
            said = f"{listing(values)} in {quoted(column.label)}"
            self.notes.append(f"{len(self.numbers):,} of {before:,} rows are kept, for {said}.")
        return list(wanted)

    def row_of(self, column: Column, cell: str) -> int:
        return self.numbers[column.cells.index(cell)]

    def names(self, columns: Sequence[Column], role: str) -> list[str]:
        """The name in each row, of a part from each column. WHEAT and "Wheat." are slips for wheat."""
        first = columns[0]
        cells = first.cells
        if len(columns) > 1:
            cells = [" ".join(filter(None, parts)) for parts in zip(*(c.cells for c in columns), strict=True)]
        rows, usual = dict(zip(reversed(cells), reversed(self.numbers), strict=True)), dict[str, str]()
        read, slips = {}, []
        for cell, _ in Counter(cells).most_common():
            name = read_name(cell, role, rows[cell], first.label)
            read[cell] = usual.setdefault(_plain(name).removesuffix("."), name)
            slips += [name] * (read[cell] != name)
        if slips:
            self.notes.append(f"Taken as another spelling of the same {role}: {listing(slips)}.")
        return list(map(read.__getitem__, cells))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def same(value: str, present: Sequence[str]) -> list[str]:
    """The cells that say `value`: in any case, or as the same number, or else most nearly."""
    if not (number := read_number(value)):
        alike = [cell for cell in present if _plain(cell) == _plain(value)]
        return alike or [present[place] for place in words.matches(value, present)]
    sure = [(cell, other) for cell in present if (other := read_number(cell))]
    equal = set(number.values.values())
    return [
        c for c, other in sure if c == value or (not other.ambiguous and set(other.values.values()) == equal)
    ]


def read_name(cell: str, role: str, row: int | None = None, column: str | None = None) -> str:
    name = unicodedata.normalize("NFC", " ".join(cell.split()))
    if not name:
        raise fault(f"the {role} is missing; fill in the cell", row, column)
    if _FAILED_FORMULA.fullmatch(name):
        raise fault(f"holds the error {name}; mend it in a spreadsheet program", row, column)
    controls = not name.isprintable() and any(unicodedata.category(each) in ("Cc", "Cs") for each in name)
    if controls or len(name) > limits.NAME_CHARACTERS:
        cause = f"a name has at most {limits.NAME_CHARACTERS} characters, and no control characters"
        raise fault(cause, row, column)
    return name
