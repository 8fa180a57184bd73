"""Seeded scenarios, small enough for the oracle and with values small enough to tie all the time."""

import random
from itertools import product


def buyers(seed, top=6):
    """Unit-demand, marginal and positive bids, with reserves and several lots of a good."""
    rng = random.Random(seed)
    names = _names(rng, 3)
    goods = [
        {"name": name, "supply": rng.randint(1, 3), "reserve": rng.choice([0, 0, 1, 2])} for name in names
    ]
    kinds = (unit_demand, marginal, bids)
    return _scenario(seed, goods, [rng.choice(kinds)(rng, names, top) for _ in range(rng.randint(1, 4))])


def one_lot_each(seed, top=6, lots=2):
    rng = random.Random(seed)
    names = _names(rng, 4)
    goods = [{"name": name, "supply": rng.randint(1, lots)} for name in names]
    return _scenario(seed, goods, [unit_demand(rng, names, top) for _ in range(rng.randint(1, 5))])


def traders(seed, top=6):
    """Buyers, sellers and bidders who are both. Some goods have no floor, and no or negative supply."""
    rng = random.Random(seed)
    names = _names(rng, 3)
    goods = [{"name": name, "supply": rng.randint(-1, 2), "reserve": rng.choice([0, None])} for name in names]
    valuations = []
    for _ in range(rng.randint(1, 3)):
        sides = rng.choices(["buy", "sell"], k=rng.randint(1, 2))
        valuations.append(
            {"kind": "bids", "bids": [_bid(rng, names, top, -2) | {"side": side} for side in sides]}
        )
    scenario = _scenario(seed, goods, [*valuations, *_deep_pockets(names, top)])
    beside_the_house = {good["name"]: 9 for good in goods if good["supply"] < 0}
    return scenario | {"bidders": [each | {"may_buy": beside_the_house} for each in scenario["bidders"]]}


def network(seed, top=6):
    """Firms linked by trades. Each has a table: values for its trades, less a convex cost of imbalance."""
    rng = random.Random(seed)
    firms = [f"b{index}" for index in range(rng.randint(2, 4))]
    pairs = [rng.sample(firms, 2) for _ in range(rng.randint(1, 4))]
    trades = [{"name": f"t{n}", "seller": seller, "buyer": buyer} for n, (seller, buyer) in enumerate(pairs)]
    bidders = []
    for firm in firms:
        ranges = {t["name"]: (-1, 0) if t["seller"] == firm else (0, 1) for t in trades if firm in t.values()}
        bidders.append({"name": firm, "valuation": table(rng, ranges, top)})
    return {"seed": seed, "trades": trades, "bidders": bidders}


def complements(seed, top=6):
    """Tables over two classes of goods, and plain bids within one class."""
    rng = random.Random(seed)
    names = ["g0", "g1", "g2"]
    mirrored = names[rng.randint(1, 2) :]
    goods = [{"name": name, "supply": rng.randint(1, 2), "complement": name in mirrored} for name in names]
    ranges = dict.fromkeys(names, (0, 1))
    valuations = [table(rng, ranges, top, mirrored) for _ in range(rng.randint(1, 3))]
    return _scenario(seed, goods, [*valuations, bids(rng, mirrored, top)])


def tables(seed, top=6):
    rng = random.Random(seed)
    names = _names(rng, 3)
    goods = [{"name": name, "supply": rng.randint(1, 3)} for name in names]
    ranges = dict.fromkeys(names, (0, 2))
    return _scenario(seed, goods, [table(rng, ranges, top) for _ in range(rng.randint(1, 3))])


def negative_bids(seed, top=5):
    rng = random.Random(seed)
    names = ["g0", "g1", "g2"][: rng.randint(2, 3)]
    goods = [{"name": name, "supply": rng.randint(1, 3)} for name in names]
    lists = [
        [bid for _ in range(rng.randint(1, 2)) for bid in cancelling_group(rng, names, top)]
        for _ in range(rng.randint(1, 2))
    ]
    valuations = [{"kind": "bids", "bids": listed} for listed in lists]
    return _scenario(seed, goods, [*valuations, bids(rng, names, top)])


