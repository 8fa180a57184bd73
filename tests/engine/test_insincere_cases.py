"""Small auctions in which one bidder is not sincere, or not there, each with its right result."""

import json
from pathlib import Path

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.deficit import check_deficit
from auctioneer.engine.replay import replay
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.scenario.errors import AnswerError, ScenarioError
from tests.engine.misbehaving import from_round, gone, in_settlement, lazy, play_badly
from tests.engine.playing import play, resealed
from tests.formats.single_bundle.bidders import answering
from tests.oracle import amount


def case(name, **changes):
    return (
        json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text(encoding="utf-8")) | changes
    )


def valuing(**values):
    valuation = {"kind": "marginal", "values": values}
    return lambda market, name, rng: Bot(market, name, valuation).answer


def sound(played):
    assert replay(played.lines).problems == []
    return played.result


def at_price(price):
    return lambda question: question["kind"] == "leg" and amount(question["prices"]["x"]) >= price


@pytest.mark.parametrize("name", ["ausubel", "singleton", "cutting-plane"])
@pytest.mark.parametrize("habit", [valuing(y=[10**9] * 2), lazy, gone], ids=["pumps", "lazy", "gone"])
def test_two_winners_pay_the_reserve_whatever_one_does_in_settlement(name, habit):
    result = sound(play_badly(case("two-goods", format=name, binding=False), {"B": (habit, in_settlement)}))
    assert (result["allocation"], result["payments"]) == (
        {"A": {"x": 1}, "B": {"y": 1}},
        {"A": "5", "B": "5"},
    )


def test_a_lazy_bidder_in_settlement_takes_no_payment_below_the_reserve():
    result = sound(play_badly(case("three-bidders"), {"C": (lazy, in_settlement)}))
    assert (result["allocation"]["A"], result["payments"]["A"]) == ({"y": 1}, "5")


@pytest.mark.parametrize("name", ["ausubel", "singleton"])
def test_a_ceiling_bounds_what_a_buyer_can_make_the_house_pay(name):
    scenario, habits = case("one-seller", format=name), {"B": (valuing(x=[10**9]), in_settlement)}
    with pytest.raises(ScenarioError, match=r"any amount.*ceiling"):
        check_deficit(read_scenario(scenario))
    scenario["goods"][0]["ceiling"] = 150
    assert sound(play_badly(scenario, habits))["payments"]["S"] == "-150"
    check_deficit(read_scenario(scenario))


@pytest.mark.parametrize("rules", [{"step": 1}, {"step": 1, "max_rounds": 30}, {"format": "singleton"}])
def test_settlement_ends_though_a_buyer_never_lets_go(rules):
    result = sound(play_badly(case("one-seller", **rules), {"B": (valuing(x=[10**12]), in_settlement)}))
    assert (result["status"], result["prices"]) == ("finished", {"x": "20"})
    assert result["settlement_rounds"] <= 120


def test_a_loser_is_not_asked_again():
    played = play_badly(case("two-lots"), {"C": (gone, at_price(60))})
    assert (sound(played)["payments"]["A"], played.result["withdrawn"]) == ("150", [])
    assert list(played.rounds[-1]["seats"]) == ["A", "B"]


def test_a_winner_who_leaves_keeps_what_it_has_clinched():
    played = play_badly(case("two-lots", binding=True), {"A": (gone, at_price(80))})
    result = sound(played)
    assert result["allocation"] == {"A": {"x": 1}, "B": {"x": 1}, "C": {}}
    assert (result["payments"], result["left"]) == ({"A": "60", "B": "80", "C": "0"}, ["A"])
    (given,) = replay(played.lines).house_answers
    assert (given["round"], given["bidder"]) == (10, "A")
    assert given["answer"]["changes"][0]["demand"]["choices"][0]["goods"] == {"x": [0, 2]}


def test_without_binding_an_answerer_that_returns_none_is_withdrawn():
    result = walras.simulate(case("two-lots", binding=False), answerers={"A": lambda question: None})
    assert (result.withdrawn, result.left, result.prices) == (["A"], [], {"x": 0})


