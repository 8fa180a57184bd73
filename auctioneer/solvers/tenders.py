"""A scenario's valuations as the lists of a tender, so that a solve can say what each bid won."""

from collections.abc import Collection
from itertools import groupby

from auctioneer.formats.sealed.bot import sincere_bids
from auctioneer.formats.sealed.tender import Tender
from auctioneer.market import Market
from auctioneer.market.tender_lists import build_list
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.errors import ScenarioError, at, valuation_of
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import BidsSpec, MarginalSpec, UnitDemandSpec, ValuationSpec
from auctioneer.scenario.written_bids import WrittenBids


def as_tender(
    proceedings: Proceedings, scenario: Scenario, *, functions: Collection[str], robust: bool
) -> tuple[Tender, Scenario]:
    """The tender, and the scenario of its plain market. Some bidders have `functions` for valuations."""
    market = proceedings.market
    specs = {
        index: bidder.valuation
        for index, bidder in enumerate(scenario.bidders)
        if bidder.valuation and bidder.name not in functions
    }
    has_market_bids = any(isinstance(spec, BidsSpec) and spec.bids.at_market for spec in specs.values())
    is_plain = scenario.clears and not has_market_bids
    if not is_plain and (functions or robust):
        raise ScenarioError(
            "rates, market bids and cut-off payments need lists of bids, and have no robust prices"
        )
    is_checked = not is_plain or any(good.min_bid or good.price_band for good in scenario.goods)
    lists = {}
    for index, spec in specs.items():
        name = scenario.bidders[index].name
        if is_checked:
            with at(valuation_of(index, name), ScenarioError):
                lists[name] = _checked(market, name, spec)
        elif (listed := _listed(spec)) is not None:
            lists[name] = listed
    tender = Tender(proceedings, lists)
    if is_plain:
        return tender, scenario
    bidders = [
        bidder.model_copy(update={"valuation": BidsSpec(kind="bids", bids=tender.lists[bidder.name])})
        if bidder.name in lists
        else bidder
        for bidder in scenario.bidders
    ]
    return tender, tender.plain.scenario.model_copy(update={"bidders": bidders})


def _checked(market: Market, bidder: str, spec: ValuationSpec) -> WrittenBids:
    if not isinstance(spec, BidsSpec):
        return sincere_bids(market, bidder, spec).bids
    build_list(market, bidder, spec.bids)
    return spec.bids


def _listed(spec: ValuationSpec) -> WrittenBids | None:
    """Unit demand is one bid, and each run of equal marginal values is one. A table has none."""
    match spec:
        case BidsSpec():
            return spec.bids
        case UnitDemandSpec():
            return WrittenBids.of_columns([1], [spec.values.names], spec.values.column)
        case MarginalSpec():
            runs = [
                (good, value, len([*run])) for good, own in spec.values.items() for value, run in groupby(own)
            ]
            values = Column.of_amounts([value for _, value, _ in runs])
            return WrittenBids.of_columns([lots for *_, lots in runs], [(good,) for good, *_ in runs], values)
    return None
