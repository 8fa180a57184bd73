"""An auction in windows exports the legs inside them, and none of the answers that gave those."""

import csv
import re

import pytest

from auctioneer.files.exports import export
from auctioneer.scenario.errors import WalrasError
from tests.engine.playing import example, play

BANDS = example("spring-bands", step=100)


def rows(played, table):
    return list(
        csv.DictReader(b"".join(export(played.entries, "csv", table)).decode("utf-8-sig").splitlines())
    )


def test_the_tables_have_the_windows_and_their_legs():
    played = play(BANDS | {"ask": "windows"})
    first = rows(played, "questions")[0]
    assert [first[column] for column in ("round", "kind", "good", "low", "high", "leg")] == [
        "1",
        "window",
        "low",
        "200",
        "300",
        "",
    ]
    answers = rows(played, "answers")
    assert {row["part"] for row in answers if row["kind"] == "window"} == {"erased"}
    assert {int(row["round"]) for row in answers if row["leg"]} == set(range(1, played.result["rounds"] + 1))
    assert {row["good"]: row["price"] for row in rows(played, "path")} == played.result["prices"]
    assert len(rows(played, "rounds")) == 2 * played.result["rounds"]
    assert b"".join(export(played.entries, "xlsx")).startswith(b"PK")


def test_the_chart_follows_the_path_inside_a_window():
    played = play(BANDS | {"ask": "windows", "step": 1_000, "payments": "clearing"})
    lines = re.findall(r'<polyline points="([^"]*)"', b"".join(export(played.entries, "svg")).decode())
    assert played.result["rounds"] == 1 and all(len(line.split()) > 2 for line in lines)


def test_an_auction_in_legs_has_no_column_or_table_for_windows():
    played = play(BANDS)
    assert not rows(played, "questions")[0].keys() & {"leg", "low", "high"}
    with pytest.raises(WalrasError, match='no table "path"'):
        rows(played, "path")
