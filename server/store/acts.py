"""Which acts are open to an operator, and what each would do. Pages offer these, and routes refuse the rest.

A rule takes a `Situation`, and perhaps a seat, and gives one of three things:

- an `Act`, if the act is open;
- a sentence that says why it is not;
- None, if there is nothing to offer and no harm in asking, as when a request is sent again.

Where nobody said what an auction is for, the rules go by its likeliest purpose. They then bind only a request
that says what it expects, so a program can do whatever the auction's state allows.
"""

from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from typing import NamedTuple

from auctioneer.engine.auction import holds_leavers
from auctioneer.scenario.formats import BUILT_IN
from server.jobs.assignment_stages import sale_of
from server.jobs.purposes import NOUNS, Purpose
from server.jobs.series import Member, latest, present
from server.problems import ChangedError, StateError
from server.store.auctions import SET_GOING
from server.store.record import Record, check_seat
from server.store.rows import ENDED, Seat
from server.store.seats import is_free, is_open
from server.store.situation import Situation

_MOST_NAMED = 6
_EVERY_ROOM = "every room needs a taker, so the rent cannot be divided without someone"
_LEFT_OUT = " They are left out of the class’s later auctions, unless they join again."


class Act(NamedTuple):
    does: str
    final: bool = False
    """It cannot be undone."""
    seats: Sequence[int] = ()
    basis: object = None
    """Whatever else a confirmation rests on."""

    @property
    def key(self) -> str:
        """Changes whenever the consequence does."""
        return sha256(ascii((self.does, list(self.seats), self.basis)).encode()).hexdigest()[:16]


Ruling = Act | str | None


