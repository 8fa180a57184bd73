"""The iterations and queries that `solve` reports, against counts made from outside."""

import pytest

import walras
from auctioneer.formats.sealed.solver import flow
from auctioneer.formats.sealed.solver.steepest_descent import Descent
from auctioneer.numerics.analytic_centre import Region
from auctioneer.solvers.value_queries.menus import Menus
from tests import markets
from tests.cli.command import EXAMPLES

MATRIX = {"Ann": (9, 4, 6), "Bo": (7, 5, 1), "Cy": (2, 3, 8), "Di": (6, 6, 6)}
SCENARIO = {
    "payments": "clearing",
    "goods": [{"name": name} for name in "xyz"],
    "bidders": [
        {"name": name, "valuation": {"kind": "unit-demand", "values": dict(zip("xyz", row, strict=True))}}
        for name, row in MATRIX.items()
    ],
}


@pytest.mark.parametrize(
    ("method", "scenario", "owner", "step", "last"),
    [
        ("dc", markets.negative_bids(3) | {"payments": "clearing"}, flow, "balance", 0),
        ("steepest-descent", SCENARIO, Descent, "step", 1),
        ("cutting-plane", SCENARIO, Region, "cut", 0),
        ("general", SCENARIO, Menus, "total_demand", 0),
    ],
)
def test_iterations_are_the_steps_that_were_taken(method, scenario, owner, step, last, monkeypatch):
    """The `last` step of a descent only finds that there is nowhere to go."""
    calls, real = [], getattr(owner, step)
    monkeypatch.setattr(owner, step, lambda *given: calls.append(1) or real(*given))
    effort = walras.solve(scenario, method).effort
    assert calls and (effort.method, effort.iterations) == (method, len(calls) - last)


def test_the_exchange_graph_places_a_lot_in_each_iteration_and_payments_are_not_counted():
    effort = walras.solve(SCENARIO, "exchange-graph").effort
    assert effort.iterations == 3 and effort.queries >= 12
    assert walras.solve(SCENARIO | {"payments": "vickrey"}, "exchange-graph").effort == effort


def test_serial_vickrey_counts_the_rounds_of_its_auction():
    scenario = walras.read_scenario(EXAMPLES / "five-licences.json")
    assert walras.simulate(scenario).effort is None
    bidders = [each | {"budget": 8} for each in SCENARIO["bidders"]]
    serial = SCENARIO | {"format": "serial-vickrey", "seed": 1, "bidders": bidders}
    asked = []
    walras.simulate(serial, log=asked.append)
    effort = walras.solve(serial).effort
    assert (effort.method, effort.iterations) == ("serial-vickrey", len(asked) - 2)
