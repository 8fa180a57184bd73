"""Who may see and do what."""

import json
import re
import socket
import sqlite3
from contextlib import ExitStack, closing
from select import select

import pytest

from auctioneer.scenario.errors import WalrasError
from server.api.access import GUESSES
from server.api.uploads import LARGE_UPLOADS
from server.app import create_app
from server.offline import new_admin_token
from server.serving import background
from server.settings import Settings
from server.store import auctions
from tests.live import ServerProcess, eventually, live_server
from tests.server.playing import Table, all_open, behind_the_server, ok, one_item, refusal

PUBLIC = {
    "/healthz",
    "/docs",
    "/docs/{name}",
    "/openapi.json",
    "/api/v1/formats",
    "/api/v1/examples",
    "/api/v1/examples/{name}",
}


def routes(tmp_path):
    """Each method and path that the application has, documented or not, apart from the pages."""
    app = create_app(Settings(database_url=str(tmp_path / "routes.db")))
    return [
        (method, route.path)
        for route in app.routes
        if hasattr(route, "methods") and route.endpoint.__module__.startswith("server.api")
        for method in route.methods
    ]


def role_of(path):
    return next((role for role in ("seat", "room") if path.startswith(f"/api/v1/{role}")), "operator")


AUCTION = "/api/v1/auctions/{id}"
PROJECTED = {f"{AUCTION}/projector{tail}" for tail in ("", "/events", "/rounds", "/series", "/debrief")}
MONITORED = PROJECTED | {
    AUCTION + tail for tail in ("", "/events", "/scenario", "/rounds", "/log", "/audit", "/export")
}


def admitted(method, path):
    """The kinds of token that a route is for."""
    if role_of(path) != "operator":
        return {role_of(path)}
    if path == "/metrics" or path.startswith("/api/v1/operators"):
        return {"operator"}
    views = {"monitor": MONITORED, "projector": PROJECTED}
    return {"operator", "further", *(view for view in views if method == "GET" and path in views[view])}


def observer(table, view):
    return ok(table.server.operator.post(f"{table.path}/observers", json={"view": view}))["token"]


def test_every_route_turns_away_every_wrong_token(tmp_path):
    with live_server(tmp_path) as server:
        table, other = Table(server, one_item(9, 5)), Table(server, one_item(9, 5))
        own = table.created["bidders"][0]["token"]
        tokens = {
            "operator": [server.token],
            "seat": [own, other.created["bidders"][0]["token"]],
            "room": [table.created["room"]["token"], other.created["room"]["token"]],
            "monitor": [observer(table, "monitor")],
            "projector": [observer(table, "projector")],
            "further": [ok(server.operator.post("/operators", json={"name": "Ada"}))["token"]],
        }
        elsewhere = observer(other, "monitor")
        grafted = own.replace(table.id, other.id)
        before = table.log(), table.state()["seats"]
        walked = [(method, path) for method, path in routes(tmp_path) if path not in PUBLIC]
        assert len(walked) > 35
        for method, pattern in walked:
            url = server.url + pattern.format(id=table.id, number=0, round=1, name="Ada", observer="0")

            def sent(token, method=method, url=url):
                headers = {"Authorization": f"Bearer {token}" if token else ""}
                return server.operator.request(method, url, headers=headers, json={})

            refusal(sent(None), 401)
            assert sent(grafted).status_code in (401, 429) and sent(own[:-1]).status_code in (401, 429)
            for role in tokens.keys() - admitted(method, pattern):
                for token in tokens[role]:
                    refusal(sent(token), 403)
            refusal(sent(elsewhere), 403)
            if pattern.startswith(AUCTION):
                assert "there is no auction" in refusal(sent(tokens["further"][0]), 404)
            for view in admitted(method, pattern) & {"monitor", "projector"}:
                if not pattern.endswith(("/events", "/audit", "/export", "/debrief")):
                    assert sent(tokens[view][0]).status_code == 200
        assert (table.log(), table.state()["seats"]) == before


