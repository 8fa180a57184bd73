"""When a window opens, and how wide it is. The width changes how many rounds there are, never the path.

Each move of a one-way auction shortens the largest distance to the end by a tick (Murota, Shioura and Yang
2016), and a window lasts at least its width in moves. So the number of windows does not depend on the goods.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from auctioneer.formats.legs.box import Box
from auctioneer.formats.legs.window_question import WindowQuestion
from auctioneer.market import Bundle, Prices
from auctioneer.market.demand.direction import Direction
from auctioneer.protocol.patience import is_overlong
from auctioneer.protocol.proceedings import Proceedings, Round, Stage
from auctioneer.protocol.steady_step import guessed_top
from auctioneer.scenario.quantities import Share

_PARTS = 10
"""So many automatic windows reach the top value."""


def room_left(
    proceedings: Proceedings, stage: Stage, prices: Prices, direction: Direction, asked: Iterable[str]
) -> int:
    """How far the window in force lets a leg go that asks these bidders. At 0 a new one must open."""
    window = proceedings.window
    if window is None or window.stage != stage:
        return 0
    if any(bidder not in window.questions and bidder not in proceedings.leaving for bidder in asked):
        return 0
    return box_of(window).room(prices, direction)


def box_of(window: Round) -> Box:
    asked = window.sample
    assert isinstance(asked, WindowQuestion)
    return asked.box


def opening_window(proceedings: Proceedings, *, both_ways: bool) -> Round:
    market = proceedings.market
    box = bidding_box(proceedings, market.start, -1 if market.traits.falling else 1, both_ways=both_ways)
    questions = {
        bidder: WindowQuestion(box, market.start, within_budget=proceedings.is_within_budget(bidder))
        for bidder in proceedings.bidders
    }
    return Round(1, questions)


def bidding_box(proceedings: Proceedings, prices: Prices, sign: int, *, both_ways: bool) -> Box:
    """The window for prices that are about to move up (`sign` 1) or down from here."""
    scenario, reach = proceedings.scenario, max(map(abs, prices))
    if scenario.step == "auto":
        width = _automatic(proceedings, reach) * (1 + both_ways)
    else:
        width = _stepped(proceedings, reach)
    if is_overlong(scenario, len(proceedings.windows)):
        width = max(width, reach)
    behind = width // 2 if both_ways else 0
    return Box.around(proceedings.market, prices, *(behind, width - behind)[::sign])


def settlement_box(
    proceedings: Proceedings, cleared: Prices, allocation: Mapping[str, Bundle], needed: Box
) -> Box:
    """One window for all winners' markets, doubled until it holds the prices that are `needed`.

    Prices fall without a buyer and rise without a seller.
    """
    reach = max(map(abs, cleared))
    is_automatic = proceedings.scenario.step == "auto"
    depth = (
        _rounded(max(_tenth(proceedings), reach // _PARTS)) if is_automatic else _stepped(proceedings, reach)
    )
    below = max(price - low for price, low in zip(cleared, needed.low, strict=True))
    above = max(high - price for price, high in zip(cleared, needed.high, strict=True))
    while depth < max(below, above):
        depth *= 2
    held = [lots for bundle in allocation.values() for lots in bundle.values()]
    down, up = below > 0 or max(held) > 0, above > 0 or min(held) < 0
    box = Box.around(proceedings.market, cleared, depth * down, depth * up)
    last = proceedings.window
    return box.joined(box_of(last)) if last and last.settlement else box


def _stepped(proceedings: Proceedings, reach: int) -> int:
    step = proceedings.scenario.step
    assert not isinstance(step, str)
    return max(1, int(step.of_price * reach if isinstance(step, Share) else step / proceedings.market.tick))


def _automatic(proceedings: Proceedings, reach: int) -> int:
    """Past the start and the top value, each window doubles the way gone. For people it adds half."""
    market = proceedings.market
    top = proceedings.scenario.top_value or 0
    beyond = reach - max(int(top / market.tick), *map(abs, market.start))
    return _rounded(max(_tenth(proceedings), beyond // (1 + proceedings.has_people)))


def _tenth(proceedings: Proceedings) -> int:
    market, top = proceedings.market, proceedings.scenario.top_value
    top = guessed_top(market) if top is None else max(top, *(good.first_price for good in market.goods))
    floor = min(good.reserve or Fraction(0) for good in market.goods)
    return max(1, -((floor - top) // (market.tick * _PARTS)))


def _rounded(ticks: int) -> int:
    """Up to two figures, so that prices are easy to read."""
    unit: int = 10 ** max(0, len(str(ticks)) - 2)
    return -(-ticks // unit) * unit
