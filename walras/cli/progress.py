"""An auction as it happens: a line for each round, and what was clinched, noted or flagged in it."""

import logging
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Self

from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from walras.cli.terminal import count, printable, tell

_MOST_ROUND_LINES = 50
_MOST_CLINCH_LINES = 8
_MOST_NAMED = 4


class Progress:
    """Shown on a terminal, or where it is asked for. Flagged answers are told in any case."""

    def __init__(self, scenario: Scenario, wanted: bool | None, write: Callable[..., None] = tell) -> None:
        self._lot, self._write = scenario.lot, write
        self._has_packages = FORMATS[scenario.format].packages
        # The rounds of an auction by ranks hold only points.
        self.wanted = not scenario.ranked and (sys.stderr.isatty() if wanted is None else wanted)
        self._stack = ExitStack()
        self.status: Callable[[str], None] = lambda text: None
        """Shows a line on a terminal, until the next."""

    def __enter__(self) -> Self:
        if self.wanted and sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live
            from rich.spinner import Spinner
            from rich.text import Text

            console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
            spinner = Spinner("line", "Starting")
            live = Live(spinner, console=console, transient=True, redirect_stdout=sys.stdout.isatty())
            self._stack.enter_context(live)
            self.status = lambda text: spinner.update(text=Text(printable(text)[: console.width - 3]))
            client = logging.getLogger("bidder_client")
            client.setLevel(logging.INFO)
            client.addFilter(self._retrying)
            self._stack.callback(client.removeFilter, self._retrying)
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()
        if self.wanted and exception[0] is None:
            self._write("")

    def closed(self, entry: Json) -> None:
        """Show a closed round, given as the log has it."""
        number, report = entry["round"], entry["report"]
        line = f"Round {number:<4} {self._standing(entry)}"
        self.status(line)
        if self.wanted:
            if number <= _MOST_ROUND_LINES:
                self._write(line)
            elif number == _MOST_ROUND_LINES + 1:
                self._write("...")
            for event in (*self._clinches(report), *report.get("notes", [])):
                self._write(f"{'':11}{event}")
        tell(*(flag_line({"round": number, **flag}) for flag in report.get("flags", [])))

    def waiting(self, number: int, bidders: Sequence[str]) -> None:
        if bidders:
            self.status(f"Round {number}: waiting for {_some(bidders)}")

    def _retrying(self, record: logging.LogRecord) -> bool:
        """Every bot reports a silent server, so their reports share the status line."""
        self.status(record.getMessage())
        return False

    def _standing(self, entry: Json) -> str:
        if entry["settlement"]:
            final = "winners" if self._has_packages else "prices"
            return f"settlement: the {final} are final, and these answers fix the payments"
        report = entry["report"]
        if "gap" in report:
            rest = "proved" if report["gap"] == "0" else f"which could be beaten by {report['gap']} at most"
            return f"best total {report['best']}, {rest}"
        if self._has_packages and not report.get("prices"):
            return "sealed bids"
        prices = _some([f"{good} at {price}" for good, price in report.get("prices", {}).items()])
        match list(report.get("demand", {}).values()):
            case [[fewest, most]]:
                ends = dict.fromkeys(write_money(lots * self._lot) for lots in (fewest, most))
                return f"{prices}; demand {' to '.join(ends)}"
        pressures = (
            f"{side}-demanded: {_some(report[f'{side}_demanded'])}"
            for side in ("over", "under")
            if report.get(f"{side}_demanded")
        )
        return "; ".join(filter(None, (prices, *pressures)))

    def _clinches(self, report: Json) -> Iterator[str]:
        clinches = report.get("clinches", [])
        for clinch in clinches[:_MOST_CLINCH_LINES]:
            quantity = write_money(clinch["lots"] * self._lot)
            yield f"{clinch['bidder']} clinches {quantity} at {clinch['price']}"
        if others := clinches[_MOST_CLINCH_LINES:]:
            quantity = write_money(sum(clinch["lots"] for clinch in others) * self._lot)
            bidders = count(len({clinch["bidder"] for clinch in others}), "bidder")
            yield f"and {quantity} more clinched by {bidders}, at up to {others[-1]['price']}"


def flag_line(flag: Json) -> str:
    return f"Flagged in round {flag['round']}, {flag['bidder']}: {flag['text']}"


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(names[:_MOST_NAMED])
    return f"{shown} and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else shown
