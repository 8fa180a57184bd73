"""From a file and flags to a scenario."""

from pathlib import Path

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.files.reading import Options, Reading, read_file
from auctioneer.scenario.errors import at
from auctioneer.scenario.model import Scenario
from walras.cli.asking import completed
from walras.cli.idle_flags import idle_in_auction, tell_idle
from walras.cli.options import Rules, Sheet, given
from walras.cli.terminal import tell
from walras.cli.waiting import working
from walras.files import read_bounded


def loaded(
    file: Path, rules: Rules, sheet: Sheet, *, to_run: bool = True, data: bytes | None = None
) -> Scenario:
    """The checked scenario. One that is not `to_run` as an auction need not suit its format.

    With `data`, no file is read, and its name serves only for messages.
    """
    content = read_bounded(file) if data is None else data
    name, changes = "" if str(file) == "-" else file.name, given(rules)
    options = given(sheet) | {each: changes.pop(each) for each in changes.keys() & Options.model_fields}
    place = str(file) if name else "standard input"

    def read(stated: Options) -> Reading:
        with working("Reading the file"):
            return read_file(content, stated, name, changes)

    reading = completed(read, options, place, may_ask=bool(name))
    with at(place), working("Checking the scenario"):
        scenario = (read_scenario if to_run else parse_scenario)(reading.scenario)
    tell(*dict.fromkeys(reading.proposal.notes), *(f"Warning: {warning}" for warning in warnings(scenario)))
    if to_run:
        tell_idle(idle_in_auction(rules, scenario, scenario.format))
    return scenario
