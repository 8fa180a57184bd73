"""What holds for someone who sets no option, whatever the bidders do."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.replay import replay
from auctioneer.scenario.errors import AnswerError
from tests import markets
from tests.engine.misbehaving import from_round, gone, play_badly
from tests.engine.playing import play, resealed, restore
from tests.engine.test_binding import INTERACTIVE, SEEDS, check_bounds, family, market_for, with_habits
from tests.extras import seeded
from tests.oracle import Oracle, amount

LEG_FORMATS = [name for name in INTERACTIVE if family(name) == "legs"]


def one_item(*values, **rules):
    """Bidders a, b … with these values for the one lot of x, and t, who has none."""
    bidders = [
        {"name": name, "valuation": {"kind": "unit-demand", "values": {"x": value}}}
        for name, value in zip("abcdef", values, strict=False)
    ]
    return {"goods": [{"name": "x"}], "bidders": [*bidders, {"name": "t"}], **rules}


def insisting_on(bundle):
    def answer(question):
        match question["kind"]:
            case "demand":
                return {"demand": {"base": bundle}}
            case "leg":
                return {"changes": []}
            case "bundle":
                return {"bundles": [bundle] * len(question["prices"])}
        prices = question["clock_prices"]
        return {
            "bids": [{"good": good, "lots": lots, "price": prices[good]} for good, lots in bundle.items()]
        }

    return answer


def sound(played):
    verdict = replay(played.lines)
    assert (played.result["status"], verdict.problems, verdict.rerun) == ("finished", [], "same")
    return played.result


def test_nobody_may_ask_for_more_than_exists():
    with pytest.raises(AnswerError, match='2 of "x", but the supply is only 1'):
        play(one_item(50, 40), {"t": insisting_on({"x": 2})})


def test_whoever_bids_the_price_up_and_leaves_is_held_to_it():
    def leaves_at_70(question):
        return None if amount(question["prices"]["x"]) >= 70 else insisting_on({"x": 1})(question)

    result = sound(play(one_item(50, 40, target="highest", step=10), {"t": leaves_at_70}))
    assert (result["allocation"]["t"], result["payments"]["t"], result["left"]) == ({"x": 1}, "50", ["t"])


@pytest.mark.parametrize("name", ["ausubel", "two-phase", "singleton", "cutting-plane"])
def test_one_who_never_lets_go_wins_at_the_second_value(name):
    scenario = one_item(50, 40, format=name, step=10, target="highest")
    result = sound(play(scenario, {"t": insisting_on({"x": 1})}))
    assert (result["allocation"]["t"], result["payments"]["t"]) == ({"x": 1}, "50")


@pytest.mark.parametrize("name", ["ausubel", "singleton", "spectrum-clock"])
@pytest.mark.parametrize("step", [1, "0.001%"])
def test_two_who_never_let_go_end_at_the_limit_on_prices(name, step):
    scenario = one_item(50, 40, format=name, step=step, max_rounds=300)
    result = sound(play(scenario, dict.fromkeys("at", insisting_on({"x": 1}))))
    assert result["house_balance"] == str(10**12)
    assert result["allocation"]["b"] == {}


@pytest.mark.parametrize("name", INTERACTIVE)
@seeded(3, 2 * SEEDS)
def test_the_bounds_hold_with_insincere_bidders_budgets_and_fixed_steps(name, seeds):
    for seed in seeds:
        rng, scenario = random.Random(seed), market_for(name, seed)
        budgets = {each["name"]: rng.randint(0, 12) for each in scenario["bidders"] if rng.random() < 0.6}
        scenario["bidders"] = [each | {"budget": budgets.get(each["name"])} for each in scenario["bidders"]]
        scenario["step"] = rng.choice([1, 2, 5, "10%"])
        if name in ("ausubel", "two-phase", "singleton"):
            scenario["target"] = rng.choice(["lowest", "highest"])
        habits = with_habits(scenario, seed)
        played = play_badly(scenario, habits, seed)
        check_bounds(scenario, played, habits)
        assert played.result["withdrawn"] == []
        assert set(played.result["left"]) <= set(habits)
        assert all(amount(played.result["payments"][bidder]) <= most for bidder, most in budgets.items())


def test_without_binding_the_step_is_kept_to_the_last_round():
    scenario = one_item(50, 40, step=1, max_rounds=300, binding=False)
    assert "max_rounds" in play(scenario, dict.fromkeys("at", insisting_on({"x": 1}))).result["reason"]


@pytest.mark.parametrize("name", ["two-phase", "steepest-descent", "singleton", "cutting-plane"])
@seeded(6, 40)
def test_traders_who_never_let_go_cannot_fail_a_network(name, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        scenario = markets.network(seed) | {"format": name, "target": rng.choice(["lowest", "highest"])}
        sides = [(trade, *rng.choice([("seller", -1), ("buyer", 1)])) for trade in scenario["trades"][:2]]
        sound(play(scenario, {trade[role]: insisting_on({trade["name"]: n}) for trade, role, n in sides}))


@seeded(20, 300)
def test_the_log_of_one_item_tells_nothing_of_the_winners_value(seeds):
    """It is the same log, to the letter, whatever the winner's value is above the price."""
    for seed in seeds:
        rng = random.Random(seed)
        rivals = [rng.randint(1, 200) for _ in range(rng.randint(1, 4))]
        logs = [
            play(one_item(max(rivals) + lead, *rivals, seed=seed), {"t": insisting_on({})}).lines
            for lead in (1, rng.randint(2, 30), 10**6)
        ]
        assert logs[0] == logs[1] == logs[2]


