"""The answers to an online form, as Google Forms and Microsoft Forms export them."""

import re
from typing import NamedTuple

from auctioneer.files.reading import words
from auctioneer.files.reading.table import Column, Table

# A workbook that has lost its formats shows a time as the days since 1900.
_TIME = re.compile(r"\d{1,4}[./-] ?\d{1,2}[./-] ?\d{1,4}|[45]\d{4}[.,]\d+$")
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+$|an[oó]n[iy]m\w*$", re.IGNORECASE)
_MARK = re.compile(r"[-\d.,]+ / \d+$")
_GRIDS = (
    re.compile(r"(?P<question>.*?)\s*\[(?P<good>[^\[\]]+)\]"),
    re.compile(r"(?P<question>(?:\S+ ){2,}?\S*?[^\d\s]|.+?[?:])\.(?P<good>[^\s.].*)"),
)
"""A question asked of each good: Google's "Your bid [Attic]", and Microsoft's "What do you bid?.Attic"."""


class Form(NamedTuple):
    fixed: list[Column]
    """What the form adds by itself."""
    bidder: list[Column]
    """The answer to the question for a name, or else the address."""
    address: Column | None


def find_form(table: Table) -> Form | None:
    columns = table.columns
    timed = [each for each in columns[:3] if _holds(each, _TIME)]
    addresses = [each for each in columns if _holds(each, _ADDRESS)]
    google = timed[:1] == columns[:1] and (
        words.says(columns[0].header, "form") or columns[1:2] == addresses[:1]
    )
    microsoft = len(columns) > 4 and timed[-2:] == columns[1:3] and columns[3] in addresses
    # Times that several rows share may be the periods of a market.
    if not table.headed or not (
        microsoft or (google and not 1 < len(columns[0].values) < 0.9 * len(table.numbers))
    ):
        return None
    fixed = [*columns[: 5 if microsoft else 1], *addresses]
    fixed += [c for c in columns if words.says(c.header, "form") or _holds(c, _MARK)]
    # In a quiz, two columns that repeat a question's header follow it: its points, and the feedback.
    for question, *pair in zip(columns, columns[1:], columns[2:], strict=False):
        echo = re.compile(rf".+ [-–] {re.escape(question.header)}|{re.escape(question.header)} \[\w+\]")
        if all(echo.fullmatch(each.header) for each in pair):
            fixed += [*pair, *columns[5:7] * (microsoft and question not in columns[5:7])]
    fixed += [each for each in columns[5:7] if microsoft and not each.values and " " in each.header]
    asked = [
        each
        for each in columns
        if each not in fixed and re.search(r"\b(user)?name\d?\b", words.fold(each.header))
    ]
    named = [each for each in asked or columns[4:5] * microsoft if each.worded and each not in addresses]
    address = next((each for each in addresses if all("@" in cell for cell in each.cells)), None)
    return (
        Form(fixed, named or [*filter(None, [address])], address) if microsoft or named or address else None
    )


def _holds(column: Column, pattern: re.Pattern[str]) -> bool:
    cells = list(filter(None, column.cells[:20]))
    return 2 * sum(bool(pattern.match(cell[:200])) for cell in cells) > len(cells)


def grids(columns: list[Column]) -> list[dict[Column, str]]:
    """For each question that is asked of several goods, its columns with their goods."""
    found: dict[str, dict[Column, str]] = {}
    for column in columns:
        match = next(filter(None, (each.fullmatch(column.header[:500]) for each in _GRIDS)), None)
        if match and not words.is_unit(match["good"]):
            found.setdefault(match["question"], {})[column] = match["good"]
    return [goods for goods in found.values() if len(goods) > 1]


def short_names(columns: list[Column]) -> dict[Column, str]:
    """The goods without the words that all their questions share, as in "What do you bid for the Attic?"."""
    if found := grids(columns):
        return found[0] if len(found) == 1 else {}
    said = [column.header.rstrip("?: ").split() for column in columns]
    alike = [len(set(each)) == 1 for each in zip(*said, strict=False)]
    if False not in alike[3:] or False in alike[:3]:
        return {}
    start = alike.index(False)
    # "Room 1" is no better for being called "1".
    start -= any(not each[start].isalpha() or len(each[start]) == 1 for each in said)
    return {column: " ".join(each[start:]) for column, each in zip(columns, said, strict=True)}
