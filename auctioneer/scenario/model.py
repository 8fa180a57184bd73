"""The fields of a scenario."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Lots, Name, Whole, unless_set
from auctioneer.scenario.formats import FormatName
from auctioneer.scenario.money import Amount, modest, read_money, write_money
from auctioneer.scenario.particulars import Address, Label, Moment, Paragraph, Terms
from auctioneer.scenario.valuations import ValuationSpec

PaymentRule = Literal["vickrey", "clearing", "as-bid", "drexl-kleiner", "ausubel"]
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


def _read_step(written: object) -> Fraction | Share | Literal["auto"]:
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


def _write_step(step: Fraction | Share | str) -> str:
    if isinstance(step, Share):
        return f"{write_money(step.of_price * 100)}%"
    return step if isinstance(step, str) else write_money(step)


def _read_activity(written: object) -> Share:
    with suppress(ValueError):
        if isinstance(share := _read_step(written), Share) and share.of_price <= 1:
            return share
    raise ValueError('expected a share above 0 and up to "100%", such as "95%"')


PositiveAmount = Annotated[Amount, AfterValidator(_positive)]
Budget = Annotated[Amount, AfterValidator(_not_negative)]
Step = Annotated[
    Fraction | Share | Literal["auto"],
    PlainValidator(_read_step),
    PlainSerializer(_write_step, return_type=str),
    WithJsonSchema({"type": ["string", "number"], "examples": ["auto", "10", "5%"]}),
]
Activity = Annotated[
    Share,
    PlainValidator(_read_activity),
    PlainSerializer(_write_step, return_type=str),
    WithJsonSchema({"type": "string", "examples": ["95%"]}),
]
FULL_ACTIVITY = Share(Fraction(1))


class SupplyStep(Document):
    """`quantity` lots of the supply that the house keeps unless the price reaches `price`."""

    quantity: Count
    price: Amount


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
    points: Annotated[Whole, Field(ge=1, le=limits.LOTS)] = unless_set(1)
    supply_curve: list[SupplyStep] = Field(default_factory=list, max_length=limits.BIDS, fail_fast=True)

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


class Bidder(Document):
    name: Name
    open: bool = unless_set(False)
    """The seat is nobody's until it is taken, and `name` only stands in for the one that is then given."""
    email: Address | None = unless_set()
    may_sell: dict[str, Count] = Field(default_factory=dict)
    may_buy: dict[str, Count] = unless_set({})
    max_lots: Count | None = unless_set()
    budget: Budget | None = unless_set()
    eligibility: Annotated[Whole, Field(ge=0, le=limits.POINTS)] | None = unless_set()
    ranks: dict[str, Amount] | None = unless_set()
    valuation: ValuationSpec | None = None


class Scenario(Document):
    """An auction: its rules, its goods and its bidders."""

    name: Name = "Auction"
    format: FormatName = "ausubel"
    payments: PaymentRule = "vickrey"
    target: Target = "lowest"
    first_target: Target | None = None
    total: Amount | None = unless_set()
    tick: PositiveAmount = Fraction(1)
    lot: PositiveAmount = Fraction(1)
    step: Step = "auto"
    # From a factory, since JSON Schema cannot write a Share as a default.
    activity: Activity = Field(
        default_factory=lambda: FULL_ACTIVITY, exclude_if=lambda it: it == FULL_ACTIVITY
    )
    top_value: PositiveAmount | None = unless_set()
    tolerance: PositiveAmount | None = None
    compulsory: bool = False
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

    def without_valuations(self) -> Self:
        """What the engine and the log may see, which is no address either."""
        bidders = [
            bidder.model_copy(update={"valuation": None, "email": None})
            if bidder.valuation or bidder.email
            else bidder
            for bidder in self.bidders
        ]
        return self.model_copy(update={"bidders": bidders})
