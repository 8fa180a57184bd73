"""A market seen through value queries: "what is this bundle worth to you?"

Paes Leme and Wong (2020) call whoever answers an *agent*. Here a bidder is one agent or several, since
each positive bid stands on its own, and the house is an agent for each reserve, ceiling and step of a
supply curve. Bundles are in the engine's terms, and values in ticks × lots above that of the empty bundle.
"""

import random
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from auctioneer.market import Bundle, Market
from auctioneer.market.clearing.network import Clearing
from auctioneer.market.demand.direction import NOTHING, add_to
from auctioneer.market.payments import cost
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.build import build_any_table, build_table, build_valuation
from auctioneer.market.valuations.limited import LimitedBids, Written
from auctioneer.market.valuations.table import Table
from auctioneer.scenario.errors import ScenarioError, WalrasError, at, valuation_of
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import supply_curve
from auctioneer.scenario.valuations import TableSpec, ValuationSpec

QUERIES = 5_000_000
"""The most value queries for one market."""

HOUSE = ""
"""The house's name as the owner of an agent. No bidder's name is blank."""

BEYOND_ANY_VALUE = 2**64

Ranges = dict[int, tuple[int, int]]
"""The fewest and the most lots of each good. Goods left out cannot be held."""


class Meter:
    """Counts value queries, so that a market which needs too many is refused and not waited for."""

    def __init__(self) -> None:
        self.queries = 0

    def count(self, queries: int = 1) -> None:
        self.queries += queries
        if self.queries > QUERIES:
            raise ScenarioError(
                f"this market needs more than the limit of {QUERIES:,} value queries; use larger lots, or "
                "write the valuations as bids and use the method dc"
            )


@dataclass(frozen=True, eq=False)
class Agent:
    bidder: str
    ranges: Ranges
    oracle: Callable[[Bundle], int | None]
    """Asked only within `ranges`. None means that the bundle is impossible."""
    meter: Meter
    listed: Table | None = None
    """Every possible bundle, where the valuation was written as a table."""

    def value(self, bundle: Bundle) -> int | None:
        self.meter.count()
        return self.oracle(bundle)

    def entries(self, ranges: Ranges) -> Iterator[tuple[Bundle, int]]:
        """Every possible bundle within `ranges`, with its value."""
        for row in product(*(range(low, high + 1) for low, high in ranges.values())):
            bundle = {good: lots for good, lots in zip(ranges, row, strict=True) if lots}
            if (value := self.value(bundle)) is not None:
                yield bundle, value

    def spare(self, bundle: Bundle) -> list[int]:
        """The coordinates from which a lot could go."""
        return [NOTHING, *(good for good, (low, _) in self.ranges.items() if bundle.get(good, 0) > low)]

    def room(self, bundle: Bundle) -> list[int]:
        """The coordinates to which a lot could come."""
        return [NOTHING, *(good for good, (_, high) in self.ranges.items() if bundle.get(good, 0) < high)]

    def swaps(self, bundle: Bundle, value: int) -> Iterator[tuple[int, int, int]]:
        """Each possible swap of one lot: what is given, what is taken, and the value lost.

        Giving NOTHING adds a lot, and taking NOTHING removes one.
        """
        room = self.room(bundle)
        for give in self.spare(bundle):
            for take in room:
                if give != take and (after := self.value(swapped(bundle, give, take))) is not None:
                    yield give, take, value - after

    def run(self, bundle: Bundle, give: int, take: int, loss: int, most: int) -> int:
        """How many lots, up to `most`, can be swapped for `loss` each, given that one can."""
        if give != NOTHING:
            most = min(most, bundle.get(give, 0) - self.ranges[give][0])
        if take != NOTHING:
            most = min(most, self.ranges[take][1] - bundle.get(take, 0))
        if most == 1:
            return 1
        value = self.value(bundle)
        assert value is not None

        def bent(lots: int) -> bool:
            return self.value(swapped(bundle, give, take, lots)) != value - lots * loss

        return 1 if bent(2) else 2 + bisect_left(range(3, most + 1), True, key=bent)

    def demand(self, prices: Sequence[int], scale: int = 1) -> tuple[Bundle, int]:
        """A best bundle at prices in 1/`scale` ticks, and its value.

        For substitutes, a bundle that no swap improves is best (Paes Leme and Wong, Definition 8).
        """
        # Bids that buy from each other gain something with no lot at all.
        priced, value = [*prices, 0], self.value({}) or 0
        bundle: Bundle = {}
        while True:
            swaps = (
                (loss * scale + priced[take] - priced[give], give, take, loss)
                for give, take, loss in self.swaps(bundle, value)
            )
            regret, give, take, loss = min(swaps, default=(0, 0, 0, 0))
            if regret >= 0:
                return bundle, value
            lots = self.run(bundle, give, take, loss, BEYOND_ANY_VALUE)
            bundle, value = swapped(bundle, give, take, lots), value - lots * loss


