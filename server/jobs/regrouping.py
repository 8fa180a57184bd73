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
from auctioneer.scenario.documents import Document, Json, Name, Whole, parse_json, quoted, validate
from auctioneer.scenario.errors import ScenarioError, WalrasError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Amount
from auctioneer.scenario.optioned import own_fields
from auctioneer.scenario.rules import AllocationRules
from auctioneer.study.dealing import Dealer, Kind
from auctioneer.study.other_rules import under
from server.jobs import purposes
from server.jobs.outside_input import prepare
from server.jobs.purposes import Purpose
from server.jobs.series import Group, Member, Place, latest
from server.names import as_seen

MOST_GROUPS = 200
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
    purpose: Purpose | None = None
    """What the new auctions are for. By default, what the last ones were."""
    assign: Name | None = None
    """A good whose winners go on to `contiguous-blocks`, each with as many blocks as it has won lots."""
    blocks: Annotated[list[Name], Field(max_length=limits.MOST_GOODS, fail_fast=True)] | None = None
    """With `assign`: their names, in the order of the band. By default the good's name with a number."""

    @classmethod
    def read(cls, body: bytes) -> Self:
        wanted = validate(cls, parse_json(body or b"{}", ScenarioError), ScenarioError)
        if wanted.blocks is not None and wanted.assign is None:
            raise ScenarioError("say with assign which good these are the blocks of", errors.Place("blocks"))
        if wanted.assign is not None and wanted.takes_everyone:
            field = "group_size" if wanted.group_size else "everyone"
            raise ScenarioError("an assignment is for this auction's winners alone", errors.Place(field))
        return wanted

    @property
    def takes_everyone(self) -> bool:
        return self.group_size is not None if self.everyone is None else self.everyone

    @property
    def deals(self) -> bool:
        return any(each is not None for each in (self.kind, self.low, self.high))

    @property
    def for_a_class(self) -> bool:
        return self.deals or self.values == "new" or self.group_size is not None

    @property
    def is_real(self) -> bool:
        """Then nothing is dealt, and no bot is added."""
        return self.purpose not in (None, "class")


class _Seat(NamedTuple):
    role: Json
    """The scenario's bidder, whose rights and limits the seat has."""
    origin: Place | None


def regroup(
    body: bytes, series: Sequence[Member], sources: list[Member], purpose: Purpose | None
) -> tuple[int, list[Group]]:
    """The next stage's number, and its auctions."""
    wanted = Again.read(body)
    values = wanted.values or ("new" if wanted.deals else None)
    wanted = wanted.model_copy(update={"values": values, "purpose": purpose})
    stage = max(source.stage + (not source.is_unplayed) for source in sources)
    groups, known = [], _known_values(series)
    for source, number, seats in _seatings(wanted, sources):
        rules = _rules(source, wanted.scenario or {})
        if purpose == "class" and "ask" not in (wanted.scenario or {}):
            rules |= _way_of_asking(series, rules)
        rules["name"] = _title(rules, 1 if "name" in (wanted.scenario or {}) else stage, number)
        groups.append(_group(wanted, source, rules, number, seats, known))
    if purpose:
        purposes.check(purpose, json.loads(groups[0].prepared.document), play=False)
    return stage, groups


def group_of_bots(series: Sequence[Member], model: Member) -> Group:
    """One more group like `model`, whose seats latecomers can take."""
    number = 1 + max(member.group or 1 for member in latest(series))
    rules, roles = _rules(model, {}), model.document["bidders"]
    rules["name"] = _title(rules, model.stage, number)
    used = [place for place in model.places if place.person or place.bot or _needs_every_role(model)]
    seats = [_Seat(roles[place.number], None) for place in used]
    return _group(Again(values="new", purpose="class"), model, rules, number, seats, _known_values(series))


def _way_of_asking(series: Sequence[Member], rules: Json) -> Json:
    """A class that comes back from a format with no legs is asked as it was before."""
    earlier = [member.document["ask"] for member in series if "ask" in own_fields(member.format)]
    is_offered = rules.get("format") in list(FORMATS) and "ask" in own_fields(rules["format"])
    return {"ask": earlier[-1]} if earlier and is_offered else {}


def _known_values(series: Sequence[Member]) -> list[str]:
    # From the whole series, or each deal's range would lie within the last one's.
    return [place.values for member in series for place in member.places if place.values][:200]


def _title(rules: Json, stage: int, group: int | None) -> str:
    title = plain_title(str(rules.get("name", "Auction")))[: limits.NAME_CHARACTERS - 30]
    return title + (f" · auction {stage}" if stage > 1 else "") + (f" · group {group}" if group else "")


