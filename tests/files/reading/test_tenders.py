"""Sheets of a tender: market orders, yields, and a real auction's awards."""

import csv
from collections import Counter
from fractions import Fraction

import pytest

import walras
from auctioneer.files.reading import read_values
from auctioneer.market import Market
from tests.files.reading.rewrites import read, refusal, untold, workbook
from tests.files.reading.test_outside_files import SWISS
from tests.files.reading.test_readings import SAMPLES, solved

ORDERS = (SAMPLES / "market-order.csv").read_text()
UNTYPED = "Trader,Side,Quantity,Price\nAsh,buy,10,{}\nDi,buy,3,18\nBo,sell,6,15\nCy,sell,10,20\n"


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        (ORDERS, {}),
        (ORDERS, {"ignore": "Type"}),
        (ORDERS, {"ignore_rest": True}),
        (ORDERS.replace("10,0", "10,"), {}),
        (ORDERS.replace("MARKET", "Mkt").replace("LIMIT", ""), {}),
        (ORDERS.replace("MARKET", "NC"), {"market": "nc"}),
        (ORDERS.replace("10,0", "10,99"), {"market": "market"}),
        (UNTYPED.format("MKT"), {}),
        (UNTYPED.format("non-competitive").replace(",", ";").replace("18", "18,0 €"), {}),
        (workbook([row.split(",") for row in UNTYPED.format("market").splitlines()]), {}),
    ],
)
def test_a_market_order_buys_at_the_price_that_others_set(sheet, options):
    result = walras.solve(untold(sheet, **options).scenario)
    assert (result.prices, result.allocation["Ash"], result.payments["Ash"]) == (
        {"good": 20},
        {"good": 10},
        200,
    )


def test_a_price_that_is_missing_or_contradicts_its_mark_is_asked_about():
    assert "write market there" in str(refusal(UNTYPED.format(""), untold))
    priced = ORDERS.replace("10,0", "10,16")
    assert "marks a market bid, which has no price, but this row has one" in str(refusal(priced, untold))
    plain = walras.solve(untold(priced, keep="MARKET", ignore="Type").scenario)
    assert plain.allocation["Ash"] == {"good": 3}


def test_the_limit_on_market_bids_is_in_the_files_units():
    sheet = "Bidder,Quantity,Price\nAsh,4.5,MKT\nBo,9,7\n"
    result = walras.solve(read(sheet, supply=5, noncompetitive="1.5").scenario)
    assert result.allocation == {"Ash": {"good": 3}, "Bo": {"good": 7}}


def test_the_average_that_market_bids_pay_has_the_sheets_decimals():
    sheet = "Bidder,Quantity,Price\nAsh,20,MKT\nBo,50,99.2\nCy,60,99.0\n"
    result = walras.solve(read(sheet, supply=100).scenario | {"payments": "as-bid"})
    assert result.awards[0].price == Fraction("99.1")


def test_a_bidders_own_sheet_may_hold_a_market_bid():
    tender = {"goods": [{"name": "bills", "supply": 99, "noncompetitive": 9}], "bidders": [{"name": "a"}]}
    brief = Market(walras.read_scenario(tender)).brief("a").to_json()
    bids = read_values(b"Quantity,Price\n5,MKT\n7,98\n", brief).valuation["bids"]
    assert [bid["values"]["bills"] for bid in bids] == ["market", "98"]


@pytest.mark.parametrize(("supply", "cut_off"), [(100, "99.1"), (150, "98.5")])
def test_the_cut_off(supply, cut_off):
    _, result = solved("cut-off.csv", numbers="values", supply=supply)
    assert result.statistics["good"].cut_off == Fraction(cut_off)


@pytest.mark.parametrize("told", [{}, {"numbers": "costs"}])
def test_yields(told):
    _, result = solved("yields.csv", quote="rate", supply=1000, **told)
    figures = result.statistics["good"]
    assert (figures.cut_off, figures.allotted_at_cut_off) == (Fraction("4.28"), Fraction(100, 600))
    assert result.allocation == {"A": {"good": 500}, "B": {"good": 450}, "C": {"good": 50}, "D": {}}
    assert result.payments == {}


def test_yields_for_less_than_is_offered():
    _, result = solved("yields.csv", quote="rate", supply=3000)
    assert (result.prices, result.unsold) == ({"good": Fraction("4.3")}, {"good": 1000})


def test_each_bid_of_a_real_quota_auction_gets_its_real_award(outside):
    file = outside / "files" / "swiss-quota-29775.csv"
    result = walras.solve(read(file.read_bytes(), **SWISS).scenario | {"payments": "as-bid"})
    won, places = {(each.bidder, each.bid): each for each in result.awards}, Counter()
    rows = list(csv.DictReader(file.read_text().splitlines()))
    for row in rows:
        award = won.get((row["bidder"], places[row["bidder"]]))
        places[row["bidder"]] += 1
        assert abs((award.lots if award else 0) - int(row["qr"])) <= 1
        assert not award or award.price == int(row["pb"])
    assert (len(rows), result.statistics["good"].cut_off) == (349, 689)
