"""An auction as a deterministic conversation. `simulate`, the server and `replay` all drive this object.

Invariants:
- Exactly one of `asked` and `result` is set.
- The same scenario, answers and departures lead to the same questions and the same result.
- It keeps nothing of an answer past the point where its leg ended, and holds a valuation only while it closes
  the window which that valuation answers.
- A refused call changes nothing.
"""

import secrets
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from auctioneer.engine.division import check_everyone_stays, divided, explained
from auctioneer.engine.formats import format_named
from auctioneer.engine.kinds import read_answer
from auctioneer.engine.manual_award import apply_award, as_announced, award_in, logged_award
from auctioneer.engine.rounds import (
    asked_part,
    logged_end,
    question_for,
    read_round,
    write_earlier,
    write_round,
)
from auctioneer.engine.shortages import rationed
from auctioneer.engine.windows import closed_window, is_window, stood_in
from auctioneer.market.result import Outcome, Result, finished
from auctioneer.market.soundness import unsound
from auctioneer.protocol.format import Responder
from auctioneer.protocol.proceedings import Conversation, Proceedings, Round
from auctioneer.protocol.question import Question
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import AnswerError, MarketError, at
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.model import Scenario

OWN_CHOICE = "by its own choice"

_Reasons = Mapping[str, str]
"""Why each of some bidders has gone."""


def seeded(scenario: Scenario) -> Scenario:
    """The scenario with a seed, drawn now if it had none. It is small enough for JavaScript to read."""
    if scenario.seed is not None:
        return scenario
    return scenario.model_copy(update={"seed": secrets.randbits(53)})


def holds_leavers(binding: bool, settlement: bool) -> bool:
    """Whether a bidder who leaves is held to its bids. Clearing is final, whether or not bids bind."""
    return binding or settlement


