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
    active, weights, is_open = list[int](), np.zeros(0), np.ones(len(low), bool)
    while (missing := np.where(is_open, low - rows @ x, 0)).max(initial=0) > tolerance:
        entering, weight = int(missing.argmax()), 0.0
        while True:
            shares = np.linalg.lstsq(rows[active].T, rows[entering])[0]
            away = rows[entering] - shares @ rows[active]
            full = (low[entering] - rows[entering] @ x) / (away @ away) if away @ away > _TINY else np.inf
            limits = np.where(shares > _TINY, weights / np.maximum(shares, _TINY), np.inf)
            if (step := min(full, limits.min(initial=np.inf))) == np.inf:
                # The active rows imply this one, so only rounding has made it look unmet.
                is_open[entering] = False
                break
            x, weights, weight = x + step * away, weights - step * shares, weight + step
            if step == full:
                active, weights = [*active, entering], np.append(weights, weight)
                break
            del active[leaving := int(limits.argmin())]
            weights = np.delete(weights, leaving)
        x += np.linalg.lstsq(rows[active], low[active] - rows[active] @ x)[0]
    return x
