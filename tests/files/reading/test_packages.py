"""Packages, least quantities, groups and capacities in sheets, and CATS files."""

from fractions import Fraction
from pathlib import Path

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.files.reading import Options, read_values
from auctioneer.files.reading.advice import advised
from auctioneer.market import Market
from tests.extras import extra
from tests.files.reading.rewrites import refusal, untold

SAMPLES = Path(__file__).parent / "samples"
VALUES, COSTS = {"numbers": "values", "supply": 1}, {"numbers": "costs"}
BY_ID = VALUES | {"column": "good=element"}


def data(source):
    return source.replace("|", "\n").encode() if "|" in source else (SAMPLES / source).read_bytes()


def solved(source, **options):
    return walras.solve(read_scenario(untold(data(source), **options).scenario))


def won(result):
    return {bidder: bundle for bidder, bundle in result.allocation.items() if bundle}


def test_a_bid_that_is_all_or_nothing_is_not_split():
    for options in ({}, {"ignore": "All or nothing"}, {"ignore": "Minimum quantity"}):
        result = solved("all-or-nothing.csv", numbers="values", supply=1000, **options)
        # To pass B over for C would come to 20 less.
        assert (won(result), result.welfare) == ({"A": {"good": 400}, "B": {"good": 600}}, 99_440)
    assert won(solved("all-or-nothing.csv", numbers="values", supply=599)) == {"A": {"good": 599}}


def test_a_name_that_joins_lanes_is_a_package_and_no_seller_is_paid_without_bound():
    result = solved("lanes.csv", packages="+", **COSTS)
    assert (won(result), result.payments["X"]) == ({"X": {"CHI-DAL": -1, "DAL-CHI": -1}}, -1700)
    assert solved("lanes.csv", packages="+", ceiling=2000, **COSTS).payments["X"] == -1900
    alone = "Carrier,Item,Cost|X,a+b,5|Y,a,1"
    assert solved(alone, packages="+", **COSTS).payments == {"X": -5, "Y": 0}


def test_rows_of_one_package_repeat_its_price_or_add_up():
    columns = ["good=element", "package=id"]
    result = solved("packages-by-id.csv", **VALUES, column=[*columns, "package-price=price"])
    assert (won(result), result.welfare) == ({"Bo": {"x": 1, "y": 1, "z": 1}}, 31)
    assert solved("packages-by-id.csv", **VALUES, column=[*columns, "price=price"]).welfare == 49
    assert "is the same in all" in str(refusal(data("packages-by-id.csv"), untold, **VALUES, column=columns))


def test_a_capacity_is_asked_about_and_becomes_a_cap():
    told = {"supply": 10, "column": [], **COSTS}
    [point] = refusal(data("capacity.csv"), untold, **told).points
    assert {"column": ["capacity=Carrier capacity"]} in [each.options for each in point.answers]
    told["column"].append("capacity=Carrier capacity")
    assert solved("capacity.csv", **told).house_balance == -2200
    assert won(solved("capacity.csv", most_winners=1, **told)) == {"Y": {"L1": -10, "L2": -10}}


def test_a_capacity_that_is_repeated_for_each_good_is_not_taken_for_a_quantity():
    sheet = "Carrier,Lane,Rate,Capacity|X,a,1,1|X,b,2,1|Y,a,5,2|Y,b,7,2"
    [point] = refusal(data(sheet), untold, supply=1, **COSTS).points
    offered = [each.options for each in point.answers]
    assert {"column": ["capacity=Capacity"]} in offered and {"column": ["quantity=Capacity"]} in offered
    assert solved(sheet, column="capacity=Capacity", **COSTS).welfare == -7
    assert solved(sheet.replace("b,2,1", "b,2,3"), supply=1, **COSTS).welfare == -3


