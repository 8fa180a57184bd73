"""Run many searches side by side, so that their questions share rounds."""

from collections.abc import Generator, Iterable
from typing import TypeVar

from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.protocol.proceedings import Conversation

MOST_PRICES = 8
"""In one question, since a person may have to answer it. What does not fit waits for the next round."""

Found = TypeVar("Found")
Search = Generator[list[tuple[str, Probe]], None, Found]
"""Yields whom to ask about what. Resumed after a round, it yields again whatever is still unknown."""


def together(searches: Iterable[Search[Found]]) -> Search[list[Found]]:
    """One search that does all of these, and returns what they found in the same order."""
    running, found = dict(enumerate(searches)), {}
    while True:
        wanted = []
        for index, search in list(running.items()):
            try:
                wanted += next(search)
            except StopIteration as end:
                found[index] = end.value
                del running[index]
        if not running:
            return [found[index] for index in sorted(found)]
        yield wanted


def run(inquiry: Inquiry, searches: Iterable[Search[None]], last_round: int) -> Conversation[None]:
    """Hold settlement rounds until the searches are done, or the last round is over."""
    for wanted in together(searches):
        live = any(bidder not in inquiry.stand_ins.holds for bidder, _ in wanted)
        if live and len(inquiry.proceedings.history) >= last_round:
            return
        probes: dict[str, dict[Probe, None]] = {}
        for bidder, probe in wanted:
            probes.setdefault(bidder, {})[probe] = None
        asked = {bidder: list(own)[:MOST_PRICES] for bidder, own in probes.items()}
        yield from inquiry.ask_each(asked, "settlement")
