"""What the store promises, on SQLite and on PostgreSQL alike."""

import json
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from types import SimpleNamespace

import pytest

from auctioneer.engine.replay import replay
from server import offline
from server.jobs.outside_input import prepare
from server.jobs.steps import Cached, advance
from server.problems import StateError
from server.running import taking_answers
from server.running.closing_rounds import commit
from server.running.starting import start
from server.running.taking_answers import Submission
from server.store import (
    answers,
    auctions,
    deadlines,
    departures,
    housekeeping,
    operator,
    presence,
    rounds,
    seats,
)
from server.store.changes import changes_since
from server.store.database import Database
from server.store.record import changing
from server.store.rows import read_auction, read_seat
from server.store.schema import migrate
from tests.extras import on_both
from tests.server.playing import one_item, without_valuations

pytestmark = on_both

ID = "0123456789abcdef"
WANTS_IT = json.dumps({"demand": {"bundles": [{"item": 1}]}})


@pytest.fixture
def store(database_url):
    """An auction of three seats, whose tokens' hashes are their numbers, with its first round open."""
    database = Database(database_url)

    def write(work, *arguments):
        with database.writing() as connection:
            return work(connection, *arguments)

    def read(work, *arguments):
        with database.reading() as connection:
            return work(connection, *arguments)

    def change(work, *arguments):
        with database.writing() as connection, changing(connection, ID) as record:
            return work(record, *arguments)

    def compute():
        step = read(rounds.next_step, ID, Cached())
        return step, advance(None, step)[1]

    def answer(*numbers):
        return write(
            taking_answers.store, [Submission(ID, 1, number, str(number), WANTS_IT, "") for number in numbers]
        )[0]

    with closing(database):
        migrate(database)
        scenario = without_valuations(one_item(9, 5, 3, round_seconds=600, on_timeout="withdraw"))
        prepared = prepare(json.dumps(scenario).encode())
        write(lambda connection: auctions.create(connection, ID, prepared, "", "", "012", play=False))
        change(start)
        assert change(commit, *compute())
        yield SimpleNamespace(
            url=database_url, write=write, read=read, change=change, compute=compute, answer=answer
        )


def at_once(work, times=6):
    with ThreadPoolExecutor(times) as threads:
        return list(threads.map(lambda _: work(), range(times)))


def log(store):
    lines = list(offline.read_log(store.url, ID))
    assert replay(lines).problems == []
    return [json.loads(line) for line in lines]


def test_only_awaited_answers_are_stored(store):
    store.change(departures.strike, 2)
    good = Submission(ID, 1, 0, "0", WANTS_IT, "")
    wrong = [(2, 1, "1"), (1, 1, "an old link"), (1, 2, "2"), (1, 0, "0")]
    (stored,) = store.write(
        taking_answers.store, [good, *(Submission(ID, *each, WANTS_IT, "") for each in wrong)]
    )
    assert stored.accepted == [good] and not stored.complete
    assert sum(len(each.accepted) for each in at_once(lambda: store.answer(0, 1))) == 1
    assert store.read(read_auction, ID).missing == 0
    assert store.read(rounds.neglected, float("inf")) == [ID]


def test_a_round_opens_and_closes_once(store):
    store.answer(0, 1, 2)
    step, done = store.compute()
    assert sorted(at_once(lambda: store.change(commit, step, done))) == [False] * 5 + [True]
    assert [entry["type"] for entry in log(store)] == ["scenario", "event", "round"]
    row = store.read(read_auction, ID)
    assert (row.round, row.missing, row.due) == (2, 3, None)


@pytest.mark.parametrize(
    "interruption", [auctions.pause, auctions.cancel, lambda record: departures.strike(record, 0)]
)
def test_a_step_that_was_overtaken_is_not_stored(store, interruption):
    store.answer(0, 1, 2)
    computed = store.compute()
    store.change(interruption)
    assert not store.change(commit, *computed)
    assert "round" not in [entry["type"] for entry in log(store)]


def test_a_proxy_that_was_stopped_meanwhile_does_not_answer(store):
    holder = store.read(read_seat, ID, 0)
    store.answer(0, 1, 2)
    store.change(seats.set_proxy, holder, json.dumps({"kind": "unit-demand", "values": {"item": 9}}), "")
    step, done = store.compute()
    assert list(done.answers) == [0]
    store.change(seats.stop_proxy, holder)
    assert store.change(commit, step, done)
    assert store.read(answers.earlier, ID, 2, 0, "") is None and store.read(read_auction, ID).missing == 3


def test_a_deadline_fires_once(store):
    store.answer(0, 1)
    store.change(lambda record: record.set(deadline=record.now - 1, ticked=record.now + 600))
    assert sorted(fired for _, fired in at_once(lambda: store.write(deadlines.tick, False))) == [[]] * 5 + [
        [ID]
    ]
    assert [entry["bidders"] for entry in log(store) if entry.get("event") == "left"] == [["b2"]]


def test_a_deadline_does_not_fire_while_bidders_cannot_get_through(store):
    store.change(lambda record: record.set(deadline=record.now - 0.01, ticked=record.now - 1))
    assert store.write(deadlines.tick, True) == ([ID], [])


def test_a_change_that_fails_leaves_nothing_behind(store):
    def half(record):
        departures.strike(record, 0)
        auctions.resume(record)
        auctions.pause(record)
        start(record)

    before = store.read(changes_since, ID, 0), log(store)
    with pytest.raises(StateError):
        store.change(half)
    assert (store.read(changes_since, ID, 0), log(store)) == before


def test_a_replica_reads_only_what_is_new_to_it(store):
    store.answer(0)
    version = store.read(read_auction, ID).version
    assert store.read(changes_since, ID, version) is None
    store.answer(2)
    news = store.read(changes_since, ID, version)
    assert (news.answered, [seat.number for seat in news.seats], news.position) == ([2], [2], None)
    restored = store.read(changes_since, ID, version + 100)
    assert sorted(restored.answered) == [0, 2] and restored.scenario


def test_the_operators_token_is_made_once(store):
    (token,) = filter(None, at_once(lambda: store.write(operator.first_token)))
    kept = store.read(operator.token_hash)
    assert token not in kept
    assert offline.new_admin_token(store.url) != token and store.read(operator.token_hash) != kept


@pytest.mark.parametrize("deletion_first", [True, False])
def test_a_seat_that_is_seen_during_a_deletion_leaves_no_row(store, deletion_first):
    store.change(auctions.cancel)
    works = [(presence.mark, [(ID, 0)]), (housekeeping.remove, ID)]
    (first, argument), second = reversed(works) if deletion_first else works

    def overlapping(connection):
        first(connection, argument)
        other = threads.submit(store.write, *second)
        wait([other], timeout=0.2)
        return other

    with ThreadPoolExecutor(1) as threads:
        store.write(overlapping).result()
    assert store.read(presence.connected, ID) == set()