def listed(names: Sequence[str]) -> str:
    """
    >>> listed(["Ann"]), listed(["Ann", "Bo", "Cy"]), listed(list("abcdefgh"))
    ('Ann', 'Ann, Bo and Cy', 'a, b, c, d, e and 3 others')
    """
    shown = list(names)
    if len(shown) > _MOST_NAMED:
        shown[_MOST_NAMED - 1 :] = [f"{len(shown) - _MOST_NAMED + 1:,} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def _on(seats: Iterable[Seat], does: str, *, final: bool = False) -> Act:
    """An act on some seats, whose names stand in for `{}`."""
    chosen = list(seats)
    names = listed([seat.called or seat.name for seat in chosen])
    return Act(does.format(names), final, [seat.number for seat in chosen])


def _unless(now: Situation, *statuses: str) -> str | None:
    return None if now.row.status in statuses else f"the auction is {now.row.status}"


def _unless_open(now: Situation) -> str | None:
    return f"the auction is {now.row.status}" if now.has_ended else None


def _unless_bidding(now: Situation) -> str | None:
    return _unless(now, "waiting", "running", "paused")


def _unless_class(now: Situation, things: str) -> str | None:
    if now.purpose != "class":
        return f"{things} belong to a class, and this is {NOUNS[now.purpose]}"
    return _unless_bidding(now)


def _bids_stand(now: Situation) -> bool:
    return bool(now.asked and holds_leavers(now.scenario["binding"], now.asked["settlement"]))


def _left_out(now: Situation) -> str:
    return _LEFT_OUT if now.row.purpose == "class" else ""


def _edit(now: Situation) -> Ruling:
    basis = now.row.edited, now.row.readdressed
    return _unless(now, "waiting") or Act("Changes the goods, the seats or the rules.", basis=basis)


def _start(now: Situation) -> Ruling:
    if now.row.status in SET_GOING:
        return None
    if now.divides_total and any(seat.withdrawn for seat in now.seats):
        return _EVERY_ROOM
    does = (
        "The first round opens, and waits for whoever is still to come."
        if now.free
        else "The first round opens."
    )
    return _unless(now, "waiting") or Act(does, basis=now.row.edited)


def _start_without(now: Situation) -> Ruling:
    if now.row.status != "waiting" or not now.free:
        return None
    if now.divides_total:
        return _EVERY_ROOM
    if not now.taken:
        return "nobody has taken a seat"
    return _on(now.free, "This withdraws {}, and cannot be undone.", final=True)


def _pause(now: Situation) -> Ruling:
    if now.row.status == "paused":
        return None
    if now.row.closes is not None:
        return _unless(now, "running") or Act("Bidding still closes on time, but nothing is worked out.")
    return _unless(now, "running") or Act("Answers are still taken, but no round closes.")


def _resume(now: Situation) -> Ruling:
    return None if now.row.status in SET_GOING else _unless(now, "paused") or Act("Rounds close again.")


def _extend(now: Situation) -> Ruling:
    if now.row.closes is not None and now.row.closed is None:
        return _unless(now, "running", "paused") or Act("Puts off the close. Every bidder sees the new time.")
    if now.row.deadline is None:
        return "no deadline is running"
    return Act(f"Puts off the deadline of round {now.row.round}.")


def _cancel(now: Situation) -> Ruling:
    if now.row.status == "cancelled":
        return None
    does = "This cannot be undone. Nobody gets or pays anything"
    if now.asked and now.asked["settlement"]:
        does += ", although the market has cleared and bidders have been told what they won"
    elif now.row.status == "closed":
        does += ", and the bids are erased"
    elif now.row.status != "waiting":
        does += "; the rounds so far can still be replayed"
    return _unless_open(now) or Act(f"{does}.", final=True)


def _award(now: Situation) -> Ruling:
    does = "Bidders are told what they have won. This cannot be undone."
    return Act(does, final=True) if now.row.status == "closed" else None


def _notice(now: Situation) -> Ruling:
    return _unless_open(now) or Act("It goes into the log, and cannot be taken back.", final=True)


def _delete(now: Situation) -> Ruling:
    if not now.has_ended and now.row.status != "waiting":
        return f"the auction is {now.row.status}; cancel it first"
    erased = (
        "Its seats and all that bidders have entered"
        if not now.row.round
        else "Its log, its bids and its statements"
    )
    return Act(f"{erased} are erased, and all its links stop working. This cannot be undone.", final=True)


def _hold_away(now: Situation) -> Ruling:
    return _holding(now, now.away) if now.away and now.row.closes is None else None


def _holding(now: Situation, seats: Sequence[Seat]) -> Ruling:
    if why := _unless(now, "running", "paused"):
        return why
    if now.divides_total:
        return _EVERY_ROOM
    if not _bids_stand(now):
        return "the bids do not bind; withdraw the bidder, which strikes them out"
    does = (
        "Nothing more is asked of {}, who cannot come back to this auction. "
        "Their bids so far stand, so they may still win, but never pay more than they said."
    )
    return _on(seats, does + _left_out(now), final=True)


def _deal_values(now: Situation) -> Ruling:
    people = [seat for seat in now.seats if not seat.bot]
    does = "Each person gets random values that no other bidder sees."
    if replaces := any(seat.has_values for seat in people):
        does += " They replace those that were dealt before."
    refusal = _unless_class(now, "dealt values")
    return refusal or (Act(does, final=replaces) if people and now.row.status == "waiting" else None)


def _fill_with_bots(now: Situation) -> Ruling:
    does = "A bot takes {}, and bids that seat’s values or else random ones."
    return _unless_class(now, "bots") or (_on(now.on_offer, does) if now.on_offer else None)


def _bots_for_away(now: Situation) -> Ruling:
    gone = [seat for seat in now.away if seat.claimed]
    return _unless_class(now, "bots") or (_standing_in(gone) if gone else None)


def _standing_in(seats: Sequence[Seat]) -> Act:
    does = (
        "A bot bids in place of {}, from the same values. "
        "Whoever does not take the seat back is left out of later auctions, unless they join again."
    )
    return _on(seats, does)


def _why_not_on(purpose: Purpose | None, *, as_a_class: bool) -> str | None:
    if purpose == "places":
        return "places go by the ranks that were given; make a copy instead"
    if as_a_class and purpose and purpose != "class":
        return f"groups and dealt values belong to a class, and this is {NOUNS[purpose]}"
    return None


def _split(now: Situation) -> Ruling:
    if why := _why_not_on(now.purpose, as_a_class=True):
        return why
    has_people = any(not seat.bot for seat in now.taken)
    if now.row.status != "waiting" or now.row.series or not has_people:
        return None
    return Act("This lobby closes, and everyone’s page follows to a group.", final=True)


def _again(now: Situation) -> Ruling:
    if why := _why_not_on(now.purpose, as_a_class=False):
        return why
    if not now.has_ended or now.row.series or all(seat.bot for seat in now.seats):
        return None
    does = "Everyone’s page follows by itself to a new auction, which you can edit before you start it."
    return Act(does + (" No mail is sent." if any(seat.mailed for seat in now.seats) else ""))


def _assign(now: Situation) -> Ruling:
    if why := _unless(now, "finished"):
        return why
    if now.divides_total or now.purpose not in ("sale", "class"):
        noun = NOUNS["rent" if now.divides_total else now.purpose]
        return f"blocks are assigned after a sale, and this is {noun}"
    traits = BUILT_IN.get(now.row.format)
    if (
        not (traits and traits.stepped)
        or traits.one_lot
        or all(good["supply"] < 2 for good in now.scenario["goods"])
    ):
        return None
    does = (
        "The winners of one good go on to bid for where their lots lie, side by side. Their pages follow by "
        "themselves to a new auction, which you can edit before you start it."
    )
    return Act(does + (" No mail is sent." if any(seat.mailed for seat in now.seats) else ""))


def _withdraw(now: Situation, seat: Seat) -> Ruling:
    if seat.is_struck:
        return None
    if why := _unless_bidding(now) or (now.divides_total and _EVERY_ROOM):
        return why
    if _bids_stand(now):
        does = (
            "This strikes out every bid that {} has made. It wins and owes nothing, and prices and "
            "everyone’s lots may change, even those that seemed final. It cannot be undone."
        )
    elif now.purpose == "places":
        does = "{} gets no place. This cannot be undone."
    else:
        does = "This cannot be undone. The auction goes on, and ends as it would have without {}."
    return _on([seat], does + (_left_out(now) if seat.claimed else ""), final=True)


def _hold(now: Situation, seat: Seat) -> Ruling:
    return None if seat.withdrawn or now.purpose == "places" else _holding(now, [seat])


def _give_values(now: Situation, seat: Seat) -> Ruling:
    act = Act("The seat sees them in private, and they bind nobody.")
    return _unless_class(now, "dealt values") or (None if seat.bot or seat.withdrawn else act)


def _seat_a_bot(now: Situation, seat: Seat) -> Ruling:
    if (why := _unless_class(now, "bots")) or seat.bot or seat.withdrawn:
        return why
    if is_free(seat, now.connected):
        return _on([seat], "A bot takes {}, and bids that seat’s values or else random ones.")
    return _standing_in([seat])


def _new_link(now: Situation, seat: Seat) -> Ruling:
    if (seat.bot and now.purpose != "places") or (
        is_free(seat, now.connected) and is_open(seat, now.scenario)
    ):
        return Act("The seat’s present link stops working.")
    does = "The present link of {} stops working, also for whoever has it open. The seat keeps its answers"
    return _on(
        [seat], does + (", and gets no mail until it is invited again." if seat.mailed else "."), final=True
    )


def _vacate(now: Situation, seat: Seat) -> Ruling:
    if why := _unless(now, "waiting"):
        return why
    if not is_open(seat, now.scenario):
        return "it is kept for a named bidder"
    if not (seat.claimed or seat.proxy or seat.withdrawn):
        return None
    does = "{} loses the seat and whatever was entered from it. Anyone with the room link can then take it."
    return _on([seat], does, final=True)


def _all_again(members: Sequence[Member]) -> Ruling:
    now, people = [member for member in latest(members) if member.has_people], len(present(members))
    unended = (member for member in now if member.status not in ENDED)
    if live := [each.name for each in unended if each.status != "waiting" or sale_of(members, each)]:
        return f"{listed(live)} must end first, or be cancelled"
    if not people:
        return None
    does = f"{people:,} {'person goes' if people == 1 else 'people go'} on, and their pages follow."
    if unplayed := [member.name for member in now if member.status == "waiting"]:
        does += f" That closes {listed(unplayed)}, unplayed."
    return _why_not_on(now[-1].purpose, as_a_class=False) or Act(does, final=bool(unplayed))


def _show_debrief(members: Sequence[Member]) -> Ruling:
    if (purpose := members[-1].purpose) not in (None, "class"):
        return f"a debrief belongs to a class, and this is {NOUNS[purpose or 'sale']}"
    if not any(member.status == "finished" for member in members):
        return "no auction has finished"
    does = "The projector shows everyone’s values and bids, so deal new values afterwards."
    if any(member.status in ("running", "paused", "closed") for member in members):
        does += " Some are still bidding."
    return Act(does, final=True)


OF_A_SERIES: dict[str, Callable[[Sequence[Member]], Ruling]] = {
    "again": _all_again,
    "show-debrief": _show_debrief,
}

OF_AN_AUCTION: dict[str, Callable[[Situation], Ruling]] = {
    "edit": _edit,
    "start": _start,
    "start-without": _start_without,
    "pause": _pause,
    "resume": _resume,
    "extend": _extend,
    "award": _award,
    "cancel": _cancel,
    "notice": _notice,
    "delete": _delete,
    "hold-away": _hold_away,
    "deal-values": _deal_values,
    "fill-with-bots": _fill_with_bots,
    "bots-for-away": _bots_for_away,
    "split": _split,
    "again": _again,
    "assign": _assign,
}

OF_A_SEAT: dict[str, Callable[[Situation, Seat], Ruling]] = {
    "new-link": _new_link,
    "give-values": _give_values,
    "seat-a-bot": _seat_a_bot,
    "vacate": _vacate,
    "hold": _hold,
    "withdraw": _withdraw,
}


def open_acts(now: Situation, seat: Seat | None = None) -> dict[str, Act]:
    """Those of the auction, or of one seat."""
    rulings = (
        {name: rule(now, seat) for name, rule in OF_A_SEAT.items()}
        if seat
        else {name: rule(now) for name, rule in OF_AN_AUCTION.items()}
    )
    return {name: ruling for name, ruling in rulings.items() if isinstance(ruling, Act)}


def open_in_series(members: Sequence[Member]) -> dict[str, Act]:
    return {name: act for name, rule in OF_A_SERIES.items() if isinstance(act := rule(members), Act)}


def require_of_series(members: Sequence[Member], name: str, expected: str | None) -> None:
    _judge(name, OF_A_SERIES[name](members), expected)


def require_going_on(purpose: Purpose | None, as_a_class: bool) -> None:
    _judge("go on", _why_not_on(purpose, as_a_class=as_a_class), None)


def require_assigning(now: Situation, expected: str | None) -> None:
    _judge("assign", _assign(now), expected)


def require(record: Record, name: str, expected: str | None = None, number: int | None = None) -> None:
    """Refuse an act that is not open, or whose key is not the one `expected`. A seat's has its `number`."""
    require_for(record, name, name, None if number is None else [number], expected)


def require_for(
    record: Record, of_auction: str, of_seat: str, numbers: Sequence[int] | None, expected: str | None
) -> None:
    """As `require`, for the auction's act, or with `numbers` for an act of each of those seats."""
    if record["purpose"] is None and expected is None:
        return
    now = Situation.of(record)
    if numbers is None:
        _judge(of_auction, OF_AN_AUCTION[of_auction](now), expected)
    for number in numbers or ():
        check_seat(number, len(now.seats))
        _judge(of_seat, OF_A_SEAT[of_seat](now, now.seats[number]), expected)


def _judge(name: str, ruling: Ruling, expected: str | None) -> None:
    if isinstance(ruling, str):
        raise (ChangedError if expected else StateError)(f"cannot {name.replace('-', ' ')}: {ruling}")
    if ruling and expected not in (None, ruling.key):
        raise ChangedError("the auction has changed since this was offered, so nothing was done")


def guarded(
    name: str, work: Callable[[Record], object], expected: str | None = None, number: int | None = None
) -> Callable[[Record], None]:
    """`work`, provided that the act is open and would do what was `expected`."""

    def change(record: Record) -> None:
        require(record, name, expected, number)
        work(record)

    return change
