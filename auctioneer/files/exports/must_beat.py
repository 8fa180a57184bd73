"""The table `must_beat`: each group of winners, what it must pay, and the losing bids that set that."""

from collections.abc import Iterator

from auctioneer.market.invoices import invoices
from auctioneer.protocol.cells import Record, amount
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario

COLUMNS = ("group", "part", "bidder", "number", "good", "quantity", "amount")


def rows(scenario: Scenario, result: Json) -> Iterator[Record]:
    for number, group in enumerate(result.get("must_beat", ()), start=1):
        yield {"group": number, "part": "must pay", "amount": amount(group["amount"])}
        for winner in group["winners"]:
            yield {
                "group": number,
                "part": "winner",
                "bidder": winner,
                "amount": amount(result["payments"][winner]),
            }
        for bidder, lines in invoices(scenario, {"awards": group["bids"]}).items():
            for line in lines:
                yield {
                    "group": number,
                    "part": "losing bid",
                    "bidder": bidder,
                    "number": None if line.bid is None else line.bid + 1,
                    "good": line.good,
                    "quantity": amount(line.lots * scenario.lot),
                    "amount": amount(line.amount),
                }
