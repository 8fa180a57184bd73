"""What goes without saying where bidders sell.

These rules are written out into a new scenario. One in a log or a database has those that held when it was
made, and so keeps its meaning.
"""

from collections.abc import Iterator, Mapping

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.model import Bidder, Good, Scenario
from auctioneer.scenario.valuations import BidsSpec, MarginalSpec, TableSpec, UnitDemandSpec
from auctioneer.scenario.written_bids import PackageSpec


def implied_by_selling(scenario: Scenario) -> Scenario:
    """The scenario with who may not buy what, and with the goods whose buyers share a shortage."""
    wanted = {good.name: 0 for good in scenario.goods if good.supply < 0}
    traders = {trade.seller for trade in scenario.trades}
    bidders = []
    for index, bidder in enumerate(scenario.bidders):
        barred = wanted
        if bidder.max_lots is not None and (bidder.name in traders or any(bidder.may_sell.values())):
            barred = {good.name: 0 for good in scenario.goods}
            with at(Place("bidders", index, "max_lots", name=bidder.name)):
                _check_only_sells(scenario, bidder, wanted)
        bidders.append(bidder.model_copy(update={"may_buy": barred | bidder.may_buy}) if barred else bidder)
    goods = [
        good.model_copy(update={"rationed": True})
        if good.ceiling is not None and good.rationed is None and any(may_buy(each, good) for each in bidders)
        else good
        for good in scenario.goods
    ]
    return scenario.model_copy(update={"bidders": bidders} | ({"goods": goods} if goods else {}))


def may_buy(bidder: Bidder, good: Good) -> bool:
    return bidder.may_buy.get(good.name) != 0 and bidder.max_lots != 0


def _check_only_sells(scenario: Scenario, bidder: Bidder, wanted: Mapping[str, int]) -> None:
    """One limit on lots bought and lots sold together would make them complements."""
    bought = [name for name, lots in bidder.may_buy.items() if lots]
    bought += [trade.name for trade in scenario.trades if trade.buyer == bidder.name]
    bought += [name for name in _bid_for(bidder) if name not in wanted and name not in bidder.may_buy]
    if bought:
        raise ScenarioError(
            f"for a bidder who sells and also buys {quoted(bought[0])}, no prices need clear the market; "
            "limit each good with may_buy and may_sell"
        )


def _bid_for(bidder: Bidder) -> Iterator[str]:
    """The goods that its valuation would buy."""
    match spec := bidder.valuation:
        case BidsSpec():
            for bid in (bid for bid in spec.bids if bid.side == "buy"):
                yield from bid.bundle if isinstance(bid, PackageSpec) else bid.values
        case TableSpec():
            yield from (name for entry in spec.entries for name, lots in entry.bundle.items() if lots > 0)
        case UnitDemandSpec() | MarginalSpec():
            yield from spec.values
