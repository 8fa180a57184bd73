"""A digest of the closed rounds, stored so that showing an auction never means reading its whole log."""

from collections import deque
from itertools import chain, compress, repeat

from auctioneer.engine.windows import CONTRADICTED, steps_of
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import MarketError

PUBLIC_WITH_DEMAND = ("prices", "demand", "over_demanded", "under_demanded")
_CHARTED = (*PUBLIC_WITH_DEMAND, "best", "gap")
_BY_BIDDER = ("clinched", "eligibility")
_LATEST = 100


def brief(entry: Json) -> Json:
    """The part of a logged round that a chart needs."""
    report = {key: entry["report"][key] for key in _CHARTED if key in entry["report"]}
    heading = {key: entry[key] for key in ("round", "kind", "settlement")}
    if "legs" not in entry or entry["settlement"]:
        return heading | {"report": report}
    ends = {end: entry["question"][end] for end in ("low", "high")}
    path = [leg["report"]["prices"] for leg in entry["legs"] if "prices" in leg["report"]]
    return heading | {"question": ends, "path": path, "report": report}


class Progress:
    def __init__(self) -> None:
        self._report: Json = {}
        self._clinches: dict[str, list[Json]] = {}
        self._private: dict[str, Json] = {}
        self._flags: deque[Json] = deque(maxlen=_LATEST)
        self._notes: deque[Json] = deque(maxlen=_LATEST)
        self._at_budget: list[str] = []
        self._settlement_rounds = 0

    def add(self, entry: Json) -> None:
        for step in steps_of(entry):
            self._add(step, {"round": entry["round"]})
        self._settlement_rounds += entry["settlement"]

    def _add(self, entry: Json, when: Json) -> None:
        report = entry["report"]
        if entry["withdrawn"]:
            # Clinching is worked out afresh without the bidder who left, and the report lists it all again.
            self._clinches.clear()
            self._at_budget.clear()
            self._private.clear()
        self._at_budget += report.get("at_budget", [])
        self._report |= {key: report[key] for key in (*_CHARTED, *_BY_BIDDER) if key in report}
        for bidder, news in report.get("private", {}).items():
            self._private[bidder] = when | {"kind": entry["kind"]} | news
        for clinch in report.get("clinches", []):
            own = self._clinches.setdefault(clinch["bidder"], [])
            own.append({"lots": clinch["lots"], "price": clinch["price"]})
        self._flags.extend(when | flag for flag in report.get("flags", []))
        # The first notes are one for each departure. An event has told those that the engine did not decide.
        gone = (why for bidder, why in entry["withdrawn"].items() if bidder not in report.get("struck", {}))
        is_news = chain(
            (why == CONTRADICTED for why in (*gone, *entry.get("left", {}).values())), repeat(True)
        )
        self._notes.extend(when | {"text": text} for text in compress(report.get("notes", []), is_news))

    def to_json(self, failure: MarketError | None) -> Json:
        return {
            "report": self._report,
            "clinches": self._clinches,
            "private": self._private,
            "at_budget": self._at_budget,
            "flags": list(self._flags),
            "notes": list(self._notes),
            "settlement_rounds": self._settlement_rounds,
            "failure_about": failure and failure.about,
        }
