"""What is stored of an auction, and what is made from that."""

from typing import Literal

from auctioneer.scenario.documents import Json
from bidder_client import replies
from bidder_client.operator.base import Connected, pages, path


class Records(Connected):
    async def rounds(self, auction: str, after: int = 0, *, brief: bool = False) -> list[Json]:
        """The closed rounds later than `after`, as the log has them."""
        return await pages(self._connection, path(auction, "/rounds"), after, brief=brief or None)

    async def log(self, auction: str) -> list[str]:
        """The lines of the log, without their line endings."""
        return (await self._connection.request("GET", path(auction, "/log"))).content.decode().splitlines()

    async def audit(self, auction: str) -> replies.Audit:
        return await self._connection.typed(replies.Audit, "GET", path(auction, "/audit"))

    async def export(
        self, auction: str, kind: Literal["csv", "xlsx", "svg"] = "csv", table: str | None = None
    ) -> bytes:
        """A file with one table or all, or the chart of the prices."""
        return (
            await self._connection.request(
                "GET", path(auction, "/export"), query={"as": kind, "table": table}
            )
        ).content

    async def statements(self, auction: str) -> replies.Statements:
        return await self._connection.typed(replies.Statements, "GET", path(auction, "/statements"))

    async def metrics(self) -> str:
        """Those of whichever replica replies, as Prometheus reads them."""
        return (await self._connection.request("GET", "/metrics", root="")).content.decode()
