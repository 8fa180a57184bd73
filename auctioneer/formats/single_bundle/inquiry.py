"""The rounds of a single-bundle auction: what is asked, what the log says of it, and what has been learnt."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

from auctioneer.formats.single_bundle.demand_source import Answers, DemandSource
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.purses import rounded_up
from auctioneer.formats.single_bundle.questions import BundleQuestion
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand, UnfitError
from auctioneer.formats.single_bundle.stand_ins import StandIns
from auctioneer.market import Bundle, Prices
from auctioneer.market.payments import cost
from auctioneer.protocol.excess_demands import ExcessWatch
from auctioneer.protocol.patience import is_overlong
from auctioneer.protocol.proceedings import Conversation, DepartureError, Proceedings, Round, Stage
from auctioneer.protocol.question import Question
from auctioneer.scenario.documents import Json, a_few
from auctioneer.scenario.errors import MarketError


class Inquiry(DemandSource):
    """Knows every answer in the history of those who are still in.

    Each round's `context` has the `prices` at which the search stood, rounded down to whole ticks, and its
    `moves` so far, for a search that starts again.
    """

    def __init__(
        self, proceedings: Proceedings, stand_ins: StandIns, before: "Inquiry | None" = None
    ) -> None:
        """Raises UnfitError if some bidder's answers contradict each other.

        What an inquiry `before` this one learnt of a bidder stands, unless its budget has been cut since.
        """
        super().__init__(proceedings.market)
        self.proceedings, self.stand_ins = proceedings, stand_ins
        self._held = {bidder: hold.bids(self.market) for bidder, hold in stand_ins.holds.items()}
        self._live = [bidder for bidder in proceedings.bidders if bidder not in self._held]
        self._purses = {bidder: own.purses for bidder, own in stand_ins.spending.items()}
        self._peak = self.market.start
        """Each good's highest price so far, if anyone has a budget."""
        self._noted, self._excesses = "", ExcessWatch(proceedings)
        revised = {bidder for bidder, own in stand_ins.spending.items() if own.revisions}
        known = {
            bidder: before.revealed[bidder]
            for bidder in self._live
            if before and bidder not in revised and before._purses.get(bidder) == self._purses.get(bidder)
        }
        self.revealed: dict[str, RevealedDemand] = {
            each: known.get(each) or RevealedDemand(self.market, each) for each in proceedings.bidders
        }
        for past in proceedings.history:
            self._take(past, quiet=True, known=known)
        for bidder, probes in stand_ins.probes.items():
            for probe in probes:
                self._stand_in(bidder, probe, quiet=True)

    def is_hurried(self) -> bool:
        return is_overlong(self.proceedings.scenario, len(self.proceedings.history))

    def resume(self) -> Prices:
        """Go to where the search last stood."""
        for past in reversed(self.proceedings.history):
            if "prices" in past.context:
                self.moves = past.context["moves"]
                return tuple(past.context["prices"])
        return self.market.start

    def ask_each(self, probes: Mapping[str, Sequence[Probe]], stage: Stage = "clock") -> Conversation[None]:
        """Ask some bidders, each about prices of its own. The answers go into `revealed`."""
        for bidder in self._held:
            for probe in probes.get(bidder, ()):
                self.stand_ins.probes[bidder].append(probe)
                self._stand_in(bidder, probe)
        if asked := {bidder: probes[bidder] for bidder in self._live if probes.get(bidder)}:
            self._show()
            yield from self._ask(asked, stage)

    def _ask(self, probes: Mapping[str, Sequence[Probe]], stage: Stage = "clock") -> Conversation[None]:
        proceedings, left = self.proceedings, len(self.proceedings.left)
        binds, number = proceedings.scenario.binding and stage != "settlement", len(proceedings.history) + 1
        questions = {
            bidder: BundleQuestion(
                tuple(each.prices for each in own), (self.revealed[bidder], number) if binds else None
            )
            for bidder, own in probes.items()
        }
        for bidder in self._purses.keys() & questions.keys():
            peak = self._peak if binds else ()
            questions[bidder] = replace(
                questions[bidder], within_budget=True, purses=self._purses[bidder], peak=peak
            )
        yield from proceedings.ask(questions, stage=stage, context=self._context())
        if len(proceedings.left) > left:
            raise DepartureError
        self._take(proceedings.history[-1])

    def _stand_in(self, bidder: str, probe: Probe, *, quiet: bool = False) -> Bundle:
        demand = self._held[bidder].demand(probe.prices)
        bundle = demand.vertex({place: place for place in demand.tied})
        self.revealed[bidder].hear(probe, bundle, len(self.proceedings.history))
        if not quiet:
            prices, named = self.market.written_prices(probe.prices), self.market.bundle_out(bundle)
            self.proceedings.answer_for(bidder, {"prices": [prices]}, {"bundles": [named]})
        return bundle

    def _show(self) -> None:
        """Report the going prices, and the aim of the coming rounds when it is new."""
        self.proceedings.report["prices"] = self.market.written_prices(self.going)
        if self.aim != self._noted:
            self.proceedings.note(self.aim)
            self._noted = self.aim

    def _consult(self, probe: Probe) -> Conversation[None]:
        self._show()
        if not self._live:
            yield from self.ask_each(dict.fromkeys(self._held, (probe,)))
            self.record(probe, {name: own.bundles[own.said[probe]] for name, own in self.revealed.items()})
            return
        unbalanced = [
            *self.proceedings.report.get("over_demanded", ()),
            *self.proceedings.report.get("under_demanded", ()),
        ]
        try:
            yield from self._ask(dict.fromkeys(self._live, (probe,)))
        except UnfitError:
            raise
        except MarketError as error:
            last = (
                f"; demand for {a_few(unbalanced)} did not meet supply when last asked" if unbalanced else ""
            )
            raise MarketError(f"{error}{last}", about=error.about) from None
        self._report(probe, self.sightings[probe])

    def _context(self) -> Json:
        return {"prices": [price // 1 for price in self.going], "moves": self.moves}

    def _take(self, past: Round, *, quiet: bool = False, known: Container[str] = ()) -> None:
        last: Question[Any] | None = None
        probes: list[Probe] = []
        named: dict[str, Bundle] = {}
        muted, heard = self.stand_ins.muted if past.settlement else {}, 0
        for bidder in self._live:
            if bidder not in past.answers or muted.get(bidder, past.number + 1) <= past.number:
                continue
            if not isinstance(question := past.questions[bidder], BundleQuestion):
                raise MarketError(f"round {past.number} asks for something other than a bundle")
            if bidder in self._purses and not self._still_counts(bidder, question, past.number):
                continue
            if question != last:
                last, probes, heard = question, [Probe(prices) for prices in question.prices], 0
                if self._purses:
                    self._peak = rounded_up(self.market, self._peak, *question.prices)
            heard += 1
            for probe, bundle in zip(probes, past.answers[bidder], strict=True):
                named[bidder] = self._counted(bidder, probe, bundle)
                if bidder not in known:
                    self.revealed[bidder].hear(probe, named[bidder], past.number)
                if not past.settlement:
                    self._excesses.review(bidder, bundle, quiet=quiet)
        if len(probes) == 1 and heard == len(self._live):
            held = {bidder: self._stand_in(bidder, probes[0], quiet=quiet) for bidder in self._held}
            self.record(probes[0], named | held)

    def _counted(self, bidder: str, probe: Probe, bundle: Bundle) -> Bundle:
        """One who has moved to cheaper lots for want of money keeps to them, or prices would go round."""
        spending, revealed = self.stand_ins.spending.get(bidder), self.revealed[bidder]
        if not (spending and spending.revisions) or revealed.allows(probe, bundle):
            return bundle
        for asked, number in reversed(revealed.said.items()):
            bid = revealed.bundles[number]
            most = min(spending.budget, cost(asked.prices, bid))
            if bid and cost(probe.prices, bid) <= most and revealed.allows(probe, bid):
                return bid
        return bundle

    def _still_counts(self, bidder: str, question: BundleQuestion, number: int) -> bool:
        revisions = self.stand_ins.spending[bidder].revisions
        return (
            question.within_budget
            and question.purses == self._purses[bidder]
            and number >= max(revisions, default=0)
        )

    def _report(self, probe: Probe, answers: Answers) -> None:
        market = self.market
        totals = dict.fromkeys(market.names, 0)
        for bundle in answers.values():
            for name, lots in market.bundle_out(bundle).items():
                totals[name] += lots
        self.proceedings.report |= {
            "demand": {name: [lots, lots] for name, lots in totals.items()},
            "over_demanded": [
                good.name
                for number, good in enumerate(market.goods)
                if totals[good.name] > good.supply and probe.prices[number] != market.ceilings.get(number)
            ],
            "under_demanded": [
                good.name
                for number, good in enumerate(market.goods)
                if totals[good.name] < good.supply and probe.prices[number] != market.reserves.get(number)
            ],
        }
