"""Servers that are killed or told to stop, databases that go away, disks that fill, engines that break."""

import json
import os
import resource
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from server.jobs import steps
from server.problems import OutageError
from server.store import auctions
from tests.live import ServerProcess, eventually, live_server
from tests.server.playing import (
    Table,
    behind_the_server,
    events,
    example,
    ok,
    one_item,
    outcome,
    refusal,
    simulated,
)
from tests.server.relay import Relay

linux = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")


def unavailable(reply):
    assert "try again" in refusal(reply, 503)
    assert int(reply.headers["retry-after"]) >= 1


def is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@linux
def test_after_a_kill_the_answers_are_there_and_auctions_go_on_by_themselves(tmp_path):
    by_proxies = one_item(120, 100, step=1)
    with ServerProcess(tmp_path) as server:
        table = Table(server, example("five-licences"))
        table.play(until=lambda state: state["round"] == 4)
        table.players[0].answer()
        auction = server.create(by_proxies)["id"]
        server.operator.post(f"/auctions/{auction}/start")
        workers = server.workers()
        server.kill()
        assert workers
        eventually(lambda: not any(map(is_running, workers)))
        server.start()
        assert table.state()["waiting_for"] == ["B", "C", "D", "E"]
        assert outcome(server.finish(auction)["result"]) == outcome(simulated(by_proxies))

        for worker in server.workers():
            os.kill(worker, signal.SIGKILL)
        table.check()


def test_a_database_that_goes_away_and_comes_back(postgres_url):
    with closing(Relay(postgres_url)) as relay, live_server(relay.url) as server:
        table = Table(server, example("five-licences", round_seconds=600))
        table.players[0].answer()
        player = table.players[1]
        path, answer = player.truth(player.state())
        left = table.state()["deadline"]["seconds_left"]
        relay.cut()
        cut = time.monotonic()
        while time.monotonic() < cut + 2:
            unavailable(player.client.put(path, json=answer))
            unavailable(table.get())
            unavailable(server.operator.get(f"{server.url}/healthz"))
            time.sleep(0.2)
        assert "walras_database_errors_total 0" not in server.operator.get(f"{server.url}/metrics").text
        relay.mend()
        eventually(lambda: table.get().is_success)
        assert table.state()["waiting_for"] == ["B", "C", "D", "E"]
        eventually(lambda: left - table.state()["deadline"]["seconds_left"] < time.monotonic() - cut - 1.5)
        table.check()


@linux
def test_a_full_disk(tmp_path):
    """The kernel refuses every write past the first byte of a file, as it does when no space is left."""
    with ServerProcess(tmp_path) as server:
        table = Table(server, example("five-licences"))
        *others, last = table.players
        for player in others:
            player.answer()
        path, answer = last.truth(last.state())
        limits = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
        unavailable(server.operator.get(f"{server.url}/healthz"))
        unavailable(last.client.put(path, json=answer))
        unavailable(server.operator.post("/auctions", json=one_item(1)))
        unavailable(server.operator.post(f"{table.path}/cancel"))
        refusal(table.get("export"), 503)
        assert table.state()["waiting_for"] == [last.name]
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, limits)
        eventually(lambda: server.operator.get(f"{server.url}/healthz").is_success)
        assert len(ok(server.operator.get("/auctions"))["items"]) == 1
        table.check()


def test_sigterm_ends_polls_and_streams_in_good_order(tmp_path):
    with ServerProcess(tmp_path) as server, ThreadPoolExecutor(3) as threads:
        table = Table(server, one_item(9, 5), start=False)

        def watch(client, path):
            with client.stream("GET", path) as reply:
                return [state["status"] for state in events(reply)]

        poll = threads.submit(table.players[0].state, wait=60)
        streams = [
            threads.submit(watch, table.players[1].client, "/seat/events"),
            threads.submit(watch, server.seat(server.token), f"{table.path}/events"),
        ]
        eventually(lambda: "walras_waiting_requests 3" in server.operator.get(f"{server.url}/metrics").text)
        server.process.terminate()
        assert server.process.wait(5) == 0
        assert poll.result()["status"] == streams[0].result()[0] == streams[1].result()[0] == "waiting"


def test_sigterm_does_not_wait_for_a_silent_database(postgres_url):
    with closing(Relay(postgres_url)) as relay, ServerProcess(relay.url) as server:
        relay.freeze()
        with pytest.raises(Exception, match="timed out"):
            server.operator.get("/auctions", timeout=0.3)
        server.process.terminate()
        assert server.process.wait(5) == 0


def test_a_worker_that_cannot_start_fails_no_auction(tmp_path, monkeypatch, capfd):
    with live_server(tmp_path, workers=1) as server:
        monkeypatch.setattr("server.running.closing_rounds.advance", faulty_advance)
        broken = Table(server, one_item(9, 5, name="once"))
        broken.play(until=lambda state: state["round"] == 2)
        with monkeypatch.context() as patch:
            patch.setattr("multiprocessing.spawn.get_executable", lambda: shutil.which(b"false"))
            for player in broken.players:
                player.answer()
            logged = []
            eventually(
                lambda: logged.append(capfd.readouterr().err) or "".join(logged).count("cannot start") > 3
            )
            unavailable(broken.get("audit"))
        broken.check()


def test_a_replica_frozen_in_mid_transaction_loses_its_lock(postgres_url, monkeypatch):
    with live_server(postgres_url) as server:
        table = Table(server, one_item(9, 5))
        monkeypatch.setattr("server.store.postgres.ABANDONED_SECONDS", 0.3)
        with pytest.raises(OutageError), behind_the_server(postgres_url, table.id) as record:
            table.players[0].answer()
            auctions.cancel(record)
        table.check()


def faulty_advance(running, step):
    """Stands in for the engine in a worker. The auction's name says how it is to break, in round 2."""
    names = faulty_advance.__dict__.setdefault("names", {})
    if step.lines and not step.cached.version:
        names[step.auction] = json.loads(step.lines[0])["scenario"]["name"]
    name = names.get(step.auction)
    if step.round == 2 and name == "always":
        raise ZeroDivisionError("a bid of 987654")
    if step.round == 2 and name == "once" and step.cached.version:
        os._exit(1)
    if step.round == 2 and name == "endless":
        time.sleep(600)
    return steps.advance(running, step)


def test_a_fault_in_the_engine_is_retried_and_then_fails_that_auction_alone(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr("server.running.closing_rounds.advance", faulty_advance)
    with live_server(tmp_path) as server:
        bystander = Table(server, one_item(9, 5))
        Table(server, one_item(9, 5, name="once")).check()
        broken = Table(server, one_item(9, 5, name="always"))
        state = broken.play()
        assert state["status"] == "failed" and "round 2 on 3 attempts (ZeroDivisionError)" in state["reason"]
        assert broken.players[0].state()["result"]["status"] == "failed"
        assert ok(broken.get("audit"))["ok"]
        bystander.check()
    logged = capfd.readouterr().err
    assert "in faulty_advance" in logged and "987654" not in logged


def test_a_round_that_computes_for_ever_holds_up_no_other_auction(tmp_path, monkeypatch):
    monkeypatch.setattr("server.running.closing_rounds.advance", faulty_advance)
    with live_server(tmp_path) as server:
        bystander = Table(server, one_item(90, 50))
        bystander.play(until=lambda state: state["round"] == 3)
        stuck = Table(server, one_item(9, 5, name="endless"))
        stuck.play(until=lambda state: state["round"] == 2)
        for player in stuck.players:
            player.answer()
        bystander.check()
        assert stuck.state()["round"] == 2 and stuck.post("cancel")["status"] == "cancelled"
