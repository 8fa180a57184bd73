"""Ranks as people write them: as "2nd", or as choices, which name the goods in order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from auctioneer.files.reading import words
from auctioneer.files.reading.points import OpenPoint, answer, counted, fault, listing
from auctioneer.files.reading.table import Column, Table, read_name
from auctioneer.scenario.documents import quoted

_IN_WORDS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_NTH = rf"(\d{{1,4}})(?:st|nd|rd|th)?|({'|'.join(_IN_WORDS)})"
_CHOICE = f"(?:{'|'.join(sorted(words.WORDS['choice']))})"
_ORDINAL = re.compile(rf"(?:rank |{_CHOICE} )?(?:{_NTH})(?: (?:{_CHOICE}|best|worst|(?:most|least) \w+))?")
_NTH_CHOICE = re.compile(rf"\b(?:{_NTH}) ?{_CHOICE}\b|\b{_CHOICE} ?(?:no )?(\d{{1,2}})\b")


def read_ordinal(cell: str) -> int | None:
    """2 for "2nd", "Second choice" or "Rank 2", and 1 for "1 (most wanted)"."""
    return _number(_ORDINAL.fullmatch(words.fold(cell))) if cell[:1].isalnum() else None


def _number(match: re.Match[str] | None) -> int | None:
    nth = match and next(filter(None, match.groups()))
    return None if not nth else int(nth) if nth.isdecimal() else _IN_WORDS.index(nth) + 1


def names_goods(column: Column) -> bool:
    return column.worded and not any(map(read_ordinal, column.cells[:50]))


def numbered_choices(columns: Sequence[Column]) -> list[Column]:
    """The columns headed like "1st choice" and "Your second choice?", in that order, if they count from 1."""
    asked = {c: _number(_NTH_CHOICE.search(words.fold(c.header.rpartition("[")[2]))) or 0 for c in columns}
    found = sorted(filter(asked.get, columns), key=asked.__getitem__)
    return found if [asked[each] for each in found] == list(range(1, len(found) + 1)) else []


def likely_choices(columns: Sequence[Column]) -> list[Column]:
    """Where no headers number them: the one column of lists, or the columns that share their words."""
    worded = list(filter(names_goods, columns))
    times = Counter(name for each in worded for name in {cell.casefold() for cell in each.values})
    shared = [c for c in worded if any(times[v.casefold()] > 1 and not words.is_nothing(v) for v in c.values)]
    lists = [
        each for each in worded if 2 * sum(len(_listed(v, ";,>")) > 1 for v in each.values) > len(each.values)
    ]
    return shared or (lists if len(lists) == 1 else worded if len(columns) == 1 else [])


def _listed(cell: str, marks: str) -> list[str]:
    """The items of `A;B;` or of `["A","B"]`."""
    if cell.startswith("[") and cell.endswith("]"):
        return [item.strip("\"' ") for item in re.split(r"""(?<=["'\d]),""", cell[1:-1])]
    return [item.strip() for item in re.split(f"[{marks}]", cell.rstrip(marks))]


def read_choices(table: Table, columns: list[Column]) -> list[dict[str, str]]:
    """Each row's ranks, where its cells name goods, the best first. One cell may list several."""
    marks, spellings, rows, repeats = _marks(columns), dict[str, str](), [], 0
    for at, number in enumerate(table.numbers):
        ranks: dict[str, str] = {}
        picks = [(pick, each) for each in columns for pick in _listed(each.cells[at], marks)]
        if len(picks) > len(columns) > 1:
            raise fault("a cell lists several choices, so their order is not clear", number)
        for rank, (pick, column) in enumerate(picks, start=1):
            if not words.is_nothing(pick):
                name = read_name(pick, "good", number, column.label)
                ranks.setdefault(spellings.setdefault(name.casefold(), name), str(rank))
        rows.append(ranks)
        repeats += len(ranks) < sum(not words.is_nothing(pick) for pick, _ in picks)
    if len(columns) > 1 and (2 * repeats >= len(rows) or len(spellings) < 2):
        held = listing(list(spellings.values()), 3)
        raise fault(f"words such as {held} do not name goods in order; write ranks, with 1 for the best")
    return rows


def _marks(columns: list[Column]) -> str:
    """A comma may be part of a name, so it parts a list only where some item comes in different lists."""
    cells = columns[0].values
    if len(columns) > 1 or any(";" in cell for cell in cells):
        return ";"
    places = {each for cell in cells for each in enumerate(_listed(cell.casefold(), ",>"))}
    moved = len({item for _, item in places}) < len(places)
    return ",>" if moved or all(len(_listed(cell, ",>")) > 1 for cell in cells) else ";"


def slips(chosen: Counter[str], kept: set[str]) -> Iterator[OpenPoint]:
    """A misspelt choice would be a good of its own, with a place that does not exist."""
    names = [name for name, _ in chosen.most_common()]
    for at, name in enumerate(names):
        # "Room 1" and "Room B" are no slips for "Room 2".
        alike = {words.fold(each): each for each in reversed(names[:at]) if _labels(each) == _labels(name)}
        close = [alike[each] for each in get_close_matches(words.fold(name), alike, 1, 0.8)]
        if close and words.fold(name) not in kept:
            slip = answer(f"it is a slip for {quoted(close[0])}", same=[f"{name}={close[0]}"])
            answers = [slip, answer("it is a good of its own", keep=[name])]
            cause = f"{quoted(name)}, chosen {counted(chosen[name], 'time')}, is nearly {quoted(close[0])}"
            yield OpenPoint(cause, "Which good is meant?", answers, {"same": [f"{name}=GOOD"]})


def _labels(name: str) -> list[str]:
    return re.findall(r"\d+|\b(?:[a-z]{1,2}|[ivx]+)\b", words.fold(name))
