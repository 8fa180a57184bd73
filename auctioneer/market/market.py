"""The border between users' terms and the engine's.

Outside, goods have names and prices are money. Inside, goods are numbered from 0, prices are whole
ticks, and a `complement` good is mirrored: its quantity and its price change sign, which turns
Sun and Yang's substitutes and complements into plain substitutes (Drexl and Kleiner 2015, section 7).
The methods ending in `_in` and `_out` cross the border, and nothing else mirrors.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import floordiv, itemgetter, mod, mul

from auctioneer.market.brief import OWN_FIELDS, Brief, Limits, told_of_rules
from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Good, Scenario
from auctioneer.scenario.money import common_step, read_money, without_noise, write_money
from auctioneer.scenario.optioned import options_of
from auctioneer.scenario.quantities import Share
from auctioneer.scenario.rules import Credit

Bundle = dict[int, int]
"""Lots by the good's number, zeros left out."""

Prices = tuple[int, ...]
"""Ticks for each good."""

FinePrices = Sequence[int | Fraction]
"""Prices that may lie between ticks."""


NOTHING = -1
"""The coordinate that holds minus a bundle's total. Raising it is lowering every good."""

UNLIMITED = 10**30
"""More lots than anyone can hold."""


def past_limit(deed: str, field: str | None, most: int, lot: Fraction | int = 1) -> WalrasError:
    """The refusal of a `deed` that passes the limit in a bidder's `field`, or with none the supply."""
    # On a page people type quantities, and would not know these figures for lots.
    counted = "" if lot == 1 else f", counted in lots of {write_money(Fraction(lot))}"
    if field is None:
        cause = f"{deed}, but the supply is only {most:,}"
        return WalrasError(cause, code="past-limit", plainly=cause + counted)
    plainly = f"{deed}, but the seat's limit allows {most:,}{counted}"
    return WalrasError(f"{deed}, but {field} allows {most:,}", code="past-limit", plainly=plainly)


