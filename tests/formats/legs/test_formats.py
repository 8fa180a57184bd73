"""Every leg format against brute force, and against the bounds of Murota, Shioura and Yang (2016)."""

import random
from collections import Counter
from itertools import combinations, pairwise

import pytest

from auctioneer.engine.replay import replay
from tests import markets
from tests.engine.playing import example, play
from tests.extras import seeded
from tests.oracle import Oracle, amount

TARGETS = ["lowest", "highest"]
GENERAL = ["steepest-descent", "ausubel", "descending", "two-phase", "double-track"]
ONE_LOT = ["vickrey-english", "vickrey-dutch", "vickrey-english-dutch"]


def subsets(items, smallest=0):
    return [set(chosen) for size in range(smallest, len(items) + 1) for chosen in combinations(items, size)]


def moved(before, after):
    return {index for index, (a, b) in enumerate(zip(before, after, strict=True)) if a != b}


@pytest.mark.parametrize(
    ("economy", "formats"),
    [*((economy, GENERAL) for economy in markets.ECONOMIES), (markets.one_lot_each, ONE_LOT)],
    ids=lambda each: getattr(each, "__name__", ""),
)
@seeded(2, 14)
def test_prices_welfare_and_vickrey_payments_match_the_oracle_from_any_start(economy, formats, seeds):
    for seed in seeds:
        oracle = Oracle(economy(seed))
        for index, name in enumerate(formats):
            target = TARGETS[(seed + index) % 2]
            played = play(
                markets.with_starts(economy(seed), seed + index) | {"format": name, "target": target}
            )
            oracle.check(played.result, target)
            assert amount(played.result["welfare"]) == oracle.welfare()
            verdict = replay(played.lines)
            assert (verdict.problems, played.contradictions, verdict.rerun) == ([], [], "same")


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(("name", "low", "high"), [("ausubel", 0, 2), ("descending", 7, 12)])
@seeded(8, 40)
def test_one_way_auctions_take_the_shortest_path(name, low, high, target, seeds):
    checked = 0
    for seed in seeds:
        scenario = markets.with_starts(markets.buyers(seed), seed, low, high)
        played = play(scenario | {"format": name, "target": target, "payments": "clearing"})
        gaps = [
            end - start
            for start, end in zip(played.path[0], Oracle(scenario).prices(target).values(), strict=True)
        ]
        if name == "ausubel" and min(gaps) < 0:
            assert "corrected" in played.reported("notes")[0]
        else:
            assert played.result["price_moves"] == max(map(abs, gaps)) == len(played.path) - 1
            assert played.reported("notes") == []
            checked += 1
    assert checked >= 15 / 40 * len(seeds)


@pytest.mark.parametrize("first", TARGETS)
@pytest.mark.parametrize("last", TARGETS)
@seeded(6, 40)
def test_two_phase_stays_within_eta_up_and_twice_eta_down(first, last, seeds):
    for seed in seeds:
        scenario = markets.with_starts(markets.buyers(seed), seed)
        played = play(scenario | {"format": "two-phase", "first_target": first, "target": last})
        Oracle(scenario).check(played.result, None if (first, last) == ("lowest", "highest") else last)
        # A highest ascent heads for the highest prices wherever the descent ends, so η counts those too.
        ends = [played.path[-1], *([Oracle(scenario).prices(first).values()] if first == "highest" else [])]
        gaps = [[price - start for start, price in zip(played.path[0], end, strict=True)] for end in ends]
        eta = max(max(0, *each) - min(0, *each) for each in gaps)
        signs = [1 if sum(after) > sum(before) else -1 for before, after in pairwise(played.path)]
        assert signs == sorted(signs, reverse=True)
        assert signs.count(1) <= eta
        assert signs.count(-1) <= 2 * eta


