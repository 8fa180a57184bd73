"""The same market with random values. Each valuation keeps its shape: its kind, goods and quantities.

It also keeps its scale, so that a strong bidder stays strong, unless a range is given for all.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from auctioneer.market import Market
from auctioneer.market.valuations.build import build_whole
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import ScenarioError, WalrasError, at, valuation_of
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.valuations import ValuationSpec, read_valuation
from auctioneer.study.dealing import Dealer, amounts

_ZERO = Fraction(0)

Sampler = Callable[
    [Scenario, random.Random], Mapping[str, Json | ValuationSpec] | Sequence[Json | ValuationSpec]
]
"""Gives one draw's valuations, by bidder or in the bidders' order. Whoever is left out keeps its own."""


def sampled(scenario: Scenario, number: int, sampler: Sampler) -> Scenario:
    chance, names = _chance(scenario, number), [each.name for each in scenario.bidders]
    given = sampler(scenario, chance)
    if isinstance(given, list | tuple) and len(given) == len(names):
        given = dict(zip(names, given, strict=True))
    if not isinstance(given, Mapping):
        raise ScenarioError(f"it must return valuations by bidder, or a list of {len(names):,}", "sampler")
    for name in (str(name) for name in given if name not in names):
        raise ScenarioError(f"there is no bidder {quoted(name)}{suggestion(name, names)}", "sampler")
    bidders = []
    for index, bidder in enumerate(scenario.bidders):
        with at("sampler", ScenarioError), at(valuation_of(index, bidder.name)):
            if (valuation := given.get(bidder.name, bidder.valuation)) is None:
                raise ScenarioError("there is none, in the draw or in the scenario")
            bidders.append(bidder.model_copy(update={"valuation": read_valuation(valuation)}))
    return scenario.model_copy(update={"bidders": bidders, "seed": chance.getrandbits(53)})


def _chance(scenario: Scenario, number: int) -> random.Random:
    return random.Random(f"{scenario.seed or 0} {number}")


def drawn(scenario: Scenario, number: int, low: Fraction | None, high: Fraction | None) -> Scenario:
    """Draw `number` of the scenario's seed, which is the same on any machine."""
    chance, market = _chance(scenario, number), Market(scenario)
    written = {each.name: each.valuation.to_json() for each in scenario.bidders if each.valuation}
    known, bidders = list(written.values()), []
    dealer = Dealer(market, low, high, known, chance) if len(known) < len(scenario.bidders) else None
    for index, bidder in enumerate(scenario.bidders):
        with at(valuation_of(index, bidder.name)):
            if dealer and bidder.name not in written:
                valuation = dealer.valuation(bidder.name)
            else:
                valuation = _Redraw(market, bidder.name, written[bidder.name], low, high, chance).valuation()
        bidders.append(bidder.model_copy(update={"valuation": read_valuation(valuation)}))
    return scenario.model_copy(update={"bidders": bidders, "seed": chance.getrandbits(53)})


