"""The most that a market could be worth by the bidders' true values, and how near an allocation comes.

Ann values a painting at 10 and Bob at 8. If Bob wins it, welfare is 8 of a possible 10: an efficiency of 0.8.
"""

from fractions import Fraction

from auctioneer import solvers
from auctioneer.engine.simulation import simulate
from auctioneer.engine.welfare import Allocation
from auctioneer.market import Market
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.tender_terms import TenderTerms
from auctioneer.scenario.valuations import BidsSpec, CurvesSpec, IncomeSpec, SynergySpec
from auctioneer.scenario.written_bids import BidSpec

_HOUSE = " "
"""The house's name as a buyer. No bidder's name is blank."""

_IN_ROUNDS = "package-rounds"
"""It proves the best allocation where a list of all the packages would be too long."""
_BLOCKS = "contiguous-blocks"


def has_money_values(bidder: Bidder, rules: TenderTerms) -> bool:
    """Rates are no values, and a market bid names none."""
    spec = bidder.valuation
    if rules.in_rates or (isinstance(spec, BidsSpec) and spec.bids.at_market):
        return False
    return not (spec is None or isinstance(spec, CurvesSpec | IncomeSpec))


def best_allocation(scenario: Scenario) -> Allocation:
    """One with the most welfare, whatever the limits and the rules. Raises WalrasError."""
    free = _without_rules(scenario)
    if free.format in (_IN_ROUNDS, _BLOCKS):
        result = simulate(free)
        if result.status != "finished" or result.gap:
            raise MarketError("the best allocation could not be proved")
        return result.allocation
    try:
        allocation: Allocation = solvers.solve(free).allocation
    except MarketError:
        if (found := _best_by_enumeration(free)) is None:
            raise
        allocation = found
    return {name: bundle for name, bundle in allocation.items() if name != _HOUSE}


def _without_rules(scenario: Scenario) -> Scenario:
    """Just the goods and the values.

    Where a total is divided, one lot each is part of the job, as blocks are.
    """
    if scenario.format == _BLOCKS:
        placed = [each.model_copy(update={"budget": None}) for each in scenario.bidders]
        return scenario.model_copy(update={"bidders": placed, "payments": "as-bid", "seed": 0})
    bidders = [
        Bidder.model_construct(
            name=each.name,
            may_sell=each.may_sell,
            max_lots=None if scenario.total is None else 1,
            valuation=each.valuation,
        )
        for each in scenario.bidders
    ]
    has_synergy = any(isinstance(each.valuation, SynergySpec) for each in bidders)
    if has_synergy or Market(scenario).traits.packages:
        plain: Json = {"format": "sealed-packages", "payments": "as-bid", "rules": [], "seed": 0}
        if has_synergy and scenario.format != "sealed-packages":
            plain |= {"format": _IN_ROUNDS, "max_rounds": Scenario.model_fields["max_rounds"].default}
        return scenario.model_copy(update={"bidders": bidders, **plain})
    # A ceiling would keep out a seller whom some buyer is glad to pay, so the house bids it like anyone else.
    capped = {
        good.name: good.ceiling
        for good in scenario.goods
        if good.ceiling is not None and good.rationed is not False
    }
    needs = [
        BidSpec(quantity=-good.supply, values={good.name: capped[good.name]})
        for good in scenario.goods
        if good.name in capped and good.supply < 0
    ]
    goods = [
        good.model_copy(update={"supply": max(good.supply, 0), "ceiling": None, "rationed": None})
        if good.name in capped
        else good
        for good in scenario.goods
    ]
    if needs:
        bidders.append(Bidder.model_construct(name=_HOUSE, valuation=BidsSpec(kind="bids", bids=needs)))
    rules = {"payments": "clearing", "binding": False, "seed": 0, "rules": []}
    if not Market(scenario).traits.priced:
        rules["format"] = "product-mix"
    return scenario.model_copy(update={"goods": goods, "bidders": bidders, **rules})


def _best_by_enumeration(scenario: Scenario) -> Allocation | None:
    """With complements there may be no prices that clear, and yet there is a best allocation."""
    from auctioneer.solvers.value_queries.agents import Meter, build_agents, build_valuations, by_bidder
    from auctioneer.solvers.value_queries.menus import Menus

    market = Market(scenario)
    agents = build_agents(market, build_valuations(market, scenario, substitutes=False), 0, Meter())
    if (held := Menus(market, agents).allocate()) is None:
        return None
    return {name: market.bundle_out(bundle) for name, (bundle, _) in by_bidder(market, agents, held).items()}


def efficiency(welfare: Fraction, best: Fraction) -> float:
    """The share of the best. Where both are costs, as in procurement, the least cost over the cost."""
    if welfare >= best:
        return 1.0
    return float(welfare / best if best > 0 else best / welfare)
