"""What a sealed round gave each bid, and the figures of it that can be published."""

from dataclasses import dataclass

from pydantic import ConfigDict, with_config

from auctioneer.scenario.documents import Document, unless_set
from auctioneer.scenario.money import Money

_CLOSED = ConfigDict(extra="forbid", defer_build=True)


# Dataclasses, since a book may have a hundred thousand winners and a model takes far longer to make.
@with_config(_CLOSED)
@dataclass(slots=True)
class Award:
    """The lots of one good that one bid won, below 0 if they are sold, and the price paid for them.

    `bid` is its place in the bidder's list, from 0. It is null for lots that no one bid accounts for.
    """

    bidder: str
    bid: int | None
    good: str
    lots: int
    price: Money


@with_config(_CLOSED)
@dataclass(slots=True)
class PackageAward:
    """A package that won, and the amount paid for all of it."""

    bidder: str
    bid: int | None
    bundle: dict[str, int]
    amount: Money


class MustBeat(Document):
    """Some winners, the least that they must pay together, and the losing bids that set that amount."""

    winners: list[str]
    amount: Money
    """Below 0 it is the most that they can be paid."""
    bids: list[Award | PackageAward]
    """At what was bid for them. Without any, the reserves or the ceilings set the amount."""


class Statistics(Document):
    """The bids to buy one good or, where the house buys it, the offers to sell. It names nobody."""

    tendered: int
    accepted: int
    cover: Money | None = None
    """The lots tendered for each lot accepted."""
    cut_off: Money | None = None
    """The worst price that an accepted bid named."""
    average: Money | None = None
    """Of the prices that accepted bids named, by lots."""
    best: Money | None = None
    allotted_at_cut_off: Money | None = None
    """The share of the lots bid at the cut-off that were accepted, from 0 to 1."""
    bidders: int
    winners: int
    noncompetitive: int = unless_set(0)
    """Of the lots accepted, those that went to market bids."""
