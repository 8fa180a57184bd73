"""The examples and results of Zhou and Serizawa (2019)."""

import json
import random
from fractions import Fraction

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.solvers.serial_vickrey import solve
from tests.engine.playing import example
from tests.extras import extra, seeded
from tests.formats.serial_vickrey import enumeration
from tests.formats.serial_vickrey.markets import asked, housing, random_market, run, scenario_of, small_market


def test_section_3_passes_through_the_lowest_prices_for_one_and_two_goods():
    result, log = run(example("three-flats"))
    assert result.to_json()["prices"] == {"A": "1", "B": "1.5", "C": "2"}
    assert result.allocation == {"1": {"C": 1}, "2": {"B": 1}, "3": {"A": 1}, "4": {}}
    assert result.to_json()["payments"] == {"1": "2", "2": "1.5", "3": "1", "4": "0"}
    reports = [entry["report"] for entry in log[1:-1]]
    before_each_good = [report for report in reports if report.get("stage") == 1]
    assert [
        {good: each["prices"][good] for good in each["assignment"].values()} for each in before_each_good
    ] == [
        {"A": "3"},
        {"A": "2", "B": "2.5"},
    ]
    connections = [
        {"good": "A", "price": "1", "bidder": "4", "holding": None},
        {"good": "B", "price": "1.5", "bidder": "3", "holding": "A"},
        {"good": "C", "price": "2", "bidder": "4", "holding": None},
    ]
    assert log[-1]["evidence"] == {"connections": connections, "slack": "0"}
    assert reports[-1]["connections"] == connections


def test_section_3_asks_the_bidder_who_wins_nothing_only_once_for_each_good():
    _, log = run(example("three-flats"))
    assert [question for question in asked(log) if question[0] == "4"] == [
        ("4", None, 0, good) for good in "ABC"
    ]


def test_section_2_1_needs_no_tick():
    values = [{"A": "9.2", "B": "9.8"}, {"A": "9.1", "B": "9.6"}]
    result, _ = run(scenario_of("AB", [{"kind": "unit-demand", "values": each} for each in values]))
    assert result.to_json()["prices"] == {"A": "0", "B": "0.5"}
    assert result.welfare == Fraction("18.9")


def test_section_2_2_where_the_approximate_auction_overshoots():
    rows = [
        [(0, "0.3", "20.4")],
        [(-20, "5", "20.4"), (0, "20.2", "20.6")],
        [(-21, "0.5", "20.4"), (0, "20.6", "20.8")],
    ]
    valuations = [
        {
            "kind": "indifference-curves",
            "curves": [{"nothing": n, "prices": {"A": a, "B": b}} for n, a, b in own],
        }
        for own in rows
    ]
    result, _ = run(scenario_of("AB", valuations))
    assert result.to_json()["prices"] == {"A": "0.5", "B": "20.4"}


@pytest.mark.parametrize("case", ["zhou-serizawa-3", "decimal-values", "assignment-14"])
def test_cases_with_published_prices(outside, case):
    document, expected = (
        json.loads((outside / "cases" / f"{case}{ending}").read_text())
        for ending in (".json", ".expected.json")
    )
    result, _ = run(document | {"format": "serial-vickrey"})
    assert result.prices == {good: Fraction(price) for good, price in expected["lowest_prices"].items()}


@pytest.mark.parametrize("seed", [*range(10), *map(extra, range(10, 60))])
def test_prices_equal_the_full_enumeration(seed):
    document = small_market(seed)
    result, log = run(document)
    assert result.prices == enumeration.lowest_prices(document)
    assert enumeration.envy(document, result) == 0
    assert log[-1]["evidence"]["slack"] == "0"
    assert len(set(asked(log))) == len(asked(log))


@seeded(6, 30)
def test_prices_equal_the_full_enumeration_where_stage_3_must_trade(seeds):
    traded = 0
    for seed in seeds:
        document = random_market(seed, 4, 4, top=60, bend=40)
        result, log = run(document)
        if any("so they trade" in note for entry in log[1:-1] for note in entry["report"].get("notes", [])):
            assert result.prices == enumeration.lowest_prices(document)
            traded += 1
    assert traded >= len(seeds) / 6