ECONOMIES = [buyers, one_lot_each, traders, network, complements, tables, negative_bids]


def with_starts(scenario, seed, low=0, high=9):
    """The scenario with a random start for every good, within its reserve and ceiling."""
    rng = random.Random(seed)

    def started(good, reserve):
        start = rng.randint(low - 4 if reserve is None else max(low, reserve), high)
        return good | {"start": min(start, good.get("ceiling", start))}

    return scenario | {
        "goods": [started(good, good.get("reserve", 0)) for good in scenario.get("goods", [])],
        "trades": [started(trade, None) for trade in scenario.get("trades", [])],
    }


def with_limits(scenario, seed):
    """The scenario with random limits for most bidders, and `binding` half the time."""
    rng = random.Random(seed)
    goods = scenario.get("goods", [])
    plain = not scenario.get("trades") and not any(good.get("complement") for good in goods)

    def limited(bidder):
        limits = {"may_buy": {good["name"]: rng.choice([0, 1, 1, 2]) for good in goods if rng.random() < 0.4}}
        if plain and not bidder.get("may_sell") and rng.random() < 0.5:
            limits["max_lots"] = rng.choice([0, 1, 2, 2, 3])
        return bidder | limits

    # The last four among traders are those who bound the prices.
    free = 4 if any(each.get("may_sell") for each in scenario["bidders"]) else 0
    bidders = [
        limited(each) if n < len(scenario["bidders"]) - free else each
        for n, each in enumerate(scenario["bidders"])
    ]
    return scenario | {"bidders": bidders, "binding": rng.random() < 0.5}


def overlapping_bids(seed, top=3):
    """Lists of several bids for several goods, which no one bid can stand for once they share a limit."""
    rng = random.Random(seed)
    names = ["g0", "g1", "g2"]
    goods = [{"name": name, "supply": rng.randint(1, 3)} for name in names]
    lists = [[_bid(rng, names, top) for _ in range(rng.randint(2, 4))] for _ in range(rng.randint(1, 3))]
    return _scenario(seed, goods, [{"kind": "bids", "bids": listed} for listed in lists])


def procurement(seed, top=6):
    """The house buys at ceilings from sellers who may be too few or too dear. A bidder may buy as well."""
    rng = random.Random(seed)
    names = _names(rng, 3)
    sellers = [[_bid(rng, names, top) | {"side": "sell"} for _ in range(rng.randint(1, 2))] for _ in range(3)]
    goods = [
        {
            "name": name,
            "supply": -rng.randint(1, 4),
            "reserve": rng.choice([0, None]),
            "ceiling": rng.randint(1, top + 1),
        }
        for name in names
    ]
    mirrored = rng.random() < 0.25
    valuations = [{"kind": "bids", "bids": listed} for listed in sellers[: rng.randint(1, 3)]]
    valuations += [bids(rng, names, top)] * rng.randint(0, 1)
    scenario = _scenario(seed, [good | {"complement": mirrored} for good in goods], valuations)
    scenario["bidders"][-1]["may_buy"] = dict.fromkeys(names, 9)
    return scenario


def large(seed, goods, bidders, top, supply=3):
    """Bidders with falling values for up to three lots of each good, and a limit of two to four in all."""
    rng = random.Random(seed)
    names = [f"g{index}" for index in range(goods)]
    valuations = [
        {
            "kind": "marginal",
            "limit": rng.randint(2, 4),
            "values": {name: sorted((rng.randint(1, top) for _ in range(3)), reverse=True) for name in names},
        }
        for _ in range(bidders)
    ]
    return _scenario(seed, [{"name": name, "supply": supply} for name in names], valuations)


