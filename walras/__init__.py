"""Walras from Python. docs/reference/python-api.md describes each name; the HTTP client is `bidder_client`.

The names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from auctioneer.engine.bot import Bot
    from auctioneer.engine.replay import Verdict
    from auctioneer.formats.serial_vickrey.bot import utility_answerer
    from auctioneer.market.result import Result
    from auctioneer.numerics.effort import Watch
    from auctioneer.scenario.errors import AnswerError, LogError, MarketError, ScenarioError, WalrasError
    from auctioneer.scenario.model import Scenario
    from auctioneer.solvers.bid_matrix import solve_bids
    from auctioneer.solvers.total_demand import find_prices
    from walras.api import read_scenario, replay, simulate, solve
    from walras.comparing import compare

__all__ = [
    "AnswerError",
    "Bot",
    "LogError",
    "MarketError",
    "Result",
    "Scenario",
    "ScenarioError",
    "Verdict",
    "WalrasError",
    "Watch",
    "compare",
    "find_prices",
    "read_scenario",
    "replay",
    "simulate",
    "solve",
    "solve_bids",
    "utility_answerer",
]

_HOMES = {
    "walras.comparing": ("compare",),
    "auctioneer.engine.bot": ("Bot",),
    "auctioneer.formats.serial_vickrey.bot": ("utility_answerer",),
    "auctioneer.scenario.errors": ("AnswerError", "LogError", "MarketError", "ScenarioError", "WalrasError"),
    "auctioneer.solvers.bid_matrix": ("solve_bids",),
    "auctioneer.solvers.total_demand": ("find_prices",),
    "auctioneer.engine.replay": ("Verdict",),
    "auctioneer.numerics.effort": ("Watch",),
    "auctioneer.market.result": ("Result",),
    "auctioneer.scenario.model": ("Scenario",),
    "walras.api": ("read_scenario", "replay", "simulate", "solve"),
}

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module 'walras' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
