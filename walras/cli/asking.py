"""Complete the reading of a sheet: by questions on a terminal, and elsewhere by a refusal that advises."""

import re
import shlex
import sys
from collections.abc import Callable, Sequence
from typing import TypeVar

import typer

from auctioneer.files.reading import Options, SheetError
from auctioneer.files.reading.advice import advice, as_flags, asked, proposed
from auctioneer.files.reading.options import merged
from auctioneer.files.reading.points import OpenPoint
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import ScenarioError, WalrasError
from walras.cli.terminal import tell

_Read = TypeVar("_Read")
_SECRET_ADDRESS = re.compile(r"\w+://\S*[#@]\S*")


def completed(read: Callable[[Options], _Read], flags: Json, place: str, may_ask: bool) -> _Read:
    options, answers = validate(Options, flags, ScenarioError), list[Json]()
    may_ask = may_ask and sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()
    while True:
        try:
            reading = read(options.adding(merged(*answers)))
        except SheetError as error:
            point = _next_point(error.points)
            if may_ask and point:
                tell(*() if answers else proposed(error))
                answers.append(_ask(point))
            elif answers:
                tell(f"That answer does not fit: {error}")
                answers.pop()
            else:
                first, *rest = advice(error, as_flags, _command)
                tell(f"Error: {place}: {first}", *rest)
                raise typer.Exit(1) from None
        except WalrasError as error:
            raise type(error)(f"{place}: {error}") from None
        else:
            if answers:
                tell(
                    "",
                    "To read the file so again, without questions:",
                    f"    {_command(merged(*answers))}",
                    "",
                )
            return reading


def _command(more: Json) -> str:
    """This run's, with further flags. A seat's link or a database's password must not reach a log."""
    arguments = [_SECRET_ADDRESS.sub("URL", each) for each in sys.argv[1:]]
    # Of the flags that take one value, only this one is ever advised anew.
    for at, each in enumerate(arguments) if "rows" in more else ():
        if each.partition("=")[0] == "--rows":
            del arguments[at : at + 1 + ("=" not in each)]
    end = arguments.index("--") if "--" in arguments else len(arguments)
    parts = ["walras", shlex.join(arguments[:end]), as_flags(more), shlex.join(arguments[end:])]
    return " ".join(filter(None, parts))


def _next_point(points: Sequence[OpenPoint]) -> OpenPoint | None:
    """Who wins need not be asked if a column turns out to hold the sides."""
    first = points[0]
    if first.about == "numbers":
        first = next((each for each in points[1:2] if each.about == "role" and not each.numbers), first)
    return first if first.answers else None


def _ask(point: OpenPoint) -> Json:
    """No answer is the default, so that none is given by a stray Enter."""
    tell("", asked(point))
    chosen = point.answers[0]
    if len(point.answers) > 1 or not chosen.blank:
        tell(*(f"  {number}. {each.meaning}" for number, each in enumerate(point.answers, start=1)))
        numbers = [str(number + 1) for number in range(len(point.answers))]
        while (typed := _typed("Type a number, or Ctrl-C to stop")) not in numbers:
            pass
        chosen = point.answers[int(typed) - 1]
    return chosen.filled(_typed(chosen.meaning.capitalize()) if chosen.blank else "")


def _typed(prompt: str) -> str:
    """Standard output is for the result, so the prompt goes to standard error."""
    print(f"{prompt}: ", end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise typer.Abort
    return line.strip()
