"""The commands that need no server: simulate, solve and import."""

import json
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from auctioneer.scenario.errors import WalrasError
from walras.cli.idle_flags import idle_in_solve, tell_idle
from walras.cli.options import AsJson, Rules, ScenarioFile, Sheet, ShowProgress
from walras.cli.waiting import working


def simulate(
    file: ScenarioFile,
    rules: Rules,
    sheet: Sheet,
    as_json: AsJson = False,
    progress: ShowProgress = None,
    log: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the log here, for `walras replay` and `walras export`."),
    ] = None,
) -> None:
    """Run an auction in this process, with no server."""
    from auctioneer.engine import simulation
    from auctioneer.engine.log import write_entry
    from walras.cli.progress import Progress
    from walras.cli.results import conclude
    from walras.cli.scenarios import loaded
    from walras.cli.solving import now_and_then, watched
    from walras.files import replacing

    scenario = loaded(file, rules, sheet)
    with ExitStack() as stack:
        written = stack.enter_context(replacing(log, sparing=file)) if log else None
        shown = stack.enter_context(Progress(scenario, progress))
        in_lines = progress and not sys.stderr.isatty()
        stack.enter_context(watched(scenario, now_and_then() if in_lines else shown.status))

        def on_entry(entry: dict[str, Any]) -> None:
            assert written
            written.write(f"{write_entry(entry)}\n".encode())

        result = simulation.simulate(scenario, on_entry=on_entry if log else None, on_round=shown.closed)
    conclude(scenario, result, as_json)


def solve(
    file: ScenarioFile,
    rules: Rules,
    sheet: Sheet,
    as_json: AsJson = False,
    method: Annotated[
        str,
        Option(metavar="NAME", help="auto, dc, steepest-descent, exchange-graph, cutting-plane or general."),
    ] = "auto",
    robust: Annotated[
        bool, Option("--robust", help="Find prices at which each bidder has exactly one best bundle.")
    ] = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write the result's tables too, as .xlsx or .csv."),
    ] = None,
    table: Annotated[
        str | None,
        Option(metavar="NAME", help="Write only one: result, summary, prices, allocation or payments."),
    ] = None,
    progress: Annotated[
        bool | None,
        Option(
            "--progress/--no-progress", help="Show how far a solve of packages is. Default: on a terminal."
        ),
    ] = None,
) -> None:
    """Find the equilibrium, or the best packages, straight from the valuations."""
    from auctioneer import solvers
    from walras.cli.results import conclude
    from walras.cli.scenarios import loaded
    from walras.cli.solving import now_and_then, watched
    from walras.files import replacing

    kind = output.suffix[1:].lower() if output else ""
    if output and kind not in ("xlsx", "csv"):
        raise WalrasError(f"{output}: the name must end in .xlsx or .csv; for JSON, use --json")
    if table and not output:
        raise WalrasError("--table: this is for the file; add -o FILE.xlsx or -o FILE.csv")
    scenario = loaded(file, rules, sheet, to_run=False)
    tell_idle(idle_in_solve(rules, scenario))
    with ExitStack() as stack:
        if output:
            from auctioneer.files.exports.result_tables import result_layout, write_result

            # Whatever is wrong with these is better heard before a long solve than after it.
            result_layout(scenario, table)
            written = stack.enter_context(replacing(output, sparing=file))
        in_lines = progress and not sys.stderr.isatty()
        with working("Solving", progress) as doing, watched(scenario, now_and_then() if in_lines else doing):
            result = solvers.solve(scenario, method, robust)
        if output:
            with working("Writing the tables"):
                written.writelines(write_result(scenario, result, kind, table))
    conclude(scenario, result, as_json)


def import_(
    file: ScenarioFile,
    rules: Rules,
    sheet: Sheet,
    as_json: Annotated[bool, Option("--json", hidden=True)] = True,
) -> None:
    """Print the scenario that a spreadsheet stands for."""
    from walras.cli.scenarios import loaded

    scenario = loaded(file, rules, sheet, to_run=False)
    with working("Writing the scenario"):
        implied = {"bidders": {"__all__": {"valuation"}}} if scenario.ranked else None
        text = json.dumps(scenario.model_dump(mode="json", exclude_unset=True, exclude=implied), indent=2)
    print(text, flush=True)
