"""Every error as a problem document (RFC 9457)."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError
from server.api.access import GUESSING_SECONDS
from server.problems import BusyError, MissingError, RequestError

MEDIA_TYPE = "application/problem+json"

_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    429: {"Retry-After": str(GUESSING_SECONDS)},
    503: {"Retry-After": "1"},
}


def problem(status: int, error: WalrasError, headers: Mapping[str, str] = {}) -> Response:
    body = {"status": status, "title": HTTPStatus(status).phrase, "detail": str(error), **error.details()}
    return Response(json.dumps(body), status, {**_HEADERS.get(status, {}), **headers}, MEDIA_TYPE)


def refusal(error: WalrasError) -> Response:
    status = error.status if isinstance(error, RequestError) else 422
    return problem(status, error, _HEADERS[503] if isinstance(error, BusyError) else {})


def install(app: FastAPI) -> None:
    @app.exception_handler(WalrasError)
    async def refused(_: Request, error: WalrasError) -> Response:
        return refusal(error)

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Response:
        first = error.errors()[0]
        cause = first["msg"][0].lower() + first["msg"][1:]
        return problem(422, WalrasError(cause, Place(*first["loc"][1:])))

    @app.exception_handler(ClientDisconnect)
    async def cut_off(_: Request, error: ClientDisconnect) -> Response:
        return problem(400, WalrasError("the connection closed before the request was done"))

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        path = quoted(request.url.path)
        if error.status_code == 404:
            return problem(404, MissingError(f"there is nothing at {path}; /docs lists the routes"))
        if error.status_code != 405:
            return problem(error.status_code, WalrasError(error.detail))
        # Starlette names the methods of the first route with this path, and there may be several.
        near = [route for route in app.routes if route.matches(request.scope)[0] is not Match.NONE]
        allowed = ", ".join(sorted({each for route in near for each in getattr(route, "methods", ["GET"])}))
        wrong = WalrasError(f"{path} takes {allowed}, not {request.method}", code="wrong-method")
        return problem(405, wrong, {"Allow": allowed})
