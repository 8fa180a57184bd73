"""Logs whose outcome was altered and whose hashes were then mended."""

import pytest

from auctioneer.engine.replay import replay
from tests.engine.playing import example, resealed
from tests.formats.serial_vickrey.markets import run, scenario_of


def audited(log, prices=None, allocation=None, setters=None, slack="0"):
    """What the audit alone finds, once all else in the outcome is made to agree with the changes."""
    result = log[-1]["result"]
    result["prices"] |= prices or {}
    result["allocation"] |= {bidder: {good: 1} if good else {} for bidder, good in (allocation or {}).items()}
    holds = {bidder: next(iter(bundle), None) for bidder, bundle in result["allocation"].items()}
    result["payments"] = {bidder: result["prices"].get(good, "0") for bidder, good in holds.items()}
    result["house_balance"] = str(sum(map(float, result["payments"].values())))
    for each in log[-1]["evidence"]["connections"]:
        setter = (setters or {}).get(each["good"], each["bidder"])
        each |= {"price": result["prices"][each["good"]], "bidder": setter, "holding": holds.get(setter)}
    log[-1]["evidence"]["slack"] = slack
    # A log by another engine is not held to this one's questions.
    log[0]["version"] = 2
    return replay(resealed(log)).problems


@pytest.fixture
def log():
    return run(example("three-flats"))[1]


def test_an_unchanged_outcome_passes(log):
    assert audited(log) == []


@pytest.mark.parametrize("good", "ABC")
@pytest.mark.parametrize("change", [-0.5, -1 / 256, 1 / 256, 0.5])
def test_any_changed_price_fails(log, good, change):
    assert audited(log, {good: str(float(log[-1]["result"]["prices"][good]) + change)})


def test_the_equilibrium_of_stage_1_is_not_connected(log):
    """Figure 5 of the paper: everyone is content, but the prices are not the lowest."""
    problems = audited(log, {"A": "2", "B": "2.5", "C": "2.5"})
    assert any('"A" is not connected' in problem for problem in problems)


def test_prices_that_only_hold_each_other_up_are_not_connected():
    _, log = run(scenario_of("AB", [{"kind": "unit-demand", "values": {"A": 5, "B": 5}}] * 2))
    holder = {good: bidder for bidder, bundle in log[-1]["result"]["allocation"].items() for good in bundle}
    problems = audited(log, {"A": "5", "B": "5"}, setters={"A": holder["B"], "B": holder["A"]})
    assert problems
    assert all("only hold each other's prices up" in problem for problem in problems)


def test_a_changed_allocation_fails(log):
    assert any(
        "may prefer" in each or "no answer" in each for each in audited(log, None, {"2": "A", "3": "B"})
    )


def test_a_winner_who_would_rather_stay_out_fails():
    _, log = run(scenario_of("A", [{"kind": "unit-demand", "values": {"A": value}} for value in (5, 3)]))
    assert audited(log, {"A": "5"}, {"b0": None, "b1": "A"}, {"A": "b0"}) == [
        'the answers of "b1" do not show that "A" at 5 is as good as staying out'
    ]


def test_owning_up_to_slack_does_not_excuse_more_than_the_tolerance(log):
    assert any("may prefer" in problem for problem in audited(log, {"C": "1.5"}, slack="0.5"))


def test_a_changed_payment_fails(log):
    log[-1]["result"]["payments"]["1"] = "1"
    log[-1]["result"] |= {"house_balance": "3.5", "discounts": log[-1]["result"]["discounts"] | {"1": "1"}}
    assert '"1" does not pay the price of what it gets' in replay(resealed(log)).problems


def test_a_connection_drawn_from_the_wrong_good_fails(log):
    log[-1]["evidence"]["connections"][1]["holding"] = "C"
    assert replay(resealed(log)).problems == [
        "the connections in the evidence do not match the prices and the allocation"
    ]
