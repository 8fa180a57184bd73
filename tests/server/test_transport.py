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

from server.header_limits import HEADER_BYTES, LimitedProtocol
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
    assert "64 kB" in refusal(client.get(health, headers={"Cookie": "x" * HEADER_BYTES}), 431)


@pytest.mark.parametrize(
    ("start", "filling"),
    [
        (b"GET /", b"a"),
        (b"GET / HTTP/1.1\r\nA: ", b"a"),
        (b"GET / HTTP/1.1\r\n", b"A: b\r\n"),
        (b"POST /api/v1/qr HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nA: ", b"a"),
    ],
    ids=["url", "one header", "many headers", "trailer"],
)
def test_a_sender_of_endless_headers_is_cut_off(server, start, filling):
    with connect(server) as wire, pytest.raises(ConnectionError):
        wire.sendall(start + filling * (2**25 // len(filling)))


def test_headers_that_never_end_lose_their_connection_and_a_held_request_does_not(server, monkeypatch):
    seat = Table(server, one_item(9, 5), start=False).players[0]
    monkeypatch.setattr("server.header_limits.HEADER_SECONDS", 1)
    with connect(server) as silent, connect(server) as stalled:
        stalled.sendall(b"GET /healthz HTTP/1.1\r\nA: ")
        assert seat.state(wait=1.5)["status"] == "waiting"
        assert silent.recv(1) == stalled.recv(1) == b""


def test_replies_are_not_delayed_without_uvloop(tmp_path, monkeypatch):
    made, found = LimitedProtocol.connection_made, []

    def note(protocol, transport):
        delay = transport.get_extra_info("socket").getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        found.append((isinstance(protocol.loop, asyncio.BaseEventLoop), bool(delay)))
        made(protocol, transport)

    monkeypatch.setattr(LimitedProtocol, "connection_made", note)
    monkeypatch.setitem(sys.modules, "uvloop", None)
    with live_server(tmp_path) as server:
        ok(server.operator.get("/auctions"))
    assert found == [(True, True)]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's TCP_INFO")
@pytest.mark.parametrize("then", ["keep-alive", "close"])
def test_a_reply_is_one_packet(server, then):
    with connect(server) as wire:
        wire.sendall(f"GET /api/v1/seat HTTP/1.1\r\nConnection: {then}\r\n\r\n".encode())
        assert problem_on(wire)[0] == 401
        data_segments_in = wire.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 156)[152:]
        assert int.from_bytes(data_segments_in, sys.byteorder) == 1


def test_an_event_is_one_private_line_whatever_a_name_holds(server):
    table = Table(server, one_item(9, 5, name="a\u2028b"), start=False)
    table.post("cancel")
    reply = table.get("events")
    assert "no-store" in reply.headers["Cache-Control"] and reply.headers["X-Accel-Buffering"] == "no"
    assert json.loads(reply.content.removeprefix(b"data: "))["name"] == "a\u2028b"


def test_a_request_that_outlasts_a_graceful_stop_is_told_to_try_again(tmp_path):
    with live_server(tmp_path) as server:
        wire = connect(server)
        heading = f"POST /api/v1/auctions HTTP/1.1\r\nAuthorization: Bearer {server.token}\r\n"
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
