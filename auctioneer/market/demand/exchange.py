"""The exchange property, which is what "substitutes" means for a table or a listed set."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Row = tuple[int, ...]

_CELLS_AT_ONCE = 2**20


def failed_exchange(values: Mapping[Row, int]) -> tuple[Row, Row] | None:
    """Two rows that show `values` not to be M-concave, or None if it is. All rows have the same sum.

    In an M-concave function any two rows can swap a lot, each moving towards the other, with no loss
    in total value. It is enough to test rows two swaps apart, and that the rows hang together
    (Murota 2003, the local exchange theorem).
    """
    order = sorted(values)
    rows = np.array(order, dtype=np.int64)
    rows -= rows.min(axis=0)
    worth = np.array([values[row] for row in order], dtype=np.int64)
    # Rows are looked up by a linear hash, so that a swap is an addition.
    weights = np.random.default_rng(0).integers(2**63, size=len(order[0])).astype(np.uint64)
    codes: NDArray[np.uint64] = np.dot(rows.astype(np.uint64), weights)
    by_code = np.argsort(codes)
    sorted_codes = codes[by_code]
    rows = rows.astype(np.min_scalar_type(-int(rows.max()) - 1))
    columns = np.ascontiguousarray(rows.T)

    def value_at(wanted: NDArray[np.uint64]) -> NDArray[np.int64]:
        found = by_code[np.searchsorted(sorted_codes, wanted).clip(max=len(order) - 1)]
        return np.where(codes[found] == wanted, worth[found], -(2**61))

    # Each row meets all earlier ones. Rows go in batches, which for a small table is all of them at once.
    batch = max(1, _CELLS_AT_ONCE // rows.size)
    for start in range(1, len(order), batch):
        end = min(start + batch, len(order))
        distance = np.abs(columns[:, None, : end - 1] - columns[:, start:end, None]).sum(
            axis=0, dtype=np.int64
        )
        distance[:, start:][~np.tri(end - start, end - start - 1, -1, dtype=bool)] = np.iinfo(np.int64).max
        cut_off = np.flatnonzero(distance.min(axis=1) > 2)
        later, earlier = np.divmod(np.flatnonzero(distance[: min(cut_off, default=batch)] == 4), end - 1)
        later += start
        gaps = rows[earlier] - rows[later]
        give = weights[(gaps < 0).argmax(axis=1)]
        takes = (gaps > 0).argmax(axis=1), -1 - (gaps > 0)[:, ::-1].argmax(axis=1)
        swaps = [weights[take] - give for take in takes]
        best = np.maximum(
            *(value_at(codes[later] + swap) + value_at(codes[earlier] - swap) for swap in swaps)
        )
        failed = np.flatnonzero(best < worth[later] + worth[earlier])
        if len(failed):
            return order[earlier[failed[0]]], order[later[failed[0]]]
        if len(cut_off):
            return order[distance[cut_off[0]].argmin()], order[start + cut_off[0]]
    return None
