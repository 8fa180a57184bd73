"""Packages on the command line: results, a long solve, and what-if."""

import json
import signal
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from tests.cli.command import EXAMPLES
from tests.formats.packages.hard import hard_market
from tests.study.test_what_if import TENDER

LICENCES = EXAMPLES / "two-licences.json"


def test_a_result_says_what_the_winners_had_to_beat(call):
    core, vickrey = (call("solve", LICENCES, "--payments", each).stdout for each in ("core", "vickrey"))
    assert "Ann and Bo must pay 100 together, to beat Cy (100 for 1 north, 1 south)." in core
    assert ("proved best" in core, "outside the core" in core, "Price" in core) == (True, False, False)
    assert "outside the core" in vickrey
    assert "Ann and Bo are charged 60 together, where it takes 100 to beat Cy" in vickrey


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_an_interrupt_ends_a_long_solve_with_the_best_found(saved, command):
    arguments = [sys.executable, "-m", "walras", command, saved(hard_market())]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*arguments, "--progress", "--solver-seconds", "60"], **pipes) as running:
        assert any(", gap " in line for line in running.stderr)
        running.send_signal(signal.SIGINT)
        shown = running.communicate(timeout=30)[0]
    assert (running.returncode, "NOT PROVED BEST" in shown, "are proved" in shown) == (0, True, False)
    assert "The house collects" in shown


def test_what_each_rule_costs_is_a_table_and_a_workbook(call, saved, tmp_path):
    files = [saved(TENDER, "a.json"), saved(TENDER | {"rules": TENDER["rules"][1:]}, "b.json")]
    shown = call("compare", *files, "--without-each-rule", "-o", tmp_path / "out.xlsx").stdout.splitlines()
    assert shown[0].split()[-2:] == ["Spent", "Change"]
    assert [line.split()[-2:] for line in shown[3:]] == [["6", "-4"], ["9", "-1"], ["6", "-4"], ["6", "0"]]
    book = load_workbook(tmp_path / "out.xlsx")
    headers, *rows = book["comparison"].values
    assert [row[headers.index("revenue_change")] for row in rows] == [None, 4, 1, 4, 0]
    assert (str(files[0]), "at most 2 winners", "sealed-packages", "as-bid", "Z", -3) in book[
        "payments"
    ].values
    plain = json.loads(call("compare", *files, "--json").stdout)["rows"]
    assert [row["result"]["house_balance"] for row in plain] == ["-10", "-6"]


def test_an_audit_that_runs_out_of_time_says_so_and_blames_no_earlier_release(call, saved):
    assert call("simulate", saved(hard_market(solver_seconds=1)), "--log", "log.jsonl").returncode == 0
    replayed = call("replay", "log.jsonl")
    assert (replayed.returncode, "NOT PROVED BEST" in replayed.stdout) == (0, True)
    assert "earlier release" not in replayed.stdout
