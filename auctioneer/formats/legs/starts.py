"""A price that descends needs a start."""

from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Good, Scenario, Trade


def starts_for_descent(scenario: Scenario) -> None:
    _require_starts(scenario, complement=False)


def starts_for_ascent(scenario: Scenario) -> None:
    """As the other prices rise, those of complement goods descend."""
    _require_starts(scenario, complement=True)


def _require_starts(scenario: Scenario, *, complement: bool) -> None:
    needed: dict[tuple[str, int], Good | Trade] = {
        ("goods", index): good for index, good in enumerate(scenario.goods) if good.complement == complement
    }
    if not complement:
        needed |= {("trades", index): trade for index, trade in enumerate(scenario.trades)}
    for path, good in needed.items():
        if good.start is None:
            raise ScenarioError(
                f"required, since in {scenario.format} this price descends; "
                "give one above anything a bidder would pay",
                Place(*path, "start", name=good.name),
            )
