"""Winners, Vickrey payments and the core agree with trying everything."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.formats.packages import core
from auctioneer.formats.packages.worth import worth
from auctioneer.market import Market
from tests.engine.playing import play
from tests.extras import seeded
from tests.formats.packages.brute_force import Game, allocations, market, menu

sides = pytest.mark.parametrize("buying", [False, True])


def surpluses(game, result):
    bids = game.bids_in(result.allocation)
    assert result.gap == 0 and not result.unsettled and result.welfare >= game.welfare
    paid = Counter()
    for award in result.awards:
        paid[award.bidder] += award.amount if hasattr(award, "bundle") else award.price * award.lots
    assert {name: paid[name] for name in result.payments} == result.payments
    return {name: bid - result.payments[name] for name, bid in bids.items()}


@sides
@seeded(60, 400)
def test_vickrey_payments_and_whether_they_lie_in_the_core(seeds, buying):
    for seed in seeds:
        scenario = market(seed, buying=buying) | {"payments": "vickrey"}
        game, result = Game(scenario), walras.solve(scenario)
        kept = surpluses(game, result)
        assert kept == {name: game.welfare - game.without([name]) for name in kept}
        unmet = [each for each, most in game.demands([*kept]).items() if sum(map(kept.get, each)) > most]
        assert result.in_core is (not unmet)
        assert len(result.must_beat) == bool(unmet)
        for group in result.must_beat:
            assert sum(result.payments[name] for name in group.winners) < group.amount


@sides
@pytest.mark.parametrize("top", [6, 1000, 10**9])
@seeded(40, 300)
def test_core_payments(seeds, buying, top):
    for seed in seeds:
        scenario = market(seed, buying=buying, top=top)
        game, result = Game(scenario), walras.solve(scenario)
        kept = surpluses(game, result)
        assert all(sum(map(kept.get, each)) <= most for each, most in game.demands([*kept]).items())
        due = game.core_surpluses([*kept]) if kept else {}
        if top <= 1000:
            assert kept == {name: math.floor(each + 0.01) for name, each in due.items()}, seed
        else:
            assert kept == pytest.approx(due, abs=top * 1e-6), seed
        assert {name for group in result.must_beat for name in group.winners} == kept.keys()
        for group in result.must_beat:
            above = sum(result.payments[name] for name in group.winners) - group.amount
            assert 0 <= above < len(group.winners)


@seeded(40, 300)
def test_core_payments_are_the_same_when_demands_are_sought_from_inside_the_core(seeds, monkeypatch):
    monkeypatch.setattr(core, "_PLAIN_PASSES", 0)
    for seed in seeds:
        game, result = Game(scenario := market(seed, top=1000)), walras.solve(scenario)
        kept = surpluses(game, result)
        due = game.core_surpluses([*kept]) if kept else {}
        assert kept == {name: math.floor(each + 0.01) for name, each in due.items()}, seed


@sides
@seeded(60, 300)
def test_credits_and_a_least_number_of_winners(seeds, buying):
    for seed in seeds:
        scenario, rng = market(seed, buying=buying, top=20) | {"payments": "as-bid"}, random.Random(seed)
        # No bid is past these bounds, and the house needs all that it is offered.
        for good in scenario["goods"]:
            good |= {"ceiling": 21, "supply": -20} if buying else {"reserve": 0}
        credits = {each["name"]: rng.choice([0, 5, 30]) for each in scenario["bidders"]}
        for bidder in scenario["bidders"]:
            bidder |= {"credit": f"{credits[bidder['name']]}%"} if credits[bidder["name"]] else {}
        scenario["bidders"] = scenario["bidders"][:3]
        scenario["rules"] = [rule for rule in scenario["rules"] if "bidders" not in rule]
        scenario["rules"].append({"kind": "winners", "fewest": rng.randint(1, 3)})

        def counted(amounts, credits=credits):
            return sum(
                amount + abs(amount) * Fraction(credits[name], 100) for name, amount in amounts.items()
            )

        worths = [
            kept + counted({name: bid for name, (_, bid) in held.items()})
            for held, kept in allocations(scenario)
        ]
        if not worths:
            with pytest.raises(walras.WalrasError, match=r"rules\[\d\] .*cannot hold"):
                walras.solve(scenario)
            continue
        result = walras.solve(scenario)
        assert counted(result.payments) - 21 * sum(result.unmet.values()) == max(worths), seed


@sides
@seeded(8, 60)
def test_an_auction_ends_as_solve_does_and_passes_its_audit(seeds, buying):
    for seed in seeds:
        scenario = market(seed, buying=buying) | {"payments": ["core", "vickrey", "as-bid"][seed % 3]}
        played, solved = play(scenario), walras.solve(scenario).to_json()
        assert played.result | {"rounds": 0, "welfare": None} == solved | {"welfare": None}
        verdict = walras.replay(played.lines)
        assert (verdict.problems, verdict.reservations, verdict.rerun) == ([], [], "same")


@seeded(15, 100)
def test_with_buyers_and_sellers_the_core_leaves_the_house_no_deficit(seeds):
    traded = 0
    for seed in seeds:
        buyers, sellers = market(seed, top=12, rules=False), market(seed, buying=True, top=3, rules=False)
        named = [each | {"name": f"seller {each['name']}"} for each in sellers["bidders"][:2]]
        goods = [{"name": name, "supply": 0} for name in "ABCD"]
        scenario = buyers | {"goods": goods, "bidders": [*buyers["bidders"][:2], *named]}
        menus = [menu(scenario, each).items() for each in scenario["bidders"]]
        best = max(
            sum(value for _, value in chosen)
            for chosen in product(*menus)
            if all(sum(dict(bundle).get(name, 0) for bundle, _ in chosen) <= 0 for name in "ABCD")
        )
        played = play(scenario)
        result = walras.solve(scenario)
        assert result.house_balance >= 0 and result.in_core
        if not any("budget" in each for each in scenario["bidders"]):
            assert result.welfare == best
        assert walras.replay(played.lines).problems == []
        traded += best > 0
    assert traded


@seeded(60, 400)
def test_a_bundle_is_worth_the_best_choice_of_bids_that_it_can_fill(seeds):
    for seed in seeds:
        scenario, rng = market(seed, rules=False), random.Random(seed)
        names = [good["name"] for good in scenario["goods"]]
        scenario["goods"] = [{"name": name, "supply": 9} for name in names]
        scenario["bidders"] = [
            {key: each[key] for key in ("name", "valuation")} for each in scenario["bidders"]
        ]
        read = read_scenario(scenario)
        for written, bidder in zip(scenario["bidders"], read.bidders, strict=True):
            lots = Counter(rng.choices(names, k=rng.randint(1, 6)))
            best = max(
                bid for bundle, bid in menu(scenario, written).items() if Counter(dict(bundle)) <= lots
            )
            bundle = {names.index(name): count for name, count in lots.items()}
            assert worth(Market(read), bidder.name, bidder.valuation, bundle) == best, seed


@pytest.mark.parametrize(
    ("rules", "groups"),
    [
        ([{"kind": "minimum", "least": 3}], [{}, {}]),
        ([{"kind": "winners", "most": 8}], [{}, {}]),
        ([], [{"group": ["x", "y"]}, {"group": ["x", "y"]}, {"group": "y"}]),
    ],
)
@seeded(1, 6)
def test_among_many_bidders_a_vickrey_payment_is_what_a_sale_without_the_winner_shows(seeds, rules, groups):
    """Too many to try everything, and enough for the searches to leave bids out."""
    for seed in seeds:
        rng = random.Random(seed)

        def bid(rng=rng):
            lots, values = rng.randint(1, 3), {good: rng.randint(1, 40) for good in rng.sample("ABC", 2)}
            return {"quantity": lots, "min_quantity": rng.randint(1, lots), "values": values}

        bidders = [
            {"name": f"b{n}", "valuation": {"kind": "bids", "bids": [bid() | each for each in groups]}}
            for n in range(25)
        ]
        goods = [{"name": name, "supply": 11} for name in "ABC"]
        scenario = {"format": "sealed-packages", "seed": seed, "goods": goods, "rules": rules}
        result = walras.solve(scenario | {"bidders": bidders, "payments": "vickrey"})
        assert result.allocation
        for bidder in (each for each in bidders if each["name"] in result.allocation):
            name, others = bidder["name"], [each for each in bidders if each is not bidder]
            apart = walras.solve(scenario | {"bidders": others, "payments": "as-bid"})
            its_bid = menu(scenario, bidder)[frozenset(result.allocation[name].items())]
            assert its_bid - result.payments[name] == result.welfare - apart.welfare


def best_total(menus, supply):
    """By a table of the most that each use of the goods A, B and C can bring."""
    best = np.zeros((supply + 1,) * 3, int)
    for own in menus:
        before = best.copy()
        for bundle, bid in own.items():
            a, b, c = (dict(bundle).get(good, 0) for good in "ABC")
            left = before[: supply + 1 - a, : supply + 1 - b, : supply + 1 - c]
            best[a:, b:, c:] = np.maximum(best[a:, b:, c:], left + bid)
    return int(best.max())


@pytest.mark.parametrize(
    ("rules", "limits"),
    [
        ([], {"budget": 70}),
        ([{"kind": "cap", "most": 5, "weights": {"A": 1, "B": 2, "C": 3}}], {}),
        ([{"kind": "minimum", "least": 5}], {}),
        ([{"kind": "minimum", "least": 7, "weights": {"A": 2, "B": 3}}], {"budget": 120}),
    ],
)
@seeded(2, 20)
def test_among_many_knapsacks_welfare_and_vickrey_payments_are_those_of_a_table(seeds, rules, limits):
    for seed in seeds:
        rng = random.Random(seed)

        def bid(rng=rng):
            values = {good: rng.randint(1, 40) for good in rng.sample("ABC", 2)}
            return {"quantity": rng.randint(1, 3), "values": values}

        bidders = [
            {"name": f"b{n}", "valuation": {"kind": "bids", "bids": [bid(), bid(), bid()]}} | limits
            for n in range(16)
        ]
        goods = [{"name": name, "supply": 11} for name in "ABC"]
        scenario = {"format": "sealed-packages", "seed": seed, "goods": goods, "rules": rules}
        result = walras.solve(scenario | {"bidders": bidders, "payments": "vickrey"})
        menus = {each["name"]: menu(scenario, each) for each in bidders}
        bids = {name: menus[name][frozenset(bundle.items())] for name, bundle in result.allocation.items()}
        assert sum(bids.values()) == (best := best_total(menus.values(), 11))
        for name, its_bid in bids.items():
            others = (own for other, own in menus.items() if other != name)
            assert its_bid - result.payments[name] == best - best_total(others, 11)
