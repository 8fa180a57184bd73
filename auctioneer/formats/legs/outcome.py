"""A leg auction's payments, and the audit of its outcome from the answers alone."""

from collections.abc import Iterator, Mapping

from auctioneer.formats.legs.as_bid import declared_values
from auctioneer.formats.legs.at_budget import at_budget
from auctioneer.formats.legs.clock import Clock
from auctioneer.formats.legs.leg import Spot, ledger
from auctioneer.formats.legs.settlement import best_found, is_settled, may_be_cut_short
from auctioneer.market import Bundle, Market
from auctioneer.market.clearing.membership import contains
from auctioneer.market.payments import charges
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.protocol.format import OnceAllowed
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.options import ends_at_target


def is_short_of_target(clock: Clock) -> bool:
    """A price that a budget has stopped holding up stays where it is, if its lots still sell there."""
    scenario = clock.proceedings.scenario
    return ends_at_target(scenario, scenario.target) and not (
        clock.is_at(scenario.target) or clock.tree.has_lost_ties(clock.spot)
    )


def payments(
    market: Market, cleared: Spot, allocation: Mapping[str, Bundle], discounts: Mapping[str, int]
) -> dict[str, int]:
    return charges(
        market,
        cleared.prices,
        allocation,
        discounts=lambda: discounts,
        values=lambda: declared_values(market, cleared, allocation),
        ledger=lambda: ledger(cleared),
    )


def stopped_by_house(proceedings: Proceedings, cleared: Spot) -> list[str]:
    """Those whom the house stopped, and who did not leave."""
    return [
        bidder for bidder, hold in cleared.holds.items() if proceedings.counts_as_left(bidder, hold.cause)
    ]


def audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    market, clock = proceedings.market, Clock(proceedings)
    cleared = clock.tree.spot(outcome.evidence["at"])
    if market.prices_out(cleared.prices) != outcome.prices or cleared.moves != outcome.price_moves:
        yield "the final prices are not those at which the bidding ended"
    clock.jump(cleared)
    if is_short_of_target(clock):
        yield f"the final prices are not the {proceedings.scenario.target} that clear the market"
    if set(outcome.stopped) != set(stopped_by_house(proceedings, cleared)):
        yield "the bidders said to have reached their budget are not those who did"
    for past in proceedings.history:
        for bidder in set(past.context.get("circling", ())) & set(proceedings.bidders):
            if bidder not in clock.watch.circling:
                yield f"round {past.number}: {quoted(bidder)} is stopped at its budget for no cause"
    for bidder, number in clock.watch.contradicted.items() if proceedings.scenario.binding else ():
        yield f"round {number}: the answer of {quoted(bidder)} contradicts its binding bids, yet was accepted"
    allocation = {bidder: market.bundle_in(outcome.allocation[bidder]) for bidder in proceedings.bidders}
    for bidder, bundle in allocation.items():
        if not contains(cleared.demand(bidder), bundle):
            yield f"{quoted(bidder)} gets a bundle that it did not ask for at the final prices"
    yield from misnamed_at_budget(outcome, at_budget(proceedings, cleared, allocation))
    findings = list(_audit_payments(clock, outcome, allocation))
    # The first release put no floors under the answers in settlement, and took each at its word.
    if findings and "floors" not in outcome.evidence and _is_paid_on_trust(proceedings, outcome, allocation):
        findings = list(map(OnceAllowed, findings))
    yield from findings


def _audit_payments(clock: Clock, outcome: Outcome, allocation: Mapping[str, Bundle]) -> Iterator[str]:
    market, cleared, discounts = clock.proceedings.market, clock.spot, {}
    if market.rules.payment_rule.truthful:
        without = _spots_without(clock, outcome, allocation)
        floors = clock.begin_settlement(allocation)
        for bidder in floors.values:
            if not floors.has_cause(bidder):
                yield f"settlement left {quoted(bidder)} unasked"
        for winner, spot in without:
            if winner in outcome.unsettled and may_be_cut_short(clock, floors, winner):
                spot = best_found(clock, cleared, winner)
            elif winner in outcome.unsettled or not is_settled(clock, winner, spot):
                yield f"the settlement of {quoted(winner)} stopped before the others' market cleared"
            discounts[winner] = floors.discount(winner, spot)
    yield from _mischarged(market, outcome, payments(market, cleared, allocation, discounts))


def _is_paid_on_trust(proceedings: Proceedings, outcome: Outcome, allocation: Mapping[str, Bundle]) -> bool:
    market, clock = proceedings.market, Clock(proceedings)
    if outcome.unsettled or not market.rules.payment_rule.truthful:
        return False
    cleared, without = clock.tree.spot(outcome.evidence["at"]), _spots_without(clock, outcome, allocation)
    discounts = {winner: cleared.height(winner) - spot.height(winner) for winner, spot in without}
    wrong = _mischarged(market, outcome, payments(market, cleared, allocation, discounts))
    return not any(wrong) and all(is_settled(clock, winner, spot) for winner, spot in without)


def _spots_without(
    clock: Clock, outcome: Outcome, allocation: Mapping[str, Bundle]
) -> list[tuple[str, Spot]]:
    """Where each winner's settlement is said to have ended, in the order of the legs."""
    spots = outcome.evidence["without"]
    without = [(bidder, clock.tree.spot(spots[bidder])) for bidder in allocation if allocation[bidder]]
    return sorted(without, key=lambda pair: (pair[1].leg.number, pair[1].after))


def _mischarged(market: Market, outcome: Outcome, charged: Mapping[str, int]) -> Iterator[str]:
    return mischarged(outcome, {bidder: market.money_out(ticks) for bidder, ticks in charged.items()})
