"""The JSON in which researchers keep product-mix auctions: `goods`, `supply` and `bidlists`."""

from fractions import Fraction
from typing import Annotated

from pydantic import ConfigDict, Field

from auctioneer.files.reading.points import counted, listing
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Json, Lots, Name, validate
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.money import Money, common_step, write_money


class _Bid(Document):
    weight: Lots
    vector: list[Money] = Field(fail_fast=True)


class _BidLists(Document):
    model_config = ConfigDict(extra="ignore")

    title: Name | None = None
    goods: Count | None = None
    bidders: Count | None = None
    supply: list[Count] = Field(min_length=1, max_length=limits.GOODS, fail_fast=True)
    bidlists: list[Annotated[list[_Bid], Field(fail_fast=True)]] = Field(
        min_length=1, max_length=limits.BIDDERS, fail_fast=True
    )


def read_bidlists(document: Json, notes: list[str]) -> Json:
    """A product-mix scenario, with goods and bidders numbered from 1."""
    lists = document["bidlists"] if isinstance(document["bidlists"], list) else []
    if (count := sum(len(bids) for bids in lists if isinstance(bids, list))) > limits.BIDS:
        raise ScenarioError(f"bidlists: {count:,} bids are past the limit of {limits.BIDS:,}")
    source = validate(_BidLists, document, ScenarioError)
    _check_sizes(source)
    goods = [f"good-{number}" for number in range(1, len(source.supply) + 1)]
    tick = common_step(
        [Fraction(1), *(value for bids in source.bidlists for bid in bids for value in bid.vector)]
    )
    notes.append(
        f"These are product-mix bid lists: {counted(len(lists), 'bidder')} with {counted(count, 'bid')}, and "
        f"{counted(len(goods), 'good')}. The tick is {write_money(tick)}."
    )
    if unused := [field for field in document if field not in _BidLists.model_fields]:
        notes.append(f"Fields left out: {listing(unused)}.")
    return ({"name": source.title} if source.title else {}) | {
        "format": "product-mix",
        "tick": write_money(tick),
        "goods": [{"name": good, "supply": lots} for good, lots in zip(goods, source.supply, strict=True)],
        "bidders": [
            {
                "name": f"bidder-{number}",
                "valuation": {"kind": "bids", "bids": [_written(bid, goods) for bid in bids]},
            }
            for number, bids in enumerate(source.bidlists, start=1)
        ],
    }


def _check_sizes(source: _BidLists) -> None:
    for field, stated, listed, entries in (
        ("goods", source.goods, "supply", len(source.supply)),
        ("bidders", source.bidders, "bidlists", len(source.bidlists)),
    ):
        if stated not in (None, entries):
            raise ScenarioError(f"{field}: says {stated}, but {listed} has {entries}")
    for bidder, bids in enumerate(source.bidlists):
        for index, bid in enumerate(bids):
            if len(bid.vector) != len(source.supply):
                raise ScenarioError(
                    f"bidlists[{bidder}][{index}].vector: expected {counted(len(source.supply), 'value')}, "
                    f"one for each good, and found {len(bid.vector)}"
                )


def _written(bid: _Bid, goods: list[str]) -> Json:
    # A value of 0 stays: such a bid takes the good at a price of 0, and a negative bid may cancel just that.
    return {"quantity": bid.weight, "values": dict(zip(goods, map(write_money, bid.vector), strict=True))}
