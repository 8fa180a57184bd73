"""Other people's files, as their authors saved them, give their published answers."""

import json

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.solvers import solve
from tests.extras import extra
from tests.files.reading.rewrites import read, refusal, untold

OMIE = "omie-20090102-hour1.txt"
REST = {"ignore_rest": True}
SWISS = REST | {"numbers": "values", "column": ["quantity=qb", "price=pb"], "supply": 180000}
IBERIAN = REST | {"column": ["side=Tipo Oferta", "quantity=Energía", "price=precio"]}


def run(outside, name, **options):
    reading = untold((outside / "files" / name).read_bytes(), **options)
    scenario = read_scenario(reading.scenario)
    return scenario, simulate(scenario)


@pytest.mark.parametrize(
    ("name", "options", "bidders", "price"),
    [
        ("swiss-quota-29775.csv", SWISS, 77, "689"),
        ("nyse-ibm-910121.csv", REST, 299, "117.75"),
        ("day-ahead-27-bids.csv", REST, 11, "37.5"),
        (OMIE, IBERIAN | {"where": ["Ofertada=C"]}, 699, "5.369"),
        extra(OMIE, IBERIAN | {"where": ["Ofertada=O"]}, 1241, "4.994"),
    ],
)
def test_the_published_price(outside, name, options, bidders, price):
    scenario, result = run(outside, name, **options)
    assert (len(scenario.bidders), list(result.to_json()["prices"].values())) == (bidders, [price])


def test_a_pair_of_curves_with_japanese_headers(outside):
    data = (outside / "files" / "jepx-20240430-slot1.csv").read_bytes()
    told = REST | {"column": ["price=C", "sell-quantity=D", "buy-quantity=E"]}
    assert "only grow" in str(refusal(data, untold, **told))
    reading = untold(data, cumulative=True, **told)
    result = solve(read_scenario(reading.scenario | {"payments": "clearing"}))
    assert list(result.to_json()["prices"].values()) == ["11.23"]


def test_a_square_of_costs(outside):
    reading = read((outside / "files" / "assign100.txt").read_bytes(), numbers="costs")
    assert solve(read_scenario(reading.scenario)).welfare == -305


def test_the_day_ahead_volume(outside):
    _, result = run(outside, "day-ahead-27-bids.csv", **REST)
    assert sum(lots for bundle in result.allocation.values() for lots in bundle.values() if lots > 0) == 995


def test_no_sheet_is_solved_as_it_comes(outside):
    for path in [*outside.glob("files/*.csv"), *outside.glob("files/*.txt")]:
        assert refusal(path.read_bytes(), untold).points[0].answers


def test_a_square_of_values(outside):
    expected = json.loads((outside / "cases" / "assignment-14.expected.json").read_text())
    assert run(outside, "val4.txt", numbers="values")[1].to_json()["prices"] == expected["lowest_prices"]


def test_a_square_in_lines_of_any_length(outside):
    data = (outside / "files" / "assign100.txt").read_bytes()
    case = json.loads((outside / "cases" / "orlib-assign100.json").read_text())
    for ours, theirs in zip(read(data).scenario["bidders"], case["bidders"], strict=True):
        values = {good: 101 - int(cost) for good, cost in ours["valuation"]["values"].items()}
        assert values == theirs["valuation"]["values"]


def test_product_mix_bid_lists(outside):
    scenario, result = run(outside, "product-mix-example2.json")
    assert scenario.format == "product-mix"
    assert (list(result.prices.values()), result.welfare) == ([2, 4], 39)
