"""What an edit does to the proxy that a bidder has set up.

This looks at the two scenarios and never at the valuation. The operator is told the outcome beforehand, and
could otherwise learn a bidder's values by trying out ticks and limits to see which of them they fit.
"""

from collections.abc import Mapping
from enum import IntEnum

from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import read_money
from server.jobs.renamed_goods import with_goods_renamed


class Fate(IntEnum):
    UNTOUCHED = 0
    KEPT = 1
    """It goes on bidding, although the goods are described or priced otherwise."""
    STOPPED = 2
    """Its values are kept, but their bidder must say whether it still means them."""
    ERASED = 3


_NO_PART_OF_A_BID = {
    *("name", "metadata", "seed", "bidders", "open_seats", "goods", "tick", "unbounded_deficit"),
    *("opens_at", "closes_at", "round_seconds", "on_timeout", "disclosure"),
    *("ask", "step", "top_value", "max_rounds", "tolerance", "first_target", "solver_seconds"),
}
_NO_PART_OF_A_VALUE = {
    "name",
    "description",
    "supply",
    "reserve",
    "ceiling",
    "rationed",
    "start",
    "supply_curve",
    "secret_reserve",
}
_NO_PART_OF_A_SEAT = {"name", "open", "metadata", "may_sell", "may_buy"}
_SHAPE_OF_A_VALUATION = {"format", "lot", "trades", "complement"}


def by_the_rules(before: Json, after: Json, renamed: Mapping[str, str]) -> Fate:
    """The fate of every proxy, whatever becomes of its own seat."""
    goods = {good["name"]: good for good in after["goods"]}
    pairs = [(good, goods.get(renamed.get(good["name"], good["name"]))) for good in before["goods"]]
    rules = {"rules": with_goods_renamed(before["rules"], renamed)} if "rules" in before else {}
    fate = _by_fields(before | rules, after, _NO_PART_OF_A_BID)
    for was, now in pairs:
        if now is None or was["supply"] * now["supply"] < 0:
            return Fate.ERASED
        fate = max(fate, _by_fields(was, now, _NO_PART_OF_A_VALUE))
    if read_money(before["tick"]) % read_money(after["tick"]):
        return Fate.ERASED
    if after.get("total") is not None and [was["supply"] for was, _ in pairs] != [
        good["supply"] for good in after["goods"]
    ]:
        # The values were made to add up to the total.
        fate = max(fate, Fate.STOPPED)
    return max(fate, Fate.UNTOUCHED if before["goods"] == after["goods"] else Fate.KEPT)


def by_the_seat(before: Json, after: Json, renamed: Mapping[str, str]) -> Fate:
    """The fate of one proxy, from its bidder's rights and limits."""
    was = with_goods_renamed({field: before.get(field, {}) for field in ("may_sell", "may_buy")}, renamed)
    sells_less = any(lots > after["may_sell"].get(good, 0) for good, lots in was["may_sell"].items())
    # A limit may be all that kept a proxy from buying more than its bidder meant to.
    is_freed = any(
        after.get("may_buy", {}).get(good, most + 1) > most for good, most in was["may_buy"].items()
    )
    return max(
        _by_fields(before, after, _NO_PART_OF_A_SEAT),
        Fate.STOPPED if sells_less or is_freed else Fate.UNTOUCHED,
    )


def _by_fields(before: Json, after: Json, harmless: set[str]) -> Fate:
    changed = {field for field in before | after if before.get(field) != after.get(field)} - harmless
    return Fate.ERASED if changed & _SHAPE_OF_A_VALUATION else Fate.STOPPED if changed else Fate.UNTOUCHED
