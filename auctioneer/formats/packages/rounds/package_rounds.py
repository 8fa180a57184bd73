"""Ask for a few packages a round until the best allocation is proved; then the same without each winner."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from auctioneer.formats.packages.admission import check_in_rounds
from auctioneer.formats.packages.audit import audit_clearing
from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import Finding, checked, effort_for, outcome_of
from auctioneer.formats.packages.menus import menu_of
from auctioneer.formats.packages.named_packages import write_bid
from auctioneer.formats.packages.rounds.next_round import FIRST_COUNT, Asking, Planner, Step
from auctioneer.formats.packages.rounds.proof import NOBODY, Testimony, reaches
from auctioneer.formats.packages.rounds.questions import PackagesQuestion
from auctioneer.formats.packages.worth import worth
from auctioneer.market import Market
from auctioneer.market.payments import cost
from auctioneer.market.result import Outcome
from auctioneer.protocol.format import Format, Responder
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.documents import Document, Json, quoted, validate
from auctioneer.scenario.errors import LogError, WalrasError
from auctioneer.scenario.valuations import ValuationSpec


class _Evidence(Document):
    found: Finding
    proofs: dict[str, int]


def package_rounds(proceedings: Proceedings) -> Conversation[Outcome]:
    market, testimony = proceedings.market, Testimony(proceedings)
    planner = Planner(proceedings, testimony)

    def ask(asking: Asking) -> Conversation[None]:
        yield from proceedings.ask(
            {each: testimony.question(each, asking.prices, asking.count) for each in asking.bidders},
            stage="settlement" if asking.without else "clock",
            context={"without": asking.without} if asking.without else {},
        )
        testimony.hear(proceedings.history[-1])

    def solve() -> Json:
        effort = effort_for(market)
        return effort.run(lambda: planner.step(effort)).to_json()

    for past in proceedings.history:
        testimony.hear(past)
    if not proceedings.history:
        yield from ask(Asking(prices=market.start, count=FIRST_COUNT, bidders=proceedings.bidders))
    while True:
        planner.resume(step := validate(Step, proceedings.solved(solve), LogError))
        _report(proceedings, testimony, step)
        if step.asking is None:
            return _outcome(proceedings, testimony, step.found, step.proofs)
        yield from ask(step.asking)


def _report(proceedings: Proceedings, testimony: Testimony, step: Step) -> None:
    market = proceedings.market
    gap = 0 if NOBODY in step.proofs else max(testimony.reach(NOBODY) - step.worth, step.found.gap)
    kept = cost(market.supply, market.reserves)
    proceedings.report |= {"best": market.written_money(step.worth + kept), "gap": market.written_money(gap)}
    if step.asking:
        proceedings.report["prices"] = market.written_prices(step.asking.prices)


def _outcome(
    proceedings: Proceedings, testimony: Testimony, found: Finding, proofs: dict[str, int]
) -> Outcome:
    book = Book(proceedings.market, testimony.lists)
    outcome = replace(outcome_of(book, found), evidence=_Evidence(found=found, proofs=proofs).to_json())
    gap = reaches(proceedings, proofs)(NOBODY) - book.worth(checked(book, found.accepted))
    if gap > found.gap:
        unsettled = () if proceedings.scenario.payment_rule.as_bid else sorted(outcome.allocation)
        outcome = replace(outcome, gap=book.market.money_out(gap), unsettled=unsettled)
    # A group might beat the payments with packages on which it never had to bid.
    is_known = not outcome.in_core or testimony.done.issuperset(proceedings.bidders)
    return outcome if is_known else replace(outcome, in_core=None)


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    """The prices were the house's to choose. The proof and the payments must follow from the answers."""
    testimony = Testimony(proceedings)
    for past in proceedings.history:
        asked = past.sample
        if not isinstance(asked, PackagesQuestion) or any(each != asked for each in past.questions.values()):
            raise LogError(f"round {past.number} does not ask all its bidders for packages alike")
        for bidder in (bidder for bidder in past.answers if bidder in testimony.named):
            where = f"round {past.number}, {quoted(bidder)}"
            if bidder in testimony.done:
                yield f"{where}: it is asked again, although it had no other package"
            question = testimony.question(bidder, asked.prices, asked.count)
            try:
                for bundle, value in past.answers[bidder]:
                    question.check_activity(proceedings.market, bundle, value)
            except WalrasError as refusal:
                yield f"{where}: {refusal}"
        testimony.hear(past)
    evidence = validate(_Evidence, outcome.evidence, LogError)
    yield from audit_clearing(
        Book(proceedings.market, testimony.lists),
        replace(outcome, evidence=evidence.found.to_json()),
        lambda found: _outcome(proceedings, testimony, found, evidence.proofs),
        reaches(proceedings, evidence.proofs),
    )


def _bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    menu = menu_of(market, bidder, spec)

    def answer(question: PackagesQuestion) -> Json:
        best = menu.best(question.prices, question.count, question.named)
        if any(value > question.cap(bundle)[0] for bundle, value in best):
            # Somebody else has bid on this seat, and that binds it.
            values = reduce(
                np.minimum, (menu.weights(each.prices) + each.leaves for each in question.bounds), menu.values
            )
            best = replace(menu, values=values).best(
                question.prices, question.count, question.named, values > 0
            )
        return {"bids": [write_bid(market, bundle, value) for bundle, value in best]}

    return answer


FORMAT = Format(package_rounds, _audit, _bot, check_in_rounds, worth=worth)
