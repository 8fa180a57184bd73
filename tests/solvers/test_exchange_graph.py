import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.scenario.errors import MarketError, ScenarioError
from auctioneer.solvers.value_queries import agents, cutting_plane, exchange_graph, functions, general
from auctioneer.solvers.value_queries.exchange_graph import solve
from tests import markets
from tests.extras import extra, seeded
from tests.oracle import oracle_of_solve
from tests.solvers.value_checks import check_against_oracle, check_case, market_of, solved, table

every_solver = pytest.mark.parametrize("solve", [solve, cutting_plane.solve, general.solve])


def with_functions(supply, *functions, **rules):
    document = market_of(supply, *(None for _ in functions), **rules)
    return solved(solve, document, valuations={f"b{n}": each for n, each in enumerate(functions)})


def as_functions(oracle):
    def function(values):
        return lambda bundle: values.get(tuple(bundle.get(name, 0) for name in oracle.names))

    return {bidder: function(values) for bidder, values in oracle.tables.items()}


@pytest.mark.parametrize("generator", markets.ECONOMIES)
@seeded(2, 14)
def test_agrees_with_brute_force(generator, seeds):
    for seed in seeds:
        check_against_oracle(solve, generator(seed))


@pytest.mark.parametrize("generator", markets.ECONOMIES)
@pytest.mark.parametrize("seeds", [range(20, 21), extra(range(21, 26))])
def test_functions_give_what_the_written_valuations_do(generator, seeds):
    for seed in seeds:
        document = generator(seed)
        check_against_oracle(solve, document, valuations=as_functions(oracle_of_solve(document)))


@pytest.mark.parametrize("large", [False, extra(True)], ids=["small", "large"])
def test_every_known_case_whose_values_are_money(outside, large):
    names = {path.name.split(".")[0] for path in (outside / "cases").glob("*.json")} - {"zhou-serizawa-3"}
    assert names >= {"assignment-14", "orlib-assign100", "two-spanning-trees"}
    largest = {"orlib-assign100", "two-spanning-trees"}
    for name in sorted(largest if large else names - largest):
        check_case(solve, outside, name)


@every_solver
@pytest.mark.parametrize("payments", ["drexl-kleiner", "ausubel"])
def test_path_payments_are_those_of_the_auction(solve, payments):
    for seed in range(4):
        document = markets.with_starts(markets.buyers(seed, top=1000), seed, high=900)
        document |= {"payments": payments, "format": "steepest-descent", "binding": False}
        assert solved(solve, document)["payments"] == simulate(read_scenario(document)).to_json()["payments"]


@every_solver
def test_lot_and_tick(solve):
    bids = {"kind": "marginal", "values": {"A": ["3.25", "1.5"], "B": ["2.75"]}, "limit": 2}
    document = market_of({"A": 2, "B": 1}, bids, table(A="0.2", B="0.3"), lot="0.1", tick="0.25")
    check_against_oracle(solve, document)


@every_solver
def test_a_supply_curve_is_the_house_bidding(solve):
    document = market_of({"A": 3}, {"kind": "marginal", "values": {"A": [9, 7, 4]}}, payments="clearing")
    document["goods"][0]["supply_curve"] = [{"quantity": 1, "price": 5}, {"quantity": 1, "price": 8}]
    result = solved(solve, document)
    assert (result["prices"], result["unsold"], result["welfare"]) == ({"A": "5"}, {"A": 1}, "24")


@every_solver
def test_the_house_keeps_no_lot_that_a_bidder_would_take(solve):
    document = market_of({"A": 2, "B": 1}, {"kind": "marginal", "values": {"A": [0, 0], "B": [0]}})
    assert solved(solve, document)["unsold"] == {}


@every_solver
def test_the_seed_orders_ties(solve):
    document = market_of({"A": 1}, table(A=5), table(A=5))
    winners = {bool(solved(solve, document | {"seed": seed})["allocation"]["b0"]) for seed in range(10)}
    assert winners == {True, False}


@every_solver
def test_markets_without_a_result_say_why(solve):
    document = market_of({"A": 2, "B": 1}, table(A=5, B=1, AB=6))
    document["goods"][0]["reserve"] = None
    with pytest.raises(MarketError, match=r'no prices clear the market.*"A"'):
        solved(solve, document)
    document["goods"][0]["supply"] = 1
    with pytest.raises(MarketError, match=r'no lowest prices.*"A"; aim for the other'):
        solved(solve, document)
    with pytest.raises(MarketError, match='Vickrey payment of "b0" cannot be settled'):
        solved(solve, document | {"target": "highest"})
    with pytest.raises(ScenarioError, match=r"bidders\[0\] \(b0\): has no valuation"):
        solved(solve, market_of({"A": 1}, None))


