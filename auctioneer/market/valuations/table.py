"""A valuation given bundle by bundle."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from auctioneer.market import Bundle, FinePrices, Prices
from auctioneer.market.demand.direction import NOTHING, Direction, with_nothing
from auctioneer.market.demand.sets import DemandSet, from_points
from auctioneer.numerics.common_units import in_common_units


@dataclass(frozen=True)
class Table:
    """Each possible bundle, with its value in ticks × lots above that of the empty bundle."""

    entries: tuple[tuple[Bundle, int], ...]

    def demand(self, prices: FinePrices) -> DemandSet:
        surpluses = self._surpluses(*in_common_units(prices))
        best = max(surpluses)
        pairs = zip(self.entries, surpluses, strict=True)
        return from_points([with_nothing(bundle) for (bundle, _), surplus in pairs if surplus == best])

    def utility(self, prices: Prices) -> int:
        return max(self._surpluses(prices))

    def changes(self, prices: Prices, direction: Direction, ticks: int) -> Iterator[tuple[int, DemandSet]]:
        for after, _, bundles in self.turns(prices, direction, ticks):
            yield after, from_points([with_nothing(bundle) for bundle in bundles])

    def turns(self, prices: Prices, direction: Direction, ticks: int) -> list[tuple[int, int, list[Bundle]]]:
        """The ticks of the `changes`, each with the lots that then leave the move, and the best bundles."""
        # The best bundles for each number of lots exposed to the move. Their surplus is concave in that
        # number, so each gives way to the next lower one.
        best: dict[int, tuple[int, list[Bundle]]] = {}
        exposures = self._less_costs([0] * len(self.entries), direction.move((0,) * len(prices), -1))
        for (bundle, _), exposed, surplus in zip(
            self.entries, exposures, self._surpluses(prices), strict=True
        ):
            if exposed not in best or surplus > best[exposed][0]:
                best[exposed] = surplus, []
            if surplus == best[exposed][0]:
                best[exposed][1].append(bundle)
        tied: dict[int, set[int]] = {}
        for exposed, (surplus, _) in best.items():
            if exposed - 1 in best and 1 <= (after := surplus - best[exposed - 1][0]) <= ticks:
                tied.setdefault(after, set()).update((exposed, exposed - 1))
        return [
            (after, len(own) - 1, [bundle for lots in own for bundle in best[lots][1]])
            for after, own in sorted(tied.items())
        ]

    def complements(self) -> tuple[int, int] | None:
        """The positions of two entries that no substitutes valuation has together, if there are any."""
        # Imported on demand, since it needs numpy and most valuations are not tables.
        from auctioneer.market.demand.exchange import failed_exchange

        places = [NOTHING, *sorted({good for bundle, _ in self.entries for good in bundle})]
        points = (with_nothing(bundle) for bundle, _ in self.entries)
        rows = [tuple(point.get(place, 0) for place in places) for point in points]
        pair = failed_exchange({row: value for row, (_, value) in zip(rows, self.entries, strict=True)})
        return (rows.index(pair[0]), rows.index(pair[1])) if pair else None

    def _surpluses(self, prices: Sequence[int], scale: int = 1) -> list[int]:
        return self._less_costs([value * scale for _, value in self.entries], prices)

    def _less_costs(self, amounts: list[int], prices: Sequence[int]) -> list[int]:
        """Take each entry's cost off its amount."""
        for good, holders in self._holders.items():
            if price := prices[good]:
                for entry, lots in holders:
                    amounts[entry] -= price * lots
        return amounts

    @cached_property
    def _holders(self) -> dict[int, list[tuple[int, int]]]:
        """By good, the positions of the entries that have some, each with its lots."""
        holders: dict[int, list[tuple[int, int]]] = {}
        for entry, (bundle, _) in enumerate(self.entries):
            for good, lots in bundle.items():
                holders.setdefault(good, []).append((entry, lots))
        return holders
