"""The functions of the public API, which take files and plain data where the engine takes checked models."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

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
    from narwhals.typing import IntoFrame

    from auctioneer.files.reading.cells import Grid
    from auctioneer.solvers.value_queries.functions import ValueFunction

Source: TypeAlias = "Scenario | Mapping[str, Any] | str | os.PathLike[str] | bytes | IntoFrame"
"""A scenario, its fields, its JSON text, the path of a file, a file's bytes, or a data frame."""


def read_scenario(source: Source, **options: Any) -> Scenario:
    """The scenario in JSON, YAML, TOML, a spreadsheet or a data frame. `options` are the flags for sheets.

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
    data: bytes | Grid
    if isinstance(source, str | os.PathLike):
        data, path = read_bounded(source), os.fspath(source)
    else:
        data, path = source if isinstance(source, bytes) else _cells(source), ""
    named = repr(path) if path else "data" if isinstance(data, bytes) else "frame"

    def call(more: Json) -> str:
        return f"read_scenario({named}, {_keywords(merged(flags.to_json(), more))})"

    with at(path) if path else nullcontext():
        try:
            reading = read_file(data, flags, Path(path).name)
        except SheetError as error:
            raise ScenarioError("\n".join(advice(error, _keywords, call))) from None
        return admission.parse_scenario(reading.scenario)


def _cells(frame: object) -> "Grid":
    from auctioneer.files.reading.frames import frame_cells

    if (cells := frame_cells(frame)) is None:
        raise ScenarioError(
            "expected a scenario, its dictionary, a file's path or bytes, or a data frame, "
            f"and this is of the type {type(frame).__name__}"
        )
    return cells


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
    on_entry = (lambda entry: log(f"{write_entry(entry)}\n")) if log else None
    return simulation.simulate(checked, answerers, on_entry).of(checked)


def solve(
    scenario: Source,
    method: str = "auto",
    robust: bool = False,
    *,
    valuations: "Mapping[str, ValueFunction] | None" = None,
) -> Result:
    """The equilibrium straight from the valuations, or from functions that take their place."""
    from auctioneer import solvers

    checked = read_scenario(scenario)
    return solvers.solve(checked, method, robust, valuations).of(checked)


def replay(log: str | os.PathLike[str] | Iterable[str | bytes], receipts: Iterable[Receipt] = ()) -> Verdict:
    """Audit a log, given as a path or as its lines, run it again, and look for each receipt in it."""
    held = [read_receipt(receipt) for receipt in receipts]
    # Read first, since a file that cannot be read is the caller's mistake and no finding about the log.
    lines = list(read_lines(log) if isinstance(log, str | os.PathLike) else log)
    verdict = replaying.replay(lines)
    if verdict.heads:
        verdict.problems += unmet(held, verdict.heads)
    return verdict
