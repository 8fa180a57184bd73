"""The equilibrium straight from the valuations, with no rounds. Each method has a file of its own."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from importlib import import_module

from auctioneer.documents import quoted, suggestion
from auctioneer.errors import ScenarioError, WalrasError, at
from auctioneer.hall import Hall
from auctioneer.market import Market
from auctioneer.money import read_money
from auctioneer.result import Outcome, Result, finished
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import CurvesSpec, IncomeSpec, TableSpec
from auctioneer.simulation import with_welfare
from auctioneer.solvers.functions import ValueFunction
from auctioneer.solvers.sealed import SealedMarket
from auctioneer.valuations import Valuation
from auctioneer.valuations.build import build_table, build_valuation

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
        raise WalrasError(f"method: there is none called {quoted(method)}{hint}")
    market = Market(scenario)
    if not valuations and _is_serial(scenario, method, robust):
        result = finished(market, _by_module("serial", scenario))
        return with_welfare(scenario, result).model_copy(update={"seed": scenario.seed})
    outcome = _by_functions(scenario, method, valuations) if valuations else _by_method(scenario, method)
    if robust:
        outcome = _robust(scenario, outcome, valuations)
    welfare = read_money(outcome.evidence["welfare"]) + _worth_of_nothing(scenario, valuations or {})
    return finished(market, outcome).model_copy(update={"welfare": welfare, "seed": scenario.seed})


def _worth_of_nothing(scenario: Scenario, functions: Mapping[str, ValueFunction]) -> Fraction:
    """The methods reckon values from the empty bundle, to which a table may give a value of its own."""
    specs = (bidder.valuation for bidder in scenario.bidders if bidder.name not in functions)
    entries = (entry for spec in specs if isinstance(spec, TableSpec) for entry in spec.entries)
    return sum((entry.value for entry in entries if not any(entry.bundle.values())), Fraction(0))


def _is_serial(scenario: Scenario, method: str, robust: bool) -> bool:
    """Whether Serial Vickrey is to solve this. Refuses to let another method try where only it can."""
    default = method == "auto" and not robust
    causes = [
        f"bidders[{index}] ({bidder.name}): a valuation of the kind {bidder.valuation.kind}"
        for index, bidder in enumerate(scenario.bidders)
        if isinstance(bidder.valuation, CurvesSpec | IncomeSpec)
    ]
    causes += ["compulsory: a market in which everyone must take a good"] * scenario.compulsory
    if causes and not default:
        raise ScenarioError(
            f"{causes[0]} is solved by Serial Vickrey alone, which has no robust prices; use the method auto"
        )
    return default and (bool(causes) or scenario.format == "serial-vickrey")


def _by_functions(scenario: Scenario, method: str, valuations: Mapping[str, ValueFunction]) -> Outcome:
    if method not in ("auto", "exchange-graph"):
        raise ScenarioError(f"method: {method} cannot work from functions; use exchange-graph")
    from auctioneer.solvers import exchange_graph

    return exchange_graph.solve(scenario, valuations)


def _by_method(scenario: Scenario, method: str) -> Outcome:
    if method in ("exchange-graph", "cutting-plane", "general"):
        return _by_module(method.replace("-", "_"), scenario)
    hall, valuations, tables = Hall(scenario), dict[str, Valuation](), False
    for index, bidder in enumerate(scenario.bidders):
        with at(f"bidders[{index}] ({bidder.name})", ScenarioError):
            spec = bidder.valuation
            if spec is None:
                raise ScenarioError("has no valuation, so there is nothing to solve from")
            if isinstance(spec, TableSpec) and method == "dc":
                raise ScenarioError("the method dc works on bids, and this is a table; use steepest-descent")
            if isinstance(spec, TableSpec) and method == "auto":
                valuations[bidder.name] = table = build_table(hall.market, bidder.name, spec)
                tables = True
                if table.complements():
                    break
            else:
                valuations[bidder.name] = build_valuation(hall.market, bidder.name, spec)
    else:
        sealed = SealedMarket(hall, valuations)
        return sealed.by_steepest_descent() if tables or method == "steepest-descent" else sealed.by_dc()
    return _by_module("general", scenario)


def _by_module(name: str, scenario: Scenario) -> Outcome:
    # Imported on demand, since some methods need scipy and most markets do not.
    outcome: Outcome = import_module(f"{__name__}.{name}").solve(scenario)
    return outcome


def _robust(scenario: Scenario, outcome: Outcome, valuations: Mapping[str, ValueFunction] | None) -> Outcome:
    from auctioneer.solvers.robust import robust_prices

    prices, payments = robust_prices(scenario, outcome, valuations), outcome.payments
    if scenario.payments == "clearing":
        payments = {
            bidder: scenario.lot * sum((prices[good] * lots for good, lots in bundle.items()), Fraction(0))
            for bidder, bundle in outcome.allocation.items()
        }
    return replace(outcome, prices=prices, payments=payments)
