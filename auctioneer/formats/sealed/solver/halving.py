"""A book of about half the rows, with about the same equilibrium prices."""

from dataclasses import replace

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import ANY_AMOUNT, BidArrays

_LARGE = 4
"""A row of so many times the mean lots is too large for another to stand in for it."""


def halved(arrays: BidArrays) -> BidArrays:
    """Rows are paired with others of about their size and value, and one of each pair bids for both."""
    is_kept = arrays.lots > _LARGE * arrays.lots[arrays.lots < ANY_AMOUNT].mean()
    is_kept |= arrays.lots >= ANY_AMOUNT
    order = np.lexsort((np.add.reduceat(arrays.value, arrays.first), arrays.lots, arrays.sells))
    order = order[~is_kept[order]]
    # Taking the first of some pairs and the second of others leans neither way.
    pairs = np.arange(len(order) // 2)
    copies = is_kept.astype(np.int64)
    copies[order[2 * pairs + pairs % 2]] = 2
    copies[order[2 * len(pairs) :]] = 1
    by_slot, owned = copies.repeat(arrays.size), arrays.owned.nonzero()[0]
    supply = arrays.supply + arrays.total(owned, arrays.cap[owned] * (by_slot[owned] - 1))
    return replace(arrays, lots=arrays.lots * copies, cap=arrays.cap * by_slot).only(copies > 0, supply)
