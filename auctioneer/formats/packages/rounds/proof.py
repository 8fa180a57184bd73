"""What the answers prove about the packages on which nobody has bid.

At any prices p, let U_i be the most that a bid of bidder i leaves it, or 0. No allocation is worth more than
D = p · supply + Σ U_i. If i was asked at p, no package without its bid leaves it more than r_i, which is what
the last one that it named leaves. So an allocation that gives it such a package is worth at most
D − (U_i − r_i). Once that is no more than the best of the bids, nothing that i could still say matters, and
the other bidders' bounds can do without it. All amounts are counted above the reserves.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from heapq import heappop, heappush

from auctioneer.formats.packages.named_packages import Key, key_of
from auctioneer.formats.packages.rounds.questions import Bound, PackagesQuestion
from auctioneer.market import Prices
from auctioneer.market.payments import cost
from auctioneer.market.valuations.packages import PackageBid, package
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.errors import LogError

NOBODY = ""
"""The whole market is the one without this bidder."""


@dataclass
class View:
    """What is known at one set of prices."""

    prices: Prices
    of_supply: int
    best: dict[str, int]
    """U for each bidder."""
    rest: dict[str, int] = field(default_factory=dict)
    """r for each that was asked at these prices."""
    count: int = 0
    """How many packages the last round at these prices asked for."""

    def bound(self, bidders: Collection[str]) -> int:
        return self.of_supply + sum(self.best[each] for each in bidders)


class Testimony:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._market = proceedings, proceedings.market
        self.named: dict[str, dict[Key, int]] = {bidder: {} for bidder in proceedings.bidders}
        self._bounds: dict[str, dict[Prices, Bound]] = defaultdict(dict)
        self.done: set[str] = set()
        """Those whose bids are all that they have: they said so, or they left."""
        self.views: dict[Prices, View] = {}

    def hear(self, closed: Round) -> None:
        asked = closed.sample
        assert isinstance(asked, PackagesQuestion)
        if (view := self.views.get(prices := asked.prices)) is None:
            view = self.views[prices] = self._view(prices)
        view.count = asked.count
        self.done.update(each for each, number in self._proceedings.left.items() if number <= closed.number)
        for bidder in (bidder for bidder in closed.answers if bidder in self.named):
            bids = closed.answers[bidder]
            for bundle, value in bids:
                self.named[bidder].setdefault(key_of(bundle), value)
                for each in self.views.values():
                    each.best[bidder] = max(each.best[bidder], value - cost(each.prices, bundle))
            if len(bids) < asked.count:
                self.done.add(bidder)
            else:
                view.rest[bidder] = min(value - cost(prices, bundle) for bundle, value in bids)
                self._bounds[bidder][prices] = Bound(closed.number, prices, view.rest[bidder])

    def question(self, bidder: str, prices: Prices, count: int) -> PackagesQuestion:
        return PackagesQuestion(prices, count, dict(self.named[bidder]), [*self._bounds[bidder].values()])

    def lists(self, bidders: Collection[str]) -> dict[str, list[PackageBid]]:
        return {
            each: [package(dict(key), value) for key, value in self.named[each].items()] for each in bidders
        }

    def levels(self, bidders: Collection[str]) -> dict[str, int]:
        """Among these, an allocation worth more than a bidder's level gives it no unnamed package."""
        waiting, levels, level = set(bidders) - self.done, dict[str, int](), 0
        unasked = [
            (view, waiting - view.rest.keys()) for view in self.views.values() if self._is_lawful(view)
        ]
        candidates: list[tuple[int, str]] = []
        while waiting:
            for view in (view for view, missing in unasked if not missing):
                bound = view.bound(bidders)
                for each in waiting:
                    heappush(candidates, (bound - view.best[each] + view.rest[each], each))
            unasked = [(view, missing) for view, missing in unasked if missing]
            if not candidates:
                raise LogError("no round asked all the bidders at prices that keep to the reserves")
            reach, bidder = heappop(candidates)
            if bidder in waiting:
                waiting.remove(bidder)
                levels[bidder] = level = max(level, reach)
                for _, missing in unasked:
                    missing.discard(bidder)
        return levels

    def reach(self, without: str) -> int:
        """The most that an allocation without this bidder can be worth, if it has a package with no bid."""
        return max(self.levels(self.named.keys() - {without}).values(), default=0)

    def views_of(self, asked: Collection[str]) -> Iterator[View]:
        return (view for view in self.views.values() if all(each in view.rest for each in asked))

    def _view(self, prices: Prices) -> View:
        market = self._market
        of_supply = sum((prices[good] - low) * market.supply[good] for good, low in market.reserves.items())
        best = {
            bidder: max(
                [0, *(value - sum([prices[good] * lots for good, lots in key]) for key, value in own.items())]
            )
            for bidder, own in self.named.items()
        }
        return View(prices, of_supply, best)

    def _is_lawful(self, view: View) -> bool:
        """Below a reserve the house would want lots itself, and D would be no bound."""
        return all(view.prices[good] >= low for good, low in self._market.reserves.items())


def reaches(proceedings: Proceedings, proofs: Mapping[str, int]) -> Callable[[str], int]:
    """`Testimony.reach`, as of the round that `proofs` names for each market, or else as of the last.

    A later bid can weaken a bound, although what was once proved stays so.
    """
    testimony, proved = Testimony(proceedings), dict[str, int]()
    for past in proceedings.history:
        testimony.hear(past)
        proved |= {each: testimony.reach(each) for each, number in proofs.items() if number == past.number}
    return lambda without: proved[without] if without in proved else testimony.reach(without)
