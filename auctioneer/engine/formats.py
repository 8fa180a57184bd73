"""Loads a format's code by its name in the registry."""

from auctioneer.protocol.format import Format
from auctioneer.scenario.formats import FORMATS, loaded


def format_named(name: str) -> Format:
    found: Format = loaded(FORMATS[name].code)
    return found
