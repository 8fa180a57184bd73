"""A bidder's own sheet, read for an auction whose goods, tick and lot are set."""

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.files.reading import Options, read_values
from auctioneer.market import Market
from auctioneer.scenario.errors import ScenarioError
from tests.files.reading.rewrites import REWRITES, sample_rows


def valuation(data, goods=("Low", "Mid band"), options=None, **rules):
    scenario = {
        "tick": "0.5",
        "goods": [{"name": good} for good in goods],
        "bidders": [{"name": "Chen", "may_sell": {goods[0]: 10}}],
        **rules,
    }
    brief = Market(parse_scenario(scenario)).brief("Chen").model_dump(mode="json")
    return read_values(
        data.encode() if isinstance(data, str) else data, brief, options or Options()
    ).valuation


@pytest.mark.parametrize(
    "table",
    [
        "Low,Mid band\n3,4.5\n",
        "My values\n\nLOW (€);mid-band\n3;4,5\n",
        "name,Low,Mid band\nme,3,4.5\n",
        "name,Low,Mid band\nann,1,1\nchen,3,4.5\n",
        '{"kind": "unit-demand", "values": {"Low": "3", "Mid band": 4.5}}',
    ],
)
def test_one_row_of_values(table):
    assert valuation(table) == {"kind": "unit-demand", "values": {"Low": "3", "Mid band": "4.5"}}


@pytest.mark.parametrize("way", ["all at once", "xlsx", "title rows", "an index column"])
def test_a_seat_finds_its_row_in_the_whole_class(way):
    rows = sample_rows("rooms.csv")
    found = valuation(REWRITES[way](rows), rows[0][1:])
    assert found["values"] == {"Attic": "380", "Garden room": "560", "Library": "530", "Studio": "420"}


def test_goods_named_by_numbers_or_by_the_words_of_headers():
    assert valuation("101,102\n3,4\n", ("101", "102"))["values"] == {"101": "3", "102": "4"}
    assert valuation("energy,rate\n3,4\n", ("energy", "rate"))["values"] == {"energy": "3", "rate": "4"}


def test_a_list_is_counted_in_the_auctions_lots():
    assert valuation("good,side,quantity,price\nlow,sell,0.3,2\nMid band,buy,2,5\n", lot="0.1")["bids"] == [
        {"quantity": 3, "values": {"Low": "2"}, "side": "sell"},
        {"quantity": 20, "values": {"Mid band": "5"}},
    ]


def test_one_good_needs_no_column():
    assert valuation("qty,price\n2,5\n", ("Low",))["bids"] == [{"quantity": 2, "values": {"Low": "5"}}]


def test_where_a_bidder_takes_one_lot_the_rows_are_alternatives():
    found = valuation("room,value\nLow,3\nMid band,4\n", format="vickrey-english")
    assert found == {"kind": "unit-demand", "values": {"Low": "3", "Mid band": "4"}}


def test_sealed_bids_keep_their_cancellations():
    found = valuation("quantity,Low,Mid band\n1,2,1\n1,1,2\n-1,2,2\n1,3,3\n", format="product-mix")
    assert [bid["quantity"] for bid in found["bids"]] == [1, 1, -1, 1]
    assert valuation("Low\n2\n", format="product-mix")["bids"] == [{"quantity": 1, "values": {"Low": "2"}}]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "Low,Mid band\n3,4.25\n",
            'row 2, column "Mid band": 4.25 is not a multiple of this auction\'s tick, 0.5',
        ),
        ("Low,Mid bnad\n3,4\n", 'column "Mid bnad": holds "4", and has no role'),
        ("Low,low\n3,4\n", 'both the good "Low"'),
        ("good,price\nLow,3\nHigh,4\n", 'row 3, column "good": there is no good "High"'),
        ("good,quantity,price\nLow,1.5,3\n", 'row 2, column "quantity": 1.5 is not a whole number of lots'),
        ("good,quantity,price\nMid band,-1,3\n", 'row 2: this sells "Mid band"'),
        ("good,quantity,price\nLow,-11,3\n", "may_sell allows 10"),
        ("quantity,price\n1,3\n", "no column names the good"),
        ("name,Low\nann,1\nbob,2\n", 'names several bidders, and none is "Chen"'),
        ('{"kind": "unit-demand", "values": {"High": 1}}', 'no good "High"'),
    ],
)
def test_what_does_not_fit_the_auction(table, message):
    with pytest.raises(ScenarioError, match=message):
        valuation(table)


def test_a_bidder_may_have_its_values_rounded():
    assert valuation("Low\n3.3\n", options=Options(round=True))["values"] == {"Low": "3.5"}


def test_a_supplier_sells():
    scenario = {
        "goods": [{"name": "salt", "supply": -5}],
        "bidders": [{"name": "A", "may_sell": {"salt": 5}}],
    }
    brief = Market(parse_scenario(scenario)).brief("A").model_dump(mode="json")
    bids = read_values(b"quantity,cost\n4,7\n", brief).valuation["bids"]
    assert bids == [{"quantity": 4, "values": {"salt": "7"}, "side": "sell"}]


def test_no_shape_is_offered_that_a_bidder_cannot_have():
    with pytest.raises(ScenarioError) as refused:
        valuation("Item,Count,Max price\nLow,2,8\nMid band,1,5\nLow,1,4\n")
    shapes = {each.options.get("shape") for point in refused.value.points for each in point.answers}
    assert shapes == {None, "matrix"}
