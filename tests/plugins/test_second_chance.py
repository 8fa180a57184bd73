"""The example plug-in, played by commands and by a server that know it only through its entry point."""

import csv
import io
import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.cli.command import EXAMPLES, ROOT, environment, refusal_of, result_of, walras
from tests.engine.playing import resealed
from tests.live import ServerProcess
from tests.plugin import PACKAGE, STALLS, plugin_path  # noqa: F401
from tests.server.playing import ok, refusal

SCENARIO = json.loads(STALLS.read_text(encoding="utf-8"))
# Ann's 90 wins first. For the stall that is left, Bob's 35 beats Cy's 20.
SOLD = {
    "prices": {},
    "discounts": {},
    "allocation": {"Ann": {"stall": 2, "socket": 1}, "Bob": {"stall": 1}, "Cy": {}},
    "payments": {"Ann": "90", "Bob": "35", "Cy": "0"},
    "rounds": 2,
}


@pytest.fixture
def run(plugin_path, tmp_path):  # noqa: F811
    def run(*arguments, **changes):
        (tmp_path / "stalls.json").write_text(json.dumps(SCENARIO | changes), encoding="utf-8")
        return walras(*arguments, cwd=tmp_path, variables={"PYTHONPATH": str(plugin_path)})

    return run


@pytest.fixture
def server(plugin_path, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setenv("PYTHONPATH", str(plugin_path))
    with ServerProcess(tmp_path) as started:
        yield started


def rows(text):
    return [list(row.values()) for row in csv.DictReader(io.StringIO(text.removeprefix("\ufeff")))]


def test_it_is_simulated_replayed_and_exported(run, tmp_path):
    result = result_of(run("simulate", "stalls.json", "--json", "--log", "log.jsonl"))
    assert result.items() >= (SOLD | {"welfare": "125"}).items()
    replayed = run("replay", "log.jsonl").stdout
    assert "goes the same way" in replayed and "Price" not in replayed and "Discount" not in replayed
    assert rows(run("export", "log.jsonl", "--as", "csv", "--table", "allocation").stdout) == [
        ["Ann", "stall", "2", "2", "", "90"],
        ["Ann", "socket", "1", "1", "", ""],
        ["Bob", "stall", "1", "1", "35", "35"],
    ]
    assert (
        "Bob,buys,stall,1,35,35,0,35" in run("export", "log.jsonl", "--as", "csv", "--table", "result").stdout
    )
    assert run("export", "log.jsonl", "-o", "all.xlsx").returncode == 0
    chart = ElementTree.fromstring(run("export", "log.jsonl", "--as", "svg").stdout)
    assert "no prices" in "".join(chart.itertext())
    assert "no format called" in refusal_of(walras("replay", "log.jsonl", cwd=tmp_path))


@pytest.mark.parametrize(
    ("forged", "finding"),
    [
        ({"payments": SOLD["payments"] | {"Bob": "34"}, "house_balance": "124"}, "what Bob gets or pays"),
        (
            {"allocation": SOLD["allocation"] | {"Bob": {"stall": 2}}, "unsold": {"stall": -1}},
            'more of "stall" is given out than there is',
        ),
        ({"prices": {"stall": "1", "socket": "1"}}, "prices does not follow"),
    ],
)
def test_a_forged_outcome_fails_the_audit(run, tmp_path, forged, finding):
    run("simulate", "stalls.json", "--log", "log.jsonl")
    log = tmp_path / "log.jsonl"
    entries = [json.loads(line) for line in log.read_text(encoding="utf-8").splitlines()]
    entries[-1]["result"] |= forged
    log.write_text("\n".join(resealed(entries)), encoding="utf-8")
    assert finding in refusal_of(run("replay", "log.jsonl"))


def test_it_is_compared_but_not_solved(run):
    assert "second-chance has none; simulate it" in run("solve", "stalls.json").stderr
    compared = run("compare", "stalls.json", "--format", "second-chance")
    assert re.search(r"second-chance +as-bid +100.0% +125 ", compared.stdout), compared


def test_its_option_takes_effect(run):
    result = result_of(run("simulate", "stalls.json", "--json", most_winners=1))
    assert (result["allocation"]["Bob"], result["unsold"], result["rounds"]) == ({}, {"stall": 1}, 1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"most_winners": 0}, "most_winners: input should be greater"),
        ({"format": "ausubel"}, "most_winners: there is no such field"),
        ({"activity": "90%"}, "activity: only the format spectrum-clock has this"),
        ({"payments": "clearing"}, "payments: clearing payments need a final price for each good"),
        ({"goods": [{"name": "stall", "supply": -1}]}, "only the house sells"),
    ],
)
def test_what_it_cannot_run_is_refused(run, changes, words):
    assert words in refusal_of(run("simulate", "stalls.json", **changes))


def test_its_scenario_passes_to_another_process(plugin_path):  # noqa: F811
    def python(script, given=b""):
        command = [sys.executable, "-c", f"import pickle, sys, walras; {script}"]
        env = environment(PYTHONPATH=str(plugin_path))
        return subprocess.run(command, input=given, env=env, capture_output=True, check=True).stdout

    sent = python(f"pickle.dump(walras.read_scenario({str(STALLS)!r}), sys.stdout.buffer)")
    assert python("print(pickle.load(sys.stdin.buffer).to_json()['most_winners'])", sent).strip() == b"2"


