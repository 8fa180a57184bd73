"""All that the answers have revealed: each bidder's demand and utility at every price asked about.

The legs form a tree that grows from the opening prices. A bidder who has left is held to its bids from
the first leg that it does not answer, on that leg and all that grow from it.
"""

from itertools import pairwise

from auctioneer.formats.legs.leg import Hold, Leg, Spot
from auctioneer.formats.legs.pieces import in_pieces, piece_at
from auctioneer.formats.legs.questions import DemandQuestion, LegQuestion, is_forced
from auctioneer.formats.legs.shrinking import reaches
from auctioneer.formats.legs.stops import holding_at_the_limit, last_affordable
from auctioneer.market.clearing.network import NO_DEMAND
from auctioneer.market.demand.direction import Direction
from auctioneer.market.valuations.held import HeldBids
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import LogError


def opening_questions(proceedings: Proceedings) -> dict[str, DemandQuestion]:
    start = proceedings.market.start
    return {each: DemandQuestion(start, proceedings.is_within_budget(each)) for each in proceedings.bidders}


class LegTree:
    """The legs so far, for the bidders who are still in."""

    def __init__(self, proceedings: Proceedings) -> None:
        """Take in the history, which must begin with the opening round."""
        self._proceedings, self._market = proceedings, proceedings.market
        self._bidders = list(proceedings.bidders)
        self.opening = Spot(self._open(proceedings.history[0]), 0)
        self.legs = {self.opening.leg.number: self.opening.leg}
        self._leaving: dict[tuple[Spot, Direction, bool], Leg] = {}
        for past in proceedings.history[1:]:
            self._check(past, self.add(past))
        if (last := self.legs[len(self.legs)]).ticks:
            # No clock will walk this leg, since a bidder was withdrawn in its round.
            self.end_last(0 if last.settlement else last.lowest(None).after)

    def add(self, past: Round) -> Leg:
        """Take in one more round of legs."""
        asked = past.sample
        if not isinstance(asked, LegQuestion):
            raise LogError(f"round {past.number}: every round after the first must be a leg")
        origin = self.spot(past.context["from"])
        leg = Leg(self._market, past.number, origin, asked.direction, asked.ticks, settlement=past.settlement)
        if past.settlement:
            self._hear_settlement(past, leg, origin)
        else:
            self._hear_bids(past, leg, origin)
        if past.ended is not None:
            leg.end(past.ended)
        self.legs[leg.number] = self._leaving[origin, leg.direction, leg.settlement] = leg
        return leg

    def end_last(self, after: int) -> None:
        """End the leg of the round that has just closed, unless the log has said where it ended."""
        past = self._proceedings.history[-1]
        if past.ended is None:
            leg = self.legs[past.number]
            past.ended = leg.needed(after)
            leg.end(past.ended)
            for bidder, changes in past.answers.items():
                past.answers[bidder] = tuple(change for change in changes if change[0] <= past.ended)
            for bidder, written in past.under_budget.items():
                past.under_budget[bidder] = LegQuestion.answer_up_to(written, past.ended)

    def spot(self, written: Json) -> Spot:
        leg = self.legs.get(written["round"])
        if leg is None or type(written["after"]) is not int or not 0 <= written["after"] <= leg.ticks:
            raise LogError(f"no leg has a point {written['after']} ticks into round {written['round']}")
        return Spot(leg, written["after"])

    def onward(self, spot: Spot, direction: Direction, *, settlement: bool) -> Spot | None:
        """The same point, on a leg that is already answered from there in this direction.

        What was said in settlement is no bid, so only settlement may use it.
        """
        if spot.leg.direction == direction and spot.after < spot.leg.ticks:
            return spot
        leg = self._leaving.get((spot, direction, False)) or self._leaving.get((spot, direction, settlement))
        return Spot(leg, 0) if leg else None

    def route(self, spot: Spot) -> list[tuple[Spot, Spot]]:
        """The stretches of legs that lead from the opening prices to `spot`."""
        stretches = []
        while spot.leg.origin:
            stretches.append((Spot(spot.leg, 0), spot))
            spot = spot.leg.origin
        return stretches[::-1]

    def has_lost_ties(self, spot: Spot) -> bool:
        """Whether, on the way here, a budget has taken a bundle out of a tie, where it held a price up."""
        budgeted = list(filter(self._proceedings.is_within_budget, self._bidders))
        return any(
            piece.after <= end.after and not reaches(end.leg.direction, before.standing, piece.demand)
            for _, end in (self.route(spot) if budgeted else ())
            for bidder in budgeted
            for before, piece in pairwise(end.leg.answered.get(bidder, ()))
        )

    def lowest(self, without: str | None = None) -> Spot:
        """The first point of the bidding at which h is least; or the first of all for h without a bidder."""
        spots = (leg.lowest(without) for leg in self.legs.values() if without or not leg.settlement)
        return min(
            (spot for spot in spots if spot.after or spot == self.opening), key=lambda at: at.height(without)
        )

    def _open(self, past: Round) -> Leg:
        market, due = self._market, opening_questions(self._proceedings)
        if any(past.questions.get(bidder) != question for bidder, question in due.items()):
            raise LogError("round 1: it does not ask every bidder for its demand at the starting prices")
        leg = Leg(market, past.number, None, Direction(frozenset(), len(market.goods)), 0)
        for bidder in self._bidders:
            if bidder in past.answers:
                leg.pieces[bidder] = in_pieces(leg.direction, [(0, past.answers[bidder])], 0)
                leg.answered[bidder] = leg.pieces[bidder]
            else:
                leg.hold(bidder, Hold(0, HeldBids(leg.prices), "left"), 0)
        self._stop(leg)
        return leg

    def _hear_bids(self, past: Round, leg: Leg, origin: Spot) -> None:
        holds, left, before, after = origin.holds, self._proceedings.left, origin.pieces(), origin.after
        for bidder in self._bidders:
            demand, utility = before[bidder].demand_at(after), before[bidder].utility_at(after)
            if bidder in holds:
                leg.hold(bidder, holds[bidder]._replace(after=0), utility)
            elif bidder in past.answers:
                leg.pieces[bidder] = in_pieces(leg.direction, [(0, demand), *past.answers[bidder]], utility)
                leg.answered[bidder] = leg.pieces[bidder]
            elif bidder in left and left[bidder] <= past.number:
                leg.hold(bidder, Hold(0, HeldBids.at(self._market, leg.prices, demand), "left"), utility)
            elif bidder in past.context.get("circling", ()):
                leg.hold(bidder, Hold(0, HeldBids.at(self._market, leg.prices, demand), "budget"), utility)
            else:
                leg.pieces[bidder] = in_pieces(leg.direction, [(0, demand)], utility)
        self._stop(leg)

    def _hear_settlement(self, past: Round, leg: Leg, origin: Spot) -> None:
        for bidder in self._bidders:
            if before := origin.leg.answered.get(bidder) or origin.leg.pieces.get(bidder):
                piece = piece_at(before, origin.after)
                demands = [(0, piece.demand_at(origin.after)), *past.answers.get(bidder, ())]
                pieces = in_pieces(leg.direction, demands, piece.utility_at(origin.after))
                if bidder in past.answers:
                    leg.pieces[bidder] = leg.answered[bidder] = pieces
                elif is_forced(self._market, bidder, leg.direction, pieces[0].standing):
                    leg.pieces[bidder] = pieces

    def _stop(self, leg: Leg) -> None:
        """Hold each bidder who asks for more than it can pay for from the last tick before, as if it left.

        No answer that a budget has shrunk does that, but those in auctions begun by engine 2 can.
        """
        market, money = self._market, self._market.money_out(1)
        for bidder, budget in self._proceedings.budgets.items():
            if bidder not in leg.answered or self._proceedings.is_within_budget(bidder):
                continue
            if (last := last_affordable(leg, bidder, budget / money)) is not None:
                spot = Spot(leg, max(last, 0))
                bids = HeldBids.at(market, spot.prices, spot.demand(bidder) if last >= 0 else NO_DEMAND)
                leg.hold(bidder, Hold(spot.after, bids, "budget"), spot.utility(bidder))
        for bidder, hold in list(leg.holds.items()):
            most = hold.bids.most_cost
            if most is not None and (last := last_affordable(leg, bidder, most)) is not None:
                released = Hold(last, HeldBids(leg.prices), hold.cause)
                leg.hold(bidder, released, Spot(leg, last).utility(bidder))
        for bidder in holding_at_the_limit(leg) if self._proceedings.scenario.binding and leg.ticks else ():
            if bidder not in leg.holds:
                end = Spot(leg, leg.ticks)
                bids = HeldBids.at(market, end.prices, end.demand(bidder))
                leg.hold(bidder, Hold(leg.ticks, bids, "limit"), end.utility(bidder))

    def _check(self, past: Round, leg: Leg) -> None:
        for bidder in self._bidders:
            if bidder in past.answers:
                pieces = leg.answered.get(bidder)
                follows = pieces and past.questions[bidder] == LegQuestion(
                    leg.prices,
                    leg.direction,
                    leg.asked_ticks,
                    pieces[0].standing,
                    within_budget=self._proceedings.is_within_budget(bidder),
                )
            else:
                follows = (
                    past.settlement
                    or bidder in leg.holds
                    or is_forced(self._market, bidder, leg.direction, leg.pieces[bidder][0].standing)
                )
            if not follows:
                raise LogError(
                    f"round {past.number}: the question to {quoted(bidder)} does not follow from its answers"
                )
