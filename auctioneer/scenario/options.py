"""The options of the built-in formats. They lie this low because the solvers honour some of them too."""

from contextlib import suppress
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Whole, unless_set
from auctioneer.scenario.money import Amount
from auctioneer.scenario.optioned import Options
from auctioneer.scenario.quantities import PositiveAmount, Share, Target, read_step, write_step


class Asking(Options):
    ask: Literal["legs", "windows"] = "legs"


def asks_windows(rules: Document) -> bool:
    return Asking.of(rules).ask == "windows"


class TwoPhaseOptions(Options):
    parts = ("scenario",)

    first_target: Target | None = None


def ends_at_target(scenario: Document, target: Target) -> bool:
    """All variants end at the target, but for a lowest ascent and a highest descent: that may end between."""
    return (TwoPhaseOptions.of(scenario).first_target, target) != ("lowest", "highest")


class SerialOptions(Options):
    harmless = ("tolerance",)

    tolerance: PositiveAmount | None = None
    compulsory: bool = False


def is_compulsory(rules: Document) -> bool:
    """Whether everyone must take a lot."""
    return SerialOptions.of(rules).compulsory


class SupplyStep(Document):
    """`quantity` lots of the supply that the house keeps unless the price reaches `price`."""

    quantity: Count
    price: Amount


class SupplyCurve(Options):
    parts = ("good",)

    supply_curve: list[SupplyStep] = Field(default_factory=list, max_length=limits.BIDS, fail_fast=True)


def supply_curve(good: Document) -> list[SupplyStep]:
    return SupplyCurve.of(good).supply_curve


def _read_activity(written: object) -> Share:
    with suppress(ValueError):
        if isinstance(share := read_step(written), Share) and share.of_price <= 1:
            return share
    raise ValueError('expected a share above 0 and up to "100%", such as "95%"')


_FULL = Share(Fraction(1))


class ActivityRule(Options):
    # From a factory, since JSON Schema cannot write a Share as a default.
    activity: Annotated[
        Share,
        PlainValidator(_read_activity),
        PlainSerializer(write_step, return_type=str),
        WithJsonSchema({"type": "string", "default": "100%", "examples": ["95%"]}),
    ] = Field(default_factory=lambda: _FULL, exclude_if=lambda it: it == _FULL)


class Points(Options):
    parts = ("good",)

    points: Annotated[Whole, Field(ge=1, le=limits.LOTS)] = unless_set(1)


class Eligibility(Options):
    parts = ("bidder",)

    eligibility: Annotated[Whole, Field(ge=0, le=limits.POINTS)] | None = unless_set()
