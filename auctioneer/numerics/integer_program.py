"""A program in whole numbers, kept exactly, against which a floating solver's answers are checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

NO_BOUND = 2**62


@dataclass(frozen=True)
class Program:
    """Maximise `values` · x, for whole x from 0 to `most`, with each row of A x from `low` to `high`."""

    values: Integers
    most: Integers
    low: Integers
    high: Integers
    rows: Integers
    columns: Integers
    factors: Integers
    """These three list A, column after column."""
    overruns: Integers
    """Pairs of a row and the column that holds by how much the rest of that row passes its `high`."""

    def activity(self, x: Integers) -> Integers:
        totals = np.zeros(len(self.low), np.int64)
        used = np.flatnonzero(x[self.columns])
        np.add.at(totals, self.rows[used], self.factors[used] * x[self.columns[used]])
        return totals

    def completed(self, x: Integers) -> Integers | None:
        """x with the overruns that follow from the rest of it, or None if it breaks a bound."""
        x, (rows, columns) = x.copy(), self.overruns.T
        x[columns] = 0
        totals = self.activity(x)
        x[columns] = np.maximum(totals[rows] - self.high[rows], 0)
        totals[rows] -= x[columns]
        holds = (self.low <= totals).all() and (totals <= self.high).all()
        return x if holds and (x >= 0).all() and (x <= self.most).all() else None

    def among(self, kept: Integers) -> "Program":
        """The program in only these columns, which are in order. Overruns count as columns like any other."""
        numbers = np.full(len(self.values), -1)
        numbers[kept] = np.arange(len(kept))
        entries = np.flatnonzero(numbers[self.columns] >= 0)
        matrix = self.rows[entries], numbers[self.columns[entries]], self.factors[entries]
        return Program(self.values[kept], self.most[kept], self.low, self.high, *matrix, self.overruns[:0])

    def holding(self, x: Integers) -> "Program":
        """The program for what may be added to x."""
        used = self.activity(x)
        low, high = (np.where(abs(side) == NO_BOUND, side, side - used) for side in (self.low, self.high))
        return replace(self, low=low, high=high)

    def priced(self, duals: Floats) -> Floats:
        """What each column costs at a price for each row."""
        return np.bincount(self.columns, self.factors * duals[self.rows], len(self.values)).astype(float)


@dataclass
class Builder:
    _values: list[int] = field(default_factory=list)
    _most: list[int] = field(default_factory=list)
    _bounds: list[tuple[int, int]] = field(default_factory=list)
    _entries: tuple[list[int], list[int], list[int]] = field(default_factory=lambda: ([], [], []))
    _overruns: list[tuple[int, int]] = field(default_factory=list)
    switches: list[tuple[int, list[int]]] = field(default_factory=list)
    """In order, each column that `switch` made, and those that it switches."""

    @property
    def size(self) -> int:
        return len(self._most)

    def column(self, value: int, most: int) -> int:
        self._values.append(value)
        self._most.append(most)
        return len(self._most) - 1

    def row(self, factors: Mapping[int, int], *, low: int = -NO_BOUND, high: int = NO_BOUND) -> int:
        number = len(self._bounds)
        self._bounds.append((low, high))
        self._enter(number, factors)
        return number

    def limit(self, factors: Mapping[int, int], most: int) -> int | None:
        """A row, unless the columns could never pass it."""
        return self.row(factors, high=most) if self.reach(factors) > most else None

    def switch(self, sums: Sequence[Mapping[int, int]], most: int | None = None) -> int:
        """A column of 0 or 1, without which each of these sums is 0.

        With it a sum is at most `most` or, where that is not given, as much as its largest column.
        """
        switch = self.column(0, 1)
        for factors in sums:
            self.row({**factors, switch: -(most or max(self._most[each] for each in factors))}, high=0)
        self.switches.append((switch, [column for factors in sums for column in factors]))
        return switch

    def overrun(self, row: int, most: int, cost: int) -> None:
        """Let a row pass its `high` by up to `most`, at a cost for each unit."""
        column = self.column(-cost, most)
        self._enter(row, {column: -1})
        self._overruns.append((row, column))

    def reach(self, factors: Mapping[int, int]) -> int:
        """A bound on what a row with these factors can come to."""
        return sum(factor * self._most[column] for column, factor in factors.items() if factor > 0)

    def build(self) -> Program:
        rows, columns, factors = (np.array(each, np.int64) for each in self._entries)
        order = np.argsort(columns, kind="stable")
        low, high = np.array(self._bounds, np.int64).reshape(-1, 2).T
        values, most = np.array(self._values, np.int64), np.array(self._most, np.int64)
        overruns = np.array(self._overruns, np.int64).reshape(-1, 2)
        return Program(values, most, low, high, rows[order], columns[order], factors[order], overruns)

    def _enter(self, row: int, factors: Mapping[int, int]) -> None:
        rows, columns, entered = self._entries
        rows += [row] * len(factors)
        columns += factors
        entered += factors.values()
