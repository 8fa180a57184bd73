"""Amounts as columns. A scenario may hold millions, so none is made a Fraction until it is asked for."""

import re
import struct
from array import array
from collections.abc import Iterator, Mapping, MutableSequence, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from operator import countOf
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, GetCoreSchemaHandler, PlainSerializer, SkipValidation, ValidationError
from pydantic_core import CoreSchema, InitErrorDetails

from auctioneer.scenario.errors import Path
from auctioneer.scenario.money import IMMODEST, Amount, read_amount, write_money

Unread = dict[str, SkipValidation[Amount]]
"""Amounts by good, which a model leaves as they are written for `Column.read`."""

_DECIMALS = re.compile(r"(?:-?+[0-9]{1,18}+(?:\.[0-9]{1,18}+)?+,)*+")
_TENS = [10**places for places in range(19)]


class Column(NamedTuple):
    numerators: Sequence[int]
    denominators: Sequence[int]
    """Empty if all are 1. A ratio need not be in lowest terms."""

    @classmethod
    def read(cls, written: list[Any], places: Iterator[Path]) -> "Column":
        """`places` says where in the document each amount stands, for a refusal."""
        if countOf(map(type, written), int) == len(written):
            if (whole := cls.of(written)).is_within(IMMODEST - 1):
                return whole
        elif set(map(type, written)) <= {int, str} and (decimals := _decimals(written)):
            return cls.of(*decimals)
        amounts: list[Fraction] = []
        for amount, place in zip(written, places, strict=True):
            try:
                amounts.append(read_amount(amount))
            except ValueError as error:
                problem = InitErrorDetails(type="value_error", loc=place, input=amount, ctx={"error": error})
                raise ValidationError.from_exception_data("amounts", [problem]) from None
        return cls.of_amounts(amounts)

    @classmethod
    def of_amounts(cls, amounts: Sequence[Fraction]) -> "Column":
        return cls.of([each.numerator for each in amounts], [each.denominator for each in amounts])

    @classmethod
    def of(cls, numerators: list[int], denominators: Sequence[int] = ()) -> "Column":
        denominators = () if denominators.count(1) == len(denominators) else _packed(denominators)
        return cls(_packed(numerators), denominators)

    @classmethod
    def joined(cls, columns: Sequence["Column"]) -> "Column":
        """One after another."""
        numerators = _joined([each.numerators for each in columns])
        if not any(each.denominators for each in columns):
            return cls(numerators, ())
        one = array("i", [1])
        return cls(numerators, _joined([each.denominators or one * len(each.numerators) for each in columns]))

    def is_within(self, limit: int) -> bool:
        """Whether no numerator is further from 0 than `limit`, which is more than 4 bytes can hold."""
        return isinstance(self.numerators, array) or max(map(abs, self.numerators)) <= limit

    def amount(self, index: int) -> Fraction:
        return Fraction(self.numerators[index], self.denominators[index] if self.denominators else 1)

    def written(self) -> list[str]:
        amounts = map(Fraction, self.numerators, self.denominators) if self.denominators else self.numerators
        return [*map(write_money, amounts)]


def _decimals(written: list[int | str]) -> tuple[list[int], list[int]] | None:
    """The numerators and denominators of plain decimals, read in one go. None if some are not such.

    >>> _decimals(["1.5", 2, "-0.25"])
    ([15, 2, -25], [10, 1, 100])
    """
    with suppress(ValueError):
        texts = list(map(str, written))
        joined = ",".join(texts)
        if joined.count(",") == len(texts) - 1 and _DECIMALS.fullmatch(f"{joined},"):
            numerators = list(map(int, joined.replace(".", "").split(",")))
            return numerators, [_TENS[len(text.partition(".")[2])] for text in texts] if "." in joined else []
    return None


def _packed(numbers: Sequence[int]) -> Sequence[int]:
    """In 4 bytes each, unless some are too large. `struct` packs twice as fast as `array` does."""
    try:
        return array("i", struct.Struct(f"{len(numbers)}i").pack(*numbers))
    except struct.error:
        return numbers


def _joined(parts: list[Sequence[int]]) -> Sequence[int]:
    joined: MutableSequence[int] = array("i") if all(type(part) is array for part in parts) else []
    for part in parts:
        joined += part
    return joined


class Amounts(Mapping[str, Fraction]):
    """An amount for each of some goods.

    >>> Amounts({"low": "12.5", "high": 7})["low"]
    Fraction(25, 2)
    """

    def __init__(self, written: Mapping[str, object]) -> None:
        self.names = tuple(written)
        self.column = Column.read(list(written.values()), zip(self.names))

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, name: str) -> Fraction:
        return self.column.amount(self._places[name])

    def __repr__(self) -> str:
        return repr(dict(self))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        written = PlainSerializer(lambda amounts: dict(amounts), return_type=dict[str, Amount])
        return handler(Annotated[Unread, AfterValidator(cls), written])
