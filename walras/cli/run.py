"""The command that runs a scenario over HTTP."""

from contextlib import ExitStack
from functools import partial
from typing import Annotated

from typer import BadParameter, Option

from walras.cli.options import AsJson, Database, Host, Rules, ScenarioFile, Server, Sheet, ShowProgress
from walras.cli.servers import own_server, passing_token, token_for


def run(
    file: ScenarioFile,
    rules: Rules,
    sheet: Sheet,
    as_json: AsJson = False,
    progress: ShowProgress = None,
    server: Server = None,
    db: Database = None,
    host: Host = "127.0.0.1",
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="Its own server's; 0 is any free one.")
    ] = 0,
) -> None:
    """Run an auction over HTTP, with a remote bot for each valuation.

    The valuations never reach the server. A seat without one gets a link, and the auction waits for it.
    Starts a server of its own unless given one.
    """
    from walras.cli.scenarios import loaded

    if server and (port or host != "127.0.0.1"):
        raise BadParameter("--host and --port are for a server of its own, so they cannot go with --server")
    token = token_for(server, db) if server else passing_token()
    scenario = loaded(file, rules, sheet)
    with ExitStack() as stack:
        address = partial(str, server) if server else stack.enter_context(own_server(db, host, port, token))
        # These load while the server starts.
        from walras.cli.over_http import run_over_http
        from walras.cli.progress import Progress
        from walras.cli.results import conclude

        with Progress(scenario, progress) as shown:
            seated, result = run_over_http(address(), token, scenario, shown, None if server else host)
        conclude(seated, result, as_json)
