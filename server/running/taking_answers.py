"""The way of an answer, from its body to the disk.

1. `take` sees whether the open round waits for this seat.
2. `judge` checks the body against the seat's question, and turns it into the form that the log keeps.
3. Answers that arrive together share one transaction, `store`, which checks again under the auction's lock
   that each is still awaited. Only then is the sender told that its answer counts.
4. The last answer of a round sets `closing_rounds` going.

An answer that is not awaited may be one sent again after a lost reply, so it is compared with the stored one.
Where a sealed round has a `closes_at`, a list may also take the place of an earlier one: see `_take_list`.
"""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import Connection

from auctioneer.engine.kinds import KINDS
from auctioneer.engine.rounds import question_to_judge
from server.actors import acting
from server.jobs.outside_input import is_same_answer, judge_answer
from server.jobs.steps import Step
from server.live.batches import Batches
from server.live.mirror import Mirror
from server.live.mirrors import Mirrors
from server.metrics import Metrics
from server.problems import MissingError, StateError
from server.running.closing_rounds import Rounds
from server.store import answers, deadlines, tenders
from server.store.database import clock
from server.store.record import Record, changing
from server.store.rows import Seat
from server.store.seats import TERMS_FIRST
from server.store.transactions import Transactions
from server.workers.judges import Judges, Sender

_LIGHT_BYTES, _LIGHT_OBJECTS = 2_000, 40
"""A body up to this size is read in less time than it takes to hand it to another process."""

Storing = Callable[[], Awaitable[None]]
"""Waits for an answer's transaction, and raises if the answer does not count. It needs no request."""


@dataclass(slots=True)
class Sent:
    """A body that the holder of a seat's token has sent as its answer to `round`."""

    mirror: Mirror
    token_hash: str
    round: int
    body: bytes
    sender: Sender

    @property
    def seat(self) -> Seat:
        return self.mirror.seat_of(self.token_hash)

    @property
    def is_awaited(self) -> bool:
        return self.mirror.round == self.round and self.mirror.awaits(self.seat)

    @property
    def is_light(self) -> bool:
        return len(self.body) <= _LIGHT_BYTES and self.body.count(b"{") <= _LIGHT_OBJECTS


@dataclass(eq=False, slots=True)
class Submission:
    """An answer that has been judged against the question which `round` asks of `seat`."""

    auction: str
    round: int
    seat: int
    token_hash: str
    answer: str
    readers: str


@dataclass
class Stored:
    """What one transaction did to one auction."""

    auction: str
    round: int
    accepted: list[Submission] = field(default_factory=list)
    complete: bool = False
    version: int | None = None
    """The auction's new version, if these answers are all that sets it apart from the one before."""