@pytest.mark.parametrize(
    ("source", "options", "welfare"),
    [
        ("lanes.csv", COSTS, -1700),
        ("Name,Route,Cost|X,a,5|X,b,5|Y,a+b,7", COSTS, -7),
        ("packages-by-id.csv", BY_ID, 31),
        ("Name,North,South,North + South|Ann,1,1,5|Bo,3,1,3|Cy,1,1,", VALUES, 5),
        ("Name,Item,Bid|Ann,Lot 1,1|Bo,Lot 2,1|Cy,Lots 1 & 2,5", VALUES, 5),
        ('Name,Item,Bid|Ann,"[1, 2]",3|Bo,"[2, 3]",4|Cy,3,2', VALUES, 5),
        ("Name,Item,Bid|Ann,x y,3|Bo,y z,4", VALUES, 4),
        ("Name,Item,Bid|Ann,x and y,3|Bo,X,1|Cy,y,1", VALUES, 3),
        ("Name,Item,Bid,Bundle|Ann,x,3,p|Ann,y,4,p|Bo,x,5,|Bo,y,1,", VALUES, 7),
        ("Name,Item,Bid,XOR|Ann,x,3,g|Ann,y,4,G|Bo,x,1,", VALUES, 5),
        ("Name,Qty,Bid,Type|Ann,3,5,AON|Bo,2,6,Limit", VALUES | {"supply": 4}, 21),
    ],
)
def test_a_sign_of_packages_is_asked_about_and_its_first_answer_reads_them(source, options, welfare):
    options = Options(**options, ignore_rest=True)
    points = refusal(data(source), untold, **options.to_json()).points
    assert advised(points) == []
    for point in points:
        options = options.adding(point.answers[0].options)
    assert solved(source, **options.to_json()).welfare == welfare


@pytest.mark.parametrize(
    ("source", "options", "welfare"),
    [
        # A row of a matrix takes one of its columns, unless it is said to take several.
        ("Name,a,b,a+b|Ann,4,4,5", {"packages": "+"}, 5),
        ("Name,a,b,a+b|Ann,4,4,5", {"packages": "+", "one_each": False}, 8),
        ("Good,Ann,Bo|a,4,1|b,1,4|a+b,9,2", {"packages": "+", "shape": "transposed"}, 9),
        ("Name,Item,Bid|Ann,a,4|Ann,b,4|Ann,a+b,5", {"packages": "+", "one_each": True}, 5),
        ("Name,Item,Bid|Ann,a+a,9|Bo,a,6", {"packages": "+", "supply": 2}, 9),
        ("Name,Item,Bid|Ann,C++,9|Bo,C,6", {"packages": "+", "keep": "C++"}, 15),
        ("Name,Item,Qty,Bid|Ann,a+b,0.5,9|Bo,a,1,4", {"packages": "+"}, Fraction("6.5")),
        ("Name,Qty,Package price|Ann,3,30|Bo,2,22|Cy,2,9", {"supply": 4}, 31),
        ("Name,Item,Bid,Package price,P|A,x,,9,1|A,y,,,1|B,x,5,,|B,y,3,,", {"column": "package=P"}, 9),
        ("P,Item,Package price|1,x,9|1,y,9|2,x,5", {"column": "package=P"}, 9),
        ("Name,Item,Bid,P|A,x,4,1|A,y,5,1|B,x,6,1|C,y,4,2", {"column": "package=P"}, 10),
        ("Name,Item,Bid,P|A,x,4,Loop\u00a01|A,y,5,loop  1|B,x,6,", {"column": "package=P"}, 9),
        ("Name,Item,Bid,G|A,x,4,p;q|A,y,3,p|A,z,3,q", {"column": "group=G"}, 6),
        ("Name,Item,Bid,N|A,x,4,2|B,x,3,2|B,y,1,0", {"column": "supply=N", "supply": None}, 7),
    ],
)
def test_ways_to_write_them(source, options, welfare):
    assert solved(source, **VALUES | options).welfare == welfare


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("Name,A,B,AB|Ann,1,1,5", {}, "write each with + between"),
        ("Name,A,B,Both|Ann,1,1,5", {"column": "keep=Both"}, "write each with + between"),
        ("Name,Item,Bid|A,North,1|A,South,1|B,Nort+South,5", {"packages": "+"}, 'is nearly "North"'),
        ("Name,Qty,Bid,Min qty|A,5,1,6", {}, 'row 2, column "Min qty": the least quantity, 6'),
        ("Name,Qty,Bid,AON|A,5,1,perhaps", {}, "neither yes nor no"),
        ("Name,Item,Package price,P|A,x,5,1|A,y,6,1", {"column": "package=P"}, "row 3, column"),
        ("Name,Item,Package price,P|A,x,,1|A,y,,1|B,x,4,2", {"column": "package=P"}, "there is no price"),
        ("Name,Item,Bid,P|A,x,market,1|A,y,2,1", {"column": "package=P"}, "needs a price"),
        ("Name,Item,Bid,C|A,x,5,1|A,y,6,2", {"column": "capacity=C"}, "another capacity above"),
        ("Name,a,b,a+b|A,1,2,3", {"packages": "+", "numbers": "ranks"}, "with ranks there are none"),
        ("Name,a,b,a+b|A,1,2,3|Supply,1,1,1", {"packages": "+"}, "no supply or reserve of its own"),
    ],
)
def test_what_is_not_clear_is_refused_with_its_place(source, options, cause):
    assert cause in str(refusal(data(source), untold, **VALUES | options))


