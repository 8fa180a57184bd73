"""Further seeds and variants of a check, which `make test ALL=1` runs and plain `make test` leaves out."""

import pytest


def extra(*values, id=None):
    """One case for `parametrize`, of a kind that the test's other cases have too."""
    return pytest.param(*values, marks=pytest.mark.extra, id=id)


def seeded(usual, every):
    """Give a test `seeds`: the first `usual` of them, and in an extra case the rest of `every`."""
    spans = [pytest.param(range(usual), id="first"), extra(range(usual, every), id="rest")]
    return pytest.mark.parametrize("seeds", spans)
