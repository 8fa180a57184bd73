"""How an auction ended."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Any, Literal, Self

from pydantic import Field, PrivateAttr

from auctioneer.market import Bundle, FinePrices, Market
from auctioneer.market.awards import Award, MustBeat, PackageAward, Statistics
from auctioneer.numerics.common_units import in_common_units
from auctioneer.scenario.documents import Document, Json, quoted, unless_set
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Money, shortened, write_money

_ZERO = Fraction(0)


class Effort(Document):
    """What a method of `solve` did to find the prices. Work on the payments is not counted."""

    method: str
    iterations: int
    queries: int

    def __str__(self) -> str:
        iterations = f"{self.iterations:,} iteration{'s' * (self.iterations != 1)}"
        return (
            f"{self.method} took {iterations} and {self.queries:,} quer{'y' if self.queries == 1 else 'ies'}"
        )


@dataclass(frozen=True)
class Outcome:
    """Who gets what and who pays what, in users' terms. Bidders left out get and pay nothing."""

    allocation: dict[str, dict[str, int]]
    payments: dict[str, Fraction]
    prices: dict[str, Fraction] = field(default_factory=dict)
    """One for each good, if the format is `priced`."""
    price_moves: int = 0
    evidence: Json = field(default_factory=dict)
    """Whatever the format's audit needs to confirm the outcome from the answers. It is logged."""
    stopped: Collection[str] = ()
    """The bidders whom the house held to their bids though they had not left, as at the limit on prices."""
    unsettled: Collection[str] = ()
    rationed: dict[str, dict[str, int]] = field(default_factory=dict)
    at_budget: Collection[str] = ()
    awards: Sequence[Award | PackageAward] | None = None
    """Where there are lists of bids: what each bid won, by bidder and then by bid."""
    statistics: Mapping[str, Statistics] | None = None
    effort: Effort | None = field(default=None, compare=False, kw_only=True)
    gap: Fraction | None = None
    in_core: bool | None = None
    must_beat: Sequence[MustBeat] = ()

    @classmethod
    def from_ticks(
        cls,
        market: Market,
        prices: FinePrices,
        allocation: Mapping[str, Bundle],
        payments: Mapping[str, int | Fraction],
        price_moves: int,
        evidence: Json,
    ) -> Self:
        """From prices, bundles and payments in the engine's terms."""
        return cls(
            {bidder: market.bundle_out(bundle) for bidder, bundle in allocation.items()},
            {bidder: market.money_out(due) for bidder, due in payments.items()},
            market.prices_out(prices),
            price_moves,
            evidence,
        )


@dataclass(frozen=True)
class _Origin:
    """What a result's tables need besides. It has no bearing on whether two results are equal."""

    scenario: Scenario | None = field(default=None, compare=False)

    def __reduce__(self) -> tuple[type[Self], tuple[Scenario | None]]:
        """A result that is pickled and passed on must not take the valuations along."""
        return type(self), (self.scenario and self.scenario.without_valuations(),)


class Result(Document):
    """The end of an auction. One that did not finish has a `reason`, and no prices, bundles or payments."""

    id: str | None = None
    status: Literal["finished", "cancelled", "failed"]
    reason: str | None = None
    format: str
    prices: dict[str, Money] = Field(default_factory=dict)
    allocation: dict[str, dict[str, int]] = Field(default_factory=dict)
    payments: dict[str, Money] = Field(default_factory=dict)
    discounts: dict[str, Money] = Field(default_factory=dict)
    """Each bundle's cost at the final prices, less its payment. Empty where there are no prices."""
    unsold: dict[str, int] = Field(default_factory=dict)
    unmet: dict[str, int] = Field(default_factory=dict)
    """The lots still wanted at a ceiling."""
    rationed: dict[str, dict[str, int]] = unless_set({})
    """Of those, the lots that each bidder asked for and did not get."""
    house_balance: Money = Fraction(0)
    rounds: int = 0
    settlement_rounds: int = 0
    price_moves: int = 0
    withdrawn: list[str] = Field(default_factory=list)
    left: list[str] = Field(default_factory=list)
    """Bidders who left, or whom the house stopped, and who were held to their bids."""
    at_budget: list[str] = unless_set([])
    """Bidders whose budget kept them from what they would have liked best."""
    unsettled: list[str] = Field(default_factory=list)
    """Winners whose Vickrey payment is a bound, since settlement was cut short."""
    awards: list[Award | PackageAward] | None = None
    """In sealed formats and `solve`: what each bid won."""
    statistics: dict[str, Statistics] | None = None
    manual_award: ManualAward | None = None
    """What the operator decided after the close."""
    gap: Money | None = None
    """With packages: the most by which a better allocation could beat this one. At 0 it is proved best."""
    in_core: bool | None = None
    """Whether the payments beat what every group of other bids offers."""
    must_beat: list[MustBeat] = unless_set([])
    """The groups of bids that set the core's payments, or one that Vickrey payments fail to beat."""
    seed: int | None = None
    welfare: Money | None = None
    effort: Effort | None = None
    """From `solve`, where it finds prices."""
    _origin: _Origin = PrivateAttr(_Origin())

    def of(self, scenario: Scenario) -> Self:
        """The same result, knowing its scenario, from which its tables take the size of a lot and more."""
        known = self.model_copy()
        known._origin = _Origin(scenario)
        return known

    def to_frame(
        self, table: str = "allocation", *, library: Literal["pandas", "polars"] | None = None
    ) -> Any:
        """One of the exports' tables, with amounts as floats. By default in pandas, if that is installed."""
        from auctioneer.files.exports.frames import as_frame

        if self._origin.scenario is None:
            raise WalrasError("this result does not know its scenario; use result.of(scenario).to_frame()")
        return as_frame(self._origin.scenario, self, table, library)

    def _repr_html_(self) -> str | None:
        from auctioneer.files.exports.result_tables import as_html

        return None if self._origin.scenario is None else as_html(self._origin.scenario, self)

    def to_json(self) -> Json:
        fields = self.model_dump(mode="json")
        return {name: value for name, value in fields.items() if value is not None}


