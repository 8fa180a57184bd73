"""The spectrum clock as its rules read, slowly. It shares only the lottery with the engine."""

from collections import Counter
from fractions import Fraction
from hashlib import sha256
from math import ceil, floor


def share(written):
    return Fraction(written.removesuffix("%")) / 100


def within_caps(scenario, bidder, bundle):
    supply = {good["name"]: good.get("supply", 1) for good in scenario["goods"]}
    for cap in (each for each in scenario.get("rules", ()) if bidder in each.get("bidders", [bidder])):
        weights = cap.get("weights", dict.fromkeys(supply, 1))
        weights = {good: Fraction(weights.get(good, 0)) for good in cap.get("goods", supply)}
        most = cap["most"]
        if isinstance(most, str):
            most = share(most) * sum(weight * supply[good] for good, weight in weights.items())
        if sum(weight * bundle.get(good, 0) for good, weight in weights.items()) > most:
            return False
    return True


class PlainClock:
    def __init__(self, scenario):
        self.scenario, self.round = scenario, 0
        self.goods = {good["name"]: good for good in scenario["goods"]}
        self.bidders = {bidder["name"]: bidder for bidder in scenario["bidders"]}
        self.prices = self.clock = {
            name: Fraction(str(g.get("reserve", 0))) for name, g in self.goods.items()
        }
        self.held = {name: Counter() for name in self.bidders}
        self.eligibility = {name: bidder.get("eligibility") for name, bidder in self.bidders.items()}

    def excess(self, good):
        return sum(held[good] for held in self.held.values()) - self.goods[good]["supply"]

    def points(self, bundle):
        return sum(lots * self.goods[good].get("points", 1) for good, lots in bundle.items())

    def close(self, answers):
        self.round += 1
        queue = []
        for bidder, held in self.held.items():
            nothing = [{"good": good, "lots": 0} for good in +held]
            for bid in answers[bidder]["bids"] if bidder in answers else nothing:
                good = bid["good"]
                price = Fraction(bid.get("price", self.prices[good]))
                point = (price - self.prices[good]) / (self.clock[good] - self.prices[good] or 1)
                lot = sha256(repr((self.scenario["seed"], "queue", self.round, bidder, good)).encode())
                way = (bid["lots"] > held[good]) - (bid["lots"] < held[good])
                queue.append((point, lot.digest(), bidder, good, bid["lots"], way, price))
        queue.sort()
        cuts = {good: [price] for good, price in self.prices.items()}
        while any(self._one_bid(cuts, *bid[2:]) for bid in queue):
            pass
        self.prices = {g: self.clock[g] if self.excess(g) > 0 else max(cuts[g]) for g in self.goods}
        self.clock = {good: self._raised(price) for good, price in self.prices.items()}
        for bidder, before in self.eligibility.items():
            used = self.points(self.held[bidder])
            kept = floor(used / share(self.scenario.get("activity", "100%")))
            self.eligibility[bidder] = used if before is None else min(before, kept)

    def _one_bid(self, cuts, bidder, good, lots, way, price):
        held, moved = self.held[bidder], False
        while way < 0 and held[good] > lots and self.excess(good) > 0:
            held[good], moved = held[good] - 1, True
            cuts[good].append(price)
        while way > 0 and held[good] < lots and self.fits(bidder, held + Counter([good])):
            held[good], moved = held[good] + 1, True
        return moved

    def fits(self, bidder, bundle):
        eligible = self.eligibility[bidder]
        in_points = eligible is None or self.points(bundle) <= eligible
        return (
            in_points
            and within_caps(self.scenario, bidder, bundle)
            and bundle.total() <= self.bidders[bidder].get("max_lots", bundle.total())
        )

    def _raised(self, price):
        tick, step = Fraction(str(self.scenario.get("tick", 1))), str(self.scenario.get("step", "10%"))
        raised = price + (price * share(step) if step.endswith("%") else Fraction(step))
        return max(ceil(raised / tick) * tick, price + tick)
