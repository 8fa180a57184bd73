"""`solve`: every method against brute force and the known cases, and the choice among them."""

import json
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.admission import parse_scenario
from auctioneer.scenario.errors import MarketError, ScenarioError, WalrasError
from auctioneer.solvers import METHODS, solve
from tests import markets
from tests.engine.playing import example, play
from tests.extras import extra, seeded
from tests.formats.sealed.bidding import LIQUIDITY, answer, bid, market
from tests.oracle import oracle_of_solve
from tests.solvers.value_checks import market_of, table

ON_BIDS = ["dc", "steepest-descent"]


def applicable(document, methods):
    tables = any(bidder["valuation"]["kind"] == "table" for bidder in document["bidders"])
    return [method for method in methods if not (tables and method == "dc")]


@pytest.mark.parametrize("economy", markets.ECONOMIES)
@pytest.mark.parametrize("seeds", [range(100, 101), extra(range(101, 130))])
def test_methods_agree_with_brute_force_and_each_other(economy, seeds):
    for seed in seeds:
        document, target = economy(seed), ("lowest", "highest")[seed % 2]
        oracle, results = oracle_of_solve(document), {}
        for method in applicable(document, METHODS if seed < 104 else ON_BIDS):
            results[method] = result = answer(document, method, target=target)
            oracle.check(result, target)
            assert Fraction(result["welfare"]) == oracle.welfare()
        assert results.get("dc") in (None, results["steepest-descent"])


def test_known_cases(outside):
    answers = {path: json.loads(path.read_text()) for path in (outside / "cases").glob("*.expected.json")}
    in_money = [path for path, expected in answers.items() if "welfare" in expected]
    assert len(in_money) >= 13
    for path in in_money:
        check_case(json.loads(path.with_name(path.name.replace(".expected", "")).read_text()), answers[path])


def check_case(document, expected):
    mirrored = {good["name"] for good in document["goods"] if good.get("complement")}
    for method in applicable(document, ON_BIDS):
        for target, other in (("lowest", "highest"), ("highest", "lowest")):
            if f"{target}_prices" not in expected:
                continue
            result = solve(parse_scenario(document | {"target": target, "payments": "vickrey"}), method)
            assert result.welfare == Fraction(expected["welfare"])
            for good, price in result.prices.items():
                assert price == Fraction(expected[f"{other if good in mirrored else target}_prices"][good])
            if "vickrey_surplus" in expected:
                reserves = {good["name"]: Fraction(good.get("reserve") or 0) for good in document["goods"]}
                kept = sum(reserves[good] * lots for good, lots in result.unsold.items())
                surplus = sum(map(Fraction, expected["vickrey_surplus"].values()))
                assert result.house_balance == result.welfare - surplus - kept


def test_income_effects_go_to_serial_vickrey(outside):
    document = json.loads((outside / "cases" / "zhou-serizawa-3.json").read_text())
    assert list(answer(document, format="ausubel")["prices"].values()) == ["1", "1.5", "2"]
    with pytest.raises(ScenarioError, match=r"bidders\[0\].*indifference-curves is solved by Serial Vickrey"):
        answer(document, "dc")


def test_serial_vickrey_needs_no_tick():
    values = ({"kind": "unit-demand", "values": {"A": value}} for value in ("7/3", "9/7"))
    result = answer(market_of({"A": 1}, *values, format="serial-vickrey"))
    assert (result["prices"], result["welfare"]) == ({"A": "9/7"}, "7/3")


def test_tables_of_complements_go_to_the_general_method():
    document = market_of({"A": 1, "B": 1}, table(AB=10), table(A=3), table(B=4), payments="clearing")
    result = answer(document)
    assert (result["allocation"]["b0"], result["welfare"]) == ({"A": 1, "B": 1}, "10")
    with pytest.raises(ScenarioError, match=r"bidders\[0\] \(b0\): the table is not one of substitutes"):
        answer(document, "steepest-descent")


@pytest.mark.parametrize("rule", ["drexl-kleiner", "ausubel"])
def test_payments_along_a_path_are_those_of_the_auction(rule):
    document = example("five-licences", payments=rule)
    assert answer(document)["payments"] == play(document).result["payments"]


def test_robust_prices_are_what_clearing_payments_charge():
    result = solve(
        parse_scenario(market({"A": 1}, [bid(1, A=10)], [bid(1, A=8)], payments="clearing")), robust=True
    )
    assert 8 < result.prices["A"] == result.payments["b0"] < 10


def test_functions_stand_in_for_valuations():
    scenario = parse_scenario(market({"A": 2}, [bid(2, A=3)], []))
    functions = {"b1": lambda bundle: [0, 9, 10][bundle.get("A", 0)]}
    assert solve(scenario, valuations=functions).welfare == 12
    with pytest.raises(ScenarioError, match="dc cannot work from functions"):
        solve(scenario, "dc", valuations=functions)


