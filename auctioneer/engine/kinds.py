"""The kinds of question that the families bring, and the judging of answers."""

from collections.abc import Iterator, Mapping
from typing import Any

from auctioneer.market import Market
from auctioneer.protocol.question import Question
from auctioneer.scenario.documents import Json, quoted, validate
from auctioneer.scenario.errors import AnswerError, WalrasError
from auctioneer.scenario.formats import FORMATS, loaded


def kinds_of(format_name: str) -> tuple[type[Question[Any]], ...]:
    return tuple(loaded(FORMATS[format_name].questions))


def _each_kind() -> Iterator[type[Question[Any]]]:
    """Formats may share a kind if they take the same answers, and each still judges those in its own way."""
    seen: dict[str, type[Question[Any]]] = {}
    for name in FORMATS:
        for question in kinds_of(name):
            if question.kind not in seen:
                yield seen.setdefault(question.kind, question)
            elif seen[question.kind].answer_document is not question.answer_document:
                raise WalrasError(
                    f"the format {name} has a kind of question whose name is taken: {question.kind}"
                )


class _Kinds(Mapping[str, type[Question[Any]]]):
    """Imports the families in turn, as far as it must: some need numpy, and an auction needs only one."""

    def __init__(self) -> None:
        self._known: dict[str, type[Question[Any]]] = {}

    def __getitem__(self, kind: str) -> type[Question[Any]]:
        if kind not in self._known and not any(kind == each for each in self):
            raise KeyError(kind)
        return self._known[kind]

    def __iter__(self) -> Iterator[str]:
        for question in _each_kind():
            self._known[question.kind] = question
            yield question.kind

    def __len__(self) -> int:
        return sum(1 for _ in self)


KINDS = _Kinds()


def read_question(market: Market, document: Json) -> Question[Any]:
    """The question that a seat received as `document`."""
    own = (each for each in kinds_of(market.rules.format) if each.kind == document.get("kind"))
    kind = next(own, None) or KINDS.get(document.get("kind", ""))
    if kind is None:
        raise WalrasError(f"there is no kind of question called {quoted(document.get('kind'))}")
    return kind.read(market, validate(kind.document, document, WalrasError))


def question_to(market: Market, bidder: str, document: Json) -> Question[Any]:
    """With the earlier answers that bind the bidder, if the document has them."""
    asked = read_question(market, document)
    return asked.bound_by(market, bidder, document["earlier"]) if "earlier" in document else asked


def read_answer(market: Market, bidder: str, question: Question[Any], answer: object) -> tuple[Any, Json]:
    """An answer in the engine's terms, and as the plain JSON that the log keeps. Raises AnswerError."""
    document = validate(question.answer_document, answer, AnswerError)
    try:
        return question.accept(market, bidder, document), document.to_json()
    except WalrasError as error:
        raise error.placed(kind=AnswerError) from None


def check_answer(market: Market, bidder: str, question: Json, answer: object) -> Json:
    """Judge an answer without the running auction, and return it as the log keeps it. Raises AnswerError."""
    return read_answer(market, bidder, question_to(market, bidder, question), answer)[1]
