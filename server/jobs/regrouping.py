"""Seat the same people in the next auction, or in several. This reads outside input, so a judge runs it."""

import json
import math
import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.renamings import renamed
from auctioneer.market import Market
from auctioneer.scenario import errors, limits
from auctioneer.scenario.documents import Document, Json, Whole, parse_json, quoted, validate
from auctioneer.scenario.errors import ScenarioError, WalrasError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Amount
from auctioneer.study.dealing import Dealer, Kind
from auctioneer.study.other_rules import under
from server.jobs.outside_input import prepare
from server.jobs.series import Group, Member, Place
from server.names import as_seen

_MOST_GROUPS = 200
_SUFFIX = re.compile(r"( · auction \d+)?( · group \d+)?$")


class Again(Document):
    """The same people again."""

    scenario: Json | None = None
    """A whole scenario, whose bidders may be left out; or, without goods or trades, the fields to change."""
    group_size: Annotated[Whole, Field(ge=1, le=limits.BIDDERS)] | None = None
    everyone: bool | None = None
    """All groups of the series, and not this auction alone. By default, if there is a `group_size`."""
    values: Literal["same", "new"] | None = None
    kind: Kind | None = None
    low: Amount | None = None
    high: Amount | None = None

    @classmethod
    def read(cls, body: bytes) -> Self:
        return validate(cls, parse_json(body or b"{}", ScenarioError), ScenarioError)

    @property
    def takes_everyone(self) -> bool:
        return self.group_size is not None if self.everyone is None else self.everyone


class _Seat(NamedTuple):
    role: Json
    """The scenario's bidder, whose rights and limits the seat has."""
    origin: Place | None


def regroup(body: bytes, series: Sequence[Member], sources: list[Member]) -> tuple[int, list[Group]]:
    """The next stage's number, and its auctions."""
    wanted = Again.read(body)
    if wanted.values is None and any(each is not None for each in (wanted.kind, wanted.low, wanted.high)):
        wanted = wanted.model_copy(update={"values": "new"})
    stage = max(source.stage + (not source.is_unplayed) for source in sources)
    # From the whole series, or each deal's range would lie within the last one's.
    known = [place.values for member in series for place in member.places if place.values][:200]
    groups = []
    for source, number, seats in _seatings(wanted, sources):
        rules = _rules(source, wanted.scenario or {})
        title = _SUFFIX.sub("", str(rules.get("name", "Auction")), count=1)[: limits.NAME_CHARACTERS - 30]
        if "name" not in (wanted.scenario or {}) and stage > 1:
            title += f" · auction {stage}"
        rules["name"] = title + (f" · group {number}" if number else "")
        groups.append(_group(wanted, source, rules, number, seats, known))
    return stage, groups


def _is_whole(given: Json) -> bool:
    return "goods" in given or "trades" in given


def _rules(source: Member, given: Json) -> Json:
    earlier = {field: value for field, value in source.document.items() if field not in ("seed", "opens_at")}
    rules = ({"name": source.document["name"]} if _is_whole(given) else earlier) | given
    # They are among the roles, which people and bots fill.
    return {field: value for field, value in rules.items() if field != "open_seats"}


def _has_roles(given: Json) -> bool:
    return bool(given.get("bidders") or given.get("open_seats"))


def _roles(source: Member, given: Json) -> list[Json]:
    roles = given.get("bidders") or source.document["bidders"]
    if not isinstance(roles, list) or not all(isinstance(role, dict) for role in roles):
        raise ScenarioError("expected a list of JSON objects", errors.Place("scenario", "bidders"))
    if _is_whole(given) and not given.get("bidders"):
        # Rights and limits were for other goods.
        roles = [] if _has_roles(given) else [{"name": role["name"]} for role in roles]
    if given.get("open_seats"):
        seated = validate(Scenario, {"bidders": roles, "open_seats": given["open_seats"]}, ScenarioError)
        return [*roles, *({"name": each.name, "open": True} for each in seated.bidders[len(roles) :])]
    return roles


def _seatings(wanted: Again, sources: list[Member]) -> Iterator[tuple[Member, int | None, list[_Seat]]]:
    given = wanted.scenario or {}
    if size := wanted.group_size:
        people = [place for source in sources for place in source.places if place.person]
        number = max(math.ceil(len(people) / size), 1)
        if number > _MOST_GROUPS:
            raise ScenarioError(
                f"that makes {number:,} groups, and the limit is {_MOST_GROUPS}", errors.Place("group_size")
            )
        random.shuffle(people)
        for index in range(number):
            yield (
                sources[-1],
                index + 1,
                _cast(_spread(_roles(sources[-1], given), size), people[index::number]),
            )
        return
    for source in sources:
        roles, people = _roles(source, given), [place for place in source.places if place.person]
        if _has_roles(given):
            yield source, source.group, _cast(_spread(roles, max(len(roles), len(people))), people)
        else:
            needed = bool(source.document.get("trades"))
            kept = [_Seat(roles[place.number], place) for place in source.places]
            kept = [
                s
                for s in kept
                if s.origin and (s.origin.person or s.origin.bot or needed or s.role.get("may_sell"))
            ]
            yield source, source.group, kept


