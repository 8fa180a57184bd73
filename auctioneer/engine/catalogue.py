"""The formats and the payment rules, described for the pages and for whoever must choose."""

from functools import cache
from typing import Annotated, Any

from pydantic import Field, create_model

from auctioneer.engine.kinds import kinds_of
from auctioneer.protocol.question import Question
from auctioneer.scenario.documents import Document, Json
from auctioneer.scenario.formats import BUILT_IN, FORMATS
from auctioneer.scenario.optioned import options_of, own_fields
from auctioneer.scenario.payment_rules import PAYMENT_RULES, PaymentName


class DescribedFormat(Document):
    name: str
    title: str
    summary: str
    payments: Annotated[list[PaymentName], Field(description="The rules on offer; the first is the default")]
    priced: Annotated[bool, Field(description="Whether the result has prices")]
    common: bool
    one_lot: bool
    sealed: bool
    packages: bool
    posts_prices: bool
    off_grid: bool
    only_rises: bool
    needs_complements: bool
    any_values: bool
    steps_by_share: bool
    pays_price: str
    explained: Annotated[list[str], Field(description="For bidders; `{name}` stands for that option")]
    valuations: list[str] | None
    fields: Annotated[dict[str, bool], Field(description="Which of a scenario's fields apply")]
    options: Annotated[Json | None, Field(description="The JSON Schema of the format's own options")]
    questions: Annotated[
        dict[str, Json], Field(description="For each kind of question of a plug-in, its answer's JSON Schema")
    ]


class DescribedRule(Document):
    name: PaymentName
    title: str
    summary: str
    explained: str
    as_bid: bool
    at_cut_off: bool
    by_path: bool
    truthful: bool


class Catalogue(Document):
    formats: list[DescribedFormat]
    payments: list[DescribedRule]


@cache
def catalogue() -> Catalogue:
    return Catalogue(
        formats=[_described(name) for name in FORMATS],
        payments=[
            DescribedRule.model_validate(rule, from_attributes=True) for rule in PAYMENT_RULES.values()
        ],
    )


def _described(name: str) -> DescribedFormat:
    traits, options = FORMATS[name], options_of(name, "scenario")
    kinds = () if name in BUILT_IN else kinds_of(name)
    derived = {
        "name": name,
        "title": traits.title or name,
        "off_grid": not traits.on_ticks,
        "any_values": not traits.exact,
        "steps_by_share": traits.stepped and not traits.exact,
        "fields": _applicable(name),
        "options": create_model("Options", __base__=options).model_json_schema() if options else None,
        "questions": {each.kind: _answer_schema(each) for each in kinds},
    }
    stated = {field: getattr(traits, field) for field in DescribedFormat.model_fields.keys() - derived.keys()}
    return DescribedFormat.model_validate(stated | derived)


def _answer_schema(question: type[Question[Any]]) -> Json:
    """It is described by the question's docstring, unless it has one of its own."""
    prompt = {"description": question.document.__doc__} if question.document.__doc__ else {}
    return prompt | question.answer_document.model_json_schema()


def _applicable(name: str) -> dict[str, bool]:
    traits, own = FORMATS[name], own_fields(name)
    return {
        "start": traits.stepped,
        "start_required": traits.falling or traits.needs_complements,
        "step": traits.stepped,
        "tick": traits.on_ticks,
        "target": traits.exact and traits.on_ticks,
        "disclosure": traits.posts_prices,
        "max_rounds": not traits.sealed,
        "selling": traits.selling,
        "complement": traits.selling and traits.exact,
        "binding": traits.sealed or not traits.always_binding,
    } | {field: field in own for each in BUILT_IN for field in own_fields(each)}