@pytest.mark.parametrize("binding", [False, True])
def test_a_winner_who_leaves_in_settlement_still_pays(binding):
    result = sound(play_badly(case("descending", binding=binding), {"A": (gone, in_settlement)}))
    assert (result["allocation"]["A"], result["payments"]["A"]) == ({"x": 2}, "150")


@pytest.mark.parametrize("name", ["ausubel", "singleton"])
def test_asking_for_more_than_exists_is_refused_or_flagged_at_once(name):
    def greedy(question):
        if question["kind"] == "bundle":
            return {"bundles": [{"x": 2}] * len(question["prices"])}
        return {"demand": {"base": {"x": 2}}} if question["kind"] == "demand" else {"changes": []}

    with pytest.raises(AnswerError, match='2 of "x", but the supply is only 1'):
        play(case("one-item", format=name, binding=True), {"T": greedy})
    played = play(case("one-item", format=name, binding=False), {"T": greedy})
    assert (replay(played.lines).flags[0]["round"], played.reported("flags")[0]["bidder"]) == (1, "T")
    if name == "singleton":
        assert (played.result["withdrawn"], played.result["payments"]["A"]) == (["T"], "80")


@pytest.mark.parametrize("name", ["ausubel", "singleton"])
def test_a_bidder_who_wanted_nothing_cannot_come_back_for_the_lot(name):
    def sniper(market, name, rng):
        keen = Bot(market, name, {"kind": "unit-demand", "values": {"x": 500}})
        return keen.answer

    played = play_badly(case("one-item", format=name, binding=True), {"T": (sniper, from_round(6))})
    assert sound(played)["allocation"] == {"A": {"x": 1}, "B": {}, "T": {}}
    assert name == "ausubel" or "You may name nothing, or leave" in played.refusals[0]


def test_a_change_back_is_refused_with_the_round_and_what_is_allowed():
    def twice(question):
        if question["kind"] == "demand":
            return {"demand": {"base": {"x": 1}}}
        return {"changes": [{"after": n, "demand": {"bundles": [{"x": 1}, {}]}} for n in (2, 5)]}

    with pytest.raises(AnswerError) as refusal:
        play(case("one-item", binding=True, step=10), {"T": twice})
    assert str(refusal.value) == (
        'the answer of T: changes[1]: bids are binding. Wanting 1 × "x" when "x" is at 5 does not square '
        "with wanting nothing just before, in round 2. You may keep nothing, or leave the auction"
    )


@pytest.mark.parametrize("binding", [False, True])
@pytest.mark.parametrize(("slipper", "contradicted"), [("B", ["B"]), ("C", [])])
def test_one_slip_does_not_fail_a_single_bundle_auction(binding, slipper, contradicted):
    """C is next asked at prices above its value, so nothing shows that it slipped."""

    def slip(market, name, rng):
        return answering(lambda prices: {})

    scenario = case("two-lots", format="singleton", binding=binding)
    played = play_badly(scenario, {slipper: (slip, lambda question: question["round"] == 3)})
    result = sound(played)
    assert result["allocation"]["A"] == {"x": 2}
    if not binding:
        assert result["withdrawn"] == [flag["bidder"] for flag in played.reported("flags")] == contradicted


@pytest.mark.parametrize("binding", [False, True])
def test_a_liar_makes_no_sincere_bidder_pay_above_its_value(binding):
    def liar(market, name, rng):
        offers = {None: {"x": 900, "y": 100}, "x": {"z": 700}, "z": {"x": 0, "y": 900}}

        def answer(question):
            prices = {}
            for good in question["goods"]:
                bounds = {
                    end: amount(each["price"]) for end, each in question["bounds"].get(good, {}).items()
                }
                price = offers.get(question["holding"]["good"], {}).get(good, 0)
                prices[good] = str(min(max(price, bounds.get("least", price)), bounds.get("most", 10**6)))
            return {"prices": prices}

        return answer

    scenario = case("budgets", binding=binding)
    result = sound(play_badly(scenario, {"C": (liar, from_round(1))}))
    assert result["status"] == "finished"
    for bidder in scenario["bidders"][:2]:
        value = sum(bidder["valuation"]["values"][good] for good in result["allocation"][bidder["name"]])
        assert amount(result["payments"][bidder["name"]]) <= value


