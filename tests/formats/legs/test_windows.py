"""Windows give what legs give, in few rounds, from answers that say little."""

import random
from itertools import product

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.replay import replay
from auctioneer.engine.rounds import question_for
from auctioneer.engine.simulation import simulate
from auctioneer.market import Market
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.formats import FORMATS
from benchmarks.rounds import assignment
from tests import markets
from tests.engine.playing import example, play
from tests.engine.test_budgets import one_good_or_one_lot, several_goods
from tests.extras import extra, seeded
from tests.formats.legs.test_formats import GENERAL, ONE_LOT, TARGETS
from tests.oracle import Oracle

WINDOWS = {"ask": "windows"}


def limited(economy):
    def make(seed):
        return markets.with_limits(economy(seed), seed)

    make.__name__ = f"limited_{economy.__name__}"
    return make


ECONOMIES = [
    *markets.ECONOMIES,
    markets.procurement,
    *map(limited, (markets.buyers, markets.traders, markets.tables, markets.overlapping_bids)),
]


def without_rounds(result):
    return {field: value for field, value in result.items() if not field.endswith("rounds")}


def same_as_legs(scenario, but=None):
    by_legs, by_windows = play(scenario), play(scenario | WINDOWS)
    for played in (by_legs, by_windows):
        played.result.pop(but, None)
    assert without_rounds(by_windows.result) == without_rounds(by_legs.result), scenario
    assert {entry["kind"] for entry in by_windows.rounds} == {"window"}
    assert by_windows.result["rounds"] == len(by_windows.rounds)
    verdict = replay(by_windows.lines)
    assert (verdict.problems, verdict.rerun) == ([], "same")
    return by_windows


def answer_to(scenario, bidder, question, valuation=None):
    valuation = valuation or next(each for each in scenario["bidders"] if each["name"] == bidder)["valuation"]
    return Bot(Market(read_scenario(scenario)), bidder, valuation).answer(question)["valuation"]


def check_answers_by_brute_force(scenario, played):
    truth = Oracle(scenario)
    for entry in played.rounds:
        asked = {bidder: question_for(entry, bidder) for bidder in entry["answers"]}
        bidders = [
            each | {"valuation": answer_to(scenario, each["name"], asked[each["name"]])}
            for each in scenario["bidders"]
            if each["name"] in asked
        ]
        said = Oracle(scenario | {"bidders": [*scenario["bidders"], *bidders]})
        low, high = entry["question"]["low"], entry["question"]["high"]
        for row in product(*(range(int(low[good]), int(high[good]) + 1) for good in low)):
            prices = dict(zip(low, row, strict=True))
            for bidder in asked:
                assert said.demand(bidder, prices) == truth.demand(bidder, prices), (scenario, bidder, prices)


@pytest.mark.parametrize(
    ("economy", "formats"),
    [*((economy, GENERAL) for economy in ECONOMIES), (markets.one_lot_each, ONE_LOT)],
    ids=lambda each: getattr(each, "__name__", ""),
)
@seeded(2, 10)
def test_every_format_ends_as_with_legs_and_each_answer_has_the_true_demand(economy, formats, seeds):
    for seed in seeds:
        for index, name in enumerate(formats):
            rules = {"format": name, "target": TARGETS[(seed + index) % 2], "step": 1 + (seed + index) % 3}
            scenario = markets.with_starts(economy(seed), seed + index) | rules
            played = same_as_legs(scenario)
            if index == seed % len(formats):
                check_answers_by_brute_force(scenario, played)


@pytest.mark.parametrize("name", [*GENERAL, *ONE_LOT])
@seeded(2, 10)
def test_every_payment_rule_charges_as_with_legs(name, seeds):
    for seed, payments in product(seeds, FORMATS[name].payments):
        market = (markets.one_lot_each if name in ONE_LOT else markets.buyers)(seed)
        started = markets.with_starts(market, seed, *((7, 9) if FORMATS[name].falling else (0, 2)))
        same_as_legs(started | {"format": name, "payments": payments, "step": 3})


@pytest.mark.parametrize("name", ["ausubel", "descending", "vickrey-english", "vickrey-dutch"])
@seeded(4, 30)
def test_a_budget_for_one_good_or_one_lot_holds_back_as_with_legs(name, seeds):
    for seed in seeds:
        # On a falling leg `at_budget` speaks for the whole length asked about, and so depends on that.
        same_as_legs(
            one_good_or_one_lot(name, seed) | {"step": 1 + seed % 4}, FORMATS[name].falling and "at_budget"
        )


@pytest.mark.parametrize("name", ["ausubel", "descending", "steepest-descent"])
@seeded(5, 24)
def test_under_a_budget_for_several_goods_saying_less_changes_nothing(name, seeds):
    """Such a budget can make legs end elsewhere with another step, so whole values are the measure."""
    for seed in seeds:
        scenario = several_goods(name, seed) | WINDOWS
        whole = {
            each["name"]: lambda _, it=each: {"valuation": it["valuation"]} for each in scenario["bidders"]
        }
        played = play(scenario)
        by_whole_values = play(scenario, whole)
        assert played.result == by_whole_values.result | {"welfare": played.result["welfare"]}
        assert [each["report"] for each in played.rounds] == [
            each["report"] for each in by_whole_values.rounds
        ]
        assert replay(played.lines).problems == []


