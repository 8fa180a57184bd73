"""What needs no auction."""

from contextlib import suppress

from auctioneer.engine.admission import parse_scenario
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import ScenarioError
from bidder_client import replies
from bidder_client.operator.base import (
    Connected,
    GivenScenario,
    read_result,
    segment,
)


class Scenarios(Connected):
    async def formats(self) -> Json:
        return await self._connection.json("GET", "/formats")

    async def examples(self) -> replies.Examples:
        return await self._connection.typed(replies.Examples, "GET", "/examples")

    async def example(self, name: str) -> Json:
        return await self._connection.json("GET", f"/examples/{segment(name)}")

    async def check_scenario(self, scenario: GivenScenario) -> replies.Warnings:
        """Judge a scenario as `create` would, and store nothing."""
        return await self._connection.typed(
            replies.Warnings, "POST", "/scenarios/check", body=scenario, invalid=ScenarioError
        )

    async def import_scenario(
        self, /, file: bytes, name: str = "", **options: object
    ) -> replies.ImportedScenario:
        """The scenario that a file stands for. `options` are those of `walras.read_scenario`."""
        return await self._connection.typed(
            replies.ImportedScenario,
            "POST",
            "/scenarios/import",
            body=file,
            query=options | {"name": name},
            invalid=ScenarioError,
        )

    async def solve(self, scenario: GivenScenario, method: str = "auto", robust: bool = False) -> Result:
        """As `walras.solve`, on the server and within its limits on costly input."""
        query = {"method": method, "robust": robust}
        result = read_result(
            await self._connection.json("POST", "/solve", body=scenario, query=query, invalid=ScenarioError)
        )
        with suppress(ScenarioError):
            return result.of(parse_scenario(scenario))
        return result
