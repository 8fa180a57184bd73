"""One of a result's tables as a pandas or Polars data frame."""

from importlib.util import find_spec
from typing import Any, Literal

import narwhals.stable.v2 as nw

from auctioneer.files.exports.result_tables import result_layout, result_records
from auctioneer.market.result import Result
from auctioneer.protocol.cells import Amount, Cell
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money

_LIBRARIES: tuple[Literal["pandas", "polars"], ...] = ("pandas", "polars")
_WORDS = ("bidder", "good", "outcome", "field", "value", "unit", "currency")
_COUNTS = ("lots", "number", "bidders", "winners")


def as_frame(scenario: Scenario, result: Result, table: str, library: str | None) -> Any:
    if library not in (None, *_LIBRARIES):
        raise WalrasError('expected "pandas" or "polars"', Place("library"))
    if not (found := [each for each in _LIBRARIES if library in (None, each) and find_spec(each)]):
        raise WalrasError(f"a data frame needs {library or 'pandas or polars'}; install it with pip")
    tables = result_layout(scenario, table)
    rows = [row for _, row in result_records(scenario, result, tables)]
    typed = {name: _typed(name, [row.get(name) for row in rows]) for name in tables[table]}
    schema = {name: kind for name, (kind, _) in typed.items()}
    return nw.from_dict(
        {name: cells for name, (_, cells) in typed.items()}, schema, backend=found[0]
    ).to_native()


def _typed(name: str, cells: list[Cell]) -> tuple[Any, list[Any]]:
    """A column's type follows from its name, so that an empty table has the same as a full one."""
    if name in _WORDS or any(type(cell) is str for cell in cells):
        return nw.String(), [None if cell is None else str(cell) for cell in cells]
    if name == "withdrawn":
        return nw.Boolean(), cells
    # The integers of pandas cannot be missing.
    if name in _COUNTS and None not in cells:
        return nw.Int64(), cells
    return nw.Float64(), [
        float(read_money(cell)) if isinstance(cell, Amount | int) else None for cell in cells
    ]
