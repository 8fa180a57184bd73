"""What keeps thousands of open streams from holding up an answer."""

import asyncio
import gc
import socket
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

from server.live.waiters import Waiters
from tests.live import eventually, live_server
from tests.server.playing import one_item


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


def test_a_stream_holds_little_and_ends_when_its_reader_hangs_up(tmp_path):
    def held(server):
        return float(
            server.operator.get(f"{server.url}/metrics")
            .text.split("\nwalras_waiting_requests ")[1]
            .split()[0]
        )

    def blocks():
        gc.collect()
        return sys.getallocatedblocks()

    with live_server(tmp_path) as server:
        token, address = server.create(one_item(9, 5))["bidders"][0]["token"], urlsplit(server.url)
        request = f"GET /api/v1/seat/events HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\n\r\n"
        with ExitStack() as streams:
            counts = []
            for total in (100, 200):
                for _ in range(100):
                    stream = socket.create_connection((address.hostname, address.port))
                    streams.enter_context(stream).sendall(request.encode())
                eventually(lambda total=total: held(server) == total)
                counts.append(blocks())
            assert (counts[1] - counts[0]) / 100 < 250
        eventually(lambda: held(server) == 0, 10)


def test_a_silent_stream_sends_comments(tmp_path, monkeypatch):
    monkeypatch.setattr("server.api.waiting._LONGEST_SILENCE", 0.05)
    with live_server(tmp_path) as server:
        seat = server.seat(server.create(one_item(9, 5))["bidders"][0]["token"])
        with seat.stream("GET", "/seat/events") as stream:
            lines = filter(None, stream.iter_lines())
            assert [next(lines)[:6] for _ in range(3)] == ["data: ", ": ping", ": ping"]
