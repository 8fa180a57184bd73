"""A result straight from the valuations, with no auction."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from auctioneer.market.result import Result
from auctioneer.scenario import limits
from auctioneer.scenario.model import Scenario
from server.api.access import AsOperator
from server.api.bodies import Takes, read_body
from server.api.uploads import operator_sender
from server.jobs import solving

router = APIRouter(prefix="/api/v1", tags=["Scenarios"])


@router.post("/solve", response_model=Result)
async def solve(
    request: Annotated[Request, Takes(Scenario)],
    replica: AsOperator,
    method: Annotated[str, Query(description="As for `walras solve --method`")] = "auto",
    robust: Annotated[bool, Query(description="Prices at which each bidder has one best bundle")] = False,
) -> Response:
    """The result of a scenario whose bidders all have valuations. Nothing is stored."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    # With the slow work, so that it holds up no form and leaves a process for the seats.
    sender = operator_sender(request, body)._replace(line="files")
    written = await replica.judges.judge(sender, solving.solve, body, method, robust)
    return Response(written, media_type="application/json")
