"""One auction as this replica last read it, and the requests that wait for it to change."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from time import monotonic
from typing import Any, TypeVar

from auctioneer.engine.renamings import renamed
from auctioneer.engine.rounds import question_for
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.market import Market
from auctioneer.market.brief import OWN_FIELDS
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from server.live.waiters import Waiters
from server.problems import TokenError
from server.store.changes import Changes
from server.store.rows import ENDED, AuctionRow, Seat
from server.store.seats import REPLACED, is_open
from server.store.situation import Situation

Derived = TypeVar("Derived")

OPERATOR = -1
"""In place of a seat's number: someone who watches every change."""

_PARTICULARS = ("currency", "terms", "opens_at")


class Mirror:
    """It always shows one committed version of the auction, apart from answers that it knows to be in."""

    row: AuctionRow

    def __init__(self, auction: str, waiters: Waiters) -> None:
        self.id = auction
        self.version = 0
        self.status, self.round = "", 0
        self.seats: dict[int, Seat] = {}
        self.by_token: dict[str, Seat] = {}
        self.answered: set[int] = set()
        self.asked: Json | None = None
        self.progress: Json = {}
        self.result: Json | None = None
        self.at_budget: set[str] = set()
        self.withdrawals = 0
        self.notices: list[Json] = []
        self.mailed: dict[str, str] = {}
        """For each mailed token that has been shown here, by its hash, the hash of the seat's own."""
        self.waiters = waiters
        self.used = monotonic()
        self.seen: dict[int, float] = {}
        """When each seat that has been here was last reported to be."""
        self.uploads: Counter[int] = Counter()
        """The large bodies that each seat has under way: see `server.api.uploads`."""
        self.derived: dict[object, Any] = {}
        """See `once_per_change`."""
        self._document: Json = {}
        self._headline: object = None

    @property
    def ended(self) -> bool:
        return self.status in ENDED

    @cached_property
    def scenario(self) -> Scenario:
        """With the bidders' present names, and without the seed or the metadata."""
        names = [self.seats[number].name for number in range(len(self.seats))]
        return Scenario.model_validate(renamed(self._document, names) | {"seed": None}).without_valuations()

    def metadata(self, seat: Seat | None = None) -> object:
        """The auction's, or a seat's. It is for the operator alone."""
        return (self._document["bidders"][seat.number] if seat else self._document).get("metadata")

    @cached_property
    def market(self) -> Market:
        return Market(self.scenario)

    @cached_property
    def warnings(self) -> list[str]:
        return warnings(self.scenario)

    @cached_property
    def rules(self) -> Json:
        """What is the same in every seat's brief."""
        brief = self.market.brief(self.seats[0].name).model_dump(mode="json", exclude=set(OWN_FIELDS))
        shown = {field: self._document[field] for field in ("round_seconds", "on_timeout", "disclosure")}
        shown["bidding_help"] = self._document.get("bidding_help", True)
        shown |= {field: self._document[field] for field in _PARTICULARS if field in self._document}
        return {"id": self.id, **brief, **shown} | ({"ranked": True} if self.scenario.ranked else {})

    @cached_property
    def _first_prices(self) -> dict[str, str]:
        traits = self.market.traits
        goods = (
            self.market.goods if (traits.priced or traits.posts_prices) and not self.scenario.in_rates else ()
        )
        return {good.name: write_money(good.first_price) for good in goods}

    @cached_property
    def awards(self) -> dict[str, list[Json]]:
        """By bidder. Only for an auction that has ended, whose seats all ask at once."""
        assert self.result is not None
        grouped: dict[str, list[Json]] = {}
        for award in self.result.get("awards", ()):
            grouped.setdefault(award["bidder"], []).append(award)
        return grouped

    @cached_property
    def has_secrets(self) -> bool:
        return any(good.secret_reserve for good in self.scenario.goods)

    @property
    def report(self) -> Json:
        report: Json = self.progress.get("report", {})
        return report

    @property
    def prices(self) -> Json:
        return (self.result and self.result["prices"]) or self.report.get("prices") or self._first_prices

    @property
    def discloses_demand(self) -> bool:
        return bool(self.rules["disclosure"] == "demand")

    @property
    def disclosed_demand(self) -> Json | None:
        return self.report.get("demand") if self.discloses_demand else None

    def seat_of(self, token_hash: str) -> Seat:
        """The seat as it is now. Raises TokenError once the link has been replaced."""
        if (seat := self.by_token.get(token_hash)) is None:
            raise TokenError(REPLACED)
        return seat

    def brief(self, seat: Seat) -> Json:
        return self.rules | self.own_rules(seat)

    def own_rules(self, seat: Seat) -> Json:
        return self.market.own_rules(seat.name) | self.ranks(seat)

    def ranks(self, seat: Seat) -> Json:
        """The seat's own `ranks`, as a field, where there are any."""
        bidder = self._document["bidders"][seat.number]
        return {"ranks": bidder["ranks"]} if "ranks" in bidder else {}

    def invited(self, seat: Seat) -> str:
        """The name that the scenario gave the seat, whatever its bidder has chosen since."""
        name: str = self._document["bidders"][seat.number]["name"]
        return name

    def is_open(self, seat: Seat) -> bool:
        return is_open(seat, self._document)

    def situation(self, connected: set[int]) -> Situation:
        seats = [self.seats[number] for number in range(len(self.seats))]
        awaited = [seat for seat in seats if self.awaits(seat)]
        return Situation(self.row, self._document, seats, connected, self.asked, awaited)

    def needs_terms(self, seat: Seat) -> bool:
        return seat.accepted is None and "terms" in self._document

    def asks(self, seat: Seat) -> bool:
        return self.asked is not None and seat.name in self.asked["seats"] and not seat.withdrawn

    def awaits(self, seat: Seat) -> bool:
        return seat.number not in self.answered and self.asks(seat)

    def awaits_holder(self, seat: Seat) -> bool:
        """Whether there is a question for whoever holds the seat's token, and not for its proxy."""
        return self.awaits(seat) and not seat.proxy

    @cached_property
    def expected(self) -> set[int]:
        """The seats that have yet to send this replica an answer, which is a guide to batching only."""
        return {number for number, seat in self.seats.items() if self.awaits_holder(seat)}

    def question(self, seat: Seat) -> Json | None:
        """What the open round asks of `seat`, whether or not it has answered."""
        return question_for(self.asked, seat.name) if self.asked and not seat.withdrawn else None

    def apply(self, changes: Changes) -> None:
        row = changes.row
        if changes.scenario is not None:
            self._begin_anew(changes.scenario)
        elif row.version <= self.version:
            return
        if row.round != self.round or changes.scenario is not None:
            self.answered = set()
        self.row, self.version, self.status, self.round = row, row.version, row.status, row.round
        self.answered.update(changes.answered)
        self.derived = {}
        if changes.position is not None:
            self.asked, self.progress, self.result = changes.position.values()
            self.at_budget = set(self.progress.get("at_budget", ()))
            self.__dict__.pop("expected", None)
        if changes.notices is not None:
            self.notices = changes.notices
        for seat in changes.seats:
            self._replace(seat)
        headline = row.status, row.round, row.deadline, row.log_head, row.edited, row.noticed
        if headline != self._headline:
            self._headline = headline
            self.waiters.wake_all()
        else:
            self.waiters.wake(OPERATOR, *changes.answered, *(seat.number for seat in changes.seats))

    def vanish(self) -> None:
        """The auction has been deleted, so its tokens open nothing and nobody need wait."""
        self.version, self.by_token = 0, {}
        self.waiters.wake_all()

    def add_answers(self, round_number: int, seats: list[int], version: int | None) -> None:
        """Take in answers that this replica has just committed as `version`, without reading them back."""
        if round_number == self.round and seats:
            self.answered.update(seats)
            if version == self.version + 1:
                self.version += 1
            self.waiters.wake(OPERATOR, *seats)

    async def changed(self, watcher: int, seconds: float) -> None:
        """Wait for news that concerns `watcher`, or for `seconds`."""
        try:
            await self.waiters.wait(watcher, seconds)
        finally:
            self.used = monotonic()

    def _begin_anew(self, document: Json) -> None:
        self._document, self.withdrawals, self.notices = document, 0, []
        self.seats, self.by_token, self.mailed, self.seen = {}, {}, {}, {}
        for name, member in vars(Mirror).items():
            if isinstance(member, cached_property):
                self.__dict__.pop(name, None)

    def _replace(self, seat: Seat) -> None:
        if (old := self.seats.get(seat.number)) is not None:
            self.by_token.pop(old.token_hash, None)
            self.withdrawals -= old.is_struck
            if old.name != seat.name:
                for stale in ("scenario", "market", "rules"):
                    self.__dict__.pop(stale, None)
        self.seats[seat.number] = self.by_token[seat.token_hash] = seat
        self.withdrawals += seat.is_struck


def once_per_change(derive: Callable[[Mirror], Derived]) -> Callable[[Mirror], Derived]:
    """Keep what `derive` makes of a mirror until that changes. It must not look at who has answered."""

    def kept(mirror: Mirror) -> Derived:
        if derive not in mirror.derived:
            mirror.derived[derive] = derive(mirror)
        derived: Derived = mirror.derived[derive]
        return derived

    return kept
