"""With no seed, `solve` draws one from the market."""

import json

import pytest

import walras

METHODS = ["auto", "steepest-descent", "exchange-graph", "general"]


def tied(value, names="AB"):
    bids = [{"quantity": 1, "values": {"x": value}}]
    bidders = [{"name": name, "valuation": {"kind": "bids", "bids": bids}} for name in names]
    return {"goods": [{"name": "x"}], "bidders": bidders}


def winner(result):
    return next(name for name, bundle in result.allocation.items() if bundle)


@pytest.mark.parametrize("method", METHODS)
def test_ties_go_to_each_bidder_about_as_often(method):
    winners = [winner(walras.solve(tied(value), method)) for value in range(1, 41)]
    assert 10 <= winners.count("A") <= 30


def test_ties_in_serial_vickrey_go_both_ways():
    scenarios = (tied(value) | {"format": "serial-vickrey"} for value in range(1, 21))
    for_one = lambda bidder: {"kind": "unit-demand", "values": bidder["valuation"]["bids"][0]["values"]}  # noqa: E731
    winners = {
        winner(walras.solve(each | {"bidders": [b | {"valuation": for_one(b)} for b in each["bidders"]]}))
        for each in scenarios
    }
    assert winners == {"A", "B"}


@pytest.mark.parametrize("method", METHODS)
def test_the_same_market_saved_another_way_gives_the_same_result(method):
    for value in range(1, 9):
        plain = tied(value, "ABC")
        marginal = {"kind": "marginal", "values": {"x": [value]}}
        spellings = [
            walras.read_scenario(plain),
            json.dumps(plain, indent=1, sort_keys=True),
            tied(f"{value}.00", "CBA") | {"name": "Another title", "tick": "0.01"},
            plain | {"bidders": [{"name": name, "valuation": marginal} for name in "BCA"]},
        ]
        expected = walras.solve(plain, method)
        for result in (walras.solve(each, method) for each in spellings):
            assert (result.seed, result.allocation) == (expected.seed, expected.allocation)


def test_the_seed_that_is_reported_repeats_the_result():
    result = walras.solve(tied(7, "ABCDEFGH"))
    assert walras.solve(tied(7, "ABCDEFGH") | {"seed": result.seed}) == result
    assert walras.solve(tied(7) | {"seed": 0}).seed == 0


def test_ties_among_rows_of_an_array_go_both_ways_and_repeat():
    def firsts():
        return [walras.solve_bids([[value], [value]], [1, 1], [1]).allocation[0, 0] for value in range(1, 41)]

    assert 10 <= sum(firsts()) <= 30 and firsts() == firsts()
