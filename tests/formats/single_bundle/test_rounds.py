"""What bidders are asked, how often, and what the log says of it."""

from fractions import Fraction
from itertools import pairwise, product

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.formats.single_bundle.parallel_searches import MOST_PRICES
from auctioneer.market import Market
from auctioneer.scenario.errors import WalrasError
from benchmarks.rounds import Kind, assignment, run
from tests import markets
from tests.engine.playing import example, play
from tests.extras import extra, seeded
from tests.formats.single_bundle.bidders import both_formats, exact, heard
from tests.markets import ECONOMIES
from tests.oracle import Oracle

MOST_ROUNDS = [
    (name, Kind(make, goods, bidders, top), most)
    for name, goods, bidders, top, most in (
        ("singleton", 6, 20, 3_000, 300),
        ("cutting-plane", 6, 20, 10**6, 250),
        ("cutting-plane", 20, 40, 10**6, 800),
    )
    for make in (assignment, markets.large)
]


@pytest.mark.parametrize(
    ("name", "kind", "most", "seed"),
    [
        (name, kind, most, seed)
        if (kind.goods, kind.make, seed) == (6, markets.large, 6)
        else extra(name, kind, most, seed)
        for name, kind, most in MOST_ROUNDS
        for seed in ((6, 7) if kind.goods < 10 else (6,))
    ],
    ids=str,
)
def test_the_rounds_stay_few(name, kind, most, seed):
    result, by_legs = (run(each, kind, seed).result for each in (name, "ausubel"))
    assert (result.prices, result.payments) == (by_legs.prices, by_legs.payments)
    assert result.rounds - result.settlement_rounds <= most
    assert result.rounds <= 2 * most


@both_formats
@seeded(1, 3)
def test_prices_are_short_few_and_never_below_a_reserve(name, seeds):
    small = [markets.with_starts(economy(seed), seed) for economy in ECONOMIES for seed in seeds]
    large = [markets.large(1, 5, 6, 10**5, supply=4)] if 0 in seeds else []
    for scenario in [*small, *large]:
        played = play(scenario | {"format": name})
        reserves = {good["name"]: good.get("reserve", 0) for good in scenario["goods"]}
        for bidder in played.result["allocation"]:
            asked = [tuple(prices.items()) for prices, _ in heard(played.rounds, bidder)]
            assert len(set(asked)) == len(asked)
            for good, price in (pair for prices in asked for pair in prices):
                assert (1000 * price).denominator == 1
                assert reserves.get(good) is None or price >= reserves[good]
        for entry in played.rounds:
            most = MOST_PRICES if entry["settlement"] else 1
            assert all(len(answer["bundles"]) <= most for answer in entry["answers"].values())


@both_formats
def test_only_the_payments_need_settlement_rounds(name):
    clearing, vickrey = (
        play(example("spring-bands", format=name, payments=rule)) for rule in ("clearing", "vickrey")
    )
    before = clearing.result["rounds"]
    assert clearing.result["settlement_rounds"] == 0 < vickrey.result["settlement_rounds"]
    assert [entry["settlement"] for entry in vickrey.rounds] == [
        n >= before for n in range(len(vickrey.rounds))
    ]
    assert all(
        entry["report"]["prices"] == vickrey.result["prices"] for entry in vickrey.rounds[before - 1 :]
    )
    assert "Settlement" in vickrey.rounds[before - 1]["report"]["notes"][0]


def best_named(oracle, rounds, bidder, prices):
    """The bundles that a bidder named in these rounds and that are truly best at `prices`."""
    named = {tuple(bundle.get(good, 0) for good in oracle.names) for _, bundle in heard(rounds, bidder)}
    return named.intersection(oracle.demand(bidder, prices))


@both_formats
def test_the_report_gives_total_demand_in_users_terms(name):
    scenario = example("slots-and-gate", format=name)
    rounds, oracle = play(scenario).rounds, Oracle(scenario)
    searching = [entry for entry in rounds if "demand" in entry["report"]]
    assert len(searching) > 10
    for entry in searching:
        prices, demand = exact(entry["question"]["prices"][0]), entry["report"]["demand"]
        bundles = [
            best_named(
                oracle, [entry] if bidder in entry["answers"] else rounds[: entry["round"]], bidder, prices
            )
            for bidder in oracle.tables
        ]
        totals = [[[sum(lots)] * 2 for lots in zip(*each, strict=True)] for each in product(*bundles)]
        assert [demand[good] for good in oracle.names] in totals
        assert entry["report"]["over_demanded"] == [good for good in oracle.names if demand[good][1] > 1]