def test_a_payment_without_a_bound_is_foreseen():
    scenario = case("pivotal-seller", binding=False)
    scenario["bidders"][0]["valuation"] = {
        "kind": "bids",
        "bids": [{"quantity": 10, "values": {"g": 30}, "side": "sell"}],
    }
    assert warnings(read_scenario(scenario))[0].startswith(
        'This auction will fail: the Vickrey payment of "A"'
    )
    assert play(scenario).result["rounds"] == 0
    with pytest.raises(ScenarioError, match="a ceiling would bound"):
        read_scenario(scenario | {"binding": True})
    scenario["goods"][0]["ceiling"] = 50
    assert sound(play(scenario))["payments"] == {"A": str(-4 * 35 - 4 * 50), "B": "0"}


def test_an_ascent_with_no_highest_price_ends_at_the_lowest():
    played = play(case("no-supply", binding=False))
    assert sound(played)["prices"] == {"x": "3"}
    assert played.reported("notes")[0].startswith("first_target:")


def test_a_budget_takes_a_lot_from_a_bidder_at_the_last_tick_at_which_it_can_pay():
    scenario = case("two-lots", binding=True)
    scenario["bidders"][0]["budget"] = 151
    played = play(scenario)
    assert (sound(played)["prices"], played.result["left"]) == ({"x": "75"}, [])
    assert played.result["payments"] == {"A": "60", "B": "75", "C": "0"}
    assert played.result["at_budget"] == ["A"]


def test_the_audit_checks_the_bounds_by_itself():
    entries = play(case("two-goods", binding=False)).entries
    entries[-1]["result"] |= {"payments": {"A": "4", "B": "13"}, "discounts": {"A": "8", "B": "-1"}}
    entries[-1]["result"]["house_balance"] = "17"
    assert replay(resealed(entries)).problems[:2] == [
        '"A" pays 4, less than the 5 that reserves and ceilings allow',
        '"B" pays 13, more than its bundle costs at the final prices',
    ]


def test_the_audit_refuses_a_contradiction_that_was_let_through():
    def twice(question):
        if question["kind"] == "demand":
            return {"demand": {"base": {"x": 1}}}
        return {"changes": [{"after": n, "demand": {"bundles": [{"x": 1}, {}]}} for n in (2, 5)]}

    entries = play(case("one-item", step=10, binding=False), {"T": twice}).entries
    entries[0] |= {"version": 2, "scenario": entries[0]["scenario"] | {"binding": True}}
    assert 'the answer of "T" contradicts its binding bids' in replay(resealed(entries)).problems[0]


def test_the_audit_finds_winners_overcharged_by_a_settlement_that_stopped_without_cause():
    played = play(case("two-goods", binding=False))
    assert played.result["payments"] == {"A": "5", "B": "5"}
    entries = [entry for entry in played.entries if not entry.get("settlement")]
    entries[0]["version"] = 2
    entries[-1]["evidence"]["without"] = dict.fromkeys("AB", entries[-1]["evidence"]["at"])
    entries[-1]["result"] |= {
        "payments": {"A": "12", "B": "12"},
        "discounts": {"A": "0", "B": "0"},
        "house_balance": "24",
        "unsettled": ["A", "B"],
        "rounds": len(entries) - 2,
        "settlement_rounds": 0,
    }
    assert replay(resealed(entries)).problems == [
        f'the settlement of "{winner}" stopped before the others\' market cleared' for winner in "AB"
    ]


@pytest.mark.parametrize("name", ["ausubel", "singleton", "serial-vickrey", "product-mix"])
@pytest.mark.parametrize("field", ["left", "unsettled"])
@pytest.mark.parametrize("bidder", ["A", "B"], ids=["winner", "loser"])
def test_the_audit_alone_finds_a_bidder_listed_without_cause(name, field, bidder):
    entries = play(case("one-item", format=name)).entries
    entries[0]["version"] = 2
    assert replay(resealed(entries)).problems == []
    entries[-1]["result"][field] = [bidder]
    assert replay(resealed(entries)).problems
