"""With a `top_value` or a person, prices move in steps that suit people, and end where they would have."""

from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.log import write_entry
from auctioneer.engine.replay import replay
from auctioneer.engine.simulation import simulate
from auctioneer.market import Market
from tests import markets
from tests.extras import crossed, extra
from tests.oracle import Oracle


def vase(*values, **rules):
    bidders = [
        {"name": f"b{index}", "valuation": {"kind": "unit-demand", "values": {"vase": value}}}
        for index, value in enumerate(values)
    ]
    return read_scenario({"goods": [{"name": "vase"}], "bidders": bidders, **rules})


def person(scenario, says_so=1):
    """An answerer for the first seat, which says in one round that it is a person."""
    first = scenario.bidders[0]
    bot = Bot(Market(scenario), first.name, first.valuation)
    return {first.name: lambda question: bot.answer(question) | {"person": question["round"] == says_so}}


def prices_by_round(scenario, answerers=None):
    entries = []
    simulate(scenario, answerers, on_entry=entries.append)
    verdict = replay(map(write_entry, entries))
    assert (verdict.problems, verdict.rerun) == ([], "same")
    return [Fraction(entry["report"]["prices"]["vase"]) for entry in entries if "report" in entry]


def test_prices_neither_creep_nor_double():
    assert prices_by_round(vase(74, 90, top_value=100)) == [0, 20, 40, 60, 74]
    assert prices_by_round(vase("7.4", 9, top_value=10, tick="0.01")) == [0, 2, 4, 6, Fraction("7.4")]
    assert prices_by_round(vase(2000, 2000, top_value=100))[30] == 750


def test_a_top_value_keeps_the_spectrum_clock_from_creeping():
    scenario = vase(130, 140, format="spectrum-clock", top_value=100)
    assert prices_by_round(scenario) == [*range(0, 111, 10), 121, 130]
    assert prices_by_round(vase(7, 9, format="spectrum-clock", top_value=100, step="10%")) == [*range(8)]


def test_so_does_a_person_where_a_good_starts_at_0():
    scenario = vase(34, 40, format="spectrum-clock")
    assert prices_by_round(scenario)[:4] == [0, 1, 2, 3]
    assert prices_by_round(scenario, person(scenario)) == [0, 10, 20, 30, 34]
    assert prices_by_round(scenario, person(scenario, says_so=3)) == [0, 1, 2, 12, 22, 32, 34]
    scenario = vase(34, 40, format="spectrum-clock", goods=[{"name": "vase", "reserve": 25}])
    assert prices_by_round(scenario, person(scenario)) == [25, 28, 31, 34]


def test_among_bots_without_a_top_value_the_step_doubles():
    scenario = vase(74, 90)
    for answerers in (None, person(scenario, says_so=None)):
        assert prices_by_round(scenario, answerers) == [0, 1, 3, 7, 15, 31, 63, 74]


def test_the_step_is_steady_from_when_a_person_answers():
    scenario = vase(74, 90)
    assert prices_by_round(scenario, person(scenario)) == [0, 20, 40, 60, 74]
    assert prices_by_round(scenario, person(scenario, says_so=4)) == [0, 1, 3, 7, 27, 47, 67, 74]


@pytest.mark.parametrize(
    ("rules", "first_prices"),
    [
        ({"goods": [{"name": "vase", "reserve": 5000}]}, [5000, 6000, 7000]),
        ({"goods": [{"name": "vase", "start": 10_000}], "format": "descending"}, [10_000, 8000]),
        ({"tick": 100}, [0, 2000, 4000]),
        ({"step": 700}, [0, 700, 1400]),
        extra({"step": 7}, [0, 7, 14]),
        ({"top_value": 5000}, [0, 1000, 2000]),
    ],
)
def test_a_persons_step_goes_by_the_scenario(rules, first_prices):
    scenario = vase(7400, 7500, **rules)
    assert prices_by_round(scenario, person(scenario))[: len(first_prices)] == first_prices


@pytest.mark.parametrize(
    "format_name", ["ausubel", "vickrey-english", "singleton", "cutting-plane", "spectrum-clock"]
)
@pytest.mark.parametrize("says_so", [1, 7])
def test_thirty_rounds_of_saying_yes_do_not_reach_a_billion(format_name, says_so):
    scenario, asked = vase(10**10, 10**10, format=format_name, max_rounds=30), []
    answer = person(scenario, says_so)["b0"]
    simulate(scenario, {"b0": lambda question: asked.append(question["prices"]) or answer(question)})
    prices = [Fraction((each[0] if isinstance(each, list) else each)["vase"]) for each in asked]
    assert len(prices) == 30
    assert prices[says_so + 3] > 10
    assert max(prices) < 3000


@pytest.mark.parametrize(("format_name", "seed"), crossed(["steepest-descent", "singleton"], range(7)))
def test_the_result_is_the_same(format_name, seed):
    scenario = markets.ECONOMIES[seed](seed, top=30) | {"format": format_name, "top_value": 25}
    Oracle(scenario).check(simulate(read_scenario(scenario)).to_json())


@pytest.mark.parametrize(
    ("format_name", "seed"), crossed(["steepest-descent", "singleton", "cutting-plane"], range(7))
)
def test_the_result_is_the_same_with_a_person(format_name, seed):
    written = markets.ECONOMIES[seed](seed, top=30) | {"format": format_name}
    scenario = read_scenario(written)
    Oracle(written).check(simulate(scenario, person(scenario)).to_json())
