"""A pandas or Polars data frame as the cells of a sheet, with the names of its columns in row 1."""

from decimal import Decimal
from numbers import Real
from typing import Any

import narwhals.stable.v2 as nw

from auctioneer.files.reading.cells import Grid, Stored, check_size, filled_rows, trimmed
from auctioneer.files.reading.points import fault
from auctioneer.files.reading.workbook import cell_text


def frame_cells(given: object) -> Grid | None:
    """None if this is no data frame."""
    try:
        frame: Any = nw.from_native(given, pass_through=True)
    except nw.exceptions.DuplicateError:
        raise fault("two columns of the frame have the same name") from None
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, nw.DataFrame):
        return None
    check_size(len(frame), len(frame) * len(frame.columns))
    if any(isinstance(name, tuple) for name in frame.columns):
        raise fault("the frame's columns have several levels; give each column one name")
    columns = [[_text(name), *_cells(frame.get_column(name))] for name in frame.columns]
    # In pandas the bidders' names are often the index. One of plain integers only numbers the rows.
    if (index := nw.maybe_get_index(frame)) is not None:
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        named = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
        own = (level for level in named if level.name not in frame.columns)
        columns[:0] = [
            [_text(level.name), *_cells(nw.from_native(level.to_series(), series_only=True))] for level in own
        ]
    if not len(frame) or not columns:
        raise fault("the frame is empty")
    return Grid(filled_rows(zip(*columns, strict=True)))


def _cells(column: Any) -> list[str]:
    # As a Python float, 0.1 in single precision would be 0.10000000149011612.
    values = column.to_numpy() if column.dtype == nw.Float32 else column.to_list()
    return [
        "" if missing else _text(cell)
        for cell, missing in zip(values, column.is_null().to_list(), strict=True)
    ]


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return trimmed(cell).replace("\0", "")
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return Stored(str(cell).removesuffix(".0"))
    return cell_text(cell)
