"""The fields of a scenario."""

from fractions import Fraction
from itertools import count, islice
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Json, Lots, Name, Whole, unless_set
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.metadata import Metadata
from auctioneer.scenario.money import Amount
from auctioneer.scenario.optioned import FormatName, with_options
from auctioneer.scenario.particulars import Address, Label, Moment, Paragraph, Terms
from auctioneer.scenario.payment_rules import PaymentName
from auctioneer.scenario.quantities import Budget, PositiveAmount, Step, Target
from auctioneer.scenario.tender_terms import TenderTerms
from auctioneer.scenario.valuations import ValuationSpec


@with_options("good")
class Good(Document):
    name: Name
    description: Paragraph | None = unless_set()
    unit: Label | None = unless_set()
    supply: Lots = 1
    reserve: Amount | None = Fraction(0)
    ceiling: Amount | None = unless_set()
    rationed: bool | None = unless_set()
    """Whether buyers share a shortage at the ceiling. If not, the house supplies what is missing."""
    start: Amount | None = None
    complement: bool = False
    secret_reserve: bool = unless_set(False)
    min_bid: Count | None = unless_set()
    price_band: tuple[Amount, Amount] | None = unless_set()
    noncompetitive: Count | None = unless_set()
    """The most lots that market bids take in all."""

    @property
    def first_price(self) -> Fraction:
        if self.start is not None:
            return self.start
        return min(Fraction(0), self.ceiling or Fraction(0)) if self.reserve is None else self.reserve


class Trade(Document):
    """A good that only `seller` can sell and only `buyer` can buy, up to `lots` of it."""

    name: Name
    seller: Name
    buyer: Name
    lots: Count = 1
    start: Amount | None = None


@with_options("bidder")
class Bidder(Document):
    name: Name
    open: bool = unless_set(False)
    """The seat is nobody's until it is taken, and `name` only stands in for the one that is then given."""
    email: Address | None = unless_set()
    may_sell: dict[str, Count] = Field(default_factory=dict)
    may_buy: dict[str, Count] = unless_set({})
    max_lots: Count | None = unless_set()
    budget: Budget | None = unless_set()
    ranks: dict[str, Amount] | None = unless_set()
    valuation: ValuationSpec | None = None
    metadata: Metadata = unless_set()


@with_options("scenario")
class Scenario(TenderTerms):
    """An auction: its rules, its goods and its bidders."""

    part = "scenario"

    name: Name = "Auction"
    format: FormatName = "ausubel"
    payments: PaymentName = "vickrey"
    target: Target = "lowest"
    total: Amount | None = unless_set()
    tick: PositiveAmount = Fraction(1)
    lot: PositiveAmount = Fraction(1)
    step: Step = "auto"
    top_value: PositiveAmount | None = unless_set()
    binding: bool = True
    unbounded_deficit: bool = unless_set(False)
    seed: Annotated[Whole, Field(ge=-(2**63), le=2**63)] | None = None
    max_rounds: Annotated[Whole, Field(ge=1, le=10**9)] = 10_000
    round_seconds: Annotated[float, Field(gt=0, le=10**8)] | None = None
    on_timeout: Literal["wait", "withdraw"] = "withdraw"
    disclosure: Literal["prices", "demand"] = "prices"
    bidding_help: bool = unless_set(True)
    currency: Label | None = unless_set()
    terms: Terms | None = unless_set()
    opens_at: Moment | None = unless_set()
    closes_at: Moment | None = unless_set()
    metadata: Metadata = unless_set()
    goods: list[Good] = Field(default_factory=list, max_length=limits.MOST_GOODS, fail_fast=True)
    trades: list[Trade] = Field(default_factory=list, max_length=limits.GOODS, fail_fast=True)
    open_seats: Annotated[Whole, Field(ge=0, le=limits.BIDDERS)] = unless_set(0)
    bidders: list[Bidder] = Field(
        default_factory=list, max_length=limits.BIDS, fail_fast=True, validate_default=True
    )

    @field_validator("bidders")
    @classmethod
    def _with_open_seats(cls, listed: list[Bidder], info: ValidationInfo) -> list[Bidder]:
        """Those listed as `open` count towards `open_seats`, so a scenario can be read again and again."""
        present = sum(bidder.open for bidder in listed)
        if (lacking := info.data.get("open_seats", 0) - present) > 0:
            taken = {bidder.name for bidder in listed}
            names = (name for number in count(present + 1) if (name := f"Seat {number}") not in taken)
            listed = [*listed, *(Bidder(name=name, open=True) for name in islice(names, lacking))]
        if not listed:
            raise ValueError("an auction needs at least one bidder, or open_seats")
        return listed

    @property
    def all_goods(self) -> list[Good]:
        """The goods listed, then one for each trade."""
        made = (Good(name=trade.name, supply=0, reserve=None, start=trade.start) for trade in self.trades)
        return [*self.goods, *made]

    @property
    def ranked(self) -> bool:
        """Whether places go by the bidders' ranks, with no money. Then every bidder has them."""
        return self.bidders[0].ranks is not None

    def to_json(self) -> Json:
        """Left out, `payments` would be the format's first."""
        written = super().to_json()
        return (
            written
            if self.payments == FORMATS[self.format].payments[0]
            else written | {"payments": self.payments}
        )

    def without_valuations(self, *, keep_metadata: bool = False) -> Self:
        """What the engine and the log may see, which is no address and no metadata either."""
        own = {} if keep_metadata else {"metadata": None}
        bidders = [
            bidder.model_copy(update={"valuation": None, "email": None, **own})
            if bidder.valuation or bidder.email or bidder.metadata is not None
            else bidder
            for bidder in self.bidders
        ]
        return self.model_copy(update={"bidders": bidders, **own})
