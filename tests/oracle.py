"""The right answer for a small scenario, by brute force. It shares no code with the engine.

Every valuation is written out as a table, and welfare is maximised over all ways to share the supply.
A good's lowest price is what one more lot would add to welfare, and its highest what one lot fewer
would take away.
"""

from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import product
from operator import add, mul


@lru_cache(maxsize=4096, typed=True)
def amount(written):
    exact = Fraction(str(written))
    return exact.numerator if exact.denominator == 1 else exact


@lru_cache(maxsize=1024)
def _shared(first, second):
    """The most that two tables make of each total between them. A table here is a tuple of its items."""
    best, others = {}, [(_as_digits(other), other, more) for other, more in second]
    for one, value in first:
        number = _as_digits(one)
        for added, other, more in others:
            total, both = number + added, value + more
            if total not in best or both > best[total][0]:
                best[total] = both, one, other
    return tuple((tuple(map(add, one, other)), both) for both, one, other in best.values())


def _as_digits(row):
    """Rows add up as these numbers do, which is quicker."""
    return sum(lots << 64 * at for at, lots in enumerate(row))


class Oracle:
    def __init__(self, scenario):
        traded = [
            {"name": trade["name"], "supply": 0, "reserve": None} for trade in scenario.get("trades", [])
        ]
        self.goods = [*scenario.get("goods", []), *traded]
        self.names = [good["name"] for good in self.goods]
        self.lot = amount(scenario.get("lot", 1))
        self.supply = tuple(good.get("supply", 1) for good in self.goods)
        sold = {
            name for each in scenario["bidders"] for name, lots in each.get("may_sell", {}).items() if lots
        }
        asks_for_lots = scenario.get("format") not in ("product-mix", "serial-vickrey")
        capped = scenario.get("binding", True) and asks_for_lots
        self._existing = {
            good["name"]: max(0, good.get("supply", 1))
            for good in scenario.get("goods", [])
            if capped and good["name"] not in sold
        }
        self.tables = {bidder["name"]: self._allowed(bidder) for bidder in scenario["bidders"]}
        self._pooled = cache(self._pool)
        self.welfare = cache(self.welfare)

    def welfare(self, without=None, supply=None):
        """The best total value, unsold lots at reserves and unmet ones at ceilings; or else None."""
        totals = self._pooled(without)
        for at, (good, lots) in enumerate(zip(self.goods, supply or self.supply, strict=True)):
            house = {taken: self._to_house(good, lots - taken) for taken in {held[at] for held in totals}}
            totals = {
                held: value + house[held[at]] for held, value in totals.items() if house[held[at]] is not None
            }
        return max(totals.values(), default=None)

    def prices(self, target="lowest"):
        """Each good's price, or None where it has no bound. A complement good is at its other end."""
        prices = {}
        for index, good in enumerate(self.goods):
            more = 1 if (target == "lowest") != good.get("complement", False) else -1
            other = self.welfare(supply=tuple(n + more * (at == index) for at, n in enumerate(self.supply)))
            prices[good["name"]] = (
                None if other is None else Fraction(more * (other - self.welfare())) / self.lot
            )
        return prices

    def vickrey_surplus(self, bidder):
        others = self.welfare(without=bidder)
        return None if others is None else self.welfare() - others

    def value(self, bidder, bundle):
        return self.tables[bidder][self._row(bundle)]

    def utility(self, bidder, prices):
        return max(self._surpluses(bidder, prices).values())

    def demand(self, bidder, prices):
        """Every best bundle, as a row of lots."""
        surpluses = self._surpluses(bidder, prices)
        best = max(surpluses.values())
        return {row for row, surplus in surpluses.items() if surplus == best}

    def lyapunov(self, prices):
        return self._cost(prices, self.supply) + sum(self.utility(bidder, prices) for bidder in self.tables)

    def check(self, result, target="lowest", payments="vickrey"):
        """Assert that a result, as JSON, has the right prices, welfare and payments."""
        assert result["status"] == "finished", result.get("reason")
        prices = {name: amount(price) for name, price in result["prices"].items()}
        assert self.lyapunov(prices) == self.welfare()
        result = self._as_asked_for(result, prices)
        if target:
            assert prices == self.prices(target)
        values = {bidder: self.value(bidder, bundle) for bidder, bundle in result["allocation"].items()}
        kept = self._cost(prices, self._row(result["unsold"]))
        kept -= self._cost(prices, self._row(result.get("unmet", {})))
        assert sum(values.values()) + kept == self.welfare()
        for bidder, bundle in result["allocation"].items():
            assert self._row(bundle) in self.demand(bidder, prices)
            paid = amount(result["payments"][bidder])
            if payments == "vickrey":
                assert values[bidder] - paid == self.vickrey_surplus(bidder), bidder
            elif payments == "clearing":
                assert paid == self._cost(prices, self._row(bundle)), bidder
            elif payments == "as-bid":
                assert paid == values[bidder] - self.value(bidder, {}), bidder

    def worth(self, allocation):
        """What these bundles are worth to the bidders, and the rest of the supply to the house."""
        rows = [self._row(bundle) for bundle in allocation.values()]
        left = (lots - sum(column) for lots, *column in zip(self.supply, *rows, strict=True))
        values = (self.value(bidder, bundle) for bidder, bundle in allocation.items())
        return sum(values) + sum(map(self._to_house, self.goods, left))

    def _as_asked_for(self, result, prices):
        """A result, whose lots must exist, with those that buyers lost at a ceiling put back."""
        allocation, payments = dict(result["allocation"]), dict(result["payments"])
        for good in self.goods:
            taken = sum(bundle.get(good["name"], 0) for bundle in allocation.values())
            assert taken <= max(good.get("supply", 1), 0) or good.get("rationed") is False
        for bidder, lost in result.get("rationed", {}).items():
            row = map(add, self._row(allocation[bidder]), self._row(lost))
            allocation[bidder] = dict(zip(self.names, row, strict=True))
            payments[bidder] = amount(payments[bidder]) + self._cost(prices, self._row(lost))
        return result | {"allocation": allocation, "payments": payments}

    def _allowed(self, bidder):
        for_the_house = {good["name"]: 0 for good in self.goods if good.get("supply", 1) < 0}

        def fits(row):
            bought = {name: lots for name, lots in zip(self.names, row, strict=True) if lots > 0}
            caps = [*(for_the_house | bidder.get("may_buy", {})).items(), *self._existing.items()]
            in_all = sum(map(abs, row))
            return all(bought.get(name, 0) <= most for name, most in caps) and in_all <= bidder.get(
                "max_lots", in_all
            )

        return {row: value for row, value in self._table(bidder["valuation"]).items() if fits(row)}

    def _to_house(self, good, unsold):
        """What it is worth to be left with `unsold` lots, or short of so many; None if that may not be."""
        if not unsold:
            return 0
        price = good.get("reserve", 0) if unsold > 0 else good.get("ceiling")
        return None if price is None else self.lot * unsold * amount(price)

    def _row(self, bundle):
        return tuple(bundle.get(name, 0) for name in self.names)

    def _cost(self, prices, row):
        return self.lot * sum(prices[name] * lots for name, lots in zip(self.names, row, strict=True))

    def _surpluses(self, bidder, prices):
        costs = [self.lot * prices[name] for name in self.names]
        return {row: value - sum(map(mul, costs, row)) for row, value in self.tables[bidder].items()}

    def _pool(self, without):
        return self._merge(table for bidder, table in self.tables.items() if bidder != without)

    def _merge(self, tables):
        nothing = ((self._row({}), 0),)
        return dict(reduce(_shared, (tuple(table.items()) for table in tables), nothing))

    def _table(self, valuation):
        match valuation["kind"]:
            case "table":
                return {self._row(entry["bundle"]): amount(entry["value"]) for entry in valuation["entries"]}
            case "unit-demand":
                return self._lots_table({name: [value] for name, value in valuation["values"].items()}, 1)
            case "marginal":
                return self._lots_table(valuation["values"], valuation.get("limit"))
        tables = {True: [], False: []}
        for bid in valuation["bids"]:
            lots = abs(bid["quantity"])
            values = {
                name: [value] * bid.get("caps", {}).get(name, lots) for name, value in bid["values"].items()
            }
            tables[bid["quantity"] > 0].append(
                self._lots_table(values, lots, -1 if bid.get("side") == "sell" else 1)
            )
        positive, negative = self._merge(tables[True]), self._merge(tables[False])
        # Baldwin, Bichler, Fichtl and Klemperer (2022), Theorem 1: v(x) is the least v₊(x + y) − v₋(y).
        table = {}
        for row in positive:
            sums = [tuple(map(add, row, taken)) for taken in negative]
            if all(each in positive for each in sums):
                table[row] = min(
                    positive[each] - lost for each, lost in zip(sums, negative.values(), strict=True)
                )
        return table

    def _lots_table(self, values, limit, side=1):
        table = {}
        for counts in product(*(range(len(listed) + 1) for listed in values.values())):
            if limit is None or sum(counts) <= limit:
                held = dict(zip(values, counts, strict=True))
                worth = sum(
                    amount(value) for name, listed in values.items() for value in listed[: held[name]]
                )
                table[self._row({name: side * lots for name, lots in held.items()})] = side * worth * self.lot
        return table


def oracle_of_solve(scenario):
    """`solve` asks nobody, so values are not cut to the supply."""
    return Oracle(scenario | {"binding": False})
