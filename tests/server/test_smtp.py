"""What Walras makes of a mail server's ways (RFC 5321), against a real one on loopback."""

import ssl
import time
from contextlib import closing
from datetime import datetime

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from server.mail import smtp
from server.mail.letters import Letter, written
from server.store import deliveries
from server.store.database import Database
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.mailbox import Mailbox, addressed, standing
from tests.server.playing import Table, one_item

ANN, BOB = "b0@example.org", "b1@example.org"
AUTHORITY = trustme.CA()
USER = "h%C3%B6use:p%C3%A4ss%40w%3Ard@"


def tls(name="127.0.0.1"):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    AUTHORITY.issue_cert(name).configure_cert(context)
    return context


def guarded(logins, **options):
    """A mailbox that notes each login, and knows one password."""

    def check(server, session, envelope, mechanism, given):
        logins.append(session.peer)
        return AuthResult(success=given == ("höuse".encode(), "päss@w:rd".encode()), handled=False)

    return Mailbox(authenticator=check, **{"auth_require_tls": False} | options)


def invited(server, seats=2):
    return Table(server, addressed(one_item(*range(seats, 0, -1))), start=False)


def settled(server, table):
    """The seats' mail, once each has been sent or has a problem."""
    eventually(lambda: all(seat["sent"] or seat["problem"] for seat in standing(server, table)))
    return standing(server, table)


@pytest.fixture
def trusted(tmp_path, monkeypatch):
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))


@pytest.fixture
def distant(monkeypatch):
    """The mail server counts as another machine."""
    monkeypatch.setattr(smtp, "_is_loopback", lambda host: False)


@pytest.mark.parametrize(
    ("scheme", "options"),
    [
        (
            "smtp",
            {"tls_context": tls(), "require_starttls": True, "auth_require_tls": True, "auth_required": True},
        ),
        ("smtp", {"tls_context": tls(), "auth_exclude_mechanism": ["PLAIN"]}),
        ("smtps", {"ssl_context": tls()}),
    ],
    ids=["starttls", "login", "implicit"],
)
def test_a_password_of_any_letters_goes_over_tls(tmp_path, trusted, distant, scheme, options):
    logins = []
    with guarded(logins, **options) as mailbox:
        with live_server(tmp_path, smtp_url=mailbox.url.replace("smtp://", f"{scheme}://{USER}")) as server:
            assert [seat["sent"] for seat in settled(server, invited(server, 12))] == [1] * 12
        assert mailbox.secured == [True] * 12 and 1 <= len(logins) <= 4


def test_starttls_is_used_on_loopback_too_whatever_the_certificate(tmp_path):
    with (
        Mailbox(tls_context=tls("mail.invalid")) as mailbox,
        live_server(tmp_path, smtp_url=mailbox.url) as server,
    ):
        settled(server, invited(server))
    assert mailbox.secured == [True, True]


@pytest.mark.parametrize(
    ("scheme", "options", "said"),
    [
        ("smtp", {}, "no way to send the password safely"),
        ("smtp", {"tls_context": tls("mail.invalid")}, "certificate is not trusted"),
        ("smtps", {"ssl_context": tls("mail.invalid")}, "certificate is not trusted"),
        ("smtps", {}, "smtps:// is for port 465"),
        ("smtp", {"tls_context": tls(), "auth_exclude_mechanism": ["PLAIN", "LOGIN"]}, "no way to log in"),
    ],
)
def test_a_password_is_not_sent_where_that_is_unsafe(tmp_path, trusted, distant, scheme, options, said):
    logins = []
    with guarded(logins, **options) as mailbox:
        with live_server(tmp_path, smtp_url=mailbox.url.replace("smtp://", f"{scheme}://{USER}")) as server:
            assert [said in seat["problem"] for seat in settled(server, invited(server))] == [True, True]
        assert (logins, mailbox.messages) == ([], [])


@on_both
def test_a_wrong_password_is_tried_once_and_told_for_every_seat_until_it_is_put_right(database_url, capfd):
    logins = []
    with guarded(logins) as mailbox:
        with live_server(database_url, smtp_url=mailbox.url.replace("//", "//house:hunter2@")) as server:
            for table in (invited(server, 30), invited(server)):
                assert all(
                    "refused the user name or the password" in s["problem"] for s in settled(server, table)
                )
            time.sleep(1.5)
        assert len(set(logins)) == 1
        logged = capfd.readouterr().err
        assert '"level": "error", "event": "mail paused"' in logged and "hunter2" not in logged
        with live_server(database_url, smtp_url=mailbox.url.replace("//", f"//{USER}")) as server:
            eventually(
                lambda: [(s["sent"], s["problem"]) for s in standing(server, table)] == [(1, None)] * 2
            )
            eventually(lambda: len(mailbox.messages) == 32)


REPLIES = [
    # The command, its reply, whether the message is tried again, and what the operator reads.
    ("RCPT", "450 4.2.0 greylisted", True, "the address (450)"),
    ("RCPT", "552 too many recipients", True, "the address (552)"),
    ("RCPT", "550-Unrouteable address\r\n550 Sender verify failed", True, "this sender (550)"),
    ("RCPT", "550 5.1.0 <walras@localhost>: Sender address rejected: User unknown", True, "this sender"),
    ("RCPT", "554 5.7.1 Relay access denied", True, "this sender (554)"),
    ("RCPT", "530 log in first", True, "this sender (530)"),
    ("RCPT", "550 <sender@example.org> is unknown", False, "the address (550)"),
    ("RCPT", "550 5.1.1 User unknown in relay recipient table", False, "the address (550)"),
    ("RCPT", "501 bad syntax", False, "the address (501)"),
    ("RCPT", "556 this domain takes no mail", False, "the address (556)"),
    ("DATA", "451 try later", True, "the message (451)"),
    ("DATA", "554 spam", False, "the message (554)"),
    ("DATA", "552 too large", False, "the message (552)"),
    ("DATA", None, True, "did not say whether it took"),
]


