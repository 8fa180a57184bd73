"""The way from bids in JSON or arrays to a result."""

import copy
import json
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import walras
from auctioneer.protocol.sealed_bids import BidsAnswer
from tests.extras import seeded
from tests.oracle import oracle_of_solve


def plain_market(seed, most_goods=3):
    """Small and full of ties, with sellers, empty bids and every spelling of an amount."""
    rng = random.Random(seed)
    names, cents = [f"g{good}" for good in range(rng.randint(1, 3))], seed % 3 == 0
    spellings = (
        ("{}.0", "{}/1", "0.{}0", "{}") if cents else (("{}",), (int,), ("{}", int, "-{}"))[seed % 4 % 3]
    )

    def values():
        named = rng.sample(names, rng.randint(0, min(most_goods, len(names))))
        spelt = ((name, rng.choice(spellings), rng.randint(0, 5)) for name in named)
        return {name: value if how is int else how.format(value) for name, how, value in spelt}

    bidders = [{"name": "one", "valuation": {"kind": "unit-demand", "values": {names[0]: 3} | values()}}]
    for number in range(rng.randint(1, 3)):
        sides = [rng.choice(["buy", "buy", "sell"]) for _ in range(rng.randint(0, 2))]
        bids = [{"quantity": rng.randint(0, 2), "values": values(), "side": side} for side in sides]
        selling = dict.fromkeys(names, 4) if "sell" in sides else {}
        bidders.append(
            {"name": f"b{number}", "may_sell": selling, "valuation": {"kind": "bids", "bids": bids}}
        )
    reserve = 0 if any(bidder.get("may_sell") for bidder in bidders) else rng.randint(0, 1)
    return {
        "seed": seed,
        "tick": "0.1" if cents else 1,
        "payments": ("vickrey", "vickrey", "clearing", "as-bid", "drexl-kleiner")[seed % 5],
        "target": ("lowest", "highest")[seed % 2],
        "goods": [{"name": name, "supply": rng.randint(1, 2), "reserve": reserve} for name in names],
        "bidders": bidders,
    }


@pytest.mark.parametrize("most_goods", [1, 3], ids=["order book", "product mix"])
@seeded(12, 40)
def test_columns_give_the_oracles_result_and_are_written_back_whole(most_goods, seeds):
    for seed in seeds:
        document = plain_market(seed, most_goods)
        method = "steepest-descent" if seed % 7 == 0 else "auto"
        result = walras.solve(document, method).to_json()
        assert result == walras.solve(walras.read_scenario(document).to_json(), method).to_json()
        oracle_of_solve(document).check(result, document["target"], document["payments"])


@pytest.mark.parametrize("orders", [["cab"] * 4, ["cab", "cab", "cab", "cba"], ["ca"] * 4], ids="-".join)
def test_bids_that_name_the_same_goods_keep_each_value_with_its_good(orders):
    rng = random.Random(0)
    values = [{good: rng.randint(1, 30) for good in order} for order in orders]
    document = {
        "goods": [{"name": good} for good in "abc"],
        "bidders": [
            {"name": f"b{number}", "valuation": {"kind": "unit-demand", "values": each}}
            for number, each in enumerate(values)
        ],
    }
    oracle_of_solve(document).check(walras.solve(document).to_json())


SOUND = {
    "seed": 1,
    "goods": [{"name": "a"}, {"name": "b"}],
    "bidders": [
        {
            "name": "x",
            "may_sell": {"a": 2},
            "valuation": {"kind": "bids", "bids": [{"quantity": 2, "values": {"a": 1}, "side": "sell"}]},
        },
        {"name": "y", "valuation": {"kind": "bids", "bids": [{"quantity": 2, "values": {"a": 5, "b": 4}}]}},
    ],
}
ODD = [
    None,
    True,
    [],
    {},
    -1,
    0,
    3,
    1.5,
    2.0,
    10**12 + 1,
    -(2**63),
    10**30,
    "",
    "3",
    "1.5",
    "٣",
    "1_0",
    "sell",
]


