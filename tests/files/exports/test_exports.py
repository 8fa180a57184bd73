"""Logs as CSV, xlsx and SVG: complete, exact, and with users' text kept as text."""

import csv
import io
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from xml.etree import ElementTree

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.log import event_entry, round_entry, scenario_entry
from auctioneer.engine.simulation import simulate
from auctioneer.files.exports import TABLES, export, workbook
from auctioneer.scenario.errors import WalrasError

SVG = "{http://www.w3.org/2000/svg}"
FORMATS = {
    "demand": "ausubel",
    "leg": "ausubel",
    "bundle": "singleton",
    "bids": "product-mix",
    "indifference": "serial-vickrey",
}


def logged(scenario):
    entries = []
    simulate(read_scenario({"seed": 1, **scenario}), on_entry=entries.append)
    return entries


def rooms(names=("ann", "bob", "cy"), goods=("A", "B"), **rules):
    values = [(9, 4), (7, 6), (5, 1)]
    bidders = [
        {"name": name, "valuation": {"kind": "unit-demand", "values": dict(zip(goods, own, strict=True))}}
        for name, own in zip(names, values, strict=True)
    ]
    return logged({"goods": [{"name": good} for good in goods], "bidders": bidders, **rules})


def exchange(**rules):
    """A seller of 1.5 at 0.07 and a buyer of 2 at 0.29, in tenths."""
    sale, purchase = (
        {"quantity": 15, "values": {"gas": "0.07"}, "side": "sell"},
        {"quantity": 20, "values": {"gas": "0.29"}},
    )
    bidders = [
        {"name": "-seller", "may_sell": {"gas": 15}, "valuation": {"kind": "bids", "bids": [sale]}},
        {"name": "buyer", "valuation": {"kind": "bids", "bids": [purchase]}},
    ]
    market = {"tick": "0.01", "lot": "0.1", "goods": [{"name": "gas", "supply": 0}], "bidders": bidders}
    return logged({**market, "payments": "clearing", **rules})


def rows(entries, table=None):
    saved = b"".join(export(iter(entries), "csv", table)).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(saved, newline="")))


def book(entries, table=None):
    return openpyxl.load_workbook(io.BytesIO(b"".join(export(iter(entries), "xlsx", table))))


def picked(table, *columns):
    return [tuple(row[column] for column in columns) for row in table]


def chart(entries):
    return ElementTree.fromstring(b"".join(export(iter(entries), "svg")))


def test_allocation_and_payments_are_exact_and_in_units():
    entries = exchange()
    assert picked(rows(entries, "allocation"), "bidder", "lots", "quantity", "price", "cost") == [
        ("'-seller", "-15", "-1.5", "0.29", "-0.435"),
        ("buyer", "15", "1.5", "0.29", "0.435"),
    ]
    assert list(book(entries)["payments"].values)[1:] == [
        ("-seller", -0.435, 0, False),
        ("buyer", 0.435, 0, False),
    ]


def test_a_change_in_a_leg_stands_at_its_price():
    changes = [row for row in rows(exchange(), "answers") if row["part"] == "choice"]
    assert picked(changes, "bidder", "price", "fewest", "most") == [
        ("'-seller", "0.07", "0", "1.5"),
        ("buyer", "0.29", "0", "2"),
    ]


def test_sealed_bids():
    answers = rows(exchange(format="product-mix"), "answers")
    assert picked(answers, "side", "good", "quantity", "price") == [
        ("sell", "gas", "1.5", "0.07"),
        ("buy", "gas", "2", "0.29"),
    ]


@pytest.mark.parametrize("kind", FORMATS)
def test_every_round_and_every_answer_is_there(kind):
    entries = rooms(format=FORMATS[kind])
    rounds = [entry for entry in entries if entry["type"] == "round"]
    assert kind in {entry["kind"] for entry in rounds}
    answered = {(str(entry["round"]), bidder) for entry in rounds for bidder in entry["answers"]}
    assert set(picked(rows(entries, "answers"), "round", "bidder")) == answered
    for table in ("rounds", "questions"):
        assert {row["round"] for row in rows(entries, table)} == {number for number, _ in answered}
    assert picked(rows(entries, "payments"), "bidder", "payment") == [("ann", "5"), ("bob", "1"), ("cy", "0")]
    assert len(list(chart(entries).iter(f"{SVG}polyline"))) == 2


