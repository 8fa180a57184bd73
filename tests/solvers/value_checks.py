"""What the tests of the solvers that work from values have in common."""

import json
import random
from fractions import Fraction
from itertools import product

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.market import Market
from auctioneer.market.result import finished
from auctioneer.market.soundness import unsound
from auctioneer.scenario.errors import MarketError
from tests.oracle import oracle_of_solve


def solved(solve, document, **options):
    """The result as JSON, after a check that it clears the market."""
    scenario = parse_scenario(document | {"binding": False})
    outcome, market = solve(scenario, **options), Market(scenario)
    result = finished(market, outcome)
    assert not list(unsound(market, result))
    return result.to_json() | outcome.evidence


def check_against_oracle(solve, document, **options):
    oracle = oracle_of_solve(document)
    for target, payments in (("lowest", "vickrey"), ("highest", "clearing")):
        variant = document | {"target": target, "payments": payments}
        if None in oracle.prices(target).values():
            with pytest.raises(MarketError, match=f"no {target} prices"):
                solved(solve, variant, **options)
        else:
            result = solved(solve, variant, **options)
            oracle.check(result, target, payments)
            # A function's values, like a table's, count from that of the empty bundle.
            idle = sum(oracle.value(bidder, {}) for bidder in options.get("valuations", ()))
            assert Fraction(result["welfare"]) == oracle.welfare() - idle


def check_case(solve, outside, name):
    document, expected = (
        json.loads((outside / "cases" / f"{name}{end}.json").read_text()) for end in ("", ".expected")
    )
    # Where a class of goods is mirrored, its lowest prices go with the other class's highest.
    mirrored = {good["name"] for good in document["goods"] if good.get("complement")}
    for target, other, payments in (("lowest", "highest", "vickrey"), ("highest", "lowest", "clearing")):
        if f"{target}_prices" not in expected:
            continue
        result = solved(solve, document | {"target": target, "payments": payments})
        assert Fraction(result["welfare"]) == Fraction(expected["welfare"])
        for good, price in result["prices"].items():
            assert Fraction(price) == Fraction(
                expected[f"{other if good in mirrored else target}_prices"][good]
            )
        if payments == "vickrey" and "vickrey_surplus" in expected:
            surpluses = sum(map(Fraction, expected["vickrey_surplus"].values()))
            reserves = {good["name"]: good.get("reserve") or 0 for good in document["goods"]}
            kept = sum(Fraction(reserves[good]) * lots for good, lots in result["unsold"].items())
            assert Fraction(result["house_balance"]) == Fraction(expected["welfare"]) - surpluses - kept


def table(**values):
    """A table over goods named by one letter: `AAB=5` is two lots of A and one of B, worth 5."""
    entries = [
        {"bundle": {good: goods.count(good) for good in goods}, "value": value}
        for goods, value in {"": 0, **values}.items()
    ]
    return {"kind": "table", "entries": entries}


def market_of(supply, *valuations, **rules):
    return {
        "goods": [{"name": name, "supply": lots} for name, lots in supply.items()],
        "bidders": [{"name": f"b{n}", "valuation": valuation} for n, valuation in enumerate(valuations)],
        **rules,
    }


def any_tables(seed, top=9):
    """A small market of tables with arbitrary bundles and values, some of them for a sale."""
    rng = random.Random(seed)
    supply = {name: rng.randint(1, 2) for name in "ABC"[: rng.randint(2, 3)]}
    every = [row for row in product(*(range(lots + 1) for lots in supply.values())) if any(row)]
    valuations = []
    for _ in range(rng.randint(2, 4)):
        bundles = ["".join(map(str.__mul__, supply, row)) for row in rng.sample(every, 3)]
        valuations.append(table(**{goods: rng.randint(0, top * len(goods)) for goods in bundles}))
    document = market_of(supply, *valuations, seed=seed)
    document["goods"][1]["reserve"] = rng.choice([0, 0, 2])
    if rng.random() < 0.3:
        document["bidders"][0]["may_sell"] = {"A": 1}
        valuations[0]["entries"].append({"bundle": {"A": -1, "B": 1}, "value": rng.randint(-3, 3)})
    return document
