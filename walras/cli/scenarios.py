"""From a file and flags to a scenario."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.files.reading import Options, read_file
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.errors import ScenarioError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money
from walras.cli.idle_flags import idle_in_auction, tell_idle
from walras.cli.options import Rules, Sheet, given
from walras.cli.terminal import tell
from walras.cli.waiting import working
from walras.files import read_bounded

_Extra = TypeVar("_Extra")


@contextmanager
def loaded(
    file: Path, rules: Rules, sheet: Sheet, *, to_run: bool = True, at_once: bool = False
) -> Iterator[Scenario]:
    """The checked scenario. One that is not `to_run` as an auction need not suit its format."""
    check = read_scenario if to_run else parse_scenario
    with admitted(file, rules, sheet, lambda document: (check(document), None), at_once=at_once) as read:
        if to_run:
            tell_idle(idle_in_auction(rules, read[0], read[0].format))
        yield read[0]


@contextmanager
def admitted(
    file: Path,
    rules: Rules,
    sheet: Sheet,
    admit: Callable[[Json], tuple[Scenario, _Extra]],
    *,
    at_once: bool = False,
) -> Iterator[tuple[Scenario, _Extra]]:
    """As `loaded`, with whatever else `admit` makes of the document.

    What was inferred is told only once it is accepted. A doubt about the job is told last, below the
    result, where it cannot scroll away; and also `at_once`, for a command that takes its time.
    """
    data, name = read_bounded(file), "" if str(file) == "-" else file.name
    with at(str(file) if name else "standard input"), working("Reading the file"), _uncollected():
        options = Options(supply=rules.supply or [], **given(sheet))
        reading = read_file(data, options, name, overridden=given(rules))
        scenario, extra = admit(_overridden(reading.scenario, rules))
        notes, doubts = reading.notes, [f"Warning: {each}" for each in reading.warnings]
        # The document is several times the size of what was made of it.
        del data, reading
    tell(*notes, *(f"Warning: {warning}" for warning in warnings(scenario)), *doubts * at_once)
    try:
        yield scenario, extra
    finally:
        tell(*(line for doubt in doubts for line in ("", doubt)))


@contextmanager
def _uncollected() -> Iterator[None]:
    """Reading makes several objects for each bid and keeps them, so the collector would find nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _overridden(document: Json, rules: Rules) -> Json:
    flags = given(rules)
    flags.pop("supply", None)
    starts, reserves = flags.pop("start", []), flags.pop("reserve", [])
    ceilings = flags.pop("ceiling", [])
    if not isinstance(document, dict):
        return document
    if flags.get("format", "two-phase") != "two-phase":
        document.pop("first_target", None)
    _set_prices(_listed(document, "goods"), "reserve", reserves)
    _set_ceilings(document, ceilings)
    _set_prices(_listed(document, "goods") + _listed(document, "trades"), "start", starts)
    return document | flags


def _listed(document: Json, field: str) -> list[Json]:
    """Whatever is well formed there. The rest is for the scenario's own checks to refuse."""
    listed = document.get(field)
    return [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []


def _set_ceilings(document: Json, flags: list[str]) -> None:
    """One ceiling for all is for the goods that bidders sell; if there are none, the checks will say so."""
    goods, rights = (
        _listed(document, "goods"),
        [each.get("may_sell") for each in _listed(document, "bidders")],
    )
    sold = {name for each in rights if isinstance(each, dict) for name, lots in each.items() if lots}
    offered = [good for good in goods if str(good.get("name")) in sold]
    _set_prices(offered or goods, "ceiling", [flag for flag in flags if "=" not in flag])
    _set_prices(goods, "ceiling", [flag for flag in flags if "=" in flag])


def _set_prices(goods: list[Json], field: str, flags: list[str]) -> None:
    # An amount for one good stands over an amount for all, in whichever order they were written.
    for flag in sorted(flags, key=lambda flag: "=" in flag):
        name, named, amount = flag.rpartition("=")
        chosen = [good for good in goods if not named or good.get("name") == name]
        if named and not chosen:
            known = [str(good.get("name")) for good in goods]
            raise ScenarioError(f"--{field}: there is no good {quoted(name)}{suggestion(name, known)}")
        for good in chosen:
            good[field] = None if amount.lower() in ("none", "null") else amount
            if field == "start" and not named:
                _lift_start(good)


def _lift_start(good: Json) -> None:
    """One start cannot suit every reserve and ceiling. What is no amount is for the checks to refuse."""
    with suppress(ValueError):
        if read_money(good["start"]) < read_money(good.get("reserve")):
            good["start"] = good["reserve"]
    with suppress(ValueError):
        if read_money(good["start"]) > read_money(good.get("ceiling")):
            good["start"] = good["ceiling"]
