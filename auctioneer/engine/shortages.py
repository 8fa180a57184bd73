"""Share out a good of which, at its ceiling, more is wanted than there is.

The formats clear the market as if the house made up any shortage at the ceiling. Here those lots are taken
back, with their price. What is left of a Vickrey payment is then what the real lots cost the others.

The house goes without first. Then the largest purchases are cut to one level, so that asking for more gains
nothing. Of 7 lots, buyers who want 1, 5 and 9 get 1, 3 and 3.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from auctioneer.market import Market
from auctioneer.market.result import Outcome
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Good, Scenario
from auctioneer.scenario.valuations import TableSpec

_OTHERWISE = 'leave the ceiling out, or set "rationed": false if the house can supply what is missing'


def check_rationing(scenario: Scenario, good: Good) -> None:
    """Refuse a good whose lots could not be taken back at their price."""
    if not good.rationed or good.ceiling is None or not FORMATS[scenario.format].priced:
        return
    if scenario.payment_rule.as_bid or scenario.pays_cut_off:
        raise ScenarioError(
            f"buyers would share a shortage at that price, which {scenario.payments} payments do not charge; "
            f"use clearing payments, {_OTHERWISE}",
            Place("ceiling"),
        )
    for bidder in scenario.bidders:
        if isinstance(bidder.valuation, TableSpec) and not _can_do_with_fewer(bidder.valuation, good.name):
            raise ScenarioError(
                f"a shortage could leave {quoted(bidder.name)} with a bundle that its table lacks; "
                f"list each bundle with fewer lots of this good too, {_OTHERWISE}",
                Place("ceiling"),
            )


def rationed(proceedings: Proceedings, outcome: Outcome) -> Outcome:
    """The outcome without the lots that do not exist."""
    cuts: dict[str, dict[str, int]] = {}
    for good in proceedings.market.goods:
        for bidder, lots in _cuts(proceedings, outcome, good) if good.rationed else ():
            cuts.setdefault(bidder, {})[good.name] = lots
    return replace(_with_lots(proceedings.market, outcome, cuts, -1), rationed=cuts) if cuts else outcome


def unrationed(market: Market, outcome: Outcome) -> Outcome:
    """The outcome as its format concluded it."""
    return replace(_with_lots(market, outcome, outcome.rationed, 1), rationed={})


def audit_rationing(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    if rationed(proceedings, unrationed(proceedings.market, outcome)).rationed != outcome.rationed:
        yield "the shortage at a ceiling is not shared out by the rule"


def levelled(wanted: Mapping[str, int], lots: int) -> dict[str, int]:
    """Equal shares of so many lots, but to nobody more than it wants. The first get the odd ones.

    >>> levelled({"A": 9, "B": 5, "C": 1}, 8)
    {'A': 4, 'B': 3, 'C': 1}
    """
    shares, waiting = {}, sorted(wanted, key=wanted.__getitem__, reverse=True)
    while waiting and wanted[waiting[-1]] * len(waiting) <= lots:
        modest = waiting.pop()
        shares[modest] = wanted[modest]
        lots -= wanted[modest]
    for place, bidder in enumerate([bidder for bidder in wanted if bidder not in shares]):
        shares[bidder] = lots // len(waiting) + (place < lots % len(waiting))
    return {bidder: shares[bidder] for bidder in wanted}


def _cuts(proceedings: Proceedings, outcome: Outcome, good: Good) -> Iterator[tuple[str, int]]:
    held = {bidder: bundle.get(good.name, 0) for bidder, bundle in outcome.allocation.items()}
    there = max(good.supply, 0) - sum(min(lots, 0) for lots in held.values())
    buyers = [bidder for bidder, lots in held.items() if lots > 0]
    buyers.sort(key=lambda bidder: proceedings.draw("shortage", good.name, bidder))
    linked = {bidder for bidder in buyers if _is_linked(proceedings.market, outcome.allocation[bidder])}
    for served_first in (True, False):
        wanted = {bidder: held[bidder] for bidder in buyers if (bidder in linked) == served_first}
        shares = levelled(wanted, there)
        there -= sum(shares.values())
        yield from ((bidder, held[bidder] - lots) for bidder, lots in shares.items() if lots < held[bidder])


def _is_linked(market: Market, bundle: Mapping[str, int]) -> bool:
    """Whether a purchase goes with a sale or a complement, which may be worth less without it."""
    return len({(lots > 0, market.signs[market.number(name)]) for name, lots in bundle.items() if lots}) > 1


def _with_lots(
    market: Market, outcome: Outcome, changes: Mapping[str, Mapping[str, int]], sign: int
) -> Outcome:
    allocation, payments = dict(outcome.allocation), dict(outcome.payments)
    for bidder, change in changes.items():
        bundle = dict(allocation[bidder])
        for name, lots in change.items():
            bundle[name] = bundle.get(name, 0) + sign * lots
            payments[bidder] += sign * lots * market.lot * outcome.prices[name]
        allocation[bidder] = {name: lots for name, lots in bundle.items() if lots}
    return replace(outcome, allocation=allocation, payments=payments)


def _can_do_with_fewer(table: TableSpec, good: str) -> bool:
    def key(bundle: Mapping[str, int]) -> frozenset[tuple[str, int]]:
        return frozenset((name, lots) for name, lots in bundle.items() if lots)

    listed = {key(entry.bundle) for entry in table.entries}
    buying = (entry.bundle for entry in table.entries if entry.bundle.get(good, 0) > 0)
    return all(key({**bundle, good: bundle[good] - 1}) in listed for bundle in buying)