def test_each_refusal_is_final_or_not_as_it_should_be_and_touches_no_other_letter(tmp_path):
    with Mailbox() as mailbox, live_server(tmp_path, smtp_url=mailbox.url) as server:
        for number, (command, reply, _, _) in enumerate(REPLIES):
            mailbox.refusals[command, f"b{number}@example.org"] = [reply] * 100
        table = invited(server, len(REPLIES) + 1)
        *refused, last = settled(server, table)
        for seat, (_, reply, again, said) in zip(refused, REPLIES, strict=True):
            assert (seat["waiting"], seat["sent"]) == (again, 0) and said in seat["problem"], reply
        assert last["sent"] == 1
        mailbox.refusals.clear()
        eventually(lambda: not any(seat["waiting"] for seat in standing(server, table)))
        assert [seat["sent"] for seat in standing(server, table)] == [*(each[2] for each in REPLIES), 1]
    assert len({(each["To"], each["Message-ID"]) for each in mailbox.offered}) == len(
        {each["To"] for each in mailbox.offered}
    )
    assert (
        len(mailbox.offered)
        > len({each["Message-ID"] for each in mailbox.offered})
        == len({each["To"] for each in mailbox.offered})
    )


def test_a_server_that_is_closing_is_left_alone_for_a_moment_and_one_that_refuses_the_sender_for_long(
    tmp_path,
):
    with Mailbox() as mailbox, live_server(tmp_path, smtp_url=mailbox.url) as server:
        mailbox.refusals["RCPT", ANN] = ["421 closing"]
        table = invited(server, 1)
        assert "takes no mail just now (421)" in settled(server, table)[0]["problem"]
        mailbox.wait_for(ANN, "invitation")
        mailbox.refusals["MAIL", "walras@localhost"] = ["553 not yours"]
        (seat,) = settled(server, invited(server, 1))
        assert seat["waiting"] == 1 and "check WALRAS_MAIL_FROM" in seat["problem"]


def test_a_seats_letters_keep_their_order_when_the_first_is_put_off(tmp_path):
    with Mailbox() as mailbox, live_server(tmp_path, smtp_url=mailbox.url) as server:
        mailbox.refusals["RCPT", ANN] = ["450 greylisted"]
        invited(server, 1).post("cancel")
        mailbox.wait_for(ANN, "cancelled")
    assert mailbox.topics(ANN) == ["your invitation", "cancelled"]


def test_a_letter_is_given_up_after_five_days(tmp_path):
    with Mailbox() as mailbox, live_server(tmp_path, smtp_url=mailbox.url) as server:
        mailbox.refusals["RCPT", ANN] = ["452 full"] * 100
        table = invited(server, 1)
        with closing(Database(server.database_url)) as database, database.writing() as connection:
            connection.exec_driver_sql("UPDATE messages SET created = created - 5 * 86400")
        eventually(lambda: not standing(server, table)[0]["waiting"])
        assert "(452)" in standing(server, table)[0]["problem"]


@pytest.mark.parametrize("seconds", [deliveries.LEASE + 1, pytest.param(17, marks=pytest.mark.extra)])
def test_a_slow_server_gets_one_copy_from_two_replicas_and_the_next_bidder_does_not_wait(
    database_url, seconds
):
    with Mailbox() as mailbox:
        mailbox.slow = lambda message: seconds * (message["To"] == ANN)
        with (
            live_server(database_url, smtp_url=mailbox.url) as server,
            live_server(database_url, smtp_url=mailbox.url),
        ):
            table = invited(server, 9)
            eventually(lambda: [seat["sent"] for seat in standing(server, table)] == [0, *[1] * 8])
            eventually(lambda: standing(server, table)[0]["sent"])
    assert len(mailbox.offered) == 9


@pytest.mark.parametrize(
    ("zone", "fields", "shown"),
    [
        ("UTC", {}, "Wednesday, 1 May 2030 at 23:30 UTC."),
        ("Europe/Zurich", {}, "Thursday, 2 May 2030 at 01:30 CEST (1 May at 23:30 UTC)."),
        ("America/New_York", {"opens_at": "2030-01-01T09:00:00Z"}, "1 May 2030 at 19:30 EDT (23:30 UTC)."),
        ("Europe/Zurich", {"opens_at": "2030-01-01T09:00:00+01:00"}, "01:30 CEST (1 May at 23:30 UTC)."),
        ("UTC", {"opens_at": "2030-05-01T09:00:00-03:00"}, "at 20:30 UTC-03:00 (23:30 UTC)."),
    ],
)
def test_a_deadline_is_given_in_local_time(zone, fields, shown):
    now = datetime.fromisoformat("2030-05-01T22:30:00Z").timestamp()
    scenario = {"name": "Vase", "on_timeout": "wait"} | fields
    letter = Letter("id", now, 1, "round", "a", scenario, "running", 1, 3600, now, "Ann", ANN, "", "token")
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            assert shown in written(letter, "http://localhost")[1]
    finally:
        time.tzset()