class _Redraw:
    """One bidder's valuation, drawn afresh."""

    def __init__(
        self,
        market: Market,
        bidder: str,
        given: Json,
        low: Fraction | None,
        high: Fraction | None,
        chance: random.Random,
    ) -> None:
        self._market, self._bidder, self._given = market, bidder, given
        self._low, self._high, self._chance = low, high, chance
        self._seen = self._values_of_lots(given)

    def valuation(self) -> Json:
        match (given := self._given)["kind"]:
            case "unit-demand" | "synergy":
                return self._with_values(given)
            case "marginal":
                lists = {
                    name: self._values(name, len(each)) for name, each in given["values"].items() if each
                }
                return given | {"values": lists}
            case "bids" if all(bid.get("quantity", 0) >= 0 for bid in given["bids"]):
                return given | {"bids": [self._with_values(bid) for bid in given["bids"]]}
            case "bids" | "table":
                return self._wobbled() if self._low is None and self._high is None else self._fitted()
        raise ScenarioError(f"a valuation of the kind {given['kind']} has no values in money to draw")

    def _with_values(self, part: Json) -> Json:
        if "bundle" not in part:
            return part | {"values": {name: self._values(name, 1)[0] for name in part["values"]}}
        shares = (
            lots * read_money(self._values(name, 1)[0]) for name, lots in part["bundle"].items() if lots
        )
        return part | {"value": write_money(self._market.lot * sum(shares, _ZERO))}

    def _values(self, name: str, count: int) -> list[str]:
        low, high = self._range(self._seen[name])
        values = (self._uniform(low, high) for _ in range(count))
        return [write_money(each) for each in sorted(values, reverse=True)]

    def _range(self, own: Iterable[Fraction]) -> tuple[Fraction, Fraction]:
        """An end that is not given is the bidder's own, or 0, as far as the other end allows."""
        least, most = min(reached := [_ZERO, *own]), max(reached)
        tick = self._market.tick
        if self._high is not None:
            return min(least, self._high // tick * tick) if self._low is None else self._low, self._high
        low = least if self._low is None else self._low
        return low, max(most, math.ceil(low / tick) * tick)

    def _uniform(self, low: Fraction, high: Fraction) -> Fraction:
        tick = self._market.tick
        first, last = math.ceil(low / tick), math.floor(high / tick)
        if first > last:
            raise ScenarioError(
                f"low, high: no multiple of the tick {write_money(tick)} lies from {write_money(low)} up to "
                f"{write_money(high)}"
            )
        return tick * self._chance.randint(first, last)

    # The values of a table, or of a list with negative bids, depend on each other. So they move together:
    # multiplying them all, or adding an amount for each lot of a good, keeps substitutes substitutes.

    def _wobbled(self) -> Json:
        """Each good gains or loses up to the least that a lot of any is worth."""
        sizes = (abs(value) for values in self._seen.values() for value in values)
        reach = min(filter(None, sizes), default=_ZERO)
        return self._moved(
            self._given, Fraction(1), {name: self._uniform(-reach, reach) for name in self._seen}
        )

    def _fitted(self) -> Json:
        """Stretched to the size of the range, and with each good put at a random place in it."""
        own = [_ZERO, *(value for values in self._seen.values() for value in values)]
        (low, high), span = self._range(own), max(own) - min(own)
        factor = (high - low) / span if span and high >= low else Fraction(1)
        scaled = self._moved(self._given, factor if factor < 1 else Fraction(int(factor)), {})
        if factor < 1 and self._is_substitutes(self._given) and not self._is_substitutes(scaled):
            # Rounding to the tick has spoilt it, so the lesser lots must fall below the range.
            scaled = self._given
        shifts, tick = {}, self._market.tick
        for name, values in self._values_of_lots(scaled).items():
            spread = max(values) - min(values)
            fits = low + spread <= high // tick * tick
            best = self._uniform(low + spread if fits else low, high)
            shifts[name] = (best - max(values)) // tick * tick
        return self._moved(scaled, Fraction(1), shifts)

    def _moved(self, given: Json, factor: Fraction, shifts: dict[str, Fraction]) -> Json:
        lot, tick = self._market.lot, self._market.tick

        def moved(written: str, size: Fraction, bundle: Json) -> str:
            shift = sum((shifts.get(name, _ZERO) * lots for name, lots in bundle.items()), _ZERO)
            return write_money(size * (round(factor * read_money(written) / size / tick) * tick + shift))

        if given["kind"] == "table":
            entries = [
                each | {"value": moved(each["value"], lot, each["bundle"])} for each in given["entries"]
            ]
            return given | {"entries": entries}
        values = (
            {name: moved(value, Fraction(1), {name: 1}) for name, value in bid["values"].items()}
            for bid in given["bids"]
        )
        return given | {
            "bids": [bid | {"values": own} for bid, own in zip(given["bids"], values, strict=True)]
        }

    def _is_substitutes(self, valuation: Json) -> bool:
        try:
            build_whole(self._market, self._bidder, read_valuation(valuation))
        except WalrasError:
            return False
        return True

    def _values_of_lots(self, valuation: Json) -> dict[str, list[Fraction]]:
        """For each good, every amount that the valuation puts on one lot of it."""
        is_table, seen = valuation["kind"] == "table", dict[str, list[Fraction]]()
        for name, amount in _margins(valuation["entries"]) if is_table else amounts(valuation):
            seen.setdefault(name, []).append(amount / self._market.lot if is_table else amount)
        for bid in (each for each in valuation.get("bids", ()) if "bundle" in each):
            share = read_money(bid["value"]) / self._market.lot / (sum(bid["bundle"].values()) or 1)
            for name in bid["bundle"]:
                seen.setdefault(name, []).append(share)
        return seen


def _margins(entries: list[Json]) -> Iterator[tuple[str, Fraction]]:
    """What a lot adds to a bundle. Where the table lacks the bundle without it, its share of the whole."""

    def key(bundle: Json) -> frozenset[tuple[str, int]]:
        return frozenset((name, lots) for name, lots in bundle.items() if lots)

    worth = {key(entry["bundle"]): read_money(entry["value"]) for entry in entries}
    for held, value in worth.items():
        share = (value - worth.get(frozenset(), _ZERO)) / (sum(abs(lots) for _, lots in held) or 1)
        for name, lots in sorted(held):
            side = 1 if lots > 0 else -1
            fewer = worth.get(key(dict(held) | {name: lots - side}))
            yield name, side * (share if fewer is None else value - fewer)
