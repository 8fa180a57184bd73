"""Which scenarios are of packages without saying so, and whether their `rules` name what exists."""

from auctioneer.market import Market
from auctioneer.market.brief import rules_in
from auctioneer.market.rules import weighed_rules
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.rules import Credit
from auctioneer.scenario.valuations import BidsSpec, SynergySpec


def implied_by_packages(scenario: Scenario) -> Scenario:
    if "format" in scenario.model_fields_set or not (
        rules_in(scenario) or any(map(_needs_them, scenario.bidders))
    ):
        return scenario
    is_listed = not any(isinstance(each.valuation, SynergySpec) for each in scenario.bidders)
    return scenario.model_copy(update={"format": "sealed-packages" if is_listed else "package-rounds"})


def check_rules(market: Market) -> None:
    with at(kind=ScenarioError):
        rules = weighed_rules(market)
    for each in rules:
        for name in each.rule.bidders or ():
            if name not in market.may_sell:
                cause = f"there is no bidder {quoted(name)}{suggestion(name, list(market.may_sell))}"
                raise ScenarioError(cause, Place("rules", each.number, "bidders"))


def _needs_them(bidder: Bidder) -> bool:
    spec = bidder.valuation
    is_listed = isinstance(spec, BidsSpec) and bool(spec.bids.conditional)
    return is_listed or isinstance(spec, SynergySpec) or Credit.of(bidder).credit is not None
