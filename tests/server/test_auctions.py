"""The operator's routes, and whole auctions through them."""

import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import openpyxl
import pytest

from auctioneer.engine.catalogue import Catalogue
from auctioneer.engine.replay import replay
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.formats import FORMATS
from server.api import auction_shapes, round_shapes, scenario_shapes, shapes
from server.offline import read_log
from server.shipped_folders import EXAMPLES
from tests.server.playing import Table, events, example, ok, one_item, outcome, refusal, simulated


def test_five_licences_end_as_ausubel_has_it(server):
    table = Table(server, example("five-licences"))
    result = table.check()
    assert outcome(result) == (
        {"licence": "85"},
        {"A": {"licence": 3}, "C": {"licence": 2}},
        {"A": "225", "C": "160"},
    )
    assert result["id"] == table.id
    assert replay(read_log(server.database_url, table.id)).result.to_json() == result
    assert list(read_log(server.database_url, table.id)) == table.get("log").text.splitlines()


def test_every_example_runs_by_itself_as_it_does_without_a_server(server):
    listed = ok(server.seat(None).get("/examples"), scenario_shapes.Examples)["examples"]
    assert len(listed) >= 5
    for each in listed:
        scenario = ok(server.operator.get(f"/examples/{each['name']}")) | {"seed": 1}
        auction = server.create(scenario)["id"]
        ok(server.operator.post(f"/auctions/{auction}/start"))
        result, expected = server.finish(auction)["result"], simulated(scenario)
        expected.pop("welfare", None)
        assert result == expected | {"id": auction}, each["name"]


def test_the_swiss_quota_auction_runs_by_proxies(server, outside):
    reply = server.operator.post("/auctions", content=(outside / "cases/swiss-quota-29775.json").read_bytes())
    auction = ok(reply, auction_shapes.Created)["id"]
    server.operator.post(f"/auctions/{auction}/start")
    assert list(server.finish(auction)["result"]["prices"].values()) == ["689"]


def test_money_never_passes_through_a_float(server):
    exact = '{"tick": 1.00000000000000000001, "goods": [{"name": "a"}], "bidders": [{"name": "b"}]}'
    auction = ok(server.operator.post("/auctions", content=exact))["id"]
    assert ok(server.operator.get(f"/auctions/{auction}/scenario"))["tick"] == "1.00000000000000000001"


def test_a_bad_scenario_is_refused_with_the_field_and_the_cause(server):
    for route in ("/auctions", "/scenarios/check"):
        detail = refusal(server.operator.post(route, json=one_item(3, 2.5)), 422)
        assert "bidders[1] (b1)" in detail and "use a tick of 0.5" in detail
        assert "line 1, column 2" in refusal(server.operator.post(route, content="{"), 422)


def test_warnings_come_with_the_auction(server):
    scenario = one_item(3, 2, payments="ausubel")
    warnings = ok(server.operator.post("/scenarios/check", json=scenario), shapes.Warnings)["warnings"]
    assert "wins nothing may still pay" in warnings[0]
    table = Table(server, scenario, start=False)
    assert table.created["warnings"] == table.state()["warnings"] == warnings


def test_a_repeated_creation_makes_one_auction(server):
    def create(scenario):
        return server.operator.post("/auctions", json=scenario, headers={"Idempotency-Key": "once"})

    with ThreadPoolExecutor(4) as threads:
        first, *others = [ok(reply) for reply in threads.map(create, [one_item(3, 2, seed=None)] * 4)]
    assert others == [first] * 3
    assert ok(server.seat(first["bidders"][1]["token"]).get("/seat"))["seat"]["name"] == "b1"
    assert "another scenario" in refusal(create(one_item(4, 2)), 409)


