"""Demand sets, valuations and their checks, against enumeration."""

import random
import re
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import pytest

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.market import Market
from auctioneer.market.clearing.membership import contains, left_out
from auctioneer.market.demand import difference, exchange
from auctioneer.market.demand.direction import Direction, with_nothing
from auctioneer.market.demand.exchange import failed_exchange
from auctioneer.market.demand.sets import from_points
from auctioneer.market.demand.wire import SetDocument, accept_set, read_set, write_set
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.build import build_valuation
from auctioneer.scenario.errors import ScenarioError, WalrasError
from tests import markets
from tests.engine.playing import play
from tests.extras import extra, seeded
from tests.oracle import Oracle


def valuations(document):
    scenario = parse_scenario(document)
    market = Market(scenario)
    return market, {
        each.name: build_valuation(market, each.name, each.valuation) for each in scenario.bidders[:3]
    }


def members(market, demand, candidates):
    return {
        row
        for row in candidates
        if contains(demand, market.bundle_in(dict(zip(market.names, row, strict=True))))
    }


@pytest.mark.parametrize("economy", markets.ECONOMIES)
@seeded(4, 20)
def test_demand_and_utility_match_enumeration_and_survive_the_wire(economy, seeds):
    for seed in seeds:
        rng, oracle = random.Random(seed), Oracle(economy(seed))
        market, built = valuations(economy(seed))
        for (name, valuation), scale in product(built.items(), (1, 1, 2)):
            named = {good: Fraction(rng.randint(0, 6 * scale), scale) for good in market.names}
            demand = valuation.demand(market.fine_prices_in(named))
            assert members(market, demand, oracle.tables[name]) == oracle.demand(name, named)
            assert accept_set(market, name, SetDocument(**write_set(market, demand))) == demand
            if scale == 1:
                assert valuation.utility(market.prices_in(named)) == oracle.utility(name, named)


