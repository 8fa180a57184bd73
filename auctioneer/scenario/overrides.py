"""A scenario's document with some of its rules changed, as the flags of a command ask."""

from contextlib import suppress

from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.money import read_money
from auctioneer.scenario.optioned import own_fields


def overridden(document: Json, rules: Json) -> Json:
    """`start`, `reserve` and `ceiling` are lists of [GOOD=]AMOUNT. The other rules replace their fields,
    but for `most_winners`, which adds to `rules`.
    """
    flags = dict(rules)
    starts, reserves = flags.pop("start", []), flags.pop("reserve", [])
    ceilings = flags.pop("ceiling", [])
    if (most := flags.pop("most_winners", None)) and isinstance(given := document.get("rules", []), list):
        flags["rules"] = [*given, {"kind": "winners", "most": most}]
    if flags.get("format", "two-phase") != "two-phase":
        document.pop("first_target", None)
    if flags.get("format") in FORMATS and "ask" not in own_fields(flags["format"]):
        document.pop("ask", None)
    _set_prices(_listed(document, "goods"), "reserve", reserves)
    _set_ceilings(document, ceilings)
    _set_prices(_listed(document, "goods") + _listed(document, "trades"), "start", starts)
    return document | flags


def _listed(document: Json, field: str) -> list[Json]:
    """Whatever is well formed there. The rest is for the scenario's own checks to refuse."""
    listed = document.get(field)
    return [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []


def _set_ceilings(document: Json, flags: list[str]) -> None:
    """One ceiling for all is for the goods that bidders sell; if there are none, the checks will say so."""
    goods, rights = (
        _listed(document, "goods"),
        [each.get("may_sell") for each in _listed(document, "bidders")],
    )
    sold = {name for each in rights if isinstance(each, dict) for name, lots in each.items() if lots}
    offered = [good for good in goods if str(good.get("name")) in sold]
    _set_prices(offered or goods, "ceiling", [flag for flag in flags if "=" not in flag])
    _set_prices(goods, "ceiling", [flag for flag in flags if "=" in flag])


def _set_prices(goods: list[Json], field: str, flags: list[str]) -> None:
    # An amount for one good stands over an amount for all, in whichever order they were written.
    for flag in sorted(flags, key=lambda flag: "=" in flag):
        name, named, amount = flag.rpartition("=")
        chosen = [good for good in goods if not named or good.get("name") == name]
        if named and not chosen:
            known = [str(good.get("name")) for good in goods]
            raise ScenarioError(f"{field}: there is no good {quoted(name)}{suggestion(name, known)}")
        for good in chosen:
            good[field] = None if amount.lower() in ("none", "null") else amount
            if field == "start" and not named:
                _lift_start(good)


def _lift_start(good: Json) -> None:
    """One start cannot suit every reserve and ceiling. What is no amount is for the checks to refuse."""
    with suppress(ValueError):
        if read_money(good["start"]) < read_money(good.get("reserve")):
            good["start"] = good["reserve"]
    with suppress(ValueError):
        if read_money(good["start"]) > read_money(good.get("ceiling")):
            good["start"] = good["ceiling"]