@pytest.mark.parametrize(
    ("document", "method", "message"),
    [
        (market({"A": 1}, []), "steepest", 'none called "steepest"; did you mean "steepest-descent"'),
        (market_of({"A": 1}, table(A=3)), "dc", r"bidders\[0\] \(b0\): the method dc works on bids"),
        (market_of({"A": 1}, None), "auto", r"bidders\[0\] \(b0\): has no valuation"),
        (market({"A": 1, "B": 1}, [bid(-1, A=2, B=2)]), "dc", r"\(b0\): bids\[0\]: not a valid list"),
    ],
)
def test_refusals_give_the_reason(document, method, message):
    with pytest.raises(WalrasError, match=message):
        answer(document, method)


@pytest.mark.parametrize("method", ON_BIDS)
@pytest.mark.parametrize("others", [[], LIQUIDITY])
@pytest.mark.parametrize(
    ("good", "bids", "target", "message"),
    [
        ({"supply": 3, "reserve": None}, [bid(2, C=5)], "lowest", 'no prices clear .* supply of "C"$'),
        ({"supply": -3}, [bid(2, "sell", C=5)], "highest", 'no prices clear .* supply of "C"$'),
        ({"supply": 2, "reserve": None}, [bid(2, C=5)], "lowest", 'no lowest prices.* price of "C";'),
        ({"supply": 0}, [bid(2, C=5)], "highest", 'no highest prices.* price of "C";'),
        (
            {"supply": 2, "reserve": None},
            [bid(3, C=5)],
            "lowest",
            'Vickrey payment of "b0" cannot be settled',
        ),
    ],
)
def test_a_market_without_a_result_says_why(method, others, good, bids, target, message):
    with pytest.raises(MarketError, match=message):
        answer(market({"A": 50, "B": 50, "C": good}, bids, others), method, target=target)


@pytest.mark.parametrize("method", ON_BIDS)
def test_nobody_bids(method):
    result = answer(market({"A": {"supply": 2, "reserve": 3}}, []), method)
    assert (result["prices"], result["unsold"], result["welfare"]) == ({"A": "3"}, {"A": 2}, "6")
    with pytest.raises(MarketError, match="no lowest prices"):
        answer(market({"A": {"supply": 0, "reserve": None}}, []), method)


@pytest.mark.parametrize("economy", [markets.traders, markets.negative_bids])
@pytest.mark.parametrize("method", ON_BIDS)
@seeded(2, 12)
def test_exact_at_the_limits(economy, method, seeds):
    """Scaling values and lots scales the answer, here to products far past 64 bits."""
    money, lots = 10**12 // 9 - 7, 10**8 + 3
    for seed in seeds:
        document = economy(seed)
        oracle = oracle_of_solve(document)
        prices, welfare = oracle.prices(), oracle.welfare()
        surplus = sum(map(oracle.vickrey_surplus, oracle.tables))
        for good in document["goods"]:
            good["supply"] *= lots
        for bidder in document["bidders"]:
            bidder["may_sell"] = {good: n * lots for good, n in bidder.get("may_sell", {}).items()}
            for each in bidder["valuation"]["bids"]:
                each["quantity"] *= lots
                each["caps"] = {good: cap * lots for good, cap in each.get("caps", {}).items()}
                each["values"] = {good: value * money for good, value in each["values"].items()}
        result = solve(parse_scenario(document), method)
        assert result.prices == {good: price * money for good, price in prices.items()}
        assert result.welfare == welfare * money * lots
        assert result.house_balance == (welfare - surplus) * money * lots


@pytest.mark.parametrize("method", [method for method in METHODS if method != "dc"])
def test_welfare_includes_what_a_table_gives_the_empty_bundle(method):
    def valuing(nothing, lot):
        entries = [{"bundle": {}, "value": nothing}, {"bundle": {"A": 1}, "value": lot}]
        return {"kind": "table", "entries": entries}

    document = market_of({"A": 1}, valuing(2, 9), valuing(30, 34)) | {"lot": "0.5"}
    result = solve(parse_scenario(document), method)
    assert (result.prices, result.welfare) == ({"A": 8}, 9 + 30)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"payments": "ausubel"}, "which serial-vickrey never learns"),
        ({"goods": [{"name": "x", "complement": True}]}, "has no complement goods"),
        ({"goods": [{"name": "x", "supply_curve": [{"quantity": 1, "price": 2}]}]}, "has no supply curves"),
    ],
)
def test_serial_vickrey_is_solved_only_if_the_format_could_run(changes, words):
    bidders = [{"name": "A", "valuation": {"kind": "unit-demand", "values": {"x": 5}}}]
    scenario = {"format": "serial-vickrey", "goods": [{"name": "x"}], "bidders": bidders}
    with pytest.raises(walras.ScenarioError, match=words):
        walras.solve(scenario | changes)
