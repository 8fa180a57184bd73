"""Valuations as users write them: goods by name, values in money."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, RootModel

from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Amounts
from auctioneer.scenario.documents import Count, Document, Json, Lots, validate
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.money import Amount
from auctioneer.scenario.quantities import PositiveAmount
from auctioneer.scenario.written_bids import WrittenBids


class UnitDemandSpec(Document):
    """At most one lot, of any good named."""

    kind: Literal["unit-demand"]
    values: Amounts


class MarginalSpec(Document):
    """A value for each further lot of each good, and perhaps a limit on the lots in all."""

    kind: Literal["marginal"]
    values: dict[str, list[Amount]]
    limit: Count | None = None


class BidsSpec(Document):
    """A list of bids, each of which stands on its own."""

    kind: Literal["bids"]
    bids: WrittenBids


class TableEntry(Document):
    bundle: dict[str, Lots]
    value: Amount


class TableSpec(Document):
    """A value for each possible bundle."""

    kind: Literal["table"]
    entries: list[TableEntry] = Field(max_length=limits.TABLE_ENTRIES, fail_fast=True)


class Curve(Document):
    """Equally good: no good and paying `nothing`, or any good named at its price."""

    nothing: Amount
    prices: dict[str, Amount]


class CurvesSpec(Document):
    """Indifference curves of a bidder whose budget matters."""

    kind: Literal["indifference-curves"]
    curves: list[Curve] = Field(min_length=1, max_length=limits.TABLE_ENTRIES, fail_fast=True)


class IncomeSpec(Document):
    """Utility is quality + (income − price) ^ (1 − alpha)."""

    kind: Literal["income"]
    income: Amount
    alpha: Amount
    quality: dict[str, Amount]


class SynergySpec(Document):
    """Goods that complete each other, one lot of each: k linked ones are worth their sum × factor k."""

    kind: Literal["synergy"]
    values: dict[str, Amount] = Field(max_length=limits.SYNERGY_GOODS)
    factors: list[PositiveAmount] = Field(min_length=1, description="The last holds for any more goods too")
    links: list[tuple[str, str]] | None = Field(None, description="Neighbours. If left out, all are linked")
    limit: Count | None = None


ValuationSpec = Annotated[
    UnitDemandSpec | MarginalSpec | BidsSpec | TableSpec | CurvesSpec | IncomeSpec | SynergySpec,
    Field(discriminator="kind"),
]


class ValuationDocument(RootModel[ValuationSpec]):
    """A valuation of any kind."""

    model_config = ConfigDict(defer_build=True)


def read_valuation(document: Json | ValuationSpec) -> ValuationSpec:
    """Check a valuation's shape. Whether it fits a market is for the bot that bids with it to say."""
    if isinstance(document, UnitDemandSpec | MarginalSpec | BidsSpec):
        return document
    return validate(ValuationDocument, document, ScenarioError).root
