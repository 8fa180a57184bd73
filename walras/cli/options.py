"""Flags that several commands share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from auctioneer.scenario.formats import BUILT_IN


def _text(metavar: str, explanation: str) -> Any:
    return Option(metavar=metavar, help=explanation, show_default=False)


ScenarioFile = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="A scenario (JSON, YAML, TOML), sheet (CSV, xlsx, xls, ods) or CATS file; - for standard input.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print the result alone, as JSON.")]
ShowProgress = Annotated[
    bool | None,
    Option("--progress/--no-progress", help="Show each round on standard error. Default: on a terminal."),
]
Database = Annotated[
    str | None,
    Option("--db", metavar="URL", help="The database. Default: WALRAS_DATABASE_URL, or else a SQLite file."),
]
Server = Annotated[
    str | None,
    Option(metavar="URL", help="A running server, whose operator token is in WALRAS_ADMIN_TOKEN."),
]
Host = Annotated[str, Option(metavar="ADDRESS", help="Where to listen; 0.0.0.0 lets other machines in.")]


@dataclasses.dataclass(frozen=True)
class Rules:
    """Fields of a scenario that the command line may override."""

    format: Annotated[str | None, _text("NAME", f"One of {', '.join(BUILT_IN)}, or a plug-in's.")] = None
    payments: Annotated[
        str | None, _text("RULE", "vickrey, core, clearing, as-bid, cut-off, drexl-kleiner or ausubel.")
    ] = None
    total: Annotated[str | None, _text("AMOUNT", "Divide this sum, such as a rent: one lot each.")] = None
    target: Annotated[str | None, _text("END", "The lowest or the highest equilibrium prices.")] = None
    first_target: Annotated[
        str | None, _text("END", "Where two-phase ends its ascent: lowest or highest.")
    ] = None
    ask: Annotated[str | None, _text("WAY", "legs, or windows for far fewer rounds.")] = None
    step: Annotated[str | None, _text("SIZE", "The most that a round moves prices: auto, 10 or 5%.")] = None
    supply: Annotated[
        list[str] | None, _text("[GOOD=]N", "What the house offers, of each good or of one.")
    ] = None
    start: Annotated[list[str] | None, _text("[GOOD=]AMOUNT", "The first price, of all goods or of one.")] = (
        None
    )
    reserve: Annotated[list[str] | None, _text("[GOOD=]AMOUNT", "The price floor, or none.")] = None
    ceiling: Annotated[
        list[str] | None, _text("[GOOD=]AMOUNT", "The most that a seller is paid for a lot, or none.")
    ] = None
    noncompetitive: Annotated[
        list[str] | None, _text("[GOOD=]N", "The most that market bids take in all.")
    ] = None
    quote: Annotated[str | None, _text("KIND", "price, or rate: the lowest rates win an amount.")] = None
    most_winners: Annotated[int | None, _text("N", "Add a rule that so many bidders win at most.")] = None
    solver_seconds: Annotated[
        float | None, _text("SECONDS", "With packages: after so long the best found stands. Default: 300.")
    ] = None
    binding: Annotated[
        bool | None, Option("--binding/--no-binding", help="Whether bids bind.", show_default=False)
    ] = None
    tick: Annotated[str | None, _text("AMOUNT", "The smallest price step.")] = None
    seed: Annotated[int | None, _text("N", "Orders ties, so that a run can be repeated.")] = None
    max_rounds: Annotated[int | None, _text("N", "Fail after so many rounds.")] = None


@dataclasses.dataclass(frozen=True)
class Sheet:
    """How to read a spreadsheet. These repeat `auctioneer.files.reading.Options`, which is slow to import."""

    numbers: Annotated[
        str | None, _text("KIND", "values (the highest win), costs (the lowest win) or ranks (1 is best).")
    ] = None
    one_each: Annotated[
        bool | None,
        Option(
            "--one-each/--no-one-each", help="A bidder's rows are alternatives: it takes one lot at most."
        ),
    ] = None
    cumulative: Annotated[
        bool | None,
        Option("--cumulative/--no-cumulative", help="Quantities are running totals, as on a curve."),
    ] = None
    column: Annotated[
        list[str] | None,
        _text(
            "ROLE=HEADER",
            "The column of the bidder, good, side, quantity, price or reserve; with both sides on one row, "
            "of the buy-quantity, sell-quantity, buy-price or sell-price. Several columns may name the good. "
            "Also supply, package, package-price, min-quantity, all-or-nothing, group and capacity.",
        ),
    ] = None
    packages: Annotated[
        str | None,
        _text("MARK", "A name with this mark, such as +, is a package of the goods that it joins."),
    ] = None
    ignore: Annotated[list[str] | None, _text("HEADER", "A column to leave out.")] = None
    ignore_rest: Annotated[
        bool | None, Option("--ignore-rest", help="Leave out every column that has no role.")
    ] = None
    rows: Annotated[str | None, _text("FIRST:LAST", "The rows of the sheet that hold the table.")] = None
    most_each: Annotated[
        int | None, _text("N", "A bidder takes at most so much of each good; 1 for ranks.")
    ] = None
    round: Annotated[bool | None, Option("--round", help="Round amounts to the tick.")] = None
    same: Annotated[list[str] | None, _text("SLIP=GOOD", "A misspelt good, and the one that is meant.")] = (
        None
    )
    row: Annotated[
        list[str] | None,
        _text("ROLE=NAME", "A row, by name or as #7, that is the supply or reserve, or to ignore."),
    ] = None
    keep: Annotated[list[str] | None, _text("NAME", "A plain bidder or good, whatever its name says.")] = None
    where: Annotated[list[str] | None, _text("HEADER=VALUE", "Read only the rows that have this value.")] = (
        None
    )
    buy: Annotated[list[str] | None, _text("WORD", "The word for buying in the side column.")] = None
    sell: Annotated[list[str] | None, _text("WORD", "The word for selling in the side column.")] = None
    market: Annotated[list[str] | None, _text("WORD", "The word that marks a bid at any price.")] = None
    decimal: Annotated[str | None, _text("MARK", "The decimal mark: point or comma.")] = None
    encoding: Annotated[str | None, _text("NAME", "The text's encoding, such as cp1251.")] = None
    sheet: Annotated[str | None, _text("NAME", "Which sheet of a workbook.")] = None
    delimiter: Annotated[str | None, _text("MARK", 'What parts the cells, such as ";" or tab.')] = None
    shape: Annotated[
        str | None,
        _text("KIND", "matrix (a column for each good), transposed (a row for each), bids or choices."),
    ] = None
    header_row: Annotated[int | None, _text("N", "The row of the headers; 0 for none.")] = None


def given(group: Rules | Sheet) -> dict[str, Any]:
    return {flag: value for flag, value in vars(group).items() if value is not None}


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a flag for each field of a parameter that is a dataclass, and give the command the whole.

    A flag that the command has itself is left to it.
    """
    own = dict(inspect.signature(command).parameters)
    groups = {name: own.pop(name).annotation for name in list(own) if own[name].annotation in (Rules, Sheet)}
    spread = [flag for group in groups.values() for flag in inspect.signature(group).parameters.values()]
    spread = [flag for flag in spread if flag.name not in own]

    @functools.wraps(command)
    def gathering(**flags: Any) -> None:
        for name, group in groups.items():
            fields = (field.name for field in dataclasses.fields(group) if field.name not in own)
            flags[name] = group(**{field: flags.pop(field) for field in fields})
        command(**flags)

    parameters = [*own.values(), *spread]
    gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathering
