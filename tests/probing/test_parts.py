"""The simplex against HiGHS, what answers imply against brute force, and the shrinking region."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from auctioneer.market import Market
from auctioneer.probing.probe import Probe
from auctioneer.probing.region import Region
from auctioneer.probing.simplex import Tableau
from auctioneer.probing.steering import SteeredTableau
from auctioneer.probing.testimony import Testimony as Heard  # pytest would take it for a test class
from auctioneer.scenario.checks import parse_scenario
from tests.markets import ECONOMIES
from tests.oracle import Oracle


@pytest.mark.parametrize("kind", [Tableau, SteeredTableau])
def test_the_simplex_stays_optimal_as_the_program_grows(kind):
    for seed in range(30):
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


@pytest.mark.parametrize("economy", ECONOMIES)
def test_a_bundle_known_to_be_best_is_best(economy):
    inferred = 0
    for seed in range(4):
        rng, scenario = random.Random(seed), economy(seed)
        market, oracle = Market(parse_scenario(scenario)), Oracle(scenario)
        testimony = Heard(market, "b0")
        for number in range(40):
            prices = {name: Fraction(rng.randint(-4, 28), 4) for name in market.names}
            probe, best = Probe(market.fine_prices_in(prices)), oracle.demand("b0", prices)
            for known in testimony.best(probe):
                bundle = market.bundle_out(testimony.bundles[known])
                assert tuple(bundle.get(name, 0) for name in market.names) in best
                inferred += 1
            named = dict(zip(market.names, rng.choice(sorted(best)), strict=True))
            testimony.hear(probe, market.bundle_in(named), number)
    assert inferred > 40


def test_a_probe_touches_the_corners_of_its_simplex():
    probe = Probe([Fraction(7, 4), Fraction(-1, 2), 3, Fraction(1, 2)])
    corners = {corner for corner in product(range(-2, 5), repeat=4) if probe.touches(corner)}
    assert corners == {(1, -1, 3, 0), (2, -1, 3, 0), (2, 0, 3, 1)}


def test_cuts_close_in_on_a_minimum():
    goal = np.array([123_456.0, -7.0, 999_990.0, 0.0])
    region = Region([-(10**6)] * 4, [10**6] * 4)
    for _ in range(150):
        region.cut(np.sign(region.centre - goal) * [1, 2, 3, 4], region.centre)
    assert np.abs(region.centre - goal).max() < 0.5