def swapped(bundle: Bundle, give: int, take: int, lots: int = 1) -> Bundle:
    after = dict(bundle)
    for good, change in ((give, -lots), (take, lots)):
        if good != NOTHING and (held := after.pop(good, 0) + change):
            after[good] = held
    return after


def by_bidder(
    market: Market, agents: Sequence[Agent], held: Sequence[tuple[Bundle, int]]
) -> dict[str, tuple[Bundle, int]]:
    """Each bidder's bundle and value, from those of the agents."""
    totals: dict[str, tuple[Bundle, int]] = {bidder: ({}, 0) for bidder in market.may_sell}
    for agent, (bundle, value) in zip(agents, held, strict=True):
        if agent.bidder != HOUSE:
            lots, worth = totals[agent.bidder]
            add_to(lots, bundle)
            totals[agent.bidder] = lots, worth + value
    return totals


def available(market: Market) -> list[int]:
    """The most lots of each good that one party could end up with, in users' terms."""
    lots = [good.supply for good in market.goods]
    for offered in market.may_sell.values():
        for name, most in offered.items():
            lots[market.number(name)] += most
    return [max(0, most) for most in lots]


def within_reach(market: Market, agent: Agent, most: Sequence[int]) -> Ranges:
    """The agent's ranges, up to one lot past the `most` available. For substitutes that changes no price."""
    most = [BEYOND_ANY_VALUE if good in market.ceilings else lots for good, lots in enumerate(most)]
    return {
        good: (low, min(high, most[good] + 1))
        if market.signs[good] > 0
        else (max(low, -most[good] - 1), high)
        for good, (low, high) in agent.ranges.items()
    }


def build_valuations(
    market: Market, scenario: Scenario, substitutes: bool = True, skip: Mapping[str, object] | None = None
) -> dict[str, Written]:
    """The valuation of each bidder not in `skip`. Tables are checked to be `substitutes` if that is asked."""

    def build(bidder: str, spec: ValuationSpec | None) -> Written:
        if spec is None:
            raise WalrasError("has no valuation, and a solver needs every bidder's")
        if isinstance(spec, TableSpec) and not substitutes:
            return build_any_table(market, bidder, spec, budgeted=True)
        try:
            return build_valuation(market, bidder, spec, budgeted=True)
        except WalrasError as error:
            if isinstance(spec, TableSpec) and build_table(market, bidder, spec).complements():
                raise WalrasError(f"{error}. Or use the method general, which takes any table") from None
            raise

    valuations = {}
    for index, bidder in enumerate(scenario.bidders):
        if bidder.name not in (skip or {}):
            with at(valuation_of(index, bidder.name), ScenarioError):
                valuations[bidder.name] = build(bidder.name, bidder.valuation)
    return valuations