def test_a_plug_in_that_cannot_be_loaded_is_named_and_the_built_in_formats_still_run(run, tmp_path):
    # The folder of a command that is run with `python -m` is on its path.
    (broken := tmp_path / "broken-1.dist-info").mkdir()
    (broken / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (broken / "entry_points.txt").write_text("[walras.formats]\nbroken = nowhere:FORMAT\n")
    assert "broken cannot be loaded from nowhere" in refusal_of(
        run("simulate", "stalls.json", format="broken")
    )
    assert run("simulate", EXAMPLES / "one-item.json", "--log", "log.jsonl").returncode == 0
    assert run("export", "log.jsonl", "--as", "csv").returncode == 0


def test_a_kind_of_question_whose_name_is_taken_is_refused(run, tmp_path):
    # The command's own folder comes first on its path.
    source = (PACKAGE / "walras_second_chance.py").read_text(encoding="utf-8")
    (tmp_path / "walras_second_chance.py").write_text(source.replace('"offer"', '"bids"'), encoding="utf-8")
    assert "whose name is taken: bids" in refusal_of(run("simulate", "stalls.json"))


def test_the_guide_quotes_the_package_as_it_is():
    guide = (ROOT / "docs/guides/plug-ins.md").read_text(encoding="utf-8")
    files = {"python": "walras_second_chance.py", "toml": "pyproject.toml"}
    excerpts = re.findall(r"^```(python|toml)\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)
    assert len(excerpts) == 5
    for language, excerpt in excerpts:
        assert excerpt in (PACKAGE / files[language]).read_text(encoding="utf-8")


def test_it_is_played_over_http(server):
    described = ok(server.operator.get("/formats"))["formats"][-1]
    assert (described["name"], described["priced"]) == ("second-chance", False)
    assert described["questions"]["offer"]["properties"]["amount"]["format"] == "money"
    assert list(described["options"]["properties"]) == ["most_winners"]
    schemas = ok(server.operator.get(f"{server.url}/openapi.json"))["components"]["schemas"]
    assert {"most_winners", "activity"} <= schemas["Scenario"]["properties"].keys() and "Offer" in schemas

    ann, _, cy = SCENARIO["bidders"]
    created = server.create(SCENARIO | {"bidders": [ann, {"name": "Bob"}, cy]})
    path, bob = f"/auctions/{created['id']}", server.seat(created["bidders"][1]["token"])
    ok(server.operator.post(f"{path}/start"))
    state = ok(bob.get("/seat", params={"wait": 30}))
    assert (state["auction"]["most_winners"], state["auction"]["prices"]) == (2, {})
    assert "stage" not in state["question"]
    ok(bob.put("/seat/answers/1", json={"bundle": {"stall": 1, "socket": 1}, "amount": 60}))
    question = ok(bob.get("/seat", params={"wait": 30}))["question"]
    assert (question["stage"], question["available"]) == ("supplementary", {"stall": 1, "socket": 0})
    too_much = bob.put("/seat/answers/2", json={"bundle": {"socket": 1}, "amount": 35})
    assert "more than is available" in refusal(too_much, 422)
    ok(bob.put("/seat/answers/2", json={"bundle": {"stall": 1}, "amount": 35}))

    state = server.finish(created["id"])
    assert state["prices"] == {} and state["result"].items() >= SOLD.items()
    assert ok(bob.get("/seat"))["result"].items() >= {"prices": {}, "payment": "35"}.items()
    (statement,) = ok(bob.get("/seat/statement"))["statements"]
    assert (statement["payment"], statement["adjustment"], statement["lines"][0]["price"]) == (
        "35",
        None,
        "35",
    )
    audit = ok(server.operator.get(f"{path}/audit"))
    assert (audit["problems"], audit["reservations"], audit["rerun"]) == ([], [], "same")
    assert ok(server.operator.get(f"{path}/scenario"))["most_winners"] == 2
    exported = server.operator.get(f"{path}/export", params={"as": "csv", "table": "payments"})
    assert rows(exported.text)[1][:3] == ["Bob", "35", ""]


def test_it_goes_with_an_edit_a_restart_a_withdrawal_and_the_next_auction(server):
    _, _, cy = SCENARIO["bidders"]
    scenario = SCENARIO | {"bidders": [{"name": "Ann"}, {"name": "Bob"}, cy]}
    created = server.create(scenario | {"most_winners": 1})
    path = f"/auctions/{created['id']}"
    ann, bob = (server.seat(seat["token"]) for seat in created["bidders"][:2])
    ok(server.operator.put(f"{path}/scenario", json=scenario))
    ok(server.operator.post(f"{path}/start"))
    assert ok(ann.get("/seat", params={"wait": 30}))["auction"]["most_winners"] == 2
    ok(ann.put("/seat/answers/1", json={"bundle": {"stall": 2, "socket": 1}, "amount": 90}))
    ok(bob.put("/seat/answers/1", json={"bundle": {"stall": 1, "socket": 1}, "amount": 60}))
    assert ok(bob.get("/seat", params={"wait": 30}))["question"]["round"] == 2
    server.kill()
    server.start()
    ok(server.operator.post(f"{path}/seats/0/withdraw"))
    ok(bob.put("/seat/answers/2", json={"bundle": {}, "amount": 0}))
    # Without Ann, the first offers of Bob and Cy both fit.
    assert server.finish(created["id"])["result"]["payments"] == {"Ann": "0", "Bob": "60", "Cy": "50"}
    audit = ok(server.operator.get(f"{path}/audit"))
    assert (audit["problems"], audit["rerun"]) == ([], "same")
    following = ok(server.operator.post(f"{path}/next", json={}))
    assert (
        ok(server.operator.get(f"/auctions/{following['auctions'][0]['id']}/scenario"))["most_winners"] == 2
    )
