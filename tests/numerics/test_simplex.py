"""The simplex against HiGHS."""

import random

import numpy as np
import pytest
from scipy.optimize import linprog

from auctioneer.numerics.guided_simplex import GuidedTableau
from auctioneer.numerics.simplex import Tableau
from tests.extras import seeded


@pytest.mark.parametrize("kind", [Tableau, GuidedTableau])
@seeded(6, 30)
def test_the_simplex_stays_optimal_as_the_program_grows(kind, seeds):
    for seed in seeds:
        rng, tableau = random.Random(seed), kind()
        totals = [rng.randint(0, 3) for _ in range(4)] + [9]
        rows = [tableau.equation(total) for total in totals]
        variables, columns = list(tableau.slacks), np.eye(5, dtype=int).tolist()
        for _ in range(4):
            for _ in range(3):
                columns.append([rng.randint(-2, 3) for _ in range(4)] + [1])
                variables.append(
                    tableau.variable(dict(zip(rows, columns[-1], strict=True)), rng.randint(-2, 5))
                )
            tableau.reprice(rng.choice(variables), rng.randint(-3, 3))
            tableau.solve()
            best = linprog([-each.gain for each in variables], A_eq=np.transpose(columns), b_eq=totals)
            assert float(tableau.gain) == pytest.approx(-best.fun)
            values = np.array([tableau.value(each) for each in variables], dtype=object)
            assert values.min() >= 0
            assert list(values @ np.array(columns, dtype=object)) == totals
            assert sum(tableau.dual(row) * totals[row] for row in rows) == tableau.gain
