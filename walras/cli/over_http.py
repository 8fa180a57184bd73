"""A whole auction over HTTP: the operator, and a remote bot for each valuation."""

import asyncio
from collections.abc import Callable, Coroutine, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import Any

import httpx

from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import KINDS
from auctioneer.engine.log import write_entry
from auctioneer.engine.renamings import renamed
from auctioneer.engine.welfare import with_welfare
from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import WalrasError, at
from auctioneer.scenario.model import Scenario
from bidder_client import AsyncOperator, AsyncSeat, Operator, RefusalError, WithdrawnError
from bidder_client.addresses import open_client, read_url
from bidder_client.connection import LATER_PATIENCE
from server.open_files import raise_limit
from walras.cli.progress import Progress
from walras.cli.servers import outward
from walras.cli.terminal import count, table, tell

_Answerer = Callable[[Json], Json]

_SPARE_DESCRIPTORS = 100
_SHARED_CONNECTIONS = 16
# Nobody will restart a server that the command started, so this need only outlast a busy database.
_OWN_SERVER_PATIENCE = 20


def run_over_http(
    server: str, token: str, scenario: Scenario, progress: Progress, own_host: str | None
) -> tuple[Scenario, Result]:
    """Create the auction and see it to its end. If the bots have to leave before that, cancel it.

    `own_host` is where the server listens, if this command started it. The scenario that comes back with the
    result has the names that people gave.
    """
    own_bots = all(bidder.valuation is not None for bidder in scenario.bidders)
    with Operator(server, token) as operator:
        created = operator.create(_for_the_server(scenario, own_bots), own_bots=own_bots)
    try:
        market, bots, people = Market(scenario), {}, {}
        for number, (bidder, seat) in enumerate(zip(scenario.bidders, created["bidders"], strict=True)):
            if bidder.valuation is None:
                people[number] = bidder.name, outward(seat["link"], own_host)
            elif not scenario.ranked:
                bot = Bot(market, bidder.name, bidder.valuation, number)
                bots[number] = seat["token"], partial(_sendable_answer, bidder.name, bot)
        if people:
            tell(f"Waiting for {count(len(people), 'bidder')}, in a browser or by `walras bid LINK`:", "")
            tell(*table(("Bidder", "Link"), people.values(), words={0, 1}), "")
            if any(scenario.bidders[number].open for number in people):
                tell(f"Anyone can take an open seat at {outward(created['room']['link'], own_host)}", "")
        remote = _RemoteAuction(
            server.rstrip("/"), own_host is not None, created["id"], bots, list(people), progress
        )
        names, result = asyncio.run(remote.hold(token, scenario))
    except BaseException:
        with suppress(WalrasError), Operator(server, token, patience=0) as operator:
            operator.cancel(created["id"])
        raise
    if names != [bidder.name for bidder in scenario.bidders]:
        scenario = Scenario.model_validate(renamed(scenario.model_dump(mode="json"), names))
    return scenario, with_welfare(scenario, result)


def _for_the_server(scenario: Scenario, own_bots: bool) -> Scenario:
    """The valuations stay here. Bots get no mail, and by themselves wait for no time and no award.

    Ranks go along, and the server bids them itself.
    """
    for_a_bot = {"valuation": None, "email": None, "open": False}
    bidders = [
        each if each.valuation is None else each.model_copy(update=for_a_bot) for each in scenario.bidders
    ]
    at_once = {"opens_at": None, "closes_at": None, "award": "automatic"} if own_bots else {}
    return scenario.model_copy(update={"bidders": bidders, "open_seats": 0, **at_once})


def _sendable_answer(bidder: str, bot: Bot, question: Json) -> Json:
    """The server would refuse one that is too large, but could not say whose it is or what would help."""
    with at(f"the bot of {quoted(bidder)}, in round {question['round']}"):
        answer = bot.answer(question)
        if len(write_entry(answer)) > limits.ANSWER_BYTES:
            advice = KINDS[question["kind"]].shortening(question)
            shorter = f"{advice}, or " if advice else ""
            raise WalrasError(
                f"its answer is larger than the limit of {limits.ANSWER_BYTES // 2**20} MB; "
                f"use {shorter}`walras simulate` or `walras solve`, which send nothing"
            )
    return answer