def build_agents(
    market: Market,
    valuations: Mapping[str, Written],
    seed: int | None,
    meter: Meter,
    others: Sequence[Agent] = (),
) -> list[Agent]:
    """Agents for `valuations` and the `others`, in the order that `seed` draws for ties, then the house's."""
    agents = list(others)
    for bidder, valuation in valuations.items():
        if isinstance(valuation, Table):
            agents.append(_table_agent(bidder, valuation, meter))
        elif isinstance(valuation, LimitedBids):
            agents.append(
                limited(_list_agent(bidder, valuation.whole, len(market.goods), meter), valuation.box)
            )
        elif any(bid.cancels for bid in valuation.bids):
            agents.append(_list_agent(bidder, valuation, len(market.goods), meter))
        else:
            agents += [_bid_agent(bidder, bid, meter) for bid in valuation.bids]
    agents.sort(key=lambda agent: agent.bidder)
    random.Random(seed or 0).shuffle(agents)
    bidders = list(agents)
    for good, most in enumerate(available(market)):
        sign, steps = market.signs[good], supply_curve(market.goods[good])
        kept = [(market.price_in(good, step.price), step.quantity, sign) for step in steps]
        if good in market.reserves:
            # Room for a lot more than it could ever hold keeps the price from falling below the reserve.
            kept.append((market.reserves[good], most + 1, sign))
        if good in market.ceilings:
            wanted = sum(sign * agent.ranges.get(good, (0, 0))[sign > 0] for agent in bidders)
            kept.append((market.ceilings[good], wanted + abs(market.supply[good]) + 1, -sign))
        for price, lots, side in kept:
            agents.append(_bid_agent(HOUSE, Bid.of(lots, (Offer(good, price, lots),), side), meter))
    return agents


def limited(agent: Agent, box: Mapping[int, tuple[int, int]]) -> Agent:
    """The agent without the bundles that pass a limit."""
    ranges = {
        good: (max(low, box[good][0]), min(high, box[good][1])) if good in box else (low, high)
        for good, (low, high) in agent.ranges.items()
    }

    def oracle(bundle: Bundle) -> int | None:
        fits = NOTHING not in box or box[NOTHING][0] <= -sum(bundle.values()) <= box[NOTHING][1]
        return agent.oracle(bundle) if fits else None

    return Agent(agent.bidder, ranges, oracle, agent.meter)


def _table_agent(bidder: str, table: Table, meter: Meter) -> Agent:
    values = {frozenset(bundle.items()): value for bundle, value in table.entries}
    ranges: Ranges = {}
    for bundle, _ in table.entries:
        for good, lots in bundle.items():
            low, high = ranges.get(good, (0, 0))
            ranges[good] = min(low, lots), max(high, lots)
    return Agent(bidder, ranges, lambda bundle: values.get(frozenset(bundle.items())), meter, table)


def _bid_agent(bidder: str, bid: Bid, meter: Meter) -> Agent:
    offers: dict[int, list[Offer]] = {}
    for offer in sorted(bid.offers, key=lambda offer: -bid.side * offer.value):
        offers.setdefault(offer.good, []).append(offer)

    def oracle(bundle: Bundle) -> int | None:
        if bid.side * sum(bundle.values()) > bid.quantity:
            return None
        value = 0
        for good, lots in bundle.items():
            left = bid.side * lots
            for offer in offers[good]:
                value += offer.value * min(left, offer.lots)
                if (left := left - offer.lots) <= 0:
                    break
        return bid.side * value

    return Agent(bidder, _ranges([bid]), oracle, meter)


def _list_agent(bidder: str, bids: BidList, goods: int, meter: Meter) -> Agent:
    """Negative bids give no value directly. A bundle x is worth the least of U(p) + p · x over all prices."""
    latest, offers = (0,) * goods, sum(len(bid.offers) for bid in bids.bids)

    @cache
    def value(lots: tuple[int, ...]) -> int | None:
        nonlocal latest
        prices, clearing = latest, Clearing(dict(enumerate(lots)))
        while True:
            meter.count(5 * offers)
            clearing.update(bidder, bids.demand(prices))
            direction = clearing.direction(1, "lowest") or clearing.direction(-1, "highest")
            if direction is None:
                latest = prices
                return bids.utility(prices) + cost(prices, dict(enumerate(lots)))
            change = next(bids.changes(prices, direction, BEYOND_ANY_VALUE), None)
            if change is None:
                return None
            prices = direction.move(prices, change[0])

    def oracle(bundle: Bundle) -> int | None:
        return value(tuple(bundle.get(good, 0) for good in range(goods)))

    return Agent(bidder, _ranges([bid for bid in bids.bids if not bid.cancels]), oracle, meter)


def _ranges(bids: Sequence[Bid]) -> Ranges:
    ranges: Ranges = {}
    for bid in bids:
        for good, _, lots in bid.offers:
            low, high = ranges.get(good, (0, 0))
            ranges[good] = (low, high + lots) if bid.side > 0 else (low - lots, high)
    return ranges
