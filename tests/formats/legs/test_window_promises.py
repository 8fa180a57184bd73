"""Binding bids, leaving and the audit, where bidders answer windows."""

import random

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.replay import replay
from auctioneer.engine.windows import CONTRADICTED
from auctioneer.scenario.errors import AnswerError
from tests import markets
from tests.engine.misbehaving import erratic, from_round, gone, in_settlement, play_badly, spiteful
from tests.engine.playing import example, play, resealed, restore
from tests.extras import seeded
from tests.oracle import Oracle, amount


def one_of(**values):
    return {"kind": "unit-demand", "values": values}


def rooms(*valuations, **rules):
    goods = sorted({good for each in valuations for good in each["values"]})
    bidders = [{"name": "ABCDE"[n], "valuation": each} for n, each in enumerate(valuations)]
    return {
        "seed": 1,
        "ask": "windows",
        "step": 10,
        "goods": [{"name": g} for g in goods],
        "bidders": bidders,
    } | rules


def sincere(scenario, auction):
    bots = {
        each["name"]: Bot(auction.market, each["name"], each["valuation"]) for each in scenario["bidders"]
    }
    return {name: bots[name].answer(auction.question(name)) for name in auction.questions}


def in_round(scenario, number):
    auction = Auction(read_scenario(scenario))
    for _ in range(1, number):
        auction.close(sincere(scenario, auction))
    return auction


def audited(played):
    verdict = replay(played.lines)
    assert (verdict.problems, verdict.rerun) == ([], "same")
    return played.result


Y_CATCHES_UP = rooms(one_of(x=90), one_of(y=22), one_of(y=21))
Y_CATCHES_UP["goods"][0]["start"] = 20
"""A passes over y at 0, with x at 20. The second window opens with y at 10."""

UP_AND_DOWN = rooms(one_of(x=30), one_of(x=12), format="two-phase", first_target="highest")
UP_AND_DOWN["bidders"][1]["budget"] = 30
"""The fourth window falls from 30. A budget that may bite keeps B's answer from being judged at once."""


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, 'you wanted 1 × "x", and now do not'),
        ({"x": 40, "y": 30}, 'you did not want 1 × "y", and now do'),
        ({"x": 40, "y": 25}, 'Wanting 1 × "y" somewhere in this window does not square with passing it over'),
    ],
)
def test_an_answer_that_contradicts_an_earlier_one_is_refused_as_it_is_sent(values, words):
    auction = in_round(Y_CATCHES_UP, 2)
    auction.judge("A", {"valuation": one_of(x=40, y=19)})
    auction.judge("A", {"valuation": one_of(x=20)})
    with pytest.raises(AnswerError, match=words) as refusal:
        auction.judge("A", {"valuation": one_of(**values)})
    assert (refusal.value.code, refusal.value.path) == ("contradiction", ("valuation",))


def test_a_valuation_that_does_not_fit_is_refused_with_its_place():
    auction = in_round(rooms(one_of(x=90), one_of(x=80)), 1)
    with pytest.raises(AnswerError, match='valuation: there is no good "z"'):
        auction.judge("A", {"valuation": one_of(z=5)})
    with pytest.raises(AnswerError, match="kind"):
        auction.judge("A", {"valuation": {"kind": "income", "income": 1, "alpha": 1, "quality": {}}})


def test_a_contradiction_that_shows_only_on_the_way_holds_its_bidder_from_there():
    def regrets_dropping_out(question):
        return {"valuation": one_of(x=12 if question["round"] < 4 else 25)}

    played = play(UP_AND_DOWN, {"B": regrets_dropping_out})
    result = audited(played)
    assert (result["left"], played.rounds[3]["report"]["held"]) == (["B"], {"B": CONTRADICTED})
    assert result["allocation"]["A"] == {"x": 1}


def test_one_who_leaves_is_held_to_its_bids_as_with_legs():
    scenario = example("five-licences", step=10)
    bot = Bot(Auction(read_scenario(scenario)).market, "A", scenario["bidders"][0]["valuation"])

    def leaves_at_70(question):
        return bot.answer(question) if int(question["prices"]["licence"]) < 70 else None

    by_legs, by_windows = (play(scenario | {"ask": ask}, {"A": leaves_at_70}) for ask in ("legs", "windows"))
    for field in ("allocation", "payments", "prices", "left"):
        assert audited(by_windows)[field] == by_legs.result[field]
    assert by_windows.result["left"] == ["A"] and by_windows.result["allocation"]["A"]


@pytest.mark.parametrize(("rival", "winner", "price"), [(16, "A", "16"), (26, "B", "20")])
def test_one_who_leaves_after_answering_is_bound_to_the_end_of_that_window(rival, winner, price):
    scenario = rooms(one_of(x=90), one_of(x=rival), one_of(x=12))
    auction = in_round(scenario, 2)
    auction.close(sincere(scenario, auction), left={"A": "gone"})
    while auction.result is None:
        assert "A" not in auction.questions
        auction.close(sincere(scenario, auction), left={"A": "gone"})
    result = auction.result.to_json()
    assert (result["allocation"][winner], result["payments"][winner], result["left"]) == (
        {"x": 1},
        price,
        ["A"],
    )


