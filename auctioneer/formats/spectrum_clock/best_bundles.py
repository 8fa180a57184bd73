"""A valuation's best bundle within a bidder's limits, at each price point of a round.

With lots of unequal points that is a knapsack problem. It is solved exactly for a table, and for any list
of bids that allows few enough bundles to be written as one. A longer list is filled greedily, which is
exact for one bid, or for goods valued separately, unless eligibility runs out among unequal points or a
budget does, or a cap binds.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf

from auctioneer.market import Bundle
from auctioneer.market.payments import cost
from auctioneer.market.rules import Weighed
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.table import Table


@dataclass(frozen=True)
class Choices:
    """One bidder's view of a round, over the goods that it values. Price points run from 0 to `steps`."""

    spans: Mapping[int, tuple[int, int]]
    steps: int
    holding: Bundle
    caps: Mapping[int, int]
    points: Mapping[int, int]
    eligibility: int
    max_lots: int
    budget: int
    rules: Sequence[Weighed]

    def prices(self, point: int) -> dict[int, int]:
        """In ticks × `steps`."""
        return {good: low * self.steps + (high - low) * point for good, (low, high) in self.spans.items()}

    def paying_at(self, point: int) -> int:
        """The price point at which a bundle must be affordable. So a lot goes at the last at which it is."""
        return min(point + 1, self.steps)

    def allows(self, bundle: Bundle) -> bool:
        return (
            all(lots <= self.caps[good] for good, lots in bundle.items())
            and sum(self.points[good] * lots for good, lots in bundle.items()) <= self.eligibility
            and sum(bundle.values()) <= self.max_lots
            and all(rule.admits(rule.weight(bundle)) for rule in self.rules)
        )


Chooser = Callable[[int], Bundle]
"""From a price point to the best bundle there. Of tied ones, that which stays best as prices rise."""


def from_table(table: Table, choices: Choices) -> Chooser:
    """Prices only rise, so a bundle is out if it leaves less at the start than another at the end."""
    steps, held, lines = choices.steps, choices.holding, []
    lows, highs = ({good: span[end] for good, span in choices.spans.items()} for end in (0, 1))
    at_the_start = [value - cost(lows, bundle) for bundle, value in table.entries]
    at_the_end = -inf
    for index in sorted(range(len(at_the_start)), key=at_the_start.__getitem__, reverse=True):
        if at_the_start[index] < at_the_end:
            break
        bundle, value = table.entries[index]
        if choices.allows(bundle):
            low, high = value - at_the_start[index], cost(highs, bundle)
            moved = sum(abs(lots - held.get(good, 0)) - held.get(good, 0) for good, lots in bundle.items())
            lines.append((value * steps, low * steps, high - low, moved, index))
            if high <= choices.budget:
                at_the_end = max(at_the_end, value - high)

    def best(point: int) -> Bundle:
        ranked = (
            (posted + slope * point - value, slope, moved, index)
            for value, posted, slope, moved, index in lines
            if posted + slope * choices.paying_at(point) <= choices.budget * steps
        )
        return table.entries[min(ranked)[-1]][0]

    return best


def from_bids(bids: BidList, choices: Choices) -> Chooser:
    steps, spans, points = choices.steps, choices.spans, choices.points
    offers = [
        (value * steps, spans[good][1] - spans[good][0], -choices.holding.get(good, 0), good, number, lots)
        for number, bid in enumerate(bids.bids)
        for good, value, lots in bid.offers
        if value > spans[good][0]
    ]
    quantities = [bid.quantity for bid in bids.bids]
    weights = {
        good: [(cap, rule.weights[good]) for cap, rule in enumerate(choices.rules) if good in rule.weights]
        for good in spans
    }
    cancelling, unequal = any(bid.cancels for bid in bids.bids), len(set(points.values())) > 1

    def fill(
        ranked: Iterable[tuple[int, ...]], prices: Mapping[int, int], caps: Mapping[int, int]
    ) -> tuple[int, Bundle]:
        surplus, bundle, left = 0, dict[int, int](), list(quantities)
        eligible, room, money = choices.eligibility, choices.max_lots, choices.budget * steps
        free = [rule.most or 0 for rule in choices.rules]
        for loss, _, _, good, number, offered in ranked:
            price, taken = prices[good], bundle.get(good, 0)
            affordable = money // price if price else offered
            lots = min(offered, left[number], caps[good] - taken, eligible // points[good], room, affordable)
            for cap, weight in weights[good]:
                lots = min(lots, free[cap] // weight)
            if lots > 0 and not bids.bids[number].cancels:
                for cap, weight in weights[good]:
                    free[cap] -= lots * weight
                bundle[good], surplus = taken + lots, surplus - loss * lots
                left[number] -= lots
                eligible, room, money = eligible - lots * points[good], room - lots, money - lots * price
        return surplus, bundle

    def uncancelled(ranked: Iterable[tuple[int, ...]]) -> dict[int, int]:
        """The caps, cut to what the list asks for once its negative bids are taken away."""
        net, left = Counter[int](), list(quantities)
        for _, _, _, good, number, offered in ranked:
            lots = min(offered, left[number])
            left[number] -= lots
            net[good] += -lots if bids.bids[number].cancels else lots
        return {good: min(most, net[good]) for good, most in choices.caps.items()}

    def best(point: int) -> Bundle:
        prices, paid = choices.prices(point), choices.prices(choices.paying_at(point))
        ranked = sorted((loss, *rest) for value, *rest in offers if (loss := prices[rest[2]] - value) < 0)
        caps = uncancelled(ranked) if cancelling else choices.caps
        orders = [ranked, sorted(ranked, key=lambda each: each[0] / points[each[3]])] if unequal else [ranked]
        return max((fill(order, paid, caps) for order in orders), key=lambda filled: filled[0])[1]

    return best
