"""Several servers on one database, with no sticky routing."""

from concurrent.futures import ThreadPoolExecutor

import psycopg

from tests.extras import on_both
from tests.live import ServerProcess, live_server
from tests.server.playing import Table, example, ok, one_item, outcome, refusal, simulated


@on_both
def test_two_replicas_serve_one_auction(database_url):
    with live_server(database_url) as one, live_server(database_url) as other:
        table = Table([one, other], example("spring-bands", round_seconds=600))
        path, answer = table.players[0].truth(table.players[0].state())
        elsewhere = other.seat(table.created["bidders"][0]["token"])
        assert ok(elsewhere.get("/seat"))["question"]
        ok(table.players[0].client.put(path, json=answer))
        assert ok(elsewhere.get("/seat"))["question"] is None
        ok(elsewhere.put(path, json=answer))

        assert table.players[1].state()["question"]
        token = ok(one.operator.post(f"{table.path}/seats/1/link"))["token"]
        refusal(table.players[1].client.put(path, json=answer), 401)
        table.players[1].client = other.seat(token)

        def bid(player):
            state = player.state(wait=60)
            while not state["result"]:
                path, answer = player.truth(state)
                state = ok(player.client.put(path, json=answer, params={"wait": 60}))

        with ThreadPoolExecutor(len(table.players)) as threads:
            list(threads.map(bid, table.players))
        table.check()


def test_polling_makes_up_for_lost_notifications(postgres_url, monkeypatch):
    monkeypatch.setattr("server.running.scheduler.listen", lambda url, hint: lambda: None)
    with live_server(postgres_url) as one, live_server(postgres_url) as other:
        table = Table([one, other], one_item(9, 5), start=False)
        table.players[1].state()
        with ThreadPoolExecutor(1) as threads:
            waiting = threads.submit(table.players[1].state, wait=60)
            table.post("start")
            assert waiting.result(30)["question"]


def test_notifications_carry_news_without_polling(postgres_url, monkeypatch):
    # A longer interval would also put the schedulers of other tests' servers to sleep.
    monkeypatch.setattr("server.running.scheduler._INTERVAL", 600)
    with live_server(postgres_url) as one, live_server(postgres_url) as other:
        Table([one, other], one_item(9, 5, 7)).check()


def test_a_replica_takes_over_from_one_that_died(postgres_url):
    scenario = one_item(300, 250, step=1)
    with ServerProcess(postgres_url) as doomed, live_server(postgres_url) as survivor:
        auction = doomed.create(scenario)["id"]
        doomed.operator.post(f"/auctions/{auction}/start")
        doomed.kill()
        with psycopg.connect(postgres_url) as connection:
            assert connection.execute("SELECT status FROM auctions").fetchone() == ("running",)
        assert outcome(survivor.finish(auction)["result"]) == outcome(simulated(scenario))
        assert ok(survivor.operator.get(f"/auctions/{auction}/audit"))["ok"]
