"""What a matrix, a list of bids and product-mix bid lists stand for."""

import json
from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.files.reading import Options, read_file
from auctioneer.files.reading.numbers import read_number
from auctioneer.scenario.errors import ScenarioError
from tests.files.reading.rewrites import read, refusal, untold


def values(reading):
    return {bidder["name"]: bidder["valuation"]["values"] for bidder in reading.scenario["bidders"]}


def bids(reading):
    read_scenario(reading.scenario)
    return [
        (bidder["name"], bid.get("side", "buy"), bid["quantity"], bid["values"])
        for bidder in reading.scenario["bidders"]
        for bid in bidder["valuation"]["bids"]
    ]


def test_a_matrix():
    reading = read_file(
        b"Name,Attic (EUR),Attic (T)\nann,10.5,\nbob,0,7\ncy,n/a,-\n",
        Options(numbers="values"),
        name="C:\\Users\\me\\flat 2.csv",
    )
    assert reading.scenario == {
        "name": "flat 2",
        "format": "vickrey-english",
        "tick": "0.5",
        "lot": "1",
        "goods": [{"name": "Attic", "supply": 1}, {"name": "Attic (T)", "supply": 1}],
        "bidders": [
            {"name": "ann", "valuation": {"kind": "unit-demand", "values": {"Attic": "10.5"}}},
            {"name": "bob", "valuation": {"kind": "unit-demand", "values": {"Attic": "0", "Attic (T)": "7"}}},
            {"name": "cy", "valuation": {"kind": "unit-demand", "values": {}}},
        ],
    }
    assert json.loads(json.dumps(reading.to_json()))["roles"] == {"bidder": "Name"}


def test_a_list_of_bids():
    table = "Trader,Item,B/S,Qty [t],Limit price\n"
    table += "ann,oats,S,1.5,20\nann,oats,S,1,22.25\nbob,oats,B,4,30\nann,rye,B,2,9\n"
    reading = read(table, supply=["RYE=3.2"])
    assert bids(reading) == [
        ("ann", "sell", 15, {"oats": "20"}),
        ("ann", "sell", 10, {"oats": "22.25"}),
        ("ann", "buy", 20, {"rye": "9"}),
        ("bob", "buy", 40, {"oats": "30"}),
    ]
    scenario = reading.scenario
    assert (scenario["format"], scenario["tick"], scenario["lot"]) == ("steepest-descent", "0.25", "0.1")
    assert scenario["goods"] == [{"name": "oats", "supply": 0}, {"name": "rye", "supply": 32}]
    assert [bidder.get("may_sell") for bidder in scenario["bidders"]] == [{"oats": 25}, None]


@pytest.mark.parametrize(
    ("header", "goods"),
    [
        (",A,B", ["A", "B"]),
        (",101,102", ["101", "102"]),
        ("bidder,Room no 1,Room no 2", ["Room no 1", "Room no 2"]),
        ("Student,101,102", ["101", "102"]),
        ("bidder,slot,gate", ["slot", "gate"]),
        ("bidder,Item 1,Item 2", ["Item 1", "Item 2"]),
        ("Seller,Price list\n,A,B", ["A", "B"]),
        ("Wing,North,North\nTenant,Dach,Hof", ["Dach", "Hof"]),
    ],
)
def test_headers_of_a_matrix(header, goods):
    assert values(read(f"{header}\nann,1,2\nbob,3,4\n")) == {
        "ann": dict(zip(goods, "12", strict=True)),
        "bob": dict(zip(goods, "34", strict=True)),
    }


@pytest.mark.parametrize(
    "header",
    [
        "BIDDER,QUANTITY,PRICE",
        "bidder_name,qty_mwh,price_eur",
        "bidderId,bidVolume,unitPrice",
        "Firm,Amount (kg),Bid [€/kg]",
        'Name,"Quantity, t","Price in $ per t"',
        "Bieter,Menge (Stück),Preis (€)",
        "Участник,Количество,Цена (руб.)",
        "投标人,数量（吨）,价格（元）",
    ],
)
def test_usual_words_in_headers(header):
    assert bids(read(f"{header}\nann,2,30\n", supply=["1"])) == [("ann", "buy", 2, {"good": "30"})]


