"""A sincere bidder: it follows its best bundle within its eligibility, from price point 0 to 1.

Bids for one good must go one way. So it drops a lot where it stops wanting it for the rest of the round,
and adds one where it starts to.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from auctioneer.formats.spectrum_clock.best_bundles import Choices, Chooser, from_bids, from_table
from auctioneer.formats.spectrum_clock.bids import Bid, most_lots
from auctioneer.formats.spectrum_clock.questions import QuantitiesQuestion
from auctioneer.formats.spectrum_clock.report import write_bid
from auctioneer.market import UNLIMITED, Bundle, Market
from auctioneer.market.rules import rules_for
from auctioneer.market.valuations.bids import BidList, extremes
from auctioneer.market.valuations.build import build_as_written
from auctioneer.market.valuations.bundle_value import tabulated
from auctioneer.market.valuations.table import Table
from auctioneer.protocol.question import at_budget_field
from auctioneer.scenario.documents import Json
from auctioneer.scenario.options import Points
from auctioneer.scenario.valuations import SynergySpec, ValuationSpec

if TYPE_CHECKING:
    from auctioneer.formats.spectrum_clock.shortlists import Shortlists

Levels = dict[int, list[tuple[int, int]]]
"""For each good, the price points from which the bidder wants other lots than before, and those lots."""


class QuantitiesBot:
    def __init__(self, market: Market, bidder: str, spec: ValuationSpec, seed: int) -> None:
        self._market, self._bidder = market, bidder
        self._valuation = valuation = _built(market, bidder, spec)
        if not isinstance(valuation, Table | BidList):
            wanted = dict.fromkeys(valuation.goods, 1)
        elif isinstance(valuation, Table):
            wanted = {good: UNLIMITED for bundle, _ in valuation.entries for good in bundle}
        else:
            wanted = dict.fromkeys((offer.good for bid in valuation.bids for offer in bid.offers), 0)
            wanted |= {good: most for good, (_, most) in extremes(valuation.bids).items() if good in wanted}
        # In the market's order, so that ties do not go by the order in which the values were written.
        self._caps = {good: min(wanted[good], most_lots(market, bidder, good)) for good in sorted(wanted)}
        self._points = {good: Points.of(market.goods[good]).points for good in wanted}
        self._rules = rules_for(market, bidder)

    def __call__(self, question: QuantitiesQuestion) -> Json:
        choices = self._choices(question)
        bids = self._sincere(choices)
        # A budget that is merely vast has ties broken in the same way.
        is_short = question.within_budget and bids != self._sincere(replace(choices, budget=UNLIMITED - 1))
        return {"bids": [write_bid(self._market, bid) for bid in bids], **at_budget_field(is_short)}

    def _sincere(self, choices: Choices) -> tuple[Bid, ...]:
        levels = self._separately(choices)
        return _bids(choices, _followed(self._chooser(choices), choices) if levels is None else levels)

    def _choices(self, question: QuantitiesQuestion) -> Choices:
        market, (_, max_lots, budget) = self._market, self._market.limits[self._bidder]
        spans = {good: question.span(market, good) for good in self._caps | question.holding}
        return Choices(
            spans,
            max((high - low for low, high in spans.values()), default=0) or 1,
            question.holding,
            self._caps,
            self._points,
            UNLIMITED if question.eligibility is None else question.eligibility,
            UNLIMITED if max_lots is None else max_lots,
            UNLIMITED if budget is None else budget // market.money_out(1),
            self._rules,
        )

    @cached_property
    def _marginals(self) -> dict[int, list[tuple[int, int]]] | None:
        """If goods are valued separately: each one's values, highest first, and the lots wanted below."""
        if not isinstance(self._valuation, BidList) or not _is_separate(self._valuation):
            return None
        marginals: dict[int, list[tuple[int, int]]] = {good: [] for good in self._caps}
        wanted = Counter[int]()
        for good, value, lots in sorted((bid.offers[0] for bid in self._valuation.bids), reverse=True):
            wanted[good] = min(wanted[good] + lots, self._caps[good])
            marginals[good].append((value, wanted[good]))
        return marginals

    def _separately(self, choices: Choices) -> Levels | None:
        """A short cut where no good bears on another, so that each lot is dropped at its value."""
        if self._marginals is None or choices.budget < UNLIMITED:
            return None
        levels: Levels = {}
        for good, (low, high) in choices.spans.items():
            lots, own = 0, []
            for value, wanted in self._marginals.get(good, ()):
                if value <= low:
                    break
                if value <= high:
                    own.append((-(-(value - low) * choices.steps // (high - low)), lots))
                lots = wanted
            if own or lots != choices.holding.get(good, 0):
                levels[good] = [(0, lots), *reversed(own)]
        most = choices.holding | {good: own[0][1] for good, own in levels.items()}
        return levels if choices.allows({good: lots for good, lots in most.items() if lots}) else None

    @cached_property
    def _searched(self) -> "BidList | Table | Shortlists":
        """The valuation as a table, if filling its bids greedily could go wrong and it has few bundles."""
        bids = self._valuation
        if not isinstance(bids, BidList):
            return bids
        plain = len(set(self._points.values())) <= 1 and self._market.limits[self._bidder].budget is None
        if plain and not self._rules and (len(bids.bids) == 1 or _is_separate(bids)):
            return bids
        return tabulated(bids, self._caps) or bids

    def _chooser(self, choices: Choices) -> Chooser:
        searched = self._searched
        if isinstance(searched, BidList):
            return from_bids(searched, choices)
        return from_table(searched if isinstance(searched, Table) else searched.table(choices), choices)


def _built(market: Market, bidder: str, spec: ValuationSpec) -> "BidList | Table | Shortlists":
    if not isinstance(spec, SynergySpec):
        return build_as_written(market, bidder, spec)
    from auctioneer.formats.spectrum_clock.shortlists import Shortlists

    return Shortlists(market, spec)


def _is_separate(bids: BidList) -> bool:
    return all(len(bid.offers) == 1 and not bid.cancels for bid in bids.bids)


def _followed(best: Chooser, choices: Choices) -> Levels:
    """Find by halving each price point at which the best bundle changes."""

    def changes(start: int, first: Bundle, end: int, last: Bundle) -> Iterator[tuple[int, Bundle]]:
        if first != last and end - start == 1:
            yield end, last
        elif first != last:
            between = best(middle := (start + end) // 2)
            yield from changes(start, first, middle, between)
            yield from changes(middle, between, end, last)

    levels: Levels = {}
    before, opening = choices.holding, best(0)
    for point, bundle in [(0, opening), *changes(0, opening, choices.steps, best(choices.steps))]:
        for good, _ in bundle.items() ^ before.items():
            levels.setdefault(good, []).append((point, bundle.get(good, 0)))
        before = bundle
    return levels


def _bids(choices: Choices, levels: Levels) -> tuple[Bid, ...]:
    """The bids that go one way towards each good's last level."""
    bids = []
    for good, own in sorted(levels.items()):
        (low, high), held = choices.spans[good], choices.holding.get(good, 0)
        way, distance = 1 if own[-1][1] > held else -1, UNLIMITED
        distances: dict[int, int] = {}
        for point, lots in reversed(own):
            distance = max(0, min(distance, way * (lots - held)))
            distances.setdefault(low + (high - low) * point // choices.steps, distance)
        gone = 0
        for price, distance in sorted(distances.items()):
            if distance > gone:
                bids.append(Bid(good, held + way * distance, price, way * (distance - gone)))
                gone = distance
    return tuple(bids)
