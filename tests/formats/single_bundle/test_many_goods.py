"""Markets with many goods, where floats guess the way. No guess may change a result."""

import hashlib
import os
import random
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from auctioneer.engine.replay import replay
from auctioneer.formats.single_bundle import mixture
from auctioneer.numerics.float_simplex import FloatSimplex
from tests import markets
from tests.engine.playing import play
from tests.extras import extra, seeded
from tests.formats.single_bundle.bidders import heard
from tests.markets import ECONOMIES
from tests.oracle import Oracle

WIDE = markets.wide_tie(0, 40, 3, 2)


@cache
def wide_auction(name):
    return play(WIDE | {"format": name})


@pytest.mark.parametrize("name", ["singleton", extra("cutting-plane")])
def test_a_wide_tie_ends_as_it_does_without_guesses(name, monkeypatch):
    steered = wide_auction(name)
    assert steered.result["prices"] == play(WIDE).result["prices"]
    assert replay(steered.lines).ok
    monkeypatch.setattr(mixture, "_MANY_GOODS", 1000)
    plain = play(WIDE | {"format": name})
    for field in ("prices", "allocation", "payments"):
        assert steered.result[field] == plain.result[field]


@pytest.mark.parametrize("wild", [False, True], ids=["good guesses", "wild guesses"])
@pytest.mark.parametrize("economy", ECONOMIES)
@seeded(1, 4)
def test_results_match_the_oracle_whatever_is_guessed(economy, wild, monkeypatch, seeds):
    rng = random.Random(0)

    def guess(floats, variables):
        floats.basis = np.array(rng.sample(range(len(variables)), len(floats.basis)))
        floats.duals, floats.gain = np.array([rng.uniform(-(2**70), 2**70) for _ in floats.basis]), -1.0
        return True

    monkeypatch.setattr(mixture, "_MANY_GOODS", 0)
    if wild:
        monkeypatch.setattr(FloatSimplex, "solve", guess)
    for seed in seeds:
        scenario = markets.with_starts(economy(seed), seed) | {"format": "singleton"}
        played = play(scenario)
        Oracle(scenario).check(played.result)
        for good in scenario["goods"]:
            if (reserve := good.get("reserve", 0)) is not None:
                assert all(prices[good["name"]] >= reserve for prices, _ in heard(played.rounds, "b0"))


def questions_digest():
    rounds = wide_auction("singleton").rounds
    return hashlib.sha256(repr([(each["question"], each["seats"]) for each in rounds]).encode()).hexdigest()


def test_other_arithmetic_units_guess_the_same():
    plain = {"PYTHONHASHSEED": "7", "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 FMA3 AVX512F"}
    script = (
        "from tests.formats.single_bundle.test_many_goods import questions_digest; print(questions_digest())"
    )
    root = Path(__file__).parents[3]
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=root, env=os.environ | plain, capture_output=True
    )
    assert run.stdout.decode().strip() == questions_digest(), run.stderr