@pytest.mark.parametrize("economy", markets.ECONOMIES)
@seeded(5, 25)
def test_computed_changes_are_those_found_tick_by_tick(economy, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        market, built = valuations(economy(seed))
        goods = len(market.goods)
        for valuation, sign in product(built.values(), (1, -1)):
            direction = Direction.of(sign, rng.sample(range(goods), rng.randint(1, goods)), goods)
            prices = tuple(side * rng.randint(0, 6) for side in market.signs)
            sets = [valuation.demand(direction.move(prices, after)) for after in range(9)]
            expected = [(n, sets[n]) for n in range(1, 9) if sets[n] != sets[n - 1].face(direction.raised)]
            assert list(valuation.changes(prices, direction, 8)) == expected


def test_left_out_finds_a_missing_bundle_whenever_there_is_one():
    market = Market(parse_scenario({"goods": [{"name": n} for n in "abc"], "bidders": [{"name": "x"}]}))
    rng, box, found = random.Random(0), list(product(range(3), repeat=3)), 0

    def some_set():
        choices = [
            {
                "goods": {name: [0, 1] for name in rng.sample("abc", rng.randint(1, 3))},
                "total": [rng.randint(0, 1), 1],
            }
            for _ in range(rng.randint(1, 2))
        ]
        return read_set(market, SetDocument(choices=choices))

    for _ in range(150):
        inner, outer = some_set(), some_set()
        missing = left_out(inner, outer)
        assert (missing is None) == (members(market, inner, box) <= members(market, outer, box))
        if missing is not None:
            assert contains(inner, missing)
            assert left_out(from_points([with_nothing(missing)]), outer) is not None
            found += 1
    assert 30 < found < 140


def exchanges(values, x, y):
    """The exchange property for one pair of rows, as defined."""

    def swapped(row, take, give):
        return values.get(tuple(n + (at == take) - (at == give) for at, n in enumerate(row)), -(10**9))

    places = range(len(x))
    return all(
        any(swapped(x, j, i) + swapped(y, i, j) >= values[x] + values[y] for j in places if x[j] < y[j])
        for i in places
        if x[i] > y[i]
    )


@pytest.mark.parametrize("cells", [2**20, 100], ids=["at once", "in batches"])
def test_the_local_exchange_check_agrees_with_the_definition(cells, monkeypatch):
    monkeypatch.setattr(exchange, "_CELLS_AT_ONCE", cells)
    rng, verdicts = random.Random(0), []
    for _ in range(400):
        rows = [
            (*row, -sum(row)) for row in product(range(rng.randint(2, 3)), range(2), range(rng.randint(1, 2)))
        ]
        kept = [row for row in rows if rng.random() < 0.85] or rows
        values = {row: -(row[-1] ** 2) + (rng.random() < 0.2) * rng.randint(-2, 2) for row in kept}
        pair = failed_exchange(values)
        assert (pair is None) == all(exchanges(values, x, y) for x, y in permutations(values, 2))
        assert pair is None or not (exchanges(values, *pair) and exchanges(values, *pair[::-1]))
        verdicts.append(pair is None)
    assert 80 < sum(verdicts) < 320


def test_a_table_of_complements_is_refused_with_the_two_bundles():
    worth = [({}, 0), ({"left": 1}, 1), ({"right": 1}, 1), ({"left": 1, "right": 1}, 9)]
    valuation = {"kind": "table", "entries": [{"bundle": bundle, "value": value} for bundle, value in worth]}
    scenario = {
        "goods": [{"name": "left"}, {"name": "right"}],
        "bidders": [{"name": "x", "valuation": valuation}],
    }
    with pytest.raises(
        ScenarioError, match=r'nothing \(entries\[0\], 0\) and 1 × "left" \+ 1 × "right" \(entries\[3\], 9\)'
    ):
        read_scenario(scenario)
    scenario["goods"][1] |= {"complement": True, "start": 20}
    Oracle(scenario).check(play(scenario).result)


def utility(bids, prices):
    return sum(bid["quantity"] * max(0, *(v - prices[g] for g, v in bid["values"].items())) for bid in bids)


def bends_wrongly(bids, prices):
    """Whether utility fails to be submodular in half ticks around `prices`, common shifts included."""
    moves = [{good: 0.5} for good in prices] + [dict.fromkeys(prices, -0.5)]

    @cache
    def after(made):
        return utility(
            bids, {g: price + sum(moves[n].get(g, 0) for n in made) for g, price in prices.items()}
        )

    def at(*made):
        return after(frozenset(made))

    return any(
        at(*rest, one, other) + at(*rest) > at(*rest, one) + at(*rest, other)
        for one, other in combinations(range(len(moves)), 2)
        for size in range(len(moves) - 1)
        for rest in combinations(set(range(len(moves))) - {one, other}, size)
    )


@seeded(20, 120)
def test_a_bid_list_is_refused_exactly_when_invalid_and_at_a_price_that_shows_it(seeds):
    verdicts, goods = [], ["a", "b"]
    for seed in seeds:
        rng = random.Random(seed)
        bids = [bid for _ in range(rng.randint(1, 2)) for bid in markets.cancelling_group(rng, goods, 3)]
        for bid in rng.sample(bids, rng.randint(0, 2)):
            good = rng.choice(goods)
            bid["values"] = rng.choice(
                [bid["values"] | {good: rng.randint(0, 4)}, {good: bid["values"][good]}]
            )
        bidders = [{"name": "x", "valuation": {"kind": "bids", "bids": bids}}]
        try:
            read_scenario({"goods": [{"name": good} for good in goods], "bidders": bidders})
        except ScenarioError as error:
            named = {good: int(price) for good, price in re.findall(r'"(\w)" at (-?\d+)', str(error))}
            assert bends_wrongly(bids, dict.fromkeys(goods, 0) | named), error
            assert bids[int(re.search(r"\): bids\[(\d+)\]", str(error))[1])]["quantity"] < 0
            verdicts.append(False)
        else:
            grid = product(range(-2, 8), repeat=2)
            assert not any(bends_wrongly(bids, dict(zip(goods, prices, strict=True))) for prices in grid)
            verdicts.append(True)
    assert 1 / 4 < sum(verdicts) / len(seeds) < 3 / 4


EDGES = list(combinations(range(4), 2))
CUTS = [
    {n for n, edge in enumerate(EDGES) if len(part & set(edge)) == 1}
    for part in ({0}, {1}, {2}, {3}, {0, 1}, {0, 2}, {0, 3})
]
# Bids that stand for the spanning trees of K4 (Baldwin, Bichler, Fichtl and Klemperer 2022, A.2).
TREE_BIDS = [(2, set(range(6))), *((1, cut) for cut in CUTS), *((-1, set(range(6)) - {n}) for n in range(6))]


@pytest.mark.parametrize(
    ("table_size", "graphs", "side"),
    [
        (12, 1, "buy"),
        (2, 1, "sell"),
        (12, 4, "buy"),
        extra(12, 1, "sell"),
        extra(2, 1, "buy"),
        extra(12, 4, "sell"),
    ],
)
def test_cancels_that_share_their_choices_clear_by_either_method(table_size, graphs, side, monkeypatch):
    """With a table size of 2, the minimum-norm method takes the table's place."""
    monkeypatch.setattr(difference, "_TABLE_SIZE", table_size)
    sign, target = (1, "highest") if side == "buy" else (-1, "lowest")
    bids = [
        {"quantity": weight, "side": side, "values": {f"{graph}-{n}": sign for n in cut}}
        for graph, (weight, cut) in product(range(graphs), TREE_BIDS)
    ]
    goods = [
        {"name": f"{g}-{n}", "supply": sign, "reserve": None} for g, n in product(range(graphs), range(6))
    ]
    rights = {good["name"]: 1 for good in goods}
    bidders = [
        {"name": name, "may_sell": rights, "valuation": {"kind": "bids", "bids": bids}} for name in "xy"
    ]
    result = play(
        {"seed": 0, "payments": "clearing", "target": target, "goods": goods, "bidders": bidders}
    ).result
    assert set(result["prices"].values()) == {str(sign)}
    for bundle, graph in product(result["allocation"].values(), range(graphs)):
        tree = [EDGES[n] for n in range(6) if f"{graph}-{n}" in bundle]
        assert (len(tree), {end for edge in tree for end in edge}) == (3, {0, 1, 2, 3})


def test_choices_that_shared_cancels_do_without_are_kept():
    names = [f"{edge}-{twin}" for edge, twin in product(range(6), range(3))]
    market = Market(
        parse_scenario(
            {"goods": [{"name": name} for name in names], "bidders": [{"name": "x"}], "binding": False}
        )
    )
    rng = random.Random(0)
    ties = [(weight, [name for name in names if int(name[0]) in cut]) for weight, cut in TREE_BIDS]
    ties += [(1, rng.sample(names, 5)) for _ in range(4)]
    written = {
        field: [
            {"goods": dict.fromkeys(tied, (0, abs(n))), "total": (abs(n),) * 2}
            for n, tied in ties
            if n * sign > 0
        ]
        for field, sign in (("choices", 1), ("cancels", -1))
    }
    demand = accept_set(market, "x", SetDocument(**written))
    assert len(demand.terms) == 5
    for _ in range(20):
        rank = dict(zip(demand.tied, rng.sample(range(18), 18), strict=True))
        corner = demand.vertex(rank)
        first, last = min(rank, key=rank.get), max(corner, key=rank.get)
        assert contains(demand, corner)
        assert not contains(demand, corner | {first: corner[first] + 1, last: corner[last] - 1})


def test_cancels_that_take_too_much_are_refused():
    market = Market(
        parse_scenario({"goods": [{"name": n} for n in "abc"], "bidders": [{"name": "x"}], "binding": False})
    )

    def tie(names, most=1, total=(1, 1)):
        return {"goods": {name: [0, most] for name in names}, "total": total}

    accept_set(market, "x", SetDocument(choices=[tie("ab"), tie("bc"), tie("ac")], cancels=[tie("abc")]))
    for cancel in (tie("abc"), tie("abc", 2, (3, 3))):
        with pytest.raises(WalrasError, match='the tie between "a" and "c" is cancelled'):
            accept_set(
                market,
                "x",
                SetDocument(base=dict.fromkeys("abc", 3), choices=[tie("ab"), tie("bc")], cancels=[cancel]),
            )


@pytest.mark.parametrize("side", [1, -1], ids=["buy", "sell"])
@seeded(50, 150)
def test_a_long_bid_turns_just_where_its_demand_tick_by_tick_does(side, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        offers = [
            Offer(good, value, rng.randint(1, 3)) for good in range(5) for value in rng.sample(range(25), 2)
        ]
        bids = BidList.of((Bid.of(rng.randint(1, 12), tuple(offers), side),))
        prices, ticks = tuple(rng.randint(-2, 25) for _ in range(5)), rng.randint(1, 8)
        direction = Direction.of(rng.choice([1, -1]), rng.sample(range(5), rng.randint(1, 5)), 5)
        demands = [bids.demand(direction.move(prices, after)) for after in range(ticks + 1)]
        faces = [each.face(direction.raised) for each in demands]
        standing, changes = bids.along(prices, direction, ticks)
        assert standing == faces[0]
        assert list(changes) == [
            (at, demands[at]) for at in range(1, ticks + 1) if demands[at] != faces[at - 1]
        ]
