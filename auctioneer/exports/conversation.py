"""A round's questions and answers as rows, for each of the five kinds."""

from collections.abc import Callable, Iterator, Mapping

from auctioneer.documents import Json
from auctioneer.exports.cells import Amount, Record, amount
from auctioneer.money import read_money
from auctioneer.scenario.model import Scenario

_Prices = Callable[[str], Amount | None]


class Transcript:
    def __init__(self, scenario: Scenario) -> None:
        self._tick, self._lot = scenario.tick, scenario.lot

    def questions(self, entry: Json) -> Iterator[Record]:
        """A question that all who were asked share stands once, with no bidder.

        A leg's standing set is left out: it follows from the bidder's earlier answers.
        """
        heading = {"round": entry["round"], "kind": entry["kind"]}
        seats = entry["seats"]
        shared = len(seats) > 1 and not any(own.keys() - {"standing"} for own in seats.values())
        for bidder, own in ({None: {}} if shared else seats).items():
            for row in _question(entry["kind"], entry["question"] | own):
                yield {**heading, "bidder": bidder, **row}

    def answers(self, entry: Json) -> Iterator[Record]:
        for bidder, answer in entry["answers"].items():
            heading = {"round": entry["round"], "kind": entry["kind"], "bidder": bidder}
            rows = self._answer(entry["kind"], entry["question"] | entry["seats"][bidder], answer)
            yield heading | next(rows, {"part": "no change" if entry["kind"] == "leg" else "nothing"})
            yield from (heading | row for row in rows)

    def _answer(self, kind: str, question: Json, answer: Json) -> Iterator[Record]:
        match kind:
            case "demand":
                yield from self._set(answer["demand"], _asked(question["prices"]))
            case "leg":
                for change in answer["changes"]:
                    rows = self._set(change["demand"], self._moved(question, change["after"]))
                    yield from ({"after": change["after"], **row} for row in rows)
            case "bundle":
                pairs = zip(answer["bundles"], question["prices"], strict=True)
                for number, (bundle, prices) in enumerate(pairs, start=1):
                    yield from self._bundle({"part": "bundle", "number": number}, bundle, _asked(prices))
            case "bids":
                for number, bid in enumerate(answer["bids"], start=1):
                    yield from self._bid(number, bid)
            case "indifference":
                for good, price in answer["prices"].items():
                    yield {"part": "price", "good": good, "price": amount(price)}

    def _set(self, demand: Json, price: _Prices) -> Iterator[Record]:
        for number, bundle in enumerate(demand.get("bundles") or (), start=1):
            yield from self._bundle({"part": "bundle", "number": number}, bundle, price)
        if demand.get("base") or not any(demand.values()):
            yield from self._bundle({"part": "base"}, demand.get("base", {}), price)
        for part in ("choice", "cancel"):
            for number, choice in enumerate(demand.get(f"{part}s", ()), start=1):
                for good, span in choice["goods"].items():
                    yield {
                        "part": part,
                        "number": number,
                        "good": good,
                        "price": price(good),
                        **self._span(*span),
                    }
                if choice.get("total"):
                    yield {"part": f"{part} total", "number": number, **self._span(*choice["total"])}

    def _bundle(self, heading: Record, bundle: Mapping[str, int], price: _Prices) -> Iterator[Record]:
        if not bundle:
            yield heading | {"quantity": 0}
        for good, lots in bundle.items():
            yield heading | {"good": good, "quantity": self._quantity(lots), "price": price(good)}

    def _bid(self, number: int, bid: Json) -> Iterator[Record]:
        heading: Record = {
            "part": "bid",
            "number": number,
            "side": bid.get("side", "buy"),
            "quantity": self._quantity(bid["quantity"]),
        }
        if not bid["values"]:
            yield heading
        for good, value in bid["values"].items():
            cap = bid.get("caps", {}).get(good)
            yield heading | {
                "good": good,
                "price": amount(value),
                "most": None if cap is None else self._quantity(cap),
            }

    def _moved(self, leg: Json, ticks: int) -> _Prices:
        """The prices so many ticks into a leg."""
        move = ticks * self._tick
        return lambda good: amount(read_money(leg["prices"][good]) + move * leg["direction"].get(good, 0))

    def _span(self, fewest: int, most: int) -> Record:
        return {"fewest": self._quantity(fewest), "most": self._quantity(most)}

    def _quantity(self, lots: int) -> Amount | None:
        return amount(lots * self._lot)


def _asked(prices: Mapping[str, str]) -> _Prices:
    return lambda good: amount(prices[good])


def _question(kind: str, question: Json) -> Iterator[Record]:
    match kind:
        case "demand":
            yield from ({"good": good, "price": amount(price)} for good, price in question["prices"].items())
        case "leg":
            for good, price in question["prices"].items():
                direction = question["direction"].get(good, 0)
                yield {
                    "good": good,
                    "price": amount(price),
                    "direction": direction,
                    "ticks": question["ticks"],
                }
        case "bundle":
            for number, prices in enumerate(question["prices"], start=1):
                yield from (
                    {"number": number, "good": good, "price": amount(price)} for good, price in prices.items()
                )
        case "indifference":
            holding = question["holding"]
            for good in question["goods"]:
                yield {"good": good, "holding": holding["good"], "payment": amount(holding["payment"])}
        case "bids":
            yield {}
