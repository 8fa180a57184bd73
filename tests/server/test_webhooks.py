"""Webhooks, to a real receiver on loopback."""

import ssl
import threading
from base64 import b64encode
from datetime import datetime

import pytest
import trustme
from standardwebhooks import Webhook, WebhookVerificationError

from auctioneer.scenario.errors import WalrasError
from server.api.webhook_shapes import EVENTS, Webhooks
from server.settings import Settings
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.playing import Table, described, example, ok, one_item, stored_rows
from tests.server.receiver import SECRET, Receiver

OTHER = "whsec_" + b64encode(bytes(32)).decode()


def backlog(table):
    return ok(table.get("webhooks"), Webhooks)


def problem(table):
    return eventually(lambda: backlog(table)["next"]["problem"])


def kinds(events):
    return [event["type"] for event in events]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Receiver() as receiver, live_server(tmp_path_factory.mktemp("hooks"), **receiver.settings) as server:
        yield server, receiver


@pytest.fixture
def hooked(shared):
    shared[1].reply = lambda attempt: 204
    return shared


def test_an_auction_is_told_from_its_start_to_its_result_and_no_bid_before_that(hooked):
    server, receiver = hooked
    scenario = one_item(
        987_654, 876_543, step=300_000, round_seconds=600, name="Vase “1”", metadata={"order": 7}
    )
    scenario["bidders"][1]["metadata"] = ["user", 2**70]
    table = Table(server, scenario)
    deadline = receiver.until(table.id, "round.opened")[-1]
    result = table.check()
    started, *rounds, ended = events = receiver.until(table.id)
    for event in events:
        described(EVENTS[event["type"]]).validate(event)
        assert (event["data"]["name"], event["data"]["metadata"]) == ("Vase “1”", {"order": 7})
    assert kinds(events) == ["auction.started", *["round.opened"] * result["rounds"], "auction.ended"]
    assert [event["data"]["round"] for event in rounds] == list(range(1, result["rounds"] + 1))
    assert ended["data"]["result"] == result and result["payments"]["b0"] == "876543"
    assert [each["metadata"] for each in ended["data"]["bidders"]] == [None, ["user", 2**70]]
    assert "876543" not in str([started, *rounds]) and "987654" not in str(events)
    times = [datetime.fromisoformat(each) for each in (deadline["timestamp"], deadline["data"]["deadline"])]
    assert (times[1] - times[0]).total_seconds() == 600
    eventually(lambda: backlog(table) == {"enabled": True, "waiting": 0, "next": None})


def test_the_losing_packages_that_set_a_core_payment_are_not_sent(hooked):
    server, receiver = hooked
    table = Table(server, example("two-licences"))
    result = table.check()
    assert result.pop("must_beat")[0]["bids"][0]["bidder"] == "Cy"
    assert receiver.until(table.id)[-1]["data"]["result"] == result


def test_a_manual_award_is_called_for_without_the_bids(hooked):
    server, receiver = hooked
    table = Table(server, one_item(987_654, 876_543, format="product-mix", award="manual"))
    for player in table.players:
        player.answer()
    events = receiver.until(table.id, "auction.closed")
    described(EVENTS["auction.closed"]).validate(events[-1])
    assert table.state()["status"] == "closed" and "987654" not in str(events) and "876543" not in str(events)
    table.post("award", {})
    assert kinds(receiver.until(table.id)) == list(EVENTS)


def test_an_auction_that_is_cancelled_in_its_lobby_only_ends(hooked):
    server, receiver = hooked
    table = Table(server, one_item(9, 5), start=False)
    table.post("cancel")
    (ended,) = receiver.until(table.id)
    assert ended["data"]["result"]["status"] == "cancelled"


