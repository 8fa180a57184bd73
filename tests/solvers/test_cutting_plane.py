import random
from fractions import Fraction

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.market import Market
from auctioneer.scenario.errors import ScenarioError
from auctioneer.solvers.value_queries import cutting_plane, exchange_graph
from auctioneer.solvers.value_queries.agents import Meter, build_agents, build_valuations
from auctioneer.solvers.value_queries.all_greedy import AllGreedy
from auctioneer.solvers.value_queries.cutting_plane import solve
from tests import markets
from tests.extras import extra, seeded
from tests.oracle import oracle_of_solve
from tests.solvers.value_checks import check_against_oracle, check_case, market_of, solved, table


def agents_of(document):
    scenario, meter = parse_scenario(document), Meter()
    market = Market(scenario)
    return market, build_agents(market, build_valuations(market, scenario), 0, meter), meter


@pytest.fixture
def without_repairs(monkeypatch):
    """The exchange graph would reach an equilibrium from any prices, and so hide a fault in the cuts."""
    outcome = exchange_graph.ExchangeGraph.outcome

    def checked(graph):
        assert graph.clears_as_priced()
        return outcome(graph)

    monkeypatch.setattr(exchange_graph.ExchangeGraph, "outcome", checked)


@pytest.mark.parametrize("generator", markets.ECONOMIES)
@pytest.mark.parametrize("seeds", [range(30, 31), extra(range(31, 36))])
def test_agrees_with_brute_force(without_repairs, generator, seeds):
    for seed in seeds:
        check_against_oracle(solve, generator(seed))


@pytest.mark.parametrize("top", [10**6, 10**12])
def test_large_values_are_found_to_the_tick(without_repairs, top):
    check_against_oracle(solve, markets.large(1, goods=3, bidders=4, top=top, supply=2))


@pytest.mark.parametrize(
    "name",
    [
        "assignment-14",
        "capped-bands",
        "decimal-values",
        "five-licences",
        "liquidity-negative-bid",
        "nyse-ibm-910121",
        "slots-and-gate",
        "supply-chain",
        "swiss-quota-29775",
    ],
)
def test_known_cases(without_repairs, outside, name):
    check_case(solve, outside, name)


@seeded(5, 30)
def test_all_greedy_gives_a_total_demand_of_the_supplys_size(seeds):
    for seed in seeds:
        document, rng = markets.traders(seed), random.Random(seed)
        document["goods"] = [good | {"reserve": None} for good in document["goods"]]
        market, agents, _ = agents_of(document)
        asked = [rng.randint(-20, 20) for _ in market.goods]
        demand, gamma = AllGreedy(market, agents)(asked, 3)
        prices = {name: Fraction(price + gamma, 3) for name, price in zip(market.names, asked, strict=True)}
        oracle = oracle_of_solve(document)
        cost = sum(prices[name] * lots for name, lots in zip(market.names, demand, strict=True))
        assert sum(demand) == sum(market.supply)
        assert oracle.welfare(supply=tuple(demand)) - cost == sum(
            oracle.utility(b, prices) for b in oracle.tables
        )


def test_all_greedy_asks_no_more_as_bidders_grow():
    market, agents, meter = agents_of(markets.large(0, goods=4, bidders=500, top=10**6, supply=1))
    greedy, before = AllGreedy(market, agents), meter.queries
    greedy([5, 0, 70, 9])
    assert meter.queries - before <= 4 * (4 + 5)


def test_a_search_that_ends_early_is_finished_exactly(monkeypatch):
    monkeypatch.setattr(cutting_plane, "_radius", lambda market, valuations: 1)
    check_against_oracle(solve, markets.large(2, goods=2, bidders=3, top=1000))


def test_what_it_cannot_take_is_refused():
    with pytest.raises(ScenarioError, match="use the method exchange-graph"):
        solved(solve, market_of({f"g{n}": 1 for n in range(cutting_plane.GOODS + 1)}, table()))
    with pytest.raises(ScenarioError, match=r"not one of substitutes.*method general"):
        solved(solve, market_of({"A": 1, "B": 1}, table(A=0, B=0, AB=9)))
