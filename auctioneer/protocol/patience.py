"""How long the scenario's step is kept to, so that bidders who never let go cannot use up the rounds."""

from auctioneer.scenario.model import Scenario

_MOST_PATIENT = 1_000


def is_overlong(scenario: Scenario, rounds: int) -> bool:
    """Whether, after so many rounds, steps double whatever the scenario says.

    Some forty doublings reach the limit on prices, where whoever still holds on is held to its bids.
    """
    return scenario.binding and rounds >= min(_MOST_PATIENT, scenario.max_rounds // 2)
