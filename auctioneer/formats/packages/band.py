"""Runs of blocks as a sale of packages in which everything must go.

There is a ticket for each owner of a run, and tickets for runs of one size are alike. Each bid takes one. The
house bids 0 on every run with a ticket, so a bidder without its bids is still placed: in a run that the house
has won. The house is also the owner of the unsold blocks.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from auctioneer.formats.packages.book import HOUSE, Accepted, Book, Lists
from auctioneer.market import Bundle, Market
from auctioneer.market.valuations.packages import PackageBid, Part
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.model import Bidder, Good
from auctioneer.scenario.rules import Blocks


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
        self._house_runs = [run for runs in self.runs.values() for run in runs]

    def book(self, lists: Lists) -> Book:
        scenario = self._proceedings.scenario
        tickets = {size: {self._blocks + place: 1} for place, size in enumerate(self._counts)}
        # No name of a good has a line break.
        supply = dict.fromkeys(self._proceedings.market.names, 1)
        supply |= {f"\n{size}": count for size, count in self._counts.items()}
        everything = {
            "goods": [
                Good.model_construct(name=name, supply=lots, reserve=None) for name, lots in supply.items()
            ],
            "bidders": [*scenario.bidders, Bidder.model_construct(name=HOUSE)],
        }

        def parts(offers: Iterable[tuple[Bundle, int]]) -> tuple[Part, ...]:
            return tuple(Part(run | tickets[len(run)], value, 1) for run, value in offers)

        entered = {
            bidder: [bid._replace(parts=parts(part[:2] for part in bid.parts if part.value)) for bid in bids]
            for bidder, bids in lists.items()
        }
        entered[HOUSE] = [PackageBid(parts([(run, 0)])) for run in self._house_runs]
        return Book(Market(scenario.model_copy(update=everything)), entered)

    def given(self, accepted: Sequence[Accepted]) -> dict[str, Bundle]:
        """The runs that the house has won, drawn among the owners who win no bid of their own."""
        runs = sorted((self._house_runs[each.bid] for each in accepted if each.bidder == HOUSE), key=len)
        placed = {each.bidder for each in accepted} - {HOUSE}
        waiting = sorted(
            (owner for owner in self.sizes if owner not in placed),
            key=lambda owner: (self.sizes[owner], self._proceedings.draw("run", owner)),
        )
        return dict(zip(waiting, runs, strict=True))

    def _runs_of(self, size: int) -> list[Bundle]:
        """A run starts after some of the others."""
        starts = 1
        for other in (self._counts - Counter([size])).elements():
            starts |= starts << other
        return [run_of(start, start + size) for start in range(starts.bit_length()) if starts >> start & 1]
