"""What formats of more than one family ask of a scenario."""

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario


def one_lot_each(scenario: Scenario) -> None:
    for index, good in enumerate(scenario.goods):
        if good.complement:
            raise ScenarioError(
                f"{scenario.format} has no complement goods", Place("goods", index, name=good.name)
            )
    sellers = [trade.seller for trade in scenario.trades]
    sellers += [bidder.name for bidder in scenario.bidders if any(bidder.may_sell.values())]
    if sellers:
        raise ScenarioError(
            f"{scenario.format} is for buyers of one lot each, but {quoted(sellers[0])} may sell",
            Place("format"),
        )
