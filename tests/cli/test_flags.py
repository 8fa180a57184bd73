"""No flag is passed over in silence, and no file gets the log unless that was asked for."""

import pytest

import walras
from tests.cli.command import EXAMPLES, refusal_of, result_of

LICENCES, RENT = EXAMPLES / "five-licences.json", EXAMPLES / "shared-rent.json"


@pytest.fixture
def log(tmp_path):
    with (tmp_path / "log.jsonl").open("w") as file:
        walras.simulate(LICENCES, log=file.write)
    return "log.jsonl"


@pytest.mark.parametrize(
    "arguments",
    [
        ["simulate", LICENCES, "--step", "5", "--step=10"],
        ["simulate", LICENCES, "--binding", "--no-binding"],
        ["compare", LICENCES, "--target", "lowest", "--target", "highest"],
        ["export", "log.jsonl", "-o", "a.csv", "--output", "b.csv"],
    ],
)
def test_a_flag_that_takes_one_value_is_refused_twice(call, arguments):
    done = call(*arguments)
    assert done.returncode == 2 and "more than once" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "idle"),
    [
        (["simulate", LICENCES, "--step", "5", "--start", "2", "--no-binding", "--max-rounds", "99"], []),
        (
            ["simulate", LICENCES, "--format", "product-mix", "--step", "5", "--no-binding"],
            ["step", "no-binding"],
        ),
        (["simulate", RENT, "--target", "lowest"], ["target"]),
        (["solve", LICENCES, "--step", "5", "--start", "2", "--seed", "1"], ["step", "start"]),
        (["solve", LICENCES, "--start", "2", "--payments", "ausubel"], []),
        (["compare", LICENCES, "--format", "product-mix", "--step", "5", "--jobs", "2"], ["step", "jobs"]),
        (["compare", LICENCES, "--format", "product-mix", "--format", "ausubel", "--step", "5"], []),
        (["compare", LICENCES, "--format", "descending", "--start", "5"], ["start"]),
        (["replay", "log.jsonl", "--db", "sqlite:///other.db"], ["db"]),
    ],
)
def test_a_flag_that_can_do_nothing_says_so(call, log, arguments, idle):
    done = call(*arguments)
    assert done.returncode == 0, done.stderr
    told = [line.split()[1] for line in done.stderr.splitlines() if line.startswith("Warning: --")]
    assert told == [f"--{flag}" for flag in idle]


def test_every_step_is_compared(call):
    rows = result_of(call("compare", LICENCES, "--format", "ausubel", "--step", 5, "--step", "50%", "--json"))
    assert [row["step"] for row in rows["rows"]] == ["5", "50%"]


def test_export_refuses_an_ending_that_it_does_not_know(call, log, tmp_path):
    for name in ("report.pdf", "report"):
        assert "use .jsonl, .csv, .xlsx, .svg, or add --as" in refusal_of(call("export", log, "-o", name))
    assert "but --as says jsonl" in refusal_of(call("export", log, "--as", "jsonl", "-o", "report.xlsx"))
    assert not list(tmp_path.glob("report*"))
    assert call("export", log, "--as", "csv", "-o", "report.txt").returncode == 0
    assert (tmp_path / "report.txt").read_text("utf-8-sig").startswith("table,")
