"""What a format sees of its auction: the rules, who is still in, and a way to ask them."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any, Literal, TypeVar

from auctioneer.market import Market
from auctioneer.protocol.question import Answer, Question
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.model import Scenario

Stage = Literal["clock", "supplementary", "settlement"]
"""The main bidding; further bids once that is over; and questions that fix only the payments."""


@dataclass
class Round:
    """Questions of one kind, for some or all of the bidders."""

    number: int
    questions: Mapping[str, Question[Any]]
    stage: Stage = "clock"
    context: Json = field(default_factory=dict)
    """What the format needs to make sense of the round later. It is logged, and no seat sees it."""
    answers: dict[str, Any] = field(default_factory=dict)
    """Filled when the round closes. A bidder who withdrew or left may be missing."""
    unasked: Question[Any] | None = None
    """In a round that needs nobody's answer, what it would have asked."""
    ended: int | None = None
    """How much of the questions' `extent` counts. The log gives it, or else the format once it has the
    answers. Whatever they say past that is forgotten."""
    under_budget: dict[str, Json] = field(default_factory=dict)
    """As they were written, the answers that a budget may have cut."""
    window: "Round | None" = None
    """A round to hold first. Its answers stand in for the bidders, here and until the next window."""

    @property
    def settlement(self) -> bool:
        return self.stage == "settlement"

    @property
    def sample(self) -> Question[Any]:
        """One question that stands for all."""
        sample = next(iter(self.questions.values()), self.unasked)
        assert sample is not None
        return sample


Conclusion = TypeVar("Conclusion")
Conversation = Generator[Round, None, Conclusion]


class DepartureError(Exception):
    """For a format's own use: somebody has left, so the search must begin again from what is known."""


