"""The command that runs one market under several rules."""

import json
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option

from walras.cli.idle_flags import Reasons, idle_in_auction, tell_idle
from walras.cli.options import AsJson, Rules, Sheet
from walras.cli.terminal import show, show_json, tell
from walras.cli.waiting import working

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from auctioneer.scenario.documents import Json
    from auctioneer.scenario.model import Scenario


def compare(
    rules: Rules,
    sheet: Sheet,
    files: Annotated[
        list[Path] | None,
        Argument(metavar="FILE...", help="A scenario or a sheet, or several to set side by side."),
    ] = None,
    format: Annotated[list[str] | None, Option(metavar="NAME", help="A format; repeat it for more.")] = None,
    payments: Annotated[
        list[str] | None, Option(metavar="RULE", help="A payment rule; repeat it for more.")
    ] = None,
    step: Annotated[
        list[str] | None, Option(metavar="SIZE", help="A step: auto, 10 or 5%; repeat it for more.")
    ] = None,
    without_each_rule: Annotated[
        bool, Option("--without-each-rule", help="Add a row for each of the scenario's rules left out.")
    ] = False,
    draws: Annotated[int | None, Option(metavar="N", help="Repeat on so many sets of random values.")] = None,
    values: Annotated[
        str | None, Option(metavar="MODEL", help="Draw the values from gsvm or lsvm. It needs no FILE.")
    ] = None,
    each_draw: Annotated[bool, Option("--each-draw", help="Give a row for each draw, and no means.")] = False,
    low: Annotated[str | None, Option(metavar="AMOUNT", help="The lowest random value. Default: 0.")] = None,
    high: Annotated[
        str | None, Option(metavar="AMOUNT", help="The highest. Default: each bidder's own highest.")
    ] = None,
    strategy: Annotated[
        list[str] | None,
        Option(metavar="BIDDER=NAME", help="shade[:80%], fewer[:LOTS] or leave[:ROUND]. * is every bidder."),
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", min=1, max=61, help="Processes for draws. Default: one a core.")
    ] = None,
    as_json: AsJson = False,
    as_csv: Annotated[bool, Option("--csv", help="Print the rows as CSV.")] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Also write the rows, as .xlsx or .csv.")
    ] = None,
    chart: Annotated[Path | None, Option(metavar="FILE", help="Also draw the rows here, as SVG.")] = None,
    progress: Annotated[
        bool | None, Option("--progress/--no-progress", help="Count the draws. Default: on a terminal.")
    ] = None,
) -> None:
    """Run one market under several formats and rules, or several side by side."""
    from auctioneer.study.comparison_files import comparison_chart, comparison_csv, comparison_workbook
    from auctioneer.study.value_models import model_market
    from walras import comparing
    from walras.cli.comparison_table import as_plain_json, comparison_lines, what_if_lines
    from walras.cli.scenarios import loaded
    from walras.files import replacing

    if as_json and as_csv:
        raise BadParameter("choose one of --json and --csv")
    if chart and chart.suffix.lower() not in (".svg", ""):
        raise BadParameter("the chart is SVG, so give it a name that ends in .svg", param_hint="--chart")
    write = {".xlsx": comparison_workbook, ".csv": comparison_csv}.get(
        output.suffix.lower() if output else ""
    )
    if output and not write:
        raise BadParameter("the name must end in .xlsx or .csv", param_hint="--output")
    if any("=" not in each for each in strategy or ()):
        raise BadParameter("write it as BIDDER=NAME, such as A=shade", param_hint="--strategy")
    if files:
        scenarios = [loaded(file, rules, sheet, to_run=False) for file in files]
    elif values:
        files, model = [Path(values)], json.dumps(model_market(values, Random(0))).encode()
        scenarios = [loaded(files[0], rules, sheet, to_run=False, data=model)]
    else:
        raise BadParameter("give a file, or a model with --values", param_hint="FILE...")
    scenario, *others = scenarios
    if others:
        scenarios = [
            each.model_copy(update={"name": str(at)}) for each, at in zip(scenarios, files, strict=True)
        ]
    with ExitStack() as stack:
        drawing, written = (
            stack.enter_context(replacing(path, *files)) if path else None for path in (chart, output)
        )
        workers = min(jobs or _cores(), draws or 1)
        counted = draws and (sys.stderr.isatty() if progress is None else progress)
        stack.enter_context(working("Comparing", not counted and workers == 1))
        rows = comparing.compare(
            *scenarios,
            without_each_rule=without_each_rule,
            formats=format,
            payments=payments,
            steps=step,
            draws=draws,
            strategies=dict(each.rpartition("=")[::2] for each in strategy or ()),
            executor=stack.enter_context(_processes(workers)) if workers > 1 else None,
            values=values,
            each_draw=each_draw,
            low=low,
            high=high,
            progress=stack.enter_context(_counter(draws)) if draws and counted else None,
        )
        if drawing:
            drawing.write(comparison_chart(scenario.name, rows))
        if written and write:
            written.write(write(rows))
    idle = _idle(replace(rules, step=step[0] if step else None), scenario, rows)
    if without_each_rule and not any(row["without"] for row in rows):
        idle["without_each_rule"] = "there are no rules"
    if not draws:
        unused = [flag for flag, value in (("jobs", jobs), ("progress", progress)) if value]
        idle |= dict.fromkeys(unused, "there are no --draws")
    tell_idle(idle)
    if as_json:
        show_json({"rows": as_plain_json(rows)})
    elif as_csv:
        sys.stdout.buffer.write(comparison_csv(rows))
        sys.stdout.flush()
    else:
        show(
            *(what_if_lines if others or without_each_rule else comparison_lines)(
                rows, None if each_draw else draws
            )
        )
    if all(row["revenue"] is None for row in rows):
        tell("Error: none of these rules gives this market a result")
        raise Exit(1)


def _idle(rules: Rules, scenario: "Scenario", rows: Sequence["Json"]) -> Reasons:
    """The flags that no row has a use for, and a start that some have had to replace."""
    from auctioneer.study.other_rules import moves_start

    formats = list(dict.fromkeys(row["format"] for row in rows))
    first, *others = (idle_in_auction(rules, scenario, name) for name in formats)
    idle = {flag: why for flag, why in first.items() if all(flag in each for each in others)}
    if rules.start and (moved := [name for name in formats if moves_start(scenario, name)]):
        tell(f"Warning: --start does not suit {' or '.join(moved)}, where prices start as the format needs.")
    return idle


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 61)


@contextmanager
def _processes(count: int) -> Iterator["Executor"]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children

    with ProcessPoolExecutor(count, initializer=_leave_signals_to_parent) as pool:
        try:
            yield pool
        except BaseException:
            # Otherwise Ctrl-C would wait for the draws under way.
            pool.shutdown(wait=False, cancel_futures=True)
            for worker in active_children():
                worker.terminate()
            raise


def _leave_signals_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def _counter(draws: int) -> Iterator[Callable[[int], object]]:
    """A bar on a terminal, and elsewhere a line for each tenth."""
    if not sys.stderr.isatty():
        tenths = {0}

        def line(done: int) -> None:
            if 10 * done // draws not in tenths:
                tenths.add(10 * done // draws)
                tell(f"{done:,} of {draws:,} draws")

        yield line
        return
    from rich.console import Console
    from rich.progress import Progress

    # With no thread of its own, since the workers are forked while it is shown.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(f"{draws:,} draws", total=draws)
        yield lambda done: bar.update(task, completed=done, refresh=True)
