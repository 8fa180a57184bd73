"""The auction that finds prices from total demand alone. Paes Leme and Wong (2020), section 4."""

from functools import partial

from auctioneer.bots.bundles import bundle_bot
from auctioneer.errors import ScenarioError
from auctioneer.formats import Format
from auctioneer.probing.conduct import conduct
from auctioneer.probing.cuts import cut_and_confirm
from auctioneer.probing.proof import audit
from auctioneer.scenario.model import Scenario


def _check(scenario: Scenario) -> None:
    if scenario.payments not in FORMAT.payments:
        raise ScenarioError(
            f"payments: {scenario.payments} payments add up along a path of prices from the start, and in "
            "cutting-plane prices jump about; use vickrey or clearing, or the format singleton"
        )


FORMAT = Format(
    "Bidders name one bundle at a time, and each round's total demand rules out half of the possible prices.",
    partial(conduct, cut_and_confirm),
    audit,
    bundle_bot,
    _check,
    payments=("vickrey", "clearing"),
)