@seeded(40, 400)
def test_a_bot_has_the_true_demand_in_any_window_at_all(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        scenario = ECONOMIES[seed % len(ECONOMIES)](seed) | {"format": "steepest-descent"}
        truth, bidder = Oracle(scenario), scenario["bidders"][0]
        low = {good: rng.randint(-3, 7) for good in truth.names}
        high = {good: price + rng.randint(0, 3) for good, price in low.items()}
        question = {"kind": "window", "round": 1, "low": low, "high": high}
        told = bidder | {"valuation": answer_to(scenario, bidder["name"], question)}
        said = Oracle(scenario | {"bidders": [told, *scenario["bidders"][1:]]})
        read_scenario(scenario | {"bidders": [told, *scenario["bidders"][1:]]})
        for row in product(*(range(low[good], high[good] + 1) for good in low)):
            prices = dict(zip(low, row, strict=True))
            assert said.demand(bidder["name"], prices) == truth.demand(bidder["name"], prices), seed


def table_of(*values):
    bundles = [{}, {"a": 1}, {"b": 1}, {"a": 1, "b": 1}]
    return {
        "kind": "table",
        "entries": [{"bundle": x, "value": v} for x, v in zip(bundles, values, strict=True)],
    }


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (
            {"kind": "unit-demand", "values": {"a": 900, "b": 880}},
            {"kind": "unit-demand", "values": {"a": 70, "b": 50}},
        ),
        (
            {"kind": "unit-demand", "values": {"a": 900, "b": 500}},
            {"kind": "unit-demand", "values": {"a": 31}},
        ),
        (
            {"kind": "marginal", "values": {"a": [900, 800, 25, 3]}},
            {"kind": "bids", "bids": [{"quantity": n, "values": {"a": v}} for n, v in ((2, 40), (1, 25))]},
        ),
        (table_of(0, 900, 400, 925), table_of(0, 70, 50, 95)),
    ],
)
@pytest.mark.parametrize("limits", [{}, {"budget": 5_000}])
def test_bidders_who_want_the_same_in_a_window_give_the_same_answer(one, other, limits):
    scenario = {"goods": [{"name": good, "supply": 4} for good in "ab"], "bidders": [{"name": "x", **limits}]}
    question = {"kind": "window", "round": 3, "low": {"a": 20, "b": 20}, "high": {"a": 30, "b": 30}}
    assert answer_to(scenario, "x", question, one) == answer_to(scenario, "x", question, other)


def test_the_log_holds_no_value_that_moved_no_price():
    values = {"Ann": 987_654, "Bob": 345_678}
    bidders = [
        {"name": n, "valuation": {"kind": "unit-demand", "values": {"vase": v}}} for n, v in values.items()
    ]
    whole = {each["name"]: lambda _, it=each: {"valuation": it["valuation"]} for each in bidders}
    played = play({"goods": [{"name": "vase"}], "bidders": bidders, "step": 10**6} | WINDOWS, whole)
    assert (played.result["rounds"], played.result["payments"]["Ann"]) == (1, "345678")
    assert played.rounds[0]["answers"] == {"Ann": {}, "Bob": {}}
    assert "987654" not in "".join(played.lines)


@pytest.mark.parametrize(
    "market",
    [
        pytest.param(lambda: markets.large(0, 6, 20, 10**6), id="6x20"),
        pytest.param(lambda: markets.large(0, 20, 40, 10**6), id="20x40"),
        pytest.param(lambda: markets.large(0, 6, 8, 10**6), id="far-to-settle"),
        extra(lambda: markets.large(0, 50, 100, 10**6), id="50x100"),
        extra(lambda: assignment(0, 100, 100, 10**6), id="rooms"),
    ],
)
def test_the_rounds_do_not_grow_with_the_goods(market):
    by_legs = simulate(read_scenario(market()))
    for rules, most in (({"top_value": 10**6}, 16), ({}, 30)):
        result = simulate(read_scenario(market() | WINDOWS | rules))
        assert without_rounds(result.to_json()) == without_rounds(by_legs.to_json())
        assert result.rounds <= most


@pytest.mark.parametrize(("step", "highs"), [(200, [200, 400]), ("auto", [50, 100, 150])])
def test_the_step_is_the_width_of_a_window(step, highs):
    scenario = example("spring-bands", step=step, top_value=500) | WINDOWS
    scenario["goods"] = [good | {"reserve": 0} for good in scenario["goods"]]
    assert [int(entry["question"]["high"]["low"]) for entry in play(scenario).rounds][: len(highs)] == highs


def test_a_loser_is_not_asked_while_prices_only_rise():
    played = play(example("five-licences", step=10) | WINDOWS)
    asked = [set(entry["seats"]) for entry in played.rounds]
    assert asked[0] > asked[-1]


def test_max_rounds_counts_windows_and_not_their_legs():
    scenario = markets.large(0, 6, 20, 1_000) | WINDOWS | {"step": 500, "payments": "clearing"}
    played = play(scenario | {"max_rounds": 2})
    assert played.result["status"] == "finished" and sum(len(each["legs"]) for each in played.rounds) > 5
    assert "no result after 1 rounds" in play(scenario | {"max_rounds": 1}).result["reason"]


def test_settlement_stops_at_max_rounds():
    scenario = markets.large(2, 4, 4, 10**6, supply=2) | WINDOWS | {"top_value": 10**6}
    whole = play(scenario).result
    short = play(scenario | {"max_rounds": whole["rounds"] - 1})
    assert whole["settlement_rounds"] > 1 and short.result["unsettled"]
    assert (short.result["allocation"], replay(short.lines).problems) == (whole["allocation"], [])


def test_a_format_without_legs_has_no_windows():
    with pytest.raises(ScenarioError, match=r"ask: only the formats? ausubel"):
        read_scenario(example("one-item", format="singleton") | WINDOWS)
