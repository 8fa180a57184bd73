"""Runs of blocks as a sale of packages in which everything must go.

Each owner of a run has a ticket, which goes with any of its runs. The house bids 0 on them all, so a bidder
without its bids is still placed. The house is also the owner of the unsold blocks.

That book says who gets which run. For payments it does not matter whose a run without a bid is, so there the
tickets for runs of one size are pooled, and the house bids on each run only once.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from itertools import accumulate
from typing import Generic, TypeVar

from auctioneer.formats.packages.book import HOUSE, Accepted, Book, Lists
from auctioneer.formats.packages.clearing import Finding, best_allocation, checked, effort_for, paid_for
from auctioneer.formats.packages.winners import Search
from auctioneer.market import Bundle, Market
from auctioneer.market.valuations.packages import PackageBid, Part
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.errors import LogError
from auctioneer.scenario.model import Bidder, Good
from auctioneer.scenario.rules import Blocks

_Key = TypeVar("_Key")


def run_of(start: int, stop: int) -> Bundle:
    return dict.fromkeys(range(start, stop), 1)


class Band:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._blocks = proceedings, len(proceedings.market.goods)
        given = {each.name: Blocks.of(each).blocks or 0 for each in proceedings.scenario.bidders}
        self.sizes = {each: given[each] for each in proceedings.bidders}
        if unsold := self._blocks - sum(self.sizes.values()):
            self.sizes[HOUSE] = unsold
        self._counts = Counter(self.sizes.values())
        self.runs = {size: self._runs_of(size) for size in self._counts}
        """For each size, the runs that leave room for the others."""
        self._in_pool = _Numbering({size: len(runs) for size, runs in self.runs.items()})
        self._in_log = _Numbering({owner: len(self.runs[size]) for owner, size in self.sizes.items()})

    def pooled_book(self, lists: Lists) -> Book:
        return self._book(lists, self.sizes)

    def find(self, lists: Lists, pooled: Book) -> Finding:
        """As the log keeps it, where the house's list has the runs of each owner in turn."""
        book, effort = self._book(lists, {owner: owner for owner in self.sizes}), effort_for(pooled.market)

        def work() -> Finding:
            points, gap = best_allocation(Search(book, effort))
            met = [Finding(accepted=book.accepted(point)) for point in points]
            points = [checked(pooled, self.pooled(each).accepted) for each in met]
            return self._with_owners(paid_for(Search(pooled, effort), points, gap), met[-1].accepted)

        return effort.run(work)

    def pooled(self, found: Finding) -> Finding:
        return _renumbered(found, self._pooled_place)

    def given(self, found: Finding) -> dict[str, Bundle]:
        """By a logged finding, the run of each owner that wins no bid of its own."""
        entries = [self._in_log.entry(each.bid) for each in found.accepted if each.bidder == HOUSE]
        winners = [each.bidder for each in found.accepted if each.bidder != HOUSE]
        if sorted([*winners, *(owner for owner, _ in entries)]) != sorted(self.sizes):
            raise LogError("the bids that the solver is said to have chosen do not give each bidder one run")
        return {owner: self.runs[self.sizes[owner]][run] for owner, run in entries}

    def _book(self, lists: Lists, pools: Mapping[str, Hashable]) -> Book:
        """Owners in one pool share their tickets."""
        scenario, counts = self._proceedings.scenario, Counter(pools.values())
        tickets = {pool: {self._blocks + place: 1} for place, pool in enumerate(counts)}
        # No name of a good has a line break.
        supply = dict.fromkeys(self._proceedings.market.names, 1)
        supply |= {f"\n{pool}": count for pool, count in counts.items()}
        everything = {
            "goods": [
                Good.model_construct(name=name, supply=lots, reserve=None) for name, lots in supply.items()
            ],
            "bidders": [*scenario.bidders, Bidder.model_construct(name=HOUSE)],
        }

        def with_ticket(bid: PackageBid, ticket: Bundle) -> PackageBid:
            return bid._replace(
                parts=tuple(Part(run | ticket, value, 1) for run, value, _ in bid.parts if value)
            )

        entered = {
            bidder: [with_ticket(bid, tickets[pools[bidder]]) for bid in bids]
            for bidder, bids in lists.items()
        }
        sizes = {pool: self.sizes[owner] for owner, pool in pools.items()}
        entered[HOUSE] = [
            PackageBid((Part(run | tickets[pool], 0, 1),))
            for pool, size in sizes.items()
            for run in self.runs[size]
        ]
        return Book(Market(scenario.model_copy(update=everything)), entered)

    def _pooled_place(self, place: int) -> int:
        owner, run = self._in_log.entry(place)
        return self._in_pool.number(self.sizes[owner], run)

    def _with_owners(self, found: Finding, accepted: list[Accepted]) -> Finding:
        """A run that only a rival gives to the house is logged as that of any owner of its size."""
        places = {self._pooled_place(each.bid): each.bid for each in accepted if each.bidder == HOUSE}
        anyone = {size: owner for owner, size in self.sizes.items()}

        def place(pooled: int) -> int:
            size, run = self._in_pool.entry(pooled)
            return places.get(pooled, self._in_log.number(anyone[size], run))

        return _renumbered(found, place)

    def _runs_of(self, size: int) -> list[Bundle]:
        """A run starts after some of the others."""
        starts = 1
        for other in (self._counts - Counter([size])).elements():
            starts |= starts << other
        return [run_of(start, start + size) for start in range(starts.bit_length()) if starts >> start & 1]


class _Numbering(Generic[_Key]):
    """Places in a list that has so many entries for each key in turn."""

    def __init__(self, counts: dict[_Key, int]) -> None:
        self._keys, self._starts = list(counts), list(accumulate(counts.values(), initial=0))
        self._firsts = dict(zip(counts, self._starts, strict=False))

    def number(self, key: _Key, index: int) -> int:
        return self._firsts[key] + index

    def entry(self, number: int) -> tuple[_Key, int]:
        if not 0 <= number < self._starts[-1]:
            raise LogError("the solver is said to have chosen a run that does not exist")
        key = self._keys[bisect_right(self._starts, number) - 1]
        return key, number - self._firsts[key]


def _renumbered(found: Finding, number: Callable[[int], int]) -> Finding:
    """With other places for the house's bids. In a rival, one owner may leave a run and another take it."""

    def moved(accepted: list[Accepted]) -> list[Accepted]:
        return sorted(
            each._replace(bid=number(each.bid)) if each.bidder == HOUSE else each for each in accepted
        )

    rivals = [list({each[:3]: each for each in moved(rival)}.values()) for rival in found.rivals]
    return found.model_copy(update={"accepted": moved(found.accepted), "rivals": rivals})