class Auction:
    def __init__(self, scenario: Scenario) -> None:
        """Open the first round of a scenario that has passed `read_scenario`."""
        self._proceedings = Proceedings(seeded(scenario))
        self.scenario, self.market = self._proceedings.scenario, self._proceedings.market
        self.result: Result | None = None
        self.failure: MarketError | None = None
        self.evidence: Json = {}
        self._round: Round | None = None
        self._leg: Round | None = None
        """While a window is open, the first round that its answers are to answer."""
        self._asked: Json | None = None
        self._conversation: Conversation[Outcome] | None = None
        self._advance()

    @property
    def asked(self) -> Json | None:
        """The open round, as the log will keep it: see `auctioneer.engine.rounds`."""
        if self._asked is None and self._round:
            self._asked = write_round(self.market, self._round)
        return self._asked

    def question(self, bidder: str) -> Json | None:
        """What the open round asks of `bidder`, if anything."""
        question = question_for(self.asked, bidder) if self.asked else None
        earlier = question and self.questions[bidder].reminder(self.market)
        return question | {"earlier": earlier} if question and earlier else question

    @property
    def questions(self) -> Mapping[str, Question[Any]]:
        """The open round in the engine's terms, which spares a bot in this process reading it back."""
        return self._round.questions if self._round else {}

    def judge(self, bidder: str, answer: object) -> Json:
        """An answer to the open question of `bidder`, as the log would keep it. Raises AnswerError."""
        assert self._round is not None
        return read_answer(self.market, bidder, self._round.questions[bidder], answer)[1]

    def asked_with_earlier(self) -> Json | None:
        """`asked`, with the earlier answers that `check_answer` needs to enforce the activity rule."""
        return self.asked | write_earlier(self.market, self._round) if self.asked and self._round else None

    def close(
        self,
        answers: Mapping[str, object],
        withdrawn: Mapping[str, str] | None = None,
        left: Mapping[str, str] | None = None,
        award: ManualAward | None = None,
    ) -> Json:
        """Close the open round, open the next or end the auction, and return the closed round for the log.

        Each bidder asked must be in one of the three. `withdrawn` maps bidders, asked or not, to the reason
        why they are struck out with all their bids. `left` is the same for those who went. They are held to
        their bids if those bind or the market has cleared, and otherwise withdrawn too. `award` is the
        operator's decision on the bids of a sealed round.
        """
        return (self.asked or {}) | self._close(answers, withdrawn or {}, left or {}, award, in_full=True)

    def close_briefly(
        self,
        answers: Mapping[str, object],
        withdrawn: Mapping[str, str] | None = None,
        left: Mapping[str, str] | None = None,
    ) -> Json:
        """As `close`, where no log is kept: the questions are left out, and need never be written."""
        return self._close(answers, withdrawn or {}, left or {}, None, in_full=False)

    def follow(self, asked: Json) -> bool:
        """Make a logged round the open one, and say whether this engine had asked just the same.

        If it had not, the format takes up from the history once that round is closed.
        """
        if (asked := asked_part(asked)) == self.asked:
            return True
        self._round = read_round(self.market, asked)
        self._asked, self.result, self._conversation, self._leg = asked, None, None, None
        return False

    def close_as_logged(self, closed: Json) -> Json:
        """Close the open round with what the bidders and the operator did in a logged one."""
        if self._round and is_window(self._round):
            return (self.asked or {}) | self._close_window_as_logged(self._round, closed)
        if self._round:
            self._round.ended = logged_end(self._round, closed)
        struck = closed["report"].get("struck", {})
        withdrawn = {bidder: why for bidder, why in closed["withdrawn"].items() if bidder not in struck}
        self._proceedings.logged_finding = closed["report"].get("found")
        try:
            return self.close(closed["answers"], withdrawn, closed.get("left"), award_in(closed))
        finally:
            self._proceedings.logged_finding = None

    def take_up(self, closed: Json) -> None:
        """Go through a logged round as it went, even if another engine asked it."""
        self.follow(closed)
        self.close_as_logged(closed)

    def stopped(self, status: Literal["cancelled", "failed"], reason: str) -> Result:
        """The result of this auction if it goes no further."""
        return self._counted(Result(status=status, reason=reason, format=self.scenario.format))

    def _close(
        self,
        answers: Mapping[str, object],
        withdrawn: _Reasons,
        left: _Reasons,
        award: ManualAward | None,
        *,
        in_full: bool,
    ) -> Json:
        if (open_round := self._round) is None:
            raise AnswerError("the auction has ended")
        gone, held = self._departures(withdrawn, left, open_round)
        read, written = {}, {}
        for bidder, question in open_round.questions.items():
            if bidder in answers:
                with at(f"the answer of {bidder}"):
                    asked = question if open_round.ended is None else question.up_to(open_round.ended)
                    read[bidder], written[bidder] = read_answer(self.market, bidder, asked, answers[bidder])
            elif bidder not in gone and bidder not in held:
                raise AnswerError(f"{quoted(bidder)} has not answered round {open_round.number}")
        if award is not None:
            standing = {bidder: each for bidder, each in written.items() if bidder not in gone}
            read |= apply_award(self._proceedings, open_round, standing, award)
            # The format starts again, and so sees the market as the award has left it.
            self._conversation = None
            return {"award": logged_award(self._proceedings)} | self._go_on(
                open_round, read, written, gone, held
            )
        if not is_window(open_round):
            return self._go_on(open_round, read, written, gone, held)
        kept = {bidder: open_round.sample.kept(each) for bidder, each in written.items()}
        held = {bidder: why for bidder, why in held.items() if bidder not in self._proceedings.leaving}
        self._proceedings.record_window(open_round, kept, held)
        return closed_window(open_round, kept, held, list(self._run_legs(read, gone, in_full=in_full)))

    def _go_on(self, open_round: Round, read: Json, written: Json, gone: _Reasons, held: _Reasons) -> Json:
        """Hand a round's answers to the format, and return what the round adds to the log."""
        proceedings = self._proceedings
        open_round.answers.update(read)
        proceedings.record(open_round, written)
        proceedings.report = (
            {"prices": proceedings.report["prices"]} if "prices" in proceedings.report else {}
        )
        for bidder, reason in gone.items():
            proceedings.withdraw(bidder, reason)
            self._conversation = None
        for bidder, reason in held.items():
            proceedings.left[bidder] = open_round.number
            proceedings.note(f"{quoted(bidder)} has left ({reason}), and is held to its bids.")
        self._advance()
        closed = {
            "round": open_round.number,
            "settlement": open_round.settlement,
            "answers": written,
            "withdrawn": {**gone, **proceedings.report.get("struck", {})},
        }
        if (ended := open_round.ended or 0) < open_round.sample.extent:
            kept = {bidder: open_round.sample.answer_up_to(each, ended) for bidder, each in written.items()}
            closed |= {"answers": kept, "ended": ended}
        return closed | ({"left": held} if held else {}) | {"report": proceedings.report}

    def _run_legs(
        self, stand_ins: Mapping[str, Responder], gone: _Reasons, *, in_full: bool
    ) -> Iterator[Json]:
        """Have the answers to a window answer each leg in turn, until one needs another window."""
        if self._leg:
            self._round = self._leg
        else:
            self._advance()
        while (leg := self._round) and not is_window(leg):
            asked = write_round(self.market, leg) if in_full else {}
            read, written, failed = stood_in(self.market, leg, stand_ins)
            # Whoever answered the window before leaving is bound by that answer to its end.
            left = {each: why for each, why in self._proceedings.leaving.items() if each not in stand_ins}
            yield asked | self._go_on(leg, read, written, *self._departures(gone, left | failed, leg))

    def _close_window_as_logged(self, window: Round, closed: Json) -> Json:
        """What it returns has the legs that this engine asks, even where it follows others."""
        proceedings, legs = self._proceedings, []
        proceedings.record_window(window, closed["answers"], closed.get("left", {}))
        self._round, self._asked = self._leg, None
        for leg in closed["legs"]:
            asked = self.asked or {}
            self.follow(leg)
            legs.append(self.close_as_logged(leg) | asked)
        if self.result is None and not (self._round and is_window(self._round)):
            legs.append((self.asked or {}) | {"withdrawn": {}, "report": {}})
            proceedings.window = self._conversation = None
            self._advance()
        return closed_window(window, closed["answers"], closed.get("left", {}), legs)

    def _departures(
        self, withdrawn: _Reasons, left: _Reasons, open_round: Round
    ) -> tuple[_Reasons, _Reasons]:
        """Those who are withdrawn in this round, and those who are held, in the order of the scenario."""
        if not holds_leavers(self.scenario.binding, open_round.settlement):
            withdrawn = {
                **{name: left[name] for name in left if name not in self._proceedings.left},
                **withdrawn,
            }
        bidders = self._proceedings.bidders if withdrawn or left else []
        gone = {bidder: withdrawn[bidder] for bidder in bidders if bidder in withdrawn}
        staying = (
            bidder for bidder in bidders if bidder not in gone and bidder not in self._proceedings.left
        )
        return gone, {bidder: left[bidder] for bidder in staying if bidder in left}

    def _advance(self) -> None:
        self._round = self._asked = self._leg = None
        try:
            try:
                self._round = self._next_round()
                if window := self._round.window:
                    self._round, self._leg = window, self._round
            except StopIteration as end:
                self._finish(end.value)
        except MarketError as failure:
            self.failure = explained(self._proceedings, failure)
            self.result = self.stopped("failed", str(self.failure))

    def _next_round(self) -> Round:
        proceedings = self._proceedings
        if not proceedings.bidders:
            raise MarketError("every bidder has withdrawn", about=())
        check_everyone_stays(proceedings)
        if self._conversation is None:
            self._conversation = format_named(self.scenario.format).conduct(proceedings)
        upcoming = next(self._conversation)
        most = self.scenario.max_rounds
        is_late = (
            upcoming.window.number if upcoming.window else proceedings.round_of(upcoming.number)
        ) > most
        if is_late or upcoming.number > proceedings.most_steps:
            passed = f"{most:,} rounds" if is_late else f"{proceedings.most_steps:,} legs"
            failure = MarketError(f"max_rounds: no result after {passed}", about=())
            # Thrown into the format, which may know what was holding things up.
            self._conversation.throw(failure)
            raise failure
        return upcoming

    def _finish(self, outcome: Outcome) -> None:
        proceedings = self._proceedings
        outcome = divided(proceedings, rationed(proceedings, outcome))
        outcome = format_named(self.scenario.format).itemise(proceedings, outcome)
        result = finished(proceedings.market, outcome)
        if problem := next(unsound(proceedings.market, result), None):
            self.result = self.stopped("failed", f"the answers do not clear the market: {problem}")
        else:
            self.result, self.evidence = self._counted(result), outcome.evidence
            self._proceedings.report["prices"] = result.model_dump(mode="json", include={"prices"})["prices"]

    def _counted(self, result: Result) -> Result:
        return counted(self._proceedings, result)


def counted(proceedings: Proceedings, result: Result) -> Result:
    """`result` with what the history adds to it: the rounds, the departures, a manual award and the seed."""
    remaining = set(proceedings.bidders)
    held = {*proceedings.left, *proceedings.leaving, *result.left} if result.status == "finished" else ()
    return as_announced(proceedings, result).model_copy(
        update={
            "rounds": len(proceedings.rounds),
            "settlement_rounds": sum(past.settlement for past in proceedings.rounds),
            "withdrawn": [bidder for bidder in proceedings.market.may_sell if bidder not in remaining],
            "left": [bidder for bidder in proceedings.bidders if bidder in held],
            "seed": proceedings.scenario.seed,
        }
    )
