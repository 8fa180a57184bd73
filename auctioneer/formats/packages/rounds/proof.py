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
from math import inf
from typing import Any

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
    is_lawful: bool
    """Below a reserve the house would want lots itself, and D would be no bound."""
    of_supply: int
    best: dict[str, int]
    """U for each bidder."""
    rest: dict[str, int] = field(default_factory=dict)
    """r for each that was asked at these prices."""
    count: int = 0
    """How many packages the last round at these prices asked for."""

    def bound(self, without: str) -> int:
        return self.of_supply + sum(self.best.values()) - self.best.get(without, 0)


class Testimony:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._market = proceedings, proceedings.market
        self.named: dict[str, dict[Key, int]] = {bidder: {} for bidder in proceedings.bidders}
        self.lists: dict[str, list[PackageBid]] = {bidder: [] for bidder in proceedings.bidders}
        """The same bids, for the solver."""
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
                if (key := key_of(bundle)) not in self.named[bidder]:
                    self.named[bidder][key] = value
                    self.lists[bidder].append(package(dict(key), value))
                for each in self.views.values():
                    each.best[bidder] = max(each.best[bidder], value - cost(each.prices, bundle))
            if len(bids) < asked.count:
                self.done.add(bidder)
            else:
                view.rest[bidder] = min(value - cost(prices, bundle) for bundle, value in bids)
                self._bounds[bidder][prices] = Bound(closed.number, prices, view.rest[bidder])

    def question(self, bidder: str, prices: Prices, count: int) -> PackagesQuestion:
        return PackagesQuestion(prices, count, dict(self.named[bidder]), [*self._bounds[bidder].values()])

    def levels(self, without: str) -> dict[str, int]:
        """Without this bidder, an allocation worth more than another's level gives that no unnamed package.

        Prices give a bound once all who were not asked at them have a level, and only above those levels.
        """
        levels: dict[str, Any] = dict.fromkeys(self.named.keys() - self.done - {without}, inf)
        waiting = [(view, levels.keys() - view.rest.keys()) for view in self.views.values() if view.is_lawful]
        while waiting:
            floors = [max(map(levels.__getitem__, unasked), default=0) for _, unasked in waiting]
            if (floor := min(floors)) >= max(levels.values(), default=0):
                break
            view, _ = waiting.pop(floors.index(floor))
            bound, best = view.bound(without), view.best
            for each, rest in view.rest.items():
                if levels.get(each, floor) > floor:
                    levels[each] = min(levels[each], max(floor, bound - best[each] + rest))
        if inf in levels.values():
            raise LogError("no round asked all the bidders at prices that keep to the reserves")
        return levels

    def reach(self, without: str) -> int:
        """The most that an allocation without this bidder can be worth, if it has a package with no bid."""
        return max(self.levels(without).values(), default=0)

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
        is_lawful = all(prices[good] >= low for good, low in market.reserves.items())
        return View(prices, is_lawful, of_supply, best)


def reaches(proceedings: Proceedings, proofs: Mapping[str, int]) -> Callable[[str], int]:
    """`Testimony.reach`, as of the round that `proofs` names for each market, or else as of the last.

    A later bid can weaken a bound, although what was once proved stays so.
    """
    testimony, proved = Testimony(proceedings), dict[str, int]()
    for past in proceedings.history:
        testimony.hear(past)
        proved |= {each: testimony.reach(each) for each, number in proofs.items() if number == past.number}
    return lambda without: proved[without] if without in proved else testimony.reach(without)