def plain_title(name: str) -> str:
    """Without its stage and its group."""
    return _SUFFIX.sub("", name, count=1)


def _needs_every_role(source: Member) -> bool:
    return bool(source.document.get("trades")) or source.document.get("total") is not None


def _is_whole(given: Json) -> bool:
    return "goods" in given or "trades" in given


def _rules(source: Member, given: Json) -> Json:
    earlier = {
        field: value
        for field, value in source.document.items()
        if field not in ("seed", "opens_at", "closes_at")
    }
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
        if number > MOST_GROUPS:
            raise ScenarioError(
                f"that makes {number:,} groups, and the limit is {MOST_GROUPS}", errors.Place("group_size")
            )
        random.shuffle(people)
        # The bots go on too, since the same values are theirs as well.
        bots = (
            place for source in sources for place in source.places if place.bot and wanted.values != "new"
        )
        for index in range(number):
            seats = _cast(_spread(_roles(sources[-1], given), size), people[index::number])
            yield sources[-1], index + 1, [_Seat(role, origin or next(bots, None)) for role, origin in seats]
        return
    seated = [(source, _as_they_sat(source, given)) for source in sources]
    for source, seats in _with_latecomers(seated) if wanted.purpose == "class" else seated:
        yield source, source.group, seats


def _as_they_sat(source: Member, given: Json) -> list[_Seat]:
    roles, people = _roles(source, given), [place for place in source.places if place.person]
    if _has_roles(given):
        return _cast(_spread(roles, max(len(roles), len(people))), people)
    return [
        _Seat(roles[place.number], place)
        for place in source.places
        if place.person or place.bot or _needs_every_role(source) or roles[place.number].get("may_sell")
    ]


def _with_latecomers(seated: list[tuple[Member, list[_Seat]]]) -> list[tuple[Member, list[_Seat]]]:
    """The people of a group that never started join those that did: in bots' seats, or else in new ones."""
    played = [(source, seats) for source, seats in seated if not source.is_unplayed]
    if not played or _needs_every_role(played[0][0]):
        return seated
    waiting = (origin for source, seats in seated if source.is_unplayed for _, origin in seats)
    for person in (origin for origin in waiting if origin and origin.person):
        seats = min((seats for _, seats in played), key=lambda seats: sum(map(_has_person, seats)))
        if bots := [index for index, seat in enumerate(seats) if not _has_person(seat)]:
            seats[bots[0]] = _Seat(seats[bots[0]].role, person)
        else:
            seats.append(_Seat(seats[-1].role, person))
    return played


def _has_person(seat: _Seat) -> bool:
    return bool(seat.origin and seat.origin.person)


