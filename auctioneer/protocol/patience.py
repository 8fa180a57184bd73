"""How long the scenario's step is kept to, so that bidders who never let go cannot use up the rounds."""

from auctioneer.scenario.model import Scenario

_FEWEST, _MOST = 100, 1_000


def is_overlong(scenario: Scenario, rounds: int) -> bool:
    """Whether, after so many rounds, steps double whatever the scenario says.

    Some forty doublings reach the limit on prices, where whoever still holds on is held to its bids.
    """
    return scenario.binding and rounds >= max(_FEWEST, min(_MOST, scenario.max_rounds // 2))