def test_lists_come_in_pages(server):
    made = [server.create(one_item(1))["id"] for _ in range(3)]
    first = ok(server.operator.get("/auctions?limit=2"), auction_shapes.AuctionPage)
    second = ok(server.operator.get(f"/auctions?limit=2&after={first['next']}"))
    assert [each["id"] for each in first["items"] + second["items"]][:3] == made[::-1]

    table = Table(server, one_item(12, 9, step=1))
    rounds, found, after = table.check()["rounds"], [], 0
    while after is not None:
        page = ok(table.get("rounds", after=after, limit=5), round_shapes.RoundPage)
        found, after = found + page["items"], page["next"]
    assert found == [entry for entry in table.log() if entry["type"] == "round"]
    brief = ok(table.get("rounds", brief=True))["items"]
    assert [each["report"]["prices"]["item"] for each in brief] == [str(price) for price in range(rounds)]
    assert "answers" not in brief[0]


def test_a_paused_auction_takes_answers_and_closes_no_round(server):
    table = Table(server, one_item(9, 5))
    assert table.post("pause")["status"] == table.post("pause")["status"] == "paused"
    assert [player.answer()["status"] for player in table.players] == ["paused", "paused"]
    state = table.state(wait=0.3, after=1)
    assert (state["round"], state["waiting_for"]) == (1, [])
    assert "is paused" in refusal(server.operator.post(f"{table.path}/start"), 409)
    assert [each["event"] for each in table.post("resume")["events"]] == ["started", "paused", "resumed"]
    table.check()


@pytest.mark.parametrize("rounds", [None, 0, 2])
def test_a_cancelled_auction_tells_its_seats_and_leaves_a_sound_log(server, rounds):
    table = Table(server, one_item(90, 50), start=rounds is not None)
    if rounds:
        table.play(until=lambda state: state["round"] > rounds)
    assert table.post("cancel")["result"]["rounds"] == (rounds or 0)
    assert table.post("cancel")["reason"] == "cancelled by the operator"
    own = table.players[0].state(wait=60)
    assert (own["status"], own["question"], own["result"]["bundle"]) == ("cancelled", None, {})
    assert replay(table.get("log").iter_lines()).ok
    for action in ("start", "pause", "resume", "bots", "seats/0/withdraw"):
        assert "is cancelled" in refusal(server.operator.post(f"{table.path}/{action}"), 409)


def test_reaching_max_rounds_fails_the_auction_with_the_reason(server):
    table = Table(server, one_item(90, 50, step=1, max_rounds=3))
    state = table.play()
    assert state["status"] == "failed" and "no result after 3 rounds" in state["reason"]
    assert table.players[0].state()["result"]["reason"] == state["reason"]


def test_the_seed_is_hidden_until_the_end(server):
    seed = 918273645546372
    table = Table(server, one_item(90, 50, seed=seed))
    table.play(until=lambda state: state["round"] == 3)
    routes = ("", "scenario", "log", "rounds", "audit", "export", "projector")
    shown = [table.get(route).raise_for_status().text for route in routes]
    shown += [json.dumps(table.players[0].state()), *read_log(server.database_url, table.id)]
    assert not any(str(seed) in text for text in shown)
    assert replay(table.get("log").iter_lines()).ok
    assert (
        table.check()["seed"]
        == table.log()[0]["scenario"]["seed"]
        == ok(table.get("scenario"))["seed"]
        == seed
    )


def test_the_operator_follows_an_auction_by_events(server):
    table = Table(server, one_item(9, 5), start=False)
    with server.seat(server.token).stream("GET", f"{table.path}/events") as reply:
        states = events(reply)
        assert next(states)["status"] == "waiting"
        table.post("start")
        table.players[0].answer()
        state = next(state for state in states if state["waiting_for"] == ["b1"])
        assert [seat["connected"] for seat in state["seats"]] == [True, False]
        result = table.check()
        assert list(states)[-1]["result"] == result


