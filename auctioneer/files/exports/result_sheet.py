"""The table `result`: who gets what and pays how much, in one sheet for a person to read."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from auctioneer.market.invoices import Line, invoices
from auctioneer.market.purchases import house_purchases
from auctioneer.protocol.cells import Record, amount
from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money

COLUMNS = ("bidder", "outcome", "good", "quantity", "price", "pays", "receives")


def goes_by_bid(scenario: Scenario) -> bool:
    """Whether a table has a row for each accepted bid, and not one for each bidder and good."""
    traits = FORMATS[scenario.format]
    is_tender = scenario.payment_rule.as_bid or not scenario.clears or scenario.award == "manual"
    return traits.sealed and (is_tender or not traits.priced)


def as_listed(scenario: Scenario, result: Json) -> Json:
    return (
        result if goes_by_bid(scenario) else {field: result[field] for field in result if field != "awards"}
    )


def bid_number(line: Line) -> int | None:
    """Tables count bids from 1, as people do."""
    return None if line.bid is None else line.bid + 1


def result_rows(scenario: Scenario, result: Json) -> Iterator[Record]:
    """Money stands on a bidder's first row alone, so that each column can be summed."""
    if result.get("status") != "finished":
        return
    withdrawn = set(result["withdrawn"])

    def row(outcome: str, good: str, lots: int) -> Record:
        # What is paid as bid has no one price.
        price = None if scenario.payment_rule.as_bid else result["prices"].get(good)
        return {
            "outcome": outcome,
            "good": good,
            "quantity": amount(abs(lots) * scenario.lot),
            "price": amount(price),
        }

    def won(line: Line) -> Record:
        verb = "is allotted" if scenario.in_rates else "buys" if line.lots > 0 else "sells"
        return row(verb, line.good, line.lots) | {
            "number": bid_number(line),
            "price": amount(line.price),
            "amount": amount(line.amount and line.amount * (1 if line.lots > 0 else -1)),
        }

    lines, rejected = invoices(scenario, as_listed(scenario, result)), defaultdict[str, list[Record]](list)
    for each in result.get("manual_award", {}).get("reject", ()):
        outcome = f"rejected: {result['manual_award']['reason']}"
        rejected[each["bidder"]].append({"outcome": outcome, "number": each["bid"] + 1})
    for bidder in result["allocation"]:
        paid = read_money(result["payments"].get(bidder, 0))
        rows = [won(line) for line in lines.get(bidder, ())]
        rows = rows or [{"outcome": "withdrew" if bidder in withdrawn else "gets nothing"}]
        rows[0] |= {"pays": amount(max(paid, Fraction(0))), "receives": amount(max(-paid, Fraction(0)))}
        if scenario.total is not None:
            rows[0]["price"] = amount(paid / scenario.lot)
        rows += rejected.get(bidder, ())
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
    if read_money(result.get("gap", 0)):
        yield {"outcome": f"not proved best: other winners could be better by up to {result['gap']}"}
