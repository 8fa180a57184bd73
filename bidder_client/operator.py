"""The operator's side of a server. Replies are the plain JSON of docs/reference/http-api.md."""

from collections.abc import Mapping
from typing import ClassVar
from urllib.parse import quote

import httpx

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import ScenarioError, WalrasError
from auctioneer.scenario.model import Scenario
from bidder_client.awaited_or_blocking import Awaited, Blocking, blocking
from bidder_client.connection import Connection
from bidder_client.seat import HOLD_SECONDS

_IN_URLS = "/?&=%:@,;+"


class _Operator:
    _connect: ClassVar[type[Connection]]

    def __init__(
        self,
        server: str,
        token: str,
        *,
        patience: float | None = None,
        http: httpx.Client | httpx.AsyncClient | None = None,
    ) -> None:
        """`server` is its address and `token` the operator's. The others are as for a seat."""
        self._connection = self._connect(server, token, patience, http)

    async def _pages(self, path: str, after: object = None) -> list[Json]:
        items: list[Json] = []
        while True:
            page = await self._connection.json("GET", path, query={"after": after})
            items += page["items"]
            if (after := page["next"]) is None:
                return items


class AsyncOperator(_Operator, Awaited):
    """The operator, for asyncio."""

    async def create(
        self,
        scenario: Scenario | Mapping[str, object],
        *,
        play_values: bool = False,
        own_bots: bool = False,
        purpose: str | None = None,
    ) -> Json:
        """`{id, link, bidders: [{name, token, link}], room, warnings}` of a new auction.

        A hosted proxy bids for each valuation in the scenario, unless they are only `play_values`.
        `own_bots` says that only the operator's own programs will bid, so the deficit needs no bound.
        With a `purpose`, such as "sale" or "class", the server refuses the acts that do not suit it.
        """
        return await self._connection.json(
            "POST",
            "/auctions",
            body=scenario,
            query={
                "valuations": "play" if play_values else None,
                "own_bots": "true" if own_bots else None,
                "purpose": purpose,
            },
            invalid=ScenarioError,
        )

    async def auctions(self) -> list[Json]:
        """Every auction, newest first."""
        return await self._pages("/auctions")

    async def state(self, auction: str, wait: float = 0, after: int | None = None) -> Json:
        """The state, held up to `wait` seconds for the end, or for a round later than `after`."""
        state = await self._connection.json("GET", _path(auction), query={"wait": wait, "after": after})
        if wait and state["status"] == "closed":
            # The server holds no request while it waits for an award, so a loop of these would spin.
            await self._connection.pause(min(wait, 0.5))
        return state

    async def start(self, auction: str) -> Json:
        return await self._connection.json("POST", _path(auction, "/start"))

    async def pause(self, auction: str) -> Json:
        return await self._connection.json("POST", _path(auction, "/pause"))

    async def resume(self, auction: str) -> Json:
        return await self._connection.json("POST", _path(auction, "/resume"))

    async def cancel(self, auction: str) -> Json:
        return await self._connection.json("POST", _path(auction, "/cancel"))

    async def award(self, auction: str, award: Json | None = None) -> Json:
        """End a `closed` auction. `award` may have `supply`, `reject` and `reason`."""
        return await self._connection.json("POST", _path(auction, "/award"), body=award or {})

    async def result(self, auction: str) -> Result:
        """Wait for the auction to end, however it does."""
        while True:
            state = await AsyncOperator.state(self, auction, HOLD_SECONDS)
            if state["result"]:
                # A later server may know more fields than this client.
                known = {
                    field: value for field, value in state["result"].items() if field in Result.model_fields
                }
                return validate(Result, known, WalrasError)
            await self._connection.pause(0.05)

    async def rounds(self, auction: str, after: int = 0) -> list[Json]:
        """The closed rounds later than `after`, as the log has them."""
        return await self._pages(_path(auction, "/rounds"), after)

    async def log(self, auction: str) -> list[str]:
        """The lines of the log, without their line endings."""
        return (await self._connection.request("GET", _path(auction, "/log"))).content.decode().splitlines()

    async def request(self, method: str, path: str, body: object = None) -> Json:
        """Any other route that replies with JSON; `path` is what follows `/api/v1`."""
        body = {} if body is None and method.upper() == "POST" else body
        return await self._connection.json(method, quote(path, safe=_IN_URLS), body=body)


class Operator(_Operator, Blocking):
    """The operator, with methods that block."""

    create = blocking(AsyncOperator.create)
    auctions = blocking(AsyncOperator.auctions)
    state = blocking(AsyncOperator.state)
    start = blocking(AsyncOperator.start)
    pause = blocking(AsyncOperator.pause)
    resume = blocking(AsyncOperator.resume)
    cancel = blocking(AsyncOperator.cancel)
    award = blocking(AsyncOperator.award)
    result = blocking(AsyncOperator.result)
    rounds = blocking(AsyncOperator.rounds)
    log = blocking(AsyncOperator.log)
    request = blocking(AsyncOperator.request)


def _path(auction: str, route: str = "") -> str:
    return f"/auctions/{quote(auction, safe='', errors='replace').replace('.', '%2E')}{route}"
