"""A log as tables and as a chart: entries in, bytes out, in one pass and without the engine."""

from collections.abc import Iterable, Iterator
from itertools import chain

from auctioneer.engine import kinds
from auctioneer.engine.log import well_formed
from auctioneer.engine.renamings import with_final_names
from auctioneer.files.exports import places
from auctioneer.files.exports.chart import write_chart
from auctioneer.files.exports.delimited import write_csv
from auctioneer.files.exports.tables import COLUMNS, layout, opening, records
from auctioneer.files.exports.workbook import write_workbook
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import WalrasError

__all__ = ["KINDS", "MEDIA_TYPES", "TABLES", "export"]

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
}
KINDS = tuple(MEDIA_TYPES)
TABLES = tuple(table for table in COLUMNS if table != "result")
"""Those of every whole export. The table `result` repeats what they hold, so it comes only by name."""


def export(entries: Iterable[Json], kind: str, table: str | None = None) -> Iterator[bytes]:
    """The pieces of one file, with one `table` or the whole log. The auction need not have ended."""
    if kind not in KINDS:
        raise WalrasError(f"cannot export as {quoted(kind)}; the kinds are {', '.join(KINDS)}")
    if table is not None and table not in COLUMNS:
        own = (each.columns for each in kinds.KINDS.values())
        if table not in (
            known := dict.fromkeys(chain(COLUMNS, ["statistics", "must_beat"], *own, places.COLUMNS))
        ):
            raise WalrasError(f"there is no table {quoted(table)}; the tables are {', '.join(known)}")
    if kind == "svg" and table is not None:
        raise WalrasError("a chart has no tables; export a table as csv or xlsx")
    return _pieces(with_final_names(entries), kind, table)


def _pieces(entries: Iterable[Json], kind: str, table: str | None) -> Iterator[bytes]:
    with well_formed():
        if kind == "svg":
            yield from write_chart(entries)
            return
        remaining = iter(entries)
        first, scenario = opening(remaining)
        columns = layout(scenario)
        if table is not None and table not in columns:
            which = "by ranks" if scenario.ranked else f"in the format {scenario.format}"
            raise WalrasError(f"an auction {which} has no table {quoted(table)}, only {', '.join(columns)}")
        tables = {name: columns[name] for name in columns if (name == table if table else name != "result")}
        write = write_csv if kind == "csv" else write_workbook
        yield from write(records(chain([first], remaining), tables), tables)
