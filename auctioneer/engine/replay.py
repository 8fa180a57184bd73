"""Check a log twice over: by an audit that holds for any path, and by running the auction again.

Every log is put to every check, whatever it says of the engine that wrote it. Two kinds of finding do not
fail a log that has an earlier release's layout, since that release could cause them honestly. Anyone can
imitate a layout, so they are never dropped: the verdict keeps them as `reservations`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.auction import Auction, counted, holds_leavers
from auctioneer.engine.division import audit_division, undivided
from auctioneer.engine.formats import format_named
from auctioneer.engine.kinds import read_answer
from auctioneer.engine.log import LOG_VERSION, read_entries, well_formed
from auctioneer.engine.manual_award import apply_award, award_in
from auctioneer.engine.payment_bounds import broken_bounds
from auctioneer.engine.renamings import with_final_names
from auctioneer.engine.rounds import logged_end, read_round
from auctioneer.engine.shortages import audit_rationing, unrationed
from auctioneer.engine.tender_events import audit_tender
from auctioneer.engine.windows import check_inside, is_window
from auctioneer.market.result import Outcome, Result, finished
from auctioneer.market.soundness import unsound
from auctioneer.protocol.format import OnceAllowed, Unconfirmed
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import Json, quoted, validate
from auctioneer.scenario.errors import LogError, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import asks_windows


@dataclass
class Verdict:
    """What a replay found. The log is sound if there are no `problems`."""

    result: Result | None = None
    """The logged result; None if the auction has not ended."""
    problems: list[str] = field(default_factory=list)
    reservations: list[str] = field(default_factory=list)
    """What the solver had no time to confirm, and what is harmless only if the log is as old as it looks."""
    flags: list[Json] = field(default_factory=list)
    """Accepted answers that contradict earlier ones, or could do harm: `round`, `bidder` and `text`."""
    rerun: Literal["same", "different", "not run"] = "not run"
    """Whether this engine asks the logged questions."""
    heads: list[str] = field(default_factory=list)
    """The hash of each entry, by `seq`, against which to check a seat's receipts."""
    house_answers: list[Json] = field(default_factory=list)
    """What the house answered for those held to their bids: `round`, `bidder`, `question`, `answer`."""

    @property
    def ok(self) -> bool:
        return not self.problems


def replay(lines: Iterable[str | bytes]) -> Verdict:
    """Audit the log on `lines` and run it again. Whatever is wrong with it goes into the verdict."""
    verdict = Verdict()
    try:
        entries = list(read_entries(lines))
        verdict.heads = [entry["hash"] for entry in entries]
        with well_formed():
            entries = list(with_final_names(entries))
            _audit(entries, verdict)
            if entries[0].get("withheld"):
                if verdict.result:
                    raise LogError("the auction has ended, yet its log withholds the seed")
                return verdict
            difference = _rerun(entries, verdict.result)
            verdict.rerun = "different" if difference else "same"
            if difference:
                is_earlier = entries[0]["version"] in range(1, LOG_VERSION)
                (verdict.reservations if is_earlier else verdict.problems).append(difference)
    except WalrasError as error:
        verdict.problems.append(str(error))
    return verdict


def logged_scenario(entry: Json) -> Scenario:
    """The scenario in a log's first entry."""
    if entry["type"] != "scenario":
        raise LogError("the log does not begin with a scenario")
    if entry["version"] > LOG_VERSION:
        raise LogError(f"the log has version {entry['version']}; it needs a newer Walras")
    with at("the logged scenario", LogError):
        # Logs before version 3 name `binding` only where it is on.
        return parse_scenario({"binding": False} | entry["scenario"], logged=True)


def _audit(entries: list[Json], verdict: Verdict) -> None:
    if not entries:
        raise LogError("the log is empty")
    proceedings = Proceedings(logged_scenario(entries[0]))
    for entry in entries[1:]:
        if verdict.result:
            raise LogError("the log goes on after its outcome")
        if entry["type"] == "round":
            with at(f"round {len(proceedings.rounds) + 1}", LogError):
                (_hear_window if asks_windows(proceedings.scenario) else _hear)(proceedings, entry)
            for key, found in (("flags", verdict.flags), ("house_answers", verdict.house_answers)):
                found += ({"round": entry["round"], **each} for each in entry["report"].get(key, []))
        elif entry["type"] == "outcome":
            verdict.result = validate(Result, entry["result"], LogError)
            if verdict.result.status == "finished":
                for finding in _audit_result(proceedings, verdict.result, entry["evidence"]):
                    excused = isinstance(finding, OnceAllowed) and _is_of_first_release(entries)
                    excused |= isinstance(finding, Unconfirmed)
                    (verdict.reservations if excused else verdict.problems).append(str(finding))
            else:
                verdict.problems += _audit_stop(proceedings, verdict.result)
        elif entry["type"] != "event":
            raise LogError(f"entry {entry['seq']}: a log has no {quoted(entry['type'])} entry here")
    verdict.problems += audit_tender(proceedings.scenario, entries)


def _is_of_first_release(entries: list[Json]) -> bool:
    """That release promised no binding bids, and knew of no limits on bidders."""
    scenario = entries[0]["scenario"]
    fields = {field for bidder in scenario["bidders"] for field in bidder}
    return (
        entries[0]["version"] == 1
        and "binding" not in scenario
        and fields <= {"name", "may_sell", "valuation"}
    )