@pytest.mark.parametrize("seed", [*range(4), *map(extra, range(4, 25))])
def test_prices_do_not_depend_on_the_order_of_the_goods(seed):
    document = random_market(seed, 6, 5 + seed % 5, top=20, bend=8, lots=2, reserves=(0, 0, 3))
    prices = solve(parse_scenario(document)).prices
    for shuffle in range(2):
        random.Random(shuffle).shuffle(document["goods"])
        assert solve(parse_scenario(document | {"seed": shuffle})).prices == prices


@pytest.mark.parametrize("seed", [*range(8), *map(extra, range(8, 40))])
def test_quasi_linear_values_give_the_prices_of_vickrey_english(seed):
    rng = random.Random(seed)
    goods = [
        {"name": f"g{index}", "supply": rng.choice([0, 1, 1, 2, 9]), "reserve": rng.choice([0, 0, "1.5", -1])}
        for index in range(rng.randint(1, 5))
    ]
    valuations = [
        {
            "kind": "unit-demand",
            "values": {good["name"]: f"{rng.randint(0, 12)}/2" for good in goods if rng.random() < 0.8},
        }
        for _ in range(rng.randint(1, 7))
    ]
    serial, _ = run(scenario_of(goods, valuations))
    english, _ = run(scenario_of(goods, valuations, format="vickrey-english", tick="0.5", binding=False))
    assert (serial.prices, serial.welfare) == (english.prices, english.welfare)


@pytest.mark.parametrize("seed", [*range(4), *map(extra, range(4, 12))])
def test_common_ranking_prices_solve_the_recursive_equations_of_fact_5(seed):
    rng = random.Random(seed)
    qualities = sorted(rng.sample(range(1, 20), rng.randint(1, 6)))
    incomes = sorted(rng.sample(range(20_000, 90_000), rng.randint(1, 7)))
    alpha = rng.choice([0.2, 0.5, 0.65])
    document = housing(qualities, incomes, str(alpha))
    rng.shuffle(document["goods"])
    result, _ = run(document)

    # Richer bidders take better houses, and each would as soon have the next house up at its price.
    ladder = [(None, 0)] * len(incomes) + [(f"h{index}", quality) for index, quality in enumerate(qualities)]
    taken = ladder[-len(incomes) :]
    expected = dict.fromkeys((house for house, _ in ladder), 0.0)
    for income, (house, quality), (above, better) in zip(incomes, taken, taken[1:], strict=False):
        utility = quality + (income - expected[house]) ** (1 - alpha)
        expected[above] = income - (utility - better) ** (1 / (1 - alpha)) if above else 0.0
    del expected[None]
    assert {house: float(price) for house, price in result.prices.items()} == pytest.approx(
        expected, abs=1e-5
    )
    assert list(result.allocation.values()) == [{house: 1} if house else {} for house, _ in taken]


def test_equal_incomes_make_ties_that_irrational_prices_must_not_break():
    result, _ = run(housing([9, 2, 7, 4, 5], [1000] * 6, "0.3"))
    for index, quality in enumerate([9, 2, 7, 4, 5]):
        expected = 1000 - (1000**0.7 - quality) ** (1 / 0.7)
        assert float(result.prices[f"h{index}"]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", [*range(12), *map(extra, range(12, 30))])
def test_remark_6_gives_everyone_a_task_at_the_lowest_prices_without_envy(seed):
    tasks = 1 + seed % 4
    document = random_market(
        seed, tasks, max(1, tasks - seed % 3 // 2), lots=1 + (tasks < 4), compulsory=True
    )
    for index, good in enumerate(document["goods"]):
        # Some of these leave a bidder worse off than it would be without a task.
        good["reserve"] = [-5, 9, 12][(seed + index) % 3]
    result, log = run(document)
    assert all(result.allocation.values())
    assert result.prices == enumeration.lowest_prices(document)
    assert enumeration.envy(document, result) == 0
    assert all(held is not None for _, held, _, _ in asked(log))


@pytest.mark.parametrize(("seed", "top", "bend"), [(1, 100, 40), extra(2, 1000, 1000)])
def test_40_goods_and_45_bidders_take_at_most_200_rounds(seed, top, bend):
    document = random_market(seed, 40, 45, top, bend)
    result, log = run(document)
    assert result.status == "finished"
    assert result.rounds <= 200
    assert enumeration.envy(document, result) == 0
    assert len(set(asked(log))) == len(asked(log))
