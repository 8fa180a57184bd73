"""A whole auction over HTTP: the operator, and a remote bot for each valuation."""

import asyncio
from collections.abc import Coroutine, Iterable, Mapping
from contextlib import suppress
from http import HTTPStatus
from typing import Any

import httpx

from auctioneer.bots import Bot
from auctioneer.documents import Json
from auctioneer.errors import WalrasError
from auctioneer.market import Market
from auctioneer.result import Result
from auctioneer.scenario.model import Scenario
from auctioneer.simulation import with_welfare
from bidder_client import AsyncOperator, AsyncSeat, Operator, RefusalError, WithdrawnError
from bidder_client.connection import open_http
from walras.cli.descriptors import raise_limit
from walras.cli.progress import Progress
from walras.cli.servers import outward
from walras.cli.terminal import count, table, tell

_SPARE_DESCRIPTORS = 100
_SHARED_CONNECTIONS = 16
# The server has replied to the operator, so a bot that cannot reach it need not suspect a wrong address.
_PATIENCE = 600


def conduct(server: str, token: str, scenario: Scenario, progress: Progress, host: str = "") -> Result:
    """Create the auction and see it to its end. If the bots have to leave before that, cancel it.

    `host` is where the server listens, if that is known.
    """
    with Operator(server, token) as operator:
        created = operator.create(scenario.without_valuations())
    try:
        _invite(scenario, created, host)
        result = asyncio.run(_conduct(server, token, scenario, created, progress))
    except BaseException:
        with suppress(WalrasError), Operator(server, token, patience=0) as operator:
            operator.cancel(created["id"])
        raise
    return with_welfare(scenario, result)


def _invite(scenario: Scenario, created: Json, host: str) -> None:
    seats = zip(scenario.bidders, created["bidders"], strict=True)
    if links := [
        (bidder.name, outward(seat["link"], host)) for bidder, seat in seats if not bidder.valuation
    ]:
        tell(f"Waiting for {count(len(links), 'bidder')}, in a browser or by `walras bid LINK`:", "")
        tell(*table(("Bidder", "Link"), links, words={0, 1}), "")


async def _conduct(server: str, token: str, scenario: Scenario, created: Json, progress: Progress) -> Result:
    auction, market = created["id"], Market(scenario)
    bots: dict[int, tuple[str, Bot]] = {}
    people: list[int] = []
    for number, (bidder, seat) in enumerate(zip(scenario.bidders, created["bidders"], strict=True)):
        if bidder.valuation is None:
            people.append(number)
        else:
            link = f"{server.rstrip('/')}/seat#{seat['token']}"
            bots[number] = link, Bot(market, bidder.name, bidder.valuation, number)
    async with AsyncOperator(server, token) as operator:
        if people and scenario.round_seconds:
            await _until_seated(operator, auction, people)
        await operator.start(auction)
        if len(bots) + _SPARE_DESCRIPTORS <= raise_limit():
            bidding = [_play(link, bot) for link, bot in bots.values()]
        else:
            bidding = [_take_turns(server, operator, auction, bots)]
        await _together([*bidding, _watch(operator, auction, progress, bool(people))])
        return await operator.result(auction)


async def _until_seated(operator: AsyncOperator, auction: str, numbers: Iterable[int]) -> None:
    """The first deadline must not pass while the links are still being handed out."""
    while True:
        state = await operator.state(auction, wait=0.5, after=0)
        if state["status"] != "waiting" or not any(state["seats"][number]["free"] for number in numbers):
            return


async def _play(link: str, bot: Bot) -> None:
    async with AsyncSeat(link, patience=_PATIENCE) as seat:
        with suppress(WithdrawnError):
            await seat.play(bot.answer)


async def _take_turns(
    server: str, operator: AsyncOperator, auction: str, bots: Mapping[int, tuple[str, Bot]]
) -> None:
    """With too few descriptors for a connection each, the bots that are asked queue for a few shared ones."""

    async def serve(queue: Iterable[tuple[str, Bot]]) -> None:
        async with open_http(httpx.AsyncClient, server) as http:
            for link, bot in queue:
                seat = AsyncSeat(link, patience=_PATIENCE, http=http)
                if question := (await seat.state())["question"]:
                    try:
                        await seat.answer(question["round"], bot.answer(question))
                    except RefusalError as refusal:
                        if refusal.status != HTTPStatus.CONFLICT:
                            raise

    answered = 0
    while not (state := await operator.state(auction, wait=30, after=answered))["result"]:
        answered, waiting = state["round"], set(state["waiting_for"])
        queue = iter([bots[n] for n in bots if state["seats"][n]["name"] in waiting])
        await _together([serve(queue) for _ in range(_SHARED_CONNECTIONS)])


async def _watch(operator: AsyncOperator, auction: str, progress: Progress, people: bool) -> None:
    if not (progress.wanted or people):
        return
    shown, state = 0, await operator.state(auction)
    while True:
        for entry in await operator.rounds(auction, after=shown):
            progress.closed(entry)
            shown = entry["round"]
        if state["result"]:
            return
        progress.waiting(state["round"], state["waiting_for"])
        state = await operator.state(auction, wait=1, after=state["round"])


async def _together(work: Iterable[Coroutine[Any, Any, None]]) -> None:
    """Run all of `work`; the first failure ends the rest and is raised as it is."""
    try:
        async with asyncio.TaskGroup() as group:
            for each in work:
                group.create_task(each)
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None
