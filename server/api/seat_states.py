"""What a seat may see of its auction, written as the JSON that `SeatState` describes.

A new round has to be told to every seat, and most of what they are told is the same. So that part is written
once for each change of the auction, and joined with each seat's own.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

from pydantic_core import to_json

from auctioneer.scenario.documents import Json
from server.api.access import SeatHolder, SeatPass, bearer
from server.api.auction_shapes import Deadline, Receipt, Submitted, seat_fields
from server.api.bodies import link
from server.api.seat_shapes import OwnResult, SeatAuction
from server.api.shapes import Link
from server.api.written_states import State, members
from server.live.mirror import Mirror, once_per_change
from server.problems import TokenError
from server.running.going_on import onward_token
from server.store import departures
from server.store.rows import Seat


@dataclass(slots=True)
class SeatView(SeatPass):
    """It keeps nothing of the request but text, since it may be held for hours."""

    token: str
    page: str
    minimal: bool = False
    number: int | None = None
    """The number that the seat must keep."""

    @classmethod
    def of(cls, holder: SeatHolder, *, minimal: bool = False, number: int | None = None) -> Self:
        shown = holder.replica, holder.mirror, holder.token_hash, holder.mailed_hash
        return cls(*shown, bearer(holder.request), link(holder.request, "/seat"), minimal, number)

    def is_ready(self) -> bool:
        """Whether there is a question, or a refusal to give."""
        seat = self.mirror.by_token.get(self.token_hash)
        return seat is None or self.mirror.awaits_holder(seat)

    async def __call__(self) -> State:
        """The state after a wait."""
        await self.confirm()
        if self.number not in (None, self.seat.number):
            raise TokenError("an edit has renumbered the seat, so the stream must be opened again")
        return await self.state()

    async def state(self, *, own_receipt: bool = False) -> State:
        """With `own_receipt`, a seat that has sent a list is shown its receipt, and not the latest."""
        mirror = self.mirror
        token = await onward_token(self.replica, mirror.id, self.seat, self.token) if mirror.ended else None
        seat, shared = self.seat, _shared(mirror)
        submitted = Submitted.of(seat) if own_receipt else None
        own = _own(mirror, seat, shared)
        if token:
            own["next"] = Link(token=token, link=f"{self.page}#{token}")
        receipt = to_json(submitted.receipt) if submitted else shared.receipt
        rest = b',%s,"notices":%s,"receipt":%s}' % (members(own), shared.notices, receipt)
        if self.minimal:
            return State(text := shared.opening + rest, hash(text), mirror.ended)
        brief = members(mirror.own_rules(seat))
        before = b'%s,"auction":{%s,%s' % (shared.opening, shared.auction, brief)
        deadline = Deadline.of(mirror, self.replica.store.now())
        return State.around(mirror, mirror.status, before, deadline, b"}" + rest)


class _Shared(NamedTuple):
    opening: bytes
    auction: bytes
    notices: bytes
    receipt: bytes
    leaving: departures.Leaving | None
    clinches: Json


@once_per_change
def _shared(mirror: Mirror) -> _Shared:
    is_over = mirror.ended or mirror.status == "closed"
    return _Shared(
        opening=b"{" + members({"status": mirror.status}),
        auction=to_json(SeatAuction.of(mirror), exclude={"deadline"})[1:-1],
        notices=to_json(mirror.notices),
        receipt=to_json(Receipt.of(mirror) if mirror.row.log_length else None),
        leaving=None if is_over else departures.consequence(mirror.rules, mirror.asked),
        # Clinches are the supply less what the others want, so they wait for the end unless demand is told.
        clinches=mirror.progress.get("clinches", {}) if mirror.ended or mirror.discloses_demand else {},
    )


def _own(mirror: Mirror, seat: Seat, shared: _Shared) -> Json:
    question, is_open, is_struck = mirror.question(seat), mirror.awaits_holder(seat), seat.is_struck
    about = seat_fields(mirror, seat)
    about["clinches"] = [] if is_struck else shared.clinches.get(seat.name, [])
    if seat.told is not None and mirror.round <= 1 and not mirror.ended:
        about["told"] = seat.told
    own = {
        "seat": about,
        "question": question if is_open else None,
        "answered": None if is_open else question,
        "leaving": None if seat.withdrawn else shared.leaving,
        "result": OwnResult.of(mirror, mirror.result, seat.name) if mirror.result else None,
    }
    if not is_struck and (last_round := mirror.progress.get("private", {}).get(seat.name)):
        own["last_round"] = last_round
    return own
