"""Random valuations that fit an auction, for bots and for people to play with."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal

from auctioneer.market import Market
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.model import Good
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.options import is_compulsory

Kind = Literal["unit-demand", "marginal", "bids"]

_MOST_LISTED = 6
"""More values than this for one good, or more goods than `_MOST_WANTED`, and nobody could play by hand."""

_MOST_WANTED = 20
_MOST_MARGINAL = 100
_PACKAGE_SIZES = (1, 1, 2, 2, 3, 3, 4)
"""How many goods each of a bidder's packages has."""


class Dealer:
    def __init__(
        self,
        market: Market,
        low: Fraction | None,
        high: Fraction | None,
        known: Sequence[Json],
        chance: random.Random,
    ) -> None:
        """Unless told, the range is like that of the `known` valuations."""
        self.market, self._random = market, chance
        seen: dict[str, list[Fraction]] = {}
        for valuation in known:
            for name, amount in amounts(valuation):
                seen.setdefault(name, []).append(amount)
        self._ranges = {good.name: self._range(good, low, high, seen.get(good.name)) for good in market.goods}
        self._splits_total = market.rules.total is not None and low is None and high is None
        self._kinds = {valuation["kind"] for valuation in known}
        self._offered = {good.name: max(good.supply, 0) for good in market.goods}
        for selling in market.may_sell.values():
            for name, lots in selling.items():
                self._offered[name] += lots
        self._buyers = max(sum(not selling for selling in market.may_sell.values()), 1)

    @property
    def highest(self) -> Fraction:
        """No value that it deals is above this."""
        if self._splits_total and (total := self.market.rules.total):
            return abs(total / self.market.lot)
        return self.market.tick * max(high for _, high in self._ranges.values())

    def valuation(self, bidder: str, kind: Kind | None = None) -> Json:
        """Without a `kind`, it is that of the known ones, or else suits the goods. Sellers get bids."""
        market, selling = self.market, self.market.may_sell[bidder]
        goods = [
            good
            for good in market.goods
            if good.name not in selling
            and market.limits[bidder].may_buy.get(good.name) != 0
            and (good.name not in market.trades or market.trades[good.name].buyer == bidder)
        ]
        if len(goods) > _MOST_WANTED and not is_compulsory(market.rules) and market.rules.total is None:
            goods = self._random.sample(goods, _MOST_WANTED)
        wanted = {good.name: self._appetite(good.name) for good in goods}
        if market.traits.packages and not selling and kind in (None, "bids"):
            return {"kind": "bids", "bids": list(self._packages(bidder, wanted))}
        kind = "bids" if selling else kind or self._usual_kind(goods, wanted)
        if kind == "unit-demand" and self._splits_total:
            return {"kind": kind, "values": self._split(goods)}
        if kind == "unit-demand":
            return {"kind": kind, "values": {name: self._values(name, 1)[0] for name in wanted}}
        if kind == "marginal":
            if max(wanted.values(), default=0) > _MOST_MARGINAL:
                raise WalrasError(
                    "there are too many lots to list a value for each; deal bids", Place("kind")
                )
            return {"kind": kind, "values": {name: self._values(name, wanted[name]) for name in wanted}}
        bids = [bid for name, lots in wanted.items() for bid in self._bids(name, lots, "buy")]
        bids += [bid for name, lots in selling.items() for bid in self._bids(name, lots, "sell")]
        return {"kind": "bids", "bids": bids}

    def _packages(self, bidder: str, wanted: dict[str, int]) -> Iterator[Json]:
        """A few alternatives, in which each further lot adds a fifth to the worth of all, up to twice."""
        market, chance = self.market, self._random
        if market.rules.format == "contiguous-blocks":
            yield from ({"quantity": 1, "values": {name: self._values(name, 1)[0]}} for name in wanted)
            return
        alone = {name: chance.randint(*self._ranges[name]) for name in wanted if self._offered[name]}
        most, seen = market.limits[bidder].max_lots, []
        for size in _PACKAGE_SIZES:
            bundle, room = {}, sum(wanted.values()) if most is None else most
            for name in sorted(chance.sample(list(alone), min(size, len(alone))), key=market.number):
                allowed = min(wanted[name], room, market.limits[bidder].may_buy.get(name, room))
                if allowed > 0:
                    bundle[name] = chance.randint(1, allowed)
                    room -= bundle[name]
            if bundle and bundle not in seen:
                seen.append(bundle)
                fifths = min(4 + sum(bundle.values()), 10)
                ticks = sum(alone[name] * lots for name, lots in bundle.items()) * fifths // 5
                yield {"bundle": bundle, "value": market.written_money(ticks), "group": "all"}

    def _split(self, goods: Sequence[Good]) -> dict[str, str]:
        """Values that add up to the total, as a person's must, or as nearly as shared rooms allow."""
        market = self.market
        ticks = int((market.rules.total or 0) / market.lot / market.tick)
        weights = {good.name: self._random.randint(60, 140) for good in goods}
        whole = sum(weights[good.name] * good.supply for good in goods)
        shares = {name: ticks * weight // whole for name, weight in weights.items()}
        last = min(goods, key=lambda good: good.supply)
        shares[last.name] += (ticks - sum(shares[good.name] * good.supply for good in goods)) // last.supply
        return {name: write_money(share * market.tick) for name, share in shares.items()}

    def _usual_kind(self, goods: Sequence[Good], wanted: dict[str, int]) -> Kind:
        market = self.market
        substitutes = not any(good.complement for good in goods) and not market.trades
        single = all(self._offered[name] <= 1 for name in wanted)
        if market.one_lot or market.rules.total is not None:
            return "unit-demand"
        if self._kinds == {"bids"}:
            return "bids"
        if self._kinds == {"marginal"} and max(wanted.values(), default=0) <= _MOST_MARGINAL:
            return "marginal"
        if substitutes and (single or self._kinds == {"unit-demand"}):
            return "unit-demand"
        return "marginal" if max(wanted.values(), default=0) <= _MOST_LISTED else "bids"

    def _appetite(self, name: str) -> int:
        """Enough lots that the buyers together want about twice what there is."""
        offered = self._offered[name]
        fair = math.ceil(2 * offered / self._buyers)
        return max(min(offered, fair + self._random.randint(0, 1 + fair // 4)), 1)

    def _values(self, name: str, count: int) -> list[str]:
        ticks = sorted((self._random.randint(*self._ranges[name]) for _ in range(count)), reverse=True)
        return [write_money(each * self.market.tick) for each in ticks]

    def _bids(self, name: str, lots: int, side: str) -> Iterator[Json]:
        parts = min(lots, 3)
        values = self._values(name, 2 * parts)
        # Buyers take the higher draws and sellers the lower, so that there is something to trade.
        for index, value in enumerate(values[:parts] if side == "buy" else values[parts:]):
            yield {"quantity": (lots + index) // parts, "values": {name: value}, "side": side}

    def _range(
        self, good: Good, low: Fraction | None, high: Fraction | None, seen: list[Fraction] | None
    ) -> tuple[int, int]:
        tick, floor = self.market.tick, good.reserve or Fraction(0)
        if low is None:
            low = max(min(seen), floor) if seen and len(set(seen)) > 1 else floor + tick
            low = low if high is None or low <= high else min(floor, high)
        if high is None:
            guesses = (
                max(seen) if seen else None,
                good.start,
                good.ceiling,
                max(2 * low, low + 99 * tick, Fraction(100)),
            )
            high = next(guess for guess in guesses if guess is not None and guess > low)
        ticks = math.ceil(low / tick), math.floor(high / tick)
        if ticks[0] > ticks[1]:
            raise WalrasError(f"low, high: no multiple of the tick {write_money(tick)} lies between them")
        return ticks


def amounts(valuation: Json) -> Iterator[tuple[str, Fraction]]:
    """Each value for one lot of one good that a valuation names."""
    parts = [valuation, *valuation.get("bids", []), *valuation.get("curves", [])]
    for part in parts:
        for name, written in (part.get("values") or part.get("prices") or {}).items():
            for amount in written if isinstance(written, list) else [written]:
                yield name, read_money(amount)
