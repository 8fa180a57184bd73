"""Walras from a notebook: numpy's numbers, data frames in and out, and a result that shows itself."""

import pickle
import re
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pytest

import walras
from tests.cli.command import EXAMPLES

LICENCES = EXAMPLES / "five-licences.json"
BIDS = {"bidder": ["Ann", "Bo", "Cy"], "quantity": [2, 2, 1], "price": [1.125, 0.1 + 0.2, 1.1]}
both = pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])


def one_good(*values, **fields):
    bidders = [
        {"name": f"b{number}", "valuation": {"kind": "unit-demand", "values": {"vase": value}}}
        for number, value in enumerate(values)
    ]
    return {"goods": [{"name": "vase"}], "bidders": bidders} | fields


@pytest.mark.parametrize("number", [np.int64, np.uint8, np.int32, np.float32, np.float64])
def test_numpys_numbers_stand_wherever_pythons_do(number):
    def scenario(n, listed):
        marginal = {"kind": "marginal", "values": {"g": listed([n(9), n(7)])}}
        bids = {"kind": "bids", "bids": [{"quantity": n(2), "values": {"g": n(8)}}]}
        table = {
            "kind": "table",
            "entries": [{"bundle": {}, "value": n(0)}, {"bundle": {"g": n(1)}, "value": n(6)}],
        }
        valuations = {"a": marginal, "b": bids, "c": table}
        bidders = [
            {"name": k, "budget": n(99), "max_lots": n(2), "valuation": v} for k, v in valuations.items()
        ]
        rules = {"tick": n(1), "step": n(2), "seed": n(3), "round_seconds": n(5)}
        return rules | {"goods": [{"name": "g", "supply": n(3), "reserve": n(1)}], "bidders": bidders}

    given, plain = scenario(number, np.array), scenario(int, list)
    assert walras.read_scenario(given).to_json() == walras.read_scenario(plain).to_json()
    assert walras.simulate(given) == walras.simulate(plain)


@pytest.mark.parametrize("second", [0.1 + 0.2, np.float64(0.1) * 3, np.float32(0.3), 1.3 - 1, Decimal("0.3")])
def test_what_binary_arithmetic_leaves_behind_is_no_part_of_an_amount(second):
    assert walras.solve(one_good(1, second, tick=0.1)).prices == {"vase": Fraction(3, 10)}


@pytest.mark.parametrize(
    ("value", "tick", "said"),
    [
        (0.1 + 0.2, 1, "0.3 for .* use a tick of 0.1$"),
        ("0.30000000000000004", 0.1, "tick 0.1; round it to 0.3$"),
        ("0.30000000000000004", 1, "round it to 0.3, and use a tick of 0.1$"),
        (0.3000001, 0.1, "use a tick of 0.0000001$"),
        (np.float64("nan"), 1, '"nan" is not an amount'),
        (np.bool_(True), 1, "expected an amount"),
        (True, 1, "expected an amount"),
    ],
)
def test_an_amount_that_does_not_fit_gets_advice_that_can_be_followed(value, tick, said):
    with pytest.raises(walras.ScenarioError, match=said):
        walras.solve(one_good(value, tick=tick))


@both
def test_a_frame_reads_as_its_sheet_does(library):
    sheet = b"bidder,quantity,price\nAnn,2,1.1250\nBo,2,0.3\nCy,1,1.1\n"
    options = {"numbers": "values", "supply": np.int64(3)}
    assert walras.read_scenario(library.DataFrame(BIDS), **options) == walras.read_scenario(sheet, **options)
    with pytest.raises(walras.ScenarioError, match=r"(?s)who wins.*read_scenario\(frame, "):
        walras.solve(library.DataFrame(BIDS))
    with pytest.raises(walras.ScenarioError, match=r'"lots" is not a number'):
        walras.read_scenario(library.DataFrame(BIDS | {"price": ["1", "2", "lots"]}), **options)
    with pytest.raises(walras.ScenarioError, match="the frame is empty"):
        walras.read_scenario(library.DataFrame(BIDS).head(0), **options)


