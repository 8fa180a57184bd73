"""The rounds of a single-bundle auction: what is asked, what the log says of it, and what has been learnt."""

from collections.abc import Mapping, Sequence
from typing import Any

from auctioneer.formats.single_bundle.demand_source import Answers, DemandSource
from auctioneer.formats.single_bundle.mixture import left_over
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.purses import prices_of, rounded_up
from auctioneer.formats.single_bundle.questions import BundleQuestion
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand, UnfitError
from auctioneer.formats.single_bundle.stand_ins import StandIns
from auctioneer.formats.single_bundle.standing import Standing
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

        What an inquiry `before` this one learnt of a bidder stands, unless some of its answers count no more.
        """
        super().__init__(proceedings.market)
        self.proceedings, self.stand_ins = proceedings, stand_ins
        self._held = {bidder: hold.bids(self.market) for bidder, hold in stand_ins.holds.items()}
        self._live = [bidder for bidder in proceedings.bidders if bidder not in self._held]
        self._purses = {bidder: own.purses for bidder, own in stand_ins.spending.items()}
        self._noted = ""
        self._peak: Prices = before._peak if before else self.market.start
        """Each good's highest price so far."""
        self._excesses: ExcessWatch = before._excesses if before else ExcessWatch(proceedings)
        self._taken: int = before._taken if before else 0
        """How many rounds have been taken in without a contradiction."""
        doubted = {*stand_ins.muted, *(bidder for bidder, own in stand_ins.spending.items() if own.revisions)}
        known = {
            bidder: before.revealed[bidder]
            for bidder in self._live
            if before and bidder not in doubted and before._purses.get(bidder) == self._purses.get(bidder)
        }
        self.revealed: dict[str, RevealedDemand] = {
            each: known.get(each) or RevealedDemand(self.market, each) for each in proceedings.bidders
        }
        self.standing = Standing(self.revealed)
        afresh = [bidder for bidder in self._live if bidder not in known]
        self.upset = len(afresh) if before else 0
        """How many bidders' earlier answers count no more, as when their budgets have been divided."""
        for past in proceedings.history[: self._taken]:
            self._hear(past, afresh, quiet=True)
        for past in proceedings.history[self._taken :]:
            self._peak = rounded_up(self.market, self._peak, *prices_of(past))
            self._take(past, quiet=True)
        for bidder, probes in stand_ins.probes.items():
            for probe in probes:
                self._stand_in(bidder, probe)

    def is_hurried(self) -> bool:
        return is_overlong(self.proceedings.scenario, max(len(self.proceedings.history), len(self.sightings)))

    def recall(self) -> None:
        """Sight again the prices of earlier rounds, wherever the answers of those still in are known."""
        for past in self.proceedings.history:
            if (probe := _common_probe(past)) and probe not in self.sightings and not self._unknown(probe):
                self.record(probe, dict(self.standing.bundles))

    def resume(self) -> Prices:
        """Go to where the search last stood."""
        for past in reversed(self.proceedings.history):
            if "prices" in past.context:
                self.moves = past.context["moves"]
                return tuple(past.context["prices"])
        return self.market.start

    def likely_move(self, prices: Prices) -> int:
        """In ticks. Prices tend to move in proportion to the share of the bidders who are `upset`."""
        return max(1, max(map(abs, prices)) * self.upset // len(self.revealed))

    def ask_each(self, probes: Mapping[str, Sequence[Probe]], stage: Stage = "clock") -> Conversation[None]:
        """Ask some bidders, each about prices of its own. The answers go into `revealed`."""
        for bidder in self._held:
            for probe in probes.get(bidder, ()):
                self.stand_ins.probes[bidder].append(probe)
                self._stand_in(bidder, probe)
                self._log_stand_in(bidder, probe)
        if asked := {bidder: probes[bidder] for bidder in self._live if probes.get(bidder)}:
            self._show()
            yield from self._ask(asked, stage)

    def confirm(self, probes: Mapping[str, Probe]) -> Conversation[None]:
        """Ask even what earlier answers imply. One who lacks substitutes or money may answer otherwise."""
        if asked := {
            bidder: [probes[bidder]]
            for bidder in self._live
            if bidder in probes
            and (bidder in self._purses or probes[bidder] not in self.revealed[bidder].said)
        }:
            self._show()
            yield from self._ask(asked, confirming=True)

    def _ask(
        self, probes: Mapping[str, Sequence[Probe]], stage: Stage = "clock", *, confirming: bool = False
    ) -> Conversation[None]:
        proceedings, left = self.proceedings, len(self.proceedings.left)
        binds, number = proceedings.scenario.binding and stage != "settlement", len(proceedings.history) + 1
        # Most bidders are asked about the same prices, which are then worked out and kept only once.
        prices = {
            own: (
                tuple(each.prices for each in own),
                tuple(rounded_up(self.market, each.prices) for each in own),
            )
            for own in dict.fromkeys(map(tuple, probes.values()))
        }
        self._peak = rounded_up(
            self.market, self._peak, *(each for _, own in prices.values() for each in own)
        )
        questions = {
            bidder: BundleQuestion(
                *prices[tuple(own)],
                earlier=(self.revealed[bidder], number) if binds else None,
                within_budget=bidder in self._purses,
                purses=self._purses.get(bidder, {}),
                peak=self._peak if binds and bidder in self._purses else (),
                confirming=confirming and bidder in self._purses,
            )
            for bidder, own in probes.items()
        }
        yield from proceedings.ask(questions, stage=stage, context=self._context())
        if len(proceedings.left) > left:
            raise DepartureError
        self._take(proceedings.history[-1])

    def _stand_in(self, bidder: str, probe: Probe) -> None:
        demand = self._held[bidder].demand(probe.prices)
        bundle = demand.vertex({place: place for place in demand.tied})
        self.revealed[bidder].hear(probe, bundle, len(self.proceedings.history))

    def _log_stand_in(self, bidder: str, probe: Probe) -> None:
        own, market = self.revealed[bidder], self.market
        prices, named = market.written_prices(probe.prices), market.bundle_out(own.bundles[own.said[probe]])
        self.proceedings.answer_for(bidder, {"prices": [prices]}, {"bundles": [named]})

    def _show(self) -> None:
        """Report the going prices, and the aim of the coming rounds when it is new."""
        self.proceedings.report["prices"] = self.market.written_prices(self.going)
        if self.aim != self._noted:
            self.proceedings.note(self.aim)
            self._noted = self.aim

    def _consult(self, probe: Probe) -> Conversation[None]:
        """Ask only those whose earlier answers do not give the answer."""
        unknown = self._unknown(probe)
        if live := [bidder for bidder in unknown if bidder not in self._held]:
            yield from self._canvass(live, probe)
        else:
            yield from self.ask_each(dict.fromkeys(unknown, (probe,)))
        self.standing.set({bidder: self.revealed[bidder].said[probe] for bidder in unknown})
        self.record(probe, dict(self.standing.bundles))
        if live:
            self._report(probe, self.sightings[probe])

    def _unknown(self, probe: Probe) -> list[str]:
        """Those of whom no best bundle is known at these prices. Each of the others then stands at one."""
        doubted = {bidder: self.revealed[bidder] for bidder in self.standing.in_doubt(probe)}
        found = RevealedDemand.first_best(doubted, probe)
        self.standing.set(found)
        return [bidder for bidder in doubted if bidder not in found]

    def _canvass(self, bidders: list[str], probe: Probe) -> Conversation[None]:
        self._show()
        unbalanced = [
            *self.proceedings.report.get("over_demanded", ()),
            *self.proceedings.report.get("under_demanded", ()),
        ]
        try:
            yield from self._ask(dict.fromkeys(bidders, (probe,)))
        except UnfitError:
            raise
        except MarketError as error:
            last = (
                f"; demand for {a_few(unbalanced)} did not meet supply when last asked" if unbalanced else ""
            )
            raise MarketError(f"{error}{last}", about=error.about) from None
        for bidder in self._held:
            self._log_stand_in(bidder, probe)

    def _context(self) -> Json:
        return {"prices": [price // 1 for price in self.going], "moves": self.moves}

    def _take(self, past: Round, *, quiet: bool = False) -> None:
        self._hear(past, self._live, quiet=quiet)
        self._taken = past.number

    def _hear(self, past: Round, bidders: list[str], *, quiet: bool) -> None:
        """Take in these bidders' answers. If all were asked the same, the house answers for the held too."""
        last: Question[Any] | None = None
        probes: list[Probe] = []
        muted = self.stand_ins.muted if past.settlement else {}
        for bidder in bidders:
            if bidder not in past.answers or muted.get(bidder, past.number + 1) <= past.number:
                continue
            if not isinstance(question := past.questions[bidder], BundleQuestion):
                raise MarketError(f"round {past.number} asks for something other than a bundle")
            if bidder in self._purses and not self._still_counts(bidder, question, past.number):
                continue
            if question != last:
                last, probes = question, [Probe(prices) for prices in question.prices]
            for probe, bundle in zip(probes, past.answers[bidder], strict=True):
                self.revealed[bidder].hear(probe, self._counted(bidder, probe, bundle), past.number)
                if not past.settlement:
                    self._excesses.review(bidder, bundle, quiet=quiet)
        if self._held and (common := _common_probe(past)):
            for bidder in self._held:
                self._stand_in(bidder, common)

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
        short = left_over([0] * len(market.goods), answers.values())
        totals = {
            name: -sign * lots for name, sign, lots in zip(market.names, market.signs, short, strict=True)
        }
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


def _common_probe(past: Round) -> Probe | None:
    """The prices of a round that asks about one set only."""
    asked = prices_of(past)
    return Probe(asked[0]) if len(asked) == 1 else None
