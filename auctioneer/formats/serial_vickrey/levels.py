"""Indifference curves as the rows of one table, so that a question need not go through them one by one.

The table holds floats, which only pick the few rows that matter. Rounding keeps the order of numbers, so
wherever two floats differ the exact prices differ the same way, and only where they are equal are those read.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Level = dict[str | None, Fraction]
"""Holdings that are equally good: the known part of one indifference curve."""

Rows = NDArray[np.intp]
Side = Literal[1, -1]

_HUGE = 1e300


def rough(price: Fraction) -> float:
    try:
        return max(-_HUGE, min(price.numerator / price.denominator, _HUGE))
    except OverflowError:
        return _HUGE if price > 0 else -_HUGE


class Levels:
    def __init__(self, columns: Mapping[str | None, int]) -> None:
        self._columns = columns
        self.levels: list[Level] = []
        self._table = np.empty((0, len(columns)))
        self._rows: dict[int, int] = {}

    def enter(self, level: Level, prices: Mapping[str | None, Fraction]) -> None:
        """Add prices to a level, and the level to the table if it is new."""
        if (row := self._rows.setdefault(id(level), len(self.levels))) == len(self.levels):
            self.levels.append(level)
            if row == len(self._table):
                self._table = np.concatenate([self._table, np.full((row + 4, len(self._columns)), np.nan)])
        level.update(prices)
        self._table[row, self._of(prices)] = [rough(price) for price in prices.values()]

    def forget(self, level: Level) -> None:
        self._table[self._rows[id(level)]] = np.nan

    def past(self, good: str | None, payment: Fraction, side: Side) -> Rows:
        """The levels on which this good costs more than the payment, or on side −1 less."""
        beyond = side * (self._table[:, self._columns[good]] - rough(payment))
        for row in np.flatnonzero(beyond == 0).tolist():
            beyond[row] = side * (self.levels[row][good] - payment) > 0
        return np.flatnonzero(beyond > 0)

    def extremes(self, rows: Rows, goods: Sequence[str], side: Side) -> Iterator[tuple[str, Level]]:
        """For each good that some of these levels name, the first with its highest price, or its lowest."""
        if len(rows):
            prices = side * self._table[rows][:, self._of(goods)]
            are_best = prices == np.fmax.reduce(prices)
            counts, firsts = are_best.sum(axis=0).tolist(), rows[are_best.argmax(axis=0)].tolist()
            for column, (good, count, first) in enumerate(zip(goods, counts, firsts, strict=True)):
                if count > 1:
                    tied = (self.levels[row] for row in rows[are_best[:, column]].tolist())
                    yield good, (max if side > 0 else min)(tied, key=lambda level: level[good])
                elif count:
                    yield good, self.levels[first]

    def meeting(self, prices: Mapping[str | None, Fraction]) -> list[Level]:
        """The levels that may meet or cross this one. The rest lie wholly above it or wholly below."""
        gaps = self._table[:, self._of(prices)] - [rough(price) for price in prices.values()]
        rows = np.flatnonzero((gaps >= 0).any(axis=1) & (gaps <= 0).any(axis=1))
        return [self.levels[row] for row in rows.tolist()]

    def _of(self, goods: Mapping[str | None, object] | Sequence[str]) -> list[int]:
        return [self._columns[good] for good in goods]
