"""The one module that talks to the solver, HiGHS. Call it from inside an `Effort`'s threads.

Its arithmetic is floating, so each point that it finds is rounded and checked in whole numbers.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from math import frexp, inf, ldexp
from typing import Any, NamedTuple

import highspy
import numpy as np

from auctioneer.numerics.effort import Effort
from auctioneer.numerics.integer_program import NO_BOUND, Floats, Integers, Program
from auctioneer.numerics.nearest_point import nearest_point

_Status = highspy.HighsModelStatus

_ALWAYS: dict[str, Any] = {"output_flag": False, "threads": 1}
_BRANCHING: dict[str, Any] = {
    # The programs come reduced and with a good point to beat, and then plain branching is the quickest.
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 0,
    "mip_lp_age_limit": 0,
    "mip_improving_solution_save": True,
}
_MANY_COLUMNS = 5_000
"""Past so many, the interior-point method is far quicker from a cold start, and presolving is too slow to
wait for, since nothing can interrupt it."""
_TRIAL_NODES = 200
_WHOLE = (_Status.kOptimal, _Status.kInfeasible, _Status.kObjectiveBound)
_CUT_SHORT = (_Status.kInterrupt, _Status.kTimeLimit, _Status.kSolutionLimit)
_SCALED_BITS = 20
"""Amounts are scaled down to so many bits, which is the size that the solver's tolerances are made for."""


@dataclass(frozen=True)
class Relaxation:
    """A price for each row. Any prices give a bound, and those of the linear program give the least."""

    program: Program
    duals: Floats
    point: Floats | None = None
    basis: highspy.HighsBasis | None = None

    def margins(self, values: Floats) -> Floats:
        return values - self.program.priced(self.duals)

    def bound(self, values: Floats, most: Integers) -> float:
        """No point within `most` is worth more."""
        sides = np.where(self.duals > 0, self.program.high, self.program.low)
        terms = np.concatenate([self.duals * sides, np.maximum(self.margins(values), 0) * most])
        return float(terms.sum() + 1e-14 * np.abs(terms).sum())


class Found(NamedTuple):
    points: list[Integers]
    """Each better than the one before."""
    bound: float
    """No point is worth more. After a whole search that is the last point's worth, or else the floor."""
    is_whole: bool


def relax(
    program: Program, values: Floats, most: Integers, effort: Effort, like: Relaxation | None = None
) -> Relaxation | None:
    """Solve the linear program, starting from one `like` it. None if even fractions cannot meet the rows."""
    fallback = Relaxation(program, np.zeros(len(program.low)) if like is None else like.duals)
    if not len(values):
        return None if program.completed(most) is None else Relaxation(program, fallback.duals, values)
    if effort.is_over:
        return fallback
    scale = _scale(values)
    is_large = like is None and len(values) > _MANY_COLUMNS
    solver = _solver(effort, {"presolve": "off", "solver": "ipm" if is_large else "simplex"})
    _load(solver, program, values * scale, np.zeros_like(most), most, whole=False)
    if like and like.basis:
        solver.setBasis(like.basis)
    solver.run()
    if (status := solver.getModelStatus()) != _Status.kOptimal:
        return None if status == _Status.kInfeasible else fallback
    solution = solver.getSolution()
    duals = -np.array(solution.row_dual) / scale
    duals[np.where(duals > 0, program.high, -program.low) == NO_BOUND] = 0
    return Relaxation(program, duals, np.array(solution.col_value), solver.getBasis())