@pytest.mark.parametrize("habit", [erratic, spiteful, gone])
@pytest.mark.parametrize("name", ["ausubel", "descending", "two-phase", "steepest-descent"])
@seeded(4, 40)
def test_whatever_one_bidder_does_the_promises_to_the_others_hold(habit, name, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        market = (
            markets.buyers(seed) if name == "ausubel" else markets.with_starts(markets.buyers(seed), seed)
        )
        scenario = market | {"format": name, "ask": "windows", "step": rng.choice([1, 2, "auto"])}
        if habit is spiteful:
            scenario["step"] = "auto"
        when = rng.choice([from_round(1), from_round(2), from_round(3), in_settlement])
        played, oracle = play_badly(scenario, {"b0": (habit, when)}, seed), Oracle(scenario)
        result = audited(played)
        assert result["status"] == "finished", seed
        reserves = {good["name"]: good["reserve"] for good in scenario["goods"]}
        for bidder, bundle in result["allocation"].items():
            paid = amount(result["payments"][bidder])
            least, most = (
                sum(amount(at[g]) * n for g, n in bundle.items()) for at in (reserves, result["prices"])
            )
            assert least <= paid <= most
            assert bidder == "b0" or paid <= oracle.value(bidder, bundle)
        if name == "ausubel" and (bundle := oracle._row(result["allocation"]["b0"])) in oracle.tables["b0"]:
            assert oracle.tables["b0"][bundle] - amount(result["payments"]["b0"]) <= oracle.vickrey_surplus(
                "b0"
            )


@pytest.mark.parametrize("binding", [True, False])
@seeded(8, 60)
def test_after_a_strike_the_result_is_that_of_the_others_alone(binding, seeds):
    for seed in seeds:
        scenario = markets.large(seed, 3, 4, 9, supply=2) | {"ask": "windows", "step": 2, "binding": binding}
        last = play(scenario).result["rounds"]
        played = play_badly(scenario, {}, strikes={1 + seed % last: {"b0": "by the operator"}})
        result = audited(played)
        assert result["withdrawn"] == ["b0"]
        del result["allocation"]["b0"]
        Oracle(scenario | {"bidders": scenario["bidders"][1:]}).check(result)


@seeded(8, 60)
def test_without_binding_a_contradiction_is_accepted_and_the_auction_ends(seeds):
    for seed in seeds:
        scenario = markets.large(seed, 2, 3, 9, supply=2) | {"ask": "windows", "step": 2, "binding": False}
        played = play_badly(scenario, {"b0": (erratic, from_round(2))}, seed)
        assert (audited(played)["status"], played.refusals) == ("finished", [])


@pytest.mark.parametrize("step", ["auto", 50])
def test_two_who_never_let_go_still_come_to_an_end(step):
    endless = {"valuation": one_of(x=10**12)}
    scenario = rooms(one_of(x=1), one_of(x=1), step=step, max_rounds=300)
    assert audited(play(scenario, dict.fromkeys("AB", lambda _: endless)))["status"] == "finished"


def test_a_person_keeps_windows_from_doubling():
    scenario = rooms(one_of(x=900), one_of(x=800), step="auto")
    person = {"A": lambda _: {"valuation": one_of(x=900), "person": True}}
    for answerers, highs in (({}, ["10", "20", "40", "80", "160"]), (person, ["10", "20", "30", "45", "67"])):
        played = play(scenario, answerers)
        audited(played)
        assert [entry["question"]["high"]["x"] for entry in played.rounds][:5] == highs


def test_an_auction_goes_on_from_its_log_though_the_answers_are_gone():
    scenario = markets.large(1, 4, 4, 100) | {"ask": "windows"}
    played = play(scenario)
    for closed in range(1, len(played.rounds)):
        auction = restore(played.entries[: closed + 1])
        entry = auction.close(sincere(scenario, auction))
        assert entry["legs"] == played.rounds[closed]["legs"]


def test_a_log_of_windows_that_another_engine_chose_is_taken_up():
    scenario = markets.large(1, 4, 4, 100) | {"ask": "windows"}
    played = play(scenario | {"step": 7})
    played.entries[0]["scenario"]["step"] = "11"
    for closed in range(1, len(played.rounds)):
        auction = restore(played.entries[: closed + 1])
        assert not auction.follow(played.rounds[closed])
        while auction.result is None:
            auction.close(sincere(scenario, auction))
        assert auction.result.to_json()["payments"] == played.result["payments"]


def narrowed(window):
    window["question"]["high"]["x"] = "15"


def unanswered(window):
    del window["answers"]["B"]


def cut_short(window):
    window["legs"].pop()


def renumbered(window):
    window["round"] = 5


def misreported(window):
    window["report"]["prices"]["x"] = "19"


@pytest.mark.parametrize(
    ("alter", "words"),
    [
        (narrowed, "does not lie inside its window"),
        (unanswered, '"B" answers it, but did not answer the window'),
        (cut_short, "out of order"),
        (renumbered, "not the next window"),
        (misreported, "another report"),
    ],
)
def test_the_audit_finds_an_altered_window(alter, words):
    played = play(rooms(one_of(x=90), one_of(x=35), one_of(x=12)))
    alter(played.rounds[1])
    assert words in " ".join(replay(resealed(played.entries)).problems)