def test_steepest_descent_takes_a_steepest_step_every_tick():
    for seed in range(30):
        scenario = markets.with_starts(markets.buyers(seed), seed)
        oracle = Oracle(scenario)

        def height(prices, oracle=oracle):
            return oracle.lyapunov(dict(zip(oracle.names, prices, strict=True)))

        for before, after in pairwise(play(scenario | {"format": "steepest-descent"}).path):
            options = [
                tuple(price + sign * (index in chosen) for index, price in enumerate(before))
                for sign in (1, -1)
                for chosen in subsets(range(len(before)))
            ]
            allowed = [
                p
                for p in options
                if all(x >= good["reserve"] for x, good in zip(p, oracle.goods, strict=True))
            ]
            assert height(after) == min(map(height, allowed))


def largest_set_in_excess_demand(wants, goods):
    """Section 5.2, with `wants` as each bidder's best goods."""

    def in_excess(chosen):
        inside = [want for want in wants if want <= chosen]
        return all(sum(bool(want & part) for want in inside) > len(part) for part in subsets(chosen, 1))

    return max(filter(in_excess, subsets(goods)), key=len)


@pytest.mark.parametrize(
    ("name", "low", "high"), [(ONE_LOT[0], 0, 0), (ONE_LOT[1], 7, 9), (ONE_LOT[2], 0, 8)]
)
@seeded(8, 40)
def test_unit_demand_auctions_follow_their_sets_in_excess_demand(name, low, high, seeds):
    moves = 0
    for seed in seeds:
        scenario = markets.with_starts(markets.one_lot_each(seed, lots=1), seed, low, high)
        oracle = Oracle(scenario)
        for before, after in pairwise(play(scenario | {"format": name}).path):
            prices = dict(zip(oracle.names, before, strict=True))
            wants = [
                {row.index(1) if any(row) else None for row in oracle.demand(b, prices)}
                for b in oracle.tables
            ]
            if sum(after) > sum(before):
                assert moved(before, after) == largest_set_in_excess_demand(wants, range(len(before)))
            else:
                priced = {good for good, price in enumerate(before) if price}
                held = largest_set_in_excess_demand([want & priced for want in wants], priced)
                assert moved(before, after) == priced - held
            moves += 1
    assert moves > 1.5 * len(seeds)


@pytest.mark.parametrize("name", GENERAL)
@seeded(1, 10)
def test_the_path_and_the_result_are_the_same_for_every_step(name, seeds):
    for seed in seeds:
        economy = random.Random(seed).choice([markets.buyers, markets.complements, markets.network])
        scenario = markets.with_starts(economy(seed, top=30), seed, high=35) | {"format": name}
        by_ticks, *others = (play(scenario | {"step": step}) for step in (1, 4, 1000, "25%", "auto"))
        assert by_ticks.result["rounds"] - by_ticks.result["settlement_rounds"] == len(by_ticks.path)
        for other in others:
            assert other.path == by_ticks.path
            for field in ("prices", "allocation", "payments", "price_moves"):
                assert other.result[field] == by_ticks.result[field]


def test_example_1_of_drexl_and_kleiner():
    bidders = [{"name": "agent", "valuation": {"kind": "marginal", "values": {"A": [3, 1, 1]}}}]
    goods = [{"name": "A", "supply": 2, "start": 3}]
    assert play(
        {"format": "steepest-descent", "step": 1, "goods": goods, "bidders": bidders, "binding": False}
    ).path == [
        (3,),
        (2,),
        (1,),
    ]


def test_six_goods_and_twenty_bidders_with_values_to_a_million_take_few_rounds():
    for seed, supply in enumerate((1, 3, 6)):
        result = play(markets.large(seed, 6, 20, 10**6, supply)).result
        assert result["status"] == "finished"
        assert result["rounds"] <= 120


def test_in_the_double_track_slots_only_rise_and_the_gate_only_falls():
    played = play(example("slots-and-gate"))
    Oracle(example("slots-and-gate")).check(played.result)
    early, late, gate = map(list, zip(*played.path, strict=True))
    assert (early, late, gate) == (sorted(early), sorted(late), sorted(gate, reverse=True))
    assert early[-1] > 0
    assert gate[-1] < 50


