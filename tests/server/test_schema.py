"""The migrations make the tables that the code expects, and what an earlier release stored still works."""

import json
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import MetaData, inspect

from auctioneer.engine.replay import replay
from auctioneer.scenario.errors import WalrasError
from server.offline import read_log
from server.shipped_folders import MIGRATIONS
from server.store.database import Database
from server.store.schema import LATEST, _upgrade, migrate, revision
from server.store.tables import metadata
from tests.extras import on_both
from tests.live import ROOT, live_server
from tests.server.playing import Player, ok, outcome
from tests.server.released import FIXTURES, load_release

# Each waits, with its imports done, until its standard input closes.
MIGRATE = """
import sys
import alembic.command
from server.store.database import Database
from server.store.schema import migrate
database = Database(sys.argv[1])
print(flush=True)
sys.stdin.read()
migrate(database)
"""


def layout(connection):
    """Every table, column, default, key and index, with the names that a later migration may need."""
    found = inspect(connection)
    parts = (found.get_columns, found.get_foreign_keys, found.get_indexes, found.get_unique_constraints)
    return {
        table: [found.get_pk_constraint(table), *(sorted(map(repr, part(table))) for part in parts)]
        for table in found.get_table_names()
    }


@on_both
def test_the_migrations_make_the_tables_of_a_new_database(database_url):
    assert ScriptDirectory(str(MIGRATIONS)).get_heads() == [LATEST]
    with closing(Database(database_url)) as database:
        with database.writing() as connection:
            _upgrade(connection)
            assert compare_metadata(MigrationContext.configure(connection), metadata) == []
            migrated = layout(connection)
            (everything := MetaData()).reflect(connection)
            everything.drop_all(connection)
        migrate(database)
        with database.reading() as connection:
            assert (revision(connection), layout(connection)) == (LATEST, migrated)


@on_both
def test_replicas_that_start_together_migrate_safely(database_url):
    command = [sys.executable, "-c", MIGRATE, database_url]
    replicas = [
        subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(3)
    ]
    for replica in replicas:
        with replica.stdout:
            replica.stdout.readline()
    for replica in replicas:
        replica.stdin.close()
    assert [replica.wait() for replica in replicas] == [0, 0, 0]


def test_a_database_from_a_later_release_is_left_alone(database_url):
    with closing(Database(database_url)) as database:
        migrate(database)
        with database.writing() as connection:
            connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
        with pytest.raises(WalrasError, match="needs a newer Walras"):
            migrate(database)


def load_version_1(database_url):
    load_release(database_url, "version-1", "0001")


def test_an_open_answer_stored_under_version_1_is_not_shown(database_url):
    known = json.loads((FIXTURES / "version-1.json").read_text())
    load_version_1(database_url)
    with live_server(database_url) as server:
        answers = ok(server.seat(known["seats"][0]["token"]).get("/seat/answers"))["items"]
    assert [each["round"] for each in answers] == [3, 2, 1]


def test_a_version_1_database_gives_statements_and_takes_housekeeping(database_url):
    known = json.loads((FIXTURES / "version-1.json").read_text())
    load_version_1(database_url)
    finished, half_run = (f"/auctions/{known[name]}" for name in ("finished", "half_run"))
    with live_server(database_url) as server:
        statements = ok(server.operator.get(f"{finished}/statements"))["statements"]
        assert [each["payment"] for each in statements[:3]] == ["225", "0", "160"]
        ok(server.operator.post(f"{half_run}/notices", json={"text": "Hello"}))
        assert ok(server.seat(known["seats"][0]["token"]).get("/seat"))["notices"][0]["text"] == "Hello"
        copy = ok(server.operator.post(f"{finished}/copy"))["id"]
        ok(server.operator.delete(finished))
        listed = ok(server.operator.get("/auctions"))["items"]
        assert [each["id"] for each in listed] == [copy, known["half_run"]]


def test_a_version_1_database_gives_a_debrief_and_a_next_auction(database_url):
    known = json.loads((FIXTURES / "version-1.json").read_text())
    load_version_1(database_url)
    with live_server(database_url) as server:
        assert ok(server.operator.get(f"/auctions/{known['finished']}/debrief"))["revenue"] == "385"
        ok(server.operator.post(f"/auctions/{known['half_run']}/cancel"))
        (following,) = ok(server.operator.post(f"/auctions/{known['half_run']}/next"))["auctions"]
        token = ok(server.seat(known["seats"][0]["token"]).get("/seat"))["next"]["token"]
        assert ok(server.seat(token).get("/seat"))["auction"]["id"] == following["id"]


@on_both
def test_a_version_1_database_opens_replays_and_continues(database_url):
    known = json.loads((FIXTURES / "version-1.json").read_text())
    load_version_1(database_url)
    assert replay(read_log(database_url, known["finished"])).ok
    expected = {"licence": "85"}, {"A": {"licence": 3}, "C": {"licence": 2}}, {"A": "225", "C": "160"}
    with live_server(database_url, admin_token=None) as server:
        assert server.token is None
        server.token = known["operator"]
        assert outcome(server.finish(known["finished"])["result"]) == expected

        state = ok(server.operator.get(f"/auctions/{known['half_run']}"))
        assert (state["round"], state["waiting_for"]) == (4, ["B"])
        players = [
            Player(server.seat(seat["token"]), number, seat) for number, seat in enumerate(known["seats"])
        ]
        while not state["result"]:
            for player in players:
                if player.name in state["waiting_for"]:
                    player.answer()
            state = ok(server.operator.get(f"/auctions/{known['half_run']}?wait=60&after={state['round']}"))
        assert outcome(state["result"]) == expected

    for auction in (known["finished"], known["half_run"]):
        verdict = replay(read_log(server.database_url, auction))
        assert verdict.problems == [] and outcome(verdict.result.to_json()) == expected
    assert verdict.heads[known["receipt"]["seq"]] == known["receipt"]["hash"]
