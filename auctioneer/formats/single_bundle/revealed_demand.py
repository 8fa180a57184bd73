"""What one bidder's answers imply about its best bundles at other prices, if its goods are substitutes.

A bundle is best exactly when no exchange of one lot improves it. So the prices at which it is best are
those that keep each difference p_h − p_g, for a good g that it could give up, above some whole number.
Each answer narrows down those numbers, and the bundle is known to be best wherever they all hold.

Ann names the lamp at 5 and at 4, with the vase at 3. So she wants just the lamp too when the vase is
dearer, while nothing is known of prices at which the vase has gained on it:

>>> from auctioneer.scenario.model import Scenario
>>> market = Market(Scenario(goods=[{"name": "lamp"}, {"name": "vase"}], bidders=[{"name": "Ann"}]))
>>> revealed = RevealedDemand(market, "Ann")
>>> revealed.hear(Probe([5, 3]), {0: 1}, 1)
>>> revealed.hear(Probe([4, 3]), {0: 1}, 2)
>>> revealed.best(Probe([4, 8])), revealed.best(Probe([5, 1]))
([0], [])
"""

from collections.abc import Hashable, Mapping
from copy import copy
from typing import Self

import numpy as np

from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.market import Bundle, Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.demand.wire import describe
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import MarketError

_FAR = 2**60


class UnfitError(MarketError):
    """One bidder's answers fit no substitutes valuation."""

    def __init__(self, text: str, bidder: str | None, round: int) -> None:
        super().__init__(text)
        self.bidder, self.round = bidder, round


