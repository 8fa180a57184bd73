"""Equilibrium prices from total demand alone, with no auction around the search."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from numbers import Integral

from auctioneer.engine.admission import parse_scenario
from auctioneer.formats.single_bundle.cuts import cut_and_confirm
from auctioneer.formats.single_bundle.demand_source import DemandSource
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand
from auctioneer.market import Bundle, Market, Prices
from auctioneer.protocol.proceedings import Conversation
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.errors import AnswerError, MarketError, ScenarioError, at
from auctioneer.scenario.quantities import Target

Amount = int | str | Fraction
TotalDemand = Callable[[dict[str, Fraction]], Mapping[str, int]]

_MOST_LOTS = limits.LOTS * limits.BIDDERS
_COMPARED = 64
"""How many totals in a row are checked against each other. All pairs would cost more than the search."""


def find_prices(
    supply: Mapping[str, int],
    demand: TotalDemand,
    *,
    tick: Amount = 1,
    reserves: Mapping[str, Amount | None] | None = None,
    complements: Collection[str] = (),
    target: Target = "lowest",
    max_queries: int = 10_000,
) -> dict[str, Fraction]:
    """The exact `target` equilibrium prices of a market of which only total demand can be observed.

    `demand` is given a price for each good, which may lie between ticks, and returns the lots of each
    that the bidders want in all, with sales negative and ties broken in any way. Their goods must be
    substitutes, with the `complements` mirrored, and their values whole ticks. A reserve is 0 unless
    given; None lets a price go negative. The number of calls grows with the number of goods and the
    logarithm of the values, not with the number of bidders. Paes Leme and Wong (2020), section 4.

    >>> values = [10, 8, 5]
    >>> find_prices({"lamp": 1}, lambda prices: {"lamp": sum(v > prices["lamp"] for v in values)})
    {'lamp': Fraction(8, 1)}

    Raises a WalrasError if a price has no bound, the totals fit no such bidders, or `max_queries` is reached.
    """
    reserves = reserves or {}
    for field, names in (("reserves", reserves), ("complements", complements)):
        for name in names:
            if name not in supply:
                raise ScenarioError(
                    f"{field}: there is no good {quoted(name)}{suggestion(name, list(supply))}"
                )
    goods = [
        {"name": name, "supply": lots, "reserve": reserves.get(name, 0), "complement": name in complements}
        for name, lots in supply.items()
    ]
    rules = {"tick": tick, "target": target, "binding": False}
    scenario = parse_scenario(rules | {"goods": goods, "bidders": [{"name": "all"}]})
    source = _Totals(Market(scenario), demand, max_queries)
    try:
        next(cut_and_confirm(source))
    except StopIteration as end:
        source.compare_around(end.value)
        return source.market.prices_out(end.value)
    raise AssertionError("a function is asked without a round")


class _Totals(DemandSource):
    def __init__(self, market: Market, demand: TotalDemand, max_queries: int) -> None:
        super().__init__(market)
        self._demand, self._max_queries = demand, max_queries
        self._revealed = RevealedDemand(market, None)

    def compare_around(self, prices: Prices) -> None:
        """Check against each other the totals on which these prices rest, however far apart they came."""
        revealed = RevealedDemand(self.market, None)
        for number, (probe, answers) in enumerate(self.sightings.items(), start=1):
            if probe.touches(prices):
                revealed.hear(probe, answers["all"], number)

    def _consult(self, probe: Probe) -> Conversation[None]:
        number = len(self.sightings) + 1
        if number > self._max_queries:
            raise MarketError(f"max_queries: no result after {self._max_queries:,} queries")
        total = self._read(self._demand(self.market.prices_out(probe.prices)), number)
        if len(self._revealed.bundles) == _COMPARED:
            self._revealed = RevealedDemand(self.market, None)
        self._revealed.hear(probe, total, number)
        self.record(probe, {"all": total})
        yield from ()

    def _read(self, total: object, number: int) -> Bundle:
        with at(f"the total demand in query {number}", AnswerError):
            if not isinstance(total, Mapping):
                raise AnswerError("expected a mapping from goods to lots")
            for name, lots in total.items():
                if not isinstance(lots, Integral) or abs(int(lots)) > _MOST_LOTS:
                    raise AnswerError(f"{quoted(name)} needs a whole number of lots, {_MOST_LOTS:,} at most")
            return self.market.bundle_in({str(name): int(lots) for name, lots in total.items()})
