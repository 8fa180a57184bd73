"""Mail to bidders, through a real SMTP server on loopback."""

import socket
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult

from auctioneer.scenario.errors import WalrasError
from server.settings import Settings
from server.store import deliveries, due_letters
from server.store.database import Database
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.mailbox import Mailbox, addressed, standing, token_in
from tests.server.playing import Table, events, ok, one_item, refusal, stored_rows, without_valuations
from tests.server.released import load_release

ANN, BOB = "b0@example.org", "b1@example.org"


@pytest.fixture(scope="module")
def mailbox():
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"house", b"p@ss"), handled=False)

    with Mailbox(authenticator=check, auth_require_tls=False) as running:
        yield running


@pytest.fixture(scope="module")
def mailing_server(tmp_path_factory, mailbox):
    url = mailbox.url.replace("//", "//house:p%40ss@")
    with live_server(tmp_path_factory.mktemp("mail"), smtp_url=url, mail_delay_seconds=0) as running:
        yield running


@pytest.fixture
def server(mailing_server, mailbox):
    mailbox.messages.clear()
    return mailing_server


def test_an_invitation_outlasts_an_outage_and_a_restart_and_is_sent_once(database_url):
    mailbox = Mailbox()
    settings = {"smtp_url": mailbox.url, "mail_delay_seconds": 3600}
    with live_server(database_url, **settings) as server:
        table = Table(server, addressed(one_item(987654, 876543, step=500_000)), start=False)
        eventually(
            lambda: all("cannot be reached" in (seat["problem"] or "") for seat in standing(server, table))
        )
    with (
        live_server(database_url, **settings) as server,
        live_server(database_url, **settings) as other,
        mailbox,
    ):
        mailed = [token_in(mailbox.wait_for(address, "invitation")) for address in (ANN, BOB)]
        table.server = server
        table.players[0].client = other.seat(mailed[0])
        table.players[1].client = server.seat(table.created["bidders"][1]["token"])
        table.post("start")
        assert table.check()["payments"]["b0"] == "876543"
        eventually(lambda: [seat["sent"] for seat in standing(server, table)] == [2, 2])
    assert mailbox.topics(ANN) == mailbox.topics(BOB) == ["your invitation", "the result"]
    assert not any(
        "876543" in each.get_content() or "987654" in each.get_content() for each in mailbox.messages
    )
    stored = str(stored_rows(database_url))
    assert not any(token_in(each).partition("_")[2] in stored for each in mailbox.messages)


@on_both
def test_mail_that_the_last_release_had_not_sent_goes_after_the_upgrade(database_url):
    load_release(database_url, "version-2", "0005")
    with closing(Database(database_url)) as database, database.writing() as connection:
        auction, seat = connection.exec_driver_sql("SELECT auction, token_hash FROM seats").first()
        for statement in (
            "UPDATE auctions SET site = 'http://localhost'",
            f"UPDATE seats SET email = '{ANN}', mailed = true WHERE token_hash = '{seat}'",
            "INSERT INTO mail (auction, seat_hash, kind, round, created, due, attempts) VALUES "
            f"('{auction}', '{seat}', 'invitation', 0, 1, NULL, 1), "
            f"('{auction}', '{seat}', 'edited', 0, 2, 2, 3)",
        ):
            connection.exec_driver_sql(statement)
    with Mailbox() as mailbox, live_server(database_url, smtp_url=mailbox.url) as server:
        eventually(lambda: ok(server.operator.get(f"/auctions/{auction}/mail"))["seats"][0]["sent"] == 2)
        ok(server.seat(token_in(mailbox.messages[0])).get("/seat"))
    assert mailbox.topics(ANN) == ["please check your values"]