def finished(market: Market, outcome: Outcome) -> Result:
    """The result that `outcome` makes, listing every bidder of the market."""
    allocation = {bidder: outcome.allocation.get(bidder, {}) for bidder in market.may_sell}
    payments = {bidder: outcome.payments.get(bidder, _ZERO) for bidder in market.may_sell}
    unsold = {good.name: good.supply for good in market.goods}
    for bundle in (*allocation.values(), *outcome.rationed.values()):
        for name, lots in bundle.items():
            unsold[name] -= lots
    short = [good.name for good in market.goods if good.ceiling is not None and unsold[good.name] < 0]
    unmet = {name: -unsold.pop(name) for name in short}
    prices = outcome.prices if market.traits.priced else {}
    costs = {name: market.lot * price for name, price in prices.items()}
    balance, parts = in_common_units(list(payments.values()))
    return Result(
        status="finished",
        format=market.rules.format,
        prices=prices,
        allocation=allocation,
        payments={} if market.rules.in_rates else payments,
        discounts=_discounts(costs, allocation, payments) if prices and market.rules.clears else {},
        unsold={name: lots for name, lots in unsold.items() if lots},
        unmet=unmet,
        rationed=outcome.rationed,
        house_balance=_ZERO if market.rules.in_rates else shortened(Fraction(sum(balance), parts)),
        price_moves=outcome.price_moves,
        left=[bidder for bidder in market.may_sell if bidder in outcome.stopped],
        at_budget=[bidder for bidder in market.may_sell if bidder in outcome.at_budget],
        unsettled=[bidder for bidder in market.may_sell if bidder in outcome.unsettled],
        awards=None if outcome.awards is None else list(outcome.awards),
        statistics=None if outcome.statistics is None else dict(outcome.statistics),
        gap=outcome.gap,
        in_core=outcome.in_core,
        must_beat=list(outcome.must_beat),
    )


def mischarged(outcome: Outcome, due: Mapping[str, Fraction], by: str = "the answers give") -> Iterator[str]:
    """For an audit: each payment that is not the one `due`. A bidder who is left out of that owes nothing."""
    for bidder, paid in outcome.payments.items():
        if paid != (owed := due.get(bidder, _ZERO)):
            yield f"{quoted(bidder)} pays {write_money(paid)}, but {by} {write_money(owed)}"


def misnamed_at_budget(outcome: Outcome, due: Collection[str]) -> Iterator[str]:
    for bidder in sorted(set(outcome.at_budget) ^ set(due)):
        claim = "leaves out" if bidder in due else "names"
        yield f"the result's at_budget {claim} {quoted(bidder)}, which does not follow from the answers"


def _discounts(
    costs: Mapping[str, Fraction],
    allocation: Mapping[str, Mapping[str, int]],
    payments: Mapping[str, Fraction],
) -> dict[str, Fraction]:
    """`costs` are of one lot. For thousands of bidders, whole numbers are far quicker than fractions."""
    ratios, discounts = {name: cost.as_integer_ratio() for name, cost in costs.items()}, {}
    for bidder, bundle in allocation.items():
        due, parts = payments[bidder].as_integer_ratio()
        for name, lots in bundle.items():
            cost, per = ratios[name]
            common = lcm(parts, per)
            due, parts = due * (common // parts) - lots * cost * (common // per), common
        discounts[bidder] = Fraction(-due, parts) if due else _ZERO
    return discounts