def maximise(
    relaxed: Relaxation,
    values: Floats,
    most: Integers,
    effort: Effort,
    *,
    floor: float = -inf,
    margin: float = 0.5,
    any_will_do: bool = False,
    choices: Collection[int] = (),
    on_gap: Callable[[float], object] | None = None,
) -> Found:
    """The best point, if one beats `floor` by more than `margin`.

    The relaxation tells what each column must lose. Those that lose least are tried first. The point that
    they give rules out every column that loses too much, and often only a few are left to search.

    `choices` are rows that come to 0 or 1, and on which the search may branch as on a column.
    """
    program, points = relaxed.program, list[Integers]()
    bound, margins, scale = relaxed.bound(values, most), relaxed.margins(values), _scale(values)

    def take(point: Floats) -> bool:
        nonlocal floor
        exact = program.completed(np.rint(point).astype(np.int64))
        if exact is not None and (worth := float(values @ exact)) > floor + margin:
            points.append(exact)
            floor = worth
        return exact is not None

    def show(best: float = -inf, inside: float = inf) -> None:
        if on_gap and (gap := min(left, inside) - max(floor, best)) < inf:
            on_gap(max(gap, 0))

    if relaxed.point is not None:
        take(relaxed.point) or take(np.floor(relaxed.point + 1e-9))
    left = bound
    for allowance in _allowances(relaxed, margins, most):
        show()
        if left <= floor + margin or (points and any_will_do) or effort.is_over:
            break
        allowance = min(allowance, slack := bound - floor - margin)
        options = {"objective_bound": -(floor + margin) * scale, "mip_abs_gap": margin * scale}
        options |= {} if allowance == slack else {"mip_max_nodes": _TRIAL_NODES}
        ranges = _within(margins, most, allowance)
        narrowed = _narrowed(relaxed, allowance)
        solver, kept = _branching(narrowed, values * scale, *ranges, effort, options)
        _add_slacks(solver, [row for row in choices if narrowed.low[row] < narrowed.high[row]])
        if on_gap and allowance == slack:
            solver.cbMipInterrupt.subscribe(
                lambda event: show(
                    -event.data_out.mip_primal_bound / scale, -event.data_out.mip_dual_bound / scale
                )
            )
        solver.run()
        are_exact = [take(point) for point in _points(solver, kept, len(values))]
        if all(are_exact[-1:]):
            left = min(
                left,
                max(_left_inside(solver) / scale, floor, -inf if allowance == slack else bound - allowance),
            )
        if allowance == slack:
            break
    is_whole = left <= floor + margin
    return Found(points, floor if is_whole else left, is_whole)


def _allowances(relaxed: Relaxation, margins: Floats, most: Integers) -> Iterator[float]:
    """Growing losses to search within: first a few more of them than there are fractions, at last all."""
    program, point = relaxed.program, np.zeros(0) if relaxed.point is None else relaxed.point
    losses = np.sort(np.abs(np.concatenate([margins[most > 0], relaxed.duals[program.low < program.high]])))
    losses = losses[losses >= 1e-6]
    fractions = np.count_nonzero(np.abs(point - np.rint(point)) > 1e-9)
    count = 2 * fractions + 10
    while 3 * count - 2 * fractions < len(losses):
        yield float(losses[count - fractions]) * (1 + 1e-9) + 1e-6
        count *= 4
    yield inf


def _within(margins: Floats, most: Integers, allowance: float) -> tuple[Integers, Integers]:
    """The range of each column in which it loses no more than the allowance."""
    steps = np.minimum(allowance / np.maximum(np.abs(margins), 1e-9) + 1e-6, most).astype(np.int64)
    return np.where(margins > 0, most - steps, 0), np.where(margins < 0, steps, most)


def _narrowed(relaxed: Relaxation, allowance: float) -> Program:
    """The same for rows: each unit by which one stays short of its bound loses its price."""
    program, duals = relaxed.program, relaxed.duals
    steps = allowance / np.maximum(np.abs(duals), 1e-9) + 1e-6
    is_bound, units = steps < 2**31, np.minimum(steps, 2**31).astype(np.int64)
    low = np.where(is_bound & (duals > 0), np.maximum(program.low, program.high - units), program.low)
    high = np.where(is_bound & (duals < 0), np.minimum(program.high, program.low + units), program.high)
    return replace(program, low=low, high=high)


