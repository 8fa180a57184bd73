"""All that one bidder has said, and what follows from it given that paying less is better."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from auctioneer.formats.serial_vickrey.levels import Level, Levels, Side
from auctioneer.formats.serial_vickrey.questions import (
    Curve,
    Earlier,
    IndifferenceQuestion,
    Room,
    Said,
    crossing,
)
from auctioneer.formats.serial_vickrey.rules import reserves_of
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.money import common_step

Holding = tuple[str | None, Fraction]
"""A good, or None for nothing, and the payment for it."""
_Point = tuple[str | None, tuple[int, int]]
"""A holding as a key. A fraction is slow to hash."""


# A curve pieced together from several holdings carries the rounding of each, so it is compared less finely.
_PIECED_DOUBT = 10


class RevealedCurves:
    """What is known of one bidder. It only grows, so a price once looked up never changes."""

    def __init__(self, reserves: Mapping[str, Fraction]) -> None:
        self._reserves = reserves
        self._said: dict[Holding, Level] = {}
        """The answers as they were given, by the holding asked about."""
        self._rounds: dict[_Point, int] = {}
        """The round in which each price first came up."""
        self._through: dict[_Point, Level] = {}
        """The curves pieced together from those answers, by each of their points."""
        columns = {good: column for column, good in enumerate((None, *reserves))}
        self._answers, self._pieced = Levels(columns), Levels(columns)
        self._asked: dict[str | None, list[int]] = defaultdict(list)
        """For each good, the rows of the answers for which it was held."""
        self._absorbed: set[int] = set()
        self._discord, self._uncompared = Fraction(0), set[Holding]()
        """The widest clash so far, which more answers can only widen, and the answers still to be tried."""

    def hear(self, number: int, holding: Holding, prices: Mapping[str, Fraction]) -> None:
        said: Level = dict([holding, *prices.items()])
        if holding not in self._said:
            self._asked[holding[0]].append(len(self._said))
        answer = self._said.setdefault(holding, {})
        self._answers.enter(answer, {good: price for good, price in said.items() if good not in answer})
        self._uncompared.add(holding)
        for point in said.items():
            self._rounds.setdefault(_point(*point), number)
        level = self._through.get(_point(*holding), {})
        self._extend(level, said)
        for good, price in prices.items():
            other = self._through.get(_point(good, price), level)
            # Curves that meet are one, unless rounding made them meet, or "0" was said for "not at all".
            if (
                other is not level
                and price > self._reserves.get(good, price)
                and all(other.get(each, known) == known for each, known in level.items())
            ):
                self._absorb(level, other)

    def level(self, holding: Holding) -> Level:
        """The prices known to be just as good as `holding`."""
        return self._through.get(_point(*holding)) or {holding[0]: holding[1]}

    def undecided(self, holding: Holding, goods: Iterable[str], prices: Mapping[str, Fraction]) -> list[str]:
        """Those of `goods` that the bidder might like as well as `holding` at `prices`, but has not said.

        It would not, if it named no more than the good's price when it had to pay more for the held one.
        """
        held, payment = holding
        known = self.level(holding)
        left = [good for good in goods if good not in known]
        if left:
            worse = self._pieced.extremes(self._pieced.past(held, payment, 1), left, -1)
            ruled_out = {good for good, level in worse if level[good] <= prices[good]}
            left = [good for good in left if good not in ruled_out]
        return left

    def ceilings(self, holding: Holding) -> Level:
        """The most that each indifference price at `holding` can be, through any chain of answers."""
        known = self.level(holding)
        ceilings = dict(known)
        left = [level for level in self._pieced.levels if id(level) not in self._absorbed]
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

    def bounds(self, holding: Holding, goods: Sequence[str], tolerance: Fraction) -> dict[str, Room]:
        """The earlier answers that confine a new one. Some answer is always left to give."""
        held, payment = holding
        is_own = np.zeros(len(self._said), bool)
        is_own[self._asked[held]] = True

        def tightest(side: Side) -> dict[str, Said]:
            """From the better curves the highest prices, or from the worse ones on side 1 the lowest."""
            # A payment that we named is exact, while a price that the bidder named may be rounded.
            rows = self._answers.past(held, payment, side)
            exact = rows[is_own[rows]]
            named = self._answers.past(held, payment + side * tolerance, side)
            named = named[~is_own[named]]
            pieced = self._pieced.past(held, payment + side * _PIECED_DOUBT * tolerance, side)
            best = dict[str, Level]()
            for good, level in chain(
                self._answers.extremes(np.concatenate([exact, named]), goods, -side),
                self._pieced.extremes(pieced, goods, -side),
            ):
                first = best.setdefault(good, level)[good]
                if first is not level[good] and (level[good] < first if side > 0 else level[good] > first):
                    best[good] = level
            return {
                good: Said(level[good], level[held], self._rounds[_point(good, level[good])])
                for good, level in best.items()
            }

        better, worse = tightest(-1), tightest(1)
        found = {}
        for good in goods:
            least, most = better.get(good), worse.get(good)
            if least and most and least.price > most.price:
                least, most = (least, None) if least.round > most.round else (None, most)
            if least or most:
                found[good] = Room(least, most)
        return found

    def crossed(self, holding: Holding, tolerance: Fraction) -> tuple[int, str | None, str | None] | None:
        """The round of an answer that those at `holding` contradict, a good now priced higher, and one lower.

        Bounds rule this out for answers that name the held good, so only the others are searched.
        """
        return crossing(self.earlier(holding)(self._said[holding]), self._said[holding], tolerance)

    def earlier(self, holding: Holding) -> Earlier:
        """The answers that do not name the held good."""

        def curves(near: Level | None) -> list[Curve]:
            return [
                {good: (price, self._rounds[_point(good, price)]) for good, price in level.items()}
                for level in (self._answers.levels if near is None else self._answers.meeting(near))
                if holding[0] not in level
            ]

        return curves

    def offers(self, opening: Holding) -> Level:
        """For every good, a price at which the answers show it to be as good as `opening`, or better.

        A good of which they show nothing gets one at which it is the worst of all.
        """
        offers = dict(self.level(opening))
        exact = set(offers)
        levels = list(self._said.values())
        while better := [
            each for each in levels if any(g in offers and p <= offers[g] for g, p in each.items())
        ]:
            levels = [level for level in levels if level not in better]
            for good, price in (
                point for level in better for point in level.items() if point[0] not in exact
            ):
                offers[good] = max(price, offers.get(good, price))
        worst = min(price - self._reserves.get(good or "", 0) for good, price in offers.items()) - 1
        unknown: Level = {good: reserve + worst for good, reserve in self._reserves.items()}
        return unknown | offers

    def discord(self) -> Fraction:
        """How far apart two of its curves lie that also meet or cross; 0 if none do."""
        while self._uncompared:
            level = self._said[self._uncompared.pop()]
            for other in self._answers.meeting(level):
                if other is not level:
                    self._discord = _widened(self._discord, level, other)
        return self._discord

    def rounding(self) -> Fraction:
        """The unit to which the bidder evidently rounds; 0 if no two of its curves meet or cross."""
        if not self.discord():
            return Fraction(0)
        return common_step(
            price for (held, _), level in self._said.items() for good, price in level.items() if good != held
        )

    def _extend(self, level: Level, more: Level) -> None:
        self._pieced.enter(level, new := {good: price for good, price in more.items() if good not in level})
        for point in new.items():
            self._through.setdefault(_point(*point), level)

    def _absorb(self, level: Level, other: Level) -> None:
        self._extend(level, other)
        self._pieced.forget(other)
        self._absorbed.add(id(other))
        for good, price in other.items():
            if self._through[point := _point(good, price)] is other:
                self._through[point] = level


def _point(good: str | None, price: Fraction) -> _Point:
    return good, price.as_integer_ratio()


def _widened(discord: Fraction, one: Level, other: Level) -> Fraction:
    """`discord`, or how far apart these curves lie if they meet or cross and that is more."""
    gaps = [one[good] - other[good] for good in one.keys() & other.keys()]
    return max(discord, max(gaps) - min(gaps)) if gaps and min(gaps) <= 0 <= max(gaps) else discord


class OneCurve(RevealedCurves):
    """A bidder who is held to one whole curve, shifted up and down as if its budget did not matter."""

    def __init__(self, curve: Level) -> None:
        super().__init__({good: price for good, price in curve.items() if good is not None})
        # Sums of long fractions would soon be too long to put into the others' questions.
        self._curve = {good: round(price, 100) for good, price in curve.items()}

    def level(self, holding: Holding) -> Level:
        held, payment = holding
        shift = payment - self._curve[held]
        return {good: price + shift for good, price in self._curve.items()}


def hear_round(curves: Mapping[str, RevealedCurves], past: Round) -> None:
    for bidder, prices in past.answers.items():
        question = past.questions[bidder]
        if bidder in curves and isinstance(question, IndifferenceQuestion):
            curves[bidder].hear(past.number, (question.good, question.payment), prices)


def gather(proceedings: Proceedings) -> dict[str, RevealedCurves]:
    """What each bidder who is still in has said so far."""
    reserves = reserves_of(proceedings.market)
    curves = {bidder: RevealedCurves(reserves) for bidder in proceedings.bidders}
    for past in proceedings.history:
        hear_round(curves, past)
    return curves
