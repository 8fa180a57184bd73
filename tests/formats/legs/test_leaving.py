"""Leaving a binding auction, and the activity rule, against brute force."""

import random
from itertools import product

import pytest

from auctioneer.engine.replay import _hear, logged_scenario, replay
from auctioneer.formats.legs.leg import Spot
from auctioneer.formats.legs.leg_tree import LegTree
from auctioneer.market.clearing.membership import contains
from auctioneer.protocol.proceedings import Proceedings
from tests import markets
from tests.engine.misbehaving import erratic, from_round, gone, play_badly
from tests.engine.playing import play
from tests.extras import seeded
from tests.oracle import Oracle, amount


def capped(table, prices):
    """The valuation whose utility is U(min(q, prices)): any lot can be handed back at those prices."""
    values = {}
    for row, value in table.items():
        for part in product(*(range(lots + 1) for lots in row)):
            kept = value - sum(price * (a - b) for price, a, b in zip(prices, row, part, strict=True))
            values[part] = max(kept, values.get(part, kept))
    return values


@pytest.mark.parametrize(
    "economy", [markets.buyers, markets.tables, markets.negative_bids, markets.one_lot_each]
)
@seeded(3, 14)
def test_leaving_an_ascending_auction_gives_the_prices_of_the_capped_valuation(economy, seeds):
    moved = 0
    for seed in seeds:
        scenario = economy(seed) | {"step": 1 + seed % 3}
        whole = play(scenario | {"binding": True})
        for entry in whole.rounds[1:]:
            if entry["settlement"] or not entry["seats"]:
                continue
            leaver = random.Random(seed).choice(list(entry["seats"]))
            played = play_badly(scenario | {"binding": True}, {leaver: (gone, from_round(entry["round"]))})
            oracle = Oracle(scenario | {"binding": True})
            at = list(map(amount, entry["question"]["prices"].values()))
            oracle.tables[leaver] = capped(oracle.tables[leaver], at)
            oracle.check(played.result, payments=None)
            if not played.result["unsettled"] and len(scenario["goods"]) == 1:
                oracle.check(played.result)
            moved += played.result["prices"] != whole.result["prices"]
    assert moved


def statements(played, bidder, goods):
    """Each bundle that a bidder listed or left standing, tick by tick: its prices and its ledger value."""
    proceedings = Proceedings(logged_scenario(played.entries[0]))
    for entry in played.rounds:
        _hear(proceedings, entry)
    for leg in LegTree(proceedings).legs.values():
        for after in range(leg.ticks + 1) if bidder in leg.answered and not leg.settlement else ():
            spot = Spot(leg, after)
            rows = product(range(4), repeat=len(goods))
            best = [row for row in rows if contains(spot.demand(bidder), dict(enumerate(row)))]
            yield spot.prices, spot.utility(bidder), best


def agree(said):
    values = {
        (row, utility + sum(map(int.__mul__, row, prices))) for prices, utility, best in said for row in best
    }
    return all(
        value - sum(map(int.__mul__, row, prices)) <= utility
        for row, value in values
        for prices, utility, _ in said
    )


@pytest.mark.parametrize("binding", [False, True])
@seeded(8, 25)
def test_a_contradiction_is_noticed_exactly_when_no_values_give_the_answers(binding, seeds):
    noticed = 0
    for seed in seeds:
        scenario = markets.with_starts(markets.buyers(seed), seed)
        scenario |= {"format": "two-phase", "step": 2, "payments": "clearing", "binding": binding}
        played = play_badly(scenario, {"b0": (erratic, from_round(2 + seed % 2))}, seed)
        flagged = any("no one set of values" in flag["text"] for flag in replay(played.lines).flags)
        assert agree(list(statements(played, "b0", scenario["goods"]))) == (not flagged)
        assert not (binding and flagged)
        noticed += flagged or any("bids are binding" in refusal for refusal in played.refusals)
    assert len(seeds) / 5 < noticed < len(seeds)
