"""The client against a real server, directly and through a relay that misbehaves."""

import asyncio
import os
import socket
from decimal import Decimal
from fractions import Fraction

import httpx
import pytest

from bidder_client import (
    AsyncOperator,
    AsyncSeat,
    Operator,
    RefusalError,
    Seat,
    UnreachableError,
    WithdrawnError,
)
from bidder_client.connection import BlockingConnection, Connection
from tests.client.relay import relay
from walras import AnswerError, Bot, ScenarioError, WalrasError, replay


def worth(amount):
    return {"kind": "unit-demand", "values": {"vase": amount}}


# Bob's hosted proxy drops out at 7.5, so that is what Ann pays if the vase is worth more to her.
SCENARIO = {
    "tick": Fraction(1, 2),
    "goods": [{"name": "vase"}],
    "bidders": [{"name": "ann"}, {"name": "bob", "valuation": worth(Decimal("7.50"))}],
}


@pytest.fixture
def operator(server):
    with Operator(server.url, server.token) as connected:
        yield connected


@pytest.fixture
def auction(operator):
    created = operator.create(SCENARIO)
    operator.start(created["id"])
    return created


@pytest.fixture
def seat(auction):
    with Seat(auction["bidders"][0]["link"]) as taken:
        yield taken


def truthful(seat, amount=10):
    return Bot.for_seat(seat.state()["auction"], worth(amount)).answer


def test_a_seat_plays_to_the_end_and_keeps_a_receipt_for_every_round(operator, auction, seat):
    own = seat.play(truthful(seat))
    result = operator.result(auction["id"])
    assert (own["bundle"], own["payment"], result.payments["ann"]) == ({"vase": 1}, "7.5", Fraction(15, 2))
    verdict = replay(operator.log(auction["id"]), seat.receipts)
    assert verdict.ok and verdict.result == result
    assert len(set(seat.receipts)) == len(seat.receipts) > result.rounds
    assert seat.receipts[-1].endswith(verdict.heads[-1])


def test_async_seats_play_side_by_side_with_async_answerers(server):
    async def bid(link, amount):
        async with AsyncSeat(link) as seat:
            bot = Bot.for_seat((await seat.state())["auction"], worth(amount))
            return await seat.play(lambda question: asyncio.to_thread(bot.answer, question))

    async def hold():
        async with AsyncOperator(server.url, server.token) as operator:
            created = await operator.create(
                SCENARIO | {"step": "0.5", "bidders": [{"name": n} for n in "abc"]}
            )
            bids = (bid(seat["link"], n) for seat, n in zip(created["bidders"], (52, 60, 3), strict=True))
            *own, _ = await asyncio.gather(*bids, operator.start(created["id"]))
            return own, await operator.rounds(created["id"], after=2)

    own, rounds = asyncio.run(hold())
    assert [each["payment"] for each in own] == ["0", "52", "0"]
    # More rounds than one page holds.
    assert [each["round"] for each in rounds] == list(range(3, 106))


@pytest.mark.parametrize("fate", ["lose the request", "lose the reply", "cut the reply", (502, {})], ids=str)
def test_a_mishap_to_every_request_duplicates_nothing(fate, server, operator):
    before = len(operator.auctions())
    with relay(server.url, lambda method, path, attempt: None if attempt % 2 else fate) as (url, seen):
        with Operator(url, server.token) as distant:
            created = distant.create(SCENARIO)
            distant.start(created["id"])
        with Seat(f"{url}/seat#{created['bidders'][0]['token']}") as seat:
            answer, asked = truthful(seat), []
            own = seat.play(lambda question: asked.append(question["round"]) or answer(question))
    assert (own["payment"], asked) == ("7.5", list(range(1, own["rounds"] + 1)))
    assert len(operator.auctions()) == before + 1
    assert sum(each["request"][0] == "PUT" for each in seen) == 2 * own["rounds"]


