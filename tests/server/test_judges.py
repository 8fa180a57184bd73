"""Input that is costly to check costs its sender's auction some time, and nobody else."""

import asyncio
import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import NoneType

import pytest

from server.api import uploads
from server.jobs import outside_input
from server.problems import BusyError
from server.workers.judges import Judges, Sender
from server.workers.waiting_line import Line
from tests.live import ServerProcess, eventually, live_server
from tests.server import costly
from tests.server.playing import Table, ok, one_item, refusal
from tests.server.stand_in import costly_judge

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    with live_server(tmp_path_factory.mktemp("strict"), input_seconds=0.9) as server:
        yield server


@pytest.fixture
def visitors(tmp_path, monkeypatch):
    """The file in which each call of the stand-in notes its process."""
    monkeypatch.setattr(outside_input, "judge_valuation", costly_judge)
    (tmp_path / "visitors").touch()
    return tmp_path / "visitors"


def check(player, **order):
    return player.client.post("/seat/valuation/check", json=order)


def sent(table, number, body, length=None):
    """A connection on which a seat has sent a valuation, and which it may hang up."""
    wire = socket.create_connection(("127.0.0.1", int(table.server.url.rpartition(":")[2])))
    heading = f"PUT /api/v1/seat/proxy HTTP/1.1\r\nHost: a\r\nContent-Length: {length or len(body)}\r\n"
    wire.sendall(
        f"{heading}Authorization: Bearer {table.created['bidders'][number]['token']}\r\n\r\n{body}".encode()
    )
    return wire


@pytest.mark.parametrize(
    ("cost", "cause"), [("time", "0.9 seconds"), ("memory", "512 MB"), ("abort", "512 MB")]
)
def test_each_limit_is_named_and_the_seat_can_go_on(strict, visitors, cost, cause):
    player = Table(strict, one_item(9, 5)).players[0]
    assert cause in refusal(check(player, cost=cost), 413)
    ok(check(player))


def test_real_bodies_meet_the_limits(strict):
    seat = Table(strict, costly.market(2)).players[0].client
    bids = costly.negative_bids()
    for reply in (
        seat.put("/seat/answers/1", content=costly.as_body(bids=bids)),
        seat.post("/seat/valuation/import", content=costly.many_cells()),
        strict.operator.post("/scenarios/import", content=costly.many_cells()),
    ):
        assert "processor time" in refusal(reply, 413)
    ok(seat.put("/seat/answers/1", json={"bids": bids[:8]}))


def test_every_seat_of_one_auction_holds_one_judge_and_none_once_they_have_gone(strict, visitors):
    table = Table(strict, costly.market(6), start=False)
    order = json.dumps({"cost": "sleep", "sign": str(visitors)})
    wires = [sent(table, number, order) for number in range(6)]
    eventually(visitors.read_text)
    # Both its creation and its answers need a judge.
    Table(strict, one_item(9, 5, format="product-mix")).check()
    (judge,) = visitors.read_text().split()
    for wire in wires[::-1]:
        wire.close()
    eventually(lambda: not Path(f"/proc/{judge}").exists(), 10)
    ok(check(table.players[0]))
    assert visitors.read_text().split() == [judge]


def test_a_line_whose_senders_hang_up_costs_only_its_own_judge(visitors, monkeypatch):
    monkeypatch.setattr("server.workers.judges._SPARE_SECONDS", 600)

    async def visit(judges, line, **order):
        """The process that took the order. One that sleeps is hung up on."""
        visitors.write_text("")
        body = json.dumps(order | {"sign": str(visitors)}).encode()
        call = asyncio.create_task(judges.judge(Sender(line, 0), costly_judge, body, {}))
        await asyncio.to_thread(eventually, visitors.read_text)
        if order:
            call.cancel()
        await asyncio.wait([call])
        await asyncio.gather(*(each.started() for each in judges._judges))
        return visitors.read_text()

    async def take_turns():
        judges, killed, others = Judges("json", 6), set(), set()
        try:
            for other in "abc":
                killed.add(await visit(judges, "rude", cost="sleep"))
                others.add(await visit(judges, other))
        finally:
            judges.close()
        return killed, others

    killed, others = asyncio.run(take_turns())
    assert (len(killed), len(others)) == (3, 1) and not killed & others


