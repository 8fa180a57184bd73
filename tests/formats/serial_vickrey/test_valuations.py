"""What the format accepts and refuses, bidding from a utility function, and the solver."""

import math
import random
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.formats.serial_vickrey.bot import utility_answerer
from auctioneer.scenario.errors import ScenarioError, WalrasError
from auctioneer.solvers.serial_vickrey import solve
from tests.engine.playing import example
from tests.formats.serial_vickrey import enumeration
from tests.formats.serial_vickrey.markets import housing, run, scenario_of, small_market

WANTS_A = {"kind": "unit-demand", "values": {"A": 5}}


def curves(*rows):
    return {"kind": "indifference-curves", "curves": [{"nothing": n, "prices": prices} for n, prices in rows]}


def income(**changes):
    return {"kind": "income", "income": 100, "alpha": "0.5", "quality": {"A": 3}} | changes


def question(good, payment, *goods):
    return {"kind": "indifference", "round": 1, "holding": {"good": good, "payment": payment}, "goods": goods}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"payments": "ausubel"}, "payments: .* which serial-vickrey never learns; use vickrey or clearing"),
        ({"target": "highest"}, "target: .* lowest"),
        ({"lot": "0.1"}, "leave lot at 1"),
        ({"goods": [{"name": "A", "reserve": None}]}, r"goods\[0\] \(A\): serial-vickrey needs a reserve"),
        ({"goods": [{"name": "A", "supply": -1}]}, "cannot be negative"),
        ({"goods": [{"name": "A", "complement": True}]}, "no complement goods"),
        ({"bidders": [{"name": "b", "may_sell": {"A": 1}}]}, '"b" may sell'),
        ({"compulsory": True}, "each of the 2 bidders must take a lot, but the supply is 1"),
        ({"compulsory": True, "goods": [{"name": "A"}, {"name": "B"}]}, '"B" is left out'),
    ],
)
def test_rules_that_do_not_apply_are_refused(changes, cause):
    with pytest.raises(ScenarioError, match=cause):
        read_scenario(scenario_of("A", [WANTS_A] * 2) | changes)


@pytest.mark.parametrize(
    ("valuation", "cause"),
    [
        ({"kind": "marginal", "values": {"A": [3, 2]}}, "at most one lot"),
        ({"kind": "unit-demand", "values": {"Z": 1}}, 'no good "Z"'),
        (curves((0, {"A": 4}), (-2, {"A": 4})), "curve 2 and curve 1 meet"),
        (curves((0, {"A": 4}), (0, {"A": 5})), "the same payment for nothing"),
        (curves((0, {"A": 4}), (-2, {"B": 1})), "every curve must name the same goods"),
        (income(alpha=1), "alpha: must be from 0"),
        (income(income=0), "income: must be above 0"),
        (income(income="9" * 300), "too many digits"),
        (income(quality={"A": 10}), 'its whole income and more for "A".* which is 10'),
    ],
)
def test_valuations_that_make_no_sense_are_refused(valuation, cause):
    with pytest.raises(ScenarioError, match=rf"bidders\[0\] \(b0\): .*{cause}"):
        read_scenario(scenario_of("AB", [valuation]))


@pytest.mark.parametrize(
    "valuation",
    [
        WANTS_A,
        curves((0, {"A": 4}), (-2, {"A": 1})),
        income(),
    ],
)
def test_a_good_that_is_not_named_is_never_won_even_with_a_subsidy(valuation):
    result, _ = run(scenario_of([{"name": "B", "reserve": -50}, "A"], [valuation] * 2, payments="clearing"))
    assert result.unsold == {"B": 1}
    assert result.prices["A"] > 0


def test_a_vast_supply_takes_no_time():
    result, _ = run(scenario_of([{"name": "A", "supply": 10**9, "reserve": 2}], [WANTS_A] * 3))
    assert (result.prices, result.unsold, result.rounds) == ({"A": 2}, {"A": 10**9 - 3}, 1)


