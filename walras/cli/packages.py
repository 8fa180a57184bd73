"""The end of an auction of packages, for people to read: the bids that won, and why they pay what they do."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from auctioneer.market.awards import Award, MustBeat, PackageAward
from auctioneer.market.result import Result
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from walras.cli.bundles import describe_bundle
from walras.cli.terminal import count, table

_MOST_GROUPS = 10
_MOST_NAMED = 4


def winning_bids(scenario: Scenario, result: Result, side: int) -> Iterator[str]:
    """`side` is -1 where the sums are what the sellers receive."""
    rows = []
    for bidder, own in groupby(result.awards or (), key=lambda award: award.bidder):
        won = [(_lots(each), _amount(each, scenario.lot)) for each in own]
        lines = [
            (describe_bundle({g: side * n for g, n in lots.items()}, scenario.lot), paid)
            for lots, paid in won
        ]
        lines += [("in all", result.payments[bidder])] * (len(won) > 1)
        rows += [(bidder * (not at), write_money(side * paid), what) for at, (what, paid) in enumerate(lines)]
    if rows:
        yield from table(("Bidder", "Pays" if side > 0 else "Receives", "For"), rows, words={0, 2})
    losers = [bidder for bidder, bundle in result.allocation.items() if not bundle]
    if losers:
        yield f"{_some(losers)} win{'s' * (len(losers) == 1)} nothing."


def explanation(scenario: Scenario, result: Result) -> Iterator[str]:
    if result.gap:
        yield (
            "NOT PROVED BEST: the search was stopped, and another choice of winners could be better by up "
            f"to {write_money(result.gap)}."
        )
    elif result.gap is not None:
        yield "The winners are proved best."
    if result.unsettled:
        yield f"Not settled in time, so in the house's favour: the payments of {_some(result.unsettled)}."
    groups = [each for each in result.must_beat if each.bids or each.amount]
    if result.in_core is False:
        yield "These payments lie outside the core: other bids offer the house a better deal."
    for group in groups[:_MOST_GROUPS]:
        yield _had_to_beat(scenario, result, group)
    if rest := groups[_MOST_GROUPS:]:
        yield f"The result's must_beat has {count(len(rest), 'more such group')}; see --json, or an export."


def _had_to_beat(scenario: Scenario, result: Result, group: MustBeat) -> str:
    paid = sum((result.payments[winner] for winner in group.winners), Fraction(0))
    are, together = ("is", "") if len(group.winners) == 1 else ("are", " together")
    rivals = _some([_bid(scenario, bid) for bid in group.bids]) or "the house's own reserves and ceilings"
    if group.bids and sum(_amount(bid, scenario.lot) for bid in group.bids) != group.amount:
        rivals += ", with what becomes of the other lots"
    who, amount = _some(group.winners), write_money(abs(group.amount))
    if paid < group.amount:
        does = f"{are} paid {write_money(-paid)}" if paid < 0 else f"{are} charged {write_money(paid)}"
        return f"{who} {does}{together}, where it takes {amount} to beat {rivals}."
    due = "can be paid at most" if group.amount < 0 else "must pay"
    return f"{who} {due} {amount}{together}, to beat {rivals}."


def _bid(scenario: Scenario, bid: Award | PackageAward) -> str:
    bundle, amount = _lots(bid), write_money(abs(_amount(bid, scenario.lot)))
    lots = {good: abs(each) for good, each in bundle.items()}
    what = describe_bundle(lots, scenario.lot) if len(lots) <= _MOST_NAMED else count(len(lots), "good")
    return f"{bid.bidder} ({amount} for {what})"


def _lots(award: Award | PackageAward) -> dict[str, int]:
    return {award.good: award.lots} if isinstance(award, Award) else award.bundle


def _amount(award: Award | PackageAward, lot: Fraction) -> Fraction:
    return award.price * award.lots * lot if isinstance(award, Award) else award.amount


def _some(names: Sequence[str]) -> str:
    shown = (
        list(names)
        if len(names) <= _MOST_NAMED + 1
        else [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
