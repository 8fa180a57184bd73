"""A tender as a plain market, and that market's outcome as the tender's.

The solver knows only prices, of which the highest win. So in the plain market

- a rate is a price below 0, and the ceiling on rates is a reserve;
- a market bid names a price beyond all others, once the `noncompetitive` limit has been shared out.

`itemised` turns the outcome back, and says what each bid won and at what price.
"""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import floor
from operator import mul
from random import Random

from auctioneer.formats.sealed.book import Book
from auctioneer.formats.sealed.statistics import Ladder, average, ladders, statistics, worst
from auctioneer.market import Market
from auctioneer.market.awards import Award, PackageAward
from auctioneer.market.result import Outcome
from auctioneer.numerics.rounding import apportion
from auctioneer.numerics.submodular import Integers
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.written_bids import WrittenBids

_Ladders = Mapping[tuple[int, int], Ladder]


class Tender:
    def __init__(self, proceedings: Proceedings, lists: Mapping[str, WrittenBids]) -> None:
        """Bidders who have no list take part with whatever else the caller has for them."""
        self._market, self._rules = proceedings.market, proceedings.scenario
        self._way = -1 if self._rules.in_rates else 1
        self._beyond = limits.TICKS * self._market.tick
        self.plain = copy(proceedings)
        """The proceedings of the plain market."""
        if (scenario := self.plain_scenario(self._rules)) is not self._rules:
            self.plain.scenario, self.plain.market = scenario, Market(scenario)
        self._turned_away: dict[tuple[int, int], int] = {}
        allowed = self._shared_limits(lists)
        self.lists = {
            bidder: bids.priced(self._beyond, self._way, allowed.get(bidder))
            for bidder, bids in lists.items()
        }
        """Those of the plain market. A list that needs no change is the same object."""
        self._marked = {bidder: bids.at_market for bidder, bids in lists.items() if bids.at_market}

    def plain_scenario(self, scenario: Scenario) -> Scenario:
        """A bid is at least the cut-off, so a budget that pays for the one pays for the other."""
        if not (scenario.in_rates or scenario.pays_cut_off):
            return scenario
        goods = scenario.goods
        if scenario.in_rates:
            highest = [self._beyond if good.ceiling is None else good.ceiling for good in goods]
            goods = [
                good.model_copy(update={"reserve": -rate, "ceiling": None, "start": None})
                for good, rate in zip(goods, highest, strict=True)
            ]
        return scenario.model_copy(update={"quote": "price", "payments": "as-bid", "goods": goods})

    def reprices(self, bidder: str) -> bool:
        """Whether the bidder's payment is other than in the plain market."""
        rules = self._rules
        return rules.in_rates or rules.pays_cut_off or (rules.payment_rule.as_bid and bidder in self._marked)

    @staticmethod
    def clearing_prices(outcome: Outcome) -> Mapping[str, Fraction]:
        """Those of the plain market. Where a result shows others, they are in its evidence."""
        kept = outcome.evidence.get("clearing")
        return outcome.prices if kept is None else {good: read_money(price) for good, price in kept.items()}

    def itemised(self, outcome: Outcome) -> Outcome:
        """With awards and statistics. It may be given its own result, and then returns the same."""
        market, rules, clearing = self._market, self._rules, self.clearing_prices(outcome)
        if rules.total is not None or rules.ranked:
            # Nobody pays for a bid there.
            return outcome
        book, unit = self._book(), self._way * market.tick
        bundles = {
            bidder: {market.number(name): lots for name, lots in bundle.items()}
            for bidder, bundle in outcome.allocation.items()
            if bundle
        }
        limited = {
            owner
            for owner, bidder in enumerate(book.bidders)
            if market.caps(bidder) or bidder in self.plain.budgets or bidder in outcome.rationed
        }
        ticks = [clearing[name] // market.tick for name in market.names]
        won, unexplained = book.won(ticks, [bundles.get(bidder, {}) for bidder in book.bidders], limited)
        for owner in limited if rules.payment_rule.as_bid else ():
            # A budget may have kept other bids for several goods than those that are worth most.
            bidder, own = book.bidders[owner], slice(*book.ends[owner : owner + 2])
            worth = market.money_out(sum(map(mul, won[own].tolist(), book.value[own].tolist())))
            if bidder in self.plain.budgets and worth != outcome.payments.get(bidder, 0):
                won[own], unexplained = 0, [*unexplained, owner]
        accepted = ladders(book, won)
        self._check_priced(book, won, accepted, ticks)
        awards = self._awards(book, won, accepted, clearing)
        payments = {
            bidder: market.lot * sum((each.lots * each.price for each in awards.get(bidder, ())), Fraction(0))
            if self.reprices(bidder)
            else payment
            for bidder, payment in outcome.payments.items()
        }
        whole = {*(book.bidders[owner] for owner in unexplained), *(bundles.keys() - self.lists.keys())}
        listed: list[Award | PackageAward] = []
        for bidder, bundle in outcome.allocation.items():
            if bidder in whole and bundle:
                listed.append(PackageAward(bidder, None, bundle, payments[bidder]))
            listed += awards.get(bidder, ())
        others = [(bundles.get(bidder, {}), bidder in self.lists) for bidder in whole]
        figures = statistics(
            market, book, won, accepted, unit=unit, turned_away=self._turned_away, others=others
        )
        outcome = replace(outcome, payments=payments, awards=listed, statistics=figures)
        if not (rules.in_rates or rules.pays_cut_off):
            return outcome
        return replace(
            outcome,
            prices={name: each.cut_off for name, each in figures.items() if each.cut_off is not None},
            evidence=outcome.evidence
            | {"clearing": {good: write_money(it) for good, it in clearing.items()}},
        )

    def _shared_limits(self, lists: Mapping[str, WrittenBids]) -> dict[str, dict[int, int]]:
        """The lots of each market bid that count, by bidder and place. None claims past its limits."""
        market, claims = self._market, defaultdict[tuple[int, int], list[tuple[str, int, int]]](list)
        for bidder in sorted((name for name in lists if lists[name].at_market), key=self.plain.draw):
            bids, (may_buy, max_lots, _) = lists[bidder], market.limits[bidder]
            room = {"buy": dict(may_buy), "sell": dict(market.may_sell[bidder])}
            for index in bids.at_market:
                [name], deed, lots = bids.names[index], bids.sides[index], bids.quantities[index]
                own_limit = min(
                    room[deed].get(name, limits.LOTS), limits.LOTS if max_lots is None else max_lots
                )
                claim = min(lots, own_limit)
                room[deed][name] = own_limit - claim
                key = market.number(name), 1 if deed == "buy" else -1
                claims[key].append((bidder, index, claim))
                self._turned_away[key] = self._turned_away.get(key, 0) + lots
        allowed: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for (good, side), own in claims.items():
            sizes, most = [claim for _, _, claim in own], market.goods[good].noncompetitive
            if most is not None and sum(sizes) > most:
                sizes = apportion(most, sizes, Random(self.plain.draw("market bids", good, side)))
            self._turned_away[good, side] -= sum(sizes)
            for (bidder, index, _), lots in zip(own, sizes, strict=True):
                allowed[bidder][index] = lots
        return allowed

    def _book(self) -> Book:
        market, book = self._market, Book(self._market, self.lists)
        for owner, bidder in enumerate(book.bidders if self._marked or self.plain.budgets else ()):
            start, end = book.ends[owner : owner + 2]
            for index in self._marked.get(bidder, ()):
                book.at_market[start + self.lists[bidder].starts[index]] = True
            budget = self.plain.budgets.get(bidder)
            if budget is not None and self.plain.scenario.payment_rule.as_bid and not market.sells(bidder):
                # Nobody bids more for a lot than its whole budget.
                most = min(budget // market.money_out(1), limits.TICKS)
                book.value[start:end] = book.value[start:end].clip(max=most)
        return book

    def _check_priced(self, book: Book, won: Integers, accepted: _Ladders, prices: list[int]) -> None:
        for good in sorted(set(book.good[book.at_market & (won != 0)].tolist())):
            is_set = (good, 1) in accepted or (good, -1) in accepted
            if not is_set and not self.plain.scenario.payment_rule.as_bid:
                is_set = prices[good] in book.value[(book.good == good) & ~book.at_market]
            if not is_set or self._way * abs(prices[good]) == limits.TICKS:
                raise MarketError(
                    f"no priced bid sets a price for the market bids on {quoted(self._market.names[good])}; "
                    "some lots must go to a bid that names one, which a noncompetitive limit leaves room for",
                    about=(),
                )

    def _awards(
        self, book: Book, won: Integers, accepted: _Ladders, clearing: Mapping[str, Fraction]
    ) -> dict[str, list[Award]]:
        names, unit = self._market.names, self._way * self._market.tick
        as_bid, at_cut_off = self._rules.payment_rule.as_bid, self._rules.pays_cut_off
        prices: dict[object, Fraction] = {}

        def shared_price(good: int, side: int) -> Fraction:
            if not (as_bid or at_cut_off):
                return clearing[names[good]]
            side = side if (good, side) in accepted else -side
            if at_cut_off:
                return unit * worst(accepted[good, side], side)
            mean = self._way * average(accepted[good, side])
            return self._market.tick * floor(mean + Fraction(1, 2))

        awards: defaultdict[str, list[Award]] = defaultdict(list)
        taken = won.nonzero()[0]
        columns = (book.owner, book.good, book.side, book.value, book.at_market, won)
        for bid, owner, good, side, value, at_market, lots in zip(
            book.bids_of(taken).tolist(), *(by[taken].tolist() for by in columns), strict=True
        ):
            is_own = as_bid and not at_market
            if (key := value if is_own else (good, side)) not in prices:
                prices[key] = unit * value if is_own else shared_price(good, side)
            bidder = book.bidders[owner]
            awards[bidder].append(Award(bidder, bid, names[good], lots, prices[key]))
        return awards