def test_a_billion_lots_take_few_queries():
    asked = []

    def linear(bundle):
        asked.append(bundle)
        return 7 * min(bundle.get("A", 0), 600_000_000)

    result = with_functions({"A": 10**9}, linear, lambda bundle: 3 * bundle.get("A", 0))
    assert (result["prices"], result["allocation"]["b0"]) == ({"A": "3"}, {"A": 600_000_000})
    assert result["payments"] == {"b0": "1800000000", "b1": "0"}
    assert len(asked) < 300


def test_a_bidder_that_wins_nothing_is_asked_about_single_lots_only(monkeypatch):
    monkeypatch.setattr(exchange_graph, "check_substitutes", lambda market, agents: None)
    asked = []
    winner, loser = (lambda bundle: 9 * len(bundle)), (lambda bundle: asked.append(bundle) or 0)
    with_functions(dict.fromkeys("ABCDEF", 1), winner, loser, payments="clearing")
    assert len(asked) > 6
    assert {sum(bundle.values()) for bundle in asked} == {0, 1}


@pytest.mark.parametrize("money", [Decimal("2.5"), Fraction(5, 2), "2.50", 2.5, np.float64(2.5)])
def test_a_function_may_answer_in_any_exact_form(money):
    first, second = (lambda bundle: np.int64(4 * len(bundle))), (lambda bundle: money if bundle else 0)
    assert with_functions({"A": 1}, first, second, tick="0.5")["prices"] == {"A": "2.5"}


def test_a_look_up_need_not_go_past_the_supply():
    values = {(): 1, (("A", 1),): 6}
    assert with_functions({"A": 1}, lambda bundle: values[tuple(bundle.items())])["welfare"] == "5"


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda bundle: {0: 0}[len(bundle)], r'"b0", asked about 1 × "A": it raised KeyError'),
        (lambda bundle: 0.5 * len(bundle), "not a multiple of the tick 1; use a tick of 0.5"),
        (lambda bundle: float("nan"), "not an amount"),
        (lambda bundle: bool(bundle), "expected an amount"),
        (lambda bundle: 10**13 * len(bundle), "past the limit"),
        (lambda bundle: None, "the empty bundle must have a value"),
        (5, "not a function"),
    ],
)
def test_a_faulty_function_is_named(function, message):
    with pytest.raises(ScenarioError, match=message):
        with_functions({"A": 1}, function)


def test_a_function_needs_a_bidder():
    with pytest.raises(ScenarioError, match='there is no bidder "b9"'):
        solved(solve, market_of({"A": 1}, table(A=1)), valuations={"b9": len})


@pytest.mark.parametrize("goods", ["ABC", "ABCDEFGHIJKLMNOP"])
def test_goods_worth_something_only_together_are_refused(goods):
    with pytest.raises(ScenarioError, match=r'"b1" is not one of substitutes.*method general'):
        with_functions(dict.fromkeys(goods, 1), len, lambda bundle: 10 * (bundle.keys() >= set("ABC")))


def test_arbitrary_functions_are_refused_or_solved_rightly():
    refused = 0
    for seed in range(60):
        rng = random.Random(seed)
        tables = [
            table(
                **{
                    goods: rng.randint(2, 3) + len(goods)
                    for goods in ("A", "B", "C", "AB", "AC", "BC", "ABC")
                }
            )
            for _ in range(2)
        ]
        document = market_of(dict.fromkeys("ABC", 1), *tables)
        try:
            check_against_oracle(solve, document, valuations=as_functions(oracle_of_solve(document)))
        except ScenarioError:
            refused += 1
    assert 0 < refused < 60


def test_the_paths_themselves_catch_what_a_sample_misses(monkeypatch):
    monkeypatch.setattr(functions, "_CHECKED_IN_FULL", 0)
    monkeypatch.setattr(functions, "_sample", lambda box: ())
    with pytest.raises(ScenarioError, match='"b0" is not one of substitutes'):
        with_functions({"A": 1, "B": 1}, lambda bundle: 2 * len(bundle) ** 3, len)


def test_too_large_a_market_is_refused(monkeypatch):
    with pytest.raises(ScenarioError, match="at most 200, and there are 201; use the method dc"):
        solve(parse_scenario(market_of({f"g{n}": 1 for n in range(201)}, table())))
    monkeypatch.setattr(agents, "QUERIES", 2_000)
    with pytest.raises(ScenarioError, match="limit of 2,000 value queries"):
        with_functions({"A": 10**5}, lambda bundle: (lots := bundle.get("A", 0)) * (10**6 - lots))
