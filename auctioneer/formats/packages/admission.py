"""What a scenario must meet in any of the package formats."""

from auctioneer.formats.packages.clashes import check_rules_can_hold
from auctioneer.market import Market
from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.rules import AllocationRules, Credit, WinnersRule


def check_scenario(scenario: Scenario) -> None:
    market = Market(scenario)
    if scenario.target != "lowest":
        raise ScenarioError(f"{scenario.format} has no prices, and so no highest ones", Place("target"))
    for index, good in enumerate(scenario.goods):
        place = Place("goods", index, name=good.name)
        if good.rationed and good.ceiling is not None:
            raise ScenarioError(
                "its buyers would share a shortage at that price, and a package cannot be cut; leave the "
                'ceiling out, or set "rationed": false if the house can supply what is missing',
                place / "ceiling",
            )
        bounds = (market.reserves.get(index, 0), market.ceilings.get(index, 0))
        if max(map(abs, bounds)) > limits.PACKAGE_TICKS or abs(good.supply) > limits.PACKAGE_LOTS:
            raise ScenarioError(
                f"past {limits.PACKAGE_TICKS:,} ticks or {limits.PACKAGE_LOTS:,} lots the solver cannot be "
                "sure of the winners; use a larger tick or a larger lot",
                place,
            )
    if not scenario.payment_rule.as_bid:
        _check_none_favoured(scenario)
    check_rules_can_hold(market)


def check_in_rounds(scenario: Scenario) -> None:
    """The bids so far must always have an allocation, and a package must never cost less than nothing."""
    for index, good in enumerate(scenario.goods):
        if good.reserve is None or good.reserve < 0:
            raise ScenarioError(
                f"in {scenario.format} each good needs a reserve of 0 or more, at which the house keeps it",
                Place("goods", index, "reserve", name=good.name),
            )
    for index, rule in enumerate(AllocationRules.of(scenario).rules):
        if isinstance(rule, WinnersRule) and rule.fewest:
            raise ScenarioError("only the format sealed-packages has this", Place("rules", index, "fewest"))
    check_scenario(scenario)


def _check_none_favoured(scenario: Scenario) -> None:
    """The other payment rules rest on the best bids winning."""
    favours = [
        Place("rules", index, "fewest")
        for index, rule in enumerate(AllocationRules.of(scenario).rules)
        if isinstance(rule, WinnersRule) and rule.fewest
    ]
    favours += [
        Place("bidders", index, "credit", name=bidder.name)
        for index, bidder in enumerate(scenario.bidders)
        if Credit.of(bidder).credit
    ]
    for place in favours:
        raise ScenarioError(
            f"it can make a worse bid win, and then there are no {scenario.payments} payments; "
            "use as-bid payments",
            place,
        )