def test_a_seat_learns_nothing_of_another(server, tmp_path):
    """The rivals' names, values, answers and payment are all numbers or words that nothing else spells."""
    rules = {"payments": "drexl-kleiner", "disclosure": "demand", "step": 1_000_000}
    scenario = one_item(50, 7_654_321, 1_234_567, 3_456_789, **rules)
    for number, bidder in enumerate(scenario["bidders"][1:]):
        bidder["name"] = f"rival{number}"
    table = Table(server, scenario, start=False)
    ok(table.players[1].client.put("/seat/proxy", json=table.players[1].valuation))
    ok(server.operator.put(f"{table.path}/seats/2/values", json=table.players[2].valuation))
    table.post("start")
    spy, seen = table.players[0].client, []
    reads = [path for method, path in routes(tmp_path) if method == "GET" and role_of(path) == "seat"]

    def pry(state):
        seen.extend(spy.get(server.url + path).text for path in reads if not path.endswith("events"))
        for number in (state["round"] - 1, state["round"], state["round"] + 1):
            seen.append(spy.put(f"/seat/answers/{number}", json={"changes": 1}).text)
            seen.append(spy.post(f"/seat/answers/{number}/check", json={"changes": []}).text)

    with server.seat(table.created["bidders"][0]["token"]).stream("GET", "/seat/events") as stream:
        state = table.play(until=pry)
        pry(state)
        seen.append(stream.read().decode())
    paid = state["result"]["payments"]["rival0"]
    assert len(paid) > 5 and paid != state["result"]["prices"]["item"]
    assert not re.findall(rf'rival|"(7654321|1234567|{paid})"', "\n".join(seen))


def test_a_failure_of_unknown_kind_is_told_to_no_seat(server):
    table = Table(server, one_item(9, 5))
    with behind_the_server(server.database_url, table.id) as record:
        auctions.stop(record, "failed", '"b1" still wants 7 lots')
    assert [("7 lots" in player.state()["result"]["reason"]) for player in table.players] == [False, False]


def test_guessing_is_bounded_and_shuts_out_nobody_honest(tmp_path):
    with live_server(tmp_path, admin_token="short") as server:
        table = Table(server, all_open(one_item(9, 5, 1)))
        guesser = server.seat(f"{table.id}_guess")
        statuses = [guesser.get("/seat" if turn % 2 else "/room").status_code for turn in range(GUESSES + 3)]
        assert statuses == [401] * GUESSES + [429] * 3
        assert guesser.get("/auctions").headers["retry-after"] == "60"
        assert ok(server.seat(table.created["room"]["token"]).get("/room"))["free"] == 3
        table.check()

        # The server believes a proxy on loopback about where a request came from.
        def from_afar(token):
            headers = {"X-Forwarded-For": "192.0.2.1", "Authorization": f"Bearer {token}"}
            return server.operator.get("/auctions", headers=headers).status_code

        assert [from_afar(turn) for turn in range(GUESSES)] == [401] * GUESSES
        assert from_afar("short") == 429


def test_the_operators_token_is_shown_once_and_can_be_replaced(tmp_path):
    with live_server(tmp_path, admin_token=None) as server:
        first = server.token
        ok(server.operator.get("/auctions"))
    with live_server(tmp_path) as server:
        refusal(server.seat(first).get("/auctions"), 401)
    with live_server(tmp_path, admin_token=None) as server:
        assert server.token is None
        ok(server.seat(first).get("/auctions"))
        ok(server.seat(new_admin_token(server.database_url)).get("/auctions"))
        refusal(server.seat(first).get("/auctions"), 401)


