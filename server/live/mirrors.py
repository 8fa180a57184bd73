"""The auctions that this replica has in mind, kept up with the database."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import suppress
from time import monotonic
from typing import TypeVar, TypeVarTuple
from weakref import WeakValueDictionary

from sqlalchemy import Connection

from server import tokens
from server.live.batches import Batches
from server.live.mirror import Mirror
from server.live.waiters import Waiters
from server.problems import MissingError
from server.store.changes import Changes, changes_since
from server.store.record import no_such_auction
from server.store.transactions import Transactions

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

_KEPT_SECONDS = 30.0


class Mirrors:
    def __init__(self, store: Transactions) -> None:
        self._store = store
        # Weak, so that a mirror is kept up for as long as any request, however slow, still holds it.
        self._mirrors: WeakValueDictionary[str, Mirror] = WeakValueDictionary()
        self._kept: set[Mirror] = set()
        self._reads: Batches[str, dict[str, Mirror]] = Batches(self._read)
        self._heard: dict[str, int] = {}
        """For each auction being written, the latest version hinted at, which is most likely that write's."""

    def __iter__(self) -> Iterator[Mirror]:
        return iter(list(self._mirrors.values()))

    def cached(self, auction: str) -> Mirror | None:
        """The auction as last read, which may be a moment behind other replicas."""
        if mirror := self._mirrors.get(auction):
            mirror.used = monotonic()
        return mirror

    async def fresh(self, auction: str) -> Mirror:
        """The auction with all that was committed before this call, on any replica."""
        if tokens.is_auction_id(auction) and (mirror := (await self._reads.join(auction))[auction]).version:
            mirror.used = monotonic()
            return mirror
        raise no_such_auction(auction)

    def hint(self, auction: str, version: int | None = None) -> None:
        """Read an auction again soon, if it is held and behind `version`. Polling makes up for a failure."""
        mirror = self._mirrors.get(auction)
        if version is not None and auction in self._heard:
            self._heard[auction] = max(self._heard[auction], version)
        elif mirror and (version is None or version > mirror.version):
            self._reads.join(auction).add_done_callback(_ignore)

    async def write(
        self, auction: str, work: Callable[[Connection, *Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        """Do work that locks an auction, and read its changes in the same transaction. One at a time."""
        mirror = self._mirrors.get(auction)
        since = mirror.version if mirror else 0

        def transaction(connection: Connection) -> tuple[Returned, Changes | None]:
            return work(connection, *arguments), changes_since(connection, auction, since) if since else None

        self._heard[auction] = 0
        try:
            returned, changes = await self._store.write(transaction)
            # A whole auction is taken in whatever its version, so it must not overtake another read.
            if mirror and mirror.version and changes and changes.scenario is None:
                mirror.apply(changes)
            else:
                self.hint(auction)
            return returned
        finally:
            self.hint(auction, self._heard.pop(auction))

    def tidy(self) -> None:
        self._kept = {mirror for mirror in self if mirror.used > monotonic() - _KEPT_SECONDS}

    async def _read(self, auctions: list[str]) -> dict[str, Mirror]:
        held = {
            auction: self._mirrors.get(auction) or Mirror(auction, Waiters(self._store.give_way))
            for auction in auctions
        }
        versions = {auction: mirror.version for auction, mirror in held.items()}
        found = await self._store.read(_changes, versions)
        for auction in held.keys() - found.keys():
            self._mirrors.pop(auction, None)
            held[auction].vanish()
        for auction, changes in found.items():
            if changes:
                held[auction].apply(changes)
            if held[auction].version:
                self._mirrors[auction] = held[auction]
                self._kept.add(held[auction])
        return held


def _changes(connection: Connection, versions: dict[str, int]) -> dict[str, Changes | None]:
    """Auctions that do not exist are left out."""
    found = {}
    for auction, version in versions.items():
        with suppress(MissingError):
            found[auction] = changes_since(connection, auction, version)
    return found


def _ignore(outcome: asyncio.Future[dict[str, Mirror]]) -> None:
    if not outcome.cancelled():
        outcome.exception()
