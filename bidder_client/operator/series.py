"""The same people again, their debrief, and the projector."""

from collections.abc import AsyncGenerator
from typing import Literal

from auctioneer.scenario.documents import Json
from bidder_client import replies
from bidder_client.operator.base import (
    Amount,
    Connected,
    GivenScenario,
    Purpose,
    ValuationKind,
    given,
    pages,
    path,
)


class Series(Connected):
    async def next(
        self,
        auction: str,
        scenario: GivenScenario | None = None,
        *,
        group_size: int | None = None,
        everyone: bool | None = None,
        values: Literal["same", "new"] | None = None,
        kind: ValuationKind | None = None,
        low: Amount | None = None,
        high: Amount | None = None,
        purpose: Purpose | None = None,
        assign: str | None = None,
        blocks: list[str] | None = None,
        expect: str | None = None,
    ) -> replies.NextAuctions:
        """The same people in a new auction, or in groups. `scenario` is a whole one, or its changes.

        With `assign`, that good's winners go on to bid for where among the `blocks` their lots lie.
        """
        body = given(scenario=scenario, group_size=group_size, everyone=everyone, purpose=purpose)
        body |= given(values=values, kind=kind, low=low, high=high, assign=assign, blocks=blocks)
        return await self._connection.typed(
            replies.NextAuctions, "POST", path(auction, "/next"), body=body, query={"expect": expect}
        )

    async def series(self, auction: str) -> replies.Series:
        """Every auction of these people, oldest first."""
        return await self._connection.typed(replies.Series, "GET", path(auction, "/series"))

    async def debrief(self, auction: str) -> replies.Debrief:
        return await self._connection.typed(replies.Debrief, "GET", path(auction, "/debrief"))

    async def series_debrief(self, auction: str, *, names: bool = True) -> replies.SeriesDebrief:
        return await self._connection.typed(
            replies.SeriesDebrief, "GET", path(auction, "/series/debrief"), query={"names": names}
        )

    async def export_series(self, auction: str, *, names: bool = True) -> bytes:
        """The series' debrief as a workbook."""
        return (
            await self._connection.request("GET", path(auction, "/series/export"), query={"names": names})
        ).content

    async def project_debrief(
        self, auction: str, debrief: Literal["anonymous", "named"] | None, *, expect: str | None = None
    ) -> replies.Projecting:
        """Show the debrief on the projector, or with None hide it."""
        return await self._connection.typed(
            replies.Projecting,
            "PUT",
            path(auction, "/series/projector"),
            body={"debrief": debrief},
            query={"expect": expect},
        )

    async def projector(self, auction: str) -> replies.Projection:
        """The state with nothing private in it."""
        return await self._connection.typed(replies.Projection, "GET", path(auction, "/projector"))

    def watch_projector(self, auction: str) -> AsyncGenerator[replies.Projection]:
        return self._connection.states(replies.Projection, path(auction, "/projector/events"))

    async def projected_rounds(self, auction: str, after: int = 0) -> list[Json]:
        return await pages(self._connection, path(auction, "/projector/rounds"), after)

    async def projected_class(self, auction: str) -> replies.ProjectedClass:
        return await self._connection.typed(replies.ProjectedClass, "GET", path(auction, "/projector/series"))

    async def projected_debrief(self, auction: str) -> replies.SeriesDebrief:
        return await self._connection.typed(replies.SeriesDebrief, "GET", path(auction, "/projector/debrief"))

    async def qr_code(self, text: str) -> str:
        """As SVG."""
        return (await self._connection.request("POST", "/qr", body={"text": text})).text