def test_a_price_column_alone():
    reading = read("Price\n12.5\n13\n", supply=["vase=1"])
    assert bids(reading) == [("bidder-1", "buy", 1, {"vase": "12.5"}), ("bidder-2", "buy", 1, {"vase": "13"})]


def test_an_amount_with_no_other_number_is_proposed_as_the_price():
    assert refusal("name,amount\nann,30\n").points[1].advised == {"column": ["price=amount"]}
    assert bids(read("name,amount\nann,30\n", supply=1, column="price=amount")) == [
        ("ann", "buy", 1, {"good": "30"})
    ]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("what,quantity,price\nBuy,2,30\nSELL,1,20\n", {}),
        ("side,quantity,price\nb,2,30\na,1,20\n", {}),
        ("side,quantity,price\nA,2,30\nV,1,20\n", {}),
        ("side,quantity,price\n1,2,30\n-1,1,20\n", {"buy": ["1"], "sell": ["-1"]}),
        ("side,quantity,price\nsupply,2,30\nout,1,20\n", {"buy": ["Supply"], "sell": ["OUT"]}),
        ("type,quantity,price\nin,2,30\nout,1,20\n", {"buy": ["in"], "sell": ["out"]}),
        ("quantity,price\n2,30\n-1,20\n", {}),
        ("side,quantity,price\nbuy,2,30\nsell,(1),20\n", {}),
        ("buy,2,30\nsell,1,20\n", {"header_row": 0, "column": ["quantity=B", "price=C"]}),
    ],
)
def test_ways_to_say_who_sells(table, options):
    expected = [("bidder-1", "buy", 2, {"good": "30"}), ("bidder-2", "sell", 1, {"good": "20"})]
    assert bids(read(table, **options)) == expected


def test_negative_prices_lift_the_reserve():
    assert read("quantity,price\n5,-2\n-9,-10\n").scenario["goods"] == [
        {"name": "good", "supply": 0, "reserve": None}
    ]


def test_rows_of_supply_and_reserves_in_a_matrix():
    reading = read("bidder,A,B\nann,9,8\nSupply,2,3\nReserve,0.5,\n", supply=["B=4"])
    assert reading.scenario["goods"] == [
        {"name": "A", "supply": 2, "reserve": "0.5"},
        {"name": "B", "supply": 4},
    ]
    assert (list(values(reading)), reading.scenario["tick"]) == (["ann"], "0.5")


def test_a_matrix_with_quantities_holds_product_mix_bids():
    reading = read("bidder,quantity,A,B\nann,1,2,1\nann,1,1,2\nann,-1,2,2\nann,1,3,3\n", shape="matrix")
    assert [(lots, both) for _, _, lots, both in bids(reading)][1:3] == [
        (1, {"A": "1", "B": "2"}),
        (-1, {"A": "2", "B": "2"}),
    ]


def test_total_is_also_a_firm():
    assert [
        bid[0] for bid in bids(read("firm,quantity,price\nEni,2,30\nTotal,5,20\n", supply=1, keep="Total"))
    ] == [
        "Eni",
        "Total",
    ]


def test_slips_in_a_repeated_name_are_merged_and_said():
    reading = read("good,price\nWHEAT,1\nwheat,2\nwheat,3\nwheat.,4\n", supply=["1"])
    assert [good["name"] for good in reading.scenario["goods"]] == ["wheat"]
    assert any('"WHEAT" and "wheat."' in note for note in reading.proposal.notes)


def test_filters_on_one_column_add_up_and_on_two_narrow():
    table = "zone,hour,price\nN,1,10\nS,1.0,11\nE,1,12\nN,2,13\n"
    reading = read(table, where=["Zone=n", "zone=S", "HOUR=01"], supply=["1"])
    assert [bid[3]["good"] for bid in bids(reading)] == ["10", "11"]