def _spread(roles: list[Json], size: int) -> list[Json]:
    """So many, evenly from the list, so that buyers and sellers keep their proportions."""
    return [roles[index * len(roles) // size] for index in range(size)]


def _cast(roles: list[Json], people: list[Place]) -> list[_Seat]:
    """Each person takes the role of its name, or else the first that is free."""
    waiting = list(people)
    cast: list[Place | None] = []
    for role in roles:
        cast.append(named := next((place for place in waiting if place.known_as == role.get("name")), None))
        waiting = [place for place in waiting if place is not named]
    return [
        _Seat(role, place or (waiting.pop(0) if waiting else None))
        for role, place in zip(roles, cast, strict=True)
    ]


def _names(seats: list[_Seat]) -> list[str]:
    """People who joined different groups may have chosen one name."""
    wanted = [seat.origin.known_as if seat.origin and not _is_given_up(seat) else None for seat in seats]
    reserved = {as_seen(name) for name in wanted if name}
    names: dict[str, str] = {}
    for name in wanted:
        if name is None or as_seen(name) in names:
            numbered = (f"{(name or 'Bot')[: limits.NAME_CHARACTERS - 8]} {number}" for number in count(1))
            unused = next(each for each in numbered if as_seen(each) not in reserved | names.keys())
            names[as_seen(unused)] = unused
        else:
            names[as_seen(name)] = name
    return list(names.values())


def _is_given_up(seat: _Seat) -> bool:
    """A bot that stood in for someone goes on under a name of its own."""
    return bool(seat.origin and seat.origin.bot and seat.origin.claimed)


def _is_open(seat: _Seat) -> bool:
    """A seat that is nobody's has a bot, from which a latecomer may take it over under a name of its own."""
    if seat.origin is None or _is_given_up(seat):
        return "ranks" not in seat.role
    return not seat.origin.person and bool(seat.role.get("open"))


def _metadata(seat: _Seat, given: Json) -> object:
    """It goes with the person, whatever role they are drawn into, unless a new scenario gives them other."""
    is_theirs = seat.origin is None or seat.origin.known_as == seat.role.get("name")
    if given.get("bidders") and is_theirs and "metadata" in seat.role:
        return seat.role["metadata"]
    return json.loads(seat.origin.metadata) if seat.origin and not _is_given_up(seat) else None


def _address(seat: _Seat) -> str | None:
    """It goes with the person. Only a new scenario has one in a role, and that is for whoever it names."""
    if not (seat.origin and seat.origin.person):
        return None
    is_theirs = seat.origin.known_as == seat.role.get("name")
    return (is_theirs and seat.role.get("email")) or seat.origin.email


def _group(
    wanted: Again, source: Member, rules: Json, number: int | None, seats: list[_Seat], known: list[str]
) -> Group:
    given = wanted.scenario or {}
    bidders = [
        seat.role | {"email": _address(seat), "open": _is_open(seat), "metadata": _metadata(seat, given)}
        for seat in seats
    ]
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
        if rules.get("rules"):
            document["rules"] = list(_for_seats(rules["rules"], _roles(source, given), seats))
    market = Market(parse_scenario(document))
    dealer = Dealer(market, wanted.low, wanted.high, list(map(json.loads, known)), random.Random())
    document["bidders"] = [
        bidder | {"valuation": _values(wanted, dealer, bidder, seat.origin, source)}
        for bidder, seat in zip(document["bidders"], seats, strict=True)
    ]
    # By the range of the deal, so that the start tells nothing of this group's values.
    is_unchanged = wanted.is_real and document.get("format") == source.format and "payments" not in given
    final = parse_scenario(
        document if _is_whole(given) or is_unchanged else _adapted(document, source, given, dealer.highest)
    )
    prepared = prepare(final.model_dump_json(exclude_unset=True).encode())
    came_from = [seat.origin if seat.origin and seat.origin.person else None for seat in seats]
    held = list(zip(prepared.bidders, came_from, strict=True))
    prepared = replace(
        prepared,
        bidders=[(name, None if origin else values) for (name, values), origin in held],
        play_values={
            seat: values for seat, ((_, values), _) in enumerate(held) if values and not wanted.is_real
        },
    )
    return Group(prepared, number, came_from)


def _for_seats(rules: object, roles: list[Json], seats: list[_Seat]) -> Iterator[Json]:
    """A rule that names a role holds for whoever has it now, and goes if nobody does."""
    holders: dict[object, list[str]] = {role.get("name"): [] for role in roles}
    for seat, name in zip(seats, _names(seats), strict=True):
        holders[seat.role.get("name")].append(name)
    for rule in validate(AllocationRules, {"rules": rules}, ScenarioError).rules:
        named = [name for role in rule.bidders or () for name in holders.get(role, [role])]
        if named or rule.bidders is None:
            yield rule.to_json() | ({"bidders": named} if named else {})


def _adapted(document: Json, source: Member, given: Json, highest: Fraction) -> Json:
    """The earlier scenario with the fields changed, and with what a change of format calls for."""
    scenario = validate(Scenario, document, ScenarioError)
    offered = FORMATS[scenario.format].payments
    payments = scenario.payments if "payments" in given or scenario.payments in offered else offered[0]
    # An old start for falling prices is not taken on trust, since new values may lie above it.
    written_for = "ausubel" if FORMATS[scenario.format].falling else source.format
    return under(scenario.model_copy(update={"format": written_for}), scenario.format, payments, highest)


def _values(wanted: Again, dealer: Dealer, bidder: Json, origin: Place | None, source: Member) -> Json | None:
    name, earlier = bidder["name"], json.loads(origin.values) if origin and origin.values else None
    if wanted.values is None and bidder.get("valuation"):
        return dict(bidder["valuation"])
    if wanted.values != "new" and earlier:
        try:
            Bot(dealer.market, name, earlier)
            return dict(earlier)
        except WalrasError as misfit:
            # Whoever is drawn into another role, such as a seller's, cannot be helped to the same values.
            is_recast = wanted.group_size or (origin and origin.auction != source.id)
            if wanted.values == "same" and (_is_whole(wanted.scenario or {}) or not is_recast):
                raise ScenarioError(
                    f"those of {quoted(name)} do not fit; deal new ones ({misfit})", errors.Place("values")
                ) from None
    elif wanted.values != "new" and origin and origin.person:
        return None
    return None if wanted.is_real else dealer.valuation(name, wanted.kind)
