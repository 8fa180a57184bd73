"""The auction in which the winners of like lots bid for where those lie. A judge runs this."""

import json
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from auctioneer.engine.admission import parse_scenario
from auctioneer.market import Market
from auctioneer.scenario import errors, limits
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.money import read_money, write_money
from auctioneer.study.dealing import Dealer
from server.jobs.outside_input import prepare
from server.jobs.purposes import Purpose
from server.jobs.regrouping import Again, plain_title
from server.jobs.series import Group, Member, Place

_CARRIED = ("round_seconds", "on_timeout", "disclosure", "bidding_help", "currency", "terms", "metadata")
_FIXED = ("format", "goods", "trades", "bidders", "open_seats")
_NO_BIDS: Json = {"kind": "bids", "bids": []}


def winners(source: Member, result: Json, good: str) -> dict[Place, int]:
    """Each with its lots of the good."""
    names = [each["name"] for each in source.document["goods"]]
    if good not in names:
        raise ScenarioError(
            f"there is no good {quoted(good)}{suggestion(good, names)}", errors.Place("assign")
        )
    held = {place: result["allocation"].get(place.name, {}).get(good, 0) for place in source.places}
    if not any(lots > 0 for lots in held.values()):
        raise ScenarioError(f"nobody has won any of {quoted(good)}", errors.Place("assign"))
    return {place: lots for place, lots in held.items() if lots > 0}


def assignment(
    body: bytes,
    source: Member,
    result: Json,
    origins: Mapping[Place, Place | None],
    placed: Sequence[Json],
    purpose: Purpose | None,
) -> Group:
    """`origins` has each winner's last seat, or None for a bot. `placed` has earlier assignments' results."""
    wanted = Again.read(body)
    given, good = wanted.scenario or {}, wanted.assign
    assert good is not None
    for field in (field for field in _FIXED if field in given):
        raise ScenarioError("in an assignment this follows from the winners", errors.Place("scenario", field))
    won, before = winners(source, result, good), source.document
    supply = next(each["supply"] for each in before["goods"] if each["name"] == good)
    blocks = _blocks(wanted.blocks, good, supply, sum(won.values()))
    unit = read_money(before["tick"]) * read_money(before["lot"])
    title = f"{plain_title(source.name)[: limits.NAME_CHARACTERS // 2]} · assignment of {good}"
    document: Json = {field: before[field] for field in _CARRIED if field in before} | {
        "name": title[: limits.NAME_CHARACTERS],
        "format": "contiguous-blocks",
        "tick": write_money(unit),
        "goods": [{"name": name} for name in blocks],
        "bidders": [
            {"name": place.known_as, "blocks": lots, "metadata": json.loads(place.metadata)}
            | {"email": place.email if origins[place] else None}
            | dict(_budget_left(source, result, placed, place, unit))
            for place, lots in won.items()
        ],
    }
    document |= given
    dealer = Dealer(Market(parse_scenario(document)), wanted.low, wanted.high, [], random.Random())
    # Values for like lots say nothing of where they should lie, so a bot bids nothing unless dealt some.
    is_dealt = wanted.for_a_class or (
        purpose == "class" and wanted.values is None and any(place.values for place in won)
    )
    for bidder, place in zip(document["bidders"], won, strict=True):
        if is_dealt or not origins[place]:
            bidder["valuation"] = dealer.valuation(bidder["name"], wanted.kind) if is_dealt else _NO_BIDS
    prepared = prepare(parse_scenario(document).model_dump_json(exclude_unset=True).encode())
    came_from = [origins[place] for place in won]
    held = list(zip(prepared.bidders, came_from, strict=True))
    differs = f"There are {len(blocks):,} blocks, and {quoted(good)} had {supply:,} lots."
    prepared = replace(
        prepared,
        bidders=[(name, None if origin else values) for (name, values), origin in held],
        play_values={seat: values for seat, ((_, values), _) in enumerate(held) if values and is_dealt},
        warnings=[*prepared.warnings, *[differs] * (len(blocks) != supply)],
    )
    return Group(prepared, source.group, came_from)


def _blocks(named: Sequence[str] | None, good: str, supply: int, sold: int) -> Sequence[str]:
    place = errors.Place("blocks")
    if named is None:
        if (count := max(supply, sold)) > limits.MOST_GOODS:
            raise ScenarioError(f"{count:,} lots are past the limit of {limits.MOST_GOODS:,} blocks", place)
        return [f"{good[: limits.NAME_CHARACTERS - 6]} {number}" for number in range(1, count + 1)]
    if len(named) < sold:
        raise ScenarioError(f"there are {len(named):,}, and the winners have {sold:,} lots", place)
    seen = set()
    for index, name in enumerate(named):
        if name in seen:
            raise ScenarioError(f"{quoted(name)} is listed twice", errors.Place("blocks", index))
        seen.add(name)
    return named


def _budget_left(
    source: Member, result: Json, placed: Sequence[Json], place: Place, unit: Fraction
) -> Iterator[tuple[str, str]]:
    """One budget covers the sale and all its assignments."""
    if (budget := source.document["bidders"][place.number].get("budget")) is not None:
        left = read_money(budget) - read_money(result["payments"].get(place.name, 0))
        left -= sum(read_money(each["payments"].get(place.known_as, 0)) for each in placed)
        yield "budget", write_money(max(left // unit, 0) * unit)
