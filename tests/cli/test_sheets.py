"""What the commands say of the job in a spreadsheet."""

import json
import os
import pty
import shlex
from contextlib import suppress
from pathlib import Path

import pytest

from tests.cli.command import started

SAMPLES = Path(__file__).parents[1] / "files" / "reading" / "samples"


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_ranks_show_no_money(call, command):
    told = call(command, SAMPLES / "ranks.csv", "--numbers", "ranks")
    assert "Ada     Robotics     1" in told.stdout and "Rank 1: 3 places" in told.stdout
    assert [word for word in ("Price", "Pays", "house", "Welfare", "Warning") if word in told.stdout] == []
    result = json.loads(call(command, SAMPLES / "ranks.csv", "--numbers", "ranks", "--json").stdout)
    assert (result["ranks"]["Cy"], result["prices"], result["payments"]) == ({"Film": "1"}, {}, {})


def test_ranks_outlast_an_import_and_a_log(call, tmp_path):
    scenario, log = tmp_path / "class.json", tmp_path / "class.jsonl"
    scenario.write_text(call("import", SAMPLES / "ranks.csv", "--numbers", "ranks").stdout)
    assert "valuation" not in scenario.read_text()
    told = call("simulate", scenario, "--log", log, "--progress")
    assert ("Rank 1: 3 places" in told.stdout, told.stderr) == (True, "")
    assert call("replay", log).stdout.startswith(told.stdout)
    assert json.loads(call("replay", log, "--json").stdout)["payments"] == {}


@pytest.mark.parametrize("command", ["solve", "simulate", "import", "compare", "run"])
def test_no_command_guesses_who_wins(call, command):
    told = call(command, SAMPLES / "costs.csv")
    assert (told.returncode, told.stdout) == (1, "")
    assert f"walras {command} {SAMPLES / 'costs.csv'} --numbers KIND\n" in told.stderr


@pytest.mark.parametrize(
    ("name", "flags", "blanks", "welfare"),
    [
        ("stalls.csv", [], {"KIND": "values", "ROLE=": "good=", " N": " 1"}, "1270"),
        ("slots.csv", ["--most-each", "1"], {"KIND": "values", "ROLE=": "quantity="}, "6"),
        ("workings.csv", ["--total", "1000", "--rows", "1:9"], {"ROLE=": "ignore="}, "1260"),
        ("unfilled.csv", ["--numbers", "costs"], {"AMOUNT": "10"}, "-15.5"),
        ("long-floats.csv", [], {"KIND": "values"}, "2.06441776"),
    ],
)
def test_the_command_of_a_refusal_is_accepted_once_filled_in(call, name, flags, blanks, welfare):
    refused = call("solve", SAMPLES / name, "--json", *flags).stderr
    command = next(line for line in refused.splitlines() if line.startswith("    walras"))
    for blank, word in blanks.items():
        command = command.replace(blank, word)
    assert json.loads(call(*shlex.split(command)[1:]).stdout)["welfare"] == welfare


def test_payments_that_are_chosen_are_not_said_to_be_clearing(call):
    told = call("import", SAMPLES / "costs.csv", "--numbers", "costs", "--payments", "vickrey")
    assert (json.loads(told.stdout)["payments"], "are used" in told.stderr) == ("vickrey", False)


def test_a_ceiling_bounds_what_an_indispensable_seller_is_paid(call):
    flags = ("--numbers", "costs", "--supply", "3", "--ceiling", "1500", "--json")
    result = json.loads(call("solve", SAMPLES / "tender.csv", *flags).stdout)
    assert set(result["payments"].values()) == {"-1500"}


def test_a_tender_sets_off_numbered_goods_and_blames_no_buyer(call, tmp_path):
    (tmp_path / "tender.csv").write_text("Bidder,Good,Ask price\nAlder,1,900\nBirch,1,700\n")
    told = call("solve", "tender.csv", "--numbers", "costs")
    assert 'sells 1 of "1"' in told.stdout and 'The house bought 1 of "1", and spent 900.' in told.stdout
    assert "the house pays that too" in told.stderr and "buyer" not in told.stderr


def test_a_terminal_asks_and_prints_the_command(call, tmp_path):
    primary, secondary = pty.openpty()
    file = SAMPLES / "cancelled.csv"
    with started("solve", file, "--json", cwd=tmp_path, stdin=secondary, stderr=secondary) as process:
        os.close(secondary)
        # Leave out the number, keep the active rows after a slip, leave out the time; values; the supply.
        os.write(primary, b"1\n9\n5\n1\n1\nmany\n1000\n\x04")
        output, shown = process.stdout.read(), b""
        with suppress(OSError):
            while piece := os.read(primary, 4096):
                shown += piece
    os.close(primary)
    assert json.loads(output)["allocation"] == {"A": {}, "B": {"good": 600}, "C": {"good": 400}}
    assert b"That answer does not fit" in shown
    [command] = [line for line in shown.decode().splitlines() if line.startswith("    walras")]
    assert call(*shlex.split(command)[1:]).stdout == output


@pytest.mark.parametrize(
    ("numbers", "supply", "cut_off"),
    [("values", 100, "99.1"), ("values", 150, "98.5"), ("values", 900, "98.5"), ("costs", 90, "99.1")],
)
def test_the_cut_off_is_the_worst_bid_accepted(call, tmp_path, numbers, supply, cut_off):
    (tmp_path / "bids.csv").write_text("Bidder,Quantity,Price\nAsh,60,99.2\nBo,40,99.1\nBo,50,98.5\n")
    told = call("solve", "bids.csv", "--numbers", numbers, "--supply", supply, "--payments", "as-bid")
    headings, _, row = told.stdout.splitlines()[2:5]
    assert (headings.split()[1], row.split()[1]) == ("Cut-off", cut_off)


def test_an_answer_that_names_thousands_of_rows_is_cut_short(call, tmp_path):
    rows = "".join(f"b{row // 20},{row},{row + 1}\n" for row in range(2_000))
    (sheet := tmp_path / "repeated.csv").write_text(f"bidder,north,south\n{rows}")
    told = call("solve", sheet, "--numbers", "values", "--shape", "matrix")
    assert "--row 'ignore=#2' --row 'ignore=#3' and 1,898 more" in told.stderr
    assert len(told.stderr) < 2_000