class Answers:
    def __init__(
        self, store: Transactions, mirrors: Mirrors, judges: Judges, rounds: Rounds, metrics: Metrics
    ) -> None:
        self._store, self._mirrors, self._judges = store, mirrors, judges
        self._rounds, self._metrics = rounds, metrics
        self._batches = Batches(self._store_batch)

    async def take(self, sent: Sent, readers: str, *, waits: bool) -> Storing | None:
        """The answer is on disk, now or from before, once this has returned and any `Storing` has too."""
        mirror = sent.mirror
        if not sent.is_awaited or mirror.needs_terms(sent.seat):
            await self._mirrors.fresh(mirror.id)
        if mirror.needs_terms(sent.seat):
            raise StateError(TERMS_FIRST, f"round {sent.round}")
        if mirror.row.closes is not None:
            await self._take_list(sent, readers)
        elif not sent.is_awaited:
            await self._require_same(sent, readers)
        else:
            seat, answer = sent.seat.number, await self.judge(sent)
            submission = Submission(mirror.id, sent.round, seat, sent.token_hash, answer, readers)
            mirror.expected.discard(seat)
            # A sender who waits for the next round is in no hurry, unless it is the last or has a deadline.
            patient = waits and bool(mirror.expected) and mirror.row.deadline is None
            batch = self._batches.join(submission, patient=patient)
            if sent.is_light:
                # It will need no judge again, and the watch would keep its whole request alive.
                sent.sender = sent.sender._replace(watch=None)
                return partial(self._see_stored, sent, submission, batch)
            # Here, since a large body must count against its seat for as long as it is held.
            await self._see_stored(sent, submission, batch)
        return None

    async def _see_stored(
        self, sent: Sent, submission: Submission, batch: Awaitable[set[Submission]]
    ) -> None:
        if submission not in await batch:
            await self._mirrors.fresh(sent.mirror.id)
            await self._require_same(sent, submission.readers)

    async def _take_list(self, sent: Sent, readers: str) -> None:
        """Each list has a receipt of its own, and so a transaction of its own."""
        mirror, actor = await self._mirrors.fresh(sent.mirror.id), acting.get()
        if mirror.round == sent.round and mirror.asks(seat := sent.seat):
            answer = await self.judge(sent)

            def transaction(connection: Connection) -> bool:
                with changing(connection, mirror.id, actor=actor) as record:
                    return tenders.receive(record, seat, answer, readers)

            is_stored = await self._store.write(transaction)
            await self._mirrors.fresh(mirror.id)
            if is_stored:
                self._metrics.answers.inc()
                return
        try:
            await self._require_same(sent, readers)
        except StateError:
            closes = mirror.row.closes
            if closes and mirror.status != "cancelled" and await self._store.read(clock) >= closes:
                raise tenders.too_late(closes) from None
            raise

    async def judge(self, sent: Sent) -> str:
        """`judge_answer` judges every answer. All that is chosen here is the process in which it runs."""
        mirror, seat = sent.mirror, sent.seat
        if mirror.round != sent.round or not mirror.asks(seat):
            raise _not_asked(sent)
        question = question_to_judge(mirror.asked or {}, seat.name)
        if sent.is_light and KINDS[question["kind"]].is_quick_to_judge(question, sent.body):
            return judge_answer(sent.body, mirror.market, seat.name, question)
        brief = mirror.brief(seat)
        return await self._judges.judge(sent.sender, judge_answer, sent.body, brief, seat.name, question)

    async def _store_batch(self, submissions: list[Submission]) -> set[Submission]:
        def transaction(connection: Connection) -> list[tuple[Stored, Step | None]]:
            return [
                (stored, self._rounds.read_ahead(connection, stored.auction) if stored.complete else None)
                for stored in store(connection, submissions)
            ]

        accepted: set[Submission] = set()
        for stored, step in await self._store.write(transaction):
            accepted.update(stored.accepted)
            if mirror := self._mirrors.cached(stored.auction):
                mirror.add_answers(stored.round, [each.seat for each in stored.accepted], stored.version)
            if stored.complete:
                self._rounds.nudge(stored.auction, step)
        self._metrics.commits.inc()
        self._metrics.answers.inc(len(accepted))
        return accepted

    async def _require_same(self, sent: Sent, readers: str) -> None:
        place = sent.mirror.id, sent.round, sent.seat.number
        earlier = await self._store.read(answers.earlier, *place, readers)
        if earlier is None:
            raise _not_asked(sent)
        both = sent.body, earlier.answer, earlier.ended
        if sent.is_light:
            same = is_same_answer(*both)
        else:
            same = await self._judges.judge(sent.sender, is_same_answer, *both)
        if not (earlier.readable or await self._store.write(answers.may_tell, *place, same)):
            raise StateError("this seat has answered from elsewhere, and that stands", f"round {sent.round}")
        if not same:
            raise StateError(
                "this seat has already given another answer, which stands", f"round {sent.round}"
            )


def store(connection: Connection, submissions: Sequence[Submission]) -> list[Stored]:
    """Store each answer that is still awaited. The others are left out, and their senders look again."""
    by_auction: defaultdict[str, list[Submission]] = defaultdict(list)
    for submission in submissions:
        by_auction[submission.auction].append(submission)
    done = []
    for auction in sorted(by_auction):
        # One that has been deleted meanwhile must not fail the others.
        with suppress(MissingError), changing(connection, auction, announce=False) as record:
            done.append(_store_awaited(record, by_auction[auction]))
    return done


def _store_awaited(record: Record, submissions: list[Submission]) -> Stored:
    stored = Stored(record.id, record["round"])
    if record["status"] not in ("running", "paused") or deadlines.has_passed(record):
        return stored
    awaited = answers.unanswered(record, [each.seat for each in submissions])
    unclaimed = []
    for each in submissions:
        seat = awaited.get(each.seat)
        if seat is not None and each.round == stored.round and each.token_hash == seat.token_hash:
            del awaited[each.seat]
            stored.accepted.append(each)
            if not seat.claimed:
                unclaimed.append(each.seat)
    if stored.accepted:
        record.add_answers({each.seat: (each.answer, each.readers) for each in stored.accepted})
        record.set_alike(unclaimed, claimed=True)
        stored.complete, stored.version = not record["missing"], None if unclaimed else record.revision
    return stored


def _not_asked(sent: Sent) -> StateError:
    mirror = sent.mirror
    if sent.seat.withdrawn:
        cause = sent.seat.departure
    elif mirror.asked is None:
        cause = f"no round is open; the auction is {mirror.status}"
    elif sent.is_awaited:
        cause = "its deadline has passed"
    elif mirror.round != sent.round:
        cause = f"the open round is {mirror.round}"
    else:
        cause = "it asks nothing of this seat"
    return StateError(cause, f"round {sent.round}")
