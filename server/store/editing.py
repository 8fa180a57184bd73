"""Replace a scenario before the start. A seat whose name stays keeps its link, whatever its new number.

`plan` works out what an edit would do, and changes nothing. The operator is shown that first. `edit` makes
the same plan under the same lock, and carries it out if it is still the one that was shown.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sqlalchemy import bindparam, delete, insert, select, update

from auctioneer.engine.renamings import renamed
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import Place
from server.jobs import purposes
from server.jobs.outside_input import Prepared
from server.jobs.purposes import Purpose
from server.jobs.renamed_goods import stored_with_goods_renamed
from server.problems import ChangedError, RequestError, StateError
from server.store import acts, erasure, lobby_events, outbox, proxies_across_edits
from server.store.auctions import new_seat
from server.store.proxies_across_edits import Fate
from server.store.record import Record
from server.store.situation import Situation
from server.store.tables import lobby_events as lobby_table
from server.store.tables import presence, scenarios, seats

_NO_PROXY = {"proxy": False, "bot": False, "valuation": None}

_LOSSES = {
    "seat": "The seat of {} is removed, with its link and all that it holds.",
    "address": "The links that were mailed to the old address of {} stop working.",
    "offers": "The bids that you gave for {} no longer fit, and are erased.",
    "bot": "Bots belong to a class, so the seat of {} is free again.",
    "values": "The values that were dealt to {} are erased.",
    "terms": "{} must accept the terms again.",
    "stopped": "The proxy of {} stops until its bidder has looked at the changes and started it again.",
    "erased": "The proxy of {} stops, and the values that it was given are erased.",
}
_TOLD = {
    Fate.KEPT: "The operator has changed the goods since you gave your values. "
    "The server still bids from them.",
    Fate.STOPPED: "The operator has changed the auction, so the server has stopped bidding for you. "
    "Check that your values still hold, and give them again.",
    Fate.ERASED: "The operator has changed the auction, and your values no longer fit it. "
    "The server has stopped bidding for you, so give them again.",
}


@dataclass(frozen=True)
class Edit:
    prepared: Prepared
    hashes: Sequence[str]
    """A token's hash for each bidder, in case its seat is new."""
    fitting: Mapping[tuple[str, str], str]
    """By a name and a valuation that the operator gave before, that valuation as it is now, if it fits."""
    play: bool
    site: str | None
    """Where links in mail lead, if the server sends any."""
    purpose: Purpose | None
    renamed: Mapping[str, str]
    """The goods that have other names now."""
    opened: str | None
    """The key of the act `edit` when the operator read the scenario."""