def test_fractions_that_grow_too_long_are_rounded():
    long = [Fraction(10**700 + n, 10**700 + 7 * n + 2) for n in range(1, 7)]
    valuations = [
        curves((0, {"A": str(5 + a), "B": str(7 + b)}), (-9, {"A": str(-b), "B": str(-a)}))
        for a, b in zip(long[::2], long[1::2], strict=True)
    ]
    result, _ = run(scenario_of("AB", valuations))
    assert [round(price, 50) for price in result.prices.values()] == [6, 8]


@pytest.mark.parametrize("seed", range(6))
def test_a_utility_function_in_fractions_gives_exact_prices(seed):
    document = small_market(seed)

    def seat(valuation):
        return utility_answerer(
            lambda good, paid: -enumeration.indifference_price(valuation, good, paid, None)
        )

    result, _ = run(document, {each["name"]: seat(each["valuation"]) for each in document["bidders"]})
    assert result.prices == enumeration.lowest_prices(document)


@pytest.mark.parametrize("root", [math.sqrt, lambda money: money**0.5])
def test_a_utility_function_in_floats_agrees_with_the_income_valuation(root):
    quality, incomes = {None: 0, "h0": 9, "h1": 2, "h2": 5}, [100, 150, 400, 90_000]
    document = housing([9, 2, 5], incomes, "0.5")
    seats = {
        f"b{index}": utility_answerer(lambda good, paid, has=has: quality[good] + root(has - paid))
        for index, has in enumerate(incomes)
    }
    result, expected = run(document, seats)[0], run(document)[0]
    assert result.allocation == expected.allocation
    assert all(abs(result.prices[good] - price) < 1e-6 for good, price in expected.prices.items())


@pytest.mark.parametrize("utility", [lambda good, paid: paid, lambda good, paid: good is None])
def test_a_utility_that_does_not_fall_with_the_payment_is_refused(utility):
    with pytest.raises(WalrasError, match="must fall as the payment rises"):
        utility_answerer(utility)(question(None, 0, "A"))


def test_a_utility_function_answers_no_other_kind_of_question():
    with pytest.raises(WalrasError, match="only in the format serial-vickrey"):
        utility_answerer(lambda good, paid: -paid)({"kind": "demand", "round": 1, "prices": {}})


@pytest.mark.parametrize("name", ["three-flats", "housing-market", "tasks"])
def test_the_solver_ends_where_the_auction_does_whatever_the_format(name):
    result, _ = run(example(name))
    outcome = solve(parse_scenario(example(name, format="ausubel", step=5)))
    assert outcome.prices == result.prices
    assert outcome.allocation == {bidder: bundle for bidder, bundle in result.allocation.items() if bundle}


def test_the_solver_needs_every_valuation():
    with pytest.raises(ScenarioError, match=r"bidders\[1\] \(b1\): has no valuation"):
        solve(parse_scenario(scenario_of("A", [WANTS_A, None])))


def test_a_step_and_starts_meant_for_another_format_are_passed_over_with_a_warning():
    plain = example("three-flats")
    document = plain | {"step": "0.3", "goods": [good | {"start": "7.25"} for good in plain["goods"]]}
    assert run(document)[0] == run(plain)[0]
    assert "no step and no start" in warnings(read_scenario(document))[0]
    assert warnings(read_scenario(plain)) == []


def test_solve_finds_for_plain_unit_demand_what_the_auction_does():
    for seed in range(60):
        rng = random.Random(seed)
        goods = [
            {"name": name, "supply": rng.randint(0, 3), "reserve": rng.choice([0, 0, "1.5"])}
            for name in "ABC"
        ]
        values = ({name: rng.randint(0, 9) / 2 for name in rng.sample("ABC", 2)} for _ in range(7))
        bidders = [
            {"name": f"b{n}", "valuation": {"kind": "unit-demand", "values": each}}
            for n, each in enumerate(values)
        ]
        scenario = {"format": "serial-vickrey", "seed": seed, "goods": goods, "bidders": bidders}
        solved, held = walras.solve(scenario), walras.simulate(scenario)
        assert (solved.prices, solved.welfare, solved.effort.method) == (held.prices, held.welfare, "dc")
