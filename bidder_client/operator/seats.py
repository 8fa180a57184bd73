"""An auction's seats, each of which is named by its number, from 0."""

from collections.abc import Mapping, Sequence

from auctioneer.scenario.errors import ScenarioError
from bidder_client import replies
from bidder_client.operator.base import (
    Amount,
    Connected,
    ValuationKind,
    given,
    path,
    seat_path,
)


class Seats(Connected):
    async def new_room_link(self, auction: str) -> replies.Link:
        """The old one stops working."""
        return await self._connection.typed(replies.Link, "POST", path(auction, "/room"))

    async def new_seat_link(self, auction: str, seat: int, *, expect: str | None = None) -> replies.SeatLink:
        """The old one stops working."""
        return await self._connection.typed(
            replies.SeatLink, "POST", seat_path(auction, seat, "/link"), query={"expect": expect}
        )

    async def seat_acts(self, auction: str, seat: int) -> replies.Acts:
        """What can be done about the seat just now. An act's `key` can be given as `expect`."""
        return await self._connection.typed(replies.Acts, "GET", seat_path(auction, seat, "/acts"))

    async def vacate(self, auction: str, seat: int, *, expect: str | None = None) -> replies.AuctionState:
        """Before the start, take an open seat from whoever has it."""
        return await self._connection.typed(
            replies.AuctionState, "POST", seat_path(auction, seat, "/vacate"), query={"expect": expect}
        )

    async def withdraw(self, auction: str, seat: int, *, expect: str | None = None) -> replies.AuctionState:
        """Strike a bidder out with all its bids."""
        return await self._connection.typed(
            replies.AuctionState, "POST", seat_path(auction, seat, "/withdraw"), query={"expect": expect}
        )

    async def hold(self, auction: str, seat: int, *, expect: str | None = None) -> replies.AuctionState:
        """Go on without a bidder, whose bids stand."""
        return await self._connection.typed(
            replies.AuctionState, "POST", seat_path(auction, seat, "/hold"), query={"expect": expect}
        )

    async def hold_seats(
        self, auction: str, seats: Sequence[int] | None = None, *, expect: str | None = None
    ) -> replies.AuctionState:
        """By default, all that keep the round waiting while nobody is at them."""
        return await self._connection.typed(
            replies.AuctionState,
            "POST",
            path(auction, "/hold"),
            body=given(seats=seats),
            query={"expect": expect},
        )

    async def add_bots(
        self,
        auction: str,
        seats: Sequence[int] | None = None,
        *,
        low: Amount | None = None,
        high: Amount | None = None,
        kind: ValuationKind | None = None,
        expect: str | None = None,
    ) -> replies.AuctionState:
        """By default, in each open seat that is free. They bid play values, or else random ones."""
        return await self._connection.typed(
            replies.AuctionState,
            "POST",
            path(auction, "/bots"),
            body=given(seats=seats, low=low, high=high, kind=kind),
            query={"expect": expect},
        )

    async def replace_those_away(self, auction: str, *, expect: str | None = None) -> replies.AuctionState:
        """A bot for each person whom the round waits for and who is away."""
        return await self._connection.typed(
            replies.AuctionState, "POST", path(auction, "/bots/away"), query={"expect": expect}
        )

    async def deal_values(
        self,
        auction: str,
        seats: Sequence[int] | None = None,
        *,
        low: Amount | None = None,
        high: Amount | None = None,
        kind: ValuationKind | None = None,
        expect: str | None = None,
    ) -> replies.AuctionState:
        """Random play values, by default for each seat that is no bot."""
        return await self._connection.typed(
            replies.AuctionState,
            "POST",
            path(auction, "/values"),
            body=given(seats=seats, low=low, high=high, kind=kind),
            query={"expect": expect},
        )

    async def values(self, auction: str, seat: int) -> replies.HeldValuation:
        """The seat's play values."""
        return await self._connection.typed(replies.HeldValuation, "GET", seat_path(auction, seat, "/values"))

    async def give_values(
        self, auction: str, seat: int, valuation: Mapping[str, object]
    ) -> replies.AuctionState:
        return await self._connection.typed(
            replies.AuctionState,
            "PUT",
            seat_path(auction, seat, "/values"),
            body=valuation,
            invalid=ScenarioError,
        )