def test_decimal_ticks_and_lots_are_exact():
    values = [{"a": "9.2", "b": "9.8"}, {"a": "9.1", "b": "9.6"}]
    scenario = {
        "tick": "0.1",
        "lot": "1/3",
        "goods": [{"name": "a"}, {"name": "b"}],
        "bidders": [
            {"name": str(n), "valuation": {"kind": "unit-demand", "values": v}} for n, v in enumerate(values)
        ],
    }
    result = play(scenario).result
    assert (result["prices"], result["payments"]) == ({"a": "0", "b": "0.5"}, {"0": "1/6", "1": "0"})
    Oracle(scenario).check(result)


def test_the_seed_decides_ties_and_favours_nobody():
    valuation = {"kind": "unit-demand", "values": {"item": 5}}
    scenario = {
        "goods": [{"name": "item"}],
        "bidders": [{"name": name, "valuation": valuation} for name in "abc"],
    }

    def winner(seed):
        return next(name for name, got in play(scenario | {"seed": seed}).result["allocation"].items() if got)

    wins = Counter(map(winner, range(90)))
    assert min(wins[name] for name in "abc") >= 18
    assert [winner(7) for _ in range(3)] == [winner(7)] * 3


def test_indifference_is_resolved_in_favour_of_trade():
    def order(name, side, lots):
        bids = [{"quantity": lots, "values": {"x": 0}, "side": side}]
        return {"name": name, "may_sell": {"x": lots}, "valuation": {"kind": "bids", "bids": bids}}

    for seed in range(6):
        goods = [{"name": "x", "supply": 1}]
        result = play(
            {"seed": seed, "goods": goods, "bidders": [order("b", "buy", 5), order("s", "sell", 9)]}
        ).result
        assert (result["allocation"], result["unsold"]) == ({"b": {"x": 5}, "s": {"x": -4}}, {})


def test_a_tie_across_two_hundred_goods_with_negative_bids_clears():
    scenario = markets.wide_tie(0, goods=200, bidders=3, groups=4)
    played = play(scenario | {"payments": "clearing", "binding": False})
    assert played.result["status"] == "finished"
    assert sum(price == "10" for price in played.result["prices"].values()) >= 190
    assert "cancels" in str(played.rounds[-1]["answers"])
    assert replay(played.lines).problems == []


BUYER = {"name": "buyer", "valuation": {"kind": "unit-demand", "values": {"ore": 5}}}
SELLER = {
    "name": "seller",
    "may_sell": {"ore": 1},
    "valuation": {"kind": "bids", "bids": [{"quantity": 1, "values": {"ore": 2}, "side": "sell"}]},
}


@pytest.mark.parametrize(
    ("good", "changes", "words", "rounds"),
    [
        ({"supply": -2}, {"bidders": [SELLER]}, 'no price of "ore" clears the market', 1),
        ({"supply": 0}, {"target": "highest"}, 'the price of "ore" has no upper bound', 1),
        ({"supply": 2, "reserve": None}, {}, 'the price of "ore" is at the limit', 45),
        ({"supply": 0, "reserve": None}, {"bidders": [SELLER]}, 'the price of "ore" is at the limit', 45),
        ({"supply": -1}, {"bidders": [SELLER]}, 'the Vickrey payment of "seller" cannot be settled', 5),
        (
            {"supply": 2, "reserve": None},
            {"step": 1, "max_rounds": 20},
            'the price of "ore" is still moving',
            20,
        ),
    ],
)
def test_a_market_with_no_result_fails_promptly_and_names_the_good(good, changes, words, rounds):
    played = play(
        {"goods": [{"name": "coal"}, {"name": "ore", **good}], "bidders": [BUYER], "binding": False} | changes
    )
    assert played.result["status"] == "failed"
    assert words in played.result["reason"]
    assert '"ore"' in played.result["reason"]
    assert played.result["rounds"] <= rounds
    assert replay(played.lines).problems == []
