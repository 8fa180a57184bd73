"""Making, steering and watching auctions."""

from collections.abc import AsyncGenerator, Mapping
from contextlib import suppress
from typing import Literal

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.model import Scenario
from bidder_client import replies
from bidder_client.connection import Connection, idempotency_key
from bidder_client.operator.base import Connected, GivenScenario, Purpose, pages, path, read_result
from bidder_client.seat import HOLD_SECONDS


class Auctions(Connected):
    async def create(
        self,
        scenario: GivenScenario,
        *,
        play_values: bool = False,
        own_bots: bool = False,
        purpose: Purpose | None = None,
    ) -> replies.Created:
        """A new auction, with links that cannot be shown again.

        A hosted proxy bids for each valuation in the scenario, unless they are only `play_values`.
        `own_bots` says that only the operator's own programs will bid, so the deficit needs no bound.
        With a `purpose`, the server refuses the acts that do not suit it.
        """
        query = {
            "valuations": "play" if play_values else None,
            "own_bots": own_bots or None,
            "purpose": purpose,
        }
        return await self._connection.typed(
            replies.Created, "POST", "/auctions", body=scenario, query=query, invalid=ScenarioError
        )

    async def auctions(self, words: str = "", *, archived: bool = False) -> list[replies.ListedAuction]:
        """Every auction, newest first; or those with `words` in their name, format, status or owner."""
        return await pages(self._connection, "/auctions", q=words or None, archived=archived or None)

    async def state(self, auction: str, wait: float = 0, after: int | None = None) -> replies.AuctionState:
        """The state, held up to `wait` seconds for the end, or for a round later than `after`."""
        query = {"wait": wait, "after": after}
        state = await self._connection.typed(replies.AuctionState, "GET", path(auction), query=query)
        if wait and state["status"] == "closed":
            # The server holds no request while it waits for an award, so a loop of these would spin.
            await self._connection.pause(min(wait, 0.5))
        return state

    def watch(self, auction: str) -> AsyncGenerator[replies.AuctionState]:
        """The state now and whenever it changes, until the end."""
        return self._connection.states(replies.AuctionState, path(auction, "/events"))

    async def result(self, auction: str) -> Result:
        """Wait for the auction to end, however it does."""
        while True:
            state = await Auctions.state(self, auction, HOLD_SECONDS)
            if state["result"]:
                return await _with_scenario(self._connection, auction, state["result"])
            await self._connection.pause(0.05)

    async def scenario(self, auction: str) -> Json:
        """With the bidders' present names, and no valuation."""
        return await self._connection.json("GET", path(auction, "/scenario"))

    async def edit(
        self,
        auction: str,
        scenario: GivenScenario,
        *,
        play_values: bool = False,
        purpose: Purpose | None = None,
        renamed: Mapping[str, str] = {},
        opened: str | None = None,
        expect: str | None = None,
    ) -> replies.Edited:
        """Replace the scenario before the start. `renamed` maps goods' old names to their new ones."""
        return await self._connection.typed(
            replies.Edited,
            "PUT",
            path(auction, "/scenario"),
            headers=idempotency_key(),
            body=scenario,
            query=_of_an_edit(play_values, purpose, renamed, opened) | {"expect": expect},
            invalid=ScenarioError,
        )

    async def check_edit(
        self,
        auction: str,
        scenario: GivenScenario,
        *,
        play_values: bool = False,
        purpose: Purpose | None = None,
        renamed: Mapping[str, str] = {},
        opened: str | None = None,
    ) -> replies.CheckedEdit:
        """What `edit` would lose. Nothing is stored."""
        return await self._connection.typed(
            replies.CheckedEdit,
            "POST",
            path(auction, "/scenario/check"),
            body=scenario,
            query=_of_an_edit(play_values, purpose, renamed, opened),
            invalid=ScenarioError,
        )

    async def start(
        self, auction: str, *, empty: Literal["wait", "withdraw"] = "wait", expect: str | None = None
    ) -> replies.AuctionState:
        """Open the first round. `empty` says what becomes of seats that nobody has taken."""
        return await self._connection.typed(
            replies.AuctionState, "POST", path(auction, "/start"), query={"empty": empty, "expect": expect}
        )

    async def pause(self, auction: str) -> replies.AuctionState:
        return await self._connection.typed(replies.AuctionState, "POST", path(auction, "/pause"))

    async def resume(self, auction: str) -> replies.AuctionState:
        return await self._connection.typed(replies.AuctionState, "POST", path(auction, "/resume"))

    async def cancel(self, auction: str, *, expect: str | None = None) -> replies.AuctionState:
        return await self._connection.typed(
            replies.AuctionState, "POST", path(auction, "/cancel"), query={"expect": expect}
        )

    async def extend(
        self, auction: str, seconds: float, *, expect: str | None = None
    ) -> replies.AuctionState:
        """Give the open round more time."""
        return await self._connection.typed(
            replies.AuctionState,
            "POST",
            path(auction, "/extend"),
            body={"seconds": seconds},
            query={"expect": expect},
        )

    async def bids(self, auction: str) -> replies.ReceivedLists:
        """The lists of an auction with a manual award, once it is `closed`."""
        return await self._connection.typed(replies.ReceivedLists, "GET", path(auction, "/bids"))

    async def preview_award(self, auction: str, award: Mapping[str, object] | None = None) -> Result:
        """The result that `award` would have. Nothing is stored."""
        written = await self._connection.json("POST", path(auction, "/award/preview"), body=award or {})
        return await _with_scenario(self._connection, auction, written)

    async def preview_rules(
        self, auction: str, award: Mapping[str, object] | None = None
    ) -> replies.RuleCosts:
        """What `award` would come to with all the house's rules, and then without each one."""
        route = path(auction, "/award/preview/rules")
        return await self._connection.typed(replies.RuleCosts, "POST", route, body=award or {})

    async def award(
        self, auction: str, award: Mapping[str, object] | None = None, *, expect: str | None = None
    ) -> replies.AuctionState:
        """End a `closed` auction. `award` may have `supply`, `reject` and `reason`."""
        return await self._connection.typed(
            replies.AuctionState, "POST", path(auction, "/award"), body=award or {}, query={"expect": expect}
        )

    async def copy(self, auction: str, *, closes_at: str | None = None) -> replies.Created:
        """A new auction with the same rules and seats, and new links. A tender may get a new closing time."""
        query = {"closes_at": closes_at}
        return await self._connection.typed(replies.Created, "POST", path(auction, "/copy"), query=query)

    async def archive(self, auction: str) -> replies.AuctionState:
        return await self._connection.typed(replies.AuctionState, "POST", path(auction, "/archive"))

    async def restore(self, auction: str) -> replies.AuctionState:
        """Take the auction out of the archive."""
        return await self._connection.typed(replies.AuctionState, "DELETE", path(auction, "/archive"))

    async def delete(self, auction: str, *, expect: str | None = None) -> replies.Deleted:
        return await self._connection.typed(
            replies.Deleted, "DELETE", path(auction), query={"expect": expect}
        )


def _of_an_edit(
    play_values: bool, purpose: Purpose | None, renamed: Mapping[str, str], opened: str | None
) -> Json:
    query = {"valuations": "play" if play_values else None, "purpose": purpose, "opened": opened}
    return query | {"rename": list(renamed), "to": list(renamed.values())}


async def _with_scenario(connection: Connection, auction: str, written: Json) -> Result:
    """So that the result has its tables, unless its format is a plug-in that only the server has."""
    result = read_result(written)
    with suppress(ScenarioError):
        return result.of(
            validate(Scenario, await connection.json("GET", path(auction, "/scenario")), ScenarioError)
        )
    return result
