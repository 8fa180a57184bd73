"""Terms, opening times, notices and statements."""

import json
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction
from hashlib import sha256

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.scenario.errors import ScenarioError, WalrasError
from bidder_client import Seat
from server.api import sale_shapes, seat_shapes
from tests.cli import command
from tests.live import eventually, live_server
from tests.server.playing import Table, events, example, ok, one_item, refusal, without_valuations
from walras.cli.over_http import run_over_http
from walras.cli.progress import Progress

TERMS = "Pay within 30 days.\n\n<b>No</b> returns."


def in_seconds(seconds):
    return (
        (datetime.now(UTC) + timedelta(seconds=seconds)).astimezone(timezone(timedelta(hours=9))).isoformat()
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"opens_at": "2030-05-01T09:00:00"}, "opens_at: expected a time with its offset"),
        ({"opens_at": 1900000000}, "opens_at: expected a time with its offset"),
        ({"terms": " \n"}, "terms: this cannot be blank"),
        ({"terms": "a\0"}, "terms: this cannot hold control"),
        ({"currency": "E\nUR"}, "currency: "),
        ({"currency": "E" * 41}, "currency: .* at most 40"),
        (
            {"bidders": [{"name": "a", "email": "a@b.example\nBcc: c@d.example"}]},
            r"\(a\).email: expected one",
        ),
        ({"bidders": [{"name": "a", "email": "a@b.example, c@d.example"}]}, r"\(a\).email: expected one"),
    ],
)
def test_bad_particulars_are_refused(change, cause):
    with pytest.raises(ScenarioError, match=cause):
        read_scenario(one_item(9, 5) | change)


def test_a_scenario_without_particulars_writes_none():
    written = read_scenario(one_item(9, 5)).model_dump_json()
    assert not any(
        f'"{name}"' in written for name in ("currency", "terms", "opens_at", "unit", "description", "email")
    )


def test_nobody_bids_before_accepting_the_terms(server):
    table = Table(server, one_item(9, 5, terms=TERMS, currency="EUR"), start=False)
    early, late = table.players
    assert (early.state()["auction"]["terms"], early.state()["seat"]["accepted"]) == (TERMS, False)
    assert "changed" in refusal(early.client.post("/seat/terms", json={"terms": "Other terms"}), 409)
    for _ in range(2):
        assert ok(early.client.post("/seat/terms"), seat_shapes.SeatState)["seat"]["accepted"]
    table.post("start")
    path, answer = late.truth(late.state())
    assert "accept the terms" in refusal(late.client.put(path, json=answer), 409)
    assert "accept the terms" in refusal(late.client.put("/seat/proxy", json=late.valuation), 409)
    with Seat(table.created["bidders"][1]["link"]) as seat:
        with pytest.raises(WalrasError, match="has terms"):
            seat.play(lambda question: answer)
        seat.accept_terms()
    table.check()
    assert table.log()[0]["scenario"]["terms"] == TERMS
    accepted = [(each["by"], each["round"], each["sha256"]) for each in table.events("terms-accepted")]
    digest = sha256(TERMS.encode()).hexdigest()
    assert accepted == [("bidder:b0", 0, digest), ("bidder:b1", 1, digest)]


def test_an_address_is_shown_to_the_operator_alone(server):
    scenario = one_item(9, 5)
    scenario["bidders"][0]["email"] = "secret@example.org"
    table = Table(server, scenario)
    table.check()
    observer = server.seat(ok(server.operator.post(f"{table.path}/observers", json={}))["token"])
    seen = [
        observer.get(table.path + tail) for tail in ("", "/scenario", "/log", "/export", "/rounds", "/audit")
    ]
    seen += [table.get("log"), table.get("statements"), table.players[1].client.get("/seat")]
    assert all(reply.is_success and "secret@" not in reply.text for reply in seen)
    assert "secret@" not in read_scenario(scenario).without_valuations().model_dump_json()
    assert ok(table.get("scenario"))["bidders"][0]["email"] == "secret@example.org"
    assert ok(table.get("mail"))["enabled"] is False


def test_an_opening_survives_a_restart_and_fires_once(database_url):
    with live_server(database_url) as server:
        scenario = without_valuations(one_item(9, 5, opens_at=in_seconds(3600)))
        soon, later = (f"/auctions/{server.create(scenario)['id']}" for _ in range(2))
        moment = in_seconds(2)
        ok(server.operator.put(f"{soon}/scenario", json=scenario | {"opens_at": moment}))
    with live_server(database_url) as one, live_server(database_url) as other:
        for replica in (one, other):
            assert ok(replica.operator.get(soon, params={"wait": 60, "after": 0}))["round"] == 1
        (started,) = (each for each in ok(one.operator.get(soon))["events"] if each["event"] == "started")
        assert started["by"] == "house"
        assert datetime.fromisoformat(started["at"]) >= datetime.fromisoformat(moment).replace(microsecond=0)
        assert ok(other.operator.get(later))["status"] == "waiting"


