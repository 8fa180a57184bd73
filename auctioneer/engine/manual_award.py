"""A manual award, in any sealed format. It changes the supply and the lists that the format then sees.

The log keeps every list as it was sent, and the award beside them. A rejected bid leaves an empty place in
its list, so the others keep their numbers. The result counts what the house held back as unsold or unmet.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from auctioneer.engine.kinds import read_answer
from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.documents import Json, quoted, suggestion, validate
from auctioneer.scenario.errors import LogError, Place, WalrasError, at
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.model import Good
from auctioneer.scenario.options import SupplyStep, supply_curve

_NO_BID: Json = {"quantity": 0, "values": {}}


def apply_award(
    proceedings: Proceedings, closing: Round, written: Mapping[str, Json], award: ManualAward
) -> dict[str, object]:
    """Amend the proceedings, and return the answers that take the place of some.

    `written` are the lists as they were sent. A refusal changes nothing.
    """
    market, scenario = proceedings.market, proceedings.scenario
    if scenario.award != "manual":
        raise WalrasError("this auction's award is automatic, so nobody can change it")
    if award.reject and not award.reason:
        raise WalrasError("say why the bids are rejected; their bidders are told", Place("reason"))
    supply = dict(_lowered(market, award.supply))
    rejected, kept = _rejected(written, award), dict[str, object]()
    for bidder, places in rejected.items():
        bids = [_NO_BID if place in places else bid for place, bid in enumerate(written[bidder]["bids"])]
        with at(Place("reject", text=f"reject: what is left of the list of {quoted(bidder)}"), WalrasError):
            kept[bidder], _ = read_answer(
                market, bidder, closing.questions[bidder], written[bidder] | {"bids": bids}
            )
    goods = [
        _with_supply(good, supply[good.name]) if good.name in supply else good for good in scenario.goods
    ]
    proceedings.held_back = {
        good.name: good.supply - supply[good.name] for good in scenario.goods if good.name in supply
    }
    proceedings.scenario = scenario.model_copy(update={"goods": goods})
    proceedings.market = Market(proceedings.scenario)
    proceedings.manual_award = award.model_copy(update={"supply": supply})
    return kept


def logged_award(proceedings: Proceedings) -> Json:
    assert proceedings.manual_award is not None
    return proceedings.manual_award.to_json()


def award_in(closed: Json) -> ManualAward | None:
    """That of a logged round, or of the event in which it was made."""
    return validate(ManualAward, closed["award"], LogError) if "award" in closed else None


def as_announced(proceedings: Proceedings, result: Result) -> Result:
    """`result` measured against the supply that bidders were told of, and with the award that lowered it."""
    if proceedings.manual_award is None or result.status != "finished":
        return result
    unsold, unmet = dict(result.unsold), dict(result.unmet)
    for name, lots in proceedings.held_back.items():
        if lots:
            counts = unsold if lots > 0 else unmet
            counts[name] = counts.get(name, 0) + abs(lots)
    return result.model_copy(
        update={"unsold": unsold, "unmet": unmet, "manual_award": proceedings.manual_award}
    )


def _lowered(market: Market, supply: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """What the house buys may be given with or without its minus."""
    for name, lots in supply.items():
        with at(Place("supply", name)):
            announced = market.goods[market.number(name)].supply
            if abs(lots) > abs(announced) or lots < 0 < announced:
                raise WalrasError(
                    f"an award can only lower what was announced, so it must be from 0 to {abs(announced):,}"
                )
        yield name, abs(lots) if announced > 0 else -abs(lots)


def _rejected(written: Mapping[str, Json], award: ManualAward) -> dict[str, set[int]]:
    rejected = defaultdict[str, set[int]](set)
    for index, each in enumerate(award.reject):
        if each.bidder not in written:
            hint = suggestion(each.bidder, list(written))
            raise WalrasError(
                f"there are no bids from {quoted(each.bidder)}{hint}", Place("reject", index, "bidder")
            )
        if each.bid >= (count := len(written[each.bidder]["bids"])):
            raise WalrasError(
                f"the list of {quoted(each.bidder)} has {count:,} bid{'s' * (count != 1)}, counted from 0",
                Place("reject", index, "bid"),
            )
        rejected[each.bidder].add(each.bid)
    return rejected


def _with_supply(good: Good, supply: int) -> Good:
    """What the house holds back comes off the dearest steps of its curve."""
    steps, spare = [], good.supply - supply
    for step in sorted(supply_curve(good), key=lambda step: -step.price):
        taken = min(spare, step.quantity)
        steps.append(SupplyStep(quantity=step.quantity - taken, price=step.price))
        spare -= taken
    return good.model_copy(update={"supply": supply, "supply_curve": steps})
