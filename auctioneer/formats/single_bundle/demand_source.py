"""Where a price search gets its answers: from the bidders of an auction, or from a function."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from auctioneer.formats.single_bundle.mixture import in_parts, left_over, tilt
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.market import Bundle, FinePrices, Market, Prices
from auctioneer.protocol.proceedings import Conversation

Answers = Mapping[str, Bundle]


class DemandSource(ABC):
    """Learns what everybody wants at the same prices, and asks about none twice."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.tilt = tilt(market)
        self.sightings: dict[Probe, Answers] = {}
        self.going: FinePrices = market.start
        """Where the search stands."""
        self.moves = 0
        """The one-tick moves that it has made."""
        self.aim = ""
        """What it is trying to find out, in a sentence for the log."""
        # By the sum of their whole ticks, so that `near` need not look through a long auction's every round.
        self._by_level: dict[int, list[Probe]] = {}

    def is_hurried(self) -> bool:
        """Whether the search has taken so long that its moves must double, whatever its step."""
        return False

    def ask(self, probe: Probe) -> Conversation[Answers]:
        if probe not in self.sightings:
            yield from self._consult(probe)
        return self.sightings[probe]

    def excess(self, answers: Answers) -> list[int]:
        """The tilted excess supply, in parts: the slope of h where these answers were given."""
        return in_parts(left_over(self.market.supply, answers.values()), self.tilt)

    def near(self, prices: Prices) -> list[Answers]:
        """The answers so far that are best at these prices as well."""
        levels = range(sum(prices) - len(prices), sum(prices) + 1)
        probes = (probe for level in levels for probe in self._by_level.get(level, ()))
        return [self.sightings[probe] for probe in probes if probe.touches(prices)]

    def record(self, probe: Probe, answers: Answers) -> None:
        self.sightings[probe] = answers
        self._by_level.setdefault(sum(probe.floors), []).append(probe)

    @abstractmethod
    def _consult(self, probe: Probe) -> Conversation[None]:
        """Get the answers at new prices, and `record` them."""