def test_a_bidder_reads_its_own_sheet_of_packages():
    goods = [{"name": "north", "supply": 5}, {"name": "south"}]
    scenario = read_scenario({"format": "sealed-packages", "goods": goods, "bidders": [{"name": "Ann"}]})
    brief = Market(scenario).brief("Ann").model_dump(mode="json")
    sheet = data("Item,Qty,Bid,Min qty,G|North + South,1,9,,g|north,4,2,3,g")
    with pytest.raises(walras.ScenarioError) as asked:
        read_values(sheet, brief, Options(column=["group=G"]))
    assert advised(asked.value.points) == [([], {"packages": "+"})]
    assert read_values(sheet, brief, Options(column=["group=G"], packages="+")).valuation["bids"] == [
        {"bundle": {"north": 1, "south": 1}, "value": "9", "group": "g"},
        {"quantity": 4, "values": {"north": "2"}, "min_quantity": 3, "group": "g"},
    ]


CATS = "% a comment|goods 3|bids 9|dummy 2||0\t5.5\t0\t3\t#|1 4 1 3 4 #|2 3 2 4#|3 2 1 #"


def test_bids_that_a_chain_of_dummies_ties_are_one_bidders():
    scenario, result = untold(data(CATS)).scenario, solved(CATS)
    assert [len(each["valuation"]["bids"]) for each in scenario["bidders"]] == [3, 1]
    assert (scenario["tick"], result.welfare) == ("0.5", Fraction("10.5"))
    assert solved(CATS.replace("|", "\r|"), tick=2, round=True).welfare == 12


@pytest.mark.parametrize(
    ("line", "cause"),
    [("4 2 1", "cut short"), ("4 x 1 #", "not a number"), ("4 2 -1 #", "of a good"), ("4 2 3 #", "dummies")],
)
def test_a_damaged_line_of_a_cats_file_is_named(line, cause):
    refused = str(refusal(data(f"{CATS}|{line}"), untold))
    assert refused.startswith("row 10: ")
    assert cause in refused


FIGURES = [
    ("mechlib-day2007example", "60", "30", "38"),
    ("mechlib-lllg", "140", "60", "100"),
    ("mechlib-multiconstraint", "60", "25", "25"),
    ("mechlib-easy0000", "4514.844", "4116.262", "4205.782"),
    ("mechlib-0000", "1787.8971", "1559.6762", "1652.9706"),
    ("matching-64", "293.53937", "253.3551", "262.87298"),
    extra("l4-64", "62958.277", "60635.082", "61989.02067"),
    extra("scheduling-64", "79.572719", None, None),
    extra("regions-64", "4792.9109", None, None),
    extra("mechlib-hard0000", "8418.8562", None, None),
    extra("arbitrary-64", "4540.3356", None, None),
]


@pytest.mark.parametrize(("name", "welfare", "vickrey", "core"), FIGURES)
def test_cats_files_give_their_figures(outside, name, welfare, vickrey, core):
    scenario = untold((outside / "cats" / f"{name}.txt").read_bytes()).scenario
    revenues = {"vickrey": vickrey, "core": core} if core else {"as-bid": welfare}
    for payments, revenue in revenues.items():
        result = walras.solve(scenario | {"payments": payments})
        # The figures are rounded, and each core payment is rounded up to the tick.
        rounding = len(won(result)) * Fraction(scenario["tick"]) * (payments == "core" and "." in revenue)
        assert (result.gap, abs(result.welfare - Fraction(welfare)) < 1e-4) == (0, True)
        assert -1e-4 < result.house_balance - Fraction(revenue) < rounding + 1e-4
