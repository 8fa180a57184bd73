"""The point nearest to 0 within linear bounds, by the dual method of Goldfarb and Idnani (1983).

HiGHS has a quadratic solver too, but gives up on many programs that are as degenerate as the core's.
"""

import numpy as np

from auctioneer.numerics.integer_program import Floats

_TINY = 1e-9


def nearest_point(rows: Floats, low: Floats) -> Floats:
    """The shortest x with `rows` x ≥ `low`. There must be one, but for floating error.

    >>> nearest_point(np.array([[1.0, 1.0], [1.0, 0.0]]), np.array([10.0, 7.0])).round(6).tolist()
    [7.0, 3.0]
    """
    x, tolerance = np.zeros(rows.shape[1]), 2e-14 * np.abs(low).max(initial=1)
    active, weights, is_open = _Active(len(x)), np.zeros(0), np.ones(len(low), bool)
    while (missing := np.where(is_open, low - rows @ x, 0)).max(initial=0) > tolerance:
        entering, weight = int(missing.argmax()), 0.0
        while True:
            shares, away = active.split(rows[entering])
            full = (low[entering] - rows[entering] @ x) / (away @ away) if away @ away > _TINY else np.inf
            limits = np.where(shares > _TINY, weights / np.maximum(shares, _TINY), np.inf)
            if (step := min(full, limits.min(initial=np.inf))) == np.inf:
                # The active rows imply this one, so only rounding has made it look unmet.
                is_open[entering] = False
                break
            x, weights, weight = x + step * away, weights - step * shares, weight + step
            if step == full:
                active.add(rows[entering], low[entering], shares, away)
                weights = np.append(weights, weight)
                break
            active.drop(leaving := int(limits.argmin()))
            weights = np.delete(weights, leaving)
        x = active.met_from(x)
    return x


class _Active:
    """Independent rows that hold exactly. Their pseudo-inverse is kept up to date, as by Greville (1960)."""

    def __init__(self, size: int) -> None:
        self._rows, self._inverse, self._low = np.zeros((0, size)), np.zeros((0, size)), np.zeros(0)

    def split(self, row: Floats) -> tuple[Floats, Floats]:
        """How much of each active row it holds, and what is left of it at right angles to them all."""
        shares = self._inverse @ row
        # A second pass takes out the error that the inverse has gathered.
        shares += self._inverse @ (row - shares @ self._rows)
        return shares, row - shares @ self._rows

    def add(self, row: Floats, low: float, shares: Floats, away: Floats) -> None:
        own = away / (away @ away)
        self._inverse = np.vstack([self._inverse - np.outer(shares, own), own])
        self._rows, self._low = np.vstack([self._rows, row]), np.append(self._low, low)

    def drop(self, place: int) -> None:
        own, others = self._inverse[place], np.delete(self._inverse, place, 0)
        self._inverse = others - np.outer(others @ own / (own @ own), own)
        self._rows, self._low = np.delete(self._rows, place, 0), np.delete(self._low, place)

    def met_from(self, x: Floats) -> Floats:
        """The nearest point at which they hold, which undoes rounding."""
        return x + (self._low - self._rows @ x) @ self._inverse
