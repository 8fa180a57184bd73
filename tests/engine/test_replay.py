"""The log, its audit, and taking an auction up again from it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from auctioneer.engine.bot import Bot
from auctioneer.engine.log import LOG_VERSION, outcome_entry, round_entry
from auctioneer.engine.replay import replay
from auctioneer.formats.legs.leg_length import LegLength
from tests.cli.command import walras
from tests.engine.playing import EXAMPLES, example, play, resealed, restore
from tests.extras import extra
from tests.oracle import Oracle

RELEASED = sorted((Path(__file__).parent / "released").glob("*.jsonl"))
WITHOUT_BUDGETS = [path for path in RELEASED if "budget" not in path.stem]


@pytest.fixture
def played():
    return play(example("supply-chain"))


def test_a_log_replays_to_its_result_and_holds_no_valuation(played):
    verdict = replay(played.lines)
    assert (verdict.problems, verdict.rerun) == ([], "same")
    assert verdict.result.to_json() | {"welfare": played.result["welfare"]} == played.result
    assert all(bidder["valuation"] is None for bidder in played.entries[0]["scenario"]["bidders"])


def test_an_unfinished_log_is_sound_but_has_no_result(played):
    verdict = replay(played.lines[:3])
    assert (verdict.problems, verdict.result) == ([], None)


def test_any_altered_removed_or_swapped_line_breaks_the_chain(played):
    lines = played.lines
    for index, line in enumerate(lines[:-1]):
        altered = line.replace('"type"', '"extra":1,"type"', 1)
        for damaged in ([altered, lines[index + 1]], [lines[index + 1]], [lines[index + 1], line]):
            (problem,) = replay([*lines[:index], *damaged, *lines[index + 2 :]]).problems
            assert problem.startswith(f"line {index + 1}")
            assert "the hash chain is broken" in problem


def move_a_change(entries):
    entry, name = next((e, name) for e in entries[2:-1] for name, a in e["answers"].items() if a["changes"])
    change = entry["answers"][name]["changes"][0]
    change["after"] += 1 if change["after"] == 1 else -1


def swap_bundles(entries):
    allocation = entries[-1]["result"]["allocation"]
    allocation["bakery"], allocation["café"] = allocation["café"], allocation["bakery"]
    discounts = entries[-1]["result"]["discounts"]
    discounts["bakery"], discounts["café"] = "-14", "14"


def overcharge(entries):
    result = entries[-1]["result"]
    result["payments"]["café"], result["discounts"]["café"], result["house_balance"] = "1", "-1", "-8"


def ask_demand_twice(entries):
    entries[2] = entries[1] | {"round": 2}


def stop_settlement_early(entries):
    evidence = entries[-1]["evidence"]
    evidence["without"]["mill"] = evidence["at"]


def pass_over_in_settlement(entries):
    entry = next(each for each in reversed(entries[1:-1]) if each["settlement"] and "mill" in each["seats"])
    del entry["seats"]["mill"], entry["answers"]["mill"]


@pytest.fixture(scope="module", params=[2, LOG_VERSION], ids=["audit-alone", "this-release"])
def sound_log(request):
    entries = play(example("supply-chain")).entries
    entries[0]["version"] = request.param
    assert replay(resealed(entries)).problems == []
    return json.dumps(entries)


@pytest.mark.parametrize(
    ("forge", "words"),
    [
        (move_a_change, ""),
        (swap_bundles, '"café" gets a bundle that it did not ask for'),
        (overcharge, '"café" pays 1, but the answers give 0'),
        (pass_over_in_settlement, 'settlement left "mill" unasked'),
        (stop_settlement_early, 'the settlement of "mill" stopped before'),
        (
            lambda entries: entries[-1]["result"]["prices"].update({"river grain": "5"}),
            "final prices are not",
        ),
        (lambda entries: entries[-1]["result"].update(house_balance="0"), "house_balance does not follow"),
        (lambda entries: entries[-1]["result"]["allocation"].update(bakery={}), "is left over"),
        (lambda entries: entries[1]["answers"].pop("mill"), '"mill" neither answered nor withdrew'),
        (lambda entries: entries.pop(2), "out of order"),
        (lambda entries: entries.append(entries[2]), "goes on after its outcome"),
        (lambda entries: entries[2].pop("seats"), "malformed"),
        (lambda entries: entries[2]["answers"].update(ghost={"changes": []}), '"ghost" answers, but was not'),
        (lambda entries: entries[2]["withdrawn"].update(ghost="gone"), '"ghost" is not in the auction'),
        (lambda entries: entries[2].update(withdrawn="cancelled"), "malformed"),
        (lambda entries: entries[-1].update(type="verdict"), 'a log has no "verdict" entry'),
        (lambda entries: entries[-1]["result"].update(status="cancelled"), "payments does not follow"),
        (lambda entries: entries[-1]["evidence"]["at"].update(after=0.5), "no leg has a point 0.5 ticks"),
        (ask_demand_twice, "every round after the first must be a leg"),
        (lambda entries: entries[0].update(version=99), "needs a newer Walras"),
    ],
)
def test_a_forgery_with_mended_hashes_fails_the_audit(sound_log, forge, words):
    entries = json.loads(sound_log)
    forge(entries)
    assert any(words in problem for problem in replay(resealed(entries)).problems)


@pytest.mark.parametrize("lines", [[], ["not json"], ["[]"], ["{}"], [b"\xff"], ['{"seq": 0, "x": NaN}']])
def test_what_is_no_log_is_said_to_be_none(lines):
    (problem,) = replay(lines).problems
    assert "log" in problem


@pytest.fixture
def older(monkeypatch):
    """A log by an engine that chose other legs."""
    with monkeypatch.context() as patch:
        patch.setattr(LegLength, "_wanted", lambda *_: 7)
        return play(example("spring-bands"))


@pytest.mark.parametrize("claim", [{}, {"engine": 1}, {"engine": 2}, {"engine": 99}, {"version": 0}])
def test_a_log_cannot_escape_the_rerun_by_naming_another_engine(older, claim):
    older.entries[0] |= claim
    assert "asks other questions" in replay(resealed(older.entries)).problems[0]


def test_other_questions_in_an_earlier_releases_layout_are_a_reservation(older, tmp_path):
    older.entries[0]["version"] = 2
    verdict = replay(lines := resealed(older.entries))
    assert (verdict.problems, verdict.rerun) == ([], "different")
    (tmp_path / "log.jsonl").write_text("\n".join(lines), encoding="utf-8")
    done = walras("replay", "log.jsonl", cwd=tmp_path)
    assert f"Reservation: {verdict.reservations[0]}" in done.stderr
    assert "passes only with the reservations" in done.stdout


@pytest.mark.parametrize("kept", [1, 2, 3, 12])
def test_an_unfinished_log_by_another_engine_continues_from_its_last_prices(older, kept):
    scenario, auction = example("spring-bands"), restore(older.entries[:kept])
    bots = {
        each["name"]: Bot(auction.market, each["name"], each["valuation"]) for each in scenario["bidders"]
    }
    if kept > 1:
        assert auction.asked["question"]["prices"] == older.entries[kept - 1]["report"]["prices"]
    while auction.asked:
        auction.close({name: bot.answer(auction.question(name)) for name, bot in bots.items()})
    Oracle(scenario).check(auction.result.to_json())


def test_a_log_replays_in_a_process_that_hashes_otherwise(played):
    script = (
        "import sys; from auctioneer.engine.replay import replay; "
        "v = replay(sys.stdin); print(v.problems, v.rerun)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script],
        input="\n".join(played.lines),
        env=os.environ | {"PYTHONHASHSEED": "12345"},
        cwd=EXAMPLES.parent,
        capture_output=True,
        text=True,
    )
    assert run.stdout.strip() == "[] same"


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_logs_written_by_releases_still_replay(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    verdict = replay(lines)
    assert verdict.problems == []
    assert verdict.result.to_json().items() >= json.loads(lines[-1])["result"].items()


@pytest.mark.parametrize("path", WITHOUT_BUDGETS, ids=lambda path: path.stem)
def test_scenario_files_of_releases_still_give_their_results(path):
    logged = json.loads(path.read_text(encoding="utf-8").splitlines()[-1])["result"]
    result = play(path.with_suffix(".json").read_bytes()).result
    assert (result["prices"], result["payments"]) == (logged["prices"], logged["payments"])


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
@pytest.mark.parametrize("places", [4, extra(12)])
def test_an_auction_that_a_release_left_half_done_carries_on(path, places):
    entries = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    scenario, logged = json.loads(path.with_suffix(".json").read_bytes()), entries[-1]["result"]
    # An auction keeps the rule on budgets that its first round shows.
    for kept in range(1 if path in WITHOUT_BUDGETS else 2, len(entries) - 1, 1 + len(entries) // places):
        auction, log = restore(entries[:kept]), entries[:kept]
        bots = {
            each["name"]: Bot(auction.market, each["name"], each["valuation"]) for each in scenario["bidders"]
        }
        while auction.asked:
            answers = {name: bots[name].answer(auction.question(name)) for name in auction.asked["seats"]}
            log.append(round_entry(auction.close(answers)))
        verdict = replay(resealed([*log, outcome_entry(auction.result, auction.evidence)]))
        result = verdict.result.to_json()
        # In the spectrum clock the release's bots gave a lot up sooner than their budget needed.
        fields = ["allocation"] if path.stem == "2-budget-spectrum-clock" else ["prices", "payments"]
        assert verdict.problems == []
        assert [result[field] for field in fields] == [logged[field] for field in fields]


def test_the_audit_points_out_a_payment_that_a_release_let_a_bidder_pump():
    lines = (Path(__file__).parent / "released" / "insincere" / "1-pumped.jsonl").read_text().splitlines()
    (problem,) = replay(lines).problems
    assert problem == '"A" pays -999999983, less than the 5 that reserves and ceilings allow'


@pytest.mark.parametrize("name", ["1-fickle", "1-withdrawn-in-settlement"])
def test_logs_of_a_release_with_insincere_bidders_still_pass(name):
    lines = (Path(__file__).parent / "released" / "insincere" / f"{name}.jsonl").read_text().splitlines()
    verdict = replay(lines)
    assert (verdict.problems, verdict.result.status) == ([], "finished")


def test_what_only_the_first_release_allowed_is_a_reservation_in_its_logs_and_fails_any_other():
    lines = (Path(__file__).parent / "released" / "insincere" / "1-fickle.jsonl").read_text().splitlines()
    finding = 'the settlement of "A" stopped before the others\' market cleared'
    assert finding in replay(lines).reservations
    first, *rest = map(json.loads, lines)
    for change in ({"version": 2}, {"version": 3}, {"scenario": first["scenario"] | {"binding": False}}):
        assert finding in replay(resealed([first | change, *rest])).problems
