"""List the choices of a small knapsack, so that the linear program can only mix whole ones.

Under a budget or a cap with weights, fractions fill the last bit of room that whole lots cannot. Among many
bidders those bits add up to a gap that branching does not close. A column for each choice leaves no such gap
(Dantzig and Wolfe 1960).
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from auctioneer.numerics.integer_program import NO_BOUND, Integers, Program

_MOST_TRIED = 5_000
_MOST_LISTED = 200


def spelled_out(program: Program, blocks: Iterable[range]) -> Program:
    """The program in which each block of columns with few choices takes at most one of them.

    The new columns and rows come last. They rule out only points that a change within one block would better.
    """
    sizes = np.bincount(program.rows, minlength=len(program.low))
    entries, lows, highs = [(program.rows, program.columns, program.factors)], [program.low], [program.high]
    row, column = len(program.low), len(program.values)
    for block in blocks:
        if (choices := _choices(program, block, sizes)) is None:
            continue
        # Each column of the block is what the choice says, and the last row allows one choice.
        links = np.column_stack([choices, np.ones(len(choices), np.int64)])
        columns, rows = links.nonzero()
        own = np.arange(len(block))
        entries += [(row + rows, column + columns, links[columns, rows])]
        entries += [(row + own, block.start + own, np.full_like(own, -1))]
        lows.append(np.array([0] * len(block) + [-NO_BOUND]))
        highs.append(np.array([0] * len(block) + [1]))
        row, column = row + len(block) + 1, column + len(choices)
    rows, columns, factors = map(np.concatenate, zip(*entries, strict=True))
    order, added = np.argsort(columns, kind="stable"), (0, column - len(program.values))
    return replace(
        program,
        values=np.pad(program.values, added),
        most=np.pad(program.most, added, constant_values=1),
        low=np.concatenate(lows),
        high=np.concatenate(highs),
        rows=rows[order],
        columns=columns[order],
        factors=factors[order],
    )


def _choices(program: Program, block: range, sizes: Integers) -> Integers | None:
    """The block's points but 0, less those that another beats with the same use of the rows that it shares.

    None if they are many. `sizes` counts the entries in each row.
    """
    if 2 * len(block) > _MOST_LISTED:
        return None
    span = slice(*np.searchsorted(program.columns, [block.start, block.stop]))
    rows, places, counts = np.unique(program.rows[span], return_inverse=True, return_counts=True)
    matrix = np.zeros((len(block), len(rows)), np.int64)
    matrix[program.columns[span] - block.start, places] = program.factors[span]
    is_own = counts == sizes[rows]
    own = rows[is_own]
    points = _points(matrix[:, is_own], program.most[block], program.low[own], program.high[own])
    if points is None:
        return None
    points = points[points.any(axis=1)]
    worths = points @ program.values[block]
    uses, kinds = np.unique(points @ matrix[:, ~is_own], axis=0, return_inverse=True)
    best = np.full(len(uses), -NO_BOUND)
    np.maximum.at(best, kinds, worths)
    choices: Integers = points[worths == best[kinds]]
    return choices if len(choices) <= _MOST_LISTED else None


def _points(matrix: Integers, most: Integers, low: Integers, high: Integers) -> Integers | None:
    """Every whole x up to `most` with x · `matrix` from `low` to `high`, or None if they are many."""
    points, reach = np.zeros((1, 0), np.int64), matrix * most[:, None]
    for column, top in enumerate(most.tolist()):
        if len(points) * (top + 1) > _MOST_TRIED:
            return None
        points = np.column_stack([points.repeat(top + 1, axis=0), np.tile(np.arange(top + 1), len(points))])
        used, rest = points @ matrix[: column + 1], reach[column + 1 :]
        can_hold = (used + rest.clip(max=0).sum(axis=0) <= high) & (
            used + rest.clip(min=0).sum(axis=0) >= low
        )
        points = points[can_hold.all(axis=1)]
    return points