def _spread(roles: list[Json], size: int) -> list[Json]:
    """So many, evenly from the list, so that buyers and sellers keep their proportions."""
    return [roles[index * len(roles) // size] for index in range(size)]


def _cast(roles: list[Json], people: list[Place]) -> list[_Seat]:
    """Each person takes the role of its name, or else the first that is free."""
    waiting = list(people)
    cast: list[Place | None] = []
    for role in roles:
        cast.append(named := next((place for place in waiting if place.name == role.get("name")), None))
        waiting = [place for place in waiting if place is not named]
    return [
        _Seat(role, place or (waiting.pop(0) if waiting else None))
        for role, place in zip(roles, cast, strict=True)
    ]


def _names(seats: list[_Seat]) -> list[str]:
    """People who joined different groups may have chosen one name."""
    reserved = {as_seen(seat.origin.name) for seat in seats if seat.origin}
    names: dict[str, str] = {}
    for _, origin in seats:
        name = origin.name if origin else None
        if name is None or as_seen(name) in names:
            numbered = (f"{(name or 'Bot')[: limits.NAME_CHARACTERS - 8]} {number}" for number in count(1))
            name = next(each for each in numbered if as_seen(each) not in reserved | names.keys())
        names[as_seen(name)] = name
    return list(names.values())


def _is_open(seat: _Seat) -> bool:
    """A seat that is nobody's has a bot, from which a latecomer may take it over under a name of its own."""
    if seat.origin is None:
        return "ranks" not in seat.role
    return not seat.origin.person and bool(seat.role.get("open"))


def _group(
    wanted: Again, source: Member, rules: Json, number: int | None, seats: list[_Seat], known: list[str]
) -> Group:
    given = wanted.scenario or {}
    bidders = [seat.role | {"email": None, "open": _is_open(seat)} for seat in seats]
    document = rules | {"bidders": bidders}
    if rules.get("trades"):
        if len(seats) != len(_roles(source, given)):
            raise ScenarioError(
                "trades name their parties, so a group needs the scenario's bidders",
                errors.Place("group_size"),
            )
        document = renamed(
            parse_scenario(document).model_dump(mode="json", exclude_unset=True), _names(seats)
        )
    else:
        document["bidders"] = [
            role | {"name": name} for role, name in zip(bidders, _names(seats), strict=True)
        ]
    market = Market(parse_scenario(document))
    dealer = Dealer(market, wanted.low, wanted.high, list(map(json.loads, known)), random.Random())
    document["bidders"] = [
        bidder | {"valuation": _values(wanted, dealer, bidder, seat.origin)}
        for bidder, seat in zip(document["bidders"], seats, strict=True)
    ]
    # By the range of the deal, so that the start tells nothing of this group's values.
    final = parse_scenario(
        document if _is_whole(given) else _adapted(document, source, given, dealer.highest)
    )
    prepared = prepare(final.model_dump_json(exclude_unset=True).encode())
    came_from = [seat.origin if seat.origin and seat.origin.person else None for seat in seats]
    held = list(zip(prepared.bidders, came_from, strict=True))
    prepared = replace(
        prepared,
        bidders=[(name, None if origin else values) for (name, values), origin in held],
        play_values={seat: values for seat, ((_, values), _) in enumerate(held) if values},
    )
    return Group(prepared, number, came_from)


def _adapted(document: Json, source: Member, given: Json, highest: Fraction) -> Json:
    """The earlier scenario with the fields changed, and with what a change of format calls for."""
    scenario = validate(Scenario, document, ScenarioError)
    offered = FORMATS[scenario.format].payments
    payments = scenario.payments if "payments" in given or scenario.payments in offered else offered[0]
    # An old start for falling prices is not taken on trust, since new values may lie above it.
    written_for = "ausubel" if FORMATS[scenario.format].falling else source.format
    return under(scenario.model_copy(update={"format": written_for}), scenario.format, payments, highest)


def _values(wanted: Again, dealer: Dealer, bidder: Json, origin: Place | None) -> Json | None:
    name, earlier = bidder["name"], json.loads(origin.values) if origin and origin.values else None
    if wanted.values is None and bidder.get("valuation"):
        return dict(bidder["valuation"])
    if wanted.values != "new" and earlier:
        try:
            Bot(dealer.market, name, earlier)
            return dict(earlier)
        except WalrasError as misfit:
            if wanted.values == "same":
                raise ScenarioError(
                    f"those of {quoted(name)} do not fit; deal new ones ({misfit})", errors.Place("values")
                ) from None
    elif wanted.values != "new" and origin and origin.person:
        return None
    return dealer.valuation(name, wanted.kind)