@pytest.mark.parametrize(
    ("reply", "said", "wait"),
    [
        (500, "replied 500", 0.7),
        ((308, {"Location": "/elsewhere"}), "replied 308; redirects are not followed", 0.7),
        ((429, {"Retry-After": "2"}), "replied 429", 2),
        (None, "gave no reply", 0.7),
    ],
)
def test_an_event_is_sent_again_as_it_was_and_holds_back_only_its_own_auction(hooked, reply, said, wait):
    server, receiver = hooked
    table, other = (Table(server, one_item(9, 5, format="product-mix"), start=False) for _ in range(2))
    receiver.reply = lambda attempt: reply if attempt.event["data"]["id"] == table.id else 200
    for each in (table, other):
        each.post("start")
        each.check()
    assert said in problem(table) and backlog(table)["waiting"] == 3
    receiver.until(other.id)
    receiver.reply = lambda attempt: 200
    assert kinds(receiver.until(table.id)) == ["auction.started", "round.opened", "auction.ended"]
    *tries, _, _ = (each for each in receiver.attempts if each.event["data"]["id"] == table.id)
    assert len({(each.id, each.body) for each in tries}) == 1 and tries[1].at - tries[0].at >= wait


def test_a_receiver_that_hangs_holds_up_no_round_and_a_delete_drops_what_is_owed(hooked):
    server, receiver = hooked
    released = threading.Event()
    receiver.reply = lambda attempt: released.wait(60) and 500
    table = Table(server, one_item(9, 5))
    table.check()
    eventually(lambda: backlog(table)["next"]["attempts"])
    assert receiver.of(table.id) == []
    ok(server.operator.delete(table.path))
    released.set()
    assert table.id not in str(stored_rows(server.database_url))


@on_both
def test_events_outlast_a_restart_and_two_replicas_send_each_once(database_url):
    receiver = Receiver()
    with live_server(database_url, **receiver.settings) as server:
        tables = [Table(server, one_item(9, 5, step=1)) for _ in range(3)]
        rounds = [table.check()["rounds"] for table in tables]
        assert "cannot be reached" in problem(tables[0])
    with (
        live_server(database_url, **receiver.settings),
        live_server(database_url, **receiver.settings),
        receiver,
    ):
        for table, last in zip(tables, rounds, strict=True):
            assert [event["data"].get("round") for event in receiver.until(table.id)] == [
                None,
                *range(1, last + 1),
                None,
            ]
    assert len({each.id for each in receiver.attempts}) == len(receiver.attempts)


def test_tls_is_checked_and_a_secret_can_be_replaced_without_a_gap(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Receiver(tls=tls) as receiver:
        settings = {
            "webhook_url": receiver.url.replace("//", "//us:pw@"),
            "webhook_secret": f"{OTHER} {SECRET}",
        }
        with live_server(tmp_path, **settings) as server:
            table = Table(server, one_item(9, 5))
            assert "certificate is not trusted" in problem(table)
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        with live_server(tmp_path, **settings):
            receiver.until(table.id, "auction.started")
    first = receiver.taken[0]
    assert Webhook(OTHER).verify(first.body, first.headers) == first.event
    assert first.headers["authorization"] == f"Basic {b64encode(b'us:pw').decode()}"
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(first.body.replace(b"b0", b"b9"), first.headers)


def test_a_replica_that_sends_none_still_notes_the_events_of_an_auction_that_has_had_one(hooked):
    server, receiver = hooked
    table = Table(server, one_item(9, 5))
    with live_server(server.database_url) as other:
        ok(other.operator.post(f"{table.path}/cancel"))
    assert kinds(receiver.until(table.id)) == ["auction.started", "round.opened", "auction.ended"]


def test_a_server_without_a_receiver_owes_nothing(server):
    table = Table(server, one_item(9, 5))
    table.check()
    assert backlog(table) == {"enabled": False, "waiting": 0, "next": None}


@pytest.mark.parametrize(
    ("url", "secret", "said"),
    [
        ("http://localhost/hooks", None, "SECRET: webhooks are signed"),
        ("http://localhost/hooks", "hunter2", "SECRET: expected whsec_"),
        ("http://localhost/hooks", "whsec_hunter22", "SECRET: expected whsec_"),
        ("http://localhost/hooks", " ", "SECRET: expected whsec_"),
        ("localhost/hunter2", SECRET, "URL: expected an address"),
        ("http://me:hunter2/x@localhost", SECRET, "URL: expected an address"),
    ],
)
def test_the_settings_are_checked_and_not_repeated(url, secret, said):
    with pytest.raises(WalrasError, match=f"WALRAS_WEBHOOK_{said}") as refused:
        Settings(webhook_url=url, webhook_secret=secret)
    assert "hunter2" not in str(refused.value)
