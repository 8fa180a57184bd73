"""What every leg format does around its own phases: open, repair, allocate and charge."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from auctioneer.formats.legs.at_budget import at_budget
from auctioneer.formats.legs.clock import Clock
from auctioneer.formats.legs.leg_tree import opening_questions
from auctioneer.formats.legs.outcome import audit, is_short_of_target, payments, stopped_by_house
from auctioneer.formats.legs.settlement import best_found, settle
from auctioneer.formats.legs.window_bot import set_bot
from auctioneer.formats.legs.windows import opening_window
from auctioneer.market.clearing.allocation import allocate
from auctioneer.market.result import Outcome
from auctioneer.protocol.foreseen_failures import check_settlement
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import asks_windows, ends_at_target

Phases = Callable[[Clock, Scenario], Conversation[None]]


def leg_format(
    phases: Phases, check: Callable[[Scenario], None] = Format.check, *, both_ways: bool = False
) -> Format:
    """Where prices move `both_ways` by turns, a window lies on both sides of them."""
    return Format(partial(_conduct, phases, both_ways), audit, set_bot, check)


def _conduct(phases: Phases, both_ways: bool, proceedings: Proceedings) -> Conversation[Outcome]:
    market, scenario = proceedings.market, proceedings.scenario
    if not proceedings.history:
        check_settlement(proceedings)
        is_due = asks_windows(scenario) and not proceedings.window
        window = opening_window(proceedings, both_ways=both_ways) if is_due else None
        yield from proceedings.ask(opening_questions(proceedings), window=window)
    clock = Clock(proceedings, both_ways=both_ways)
    if len(proceedings.history) > 1 and ends_at_target(scenario, scenario.target):
        # Taking up again: the repair below works from anywhere, so start from the best prices known.
        clock.resume()
    else:
        yield from phases(clock, scenario)
        if is_short_of_target(clock):
            problem = (
                f"are not the {scenario.target} that clear" if clock.clearing.clears() else "do not clear"
            )
            proceedings.note(
                f"These prices {problem} the market, since the start was past them. They are corrected now."
            )
    yield from _repair(clock, scenario)

    cleared = clock.spot
    in_order = sorted(proceedings.bidders, key=proceedings.draw)
    allocation = allocate(market, cleared.prices, {bidder: cleared.demand(bidder) for bidder in in_order})
    assert allocation is not None
    clock.reporter.allocated(cleared, allocation)
    stopped, held_back = stopped_by_house(proceedings, cleared), at_budget(proceedings, cleared, allocation)
    discounts, without, unsettled = {}, {}, []
    if scenario.payment_rule.truthful:
        winners = [bidder for bidder in proceedings.bidders if allocation[bidder]]
        floors = clock.begin_settlement(allocation)
        settled = yield from settle(clock, floors, winners)
        unsettled = [winner for winner in winners if winner not in settled]
        without = settled | {winner: best_found(clock, cleared, winner) for winner in unsettled}
        discounts = {winner: floors.discount(winner, spot) for winner, spot in without.items()}
    due = payments(market, cleared, allocation, discounts)
    spots = {name: spot.to_json() for name, spot in without.items()}
    evidence = {"at": cleared.to_json(), "without": spots, "floors": True}
    outcome = Outcome.from_ticks(market, cleared.prices, allocation, due, cleared.moves, evidence)
    return replace(outcome, stopped=stopped, unsettled=unsettled, at_budget=held_back)


def _repair(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Ascend, then descend. Once is enough, unless an answer dropped a best bundle unseen in a wide tie."""
    while is_short_of_target(clock):
        yield from clock.ascend(scenario.target)
        if is_short_of_target(clock):
            yield from clock.descend(scenario.target)
    yield from clock.clear()
