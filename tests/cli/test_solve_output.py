"""`walras solve -o`."""

import csv

import openpyxl
import pytest

from tests.cli.command import EXAMPLES

LICENCES = str(EXAMPLES / "five-licences.json")


def test_a_workbook_has_the_results_tables_and_the_terminal_its_words(call, tmp_path):
    told = call("solve", LICENCES, "--method", "exchange-graph", "-o", "Result.XLSX")
    sheets = {each.title: list(each.values) for each in openpyxl.load_workbook(tmp_path / "Result.XLSX")}
    assert list(sheets) == ["result", "summary", "prices", "allocation", "payments"]
    assert sheets["allocation"][1:] == [("A", "licence", 3, 3, 85, 255), ("C", "licence", 2, 2, 85, 170)]
    assert [row[1] for row in sheets["payments"][1:]] == [225, 0, 160, 0, 0]
    summary = dict(sheets["summary"])
    said = f"exchange-graph took {summary['iterations']} iterations and {summary['queries']} queries."
    assert said in told.stdout and f"Welfare: {summary['welfare']}" in told.stdout


def test_a_csv_has_every_table_or_the_one_named(call, tmp_path):
    def rows(*flags):
        assert call("solve", LICENCES, "-o", "out.csv", *flags).returncode == 0
        return list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))

    assert {row["table"] for row in rows()} == {"summary", "prices", "allocation", "payments"}
    assert [row["payment"] for row in rows("--table", "payments")] == ["225", "0", "160", "0", "0"]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["-o", "out.json"], "must end in .xlsx or .csv"),
        (["--table", "prices"], "add -o"),
        (["-o", "kept.csv", "--table", "rounds"], 'no table "rounds"'),
        (["-o", "kept.csv", "--method", "none"], "there is none called"),
        (["-o", "nowhere/out.csv"], "no such file"),
        (["-o", "bids.csv"], "this is the file being read"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(call, tmp_path, flags, said):
    files = {"bids.csv": "bidder,price\nAnn,5\nBo,4\n", "kept.csv": "mine"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    told = call("solve", "bids.csv", "--numbers", "values", "--supply", "1", *flags)
    assert (told.returncode, told.stdout) == (1, "") and said in told.stderr
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == files
