"""A job that the options state gives what an independent method gives."""

import itertools
import random
from pathlib import Path

import pytest
from scipy.optimize import linprog

import walras
from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.files.reading import Options, SheetError, read_values
from auctioneer.market import Market
from auctioneer.scenario import limits
from auctioneer.solvers import solve
from tests.extras import seeded
from tests.files.reading.rewrites import read, text, untold

SAMPLES = Path(__file__).parent / "samples"
VALUES, COSTS = {"numbers": "values"}, {"numbers": "costs"}
SIDED = ["buy-quantity=Buy volume", "sell-quantity=Sell volume"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("run", [walras.solve, walras.simulate])
@pytest.mark.parametrize(
    ("name", "options", "prices", "welfare"),
    [
        ("hours.csv", {"column": "good=Hour"}, [10, 30, 50, 70, 90], 250),
        ("costs.csv", COSTS, [2, 3, 1], -6),
        ("tender.csv", COSTS, [700], -700),
        ("transport.csv", COSTS, [4, 5, 9], -560),
        ("budget.csv", VALUES | {"ignore": "Budget"}, [100, 50, 0], 1320),
        ("seats.csv", VALUES, [0, 0, 0], 30),
        ("starting-price.csv", VALUES | {"supply": 1, "column": "price=Amount"}, [70, 25], 120),
        ("cumulative.csv", {"column": "quantity=Cumulative", "cumulative": True}, [10], 50),
        ("ladder.csv", {"column": SIDED, "cumulative": False}, [10], 30),
        ("alternatives.csv", VALUES | {"supply": 1, "one_each": True}, [10, 0], 130),
        ("forms.csv", VALUES, [100, 50, 0], 1320),
        ("residue.csv", {}, [30], 297000),
        ("vase.yaml", {}, [25], 30),
    ],
)
def test_the_samples(run, name, options, prices, welfare):
    result = run(walras.read_scenario(SAMPLES / name, **options))
    assert (list(result.prices.values()), result.welfare) == (prices, welfare)


def test_yaml_may_end_its_lines_as_an_old_mac_does():
    data = (SAMPLES / "vase.yaml").read_bytes()
    assert untold(data.replace(b"\n", b"\r")).scenario == untold(data).scenario


def least_cost(costs, supplies, demands):
    """By linear programming; None if the demands cannot be met."""
    arcs = [(i, j) for i, row in enumerate(costs) for j, cost in enumerate(row) if cost != ""]
    found = linprog(
        [costs[i][j] for i, j in arcs],
        A_ub=[[i == row for i, _ in arcs] for row in range(len(costs))],
        b_ub=supplies,
        A_eq=[[j == column for _, j in arcs] for column in range(len(demands))],
        b_eq=demands,
    )
    return round(found.fun) if found.status == 0 else None


@seeded(12, 60)
def test_transport_tables_against_linear_programming(seeds):
    seen = set()
    for seed in seeds:
        chance = random.Random(seed)
        costs = [[chance.choice([0, 1, 2, 3, 5, ""]) if i + j else 4 for j in range(3)] for i in range(4)]
        supplies, demands = chance.choices([1, 2, 4], k=4), chance.choices([1, 2, 3], k=3)
        rows = [["Plant", *"XYZ", "Supply"], *([f"p{i}", *costs[i], supplies[i]] for i in range(4))]
        rows.append(["Demand", *demands, ""])
        table = text(zip(*rows, strict=True) if seed % 2 else rows)
        told = {"numbers": "costs", "shape": "transposed" if seed % 2 else None}
        if (best := least_cost(costs, supplies, demands)) is None:
            seen.add("short")
            with pytest.raises(SheetError, match="short of"):
                read(table, **told)
            continue
        scenario = read_scenario(read(table, **told).scenario)
        result = solve(scenario)
        without = [least_cost(costs, [*supplies[:i], 0, *supplies[i + 1 :]], demands) for i in range(4)]
        assert (result.welfare, result.unsold) == (-best, {})
        assert scenario.payments == ("clearing" if None in without else "vickrey")
        seen.add(scenario.payments)
    assert seen == {"short", "clearing", "vickrey"}


def test_ranks_place_the_most_and_then_as_high_as_can_be():
    for seed in range(40):
        chance = random.Random(seed)
        lists = [chance.sample("WXYZ", chance.randint(1, 3)) for _ in range(4)]
        rows = [
            [f"s{n}", *(own.index(g) + 1 if g in own else "" for g in "WXYZ")] for n, own in enumerate(lists)
        ]
        reading = read(text([["Student", *"WXYZ"], *rows]), numbers="ranks")
        won = solve(read_scenario(reading.scenario)).allocation
        got = [lists[int(who[1:])].index(good) + 1 for who, own in won.items() for good in own]
        plans = (
            [own.index(good) + 1 for own, good in zip(lists, order, strict=True) if good in own]
            for order in itertools.permutations("WXYZ")
        )
        assert (-len(got), sum(got)) == min((-len(plan), sum(plan)) for plan in plans)


def test_curves_clear_where_their_steps_do():
    for seed in range(20):
        chance = random.Random(seed)
        buys, sells = (chance.choices(range(1, 4), k=5) for _ in range(2))
        steps = [[price + 1, buys[price], sells[price]] for price in range(5)]
        totals = [[price + 1, sum(buys[price:]), sum(sells[: price + 1])] for price in range(5)]
        chance.shuffle(totals)
        one, other = (
            solve(read_scenario(read(text([["Price", "Buy", "Sell"], *rows]), cumulative=stated).scenario))
            for rows, stated in ((steps, False), (totals, True))
        )
        assert (one.prices, one.welfare) == (other.prices, other.welfare)


def test_clearing_payments_are_announced():
    reading = read((SAMPLES / "costs.csv").read_bytes(), "costs")
    assert any("no bound" in note and "clearing payments" in note for note in reading.proposal.notes)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("Name,A,B\nAda,1,2\n", {"numbers": "costs"}, "fall 1 short of the 2"),
        ("Side,Price\nsell,1\nbuy,2\n", {"numbers": "costs"}, "row 3: .*this one buys"),
        ("Name,A,B\nAda,1,0\n", {"numbers": "ranks"}, 'row 2: the rank of "B" is below 1'),
        ("Name,Qty,Price\nAda,2,5\n", {"one_each": True}, "row 2: .*a quantity other than 1"),
        ("Item,Price\nVase,5\n", {"one_each": True}, "no column is the bidder"),
        ("Qty,Price\n9,5\n7,4\n", {"cumulative": True}, "row 3: .*less is bought at 4 than at 5 in row 2"),
        ("Name,A\nAda,1\n", {"cumulative": True}, "need a list of bids"),
        ("Price,X,Y\n1,2,3\n", {"column": ["buy-quantity=X"]}, "which column is the sell-quantity"),
        ("Price,Buy,Sell\n1,2,3\n,2,3\n", {}, 'row 3, column "Buy": this quantity has no price'),
        ("Name,A\nAda,1\n", {"row": ["supply=Eve"]}, 'there is no row "Eve"'),
        ("Name,A\nAda,1\n", {"row": ["ignore=Ada"]}, "no rows of data are left"),
        ("Qty,Price\n100,5\n0.00000001,4\n", {"supply": ["1"]}, "row 3: .*such as 0.00000001"),
    ],
)
def test_a_job_that_the_file_cannot_be_is_refused(table, options, message):
    with pytest.raises(SheetError, match=message):
        read(table, **options)


def test_an_order_book_is_bound_by_the_limit_on_bids():
    orders = "".join(f"buy,{n % 9}\nsell,{5 + n % 7}\n" for n in range(limits.BIDDERS // 2 + 1))
    scenario = parse_scenario(read(f"Side,Price\n{orders}").scenario)
    assert len(scenario.bidders) == limits.BIDDERS + 2
    assert parse_scenario(scenario.without_valuations().to_json(), logged=True).goods == scenario.goods


def test_a_bidders_own_curve():
    scenario = parse_scenario({"goods": [{"name": "oats", "supply": 9}], "bidders": [{"name": "ann"}]})
    brief = Market(scenario).brief("ann").model_dump(mode="json")
    reading = read_values(b"Price,Qty\n9,2\n7,5\n", brief, Options(cumulative=True))
    assert [bid["quantity"] for bid in reading.valuation["bids"]] == [2, 3]