def _hear_window(proceedings: Proceedings, entry: Json) -> None:
    window, left = read_round(proceedings.market, entry), entry.get("left", {})
    if not is_window(window) or window.number != len(proceedings.windows) + 1:
        raise LogError("it is not the next window")
    if absent := (window.questions.keys() | left.keys()) - set(proceedings.bidders):
        raise LogError(f"{quoted(min(absent))} is not in the auction")
    if unasked := entry["answers"].keys() - window.questions.keys():
        raise LogError(f"{quoted(min(unasked))} answers, but was not asked")
    proceedings.record_window(window, entry["answers"], left)
    for leg in entry["legs"]:
        with at(f"leg {leg['round']}"):
            _hear(proceedings, leg)
            check_inside(window, entry["answers"].keys(), proceedings.history[-1])


def _hear(proceedings: Proceedings, entry: Json) -> None:
    """Add a logged round to the history, judging each answer again."""
    past = read_round(proceedings.market, entry)
    if past.number != len(proceedings.history) + 1:
        raise LogError("the rounds are out of order")
    present, gone, held = set(proceedings.bidders), entry["withdrawn"].keys(), entry.get("left", {}).keys()
    if absent := (past.questions.keys() | gone | held) - present:
        raise LogError(f"{quoted(min(absent))} is not in the auction")
    if again := (past.questions.keys() | held) & proceedings.left.keys():
        raise LogError(f"{quoted(min(again))} has left already")
    if held and not holds_leavers(proceedings.scenario.binding, past.settlement):
        raise LogError(f"{quoted(min(held))} is held to its bids, though they do not bind")
    if unasked := entry["answers"].keys() - past.questions.keys():
        raise LogError(f"{quoted(min(unasked))} answers, but was not asked")
    past.ended = logged_end(past, entry)
    for bidder, question in past.questions.items():
        if bidder in entry["answers"]:
            with at(f"the answer of {bidder}"):
                past.answers[bidder], _ = read_answer(
                    proceedings.market, bidder, question.up_to(past.ended), entry["answers"][bidder]
                )
        elif bidder not in gone and bidder not in held:
            raise LogError(f"{quoted(bidder)} neither answered nor withdrew")
    if (award := award_in(entry)) is not None:
        standing = {bidder: each for bidder, each in entry["answers"].items() if bidder not in gone}
        past.answers |= apply_award(proceedings, past, standing, award)
    proceedings.record(past, entry["answers"])
    proceedings.bidders = [bidder for bidder in proceedings.bidders if bidder not in gone]
    left = proceedings.left | dict.fromkeys(held, past.number)
    proceedings.left = {bidder: number for bidder, number in left.items() if bidder not in gone}


def _audit_result(proceedings: Proceedings, result: Result, evidence: Json) -> Iterator[str]:
    stopped = {bidder for bidder in result.left if bidder not in proceedings.left | proceedings.leaving}
    outcome = Outcome(
        result.allocation,
        result.payments,
        result.prices,
        result.price_moves,
        evidence,
        stopped,
        result.unsettled,
        result.rationed,
        result.at_budget,
        result.awards,
        result.statistics,
        result.gap,
        result.in_core,
        result.must_beat,
    )
    rules = format_named(proceedings.scenario.format)
    awarded = finished(proceedings.market, rules.itemise(proceedings, outcome))
    derived = counted(proceedings, awarded)
    yield from _unfounded(derived, result)
    for bidder in derived.withdrawn:
        if derived.allocation[bidder] or derived.payments.get(bidder):
            yield f"{quoted(bidder)} withdrew, yet has a bundle or a payment"
    for bidder in derived.unsettled:
        if not proceedings.scenario.payment_rule.by_rivals or not derived.allocation[bidder]:
            yield f"{quoted(bidder)} is said to be unsettled, yet has no Vickrey payment to settle"
    yield from unsound(proceedings.market, awarded)
    yield from broken_bounds(proceedings, derived)
    yield from audit_division(proceedings, outcome)
    yield from audit_rationing(proceedings, outcome)
    outcome = unrationed(proceedings.market, undivided(proceedings.market, outcome))
    yield from rules.audit(proceedings, outcome)


def _audit_stop(proceedings: Proceedings, result: Result) -> Iterator[str]:
    derived = counted(
        proceedings, Result(status=result.status, reason=result.reason, format=proceedings.scenario.format)
    )
    # Bidders may have left during the open round, which the log does not hold.
    if set(derived.withdrawn) <= set(result.withdrawn) <= proceedings.market.may_sell.keys():
        derived = derived.model_copy(update={"withdrawn": result.withdrawn})
    return _unfounded(derived, result)


def _unfounded(derived: Result, logged: Result) -> Iterator[str]:
    return (
        f"the result's {name} does not follow from the rest of the log" for name in _unlike(derived, logged)
    )


def _rerun(entries: list[Json], logged: Result | None) -> str | None:
    """The first place where this engine departs from the log."""
    auction = Auction(logged_scenario(entries[0]))
    for entry in entries:
        if entry["type"] == "round":
            if not auction.follow(entry):
                return f"round {entry['round']}: run again, the auction asks other questions than the log has"
            closed = auction.close_as_logged(entry)
            if closed.get("legs") != entry.get("legs"):
                return f"round {entry['round']}: run again, the window has other legs than the log has"
            if any(closed[field] != entry[field] for field in ("report", "withdrawn")):
                return (
                    f"round {entry['round']}: run again, the answers lead to another report than the log has"
                )
    if logged is None or (logged.status != "finished" and auction.result is None):
        return None
    if auction.result is None:
        return "run again, the auction is not over where the log ends"
    unlike = _unlike(auction.result, logged)
    return f"run again, the auction ends with other {', '.join(unlike)}" if unlike else None


def _unlike(derived: Result, logged: Result) -> list[str]:
    """Earlier releases gave no awards or statistics."""
    passed = ("id", "awards", "statistics") if logged.awards is None and not logged.statistics else ("id",)
    fields = (name for name in Result.model_fields if name not in passed)
    return [name for name in fields if getattr(derived, name) != getattr(logged, name)]
