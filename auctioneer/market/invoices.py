"""A result as the lines of each bidder's invoice, for statements and exports alike."""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money


class Line(NamedTuple):
    """Lots are below 0 if they are sold, and so is their amount."""

    bid: int | None
    good: str
    lots: int
    price: Fraction | None
    """None for goods that were bid for together. The first of their lines then has the amount for all."""
    amount: Fraction | None


def invoices(scenario: Scenario, result: Json) -> dict[str, list[Line]]:
    """By bidder. Under `as-bid` the amounts add up to its payment; rates have no amounts."""
    lines: defaultdict[str, list[Line]] = defaultdict(list)
    prices = {good: read_money(price) for good, price in result.get("prices", {}).items()}

    def priced(bid: int | None, good: str, lots: int, price: Fraction) -> Line:
        return Line(bid, good, lots, price, None if scenario.in_rates else lots * scenario.lot * price)

    for award in result["awards"] if "awards" in result else _whole_bundles(result):
        own, bid = lines[award["bidder"]], award["bid"]
        if "good" in award:
            own.append(priced(bid, award["good"], award["lots"], read_money(award["price"])))
        elif prices and not scenario.payment_rule.as_bid:
            own += (priced(bid, good, lots, prices[good]) for good, lots in award["bundle"].items())
        else:
            paid, bundle = read_money(award["amount"]), award["bundle"]
            for place, (good, lots) in enumerate(bundle.items()):
                price = paid / (lots * scenario.lot) if len(bundle) == 1 else None
                own.append(Line(bid, good, lots, price, None if place else paid))
    return lines


def _whole_bundles(result: Json) -> list[Json]:
    return [
        {"bidder": bidder, "bid": None, "bundle": bundle, "amount": result["payments"][bidder]}
        for bidder, bundle in result.get("allocation", {}).items()
    ]
