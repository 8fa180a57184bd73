"""Scenarios side by side, each rule left out, and studies of packages."""

from fractions import Fraction

import walras
from tests.engine.playing import example


def seller(name, **costs):
    bids = [{"quantity": 1, "values": {good: cost}, "side": "sell"} for good, cost in costs.items()]
    return {"name": name, "may_sell": dict.fromkeys(costs, 1), "valuation": {"kind": "bids", "bids": bids}}


TENDER = {
    "payments": "as-bid",
    "goods": [{"name": name, "supply": -1} for name in "abc"],
    "bidders": [seller("X", a=1, b=2, c=9), seller("Y", a=6, b=5, c=4), seller("Z", c=3)],
    "rules": [{"kind": "cap", "bidders": ["X"], "most": 1}, {"kind": "winners", "most": 2}],
}


def figures(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_each_rule_is_left_out_in_turn():
    rows = walras.compare(TENDER, without_each_rule=True)
    assert figures(rows, "without", "revenue", "revenue_change", "winners", "efficiency") == [
        (None, -10, None, 2, 0.6),
        ('at most 1 lot in all for "X"', -6, 4, 2, 1),
        ("at most 2 winners", -9, 1, 3, 6 / 9),
    ]
    assert rows[2]["result"].allocation == {"X": {"a": -1}, "Y": {"b": -1}, "Z": {"c": -1}}


def test_scenarios_are_compared_with_the_first_and_one_without_a_result_says_why():
    single = TENDER | {"name": "One", "rules": [{"kind": "winners", "most": 1}]}
    clash = TENDER | {"rules": [{"kind": "winners", "most": 1}, {"kind": "cap", "most": 2}]}
    rows = walras.compare(TENDER, single, TENDER | {"bidders": TENDER["bidders"][:1]})
    assert figures(rows, "scenario", "welfare", "welfare_change")[:2] == [
        ("Auction 1", -10, None),
        ("One", -12, -2),
    ]
    assert (rows[2]["revenue"], "rules[0]" in rows[2]["reason"]) == (None, True)
    rows = walras.compare(clash, without_each_rule=True)
    assert (figures(rows, "revenue"), "whatever is bid" in rows[0]["reason"]) == (
        [(None,), (-6,), (-12,)],
        True,
    )


def test_a_format_that_cannot_keep_the_rules_does_not_drop_them():
    [row] = walras.compare(TENDER, formats="product-mix")
    assert (row["revenue"], row["reason"].startswith("rules: ")) == (None, True)


def test_packages_are_compared_under_their_own_payments_and_with_strategies():
    licences = example("two-licences")
    assert figures(walras.compare(licences), "payments", "revenue", "efficiency") == [
        ("core", 100, 1),
        ("vickrey", 60, 1),
        ("as-bid", 140, 1),
    ]
    # At 50, Ann's Vickrey payment stays 40 and Bo's rises to 50, so she bears 5 of the 10 that are lacking.
    [shaded] = walras.compare(licences, payments="core", strategies={"Ann": "shade:5/8"})
    assert shaded["gains"] == {"Ann": 15}
    [lost] = walras.compare(licences, payments="core", strategies={"Ann": "shade:1/4"})
    assert lost["efficiency"] == float(Fraction(100, 140))
    assert walras.compare(licences, payments="core", strategies={"Cy": "fewer"})[0]["revenue"] == 0


def test_packages_are_drawn_afresh():
    rows = walras.compare(example("two-licences"), draws=6)
    assert figures(rows, "draws", "efficiency") == [(6, 1)] * 3
    low, high = rows[2]["intervals"]["revenue"]
    assert rows[1]["revenue"] <= rows[0]["revenue"] < rows[2]["revenue"] and low < high