class Proceedings:
    """One auction, as its format sees it.

    When a bidder withdraws, or a log from another engine is resumed, the conversation is dropped and
    the format starts again with these same proceedings. `history` then holds all that was said, so that the
    format can carry on from there and need not ask anything twice.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario.without_valuations()
        self.market = Market(self.scenario)
        self.bidders = [bidder.name for bidder in scenario.bidders]
        self.left: dict[str, int] = {}
        """Those who are held to their bids and asked no more, with the round in which each left."""
        self.history: list[Round] = []
        """The rounds that moved prices. With windows these are the legs inside them."""
        self.windows: list[Round] = []
        """The windows so far, without their answers."""
        self.window: Round | None = None
        """The last of them, unless it can answer no further leg."""
        self.leaving: dict[str, str] = {}
        """Those who left in a window, and why. One who had answered it is in `left` only from the next."""
        self._window_of: list[int] = []
        self.logged_finding: Json | None = None
        self.people_since: int | None = None
        """The first round in which some answer said that a person gave it."""
        self.manual_award: ManualAward | None = None
        self.held_back: dict[str, int] = {}
        """The lots by which that award has lowered `scenario` and `market`, below 0 where the house buys."""
        self.report: Json = {}
        """What the last answers led to, as JSON in users' terms; logged with their round.

        `prices` are the going prices. docs/reference/log.md lists the other keys.
        """

    def ask(
        self,
        questions: Mapping[str, Question[Answer]],
        *,
        stage: Stage = "clock",
        context: Json | None = None,
        unasked: Question[Answer] | None = None,
        window: Round | None = None,
    ) -> Conversation[dict[str, Answer]]:
        """Hold one round, and return an answer from each bidder who was asked and has not left."""
        if not questions and unasked is None:
            return {}
        asked = Round(len(self.history) + 1, questions, stage, context or {}, {}, unasked, window=window)
        yield asked
        return asked.answers

    @property
    def rounds(self) -> list[Round]:
        """The times that bidders were asked."""
        return self.windows or self.history

    @property
    def most_steps(self) -> int:
        """How long the history may get. With windows, `max_rounds` counts those."""
        most = self.scenario.max_rounds
        return max(most, limits.LEGS) if self.windows else most

    def round_of(self, step: int) -> int:
        """The round in which bidders gave the answers to this part of the history, or will give them."""
        if not self.windows:
            return step
        return self._window_of[step - 1] if step <= len(self._window_of) else len(self.windows)

    def solved(self, solve: Callable[[], Json]) -> Json:
        """What a solver finds from the answers so far. A format may ask once after each round.

        It is logged with that round, and a log's finding stands, so no replay depends on a solver's choices.
        """
        found = self.report["found"] = solve() if self.logged_finding is None else self.logged_finding
        return found

    def sealed_answers(self, nothing: Answer) -> dict[str, Answer]:
        """The answer so far of each bidder who is still in. Whoever left without one has said `nothing`."""
        heard = {bidder: answer for past in self.history for bidder, answer in past.answers.items()}
        heard = dict.fromkeys(self.left, nothing) | heard
        return {bidder: heard[bidder] for bidder in self.bidders if bidder in heard}

    def rounds_of(self, stage: Stage) -> list[Round]:
        """The closed rounds of one stage. A format that starts again goes on from these."""
        return [past for past in self.history if past.stage == stage]

    def record(self, closed: Round, written: Mapping[str, Json]) -> None:
        """Add a round to the history. `written` has its answers as the log keeps them."""
        self.history.append(closed)
        self._window_of.append(len(self.windows))
        closed.under_budget = {
            bidder: written[bidder]
            for bidder in self.budgets
            if bidder in written and closed.questions[bidder].within_budget
        }
        self._notice_people(closed, written)

    def record_window(self, window: Round, kept: Mapping[str, Json], left: Mapping[str, str]) -> None:
        """Put a window in force. `kept` has its answers as the log keeps them."""
        self.windows.append(window)
        self.window = window
        self.leaving |= left
        self._notice_people(window, kept)

    def _notice_people(self, closed: Round, written: Mapping[str, Json]) -> None:
        if not self.has_people and any(answer.get("person") for answer in written.values()):
            self.people_since = closed.number

    def withdraw(self, bidder: str, reason: str) -> None:
        """Go on as if this bidder had never come. The format must then start again."""
        self.bidders.remove(bidder)
        self.left.pop(bidder, None)
        self.note(f"{quoted(bidder)} is withdrawn ({reason}); the auction goes on without that bidder.")

    def strike(self, bidder: str, reason: str) -> None:
        """Withdraw a bidder by the format's own decision."""
        self.withdraw(bidder, reason)
        self.report.setdefault("struck", {})[bidder] = reason

    def is_within_budget(self, bidder: str) -> bool:
        """Whether the bidder has a budget that shrinks its demand.

        An auction keeps the rule that its first round shows. Under the other, a budget stops its bidder.
        """
        first = self.history[0].questions.get(bidder) if self.history else None
        return bidder in self.budgets and (first is None or first.within_budget)

    def counts_as_left(self, bidder: str, cause: str) -> bool:
        """Whether one held for this cause joins those who left. A budget that shrinks puts nobody out."""
        has_gone = bidder in self.left or bidder in self.leaving
        return not has_gone and not (cause == "budget" and self.is_within_budget(bidder))

    def stop_at_budget(self, bidder: str) -> None:
        self.report.setdefault("at_budget", []).append(bidder)
        self.note(f"{quoted(bidder)} has reached its budget, and is held to its bids as if it had left.")

    def answer_for(self, bidder: str, question: Json, answer: Json) -> None:
        """Say in the log what the house answered for a bidder who is held to its bids.

        `question` has the fields in which the question differs from that of the last round.
        """
        given = {"bidder": bidder, "question": question, "answer": answer}
        self.report.setdefault("house_answers", []).append(given)

    @property
    def has_people(self) -> bool:
        return self.people_since is not None

    @cached_property
    def budgets(self) -> dict[str, Fraction]:
        return {each.name: each.budget for each in self.scenario.bidders if each.budget is not None}

    def note(self, text: str) -> None:
        """Say in the log why the auction does what it does next."""
        self.report.setdefault("notes", []).append(text)

    def tell(self, bidder: str, news: Json) -> None:
        """Tell one seat, and no other, what the round did for it."""
        self.report.setdefault("private", {})[bidder] = news

    def flag(self, bidder: str, text: str) -> None:
        """Tell the operator of an accepted answer that contradicts an earlier one, or could do harm."""
        self.report.setdefault("flags", []).append({"bidder": bidder, "text": text})

    def draw(self, *labels: object) -> int:
        """A 64-bit number that depends on the seed and `labels` alone, so a withdrawal changes no other's."""
        return int.from_bytes(sha256(repr((self.scenario.seed, *labels)).encode()).digest()[:8])
