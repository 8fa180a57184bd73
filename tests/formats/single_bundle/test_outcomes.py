"""Both formats against brute force, in every kind of economy and however ties are broken."""

import json
import random
from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.replay import replay
from auctioneer.scenario.errors import ScenarioError
from tests import markets
from tests.engine.playing import example, play
from tests.extras import crossed, extra, picked, seeded
from tests.formats.single_bundle.bidders import FORMATS, TIE_BREAKERS, both_formats, heard, truthful
from tests.markets import ECONOMIES
from tests.oracle import Oracle, amount


@both_formats
@pytest.mark.parametrize("economy", ECONOMIES)
@seeded(2, 14)
def test_prices_welfare_and_vickrey_payments_match_the_oracle(name, economy, seeds):
    for seed in seeds:
        target = ("lowest", "highest")[seed % 2]
        scenario = markets.with_starts(economy(seed), seed) | {"format": name, "target": target}
        played = play(scenario)
        Oracle(scenario).check(played.result, target)
        assert {entry["kind"] for entry in played.rounds} == {"bundle"}
        if seed < 3:
            verdict = replay(played.lines)
            assert (verdict.problems, verdict.rerun) == ([], "same")


@pytest.mark.parametrize("economy", ECONOMIES)
@pytest.mark.parametrize("seeds", [range(20, 21), extra(range(21, 24))])
def test_the_result_is_the_same_however_ties_are_broken(economy, seeds):
    for seed in seeds:
        scenario = markets.with_starts(economy(seed, top=3), seed, high=4)
        oracle = Oracle(scenario)
        results = [
            play(scenario | {"format": FORMATS[(seed + n) % 2]}, truthful(oracle, tie_breaker)).result
            for n, tie_breaker in enumerate(TIE_BREAKERS)
        ]
        oracle.check(results[0])
        for field in ("prices", "allocation", "payments"):
            assert [result[field] for result in results] == [results[0][field]] * len(results)


@pytest.mark.parametrize(("name", "tie_breaker"), crossed(FORMATS, TIE_BREAKERS))
def test_identical_bidders_share_identical_goods(name, tie_breaker):
    valuation = {"kind": "bids", "bids": [{"quantity": 3, "values": {"a": 4, "b": 4, "c": 4}}]}
    scenario = {
        "format": name,
        "seed": 3,
        "goods": [{"name": good, "supply": lots} for good, lots in zip("abc", (2, 2, 3), strict=True)],
        "bidders": [{"name": f"b{index}", "valuation": valuation} for index in range(3)],
    }
    oracle = Oracle(scenario)
    played = play(scenario, truthful(oracle, tie_breaker))
    oracle.check(played.result)
    assert played.result["prices"] == dict.fromkeys("abc", "4")


@both_formats
def test_a_bundle_that_nobody_named_can_clear_the_market(name):
    valuation = {"kind": "bids", "bids": [{"quantity": 10**9, "values": {"a": 7}}]}
    bidders = [{"name": bidder, "valuation": valuation} for bidder in "xy"]
    winners = set()
    for seed in range(8):
        played = play(
            {
                "format": name,
                "seed": seed,
                "goods": [{"name": "a", "supply": 5}],
                "bidders": bidders,
                "binding": False,
            }
        )
        (winner,) = (bidder for bidder, bundle in played.result["allocation"].items() if bundle)
        assert (played.result["allocation"][winner], played.result["payments"][winner]) == ({"a": 5}, "35")
        assert {"a": 5} not in [bundle for _, bundle in heard(played.rounds, winner)]
        assert replay(played.lines).ok
        winners.add(winner)
    assert winners == {"x", "y"}


@both_formats
def test_an_indifferent_buyer_and_seller_trade(name):
    bids = [{"quantity": 2, "values": {"a": 5}, "side": side} for side in ("buy", "sell")]
    bidders = [
        {"name": bid["side"], "may_sell": {"a": 2 * index}, "valuation": {"kind": "bids", "bids": [bid]}}
        for index, bid in enumerate(bids)
    ]
    for seed in range(6):
        scenario = {"format": name, "seed": seed, "goods": [{"name": "a", "supply": 0}], "bidders": bidders}
        assert play(scenario).result["allocation"] == {"buy": {"a": 2}, "sell": {"a": -2}}


@both_formats
def test_tick_and_lot_only_change_the_units(name):
    def in_quarters(bid):
        return bid | {"values": {good: str(Fraction(value, 4)) for good, value in bid["values"].items()}}

    for seed in range(4):
        scenario = markets.traders(seed) | {"format": name, "tick": "0.25", "lot": "0.1"}
        for bidder in scenario["bidders"]:
            bidder["valuation"]["bids"] = list(map(in_quarters, bidder["valuation"]["bids"]))
        Oracle(scenario).check(play(scenario).result)