def test_a_mail_server_that_hangs_delays_no_round_and_a_lease_runs_out(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        with (
            live_server(tmp_path, smtp_url=url) as server,
            closing(Database(server.database_url)) as database,
        ):
            table = Table(server, addressed(one_item(9, 5)), start=False)
            with silent.accept()[0]:
                with database.writing() as connection:
                    assert due_letters.take(connection, 0, 9) == []
                    connection.exec_driver_sql(f"UPDATE messages SET held = held - {deliveries.LEASE}")
                    assert [letter.attempts for letter in due_letters.take(connection, 0, 9)] == [2, 2]
                table.post("start")
                table.check()
                assert [seat["sent"] for seat in standing(server, table)] == [0, 0]


def test_only_who_has_not_answered_hears_of_the_round_and_its_deadline(server, mailbox):
    table = Table(server, addressed(one_item(9, 5, round_seconds=4)), start=False)
    ok(table.players[0].client.put("/seat/proxy", json=table.players[0].valuation))
    table.post("start")
    reminder = mailbox.wait_for(BOB, "closes soon")
    assert table.state()["deadline"]["seconds_left"] <= 1
    assert ok(server.seat(token_in(reminder)).get("/seat"))["question"]["round"] == 1
    table.post("cancel")
    eventually(lambda: [seat["waiting"] for seat in standing(server, table)] == [0, 0])
    assert mailbox.topics(ANN) == ["your invitation", "cancelled"]
    assert mailbox.topics(BOB) == ["your invitation", "round 1 is open", "round 1 closes soon", "cancelled"]


def test_a_tenders_mail_has_its_close_as_extended_and_reminds_of_it(server, mailbox):
    table = Table(server, addressed(one_item(9, format="product-mix", closes_at="2999-05-01T09:00:00+02:00")))
    assert "1 May 2999 at 09:00 UTC+02:00 (07:00 UTC)" in mailbox.wait_for(ANN, "is open").get_content()
    table.post("extend", {"seconds": 1800})
    ok(server.operator.put(f"{table.path}/seats/0/email", json={"email": BOB}))
    assert "09:30 UTC+02:00" in mailbox.wait_for(BOB, "invitation").get_content()
    assert "round 1 closes soon" not in mailbox.topics(ANN)
    soon = (datetime.now(UTC) + timedelta(seconds=6)).isoformat()
    table = Table(server, addressed(one_item(9, format="product-mix", closes_at=soon)))
    mailbox.wait_for(ANN, "closes soon")
    eventually(lambda: table.state()["result"])
    eventually(lambda: not standing(server, table)[0]["waiting"])


@pytest.mark.parametrize("name", ["=?utf-8?q?x=0D=0ABcc:_eve@example.org?=", "Enchères <b>" + "é" * 150])
def test_a_name_stays_text_in_the_subject(server, mailbox, name):
    Table(server, addressed(one_item(9, name=name, opens_at="2999-05-01T09:00:00+02:00")), start=False)
    message = mailbox.wait_for(ANN, "invitation")
    assert message["Subject"] == f"{name}: your invitation" and "Bcc" not in message
    assert name in message.get_content() and "1 May 2999 at 09:00 UTC+02:00" in message.get_content()


def test_a_busy_mailbox_is_tried_again_and_a_wrong_address_can_be_corrected(server, mailbox):
    mailbox.refusals = {("RCPT", ANN): ["450 busy"], ("RCPT", BOB): ["550 no such user"]}
    table = Table(server, addressed(one_item(9, 5)), start=False)
    eventually(lambda: standing(server, table)[0]["sent"])
    bob = standing(server, table)[1]
    assert (bob["sent"], bob["waiting"]) == (0, 0) and "550" in bob["problem"]
    assert ok(server.seat(table.created["room"]["token"]).get("/room"))["free"] == 0

    ok(server.operator.put(f"{table.path}/seats/1/email", json={"email": "bob@example.org"}))
    ok(server.seat(token_in(mailbox.wait_for("bob@example.org", "invitation"))).get("/seat"))
    refusal(table.players[1].client.get("/seat"), 401)


def test_a_mailed_link_ends_with_the_seats_link_or_its_address(server, mailbox):
    scenario = without_valuations(addressed(one_item(9, 5)))
    table = Table(server, addressed(one_item(9, 5)), start=False)
    ann, bob = (server.seat(token_in(mailbox.wait_for(each, "invitation"))) for each in (ANN, BOB))
    refusal(ann.get(table.path), 403)
    with ann.stream("GET", "/seat/events") as stream:
        ok(server.operator.post(f"{table.path}/seats/0/link"))
        list(events(stream))
    scenario["bidders"][1]["email"] = "new@example.org"
    with bob.stream("GET", "/seat/events") as stream:
        ok(server.operator.put(f"{table.path}/scenario", json=scenario))
        list(events(stream))
    assert [each.get("/seat").status_code for each in (ann, bob, table.players[1].client)] == [401, 401, 200]
    mailbox.wait_for("new@example.org", "invitation")
    assert [seat["invited"] for seat in standing(server, table)] == [False, True]


def test_a_copy_invites_nobody_until_told(server, mailbox):
    table = Table(server, addressed(one_item(9)), start=False)
    mailbox.wait_for(ANN, "invitation")
    copy = ok(server.operator.post(f"{table.path}/copy"))["id"]
    assert not ok(server.operator.get(f"/auctions/{copy}/mail"))["seats"][0]["invited"]
    ok(server.operator.post(f"/auctions/{copy}/invitations", json={}))
    eventually(lambda: token_in(mailbox.messages[-1]).startswith(copy))


@pytest.mark.parametrize(
    "url", ["localhost:25", "http://localhost", "smtp://", "smtp://me:hunter2/x@localhost"]
)
def test_a_mail_servers_url_is_checked_and_not_repeated(url):
    with pytest.raises(WalrasError, match="WALRAS_SMTP_URL: expected smtp://") as refused:
        Settings(smtp_url=url)
    assert "hunter2" not in str(refused.value)


def test_a_bid_through_a_mailed_link_is_shown_to_that_link_and_not_to_the_operators_copy(server, mailbox):
    table = Table(server, addressed(one_item(987654, 5, format="product-mix")))
    invitation, bidder = mailbox.wait_for(ANN, "invitation"), table.players[0]
    assert "Your bids are binding" in invitation.get_content()
    copy, bidder.client = bidder.client, server.seat(token_in(invitation))
    bidder.answer()
    assert ["987654" in each.get("/seat/answers").text for each in (bidder.client, copy)] == [True, False]
    table.check()
    eventually(lambda: not any(seat["waiting"] for seat in standing(server, table)))
