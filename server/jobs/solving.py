"""Solve a scenario that comes from outside. How long that takes is up to the sender, so a judge runs it."""

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.log import write_entry


def solve(body: bytes, method: str, robust: bool) -> str:
    # Imported here, since the server's own process has no use for the solvers.
    from auctioneer import solvers

    return write_entry(solvers.solve(parse_scenario(body), method, robust).to_json())