def test_a_matrix_reads_alike_wherever_its_names_and_gaps_are():
    columns = {"who": ["Ann", "Bo"], "Attic": [0.1, None], "Box": [3, 4]}
    plain = pd.DataFrame(columns)
    frames = [
        plain,
        plain.set_index("who"),
        plain.set_index("who", drop=False),
        plain.set_index("who").rename_axis(None),
        plain.set_axis([7, 3]),
        plain.convert_dtypes(),
        plain.astype({"who": "category", "Attic": "float32"}),
        pl.DataFrame(columns).cast({"Attic": pl.Float32}),
        pl.DataFrame(columns).fill_null(float("nan")).lazy(),
    ]
    options = {"numbers": "values", "shape": "matrix"}
    expected = walras.read_scenario(b"who,Attic,Box\nAnn,0.1,3\nBo,,4\n", **options)
    assert [walras.read_scenario(frame, **options) for frame in frames] == [expected] * len(frames)


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (np.eye(2), "of the type ndarray"),
        (pd.Series([1]), "of the type Series"),
        (None, "of the type NoneType"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "two columns"),
        (pd.DataFrame({("a", "x"): [1], ("a", "y"): [2]}), "several levels"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(source, said):
    with pytest.raises(walras.ScenarioError, match=said):
        walras.read_scenario(source)


@both
def test_a_result_gives_its_tables_as_frames(library):
    result = walras.simulate(walras.read_scenario(LICENCES).to_json() | {"lot": 10})
    frame = result.to_frame("allocation", library=library.__name__)
    assert isinstance(frame, library.DataFrame) and str(frame["lots"].dtype).lower() == "int64"
    found = zip(*(frame[name].to_list() for name in ("bidder", "lots", "quantity", "cost")), strict=True)
    assert list(found) == [("A", 3, 30, 2550), ("C", 2, 20, 1700)]
    assert result.to_frame("payments", library=library.__name__)["payment"].to_list() == [2250, 0, 1600, 0, 0]
    nothing = walras.solve(one_good(1) | {"goods": [{"name": "vase", "reserve": 5}]})
    assert nothing.to_frame(library=library.__name__)["lots"].to_list() == []
    with pytest.raises(walras.WalrasError, match='no table "rounds", only result, summary, prices'):
        result.to_frame("rounds")


@pytest.mark.parametrize(
    "example", sorted(each.stem for each in EXAMPLES.glob("*.json") if b'"bidders"' in each.read_bytes())
)
def test_every_example_has_its_tables_in_both_libraries(example):
    scenario = walras.read_scenario(EXAMPLES / f"{example}.json")
    if not all(bidder.valuation for bidder in scenario.bidders) or len(scenario.bidders) > 30:
        result = walras.Result(status="cancelled", reason="none came", format=scenario.format).of(scenario)
    else:
        result = walras.simulate(scenario)
    for table in ("result", "summary", "allocation"):
        assert result.to_frame(table).shape == result.to_frame(table, library="polars").shape
    assert result.status in "".join(ElementTree.fromstring(result._repr_html_()).itertext())


def test_a_result_shows_as_a_table_in_which_names_stay_text():
    scenario = one_good(9, *[5] * 44, name="<i>$1 & $2")
    scenario["bidders"][0]["name"] = "<script>"
    shown = ElementTree.fromstring(walras.solve(scenario)._repr_html_())
    rows = [[cell.text for cell in row] for row in shown.iter("tr")]
    assert rows[0][:6] == ["bidder", "outcome", "good", "quantity", "price", "pays"]
    assert rows[1][:6] == ["<script>", "buys", "vase", "1", "5", "5"]
    assert re.match(r"<i>\$1 & \$2: finished; dc took.* welfare 9.*and 5 more", "".join(shown.itertext()))


def test_a_result_that_is_passed_on_keeps_its_tables_and_no_valuation():
    result = walras.simulate(one_good(987654, 5, format="product-mix")).model_copy(update={"welfare": None})
    copy, bare = pickle.loads(pickle.dumps(result)), walras.Result.model_validate(result.to_json())
    assert copy == bare == result and copy.to_frame().equals(result.to_frame())
    assert b"unit-demand" not in pickle.dumps(result)
    assert bare._repr_html_() is None
    with pytest.raises(walras.WalrasError, match=r"result\.of\(scenario\)"):
        bare.to_frame()