@pytest.mark.parametrize("rule", ["drexl-kleiner", "ausubel", "clearing"])
@seeded(4, 21)
def test_singleton_charges_by_the_papers_formulas(rule, seeds):
    for seed in seeds:
        scenario = markets.with_starts(ECONOMIES[seed % len(ECONOMIES)](seed), seed)
        played, oracle = play(scenario | {"format": "singleton", "payments": rule}), Oracle(scenario)
        oracle.check(played.result, payments=rule)
        assert replay(played.lines).ok
        if rule != "clearing":
            start = {good["name"]: good["start"] for good in (*scenario["goods"], *scenario["trades"])}
            opening = sum(start[good] * lots for good, lots in zip(oracle.names, oracle.supply, strict=True))
            for bidder, bundle in played.result["allocation"].items():
                # Drexl and Kleiner (2015), proof of Theorem 4.
                others = sum(oracle.utility(other, start) for other in oracle.tables if other != bidder)
                surplus = oracle.welfare() - others - opening * (rule == "ausubel")
                assert oracle.value(bidder, bundle) - amount(played.result["payments"][bidder]) == surplus


@pytest.mark.parametrize("rule", ["drexl-kleiner", "ausubel"])
def test_cutting_plane_refuses_payments_that_need_a_path(rule):
    with pytest.raises(ScenarioError, match=f"payments: {rule} .* path of prices .* use vickrey or clearing"):
        read_scenario(example("one-item", format="cutting-plane", payments=rule))


def _misreport(valuation, rng):
    """Other values and fewer lots, or for a table a tilt in each good's value."""
    lie = json.loads(json.dumps(valuation))
    tilts = {}
    for entry in lie.get("entries", []):
        entry["value"] += sum(tilts.setdefault(g, rng.randint(-3, 3)) * n for g, n in entry["bundle"].items())
    for bid in lie.get("bids", []):
        bid["quantity"] = rng.randint(1, bid["quantity"])
        bid["values"] = {good: value + rng.randint(-3, 3) for good, value in bid["values"].items()}
    for good, value in lie.get("values", {}).items():
        shift = rng.randint(-3, 3)
        lie["values"][good] = (
            [each + shift for each in value[:2]] if isinstance(value, list) else value + shift
        )
    return lie


@pytest.mark.parametrize("rule", ["vickrey", "drexl-kleiner", "ausubel", "clearing"])
@picked([2, 3], 12)
def test_in_singleton_a_misreport_gains_only_under_clearing_payments(rule, seeds):
    differences = []
    for seed in seeds:
        rng = random.Random(seed)
        economy = (markets.buyers, markets.tables, markets.network)[seed % 3]
        scenario = markets.with_starts(economy(seed), seed) | {"format": "singleton", "payments": rule}
        scenario["binding"] = False
        oracle, liar = Oracle(scenario), rng.choice(scenario["bidders"])
        surpluses = []
        for valuation in [liar["valuation"], *(_misreport(liar["valuation"], rng) for _ in range(6))]:
            liar["valuation"] = valuation
            result = play(scenario).result
            bundle, payment = (result[field][liar["name"]] for field in ("allocation", "payments"))
            surpluses.append(oracle.value(liar["name"], bundle) - amount(payment))
        differences += [surplus - surpluses[0] for surplus in surpluses]
    assert min(differences) < 0
    assert (max(differences) > 0) == (rule == "clearing")


SMALL_CASES = [
    "assignment-14",
    "capped-bands",
    "decimal-values",
    "five-licences",
    "liquidity-negative-bid",
    "slots-and-gate",
    "supply-chain",
]
LARGE_CASES = ["swiss-quota-29775", "two-spanning-trees"]


@pytest.mark.parametrize(
    ("name", "case"),
    [*crossed(FORMATS, SMALL_CASES), *(extra(name, case) for name in FORMATS for case in LARGE_CASES)],
)
def test_known_cases(name, case, outside):
    scenario, expected = (
        json.loads((outside / "cases" / f"{case}{ending}").read_text(encoding="utf-8"), parse_float=str)
        for ending in (".json", ".expected.json")
    )
    played = play(scenario | {"format": name, "seed": 1})
    prices = expected.get("prices", expected["lowest_prices"])
    assert played.result["prices"] == {good: str(price) for good, price in prices.items()}
    assert played.result["welfare"] == str(expected["welfare"])
    if surpluses := expected.get("vickrey_surplus"):
        paid = sum(map(amount, played.result["payments"].values()))
        kept = sum(amount(prices[good]) * lots for good, lots in played.result["unsold"].items())
        assert amount(expected["welfare"]) - kept - paid == sum(map(amount, surpluses.values()))
    assert replay(played.lines).ok
