"""The command that shows Walras off: an auction to watch, then one to join."""

import socket
import time
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

from typer import Option

from walras.cli.options import Database, Host
from walras.cli.servers import outward, passing_token, settings
from walras.cli.terminal import show, show_json

if TYPE_CHECKING:
    from auctioneer.market.result import Result
    from auctioneer.scenario.model import Scenario
    from bidder_client import Operator
    from bidder_client.replies import Created

_USUAL_PORT = 8000


def demo(
    host: Host = "127.0.0.1",
    port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="N", help="Default: 8000, or a free port if that is taken."),
    ] = None,
    db: Database = None,
    leave: Annotated[
        bool, Option("--exit", help="Stop after the bots' auction, without one to join.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the bots' result and the links as JSON.")] = False,
) -> None:
    """Watch bots play an auction, then join one yourself."""
    from bidder_client import Operator
    from server.serving import background, distrust_working_directory

    distrust_working_directory()
    token = passing_token()
    port = _usual_or_free_port(host) if port is None else port
    with background(settings(db, admin_token=token, log_level="error"), host, port) as running:
        result = _bots_auction(running.url, host, token, quiet=as_json)
        if leave:
            return show_json({"result": result.to_json()}) if as_json else None
        with Operator(running.url, token) as operator, suppress(KeyboardInterrupt):
            scenario = _example("spring-bands")
            created = _open_to_join(operator, scenario)
            seat = outward(created["bidders"][0]["link"], host)
            root = seat.partition("/seat#")[0]
            links = {
                "seat": seat,
                "watch": f"{root}/auctions/{created['id']}#{token}",
                "replay": f"{root}/auctions/{result.id}/replay#{token}",
                "operator": f"{root}/#{token}",
            }
            if as_json:
                show_json(
                    {"result": result.to_json(), "url": running.url, "id": created["id"], "links": links}
                )
            else:
                _invite(scenario, links)
                _report(operator, scenario, created["id"])
            while True:
                time.sleep(3600)


def _usual_or_free_port(host: str) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, _USUAL_PORT), family=family).close()
    except OSError:
        return 0
    return _USUAL_PORT


def _example(name: str) -> "Scenario":
    from auctioneer.engine.admission import read_scenario
    from server.shipped_folders import EXAMPLES

    return read_scenario((EXAMPLES / f"{name}.json").read_bytes())


def _bots_auction(server: str, host: str, token: str, quiet: bool) -> "Result":
    from walras.cli.over_http import run_over_http
    from walras.cli.progress import Progress
    from walras.cli.results import describe, require_finished

    scenario = _example("five-licences")
    if not quiet:
        show(
            f"{len(scenario.bidders)} bots bid over HTTP, and the price rises until demand meets supply.", ""
        )
    with Progress(scenario, wanted=not quiet, write=show) as progress:
        _, result = run_over_http(server, token, scenario, progress, host)
    require_finished(result.status, result.reason)
    if not quiet:
        show(*describe(scenario, result))
    return result


def _open_to_join(operator: "Operator", scenario: "Scenario") -> "Created":
    """The first seat is the user's, with that bidder's values to play with. Bots take the others."""
    first, *others = scenario.bidders
    bidders = [first.model_copy(update={"name": "you"}), *others]
    for_a_person = {"bidders": bidders, "top_value": Fraction(500), "ask": "windows"}
    created = operator.create(scenario.model_copy(update=for_a_person), play_values=True)
    operator.add_bots(created["id"], list(range(1, len(bidders))))
    operator.start(created["id"])
    return created


def _invite(scenario: "Scenario", links: dict[str, str]) -> None:
    show(
        "",
        f"Your turn. In {scenario.name}, {len(scenario.bidders) - 1} bots are waiting for you:",
        "",
        f"  Take your seat      {links['seat']}",
        f"  Watch as operator   {links['watch']}",
        f"  Replay the above    {links['replay']}",
        f"  Make your own       {links['operator']}",
        "",
        "Serving until Ctrl-C.",
    )


def _report(operator: "Operator", scenario: "Scenario", auction: str) -> None:
    from walras.cli.results import describe

    show("", *describe(scenario, operator.result(auction)), "", "Still serving, until Ctrl-C.")