class RevealedDemand:
    """Bundles go by their position in `bundles`. The last of the coordinates is NOTHING."""

    def __init__(self, market: Market, bidder: str | None) -> None:
        """A `bidder` of None stands for all of them together."""
        self.bundles: list[Bundle] = []
        self.said: dict[Probe, int] = {}
        """The bundle named at each probe."""
        self._market, self._bidder = market, bidder
        self._places = len(market.goods) + 1
        self._fewest, self._most = _rights(market, bidder)
        self._numbers: dict[Hashable, int] = {}
        self._rounds: list[int] = []
        # One row for each bundle and each coordinate that it could give up. A bundle's rows lie together.
        self._rows: tuple[slice, ...] = ()
        self._firsts = self._sources = self._owners = np.zeros(0, np.intp)
        # A row's bounds are on p_h − p_g for each h, scaled as a probe's codes are.
        self._points = self._bounds = np.zeros((0, self._places), np.int64)
        self._differences: tuple[int, np.ndarray, np.ndarray, np.ndarray] | None = None
        """How the bundle last named differs from each of the others. Most answers name it again."""

    def hear(self, probe: Probe, bundle: Bundle, number: int) -> None:
        """Take in the answer of round `number`. Raises MarketError if it cannot stand with an earlier one."""
        named = self._numbers.setdefault(frozenset(bundle.items()), len(self.bundles))
        if named == len(self.bundles):
            self._add(bundle)
        self.said[probe], self._rounds[named] = named, number
        bounds, sources = self.region(named)
        gaps = probe.codes - probe.codes[sources, None]
        if np.count_nonzero(gaps < bounds):
            np.minimum(bounds, gaps - gaps % self._places, out=bounds)
            if len(self.bundles) > 1 and (other := self._clash(named)) is not None:
                raise self.contradiction(named, other)

    def allows(self, probe: Probe, bundle: Bundle) -> bool:
        """Whether this answer could stand with the earlier ones."""
        try:
            self.copy().hear(probe, bundle, 0)
        except UnfitError:
            return False
        return True

    def best(self, probe: Probe) -> list[int]:
        """The bundles known to be best at these prices."""
        if not self.bundles:
            return []
        holds = holding(probe, self._bounds, self._sources)
        found: list[int] = np.logical_and.reduceat(holds, self._firsts).nonzero()[0].tolist()
        return found

    @staticmethod
    def first_best(many: "Mapping[str, RevealedDemand]", probe: Probe) -> dict[str, int]:
        """The first of each one's `best`, for those who have any, all in one step."""
        heard = {bidder: own for bidder, own in many.items() if own.bundles}
        if not heard:
            return {}
        bounds, sources = zip(*[(own._bounds, own._sources) for own in heard.values()], strict=True)
        holds = holding(probe, np.concatenate(bounds), np.concatenate(sources)).tolist()
        found, start = {}, 0
        for bidder, own in heard.items():
            mine, start = holds[start : start + len(own._sources)], start + len(own._sources)
            for named, rows in enumerate(own._rows):
                if all(mine[rows]):
                    found[bidder] = named
                    break
        return found

    def region(self, named: int) -> tuple[np.ndarray, np.ndarray]:
        """A bundle's bounds and their sources, as `holding` takes them."""
        rows = self._rows[named]
        return self._bounds[rows], self._sources[rows]

    def contradiction(self, one: int, other: int) -> UnfitError:
        whose = "the totals" if self._bidder is None else f"the answers of {quoted(self._bidder)}"
        turn = "query" if self._bidder is None else "round"
        new, old = (
            f"{describe(self._market, self.bundles[each])} (last in {turn} {self._rounds[each]})"
            for each in (one, other)
        )
        return UnfitError(
            f"{whose} fit no substitutes valuation with whole-tick values: "
            f"none wants both {new} and {old} at the prices where they were named",
            self._bidder,
            max(self._rounds[one], self._rounds[other]),
        )

    def gaps(self, named: int) -> dict[int, list[int]]:
        """For each coordinate g that a bundle could give up, the least p_h − p_g where it is known best."""
        bounds, sources = self.region(named)
        return dict(zip(sources.tolist(), (bounds // self._places).tolist(), strict=True))

    def copy(self) -> "RevealedDemand":
        twin = copy(self)
        twin.bundles, twin._rounds, twin._numbers = (
            list(self.bundles),
            list(self._rounds),
            dict(self._numbers),
        )
        twin.said, twin._bounds = {}, self._bounds.copy()
        return twin

    def to_json(self) -> Json:
        """All that is needed to hear more."""
        bundles = [list(bundle.items()) for bundle in self.bundles]
        return {"bundles": bundles, "rounds": self._rounds, "bounds": self._bounds.tolist()}

    @classmethod
    def from_json(cls, market: Market, bidder: str, written: Json) -> Self:
        read = cls(market, bidder)
        for bundle in map(dict, written["bundles"]):
            read._numbers[frozenset(bundle.items())] = len(read.bundles)
            read._add(bundle)
        read._rounds = list(written["rounds"])
        read._bounds = np.array(written["bounds"], np.int64).reshape(read._bounds.shape)
        return read

    def _add(self, bundle: Bundle) -> None:
        point = np.zeros(self._places, np.int64)
        point[list(bundle)] = list(bundle.values())
        point[-1] = -sum(bundle.values())
        (sources,) = (point > self._fewest).nonzero()
        unknown = np.where(point < self._most, _FAR, -_FAR)
        self._rows += (slice(len(self._sources), len(self._sources) + len(sources)),)
        self._firsts = np.concatenate([self._firsts, [len(self._sources)]])
        self._sources = np.concatenate([self._sources, sources])
        self._owners = np.concatenate([self._owners, [len(self.bundles)] * len(sources)])
        self._bounds = np.concatenate([self._bounds, unknown[None].repeat(len(sources), axis=0)])
        self._points = np.concatenate([self._points, point[None]])
        self._differences = None
        self.bundles.append(bundle)
        self._rounds.append(0)

    def _clash(self, named: int) -> int | None:
        """A bundle with which this one breaks the exchange property.

        For each lot that one bundle has and the other lacks, the two must be able to swap it for another
        with no loss in total value. The bounds say how much each such swap could gain at most.
        """
        bounds, sources = self.region(named)
        if self._differences is None or self._differences[0] != named:
            more = self._points[named] - self._points
            gives, takes = more[:, sources] > 0, more[self._owners, self._sources] < 0
            self._differences = named, gives, takes, gives[self._owners] & takes[:, None]
        _, gives, takes, possible = self._differences
        swaps = bounds.T.take(self._sources, axis=0) + self._bounds.take(sources, axis=1) >= 0
        swaps &= possible
        ungiven = gives > np.logical_or.reduceat(swaps, self._firsts)
        untaken = takes > np.logical_or.reduce(swaps, axis=1)
        if not (np.count_nonzero(ungiven) or np.count_nonzero(untaken)):
            return None
        return int(min([*ungiven.nonzero()[0], *self._owners[untaken]]))


def holding(probe: Probe, bounds: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """Which rows of bounds hold at these prices. A bundle is known to be best where all of its rows do."""
    holds: np.ndarray = np.minimum.reduce(probe.codes - bounds, axis=1) >= probe.codes[sources]
    return holds


def _rights(market: Market, bidder: str | None) -> tuple[np.ndarray, np.ndarray]:
    """The fewest and the most lots that the rules let a bidder hold on each coordinate."""
    ranges = [(-_FAR, _FAR)] * (len(market.goods) + 1)
    if bidder is not None:
        rights = (market.rights(bidder, place) for place in (*range(len(market.goods)), NOTHING))
        ranges = [(max(low, -_FAR), min(high, _FAR)) for low, high in rights]
        if market.limits[bidder].max_lots == 0:
            # The same rights, put so that the empty bundle has a row.
            ranges = [*[(0, 0)] * len(market.goods), (-_FAR, _FAR)]
    fewest, most_held = np.array(ranges, np.int64).T
    return fewest, most_held
