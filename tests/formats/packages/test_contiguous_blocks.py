"""Runs of blocks, against trying every order of the bidders."""

import math
import random
from itertools import accumulate, permutations

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from tests.engine.playing import play
from tests.extras import seeded
from tests.formats.packages.brute_force import Game


def band(sizes, unsold=0, **rules):
    goods = [{"name": str(block)} for block in range(sum(sizes.values()) + unsold)]
    bidders = [{"name": name, "blocks": blocks} for name, blocks in sizes.items()]
    return {"format": "contiguous-blocks", "seed": 1, "goods": goods, "bidders": bidders, **rules}


def run(start, size):
    return {str(block): 1 for block in range(start, start + size)}


def layouts(sizes, unsold):
    sizes = sizes | {None: unsold}
    for order in permutations(sizes):
        starts = accumulate((sizes[name] for name in order), initial=0)
        yield {name: start for name, start in zip(order, starts, strict=False) if name}


class Assignment(Game):
    def __init__(self, every, bids):
        self._every, self._bids = every, bids
        self.welfare = self.without([])

    def without(self, names):
        counted = [name for name in self._bids if name not in names]
        return max(sum(self._bids[name][each[name]] for name in counted) for each in self._every)


def drawn(seed):
    rng = random.Random(seed)
    sizes, unsold = (
        {name: rng.randint(1, 3) for name in "abcd"[: rng.randint(1, 4)]},
        rng.choice([0, 0, 1, 2]),
    )
    every = list(layouts(sizes, unsold))
    bids = {name: {each[name]: rng.choice([0, 0, 1, 2, 5, 9]) for each in every} for name in sizes}
    return sizes, unsold, every, bids


@pytest.mark.parametrize("payments", ["core", "vickrey"])
@seeded(25, 150)
def test_the_best_layout_wins_and_a_bidder_without_its_bids_is_still_placed(seeds, payments):
    for seed in seeds:
        sizes, unsold, every, bids = drawn(seed)

        def answerer(name, sizes=sizes, bids=bids):
            def answer(question):
                assert [int(first) for first, _ in question["runs"]] == sorted(bids[name])
                return {
                    "bids": [{"bundle": run(at, sizes[name]), "value": bid} for at, bid in bids[name].items()]
                }

            return answer

        played = play(band(sizes, unsold, payments=payments), {name: answerer(name) for name in sizes})
        starts = {name: min(map(int, bundle)) for name, bundle in played.result["allocation"].items()}
        assert starts in every
        assert played.result["allocation"] == {name: run(starts[name], sizes[name]) for name in sizes}
        game, won = Assignment(every, bids), {name: bids[name][starts[name]] for name in sizes}
        assert sum(won.values()) == game.welfare
        if payments == "core":
            kept = {name: math.floor(each + 0.01) for name, each in game.core_surpluses([*sizes]).items()}
        else:
            kept = {name: game.welfare - game.without([name]) for name in sizes}
        assert played.result["payments"] == {name: str(won[name] - kept[name]) for name in sizes}
        verdict = walras.replay(played.lines)
        assert (verdict.problems, verdict.reservations, verdict.rerun) == ([], [], "same")


def test_a_bot_bids_what_a_run_is_worth_above_the_worst_and_one_who_leaves_is_placed():
    scenario = band({"Ann": 2, "Bo": 1}, payments="as-bid")
    scenario["bidders"][0]["valuation"] = {"kind": "marginal", "values": {"0": [50], "1": [50], "2": [58]}}
    result = play(scenario, {"Bo": lambda question: None}).result
    assert result["allocation"] == {"Ann": run(1, 2), "Bo": run(0, 1)}
    assert (result["payments"], result["left"]) == ({"Ann": "8", "Bo": "0"}, ["Bo"])


def test_a_run_must_leave_room_for_the_others():
    auction = Auction(read_scenario(band({"Ann": 2, "Bo": 2})))
    with pytest.raises(walras.AnswerError, match="none of the seat's runs"):
        auction.judge("Ann", {"bids": [{"bundle": run(1, 2), "value": 5}]})


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"goods": [{"name": "0"}]}, "their blocks come to 4, and there are 1"),
        ({"goods": [{"name": "0", "supply": 4}]}, "each good is one block"),
        ({"bidders": [{"name": "Ann"}]}, "say how many blocks"),
        ({"format": "sealed-packages"}, "only the format contiguous-blocks has this"),
    ],
)
def test_refusals(change, cause):
    with pytest.raises(walras.ScenarioError, match=cause):
        read_scenario(band({"Ann": 2, "Bo": 2}) | change)
