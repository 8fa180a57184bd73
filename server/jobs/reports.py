"""Audits and exports. Logs and workbooks can be large, so they pass between the processes as files."""

import json
from pathlib import Path

from auctioneer.engine.replay import replay
from auctioneer.scenario.documents import Json


def audit(log: Path) -> Json:
    with log.open("rb") as lines:
        verdict = replay(lines)
    found: Json = {
        "ok": verdict.ok,
        "problems": verdict.problems,
        "reservations": verdict.reservations,
        "flags": verdict.flags,
        "rerun": verdict.rerun,
    }
    found["house_answers"] = verdict.house_answers
    return found | {"entries": len(verdict.heads), "head": verdict.heads[-1] if verdict.heads else None}


def export(log: Path, kind: str, table: str | None, target: Path) -> str:
    """Write the export to `target`, and return its media type."""
    from auctioneer.files import exports

    with log.open("rb") as lines, target.open("wb") as written:
        written.writelines(exports.export(map(json.loads, lines), kind, table))
    return exports.MEDIA_TYPES[kind]
