"""Withdrawals, resumed logs, the audit, and asking the same questions on any machine."""

import copy
import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.log import outcome_entry, round_entry, scenario_entry
from auctioneer.engine.replay import replay
from auctioneer.scenario.money import read_money, write_money
from tests import markets
from tests.engine.playing import example, play, resealed, restore
from tests.extras import extra
from tests.formats.single_bundle.bidders import both_formats, heard
from tests.oracle import Oracle


def carry_on(auction, scenario, leaver=None, leaves_in=0):
    """Let bots finish the auction, and return the entries of the log from here on."""
    bots = {
        each["name"]: Bot(auction.market, each["name"], each["valuation"]) for each in scenario["bidders"]
    }
    entries = []
    while auction.result is None:
        gone = {leaver: "left"} if auction.asked["round"] == leaves_in else {}
        asked = [bidder for bidder in auction.asked["seats"] if bidder not in gone]
        answers = {bidder: bots[bidder].answer(auction.question(bidder)) for bidder in asked}
        entries.append(round_entry(auction.close(answers, gone)))
    return [*entries, outcome_entry(auction.result, auction.evidence)]


def undisturbed(scenario):
    auction = Auction(read_scenario(scenario))
    carry_on(auction, scenario)
    return auction.result


@pytest.mark.parametrize(
    ("name", "rule"), [("singleton", "vickrey"), ("singleton", "drexl-kleiner"), ("cutting-plane", "vickrey")]
)
@pytest.mark.parametrize(
    "economies", [{2: markets.buyers, 9: markets.complements}, extra({5: markets.negative_bids})]
)
def test_a_withdrawal_at_any_round_gives_the_auction_without_that_bidder(name, rule, economies):
    in_settlement = 0
    for seed, economy in economies.items():
        scenario = markets.with_starts(economy(seed, top=12), seed) | {
            "format": name,
            "payments": rule,
            "binding": False,
        }
        leaver, *rest = scenario["bidders"]
        expected = play(scenario | {"bidders": rest}).result
        Oracle(scenario | {"bidders": rest}).check(expected, payments=rule)
        for number in range(1, undisturbed(scenario).rounds + 1):
            auction = Auction(read_scenario(scenario))
            entries = carry_on(auction, scenario, leaver["name"], number)
            result = auction.result.to_json()
            in_settlement += entries[number - 1]["settlement"]
            assert result["prices"] == expected["prices"]
            assert result["allocation"] == expected["allocation"] | {leaver["name"]: {}}
            assert result["payments"] == expected["payments"] | {leaver["name"]: "0"}
            asked = [tuple(prices.values()) for prices, _ in heard(entries[:-1], rest[0]["name"])]
            assert len(asked) == len(set(asked))
            if number % 4 == 0:
                assert replay(resealed([scenario_entry(None, auction.scenario), *entries])).problems == []
    assert in_settlement


@pytest.mark.parametrize("name", ["cutting-plane", extra("singleton")])
def test_the_withdrawal_of_a_loser_costs_few_rounds(name):
    scenario = markets.large(1, 4, 12, 10**5) | {"format": name, "payments": "clearing"}
    whole = undisturbed(scenario)
    loser = next(bidder for bidder, bundle in whole.allocation.items() if not bundle)
    auction = Auction(read_scenario(scenario))
    carry_on(auction, scenario, loser, whole.rounds - 1)
    assert auction.result.withdrawn == [loser]
    assert auction.result.rounds < 1.5 * whole.rounds


@both_formats
@pytest.mark.parametrize("cuts", [[25], extra([5, -1])], ids=["midway", "at the ends"])
def test_a_log_with_other_questions_is_taken_up_and_audited(name, cuts):
    scenario = example("spring-bands", format=name)
    other = play(scenario | {"format": {"singleton": "cutting-plane"}.get(name, "singleton")})
    head = scenario_entry(None, read_scenario(scenario)) | {"version": 2}
    for kept in cuts:
        auction = restore([head, *other.rounds[:kept]])
        verdict = replay(resealed([head, *other.rounds[:kept], *carry_on(auction, scenario)]))
        assert verdict.problems == []
        assert verdict.result.to_json()["payments"] == other.result["payments"]


