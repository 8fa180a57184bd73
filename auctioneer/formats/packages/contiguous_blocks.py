"""`contiguous-blocks`: each bidder gets a run of its `blocks`, and bids for the run that it likes best.

It is solved as a sale of packages in which everything must go. Each bidder has a ticket, which goes with any
of its runs. The house bids 0 on them all, so a bidder without its bids is still placed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Self

from auctioneer.formats.packages.admission import check_scenario
from auctioneer.formats.packages.audit import audit_clearing
from auctioneer.formats.packages.book import HOUSE, Book
from auctioneer.formats.packages.clearing import Finding, found_in, outcome_of
from auctioneer.formats.packages.lists import ListQuestion, lists_in, only_packages, unheard
from auctioneer.formats.packages.named_packages import write_bid
from auctioneer.formats.packages.worth import valuer, worth
from auctioneer.market import Bundle, Market
from auctioneer.market.awards import PackageAward
from auctioneer.market.budgets import budget_of
from auctioneer.market.result import Outcome
from auctioneer.market.valuations.packages import PackageBid, Part, package
from auctioneer.protocol.format import Format, Responder
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.protocol.sealed_bids import BidsAnswer, BidsDocument
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place, ScenarioError, WalrasError, at
from auctioneer.scenario.model import Bidder, Good, Scenario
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
            [_run(market.number(first), market.number(last) + 1) for first, last in document.runs or ()]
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
    runs = _runs(proceedings)
    yield from proceedings.ask({each: RunsQuestion(runs[each]) for each in unheard(proceedings)})
    book = _book(proceedings)
    return _outcome(proceedings, book, found_in(proceedings, book))


def _run(start: int, stop: int) -> Bundle:
    return dict.fromkeys(range(start, stop), 1)


def _runs(proceedings: Proceedings) -> dict[str, list[Bundle]]:
    """For each bidder, and for the unsold blocks as the house's: a run starts after some of the others."""
    given = {each.name: Blocks.of(each).blocks or 0 for each in proceedings.scenario.bidders}
    sizes = {each: given[each] for each in proceedings.bidders}
    sizes[HOUSE] = len(proceedings.market.goods) - sum(sizes.values())
    runs = {}
    for owner, size in sizes.items():
        starts = reduce(
            lambda sums, other: sums | sums << other, (sizes[each] for each in sizes if each != owner), 1
        )
        runs[owner] = [
            _run(start, start + size) for start in range(starts.bit_length()) if starts >> start & 1
        ]
    return runs if sizes[HOUSE] else {owner: own for owner, own in runs.items() if owner != HOUSE}


def _book(proceedings: Proceedings) -> Book:
    scenario, runs = proceedings.scenario, _runs(proceedings)
    tickets = {owner: {len(scenario.goods) + place: 1} for place, owner in enumerate(runs)}
    # No name of a good is blank, or has a line break.
    names = [*proceedings.market.names, *(f"\n{owner}" for owner in runs)]
    everything = {
        "goods": [Good.model_construct(name=name, reserve=None) for name in names],
        "bidders": [*scenario.bidders, Bidder.model_construct(name=HOUSE)],
    }
    lists: dict[str, Sequence[PackageBid]] = {
        bidder: [
            bid._replace(
                parts=tuple(Part(run | tickets[bidder], value, 1) for run, value, _ in bid.parts if value)
            )
            for bid in bids
        ]
        for bidder, bids in lists_in(proceedings).items()
    }
    lists[HOUSE] = [PackageBid((Part(run | tickets[owner], 0, 1),)) for owner in runs for run in runs[owner]]
    return Book(Market(scenario.model_copy(update=everything)), lists)


def _outcome(proceedings: Proceedings, book: Book, found: Finding) -> Outcome:
    whole, blocks = outcome_of(book, found), set(proceedings.market.names)

    def placed(awards: Sequence[object]) -> Iterator[PackageAward]:
        for each in awards:
            assert isinstance(each, PackageAward)
            (owner,) = (name[1:] for name in each.bundle if name not in blocks)
            run = {name: 1 for name in each.bundle if name in blocks}
            if owner != HOUSE:
                yield PackageAward(owner, each.bid if each.bidder == owner else None, run, each.amount)

    awards = {each.bidder: each for each in placed(whole.awards or ())}
    return replace(
        whole,
        allocation={bidder: each.bundle for bidder, each in awards.items()},
        payments={bidder: each.amount for bidder, each in awards.items()},
        awards=[awards[bidder] for bidder in proceedings.bidders],
        statistics=None,
        must_beat=[
            group.model_copy(update={"bids": [each for each in placed(group.bids) if each.amount]})
            for group in whole.must_beat
        ],
    )


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    book = _book(proceedings)
    return audit_clearing(book, outcome, lambda found: _outcome(proceedings, book, found))


def _bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    """It gets some run in any case, so it bids what each is worth above the worst."""
    value, budget = valuer(market, bidder, spec), budget_of(market, bidder)

    def answer(question: RunsQuestion) -> Json:
        values = [value(run) for run in question.runs]
        extras = (
            each - min(values) if budget is None else min(each - min(values), budget) for each in values
        )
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
