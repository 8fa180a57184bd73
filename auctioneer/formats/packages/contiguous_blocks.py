"""`contiguous-blocks`: each bidder gets a run of its `blocks`, and bids for the run that it likes best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from auctioneer.formats.packages.admission import check_scenario
from auctioneer.formats.packages.audit import audit_clearing
from auctioneer.formats.packages.band import Band, run_of
from auctioneer.formats.packages.book import HOUSE, Book
from auctioneer.formats.packages.clearing import Finding, found_in, outcome_of
from auctioneer.formats.packages.lists import ListQuestion, lists_in, only_packages, unheard
from auctioneer.formats.packages.named_packages import write_bid
from auctioneer.formats.packages.worth import valuer, worth
from auctioneer.market import Bundle, Market
from auctioneer.market.awards import PackageAward
from auctioneer.market.budgets import budget_of
from auctioneer.market.result import Outcome
from auctioneer.market.valuations.packages import PackageBid, package
from auctioneer.protocol.format import Format, Responder
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.protocol.sealed_bids import BidsAnswer, BidsDocument
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place, ScenarioError, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.rules import Blocks
from auctioneer.scenario.valuations import ValuationSpec


@dataclass(frozen=True)
class RunsQuestion(ListQuestion):
    runs: Sequence[Bundle] = ()

    def write(self, market: Market) -> Json:
        return {"runs": [[market.names[min(run)], market.names[max(run)]] for run in self.runs]}

    @classmethod
    def read(cls, market: Market, document: BidsDocument) -> Self:
        return cls(
            [run_of(market.number(first), market.number(last) + 1) for first, last in document.runs or ()]
        )

    def accept(self, market: Market, bidder: str, answer: BidsAnswer) -> Sequence[PackageBid]:
        bids = only_packages(market, bidder, answer.bids)
        for index, (bundle, _) in enumerate(bids):
            with at(Place("bids", index)):
                if bundle not in self.runs:
                    raise WalrasError(
                        f"this is none of the seat's runs, which are of {len(self.runs[0])} blocks side by "
                        "side and leave room for the others",
                        Place("bundle"),
                    )
        return [package(bundle, value) for bundle, value in bids]


def contiguous_blocks(proceedings: Proceedings) -> Conversation[Outcome]:
    band = Band(proceedings)
    questions = {size: RunsQuestion(runs) for size, runs in band.runs.items()}
    yield from proceedings.ask({each: questions[band.sizes[each]] for each in unheard(proceedings)})
    book = band.book(lists_in(proceedings))
    return _outcome(proceedings, band, book, found_in(proceedings, book))


def _outcome(proceedings: Proceedings, band: Band, book: Book, found: Finding) -> Outcome:
    whole, market = outcome_of(book, found), proceedings.market
    blocks = set(market.names)

    def of_bidders(awards: Sequence[object]) -> Iterator[PackageAward]:
        for each in awards:
            assert isinstance(each, PackageAward)
            if each.bidder != HOUSE:
                run = {name: 1 for name in each.bundle if name in blocks}
                yield PackageAward(each.bidder, each.bid, run, each.amount)

    placed = {each.bidder: each for each in of_bidders(whole.awards or ())}
    for owner, run in band.given(found.accepted).items():
        placed[owner] = PackageAward(owner, None, market.bundle_out(run), Fraction(0))
    awards = [placed[bidder] for bidder in proceedings.bidders]
    return replace(
        whole,
        allocation={each.bidder: each.bundle for each in awards},
        payments={each.bidder: each.amount for each in awards},
        awards=list(awards),
        statistics=None,
        must_beat=[
            group.model_copy(update={"bids": [each for each in of_bidders(group.bids) if each.amount]})
            for group in whole.must_beat
        ],
    )


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    band = Band(proceedings)
    book = band.book(lists_in(proceedings))
    return audit_clearing(book, outcome, lambda found: _outcome(proceedings, band, book, found))


def _bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    """It gets some run in any case, so it bids what each is worth above the worst."""
    value, budget = valuer(market, bidder, spec), budget_of(market, bidder)

    def answer(question: RunsQuestion) -> Json:
        values = [value(run) for run in question.runs]
        worst = min(values)
        extras = (each - worst if budget is None else min(each - worst, budget) for each in values)
        return {
            "bids": [
                write_bid(market, run, each) for run, each in zip(question.runs, extras, strict=True) if each
            ]
        }

    return answer


def _check(scenario: Scenario) -> None:
    check_scenario(scenario)
    if scenario.award != "automatic":
        raise ScenarioError("every bidder must get its blocks, so there is nothing to decide", Place("award"))
    for index, good in enumerate(scenario.goods):
        if good.supply != 1 or good.reserve or good.min_bid or good.price_band:
            raise ScenarioError(
                "each good is one block, with a supply of 1 and no bounds on its price",
                Place("goods", index, name=good.name),
            )
    total = 0
    for index, bidder in enumerate(scenario.bidders):
        place = Place("bidders", index, name=bidder.name)
        if bidder.may_buy or bidder.max_lots is not None:
            raise ScenarioError(
                "its blocks say how many it gets, so it can have no other limit on lots", place
            )
        if not (blocks := Blocks.of(bidder).blocks):
            raise ScenarioError("say how many blocks this bidder gets", place / "blocks")
        total += blocks
    if total > len(scenario.goods):
        raise ScenarioError(
            f"their blocks come to {total:,}, and there are {len(scenario.goods):,}", Place("bidders")
        )


KINDS = (RunsQuestion,)
FORMAT = Format(contiguous_blocks, _audit, _bot, _check, worth=worth)
