"""What is stored of an auction: its rounds, its log, the audit and exports."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import StreamingResponse

from auctioneer.scenario.documents import Json
from server.api.access import AsMonitor, AsProjector
from server.api.bodies import LAST_NUMBER, Limit, gives
from server.api.round_shapes import Audit, RoundPage
from server.jobs import reports
from server.jobs.progress import PUBLIC_WITH_DEMAND
from server.live.mirror import Mirror
from server.live.publicity import public_prices
from server.problems import OutageError, StateError
from server.running.long_solves import long_call
from server.running.replica import Replica
from server.store import entries

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["Records"])

_JSON_LINES = "application/x-ndjson"
_EXPORTS = ("text/csv", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "image/svg+xml")


async def _scratch() -> AsyncIterator[ExitStack]:
    """Lasts until the reply is sent, and closes files before their folder: Windows removes no open file."""
    with ExitStack() as stack:
        yield stack


Scratch = Annotated[ExitStack, Depends(_scratch)]
AfterRound = Annotated[int, Query(ge=0, le=LAST_NUMBER - 1000, description="Begin after this round")]


@router.get("/rounds")
async def list_rounds(
    watcher: AsMonitor,
    after: AfterRound = 0,
    limit: Limit = 100,
    brief: Annotated[bool, Query(description="Only what a chart needs")] = False,
) -> RoundPage:
    """The closed rounds, in order. A page of large rounds may hold fewer than `limit`."""
    items = await watcher.replica.store.read(entries.rounds, watcher.mirror.id, after, limit, brief)
    return _page(watcher.mirror, after, items)


@router.get("/projector/rounds")
async def list_projected_rounds(watcher: AsProjector, after: AfterRound = 0, limit: Limit = 100) -> RoundPage:
    """The closed rounds in brief, with the demand only if bidders are shown it too."""
    mirror = watcher.mirror
    items = await watcher.replica.store.read(entries.rounds, mirror.id, after, limit, True)
    for item in items:
        shown = PUBLIC_WITH_DEMAND if mirror.discloses_demand else ()
        report = {key: item["report"][key] for key in shown if key in item["report"]}
        prices = item["report"].get("prices")
        item["report"] = report if prices is None else report | {"prices": public_prices(mirror, prices)}
    return _page(mirror, after, items)


def _page(mirror: Mirror, after: int, items: list[Json]) -> RoundPage:
    shown, closed = after + len(items), mirror.result["rounds"] if mirror.result else mirror.round - 1
    return RoundPage(items=items, next=shown if shown < closed else None)


@router.get("/log", **gives(_JSON_LINES))
async def read_log(watcher: AsMonitor) -> Response:
    """The whole log as JSON Lines. Until the end its first line is marked `withheld`, and has no seed."""
    replica, mirror = watcher.replica, watcher.mirror
    return StreamingResponse(
        _log(replica, mirror, mirror.ended), 200, _download(mirror, "jsonl"), _JSON_LINES
    )


@router.get("/audit")
async def audit(watcher: AsMonitor, scratch: Scratch) -> Audit:
    """Check the log's chain and its result, and run the auction again from its answers."""
    replica, mirror = watcher.replica, watcher.mirror
    log = await _spooled(replica, mirror, scratch, with_seed=True)
    return Audit(**await replica.pool.chore(reports.audit, log, long=long_call(mirror)))


@router.get("/export", **gives(*_EXPORTS))
async def export(
    watcher: AsMonitor,
    scratch: Scratch,
    kind: Annotated[Literal["csv", "xlsx", "svg"], Query(alias="as")] = "csv",
    table: Annotated[str | None, Query(description="One table, such as `payments`; by default all")] = None,
) -> Response:
    """Rounds, answers, allocation and payments as tables, or the price path as a chart."""
    replica, mirror = watcher.replica, watcher.mirror
    log = await _spooled(replica, mirror, scratch, with_seed=mirror.ended)
    target = log.with_name("export")
    media_type = await replica.pool.chore(reports.export, log, kind, table, target)
    exported = scratch.enter_context(target.open("rb"))
    chunks = iter(partial(exported.read, 2**18), b"")
    return StreamingResponse(chunks, 200, _download(mirror, kind), media_type)


def _log(replica: Replica, mirror: Mirror, with_seed: bool) -> AsyncIterator[bytes]:
    length = mirror.row.log_length

    async def pages() -> AsyncIterator[bytes]:
        done = 0
        while done < length and (
            page := await replica.store.read(entries.lines, mirror.id, done, length, with_seed)
        ):
            done += len(page)
            yield "".join(f"{line}\n" for line in page).encode()

    return pages()


async def _spooled(replica: Replica, mirror: Mirror, scratch: ExitStack, with_seed: bool) -> Path:
    """The log, as a file in a folder of its own."""
    if mirror.status == "waiting":
        raise StateError("the auction has not started, so it has no log yet")
    pages = _log(replica, mirror, with_seed)
    try:
        folder = scratch.enter_context(TemporaryDirectory(prefix="walras-", ignore_cleanup_errors=True))
        path = Path(folder, "log")
        with path.open("wb") as spool:
            async for page in pages:
                await asyncio.to_thread(spool.write, page)
    except OSError as error:
        raise OutageError(f"cannot write a temporary file: {error.strerror}") from None
    return path


def _download(mirror: Mirror, suffix: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="walras-{mirror.id}.{suffix}"'}
