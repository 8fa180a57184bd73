"""The commands that read an auction's log: replay and export."""

import json
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from auctioneer.scenario.errors import LogError, WalrasError
from walras.cli.idle_flags import tell_idle
from walras.cli.options import AsJson, Database, Server
from walras.cli.servers import settings, token_for
from walras.cli.terminal import count, show, show_json, tell
from walras.cli.waiting import working

_KINDS = ("jsonl", "csv", "xlsx", "svg")
_STATUS_AFTER = {"paused": "paused", "resumed": "running", "closed": "closed"}
_WITH_RESERVATIONS = (
    "The audit passes only with the reservations above, which would fail a log of this release. "
    "The log looks like an earlier release's, but cannot prove that; ask whoever ran the auction."
)
_UNCONFIRMED = "The audit finds no fault, but it could not confirm what the reservations above name."

Log = Annotated[str, Argument(metavar="ID-or-LOGFILE", help="An auction's id, or a file that holds its log.")]


def replay(
    log: Log,
    as_json: AsJson = False,
    receipt: Annotated[
        list[str] | None, Option(metavar="SEQ:HASH", help="A seat's receipt, which the log must hold.")
    ] = None,
    receipts: Annotated[
        Path | None, Option(metavar="FILE", help="A file of receipts, one on each line.")
    ] = None,
    db: Database = None,
    server: Server = None,
) -> None:
    """Audit an auction's log, run it again, and print the result."""
    from auctioneer.engine.log import LOG_VERSION
    from auctioneer.engine.renamings import with_final_names
    from auctioneer.engine.replay import logged_scenario
    from walras import api
    from walras.cli.progress import flag_line
    from walras.cli.results import describe, result_json
    from walras.files import read_lines

    kept = [line for line in read_lines(receipts) if line.strip()] if receipts else []
    if receipts and not kept:
        raise WalrasError(f"{receipts}: the file holds no receipt")
    held = [*(receipt or []), *kept]
    with working("Auditing the log"):
        lines = list(_lines(log, db, server))
        verdict = api.replay(lines, held)
    if not verdict.ok:
        more = f" (and {count(len(verdict.problems) - 1, 'more problem')})" if verdict.problems[1:] else ""
        raise LogError(f"the audit fails: {verdict.problems[0]}{more}")
    entries = with_final_names(json.loads(line) for line in lines if line.strip())
    first = next(entries)
    tell(*map(flag_line, verdict.flags))
    tell(*(f"Reservation: {each}." for each in verdict.reservations))
    for each in verdict.house_answers:
        answer = json.dumps(each["answer"], ensure_ascii=False)
        tell(f"In round {each['round']} the house answered for {each['bidder']}: {answer}")
    if verdict.result:
        scenario = logged_scenario(first)
        document, told = result_json(scenario, verdict.result), list(describe(scenario, verdict.result))
    elif _is_file(log) and not first.get("withheld"):
        raise LogError("the log has no outcome: it was cut short, or the auction had not ended")
    else:
        document = _so_far(first, entries)
        told = [f"The auction is {document['status']}, after {count(document['rounds'], 'round')}."]
    if as_json:
        return show_json(document)
    rerun = {
        "same": "Run again, the auction goes the same way.",
        "different": "Run again, the auction goes another way.",
        "not run": "It cannot be run again until its end, when the seed is shown.",
    }[verdict.rerun]
    which = "the receipt" if len(held) == 1 else f"all {len(held):,} receipts"
    confirmed = [f"The log holds {which}."] if held else []
    passes = "The audit passes: the log is whole and agrees with itself."
    if verdict.reservations:
        passes = _UNCONFIRMED if first.get("version") == LOG_VERSION else _WITH_RESERVATIONS
    return show(*told, "", f"{passes} {rerun}", *confirmed)


def export(
    log: Log,
    kind: Annotated[
        str | None,
        Option(
            "--as",
            metavar="KIND",
            help="jsonl, csv, xlsx or svg. Default: by FILE's ending; with no file, jsonl.",
        ),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    table: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Only one: summary, prices, allocation, payments, rounds, questions, answers, "
            "ledger, clinches or notes; or result, for people. By ranks: goods and ranks too.",
        ),
    ] = None,
    db: Database = None,
    server: Server = None,
    as_json: Annotated[bool, Option("--json", hidden=True)] = False,
) -> None:
    """Write an auction out as a log, as tables or as a chart."""
    from walras.files import replacing

    kind = _kind(kind, output)
    if as_json and kind != "jsonl":
        raise WalrasError(f"--json: only the log is JSON, and this is {kind}")
    if table and kind == "jsonl":
        raise WalrasError("--table: the log has no tables; add --as csv or --as xlsx")
    with working("Reading the log"):
        chunks = _exported(_lines(log, db, server), kind, table)
    if output and str(output) != "-":
        with (
            replacing(output, sparing=Path(log)) as file,
            working("Exporting", False if file.isatty() else None),
        ):
            file.writelines(chunks)
    elif kind == "xlsx" and sys.stdout.isatty():
        raise WalrasError("a workbook cannot be shown on a terminal; add -o FILE.xlsx")
    else:
        with working("Exporting", False if sys.stdout.isatty() else None):
            sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()


def _kind(stated: str | None, output: Path | None) -> str:
    """The log holds every bid with its bidder's name, so a file gets it only when that is asked for."""
    if stated is not None and stated not in _KINDS:
        raise WalrasError(f"--as: expected one of {', '.join(_KINDS)}, not {stated}")
    if output is None or str(output) == "-" or output.is_relative_to("/dev") or output.is_fifo():
        return stated or "jsonl"
    ending = output.suffix[1:].lower()
    if ending not in _KINDS and stated is None:
        known = ", ".join(f".{kind}" for kind in _KINDS)
        raise WalrasError(f"{output}: its ending says nothing that Walras writes; use {known}, or add --as")
    if ending in _KINDS and stated not in (None, ending):
        raise WalrasError(f"{output}: its ending says {ending}, but --as says {stated}")
    return stated or ending


def _exported(lines: Iterable[str], kind: str, table: str | None) -> Iterator[bytes]:
    from auctioneer.engine.log import read_entries, write_entry

    if kind == "jsonl":
        return (f"{write_entry(entry)}\n".encode() for entry in read_entries(lines))
    from auctioneer.files import exports

    return exports.export(read_entries(lines), kind, table)


def _is_file(log: str) -> bool:
    """An id is letters and digits, so a name with anything else in it is meant for a file, found or not."""
    return not log.isalnum() or os.path.isfile(log)  # noqa: PTH113 (Path.is_file raises on a very long name)


def _lines(log: str, db: str | None, server: str | None) -> Iterable[str]:
    if _is_file(log):
        from walras.files import read_lines

        tell_idle(
            {flag: "the log is read from a file" for flag, url in (("db", db), ("server", server)) if url}
        )
        return read_lines(log)
    if server:
        from bidder_client import Operator

        with Operator(server, token_for(server, db)) as operator:
            return operator.log(log)
    from server.offline import read_log

    return read_log(settings(db).database_url, log)


def _so_far(first: dict[str, Any], entries: Iterable[dict[str, Any]]) -> dict[str, Any]:
    state = {"id": first["id"], "status": "running", "format": first["scenario"]["format"], "rounds": 0}
    for entry in entries:
        if entry["type"] == "round":
            state["rounds"] = entry["round"]
        state["status"] = _STATUS_AFTER.get(entry.get("event", ""), state["status"])
    return state
