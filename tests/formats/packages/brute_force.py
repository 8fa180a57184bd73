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
    for chosen in product(*([None, *_fillings(bid, budget)] for bid in bids)):
        groups = [bid.get("group", []) for bid, filling in zip(bids, chosen, strict=True) if filling]
        used = Counter(name for each in groups for name in ([each] if isinstance(each, str) else each))
        bundle = sum((Counter(filling[0]) for filling in chosen if filling), Counter())
        amount = sum(filling[1] for filling in chosen if filling)
        most = bidder.get("may_sell", bidder.get("may_buy", {}))
        if (
            max(used.values(), default=0) <= 1
            and amount <= budget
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
