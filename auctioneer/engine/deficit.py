"""Whether one bidder's word could make the house pay any amount.

Under `vickrey`, `clearing` and `as-bid` a buyer pays at least the reserves and a seller is paid at most the
ceilings, so the question is which bounds are missing where the house's own money is at stake. Between
bidders that is only under `vickrey`. The two rules that follow the path of prices charge a bidder what the
others lost on the way, which leaves it no more than the others' own values whatever it says.
"""

from auctioneer.engine.selling_rules import may_buy
from auctioneer.market import Market
from auctioneer.scenario.documents import a_few
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario


def check_deficit(scenario: Scenario) -> None:
    """Refuse a scenario that lays the house open to that, unless it says `unbounded_deficit`."""
    if scenario.unbounded_deficit or not (missing := missing_bounds(scenario)):
        return
    trades = {trade.name for trade in scenario.trades}
    ways = [] if missing.keys() & trades else [_giving(scenario, missing)]
    if not missing_bounds(scenario.model_copy(update={"payments": "clearing"})):
        ways.append("use clearing payments, under which the buyers' money is all that sellers get")
    elif not ways:
        goods = {name: bounds for name, bounds in missing.items() if name not in trades}
        ways.append(f"use clearing payments and {_giving(scenario, goods)}")
    raise ScenarioError(
        "one bidder's word could make the house pay any amount for "
        f'{a_few(list(missing))}; {"; or ".join(ways)}; or take that risk with "unbounded_deficit": true',
        Place("unbounded_deficit"),
        code="unbounded-deficit",
    )


def missing_bounds(scenario: Scenario) -> dict[str, list[str]]:
    """For each good on which the house could lose any amount, the bounds that it lacks."""
    market = Market(scenario)
    is_fixed = scenario.total is not None or scenario.ranked or scenario.in_rates
    # Any other format only raises prices, from 0 or above.
    if is_fixed or not (market.traits.exact or market.traits.selling) or scenario.payment_rule.by_path:
        return {}
    sold = {name for offered in market.may_sell.values() for name, lots in offered.items() if lots}
    missing = {}
    for good in market.goods:
        between_bidders = (
            scenario.payment_rule.truthful
            and good.name in sold
            and any(may_buy(bidder, good) for bidder in scenario.bidders)
        )
        lacking = {
            "reserve": good.reserve is None and (good.supply > 0 or between_bidders),
            "ceiling": good.ceiling is None and (good.supply < 0 or between_bidders),
        }
        if bounds := [bound for bound, is_lacking in lacking.items() if is_lacking]:
            missing[good.name] = bounds
    return missing


def _giving(scenario: Scenario, missing: dict[str, list[str]]) -> str:
    """Such as `give it a ceiling`. A good that bidders trade needs both, even if it has one."""
    needed = {bound for bounds in missing.values() for bound in bounds}
    subject = "it" if len(missing) == 1 else "each good"
    if len(needed) > 1 or any(not good.supply for good in scenario.goods if good.name in missing):
        return f"give {subject} both a reserve and a ceiling"
    return (
        f"give {subject} a ceiling" if "ceiling" in needed else f"give {subject} a reserve, even one below 0"
    )
