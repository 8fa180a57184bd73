"""What one seat is told of its auction's rules."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from pydantic import ConfigDict, Field, field_validator

from auctioneer.scenario.documents import Count, Json, Name, unless_set
from auctioneer.scenario.model import Good, Trade
from auctioneer.scenario.money import Money
from auctioneer.scenario.optioned import Rules, with_options
from auctioneer.scenario.quantities import Share, Target, write_step
from auctioneer.scenario.rules import AllocationRules, Rule, RuleList, WinnersRule
from auctioneer.scenario.tender_terms import TenderTerms


class Limits(NamedTuple):
    """What the house has set for one bidder."""

    may_buy: Mapping[str, int]
    max_lots: int | None
    budget: Fraction | None


@with_options("brief")
class Brief(TenderTerms):
    """All that one seat may know of its auction's rules; enough to build a bot."""

    model_config = ConfigDict(extra="ignore")

    part = "brief"

    target: Target
    total: Money | None = None
    tick: Money
    lot: Money
    binding: bool = False
    goods: list[Good]
    trades: list[Trade] = Field(default_factory=list)
    bidder: Name
    may_sell: dict[str, Count] = Field(default_factory=dict)
    may_buy: dict[str, Count] = Field(default_factory=dict)
    max_lots: Count | None = None
    budget: Money | None = None
    rules: RuleList = unless_set([])
    """Those that hold for this seat, without the other bidders' names."""
    credit: str | None = unless_set()
    capped_by_supply: list[str] = Field(default_factory=list)
    """The goods of which nobody may ask for more than the supply."""

    @field_validator("goods")
    @classmethod
    def _without_secrets(cls, goods: list[Good]) -> list[Good]:
        hidden: dict[str, object] = {"reserve": None, "ceiling": None, "start": None, "supply_curve": []}
        return [good.model_copy(update=hidden) if good.secret_reserve else good for good in goods]


OWN_FIELDS = frozenset({"bidder", "may_sell", "rules", "credit", *Limits._fields})
"""The fields of a brief that differ from seat to seat."""


def told_of_rules(source: Rules, bidder: str, credit: Share | None) -> Json:
    """A brief's `rules` and `credit`. How many of some other bidders may win would name them."""
    told = [
        rule.model_copy(update={"bidders": None}).to_json()
        for rule in rules_in(source)
        if rule.bidders is None or (bidder in rule.bidders and not isinstance(rule, WinnersRule))
    ]
    return ({"rules": told} if told else {}) | ({"credit": write_step(credit)} if credit else {})


def rules_in(source: Rules) -> list[Rule]:
    return source.rules if isinstance(source, Brief) else AllocationRules.of(source).rules