def wide_tie(seed, goods, bidders, groups, price=10):
    """Groups of three positive bids and a negative one, each tied across half of the goods at `price`."""
    rng = random.Random(seed)
    names = [f"g{index}" for index in range(goods)]
    supply, valuations = dict.fromkeys(names, 0), []
    for _ in range(bidders):
        listed = []
        for _ in range(groups):
            tied = rng.sample(names, goods // 2)
            values = dict.fromkeys(tied, price)
            lower = [values | {name: price - rng.randint(1, 5)} for name in tied[:2]]
            higher = dict.fromkeys(tied, price + rng.randint(1, 5))
            listed += [{"quantity": 4, "values": each} for each in (*lower, higher)]
            listed.append({"quantity": -4, "values": values})
            for name in rng.choices(tied[2:], k=6):
                supply[name] += 1
        valuations.append({"kind": "bids", "bids": listed})
    return _scenario(seed, [{"name": name, "supply": lots} for name, lots in supply.items()], valuations)


def unit_demand(rng, names, top):
    return {"kind": "unit-demand", "values": {name: rng.randint(0, top) for name in _some(rng, names)}}


def marginal(rng, names, top):
    values = {
        name: sorted((rng.randint(0, top) for _ in range(rng.randint(1, 3))), reverse=True)
        for name in _some(rng, names)
    }
    return {"kind": "marginal", "values": values} | rng.choice([{}, {"limit": rng.randint(1, 3)}])


def bids(rng, names, top):
    return {"kind": "bids", "bids": [_bid(rng, names, top) for _ in range(rng.randint(1, 2))]}


def table(rng, ranges, top, mirrored=()):
    """Linear values plus concave functions of nested sums, which is always M♮-concave."""
    names = list(ranges)
    linear = {name: rng.randint(0, top) for name in names}
    nested = [(names[:size], rng.randint(0, 1)) for size in range(1, len(names) + 1)]
    entries = []
    for lots in product(*(range(low, high + 1) for low, high in ranges.values())):
        bundle = dict(zip(names, lots, strict=True))
        signed = {name: -n if name in mirrored else n for name, n in bundle.items()}
        sums = [(sum(signed[name] for name in group), weight) for group, weight in nested]
        value = sum(linear[name] * bundle[name] for name in names) - sum(
            w * n * (n - 1) // 2 for n, w in sums
        )
        entries.append({"bundle": {name: n for name, n in bundle.items() if n}, "value": value})
    return {"kind": "table", "entries": entries}


def cancelling_group(rng, names, top):
    """A negative bid and three positive ones that make it valid: two just below it, one above."""
    values = {name: rng.randint(1, top) for name in names}
    lower = [values | {name: rng.randint(0, values[name] - 1)} for name in rng.sample(names, 2)]
    lift = rng.randint(1, 3)
    higher = {name: value + lift for name, value in values.items()}
    return [
        *({"quantity": 1, "values": each} for each in (*lower, higher)),
        {"quantity": -1, "values": values},
    ]


def _bid(rng, names, top, lowest=0):
    values = {name: rng.randint(lowest, top) for name in _some(rng, names)}
    caps = {name: 1 for name in values if rng.random() < 0.3}
    return {"quantity": rng.randint(1, 2), "values": values, "caps": caps}


def _deep_pockets(names, top):
    """Two bidders on each side at poor prices, so that every price has a bound, even without one bidder."""
    offers = [("buy", -3, 2), ("sell", top + 1, 2)]
    return [
        {
            "kind": "bids",
            "bids": [{"quantity": lots, "values": {name: price}, "side": side} for name in names],
        }
        for side, price, lots in offers * 2
    ]


def _names(rng, most):
    return [f"g{index}" for index in range(rng.randint(1, most))]


def _some(rng, names):
    return sorted(rng.sample(names, rng.randint(1, len(names))))


def _scenario(seed, goods, valuations):
    bidders = []
    for index, valuation in enumerate(valuations):
        may_sell = {}
        for bid in valuation.get("bids", []):
            for name in bid["values"] if bid.get("side") == "sell" else ():
                may_sell[name] = may_sell.get(name, 0) + bid["quantity"]
        bidders.append(
            {"name": f"b{index}", "valuation": valuation} | ({"may_sell": may_sell} if may_sell else {})
        )
    return {"seed": seed, "goods": goods, "bidders": bidders}