@dataclass(frozen=True)
class _RemoteAuction:
    server: str
    is_own: bool
    auction: str
    bots: Mapping[int, tuple[str, _Answerer]]
    """The token and the bot, by the seat's number."""
    people: list[int]
    progress: Progress

    @property
    def patience(self) -> float:
        return _OWN_SERVER_PATIENCE if self.is_own else LATER_PATIENCE

    async def hold(self, token: str, scenario: Scenario) -> tuple[list[str], Result]:
        """The seats' names at the end, and the result."""
        async with AsyncOperator(self.server, token, patience=self.patience) as operator:
            if scenario.terms:
                for own, _ in self.bots.values():
                    async with self._seat(own) as seat:
                        await seat.accept_terms()
            if not (self.people and scenario.opens_at):
                if self.people and scenario.round_seconds is not None:
                    await self._until_seated(operator)
                await operator.start(self.auction)
            if len(self.bots) + _SPARE_DESCRIPTORS <= raise_limit():
                work = [self._play(*each) for each in self.bots.values()]
            else:
                work = [self._take_turns(operator)]
            if self.progress.wanted or self.people:
                work.append(self._watch(operator))
            await _together(work)
            result = await operator.result(self.auction)
            return [seat["name"] for seat in (await operator.state(self.auction))["seats"]], result

    async def _until_seated(self, operator: AsyncOperator) -> None:
        """The first deadline must not pass while the links are still being handed out."""
        while True:
            state = await operator.state(self.auction, wait=0.5, after=0)
            if state["status"] != "waiting" or not any(state["seats"][n]["free"] for n in self.people):
                return

    async def _play(self, token: str, bot: _Answerer) -> None:
        async with self._seat(token) as seat:
            with suppress(WithdrawnError):
                await seat.play(bot)

    async def _take_turns(self, operator: AsyncOperator) -> None:
        """With too few descriptors for a connection each, the bots that are asked queue for shared ones."""
        answered = 0
        while not (state := await operator.state(self.auction, wait=30, after=answered))["result"]:
            answered, waiting = state["round"], set(state["waiting_for"])
            queue = iter([each for n, each in self.bots.items() if state["seats"][n]["name"] in waiting])
            await _together(self._answer_once(queue) for _ in range(_SHARED_CONNECTIONS))

    async def _answer_once(self, queue: Iterator[tuple[str, _Answerer]]) -> None:
        async with open_client(httpx.AsyncClient, read_url(self.server)) as http:
            for token, bot in queue:
                seat = self._seat(token, http)
                if question := (await seat.state())["question"]:
                    try:
                        await seat.answer(question["round"], bot(question))
                    except RefusalError as refusal:
                        if refusal.status != HTTPStatus.CONFLICT:
                            raise

    async def _watch(self, operator: AsyncOperator) -> None:
        shown, state = 0, await operator.state(self.auction)
        while True:
            for entry in await operator.rounds(self.auction, after=shown):
                self.progress.closed(entry)
                shown = entry["round"]
            if state["result"]:
                return
            self.progress.waiting(state["round"], state["waiting_for"])
            state = await operator.state(self.auction, wait=1, after=state["round"])

    def _seat(self, token: str, http: httpx.AsyncClient | None = None) -> AsyncSeat:
        return AsyncSeat(f"{self.server}/seat#{token}", patience=self.patience, http=http)


async def _together(work: Iterable[Coroutine[Any, Any, None]]) -> None:
    """Run all of `work`; the first failure ends the rest and is raised as it is."""
    try:
        async with asyncio.TaskGroup() as group:
            for each in work:
                group.create_task(each)
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None
