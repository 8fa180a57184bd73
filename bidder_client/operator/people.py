"""Messages to bidders and to programs, observers, and further operators."""

from collections.abc import Sequence
from typing import Literal

from bidder_client import replies
from bidder_client.operator.base import (
    Connected,
    given,
    path,
    seat_path,
    segment,
)


class People(Connected):
    async def post_notice(self, auction: str, text: str) -> replies.AuctionState:
        """Tell every seat something. It is logged."""
        return await self._connection.typed(
            replies.AuctionState, "POST", path(auction, "/notices"), body={"text": text}
        )

    async def mail(self, auction: str) -> replies.Mail:
        """What has become of each seat's mail."""
        return await self._connection.typed(replies.Mail, "GET", path(auction, "/mail"))

    async def invite(self, auction: str, seats: Sequence[int] | None = None) -> replies.Mail:
        """By default, each seat that has an address and has had no invitation."""
        return await self._connection.typed(
            replies.Mail, "POST", path(auction, "/invitations"), body=given(seats=seats)
        )

    async def readdress(self, auction: str, seat: int, email: str | None) -> replies.Mail:
        """This replaces the seat's link, and invites the new address. None only stops its mail."""
        return await self._connection.typed(
            replies.Mail, "PUT", seat_path(auction, seat, "/email"), body={"email": email}
        )

    async def webhooks(self, auction: str) -> replies.Webhooks:
        """The events that the receiver has yet to take."""
        return await self._connection.typed(replies.Webhooks, "GET", path(auction, "/webhooks"))

    async def observers(self, auction: str) -> replies.Observers:
        return await self._connection.typed(replies.Observers, "GET", path(auction, "/observers"))

    async def add_observer(
        self, auction: str, view: Literal["monitor", "projector"] = "monitor", name: str | None = None
    ) -> replies.ObserverLink:
        """A link that can change nothing."""
        return await self._connection.typed(
            replies.ObserverLink, "POST", path(auction, "/observers"), body=given(view=view, name=name)
        )

    async def revoke_observer(self, auction: str, observer: str) -> replies.Deleted:
        return await self._connection.typed(
            replies.Deleted, "DELETE", path(auction, f"/observers/{segment(observer)}")
        )

    async def signed_in(self) -> replies.SignedIn:
        """Which operator this is."""
        return await self._connection.typed(replies.SignedIn, "GET", "/operator")

    async def operators(self) -> replies.Operators:
        return await self._connection.typed(replies.Operators, "GET", "/operators")

    async def add_operator(self, name: str) -> replies.Link:
        """A further operator, who sees only the auctions that it makes."""
        return await self._connection.typed(replies.Link, "POST", "/operators", body={"name": name})

    async def new_operator_link(self, name: str) -> replies.Link:
        return await self._connection.typed(replies.Link, "POST", f"/operators/{segment(name)}/link")

    async def remove_operator(self, name: str) -> replies.Deleted:
        return await self._connection.typed(replies.Deleted, "DELETE", f"/operators/{segment(name)}")
