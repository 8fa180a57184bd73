"""The functions of the public API, which take files and plain data where the engine takes checked models."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from auctioneer.engine import admission, simulation
from auctioneer.engine import replay as replaying
from auctioneer.engine.log import write_entry
from auctioneer.engine.replay import Verdict
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, quoted, suggestion, validate
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.model import Scenario
from walras.files import read_bounded, read_lines
from walras.receipts import Receipt, read_receipt, unmet

if TYPE_CHECKING:
    from auctioneer.solvers.value_queries.functions import ValueFunction

Source = Scenario | Mapping[str, Any] | str | os.PathLike[str] | bytes
"""A scenario, its fields, its JSON text, the path of a file, or a file's bytes."""


def read_scenario(source: Source, **options: Any) -> Scenario:
    """The scenario in JSON, YAML, TOML or a spreadsheet. `options` are the flags for reading spreadsheets.

    A sheet whose reading is not complete raises ScenarioError, with every open point and the call to make.
    """
    if isinstance(source, Scenario | Mapping):
        if options:
            raise ScenarioError(f"{next(iter(options))}: options are for reading files, and this is no file")
        return admission.parse_scenario(source)
    from auctioneer.files.reading import Options, SheetError, read_file
    from auctioneer.files.reading.advice import advice
    from auctioneer.files.reading.options import merged

    flags = validate(Options, options, ScenarioError)
    if isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("{"):
        source = source.encode(errors="surrogatepass")
    data, path = (source, "") if isinstance(source, bytes) else (read_bounded(source), os.fspath(source))

    def call(more: Json) -> str:
        return f"read_scenario({repr(path) if path else 'data'}, {_keywords(merged(flags.to_json(), more))})"

    with at(path) if path else nullcontext():
        try:
            reading = read_file(data, flags, Path(path).name)
        except SheetError as error:
            raise ScenarioError("\n".join(advice(error, _keywords, call))) from None
        return admission.parse_scenario(reading.scenario)


def _keywords(options: Json) -> str:
    return ", ".join(f"{option}={value!r}" for option, value in options.items())


def simulate(
    scenario: Source,
    *,
    answerers: Mapping[str, Callable[[Json], Json | None]] | None = None,
    log: Callable[[str], object] | None = None,
) -> Result:
    """Run the auction in this process, with a truthful bot for each valuation.

    `answerers` bid for the bidders named, in place of bots; one that returns None leaves the auction.
    `log` is given each line of the log.
    """
    checked = admission.read_scenario(read_scenario(scenario))
    bidders = [bidder.name for bidder in checked.bidders]
    for name in sorted((answerers or {}).keys() - set(bidders)):
        raise ScenarioError(
            f"there is no bidder {quoted(name)}{suggestion(name, bidders)}", Place("answerers")
        )
    return simulation.simulate(
        checked, answerers, (lambda entry: log(f"{write_entry(entry)}\n")) if log else None
    )


def solve(
    scenario: Source,
    method: str = "auto",
    robust: bool = False,
    *,
    valuations: "Mapping[str, ValueFunction] | None" = None,
) -> Result:
    """The equilibrium straight from the valuations, or from functions that take their place."""
    from auctioneer import solvers

    return solvers.solve(read_scenario(scenario), method, robust, valuations)


def replay(log: str | os.PathLike[str] | Iterable[str | bytes], receipts: Iterable[Receipt] = ()) -> Verdict:
    """Audit a log, given as a path or as its lines, run it again, and look for each receipt in it."""
    held = [read_receipt(receipt) for receipt in receipts]
    # Read first, since a file that cannot be read is the caller's mistake and no finding about the log.
    lines = list(read_lines(log) if isinstance(log, str | os.PathLike) else log)
    verdict = replaying.replay(lines)
    if verdict.heads:
        verdict.problems += unmet(held, verdict.heads)
    return verdict
