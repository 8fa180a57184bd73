"""What is deleted is in neither SQLite's file nor its write-ahead log."""

import sqlite3
from contextlib import closing

import pytest

from tests.live import eventually, live_server
from tests.server.playing import Table, ok, one_item

NAME, BID = "Quillfeather", 987654321


def traces(folder):
    held = b"".join(path.read_bytes() for path in folder.glob("walras.db*"))
    return [word for word in (NAME, str(BID)) if word.encode() in held]


def sealed(server, name, value, **options):
    scenario = one_item(*[value] * 20, format="product-mix")
    for number, bidder in enumerate(scenario["bidders"]):
        bidder["name"] = f"{name} {number}"
    return Table(server, scenario, **options)


def test_a_deleted_auction_leaves_no_name_or_bid_and_the_others_go_on(tmp_path):
    with live_server(tmp_path) as server:
        doomed, other = sealed(server, NAME, BID), sealed(server, "Other", 5)
        for pair in zip(doomed.players, other.players[1:], strict=False):
            for player in pair:
                player.answer()
        doomed.play()
        assert traces(tmp_path) == [NAME, str(BID)]
        ok(server.operator.delete(doomed.path))
        assert traces(tmp_path) == []
        other.check()


def test_an_edit_erases_the_seats_and_the_values_that_it_removes(tmp_path):
    with live_server(tmp_path) as server:
        table = sealed(server, NAME, BID, start=False)
        ok(table.players[0].client.put("/seat/proxy", json=table.players[0].valuation))
        ok(server.operator.put(f"{table.path}/scenario", json=one_item(1, 2)))
        assert traces(tmp_path) == []


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_winners_value_that_no_price_reached_is_gone_once_the_auction_ends(tmp_path, cancelled):
    with live_server(tmp_path) as server:
        table = Table(server, one_item(BID, 5, step=10**9))
        table.play(until=lambda state: state["round"] == 2)
        table.players[0].answer()
        assert traces(tmp_path) == [str(BID)]
        ok(server.operator.post(f"{table.path}/cancel")) if cancelled else table.play()
        eventually(lambda: traces(tmp_path) == [], 10)


def test_an_erasure_that_a_backup_holds_up_is_done_later(tmp_path):
    with closing(sqlite3.connect(tmp_path / "walras.db", isolation_level=None)) as backup:
        with live_server(tmp_path, log_level="error") as server:
            table = sealed(server, NAME, BID, start=False)
            backup.execute("BEGIN")
            backup.execute("SELECT * FROM seats").fetchall()
            ok(server.operator.delete(table.path))
        assert traces(tmp_path) == [NAME]
        backup.execute("COMMIT")
        with live_server(tmp_path):
            eventually(lambda: traces(tmp_path) == [])
