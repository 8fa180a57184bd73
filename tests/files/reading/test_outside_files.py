"""Other people's files, as their authors saved them, give their published answers."""

import json

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.files.reading import SheetError
from auctioneer.solvers import solve
from tests.extras import extra
from tests.files.reading.rewrites import read

OMIE = "omie-20090102-hour1.txt"


def run(outside, name, **options):
    reading = read((outside / "files" / name).read_bytes(), **options)
    assert reading.warnings == []
    scenario = read_scenario(reading.scenario)
    return scenario, simulate(scenario)


@pytest.mark.parametrize(
    ("name", "options", "bidders", "price"),
    [
        ("swiss-quota-29775.csv", {"column": ["quantity=qb", "price=pb"], "supply": ["180000"]}, 77, "689"),
        ("nyse-ibm-910121.csv", {}, 299, "117.75"),
        ("day-ahead-27-bids.csv", {}, 11, "37.5"),
        (OMIE, {"where": ["Ofertada=C"]}, 699, "5.369"),
        extra(OMIE, {"where": ["Ofertada=O"]}, 1241, "4.994"),
    ],
)
def test_the_published_price(outside, name, options, bidders, price):
    scenario, result = run(outside, name, **options)
    assert (len(scenario.bidders), list(result.to_json()["prices"].values())) == (bidders, [price])


def test_a_pair_of_curves_with_japanese_headers(outside):
    reading = read((outside / "files" / "jepx-20240430-slot1.csv").read_bytes())
    result = solve(read_scenario(reading.scenario | {"payments": "clearing"}))
    assert (result.to_json()["prices"], reading.warnings) == ({"good": "11.23"}, [])


def test_a_square_of_costs(outside):
    reading = read((outside / "files" / "assign100.txt").read_bytes(), numbers="costs")
    assert solve(read_scenario(reading.scenario)).welfare == -305


def test_the_day_ahead_volume(outside):
    _, result = run(outside, "day-ahead-27-bids.csv")
    assert sum(lots for bundle in result.allocation.values() for lots in bundle.values() if lots > 0) == 995


@pytest.mark.parametrize(
    "columns",
    [
        ["side=Tipo Oferta", "quantity=Energía Compra/Venta", "price=Precio Compra/Venta", "bidder=Unidad"],
        ["side=tipo_oferta", "quantity=ENERGIA", "price=precio"],
    ],
)
def test_flags_that_were_not_needed_change_nothing(outside, columns):
    data = (outside / "files" / OMIE).read_bytes()
    full = read(
        data, column=columns, where=["Ofertada (O)/Casada (C)=O"], buy=["C"], sell=["V"], supply=["0"]
    )
    assert full.scenario == read(data, where=["ofertada=o"]).scenario


def test_mixing_offered_and_matched_rows_is_pointed_out(outside):
    [warning] = read((outside / "files" / OMIE).read_bytes()).warnings
    assert "--where 'Ofertada" in warning


def test_the_swiss_file_asks_for_what_it_cannot_know(outside):
    data, options = (outside / "files" / "swiss-quota-29775.csv").read_bytes(), {"column": [], "supply": []}
    for option, prefix, answer in (
        ("column", "price=", "pb"),
        ("column", "quantity=", "qb"),
        ("supply", "", "180000"),
    ):
        with pytest.raises(SheetError) as refusal:
            read(data, **options)
        assert (refusal.value.option, refusal.value.prefix) == (option, prefix)
        options[option].append(prefix + answer)
    assert read(data, **options).scenario["goods"] == [{"name": "good", "supply": 180000}]


def test_a_square_of_values(outside):
    expected = json.loads((outside / "cases" / "assignment-14.expected.json").read_text())
    assert run(outside, "val4.txt")[1].to_json()["prices"] == expected["lowest_prices"]


def test_a_square_of_costs_is_not_taken_for_values(outside):
    data = (outside / "files" / "assign100.txt").read_bytes()
    with pytest.raises(SheetError, match=r"costs.*--shape matrix"):
        read(data)
    case = json.loads((outside / "cases" / "orlib-assign100.json").read_text())
    for ours, theirs in zip(read(data, shape="matrix").scenario["bidders"], case["bidders"], strict=True):
        values = {good: 101 - int(cost) for good, cost in ours["valuation"]["values"].items()}
        assert values == theirs["valuation"]["values"]


def test_product_mix_bid_lists(outside):
    scenario, result = run(outside, "product-mix-example2.json")
    assert scenario.format == "product-mix"
    assert (list(result.prices.values()), result.welfare) == ([2, 4], 39)
