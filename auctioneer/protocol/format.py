"""The code that a format must provide. The rest is its row in the registry, `scenario/formats.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from auctioneer.market import Bundle, Market
from auctioneer.market.result import Outcome
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import ValuationSpec

Responder = Callable[[Any], Json]
"""Takes a question in the engine's terms, and gives the answer as JSON."""


class OnceAllowed(str):
    """A finding of an audit against something that the first release's rules allowed."""


class Unconfirmed(str):
    """What an audit could neither confirm nor refute, since a solver's time ran out."""


@dataclass(frozen=True)
class Format:
    conduct: Callable[[Proceedings], Conversation[Outcome]]
    """Runs the auction, or raises MarketError. It depends on the proceedings and the answers alone."""

    audit: Callable[[Proceedings, Outcome], Iterable[str]]
    """Whatever in the outcome does not follow from the history, by whichever path that came about."""

    bot: Callable[[Market, str, ValuationSpec, int], Responder]
    """A truthful bidder, from its name, valuation and a seed. Refuses a valuation that does not fit."""

    check: Callable[[Scenario], None] = lambda scenario: None
    """Raises ScenarioError for a scenario that this format cannot run."""

    warnings: Callable[[Scenario], Iterable[str]] = lambda scenario: ()
    """What an operator should know of a scenario that this format can run."""

    itemise: Callable[[Proceedings, Outcome], Outcome] = lambda proceedings, outcome: outcome
    """Adds `awards` and `statistics`, once shortages are shared out. An audit calls it again."""

    worth: Callable[[Market, str, ValuationSpec, Bundle], int] | None = None
    """What a bundle is worth to a bidder in ticks × lots, where the format takes valuations of its own."""
