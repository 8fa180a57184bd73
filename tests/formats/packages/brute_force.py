"""Small package markets, and their winners and payments by trying everything. No code is Walras's."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog, minimize


def market(seed, *, buying=False, top=6, rules=True):
    """With values so small that ties are the rule."""
    rng = random.Random(seed)
    names = list("ABCD")[: rng.randint(2, 4)]
    goods = [{"name": name, "supply": rng.choice([1, 1, 2, 3])} for name in names]
    for good in goods:
        if buying:
            good |= {"supply": -good["supply"], "ceiling": rng.randint(top // 2, top + top // 2)}
        elif rng.random() < 0.3:
            good["reserve"] = rng.randint(1, top // 2)
    bidders = [_bidder(rng, f"b{number}", names, buying, top) for number in range(rng.randint(2, 5))]
    scenario = {"format": "sealed-packages", "seed": seed, "goods": goods, "bidders": bidders}
    return scenario | {"rules": [_rule(rng, names, bidders) for _ in range(rng.choice([0, 1, 2]) * rules)]}


def _bidder(rng, name, goods, buying, top):
    bids = []
    for _ in range(rng.randint(1, 3)):
        named = rng.sample(goods, rng.randint(1, min(3, len(goods))))
        if rng.random() < 0.7:
            bundle = {good: rng.choice([1, 1, 2]) for good in named}
            bid = {"bundle": bundle, "value": sum(rng.randint(0, top) * lots for lots in bundle.values())}
        else:
            bid = {"quantity": rng.randint(1, 3), "values": {good: rng.randint(0, top) for good in named[:2]}}
            bid |= rng.choice([{}, {"min_quantity": rng.randint(1, bid["quantity"])}])
        bid |= rng.choice([{}, {"group": "x"}, {"group": "x"}, {"group": ["x", "y"]}, {"group": "y"}])
        bids.append(bid | ({"side": "sell"} if buying else {}))
    bidder = {"name": name, "valuation": {"kind": "bids", "bids": bids}}
    if buying:
        bidder["may_sell"] = dict.fromkeys(goods, 3)
    elif rng.random() < 0.2:
        bidder |= rng.choice([{"may_buy": {goods[0]: 1}}, {"budget": rng.randint(1, 2 * top)}])
    return bidder | ({"max_lots": rng.randint(1, 3)} if rng.random() < 0.2 else {})


def _rule(rng, goods, bidders):
    weights = {"weights": {good: rng.choice([1, 2, "0.5"]) for good in rng.sample(goods, 2)}}
    rule = rng.choice(
        [
            {"kind": "cap", "most": rng.randint(1, 3)} | rng.choice([{}, weights]),
            {"kind": "minimum", "least": rng.randint(2, 3)} | rng.choice([{}, weights]),
            {"kind": "winners", "most": rng.randint(1, 2)},
        ]
    )
    narrowed = {"bidders": [each["name"] for each in rng.sample(bidders, 2)]}
    return rule | rng.choice([{}, {}, narrowed, {"goods": rng.sample(goods, 2)}])


def _fillings(bid, budget):
    """Each way to fill a bid, as lots by good and the amount."""
    if "bundle" in bid:
        return [(bid["bundle"], min(bid["value"], budget))]
    counts = product(range(bid["quantity"] + 1), repeat=len(bid["values"]))
    bundles = (dict(zip(bid["values"], each, strict=True)) for each in counts)
    return [
        (bundle, sum(min(bid["values"][good], budget) * lots for good, lots in bundle.items()))
        for bundle in bundles
        if bid.get("min_quantity", 1) <= sum(bundle.values()) <= bid["quantity"]
    ]


def weight(rule, bundle):
    weights = rule.get("weights", dict.fromkeys(bundle, 1))
    counted = (good for good in bundle if good in rule.get("goods", bundle))
    return sum(Fraction(weights.get(good, 0)) * abs(bundle[good]) for good in counted)


def menu(scenario, bidder):
    """The most that the bidder bids for each bundle that it may have. A seller's are below 0."""
    bids, budget = bidder["valuation"]["bids"], bidder.get("budget", 10**30)
    side, best = -1 if "may_sell" in bidder else 1, {}
    own = [rule for rule in scenario["rules"] if bidder["name"] in rule.get("bidders", [bidder["name"]])]
    choices = [(Counter(), 0, set())]
    for bid in bids:
        groups = {bid["group"]} if isinstance(bid.get("group"), str) else set(bid.get("group", ()))
        choices += [
            (bundle + Counter(lots), amount + more, used | groups)
            for bundle, amount, used in choices
            for lots, more in (_fillings(bid, budget) if used.isdisjoint(groups) else ())
        ]
    for bundle, amount, _ in choices:
        most = bidder.get("may_sell", bidder.get("may_buy", {}))
        if (
            amount <= budget
            and bundle.total() <= bidder.get("max_lots", 99)
            and all(bundle[good] <= lots for good, lots in most.items())
            and all(weight(rule, bundle) <= rule["most"] for rule in own if rule["kind"] == "cap")
            and not any(0 < weight(rule, bundle) < rule["least"] for rule in own if rule["kind"] == "minimum")
        ):
            key = frozenset((good, side * lots) for good, lots in bundle.items())
            best[key] = max(best.get(key, side * amount), side * amount)
    return best