@pytest.mark.parametrize("own_client", [False, True])
def test_an_async_client_outlasts_each_mishap_and_names_a_dead_server(own_client, server, operator):
    fates = ["lose the request", "lose the reply", "cut the reply", (503, {}), (500, {}), None]

    async def create(url, **options):
        async with httpx.AsyncClient(trust_env=False) as http:
            lent = http if own_client else None
            async with AsyncOperator(url, server.token, http=lent, **options) as distant:
                created = await distant.create(SCENARIO)
            assert not http.is_closed
            return created

    before = operator.auctions()
    with relay(server.url, lambda method, path, attempt: fates[attempt]) as (url, seen):
        created = asyncio.run(create(url))
    assert len(seen) == len(fates)
    assert [each["id"] for each in operator.auctions()] == [each["id"] for each in (created, *before)]
    with socket.socket() as deaf, pytest.raises(UnreachableError, match="nothing is listening there"):
        deaf.bind(("127.0.0.1", 0))
        asyncio.run(create(f"http://127.0.0.1:{deaf.getsockname()[1]}", patience=0))


@pytest.mark.parametrize("kind", [Connection, BlockingConnection])
def test_a_silent_server_and_a_redirect_are_named(kind, server):
    async def ask(url):
        connection = kind(url, server.token, 0, None)
        try:
            await connection.request("GET", "/formats", seconds=0.05 if url == mute else 60)
        finally:
            await connection.close()

    with socket.create_server(("127.0.0.1", 0)) as silent:
        mute = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(UnreachableError, match="did not reply in time"):
            asyncio.run(ask(mute))
    with (
        relay(server.url, lambda *request: (308, {"Location": "/moved"})) as (url, seen),
        pytest.raises(RefusalError, match="308 Permanent Redirect, pointing to /moved"),
    ):
        asyncio.run(ask(url))
    assert len(seen) == 1


def test_requests_that_the_server_holds_do_not_keep_out_another(server, auction):
    async def cancel():
        async with AsyncOperator(server.url, server.token) as operator:
            held = [asyncio.create_task(operator.state(auction["id"], wait=20)) for _ in range(110)]
            await asyncio.sleep(0)
            await operator.cancel(auction["id"])
            return await asyncio.gather(*held)

    assert {state["status"] for state in asyncio.run(cancel())} == {"cancelled"}


def test_an_async_client_reads_a_reply_with_a_long_header(server):
    async def ask(url):
        async with AsyncOperator(url, server.token, patience=0) as operator:
            await operator.auctions()

    with (
        relay(server.url, lambda *request: (403, {"Content-Security-Policy": "x" * 20_000})) as (url, _),
        pytest.raises(RefusalError, match="403 Forbidden"),
    ):
        asyncio.run(ask(url))


def test_both_styles_of_client_send_the_same_paths(server):
    paths = ["/auctions?search=Łukasz's sale&limit=5", "/auctions?search=%C5%81"]

    async def ask(url):
        async with AsyncOperator(url, server.token) as operator:
            for path in paths:
                await operator.request("GET", path)
            with pytest.raises(RefusalError, match="no auction"):
                await operator.state("..")

    with relay(server.url) as (url, seen), Operator(url, server.token) as operator:
        asyncio.run(ask(url))
        for path in paths:
            operator.request("GET", path)
        with pytest.raises(RefusalError, match="no auction"):
            operator.state("..")
    sent = [each["request"][1] for each in seen]
    assert sent[:3] == sent[3:]
    assert sent[1] == "/api/v1/auctions?search=%C5%81"


def test_an_extension_whose_reply_was_lost_counts_once_and_a_fault_is_not_sent_again(server, operator):
    auction = operator.create(SCENARIO | {"round_seconds": 600})["id"]
    operator.start(auction)
    fates = ["lose the reply", None, (500, {"Content-Type": "application/problem+json"})]
    with relay(server.url, lambda *request: fates.pop(0)) as (url, _), Operator(url, server.token) as distant:
        state = distant.request("POST", f"/auctions/{auction}/extend", {"seconds": 1000})
        with pytest.raises(RefusalError, match="500"):
            distant.auctions()
    assert 1000 < state["deadline"]["seconds_left"] <= 1600


def test_retry_after_is_obeyed_and_patience_ends(server):
    def busy_once(method, path, attempt):
        return None if attempt else (503, {"Retry-After": "1"})

    with relay(server.url, busy_once) as (url, seen), Operator(url, server.token) as operator:
        operator.auctions()
    assert seen[1]["time"] - seen[0]["time"] >= 1
    with (
        relay(server.url, lambda *request: (503, {})) as (url, seen),
        Operator(url, server.token, patience=0.3) as operator,
        pytest.raises(UnreachableError, match="503 Service Unavailable"),
    ):
        operator.auctions()
    assert 2 <= len(seen) <= 6