def _branching(
    program: Program, values: Floats, least: Integers, most: Integers, effort: Effort, options: dict[str, Any]
) -> tuple[highspy.Highs, Integers]:
    """A solver for the columns that can be used, and which those are. It needs at least one."""
    kept = np.union1d(np.flatnonzero(most), [0])
    tolerance = float(np.clip(0.1 / np.abs(program.factors).max(initial=1), 1e-9, 1e-6))
    own = {"mip_feasibility_tolerance": tolerance, "presolve": "off" if len(kept) > _MANY_COLUMNS else "on"}
    solver = _solver(effort, _BRANCHING | options | own)
    _load(solver, program.among(kept), values[kept], least[kept], most[kept], whole=True)
    return solver, kept


def _add_slacks(solver: highspy.Highs, rows: list[int]) -> None:
    """Give each of these rows a last column, which is 1 where the rest of it is 0."""
    for row in rows:
        solver.addCol(0, 0, 1, 1, np.array([row], np.int32), np.ones(1))
        solver.changeColIntegrality(solver.getNumCol() - 1, highspy.HighsVarType.kInteger)
        solver.changeRowBounds(row, 1, 1)


def _left_inside(solver: highspy.Highs) -> float:
    """The most that a point in the part of the search that was not done could be worth."""
    if (status := solver.getModelStatus()) in _WHOLE:
        return -inf
    return (
        -solver.getInfo().mip_dual_bound
        if status in _CUT_SHORT and solver.getInfo().mip_node_count > 0
        else inf
    )


def _points(solver: highspy.Highs, kept: Integers, size: int) -> Iterator[Floats]:
    found = [each.col_value for each in solver.getSavedMipSolutions()]
    if solver.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        found.append(solver.getSolution().col_value)
    for listed in found:
        point = np.zeros(size)
        point[kept] = listed[: len(kept)]
        yield point


def least_and_evenest(rows: Floats, low: Floats, most: Floats) -> Floats:
    """Of the x from 0 to `most` with `rows` x ≥ `low`, those of least sum; of those, the nearest to 0."""
    if not len(rows):
        return np.zeros(len(most))
    scale, solver = _scale(most), _solver(None, {"presolve": "off"})
    solver.addVars(len(most), np.zeros(len(most)), most * scale)
    solver.changeColsCost(len(most), np.arange(len(most), dtype=np.int32), np.ones(len(most)))
    for row, bound in zip(rows, low * scale, strict=True):
        (used,) = row.nonzero()
        solver.addRow(bound, inf, len(used), used.astype(np.int32), row[used])
    solver.run()
    # The least sums are where every row and bound that has a price holds with nothing to spare.
    tight, prices = np.array(solver.getSolution().row_dual) > 1e-9, np.array(solver.getSolution().col_dual)
    x, free = np.where(prices < -1e-9, most, 0), np.abs(prices) <= 1e-9
    rows, low, unit = rows[:, free], low - rows @ x, np.eye(int(free.sum()))
    bounds = np.concatenate([low, -low[tight], np.zeros(len(unit)), -most[free]])
    x[free] = nearest_point(np.vstack([rows, -rows[tight], unit, -unit]), bounds)
    return x


def _scale(amounts: Floats) -> float:
    return ldexp(1, min(_SCALED_BITS - frexp(np.abs(amounts).max(initial=1))[1], 0))


def _solver(effort: Effort | None, options: dict[str, Any]) -> highspy.Highs:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (_ALWAYS | options).items():
        status = solver.setOptionValue(name, value)
        assert status == highspy.HighsStatus.kOk, name
    if effort:
        solver.setOptionValue("time_limit", float(effort.seconds))
        for callback in (solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt):
            callback.subscribe(lambda event: event.interrupt(effort.is_over))
    return solver


def _load(
    solver: highspy.Highs, program: Program, values: Floats, least: Integers, most: Integers, *, whole: bool
) -> None:
    solver.passModel(
        len(values),
        len(program.low),
        len(program.factors),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        -values,
        least.astype(float),
        most.astype(float),
        np.where(program.low == -NO_BOUND, -inf, program.low),
        np.where(program.high == NO_BOUND, inf, program.high),
        np.searchsorted(program.columns, np.arange(len(values))).astype(np.int32),
        program.rows.astype(np.int32),
        program.factors.astype(float),
        np.full(len(values), whole, np.int32),
    )
