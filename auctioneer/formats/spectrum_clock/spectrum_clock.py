"""The clock auction of regulators' spectrum sales, after Ofcom's regulations of 2025 (SI 2025/669)."""

from collections.abc import Iterator
from dataclasses import replace

from auctioneer.formats.spectrum_clock.audit import OPENING, audit, retraced
from auctioneer.formats.spectrum_clock.bot import QuantitiesBot
from auctioneer.formats.spectrum_clock.clock import Clock
from auctioneer.formats.spectrum_clock.report import report
from auctioneer.market.result import Outcome
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.documents import a_few
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.quantities import Share
from auctioneer.scenario.rules import AllocationRules, CapRule


def spectrum_clock(proceedings: Proceedings) -> Conversation[Outcome]:
    """Raise the prices until no good is over-demanded. Everyone then pays them for what it holds."""
    clock, difference = retraced(proceedings)
    if difference:
        proceedings.note("The rounds so far would have gone otherwise, so the clock starts again.")
        clock = Clock(proceedings)
    if proceedings.history:
        report(proceedings, clock)
    while not clock.has_ended:
        answers = yield from proceedings.ask(
            clock.questions(len(proceedings.history) + 1),
            context=None if clock.rounds else dict(OPENING),
            unasked=clock.question(),
        )
        clock.close(len(proceedings.history), answers)
        report(proceedings, clock)
    return replace(clock.outcome(), stopped=clock.at_limit)


def _check(scenario: Scenario) -> None:
    if scenario.target != "lowest":
        raise ScenarioError(
            "spectrum-clock stops as soon as it can, so it has no highest prices", Place("target")
        )
    for index, rule in enumerate(AllocationRules.of(scenario).rules):
        if not isinstance(rule, CapRule):
            raise ScenarioError(
                f"of the rules, spectrum-clock can keep only a cap; for {rule.kind}, use sealed-packages",
                Place("rules", index, "kind"),
            )
    for index, good in enumerate(scenario.goods):
        if good.first_price < 0:
            raise ScenarioError(
                "in spectrum-clock a price starts at 0 or above", Place("goods", index, name=good.name)
            )


def _warnings(scenario: Scenario) -> Iterator[str]:
    free = [good.name for good in scenario.goods if not good.first_price]
    if (
        free
        and isinstance(scenario.step, Share)
        and any(bidder.valuation is None for bidder in scenario.bidders)
    ):
        yield (
            f"From a price of 0, a step that is a share takes dozens of rounds. Give {a_few(free)} a "
            "reserve, or make the step an amount."
        )


FORMAT = Format(spectrum_clock, audit, QuantitiesBot, _check, _warnings)
