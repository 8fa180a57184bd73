"""A window is a way of asking: its answers stand in for the bidders, and the format's rounds go on inside.

The log keeps those rounds as the window's `legs`, and nothing of the answers that gave them.
"""

from collections.abc import Collection, Mapping, Sequence

from auctioneer.engine.kinds import read_answer
from auctioneer.market import Market
from auctioneer.protocol.format import Responder
from auctioneer.protocol.proceedings import Round
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import LogError, WalrasError

CONTRADICTED = "its answer to the window contradicts its earlier bids"
"""The refusal itself would tell of prices that the auction never came to."""

_EVENTS = ("notes", "flags", "clinches", "at_budget", "house_answers")
"""The keys of a report that list what happened. The others say how things stand."""


def is_window(asked: Round) -> bool:
    return asked.sample.stands_in


def stood_in(
    market: Market, leg: Round, stand_ins: Mapping[str, Responder]
) -> tuple[Json, Json, dict[str, str]]:
    """The answers to a leg, in the engine's terms and as written, and why any stand-in has none."""
    read, written, failed = {}, {}, {}
    for bidder, question in leg.questions.items():
        if stand_in := stand_ins.get(bidder):
            try:
                read[bidder], written[bidder] = read_answer(market, bidder, question, stand_in(question))
            except WalrasError:
                failed[bidder] = CONTRADICTED
    return read, written, failed


def closed_window(window: Round, kept: Json, left: Mapping[str, str], legs: Sequence[Json]) -> Json:
    """What closing a window adds to its questions. Its report sums up those of its legs."""
    report: Json = {}
    withdrawn: dict[str, str] = {}
    for leg in legs:
        withdrawn |= leg["withdrawn"]
        if leg["withdrawn"]:
            # These are worked out afresh without that bidder, and this leg's report lists them all again.
            report = {key: value for key, value in report.items() if key not in ("clinches", "at_budget")}
        for key, value in leg["report"].items():
            report[key] = [*report.get(key, ()), *value] if key in _EVENTS else value
        for key, field in (("held", "left"), ("struck", "withdrawn")):
            if failed := {bidder: why for bidder, why in leg.get(field, {}).items() if why == CONTRADICTED}:
                report[key] = report.get(key, {}) | failed
    heading = {"round": window.number, "settlement": window.settlement}
    departures = {"withdrawn": withdrawn} | ({"left": dict(left)} if left else {})
    return {**heading, "answers": kept, **departures, "legs": legs, "report": report}


def steps_of(closed: Json) -> Sequence[Json]:
    """The rounds that moved prices: those inside a window, or else the round itself."""
    steps: Sequence[Json] = closed.get("legs", [closed])
    return steps


def check_inside(window: Round, answered: Collection[str], leg: Round) -> None:
    """Refuse a logged leg that the window's answers cannot have spoken for."""
    if not window.sample.covers(leg.sample) or leg.stage != window.stage:
        raise LogError("it does not lie inside its window")
    if silent := [bidder for bidder in leg.answers if bidder not in answered]:
        raise LogError(f"{quoted(silent[0])} answers it, but did not answer the window")