def test_bundle_answers_can_be_rebuilt_from_the_table():
    entries = rooms(format="singleton")
    rebuilt = defaultdict(dict)
    for row in rows(entries, "answers"):
        rebuilt[int(row["round"]), row["bidder"], int(row["number"])] |= (
            {row["good"]: int(row["quantity"])} if row["good"] else {}
        )
    assert rebuilt == {
        (entry["round"], bidder, number): bundle
        for entry in entries[1:-1]
        for bidder, answer in entry["answers"].items()
        for number, bundle in enumerate(answer["bundles"], start=1)
    }


def test_indifference_answers():
    entries = rooms(format="serial-vickrey")
    assert picked(rows(entries, "answers"), "round", "bidder", "good", "price") == [
        (str(entry["round"]), bidder, good, price)
        for entry in entries[1:-1]
        for bidder, answer in entry["answers"].items()
        for good, price in answer["prices"].items()
    ]


def test_listed_sets_a_withdrawal_and_an_event_in_an_unfinished_auction():
    scenario = read_scenario(
        {"goods": [{"name": "A"}], "bidders": [{"name": name} for name in "abc"], "seed": 1, "binding": False}
    )
    answers = {
        "a": {"demand": {"bundles": [{"A": 2}, {"A": 1}]}},
        "b": {"demand": {"bundles": [{"A": 1}, {}]}},
    }
    closed = Auction(scenario).close(answers, {"c": "=left\x07"})
    entries = [scenario_entry("x", scenario), round_entry(closed), event_entry("paused", by="operator")]
    assert picked(rows(entries, "answers"), "bidder", "number", "good", "quantity") == [
        ("a", "1", "A", "2"),
        ("a", "2", "A", "1"),
        ("b", "1", "A", "1"),
        ("b", "2", "", "0"),
    ]
    notes = list(book(entries)["notes"].values)
    assert (notes[1][1:3], notes[-1][1:]) == (("withdrawal", "c"), ("event", None, "paused; by: operator"))
    assert {"field": "status", "value": "unfinished"} in rows(entries, "summary")
    assert chart(entries[:1]).find(f"{SVG}polyline") is not None


def test_one_csv_and_one_workbook_each_hold_every_table():
    entries = rooms()
    together, sheets = rows(entries), book(entries)
    assert sheets.sheetnames == list(TABLES)
    for table in TABLES:
        alone = rows(entries, table)
        columns = [cell.value for cell in sheets[table][1]]
        assert picked([row for row in together if row["table"] == table], *columns) == picked(alone, *columns)
        assert sheets[table].max_row == 1 + len(alone)


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_no_reader_finds_a_formula_whatever_it_splits_on(delimiter):
    entries = rooms((" =cmd;=2+2", 'a;"=1";; @b', "x,y;\u00a0＝3;'+4"))
    text = b"".join(export(entries, "csv")).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(("=", "＝", "+", "@"))] == []
    assert "' =cmd;'=2+2" in text


def test_names_stay_text():
    names, goods = ("=1+1", "#N/A", " @SUM(A1)"), ("-5", "<b>&\uffff")
    entries = rooms(names, goods, name="+cmd|' /C calc'!A0")
    assert [row["bidder"] for row in rows(entries, "payments")] == ["'=1+1", "#N/A", "' @SUM(A1)"]
    assert not any(
        cell.lstrip().startswith(("=", "+", "@")) for row in rows(entries) for cell in row.values()
    )
    sheets = book(entries)
    assert [(cell.value, cell.data_type) for cell in sheets["payments"]["A"][1:]] == [
        (name, "s") for name in names
    ]
    assert (sheets["prices"]["A2"].value, sheets["prices"]["B2"].value) == ("-5", 5)
    assert {cell.data_type for sheet in sheets for row in sheet.rows for cell in row} <= {
        "s",
        "n",
        "b",
        "inlineStr",
    }
    assert "<b>&\ufffd" in [title.text for title in chart(entries).iter(f"{SVG}title")]


