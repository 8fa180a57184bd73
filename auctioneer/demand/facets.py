"""Whether negative bids take away only what positive bids have put there.

A bid is a row of values, −∞ for a good that it does not name, with a weight. It lies on a *facet*
wherever two coordinates tie for its best surplus. A list is valid when no facet has a negative
total weight (Baldwin, Bichler, Fichtl and Klemperer 2022). A tie in a demand set is the same thing
seen from one price: 0 on the coordinates that tie, −∞ elsewhere.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from auctioneer import limits
from auctioneer.errors import WalrasError

Values = NDArray[np.float64]
"""Whole numbers within the limit on ticks, which floats hold exactly."""

Weights = NDArray[np.int64]


@dataclass(frozen=True)
class NegativeFacet:
    pair: tuple[int, int]
    """The two coordinates that tie."""
    corner: Values
    """Prices on the facet, up to a common constant; −∞ where any price will do."""
    bids: list[int]
    """The rows that tie there."""
    weight: int


def cover(values: Values, weights: Weights) -> tuple[dict[int, dict[int, int]], set[tuple[int, int]]]:
    """Give each negative bid shares of positive bids, for it alone, that lie on all of its facets.

    Returns the shares, and the pairs of coordinates on which this greedy search fell short. With no
    such pairs the list is valid, and so is each negative bid with its shares.
    """
    spare = np.maximum(weights, 0)
    shares: dict[int, dict[int, int]] = {}
    short: set[tuple[int, int]] = set()
    offered = np.isfinite(values)
    negatives = np.flatnonzero(weights < 0)
    # Narrow bids have the fewest candidates, so they choose first.
    for negative in negatives[np.argsort(offered[negatives].sum(axis=1), kind="stable")]:
        named = np.flatnonzero(offered[negative])
        candidates = np.flatnonzero((spare > 0) & ~offered[:, ~offered[negative]].any(axis=1))
        surplus = values[candidates][:, named] - values[negative, named]
        ties = surplus == surplus.max(axis=1, keepdims=True)
        needed = np.triu(np.full((len(named), len(named)), -weights[negative]), 1)
        taken = shares[int(negative)] = {}
        sizes = ties.sum(axis=1)
        for row in np.argsort(-sizes, kind="stable")[: int((sizes > 1).sum())]:
            if not needed.any():
                break
            block, positive = np.ix_(ties[row], ties[row]), int(candidates[row])
            if share := int(min(spare[positive], needed[block].max())):
                needed[block] = np.maximum(needed[block] - share, 0)
                spare[positive] -= share
                taken[positive] = share
        short.update(map(tuple, named[np.argwhere(needed)].tolist()))
    return shares, short


def negative_facet(values: Values, weights: Weights) -> NegativeFacet | None:
    """A facet with negative weight, or None if the list is valid."""
    for pair in sorted(cover(values, weights)[1]):
        rows = np.flatnonzero(np.isfinite(values[:, pair]).all(axis=1))
        gaps = values[rows, pair[0]] - values[rows, pair[1]]
        for gap in np.unique(gaps[weights[rows] < 0]):
            sharing = rows[gaps == gap]
            corners = values[sharing] - values[sharing, pair[0], None]
            for join in _joins(corners[weights[sharing] < 0]):
                present = sharing[(corners <= join).all(axis=1)]
                if (weight := int(weights[present].sum())) < 0:
                    return NegativeFacet(pair, join, present.tolist(), weight)
    return None


def _joins(corners: Values) -> list[Values]:
    """The coordinate-wise maxima of all groups of `corners`: where the weight can be at its lowest."""
    joins: dict[bytes, Values] = {}
    for corner in corners:
        for join in [corner, *(np.maximum(corner, other) for other in joins.values())]:
            joins.setdefault(join.tobytes(), join)
        if len(joins) > limits.FACET_JOINS:
            raise WalrasError(
                f"{len(corners)} negative bids share one tie, and checking them takes more than the limit "
                f"of {limits.FACET_JOINS:,} combinations"
            )
    return list(joins.values())
