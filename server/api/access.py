"""Who is asking. Every route that is not public depends on one of the names at the end of this file."""

import hmac
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from time import monotonic
from typing import Annotated, NoReturn, TypeVar

from fastapi import Depends, Path, Request
from fastapi.openapi.models import HTTPBearer
from fastapi.security.base import SecurityBase

from server import actors, tokens
from server.live.mirror import Mirror
from server.problems import MissingError, RateLimitError, RequestError, RoleError, TokenError
from server.running.replica import Replica
from server.store import further_operators, observers, operator, outbox, readers, room_codes
from server.store.record import no_such_auction
from server.store.rows import Seat
from server.store.seats import REPLACED

Shown = TypeVar("Shown")
AuctionId = Annotated[str, Path(description="The auction's id")]

GUESSES, GUESSING_SECONDS = 30, 60
_ADDRESSES = 10_000
SHORTEST_KEY = 16
_UNGUESSABLE = 24
"""An operator's token of this length is safe however often it is guessed at."""

_REVOKED = "this link has been revoked; ask whoever gave it to you for a new one"
_ENDED = {
    "a seat's": "the operator has replaced this link or removed its seat; ask for a new one",
    "a room's": "the operator has replaced this link; scan the new code, or ask for the new link",
}


@dataclass(slots=True)
class SeatPass:
    """What a seat's token opens."""

    replica: Replica
    mirror: Mirror
    token_hash: str
    """Of the seat's own token, even if the one shown came by mail."""
    mailed_hash: str | None

    @property
    def seat(self) -> Seat:
        return self.mirror.seat_of(self.token_hash)

    async def confirm(self) -> None:
        """After a wait: an edit may have revoked a mailed link, and left the seat's own as it was."""
        if self.mailed_hash and await _seat_hash(self.replica, self.mirror, self.mailed_hash) is None:
            raise TokenError(REPLACED)


@dataclass(slots=True)
class SeatHolder(SeatPass):
    """Someone who has shown a seat's token."""

    request: Request

    @property
    def readers(self) -> str:
        """What this request shows that the operator was not given: see `server.store.readers`."""
        key = self.request.headers.get("walras-key")
        if key is not None and len(key) < SHORTEST_KEY:
            raise RequestError(f"Walras-Key: make up a secret of at least {SHORTEST_KEY} characters")
        return readers.shown(self.token_hash, bearer(self.request), key)


async def _seat_hash(replica: Replica, mirror: Mirror, hashed: str) -> str | None:
    """The hash of the seat's own token, if `hashed` is that or a mailed one's which stands for it."""
    if hashed in mirror.by_token:
        return hashed
    known = mirror.mailed
    if hashed not in known and (own := await replica.store.read(outbox.seat_hash_of, mirror.id, hashed)):
        known[hashed] = own
    return known[hashed] if known.get(hashed) in mirror.by_token else None


@dataclass(slots=True)
class RoomGuest:
    """Someone who has shown a room's token."""

    replica: Replica
    mirror: Mirror
    token: str
    room_hash: str
    """Of the room's own token, even if its short code was shown."""


