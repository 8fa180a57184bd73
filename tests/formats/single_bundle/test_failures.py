"""Markets with no result, and answers that no substitutes valuation gives."""

import random
from itertools import product
from math import lcm

import numpy as np
import pytest

from auctioneer.engine.replay import replay
from tests.engine.playing import example, play
from tests.extras import picked, seeded
from tests.formats.single_bundle.bidders import (
    answering,
    at_random,
    both_formats,
    heard,
    seats_only,
    truthful,
)
from tests.oracle import Oracle

UNFIT = "fit no substitutes valuation"


def trader(name, side, values, lots=1):
    bids = [{"quantity": lots, "values": values, "side": side}]
    may_sell = dict.fromkeys(values, lots) if side == "sell" else {}
    return {"name": name, "may_sell": may_sell, "valuation": {"kind": "bids", "bids": bids}}


def table(values):
    entries = [
        {"bundle": dict(zip("ab", row, strict=False)), "value": value} for row, value in values.items()
    ]
    return {"kind": "table", "entries": entries}


@both_formats
@pytest.mark.parametrize(
    ("odd", "sides", "rules", "words", "most"),
    [
        ({"supply": -2}, ["sell"], {}, "the house needs 2", 0),
        ({"supply": 0}, ["buy"], {"target": "highest"}, "no upper bound", 0),
        ({"supply": 2, "reserve": None}, ["buy"], {}, "no price clears", 110),
        ({"supply": 1, "reserve": None}, ["buy"], {}, "none is the lowest", 110),
        ({"supply": 1, "reserve": None, "complement": True}, [], {}, "no price clears", 110),
        ({"supply": -1}, ["sell", "buy"], {}, 'payment of "t0" cannot be settled', 40),
    ],
)
def test_a_price_without_a_bound_fails_promptly_and_names_the_good(name, odd, sides, rules, words, most):
    bidders = [trader(f"t{index}", side, {"odd": 5 + index}) for index, side in enumerate(sides)]
    bidders += [trader(f"u{value}", "buy", {"plain": value}) for value in (3, 4)]
    goods = [{"name": "plain"}, {"name": "odd"} | odd]
    played = play({"format": name, "goods": goods, "bidders": bidders, "binding": False} | rules)
    reason = played.result["reason"]
    assert words in reason
    assert '"odd"' in reason
    assert '"plain"' not in reason
    assert played.result["rounds"] <= most
    assert replay(played.lines).ok


@both_formats
def test_a_discount_that_only_settlement_shows_to_have_no_bound_is_not_given(name):
    bidders = [trader(f"t{index}", "buy", {"odd": 5 + index}) for index in range(2)]
    goods = [{"name": "odd", "supply": 2, "reserve": None}]
    played = play({"format": name, "goods": goods, "bidders": bidders, "target": "highest"})
    assert (played.result["payments"], played.result["unsettled"]) == ({"t0": "5", "t1": "5"}, ["t0", "t1"])
    assert played.result["rounds"] <= 90
    assert replay(played.lines).ok


@both_formats
def test_values_at_the_limit_clear(name):
    bidders = [trader(f"t{index}", "buy", {"a": 10**12 - index}, 10**9) for index in range(2)]
    result = play({"format": name, "goods": [{"name": "a", "supply": 10**9}], "bidders": bidders}).result
    assert (result["prices"], result["payments"]["t0"]) == ({"a": str(10**12 - 1)}, str(10**21 - 10**9))


@both_formats
def test_max_rounds_names_the_goods_out_of_balance(name):
    result = play(example("spring-bands", format=name, max_rounds=4)).result
    assert (result["status"], result["rounds"]) == ("failed", 4)
    assert result["reason"].startswith('max_rounds: no result after 4 rounds; demand for "low" did not')


@both_formats
@pytest.mark.parametrize(
    "choose",
    [
        lambda prices: {"low": int(prices["low"] > 250)},
        lambda prices: {"low": int(10 * prices["low"]) % 7},
    ],
    ids=["wants more when dearer", "watches the decimals"],
)
def test_a_bidder_whose_answers_contradict_each_other_is_named_and_withdrawn(name, choose):
    scenario = example("spring-bands", format=name, binding=False)
    played = play(scenario, {"west": answering(choose)})
    (flag,) = played.contradictions
    assert f'he answers of "west" {UNFIT}' in flag["text"]
    result = played.result
    assert (result["withdrawn"], result["allocation"].pop("west"), result["payments"]["west"]) == (
        ["west"],
        {},
        "0",
    )
    Oracle(scenario | {"bidders": [each for each in scenario["bidders"] if each["name"] != "west"]}).check(
        result
    )
    assert replay(played.lines).ok


