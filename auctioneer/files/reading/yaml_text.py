"""YAML, with only its structure left to the library, whose rules make 0.1 a float, 010 eight and NO false.

The values are built from the parser's events. The library's own builder in C has no limit on depth.
"""

import re
from decimal import Decimal
from typing import Any

import yaml

from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import ScenarioError

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,99})(?:\.[0-9]+)?")
_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_TEXT_FIELDS = ("name", "seller", "buyer", "title", "description", "unit", "terms", "currency")
_MOST_REPEATED = 200_000
_SHORT_WHOLE = 15


def read_yaml(text: str) -> Any:
    try:
        return _Builder(text).document()
    except yaml.MarkedYAMLError as error:
        mark, cause = error.problem_mark, str(error.problem)[:200]
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        line = "".join(text.splitlines()[mark.line : mark.line + 1]) if mark else ""
        cause = "a tab; indent with spaces" if line.lstrip(" ").startswith("\t") else cause
        raise ScenarioError(f"{place}not valid YAML ({cause})") from None
    except (yaml.YAMLError, UnicodeError):
        raise ScenarioError("not valid YAML (it holds a control character)") from None


class _Builder:
    def __init__(self, text: str) -> None:
        self._next = yaml.CBaseLoader(text).get_event
        self._room = len(text) + _MOST_REPEATED
        self._anchors: dict[str, tuple[Any, int]] = {}
        """A list or an object, or a scalar's event, and the room that each use of it takes."""

    def document(self) -> Any:
        self._next()
        if isinstance(self._next(), yaml.StreamEndEvent):
            return None
        root = self._built(self._next())
        self._next()
        if not isinstance(after := self._next(), yaml.StreamEndEvent):
            raise _invalid("a second document begins", after)
        return root

    def _built(self, event: Any, field: str = "") -> Any:
        node = self._node(event)
        return _scalar(node, field) if type(node) is yaml.ScalarEvent else node

    def _node(self, event: Any) -> Any:
        kind, room = type(event), self._room
        if kind is yaml.AliasEvent:
            if event.anchor not in self._anchors:
                raise _invalid(f"found undefined alias {quoted(event.anchor)}", event)
            node, size = self._anchors[event.anchor]
            if node is None:
                raise ScenarioError(
                    f"{_line(event)}: the document is nested too deeply, as this holds itself"
                )
            self._room -= size
            if self._room < 0:
                raise ScenarioError("its aliases repeat too much; write the scenario out")
            return node
        if event.anchor:
            if event.anchor in self._anchors:
                raise _invalid(f"the anchor {quoted(event.anchor)} appears twice", event)
            self._anchors[event.anchor] = None, 0
        if kind is yaml.ScalarEvent:
            node = event
            self._room -= 1 + len(event.value) // 16
        else:
            node = self._list() if kind is yaml.SequenceStartEvent else self._object(event)
            self._room -= 1
        if event.anchor:
            self._anchors[event.anchor] = node, room - self._room
        return node

    def _list(self) -> list[Any]:
        items = []
        while type(event := self._next()) is not yaml.SequenceEndEvent:
            items.append(self._built(event))
        return items

    def _object(self, start: Any) -> Json:
        fields: Json = {}
        while type(event := self._next()) is not yaml.MappingEndEvent:
            if type(key := self._node(event)) is not yaml.ScalarEvent:
                raise ScenarioError(f"{_line(event)}: a field's name must be text")
            if key.value in fields:
                raise ScenarioError(
                    f"{_line(event)}: the field {quoted(key.value)} appears twice in one object"
                )
            fields[key.value] = self._built(self._next(), key.value)
        merged = fields.pop("<<", [])
        for shared in merged if isinstance(merged, list) else [merged]:
            if not isinstance(shared, dict):
                raise ScenarioError(f"{_line(start)}: << takes fields to merge")
            fields = shared | fields
        return fields


def _scalar(event: yaml.ScalarEvent, field: str) -> Any:
    text = event.value
    if event.style or (field in _TEXT_FIELDS and text):
        return text
    if _NUMBER.fullmatch(text):
        return int(text) if len(text) <= _SHORT_WHOLE and "." not in text else Decimal(text)
    return _CONSTANTS.get(text.lower(), text)


def _line(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"


def _invalid(cause: str, event: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=event.start_mark)
