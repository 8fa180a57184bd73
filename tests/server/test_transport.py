"""What lies below the routes: headers, sockets, stopping, and temporary files."""

import asyncio
import json
import os
import shutil
import socket
import sys
from contextlib import suppress
from http.client import HTTPResponse
from pathlib import Path

import pytest
from uvicorn.protocols.http.h11_impl import H11Protocol

from server.serving import HEADER_BYTES
from tests.live import eventually, live_server
from tests.server.playing import Table, ok, one_item, refusal


def connect(server):
    return socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])), timeout=60)


def problem_on(wire):
    reply = HTTPResponse(wire)
    reply.begin()
    assert reply.headers["Content-Type"] == "application/problem+json"
    return reply.status, json.load(reply)["detail"]


def test_headers_have_a_limit_that_a_connection_does_not_add_up_to(server):
    client, health = server.seat(None), f"{server.url}/healthz"
    for _ in range(3):
        ok(client.get(health, headers={"Cookie": "x" * (HEADER_BYTES - 1000)}))
    with connect(server) as wire:
        wire.sendall(b"GET /healthz HTTP/1.1\r\nCookie: " + b"x" * HEADER_BYTES)
        assert wire.recv(12) == b"HTTP/1.1 400"


@pytest.mark.parametrize(
    ("start", "filling"),
    [
        (b"GET /", b"a"),
        (b"GET / HTTP/1.1\r\nA: ", b"a"),
        (b"GET / HTTP/1.1\r\n", b"A: b\r\n"),
        (b"POST /api/v1/qr HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nA: ", b"a"),
    ],
    ids=["url", "one header", "many headers", "trailer"],
)
def test_a_sender_of_endless_headers_is_cut_off(server, start, filling):
    with connect(server) as wire, pytest.raises(ConnectionError):
        wire.sendall(start + filling * (2**25 // len(filling)))


def test_a_request_that_offers_http_2_keeps_its_body_and_is_no_news(tmp_path, capsys):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}
    with live_server(tmp_path) as server:
        created = ok(server.operator.post("/auctions", json=one_item(9, 5, name="Kept"), headers=offer))
        assert ok(server.operator.get(f"/auctions/{created['id']}", headers=offer))["name"] == "Kept"
    assert not capsys.readouterr().err


def test_replies_are_not_delayed_without_uvloop(tmp_path, monkeypatch):
    made, found = H11Protocol.connection_made, []

    def note(protocol, transport):
        delay = transport.get_extra_info("socket").getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        found.append((isinstance(protocol.loop, asyncio.BaseEventLoop), bool(delay)))
        made(protocol, transport)

    monkeypatch.setattr(H11Protocol, "connection_made", note)
    monkeypatch.setitem(sys.modules, "uvloop", None)
    with live_server(tmp_path) as server:
        ok(server.operator.get("/auctions"))
    assert found == [(True, True)]


def test_an_event_is_one_private_line_whatever_a_name_holds(server):
    table = Table(server, one_item(9, 5, name="a\u2028b"), start=False)
    table.post("cancel")
    reply = table.get("events")
    assert "no-store" in reply.headers["Cache-Control"] and reply.headers["X-Accel-Buffering"] == "no"
    assert json.loads(reply.content.removeprefix(b"data: "))["name"] == "a\u2028b"


def test_a_request_that_outlasts_a_graceful_stop_is_told_to_try_again(tmp_path):
    with live_server(tmp_path) as server:
        wire = connect(server)
        heading = f"POST /api/v1/auctions HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {server.token}\r\n"
        wire.sendall(f"{heading}Expect: 100-continue\r\nContent-Length: 9\r\n\r\n".encode())
        assert b"100 Continue" in wire.recv(100)
    with wire:
        assert problem_on(wire) == (503, "the server is stopping; try again shortly")


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="needs Linux")
def test_an_exports_files_are_closed_before_they_are_removed(server, monkeypatch):
    """Windows removes no file that is open."""
    remove, removed = shutil.rmtree, {}

    def note(folder, *arguments, **options):
        held = []
        for descriptor in Path("/proc/self/fd").iterdir():
            with suppress(OSError):
                held.append(os.fspath(descriptor.readlink()))
        remove(folder, *arguments, **options)
        removed[folder] = [path for path in held if path.startswith(folder)]

    table = Table(server, one_item(9, 5))
    monkeypatch.setattr(shutil, "rmtree", note)
    assert table.get("export").content and ok(table.get("audit"))
    refusal(table.get("export", table="none such"), 422)
    eventually(lambda: len(removed) == 3)
    assert list(removed.values()) == [[]] * 3 and not any(Path(folder).exists() for folder in removed)
