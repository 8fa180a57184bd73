"""A refusal in words: the proposed reading, every open point with its answers, and what to run next."""

import shlex
from collections.abc import Callable, Iterator, Sequence

from auctioneer.files.reading.options import merged
from auctioneer.files.reading.points import OpenPoint, SheetError, listing
from auctioneer.scenario.documents import Json

Spelling = Callable[[Json], str]

_MOST_VALUES = 100


def as_flags(options: Json) -> str:
    """
    >>> as_flags({"column": ["good=Lot name"], "one_each": False, "header_row": 0})
    "--column 'good=Lot name' --no-one-each --header-row 0"
    """
    flags = []
    for option, value in options.items():
        name = option.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{name}" if value else f"--no-{name}")
        else:
            values = value if isinstance(value, list) else [value]
            flags += [f"--{name} {shlex.quote(str(each))}" for each in values]
    return " ".join(flags)


def advice(error: SheetError, spell: Spelling, command: Spelling) -> list[str]:
    """The lines of a refusal. `spell` writes some options, and `command` the whole call with them added."""
    if not any(point.answers for point in error.points):
        return [str(error)]
    lines = ["the reading is not complete, so nothing is solved.", "", *proposed(error)]
    for number, point in enumerate(error.points, start=1):
        lines += ["", f"{number}. {asked(point)}"]
        spelt = [_abridged(each.options, spell) for each in point.answers]
        width = max((len(each) for each in spelt if len(each) <= 40), default=0)
        lines += [f"     {own:{width}}  {a.meaning}" for own, a in zip(spelt, point.answers, strict=True)]
    return [*lines, *_commands(error.points, spell, command)]


def _abridged(options: Json, spell: Spelling) -> str:
    """An answer may name each of thousands of rows, which would bury the rest of the message."""
    for option, values in options.items():
        if isinstance(values, list) and len(values) > _MOST_VALUES:
            shown = spell(options | {option: values[:2]})
            return f"{shown} and {len(values) - 2:,} more (too many to list; edit the sheet instead)"
    return spell(options)


def proposed(error: SheetError) -> Iterator[str]:
    if (proposal := error.proposal) is None:
        return
    yield from dict.fromkeys(proposal.notes)
    for what, names in (("bidders", proposal.bidders), ("goods", proposal.goods)):
        if names:
            yield f"The first {what}: {listing(names)}."


def asked(point: OpenPoint) -> str:
    only = point.numbers and point.about != "numbers"
    text = f"For {' or '.join(point.numbers)} only: {point}" if only else str(point)
    return f"{text[0].upper()}{text[1:]}. {point.question}".rstrip()


def advised(points: Sequence[OpenPoint]) -> list[tuple[list[str], Json]]:
    """The options that complete the reading, with the kinds of numbers for which they do, if that is open."""
    found: dict[str, tuple[list[str], Json]] = {}
    for kind in next((each.numbers for each in points if each.about == "numbers"), [""]):
        own = [point.advised for point in points if not point.numbers or kind in point.numbers]
        if None not in own:
            options = merged(*filter(None, own))
            found.setdefault(str(options), ([], options))[0].extend(filter(None, [kind]))
    return list(found.values())


def _commands(points: Sequence[OpenPoint], spell: Spelling, command: Spelling) -> Iterator[str]:
    commands = advised(points)
    if sum(point.about == "role" for point in points) > 2:
        yield from ("", f"{spell({'ignore_rest': True})} leaves out every column that is given no role.")
    if commands:
        yield from ("", "If this is the reading that you mean, fill in any words in capitals, and run:")
    for kinds, options in commands:
        if kinds and len(kinds) < max(len(each.answers) for each in points if each.about == "numbers"):
            yield f"  for {' or '.join(kinds)}:"
        yield f"    {command(options)}"