def test_an_opening_that_has_passed_starts_at_once_with_a_warning(server):
    created = server.create(one_item(9, 5, opens_at=in_seconds(-5), terms=TERMS))
    assert "starts at once" in created["warnings"][-1]
    assert server.finish(created["id"])["result"]["payments"]["b0"] == "5"


def test_a_notice_reaches_every_seat_and_the_log(server):
    table = Table(server, one_item(9, 5), start=False)
    with table.players[1].client.stream("GET", "/seat/events") as stream:
        states = events(stream)
        assert next(states)["notices"] == []
        for _ in range(2):
            ok(
                server.operator.post(
                    f"{table.path}/notices", json={"text": "One"}, headers={"Idempotency-Key": "k"}
                )
            )
        assert [notice["text"] for notice in next(states)["notices"]] == ["One"]
    table.post("start")
    table.post("notices", {"text": TERMS})
    refusal(server.operator.post(f"{table.path}/notices", json={"text": " "}), 422)
    table.check()
    assert [notice["text"] for notice in table.players[0].state()["notices"]] == ["One", TERMS]
    assert [each["text"] for each in table.events("notice")] == ["One", TERMS]
    refusal(server.operator.post(f"{table.path}/notices", json={"text": "Late"}), 409)


def test_statements_say_what_was_won_and_what_is_owed(server):
    scenario = example("five-licences", lot="0.5", currency="EUR", step=10)
    scenario["goods"][0] |= {"unit": "MHz", "description": "Paired"}
    created = server.create(scenario)
    path, seat = f"/auctions/{created['id']}", server.seat(created["bidders"][0]["token"])
    refusal(seat.get("/seat/statement"), 409)
    ok(server.operator.post(f"{path}/start"))
    server.finish(created["id"])
    every = ok(server.operator.get(f"{path}/statements"), sale_shapes.Statements)
    own = ok(seat.get("/seat/statement"), sale_shapes.Statements)
    assert own == every | {"statements": every["statements"][:1]}
    # Ausubel (2004) has A pay 225 for three licences that close at 85. Here each is half a unit.
    (statement,) = own["statements"]
    line = {"good": "licence", "description": "Paired", "unit": "MHz", "lots": 3, "quantity": "1.5"}
    assert statement["lines"] == [line | {"price": "85", "amount": "127.5"}]
    assert (statement["adjustment"], statement["payment"]) == ("-15", "112.5")
    paid = {each["bidder"]: Fraction(each["payment"]) for each in every["statements"]}
    assert paid == walras.simulate(scenario).payments
    last = json.loads(server.operator.get(f"{path}/log").text.splitlines()[-1])
    assert own["receipt"] == {"seq": last["seq"], "hash": last["hash"]}


def test_every_event_says_who_did_it(server):
    ada = server.seat(ok(server.operator.post("/operators", json={"name": "Ada L"}))["token"])
    scenario = one_item(9, 5, 3, 1, round_seconds=0.3, binding=False, on_timeout="wait")
    created = ok(ada.post("/auctions", json=without_valuations(scenario)))
    path, seats = f"/auctions/{created['id']}", [server.seat(each["token"]) for each in created["bidders"]]
    ok(seats[0].post("/seat/claim", json={"name": "Zoë"}))
    ok(seats[1].post("/seat/withdraw"))
    ok(ada.post(f"{path}/seats/2/withdraw"))
    ok(server.operator.post(f"{path}/start"))
    eventually(lambda: ok(ada.get(path))["events"][-1]["event"] == "overdue")
    ok(ada.post(f"{path}/pause"))
    assert [(each["event"], each["by"]) for each in ok(ada.post(f"{path}/cancel"))["events"]] == [
        ("renamed", "bidder:Zoë"),
        ("started", "operator"),
        ("withdrawn", "bidder:b1"),
        ("withdrawn", "operator:Ada L"),
        ("overdue", "house"),
        ("paused", "operator:Ada L"),
        ("cancelled", "operator:Ada L"),
    ]


def test_the_commands_own_bots_accept_the_terms_and_wait_for_no_opening(server):
    scenario = read_scenario(one_item(9, 5, terms=TERMS, opens_at=in_seconds(3600), step=10))
    _, result = run_over_http(server.url, server.token, scenario, Progress(scenario, False), None)
    assert result.payments["b0"] == 5


def test_a_remote_bot_accepts_the_terms_only_when_told_to(server, tmp_path):
    scenario = one_item(9, 5, terms=TERMS, currency="EUR", step=10)
    (tmp_path / "values.json").write_text(json.dumps(scenario["bidders"][0].pop("valuation")))
    created = server.create(scenario)
    ok(server.operator.post(f"/auctions/{created['id']}/start"))
    bid = ["bid", created["bidders"][0]["link"], "--valuation", "values.json"]
    assert "add --accept-terms" in command.walras(*bid, cwd=tmp_path).stderr
    assert "Pays: 5 EUR" in command.walras(*bid, "--accept-terms", cwd=tmp_path).stdout