def test_whatever_is_odd_is_solved_rightly_or_refused_with_its_place():
    bid = ("bidders", 0, "valuation", "bids", 0)
    fields = [(*bid, field) for field in ("quantity", "values", "side", "caps", "price")]
    fields += [(*bid, "values", good) for good in "abc"] + [bid[:length] for length in range(1, 6)]
    fields += [(*bid[:3], "kind"), (*bid[:3], "limit"), ("tick",), ("bidders", 1, "max_lots")]
    for (*path, field), odd in product(fields, ODD):
        document = part = copy.deepcopy(SOUND)
        for step in path:
            part = part[step]
        part[field] = odd
        try:
            result = walras.solve(document).to_json()
        except walras.ScenarioError as refusal:
            assert refusal.path[:1] == ("bidders",) or field == "tick", (path, field, odd)
        except walras.MarketError:
            pytest.fail(f"no result with {odd!r} for {field}")
        else:
            if field != "tick":
                oracle_of_solve(walras.read_scenario(document).to_json()).check(result)


@pytest.mark.parametrize(
    ("values", "refusal"),
    [
        ({"a": 1, "b": True}, ".valuation.bids[2].values.b: expected an amount"),
        ({"a": "1", "b": "ten"}, '.valuation.bids[2].values.b: "ten" is not an amount'),
        ({"a": "1.5", "b": "1,5"}, '.valuation.bids[2].values.b: "1,5" is not an amount'),
        ({"a": "1", "b": 10**5000}, ".valuation.bids[2].values.b: an amount may have at most 800 digits"),
        ({"b": -(10**800)}, ".valuation.bids[2].values.b: an amount may have at most 800 digits"),
        ({"a": 1, "b": "1.50"}, ': bids[2]: 1.5 for "b" is not a multiple of the tick 1; use a tick of 0.5'),
        ({"a": 1, "b": -(10**12) - 1}, ': bids[2]: the amount for "b" is past the limit'),
        ({"a": 2**63}, ': bids[2]: the amount for "a" is past the limit'),
        ({"a": 1, 2: 1}, ".valuation.bids[2].values.2.[key]: input should be a valid string"),
        ([("a", 1)], ".valuation.bids[2].values: expected a JSON object"),
        ({"a": 1, "c": 1}, ': bids[2]: there is no good "c"'),
    ],
)
def test_one_bad_amount_among_sound_ones_is_named(values, refusal):
    bids = [{"quantity": 1, "values": each} for each in ({"b": 3, "a": 2}, {}, values, {"a": 4})]
    with pytest.raises(walras.ScenarioError) as refused:
        walras.solve(SOUND | {"bidders": [{"name": "y", "valuation": {"kind": "bids", "bids": bids}}]})
    assert str(refused.value).startswith(f"bidders[0] (y){refusal}")


def test_a_scenario_shows_its_bids_as_a_list_with_exact_amounts():
    bids = [{"quantity": 1, "values": {"a": "2.50"}}, {"quantity": 2, "values": {"b": "7/3", "a": 4}}]
    document = SOUND | {"bidders": [{"name": "y", "valuation": {"kind": "bids", "bids": bids}}]}
    read = walras.read_scenario(document).bidders[0].valuation.bids
    assert [bid.values for bid in read] == [{"a": Fraction(5, 2)}, {"b": Fraction(7, 3), "a": 4}]
    assert read[1:] == [read[-1]] and read[-1].quantity == 2


def test_an_order_book_that_needs_one_seller_has_no_vickrey_payment():
    with pytest.raises(walras.MarketError, match='payment of "x" cannot be settled'):
        walras.solve(SOUND | {"goods": [{"name": "a", "supply": -1}], "bidders": SOUND["bidders"][:1]})


def test_a_field_given_twice_is_refused_in_a_long_file_too():
    text = json.dumps(SOUND) + " " * 100_000
    assert walras.solve(text) == walras.solve(SOUND)
    assert walras.solve(text.replace('"x"', '"x: 1"')).prices == walras.solve(SOUND).prices
    with pytest.raises(walras.ScenarioError, match='the field "a" appears twice'):
        walras.solve(text.replace('"b": 4', '"a": 4'))


