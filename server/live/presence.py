"""The seats that are connected to this replica, noted here and reported to the database in batches."""

from time import monotonic

from server.live.mirror import Mirror
from server.store import presence
from server.store.transactions import Transactions


class Presence:
    def __init__(self, store: Transactions) -> None:
        self._store = store
        self._arrivals: set[tuple[str, int]] = set()

    def see(self, mirror: Mirror, seat: int) -> None:
        """Note that a seat is connected."""
        now = monotonic()
        if now - mirror.seen.get(seat, -presence.RENEWAL) >= presence.RENEWAL and not mirror.ended:
            mirror.seen[seat] = now
            self._arrivals.add((mirror.id, seat))

    def unreported(self, mirror: Mirror) -> set[int]:
        """The seats seen here so lately that the database may not know yet."""
        return {seat for seat, at in mirror.seen.items() if at > monotonic() - presence.RENEWAL}

    async def report(self) -> None:
        arrivals, self._arrivals = self._arrivals, set()
        if arrivals:
            await self._store.write(presence.mark, arrivals)
