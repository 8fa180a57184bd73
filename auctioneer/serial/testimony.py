"""All that one bidder has said, and what follows from it given that paying less is better."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from auctioneer.hall import Hall, Round
from auctioneer.money import common_step
from auctioneer.questions.indifference import Bound, Bounds, IndifferenceQuestion

Holding = tuple[str | None, Fraction]
"""A good, or None for nothing, and the payment for it."""

Level = dict[str | None, Fraction]
"""Holdings that are equally good: the known part of one indifference curve."""


class Statement(NamedTuple):
    """One answer: the holding asked about, and the prices named."""

    round: int
    held: str | None
    level: Level


class Testimony:
    """What is known of one bidder. It only grows, so a price once looked up never changes."""

    def __init__(self) -> None:
        self._statements: list[Statement] = []
        self._through: dict[Holding, Level] = {}
        self._naming: dict[str | None, list[Level]] = defaultdict(list)

    def hear(self, number: int, holding: Holding, prices: Mapping[str, Fraction]) -> None:
        held, payment = holding
        self._statements.append(Statement(number, held, {held: payment, **prices}))
        level = self._through.get(holding, {})
        self._extend(level, {held: payment, **prices})
        for good, price in prices.items():
            other = self._through.get((good, price), level)
            # Curves that meet are one curve, unless they differ elsewhere and only rounding made them meet.
            if other is not level and all(other.get(each, known) == known for each, known in level.items()):
                self._extend(level, other)
                self._extend(other, level)

    def level(self, holding: Holding) -> Level:
        """The prices known to be just as good as `holding`."""
        return self._through.get(holding) or {holding[0]: holding[1]}

    def undecided(self, holding: Holding, goods: Iterable[str], prices: Mapping[str, Fraction]) -> list[str]:
        """Those of `goods` that the bidder might like as well as `holding` at `prices`, but has not said.

        It would not, if it named no more than the good's price when it had to pay more for the held one.
        """
        held, payment = holding
        known = self.level(holding)
        left = [good for good in goods if good not in known]
        for level in reversed(self._naming[held]):
            if not left:
                break
            if level[held] > payment:
                left = [good for good in left if good not in level or level[good] > prices[good]]
        return left

    def ceilings(self, holding: Holding) -> Level:
        """The most that each indifference price at `holding` can be, through any chain of answers."""
        known = self.level(holding)
        ceilings = dict(known)
        left = list({id(level): level for levels in self._naming.values() for level in levels}.values())
        while worse := {
            id(level): level
            for level in left
            if any(good in ceilings and price >= ceilings[good] for good, price in level.items())
        }:
            left = [level for level in left if id(level) not in worse]
            for level in worse.values():
                for good, price in level.items():
                    if good not in known and (good not in ceilings or price < ceilings[good]):
                        ceilings[good] = price
        return ceilings

    def bounds(self, holding: Holding, goods: Iterable[str], tolerance: Fraction) -> dict[str, Bounds]:
        """The earlier answers that confine a new one.

        Whoever is always within half the tolerance of the truth is never refused, and some answer is
        always acceptable.
        """
        held, payment = holding
        better, worse = [], []
        for said in self._statements:
            if held in said.level:
                # A price that the bidder named may be rounded; a payment that we named is not.
                doubt = 0 if said.held == held else tolerance
                if said.level[held] < payment - doubt:
                    better.append(said)
                elif said.level[held] > payment + doubt:
                    worse.append(said)
        found = {}
        for good in goods:
            least, most = _tightest(better, held, good, 1), _tightest(worse, held, good, -1)
            if least and most and least.price > most.price:
                least, most = (least, None) if least.round > most.round else (None, most)
            if least or most:
                found[good] = Bounds(least=least, most=most)
        return found

    def crossed(self, tolerance: Fraction) -> tuple[int, str | None, str | None] | None:
        """The round of an answer that the last one contradicts, a good now priced higher and one lower.

        Bounds rule this out for answers that name the held good, so only the others are searched.
        """
        *earlier, last = self._statements
        for said in earlier:
            if last.held not in said.level:
                gaps = {
                    good: now - said.level[good] for good, now in last.level.items() if good in said.level
                }
                if gaps and max(gaps.values()) > tolerance and min(gaps.values()) < -tolerance:
                    return said.round, max(gaps, key=gaps.__getitem__), min(gaps, key=gaps.__getitem__)
        return None

    def rounding(self) -> Fraction:
        """The unit to which the bidder evidently rounds; 0 if no two answers show that it does."""
        for one, other in combinations(self._statements, 2):
            gaps = [price - other.level[good] for good, price in one.level.items() if good in other.level]
            if any(gaps) and min(gaps) <= 0 <= max(gaps):
                return common_step(
                    price
                    for said in self._statements
                    for good, price in said.level.items()
                    if good != said.held
                )
        return Fraction(0)

    def _extend(self, level: Level, more: Level) -> None:
        for good, price in more.items():
            if good not in level:
                level[good] = price
                self._naming[good].append(level)
                self._through.setdefault((good, price), level)


def _tightest(statements: Iterable[Statement], held: str | None, good: str, sign: int) -> Bound | None:
    naming = [said for said in statements if good in said.level]
    if not naming:
        return None
    said = (max if sign > 0 else min)(naming, key=lambda said: said.level[good])
    return Bound(price=said.level[good], payment=said.level[held], round=said.round)


def hear_round(testimonies: Mapping[str, Testimony], past: Round) -> None:
    for bidder, prices in past.answers.items():
        question = past.questions[bidder]
        if bidder in testimonies and isinstance(question, IndifferenceQuestion):
            testimonies[bidder].hear(past.number, (question.good, question.payment), prices)


def gather(hall: Hall) -> dict[str, Testimony]:
    """What each bidder who is still in has said so far."""
    testimonies = {bidder: Testimony() for bidder in hall.bidders}
    for past in hall.history:
        hear_round(testimonies, past)
    return testimonies
