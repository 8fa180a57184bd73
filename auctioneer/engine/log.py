"""The log of an auction: entries chained by hash, one line of JSON each.

Every entry has `seq`, `type` and `hash`. The first is the `scenario`; then come a `round` for each
closed round and an `event` for whatever else happened; the last, once the auction has ended, is the
`outcome`. An entry's hash covers its other fields and the hash before it.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import LogError
from auctioneer.scenario.model import Scenario

LOG_VERSION = 3
"""The layout of the entries. Every later release reads every earlier one.

It is raised too whenever the same answers may lead to other questions than they did before.
"""

ENGINE_VERSION = 3
"""For the reader of a log. No check depends on it."""


@dataclass
class Chain:
    """The end of a log: how many entries it has, and the last one's hash."""

    length: int = 0
    head: str = ""

    def append(self, body: Json) -> Json:
        """Seal `body`, which must be plain JSON, as the next entry."""
        entry = {"seq": self.length, **body}
        text = json.dumps(entry, sort_keys=True, separators=(",", ":"), allow_nan=False)
        self.length, self.head = self.length + 1, sha256(f"{self.head}{text}".encode()).hexdigest()
        return {**entry, "hash": self.head}


def scenario_entry(auction_id: str | None, scenario: Scenario, salt: str = "") -> Json:
    """The first entry. A secret `salt` keeps seats from guessing at others' answers through the hashes."""
    return {
        "type": "scenario",
        "version": LOG_VERSION,
        "engine": ENGINE_VERSION,
        "id": auction_id,
        "salt": salt,
        # Defaults are written out, so that the log means the same if a later release changes one.
        "scenario": scenario.without_valuations().model_dump(mode="json"),
    }


def round_entry(closed: Json) -> Json:
    """An entry for what `Auction.close` returned."""
    return {"type": "round", **closed}


def event_entry(event: str, **details: object) -> Json:
    """Something that changes no result, such as a pause."""
    return {"type": "event", "event": event, **details}


def outcome_entry(result: Result, evidence: Json) -> Json:
    return {"type": "outcome", "result": result.to_json(), "evidence": evidence}


def write_entry(entry: Json) -> str:
    """One line of the log, without its line ending."""
    return json.dumps(entry, separators=(",", ":"))


def read_entries(lines: Iterable[str | bytes]) -> Iterator[Json]:
    """The entries on `lines`, each checked against the chain as it is read."""
    chain = Chain()
    for number, line in enumerate(lines, start=1):
        if not line.strip():
            continue
        try:
            entry = json.loads(line.removeprefix("\ufeff") if isinstance(line, str) else line)
            body = {field: value for field, value in entry.items() if field not in ("seq", "hash")}
            sealed = chain.append(body)
        except (ValueError, AttributeError, RecursionError):
            raise LogError(f"line {number}: not an entry of a Walras log") from None
        if "hash" not in entry:
            raise LogError(f"line {number}: not an entry of a Walras log")
        if entry.get("withheld") is True and chain.length == 1:
            # The seed is blanked while the auction runs, so this one hash has to be taken on trust.
            chain.head = entry["hash"]
        elif sealed != entry:
            where = f"line {number}" + (
                f" (round {entry['round']})" if type(entry.get("round")) is int else ""
            )
            raise LogError(
                f"{where}: the hash chain is broken; this entry was altered, or one before it removed"
            )
        yield entry


@contextmanager
def well_formed() -> Iterator[None]:
    """Refuse entries of the wrong shape. Anyone can seal a log, so a whole chain does not rule them out."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, StopIteration) as error:
        raise LogError(f"the log is malformed ({type(error).__name__}: {error})") from None
