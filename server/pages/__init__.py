"""The browser pages. Each is a shell that holds only the table of formats: its script asks the API."""

from collections.abc import Callable, Sequence
from functools import cache
from hashlib import sha256
from mimetypes import guess_type
from os import PathLike, stat_result
from pathlib import Path
from typing import TYPE_CHECKING

from fastapi import FastAPI
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import Headers
from starlette.types import Scope

from auctioneer.engine.catalogue import catalogue
from server.pages.joined import joined_script, joined_sheet

if TYPE_CHECKING:
    from jinja2 import Environment

_FOLDER = Path(__file__).parent

_JOINERS = {".js": joined_script, ".css": joined_sheet}

_PAGES = {
    "/": "auctions.html",
    "/new": "create.html",
    "/auctions/{auction_id}": "auction.html",
    "/auctions/{auction_id}/projector": "projector.html",
    "/auctions/{auction_id}/replay": "replay.html",
    "/auctions/{auction_id}/edit": "edit.html",
    "/auctions/{auction_id}/statements": "statements.html",
    "/auctions/{auction_id}/notice": "notice.html",
    "/auctions/{auction_id}/series": "series.html",
    "/seat": "seat.html",
    "/seat/statement": "statement.html",
    "/join": "join.html",
}

OWN_HOST_ONLY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)

HEADERS = {
    # The browser itself then refuses to parse any string as markup, so a name can only ever be text.
    "Content-Security-Policy": f"{OWN_HOST_ONLY}; require-trusted-types-for 'script'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Revalidated on each use, so that an upgrade never mixes old modules with new ones.
    "Cache-Control": "no-cache",
}


def _versioned(body: bytes) -> tuple[bytes, str]:
    return body, sha256(body).hexdigest()[:32]


@cache
def _joined(file: Path) -> tuple[bytes, str]:
    join = _JOINERS.get(file.suffix)
    return _versioned(join(file).encode() if join else file.read_bytes())


def _asset(name: str) -> str:
    """The URL of a file with all that it imports. It names the version, so a browser need ask only once."""
    _, version = _joined((_FOLDER / "static" / name).resolve())
    return f"static/{name}?joined={version}"


class _Assets(StaticFiles):
    def file_response(
        self, full_path: PathLike[str] | str, stat_result: stat_result, scope: Scope, status_code: int = 200
    ) -> Response:
        """In one piece: the files are small, and streaming takes three trips to a thread for each."""
        file = Path(full_path)
        is_script = file.suffix == ".js"
        form, _, wanted = scope["query_string"].partition(b"=")
        body, version = _joined(file) if form == b"joined" else _versioned(file.read_bytes())
        headers = HEADERS | {"ETag": f'"{version}"'}
        # During an upgrade, a replica may be asked for a version that it does not have.
        if wanted == version.encode():
            headers["Cache-Control"] = "max-age=31536000, immutable"
        if self.is_not_modified(Headers(headers), Headers(scope=scope)):
            return Response(status_code=304, headers=headers)
        # Some systems map .js to text/plain, which browsers refuse to run as a module.
        return Response(body, status_code, headers, "text/javascript" if is_script else guess_type(file)[0])


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    templates = Environment(
        loader=FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["asset"] = _asset
    # A form shows a schema's fields in the order in which they are written.
    templates.policies["json.dumps_kwargs"] = {"sort_keys": False}
    return templates


@cache
def _shell(path: str) -> str:
    # Relative, so that the page works under any path prefix.
    root = "/".join([".."] * (path.count("/") - 1)) or "."
    formats = catalogue().model_dump(mode="json")
    return _templates().get_template(_PAGES[path]).render(root=root, formats=formats)


def install(app: FastAPI, framers: Sequence[str]) -> None:
    """Add the pages and their files to `app`. `framers` are the origins that may frame a seat's pages."""

    def page(path: str) -> Callable[[], HTMLResponse]:
        headers = dict(HEADERS)
        if framers and path.startswith("/seat"):
            policy, ancestors = headers["Content-Security-Policy"], f"frame-ancestors {' '.join(framers)}"
            headers["Content-Security-Policy"] = policy.replace("frame-ancestors 'none'", ancestors)

        # Not async, so that it runs in a thread: the first call imports every format.
        def render() -> HTMLResponse:
            return HTMLResponse(_shell(path), headers=headers)

        return render

    for path in _PAGES:
        app.add_api_route(path, page(path), methods=["GET", "HEAD"], include_in_schema=False)
    app.mount("/static", _Assets(directory=_FOLDER / "static"))
