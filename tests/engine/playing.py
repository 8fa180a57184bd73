"""Run scenarios in one process and keep their logs."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.log import Chain, write_entry
from auctioneer.engine.replay import logged_scenario
from auctioneer.engine.simulation import simulate
from tests.oracle import amount

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name, **changes):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8")) | {"seed": 1} | changes


@dataclass
class Played:
    result: dict
    logged: list

    @cached_property
    def entries(self):
        """The log as a reader has it, sharing nothing with the auction."""
        return json.loads(json.dumps(self.logged))

    @property
    def lines(self):
        return [write_entry(entry) for entry in self.entries]

    @property
    def rounds(self):
        return [entry for entry in self.entries if entry["type"] == "round"]

    def reported(self, key):
        return [item for entry in self.rounds for item in entry["report"].get(key, [])]

    @property
    def contradictions(self):
        """The flags, less those for wanting more than exists, which a sincere bidder may."""
        return [flag for flag in self.reported("flags") if not flag["text"].startswith("Asks for")]

    @property
    def path(self):
        """The prices after every one-tick move up to the clearing, for a scenario whose tick is 1."""
        path = []
        for entry in self.rounds:
            reached = tuple(map(amount, entry["report"]["prices"].values()))
            path = path or [tuple(map(amount, entry["question"]["prices"].values()))]
            while path[-1] != reached:
                path.append(tuple(a + (b > a) - (b < a) for a, b in zip(path[-1], reached, strict=True)))
        return path


def play(scenario, answerers=None):
    entries = []
    result = simulate(read_scenario(scenario), answerers, entries.append)
    return Played(result.to_json(), entries)


def resealed(entries):
    """The log that someone would write who altered `entries` and then mended the hashes."""
    chain = Chain()
    bodies = ({key: value for key, value in entry.items() if key not in ("seq", "hash")} for entry in entries)
    return [write_entry(chain.append(body)) for body in bodies]


def restore(entries):
    """The auction as it stood after the logged rounds, built as a server's worker builds it."""
    auction = Auction(logged_scenario(entries[0]))
    for entry in entries:
        if entry["type"] == "round":
            auction.take_up(entry)
    return auction
