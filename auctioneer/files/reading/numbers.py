"""Numbers as people write them: `1.234,50 €`, `(12)`, `CHF 1'200.–`, `１２`."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from auctioneer.files.reading.words import fold, is_unit
from auctioneer.scenario.money import read_money, without_noise

MARKS = {"point": ".", "comma": ","}
_LONGEST = 80
_SIGNS = str.maketrans("−–—‒’‘ʼ٬٫", "----''''.")
# Three places could be a group of thousands, and fifteen digits could be noise.
_PLAIN = r"(?:-?[1-9][0-9]{0,11}|0)(?:\.[0-9]{1,2}|(?<![0-9]{7})\.[0-9]{4,8})?"
_ONE_PLAIN, _ALL_PLAIN = re.compile(_PLAIN), re.compile(rf"(?:{_PLAIN}\0)*+")
_PARTS = re.compile(
    r"(?P<before>\D*?)(?P<digits>[.,]?\d(?:[\d.,' /]*\d)?)(?P<power>[eE][+-]?\d+)?(?P<after>\D*)"
)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups of two before the last group of three are Indian: 1,25,000.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other}' ])(?:\d{{3}}(?P=gap))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d+))?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


class Number(NamedTuple):
    """What a cell stands for under each decimal mark with which it makes sense."""

    values: dict[str, Fraction]
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return len(self.values) == 2 and self.values["point"] != self.values["comma"]


def is_number(cell: str) -> bool:
    return bool(is_plain(cell) or read_number(cell))


def is_plain(cell: str) -> bool:
    """Whether a cell holds a number as programs write them, which can be read in one way only.

    >>> [is_plain(cell) for cell in ("-12.50", "0.1234", "1.250", "007", "1,5")]
    [True, True, False, False, False]
    """
    return bool(_ONE_PLAIN.fullmatch(cell))


def are_plain(cells: Collection[str]) -> bool:
    """Far quicker than to ask of each. No cell holds a zero byte, so that can part them."""
    return bool(_ALL_PLAIN.fullmatch("\0".join(cells) + "\0"))


@lru_cache(maxsize=2**14)
def read_number(text: str) -> Number | None:
    """None if the cell holds no number. With an exponent, it can be read in one way only."""
    if len(text) > _LONGEST:
        return None
    if text.startswith(("\\", "-\\")):
        # Japanese and Korean code pages keep their currency sign where ASCII has the backslash.
        text = text.replace("\\", "¥", 1)
    if not text.isascii():
        # Folding would turn 10² into 102 and 1½ into 11⁄2.
        if any(unicodedata.category(each) == "No" for each in text):
            return None
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    if not (parts := _PARTS.fullmatch(text)) or not (dress := _undress(parts["before"], parts["after"])):
        return None
    sign, unit = dress
    values = {}
    for mark, pattern in _PATTERNS.items():
        with suppress(ValueError):
            if match := pattern.fullmatch(parts["digits"]):
                whole = re.sub(r"\D", "", match["whole"])
                written = f"{whole or 0}.{match['part'] or ''}{parts['power'] or ''}"
                values[mark] = sign * without_noise(written, read_money(written))
            elif re.fullmatch(r"\d+/\d+", parts["digits"]) and not parts["power"]:
                values[mark] = sign * read_money(parts["digits"])
    if values and parts["power"]:
        values = dict.fromkeys(MARKS, values.get("point" if "." in text else "comma", max(values.values())))
    return Number(values, unit) if values else None


def _undress(before: str, after: str) -> tuple[int, str] | None:
    """The sign and the unit that stand around the digits; None if anything else does."""
    if not before and not after:
        return 1, ""
    # "12.–" is a whole price, not a negative one. An apostrophe in front keeps a cell as text.
    around = before.removeprefix("'") + " " + re.sub(r"^[.,]-*", "", after)
    minuses = around.count("-")
    if "(" in before and ")" in after:
        around, minuses = around.replace("(", "", 1).replace(")", "", 1), minuses + 1
    unit = around.replace("-", "").replace("+", "", "+" in before).strip()
    if unit == "%" and minuses < 2:
        return -1 if minuses else 1, unit
    signs = "".join(each for each in unit if unicodedata.category(each) == "Sc")
    plain = all(each.isalpha() or each in f" ./{signs}" for each in unit)
    # A lone letter beside digits, as in R2 or 5t, is more often a name than a unit.
    lone = len(unit) == 1 and unit.isascii() and not signs and f"{before}{after}" == unit
    if minuses > 1 or lone or (unit and not (plain and is_unit(unit))):
        return None
    unit = (signs + fold(unit)).replace(" ", "")
    return -1 if minuses else 1, _SAME_UNIT.get(unit, unit).removesuffix("s")


_SAME_UNIT = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "$us": "$", "gbp": "£", "fr": "chf"}