def test_a_workbook_holds_markup_and_decimals_as_they_are():
    names = ("<r><t>a</t></r>", "_x0041_", "{=1+1}")
    entries = rooms(names)
    entries[-1]["result"]["payments"] = dict(
        zip(names, ["9.95", "0.0000001", "-123456789012.345"], strict=True)
    )
    written = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(export(entries, "xlsx", "payments"))))
    found = [tuple(row[:2]) for row in written.get_sheet_by_index(0, load_merged_cells=False).to_python()[1:]]
    assert found == list(zip(names, [9.95, 1e-7, -123456789012.345], strict=True))


@pytest.mark.parametrize("payment", ["7/3", "1234567890123456.5", "12345678901234567"])
def test_money_that_a_workbooks_number_cannot_hold_is_text(payment):
    entries = rooms()
    entries[-1]["result"]["payments"]["ann"] = payment
    assert book(entries, "payments")["payments"]["B2"].value == payment
    # CSV has no types, and a spreadsheet would take the fraction for a date.
    assert rows(entries, "payments")[0]["payment"] == payment.replace("7/3", "2.33333333333333")


def test_a_table_goes_on_past_a_full_sheet_and_text_past_a_full_cell(monkeypatch):
    entries = rooms(step=1)
    whole = list(book(entries)["answers"].values)
    entries[1]["report"]["notes"] = ["🙂" * 40_000]
    monkeypatch.setattr(workbook, "SHEET_ROWS", 8)
    sheets = book(entries)
    parts = [sheet for sheet in sheets if sheet.title.startswith("answers")]
    assert len(parts) > 2
    assert all(sheet.max_row <= 8 and next(sheet.values) == whole[0] for sheet in parts)
    assert [row for sheet in parts for row in list(sheet.values)[1:]] == whole[1:]
    pieces = [cell.value for cell in sheets["notes"]["D"][1:]]
    assert "".join(pieces) == "🙂" * 40_000
    assert max(len(piece.encode("utf-16-le")) // 2 for piece in pieces) <= 32_767


def test_csv_is_written_while_the_log_is_still_being_read():
    entries = rooms()
    log = iter([entries[0], *[entries[1]] * 5000])
    next(export(log, "csv"))
    assert len(list(log)) > 4000


def test_the_chart_follows_the_prices_and_its_labels_do_not_overlap():
    goods = [f"good {number}" for number in range(20)]
    entries = [
        scenario_entry(
            None, read_scenario({"goods": [{"name": each} for each in goods], "bidders": [{"name": "a"}]})
        )
    ]
    for number in range(1, 1002):
        prices = {good: str(min(number, 990 + place)) for place, good in enumerate(goods)}
        entries.append(
            {"type": "round", "round": number, "settlement": number > 1000, "report": {"prices": prices}}
        )
    drawing = chart(entries)
    labels = {
        "".join(text.itertext()): float(text.get("y")) for text in drawing.iter(f"{SVG}text") if len(text)
    }
    assert set(labels) == {f"{min(1000, 990 + place)} {good}" for place, good in enumerate(goods)}
    assert min(lower - upper for upper, lower in pairwise(sorted(labels.values()))) > 14
    assert max(labels.values()) < int(drawing.get("height"))
    lines = {
        line[0].text: [Fraction(point.split(",")[1]) for point in line.get("points").split()]
        for line in drawing.iter(f"{SVG}polyline")
    }
    low, high = lines["good 0"], lines["good 19"]
    assert (low[0] - low[-1]) / (high[0] - high[-1]) == Fraction(990, 1000)


@pytest.mark.parametrize(("kind", "table"), [("pdf", None), ("csv", "bids"), ("svg", "rounds")])
def test_an_unknown_kind_or_table_is_refused_at_once(kind, table):
    with pytest.raises(WalrasError):
        export([], kind, table)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "svg"])
def test_a_log_of_the_wrong_shape_is_refused(kind):
    scenario = read_scenario({"goods": [{"name": "A"}], "bidders": [{"name": "b"}]})
    with pytest.raises(WalrasError, match="the log is malformed"):
        list(export([scenario_entry("x", scenario), {"type": "round", "report": 7}], kind))
