"""Everyone's bids and the house's rules, as one program in whole numbers.

A column is a part of a bid, and counts how often that is accepted. It is worth what it bids above the
reserves, so lots that stay unsold need no column. Lots that go unmet are a row's overrun.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import lcm
from random import Random
from typing import NamedTuple, TypeVar

import numpy as np

from auctioneer.market import UNLIMITED, Bundle, Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.payments import cost
from auctioneer.market.rules import Weighed, weighed_rules
from auctioneer.market.valuations.packages import PackageBid, Part, most_in_all
from auctioneer.numerics.integer_program import NO_BOUND, Builder, Integers
from auctioneer.numerics.spelling_out import spelled_out
from auctioneer.scenario import limits
from auctioneer.scenario.model import Scenario

Lists = Mapping[str, Sequence[PackageBid]]
HOUSE = " "
"""The owner of a list that only fills gaps, and pays nothing. No bidder's name is blank."""
_Item = TypeVar("_Item")


class Accepted(NamedTuple):
    """So many times one part of a bid. The first three are places in the lists."""

    bidder: str
    bid: int
    part: int
    times: int


class _Entered(NamedTuple):
    """A bid's columns, and the one that is 1 if it wins, where that matters."""

    parts: dict[int, Part]
    switch: int | None
    groups: tuple[str, ...]


