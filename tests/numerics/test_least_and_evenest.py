"""The point that sets core payments, on programs as degenerate as the core's."""

import numpy as np
import pytest
from scipy.optimize import linprog

from auctioneer.numerics.highs import least_and_evenest
from tests.extras import seeded

FINE = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@seeded(40, 300)
def test_no_point_of_the_same_least_sum_is_nearer_to_zero(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        size, count, top = rng.integers(2, 50), rng.integers(1, 100), 10 ** rng.choice([1, 5, 10])
        most, rows = rng.integers(0, top, size).astype(float), (rng.random((count, size)) < 0.3).astype(float)
        low = rows @ np.floor(most * rng.random(size)) - np.floor(rng.random(count) * top) * rng.integers(
            0, 2, count
        )
        x = least_and_evenest(rows, low, most)
        assert (rows @ x >= low - 1e-3).all() and (x >= -1e-3).all() and (x <= most + 1e-3).all()
        x, low, bounds = x / top, low / top, [(0, each / top) for each in most]
        least = linprog(np.ones(size), -rows, -low, bounds=bounds, options=FINE).fun
        assert x.sum() == pytest.approx(least, abs=1e-6)
        # A point is the nearest to 0 exactly if nothing in the set lies further back along it.
        back = linprog(
            x, np.vstack([-rows, np.ones(size)]), [*-low, least + 1e-12], bounds=bounds, options=FINE
        ).fun
        assert back == pytest.approx(x @ x, abs=1e-5)
