"""Databases that are set up in other ways than the defaults, or that stand behind a pooler."""

import asyncio
import os
import shutil
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psycopg
import pytest
from sqlalchemy import Engine, event, exc, make_url

from server.live.listener import listen
from server.running import closing_rounds
from server.store.database import Database
from server.store.record import CHANNEL
from tests.conftest import lacking
from tests.faults.deployment import free_port
from tests.live import eventually, live_server
from tests.server.playing import Table, all_open, example, ok, one_item, refusal
from tests.server.test_schema import load_version_1
from walras import WalrasError


def set_default(url, setting):
    with psycopg.connect(url, autocommit=True, options="-c default_transaction_read_only=off") as connection:
        connection.execute(f"ALTER DATABASE {make_url(url).database} SET {setting}")


def is_reachable(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url):
        return True


@pytest.fixture
def pooled_url(postgres_url, tmp_path):
    """PgBouncer in transaction mode, which hands out two sessions in turn."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin") or lacking("no pgbouncer")
    real, port = make_url(postgres_url), free_port()
    password = f"password={real.password}" if real.password else ""
    (tmp_path / "pgbouncer.ini").write_text(
        f"[databases]\n* = host={real.host} port={real.port or 5432} user={real.username} {password}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        "pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n"
    )
    url = real.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)
    user = ["--user", "nobody"] if os.geteuid() == 0 else []
    with subprocess.Popen([program, "--quiet", *user, tmp_path / "pgbouncer.ini"]) as pooler:
        try:
            eventually(lambda: is_reachable(url))
            yield url
        finally:
            pooler.kill()


def test_two_replicas_behind_pgbouncer(pooled_url, capfd):
    with live_server(pooled_url) as one, live_server(pooled_url) as other, ThreadPoolExecutor() as threads:
        tables = [Table([one, other], example("five-licences", round_seconds=600)) for _ in range(2)]
        list(threads.map(Table.check, tables))
    assert capfd.readouterr().err == ""
    with psycopg.connect(pooled_url, autocommit=True) as connection:
        for _ in range(2):
            assert connection.execute("SELECT pg_listening_channels()").fetchall() == []
            assert connection.execute("SHOW idle_in_transaction_session_timeout").fetchone() == ("0",)


@pytest.mark.parametrize("way", ["postgres_url", "pooled_url"])
@pytest.mark.parametrize(("default", "used"), [("off", "on"), ("remote_apply", "remote_apply")])
def test_a_write_waits_for_the_disk_whatever_the_defaults(postgres_url, way, default, used, request):
    set_default(postgres_url, f"synchronous_commit = {default}")
    set_default(postgres_url, "default_transaction_isolation = serializable")
    names = ("synchronous_commit", "transaction_isolation", "idle_in_transaction_session_timeout")
    with closing(Database(request.getfixturevalue(way))) as database:
        for _ in range(2):
            with database.writing() as connection:
                found = [connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names]
            assert found == [used, "read committed", "15s"]
            with database.reading():
                pass


def test_a_read_only_database_is_unhealthy_until_it_takes_writes_again(postgres_url):
    with live_server(postgres_url) as server:
        table = Table(server, one_item(9, 5))

        def health():
            return server.operator.get(f"{server.url}/healthz").status_code

        assert health() == 200
        with psycopg.connect(postgres_url, autocommit=True) as connection:
            set_default(postgres_url, "default_transaction_read_only = on")
            connection.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
                "WHERE datname = current_database() AND pid <> pg_backend_pid()"
            )
        eventually(lambda: table.get().is_success)
        assert "read-only" in refusal(server.operator.post(f"{table.path}/pause"), 503)
        eventually(lambda: health() == 503 and table.get().is_success)
        set_default(postgres_url, "default_transaction_read_only = off")
        eventually(lambda: health() == 200)
        table.check()


@pytest.mark.parametrize("kind", [exc.ProgrammingError, exc.IntegrityError])
def test_no_database_error_counts_towards_failing_an_auction(tmp_path, monkeypatch, kind):
    commit, failures = closing_rounds.commit, []

    def failing_commit(record, step, advance):
        if step.round == 1 and len(failures) < 4:
            failures.append(kind("COMMIT", None, Exception("refused")))
            raise failures[-1]
        return commit(record, step, advance)

    monkeypatch.setattr(closing_rounds, "commit", failing_commit)
    monkeypatch.setattr("server.running.scheduler._NEGLECT", 0.1)
    with live_server(tmp_path) as server:
        Table(server, one_item(9, 5)).check()
        assert "walras_engine_faults_total 0" in server.operator.get(f"{server.url}/metrics").text
    assert len(failures) == 4


def test_changes_are_heard_with_spaces_in_the_password_and_the_options(postgres_url):
    url = make_url(postgres_url).update_query_dict({"options": "-c statement_timeout=60s"})
    url = url.set(password=url.password or "two words").render_as_string(hide_password=False)

    async def hear(database):
        heard = []
        stop = listen(database.engine, lambda *hint: heard.append(hint))
        async with asyncio.timeout(30):
            while not heard:
                with database.writing() as connection:
                    connection.exec_driver_sql(f"NOTIFY {CHANNEL}, 'abc 7'")
                await asyncio.sleep(0.05)
        stop()
        return heard[0]

    with closing(Database(url)) as database:
        assert asyncio.run(hear(database)) == ("abc", 7)


def named(name):
    scenario = one_item(9, 5, name=name)
    scenario["bidders"][0]["name"] = name
    return scenario


@pytest.mark.parametrize("postgres_url", ["SQL_ASCII"], indirect=True)
def test_sql_ascii_holds_any_name(postgres_url):
    with live_server(postgres_url) as server:
        assert Table(server, named("Łukasz 🦊")).check()["payments"]["Łukasz 🦊"] == "5"


@pytest.mark.parametrize("postgres_url", ["LATIN1"], indirect=True)
def test_a_narrow_encoding_is_refused_while_empty_and_otherwise_explained(postgres_url):
    with pytest.raises(WalrasError, match=r"LATIN1.*--encoding UTF8"), live_server(postgres_url):
        pass
    load_version_1(postgres_url)
    with live_server(postgres_url) as server:
        assert "encoding" in refusal(server.operator.post("/auctions", json=named("Łukasz")), 422)
        table = Table(server, all_open(named("Zoë")), start=False)
        assert "encoding" in refusal(table.players[1].client.post("/seat/claim", json={"name": "Ł"}), 422)
        table.post("start")
        table.check()


def test_sqlite_flushes_in_full_and_needs_no_returning(tmp_path, monkeypatch):
    # SQLAlchemy then leaves RETURNING out of the statements that it makes itself.
    monkeypatch.setattr(sqlite3.dbapi2, "sqlite_version_info", (3, 31, 0))
    statements = []

    def note(connection, cursor, statement, *_):
        statements.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        with live_server(tmp_path, admin_token=None) as server:
            Table(server, one_item(9, 5)).check()
            ok(server.operator.get(f"{server.url}/healthz"))
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert any("INSERT INTO auctions" in each for each in statements)
    assert [each for each in statements if "RETURNING" in each] == []
    with closing(Database(server.database_url)) as database, database.reading() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1


def test_a_sqlite_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with pytest.raises(WalrasError, match=r"needs SQLite 3\.24"):
        Database(str(tmp_path / "walras.db"))
