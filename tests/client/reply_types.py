"""Write bidder_client/replies.py from the OpenAPI document: `python -m tests.client.reply_types`."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from auctioneer.scenario.documents import Document
from server.app import create_app
from server.settings import Settings

FILE = Path(__file__).parents[2] / "bidder_client/replies.py"

_HEAD = '''"""The types of the server's replies to an operator, which are plain dictionaries.

`python -m tests.client.reply_types` writes this file from the OpenAPI document.
"""

from typing import Any, Literal, NotRequired, TypedDict

from auctioneer.scenario.documents import Json
'''
_SIMPLE = {"string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None"}
_MOST_CHOICES = 7


def openapi():
    with TemporaryDirectory() as folder:
        return create_app(Settings(database_url=f"{folder}/walras.db", admin_token="unused")).openapi()


def operations(document):
    """Those that are not a seat's or a room's, by method and path."""
    return {
        (method.upper(), path): operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
        if operation.get("security", [{"operator": []}]) == [{"operator": []}] and path != "/healthz"
    }


def reply_schema(operation):
    """That of its JSON, or of each event's; None for a file."""
    content = next(iter(operation["responses"].values()))["content"]
    if stream := content.get("text/event-stream"):
        return stream["schema"]["properties"]["data"]["contentSchema"]
    return content.get("application/json", {}).get("schema")


def _own_shapes(model=Document):
    """The server's. The engine's documents vary with the format, and plug-ins add to them."""
    found = {model.__name__} if model.__module__.startswith("server.api") else set()
    is_engines = model.__module__.endswith("round_shapes") and model.__name__ != "Audit"
    return (set() if is_engines else found).union(*map(_own_shapes, model.__subclasses__()))


def written(document):
    schemas, own, classes = document["components"]["schemas"], _own_shapes(), {}

    def named(name):
        if name not in own:
            return "Json"
        if name not in classes:
            fields = {field: spelled(each) for field, each in schemas[name]["properties"].items()}
            needed = schemas[name].get("required", ())
            lines = (f"    {k}: {v if k in needed else f'NotRequired[{v}]'}\n" for k, v in fields.items())
            classes[name] = f"class {name}(TypedDict):\n{''.join(lines)}"
        return name

    def spelled(schema):
        match schema:
            case {"$ref": reference}:
                return named(reference.rpartition("/")[2])
            case {"anyOf": options} | {"oneOf": options}:
                return " | ".join(dict.fromkeys(map(spelled, options)))
            case {"enum": choices} if len(choices) <= _MOST_CHOICES and "vickrey" not in choices:
                return f"Literal{json.dumps(choices)}"
            case {"type": "array"}:
                return f"list[{spelled(schema.get('items', {}))}]"
            case {"type": "object", "additionalProperties": dict(values)}:
                return f"dict[str, {spelled(values)}]"
            case {"type": "object"}:
                return "Json"
            case {"type": list(kinds)}:
                return " | ".join(_SIMPLE[kind] for kind in kinds)
        return _SIMPLE.get(schema.get("type"), "Any")

    for _, operation in sorted(operations(document).items()):
        spelled(reply_schema(operation) or {})
    text = "\n\n".join([_HEAD, *classes.values()])
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(FILE)]
    return subprocess.run(formatter, input=text, capture_output=True, text=True, check=True).stdout


if __name__ == "__main__":
    FILE.write_text(written(openapi()))
