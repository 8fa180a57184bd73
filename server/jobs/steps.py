"""Running auctions, held in a worker. They are only a cache: any can be built again from its log."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.log import Chain, outcome_entry, round_entry, write_entry
from auctioneer.engine.manual_award import award_in
from auctioneer.engine.renamings import with_final_names
from auctioneer.engine.replay import logged_scenario
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.study.first_price_bids import first_price_bids
from server import tokens
from server.jobs.progress import Progress, brief
from server.jobs.series import NEVER_CAME


class Cached(NamedTuple):
    """How much of an auction a worker holds. At version 0 it holds none."""

    version: int = 0
    log_length: int = 0


class SeatNews(NamedTuple):
    number: int
    withdrawn: str | None
    held: bool
    valuation: str | None
    bot: bool


@dataclass(frozen=True)
class Step:
    """Close the open round if it is `complete`, and have the proxies answer whichever is open then."""

    auction: str
    cached: Cached
    version: int
    round: int
    complete: bool
    log_length: int
    log_head: str
    lines: Sequence[str]
    """The log from where `cached` ends."""
    asked: str | None
    seats: Sequence[SeatNews]
    answers: dict[int, str]
    is_class: bool
    """Then a bot has values, and not bids. Where winners pay their bids, it bids less."""
    solves: bool
    """Whether a solver of packages may have a part in it, and take long."""


class Sealed(NamedTuple):
    line: str
    head: str
    round: int | None = None
    brief: str | None = None


@dataclass
class Advance:
    """What a step came to, ready to be stored."""

    cached: Cached = field(default_factory=Cached)
    lines: list[Sealed] = field(default_factory=list)
    progress: str | None = None
    asked: str | None = None
    """The round that has opened, and how many seats it waits for."""
    missing: int = 0
    answers: dict[int, str] = field(default_factory=dict)
    shortened: dict[int, str] = field(default_factory=dict)
    """The closed round's answers of which the log keeps less than was sent."""
    erases: bool = False
    """Whether those were valuations, of which the database's file must keep no trace either."""
    stuck: list[int] = field(default_factory=list)
    """Seats whose proxy found no answer, and which go back to their bidders."""
    refused: list[int] = field(default_factory=list)
    """Seats whose bot cannot answer within the bids that bind them, and which leave."""
    struck: dict[int, str] = field(default_factory=dict)
    """Seats that the format has withdrawn, and why."""
    held: dict[int, str] = field(default_factory=dict)
    """Seats whose answer to a window could not go on, and which are held to their bids."""
    ending: tuple[str, str] | None = None
    """The last status and the result."""


class Running:
    def __init__(self, log: Sequence[Json]) -> None:
        self.auction = Auction(logged_scenario(next(with_final_names(log))))
        self.names = [bidder.name for bidder in self.auction.scenario.bidders]
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.progress = Progress()
        self.seats: dict[int, SeatNews] = {}
        self.award: ManualAward | None = None
        self.bots: dict[int, Bot] = {}
        self.is_class = False

    def catch_up(self, step: Step, entries: Sequence[Json]) -> None:
        for entry in entries:
            if entry["type"] == "round":
                self.auction.take_up(entry)
                self.progress.add(entry)
            elif entry.get("event") == "awarded":
                self.award = award_in(entry)
        if step.asked is not None:
            self.auction.follow(json.loads(step.asked))
        self.is_class = step.is_class
        for news in step.seats:
            self.seats[news.number] = news
            self.bots.pop(news.number, None)

    def advance(self, step: Step) -> Advance:
        auction, done, chain = self.auction, Advance(), Chain(step.log_length, step.log_head)
        if step.complete and step.round:
            answers = {self.names[seat]: json.loads(answer) for seat, answer in step.answers.items()}
            gone, left = dict[str, str](), dict[str, str]()
            for seat in self.seats.values():
                if seat.withdrawn:
                    (left if seat.held else gone)[self.names[seat.number]] = seat.withdrawn
            entry = chain.append(tokens.salted(round_entry(auction.close(answers, gone, left, self.award))))
            if "ended" in entry or "legs" in entry:
                done.shortened = {
                    seat: write_entry(entry["answers"][name])
                    for seat, name in enumerate(self.names)
                    if name in entry["answers"] and entry["answers"][name] != answers[name]
                }
                done.erases = "legs" in entry and bool(done.shortened)
            done.struck, done.held = (
                {self.numbers[name]: why for name, why in entry["report"].get(key, {}).items()}
                for key in ("struck", "held")
            )
            done.lines.append(Sealed(write_entry(entry), chain.head, step.round, write_entry(brief(entry))))
            self.progress.add(entry)
        result = auction.result or self._call_proxies(done, {} if step.complete else step.answers)
        if step.complete or result:
            done.progress = write_entry(self.progress.to_json(auction.failure))
        if result:
            result = result.model_copy(update={"id": step.auction})
            entry = chain.append(tokens.salted(outcome_entry(result, auction.evidence)))
            done.lines.append(Sealed(write_entry(entry), chain.head))
            done.ending = result.status, write_entry(entry["result"])
        elif step.complete and (asked := auction.asked_with_earlier()):
            done.asked = write_entry(asked)
        done.cached = Cached(step.version, chain.length)
        return done

    def _call_proxies(self, done: Advance, answered: dict[int, str]) -> Result | None:
        """Returns a result only if the auction cannot go on."""
        for number, name in enumerate(self.names):
            seat = self.seats[number]
            if seat.withdrawn or number in answered or not (question := self.auction.question(name)):
                continue
            done.missing += 1
            if seat.valuation is None:
                continue
            try:
                done.answers[number] = write_entry(self._answer(number, seat.valuation, question))
            except WalrasError as error:
                if seat.bot and not self.auction.scenario.binding:
                    return self.auction.stopped("failed", f"the bot of {quoted(name)} has no answer: {error}")
                # The cause would tell of the valuation, and one bidder's values must not end an auction.
                (done.refused if seat.bot else done.stuck).append(number)
        return None

    def _answer(self, number: int, valuation: str, question: Json) -> Json:
        market, name = self.auction.market, self.names[number]
        if number not in self.bots:
            values = json.loads(valuation)
            if self.is_class and self.seats[number].bot and market.rules.payment_rule.as_bid:
                # Those who go later still count, so that a bot that is built again bids as it did.
                bidders = sum(seat.withdrawn != NEVER_CAME for seat in self.seats.values())
                values = first_price_bids(market, values, bidders)
            self.bots[number] = Bot(market, name, values, number)
        return self.auction.judge(name, self.bots[number].answer(question))


def advance(running: Running | None, step: Step) -> tuple[Running | None, Advance | None]:
    """What to keep for the next step, and what this one came to. Without either, the whole log is needed."""
    entries = [json.loads(line) for line in step.lines]
    if not step.cached.version:
        running = Running(entries)
    elif running is None or any(entry.get("event") == "renamed" for entry in entries):
        return None, None
    running.catch_up(step, entries)
    done = running.advance(step)
    return None if done.ending else running, done
