"""Ways of not bidding sincerely."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial

from auctioneer.engine.bot import Bot
from auctioneer.engine.simulation import Answerer
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.money import read_money, write_money

Strategy = Callable[[Json, Json], Json | Answerer]
"""From a bidder's true valuation and its seat's `auction` field, to a valuation to bid or an answerer."""

EVERYONE = "*"
_NAMES = ("shade", "fewer", "leave")


def assigned(strategies: Mapping[str, str | Strategy], bidders: list[str]) -> dict[str, Strategy]:
    """Each strategic bidder's function, in the order of `bidders`."""
    chosen = {}
    for bidder, strategy in strategies.items():
        if bidder not in bidders and bidder != EVERYONE:
            hint = suggestion(str(bidder), bidders)
            raise ScenarioError(f"there is no bidder {quoted(bidder)}{hint}", Place("strategy"))
        with at(f"strategy of {quoted(bidder)}"):
            chosen[bidder] = strategy if callable(strategy) else _named(str(strategy), len(bidders))
    usual = None if EVERYONE in bidders else chosen.get(EVERYONE)
    return {bidder: own for bidder in bidders if (own := chosen.get(bidder, usual))}


def _named(written: str, bidders: int) -> Strategy:
    name, _, size = written.partition(":")
    if name not in _NAMES:
        hint = suggestion(name, _NAMES) or f"; choose from {', '.join(_NAMES)}"
        raise ScenarioError(f"there is none called {quoted(name)}{hint}")
    if name == "shade":
        return partial(shade, share=_share(size) if size else 1 - Fraction(1, max(bidders, 2)))
    if size and not (size.isdecimal() and len(size) < 10 and int(size)):
        raise ScenarioError(f"{name} takes a whole number from 1, as in {name}:2")
    if name == "fewer":
        return partial(fewer, lots=int(size or 1))
    return partial(leave, in_round=int(size or 3))


def _share(written: str) -> Fraction:
    try:
        share = read_money(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
    except ValueError:
        share = Fraction(0)
    if not 0 < share <= 2:
        raise ScenarioError("shade takes the share of its values to bid, up to 200%: shade:80% or shade:2/3")
    return share


def shade(valuation: Json, auction: Json, share: Fraction) -> Json:
    """Bid `share` of each value, or ask each cost divided by it, to the nearest tick."""
    tick = read_money(auction["tick"])

    def shaded(written: str | list[str], step: Fraction = tick) -> str | list[str]:
        if isinstance(written, list):
            return [str(shaded(each)) for each in written]
        value = read_money(written)
        return write_money(round((value * share if value > 0 else value / share) / step) * step)

    def part(given: Json) -> Json:
        if "bundle" in given:
            signed = _negated if given.get("side") == "sell" else str
            whole = shaded(signed(given["value"]), tick * read_money(auction["lot"]))
            return given | {"value": signed(whole)}
        if given.get("side") != "sell":
            return given | {"values": {name: shaded(value) for name, value in given["values"].items()}}
        asked = {name: _negated(shaded(_negated(cost))) for name, cost in given["values"].items()}
        return given | {"values": asked}

    match valuation["kind"]:
        case "bids":
            return valuation | {"bids": [part(bid) for bid in valuation["bids"]]}
        case "table":
            step = tick * read_money(auction["lot"])
            entries = [entry | {"value": shaded(entry["value"], step)} for entry in valuation["entries"]]
            return valuation | {"entries": entries}
    return part(valuation)


def _negated(written: object) -> str:
    return write_money(-read_money(written))


def fewer(valuation: Json, auction: Json, lots: int) -> Json:
    """Ask for, or offer, so many lots fewer than the most that the valuation has, keeping the best."""
    match valuation["kind"]:
        case "marginal":
            listed = sum(map(len, valuation["values"].values()))
            return valuation | {"limit": max(min(valuation.get("limit", listed), listed) - lots, 0)}
        case "synergy":
            listed = len(valuation["values"])
            return valuation | {"limit": max(min(valuation.get("limit") or listed, listed) - lots, 0)}
        case "table":
            sized = [(sum(map(abs, entry["bundle"].values())), entry) for entry in valuation["entries"]]
            most = max(max(size for size, _ in sized) - lots, 0)
            return valuation | {"entries": [entry for size, entry in sized if size <= most]}
        case "bids":
            bids = [dict(bid) for bid in valuation["bids"]]
            for bid in sorted(bids, key=_keenness):
                # What is all or nothing goes whole, even if that is more than was meant.
                size = sum(bid["bundle"].values()) if "bundle" in bid else max(bid["quantity"], 0)
                if lots > 0 and ("bundle" in bid or size - lots < bid.get("min_quantity", 0)):
                    bid["quantity"], lots = 0, lots - size
                elif lots > 0:
                    bid["quantity"], lots = bid["quantity"] - min(lots, size), lots - size
            return valuation | {"bids": [bid for bid in bids if bid.get("quantity", True)]}
    return valuation | {"values": {}}


def _keenness(bid: Json) -> Fraction:
    side = -1 if bid.get("side") == "sell" else 1
    if "bundle" in bid:
        return side * read_money(bid["value"]) / (sum(map(int, bid["bundle"].values())) or 1)
    return max((side * read_money(value) for value in bid["values"].values()), default=Fraction(0))


def leave(valuation: Json, auction: Json, in_round: int) -> Answerer:
    """Bid sincerely, and leave at the first question from that round on."""
    bot = Bot.for_seat(auction, valuation)
    return lambda question: bot.answer(question) if question["round"] < in_round else None
