"""simulate, solve, import, and replay and export of a file."""

import dataclasses
import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from auctioneer import solvers
from auctioneer.engine.log import Chain
from auctioneer.files import exports
from auctioneer.files.reading import Options
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.payment_rules import PAYMENT_RULES
from tests import markets
from tests.cli.command import EXAMPLES, refusal_of, result_of, started, walras
from walras.cli.options import Sheet

LICENCES = EXAMPLES / "five-licences.json"


def rows(done):
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_the_table_explains_each_payment(call):
    done = call("simulate", LICENCES)
    assert {"licence 85 5 0", "A 3 licence 255 30 225", "The house collects 385.", "Welfare: 589"} <= {
        *rows(done)
    }
    assert done.stderr == ""


def test_sellers_lots_and_a_deficit_are_plain(call, saved):
    def order(name, side, price):
        bids = [{"quantity": 3, "values": {"power": price}, "side": side}]
        return {"name": name, "may_sell": {"power": 3}, "valuation": {"kind": "bids", "bids": bids}}

    orders = [order("town", "buy", 10), order("plant", "sell", 4)]
    file = saved({"lot": "0.5", "goods": [{"name": "power", "supply": 0}], "bidders": orders})
    done = call("simulate", file)
    # Each gains the whole surplus of 1.5 × (10 − 4), and the house pays for one of the two.
    assert {"town 1.5 power 6 0 6", "plant sells 1.5 power -6 9 -15"} <= {*rows(done)}
    assert "The house runs a deficit of 9: it pays out more than it collects." in rows(done)
    assert done.stderr.startswith("Warning: ")


def test_a_terminal_shows_rounds_and_clinches_and_names_stay_text(tmp_path, saved, licences):
    licences["bidders"][0]["name"] = "[/red] :smile: \u202eA"
    screen, terminal = pty.openpty()
    file, variables = saved(licences), {"TERM": "xterm"}
    with started("simulate", file, "--json", cwd=tmp_path, stderr=terminal, variables=variables) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as reading:
            while part := reading.read(4096):
                shown += part
        assert json.load(process.stdout)["payments"]["[/red] :smile: \u202eA"] == "225"
    assert "licence at 0; demand 15" in shown.decode()
    assert "[/red] :smile: \\u202eA clinches 1 at 65" in shown.decode()


def test_an_escape_in_a_message_is_not_obeyed(call):
    assert refusal_of(call("simulate", "\x1b[2J.json")) == "Error: \\x1b[2J.json: no such file or directory"


def test_standard_input_and_a_terminal_that_knows_only_ascii(tmp_path):
    with (EXAMPLES / "supply-chain.json").open() as file:
        variables = {"PYTHONIOENCODING": "ascii"}
        done = walras("simulate", "-", cwd=tmp_path, stdin=file, variables=variables)
    assert (done.returncode, "caf\\xe9 flour" in done.stdout) == (0, True)


def test_flags_override_the_file(call, saved, licences):
    file = saved(licences | {"format": "two-phase", "first_target": "highest"})
    flags = ("--format", "descending", "--target", "highest", "--payments", "clearing", "--seed", 7)
    result = result_of(call("simulate", file, *flags, "--start", "licence=110", "--start", 500, "--json"))
    assert (result["prices"], result["payments"]["A"]) == ({"licence": "103"}, "309")
    assert (result["format"], result["seed"], result["price_moves"]) == ("descending", 7, 7)
    assert result_of(call("simulate", LICENCES, "--step", 1, "--json"))["rounds"] == 86
    assert result_of(call("simulate", LICENCES, "--tick", "0.5", "--json"))["price_moves"] == 170
    assert result_of(call("solve", LICENCES, "--reserve", 120, "--json"))["unsold"] == {"licence": 2}


def test_a_start_for_every_good_rises_to_each_reserve(call, saved):
    bidders = [{"name": "ann", "valuation": {"kind": "unit-demand", "values": {"A": 9}}}]
    file = saved({"goods": [{"name": "A", "reserve": "4"}, {"name": "B"}], "bidders": bidders})

    def starts(*flags):
        return [good["start"] for good in result_of(call("import", file, *flags))["goods"]]

    assert starts("--start", 0) == ["4", "0"]
    assert starts("--start", 5, "--reserve", "B=7") == ["5", "7"]
    assert starts("--start", 2, "--reserve", "none") == ["2", "2"]
    assert "below the reserve 4" in refusal_of(call("simulate", file, "--start", "A=0"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", "absent.json"], "absent.json: no such file or directory"),
        (["solve", "."], ".: is a directory"),
        (
            ["simulate", LICENCES, "--format", "english"],
            'format: there is no format called "english"; did you mean "vickrey-english"?',
        ),
        (["simulate", LICENCES, "--format", "descending"], "goods[0] (licence).start: required"),
        (["simulate", LICENCES, "--start", "license=3"], 'no good "license"; did you mean "licence"?'),
        (["simulate", LICENCES, "--start", "high"], '"high" is not an amount'),
        (["simulate", LICENCES, "--tick", 2], "not a multiple of the tick 2"),
        (["simulate", LICENCES, "--max-rounds", 2], "the auction failed: max_rounds"),
        (["simulate", LICENCES, "--log", "absent/log.jsonl"], "absent/log.jsonl: no such file or directory"),
        (["solve", LICENCES, "--method", "guess"], "guess"),
        (["replay", LICENCES], "line 1: not an entry of a Walras log"),
        (["export", LICENCES], "line 1: not an entry of a Walras log"),
        (["replay", "absent.jsonl"], "absent.jsonl: no such file or directory"),
        (["replay", "3f9a1c0b7e52"], "walras.db"),
        (["replay", LICENCES, "--receipt", "3:9c1f"], '"3:9c1f" is not a receipt'),
        (["export", "3f9a1c0b7e52", "--as", "pdf"], "--as: expected one of jsonl, csv, xlsx, svg"),
        (["run", LICENCES, "--server", "http://127.0.0.1:0"], "set WALRAS_ADMIN_TOKEN"),
        (["bid", "seat", "--valuation", LICENCES], '"seat" is not a web address'),
    ],
)
def test_a_refusal_is_one_line_and_leaves_nothing_behind(arguments, message, call, tmp_path):
    assert message in refusal_of(call(*arguments))
    assert list(tmp_path.iterdir()) == []


