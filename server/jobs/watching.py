"""A worker's side of a long solve: it says how far it is, and stops once its result is of no use."""

import json
from collections.abc import Callable

from auctioneer.numerics.effort import SolverProgress, Watch
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from auctioneer.scenario.rules import SolverSeconds


def solver_seconds(scenario: Scenario) -> float:
    """0 for a format that has no solver."""
    return SolverSeconds.of(scenario).solver_seconds if FORMATS[scenario.format].packages else 0


def reporting(tell: Callable[[str], None], is_unwanted: Callable[[], bool]) -> Watch:
    return Watch(lambda progress: tell(_written(progress)), is_unwanted)


def _written(progress: SolverProgress) -> str:
    gap = None if progress.gap is None else write_money(progress.gap)
    return json.dumps(progress._asdict() | {"gap": gap})