@pytest.mark.parametrize("disclosure", ["prices", "demand"])
def test_the_projector_shows_nothing_private(server, disclosure):
    table = Table(server, one_item(90, 50, 70, disclosure=disclosure))
    table.play(until=lambda state: state["round"] == 2)
    expected = {"item": [3, 3]} if disclosure == "demand" else None
    assert ok(table.get("projector"), auction_shapes.Projection)["demand"] == expected
    assert table.players[0].state()["auction"]["demand"] == expected
    table.check()
    with server.operator.stream("GET", f"{table.path}/projector/events") as reply:
        (last,) = events(reply)
    assert last["prices"] == {"item": "70"} and '"b0"' not in json.dumps(last)


def test_exports_hold_the_result(server):
    table = Table(server, example("five-licences"), start=False)
    assert "has not started" in refusal(table.get("export"), 409)
    table.post("start")
    table.check()
    rows = list(csv.reader(io.StringIO(table.get("export", table="payments").content.decode("utf-8-sig"))))
    assert any(row[0] == "A" and "225" in row for row in rows)
    workbook = table.get("export", **{"as": "xlsx"})
    assert workbook.headers["content-disposition"].endswith(f'{table.id}.xlsx"')
    assert "payments" in openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames
    assert ElementTree.fromstring(table.get("export", **{"as": "svg"}).content).tag.endswith("svg")
    assert "nonesuch" in refusal(table.get("export", table="nonesuch"), 422)


def test_a_file_is_previewed_and_a_refusal_says_which_option_settles_it(server):
    def preview(content, **options):
        return server.operator.post("/scenarios/import", content=content, params=options)

    reading = ok(
        preview((EXAMPLES / "rooms.csv").read_bytes(), name="rooms.csv", numbers="values"),
        scenario_shapes.ImportedScenario,
    )
    assert (reading["shape"], reading["problem"]) == ("matrix", None) and reading["notes"]
    server.create(reading["scenario"])
    bids = "bidder,quantity,price\nann,2,10\nbob,1,7\n"
    assert preview(bids).json()["sheet"]["doubts"][1]["answers"][0]["options"] == {"supply": ["N"]}
    assert ok(preview(bids, supply=2, numbers="values"))["scenario"]["goods"][0]["supply"] == 2
    assert "tick" in ok(preview(json.dumps(one_item(2.5))))["problem"]


def test_formats_come_with_their_sentences(server):
    described = ok(server.seat(None).get("/formats"), Catalogue)
    assert [each["name"] for each in described["formats"]] == list(FORMATS)
    assert all(each["summary"].endswith(".") for each in described["formats"] + described["payments"])


def test_every_error_is_a_problem_document(server):
    operator = server.operator
    assert "nothing at" in refusal(operator.get("/nowhere"), 404)
    assert "no auction" in refusal(operator.get("/auctions/0123456789abcdef"), 404)
    assert "no auction" in refusal(operator.get("/auctions/%00"), 404)
    assert 'did you mean "one-item"' in refusal(operator.get("/examples/one-iten"), 404)
    assert refusal(operator.get("/auctions?limit=0"), 422).startswith("limit: ")
    wrong = operator.patch("/seat/proxy")
    assert "not PATCH" in refusal(wrong, 405) and wrong.headers["allow"] == "DELETE, GET, PUT"
    refusal(operator.get(f"{server.url}/static/nonesuch.js"), 404)


def test_reading_a_log_offline_says_what_is_wrong(server, tmp_path):
    (tmp_path / "notes.txt").write_text("not a database, but long enough to be looked at" * 20)
    for url, auction, cause in (
        (server.database_url, "0123456789abcdef", "there is no auction"),
        (server.database_url, server.create(one_item(1))["id"], "has not started"),
        (str(tmp_path / "absent.db"), "x", "there is no database at"),
        (str(tmp_path / "notes.txt"), "x", "file is not a database"),
    ):
        with pytest.raises(WalrasError, match=cause):
            list(read_log(url, auction))
    assert not (tmp_path / "absent.db").exists()
