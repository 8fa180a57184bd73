"""One seeded market, in each format and with each feature that changes the work, at any size."""

import random
from collections.abc import Callable
from typing import NamedTuple

from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import BUILT_IN

TOP = 10_000


class Size(NamedTuple):
    bidders: int = 20
    goods: int = 4
    bids: int = 3
    """Of each bidder."""


SIZES = {"usual": Size(), "bidders": Size(bidders=200), "goods": Size(goods=40), "bids": Size(bids=30)}


class Draw:
    """Lots are a third of those bid for, so that every size is as keenly contested."""

    def __init__(self, seed: int, size: Size) -> None:
        self.rng, self.seed, self.size = random.Random(seed), seed, size
        self.names = [f"g{good}" for good in range(size.goods)]

    def values(self, goods: int) -> dict[str, int]:
        return {name: self.rng.randint(1, TOP) for name in self.rng.sample(self.names, goods)}

    def falling(self, lots: int) -> list[int]:
        return sorted((self.rng.randint(1, TOP) for _ in range(lots)), reverse=True)

    def market(self, valuation: Callable[[], Json], lots_each: int) -> Json:
        supply = max(1, self.size.bidders * lots_each // (3 * self.size.goods))
        bidders = [{"name": f"b{number}", "valuation": valuation()} for number in range(self.size.bidders)]
        goods = [{"name": name, "supply": supply} for name in self.names]
        return {"seed": self.seed, "goods": goods, "bidders": bidders}

    def listed(self, bid: Callable[[], Json], lots: int = 2) -> Json:
        def valuation() -> Json:
            return {"kind": "bids", "bids": [bid() for _ in range(self.size.bids)]}

        return self.market(valuation, lots * self.size.bids)

    def plain(self, goods_named: int = 2) -> Json:
        return self.listed(lambda: {"quantity": self.rng.randint(1, 3), "values": self.values(goods_named)})

    def one_lot(self) -> Json:
        return self.market(lambda: {"kind": "unit-demand", "values": self.values(self.size.goods)}, 1)

    def incomes(self) -> Json:
        def valuation() -> Json:
            quality = {name: 1 + number for number, name in enumerate(self.names)}
            return {
                "kind": "income",
                "income": self.rng.randint(TOP, 2 * TOP),
                "alpha": "0.5",
                "quality": quality,
            }

        return self.market(valuation, 0)

    def curves(self) -> Json:
        def valuation() -> Json:
            values = self.values(self.size.goods)
            poorer = {name: TOP + value // self.rng.randint(1, 3) for name, value in values.items()}
            curves = [{"nothing": 0, "prices": values}, {"nothing": TOP, "prices": poorer}]
            return {"kind": "indifference-curves", "curves": curves}

        return self.market(valuation, 1)

    def marginal(self) -> Json:
        def valuation() -> Json:
            values = {name: self.falling(self.size.bids) for name in self.rng.sample(self.names, 3)}
            return {"kind": "marginal", "limit": self.size.bids, "values": values}

        return self.market(valuation, self.size.bids)

    def marginal_within_max_lots(self) -> Json:
        """As packages, long lists under a `limit` would be too many."""
        market = each_with(self.marginal(), max_lots=self.size.bids)
        for bidder in market["bidders"]:
            del bidder["valuation"]["limit"]
        return market

    def tables(self) -> Json:
        def valuation() -> Json:
            (one, other), first, second = self.values(2), self.falling(self.size.bids), self.falling(2)
            entries = [
                {"bundle": {one: some, other: more}, "value": sum(first[:some] + second[:more])}
                for some in range(len(first) + 1)
                for more in range(len(second) + 1)
            ]
            return {"kind": "table", "entries": entries}

        return self.market(valuation, self.size.bids + 2)

    def negative(self) -> Json:
        """Each bid for two goods, with a second that is keener, gets a negative one at the lower values."""
        market = self.plain()
        for bidder in market["bidders"]:
            for bid in (bids := bidder["valuation"]["bids"])[::3]:
                values, lots = bid["values"], bid["quantity"]
                bids += [{"quantity": lots, "values": {name: value}} for name, value in values.items()]
                bids.append({"quantity": -lots, "values": values})
                bid["values"] = {name: value + TOP // 10 for name, value in values.items()}
        return market

    def packages(self) -> Json:
        def package() -> Json:
            values = self.values(2)
            return {"bundle": dict.fromkeys(values, 1), "value": sum(values.values()), "group": "one"}

        return self.listed(package) | {"goods": self.market(dict, 2)["goods"]}

    def least_quantities(self) -> Json:
        def bid() -> Json:
            lots = self.rng.randint(1, 3)
            return {"quantity": lots, "min_quantity": self.rng.randint(1, lots), "values": self.values(2)}

        return self.listed(bid)

    def procurement(self) -> Json:
        market = each_with(self.packages(), may_sell=dict.fromkeys(self.names, 1))
        for bidder in market["bidders"]:
            for bid in bidder["valuation"]["bids"]:
                bid["side"] = "sell"
        needs = [good | {"supply": -good["supply"], "ceiling": TOP} for good in market["goods"]]
        return market | {"goods": needs}

    def synergies(self) -> Json:
        return self.market(lambda: {"kind": "synergy", "values": self.values(4), "factors": [1, 2]}, 4)

    def blocks(self) -> Json:
        """The band has a block for each bidder, whatever the number of goods."""
        band = Draw(self.seed, self.size._replace(goods=self.size.bidders))

        def valuation() -> Json:
            places = band.values(min(self.size.bids, self.size.bidders)).items()
            return {"kind": "bids", "bids": [{"bundle": {name: 1}, "value": value} for name, value in places]}

        return each_with(band.market(valuation, 1), blocks=1)

    def runs(self) -> Json:
        """Bidders of one to three blocks, and two blocks that stay unsold."""
        sizes = [self.rng.randint(1, 3) for _ in range(self.size.bidders)]
        names, bidders = [f"g{block}" for block in range(sum(sizes) + 2)], []
        for number, size in enumerate(sizes):
            starts = self.rng.sample(range(len(names) - size + 1), self.size.bids)
            bids = [
                {"bundle": dict.fromkeys(names[start : start + size], 1), "value": self.rng.randint(1, TOP)}
                for start in starts
            ]
            bidders.append(
                {"name": f"b{number}", "blocks": size, "valuation": {"kind": "bids", "bids": bids}}
            )
        return {"seed": self.seed, "goods": [{"name": name} for name in names], "bidders": bidders}

    def with_cap(self, market: Json, most: int) -> Json:
        weights = {name: self.rng.randint(1, 3) for name in self.names}
        return market | {"rules": [{"kind": "cap", "weights": weights, "most": most}]}

    def with_points(self, market: Json) -> Json:
        return market | {"goods": [good | {"points": self.rng.randint(1, 3)} for good in market["goods"]]}

    def complements(self) -> Json:
        """A bid cannot span both classes, so each names one good."""
        market = self.plain(1)
        for good in market["goods"][::2]:
            good |= {"complement": True, "start": TOP + 1}
        return market

    def supply_curves(self) -> Json:
        market = self.plain()
        for good in market["goods"]:
            steps = min(good["supply"], self.size.bids)
            good["supply_curve"] = [
                {"quantity": good["supply"] // steps, "price": price} for price in self.falling(steps)[::-1]
            ]
        return market

    def sellers(self) -> Json:
        market = self.plain()
        for bidder in market["bidders"][::2]:
            bidder["may_sell"] = dict.fromkeys(self.names, 3 * self.size.bids)
            for bid in bidder["valuation"]["bids"]:
                bid["side"] = "sell"
        return market | {"unbounded_deficit": True}


def each_with(market: Json, **fields: object) -> Json:
    return market | {"bidders": [bidder | fields for bidder in market["bidders"]]}


Case = Callable[[Draw], Json]


def _not_binding(draw: Draw) -> Json:
    return draw.plain() | {"binding": False}


def _one_lot_budgets(draw: Draw) -> Json:
    return each_with(draw.one_lot(), budget=9 * TOP // 10)


_FEATURES: dict[str, Case] = {
    "max_lots": lambda draw: each_with(draw.plain(), max_lots=draw.size.bids),
    "may_buy": lambda draw: each_with(draw.plain(), may_buy=dict.fromkeys(draw.names, draw.size.bids // 2)),
    "budgets": lambda draw: each_with(draw.plain(), budget=draw.size.bids * TOP // 2),
    "sellers": Draw.sellers,
    "clearing": lambda draw: draw.plain() | {"payments": "clearing"},
    "unit-demand": Draw.one_lot,
    "marginal": Draw.marginal,
    "table": Draw.tables,
    "negative": Draw.negative,
}
_OWN_FEATURES: dict[str, dict[str, Case]] = {
    "ausubel": _FEATURES
    | {
        "no-binding": _not_binding,
        "windows": lambda draw: draw.plain() | {"ask": "windows"},
        "windows-budgets": lambda draw: _FEATURES["budgets"](draw) | {"ask": "windows"},
        "drexl-kleiner": lambda draw: draw.plain() | {"payments": "drexl-kleiner"},
        "clinching": lambda draw: draw.plain() | {"payments": "ausubel"},
    },
    "descending": {
        "as-bid": lambda draw: draw.plain() | {"payments": "as-bid"},
        "budgets": _FEATURES["budgets"],
        "windows": lambda draw: draw.plain() | {"ask": "windows"},
    },
    "steepest-descent": {name: _FEATURES[name] for name in ("budgets", "sellers")},
    "double-track": {"complements": Draw.complements},
    "vickrey-english": {"budgets": _one_lot_budgets},
    "singleton": _FEATURES | {"no-binding": _not_binding},
    "cutting-plane": {"budgets": _FEATURES["budgets"]},
    "product-mix": _FEATURES
    | {
        "as-bid": lambda draw: draw.plain() | {"payments": "as-bid"},
        "supply_curve": Draw.supply_curves,
        "cut-off": lambda draw: draw.plain(1) | {"payments": "cut-off"},
    },
    "serial-vickrey": {
        "income": Draw.incomes,
        "curves": Draw.curves,
        "budgets": _one_lot_budgets,
        "no-binding": lambda draw: draw.curves() | {"binding": False},
        "compulsory": lambda draw: (
            draw.one_lot() | {"compulsory": True, "goods": draw.market(dict, 6)["goods"]}
        ),
    },
    "spectrum-clock": {name: _FEATURES[name] for name in ("max_lots", "budgets", "marginal", "table")}
    | {
        "synergy": Draw.synergies,
        "cap": lambda draw: draw.with_cap(draw.plain(), 2 * draw.size.bids),
        "points": lambda draw: draw.with_points(draw.plain()),
    },
    "sealed-packages": {name: _FEATURES[name] for name in ("max_lots", "budgets", "table")}
    | {
        "marginal": Draw.marginal_within_max_lots,
        "credits": lambda draw: each_with(draw.packages(), credit="10%") | {"payments": "as-bid"},
        "vickrey": lambda draw: draw.packages() | {"payments": "vickrey"},
        "as-bid": lambda draw: draw.packages() | {"payments": "as-bid"},
        "lots": Draw.plain,
        "min_quantity": Draw.least_quantities,
        "sellers": Draw.procurement,
        "synergy": Draw.synergies,
        "cap": lambda draw: draw.with_cap(draw.plain(), 2 * draw.size.bids),
        "minimum": lambda draw: draw.plain() | {"rules": [{"kind": "minimum", "least": draw.size.bids}]},
        "winners": lambda draw: (
            draw.plain() | {"rules": [{"kind": "winners", "most": draw.size.bidders // 3}]}
        ),
    },
    "package-rounds": {
        "synergy": Draw.synergies,
        "table": Draw.tables,
        "core": lambda draw: draw.packages() | {"payments": "core"},
        "budgets": lambda draw: each_with(draw.packages(), budget=3 * TOP // 2),
        "cap": lambda draw: draw.with_cap(draw.packages(), 4),
    },
    "combinatorial-clock": {
        "synergy": Draw.synergies,
        "table": Draw.tables,
        "vickrey": lambda draw: draw.packages() | {"payments": "vickrey"},
        "points": lambda draw: draw.with_points(draw.packages()),
        "budgets": lambda draw: each_with(draw.packages(), budget=3 * TOP // 2),
    },
    "contiguous-blocks": {"runs": Draw.runs, "vickrey": lambda draw: draw.blocks() | {"payments": "vickrey"}},
}
"""Formats of one family share the code for a feature, so one of each stands for the rest."""


def _plain_case(name: str) -> Case:
    if name == "contiguous-blocks":
        return Draw.blocks
    return (
        Draw.packages if BUILT_IN[name].packages else Draw.one_lot if BUILT_IN[name].one_lot else Draw.plain
    )


CASES = {
    (name, feature): case
    for name in BUILT_IN
    for feature, case in ({"plain": _plain_case(name)} | _OWN_FEATURES.get(name, {})).items()
}


def scenario(name: str, feature: str, size: str, seed: int) -> Json:
    market = CASES[name, feature](Draw(seed, SIZES[size])) | {"format": name}
    if BUILT_IN[name].falling:
        market["goods"] = [good | {"start": TOP + 1} for good in market["goods"]]
    return market
