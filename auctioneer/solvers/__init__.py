"""The equilibrium straight from the valuations, with no rounds. Each method has a file of its own."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from importlib import import_module

from auctioneer.engine.division import divided
from auctioneer.engine.shortages import rationed
from auctioneer.engine.welfare import has_welfare, state_welfare, welfare_of, with_welfare
from auctioneer.formats.sealed.bot import sincere_bids
from auctioneer.formats.sealed.budgets import at_budget, within_budgets
from auctioneer.formats.sealed.solver.sealed_market import SealedMarket
from auctioneer.formats.sealed.tender import Tender
from auctioneer.market import Market
from auctioneer.market.brief import rules_in
from auctioneer.market.result import Outcome, Result, finished
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.build import build_any_table, build_as_written, build_valuation
from auctioneer.market.valuations.limited import Written
from auctioneer.market.valuations.table import Table
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.errors import Place, ScenarioError, WalrasError, at, valuation_of
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.money import read_money
from auctioneer.scenario.options import is_compulsory
from auctioneer.scenario.valuations import BidsSpec, CurvesSpec, IncomeSpec, TableSpec
from auctioneer.solvers.input_seed import input_seed
from auctioneer.solvers.tenders import as_tender
from auctioneer.solvers.value_queries.functions import ValueFunction, function_value

METHODS = ("auto", "dc", "steepest-descent", "exchange-graph", "cutting-plane", "general")


def solve(
    scenario: Scenario,
    method: str = "auto",
    robust: bool = False,
    valuations: Mapping[str, ValueFunction] | None = None,
) -> Result:
    """The result, with its welfare, of a scenario that has passed `parse_scenario`. Raises WalrasError.

    `auto` is the fastest method that applies. With `robust`, the prices are ones at which each bidder has
    just one best bundle. `valuations` are functions that stand in for some bidders' valuations.
    """
    if method not in METHODS:
        hint = suggestion(method, METHODS) or f"; choose from {', '.join(METHODS)}"
        raise WalrasError(f"there is none called {quoted(method)}{hint}", Place("method"))
    if scenario.format == "sealed-packages":
        return _packages(scenario, has_options=method != "auto" or robust or bool(valuations))
    if not FORMATS[scenario.format].priced:
        raise ScenarioError(
            f"solving finds clearing prices, and {scenario.format} has none; simulate it instead",
            Place("format"),
        )
    if rules_in(scenario):
        raise ScenarioError("prices cannot keep to them; use the format sealed-packages", Place("rules"))
    if robust and scenario.total is not None:
        raise ScenarioError(
            "its payments are whole ticks, and robust prices lie between ticks", Place("total")
        )
    if not FORMATS[scenario.format].always_binding:
        # Nobody is asked, so nobody can drive a price, and values count whole as in a sealed auction.
        scenario = scenario.model_copy(update={"binding": False})
    scenario = _seeded(scenario)
    proceedings = Proceedings(scenario)
    market = proceedings.market
    if not valuations and _is_serial(scenario, method, robust):
        outcome = _by_module("serial_vickrey", scenario)
        result = with_welfare(scenario, finished(market, Tender(proceedings, {}).itemised(outcome)))
        return result.model_copy(update={"seed": scenario.seed, "effort": outcome.effort})
    tender, plain = as_tender(proceedings, scenario, functions=valuations or (), robust=robust)
    outcome = (
        _by_functions(plain, method, valuations)
        if valuations
        else _by_method(tender.plain, plain, method, robust)
    )
    known = {"seed": scenario.seed, "effort": outcome.effort}
    outcome = replace(outcome, at_budget=_at_budget(tender.plain.market, plain, outcome))
    if robust:
        outcome = _robust(scenario, outcome, valuations)
    outcome = rationed(proceedings, divided(proceedings, outcome))
    result = finished(market, tender.itemised(outcome)).model_copy(update=known)
    if not has_welfare(scenario):
        return result
    return state_welfare(scenario, result, _gain(scenario, outcome, valuations or {}), valuations or ())


def _packages(scenario: Scenario, *, has_options: bool) -> Result:
    if has_options:
        raise ScenarioError(
            "packages have one method, which works from bids and finds no prices; leave out the method, "
            "robust prices and functions",
            Place("format"),
        )
    from auctioneer.solvers import packages

    return packages.solve(_seeded(scenario))


def _seeded(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"seed": input_seed(scenario)}) if scenario.seed is None else scenario


def _at_budget(market: Market, scenario: Scenario, outcome: Outcome) -> list[str]:
    budgeted = (each for each in scenario.bidders if each.budget is not None)
    wholes = {
        each.name: build_as_written(market, each.name, each.valuation) for each in budgeted if each.valuation
    }
    return at_budget(market, wholes, outcome)


def _gain(scenario: Scenario, outcome: Outcome, functions: Mapping[str, ValueFunction]) -> Fraction:
    """The welfare that the method found, unless that counts lots taken back, or values cut to a budget."""
    if not outcome.rationed and all(bidder.budget is None for bidder in scenario.bidders):
        return read_money(outcome.evidence["welfare"])
    asked = (function_value(name, each, outcome.allocation.get(name, {})) for name, each in functions.items())
    return sum(asked, welfare_of(scenario, outcome.allocation, without=functions))


def _is_serial(scenario: Scenario, method: str, robust: bool) -> bool:
    """Whether Serial Vickrey is to solve this. Refuses to let another method try where only it can."""
    default = method == "auto" and not robust
    causes = [
        f"bidders[{index}] ({bidder.name}): a valuation of the kind {bidder.valuation.kind}"
        for index, bidder in enumerate(scenario.bidders)
        if isinstance(bidder.valuation, CurvesSpec | IncomeSpec)
    ]
    causes += ["compulsory: a market in which everyone must take a good"] * is_compulsory(scenario)
    if causes and not default:
        raise ScenarioError(
            f"{causes[0]} is solved by Serial Vickrey alone, which has no robust prices; use the method auto"
        )
    rules = {
        "total": scenario.total is not None,
        f"{scenario.payments} payments": scenario.payment_rule.as_bid or scenario.pays_cut_off,
    }
    unknown = [rule for rule, used in rules.items() if used]
    if causes and unknown:
        raise ScenarioError(f"{causes[0]} is solved by Serial Vickrey alone, which has no {unknown[0]}")
    return default and not unknown and (bool(causes) or scenario.format == "serial-vickrey")


def _by_functions(scenario: Scenario, method: str, valuations: Mapping[str, ValueFunction]) -> Outcome:
    if method not in ("auto", "exchange-graph"):
        raise ScenarioError(f"{method} cannot work from functions; use exchange-graph", Place("method"))
    from auctioneer.solvers.value_queries import exchange_graph

    return exchange_graph.solve(scenario, valuations)


def _by_method(proceedings: Proceedings, scenario: Scenario, method: str, robust: bool) -> Outcome:
    """Where the market is solved only once, as for `robust` prices, a budget is kept at any prices."""
    if method in ("exchange-graph", "cutting-plane", "general"):
        return _by_module("value_queries." + method.replace("-", "_"), scenario)
    valuations, tables = dict[str, Written](), False
    has_complements = False
    for index, bidder in enumerate(scenario.bidders):
        with at(valuation_of(index, bidder.name), ScenarioError):
            spec = bidder.valuation
            if spec is None:
                raise ScenarioError("has no valuation, so there is nothing to solve from")
            if isinstance(spec, TableSpec) and method == "dc":
                raise ScenarioError("the method dc works on bids, and this is a table; use steepest-descent")
            if isinstance(spec, TableSpec) and method == "auto":
                valuations[bidder.name] = table = build_any_table(
                    proceedings.market, bidder.name, spec, budgeted=robust
                )
                tables = True
                has_complements = bool(table.complements())
            else:
                valuations[bidder.name] = build_valuation(
                    proceedings.market, bidder.name, spec, budgeted=robust
                )
        if has_complements:
            return _by_module("value_queries.general", scenario)

    def clear(cut: Mapping[str, Written]) -> Outcome:
        sealed = SealedMarket(proceedings, valuations | dict(cut))
        return sealed.by_steepest_descent() if tables or method == "steepest-descent" else sealed.by_dc()

    budgeted = (each for each in scenario.bidders if each.name in proceedings.budgets and not robust)
    wholes = {each.name: _as_in_a_sealed_auction(proceedings.market, each) for each in budgeted}
    return within_budgets(proceedings.market, wholes, clear)


def _as_in_a_sealed_auction(market: Market, bidder: Bidder) -> BidList | Table:
    """How a budget cuts a valuation depends on how that is written, so write it as a bot would."""
    spec = bidder.valuation
    assert spec is not None
    with suppress(WalrasError):
        spec = BidsSpec(kind="bids", bids=sincere_bids(market, bidder.name, spec).bids)
    return build_as_written(market, bidder.name, spec)


def _by_module(name: str, scenario: Scenario) -> Outcome:
    # Imported on demand, since some methods need scipy and most markets do not.
    outcome: Outcome = import_module(f"{__name__}.{name}").solve(scenario)
    return outcome


def _robust(scenario: Scenario, outcome: Outcome, valuations: Mapping[str, ValueFunction] | None) -> Outcome:
    from auctioneer.solvers.value_queries.robust import robust_prices

    prices, payments = robust_prices(scenario, outcome, valuations), outcome.payments
    if scenario.payment_rule.at_prices:
        payments = {
            bidder: scenario.lot * sum((prices[good] * lots for good, lots in bundle.items()), Fraction(0))
            for bidder, bundle in outcome.allocation.items()
        }
    return replace(outcome, prices=prices, payments=payments)
