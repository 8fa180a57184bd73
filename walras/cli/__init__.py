"""The `walras` command. Its commands import what they need when they run, so that it starts quickly."""

import copy
import io
import os
import signal
import sys
from functools import partial
from types import FrameType
from typing import Annotated

import typer

from auctioneer.scenario.errors import WalrasError
from walras.cli import bid, compare, demo, local, logs, run, serve
from walras.cli.idle_flags import OnceEach
from walras.cli.options import with_groups
from walras.cli.terminal import show, tell

_INTERRUPTED = 130

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

_command = partial(app.command, cls=OnceEach)
_command()(demo.demo)
_command()(serve.serve)
_command()(with_groups(run.run))
_command()(with_groups(local.simulate))
_command()(with_groups(local.solve))
_command()(with_groups(compare.compare))
_command()(with_groups(bid.bid))
_command()(logs.replay)
_command()(logs.export)
_command("import")(with_groups(local.import_))


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"walras {version('walras')}")
        raise typer.Exit


@app.callback()
def _walras(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """An auction house: exact market-clearing prices, and payments that reward honesty.

    New here? Try `walras demo`.
    """


def main() -> None:
    _economise()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal's encoding lacks must not cost the user the result.
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        _narrowed(sys.argv[1:])(prog_name="walras")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        if os.environ.get("WALRAS_DEBUG"):
            raise
        tell(f"Error: {_message(error)}")
        try:
            sys.stdout.flush()
        except OSError:
            # Output that cannot be written must not be tried, and complained of, again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _economise() -> None:
    # No matrix here is large enough to pay for starting a thread on each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # To look for plugins, pydantic would read the metadata of every package that is installed.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")


def _narrowed(arguments: list[str]) -> typer.Typer:
    """The app with just the command that is asked for, since Typer prepares the flags of all it has."""
    narrowed = copy.copy(app)
    narrowed.registered_commands = [
        each
        for each in app.registered_commands
        if [each.name or getattr(each.callback, "__name__", None)] == arguments[:1]
    ] or app.registered_commands
    return narrowed


def _message(error: Exception) -> str:
    if isinstance(error, WalrasError):
        return str(error)
    if isinstance(error, OSError):
        return error.strerror.lower() if error.strerror and not error.filename else str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"a fault in Walras ({type(error).__name__}: {error}); set WALRAS_DEBUG=1 to see where"


def _interrupt(number: int, frame: FrameType | None) -> None:
    """Treat SIGTERM as Ctrl-C, for which asyncio may have a handler of its own."""
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else signal.default_int_handler)(number, frame)
