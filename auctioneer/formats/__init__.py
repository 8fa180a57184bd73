"""The auction formats, one in each file, which exports it as `FORMAT`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, get_args

from auctioneer.documents import Json
from auctioneer.hall import Conversation, Hall
from auctioneer.market import Market
from auctioneer.result import Outcome
from auctioneer.scenario.model import FormatName, PaymentRule, Scenario
from auctioneer.scenario.valuations import ValuationSpec

NAMES: tuple[FormatName, ...] = get_args(FormatName)

Responder = Callable[[Any], Json]
"""Takes a question in the engine's terms, and gives the answer as JSON."""


@dataclass(frozen=True)
class Format:
    summary: str
    """One plain sentence for someone choosing a format."""

    conduct: Callable[[Hall], Conversation[Outcome]]
    """Runs the auction, or raises MarketError. It depends on the hall and the answers alone."""

    audit: Callable[[Hall, Outcome], Iterable[str]]
    """Whatever in the outcome does not follow from `hall.history`, by whichever path that came about."""

    bot: Callable[[Market, str, ValuationSpec, int], Responder]
    """A truthful bidder, from its name, valuation and a seed. Refuses a valuation that does not fit."""

    check: Callable[[Scenario], None] = lambda scenario: None
    """Raises ScenarioError for a scenario that this format cannot run."""

    payments: tuple[PaymentRule, ...] = get_args(PaymentRule)
    """The rules on offer. `check` refuses the others, with the reason."""


def format_named(name: FormatName) -> Format:
    # Imported on demand, since some formats need scipy and most commands do not.
    found: Format = import_module(f"{__name__}.{name.replace('-', '_')}").FORMAT
    return found