@both_formats
def test_in_a_crowd_most_bidders_are_spared_most_rounds(name):
    scenario = markets.large(3, 3, 100, 10**4, supply=40)
    played = play(scenario | {"format": name})
    by_legs = play(scenario).result
    assert all(played.result[part] == by_legs[part] for part in ("prices", "payments"))
    assert sum(len(entry["answers"]) for entry in played.rounds) < 100 * len(played.rounds) / 2


@both_formats
@seeded(3, 12)
def test_many_winners_of_the_same_bundles_get_the_discounts_of_the_leg_formats(name, seeds):
    for seed in seeds:
        scenario = markets.large(seed, 2 + seed % 2, 30, (6, 30, 1000)[seed % 3], supply=12)
        result, by_legs = play(scenario | {"format": name}).result, play(scenario).result
        assert (result["discounts"], result["unsettled"]) == (by_legs["discounts"], [])


def test_with_a_step_of_one_tick_singleton_is_the_papers_algorithm():
    # Drexl and Kleiner (2015), Example 1.
    bidder = {"name": "agent", "valuation": {"kind": "marginal", "values": {"A": [3, 1, 1]}}}
    goods = [{"name": "A", "supply": 2, "start": 3}]
    played = play({"format": "singleton", "step": 1, "goods": goods, "bidders": [bidder], "binding": False})
    going = [entry["report"]["prices"]["A"] for entry in played.rounds]
    assert list(dict.fromkeys(going)) == ["3", "2", "1"]
    assert [prices["A"] for prices, _ in heard(played.rounds[:3], "agent")] == [3, 2.5, 1.5]
    assert played.result["price_moves"] == 2


def test_each_move_of_one_tick_passes_the_half_tick_test():
    for seed in range(8):
        scenario = markets.with_starts(markets.buyers(seed), seed) | {"format": "singleton", "step": 1}
        played, oracle = play(scenario), Oracle(scenario)
        start, _ = next(heard(played.rounds, "b0"))
        path = [start, *(exact(entry["report"]["prices"]) for entry in played.rounds)]
        moves = [(done, here, there) for done, (here, there) in enumerate(pairwise(path)) if here != there]
        assert len(moves) == played.result["price_moves"]
        for (done, here, there), bidder in product(moves, oracle.tables):
            halfway = {good: (here[good] + there[good]) / 2 for good in here}
            assert best_named(oracle, played.rounds[: done + 1], bidder, halfway)


@pytest.mark.parametrize(("step", "longest"), [(20, lambda price: 20), ("10%", lambda price: price / 10)])
def test_the_step_bounds_each_move(step, longest):
    played = play(example("spring-bands", format="singleton", step=step))
    path = [exact(entry["report"]["prices"]) for entry in played.rounds]
    assert played.result["prices"] == play(example("spring-bands")).result["prices"]
    for here, there in pairwise(path):
        assert max(abs(there[good] - here[good]) for good in here) <= longest(max(here.values()))


def test_a_bot_breaks_ties_by_its_seed_and_the_prices():
    scenario = read_scenario(
        {"format": "singleton", "goods": [{"name": "a"}, {"name": "b"}], "bidders": [{"name": "x"}]}
    )
    valuation = {"kind": "unit-demand", "values": {"a": 9, "b": 9}}
    question = {
        "kind": "bundle",
        "round": 1,
        "prices": [dict.fromkeys("ab", str(Fraction(n, 2))) for n in range(16)],
    }
    first, again, other = (Bot(Market(scenario), "x", valuation, seed).answer(question) for seed in (1, 1, 2))
    assert first == again != other
    assert {good for bundle in first["bundles"] for good in bundle} == {"a", "b"}
    with pytest.raises(WalrasError, match=r'prices\[0\]: there is no price for "b"'):
        Bot(Market(scenario), "x", valuation).answer(question | {"prices": [{"a": 1}]})
