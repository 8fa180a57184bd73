"""The scenario's `rules` in the engine's terms. Lots sold count as lots bought do."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

from auctioneer.market import Market
from auctioneer.market.brief import rules_in
from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.quantities import Share
from auctioneer.scenario.rules import CapRule, Rule, WinnersRule


class Weighed(NamedTuple):
    """A rule in whole numbers. It bounds each bidder's weight or, for `winners`, how many have any."""

    number: int
    """Its place in `rules`."""
    rule: Rule
    weights: dict[int, int]
    least: int
    most: int | None
    bidders: frozenset[str] | None

    @property
    def counts_winners(self) -> bool:
        return isinstance(self.rule, WinnersRule)

    def holds_for(self, bidder: str) -> bool:
        return self.bidders is None or bidder in self.bidders

    def weight(self, bundle: Mapping[int, int]) -> int:
        return sum([self.weights.get(good, 0) * abs(lots) for good, lots in bundle.items()])

    def admits(self, amount: int) -> bool:
        has_enough = amount >= self.least or not (amount or self.counts_winners)
        return has_enough and (self.most is None or amount <= self.most)

    def __str__(self) -> str:
        return f"rules[{self.number}] ({self.rule})"


def weighed_rules(market: Market) -> list[Weighed]:
    """All the rules or, in the market of one seat, those that it is told of."""
    return [_weighed(market, number, rule) for number, rule in enumerate(rules_in(market.rules))]


def rules_for(market: Market, bidder: str) -> list[Weighed]:
    """The caps and minimums that bound one bidder's bundle."""
    return [each for each in weighed_rules(market) if not each.counts_winners and each.holds_for(bidder)]


def check_rules(rules: Sequence[Weighed], bundle: Mapping[int, int]) -> None:
    """Refuse a bundle that breaks one of a bidder's own rules."""
    for each in rules:
        if not each.admits(each.weight(bundle)):
            rule = each.rule.model_copy(update={"bidders": None})
            raise WalrasError(f"this breaks the rule of {rule}", code="past-limit")


def broken_rules(market: Market, allocation: Mapping[str, Mapping[str, int]]) -> Iterator[Weighed]:
    for each in weighed_rules(market):
        held = (bundle for bidder, bundle in allocation.items() if bundle and each.holds_for(bidder))
        weights = [each.weight(market.bundle_in(bundle)) for bundle in held]
        if not all(map(each.admits, [sum(map(bool, weights))] if each.counts_winners else weights)):
            yield each


def _weighed(market: Market, number: int, rule: Rule) -> Weighed:
    with at(Place("rules", number, "goods")):
        goods = range(len(market.goods)) if rule.goods is None else set(map(market.number, rule.goods))
    bidders = None if rule.bidders is None else frozenset(rule.bidders)
    if isinstance(rule, WinnersRule):
        return Weighed(number, rule, dict.fromkeys(goods, 1), rule.fewest or 0, rule.most, bidders)
    weights, parts = dict.fromkeys(goods, 1), 1
    if rule.weights is not None:
        with at(Place("rules", number, "weights")):
            given = {market.number(name): weight for name, weight in rule.weights.items()}
            parts = lcm(*(weight.denominator for weight in given.values()))
            weights = {good: int(each * parts) for good, each in given.items() if each and good in goods}
            if max(weights.values(), default=0) > limits.WEIGHT:
                raise WalrasError(f"written as whole numbers, they pass the limit of {limits.WEIGHT:,}")
    extent = rule.most if isinstance(rule, CapRule) else rule.least
    if isinstance(extent, Share):
        amount = extent.of_price * sum(each * abs(market.supply[good]) for good, each in weights.items())
    else:
        amount = extent * parts
    amount = min(amount, Fraction(limits.POINTS))
    least, most = (0, floor(amount)) if isinstance(rule, CapRule) else (ceil(amount), None)
    return Weighed(number, rule, weights, least, most, bidders)
