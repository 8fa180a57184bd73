"""The queue's shortcuts against working it lot by lot."""

import random
from copy import deepcopy

import pytest

from auctioneer.formats.spectrum_clock.bid_queue import Queued, Room, work
from auctioneer.market import UNLIMITED


@pytest.mark.parametrize("lots", [7, 100, 10**9])
def test_a_swap_of_many_lots_through_one_spare_lot_is_not_worked_lot_by_lot(lots):
    queue = [
        Queued("A", 0, -lots, 1),
        Queued("A", 1, lots, 1),
        Queued("B", 1, 2 - lots, 1),
        Queued("B", 0, lots - 2, 1),
    ]
    excess = [1, 0]
    work(queue, excess, {"A": Room(0, 10**12), "B": Room(0, 10**12)})
    assert [bid.applied for bid in queue] == [lots - 1, lots - 1, lots - 2, lots - 2]
    assert excess == [0, 1]


def test_so_is_a_swap_between_goods_of_unequal_points():
    lots = 10**8
    queue = [
        Queued("A", 0, -lots, 2),
        Queued("A", 1, 2 * lots, 1),
        Queued("B", 1, -2 * lots, 1),
        Queued("B", 0, lots, 2),
    ]
    work(queue, [1, 0], {"A": Room(0, UNLIMITED), "B": Room(0, UNLIMITED)})
    assert not any(bid.left for bid in queue)


def test_so_is_a_swap_that_fills_one_cap_and_empties_another():
    lots = 10**9
    queue = [
        Queued("A", 0, -lots, 1, (0,)),
        Queued("A", 1, lots, 1, (3,)),
        Queued("B", 1, -lots, 1, (3,)),
        Queued("B", 0, lots, 1, (0,)),
    ]
    work(queue, [1, 0], {"A": Room(0, UNLIMITED, [lots]), "B": Room(0, UNLIMITED, [0])})
    assert [bid.applied for bid in queue] == [lots // 3 + 1, *[lots // 3] * 3]


@pytest.mark.parametrize("caps", [0, 2])
def test_long_circles_of_switches_end_as_they_do_step_by_step(caps):
    for rng in map(random.Random, range(300)):
        weights = [tuple(rng.choice([0, 1, 1, 3]) for _ in range(caps)) for _ in range(3)]
        points = [rng.choice([1, 1, 2, 3]) for _ in range(3)]
        queue = [
            Queued(bidder, good, way * rng.randint(1, 80), points[good], weights[good])
            for bidder in "ABCD"
            for good, way in zip(rng.sample(range(3), 3), (-1, 1, rng.choice([-1, 1])), strict=True)
        ]
        rng.shuffle(queue)
        excess = [rng.choice([0, 0, 1, 2]) for _ in points]
        rooms = {bidder: Room(rng.randint(0, 2), rng.choice([0, 9, UNLIMITED])) for bidder in "ABCD"}
        for room in rooms.values():
            room.weights = [rng.choice([0, 2, 20, 60, 500]) for _ in range(caps)]
        plain, spare, free = deepcopy((queue, excess, rooms))
        work(queue, excess, rooms)

        def possible(bid, spare=spare, free=free):
            room = free[bid.bidder]
            sizes = zip((room.lots, room.points, *room.weights), (1, bid.points, *bid.weights), strict=True)
            fits = min(left // size for left, size in sizes if size)
            return min(bid.left, spare[bid.good] if bid.change < 0 else fits)

        while first := next(filter(possible, plain), None):
            added = possible(first) * (1 if first.change > 0 else -1)
            first.applied += abs(added)
            spare[first.good] += added
            free[first.bidder].points -= added * first.points
            free[first.bidder].lots -= added
            for cap, weight in enumerate(first.weights):
                free[first.bidder].weights[cap] -= added * weight
        assert ([bid.applied for bid in queue], excess) == ([bid.applied for bid in plain], spare)
        assert [room.points for room in rooms.values()] == [room.points for room in free.values()]