class Book:
    def __init__(self, market: Market, lists: Lists, rules: Sequence[Weighed] | None = None) -> None:
        """The seed shuffles the columns, which is how it breaks ties. `rules` replace the scenario's."""
        assert isinstance(market.rules, Scenario)
        self.market, self.lists = market, lists
        self.rules = weighed_rules(market) if rules is None else rules
        self._credits = {name: credit.of_price for name, credit in market.credits.items()}
        self.scale = lcm(*(credit.denominator for credit in self._credits.values()))
        """The program's units in a tick. It is 1 unless there are credits."""
        self._bases = [market.reserves.get(good, 0) for good in range(len(market.goods))]
        self._builder, self._random = Builder(), Random(market.rules.seed)
        self._parts: dict[int, tuple[Accepted, Part]] = {}
        self._winners: dict[int, dict[int, int]] = {each.number: {} for each in self.rules}
        self.columns: dict[str, range] = {}
        self.presence: dict[str, list[int]] = {}
        """For each bidder, columns that add up to 1 if it wins anything."""
        self.choices: dict[str, int] = {}
        """For a bidder whose bids are all alternatives, the row that is 1 if it wins."""
        knapsacks = []
        for bidder in self._shuffled(sorted(lists)):
            first, row = self._builder.size, self._builder.row_count
            self._enter_list(bidder)
            self.columns[bidder] = range(first, self._builder.size)
            if bidder not in self.choices and self._builder.has_knapsack(row):
                knapsacks.append(self.columns[bidder])
        self.balances = self._enter_goods()
        """The row of each good."""
        for each in self.rules:
            self._enter_count(each)
        self._builder.tighten(limits.PACKAGE_LOTS)
        self.program = spelled_out(self._builder.build(), knapsacks)

    def accepted(self, point: Integers) -> list[Accepted]:
        return self.bids_at({column: int(point[column]) for column in np.flatnonzero(point).tolist()})

    def bids_at(self, times: Mapping[int, int]) -> list[Accepted]:
        parts = (column for column in times if column in self._parts)
        return sorted(self._parts[column][0]._replace(times=times[column]) for column in parts)

    def point(self, accepted: Iterable[Accepted], besides: Integers | None = None) -> Integers | None:
        """The columns for these bids, or None if the supply, a limit or a rule forbids them.

        The parts that they do not name are taken as often as in `besides`, and then some may have 0 times.
        """
        columns, times = self._columns_of_parts, Counter[int]()
        for each in accepted:
            column = columns.get(each[:3])
            if column is None or not (besides is None) <= each.times <= self.program.most[column]:
                return None
            times[column] += each.times
        point = np.zeros_like(self.program.most) if besides is None else besides.copy()
        point[list(times)] = list(times.values())
        return self.program.completed(point)

    def left_out(self, before: Integers, after: Integers) -> frozenset[str]:
        """The bidders who win something in one allocation, and nothing in the other."""
        owners, names = self._owners, list(self.columns)
        has_won = np.zeros(len(names) + 1, bool)
        has_won[owners[before > 0]] = True
        has_won[owners[after > 0]] = False
        return frozenset(names[each] for each in np.flatnonzero(has_won[:-1]).tolist()) - {HOUSE}

    def holdings(self, point: Integers) -> dict[str, tuple[Bundle, int]]:
        """Each winner's bundle, and what it bid for that."""
        bundles, values = defaultdict[str, Counter[int]](Counter), Counter[str]()
        for column in np.flatnonzero(point).tolist():
            if column in self._parts:
                (bidder, *_), part, times = *self._parts[column], int(point[column])
                values[bidder] += part.value * times
                bundles[bidder].update({good: lots * times for good, lots in part.bundle.items()})
        return {bidder: (dict(bundle), values[bidder]) for bidder, bundle in bundles.items()}

    def counted(self, bidder: str, part: Part) -> Part:
        """Nobody bids more than its budget."""
        budget = budget_of(self.market, bidder)
        return part if budget is None or part.value <= budget else part._replace(value=budget)

    def held_back(self, accepted: Sequence[Accepted]) -> list[str]:
        """The bidders who bid more than their budgets, and do not get all that they bid that for."""
        won = Counter[str]()
        for bidder, bid, part, times in accepted:
            won[bidder] += self.lists[bidder][bid].parts[part].value * times
        budgets = {bidder: budget_of(self.market, bidder) for bidder in self.lists}
        return [
            bidder
            for bidder, budget in budgets.items()
            if budget is not None and most_in_all(self.lists[bidder]) > max(budget, won[bidder])
        ]

    def worth(self, point: Integers) -> int:
        """Above what the house has if it keeps everything."""
        used = np.flatnonzero(point)
        return sum(map(int.__mul__, self.program.values[used].tolist(), point[used].tolist()))

    def without(self, bidder: str, amounts: Integers) -> Integers:
        """`amounts` for each column, with those of one bidder set to 0."""
        amounts, columns = amounts.copy(), self.columns[bidder]
        amounts[columns.start : columns.stop] = 0
        return amounts

    def evens(self) -> dict[int, int]:
        """The columns that bid just the reserves or the ceilings, with the lots that each trades."""
        evens = {}
        for column, (_, part) in self._parts.items():
            if part.value == self._at_bounds(part.bundle):
                evens[column] = sum(map(abs, part.bundle.values()))
        return evens

    @cached_property
    def _columns_of_parts(self) -> dict[tuple[str, int, int], int]:
        return {each[:3]: column for column, (each, _) in self._parts.items()}

    @cached_property
    def _owners(self) -> Integers:
        """For each column of a part, the place of its bidder in `columns`. The others have −1."""
        places = {bidder: place for place, bidder in enumerate(self.columns)}
        owners = np.full_like(self.program.most, -1)
        owners[list(self._parts)] = [places[each.bidder] for each, _ in self._parts.values()]
        return owners

    @cached_property
    def _has_offers_to_sell(self) -> bool:
        return any(lots < 0 for _, part in self._parts.values() for lots in part.bundle.values())

    @property
    def bid_columns(self) -> Iterable[int]:
        return self._parts.keys()

    def _shuffled(self, items: Iterable[_Item]) -> list[_Item]:
        self._random.shuffle(listed := list(items))
        return listed

    def _enter_list(self, bidder: str) -> None:
        listed = self._shuffled(enumerate(self.lists[bidder]))
        sizes = Counter(group for _, bid in listed for group in bid.groups)
        entered = [
            self._enter_bid(bidder, place, bid, tuple(group for group in bid.groups if sizes[group] > 1))
            for place, bid in listed
        ]
        entered = [each for each in entered if each.parts]
        groups = defaultdict[str, dict[int, int]](dict)
        for each in entered:
            for group in each.groups:
                assert each.switch is not None
                groups[group][each.switch] = 1
        for switches in groups.values():
            if (row := self._builder.limit(switches, 1)) is not None and len(switches) == len(entered):
                self.choices[bidder] = row
        parts = {column: part for each in entered for column, part in each.parts.items()}
        are_once = parts.keys() == {each.switch for each in entered}
        is_one_of = are_once and (len(parts) < 2 or bidder in self.choices)
        self._enter_limits(bidder, parts, is_one_of)
        if not self.market.rules.payment_rule.as_bid and bidder != HOUSE:
            self.presence[bidder] = self._any_of(entered, parts)
        for rule in self.rules:
            if rule.holds_for(bidder):
                self._enter_rule(rule, entered, parts)

    def _enter_bid(self, bidder: str, place: int, bid: PackageBid, groups: tuple[str, ...]) -> _Entered:
        builder, parts = self._builder, {}
        for number, written in enumerate(bid.parts):
            part = self.counted(bidder, written)
            if self._is_forced_past_bounds(bidder, part):
                continue
            worth = self.scale * (part.value - cost(self._bases, part.bundle))
            if bidder in self._credits:
                worth += int(self.scale * self._credits[bidder] * abs(part.value))
            parts[column := builder.column(worth, part.most)] = part
            self._parts[column] = Accepted(bidder, place, number, 0), part
        ones, switch = dict.fromkeys(parts, 1), None
        if len(parts) == 1 and bid.most == 1:
            (switch,) = parts
        elif parts and (groups or bid.fewest > 1):
            switch = builder.switch([ones], bid.most)
            builder.row(ones | {switch: -bid.fewest}, low=0)
        else:
            builder.limit(ones, bid.most)
        return _Entered(parts, switch, groups)

    def _is_forced_past_bounds(self, bidder: str, part: Part) -> bool:
        """Whether a credit or a least number of winners could bring in a bid that the house would refuse."""
        if bidder not in self._credits and not any(each.counts_winners and each.least for each in self.rules):
            return False
        least = self._at_bounds(part.bundle)
        return least is not None and part.value < least

    def _at_bounds(self, bundle: Bundle) -> int | None:
        """What it comes to at the reserves, or for a seller at the ceilings, if its goods all have one."""
        bounds, total = (self.market.ceilings, self.market.reserves), 0
        for good, lots in bundle.items():
            if (price := bounds[lots > 0].get(good)) is None:
                return None
            total += price * lots
        return total

    def _enter_limits(self, bidder: str, parts: Mapping[int, Part], is_one_of: bool) -> None:
        """`is_one_of` says that at most one of the columns is in use, and that only once."""

        def limit(factors: Mapping[int, int], most: int) -> None:
            if not is_one_of or max(factors.values(), default=0) > most:
                self._builder.limit(factors, most)

        market, holdings = self.market, defaultdict[int, dict[int, int]](dict)
        if market.caps(bidder) or market.sells(bidder):
            for column, part in parts.items():
                holdings[NOTHING][column] = -sum(part.bundle.values())
                for good, lots in part.bundle.items():
                    holdings[good][column] = lots
        for place, factors in holdings.items():
            fewest, most = market.rights(bidder, place)
            if most < UNLIMITED:
                limit(factors, most)
            if fewest > -UNLIMITED:
                limit({column: -lots for column, lots in factors.items()}, -fewest)
        if (budget := budget_of(market, bidder)) is not None:
            limit({column: part.value for column, part in parts.items()}, budget)

    def _enter_rule(self, rule: Weighed, entered: Sequence[_Entered], parts: Mapping[int, Part]) -> None:
        weights = {column: weight for column, part in parts.items() if (weight := rule.weight(part.bundle))}
        if not rule.counts_winners and rule.most is not None:
            self._builder.limit(weights, rule.most)
        elif weights:
            present = self._any_of(entered, weights)
            if least := min(rule.least, 1) if rule.counts_winners else rule.least:
                self._builder.row(weights | {each: weights.get(each, 0) - least for each in present}, low=0)
            self._winners[rule.number] |= dict.fromkeys(present, 1)

    def _enter_count(self, rule: Weighed) -> None:
        """Bound how many bidders have any of a rule's goods."""
        winners, market = self._winners[rule.number], self.market
        if rule.counts_winners:
            high = NO_BOUND if rule.most is None else rule.most
            self._builder.row(winners, low=rule.least or -NO_BOUND, high=high)
        elif rule.least and not market.ceilings and not self._has_offers_to_sell:
            # The supply has room for only so many minimums, and fractions would fit a part of one more.
            self._builder.limit(winners, rule.weight(dict(enumerate(market.supply))) // rule.least)

    def _any_of(self, entered: Sequence[_Entered], columns: Mapping[int, object]) -> list[int]:
        """Columns that add up to 1 if any of these is in use. Among alternatives, their own will do."""
        cliques = defaultdict[object, dict[int, int]](dict)
        for each in entered:
            if chosen := [column for column in each.parts if column in columns]:
                if each.switch is not None and len(chosen) == len(each.parts):
                    cliques[each.groups[:1] or each.switch][each.switch] = 1
                else:
                    cliques |= {(None, column): {column: 1} for column in chosen}
        rows = list(cliques.values())
        if len(rows) == 1 and all(self._builder.reach({column: 1}) == 1 for column in rows[0]):
            return list(rows[0])
        return [self._builder.switch(rows)] if rows else []

    def _enter_goods(self) -> list[int]:
        market, rows = self.market, []
        taken: list[dict[int, int]] = [{} for _ in market.goods]
        for column, (_, part) in self._parts.items():
            for good, lots in part.bundle.items():
                taken[good][column] = lots
        # The house would otherwise buy lots that it has no use for, just to make up the number of winners.
        counted = {good for each in self.rules if each.counts_winners and each.least for good in each.weights}
        for good, (supply, factors) in enumerate(zip(market.supply, taken, strict=True)):
            may_keep = good in market.reserves and not (supply < 0 and good in counted)
            rows.append(self._builder.row(factors, low=-NO_BOUND if may_keep else supply, high=supply))
            if good in market.ceilings:
                price = self.scale * (market.ceilings[good] - self._bases[good])
                self._builder.overrun(rows[-1], max(self._builder.reach(factors) - supply, 0), price)
        return rows
