"""A program in whole numbers, kept exactly, against which a floating solver's answers are checked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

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
    switches: Integers
    """Pairs of a column of 0 or 1 and a column that needs it to be 1, which is itself no switch."""
    stated: int
    """So many rows say which points there are. Any later ones only guide the search, and are not checked."""

    def activity(self, x: Integers) -> Integers:
        totals = np.zeros(len(self.low), np.int64)
        used = np.flatnonzero(x[self.columns])
        np.add.at(totals, self.rows[used], self.factors[used] * x[self.columns[used]])
        return totals

    def completed(self, x: Integers) -> Integers | None:
        """x with the switches and overruns that follow from the rest of it, or None if it breaks a bound."""
        x, (rows, columns), (switches, switched) = x.copy(), self.overruns.T, self.switches.T
        x[columns] = x[switches] = 0
        x[switches[x[switched] > 0]] = 1
        totals = self.activity(x)
        x[columns] = np.maximum(totals[rows] - self.high[rows], 0)
        totals[rows] -= x[columns]
        holds = ((self.low <= totals) & (totals <= self.high))[: self.stated].all()
        return x if holds and (x >= 0).all() and (x <= self.most).all() else None

    def among(self, kept: Integers) -> "Program":
        """The program in only these columns, which are in order. Nothing in it follows from the rest."""
        numbers = np.full(len(self.values), -1)
        numbers[kept] = np.arange(len(kept))
        entries = np.flatnonzero(numbers[self.columns] >= 0)
        matrix = self.rows[entries], numbers[self.columns[entries]], self.factors[entries]
        none = self.overruns[:0]
        return Program(
            self.values[kept], self.most[kept], self.low, self.high, *matrix, none, none, self.stated
        )

    def holding(self, x: Integers) -> "Program":
        """The program for what may be added to x. Its switches are free, since x may need them."""
        used = self.activity(x)
        low, high = (np.where(abs(side) == NO_BOUND, side, side - used) for side in (self.low, self.high))
        return replace(self, low=low, high=high, switches=self.switches[:0])

    def priced(self, duals: Floats) -> Floats:
        """What each column costs at a price for each row."""
        return np.bincount(self.columns, self.factors * duals[self.rows], len(self.values)).astype(float)


class _Row(NamedTuple):
    factors: Mapping[int, int]
    low: int = -NO_BOUND
    high: int = NO_BOUND


@dataclass
class Builder:
    _values: list[int] = field(default_factory=list)
    _most: list[int] = field(default_factory=list)
    _rows: list[_Row] = field(default_factory=list)
    _overruns: list[tuple[int, int]] = field(default_factory=list)
    _switched: dict[int, set[int]] = field(default_factory=dict)
    """For each switch, the columns that need it, directly or through another."""

    @property
    def size(self) -> int:
        return len(self._most)

    @property
    def row_count(self) -> int:
        return len(self._rows)

    def column(self, value: int, most: int) -> int:
        self._values.append(value)
        self._most.append(most)
        return len(self._most) - 1

    def row(self, factors: Mapping[int, int], *, low: int = -NO_BOUND, high: int = NO_BOUND) -> int:
        self._rows.append(_Row(factors, low, high))
        return len(self._rows) - 1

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
        columns = set(chain(*sums))
        self._switched[switch] = columns.union(*(self._switched.get(each, ()) for each in columns))
        return switch

    def overrun(self, row: int, most: int, cost: int) -> None:
        """Let a row pass its `high` by up to `most`, at a cost for each unit."""
        column = self.column(-cost, most)
        self._rows[row] = self._rows[row]._replace(factors={**self._rows[row].factors, column: -1})
        self._overruns.append((row, column))

    def reach(self, factors: Mapping[int, int]) -> int:
        """A bound on what a row with these factors can come to."""
        return sum(factor * self._most[column] for column, factor in factors.items() if factor > 0)

    def has_knapsack(self, first: int) -> bool:
        """Whether any limit from this row on has a factor above 1."""
        rows = (row for row in self._rows[first:] if row.low == -NO_BOUND and row.high > 0)
        return any(max(row.factors.values()) > 1 for row in rows)

    def tighten(self, largest: int) -> None:
        """Let a fraction of a switch allow only that fraction of each limit behind it.

        Whole points are the same, but the linear program can no longer have all that the columns offer for
        a part of what the switch costs. A limit past the `largest` stays as it is: times the solver's
        tolerance, it would let columns in without their switch.
        """
        rows, starting = list(self._rows), defaultdict[int, list[int]](list)
        for number, (factors, low, high) in enumerate(rows):
            if factors and low == -NO_BOUND and 0 <= high <= largest:
                starting[min(factors)].append(number)
        for switch, columns in self._switched.items():
            near = {number: self._rows[number] for column in sorted(columns) for number in starting[column]}
            held = set[int]()
            for number, (factors, _, high) in near.items():
                if high and factors.keys() <= columns:
                    # A choice of one stays, since a search may hold it to be made.
                    if high > 1:
                        rows[number] = _Row({})
                    rows.append(_Row({**factors, switch: -high}, high=0))
                    if min(factors.values()) >= 0:
                        held.update(each for each in factors if factors[each] * self._most[each] >= high)
            # A limit that one column could fill says more than that column's own row.
            for number, (factors, _, _) in near.items():
                if (column := min(factors)) in held and factors == {column: 1, switch: -self._most[column]}:
                    rows[number] = _Row({})
        self._rows = rows

    def build(self) -> Program:
        listed = self._rows
        columns = np.fromiter(chain.from_iterable(row.factors for row in listed), np.int64)
        factors = np.fromiter(chain.from_iterable(row.factors.values() for row in listed), np.int64)
        rows = np.repeat(np.arange(len(listed)), [len(row.factors) for row in listed])
        order = np.argsort(columns, kind="stable")
        low, high = _pairs([row[1:] for row in listed]).T
        values, most = np.array(self._values, np.int64), np.array(self._most, np.int64)
        switches = [
            (switch, column)
            for switch, switched in self._switched.items()
            for column in switched
            if column not in self._switched
        ]
        matrix = rows[order], columns[order], factors[order]
        return Program(
            values, most, low, high, *matrix, _pairs(self._overruns), _pairs(switches), len(listed)
        )


def _pairs(pairs: Sequence[tuple[int, int]]) -> Integers:
    return np.array(pairs, np.int64).reshape(-1, 2)