def rebalanced(result):
    """Mend the totals that follow from the rest, as a careful forger would."""
    prices = {good: read_money(price) for good, price in result["prices"].items()}
    paid = {bidder: read_money(payment) for bidder, payment in result["payments"].items()}
    result["house_balance"] = write_money(sum(paid.values()))
    for bidder, bundle in result["allocation"].items():
        cost = sum(prices[good] * lots for good, lots in bundle.items())
        result["discounts"][bidder] = write_money(cost - paid[bidder])


def audited(entries, forge):
    """The problems in a forged log that claims another engine, so that the audit alone decides."""
    entries = copy.deepcopy(entries)
    entries[0]["version"] = 2
    forge(entries[-1]["result"], entries[-1]["evidence"])
    rebalanced(entries[-1]["result"])
    return " ".join(replay(resealed(entries)).problems)


def nudge(field, key, by):
    def forge(result, evidence):
        result[field][key] = write_money(read_money(result[field][key]) + by)

    return forge


def swap_bundles(result, evidence):
    held = result["allocation"]
    held["north"], held["west"] = held["west"], held["north"]


def settle_early(result, evidence):
    evidence["without"] = {each: list(map(int, result["prices"].values())) for each in evidence["without"]}
    for bidder, bundle in result["allocation"].items():
        result["payments"][bidder] = str(sum(int(result["prices"][good]) * n for good, n in bundle.items()))


@pytest.mark.parametrize("name", ["singleton", extra("cutting-plane")])
def test_the_audit_catches_a_forged_outcome(name):
    entries = play(example("spring-bands", format=name)).entries
    assert audited(entries, lambda result, evidence: None) == ""
    assert '"north" pays' in audited(entries, nudge("payments", "north", -1))
    assert "did not ask for" in audited(entries, swap_bundles)
    assert "stopped before the others' market cleared" in audited(entries, settle_early)
    assert "malformed" in audited(entries, lambda result, evidence: evidence["without"].clear())
    for prices in ([10**30, 0], [0, 0], [300.5, 200]):
        forged = audited(entries, lambda _, evidence, prices=prices: evidence["without"].update(north=prices))
        assert "not whole ticks within the reserves" in forged
    for good, by in (("low", 1), ("low", -1), ("mid", 1), ("mid", -1), ("low", 10**6)):
        assert "final prices" in audited(entries, nudge("prices", good, by))


def test_the_audit_needs_a_chain_of_ties_back_to_the_start():
    entries = play(example("spring-bands", format="singleton", payments="ausubel")).entries
    assert '"west" pays' in audited(entries, nudge("payments", "west", 1))
    assert "too few" in audited(entries, lambda result, evidence: evidence["ties"].clear())


@both_formats
def test_the_audit_refuses_prices_that_clear_but_are_not_the_target(name):
    entries = play(example("one-item", format=name, target="highest", payments="clearing")).entries
    entries[0]["scenario"]["target"] = "lowest"
    assert "to be the lowest" in audited(entries, lambda result, evidence: None)


def questions_digest(name):
    rounds = play(markets.large(0, 7, 9, 10**6) | {"format": name}).rounds
    return hashlib.sha256(
        json.dumps([[entry["question"], entry["seats"]] for entry in rounds]).encode()
    ).hexdigest()


@pytest.mark.parametrize("name", ["cutting-plane", extra("singleton")])
def test_another_process_with_other_arithmetic_units_asks_the_same(name):
    plain = {
        "PYTHONHASHSEED": "7",
        "OPENBLAS_CORETYPE": "Nehalem",
        "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 FMA3 AVX512F",
    }
    module = "tests.formats.single_bundle.test_logs"
    script = f"from {module} import questions_digest; print(questions_digest({name!r}))"
    root = Path(__file__).parents[3]
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=root, env=os.environ | plain, capture_output=True
    )
    assert run.stdout.decode().strip() == questions_digest(name), run.stderr
