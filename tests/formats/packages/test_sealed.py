"""What `sealed-packages` explains, refuses and audits, and how it stops."""

import copy
import random
from collections import Counter

import pytest

import walras
from auctioneer.formats.packages import clearing
from tests.engine.playing import play, resealed, restore


def package(goods, value, **more):
    return {"bundle": dict.fromkeys(goods, 1), "value": value, **more}


def sale(goods, bids, **rules):
    bidders = [{"name": name, "valuation": {"kind": "bids", "bids": own}} for name, own in bids.items()]
    return {"goods": [{"name": name} for name in goods], "bidders": bidders, "seed": 1, **rules}


def locals_and_global(**rules):
    return sale("AB", {"Ann": [package("A", 8)], "Bo": [package("B", 6)], "Cy": [package("AB", 10)]}, **rules)


def hard(goods=60, bids=1500):
    rng, names = random.Random(1), [f"g{number}" for number in range(goods)]
    lists = {f"b{each}": [package(rng.sample(names, 5), rng.randint(900, 1000))] for each in range(bids)}
    return sale(names, lists)


def test_the_core_names_the_bids_that_winners_must_beat():
    result = walras.solve(locals_and_global()).to_json()
    assert (result["format"], result["prices"], result["gap"]) == ("sealed-packages", {}, "0")
    assert result["payments"] == {"Ann": "6", "Bo": "4", "Cy": "0"}
    rival = {"bidder": "Cy", "bid": 0, "bundle": {"A": 1, "B": 1}, "amount": "10"}
    assert result["must_beat"] == [{"winners": ["Ann", "Bo"], "amount": "10", "bids": [rival]}]
    assert result["awards"][0] == {"bidder": "Ann", "bid": 0, "bundle": {"A": 1}, "amount": "6"}


def test_vickrey_payments_outside_the_core_say_so_and_survive_being_written_out():
    scenario = walras.read_scenario(locals_and_global(payments="vickrey"))
    result = walras.solve(scenario.to_json())
    assert (result.payments, result.in_core) == ({"Ann": 4, "Bo": 2, "Cy": 0}, False)


def test_a_bid_of_just_the_reserve_or_the_ceiling_wins():
    selling = sale("AB", {"Ann": [package("A", 5)], "Bo": [package("B", 4)]})
    selling["goods"] = [{"name": name, "reserve": 5} for name in "AB"]
    assert walras.solve(selling).payments == {"Ann": 5, "Bo": 0}
    buying = sale("A", {name: [package("A", 5, side="sell")] for name in ("Ann", "Bo")})
    buying["goods"] = [{"name": "A", "supply": -1, "ceiling": 5}]
    buying["bidders"] = [each | {"may_sell": {"A": 1}} for each in buying["bidders"]]
    assert sorted(walras.solve(buying).payments.values()) == [-5, 0]


def test_the_seed_breaks_ties_evenly():
    tie = sale("AB", {name: [package("AB", 7)] for name in ("Ann", "Bo", "Cy")})
    wins = Counter(walras.solve(tie | {"seed": seed}).awards[0].bidder for seed in range(90))
    assert min(wins[name] for name in ("Ann", "Bo", "Cy")) >= 18


def test_a_credit_does_not_lift_a_bid_over_the_reserve():
    scenario = sale("A", {"Ann": [package("A", 98)]}, payments="as-bid")
    scenario["goods"][0]["reserve"], scenario["bidders"][0]["credit"] = 100, "5%"
    assert walras.solve(scenario).unsold == {"A": 1}


def test_every_kind_of_valuation_in_money_is_a_list_of_packages():
    kinds = [
        {"kind": "table", "entries": [{"bundle": {"A": 1, "B": 1}, "value": 10}]},
        {"kind": "marginal", "values": {"A": [6, 2], "B": [5, 1]}, "limit": 2},
        {"kind": "unit-demand", "values": {"A": 4, "B": 3}},
    ]
    bidders = [{"name": each["kind"], "valuation": each} for each in kinds]
    goods = [{"name": name, "supply": 2} for name in "AB"]
    scenario = {"format": "sealed-packages", "goods": goods, "bidders": bidders}
    assert walras.solve(scenario).welfare == walras.simulate(scenario).welfare == 21


def test_rules_that_clash_are_refused_with_a_smallest_set():
    rules = [
        {"kind": "cap", "most": 3},
        {"kind": "winners", "fewest": 2},
        {"kind": "winners", "most": 3},
        {"kind": "minimum", "least": 2},
    ]
    scenario = locals_and_global(rules=rules, payments="as-bid")
    with pytest.raises(walras.ScenarioError) as refusal:
        walras.simulate(scenario)
    assert str(refusal.value).startswith(
        "whatever is bid, rules[1] (at least 2 winners) and rules[3] (at least 2 lots in all, or none, for "
        "each bidder) cannot hold together"
    )
    few = sale("AB", {"Ann": [package("AB", 8)], "Bo": [package("B", 6)]}, rules=rules[:3], payments="as-bid")
    assert "with these bids, rules[1] (at least 2 winners) cannot hold" in walras.simulate(few).reason