@dataclass
class Plan:
    before: Json
    after: Json
    old: list[Json]
    origins: list[int | None]
    rows: list[Json] = field(default_factory=list)
    lost: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each kind of loss, whom it befalls."""
    to_invite: list[int] = field(default_factory=list)
    to_tell: list[int] = field(default_factory=list)

    @property
    def losses(self) -> list[str]:
        return [
            words.format(acts.listed(self.lost[kind])) for kind, words in _LOSSES.items() if self.lost[kind]
        ]

    @property
    def key(self) -> str:
        return acts.Act("", basis=[self.lost[kind] for kind in _LOSSES]).key


def plan(record: Record, change: Edit) -> Plan:
    record.require("edit the scenario", "waiting")
    if change.opened and change.opened != acts.open_acts(Situation.of(record))["edit"].key:
        raise StateError("the auction has been changed since this edit was begun", Place("opened"))
    before, after = record.scenario(), json.loads(change.prepared.document)
    if purpose := change.purpose or record["purpose"]:
        purposes.check(purpose, after, play=change.play)
    _check_renamed(change.renamed, before, after)
    stored = select(seats).where(seats.c.auction == record.id).order_by(seats.c.number)
    old = [dict(row) for row in record.connection.execute(stored).mappings()]
    made = Plan(before, after, old, _matched(change.prepared, before, after, old))
    _keep_metadata(made)
    fate = proxies_across_edits.by_the_rules(
        renamed(before, [seat["name"] for seat in old]), after, change.renamed
    )
    leaves_class = change.purpose not in (None, "class", record["purpose"])
    for number, origin in enumerate(made.origins):
        row = new_seat(record.id, change.prepared, number, change.hashes[number], play=change.play)
        if origin is not None:
            row = _kept(made, change, old[origin], row, fate, leaves_class=leaves_class)
        if change.site and row["email"] and (origin is None or old[origin]["email"] != row["email"]):
            made.to_invite.append(number)
        made.rows.append(row | {"revision": record.revision})
    staying = set(made.origins)
    for seat in old:
        is_used = seat["claimed"] or seat["proxy"] or not before["bidders"][seat["number"]].get("open")
        if seat["number"] not in staying and is_used:
            made.lost["seat"].append(seat["name"])
    return made


def edit(record: Record, change: Edit, expected: str | None) -> None:
    made, prepared, connection = plan(record, change), change.prepared, record.connection
    if expected not in (None, made.key):
        raise ChangedError("this edit would no longer lose just what was named, so nothing was changed")
    before, after, rows = made.before, made.after, made.rows
    for row, origin in zip(rows, made.origins, strict=True):
        if origin is not None and made.old[origin]["email"] != row["email"]:
            outbox.forget(record, row["token_hash"])
    if _personal(made.old) - _personal(rows):
        erasure.owe(connection)
    for table in (seats, presence):
        connection.execute(delete(table).where(table.c.auction == record.id))
    connection.execute(insert(seats), rows)
    _renumber_events(record, made.origins)
    first_names = [
        name if at is None else before["bidders"][at]["name"]
        for (name, _), at in zip(prepared.bidders, made.origins, strict=True)
    ]
    if len(set(first_names)) == len(rows):
        after = renamed(after, first_names)
    if not prepared.has_seed:
        # No route shows the seed before the end, so an edit cannot be asked to repeat it.
        after["seed"] = before["seed"]
    connection.execute(
        update(scenarios).where(scenarios.c.auction == record.id), {"document": json.dumps(after)}
    )
    purpose = change.purpose or record["purpose"]
    record.set(**prepared.rules, purpose=purpose, seats=len(rows), edited=record.revision)
    changed = sorted(name for name in before | after if before.get(name) != after.get(name))
    stopped = [
        row["name"]
        for row, at in zip(rows, made.origins, strict=True)
        if at is not None and made.old[at]["proxy"] and not row["proxy"]
    ]
    lobby_events.add(record, "edited", fields=changed, bidders=stopped)
    if change.site and made.to_invite:
        outbox.invite(record, change.site, made.to_invite)
    outbox.edited(record, made.to_tell)


def _keep_metadata(made: Plan) -> None:
    """Where the edit gives none. The pages know nothing of it, and must not take it from a program."""
    bidders = zip(made.after["bidders"], made.origins, strict=True)
    staying = ((bidder, made.before["bidders"][at]) for bidder, at in bidders if at is not None)
    for now, was in ((made.after, made.before), *staying):
        if "metadata" in was:
            now.setdefault("metadata", was["metadata"])


def _check_renamed(names: Mapping[str, str], before: Json, after: Json) -> None:
    for listed, scenario, parameter in ((names.keys(), before, "rename"), (names.values(), after, "to")):
        if unknown := set(listed) - {good["name"] for good in scenario["goods"]}:
            raise RequestError(f"there is no good {quoted(min(unknown))}", Place(parameter))
    now_called = [names.get(good["name"], good["name"]) for good in before["goods"]]
    if len(set(now_called)) < len(now_called):
        raise RequestError("another good had that name; remove that one in an edit of its own", Place("to"))


def _matched(prepared: Prepared, before: Json, after: Json, old: list[Json]) -> list[int | None]:
    """For each bidder the seat that bears its name, or else that was invited by it."""
    names, invited = [name for name, _ in prepared.bidders], [each["name"] for each in before["bidders"]]
    listed = set(names)
    found = {name: number for number, name in enumerate(invited) if old[number]["name"] not in listed}
    found |= {seat["name"]: number for number, seat in enumerate(old)}
    origins = [found.get(name) for name in names]
    for number, at in enumerate(origins):
        if at is None or not before["bidders"][at].get("open") or after["bidders"][number].get("open"):
            continue
        # A stranger may have typed a new bidder's name, and must not get that seat. The bidder is new if it
        # has a new address, or if the open seat is still listed beside it.
        is_beside = invited[at] != names[number] and invited[at] in listed
        if is_beside or prepared.emails.get(number) not in (None, old[at]["email"]):
            origins[number] = None
    return origins


def _personal(rows: list[Json]) -> set[str]:
    return {row[column] for row in rows for column in ("name", "email", "valuation") if row[column]}


def _kept(made: Plan, change: Edit, was: Json, new: Json, fate: Fate, *, leaves_class: bool) -> Json:
    """The row of a seat that stays. What it loses is noted in the plan."""
    row = was | {"number": new["number"], "email": new["email"]}
    bidder, same_address = made.before["bidders"][was["number"]], was["email"] == new["email"]

    def lose(kind: str) -> None:
        made.lost[kind].append(was["name"])

    if not same_address:
        row |= {"mailed": False, "told": None}
        if was["mailed"]:
            lose("address")
    if was["accepted"] and (
        made.before.get("terms") != made.after.get("terms") or (was["mailed"] and not same_address)
    ):
        row["accepted"] = None
        if "terms" in made.after:
            lose("terms")
    if was["play_values"]:
        row["play_values"] = None if leaves_class else change.fitting.get((new["name"], was["play_values"]))
        if not (row["play_values"] or new["play_values"] or was["bot"]):
            lose("values")
    if was["bot"]:
        is_dealt = leaves_class and (bidder.get("open") or was["play_values"])
        row["valuation"] = None if is_dealt else change.fitting.get((new["name"], was["valuation"]))
        if not row["valuation"]:
            row |= _NO_PROXY
            if not (new["bot"] or new["play_values"]):
                lose("bot" if is_dealt else "offers")
    elif was["valuation"]:
        own = proxies_across_edits.by_the_seat(bidder, made.after["bidders"][new["number"]], change.renamed)
        fate = max(fate, own) if same_address and not new["bot"] else Fate.ERASED
        row |= _proxy_after(fate, was, change.renamed)
        if was["proxy"] and fate > Fate.KEPT:
            lose(fate.name.lower())
        if was["proxy"] and fate and same_address:
            row["told"] = _TOLD[fate]
            if row["mailed"] and (fate > Fate.KEPT or change.renamed):
                made.to_tell.append(row["number"])
    if new["bot"]:
        row |= {column: new[column] for column in (*_NO_PROXY, "readers")} | {"told": None}
    elif new["play_values"]:
        row |= {"play_values": new["play_values"]} | (_NO_PROXY if row["bot"] else {})
    return row


def _proxy_after(fate: Fate, was: Json, names: Mapping[str, str]) -> Json:
    if fate is Fate.ERASED:
        return _NO_PROXY
    valuation = stored_with_goods_renamed(was["valuation"], names)
    return {"valuation": valuation, "proxy": was["proxy"] and fate is not Fate.STOPPED}


def _renumber_events(record: Record, origins: list[int | None]) -> None:
    numbers = {origin: number for number, origin in enumerate(origins)}
    own = lobby_table.c.auction == record.id
    events = select(*lobby_table.c["seq", "seat"]).where(own, lobby_table.c.seat.is_not(None))
    if moved := [{"at": row.seq, "seat": numbers.get(row.seat)} for row in record.connection.execute(events)]:
        record.connection.execute(update(lobby_table).where(own, lobby_table.c.seq == bindparam("at")), moved)
