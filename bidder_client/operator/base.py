"""What the operator's methods share."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Literal
from urllib.parse import quote

import httpx

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.model import Scenario
from bidder_client.connection import Connection

Amount = int | str | Decimal | Fraction
GivenScenario = Scenario | Mapping[str, object]
Purpose = Literal["sale", "purchase", "rent", "places", "class"]
ValuationKind = Literal["unit-demand", "marginal", "bids"]


class Connected:
    _connect: ClassVar[type[Connection]]

    def __init__(
        self,
        server: str,
        token: str,
        *,
        patience: float | None = None,
        http: httpx.Client | httpx.AsyncClient | None = None,
    ) -> None:
        """`server` is its address and `token` the operator's. The others are as for a seat."""
        self._connection = self._connect(server, token, patience, http)


async def pages(connection: Connection, route: str, after: object = None, **query: object) -> list[Any]:
    items: list[Any] = []
    while True:
        page = await connection.json("GET", route, query=query | {"after": after})
        items += page["items"]
        if (after := page["next"]) is None:
            return items


def path(auction: str, route: str = "") -> str:
    return f"/auctions/{segment(auction)}{route}"


def seat_path(auction: str, seat: int, route: str) -> str:
    return path(auction, f"/seats/{segment(str(seat))}{route}")


def segment(text: str) -> str:
    return quote(text, safe="", errors="replace").replace(".", "%2E")


def given(**fields: object) -> Json:
    """A body without the fields that are None, so that the server's defaults hold."""
    return {name: value for name, value in fields.items() if value is not None}


def read_result(written: Json) -> Result:
    # A later server may know more fields than this client.
    known = {field: value for field, value in written.items() if field in Result.model_fields}
    return validate(Result, known, WalrasError)