def test_refusals_say_whose_mistake_it_was_and_the_auction_goes_on(server, operator, seat):
    with pytest.raises(ScenarioError, match=r"goods\[0\] \(vase\).suply"):
        operator.create(SCENARIO | {"goods": [{"name": "vase", "suply": 1}]})
    with pytest.raises(AnswerError, match='no good "vaze"'):
        seat.play(lambda question: {"demand": {"base": {"vaze": 1}}})
    with pytest.raises(ScenarioError, match="tick"):
        seat.hand_over(worth("0.1"))
    with pytest.raises(TypeError, match="use AsyncSeat"):
        seat.play(lambda question: asyncio.sleep(0))
    for auction in ("../auctions", "..", "a?b#c"):
        with pytest.raises(RefusalError) as refusal:
            operator.state(auction)
        assert refusal.value.status == 404
    with Seat(f"{server.url}/seat#wrong") as stranger, pytest.raises(RefusalError) as refusal:
        stranger.state()
    assert refusal.value.status == 401
    assert seat.play(truthful(seat))["payment"] == "7.5"


def test_play_goes_on_when_another_tab_answers_first(auction, seat):
    answer = truthful(seat)

    def second(question):
        if question["round"] == 1:
            with Seat(auction["bidders"][0]["link"]) as tab:
                tab.answer(1, answer(question))
            return {"demand": {}}
        return answer(question)

    assert seat.play(second)["bundle"] == {"vase": 1}


def test_a_proxy_can_be_given_the_seat_and_relieved_of_it(operator, auction, seat):
    operator.pause(auction["id"])
    assert seat.hand_over(worth(5))["seat"]["proxy"]
    assert not seat.take_back()["seat"]["proxy"]
    seat.hand_over(worth(6))
    operator.resume(auction["id"])
    assert operator.result(auction["id"]).payments == {"ann": 0, "bob": 6}


def test_play_ends_when_the_seat_is_withdrawn_or_the_auction_cancelled(operator, auction, seat):
    operator.request("POST", f"/auctions/{auction['id']}/seats/0/withdraw")
    with pytest.raises(WithdrawnError):
        seat.play(truthful(seat))
    created = operator.create(SCENARIO)
    operator.cancel(created["id"])
    with Seat(created["bidders"][0]["link"]) as late:
        assert late.play(truthful(late))["status"] == "cancelled"


def test_a_proxy_in_the_environment_is_for_other_hosts_only(server, monkeypatch):
    async def ask(address):
        async with AsyncOperator(address, server.token) as operator:
            await operator.request("GET", "/formats")

    with relay(server.url) as (url, seen):
        for name in ("no_proxy", "NO_PROXY", "all_proxy", "ALL_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", url)
        for address, relayed in ((server.url, 0), ("http://walras.invalid", 1)):
            with Operator(address, server.token) as operator:
                operator.request("GET", "/formats")
            asyncio.run(ask(address))
            assert len(seen) == 2 * relayed


@pytest.mark.parametrize("kind", [Connection, BlockingConnection])
@pytest.mark.parametrize(
    "proxy",
    [
        "ftp://ann:secret@127.0.0.1:{}",
        "socks5://ann:secret@127.0.0.1:{}",
        "http://ann:secret@127.0.0.1:port",
        "http://ann:secret@127.0.0.1:-{}",
        "http://ann:secret@127.0.0.1:{}",
    ],
)
def test_an_unusable_proxy_is_named_without_its_password(kind, proxy, monkeypatch):
    async def ask():
        connection = kind("http://walras.invalid", "token", 0, None)
        try:
            await connection.request("GET", "/formats")
        finally:
            await connection.close()

    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with socket.socket() as deaf, pytest.raises(WalrasError, match="HTTP_PROXY") as refusal:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("HTTP_PROXY", proxy.format(deaf.getsockname()[1]))
        asyncio.run(ask())
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("127.0.0.1:8000/seat#secret", "not a web address"),
        ("http://127.0.0.1:99999/seat#secret", "not a web address"),
        ("http://127.0.0.1/seat", "ends in /seat#TOKEN"),
        ("http://127.0.0.1/join#secret", "a room's link"),
        ("http://127.0.0.1/seat#secret…", "copied whole"),
    ],
)
def test_a_bad_link_is_refused_without_showing_its_token(link, message):
    with pytest.raises(WalrasError, match=message) as refusal:
        Seat(link)
    assert "secret" not in str(refusal.value)
