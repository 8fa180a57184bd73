"""What a bidder bid for each lot, in any format, beside what that lot was worth to it.

The bid for the k-th lot of a good is the highest price at which the bidder asked for k lots or more, and for
a sale the lowest at which it offered so many. Its value is what that lot adds to k − 1 of the same good.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from auctioneer.engine.rounds import question_for
from auctioneer.engine.welfare import value_of
from auctioneer.engine.windows import steps_of
from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING, Direction
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.wire import SetDocument, read_set
from auctioneer.market.valuations.bids import extremes
from auctioneer.market.valuations.build_bids import build_bids
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Bidder
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.valuations import BidsSpec

_Asked = tuple[str, int, Fraction]
"""A good, the lots asked for (below 0, offered), and their price."""

_MOST_LOTS = 8
"""Of more lots of one good than this, an even sample is shown."""


def bids_against_values(market: Market, bidder: Bidder, rounds: Iterable[Json], won: Json) -> list[Json]:
    if market.traits.packages:
        # A package puts no price on any one of its lots.
        return []
    asked: defaultdict[tuple[str, int], set[tuple[int, Fraction]]] = defaultdict(set)
    for closed in chain.from_iterable(map(steps_of, rounds)):
        if (answer := closed["answers"].get(bidder.name)) and (question := question_for(closed, bidder.name)):
            if "ended" in closed:
                # The log keeps nothing of what the bidder said about the rest of the leg.
                question = question | {"ticks": closed["ended"]}
            for good, lots, price in _asked(market, bidder, question, answer):
                if lots:
                    asked[good, 1 if lots > 0 else -1].add((abs(lots), price))
    return [
        {
            "good": good,
            "lot": side * lot,
            "value": write_money(_added_value(market, bidder, good, side * lot)),
            "bid": write_money(side * max(side * price for lots, price in seen if lots >= lot)),
            "won": side * won.get(good, 0) >= lot,
        }
        for (good, side), seen in asked.items()
        for lot in _sample(max(seen)[0])
    ]


def _sample(most: int) -> list[int]:
    return sorted({1 + (most - 1) * step // (_MOST_LOTS - 1) for step in range(_MOST_LOTS)})


def _added_value(market: Market, bidder: Bidder, good: str, lot: int) -> Fraction:
    """Per unit, as prices are. For a lot sold, its cost."""
    side = 1 if lot > 0 else -1
    with_it, without = (value_of(market, bidder, {good: lots} if lots else {}) for lots in (lot, lot - side))
    return side * (with_it - without) / market.lot


def _asked(market: Market, bidder: Bidder, question: Json, answer: Json) -> Iterator[_Asked]:
    match question["kind"]:
        case "demand":
            yield from _in_set(market, _set(market, answer["demand"]), market.read_prices(question["prices"]))
        case "leg":
            yield from _along_leg(market, question, answer.get("changes", []))
        case "bundle":
            for prices, bundle in zip(question["prices"], answer["bundles"], strict=True):
                yield from ((good, lots, read_money(prices[good])) for good, lots in bundle.items())
        case "indifference" if question["holding"]["good"] is None:
            paid = read_money(question["holding"]["payment"])
            yield from ((good, 1, read_money(price) - paid) for good, price in answer["prices"].items())
        case "quantities":
            yield from _up_the_clock(question, answer.get("bids", []))
        case "bids":
            declared = BidsSpec.model_validate({"kind": "bids", "bids": answer["bids"]})
            yield from _sealed(market, bidder, declared)


def _set(market: Market, written: Json) -> DemandSet:
    return read_set(market, SetDocument.model_validate(written))


def _in_set(market: Market, demand: DemandSet, prices: tuple[int, ...]) -> Iterator[_Asked]:
    for good, ends in demand.ranges.items():
        for lots in ends if good != NOTHING else ():
            yield market.names[good], market.signs[good] * lots, market.price_out(good, prices[good])


def _along_leg(market: Market, question: Json, changes: list[Json]) -> Iterator[_Asked]:
    moves = market.bundle_in(question["direction"])
    direction = Direction.of(next(iter(moves.values())), moves, len(market.goods))
    prices, demand = market.read_prices(question["prices"]), _set(market, question["standing"])
    for change in changes:
        demand = _set(market, change["demand"])
        yield from _in_set(market, demand, direction.move(prices, change["after"]))
    yield from _in_set(market, demand.face(direction.raised), direction.move(prices, question["ticks"]))


def _up_the_clock(question: Json, bids: list[Json]) -> Iterator[_Asked]:
    held = dict(question["holding"])
    priced = [(read_money(bid.get("price") or question["prices"][bid["good"]]), bid) for bid in bids]
    for price, bid in sorted(priced, key=lambda each: each[0]):
        yield bid["good"], held.get(bid["good"], 0), price
        held[bid["good"]] = bid["lots"]
    yield from ((good, lots, read_money(question["clock_prices"][good])) for good, lots in held.items())


def _sealed(market: Market, bidder: Bidder, declared: BidsSpec) -> Iterator[_Asked]:
    as_declared = bidder.model_copy(update={"valuation": declared})
    for good, ends in extremes(build_bids(market, bidder.name, declared).bids).items():
        for end in filter(None, ends) if good != NOTHING else ():
            name, side = market.names[good], market.signs[good] * (1 if end > 0 else -1)
            for lot in _sample(abs(end)):
                yield name, side * lot, _added_value(market, as_declared, name, side * lot)
