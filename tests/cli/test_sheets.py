"""What the commands say of the job in a spreadsheet."""

import json
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("command", ["solve", "simulate", "import"])
def test_a_doubt_is_the_last_thing_told(call, command):
    told = call(command, SAMPLES / "ranks.csv", "--json")
    last = told.stderr.splitlines()[-1]
    assert (told.returncode, last[:8], "--numbers ranks" in last) == (0, "Warning:", True)
    assert json.loads(told.stdout)
    assert "Warning" not in call(command, SAMPLES / "ranks.csv", "--numbers", "values").stderr


@pytest.mark.parametrize(("flag", "welfare"), [("--one-each", "130"), ("--no-one-each", "170")])
def test_a_refusal_names_flags_that_settle_it(call, flag, welfare):
    command = ("solve", SAMPLES / "alternatives.csv", "--supply", "1", "--json")
    refused = call(*command)
    assert (refused.returncode, flag in refused.stderr) == (1, True)
    assert json.loads(call(*command, flag).stdout)["welfare"] == welfare


def test_payments_that_are_chosen_are_not_said_to_be_clearing(call):
    told = call("import", SAMPLES / "costs.csv", "--payments", "vickrey")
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