@pytest.mark.parametrize(
    ("changes", "bid", "cause"),
    [
        ({"rules": [{"kind": "winners", "fewest": 1}]}, None, r"rules\[0\].fewest: .* use as-bid"),
        ({"rules": [{"kind": "cap", "most": 1, "bidders": ["Anne"]}]}, None, 'did you mean "Ann"'),
        (
            {"rules": [{"kind": "cap", "most": 1, "weights": {"Z": 1}}]},
            None,
            r"rules\[0\].weights: there is no",
        ),
        ({"rules": [{"kind": "winners"}]}, None, r'rules\[0\]: give "most"'),
        ({"format": "ausubel"}, None, "use the format sealed-packages"),
        ({}, package("A", 10**10 + 1), "use a larger tick"),
        ({}, package("A", "0.5"), "use a tick of 0.5"),
        ({}, package("A", 5, side="sell"), "may_sell allows 0"),
        ({}, {"quantity": -1, "values": {"A": 1}}, "no bid cancels another"),
        ({}, {"quantity": 1, "values": {"A": 1}, "min_quantity": 2}, r"bids\[0\]: min_quantity: it is more"),
        ({}, {"quantity": 1, "values": {"A": "market"}}, "no prices for a market bid"),
    ],
)
def test_refusals_name_the_place_and_the_cause(changes, bid, cause):
    scenario = locals_and_global(**changes)
    if bid:
        scenario["bidders"][0]["valuation"]["bids"] = [bid]
    for read in (walras.solve, walras.simulate):
        with pytest.raises(walras.ScenarioError, match=cause):
            read(scenario)


def forged(monkeypatch, change):
    """The log of a house whose solver is made to say something else."""
    find = clearing.find
    with monkeypatch.context() as patched:
        patched.setattr(clearing, "find", lambda book: find(book).model_copy(update=change))
        return play(locals_and_global()).lines


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"surpluses": {"Ann": 1, "Bo": 2}}, '"Ann" pays 1 more than the bids give'),
        ({"surpluses": {"Ann": 4, "Bo": 4}}, '"Bo" pays 2 less than the bids give'),
        ({"accepted": [clearing.Accepted("Cy", 0, 0, 1)], "surpluses": {}, "rivals": []}, "better by 4"),
    ],
)
def test_the_audit_finds_a_solver_that_lies(monkeypatch, change, problem):
    assert any(problem in each for each in walras.replay(forged(monkeypatch, change)).problems)


def test_the_audit_finds_bids_that_do_not_fit_together():
    entries = copy.deepcopy(play(locals_and_global()).entries)
    entries[-1]["evidence"]["accepted"].append(["Cy", 0, 0, 1])
    assert "pass the supply, a limit or a rule" in walras.replay(resealed(entries)).problems[0]


def test_a_replay_follows_the_solvers_choice_among_ties(monkeypatch):
    tie = sale("AB", {name: [package("AB", 7)] for name in ("Ann", "Bo")}, payments="as-bid")
    loser = next(name for name, bundle in play(tie).result["allocation"].items() if not bundle)
    other = clearing.Finding(accepted=[clearing.Accepted(loser, 0, 0, 1)])
    with monkeypatch.context() as patched:
        patched.setattr(clearing, "find", lambda book: other)
        played = play(tie)
    verdict = walras.replay(played.lines)
    assert (verdict.ok, verdict.rerun, verdict.result.payments[loser]) == (True, "same", 7)
    assert restore(played.entries).result.allocation[loser]


def test_past_solver_seconds_the_best_found_stands_with_its_gap():
    played = play(hard() | {"solver_seconds": 1})
    result = walras.Result.model_validate(played.result)
    assert result.status == "finished" and result.gap > 0 and result.in_core is None
    assert set(result.unsettled) == {award.bidder for award in result.awards} != set()
    assert walras.replay(played.lines).ok


def test_a_watch_sees_the_gap_and_stops_the_solve():
    seen = []

    def show(progress):
        seen.append(progress)
        if len(seen) == 3:
            watch.stop()

    with walras.Watch(show) as watch:
        result = walras.solve(hard())
    assert 0 < result.gap <= seen[0].gap and result.awards


@pytest.mark.parametrize("task", ["vickrey", "core"])
def test_stopped_among_the_payments_nobody_pays_less_than_the_core_asks(task):
    scenario = hard(goods=20, bids=80)
    with walras.Watch(lambda progress: progress.task == task and watch.stop()) as watch:
        stopped = walras.solve(scenario)
    whole = walras.solve(scenario)
    assert stopped.gap == 0 and stopped.unsettled and stopped.allocation == whole.allocation
    for group in whole.must_beat:
        assert sum(stopped.payments[name] for name in group.winners) >= group.amount


@pytest.mark.parametrize(("rival", "won", "at_budget"), [(30, "AB", []), (45, "A", ["Ann"])])
def test_no_bid_counts_for_more_than_the_budget(rival, won, at_budget):
    alternatives = [package("AB", 200, group="x"), package("A", 60, group="x")]
    scenario = sale("AB", {"Ann": alternatives, "Bo": [package("B", rival)]})
    scenario["bidders"][0]["budget"] = 100
    played = play(scenario)
    assert ("".join(played.result["allocation"]["Ann"]), played.result.get("at_budget", [])) == (
        won,
        at_budget,
    )
    assert walras.replay(played.lines).problems == []
