"""Amounts as columns. A scenario may hold millions, so none is made a Fraction until it is asked for."""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, repeat
from operator import countOf
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, GetCoreSchemaHandler, PlainSerializer, SkipValidation, ValidationError
from pydantic_core import CoreSchema, InitErrorDetails

from auctioneer.scenario.errors import Path
from auctioneer.scenario.money import IMMODEST, Amount, read_ratio

Unread = dict[str, SkipValidation[Amount]]
"""Amounts by good, which a model leaves as they are written for `Column.read`."""


class Column(NamedTuple):
    numerators: Sequence[int]
    denominators: Sequence[int]
    """Empty if all are 1. A ratio need not be in lowest terms."""
    largest: int
    """No numerator is further from 0."""

    @classmethod
    def read(cls, written: list[Any], places: Iterator[Path]) -> "Column":
        """`places` says where in the document each amount stands, for a refusal."""
        if countOf(map(type, written), int) == len(written) and (whole := cls.of(written)).largest < IMMODEST:
            return whole
        numerators, denominators = list[int](), list[int]()
        try:
            for numerator, denominator in map(read_ratio, written):
                numerators.append(numerator)
                denominators.append(denominator)
        except ValueError as error:
            place, amount = next(islice(places, len(numerators), None)), written[len(numerators)]
            problem = InitErrorDetails(type="value_error", loc=place, input=amount, ctx={"error": error})
            raise ValidationError.from_exception_data("amounts", [problem]) from None
        return cls.of(numerators, _packed(denominators) if max(denominators) > 1 else ())

    @classmethod
    def of(cls, numerators: list[int], denominators: Sequence[int] = ()) -> "Column":
        return cls(_packed(numerators), denominators, max(map(abs, numerators), default=0))

    def ratios(self) -> Iterator[tuple[int, int]]:
        return zip(self.numerators, self.denominators or repeat(1), strict=False)

    def amount(self, index: int) -> Fraction:
        return Fraction(self.numerators[index], self.denominators[index] if self.denominators else 1)


def _packed(numbers: list[int]) -> Sequence[int]:
    """In 8 bytes each, unless some are too large."""
    try:
        return array("q", numbers)
    except OverflowError:
        return numbers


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