class TokenGuard:
    """Checks tokens, and counts the wrong ones from each address.

    A class shares one address, so a joker's guesses must not shut the others out. The tokens that the
    server makes cannot be guessed, and always work. Only an operator's own short token could be, so
    past the limit it is not even tried, unless the address has shown it before.
    """

    def __init__(self, replica: Replica) -> None:
        self.replica = replica
        given = replica.settings.admin_token
        self._given = tokens.hashed(given) if given else None
        self._guessable = given is not None and len(given) < _UNGUESSABLE
        self._wrong: dict[str, tuple[float, int]] = {}
        self._operators: set[str] = set()

    async def is_operator(self, token: str, address: str) -> bool:
        if self._guessable and self._guesses(address) >= GUESSES and address not in self._operators:
            return False
        expected = self._given or await self.replica.store.read(operator.token_hash) or ""
        if not hmac.compare_digest(tokens.hashed(token), expected):
            return False
        if self._guessable:
            self._operators.add(address)
        return True

    async def further_operator(self, token: str) -> str | None:
        return await self.replica.store.read(further_operators.name_of, tokens.hashed(token))

    async def observed_view(self, token: str) -> str | None:
        """What an observer's token shows of the auction that it names."""
        if not tokens.is_auction_id(auction := tokens.auction_of(token)):
            return None
        return await self.replica.store.read(observers.view_of, auction, tokens.hashed(token))

    async def mirror_for(self, token: str) -> Mirror | None:
        try:
            return await self.replica.mirrors.fresh(tokens.auction_of(token))
        except MissingError:
            return None

    async def refuse(self, token: str, address: str, needed: str) -> NoReturn:
        mirror, hashed = await self.mirror_for(token), tokens.hashed(token)
        if mirror and (hashed == mirror.row.room_hash or await _seat_hash(self.replica, mirror, hashed)):
            raise RoleError(f"this route needs {needed} token, and that is a seat's or a room's")
        if await self.is_operator(token, address):
            raise RoleError(f"this route needs {needed} token, and that is the operator's")
        if await self.further_operator(token):
            raise RoleError(f"this route needs {needed} token, and that is a further operator's")
        if view := await self.observed_view(token):
            raise RoleError(f"this route needs {needed} token, and that one only shows an auction's {view}")
        guesses = self._guesses(address) + 1
        if len(self._wrong) >= _ADDRESSES and address not in self._wrong:
            del self._wrong[next(iter(self._wrong))]
        self._wrong[address] = self._wrong[address][0] if guesses > 1 else monotonic(), guesses
        if guesses > GUESSES:
            raise RateLimitError("too many wrong tokens from this address; check the link, and wait a minute")
        cause = _why_unknown(token, needed, has_auction=mirror is not None)
        raise TokenError(f"this is not {needed} token: {cause}", plainly=cause)

    def _guesses(self, address: str) -> int:
        since, count = self._wrong.get(address, (0.0, 0))
        return count if since > monotonic() - GUESSING_SECONDS else 0


def _why_unknown(token: str, needed: str, *, has_auction: bool) -> str:
    """No trace is kept of a token that has ended. But one that is whole was hardly made up, so it has."""
    if tokens.looks_like_an_operators(token):
        return _REVOKED
    if not tokens.looks_like_an_auctions(token):
        return "this link is cut short or mistyped; copy the whole of it again"
    if not has_auction:
        return "the auction of this link has been deleted"
    return _ENDED.get(needed, _REVOKED)