def test_the_notes_say_all_that_was_inferred():
    table = "Offres\n\nSociété;Date;Sens;Quantité;Prix\nA;lundi;achat;1.000,5;3,25\nB;mardi;vente;20;2\n"
    notes = " ".join(untold(table.encode("cp1252"), ignore="Date").proposal.notes)
    for said in (
        "cp1252",
        "semicolons",
        "row 1",
        "is a comma",
        'left out: "Date"',
        'price in "Prix"',
    ):
        assert said in notes
    for said in ('"achat" means to buy', "offers 0 of each good", "tick is 0.25", "lot is 0.5"):
        assert said in notes


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("1,25,000", "125000"),
        ("1 234 567", "1234567"),
        ("−3", "-3"),
        ("3-", "-3"),
        ("($1,200.50)", "-1200.5"),
        ("-€5", "-5"),
        ("Fr. 12.–", "12"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        (".5", "0.5"),
        ("7/3", "7/3"),
        ("40 €/MWh", "40"),
        ("0.30000000000000004", "0.3"),
        ("0.09999999999999964", "0.1"),
        ("1234567890123456789", "1234567890123456789"),
    ],
)
def test_spellings_of_a_number(cell, amount):
    assert set(read_number(cell).values.values()) == {Fraction(amount)}


@pytest.mark.parametrize(
    "cell",
    [
        "5k",
        "1.2m",
        "1,2,3",
        "12 34",
        "1.2.2024",
        "3-4",
        "--3",
        "1/0",
        "1e999999999",
        "10²",
        "1½",
        "R2",
        "<5",
        "5+",
    ],
)
def test_what_is_no_number(cell):
    assert read_number(cell) is None


def test_supply_overrides_a_json_scenario_in_its_units():
    scenario = {"lot": "0.1", "goods": [{"name": "A"}, {"name": "B"}], "bidders": [{"name": "ann"}]}
    assert [
        good["supply"] for good in untold(json.dumps(scenario), supply=["b=0.3", "2"]).scenario["goods"]
    ] == [20, 3]


BIDLISTS = {
    "goods": 2,
    "supply": [1, 2],
    "epsilon": 0.1,
    "bidlists": [[{"weight": 2, "vector": [3.5, 0]}], []],
}


def test_bid_lists():
    reading = untold(json.dumps(BIDLISTS).encode("utf-16"))
    assert bids(reading) == [("bidder-1", "buy", 2, {"good-1": "3.5", "good-2": "0"})]
    assert [good["supply"] for good in reading.scenario["goods"]] == [1, 2]
    assert (reading.scenario["format"], reading.scenario["tick"]) == ("product-mix", "0.5")
    assert 'Fields left out: "epsilon".' in reading.proposal.notes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"goods": 3}, "goods: says 3, but supply has 2"),
        ({"bidlists": [[{"weight": 1, "vector": [1]}]]}, r"bidlists\[0\]\[0\].vector: expected 2 values"),
        ({"bidlists": [[{"weight": 0.5, "vector": [1, 1]}]]}, r"bidlists\[0\]\[0\].weight"),
        ({"bidlists": 7}, "bidlists"),
    ],
)
def test_wrong_bid_lists(change, message):
    with pytest.raises(ScenarioError, match=message):
        untold(json.dumps(BIDLISTS | change))


def test_yen_signs_saved_in_shift_jis():
    sheet = "名前,和室,洋室\n田中,¥3000,¥4000\n佐藤,¥5000,\n".encode("shift_jis")
    assert values(read(sheet)) == {"田中": {"和室": "3000", "洋室": "4000"}, "佐藤": {"和室": "5000"}}


def test_rates_in_per_cent():
    reading = read("Bank,Amount,Yield\nA,60,4.5%\nB,60,4.25%\n", "costs", supply=10)
    assert [bid[3] for bid in bids(reading)] == [{"good": "4.5"}, {"good": "4.25"}]
