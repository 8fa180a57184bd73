"""Seating: the operator's side, and the room in which people take seats."""

from functools import partial
from io import BytesIO
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place
from auctioneer.scenario.valuations import ValuationDocument
from server import tokens
from server.api.access import AsGuest, AsOperator, NamedAuction
from server.api.auction_shapes import Act, Acts, AuctionState, Deal, Joining, QrText, Room, SeatsToHold
from server.api.auctions import Expect, connected_seats, steer
from server.api.bodies import Takes, form, gives, link, read_body, read_form
from server.api.retries import Repeatable
from server.api.seat_shapes import HeldValuation
from server.api.shapes import Link, SeatLink
from server.api.uploads import judged
from server.jobs.outside_input import judge_valuation
from server.jobs.random_valuations import deal
from server.live.eraser import erase
from server.live.mirror import Mirror
from server.problems import RequestError
from server.running import latecomers
from server.running.replica import Replica
from server.store import acts, departures, seats, series
from server.store.record import Record, check_seat
from server.store.rows import ENDED
from server.store.situation import Situation

router = APIRouter(prefix="/api/v1", tags=["Lobby"])

SeatNumber = Annotated[int, Path(description="From 0, in the order of the scenario's bidders")]

_SVG = "image/svg+xml"


@router.post("/auctions/{id}/room")
async def reissue_room(
    request: Request, replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> Link:
    """A new room link. The old one stops working; seats taken through it are kept."""
    token = tokens.token_for(mirror.id, attempt.secret, "new room")
    await replica.change(
        mirror.id, attempt.once(lambda record: record.set(room_hash=tokens.hashed(token), code_hash=None))
    )
    return Link(token=token, link=link(request, "/join", token))


@router.get("/auctions/{id}/seats/{number}/acts")
async def read_seat_acts(replica: AsOperator, mirror: NamedAuction, number: SeatNumber) -> Acts:
    """What the operator can do about one seat just now, and what each act would do."""
    connected = await connected_seats(replica, mirror)
    check_seat(number, len(mirror.seats))
    return Acts(acts=Act.each_of(acts.open_acts(mirror.situation(connected), mirror.seats[number])))


@router.post("/auctions/{id}/seats/{number}/link")
async def reissue_seat(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    number: SeatNumber,
    attempt: Repeatable,
    expect: Expect = None,
) -> SeatLink:
    """A new link for a seat. The old one stops working, and the new one shows nothing sealed by it."""
    token = tokens.token_for(mirror.id, attempt.secret, "new link", number)
    replace = partial(seats.reissue, number=number, token_hash=tokens.hashed(token))
    await replica.presence.report()
    await replica.change(mirror.id, attempt.once(acts.guarded("new-link", replace, expect, number)))
    return SeatLink(name=mirror.seats[number].name, token=token, link=link(request, "/seat", token))


@router.post("/auctions/{id}/seats/{number}/vacate")
async def vacate_seat(
    replica: AsOperator, mirror: NamedAuction, number: SeatNumber, attempt: Repeatable, expect: Expect = None
) -> AuctionState:
    """Before the start, take an open seat from whoever has it, so that the room can give it out again."""
    await replica.presence.report()
    vacate = acts.guarded("vacate", partial(seats.vacate, number=number), expect, number)
    state = await steer(replica, mirror, attempt.once(vacate))
    await erase(replica.store)
    return state


@router.post("/auctions/{id}/seats/{number}/withdraw")
async def withdraw_seat(
    replica: AsOperator, mirror: NamedAuction, number: SeatNumber, expect: Expect = None
) -> AuctionState:
    """Strike a bidder out with all its bids. The outcome is that of the auction without it, cleared anew."""
    strike = partial(departures.strike, number=number)
    return await steer(replica, mirror, acts.guarded("withdraw", strike, expect, number))


@router.post("/auctions/{id}/seats/{number}/hold")
async def hold_seat(
    replica: AsOperator, mirror: NamedAuction, number: SeatNumber, expect: Expect = None
) -> AuctionState:
    """Go on without a bidder, whose bids stand. That needs binding bids, or a market that has cleared."""
    hold = partial(departures.hold, numbers={number})
    return await steer(replica, mirror, acts.guarded("hold", hold, expect, number))


@router.post("/auctions/{id}/hold")
async def hold_seats(
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    given: Annotated[SeatsToHold, form(SeatsToHold, needed=True)],
    expect: Expect = None,
) -> AuctionState:
    """Hold the seats numbered to their bids, or all that keep the round waiting while nobody is at them."""
    numbers = given.seats

    def hold(record: Record) -> None:
        acts.require_for(record, "hold-away", "hold", numbers, expect)
        departures.hold(record, None if numbers is None else set(numbers))

    await replica.presence.report()
    return await steer(replica, mirror, attempt.once(hold, numbers))


@router.post("/auctions/{id}/bots")
async def add_bots(
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    wanted: Annotated[Deal, form(Deal)],
    expect: Expect = None,
) -> AuctionState:
    """A bot for each open seat that is free, or for those numbered. It bids play values, or random ones."""
    vacant = [
        seat.number for seat in mirror.seats.values() if mirror.is_open(seat) and seats.is_free(seat, ())
    ]
    dealt = await _deal(replica, mirror, wanted, vacant)

    def seat_them(record: Record) -> None:
        acts.require_for(record, "fill-with-bots", "seat-a-bot", wanted.seats, expect)
        seats.seat_bots(record, dealt, only_open=wanted.seats is None)

    await replica.presence.report()
    return await steer(replica, mirror, attempt.once(seat_them, wanted.to_json()))


@router.post("/auctions/{id}/bots/away")
async def replace_those_away(
    replica: AsOperator, mirror: NamedAuction, attempt: Repeatable, expect: Expect = None
) -> AuctionState:
    """A bot for each person whom the round waits for and who is away. It bids that seat's play values."""
    awaited = [seat.number for seat in mirror.seats.values() if mirror.awaits_holder(seat)]
    dealt = await _deal(replica, mirror, Deal(), awaited)

    def seat_them(record: Record) -> None:
        acts.require(record, "bots-for-away", expect)
        gone = {seat.number for seat in Situation.of(record).away if seat.claimed}
        seats.seat_bots(record, {number: dealt[number] for number in gone & dealt.keys()}, only_open=False)

    await replica.presence.report()
    return await steer(replica, mirror, attempt.once(seat_them))


@router.post("/auctions/{id}/values")
async def deal_values(
    request: Annotated[Request, Takes(Deal)],
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    expect: Expect = None,
) -> AuctionState:
    """Random play values for each seat that is no bot, or for those numbered."""
    people = [seat.number for seat in mirror.seats.values() if not seat.bot]
    replaces = any(mirror.seats[number].has_values for number in people)
    wanted = await read_form(request, Deal, needed=replaces)
    give = partial(seats.set_play_values, dealt=await _deal(replica, mirror, wanted, people))
    return await steer(
        replica, mirror, attempt.once(acts.guarded("deal-values", give, expect), wanted.to_json())
    )


@router.get("/auctions/{id}/seats/{number}/values")
async def read_values(replica: AsOperator, mirror: NamedAuction, number: SeatNumber) -> HeldValuation:
    """The play values that a seat was given. A proxy's valuation is never shown."""
    check_seat(number, len(mirror.seats))
    return HeldValuation.of(await replica.store.read(seats.play_values, mirror.id, number))


@router.put("/auctions/{id}/seats/{number}/values")
async def give_values(
    request: Annotated[Request, Takes(ValuationDocument)],
    replica: AsOperator,
    mirror: NamedAuction,
    number: SeatNumber,
) -> AuctionState:
    """Give a seat values to play with. It can read them, and they bind nobody."""
    check_seat(number, len(mirror.seats))
    body, brief = await read_body(request, limits.ANSWER_BYTES), mirror.brief(mirror.seats[number])
    valuation = await judged(request, judge_valuation, body, brief)
    give = partial(seats.set_play_values, dealt={number: valuation})
    return await steer(replica, mirror, acts.guarded("give-values", give, number=number))


@router.post("/qr", **gives(_SVG))
async def draw_qr_code(_: AsOperator, given: Annotated[QrText, form(QrText)]) -> Response:
    """A QR code, for a link. It is a POST so that the link's token gets into no log."""
    import segno

    drawn, text = BytesIO(), given.text
    segno.make_qr(text, error="m").save(drawn, kind="svg", omitsize=True, xmldecl=False, light="white")
    return Response(drawn.getvalue(), media_type=_SVG)


@router.get("/room")
async def read_room(guest: AsGuest) -> Room:
    """The auction behind a room link. Looking claims nothing."""
    mirror, free = guest.mirror, await _free_seats(guest.replica, guest.mirror)
    room = mirror.row._asdict() | {"free": free}
    if _looks_further(mirror, free):
        members = await guest.replica.store.read(series.members, mirror.id)
        now = latecomers.followed(members, mirror.id)
        room |= {"welcomes": latecomers.welcomes(members, mirror.id), "leads_to": [each.id for each in now]}
        if now[-1].purpose:
            live = [each for each in now if each.status not in ENDED]
            free = sum(place.is_nobodys and not place.bot for each in live for place in each.places)
            seated = sum(len(each.places) for each in now)
            room |= {"status": (live or now)[-1].status, "free": free, "seats": seated}
    return Room.model_validate(room, extra="ignore")


@router.post("/room/seats", status_code=201)
async def join_room(request: Request, guest: AsGuest, joining: Annotated[Joining, form(Joining)]) -> SeatLink:
    """Take an open seat. The same `key` again gives the same seat, so a retry takes no second one."""
    replica, auction = guest.replica, guest.mirror.id

    def token_in(auction: str) -> str:
        return tokens.private_token_for(auction, guest.token, joining.key)

    await replica.presence.report()
    if _looks_further(guest.mirror, await _free_seats(replica, guest.mirror)):
        auction, name = await latecomers.join(replica, auction, guest.room_hash, joining.name, token_in)
    else:
        name = await replica.change(
            auction, seats.join, guest.room_hash, tokens.hashed(token_in(auction)), joining.name
        )
    return SeatLink(name=name, token=token_in(auction), link=link(request, "/seat", token_in(auction)))


async def _free_seats(replica: Replica, mirror: Mirror) -> int:
    connected = await connected_seats(replica, mirror)
    return sum(seats.is_free(seat, connected) and mirror.is_open(seat) for seat in mirror.seats.values())


def _looks_further(mirror: Mirror, free: int) -> bool:
    """Whether a seat may be had elsewhere than among the room's own free ones."""
    return bool(mirror.row.series) or (mirror.row.purpose == "class" and (mirror.ended or not free))


async def _deal(replica: Replica, mirror: Mirror, wanted: Deal, otherwise: list[int]) -> dict[int, str]:
    numbers = otherwise if wanted.seats is None else sorted(set(wanted.seats))
    for number in numbers:
        check_seat(number, len(mirror.seats))
    if wanted.low is not None and wanted.high is not None and wanted.low > wanted.high:
        raise RequestError("must not be above high", Place("low"))
    known = await replica.store.read(seats.operators_valuations, mirror.id)
    scenario = mirror.scenario.model_dump(mode="json")
    return await replica.pool.chore(deal, scenario, numbers, wanted.low, wanted.high, known, wanted.kind)