def test_arrays_give_the_oracles_prices_and_welfare():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        bids, goods = rng.integers(1, 5), rng.integers(1, 4)
        values, lots, supply = (
            rng.integers(-1, 5, (bids, goods)),
            *(rng.integers(0, 3, n) for n in (bids, goods)),
        )
        listed = [
            {"quantity": quantity, "values": dict(zip("abc", row, strict=False))}
            for row, quantity in zip(values.tolist(), lots.tolist(), strict=True)
        ]
        oracle = oracle_of_solve(
            {
                "goods": [{"name": "abc"[good], "supply": int(supply[good])} for good in range(goods)],
                "bidders": [{"name": "all", "valuation": {"kind": "bids", "bids": listed}}],
            }
        )
        solved = walras.solve_bids(values.astype(("i1", "i8", "f4")[seed % 3]), lots, supply)
        assert solved.prices.tolist() == list(oracle.prices().values())
        assert (solved.allocation * values).sum() == oracle.welfare()
        assert solved.allocation.min() >= 0
        assert (solved.allocation.sum(axis=1) <= lots).all() and (
            solved.allocation.sum(axis=0) <= supply
        ).all()


def test_arrays_may_hold_no_bids():
    solved = walras.solve_bids(np.zeros((0, 2), dtype=int), [], [1, 1])
    assert (solved.prices.tolist(), solved.allocation.shape) == ([0, 0], (0, 2))


@pytest.mark.parametrize(
    ("arrays", "refusal"),
    [
        (([[1, 2.5]], [1], [1, 1]), r"values\[0, 1\]: 2.5 is not a whole number"),
        (([[float("nan")]], [1], [1]), r"values\[0, 0\]: nan is not a whole number"),
        (([[float("inf")]], [1], [1]), r"values\[0, 0\]: inf is past the limit"),
        (([[1, None]], [1], [1, 1]), r"values\[0, 1\]: None is not a whole number"),
        (([["1"]], [1], [1]), r"values\[0, 0\]: '1' is not a whole number"),
        (([[10**30]], [1], [1]), r"values\[0, 0\]: 10+ is past the limit"),
        (([[1], [1, 2]], [1, 1], [1]), "values: expected a row for each bid, all of one length"),
        (([1, 2], [1], [1]), r"not an array of shape \(2,\)"),
        (([[1], [2]], [1, -1], [1]), r"quantities\[1\]: -1 is below 0"),
        (([[1], [2]], [1], [1]), "quantities: expected 2, one for each row"),
        (([[1]], [1], [1, 1]), "supply: expected 1, one for each column"),
        (([[]], [1], []), "values: expected 1 to 1,000 goods"),
    ],
)
def test_bad_arrays_are_refused_with_the_place(arrays, refusal):
    with pytest.raises(walras.ScenarioError, match=refusal):
        walras.solve_bids(*arrays)


@pytest.mark.parametrize("omitting", [{}, {"exclude_defaults": True}, {"exclude_unset": True}])
def test_a_list_is_written_as_each_of_its_bids_would_be(omitting):
    bids = [
        {"quantity": 2, "values": {"a": "1.50", "b": "7/3"}, "caps": {"a": 1}},
        {"quantity": 1, "values": {"a": "market"}},
        {"bundle": {"a": 1}, "value": 3},
        {"quantity": 3, "values": {"a": 4}, "min_quantity": 2, "group": ["x"], "side": "buy"},
        {"quantity": -1, "values": {}},
        {"quantity": 1, "values": {"b": -3}, "side": "sell"},
    ]
    for answer in (BidsAnswer(bids=bids), BidsAnswer(bids=bids[3:])):
        each = [bid.model_dump(mode="json", **omitting) for bid in answer.bids]
        assert answer.model_dump(mode="json", **omitting)["bids"] == each
