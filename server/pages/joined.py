"""A page's ES modules as one script and its style sheets as one, so that a phone makes two requests for them.

The usual bundlers need Node, which neither a server nor its tests may. This is enough while the modules keep
to `import { a, b as c } from`, to exported constants, functions and classes, and to no circles.
"""

import os
import re
from graphlib import TopologicalSorter
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "(\.[^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:const|class|(?:async )?function\*?) ([\w$]+))", re.MULTILINE)
_SHEET = re.compile(r'^@import "(\.[^"]+)";', re.MULTILINE)


def joined_sheet(entry: Path) -> str:
    """`entry` with each sheet that it imports in place of the `@import`. None may hold a relative `url()`."""
    return _SHEET.sub(
        lambda found: joined_sheet((entry.parent / found[1]).resolve()), entry.read_text("utf-8")
    )


def joined_script(entry: Path) -> str:
    """`entry` after all that it imports, each in a scope of its own. It is served at the URL of `entry`."""
    order = list(TopologicalSorter(_graph(entry)).static_order())
    names = {module: f"${number}" for number, module in enumerate(order)}
    return "".join(_scoped(module, names, entry.parent) for module in order)


def _graph(entry: Path) -> dict[Path, list[Path]]:
    graph: dict[Path, list[Path]] = {}
    pending = [entry]
    while pending:
        if (module := pending.pop()) not in graph:
            graph[module] = [_target(module, found) for found in _IMPORT.finditer(module.read_text("utf-8"))]
            pending += graph[module]
    return graph


def _scoped(module: Path, names: dict[Path, str], folder: Path) -> str:
    def imported(found: re.Match[str]) -> str:
        return f"const {found[1].replace(' as ', ': ')} = {names[_target(module, found)]};"

    source, place = module.read_text("utf-8"), Path(os.path.relpath(module, folder)).as_posix()
    exported = ", ".join(name for _, name in _EXPORT.findall(source))
    body = _EXPORT.sub(r"\1", _IMPORT.sub(imported, source))
    body = body.replace("import.meta.url", f'new URL("{place}", import.meta.url).href')
    return f"// {place}\nconst {names[module]} = (() => {{\n{body}return {{ {exported} }};\n}})();\n\n"


def _target(module: Path, found: re.Match[str]) -> Path:
    return Path(os.path.normpath(module.parent / found[2]))