def test_a_failed_auction_still_gives_its_result_as_json(call):
    done = call("simulate", LICENCES, "--max-rounds", 2, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "failed")


def test_output_that_cannot_be_written_is_no_traceback(tmp_path, saved):
    file = saved(markets.large(1, goods=6, bidders=50, top=100))
    with started("import", file, cwd=tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 1)
    with file.open() as unwritable:
        done = walras("import", LICENCES, cwd=tmp_path, stdout=unwritable)
    assert (done.returncode, done.stderr) == (1, "Error: bad file descriptor\n")


def test_an_imported_scenario_runs_as_its_spreadsheet_does(call, saved, tmp_path):
    (tmp_path / "bids.csv").write_text("who;n;p\nann;2;1,5\nbob;2;1,25\n")
    flags = ("--column", "bidder=who", "--column", "quantity=n", "--column", "price=p", "--supply", 3)
    flags += ("--numbers", "values")
    imported = call("import", "bids.csv", *flags)
    assert "decimal" in imported.stderr
    for source in ([saved(result_of(imported))], ["bids.csv", *flags]):
        assert result_of(call("simulate", *source, "--json"))["payments"] == {"ann": "1.25", "bob": "0"}


@pytest.fixture
def logged(call, tmp_path):
    """A result, and the entries of its log, which is in log.jsonl."""
    result = result_of(call("simulate", LICENCES, "--log", "log.jsonl", "--json"))
    del result["welfare"]
    return result, [json.loads(line) for line in (tmp_path / "log.jsonl").read_text().splitlines()]


def test_a_simulations_log_replays_however_it_was_saved(call, logged, tmp_path):
    text = (tmp_path / "log.jsonl").read_text()
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (tmp_path / "copy").write_text(text, encoding=encoding, newline="\r\n")
        assert result_of(call("replay", "copy", "--json")) == logged[0]
    (tmp_path / "copy").write_text("".join(text.splitlines(keepends=True)[:-1]))
    assert "the log has no outcome" in refusal_of(call("replay", "copy"))


def test_only_a_receipt_shows_up_a_log_that_was_sealed_anew(call, logged, tmp_path):
    entries, chain = logged[1], Chain()
    receipt = {"seq": 3, "hash": entries[3]["hash"]}
    entries[0]["scenario"]["name"] = "Another"
    bodies = ({key: part for key, part in entry.items() if key not in receipt} for entry in entries)
    (tmp_path / "forged.jsonl").write_text("\n".join(json.dumps(chain.append(body)) for body in bodies))
    assert call("replay", "forged.jsonl").returncode == 0
    for written in (f"3:{receipt['hash']}", receipt["hash"], json.dumps(receipt)):
        assert "The log holds the receipt." in call("replay", "log.jsonl", "--receipt", written).stdout
        assert "not the log that the seat" in refusal_of(call("replay", "forged.jsonl", "--receipt", written))
    assert "the log ends at" in refusal_of(call("replay", "log.jsonl", "--receipt", f"99:{receipt['hash']}"))


def test_export_goes_by_the_files_ending_and_harms_no_file(call, logged, tmp_path):
    for name, beginning in (("out.xlsx", b"PK"), ("out.svg", b"<"), ("out.jsonl", b'{"seq":0')):
        assert call("export", "log.jsonl", "-o", name).returncode == 0
        assert (tmp_path / name).read_bytes().startswith(beginning)
    assert "225" in call("export", "log.jsonl", "--as", "csv", "--table", "payments").stdout
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    refusal_of(call("export", "absent.jsonl", "-o", "out.xlsx"))
    assert "the file being read" in refusal_of(call("export", "log.jsonl", "-o", "log.jsonl"))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_help_keeps_up_with_the_engine(call):
    assert {
        "supply",
        "tick",
        "total",
        "ceiling",
        "most_winners",
        "noncompetitive",
        "quote",
        *(field.name for field in dataclasses.fields(Sheet)),
    } == set(Options.model_fields)
    shown = "".join((call("solve", "--help").stdout + call("export", "--help").stdout).split())
    names = (*FORMATS, *PAYMENT_RULES, *solvers.METHODS, *exports.KINDS, *exports.TABLES)
    assert [name for name in names if name not in shown] == []


def test_the_command_starts_without_its_heavy_libraries():
    code = "import sys, walras.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numpy", "scipy", "fastapi", "sqlalchemy", "httpx", "xlsxwriter"}.isdisjoint(loaded)
