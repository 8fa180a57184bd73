"""What a server logs around a sealed round, and the audit of that.

    bids-received   one for each revision of a list: its bidder, its time, and a salted hash of it
    extended        the new `closes_at`
    closed          the end of bidding, with the salt of each list that stands
    awarded         the operator's manual award

An entry's hash is the bidder's receipt. The salt keeps a list secret until the close, and for ever if it is
amended.
"""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from hashlib import sha256

from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.model import Scenario


def list_hash(salt: str, answer: Json) -> str:
    return sha256((salt + json.dumps(answer, sort_keys=True, separators=(",", ":"))).encode()).hexdigest()


def audit_tender(scenario: Scenario, entries: Sequence[Json]) -> Iterator[str]:
    """A simulation has no clock and no operator, and so no such events."""
    if not any(entry["type"] == "event" for entry in entries):
        return
    closes, received, closed, awarded = scenario.closes_at, dict[str, Json](), None, None
    for entry in entries:
        match entry.get("event", entry["type"]):
            case "renamed" if entry["before"] in received:
                received[entry["after"]] = received.pop(entry["before"])
            case "extended" if closes:
                if _time(entry) > closes or closed:
                    yield f"entry {entry['seq']}: bidding is extended after it had closed"
                closes = datetime.fromisoformat(entry["closes_at"])
            case "bids-received":
                [bidder] = entry["bidders"]
                # A proxy that had its values in time may have to wait for the engine.
                if closed or not closes or (_time(entry) > closes and not entry.get("proxy")):
                    yield f"the list of {quoted(bidder)} was received after the close"
                if entry["revision"] <= received.get(bidder, {}).get("revision", 0):
                    yield f"a list of {quoted(bidder)} took the place of one with as high a revision"
                received[bidder] = entry
            case "closed":
                closed = entry
                if closes and _time(entry) < closes:
                    yield "bidding was closed before its time"
            case "awarded":
                awarded = entry["award"]
            case "round":
                if closes:
                    yield from _unlike_receipts(entry["answers"], received, closed)
                if entry.get("award") != awarded or (scenario.award == "manual" and awarded is None):
                    yield "the round's award is not the one that the operator made"


def _time(entry: Json) -> datetime:
    return datetime.fromisoformat(entry["at"])


def _unlike_receipts(answers: Json, received: dict[str, Json], closed: Json | None) -> Iterator[str]:
    if closed is None:
        yield "the round ended before bidding had closed"
        return
    for bidder in sorted(answers.keys() | received.keys()):
        counted = bidder in answers and list_hash(closed["salts"].get(bidder, ""), answers[bidder])
        if counted != received.get(bidder, {}).get("sha256"):
            yield f"the list that counts for {quoted(bidder)} is not the last that was received"