class Market:
    """The goods of one auction, and who may hold how much of them."""

    def __init__(self, source: Scenario | Brief) -> None:
        self.rules = source
        self.tick, self.lot = source.tick, source.lot
        if isinstance(source, Scenario):
            self.goods = source.all_goods
            self.may_sell = {bidder.name: dict(bidder.may_sell) for bidder in source.bidders}
        else:
            self.goods = source.goods
            self.may_sell = {source.bidder: dict(source.may_sell)}
        self.trades = {trade.name: trade for trade in source.trades}
        for trade in source.trades:
            if trade.seller in self.may_sell:
                self.may_sell[trade.seller][trade.name] = trade.lots
        self.traits = FORMATS[source.format]
        self.one_lot = self.traits.one_lot
        self.names = [good.name for good in self.goods]
        self.signs = [-1 if good.complement else 1 for good in self.goods]
        self._numbers = {name: number for number, name in enumerate(self.names)}
        # Every seat of a round is shown the same prices.
        self._written_prices = lru_cache(maxsize=64)(self._write_prices)
        self._last_read: tuple[Mapping[str, object], Prices] | None = None
        self._written_moves = lru_cache(maxsize=4)(self._write_moves)
        self._tick_ratio = self.tick.as_integer_ratio()
        self.is_plain = -1 not in self.signs and not self.trades
        """Whether there are neither complements nor trades."""
        self._caps: dict[str, dict[int, tuple[int, int]]] = {}

    @cached_property
    def limits(self) -> dict[str, Limits]:
        if isinstance(rules := self.rules, Brief):
            return {rules.bidder: Limits(rules.may_buy, rules.max_lots, rules.budget)}
        return {each.name: Limits(each.may_buy, each.max_lots, each.budget) for each in rules.bidders}

    def brief(self, bidder: str) -> Brief:
        derived = {"goods": self.goods, "capped_by_supply": self.capped_by_supply}
        told = (field for each in options_of(self.rules.format, "brief") for field in each.model_fields)
        shared = {*Brief.model_fields, *told} - OWN_FIELDS - derived.keys()
        rules = {field: getattr(self.rules, field) for field in shared}
        return Brief.model_validate(rules | derived | self.own_rules(bidder))

    def own_rules(self, bidder: str) -> Json:
        """The `OWN_FIELDS` of a bidder's brief, as JSON."""
        may_buy, max_lots, budget = self.limits[bidder]
        return {
            "bidder": bidder,
            "may_sell": self.may_sell[bidder],
            "may_buy": may_buy,
            "max_lots": max_lots,
            "budget": None if budget is None else write_money(budget),
        } | told_of_rules(self.rules, bidder, self.credits.get(bidder))

    @cached_property
    def credits(self) -> dict[str, Share]:
        bidders = self.rules.bidders if isinstance(self.rules, Scenario) else ()
        return {each.name: credit for each in bidders if (credit := Credit.of(each).credit)}

    def number(self, good: str) -> int:
        if good not in self._numbers:
            raise WalrasError(f"there is no good {quoted(good)}{suggestion(good, self.names)}")
        return self._numbers[good]

    @cached_property
    def supply(self) -> tuple[int, ...]:
        return tuple(sign * good.supply for sign, good in zip(self.signs, self.goods, strict=True))

    @cached_property
    def start(self) -> Prices:
        return tuple(self.price_in(number, good.first_price) for number, good in enumerate(self.goods))

    @cached_property
    def reserves(self) -> dict[int, int]:
        """The reserve of each good that has one: a floor, or a ceiling where the good is mirrored."""
        return {
            number: self.price_in(number, good.reserve)
            for number, good in enumerate(self.goods)
            if good.reserve is not None
        }

    @cached_property
    def ceilings(self) -> dict[int, int]:
        """The ceiling of each good that has one, which is a floor where the good is mirrored."""
        return {
            number: self.price_in(number, good.ceiling)
            for number, good in enumerate(self.goods)
            if good.ceiling is not None
        }

    @cached_property
    def stops(self) -> list[tuple[int, int, int]]:
        """Each reserve and ceiling: the good, its price, and 1 if the house takes lots there or else −1."""
        return [
            (good, price, side * self.signs[good])
            for side, prices in ((1, self.reserves), (-1, self.ceilings))
            for good, price in prices.items()
        ]

    def held_at(self, good: int, sign: int) -> int | None:
        """The reserve or ceiling that stops a good's price on its way up (`sign` 1) or down (−1), if any."""
        return (self.ceilings if self.signs[good] == sign else self.reserves).get(good)

    @cached_property
    def capped_by_supply(self) -> list[str]:
        """Under `binding`, the goods that no bidder sells. Sealed bids and named prices ask for no lots."""
        if isinstance(self.rules, Brief):
            return self.rules.capped_by_supply
        if not self.rules.binding or self.traits.sealed or not self.traits.on_ticks:
            return []
        sold = {name for offered in self.may_sell.values() for name, lots in offered.items() if lots}
        return [name for name in self.names if name not in sold and name not in self.trades]

    def caps(self, bidder: str) -> Mapping[int, tuple[int, int]]:
        """The limits on what `bidder` buys, and on what it sells in all. Valuations are cut down to these."""
        may_buy, max_lots, _ = self.limits[bidder]
        if not may_buy and max_lots is None:
            return self._supply_caps
        if bidder not in self._caps:
            caps = self._caps[bidder] = dict(self._supply_caps)
            for name, lots in may_buy.items():
                good = self.number(name)
                most = self.range_across(good, *caps[good])[1] if good in caps else lots
                caps[good] = self.range_across(good, -UNLIMITED, min(lots, most))
            if max_lots is not None:
                # Admission has seen to it that it only buys or only sells, and goods of one class.
                mirrored = any(good.complement for good in self.counted_goods(bidder))
                parts_with = mirrored != self.sells(bidder)
                caps[NOTHING] = (-UNLIMITED, max_lots) if parts_with else (-max_lots, UNLIMITED)
        return self._caps[bidder]

    def sells(self, bidder: str) -> bool:
        return any(self.may_sell[bidder].values())

    def sellable(self, bidder: str, good: str) -> int:
        """The most lots of one good that `bidder` may sell."""
        max_lots = self.limits[bidder].max_lots
        return min(self.may_sell[bidder].get(good, 0), UNLIMITED if max_lots is None else max_lots)

    def counted_goods(self, bidder: str) -> list[Good]:
        """The goods whose lots count against the `max_lots` of `bidder`."""
        if self.sells(bidder):
            return [good for good in self.goods if self.may_sell[bidder].get(good.name)]
        return [good for good in self.goods if self.limits[bidder].may_buy.get(good.name) != 0]

    def rights(self, bidder: str, good: int) -> tuple[int, int]:
        """The fewest and the most lots that `bidder` may hold of a good, or of NOTHING; or else UNLIMITED."""
        fewest, most = self.caps(bidder).get(good, (-UNLIMITED, UNLIMITED))
        if good == NOTHING:
            return max(fewest, -1) if self.one_lot else fewest, most
        name = self.names[good]
        trade = self.trades.get(name)
        bought = trade.lots * (bidder == trade.buyer) if trade else UNLIMITED
        low, high = self.range_across(good, -self.may_sell[bidder].get(name, 0), bought)
        return max(fewest, low), min(most, high)

    def ticks(self, amount: Fraction, what: str) -> int:
        """`amount` in whole ticks, or a refusal that names `what` it is for and the tick that would fit."""
        (numerator, denominator), (size, parts) = amount.as_integer_ratio(), self._tick_ratio
        ticks, rest = divmod(numerator * parts, denominator * size)
        if abs(ticks) > limits.TICKS:
            raise WalrasError(f"the amount for {what} is past the limit of {limits.TICKS:,} ticks")
        if rest:
            written = write_money(amount)
            meant = amount if "/" in written else without_noise(written, amount)
            advice = [f"round it to {write_money(meant)}"] * (meant != amount)
            advice += [f"use a tick of {write_money(common_step([meant, self.tick]))}"] * bool(
                meant % self.tick
            )
            raise WalrasError(
                f"{written} for {what} is not a multiple of the tick {write_money(self.tick)}; "
                f"{', and '.join(advice)}",
                code="off-tick",
            )
        return ticks

    def price_in(self, good: int, amount: Fraction) -> int:
        return self.signs[good] * self.ticks(amount, self._quoted_names[good])

    def whole_ticks(self, amounts: Column) -> Sequence[int] | None:
        """The `ticks` of each, or None if that would refuse some."""
        size, parts = self._tick_ratio
        denominators = set(amounts.denominators or [1])
        if size > 1 or denominators != {parts}:
            # Few denominators differ, so each one's worth in ticks is worked out once.
            worth = {each: Fraction(parts, each * size).as_integer_ratio() for each in denominators}
            scales = list(map(worth.__getitem__, amounts.denominators or [1] * len(amounts.numerators)))
            ticks = list(map(mul, amounts.numerators, map(itemgetter(0), scales)))
            if any(divisor > 1 for _, divisor in worth.values()):
                if any(map(mod, ticks, map(itemgetter(1), scales))):
                    return None
                ticks = list(map(floordiv, ticks, map(itemgetter(1), scales)))
            amounts = Column.of(ticks)
        return amounts.numerators if amounts.is_within(limits.TICKS) else None

    def price_out(self, good: int, ticks: int | Fraction) -> Fraction:
        return self._signed_ticks[good] * ticks

    def prices_in(self, prices: Mapping[str, Fraction]) -> Prices:
        return tuple(self.price_in(good, prices[name]) for good, name in enumerate(self.names))

    def read_prices(self, written: Mapping[str, object]) -> Prices:
        """Prices from JSON. Reading the same ones for the next seat costs only a comparison."""
        last = self._last_read
        if last is None or last[0] != written:
            try:
                prices = self.prices_in({name: read_money(written.get(name)) for name in self.names})
            except ValueError as error:
                raise WalrasError(f"{error}, for each good", Place("prices")) from None
            last = self._last_read = dict(written), prices
        return last[1]

    def fine_prices_in(self, prices: Mapping[str, Fraction]) -> tuple[Fraction, ...]:
        if self.tick == 1 and -1 not in self.signs:
            return tuple(prices[name] for name in self.names)
        return tuple(prices[name] / unit for name, unit in zip(self.names, self._signed_ticks, strict=True))

    def prices_out(self, prices: FinePrices) -> dict[str, Fraction]:
        return {name: self.price_out(good, prices[good]) for good, name in enumerate(self.names)}

    def written_prices(self, prices: FinePrices) -> dict[str, str]:
        """Prices as JSON. The result is shared between callers, who must not change it."""
        return self._written_prices(tuple(prices))

    def written_price(self, good: int, ticks: int) -> str:
        return (
            str(self.signs[good] * ticks)
            if self._tick_ratio == (1, 1)
            else write_money(self.price_out(good, ticks))
        )

    def written_moves(self, moving: tuple[int, ...], sign: int) -> dict[str, int]:
        """The way in which each of these goods moves, as JSON. It is shared as `written_prices` is."""
        return self._written_moves(moving, sign)

    def money_out(self, ticks: int | Fraction) -> Fraction:
        """Money for an amount of ticks × lots, such as a payment."""
        return self._money_unit * ticks

    def money_in(self, money: Fraction) -> int:
        """The whole ticks × lots that so much money pays for."""
        return money // self._money_unit

    def written_money(self, ticks: int) -> str:
        return str(ticks) if self._is_money_ticks else write_money(self.money_out(ticks))

    def bundle_in(self, bundle: Mapping[str, int]) -> Bundle:
        numbers, numbered = self._numbers, {}
        for name, lots in bundle.items():
            good = numbers[name] if name in numbers else self.number(name)
            if lots:
                numbered[good] = self.signs[good] * lots
        return numbered

    def bundle_out(self, bundle: Mapping[int, int]) -> dict[str, int]:
        """The bundle by name. The coordinate "nothing", which is below 0, is left out."""
        named = {}
        for good in sorted(bundle):
            if good >= 0 and (lots := bundle[good]):
                named[self.names[good]] = self.signs[good] * lots
        return named

    def range_across(self, good: int, low: int, high: int) -> tuple[int, int]:
        """A range of lots as the other side of the border sees it."""
        return (low, high) if self.signs[good] > 0 else (-high, -low)

    def plainly_allows(self, bidder: str, ranges: Mapping[int, tuple[int, int]]) -> bool:
        """Whether these ranges only buy, within every limit. If not, the checks below have to say."""
        caps = self.caps(bidder)
        for place, (low, high) in ranges.items():
            if place != NOTHING and (low < 0 or high > limits.LOTS):
                return False
            if place in caps and (low < caps[place][0] or high > caps[place][1]):
                return False
        return self.is_plain

    def check_bundle(self, bidder: str, bundle: Mapping[str, int]) -> None:
        """Refuse a bundle, by name, that `bidder` may not hold."""
        if numbered := self.bundle_in(bundle):
            for good, lots in numbered.items():
                self.check_holding(bidder, good, lots, lots)
            total = sum(numbered.values())
            self.check_caps(bidder, NOTHING, -total, -total)
            self.check_total(total)

    def check_holding(self, bidder: str, good: int, low: int, high: int) -> None:
        """Refuse a range of lots, in the engine's terms, that passes the `rights` of `bidder` to a good."""
        self.check_sales(bidder, good, low, high)
        self.check_caps(bidder, good, low, high)

    def check_caps(self, bidder: str, place: int, low: int, high: int) -> None:
        """Refuse a range of lots of a good, or of NOTHING, that passes one of the `caps`."""
        ends = self.caps(bidder).get(place)
        if ends is None or (ends[0] <= low and high <= ends[1]):
            return
        lots, most = (high, ends[1]) if high > ends[1] else (-low, -ends[0])
        if place == NOTHING:
            verb = "sells" if self.sells(bidder) else "takes"
            raise past_limit(f"this {verb} {lots:,} lots in all", "max_lots", most, self.lot)
        name = self.names[place]
        if not most and self.goods[place].supply < 0:
            raise WalrasError(f"this buys {lots:,} of {quoted(name)}, which only the house may buy")
        field = "may_buy" if self.limits[bidder].may_buy.get(name) == most else None
        raise past_limit(f"this buys {lots:,} of {quoted(name)}", field, most, self.lot)

    def check_sales(self, bidder: str, good: int, low: int, high: int) -> None:
        """Refuse a range of lots that `may_sell` or a trade does not allow."""
        name = self.names[good]
        low, high = self.range_across(good, low, high)
        allowed = self.may_sell[bidder].get(name, 0)
        trade = self.trades.get(name)
        if trade and (high > (trade.lots if bidder == trade.buyer else 0) or low < -allowed):
            raise WalrasError(
                f"the trade {quoted(name)} is for {quoted(trade.seller)} to sell and {quoted(trade.buyer)} "
                f"to buy, {trade.lots} at most"
            )
        if low < -allowed:
            raise past_limit(f"this sells {-low:,} of {quoted(name)}", "may_sell", allowed, self.lot)

    def check_total(self, lots: int) -> None:
        """Refuse more lots in all than the format gives one bidder."""
        if self.one_lot and lots > 1:
            raise WalrasError(
                f"this takes {lots} lots, but in {self.rules.format} a bidder takes at most one"
            )

    @cached_property
    def _supply_caps(self) -> dict[int, tuple[int, int]]:
        goods = map(self.number, self.capped_by_supply)
        return {good: self.range_across(good, -UNLIMITED, max(self.goods[good].supply, 0)) for good in goods}

    @cached_property
    def _signed_ticks(self) -> list[Fraction]:
        return [sign * self.tick for sign in self.signs]

    @cached_property
    def _quoted_names(self) -> list[str]:
        return [quoted(name) for name in self.names]

    @cached_property
    def _money_unit(self) -> Fraction:
        return self.tick * self.lot

    @cached_property
    def _is_money_ticks(self) -> bool:
        return self._money_unit == 1

    def _write_moves(self, moving: tuple[int, ...], sign: int) -> dict[str, int]:
        return self.bundle_out(dict.fromkeys(moving, sign))

    def _write_prices(self, prices: FinePrices) -> dict[str, str]:
        if self.tick == 1 and self.is_plain:
            return dict(zip(self.names, map(write_money, prices), strict=True))
        return {name: write_money(price) for name, price in self.prices_out(prices).items()}
