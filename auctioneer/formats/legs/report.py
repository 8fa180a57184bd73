"""What the log says of the market after each round: prices, demand, the ledger and clinching."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from operator import itemgetter

from auctioneer.formats.legs.leg import Leg, Spot, ledger
from auctioneer.market import Bundle
from auctioneer.market.clearing.network import NO_DEMAND, Clearing
from auctioneer.market.demand.wire import write_set
from auctioneer.protocol.excess_demands import ExcessWatch
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted


class Reporter:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._market = proceedings, proceedings.market
        market = proceedings.market
        only_buyers = not any(market.may_sell.values())
        rising = market.signs == [1] and market.start[0] == market.reserves.get(0)
        # Only then do the clinches add up to the payments.
        self._clinching = rising and only_buyers and proceedings.scenario.payment_rule.truthful
        self._clinched: Counter[str] = Counter()
        self._held: set[str] = set()
        self._answered_for = 0
        self._excesses = ExcessWatch(proceedings)

    def show(self, spot: Spot, clearing: Clearing) -> None:
        market = self._market
        low, high = [0] * len(market.goods), [0] * len(market.goods)
        for demand in spot.demands().values():
            for good, (fewest, most) in demand.ranges.items():
                if good >= 0:
                    low[good] += fewest
                    high[good] += most
        pressure: dict[int, list[str]] = {1: [], -1: []}
        for direction in filter(None, (clearing.direction(1, "lowest"), clearing.direction(-1, "highest"))):
            for good in direction.moving:
                pressure[direction.sign * market.signs[good]].append(market.names[good])
        self._proceedings.report |= {
            "prices": market.written_prices(spot.prices),
            "demand": {
                name: list(market.range_across(g, low[g], high[g])) for g, name in enumerate(market.names)
            },
            "over_demanded": pressure[1],
            "under_demanded": pressure[-1],
            "ledger": {name: market.written_money(u) for name, u in ledger(spot).items() if u},
        }
        if self._clinching:
            self._proceedings.report["clinched"] = dict(self._clinched)
        if spot.leg.holds:
            self._show_holds(spot)

    def flag_excesses(self, leg: Leg, *, quiet: bool) -> None:
        signs = self._market.signs
        for bidder, pieces in leg.answered.items():
            for piece in pieces[1:] if leg.ticks else pieces:
                spans = piece.standing.ranges.items()
                fewest = {good: span[signs[good] < 0] for good, span in spans if good >= 0}
                self._excesses.review(bidder, fewest, quiet=quiet)

    def passed(self, start: Spot, end: Spot) -> None:
        """Note the lots clinched on this stretch of a rising leg: those that the others no longer want.

        Ausubel (2004). Their prices add up to the Vickrey payment.
        """
        leg = start.leg
        if not (self._clinching and leg.direction.sign > 0):
            return
        # Only a bidder who wants more than the whole excess can clinch, so the largest come first.
        largest = sorted(
            (-pieces[0].exposure, n, name) for n, (name, pieces) in enumerate(leg.pieces.items())
        )
        for stop, (_, slope) in zip(leg.stops, leg.profile, strict=True):
            if start.after <= stop < end.after:
                large = sorted(largest[: bisect_left(largest, (slope,))], key=itemgetter(1))
                # With no excess left, on the way to the highest price, each has clinched all it wants.
                totals = {name: leg.piece(name, stop).exposure + slope for _, _, name in large}
                self._clinch(Spot(leg, stop), totals)

    def allocated(self, spot: Spot, allocation: Mapping[str, Bundle]) -> None:
        """Whatever was not clinched on the way up is clinched at the final price."""
        if self._clinching:
            self._clinch(spot, {bidder: allocation[bidder].get(0, 0) for bidder in self._proceedings.bidders})
            self._proceedings.report["clinched"] = dict(self._clinched)

    def _show_holds(self, spot: Spot) -> None:
        proceedings, leg = self._proceedings, spot.leg
        for bidder, hold in spot.holds.items():
            if bidder not in self._held and hold.cause == "budget":
                proceedings.stop_at_budget(bidder)
            elif bidder not in self._held and hold.cause == "limit":
                proceedings.note(f"Prices can go no further, so {quoted(bidder)} is held to its bids there.")
            self._held.add(bidder)
            if self._answered_for < leg.number == len(proceedings.history):
                self._show_answer(leg, bidder, hold.after)
        self._answered_for = leg.number

    def _show_answer(self, leg: Leg, bidder: str, first: int) -> None:
        """The house's answer, which can have a change before the first tick, where the bidder leaves."""
        before = leg.origin.demand(bidder) if leg.origin else NO_DEMAND
        changes = [
            {"after": piece.after, "demand": write_set(self._market, piece.demand)}
            for piece in leg.pieces[bidder]
            if piece.after >= first and (piece.after or piece.demand != before)
        ]
        standing = write_set(self._market, before.face(leg.direction.raised))
        answer = {"changes": changes} if leg.origin else {"demand": standing}
        self._proceedings.answer_for(bidder, {"standing": standing} if leg.origin else {}, answer)

    def _clinch(self, spot: Spot, totals: Mapping[str, int]) -> None:
        for bidder, lots in totals.items():
            if lots > self._clinched[bidder]:
                (price,) = self._market.written_prices(spot.prices).values()
                event = {"bidder": bidder, "lots": lots - self._clinched[bidder], "price": price}
                self._proceedings.report.setdefault("clinches", []).append(event)
                self._clinched[bidder] = lots
