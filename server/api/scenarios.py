"""What an operator needs before there is an auction: formats, examples, and a look at a file."""

import json
from functools import cache
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from auctioneer.engine.catalogue import Catalogue, catalogue
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.model import Scenario
from server.api.access import AsOperator
from server.api.bodies import Takes, read_body
from server.api.scenario_shapes import Example, Examples, ImportedScenario, NamedSheetOptions
from server.api.shapes import Warnings
from server.api.uploads import judged
from server.jobs import outside_input
from server.problems import MissingError
from server.shipped_folders import EXAMPLES

router = APIRouter(prefix="/api/v1", tags=["Scenarios"])


@router.get("/formats")
async def list_formats() -> Catalogue:
    """The formats and the payment rules, each with a sentence for whoever must choose."""
    return catalogue()


@router.get("/examples")
async def list_examples() -> Examples:
    """The scenarios that come with Walras."""
    listed = []
    for name, text in _examples().items():
        scenario = json.loads(text)
        example = Example(
            name=name,
            title=scenario.get("name", name),
            format=scenario.get("format", "ausubel"),
            goods=len(scenario.get("goods", []) + scenario.get("trades", [])),
            bidders=len(scenario["bidders"]),
        )
        listed.append(example)
    return Examples(examples=listed)


@router.get("/examples/{name}", response_model=Scenario)
async def read_example(name: str) -> Response:
    """One example, ready for `POST /auctions`."""
    if name not in _examples():
        raise MissingError(f"there is no example {quoted(name)}{suggestion(name, list(_examples()))}")
    return Response(_examples()[name], media_type="application/json")


@router.post("/scenarios/check")
async def check_scenario(request: Annotated[Request, Takes(Scenario)], _: AsOperator) -> Warnings:
    """Judge a scenario as `POST /auctions` would, and store nothing."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    found = await judged(request, outside_input.scenario_warnings, body)
    return Warnings(warnings=found)


@router.post("/scenarios/import")
async def import_scenario(
    request: Annotated[Request, Takes(None)], _: AsOperator, query: Annotated[NamedSheetOptions, Query()]
) -> ImportedScenario:
    """The scenario that a sheet, JSON, YAML or TOML stands for, and what was inferred. Stores nothing."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    options = query.model_dump(exclude={"name"})
    read = await judged(request, outside_input.import_scenario, body, options, query.name)
    return ImportedScenario(**read)


@cache
def _examples() -> dict[str, bytes]:
    files = {path.stem: path.read_bytes() for path in sorted(EXAMPLES.glob("*.json"))}
    # The folder also holds valuations and other programs' bid lists.
    return {name: text for name, text in files.items() if "bidders" in json.loads(text)}
