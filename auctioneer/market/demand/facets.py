"""Whether negative bids take away only what positive bids have put there.

A bid is a row of values, −∞ for a good that it does not name, with a weight. It lies on a *facet*
wherever two coordinates tie for its best surplus. A list is valid when no facet has a negative
total weight (Baldwin, Bichler, Fichtl and Klemperer 2022). A tie in a demand set is the same thing
seen from one price: 0 on the coordinates that tie, −∞ elsewhere.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auctioneer.scenario import limits
from auctioneer.scenario.errors import WalrasError

Values = NDArray[np.float64]
"""Whole numbers within the limit on ticks, which floats hold exactly."""

Weights = NDArray[np.int64]

_BATCH_FIGURES = 50_000


@dataclass(frozen=True)
class NegativeFacet:
    pair: tuple[int, int]
    """The two coordinates that tie."""
    corner: Values
    """Prices on the facet, up to a common constant; −∞ where any price will do."""
    bids: list[int]
    """The rows that tie there."""
    weight: int


def cover(values: Values, weights: Weights) -> dict[int, dict[int, int]]:
    """Give each negative bid shares of positive bids, for it alone, that lie on all of its facets.

    Returns the shares of each bid that got enough, which are valid with it.
    """
    return {negative: shares for negative, shares, short in _shared(values, weights) if not short}


def _shared(values: Values, weights: Weights) -> Iterator[tuple[int, dict[int, int], list[tuple[int, int]]]]:
    """Each negative bid, its shares, and the pairs of coordinates on which this greedy search fell short.

    With no such pairs the list is valid.
    """
    spare = np.maximum(weights, 0)
    offered = np.isfinite(values)
    negatives = np.flatnonzero(weights < 0)
    # Narrow bids have the fewest candidates, so they choose first.
    for negative in negatives[np.argsort(offered[negatives].sum(axis=1), kind="stable")]:
        named = np.flatnonzero(offered[negative])
        candidates = np.flatnonzero((spare > 0) & ~offered[:, ~offered[negative]].any(axis=1))
        surplus = values[candidates][:, named] - values[negative, named]
        ties = surplus == surplus.max(axis=1, keepdims=True)
        candidates, ties = candidates[ties.sum(axis=1) > 1], ties[ties.sum(axis=1) > 1]
        needed = np.triu(np.full((len(named), len(named)), -weights[negative]), 1)
        taken: dict[int, int] = {}
        while needed.any():
            gains = (ties @ (needed > 0).astype(np.float32) * ties).sum(axis=1) * (spare[candidates] > 0)
            if not gains.any():
                break
            block, positive = np.ix_(*[ties[gains.argmax()]] * 2), int(candidates[gains.argmax()])
            taken[positive] = int(min(spare[positive], needed[block].max()))
            needed[block] = np.maximum(needed[block] - taken[positive], 0)
            spare[positive] -= taken[positive]
        yield int(negative), taken, [*map(tuple, named[np.argwhere(needed)].tolist())]


def negative_facet(values: Values, weights: Weights) -> NegativeFacet | None:
    """A facet with negative weight, or None if the list is valid."""
    ties = _doubtful_ties(values, weights)
    while batch := _next_batch(ties):
        for pair, sharing, corners in _short_of_shares(batch, weights):
            for join in _joins(corners[weights[sharing] < 0]):
                present = sharing[(corners <= join).all(axis=1)]
                if (weight := int(weights[present].sum())) < 0:
                    return NegativeFacet(pair, join, present.tolist(), weight)
    return None


class _Tie(NamedTuple):
    pair: tuple[int, int]
    sharing: NDArray[np.intp]
    """The rows whose values for the pair are equally far apart."""
    corners: Values


def _doubtful_ties(values: Values, weights: Weights) -> Iterator[_Tie]:
    # Of coordinates that every bid values alike, two stand for all.
    alike: dict[bytes, list[int]] = {}
    for column in range(values.shape[1]):
        alike.setdefault(values[:, column].tobytes(), []).append(column)
    kept = sorted(column for columns in alike.values() for column in columns[:2])
    doubtful: set[tuple[int, int]] = set()
    for _, _, short in _shared(values[:, kept], weights):
        doubtful.update(short)
        if len(doubtful) == comb(len(kept), 2):
            break
    checked: set[bytes] = set()
    for one, other in sorted(doubtful):
        pair = kept[one], kept[other]
        rows = np.flatnonzero(np.isfinite(values[:, pair]).all(axis=1))
        gaps = values[rows, pair[0]] - values[rows, pair[1]]
        for gap in sorted(set(gaps[weights[rows] < 0].tolist())):
            sharing = rows[gaps == gap]
            levels = values[sharing, pair[0]]
            if (key := sharing.tobytes() + (levels - levels[0]).tobytes()) not in checked:
                checked.add(key)
                yield _Tie(pair, sharing, values[sharing] - levels[:, None])


def _next_batch(ties: Iterator[_Tie]) -> list[_Tie]:
    """Setting up a flow costs far more than a small tie adds to it, so many share one."""
    batch, figures = [], 0
    while figures < _BATCH_FIGURES and (tie := next(ties, None)):
        batch.append(tie)
        figures += tie.corners.size
    return batch


def _short_of_shares(ties: list[_Tie], weights: Weights) -> list[_Tie]:
    """Those whose positive bids cannot be shared out so that each negative bid lies on its own shares."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    weights = weights[np.concatenate([tie.sharing for tie in ties])]
    corners = np.concatenate([tie.corners for tie in ties])
    starts = np.cumsum([0, *(len(tie.sharing) for tie in ties)])
    negative, positive = np.flatnonzero(weights < 0), np.flatnonzero(weights > 0)
    owners, offering = np.searchsorted(starts, negative, "right") - 1, corners[positive]
    firsts = np.searchsorted(positive, starts).tolist()
    spans = (slice(firsts[tie], firsts[tie + 1]) for tie in owners.tolist())
    below = [
        positive[span][(offering[span] <= corner).all(axis=1)]
        for span, corner in zip(spans, corners[negative], strict=True)
    ]
    source, sink = len(weights), len(weights) + 1
    lots = np.minimum(abs(weights), np.iinfo(np.int32).max).astype(np.int32)
    givers = np.concatenate([positive, *below])
    takers = np.repeat(negative, [len(rows) for rows in below])
    tails = np.concatenate([np.full(len(negative), source), positive, takers])
    heads = np.concatenate([negative, np.full(len(positive), sink), *below])
    network = csr_array(
        (lots[np.concatenate([negative, givers])], (tails, heads)), shape=(sink + 1, sink + 1)
    )
    given = maximum_flow(network, source, sink).flow[[source]].toarray()[0, negative]
    return [ties[tie] for tie in np.unique(owners[given < -weights[negative]])]


def _joins(corners: Values) -> Iterator[Values]:
    """The coordinate-wise maxima of all groups of `corners`, smallest first: where weight can be least."""
    seen: set[bytes] = set()
    waiting = deque([np.full(corners.shape[1], -np.inf)])
    while waiting:
        for join in np.maximum(corners, waiting.popleft()):
            if join.tobytes() not in seen:
                yield join
                seen.add(join.tobytes())
                waiting.append(join)
        if len(seen) > limits.FACET_JOINS:
            raise WalrasError(
                f"{len(corners)} negative bids share one tie, and checking them takes more than the limit "
                f"of {limits.FACET_JOINS:,} combinations"
            )
