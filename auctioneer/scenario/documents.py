"""JSON from outside: parsed exactly, checked against a model, refused with the field and the cause."""

import json
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from functools import partial
from operator import eq
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.slips import OTHER_WORDS, fields_at, json_slip

Json = dict[str, Any]


class Document(BaseModel):
    """A JSON object whose unknown fields are mistakes."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def to_json(self) -> Json:
        """The document as plain JSON, with amounts as text and defaults left out."""
        return self.model_dump(mode="json", exclude_defaults=True)


def unless_set(default: Any = None) -> Any:
    """A field that is written only where it is used, so that readers who do not know it are spared it."""
    return Field(default=default, exclude_if=partial(eq, default))


def _printable(name: str) -> str:
    if not name.strip():
        raise ValueError("a name cannot be blank")
    if not name.isprintable() and any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError("a name cannot hold line breaks or other control characters")
    return name


def _whole(written: object) -> object:
    if type(written) is int:
        return written
    if isinstance(written, bool):
        raise ValueError("expected a whole number, not true or false")
    if isinstance(written, Decimal) and abs(written.adjusted()) > limits.EXPONENT:
        raise ValueError(f"the exponent is past the limit of {limits.EXPONENT}")
    return written


Name = Annotated[str, Field(max_length=limits.NAME_CHARACTERS), AfterValidator(_printable)]
Whole = Annotated[int, BeforeValidator(_whole)]
Lots = Annotated[int, Field(ge=-limits.LOTS, le=limits.LOTS), BeforeValidator(_whole)]
Count = Annotated[int, Field(ge=0, le=limits.LOTS), BeforeValidator(_whole)]

VARIANTS = ("<without a bundle>", "<with a bundle>")
"""Tags for a union of shapes that no field's value tells apart. They name no place in a document."""

_Model = TypeVar("_Model", bound=BaseModel)


def parse_json(
    source: str | bytes,
    kind: type[WalrasError],
    max_bytes: int | None = None,
    decimal: Callable[[str], object] = Decimal,
) -> Any:
    """Parse JSON in UTF-8, UTF-16 or UTF-32. `decimal` reads each decimal, exactly. Raises `kind`."""
    if max_bytes is not None and len(source) > max_bytes:
        raise kind(f"the document is larger than the limit of {max_bytes // 2**20} MB")

    def unique(pairs: list[tuple[str, Any]]) -> Json:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise kind(f"the field {quoted(key)} appears twice in one object")
                seen.add(key)
        return fields

    if isinstance(source, str):
        source = source.removeprefix("\ufeff")
    try:
        return json.loads(source, parse_float=decimal, parse_constant=str, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        position, cause = json_slip(error)
        found = json.JSONDecodeError(cause, error.doc, position)
        raise kind(f"line {found.lineno}, column {found.colno}: not valid JSON ({cause})") from None
    except UnicodeDecodeError as error:
        raise kind(f"byte {error.start}: not {error.encoding} text; save the file as UTF-8") from None
    except RecursionError:
        raise kind("the document is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise kind("a number is past the limit on its length or its exponent") from None


def validate(model: type[_Model], document: object, kind: type[WalrasError]) -> _Model:
    """Check `document` against `model`. Raises `kind`, naming the first field that is wrong."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        problems = error.errors(include_url=False)
        # A misspelt field is both unknown and missing; the spelling is the one to point at.
        first = next((each for each in problems if each["type"] == "extra_forbidden"), problems[0])
        first["loc"] = tuple(step for step in first["loc"] if step not in VARIANTS)
        place = _place(first["loc"], document)
        cause = _cause(first) + _meant(model, first)
        raise kind(cause, place, code=_CODES.get(first["type"])) from None


def quoted(text: object) -> str:
    """Users' text as it appears in a message: in quotes, bounded, and with nothing unprintable."""
    shown = str(text)[: limits.NAME_CHARACTERS]
    return json.dumps(shown, ensure_ascii=not shown.isprintable())


def a_few(names: Sequence[str]) -> str:
    """The first five names for a message, and a count of the rest."""
    return ", ".join(map(quoted, names[:5])) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def suggestion(word: str, known: Sequence[str]) -> str:
    """The tail of a message about an unknown `word`: the nearest known one, if any is near."""
    close = get_close_matches(word[: limits.NAME_CHARACTERS], known, n=1)
    return f"; did you mean {quoted(close[0])}?" if close else ""


def _place(path: Sequence[int | str], document: Any) -> Place:
    """`bidders[3] (south).valuation.values`, by following `path` through the document."""
    place, steps = "", []
    for step in path:
        if isinstance(step, int):
            listed = isinstance(document, list | tuple) and step < len(document)
            document = document[step] if listed else None
            name = document.get("name") if isinstance(document, Mapping) else None
            place += f"[{step}]" + (f" ({quoted(name)[1:-1]})" if isinstance(name, str) else "")
        elif isinstance(document, Mapping) and document.get("kind") == step and step in _TAGS:
            document = {**document, "kind": None}
            continue
        else:
            document = document.get(step) if isinstance(document, Mapping) else None
            place += ("." if place else "") + quoted(step)[1:-1]
        steps.append(step if isinstance(step, int) else step[: limits.NAME_CHARACTERS])
    return Place(*steps, text=place)


_CODES = {"extra_forbidden": "unknown-field", "missing": "missing-field"}

# Pydantic puts the tag of a tagged union into the path, where it names no field.
_TAGS = frozenset(
    {
        "unit-demand",
        "marginal",
        "bids",
        "table",
        "indifference-curves",
        "income",
        "synergy",
        "cap",
        "minimum",
        "winners",
    }
)


def _meant(model: type[BaseModel], problem: ErrorDetails) -> str:
    """The tail of a message that suggests the field or the choice that was meant."""
    context, given = problem.get("ctx", {}), problem["input"]
    match problem["type"]:
        case "extra_forbidden":
            *path, field = problem["loc"]
            known, word = fields_at(model, path), str(field)[: limits.NAME_CHARACTERS].lower()
            word = OTHER_WORDS[word] if OTHER_WORDS.get(word) in known else word
            return suggestion(word, known)
        case "literal_error" if isinstance(given, str):
            return suggestion(given.lower(), re.findall("'(.*?)'", context["expected"]))
        case "union_tag_invalid":
            return suggestion(context["tag"].lower(), re.findall("'(.*?)'", context["expected_tags"]))
        case "union_tag_not_found" if isinstance(given, Mapping):
            near = get_close_matches("kind", [OTHER_WORDS.get(key, str(key)[:20]) for key in given], n=1)
            found = [key for key in given if near and OTHER_WORDS.get(key, key) == near[0]]
            return f", in place of {quoted(found[0])}" if found else ""
    return ""


def _cause(problem: ErrorDetails) -> str:
    context = problem.get("ctx", {})
    match problem["type"]:
        case "extra_forbidden":
            return "there is no such field"
        case "missing":
            return "this field is required"
        case "value_error":
            return str(context["error"])
        case "model_type" | "model_attributes_type" | "dict_type":
            return "expected a JSON object"
        case "too_long":
            return f"more than the limit of {context['max_length']:,} entries"
        case "less_than_equal":
            return f"past the limit of {context['le']:,}"
        case "union_tag_invalid":
            return f"the kind {quoted(context['tag'])} is not one of {context['expected_tags']}"
        case "union_tag_not_found":
            return 'the field "kind" is required'
    return problem["msg"][0].lower() + problem["msg"][1:]
