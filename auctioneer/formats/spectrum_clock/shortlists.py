"""Of all the bundles of a `synergy` valuation, the few that can be best somewhere in a round."""

import numpy as np

from auctioneer.formats.spectrum_clock.best_bundles import Choices
from auctioneer.market import Market
from auctioneer.market.valuations.synergy import Synergy
from auctioneer.market.valuations.table import Table
from auctioneer.scenario import limits
from auctioneer.scenario.valuations import SynergySpec


class Shortlists:
    def __init__(self, market: Market, spec: SynergySpec) -> None:
        self._synergy = Synergy(market, spec)
        self.goods, self._values = self._synergy.goods, self._synergy.values()

    def table(self, choices: Choices) -> Table:
        """Prices only rise, so a bundle is out if it leaves less at the start than another at the end."""
        sums, goods, values = self._synergy.sums, self.goods, self._values
        allowed = sums(1 for _ in goods) <= min(self._synergy.limit, choices.max_lots)
        allowed &= sums(int(choices.caps[good] < 1) for good in goods) == 0
        allowed &= sums(choices.points[good] for good in goods) <= choices.eligibility
        for rule in (rule for rule in choices.rules if rule.most is not None):
            allowed &= sums(rule.weights.get(good, 0) for good in goods) <= (rule.most or 0)
        # No bundle is worth such a price, and a higher one might overflow.
        low, high = (
            sums(min(choices.spans[good][end], limits.PACKAGE_TICKS + 1) for good in goods) for end in (0, 1)
        )
        at_the_end = (values - high)[allowed & (high <= choices.budget)].max()
        kept = np.flatnonzero(allowed & (values - low >= at_the_end) & (low <= choices.budget)).tolist()
        return Table(tuple((self._synergy.bundle(number), int(values[number])) for number in kept))
