"""What one bidder sends, and what it may see of its auction."""

import json
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from auctioneer.market import Brief
from auctioneer.market.awards import Award, PackageAward, Statistics
from auctioneer.scenario.documents import Document, Json, unless_set
from server.api.auction_shapes import Notices, OpenRound, Receipt, Seat
from server.api.round_shapes import Answer, Asked, ErasedAnswer, Kind
from server.api.shapes import (
    ChosenName,
    Demand,
    Figure,
    Link,
    Page,
    Prices,
    Status,
    Valuation,
    Written,
)
from server.live.mirror import Mirror, once_per_change
from server.live.publicity import public_prices, public_statistics
from server.store import departures


class Claim(Document):
    name: ChosenName | None = None


class SeatAuction(OpenRound):
    """The rules, which are enough to build a bot, and where the auction stands."""

    model_config = ConfigDict(extra="allow")

    id: str
    round_seconds: float | None
    on_timeout: Literal["wait", "withdraw"]
    disclosure: Literal["prices", "demand"]
    bidding_help: bool
    demand: Demand | None
    withdrawals: int
    terms: str | None = unless_set()
    ranks: dict[str, Figure] | None = unless_set()

    @classmethod
    def of(cls, mirror: Mirror) -> Self:
        """What all seats share. It lacks their own rules, and the countdown."""
        going = {"demand": mirror.disclosed_demand, "withdrawals": mirror.withdrawals}
        return cls.in_round(mirror, None, **mirror.rules | going)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Json:
        """Its other fields are those of the seat's brief, as the engine has written it."""
        own = handler.resolve_ref_schema(handler(schema))
        own["allOf"] = [Written(Brief).__get_pydantic_json_schema__(schema, handler)]
        return own


class Clinch(Document):
    lots: int
    price: Figure


class OwnSeat(Seat):
    clinches: Annotated[list[Json], Written(list[Clinch])]
    told: Annotated[str | None, Field(description="What an edit did to its proxy, until round 1 closes")] = (
        unless_set()
    )


class Rejected(Document):
    """The bids of one bidder that a manual award left out."""

    bids: Annotated[list[int], Field(description="Their places in its list, from 0")]
    reason: str

    @classmethod
    def of(cls, result: Json, name: str) -> Self | None:
        award = result.get("manual_award", {})
        own = sorted({each["bid"] for each in award.get("reject", ()) if each["bidder"] == name})
        return cls(bids=own, reason=award["reason"]) if own else None


class Part(Document):
    """One bidder's lot, and its part of a `total`."""

    bidder: str
    good: str
    payment: Figure


@once_per_change
def _named_in_result(mirror: Mirror) -> list[set[str]]:
    return [set((mirror.result or {}).get(field, ())) for field in ("unsettled", "at_budget")]


class OwnResult(Document):
    status: Status
    reason: str | None
    prices: Prices
    bundle: dict[str, int]
    payment: Figure
    discount: Annotated[Figure, Field(description="The bundle's cost at the final prices, less the payment")]
    unsettled: Annotated[
        bool, Field(description="Whether the payment is a bound, since settlement was cut short")
    ]
    at_budget: Annotated[bool, Field(description="Whether its budget kept the seat from what it liked best")]
    rationed: Annotated[
        dict[str, int] | None, Field(description="Only where a shortage at a ceiling cost the seat some lots")
    ] = unless_set()
    rounds: int
    settlement_rounds: int
    seed: int
    division: Annotated[list[Part] | None, Field(description="Only where there is a `total`")] = unless_set()
    awards: Annotated[list[Json], Written(list[Award | PackageAward])] | None = unless_set()
    gap: Annotated[Figure | None, Field(description="With packages: 0 if the winners are proved best")] = (
        unless_set()
    )
    rejected: Rejected | None = unless_set()
    statistics: Annotated[Json, Written(dict[str, Statistics])] | None = unless_set()

    @classmethod
    def of(cls, mirror: Mirror, result: Json, name: str) -> Self:
        reason, about = result.get("reason"), mirror.progress.get("failure_about")
        # A reason about another bidder may tell what it answered. One of unknown kind may tell anything.
        if result["status"] == "failed" and (about is None or set(about) - {name}):
            reason = "the auction could not be completed; the operator can see why"
        # Those who share a total all see how it was divided.
        parts = (
            Part(bidder=bidder, good=good, payment=result["payments"][bidder])
            for bidder, bundle in result["allocation"].items()
            for good in bundle
        )
        bundle = result["allocation"].get(name, {})
        prices = public_prices(mirror, result["prices"], bundle)
        unsettled, at_budget = _named_in_result(mirror)
        return cls(
            **{field: result[field] for field in ("status", "rounds", "settlement_rounds", "seed")},
            reason=reason,
            prices=prices,
            bundle=bundle,
            payment=result["payments"].get(name, "0"),
            discount=result["discounts"].get(name, "0") if prices else "0",
            unsettled=name in unsettled,
            at_budget=name in at_budget,
            rationed=result.get("rationed", {}).get(name) or None,
            division=None if mirror.rules["total"] is None else list(parts),
            awards=mirror.awards.get(name, []) if "awards" in result else None,
            gap=result.get("gap"),
            rejected=Rejected.of(result, name),
            statistics=public_statistics(mirror),
        )


class LastRound(Document):
    """What the last round in which the seat had a part did for it. The other fields depend on the `kind`."""

    model_config = ConfigDict(extra="allow")

    round: int
    kind: Kind


# `seat_states` writes it.
class SeatState(Document):
    status: Status
    auction: Annotated[SeatAuction | None, Field(description="Left out only if the request prefers that")] = (
        unless_set()
    )
    seat: OwnSeat
    notices: Notices
    question: Asked | None
    answered: Annotated[Asked | None, Field(description="The open question, once it has its answer")]
    last_round: Annotated[Json, Written(LastRound)] | None = unless_set()
    leaving: Annotated[
        departures.Leaving | None, Field(description="What leaving would do now; null if the seat cannot")
    ]
    receipt: Receipt | None
    result: OwnResult | None
    next: Annotated[Link | None, Field(description="The same person's seat in the next auction")] = (
        unless_set()
    )


class JudgedAnswer(Document):
    answer: Annotated[Json, Written(Answer)]


class GivenAnswer(Document):
    answer: Annotated[Json, Written(Answer | ErasedAnswer)]
    round: int
    question: Asked


class AnswerPage(Page[GivenAnswer]):
    pass


class HeldValuation(Document):
    valuation: Valuation | None

    @classmethod
    def of(cls, stored: str | None) -> Self:
        return cls(valuation=json.loads(stored) if stored else None)