@both_formats
def test_a_bidder_who_contradicts_itself_only_in_settlement_is_named_and_keeps_its_place(name):
    both_or_neither = answering(
        lambda prices: {"low": 1, "mid": 1} if prices["low"] + prices["mid"] < 500 else {}
    )
    scenario = example("spring-bands", format=name)
    played = play(scenario, {"west": both_or_neither})
    (flag,) = played.contradictions
    assert (flag["bidder"], "in settlement contradict" in flag["text"]) == ("west", True)
    assert (played.result["status"], played.result["withdrawn"]) == ("finished", [])
    cleared = play(scenario | {"payments": "clearing"}, {"west": both_or_neither})
    assert not cleared.contradictions
    assert all(played.result[part] == cleared.result[part] for part in ("prices", "allocation"))
    assert replay(played.lines).ok


@both_formats
def test_bidders_who_ignore_prices_drive_them_to_the_limit(name):
    stubborn = dict.fromkeys(("east", "west"), answering(lambda prices: {"low": 2}))
    result = play(example("spring-bands", format=name, binding=False), stubborn).result
    assert '"low" is at the limit' in result["reason"]
    assert result["rounds"] < 150


@both_formats
def test_a_bidder_whose_complements_leave_no_equilibrium_is_withdrawn(name):
    pair = table({(0, 0): 0, (1, 0): 0, (0, 1): 0, (1, 1): 3})
    single = {"kind": "unit-demand", "values": {"a": 2, "b": 2}}
    bidders = [{"name": "pair", "valuation": pair}, {"name": "single", "valuation": single}]
    scenario = {"format": name, "goods": [{"name": "a"}, {"name": "b"}], "bidders": bidders, "binding": False}
    for seed in range(10):
        result = play(
            seats_only(scenario) | {"seed": seed}, truthful(Oracle(scenario), at_random, seed)
        ).result
        assert (result["status"], result["withdrawn"]) == ("finished", ["pair"])


def substitutes_that_fit(answers):
    """By brute force, a valuation of one lot each of two goods that could have given these answers."""
    a, b, loss = np.mgrid[-1:14, -1:14, 0:14].reshape(3, -1)
    rows, values = [(0, 0), (1, 0), (0, 1), (1, 1)], np.array([0 * a, a, b, a + b - loss])
    for prices, bundle in answers:
        scale = lcm(prices["a"].denominator, prices["b"].denominator)
        costs = [[int(scale * (prices["a"] * x + prices["b"] * y))] for x, y in rows]
        surplus = scale * values - costs
        values = values[
            :, surplus[rows.index((bundle.get("a", 0), bundle.get("b", 0)))] == surplus.max(axis=0)
        ]
    return table(dict(zip(rows, values[:, 0].tolist(), strict=True))) if values.size else None


@both_formats
@picked(range(8, 16), 60)
def test_any_result_is_right_for_some_substitutes_that_give_those_answers(name, seeds):
    """The bidders have any values, complements included, and now and then answer at random."""
    endings = set()
    for seed in seeds:
        rng = random.Random(seed)
        rows = list(product((0, 1), repeat=2))
        bidders = [
            {"name": bidder, "valuation": table({row: rng.randint(0, 3 * sum(row)) for row in rows})}
            for bidder in "xyz"
        ]
        scenario = {
            "format": name,
            "seed": seed,
            "goods": [{"name": "a"}, {"name": "b"}],
            "bidders": bidders,
            "binding": False,
        }
        answerers = truthful(Oracle(scenario), at_random, seed)
        honest = answerers["x"]
        erratic = answering(lambda prices, rng=rng: {good: rng.randint(0, 1) for good in prices})
        answerers["x"] = lambda asked, rng=rng, ways=(erratic, *[honest] * 7): rng.choice(ways)(asked)
        played = play(seats_only(scenario), answerers)
        assert replay(played.lines).ok
        result, blamed = played.result, {flag["bidder"] for flag in played.contradictions}
        endings.add(bool(blamed))
        assert set(result["withdrawn"]) <= blamed
        for bidder in bidders:
            said = list(heard(played.rounds, bidder["name"]))
            assert (substitutes_that_fit(said) is None) == (bidder["name"] in blamed)
            bidding = [
                entry for entry in played.rounds if bidder["name"] not in blamed or not entry["settlement"]
            ]
            bidder["valuation"] = substitutes_that_fit(list(heard(bidding, bidder["name"])))
        for bidder in result["withdrawn"]:
            result["allocation"].pop(bidder, None)
        if staying := [bidder for bidder in bidders if bidder["name"] not in result["withdrawn"]]:
            exact = blamed == set(result["withdrawn"])
            Oracle(scenario | {"bidders": staying}).check(result, payments="vickrey" if exact else None)
    assert endings == {False, True}


@both_formats
@pytest.mark.parametrize("size", [2, 10**9])
@seeded(3, 15)
def test_bidders_who_answer_at_random_are_soon_withdrawn(name, size, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        scenario = seats_only(example("spring-bands", format=name, binding=False))
        noise = answering(lambda prices, rng=rng: {good: rng.randint(0, size) for good in prices})
        result = play(scenario, {bidder["name"]: noise for bidder in scenario["bidders"]}).result
        assert result["withdrawn"]
        assert result["status"] == "finished" or result["reason"] == "every bidder has withdrawn"
        assert result["rounds"] < 30
