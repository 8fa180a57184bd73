"""How much of a sealed auction's prices and figures a seat or a projector is shown."""

from collections.abc import Collection

from auctioneer.scenario.documents import Json
from server.live.mirror import Mirror


def public_prices(mirror: Mirror, prices: Json, won: Collection[str] = ()) -> Json:
    """A price may be a secret reserve, or be tied to one. Only a seat that pays it is then shown it."""
    scenario = mirror.scenario
    if not mirror.has_secrets or (mirror.result and not scenario.clears):
        return prices
    return {} if scenario.payment_rule.as_bid else {good: prices[good] for good in won if good in prices}


def public_statistics(mirror: Mirror) -> Json | None:
    """They name nobody, but show the best bid. Where that is meant to be a true value, it stays private."""
    scenario, rule = mirror.scenario, mirror.scenario.payment_rule
    is_tender = rule.as_bid or rule.at_cut_off or scenario.closes_at or scenario.award == "manual"
    is_public = mirror.discloses_demand or (is_tender and not rule.truthful)
    figures: Json | None = (mirror.result or {}).get("statistics")
    return figures if is_public else None
