"""Core payments for a CATS file as a programmer would first write them: one fresh integer program a question.

HiGHS runs as it comes, except that it may leave no gap. The script prints the welfare and the revenue.
"""

import json
import sys
from pathlib import Path

import highspy
import numpy as np

Bid = tuple[int, float, list[int]]


def read(file: Path) -> list[Bid]:
    """Each bid's bidder, value and goods. Bids that share a dummy good are one bidder's."""
    lines = [line.split() for line in file.read_text(encoding="utf-8").splitlines()]
    real = next(int(line[1]) for line in lines if line[:1] == ["goods"])
    bids, owners = list[Bid](), dict[int, int]()
    for line in (line for line in lines if line[-1:] == ["#"] and line[0].isdigit()):
        goods = [int(each) for each in line[2:-1]]
        owner = next((owners[good] for good in goods if good in owners), len(bids))
        owners |= {good: owner for good in goods if good >= real}
        bids.append((owner, float(line[1]), goods))
    return bids


def winners(bids: list[Bid], less: dict[int, float]) -> dict[int, float]:
    """Each winner's bid, if every bid counts for `less` by its bidder."""
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    rows = 1 + max(good for _, _, goods in bids for good in goods)
    for _ in range(rows):
        solver.addRow(-np.inf, 1, 0, [], [])
    for owner, value, goods in bids:
        solver.addCol(less.get(owner, 0) - value, 0, 1, len(goods), goods, [1] * len(goods))
    solver.changeColsIntegrality(len(bids), range(len(bids)), [1] * len(bids))
    solver.run()
    chosen = zip(bids, solver.getSolution().col_value, strict=True)
    return {owner: value for (owner, value, _), share in chosen if share > 0.5}


def above_vickrey(most: np.ndarray, rows: list[tuple[list[int], float]]) -> np.ndarray:
    """The least in all that meets the rows, and of that the evenest, if the quadratic solver finds it."""
    solver, every = highspy.Highs(), range(len(most))
    solver.silent()
    solver.addCols(len(most), np.ones(len(most)), np.zeros(len(most)), most, 0, [], [], [])
    for payers, least in rows:
        solver.addRow(least, np.inf, len(payers), payers, [1] * len(payers))
    solver.run()
    vertex = np.array(solver.getSolution().col_value)
    solver.addRow(-np.inf, vertex.sum() + 1e-7, len(most), every, [1] * len(most))
    solver.passHessian(len(most), len(most), 1, every, every, [1] * len(most))
    solver.setOptionValue("qp_iteration_limit", 10_000)
    solver.run()
    is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(solver.getSolution().col_value) if is_solved else vertex


def core(bids: list[Bid]) -> tuple[float, float]:
    won = winners(bids, {})
    welfare, names, rows = sum(won.values()), list(won), []
    without = (winners([bid for bid in bids if bid[0] != name], {}) for name in names)
    kept = vickrey = np.array([max(welfare - sum(each.values()), 0) for each in without])
    while True:
        rivals = winners(bids, dict(zip(names, kept, strict=True)))
        payers = [place for place, name in enumerate(names) if name not in rivals]
        if kept[payers].sum() <= (most := welfare - sum(rivals.values())) + 1e-5:
            return welfare, welfare - kept.sum()
        rows.append((payers, vickrey[payers].sum() - most))
        kept = vickrey - above_vickrey(vickrey, rows)


if __name__ == "__main__":
    print(json.dumps(dict(zip(("welfare", "house_balance"), core(read(Path(sys.argv[1]))), strict=True))))
