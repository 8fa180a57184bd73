"""The table `result`: who gets what and pays how much, in one sheet for a person to read."""

from collections.abc import Iterator
from fractions import Fraction

from auctioneer.market.purchases import house_purchases
from auctioneer.protocol.cells import Record, amount
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money

COLUMNS = ("bidder", "outcome", "good", "quantity", "price", "pays", "receives")


def result_rows(scenario: Scenario, result: Json) -> Iterator[Record]:
    """Money stands on a bidder's first row alone, so that each column can be summed."""
    if result.get("status") != "finished":
        return
    withdrawn = set(result["withdrawn"])

    def row(outcome: str, good: str, lots: int) -> Record:
        quantity = amount(abs(lots) * scenario.lot)
        return {
            "outcome": outcome,
            "good": good,
            "quantity": quantity,
            "price": amount(result["prices"].get(good)),
        }

    for bidder, bundle in result["allocation"].items():
        paid = read_money(result["payments"][bidder])
        rows = [row("buys" if lots > 0 else "sells", good, lots) for good, lots in bundle.items()]
        rows = rows or [{"outcome": "withdrew" if bidder in withdrawn else "gets nothing"}]
        rows[0] |= {"pays": amount(max(paid, Fraction(0))), "receives": amount(max(-paid, Fraction(0)))}
        if scenario.total is not None:
            rows[0]["price"] = amount(paid / scenario.lot)
        if bidder in result.get("at_budget", ()):
            rows.append({"outcome": "held back by its budget"})
        yield from ({"bidder": bidder, **each} for each in rows)
    unmet = result.get("unmet", {})
    house = {
        "the house buys": house_purchases(scenario.goods, unmet),
        "unmet": unmet,
        "unsold": result["unsold"],
    }
    for outcome, bundle in house.items():
        yield from (row(outcome, good, lots) for good, lots in bundle.items())
