"""What every clock format does around its own phases: open, repair, allocate and charge."""

from collections.abc import Callable
from functools import partial

from auctioneer.bots.sets import set_bot
from auctioneer.clearing.allocation import allocate
from auctioneer.clock.clock import Clock
from auctioneer.clock.outcome import audit, ends_at_target, payments
from auctioneer.clock.settlement import settle
from auctioneer.formats import Format
from auctioneer.hall import Conversation, Hall
from auctioneer.questions.demand import DemandQuestion
from auctioneer.result import Outcome
from auctioneer.scenario.model import Scenario

Phases = Callable[[Clock, Scenario], Conversation[None]]


def clock_format(summary: str, phases: Phases, *checks: Callable[[Scenario], None]) -> Format:
    def check(scenario: Scenario) -> None:
        for each in checks:
            each(scenario)

    return Format(summary, partial(_conduct, phases), audit, set_bot, check)


def _conduct(phases: Phases, hall: Hall) -> Conversation[Outcome]:
    market, scenario = hall.market, hall.scenario
    if not hall.history:
        yield from hall.ask(dict.fromkeys(hall.bidders, DemandQuestion(market.start)))
    clock = Clock(hall)
    if len(hall.history) > 1 and ends_at_target(scenario):
        # Taking up again: the repair below works from anywhere, so start from the best prices known.
        clock.resume()
    else:
        yield from phases(clock, scenario)
        if ends_at_target(scenario) and not clock.is_at(scenario.target):
            problem = (
                f"are not the {scenario.target} that clear" if clock.clearing.clears() else "do not clear"
            )
            hall.note(
                f"These prices {problem} the market, since the start was past them. They are corrected now."
            )
    yield from _repair(clock, scenario)

    cleared = clock.spot
    in_order = sorted(hall.bidders, key=hall.draw)
    allocation = allocate(market, cleared.prices, {bidder: cleared.demand(bidder) for bidder in in_order})
    assert allocation is not None
    clock.reporter.allocated(cleared, allocation)
    without = {}
    if scenario.payments == "vickrey":
        without = yield from settle(clock, [bidder for bidder in hall.bidders if allocation[bidder]])
    due = payments(market, cleared, allocation, without)
    evidence = {"at": cleared.to_json(), "without": {name: spot.to_json() for name, spot in without.items()}}
    return Outcome.from_ticks(market, cleared.prices, allocation, due, cleared.moves, evidence)


def _repair(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Ascend, then descend. Once is enough, unless an answer dropped a best bundle unseen in a wide tie."""
    if ends_at_target(scenario):
        while not clock.is_at(scenario.target):
            yield from clock.ascend(scenario.target)
            yield from clock.descend(scenario.target)
    else:
        yield from clock.clear()