def bearer(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise TokenError('send a token in the header "Authorization: Bearer TOKEN"')
    return token.strip()


def operator_name(request: Request) -> str | None:
    """Which further operator has been let in; None for the first."""
    name: str | None = request.state.operator
    return name


def while_allowed(request: Request, view: Callable[[], Awaitable[Shown]]) -> Callable[[], Awaitable[Shown]]:
    """`view`, for a watcher's request that is held open. It raises once the token or the auction is gone."""

    async def checked() -> Shown:
        shown = await view()
        # Afterwards, so that nothing is shown which happened after the token was revoked.
        guard: TokenGuard = request.app.state.guard
        token, mirror = bearer(request), request.state.watched
        if not (await _admit_operator(request) or await guard.observed_view(token)):
            await guard.refuse(token, _address(request), "the operator's")
        if not mirror.version:
            raise no_such_auction(mirror.id)
        return shown

    return checked


async def _admit_operator(request: Request) -> bool:
    guard: TokenGuard = request.app.state.guard
    token, name = bearer(request), None
    is_first = await guard.is_operator(token, _address(request))
    if not is_first and (name := await guard.further_operator(token)) is None:
        return False
    request.state.operator = name
    actors.acting.set(actors.operator(name))
    return True


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


class _Scheme(SecurityBase):
    def __init__(self, name: str) -> None:
        self.scheme_name, self.model = name, HTTPBearer(description=f"The {name}'s token")


class _Operator(_Scheme):
    async def __call__(self, request: Request) -> Replica:
        guard: TokenGuard = request.app.state.guard
        if not await _admit_operator(request):
            await guard.refuse(bearer(request), _address(request), "the operator's")
        return guard.replica


class _FirstOperator(_Scheme):
    async def __call__(self, request: Request) -> Replica:
        guard: TokenGuard = request.app.state.guard
        if not await guard.is_operator(bearer(request), _address(request)):
            await guard.refuse(bearer(request), _address(request), "the first operator's")
        return guard.replica


@dataclass(slots=True)
class Watcher:
    """An auction's operator, or an observer of it."""

    replica: Replica
    mirror: Mirror
    is_operator: bool


class _Watcher(_Scheme):
    def __init__(self, *views: str) -> None:
        super().__init__("operator")
        self._views = views

    async def __call__(self, request: Request, id: AuctionId) -> Watcher:
        guard: TokenGuard = request.app.state.guard
        token = bearer(request)
        if is_operator := await _admit_operator(request):
            mirror = await _named_auction(request, guard.replica, id)
        elif tokens.auction_of(token) == id and await guard.observed_view(token) in self._views:
            mirror = await guard.replica.mirrors.fresh(id)
        else:
            await guard.refuse(token, _address(request), "the operator's")
        request.state.watched = mirror
        return Watcher(guard.replica, mirror, is_operator)


class _Seat(_Scheme):
    def __init__(self, *, fresh: bool) -> None:
        super().__init__("seat")
        self._fresh = fresh

    async def __call__(self, request: Request) -> SeatHolder:
        guard: TokenGuard = request.app.state.guard
        token = bearer(request)
        hashed = tokens.hashed(token)
        mirror = None if self._fresh else guard.replica.mirrors.cached(tokens.auction_of(token))
        if mirror is None or hashed not in mirror.by_token:
            mirror = await guard.mirror_for(token)
        if mirror is None or (own := await _seat_hash(guard.replica, mirror, hashed)) is None:
            await guard.refuse(token, _address(request), "a seat's")
        seat = mirror.by_token[own]
        guard.replica.presence.see(mirror, seat.number)
        actors.acting.set(actors.bidder(seat.name))
        return SeatHolder(guard.replica, mirror, own, None if own == hashed else hashed, request)


class _Room(_Scheme):
    async def __call__(self, request: Request) -> RoomGuest:
        guard: TokenGuard = request.app.state.guard
        token = bearer(request)
        code = room_codes.as_code(token)
        if code and (room := await guard.replica.store.read(room_codes.room_of, code)):
            return RoomGuest(guard.replica, await guard.replica.mirrors.fresh(room[0]), code, room[1])
        mirror = await guard.mirror_for(token)
        if mirror is None or tokens.hashed(token) != mirror.row.room_hash:
            await guard.refuse(token, _address(request), "a room's")
        return RoomGuest(guard.replica, mirror, token, tokens.hashed(token))


AsOperator = Annotated[Replica, Depends(_Operator("operator"))]
AsFirstOperator = Annotated[Replica, Depends(_FirstOperator("operator"))]
AsMonitor = Annotated[Watcher, Depends(_Watcher("monitor"))]
AsProjector = Annotated[Watcher, Depends(_Watcher("monitor", "projector"))]
AsGuest = Annotated[RoomGuest, Depends(_Room("room"))]
AsSeat = Annotated[SeatHolder, Depends(_Seat(fresh=True))]
AsAnsweringSeat = Annotated[SeatHolder, Depends(_Seat(fresh=False))]
"""Spares a read, for a route whose own transaction checks the token again."""


async def _named_auction(request: Request, replica: AsOperator, id: AuctionId) -> Mirror:
    mirror = await replica.mirrors.fresh(id)
    if operator_name(request) not in (None, mirror.row.owner):
        raise no_such_auction(id)
    return mirror


NamedAuction = Annotated[Mirror, Depends(_named_auction)]
"""The auction in the path, for its own operator and the first. To any other it does not exist."""
