"""What the operator, a projector and a seat may each see of an auction. The shapes describe the same."""

from auctioneer.market.places import places_by_rank, unplaced
from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.money import write_money
from server.live.mirror import Mirror
from server.store.rows import Seat
from server.store.seats import is_free

_SEAT_FOR_ITSELF = ("number", "name", "claimed", "proxy", "has_values")
_RULES_FOR_ALL = ("id", "name", "format", "payments", "total", "currency", "opens_at", "ranked")
_RESULT_FOR_ALL = ("status", "prices", "rounds", "settlement_rounds", "seed")


def for_operator(mirror: Mirror, connected: set[int], events: list[Json], now: float) -> Json:
    seats = [mirror.seats[number] for number in range(len(mirror.seats))]
    return _for_all(mirror, now) | {
        **_counts(mirror),
        "reason": (mirror.result or {}).get("reason"),
        "waiting_for": [seat.name for seat in seats if mirror.awaits(seat)],
        "report": {key: value for key, value in mirror.report.items() if key != "prices"},
        "flags": mirror.progress.get("flags", []),
        "notes": mirror.progress.get("notes", []),
        "events": events,
        "notices": mirror.notices,
        "edited": mirror.row.edited,
        "archived": mirror.row.archived,
        "warnings": mirror.warnings,
        "seats": [
            _seat(mirror, seat)
            | {"free": is_free(seat, connected), "connected": seat.number in connected, "bot": seat.bot}
            for seat in seats
        ],
        "result": mirror.result,
    }


def for_projector(mirror: Mirror, connected: set[int], now: float) -> Json:
    # Those who want nothing more are asked no more, so these counts give the demand. A sealed round asks all.
    are_told = mirror.rules["disclosure"] == "demand" or FORMATS[mirror.row.format].sealed
    return _for_all(mirror, now) | {
        **(_counts(mirror) if are_told else {"asked": None, "answered": None}),
        "goods": mirror.rules["goods"],
        "tick": mirror.rules["tick"],
        "lot": mirror.rules["lot"],
        "target": mirror.rules["target"],
        "seats": len(mirror.seats),
        "taken": sum(not is_free(seat, connected) for seat in mirror.seats.values()),
        "open_seats": sum(map(mirror.is_open, mirror.seats.values())),
        "demand": _disclosed_demand(mirror),
        **_tally(mirror),
    }


def for_seat(mirror: Mirror, seat: Seat, now: float) -> Json:
    question, row = mirror.question(seat), mirror.row
    is_open = is_asking(mirror, seat)
    return {
        "status": mirror.status,
        "auction": {
            **mirror.brief(seat),
            "round": mirror.round,
            "settlement": bool(mirror.asked and mirror.asked["settlement"]),
            "prices": mirror.prices,
            "demand": _disclosed_demand(mirror),
            "deadline": _deadline(mirror, now),
            "withdrawals": mirror.withdrawals,
        },
        "seat": _seat(mirror, seat) | {"clinches": _clinches(mirror, seat)},
        **_news(mirror, seat),
        "notices": mirror.notices,
        "question": question if is_open else None,
        "answered": None if is_open else question,
        "receipt": {"seq": row.log_length - 1, "hash": row.log_head} if row.log_length else None,
        "result": mirror.result and _own_result(mirror, mirror.result, seat.name),
    }


def is_asking(mirror: Mirror, seat: Seat) -> bool:
    """Whether there is a question for whoever holds the seat's token."""
    return mirror.awaits(seat) and not seat.proxy


def _for_all(mirror: Mirror, now: float) -> Json:
    return {field: mirror.rules[field] for field in _RULES_FOR_ALL if field in mirror.rules} | {
        "status": mirror.status,
        "round": mirror.round,
        "kind": mirror.asked and mirror.asked["kind"],
        "settlement": bool(mirror.asked and mirror.asked["settlement"]),
        "prices": mirror.prices,
        "deadline": _deadline(mirror, now),
    }


def _counts(mirror: Mirror) -> Json:
    asked = [seat for seat in mirror.seats.values() if mirror.asks(seat)]
    return {"asked": len(asked), "answered": sum(seat.number in mirror.answered for seat in asked)}


def _seat(mirror: Mirror, seat: Seat) -> Json:
    return {field: getattr(seat, field) for field in _SEAT_FOR_ITSELF} | {
        "invited": mirror.invited(seat),
        "open": mirror.is_open(seat),
        "withdrawn": seat.withdrawn if seat.is_struck else None,
        "left": seat.withdrawn if seat.held else None,
        "at_budget": seat.name in mirror.progress.get("at_budget", ()),
        **({"accepted": not mirror.needs_terms(seat)} if "terms" in mirror.rules else {}),
    }


def _clinches(mirror: Mirror, seat: Seat) -> list[Json]:
    """They are the supply less what the others want, so they wait for the end unless demand is disclosed."""
    are_told = mirror.ended or mirror.rules["disclosure"] == "demand"
    return [] if seat.is_struck or not are_told else mirror.progress.get("clinches", {}).get(seat.name, [])


def _news(mirror: Mirror, seat: Seat) -> Json:
    news = not seat.is_struck and mirror.progress.get("private", {}).get(seat.name)
    return {"last_round": news} if news else {}


def _deadline(mirror: Mirror, now: float) -> Json | None:
    row = mirror.row
    if row.deadline is None or row.ticked is None:
        return None
    running = mirror.status == "running"
    left = 0.0 if row.overdue else max(row.deadline - (now if running else row.ticked), 0.0)
    return {"seconds_left": round(left, 2), "running": running and not row.overdue}


def _tally(mirror: Mirror) -> Json:
    if "ranked" not in mirror.rules or mirror.status != "finished" or not mirror.result:
        return {}
    allocation = mirror.result["allocation"]
    by_rank = {write_money(rank): lots for rank, lots in places_by_rank(mirror.scenario, allocation).items()}
    return {"tally": {"places": by_rank, "unplaced": len(unplaced(allocation))}}


def _disclosed_demand(mirror: Mirror) -> Json | None:
    return mirror.report.get("demand") if mirror.rules["disclosure"] == "demand" else None


def _own_result(mirror: Mirror, result: Json, name: str) -> Json:
    reason = result.get("reason")
    # A reason about another bidder may tell what that bidder answered. One of unknown kind may tell anything.
    about = mirror.progress.get("failure_about")
    if result["status"] == "failed" and (about is None or set(about) - {name}):
        reason = "the auction could not be completed; the operator can see why"
    return {field: result[field] for field in _RESULT_FOR_ALL} | {
        "reason": reason,
        "bundle": result["allocation"].get(name, {}),
        "payment": result["payments"].get(name, "0"),
        "discount": result["discounts"].get(name, "0"),
        **_division(mirror),
        **({"rationed": lost} if (lost := result.get("rationed", {}).get(name)) else {}),
        "unsettled": name in result.get("unsettled", ()),
        "at_budget": name in result.get("at_budget", ()),
    }


def _division(mirror: Mirror) -> Json:
    """Those who share a total all see how it was divided."""
    if mirror.rules["total"] is None or not mirror.result:
        return {}
    payments = mirror.result["payments"]
    parts = [(bidder, good) for bidder, bundle in mirror.result["allocation"].items() for good in bundle]
    return {"division": [{"bidder": name, "good": good, "payment": payments[name]} for name, good in parts]}
