"""What an operator needs before there is an auction: formats, examples, and a look at a file."""

import json
from functools import cache
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from auctioneer.engine.catalogue import Catalogue, catalogue
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.model import Scenario
from server.api import scenario_shapes, shapes
from server.api.access import AsOperator
from server.api.bodies import raw_reply, read_body, reply
from server.api.openapi import FILE, documented
from server.api.uploads import judged
from server.jobs import outside_input
from server.problems import MissingError
from server.shipped_folders import EXAMPLES

router = APIRouter(prefix="/api/v1", tags=["Scenarios"])


@router.get("/formats")
@documented(Catalogue)
async def list_formats() -> Response:
    """The formats and the payment rules, each with a sentence for whoever must choose."""
    return reply(catalogue().model_dump(mode="json"))


@router.get("/examples")
@documented(scenario_shapes.Examples)
async def list_examples() -> Response:
    """The scenarios that come with Walras."""
    listed = []
    for name, text in _examples().items():
        scenario = json.loads(text)
        counts = {
            "goods": len(scenario.get("goods", []) + scenario.get("trades", [])),
            "bidders": len(scenario["bidders"]),
        }
        listed.append(
            {
                "name": name,
                "title": scenario.get("name", name),
                "format": scenario.get("format", "ausubel"),
                **counts,
            }
        )
    return reply({"examples": listed})


@router.get("/examples/{name}")
@documented(Scenario)
async def read_example(name: str) -> Response:
    """One example, ready for `POST /auctions`."""
    if name not in _examples():
        raise MissingError(f"there is no example {quoted(name)}{suggestion(name, list(_examples()))}")
    return raw_reply(_examples()[name])


@router.post("/scenarios/check")
@documented(shapes.Warnings, Scenario)
async def check_scenario(request: Request, _: AsOperator) -> Response:
    """Judge a scenario as `POST /auctions` would, and store nothing."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    found = await judged(request, None, outside_input.scenario_warnings, body)
    return reply({"warnings": found})


@router.post("/scenarios/import")
@documented(scenario_shapes.ImportedScenario, FILE)
async def import_scenario(
    request: Request, _: AsOperator, query: Annotated[scenario_shapes.NamedSheetOptions, Query()]
) -> Response:
    """The scenario that a sheet, JSON, YAML or TOML stands for, and what was inferred. Stores nothing."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    options = query.model_dump(exclude={"name"})
    return raw_reply(await judged(request, None, outside_input.import_scenario, body, options, query.name))


@cache
def _examples() -> dict[str, bytes]:
    files = {path.stem: path.read_bytes() for path in sorted(EXAMPLES.glob("*.json"))}
    # The folder also holds valuations and other programs' bid lists.
    return {name: text for name, text in files.items() if "bidders" in json.loads(text)}
