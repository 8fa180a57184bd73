"""What keeps thousands of streams and long polls from holding up an answer."""

import asyncio
import gc
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from select import select
from time import monotonic
from urllib.parse import urlsplit

import pytest

from auctioneer.scenario.documents import parse_json
from auctioneer.scenario.errors import WalrasError
from server.live.waiters import Waiters
from tests.live import eventually, live_server
from tests.server.playing import Table, behind_the_server, ok, one_item, refusal


def test_news_for_many_leaves_turns_for_other_work():
    async def woken_by_turn():
        waiters, woken, counts = Waiters(lambda: asyncio.sleep(0)), [], [0]

        async def wait(seat):
            await waiters.wait(seat, 30)
            woken.append(seat)

        waiting = [asyncio.create_task(wait(seat)) for seat in range(500)]
        await asyncio.sleep(0)
        waiters.wake_all()
        waiters.wake_all()
        waiting[20].cancel()
        for _ in range(500):
            await asyncio.sleep(0)
            counts.append(len(woken) - sum(counts))
        assert woken == [seat for seat in range(500) if seat != 20]
        assert not waiters.watchers()
        return counts

    assert max(asyncio.run(woken_by_turn())) <= 100


def test_alarms_wake_the_earliest_first_and_none_that_has_gone():
    class Waiter(str):
        def wake(self):
            woken.put_nowait(self)

    async def order():
        waiters, now = Waiters(lambda: asyncio.sleep(0)), monotonic()
        for name, seconds in (("late", 0.2), ("put off", 0), ("gone", 0), ("soon", 0.01), ("put off", 0.3)):
            waiters.set_alarm(Waiter(name), now + seconds)
        waiters.add(0, Waiter("gone"))
        waiters.remove(0, Waiter("gone"))
        return [await asyncio.wait_for(woken.get(), 30) for _ in range(3)]

    woken = asyncio.Queue()
    names = asyncio.run(order())
    assert sorted(names) == ["late", "put off", "soon"] and names[0] == "soon"


def held(server):
    metrics = server.operator.get(f"{server.url}/metrics").text
    return float(metrics.split("\nwalras_waiting_requests ")[1].split()[0])


def opened(server, token, line, body=""):
    address = urlsplit(server.url)
    connection = socket.create_connection((address.hostname, address.port))
    headers = f"Host: x\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(body)}\r\n"
    connection.sendall(f"{line} HTTP/1.1\r\n{headers}\r\n{body}".encode())
    return connection


@pytest.mark.parametrize("route", ["/seat/events", "/seat?wait=60"])
def test_a_waiting_request_holds_little_and_ends_when_its_sender_hangs_up(tmp_path, route):
    def objects():
        gc.collect()
        # In one call, so that no other thread runs while a list holds the tuples that it is still building.
        return sum(map(len, map(gc.get_objects, range(3))))

    with live_server(tmp_path) as server:
        token = server.create(one_item(9, 5))["bidders"][0]["token"]
        with ExitStack() as connections:
            counts = []
            for total in (100, 200):
                for _ in range(100):
                    connections.enter_context(opened(server, token, f"GET /api/v1{route}"))
                eventually(lambda total=total: held(server) == total)
                counts.append(objects())
            assert (counts[1] - counts[0]) / 100 < 60
        eventually(lambda: held(server) == 0, 10)


def test_an_answer_is_not_acknowledged_before_its_write_and_is_stored_if_its_sender_hangs_up(tmp_path):
    with live_server(tmp_path) as server:
        table = Table(server, one_item(9, 5))
        path, answer = table.players[0].truth(table.players[0].state(wait=60))
        token = table.created["bidders"][0]["token"]
        with behind_the_server(server.database_url, table.id):
            with opened(server, token, f"PUT /api/v1{path}", json.dumps(answer)) as connection:
                eventually(lambda: held(server) == 1)
                assert not select([connection], [], [], 0.1)[0]
            eventually(lambda: held(server) == 0)
        eventually(lambda: table.state()["waiting_for"] == ["b1"])


def test_a_held_reply_has_the_headers_of_any_other_and_so_has_its_refusal(tmp_path):
    def headers(reply):
        return {
            name: value for name, value in reply.headers.items() if name not in ("date", "content-length")
        }

    site = "https://shop.example.org"
    with live_server(tmp_path, allowed_origins=site) as server, ThreadPoolExecutor() as threads:
        table = Table(server, one_item(9, 5), start=False)
        get = partial(table.players[0].client.get, headers={"Origin": site})
        assert headers(get("/seat?wait=0.01")) == headers(get("/seat"))
        waiting = threads.submit(get, "/seat?wait=60")
        eventually(lambda: held(server) == 1)
        ok(server.operator.post(f"{table.path}/seats/0/link"))
        refusal(waiting.result(30), 401)
        assert headers(waiting.result()) == headers(get("/seat"))
        assert waiting.result().headers["access-control-allow-origin"] == site


def test_the_part_that_seats_share_holds_nothing_of_any_one(server):
    scenario = one_item(9, 5, format="sealed-packages", payments="as-bid")
    scenario["bidders"][0] |= {"name": "favoured", "credit": "5%"}
    scenario["rules"] = [{"kind": "cap", "weights": {"item": 1}, "most": 1, "bidders": ["favoured"]}]
    first, second = (each.client.get("/seat?wait=60").text for each in Table(server, scenario).players)
    for own in ("favoured", '"5%"', '"kind":"cap"'):
        assert own in first and own not in second
    # This refuses a field that is there twice.
    assert (
        parse_json(first, WalrasError)["auction"].keys() > parse_json(second, WalrasError)["auction"].keys()
    )


def test_a_silent_stream_sends_comments(tmp_path, monkeypatch):
    monkeypatch.setattr("server.api.waiting._LONGEST_SILENCE", 0.05)
    with live_server(tmp_path) as server:
        seat = server.seat(server.create(one_item(9, 5))["bidders"][0]["token"])
        with seat.stream("GET", "/seat/events") as stream:
            lines = filter(None, stream.iter_lines())
            assert [next(lines)[:6] for _ in range(3)] == ["data: ", ": ping", ": ping"]
