"""The four orders in which a leg auction moves its prices. Each is the code of one or more formats.

Where bidders take one lot each, the set that lowers h most is the one that the Vickrey–English and
Vickrey–Dutch auctions move (Murota, Shioura and Yang 2016, Lemma 5.6), so those need no code of their own.
"""

from functools import partial

from auctioneer.formats.legs.clock import Clock
from auctioneer.formats.legs.leg_format import leg_format
from auctioneer.protocol.foreseen_failures import never_left_over
from auctioneer.protocol.proceedings import Conversation
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Good, Scenario, Trade
from auctioneer.scenario.options import TwoPhaseOptions


def ascending(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Raise the prices of the most over-demanded set of goods until there is none.

    From a start below the target this takes exactly ‖p* − p0‖∞ moves. Ausubel (2006); AscendMinimal and
    AscendMaximal in Murota, Shioura and Yang (2016), section 4.2. Complement goods are mirrored, so their
    prices fall meanwhile: Sun and Yang's double track, as in Drexl and Kleiner (2015), section 7.
    """
    yield from clock.ascend(scenario.target)


def descending(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Lower the prices of the most under-demanded set of goods until there is none.

    From a start above the target this takes exactly ‖p* − p0‖∞ moves. DescendMinimal and DescendMaximal
    in Murota, Shioura and Yang (2016), section 4.2.
    """
    yield from clock.descend(scenario.target)


def two_phase(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Raise prices until nothing is over-demanded, then lower them until nothing is left over.

    Works from any start, in at most η moves up and 2η down, where η is the largest rise plus the largest
    fall from the start to the end. A lowest ascent with a highest descent stops at the first prices that
    clear; the other three end at the target. Murota, Shioura and Yang (2016), sections 4.3 and 5.
    """
    first = TwoPhaseOptions.of(scenario).first_target or scenario.target
    if first != scenario.target == "lowest" and (
        good := never_left_over(clock.proceedings.market, clock.proceedings.bidders, 1)
    ):
        clock.proceedings.note(
            f"first_target: {quoted(good)} has no highest price, so the ascent ends at the lowest prices."
        )
        first = "lowest"
    yield from clock.ascend(first)
    yield from clock.descend(scenario.target)


def steepest(clock: Clock, scenario: Scenario) -> Conversation[None]:
    """Move whichever set of prices, up or down, lowers h most, until the market clears.

    Works from any start. Drexl and Kleiner (2015), Algorithm 1, stops at the first equilibrium; the
    prices then slide on to the target, clearing the market all the way.
    """
    yield from clock.steepest(scenario.target)
    yield from clock.ascend(scenario.target)
    yield from clock.descend(scenario.target)


def _require_starts(scenario: Scenario, *, complement: bool) -> None:
    """A price that descends needs a start. As the other prices rise, those of complement goods descend."""
    needed: dict[tuple[str, int], Good | Trade] = {
        ("goods", index): good for index, good in enumerate(scenario.goods) if good.complement == complement
    }
    if not complement:
        needed |= {("trades", index): trade for index, trade in enumerate(scenario.trades)}
    for path, good in needed.items():
        if good.start is None:
            raise ScenarioError(
                f"required, since in {scenario.format} this price descends; "
                "give one above anything a bidder would pay",
                Place(*path, "start", name=good.name),
            )


ASCENDING = leg_format(ascending, partial(_require_starts, complement=True))
DESCENDING = leg_format(descending, partial(_require_starts, complement=False))
TWO_PHASE = leg_format(two_phase)
STEEPEST = leg_format(steepest, both_ways=True)
