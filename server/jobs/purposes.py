"""What an auction is for. Its operator says so, and `server.store.acts` offers only what suits that."""

from typing import Literal

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place
from server.problems import RequestError

Purpose = Literal["sale", "purchase", "rent", "places", "class"]

NOUNS: dict[Purpose, str] = {
    "sale": "a sale",
    "purchase": "a purchase",
    "rent": "a shared rent",
    "places": "giving out places",
    "class": "a class",
}


def by_its_rules(scenario: Json) -> Purpose:
    """What a scenario is for, unless a class plays it."""
    if "ranks" in scenario["bidders"][0]:
        return "places"
    if scenario.get("total") is not None:
        return "rent"
    supplies = [good["supply"] for good in scenario["goods"]]
    return "purchase" if supplies and min(supplies) < 0 and max(supplies) <= 0 else "sale"


def likeliest(scenario: Json, *, has_values: bool, has_addresses: bool) -> Purpose:
    """For an auction whose maker did not say. Programs need not, and earlier releases did not ask."""
    plain = by_its_rules(scenario)
    is_real = plain != "sale" or has_addresses or "terms" in scenario or "currency" in scenario
    is_real |= not scenario.keys().isdisjoint(("closes_at", "award", "quote"))
    return plain if plain == "places" or (is_real and not has_values) else "class"


def check(purpose: Purpose, scenario: Json, *, play: bool) -> None:
    """Refuse a purpose that the scenario belies. A class can play anything in which there is money."""
    plain = by_its_rules(scenario)
    if purpose != plain and (purpose != "class" or plain == "places"):
        raise RequestError(f"this scenario is for {NOUNS[plain]}, not {NOUNS[purpose]}", Place("purpose"))
    if play and purpose != "class":
        raise RequestError(
            f"play values belong to a class, and this is {NOUNS[purpose]}", Place("valuations")
        )