def test_no_token_is_stored_and_no_token_or_bid_is_logged(tmp_path):
    # The servers of one process share a log, so this one needs a process of its own.
    with (
        (tmp_path / "log").open("w") as stderr,
        ServerProcess(tmp_path, stderr=stderr, admin_token="", log_level="debug") as server,
    ):
        table = Table(server, one_item(987654, 876543, step=500_000))
        tokens = [
            server.token,
            table.created["room"]["token"],
            *(seat["token"] for seat in table.created["bidders"]),
        ]
        seat = table.players[0].client
        refusal(seat.put("/seat/proxy", json={"kind": "unit-demand", "values": {"item": 987654.5}}), 422)
        refusal(seat.get(f"/{tokens[2]}?token={tokens[2]}"), 404)
        rounds = table.check()["rounds"]
        metrics = server.operator.get(f"{server.url}/metrics").text
    for counted in (
        f"answers_total {2 * rounds}.0",
        f"rounds_closed_total {rounds}.0",
        'auctions{status="finished"} 1',
    ):
        assert f"walras_{counted}" in metrics
    logged = (tmp_path / "log").read_text()
    lines = [json.loads(line) for line in logged.splitlines()]
    assert {"route": "/api/v1/seat/answers/{round}", "status": 200}.items() <= next(
        line for line in lines if line.get("method") == "PUT" and line["status"] == 200
    ).items()
    assert not any(secret in logged + metrics for secret in (*tokens, "987654", "876543"))
    with closing(sqlite3.connect(tmp_path / "walras.db")) as connection:
        stored = "\n".join(connection.iterdump())
    assert not any(token.partition("_")[2] in stored for token in tokens[1:]) and tokens[0] not in stored
    assert (tmp_path / "walras.db").stat().st_mode & 0o077 == 0


def test_a_server_that_cannot_start_says_why(tmp_path):
    with socket.socket() as unheard, socket.create_server(("127.0.0.1", 0)) as taken:
        unheard.bind(("127.0.0.1", 0))
        for settings, port, cause in (
            ({"database_url": str(tmp_path / "a.db")}, taken.getsockname()[1], "cannot listen on .* in use"),
            ({"database_url": str(tmp_path / "no/such/a.db")}, 0, "cannot make the database"),
            ({"database_url": "mysql://127.0.0.1/walras"}, 0, "expected a file's path"),
            ({"database_url": "sqlite://"}, 0, "needs a file"),
            (
                {"database_url": f"postgres://me:hunter2@127.0.0.1:{unheard.getsockname()[1]}/x"},
                0,
                "cannot use",
            ),
            ({"workers": 0}, 0, "WALRAS_WORKERS"),
            ({"admin_token": "two words"}, 0, "WALRAS_ADMIN_TOKEN"),
        ):
            with (
                pytest.raises(WalrasError, match=cause) as refused,
                background(Settings(**settings), port=port),
            ):
                pass
            assert "hunter2" not in str(refused.value)


def test_a_seat_has_only_so_many_large_bodies_under_way(server):
    table = Table(server, one_item(9, 5))
    token, (first, second) = table.created["bidders"][0]["token"], table.players
    heading = f"PUT /api/v1/seat/proxy HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\n"

    def send_large(player):
        padded = json.dumps(player.valuation).ljust(2**17)
        return player.client.post("/seat/valuation/check", content=padded)

    def stall():
        wire = socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])))
        stalled.enter_context(wire).sendall(f"{heading}Content-Length: {2**20}\r\n\r\n{{".encode())
        return wire

    with ExitStack() as stalled:
        wires = [stall() for _ in range(LARGE_UPLOADS - 1)]
        ok(send_large(first))
        # Nothing else may be under way meanwhile, or it could be what takes the last place.
        wires += [stall(), stall()]
        (refused,) = select(wires, [], [], 60)[0]
        assert refused.recv(100).startswith(b"HTTP/1.1 429")
        refusal(send_large(first), 429)
        ok(send_large(second))
        first.answer()
    eventually(lambda: send_large(first).is_success)


def test_a_fault_in_the_engine_is_explained_to_the_operator_alone(server):
    table = Table(server, one_item(9, 5))
    with behind_the_server(server.database_url, table.id) as record:
        record.add_answers({1: ('{"demand":{"base":{"heirloom":1}}}', "")})
    table.players[0].answer()
    assert "heirloom" in server.finish(table.id)["reason"]
    assert table.players[0].state()["result"]["reason"].endswith("the operator can see why")


def test_a_missing_body_is_not_taken_to_mean_everyone(server):
    table = Table(server, one_item(9, 5))
    table.post("values")
    for route in ("invitations", "hold", "observers", "values"):
        assert "body is missing" in refusal(server.operator.post(f"{table.path}/{route}"), 422)


def test_health_can_be_probed_without_a_body(server):
    assert server.operator.head(f"{server.url}/healthz").status_code == 200
