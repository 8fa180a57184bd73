"""One bidder's seat. Replies are the plain JSON of docs/reference/http-api.md."""

import inspect
import secrets
from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import ClassVar

import httpx

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import AnswerError, ScenarioError, WalrasError
from bidder_client.addresses import read_url
from bidder_client.awaited_or_blocking import Awaited, Blocking, blocking
from bidder_client.connection import Connection, RefusalError

# Shorter than the minute after which most proxies give up on a silent request.
HOLD_SECONDS = 25
_REPLY_SECONDS = 60
_BREATH_SECONDS = 0.05
_MINIMAL = {"Prefer": "return=minimal"}
"""The rules and the goods are most of a state, and `play` has no use for them."""


class WithdrawnError(WalrasError):
    """The seat is out of the auction: by its own wish, the operator's, or a missed deadline."""


class _Seat:
    _connect: ClassVar[type[Connection]]

    def __init__(
        self,
        link: str,
        *,
        patience: float | None = None,
        http: httpx.Client | httpx.AsyncClient | None = None,
        key: str | None = None,
    ) -> None:
        """`link` is the seat's link, `https://host/seat#TOKEN`.

        `patience` is for how many seconds to try a server that gives no verdict: by default 600, or 8 if
        it has never replied. `http` is a client of your own, say for a private certificate authority.
        `key` keeps what this object sends from others who have the link; by default it is made up.
        """
        url = read_url(link)
        root, _, page = url.path.rstrip("/").rpartition("/")
        if page != "seat" or not url.fragment:
            room = "that is a room's link, which hands out seats in a browser; " if page == "join" else ""
            raise WalrasError(f"{room}a seat's link ends in /seat#TOKEN")
        self._connection = self._connect(str(url.copy_with(path=root)), url.fragment, patience, http)
        self._connection.headers["Walras-Key"] = key or secrets.token_urlsafe(32)
        self.receipts: list[str] = []
        """Each end of the log that the server has shown this seat, as `SEQ:HASH`, for `walras replay`."""

    async def _ask(self, method: str, path: str = "", wait: float = 0, **details: object) -> Json:
        state = await self._connection.json(
            method, f"/seat{path}", query={"wait": wait}, seconds=wait + _REPLY_SECONDS, **details
        )
        if receipt := state.get("receipt"):
            written = f"{receipt['seq']}:{receipt['hash']}"
            if written not in self.receipts[-1:]:
                self.receipts.append(written)
        return state

    async def _answer(self, number: int, answer: Json, wait: float, **details: object) -> Json:
        path = f"/answers/{number:d}"
        return await self._ask("PUT", path, wait, body=answer, invalid=AnswerError, **details)


class AsyncSeat(_Seat, Awaited):
    """A seat for asyncio. Each has a connection of its own, so thousands can play side by side."""

    async def state(self, wait: float = 0) -> Json:
        """`{status, auction, seat, question, result}`, held up to `wait` seconds for a question or an end."""
        return await self._ask("GET", wait=wait)

    async def answer(self, round: int, answer: Json, wait: float = 0) -> Json:
        """Store the answer to `round`, and return the state. An AnswerError leaves the question open."""
        return await self._answer(round, answer, wait)

    async def play(self, answerer: Callable[[Json], Json | Awaitable[Json | None] | None]) -> Json:
        """Answer every question with `answerer` until the auction ends, and return this seat's result.

        An answer of None leaves the auction. A bidder who is then held to its bids still gets its result.
        """
        state = await self._ask("GET")
        if not (
            state["seat"]["claimed"] or state["question"] or state["result"] or state["seat"]["withdrawn"]
        ):
            # Or the room might hand an open seat to somebody else before the start.
            state = await self._ask("POST", "/claim", body={})
        while not state["seat"]["withdrawn"]:
            if state["result"]:
                return dict(state["result"])
            if state["seat"].get("accepted") is False:
                raise WalrasError(
                    "this auction has terms; accept them on the seat's page, or with `accept_terms()`"
                )
            if question := state["question"]:
                answer = answerer(question)
                answer = await answer if inspect.isawaitable(answer) else answer
                try:
                    if answer is None:
                        state = await self._ask("POST", "/withdraw")
                        continue
                    state = await self._answer(question["round"], answer, HOLD_SECONDS, headers=_MINIMAL)
                    continue
                except RefusalError as refusal:
                    # The round closed meanwhile, or another program answered for this seat.
                    if refusal.status != HTTPStatus.CONFLICT:
                        raise
            # A server that is shutting down holds no request, and must not be asked in a tight loop.
            await self._connection.pause(_BREATH_SECONDS)
            state = await self._ask("GET", wait=HOLD_SECONDS)
        raise WithdrawnError(f"the seat is withdrawn: {state['seat']['withdrawn']}")

    async def accept_terms(self) -> Json:
        """Accept the terms in the state's `auction`, if there are any. That must come before any bid."""
        return await self._ask("POST", "/terms", body={})

    async def hand_over(self, valuation: Json) -> Json:
        """Send the server a valuation, from which a hosted proxy bids for this seat."""
        return await self._ask("PUT", "/proxy", body=valuation, invalid=ScenarioError)

    async def take_back(self) -> Json:
        """End the hosted proxy's bidding."""
        return await self._ask("DELETE", "/proxy")

    async def withdraw(self) -> Json:
        """Leave the auction for good. Where bids bind, or in settlement, the seat's bids stand."""
        return await self._ask("POST", "/withdraw")


class Seat(_Seat, Blocking):
    """A seat whose methods block."""

    state = blocking(AsyncSeat.state)
    answer = blocking(AsyncSeat.answer)
    play = blocking(AsyncSeat.play)
    accept_terms = blocking(AsyncSeat.accept_terms)
    hand_over = blocking(AsyncSeat.hand_over)
    take_back = blocking(AsyncSeat.take_back)
    withdraw = blocking(AsyncSeat.withdraw)
