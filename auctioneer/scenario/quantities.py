"""The kinds of amount that a scenario and its format's options share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from auctioneer.scenario.documents import Count
from auctioneer.scenario.money import Amount, modest, read_money, write_money

Target = Literal["lowest", "highest"]


@dataclass(frozen=True)
class Share:
    """A share, such as a step of 5% of the price."""

    of_price: Fraction


def _positive(amount: Fraction) -> Fraction:
    if amount <= 0:
        raise ValueError("must be above 0")
    return amount


def _not_negative(amount: Fraction) -> Fraction:
    if amount < 0:
        raise ValueError("cannot be below 0")
    return amount


def read_step(written: object) -> Fraction | Share | Literal["auto"]:
    if written == "auto":
        return "auto"
    if isinstance(written, Share):
        return written
    try:
        if isinstance(written, str) and written.endswith("%"):
            return Share(_positive(modest(read_money(written[:-1]))) / 100)
        return _positive(modest(read_money(written)))
    except ValueError:
        raise ValueError('expected "auto", an amount above 0, or a share such as "5%"') from None


def write_step(step: Fraction | Share | str) -> str:
    if isinstance(step, Share):
        return f"{write_money(step.of_price * 100)}%"
    return step if isinstance(step, str) else write_money(step)


LotsByGood = Annotated[dict[str, Count], Field(json_schema_extra={"propertyNames": {"format": "good"}})]
PositiveAmount = Annotated[Amount, AfterValidator(_positive)]
Budget = Annotated[Amount, AfterValidator(_not_negative)]
Step = Annotated[
    Fraction | Share | Literal["auto"],
    PlainValidator(read_step),
    PlainSerializer(write_step, return_type=str),
    WithJsonSchema({"type": ["string", "number"], "examples": ["auto", "10", "5%"]}),
]