def test_behind_slow_bodies_a_small_one_goes_first_and_the_rest_are_soon_sent_back(strict, visitors):
    *others, honest = Table(strict, costly.market(9), start=False).players
    with ThreadPoolExecutor(len(others)) as threads:
        replies = [threads.submit(check, each, cost="time", sign=str(visitors)) for each in others]
        eventually(visitors.read_text)
        ok(check(honest))
        replies = [reply.result() for reply in replies]
    busy = [reply for reply in replies if reply.status_code != 413]
    assert len(busy) >= len(others) - 2 and len(visitors.read_text().split()) <= 3
    assert all("busy" in refusal(reply, 429) and reply.headers["Retry-After"] == "1" for reply in busy)


@pytest.mark.parametrize(("wasted", "served"), [(False, 8), (True, 3)])
def test_quick_bodies_use_up_the_patience_of_those_behind_only_if_they_are_refused(wasted, served):
    async def send(line, seat):
        async with line.turn(seat, 1):
            # Everyone is in the line before the first body's time begins to run.
            await asyncio.sleep(0)
            await asyncio.sleep(0.02)
            line.charge(seat, 0.01, wasted)

    async def crowd():
        line = Line(patience=0.075, slow=0.05)
        return await asyncio.gather(*(send(line, seat) for seat in range(8)), return_exceptions=True)

    assert [type(each) for each in asyncio.run(crowd())] == [NoneType] * served + [BusyError] * (8 - served)


def test_an_auction_has_only_so_many_large_bodies_under_way(strict, monkeypatch):
    monkeypatch.setattr(uploads, "CROWDED_UPLOADS", 2)
    monkeypatch.setattr(uploads, "AUCTION_UPLOADS", 3)
    table, other = Table(strict, one_item(9, 5, 7)), Table(strict, one_item(9, 5))

    def status(player):
        padded = json.dumps(player.valuation).ljust(2**17)
        return player.client.post("/seat/valuation/check", content=padded).status_code

    with ExitStack() as stalled:
        for _ in range(2):
            stalled.enter_context(sent(table, 0, "{", 2**20))
        eventually(lambda: status(table.players[0]) == 429)
        assert status(table.players[1]) == 200
        stalled.enter_context(sent(table, 1, "{", 2**20))
        eventually(lambda: status(table.players[2]) == 429)
        assert status(other.players[0]) == 200
        table.check()


def test_a_large_body_that_stalls_loses_its_place(strict, monkeypatch):
    monkeypatch.setattr(uploads, "UPLOAD_SECONDS", 0.1)
    with sent(Table(strict, one_item(9, 5)), 0, "{", 2**20) as wire:
        assert wire.recv(100).startswith(b"HTTP/1.1 408")


def test_judges_that_die_are_replaced(tmp_path):
    with ServerProcess(tmp_path) as server:
        server.create(one_item(1))
        for worker in server.workers():
            os.kill(worker, signal.SIGKILL)
        eventually(lambda: server.operator.post("/auctions", json=one_item(1)).is_success)


def test_a_judge_imports_nothing_from_the_working_directory(tmp_path, monkeypatch):
    (tmp_path / "select.py").write_text("raise SystemExit(1)")
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    with ServerProcess(tmp_path, prelude=f"os.chdir({str(tmp_path)!r})") as server:
        server.create(one_item(1))


def test_a_busy_judge_ends_with_a_server_that_is_killed(tmp_path):
    visitors = tmp_path / "visitors"
    visitors.touch()
    prelude = (
        "import server.jobs.outside_input as jobs, tests.server.stand_in as stand_in\n"
        "jobs.judge_valuation = stand_in.costly_judge"
    )
    with ServerProcess(tmp_path, prelude=prelude) as server:
        order = json.dumps({"cost": "sleep", "sign": str(visitors)})
        with sent(Table(server, one_item(9, 5)), 0, order):
            judge = Path(f"/proc/{eventually(visitors.read_text).strip()}/fd/0")
            server.kill()
            eventually(lambda: not judge.exists(), 10)
