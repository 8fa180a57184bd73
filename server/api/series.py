"""The same people again, all their groups at a glance, and the debrief."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from auctioneer.files.exports import MEDIA_TYPES
from auctioneer.scenario.documents import Json
from server.api.access import AsGuest, AsOperator, NamedAuction
from server.api.bodies import Takes, gives, link, read_body
from server.api.retries import Repeatable
from server.api.series_shapes import (
    Debrief,
    NextAuction,
    NextAuctions,
    RoomCode,
    Series,
    SeriesAuction,
    SeriesDebrief,
)
from server.api.uploads import operator_sender
from server.jobs.regrouping import Again
from server.jobs.series import Member
from server.problems import RoleError, SizeError, StateError
from server.running import going_on
from server.running.replica import Replica
from server.store import entries, room_codes, series

router = APIRouter(prefix="/api/v1", tags=["Series"])

Names = Annotated[bool, Query(description="Whether people go by their names, or by their rank in earnings")]

_BODY_BYTES, _LOG_BYTES = 2**18, 2**26


@router.post("/auctions/{id}/next", status_code=201)
async def play_again(
    request: Annotated[Request, Takes(Again)], replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> NextAuctions:
    """The same people again, in one auction or in groups. Each of their seats gains `next`."""
    body = await read_body(request, _BODY_BYTES)
    sender = operator_sender(request, body)
    made, warnings = await going_on.go_on(replica, mirror.id, body, sender, attempt.secret, attempt.path)
    auctions = [NextAuction(id=each, link=link(request, f"/auctions/{each}")) for each in made]
    return NextAuctions(auctions=auctions, warnings=warnings)


@router.get("/auctions/{id}/series")
async def read_series(replica: AsOperator, mirror: NamedAuction) -> Series:
    """Every auction of these people, oldest first, less any lobby that they have left."""
    members = await replica.store.read(series.members, mirror.id)
    latest = {member.id for member in going_on.latest(members)}
    shown = [member for member in members if member.id in latest or not member.is_unplayed]
    return Series(auctions=[SeriesAuction.of(each, each.id in latest) for each in shown])


@router.get("/auctions/{id}/debrief")
async def read_debrief(replica: AsOperator, mirror: NamedAuction) -> Debrief:
    """Efficiency, revenue, gains and bids, by the play values. What a bidder gave its proxy plays no part."""
    if not mirror.ended:
        raise StateError(f"there is no debrief until the end; the auction is {mirror.status}")
    members = await replica.store.read(series.members, mirror.id)
    return Debrief(**await _debrief(replica, next(member for member in members if member.id == mirror.id)))


@router.get("/auctions/{id}/series/debrief")
async def read_series_debrief(
    replica: AsOperator, mirror: NamedAuction, names: Names = True
) -> SeriesDebrief:
    """The debrief of each finished auction of the series, and each person's earnings."""
    return SeriesDebrief(**await _over_series(replica, mirror.id, names))


@router.get("/auctions/{id}/series/export", **gives(MEDIA_TYPES["xlsx"]))
async def export_series(replica: AsOperator, mirror: NamedAuction, names: Names = True) -> Response:
    """The same as one workbook, with the play values."""
    from auctioneer.study.series_workbook import series_workbook

    book = await replica.pool.chore(series_workbook, await _over_series(replica, mirror.id, names))
    headers = {"Content-Disposition": f'attachment; filename="series-{mirror.id}.xlsx"'}
    return Response(book, 200, headers, MEDIA_TYPES["xlsx"])


@router.post("/room/code")
async def issue_code(request: Request, guest: AsGuest) -> RoomCode:
    """A short code that does as this room's token for three hours from now."""
    if room_codes.as_code(guest.token):
        raise RoleError("this route needs the room's token, and that is its code")
    code = await guest.replica.change(guest.mirror.id, room_codes.issue, guest.token)
    return RoomCode(code=code, link=link(request, "/join"), seconds=room_codes.SECONDS)


async def _over_series(replica: Replica, auction: str, names: bool) -> Json:
    from server.jobs.debriefs import over_series

    finished = [
        each for each in await replica.store.read(series.members, auction) if each.status == "finished"
    ]
    return over_series([(member, await _debrief(replica, member)) for member in finished], names)


async def _debrief(replica: Replica, member: Member) -> Json:
    # Imported on demand, since it needs the solvers.
    from server.jobs.debriefs import debrief_of

    mirror = await replica.mirrors.fresh(member.id)
    if mirror.scenario.ranked:
        raise StateError("an auction by ranks has no revenue or gains, and so no debrief")
    length, log = mirror.row.log_length, list[str]()
    while page := await replica.store.read(entries.lines, member.id, len(log), length, True):
        log += page
        if sum(map(len, log)) > _LOG_BYTES:
            raise SizeError(f"the log is past the limit of {_LOG_BYTES // 2**20} MB for a debrief")
    return await replica.pool.chore(debrief_of, member, log)
