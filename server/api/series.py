"""The same people again, all their groups at a glance, and the debrief."""

from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from auctioneer.files.exports import MEDIA_TYPES
from auctioneer.scenario.documents import Json
from server.api.access import AsGuest, AsOperator, AsProjector, NamedAuction
from server.api.auction_shapes import Act
from server.api.auctions import Expect, connected_seats
from server.api.bodies import Takes, form, gives, link, read_body
from server.api.retries import Repeatable
from server.api.series_shapes import (
    Debrief,
    NextAuction,
    NextAuctions,
    ProjectedClass,
    ProjectedGroup,
    Projecting,
    RoomCode,
    Series,
    SeriesAuction,
    SeriesDebrief,
)
from server.api.uploads import operator_sender
from server.jobs.regrouping import Again, plain_title
from server.jobs.series import Member, latest
from server.problems import RoleError, SizeError, StateError
from server.running import assigning, going_on
from server.running.replica import Replica
from server.store import acts, entries, room_codes, series
from server.store.rows import ENDED

router = APIRouter(prefix="/api/v1", tags=["Series"])

Names = Annotated[bool, Query(description="Whether people go by their names, or by their rank in earnings")]

_BODY_BYTES, _LOG_BYTES = 2**18, 2**26
_MOST_PRICES = 3


@router.post("/auctions/{id}/next", status_code=201)
async def play_again(
    request: Annotated[Request, Takes(Again)],
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    expect: Expect = None,
) -> NextAuctions:
    """The same people again, in one auction or in groups; or one good's winners. Their seats gain `next`."""
    body = await read_body(request, _BODY_BYTES)
    sender = operator_sender(request, body)
    act = going_on.go_on if Again.read(body).assign is None else assigning.assign
    made, warnings = await act(replica, mirror.id, body, sender, attempt.secret, attempt.path, expect)
    auctions = [NextAuction(id=each, link=link(request, f"/auctions/{each}")) for each in made]
    return NextAuctions(auctions=auctions, warnings=warnings)


@router.get("/auctions/{id}/series")
async def read_series(replica: AsOperator, mirror: NamedAuction) -> Series:
    """Every auction of these people, oldest first, less any lobby that they have left."""
    members = await replica.store.read(series.members, mirror.id)
    now = {member.id for member in latest(members)}
    shown = [
        SeriesAuction.of(member, member.id in now, await _open_acts(replica, member))
        for member in members
        if member.id in now or not member.is_unplayed
    ]
    return Series(
        home=members[0].id,
        purpose=members[-1].purpose or (await replica.mirrors.fresh(members[-1].id)).situation(set()).purpose,
        debrief=_projected(members),
        acts=Act.each_of(acts.open_in_series(members)),
        auctions=shown,
    )


@router.put("/auctions/{id}/series/projector")
async def project_debrief(
    replica: AsOperator,
    mirror: NamedAuction,
    wanted: Annotated[Projecting, form(Projecting, needed=True)],
    expect: Expect = None,
) -> Projecting:
    """Show the debrief on the class's projector, or hide it. It is hidden again when the class goes on."""
    if wanted.debrief:
        acts.require_of_series(await replica.store.read(series.members, mirror.id), "show-debrief", expect)
    await replica.store.write(series.project, mirror.id, wanted.debrief)
    return wanted


@router.get("/auctions/{id}/projector/series")
async def read_projected_class(watcher: AsProjector) -> ProjectedClass:
    """The groups that a class is in now, with nothing private."""
    members = await _class_of(watcher.replica, watcher.mirror.id)
    groups = []
    for member in latest(members):
        mirror = await watcher.replica.mirrors.fresh(member.id)
        people, bots = (
            sum(bool(each.person) for each in member.places),
            sum(each.bot for each in member.places),
        )
        prices = dict(islice(mirror.prices.items(), _MOST_PRICES)) if member.round else {}
        groups.append(
            ProjectedGroup(**member.heading, round=member.round, people=people, bots=bots, prices=prices)
        )
    name = plain_title(members[-1].name)
    return ProjectedClass(home=members[0].id, name=name, debrief=_projected(members), auctions=groups)


@router.get("/auctions/{id}/projector/debrief")
async def read_projected_debrief(watcher: AsProjector) -> SeriesDebrief:
    """The series' debrief, only while the operator has put it on the projector."""
    if not (how := _projected(await _class_of(watcher.replica, watcher.mirror.id))):
        raise StateError("the debrief is not on the projector")
    return SeriesDebrief(**await _over_series(watcher.replica, watcher.mirror.id, how == "named"))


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


async def _open_acts(replica: Replica, member: Member) -> dict[str, Act]:
    if member.status in ENDED:
        return {}
    mirror = await replica.mirrors.fresh(member.id)
    return Act.each_of(acts.open_acts(mirror.situation(await connected_seats(replica, mirror))))


async def _class_of(replica: Replica, auction: str) -> list[Member]:
    """A read-only link to a real auction shows nothing of those that follow it."""
    members = await replica.store.read(series.members, auction)
    is_class = all(member.purpose in (None, "class") for member in members)
    return members if is_class else [member for member in members if member.id == auction]


def _projected(members: list[Member]) -> Any:
    return next((member.projected for member in members if member.projected), None)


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
