"""Algorithm 2 of Drexl and Kleiner (2015), with a short way to choose the move and long steps along it.

h is the function whose minima are the equilibrium prices. Its slope is the excess supply, here always
with the `tilt` that leaves the target prices as the only minimum.
"""

from collections.abc import Callable

from auctioneer.formats.single_bundle.demand_source import Answers, DemandSource
from auctioneer.formats.single_bundle.mixture import Mixture
from auctioneer.formats.single_bundle.probe import Probe, furthest, midway, nudged
from auctioneer.formats.single_bundle.wording import UNFIT, a_move
from auctioneer.market import Market, Prices
from auctioneer.market.conclusion import DIVISION_ADVICE
from auctioneer.market.demand.direction import Direction
from auctioneer.numerics.simplex import Number
from auctioneer.protocol.price_bounds import moving_goods
from auctioneer.protocol.proceedings import Conversation
from auctioneer.scenario import limits
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.quantities import Share, Step

Pace = Callable[[int], int | None]
"""From the highest price that moves to a steady step, or to None while steps may double."""


def unpaced(price: int) -> None:
    return None


class RunawayError(MarketError):
    """Some prices are at their limit, and would go on in `direction`."""

    def __init__(self, text: str, prices: Prices, direction: Direction) -> None:
        super().__init__(text, about=())
        self.prices, self.direction = prices, direction


def descend(
    source: DemandSource, prices: Prices, step: Step = "auto", pace: Pace = unpaced, stride: int = 1
) -> Conversation[Prices]:
    """From any prices to the target ones, in moves of at most `step`. The first tries `stride` ticks."""
    passed = set()
    while direction := (yield from _direction(source, prices)):
        passed.add(prices)
        if source.is_hurried():
            step, pace = "auto", unpaced
        room = _room(source.market, prices, direction, step)
        ticks = yield from _length(
            source, prices, direction, stride, room, pace if step == "auto" else unpaced
        )
        prices, stride = direction.move(prices, ticks), max(1, ticks // 2)
        if prices in passed:
            raise MarketError(f"{UNFIT}: they lead prices round in a circle")
        source.moves += ticks
    return prices


def _direction(source: DemandSource, prices: Prices) -> Conversation[Direction | None]:
    """The move that lowers h fastest, or None at the target prices.

    The paper tries up to 2^(n+1) moves. Here the bundles seen so far point to the next probe, and its
    answers either bring bundles that are nearer to clearing the market, or show the move.
    """
    market, source.going = source.market, prices
    source.aim = "Prices are nudged, to see which ties between bundles could balance the market."
    near = source.near(prices) or [(yield from source.ask(Probe(prices)))]
    mixture = Mixture.of(market.supply, near[0], source.tilt)
    mixture.charge(market, prices)
    for answers in near:
        _offer(mixture, answers)
    mixture.improve()
    while mixture.loss:
        duals = mixture.duals
        answers = yield from source.ask(_probe(prices, duals))
        _offer(mixture, answers)
        if not mixture.improve():
            slope, direction = _steepest_level(duals, source.excess(answers))
            if slope >= 0:
                raise MarketError(f"{UNFIT}: they neither clear the market nor show a way to")
            return direction
    return None


def _offer(mixture: Mixture, answers: Answers) -> None:
    for holder, bundle in answers.items():
        mixture.offer(holder, bundle)


def _probe(prices: Prices, duals: list[Number]) -> Probe:
    """Where the duals point to a single move, the probe is the paper's test of it at the half tick."""
    if len({0, *duals}) == 2:
        return midway(prices, tuple(p + (y > 0) - (y < 0) for p, y in zip(prices, duals, strict=True)))
    return nudged(prices, duals, 10)


def _steepest_level(duals: list[Number], excess: list[int]) -> tuple[int, Direction]:
    """Of the moves whose slope one probe in the order of `duals` shows, the steepest."""
    moves = []
    for level in sorted(set(duals) - {0}):
        sign = 1 if level > 0 else -1
        direction = Direction.of(
            sign, (g for g, y in enumerate(duals) if sign * y >= sign * level), len(duals)
        )
        moves.append((_slope(direction, excess), direction))
    return min(moves, key=lambda move: move[0])


def _slope(direction: Direction, excess: list[int]) -> int:
    return direction.sign * sum(excess[good] for good in direction.moving)


def _length(
    source: DemandSource, prices: Prices, direction: Direction, stride: int, room: int, pace: Pace
) -> Conversation[int]:
    """For how many ticks h keeps falling: the half-tick test, doubled from `stride` and then bisected.

    At a steady pace the move ends after one step, even if that pace sets in on the way.
    """
    market = source.market
    source.aim = f"Testing at half ticks how far to move: {a_move(market, direction)}."
    highest = max(abs(prices[good]) for good in direction.moving)
    passed, failed, growth = 0, room + 1, 2
    while failed - passed > 1:
        if failed <= room:
            ticks = (passed + failed) // 2
        elif (steady := pace(highest)) is None:
            ticks = min(room, max(stride, growth * passed))
        elif passed:
            break
        else:
            ticks = min(room, steady)
        probe = midway(direction.move(prices, ticks - 1), direction.move(prices, ticks))
        answers = yield from source.ask(probe)
        if not source.moves:
            # The first move is the longest. A test on the way out asks all, and one on the way back few.
            growth = max(2, len(answers).bit_length() - 1)
        if _slope(direction, source.excess(answers)) < 0:
            passed = ticks
        else:
            failed = ticks
    return passed


def _room(market: Market, prices: Prices, direction: Direction, step: Step) -> int:
    """The longest move allowed: the step, cut short at the first reserve and at the limit on prices."""
    sign = direction.sign
    room = {good: abs(furthest(market, good, sign) - prices[good]) for good in direction.moving}
    if stuck := [good for good, ticks in room.items() if not ticks]:
        raise runaway(market, prices, Direction.of(sign, stuck, direction.goods))
    if isinstance(step, Share):
        return min(*room.values(), max(1, int(step.of_price * max(abs(prices[good]) for good in room))))
    return min(room.values()) if step == "auto" else min(*room.values(), int(step / market.tick))


def runaway(market: Market, prices: Prices, direction: Direction) -> RunawayError:
    advice = (
        "Give the good a reserve, or check that someone takes the other side and answers by a valuation"
        if market.rules.total is None
        else DIVISION_ADVICE
    )
    return RunawayError(
        f"{moving_goods(market, direction)} at the limit of {limits.TICKS:,} ticks with no end in sight: "
        f"no price clears the market, or none is the {market.rules.target}. {advice}",
        prices,
        direction,
    )
