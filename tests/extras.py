"""Further seeds and variants of a check, which `make test ALL=1` runs and plain `make test` leaves out."""

import pytest


def extra(*values, id=None):
    """One case for `parametrize`, of a kind that the test's other cases have too."""
    return pytest.param(*values, marks=pytest.mark.extra, id=id)


on_both = pytest.mark.parametrize("database_url", ["sqlite", "postgresql"], indirect=True)


def seeded(usual, every):
    """Give a test `seeds`: the first `usual` of them, and in an extra case the rest of `every`."""
    spans = [pytest.param(range(usual), id="first"), extra(range(usual, every), id="rest")]
    return pytest.mark.parametrize("seeds", spans)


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
