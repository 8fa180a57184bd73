"""How a format's own options join a document, which stays flat.

Those of the built-in formats are mixed into every scenario, since a file may be solved or run under another
format than its own, and logs write them all out. A plug-in's are mixed into the scenarios of its format.
Either way they are hidden from type checkers, so that code can read one only through its `Options`.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar, cast

from pydantic import AfterValidator, Field, create_model

from auctioneer.scenario.documents import Document, Json, quoted, suggestion
from auctioneer.scenario.formats import BUILT_IN, FORMATS, loaded
from auctioneer.scenario.payment_rules import PAYMENT_RULES, PaymentName, PaymentRule

Part = Literal["scenario", "brief", "good", "bidder"]
_Model = TypeVar("_Model", bound=type[Document])


class Options(Document):
    """Fields that belong to one format."""

    parts: ClassVar[tuple[Part, ...]] = ("scenario", "brief")
    """The documents in which they stand. A brief is what a seat is told."""
    harmless: ClassVar[tuple[str, ...]] = ()
    """Those that other formats pass over. They refuse the rest."""

    @classmethod
    def of(cls, document: Document) -> Self:
        """These options, as a scenario, a brief, a good or a bidder has them."""
        assert isinstance(document, cls)
        return document


def options_of(format_name: str, part: Part | None = None) -> tuple[type[Options], ...]:
    return tuple(each for each in map(loaded, FORMATS[format_name].options) if part in (None, *each.parts))


def own_fields(format_name: str) -> list[str]:
    return [field for options in options_of(format_name) for field in options.model_fields]


def with_options(part: Part) -> Callable[[_Model], _Model]:
    """Add to a model the fields that the built-in formats have in that part."""

    def extended(model: _Model) -> _Model:
        return _mixed(model, tuple({each: None for name in BUILT_IN for each in options_of(name, part)}))

    return extended


def _known_format(name: str) -> str:
    if name not in FORMATS:
        known = f"; choose from {', '.join(FORMATS)}, or install its plug-in"
        hint = suggestion(name.lower(), list(FORMATS)) or known
        raise ValueError(f"there is no format called {quoted(name)}{hint}")
    return name


def _list_formats(schema: Json) -> None:
    schema["enum"] = list(FORMATS)


FormatName = Annotated[str, AfterValidator(_known_format), Field(json_schema_extra=_list_formats)]


class Rules(Document):
    """What a scenario and a brief have in common: the fields that they hold depend on their format."""

    part: ClassVar[Part]

    name: str
    format: FormatName
    payments: PaymentName

    @property
    def payment_rule(self) -> PaymentRule:
        return PAYMENT_RULES[self.payments]

    @classmethod
    def model_validate(cls, obj: Any, **settings: Any) -> Self:
        name = obj.get("format") if isinstance(obj, Mapping) else None
        if isinstance(name, str) and name not in FORMATS:
            # Its options would be refused first, as unknown fields, and that would hide the cause.
            obj = {field: value for field, value in obj.items() if field in cls.model_fields}
        options = options_of(name, cls.part) if isinstance(name, str) and name in FORMATS else ()
        if lacking := tuple(each for each in options if not issubclass(cls, each)):
            return _with_plug_in(cls, lacking).model_validate(obj, **settings)
        return super().model_validate(obj, **settings)


def _mixed(model: _Model, options: tuple[type[Options], ...]) -> _Model:
    bases: Any = (*options, model)
    made = create_model(model.__name__, __base__=bases, __module__=model.__module__, __doc__=model.__doc__)
    return cast(_Model, made)


def _with_plug_in(model: _Model, options: tuple[type[Options], ...]) -> _Model:
    return cast(_Model, _picklable(model, options))


@cache
def _picklable(model: type[Document], options: tuple[type[Options], ...]) -> type[Document]:
    """No module holds the class, so another process makes it again."""
    made = _mixed(model, options)
    made.__reduce__ = lambda self: (_blank, (model, options), self.__getstate__())  # type: ignore[method-assign]
    return made


def _blank(model: type[Document], options: tuple[type[Options], ...]) -> Document:
    return object.__new__(_picklable(model, options))
