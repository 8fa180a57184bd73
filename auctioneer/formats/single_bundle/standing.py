"""One bundle of each bidder, and who may want another at given prices.

In a large market a small move of prices concerns few bidders. This finds them all in one step, so that no
search need go through the rest one by one.
"""

from collections.abc import Mapping

import numpy as np

from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand, holding
from auctioneer.market import Bundle, Prices


class Standing:
    def __init__(self, revealed: Mapping[str, RevealedDemand]) -> None:
        self.bundles: dict[str, Bundle] = {bidder: {} for bidder in revealed}
        self._revealed, self._bidders = revealed, list(revealed)
        self._places = {bidder: place for place, bidder in enumerate(revealed)}
        self._unset = np.ones(len(revealed), bool)
        self._rows: tuple[np.ndarray, ...] = ()
        """The bounds, the source and the bidder's place, for the rows of all the bundles."""
        self._doubts: dict[Probe, list[str]] = {}

    def set(self, named: Mapping[str, int]) -> None:
        """Give these bidders the bundles of these numbers, with all that is known of those by now."""
        if not named:
            return
        self.bundles |= {bidder: self._revealed[bidder].bundles[each] for bidder, each in named.items()}
        bounds, sources = zip(*[self._revealed[b].region(each) for b, each in named.items()], strict=True)
        places = np.array([self._places[bidder] for bidder in named])
        rows = [np.concatenate(bounds), np.concatenate(sources), places.repeat(list(map(len, sources)))]
        self._unset[places] = True
        for column, old in enumerate(self._rows):
            rows[column] = np.concatenate([old[~self._unset[self._rows[-1]]], rows[column]])
        self._unset[places] = False
        self._rows, self._doubts = tuple(rows), {}

    def in_doubt(self, probe: Probe) -> list[str]:
        """Those who have no bundle here, or whose bundle is not known to be best at these prices."""
        if probe not in self._doubts:
            self._doubts[probe] = self._doubted(probe, 0)
        return self._doubts[probe]

    def in_doubt_near(self, prices: Prices) -> list[str]:
        """The same, for any nudge of these prices."""
        return self._doubted(Probe(prices), 1)

    def _doubted(self, probe: Probe, ticks_to_spare: int) -> list[str]:
        doubted = self._unset.copy()
        if self._rows:
            bounds, sources, places = self._rows
            if ticks_to_spare:
                coordinates = np.arange(bounds.shape[1])
                bounds = bounds + ticks_to_spare * len(coordinates) * (coordinates != sources[:, None])
            doubted[places[~holding(probe, bounds, sources)]] = True
        return [self._bidders[place] for place in doubted.nonzero()[0].tolist()]