def allocations(scenario):
    """Each one as `{winner: (bundle, bid)}`, with what the house makes of the lots that are left."""
    menus = {bidder["name"]: menu(scenario, bidder) for bidder in scenario["bidders"]}
    partial = [({}, {good["name"]: good["supply"] for good in scenario["goods"]})]
    for name, own in menus.items():
        partial = [
            (held | {name: (dict(bundle), bid)} if bundle else held, rest)
            for held, left in partial
            for bundle, bid in own.items()
            for rest in [{good: lots - dict(bundle).get(good, 0) for good, lots in left.items()}]
            if all(rest[good] >= 0 for good, lots in bundle if lots > 0)
        ]
    for held, left in partial:
        if all(_has_its_winners(rule, held) for rule in scenario["rules"] if rule["kind"] == "winners"):
            kept = ((good, left[good["name"]]) for good in scenario["goods"])
            yield (
                held,
                sum(lots * (good.get("reserve", 0) if lots >= 0 else good["ceiling"]) for good, lots in kept),
            )


def _has_its_winners(rule, held):
    count = sum(
        1 for name, (bundle, _) in held.items() if name in rule.get("bidders", held) and weight(rule, bundle)
    )
    return rule.get("fewest", 0) <= count <= rule.get("most", 99)


class Game:
    """What each group of bidders is worth, together with the house."""

    def __init__(self, scenario):
        self.best, self.worths = {}, {}
        for held, kept in allocations(scenario):
            worth = kept + sum(bid for _, bid in held.values())
            self.best[frozenset(held)] = max(worth, self.best.get(frozenset(held), worth))
            self.worths[_key({name: bundle for name, (bundle, _) in held.items()})] = held, worth
        self.welfare = max(self.best.values())

    def without(self, names):
        return max(worth for group, worth in self.best.items() if group.isdisjoint(names))

    def bids_in(self, allocation):
        """What each winner bid. The allocation must be among the best."""
        held, worth = self.worths[_key(allocation)]
        assert worth == self.welfare
        return {name: bid for name, (_, bid) in held.items()}

    def demands(self, winners):
        groups = (group for size in range(1, len(winners) + 1) for group in combinations(winners, size))
        return {group: self.welfare - self.without(group) for group in groups}

    def core_surpluses(self, winners):
        """The greatest in total, and of those the nearest to Vickrey's, before any rounding."""
        demands = self.demands(winners)
        unit = max(demands.values(), default=0) or 1
        rows = np.array([[name in group for name in winners] for group in demands], float)
        most = np.array([*demands.values()]) / unit
        vickrey, total = most[: len(winners)], linprog(-np.ones(len(winners)), rows, most)
        nearest = minimize(
            lambda kept: ((kept - vickrey) ** 2).sum(),
            total.x,
            jac=lambda kept: 2 * (kept - vickrey),
            bounds=[(0, None)] * len(winners),
            constraints=[
                {"type": "ineq", "fun": lambda kept: most - rows @ kept, "jac": lambda kept: -rows},
                {"type": "ineq", "fun": lambda kept: kept.sum() + total.fun + 1e-13},
            ],
            options={"ftol": 1e-15},
        )
        return dict(zip(winners, nearest.x * unit, strict=True))


def _key(allocation):
    return frozenset((name, frozenset(bundle.items())) for name, bundle in allocation.items() if bundle)


def tables(seed, top, goods="ABCDE", bidders=3):
    """Each bidder has a value of its own for every bundle, with synergies and without."""
    rng, listed = random.Random(seed), []
    for number in range(bidders):
        alone = {good: rng.randint(0, top) for good in goods}
        bundles = (each for size in range(1, len(goods) + 1) for each in combinations(goods, size))
        bids = [
            {
                "bundle": dict.fromkeys(each, 1),
                "value": sum(map(alone.get, each)) + rng.randint(0, top),
                "group": "x",
            }
            for each in bundles
        ]
        listed.append({"name": f"b{number}", "valuation": {"kind": "bids", "bids": bids}})
    return {
        "seed": seed,
        "goods": [{"name": good, "supply": 1} for good in goods],
        "bidders": listed,
        "rules": [],
    }


def _synergy_cents(valuation, held):
    links, cents, left = valuation.get("links"), 0, set(held)
    while left:
        group = {left.pop()} if links is not None else left
        while near := {b for pair in links or () for a, b in (pair, pair[::-1]) if a in group and b in left}:
            group, left = group | near, left - near
        total = sum(Fraction(valuation["values"][good]) for good in group)
        cents, left = cents + int(100 * total * Fraction(valuation["factors"][len(group) - 1])), left - group
    return cents


def best_of_model(scenario):
    """The regional bidders' best for each set of goods, with the rest to the national one."""
    bits = {good["name"]: 1 << place for place, good in enumerate(scenario["goods"])}
    sets = np.arange(1 << len(bits))
    best = np.zeros(len(sets), np.int64)
    national, *regional = (bidder["valuation"] for bidder in scenario["bidders"])
    for valuation in regional:
        before, best = best.reshape((2,) * len(bits)), best.copy().reshape((2,) * len(bits))
        for size in range(1, valuation.get("limit", len(valuation["values"])) + 1):
            for held in combinations(valuation["values"], size):
                with_them, without = (
                    (*(end if name in held else slice(None) for name in reversed(bits)), ...)
                    for end in (1, 0)
                )
                np.maximum(
                    best[with_them], before[without] + _synergy_cents(valuation, held), out=best[with_them]
                )
        best = best.reshape(-1)
    # No value falls as goods are added, so the sum and its factor bound what the national one can add.
    sums = sum((sets & bits[name] == 0) * float(value) for name, value in national["values"].items())
    sizes = sum(sets & bits[name] == 0 for name in national["values"])
    hopes = best + 100 * sums * np.array([0, *map(float, national["factors"])])[sizes] + 1
    welfare = 0
    for taken in np.argsort(-hopes).tolist():
        if hopes[taken] < welfare:
            break
        rest = [name for name in national["values"] if not taken & bits[name]]
        welfare = max(welfare, int(best[taken]) + _synergy_cents(national, rest))
    return Fraction(welfare, 100)
