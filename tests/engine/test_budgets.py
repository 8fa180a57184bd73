"""A budget shrinks demand, in every format and in `solve`."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.replay import replay
from auctioneer.engine.simulation import simulate
from auctioneer.market import Market
from auctioneer.scenario.errors import AnswerError
from auctioneer.scenario.formats import FORMATS
from benchmarks.cell_markets import CASES, Draw, Size
from tests.engine.misbehaving import gone, play_badly
from tests.engine.playing import play, resealed
from tests.engine.test_binding import INTERACTIVE, SEEDS, check_bounds, family, market_for, with_habits
from tests.extras import seeded
from tests.oracle import Oracle, amount

ANY_LOTS = [name for name, traits in FORMATS.items() if traits.priced and not traits.one_lot]
EXACT = [name for name, traits in FORMATS.items() if traits.exact]
METHODS = ["auto", "dc", "steepest-descent", "exchange-graph", "cutting-plane", "general"]


def case(name, format_name, start=1500):
    scenario = json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_bytes())
    if FORMATS[format_name].falling:
        scenario["goods"] = [good | {"start": start} for good in scenario["goods"]]
    return scenario | {"format": format_name, "seed": 1}


def audited(played):
    assert replay(played.lines).problems == []
    assert (played.result["status"], played.result["left"], played.contradictions) == ("finished", [], [])
    return played.result


def blind(scenario, name):
    """A sincere bidder who pays no heed to its budget."""
    bidders = [{key: each[key] for key in each if key != "budget"} for each in scenario["bidders"]]
    market = Market(read_scenario(scenario | {"bidders": bidders}))
    return Bot(market, name, next(each["valuation"] for each in bidders if each["name"] == name)).answer


@pytest.mark.parametrize("heedless", [False, True], ids=["bot", "house"])
@pytest.mark.parametrize("name", ANY_LOTS)
def test_a_bidder_who_cannot_pay_for_ten_lots_gets_nine(name, heedless):
    scenario = case("budget", name)
    result = audited(play(scenario, {"a": blind(scenario, "a")} if heedless else None))
    assert (result["allocation"], result["payments"]["a"]) == ({"a": {"x": 9}, "b": {"x": 1}}, "180")
    assert result["at_budget"] == ["a"]


@pytest.mark.parametrize("best", ["Book", "Mug"])
@pytest.mark.parametrize("name", ANY_LOTS)
def test_a_bidder_gives_up_the_good_that_it_values_least(name, best):
    scenario = case("budget-two-goods", name)
    scenario["bidders"][0]["valuation"]["values"] = {"Book": [50], "Mug": [50]} | {best: [90]}
    result = audited(play(scenario))
    assert (result["allocation"]["a"], result["at_budget"]) == ({best: 1}, ["a"])
    assert (result["prices"][best], result["unsold"], result["welfare"]) == ("45", {}, "135")


@pytest.mark.parametrize("step", ["auto", 1, 7, 35])
def test_it_does_so_at_the_last_tick_at_which_it_can_pay_for_both(step):
    result = audited(play(case("budget-two-goods", "ausubel") | {"step": step}))
    assert result["prices"] == {"Book": "45", "Mug": "35"}


@pytest.mark.parametrize("name", ANY_LOTS)
def test_the_house_leaves_a_heedless_bidder_one_of_two_goods(name):
    scenario = case("budget-two-goods", name)
    result = audited(play(scenario, {"a": blind(scenario, "a")}))
    assert (sum(result["allocation"]["a"].values()), result["at_budget"]) == (1, ["a"])
    assert amount(result["payments"]["a"]) <= 70


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "contiguous-blocks"])
def test_a_bidder_who_cannot_pay_for_the_best_flat_gets_another(name):
    result = audited(play(case("budget-flats", name)))
    assert sum(result["allocation"]["a"].values()) == 1
    assert amount(result["payments"]["a"]) <= 900
    if FORMATS[name].exact:
        assert result["prices"] == {"Garden": "950", "Attic": "750", "Studio": "550"}
        assert result["at_budget"] == ["a"]


@pytest.mark.parametrize("heedless", [False, True], ids=["bot", "house"])
def test_in_a_dutch_auction_for_one_lot_the_bid_is_the_budget(heedless):
    values = {"a": 100, "b": 60}
    bidders = [
        {"name": name, "valuation": {"kind": "unit-demand", "values": {"x": values[name]}}} for name in values
    ]
    bidders[0]["budget"] = 80
    scenario = {
        "format": "descending",
        "payments": "as-bid",
        "goods": [{"name": "x", "start": 120}],
        "bidders": bidders,
    }
    result = audited(play(scenario, {"a": blind(scenario, "a")} if heedless else None))
    assert result["payments"] == {"a": "80", "b": "0"}


def test_the_house_cuts_offers_for_flats_to_the_budget():
    scenario = case("budget-flats", "serial-vickrey")
    by_house, by_bot = audited(play(scenario, {"a": blind(scenario, "a")})), play(scenario).result
    for field in ("prices", "allocation", "at_budget"):
        assert by_house[field] == by_bot[field]


@pytest.mark.parametrize("method", METHODS)
def test_solve_keeps_budgets_by_every_method(method):
    lots, goods, flats = (
        walras.solve(case(name, "ausubel"), method=method)
        for name in ("budget", "budget-two-goods", "budget-flats")
    )
    assert (lots.allocation["a"], lots.payments["a"], lots.welfare) == ({"x": 9}, 180, 480)
    assert goods.allocation["a"] == {"Book": 1}
    assert flats.allocation["a"] in ({"Attic": 1}, {"Studio": 1})
    assert lots.at_budget == goods.at_budget == flats.at_budget == ["a"]


def test_solve_keeps_a_budget_where_money_has_no_fixed_worth():
    scenario = case("budget-flats", "serial-vickrey")
    assert walras.solve(scenario).allocation == walras.simulate(scenario).allocation
    quality = {"Garden": 30, "Attic": 20, "Studio": 12}
    scenario["bidders"][0]["valuation"] = {
        "kind": "income",
        "income": 2000,
        "alpha": "0.5",
        "quality": quality,
    }
    result = walras.solve(scenario)
    assert (sum(result.allocation["a"].values()), result.at_budget) == (1, ["a"])
    assert result.payments["a"] <= 900


@pytest.mark.parametrize("binding", [True, False])
@pytest.mark.parametrize("name", [name for name in INTERACTIVE if FORMATS[name].on_ticks])
def test_a_bidder_may_always_name_the_best_that_it_can_pay_for(name, binding):
    """Its answers fit no one set of values, so the activity rule must give way."""
    scenario = case("budget-flats", name) | {"binding": binding}
    values = scenario["bidders"][0]["valuation"]["values"]

    def best(prices):
        gains = {good: values[good] - amount(price) for good, price in prices.items() if amount(price) <= 900}
        return [{good: 1} for good in gains if gains[good] == max(gains.values()) >= 0] or [{}]

    def answer(question):
        if question["kind"] == "bundle":
            return {"bundles": [best(prices)[0] for prices in question["prices"]]}
        return blind(scenario, "a")(question)

    result = play(scenario, {"a": answer})
    assert replay(result.lines).problems == []
    assert (result.result["withdrawn"], result.result["status"]) == ([], "finished")
    assert amount(result.result["payments"]["a"]) <= 900
    if family(name) == "single_bundle":
        assert sum(result.result["allocation"]["a"].values()) == 1


def test_a_bidder_who_is_struck_out_is_not_named():
    scenario = several_goods("cutting-plane", 25) | {"step": 3, "binding": False}
    played = play_badly(scenario, with_habits(scenario, 25), 25)
    assert (played.result["withdrawn"], replay(played.lines).problems) == (["A"], [])
    assert "A" not in played.result.get("at_budget", ())


def test_a_budget_that_never_bites_excuses_no_contradiction():
    scenario = case("budget-flats", "singleton")
    scenario["bidders"][0]["budget"] = 10**6

    def keener_when_dearer(question):
        return {"bundles": [{"Garden": int(amount(each["Garden"]) > 300)} for each in question["prices"]]}

    with pytest.raises(AnswerError, match="bids are binding"):
        play(scenario, {"a": keener_when_dearer})


def with_budgets(scenario, seed, most=12):
    rng = random.Random(seed)
    bidders = [each | {"budget": rng.randint(0, most)} for each in scenario["bidders"]]
    return scenario | {"bidders": bidders}


def in_format(scenario, name):
    goods = [good | {"start": 25} if FORMATS[name].falling else good for good in scenario["goods"]]
    return scenario | {"format": name, "goods": goods}


def capped(bidder):
    """The rule itself, written out for a bidder who wants one good or one lot."""
    valuation, budget = bidder["valuation"], bidder["budget"]
    values = {
        good: [min(value, budget // k) for k, value in enumerate(own, 1)]
        if isinstance(own, list)
        else min(own, budget)
        for good, own in valuation["values"].items()
    }
    return {"name": bidder["name"], "valuation": valuation | {"values": values}}


def one_good_or_one_lot(name, seed):
    rng, goods = random.Random(seed), ["x", "y"]

    def valuation():
        if FORMATS[name].one_lot or rng.random() < 0.4:
            return {"kind": "unit-demand", "values": {good: rng.randint(1, 9) for good in goods}}
        values = sorted((rng.randint(1, 9) for _ in range(3)), reverse=True)
        return {"kind": "marginal", "values": {rng.choice(goods): values}}

    bidders = [{"name": each, "valuation": valuation()} for each in "ABCD"]
    scenario = {
        "seed": seed,
        "goods": [{"name": good, "supply": 3 - 2 * FORMATS[name].one_lot} for good in goods],
    }
    return with_budgets(in_format(scenario | {"bidders": bidders}, name), seed)


def several_goods(name, seed):
    """Bidders who want lots of several goods, with budgets that pay for some of them."""
    rng = random.Random(seed)
    top, names = rng.choice([9, 30, 200]), [f"g{number}" for number in range(rng.randint(2, 4))]

    def values(count):
        return sorted((rng.randint(1, top) for _ in range(count)), reverse=True)

    def valuation():
        if rng.random() < 0.6:
            marginal = {"kind": "marginal", "values": {good: values(rng.randint(1, 3)) for good in names}}
            return marginal | rng.choice([{}, {}, {"limit": 3}])
        choices = (dict(zip(rng.sample(names, 2), values(2), strict=True)) for _ in range(2))
        return {"kind": "bids", "bids": [{"quantity": rng.randint(1, 3), "values": each} for each in choices]}

    goods = [{"name": good, "supply": rng.randint(1, 3), "reserve": rng.choice([0, 0, 2])} for good in names]
    for good in goods if name not in ("ausubel", "spectrum-clock") else ():
        good["start"] = top + 5 if FORMATS[name].falling else rng.randint(2, top)
    bidders = [
        {"name": each, "budget": rng.randint(top // 3, 2 * top), "valuation": valuation()} for each in "ABC"
    ]
    return {"seed": seed, "format": name, "goods": goods, "bidders": bidders}


@pytest.mark.parametrize("name", ANY_LOTS)
@seeded(4, SEEDS)
def test_with_several_goods_the_result_names_whoever_would_rather_have_more(name, seeds):
    for seed in seeds:
        scenario = several_goods(name, seed)
        played, oracle = play(scenario), Oracle(scenario)
        result = audited(played)
        check_bounds(scenario, played, () if FORMATS[name].exact else scenario_names(scenario))
        prices = {good: amount(price) for good, price in result["prices"].items()}
        for bidder in scenario["bidders"]:
            own, bundle = bidder["name"], result["allocation"][bidder["name"]]
            assert amount(result["payments"][own]) <= bidder["budget"]
            surplus = oracle.value(own, bundle) - sum(prices[good] * lots for good, lots in bundle.items())
            if FORMATS[name].exact and surplus < oracle.utility(own, prices):
                assert own in result["at_budget"], seed
            elif FORMATS[name].sealed:
                assert own not in result.get("at_budget", ()), seed


def many_goods(seed):
    scenario = CASES["ausubel", "budgets"](Draw(seed, Size(bidders=8, goods=12)))
    return scenario | {"format": "ausubel", "payments": "clearing", "max_rounds": 100}


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 77, 99])
def test_bots_at_their_budgets_take_few_rounds_and_keep_no_lot_past_its_value(seed):
    scenario = many_goods(seed)
    result = audited(play(scenario))
    assert result["rounds"] <= 60
    for bidder in scenario["bidders"]:
        lots = [good for good, count in result["allocation"][bidder["name"]].items() for _ in range(count)]
        places = [bid["values"] for bid in bidder["valuation"]["bids"] for _ in range(bid["quantity"])]
        worth = np.array([[values.get(good, 0) for good in lots] for values in places])
        for number, good in enumerate(lots):
            both = (worth, np.delete(worth, number, axis=1))
            whole, without = (each[linear_sum_assignment(each, maximize=True)].sum() for each in both)
            assert whole - without >= amount(result["prices"][good])


def test_prices_that_a_budget_sends_round_in_a_circle_still_come_to_an_end():
    played = play(several_goods("ausubel", 97))
    result = audited(played)
    assert (played.reported("at_budget"), result["unsold"]) == (["A"], {})
    assert "A" in result["at_budget"] and result["allocation"]["A"]
    entries = play(several_goods("ausubel", 3)).entries
    entries[0]["version"], entries[2]["context"]["circling"] = 2, ["nobody", "A"]
    assert 'round 2: "A" is stopped at its budget for no cause' in replay(resealed(entries)).problems


@pytest.mark.parametrize("name", EXACT)
@seeded(4, SEEDS)
def test_for_one_good_or_one_lot_the_result_is_that_of_the_values_that_fit(name, seeds):
    for seed in seeds:
        scenario = one_good_or_one_lot(name, seed)
        fitting = scenario | {"bidders": [capped(each) for each in scenario["bidders"]]}
        Oracle(fitting).check(audited(play(scenario)))


@pytest.mark.parametrize("name", [*INTERACTIVE, "product-mix", "spectrum-clock"])
@seeded(4, SEEDS)
def test_sincere_bidders_keep_their_budgets_and_stay_in(name, seeds):
    for seed in seeds:
        scenario = with_budgets(market_for(name, seed), seed)
        played = play(scenario)
        audited(played)
        check_bounds(scenario, played, scenario_names(scenario) if name == "spectrum-clock" else ())
        for bidder in scenario["bidders"]:
            assert amount(played.result["payments"][bidder["name"]]) <= bidder["budget"]


def scenario_names(scenario):
    return [bidder["name"] for bidder in scenario["bidders"]]


@pytest.mark.parametrize("name", [*INTERACTIVE, "product-mix", "spectrum-clock"])
@seeded(2, SEEDS)
def test_a_budget_that_pays_for_everything_changes_nothing(name, seeds):
    for seed in seeds:
        scenario = market_for(name, seed)
        rich = scenario | {"bidders": [each | {"budget": 10**4} for each in scenario["bidders"]]}
        free, limited = play(scenario).result, audited(play(rich))
        assert "at_budget" not in limited
        assert (limited["prices"], limited["welfare"]) == (free["prices"], free["welfare"])


@pytest.mark.parametrize("name", ["ausubel", "descending", "singleton", "product-mix", "spectrum-clock"])
def test_a_budget_is_not_split_among_goods_before_it_bites(name):
    scenario = case("budget-two-goods", name)
    scenario["bidders"][1]["valuation"]["values"] = {"Book": [5], "Mug": [45]}
    result = audited(play(scenario))
    assert (result["allocation"]["a"], result["payments"]["a"]) == ({"Book": 1, "Mug": 1}, "65")
    assert "at_budget" not in result


@pytest.mark.parametrize("name", INTERACTIVE)
@seeded(4, SEEDS)
def test_no_payment_passes_a_budget_whatever_some_bidders_do(name, seeds):
    for seed in seeds:
        scenario = with_budgets(market_for(name, seed), seed)
        habits = with_habits(scenario, seed)
        played = play_badly(scenario, habits, seed)
        unreliable = {
            bidder for bidder, (habit, _) in habits.items() if habit is not gone or name == "double-track"
        }
        check_bounds(scenario, played, unreliable)
        assert played.result["withdrawn"] == []
        assert set(played.result["left"]) <= set(habits)
        for bidder in scenario["bidders"]:
            assert amount(played.result["payments"][bidder["name"]]) <= bidder["budget"]


@pytest.mark.parametrize("name", ["ausubel", "singleton", "serial-vickrey", "product-mix", "spectrum-clock"])
@pytest.mark.parametrize("named", [[], ["a", "b"]])
def test_the_audit_checks_who_is_named_at_its_budget(name, named):
    entries = play(case("budget-flats" if name == "serial-vickrey" else "budget", name)).entries
    entries[0]["version"], entries[-1]["result"]["at_budget"] = 2, named
    (problem,) = replay(resealed(entries)).problems
    assert ('at_budget names "b"' if named else 'at_budget leaves out "a"') in problem


@pytest.mark.parametrize("name", ["ausubel", "singleton", "product-mix", "spectrum-clock"])
def test_the_audit_refuses_a_log_in_which_a_budget_is_smaller_than_it_was(name):
    entries = play(case("budget-two-goods", name)).entries
    entries[0]["version"], entries[0]["scenario"]["bidders"][0]["budget"] = 2, "44"
    assert replay(resealed(entries)).problems


def test_the_audit_refuses_a_cut_that_the_budget_did_not_need():
    entries = play(case("budget-two-goods", "singleton")).entries
    entries[0]["version"] = 2
    (cut,) = entries[-1]["evidence"]["budgets"]["a"]["cuts"]
    cut["prices"] = {"Book": "35", "Mug": "35"}
    assert 'the bids of "a" are cut further than its budget needs' in replay(resealed(entries)).problems


@pytest.mark.parametrize("step", ["auto", 1, 10, 100])
@pytest.mark.parametrize("budget", [30, 42, 45])
def test_a_bidder_whom_the_house_cuts_at_the_end_of_a_leg_is_named(step, budget):
    def holds_on(question):
        return {"demand": {"base": {"x": 1}}} if question["kind"] == "demand" else {"changes": []}

    rivals = [{"name": f"b{v}", "valuation": {"kind": "unit-demand", "values": {"x": v}}} for v in (50, 40)]
    bidders = [*rivals, {"name": "t", "budget": budget}]
    scenario = read_scenario({"goods": [{"name": "x"}], "step": step, "bidders": bidders})
    assert simulate(scenario, answerers={"t": holds_on}).at_budget == ["t"]