@pytest.mark.parametrize("name", LEG_FORMATS)
@seeded(4, SEEDS)
def test_no_change_is_logged_past_the_prices_that_its_round_came_to(name, seeds):
    early = 0
    for seed in seeds:
        scenario = market_for(name, seed) | {"step": 7}
        played = play(scenario)
        Oracle(scenario).check(sound(played))
        for entry in played.rounds[1:]:
            if not entry["settlement"]:
                asked, reached = entry["question"], entry["report"]["prices"]
                moved = max(abs(amount(reached[good]) - amount(asked["prices"][good])) for good in reached)
                assert entry.get("ended", asked["ticks"]) == moved
                changes = [change for answer in entry["answers"].values() for change in answer["changes"]]
                assert all(change["after"] <= moved for change in changes)
                early += "ended" in entry
    assert early


def tie(after, *bundles):
    return {"changes": [{"after": after, "demand": {"bundles": list(bundles)}}]}


def after_an_early_end():
    """Ann says that she would drop x at 90, but the leg ends at 10, where Bob moves to y."""
    goods = [{"name": "x"}, {"name": "y"}]
    bidders = [{"name": name} for name in ("Ann", "Bob", "Cy")]
    auction = Auction(read_scenario({"goods": goods, "bidders": bidders, "step": 100}))
    wanted = {"Ann": {"x": 1}, "Bob": {"x": 1}, "Cy": {"y": 1}}
    auction.close({name: {"demand": {"base": bundle}} for name, bundle in wanted.items()})
    return auction, auction.close({"Ann": tie(90, {"x": 1}, {}), "Bob": tie(10, {"x": 1}, {"y": 1})})


@pytest.mark.parametrize("answer", [{"changes": []}, tie(5, {"x": 1}, {})])
def test_what_was_said_past_the_end_of_a_leg_does_not_bind(answer):
    auction, closed = after_an_early_end()
    assert (closed["ended"], closed["answers"]["Ann"]) == (10, {"changes": []})
    assert auction.judge("Ann", answer)["changes"] == answer["changes"]


@pytest.mark.parametrize("struck", [["b"], ["a", "b", "c", "t"]])
def test_a_round_in_which_bidders_are_struck_out_is_cut_too(struck):
    auction = Auction(read_scenario(one_item(90, 40, 30, step=100)))
    auction.close({name: {"demand": {"base": {"x": int(name != "t")}}} for name in "abct"})
    answers = {name: tie(value, {"x": 1}, {}) for name, value in zip("abc", (90, 40, 30), strict=True)}
    closed = auction.close(answers, dict.fromkeys(struck, "struck"))
    assert closed["answers"]["a"] == {"changes": []}
    assert auction.result.prices == ({"x": Fraction(30)} if struck == ["b"] else {})


@pytest.mark.parametrize("name", LEG_FORMATS)
@seeded(2, SEEDS)
def test_an_auction_is_taken_up_from_its_cut_log_at_any_round(name, seeds):
    for seed in seeds:
        scenario = market_for(name, seed) | {"step": 5}
        played = play_badly(scenario, {"b0": (gone, from_round(3))})
        for number, entry in enumerate(played.rounds, start=1):
            asked = restore(played.entries[:number]).asked
            assert asked == {field: entry[field] for field in asked}


@pytest.mark.parametrize("ended", [-1, 101, "5", 5])
def test_the_audit_refuses_an_end_that_the_answers_do_not_fit(ended):
    entries = play(one_item(90, 40, step=100), {"t": insisting_on({})}).entries
    assert entries[2]["ended"] == 40
    entries[2]["ended"] = ended
    assert replay(resealed(entries)).problems[0].startswith("round 2: ")


def test_solve_gives_an_equilibrium_of_the_values_as_written():
    """An auction lets nobody ask for a third lot of two, so there the lowest price is 0."""
    bidder = {"name": "agent", "valuation": {"kind": "marginal", "values": {"A": [3, 1, 1]}}}
    scenario = {"goods": [{"name": "A", "supply": 2}], "bidders": [bidder]}
    solved, played = walras.solve(scenario), walras.simulate(scenario)
    assert (solved.prices, played.prices) == ({"A": 1}, {"A": 0})
    assert (solved.allocation, solved.payments) == (played.allocation, played.payments)


def test_the_automatic_step_halves_after_a_leg_that_ended_early():
    rounds = play(markets.large(0, 6, 20, 1000) | {"payments": "clearing"}).rounds[1:]
    after_turns = [(one, other) for one, other in pairwise(rounds) if "ended" in one]
    assert after_turns
    for one, other in after_turns:
        tenth = -(-max(map(amount, other["question"]["prices"].values())) // 10)
        assert other["question"]["ticks"] == max(one["question"]["ticks"] // 2, tenth, 1)
