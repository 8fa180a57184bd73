"""Two more ways than `tests.extras` has to say which of a test's cases plain `make test` runs."""

import pytest

from tests.extras import extra


def picked(usual, every):
    """As `seeded`, where the first few seeds would miss a rare turn of events that the `usual` ones meet."""
    rest = [seed for seed in range(every) if seed not in usual]
    return pytest.mark.parametrize("seeds", [pytest.param(usual, id="picked"), extra(rest, id="rest")])


def crossed(ones, others):
    """Every pair, for `parametrize`. Each value is in a usual pair, and the remaining pairs are extra."""
    shorter = min(len(ones), len(others))
    return [
        (one, other) if (row - column) % shorter == 0 else extra(one, other)
        for row, one in enumerate(ones)
        for column, other in enumerate(others)
    ]
