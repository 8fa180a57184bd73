"""Where a Serial Vickrey auction stands: who holds what at which price, and who set each price."""

from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction

from auctioneer.formats.serial_vickrey.questions import IndifferenceQuestion, shown
from auctioneer.formats.serial_vickrey.revealed_curves import Holding, OneCurve, gather, hear_round
from auctioneer.formats.serial_vickrey.rules import DEFAULT_TOLERANCE, reserves_of, tolerance_of
from auctioneer.protocol.proceedings import Conversation, DepartureError, Proceedings
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import SerialOptions, is_compulsory

NO_LOT: Holding = None, Fraction(0)


class ContradictionError(MarketError):
    """The answers fit no prices within the tolerance."""


def in_order_of_ties(proceedings: Proceedings) -> list[str]:
    """The bidders, of whom the first wins a tie."""
    return sorted(proceedings.bidders, key=lambda bidder: proceedings.draw("serial", bidder))


class Sale:
    """Starts with no good introduced, knowing all that `proceedings.history` holds.

    The `overruled` bidders have contradicted themselves, and are held to their opening offers. The `held`
    ones have left or would pass their budget, and are held to their offers, as far as the budget goes.
    """

    def __init__(
        self, proceedings: Proceedings, overruled: Sequence[str] = (), held: Sequence[str] = ()
    ) -> None:
        self.proceedings, self.overruled = proceedings, list(overruled)
        self.bidders = in_order_of_ties(proceedings)
        self.said = gather(proceedings)
        self.reserves = reserves_of(proceedings.market)
        self.opening: Holding = (
            next(iter(self.reserves.items())) if is_compulsory(proceedings.scenario) else NO_LOT
        )
        self.held = list(held)
        for bidder in dict.fromkeys((*overruled, *held)):
            said, budget = self.said[bidder], proceedings.budgets.get(bidder)
            curve = said.offers(self.opening) if bidder in held else said.level(self.opening)
            if budget is not None:
                curve = {good: min(price, budget) for good, price in curve.items()}
            self.said[bidder] = OneCurve(curve)
        self.prices: dict[str, Fraction] = {}
        """Of the goods introduced so far. All lots of a good have one price."""
        self.holds: dict[str, str | None] = dict.fromkeys(self.bidders)
        self.setters: dict[str, str | None] = {}
        """For each good, the bidder who would as soon have it as its own, or None at the reserve."""
        self.rounded = False
        """Whether the search for exact prices has been given up."""

    def holding(self, bidder: str) -> Holding:
        good = self.holds[bidder]
        return NO_LOT if good is None else (good, self.prices[good])

    def offer(self, bidder: str, good: str) -> Fraction | None:
        """The price at which `good` is just as good as what `bidder` holds, if that is known."""
        return self.said[bidder].level(self.holding(bidder)).get(good)

    def best_offers(self, bidders: Iterable[str], goods: Sequence[str]) -> dict[str, tuple[Fraction, str]]:
        """For each good, the highest known offer above its price, and the first bidder to make it."""
        best: dict[str, tuple[Fraction, str]] = {}
        for bidder in bidders:
            level = self.said[bidder].level(self.holding(bidder))
            for good in goods:
                if good in level and level[good] > (best[good][0] if good in best else self.prices[good]):
                    best[good] = level[good], bidder
        return best

    def tolerance(self) -> Fraction:
        """How far the result may be from an equilibrium. Unless stated, it follows the bidders' rounding."""
        if stated := SerialOptions.of(self.proceedings.scenario).tolerance:
            return stated
        rounding = max(said.rounding() for said in self.said.values())
        # No bidder may blur everyone's prices at will by being vague.
        widest = max(Fraction(1), max(map(abs, self.prices.values())) / 20)
        return max(DEFAULT_TOLERANCE, min(rounding, widest))

    def failure(self, answers: str) -> ContradictionError:
        """Every seat reads this, so it names no bidder and no offer; a note does that."""
        return ContradictionError(
            f"{answers} contradict each other too much to give prices within the tolerance of "
            f"{shown(self.tolerance())}; the last round's notes tell the operator whose they are, and a "
            "larger tolerance may help"
        )

    def connect(self) -> dict[str, str | None]:
        """The connected goods, each with its setter (Definition 6).

        Search outwards from the goods at their reserve and the bidders who hold nothing.
        """
        setters: dict[str, str | None] = {
            good: None for good, price in self.prices.items() if price == self.reserves[good]
        }
        holders: dict[str | None, list[str]] = {}
        for bidder in self.bidders:
            holders.setdefault(self.holds[bidder], []).append(bidder)
        waiting = deque([None, *setters])
        while waiting and len(setters) < len(self.prices):
            for bidder in holders.get(waiting.popleft(), ()):
                level = self.said[bidder].level(self.holding(bidder))
                for good, price in self.prices.items():
                    if good not in setters and good in level and level[good] >= price:
                        setters[good] = bidder
                        waiting.append(good)
        return setters

    def learn(self, bidders: Iterable[str], goods: Sequence[str], stage: int) -> Conversation[None]:
        """Find out what `bidders` offer for `goods`, asking only where that may reach the going price."""
        wanted = {}
        for bidder in bidders:
            holding = self.holding(bidder)
            undecided = self.said[bidder].undecided(holding, goods, self.prices)
            # The answer that holds a price up must be on record, even if rounding seems to rule it out.
            undecided += [
                good
                for good in goods
                if self.setters.get(good) == bidder
                and good not in undecided
                and self.offer(bidder, good) is None
            ]
            if undecided:
                wanted[bidder] = holding, undecided
        yield from self.ask(wanted, stage)

    def ask(self, wanted: Mapping[str, tuple[Holding, Sequence[str]]], stage: int) -> Conversation[None]:
        if not wanted:
            return
        proceedings, tolerance = self.proceedings, tolerance_of(self.proceedings.market)
        self._require_present(wanted)
        questions = {}
        for bidder in proceedings.bidders:
            if bidder in wanted:
                holding, goods = wanted[bidder]
                bounds = self.said[bidder].bounds(holding, goods, tolerance)
                earlier = self.said[bidder].earlier(holding) if proceedings.scenario.binding else None
                questions[bidder] = IndifferenceQuestion(
                    *holding, tuple(goods), bounds, tolerance, earlier, proceedings.is_within_budget(bidder)
                )
        proceedings.report.update(self.report(), stage=stage)
        answers = yield from proceedings.ask(questions)
        self._require_present(wanted.keys() - answers.keys())
        hear_round(self.said, proceedings.history[-1])
        for bidder in questions:
            if crossing := self.said[bidder].crossed(wanted[bidder][0], tolerance):
                number, higher, lower = crossing
                proceedings.flag(
                    bidder,
                    f"This answer prices {quoted(lower)} lower than in round {number}, but {quoted(higher)} "
                    "higher, which cannot both be if paying less is better.",
                )

    def _require_present(self, needed: Collection[str]) -> None:
        """One who has left is held to its offers only once an answer of its own is needed."""
        if gone := [bidder for bidder in self.proceedings.left if bidder in needed]:
            self.held += gone
            raise DepartureError

    @property
    def stopped(self) -> list[str]:
        return [bidder for bidder in self.held if self.proceedings.counts_as_left(bidder, "budget")]

    @property
    def at_budget(self) -> list[str]:
        """Those whose offer for a good that they do not get was lowered, by the house or by themselves."""
        proceedings = self.proceedings
        lowered = {bidder for bidder in self.held if bidder not in proceedings.left}
        for past in proceedings.history:
            for bidder, written in past.under_budget.items():
                if written.get("at_budget") and written["prices"].keys() - {self.holds.get(bidder)}:
                    lowered.add(bidder)
        return [each for each in self.bidders if each in lowered and proceedings.is_within_budget(each)]

    def connections(self) -> list[Json]:
        return [
            {
                "good": good,
                "price": write_money(price),
                "bidder": (setter := self.setters.get(good)),
                "holding": None if setter is None else self.holds[setter],
            }
            for good, price in self.prices.items()
        ]

    def report(self) -> Json:
        return {
            "prices": {good: write_money(price) for good, price in (self.reserves | self.prices).items()},
            "introduced": list(self.prices),
            "assignment": {
                bidder: self.holds[bidder] for bidder in self.proceedings.bidders if self.holds[bidder]
            },
            "connections": self.connections(),
        }
