"""`walras compare`, against the textbook and against enumeration."""

import csv
import io
import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import walras
from auctioneer.engine.welfare import value_of
from auctioneer.market import Market
from auctioneer.study import efficiency, strategies
from auctioneer.study.draws import drawn
from tests import markets
from tests.cli import command
from tests.conftest import lacking
from tests.engine.test_house_money import buyer, case
from tests.engine.test_limits import offer
from tests.extras import extra
from tests.oracle import Oracle
from walras.cli.comparison_table import comparison_lines

LICENCES, PAINTING = command.EXAMPLES / "five-licences.json", command.EXAMPLES / "one-item.json"
BRIEF = {"tick": "1", "lot": "1"}


def test_the_rows_of_ausubels_example():
    formats, payments = ["ausubel", "descending", "vickrey-english"], ["vickrey", "clearing", "as-bid"]
    rows = walras.compare(LICENCES, formats=formats, payments=payments)
    assert [row["revenue"] for row in rows] == [385, 425, None, 385, 425, 589, None, None, None]
    assert {row["efficiency"] for row in rows if not row["reason"]} == {1}
    assert "never learns" in rows[2]["reason"] and "at most one" in rows[6]["reason"]
    asked = []
    bots = {}
    scenario = walras.read_scenario(LICENCES)
    for bidder in scenario.bidders:
        bot = walras.Bot(Market(scenario), bidder.name, bidder.valuation)
        bots[bidder.name] = lambda question, bot=bot: asked.append(question) or bot.answer(question)
    result = walras.simulate(scenario, answerers=bots)
    assert (rows[0]["rounds"], rows[0]["questions"]) == (result.rounds, len(asked))


def test_first_price_bidders_who_shade_raise_the_vickrey_revenue():
    """Vickrey (1961): with three values uniform on [0, 900], either rule raises 450 on average."""
    market = {"formats": ["product-mix"], "draws": 100, "high": 900}
    (first,) = walras.compare(PAINTING, payments=["as-bid"], strategies={"*": "shade"}, **market)
    (second,) = walras.compare(PAINTING, payments=["vickrey"], **market)
    for row in (first, second):
        low, high = row["intervals"]["revenue"]
        assert low < 450 < high < low + 90
    low, high = second["intervals"]["revenue"]
    assert low < first["revenue"] < high < first["sincere_revenue"]


def test_asking_for_fewer_lots_gains_under_clearing_and_never_under_vickrey():
    rules = {"payments": ["clearing", "vickrey"], "strategies": {"A": "fewer"}}
    clearing, vickrey = walras.compare(LICENCES, **rules)
    assert (clearing["gains"], vickrey["gains"]) == ({"A": 86 - 84}, {"A": 85 - 103})
    assert clearing["efficiency"] == (589 - 103 + 85) / 589
    small = [drawn(walras.read_scenario(LICENCES), number, None, Fraction(12)) for number in range(25)]
    gains = [[row["gains"]["A"] for row in walras.compare(each, **rules)] for each in small]
    assert max(each[0] for each in gains) > 0 >= max(each[1] for each in gains)


def test_the_interval_of_an_efficiency_stops_at_one():
    (row,) = walras.compare(LICENCES, formats="product-mix", draws=6, strategies={"A": "fewer"})
    low, high = row["intervals"]["efficiency"]
    assert high == 1 < 2 * row["efficiency"] - low


def test_the_table_gives_a_reason_once_for_all_its_pairings():
    formats, payments = ["ausubel", "descending", "product-mix"], ["clearing", "vickrey"]
    rows = walras.compare(command.EXAMPLES / "spectrum-sale.json", formats=formats, payments=payments)
    (line,) = (line for line in comparison_lines(rows, None) if "not one of substitutes" in line)
    assert line.startswith("ausubel with clearing or vickrey, descending with clearing or vickrey, product")


def test_a_leaver_loses_all_unless_bids_bind():
    (row,) = walras.compare(PAINTING, formats="ausubel", strategies={"first": "leave:1"})
    assert (row["gains"], row["efficiency"], row["revenue"]) == ({"first": -2}, 0.8, 5)


def test_sellers_shade_upwards_and_drop_their_dearest_lots():
    bids = [{"quantity": 2, "values": {"salt": cost}, "side": "sell"} for cost in ("12", "8")]
    offers = {"kind": "bids", "bids": bids}
    shaded = strategies.shade(offers, BRIEF, Fraction(4, 5))
    assert [bid["values"]["salt"] for bid in shaded["bids"]] == ["15", "10"]
    assert strategies.fewer(offers, BRIEF, 3)["bids"] == [bids[1] | {"quantity": 1}]


def test_the_value_of_any_bundle_is_that_of_the_best_way_to_fill_the_bids():
    chance = random.Random(1)
    for _ in range(40):
        bids = [
            {
                "quantity": 1,
                "values": {name: chance.randint(-2, 5) for name in chance.sample("xy", chance.randint(1, 2))},
                "side": chance.choice(["buy", "sell"]),
            }
            for _ in range(4)
        ]
        trader = {"name": "t", "may_sell": {"x": 4, "y": 4}, "valuation": {"kind": "bids", "bids": bids}}
        scenario = walras.read_scenario({"goods": [{"name": "x"}, {"name": "y"}], "bidders": [trader]})
        best = {}
        for taken in itertools.product(*([None, *bid["values"]] for bid in bids)):
            lots, value = {"x": 0, "y": 0}, 0
            for bid, name in zip(bids, taken, strict=True):
                if name:
                    side = 1 if bid["side"] == "buy" else -1
                    lots[name], value = lots[name] + side, value + side * bid["values"][name]
            best[lots["x"], lots["y"]] = max(value, best.get((lots["x"], lots["y"]), value))
        for (x, y), value in best.items():
            assert value_of(Market(scenario), scenario.bidders[0], {"x": x, "y": y}) == value


@pytest.mark.parametrize(
    "name", ["central-bank", "road-salt", "shared-rent", "slots-and-gate", "supply-chain", "three-flats"]
)
def test_sincere_bidders_are_efficient_on_drawn_values_of_every_kind(name):
    scenario = walras.read_scenario(command.EXAMPLES / f"{name}.json")
    if not all(efficiency.has_money_values(bidder, scenario) for bidder in scenario.bidders):
        assert walras.compare(scenario, formats=[scenario.format])[0]["efficiency"] is None
        with pytest.raises(walras.ScenarioError, match="no values in money"):
            walras.compare(scenario, draws=2)
        return
    (row,) = walras.compare(scenario, formats=[scenario.format], draws=2)
    assert (row["efficiency"], row["draws"], row["reason"]) == (1, 2, None)
    assert drawn(scenario, 0, None, None).bidders != scenario.bidders


def test_efficiency_is_measured_against_the_best_without_limits():
    rows = walras.compare(case("set-aside"))
    assert {row["efficiency"] for row in rows if not row["reason"]} == {220 / 400}
    scenario = walras.read_scenario(LICENCES).to_json()
    scenario["bidders"][0]["max_lots"] = 2
    assert walras.compare(scenario, formats="ausubel")[0]["efficiency"] == (589 - 103 + 85) / 589


def test_the_best_has_no_lots_that_do_not_exist_and_no_ceiling_between_bidders():
    scenario = case("short-at-ceiling")
    assert walras.compare(scenario, formats="ausubel")[0]["efficiency"] == 1
    scenario["bidders"].append(offer("dear", 2, 40))
    assert walras.compare(scenario, formats="ausubel")[0]["efficiency"] == 80 / 100


def test_each_step_has_a_row_where_prices_move_by_steps():
    rows = walras.compare(LICENCES, formats=["ausubel", "product-mix"], steps=[5, "20.0", "5"])
    assert [(row["format"], row["step"]) for row in rows] == [
        ("ausubel", "5"),
        ("ausubel", "20"),
        ("product-mix", None),
    ]
    scenario = walras.read_scenario(LICENCES).to_json()
    for row in rows[:2]:
        assert row["rounds"] == walras.simulate(scenario | {"step": row["step"]}).rounds
    assert rows[0]["rounds"] > rows[1]["rounds"]


def test_draws_keep_a_strong_bidder_strong():
    bidders = [buyer("strong", 1, 1000), buyer("weak", 1, 10)]
    scenario = walras.read_scenario({"goods": [{"name": "x"}], "bidders": bidders})

    def values(low=None, high=None):
        draws = (drawn(scenario, number, low, high).bidders for number in range(60))
        return zip(*([each.valuation.bids[0].values["x"] for each in draw] for draw in draws), strict=True)

    strong, weak = values()
    assert min(strong) < 100 and 900 < max(strong) <= 1000 and set(weak) == set(range(11))
    strong, weak = values(low=Fraction(50))
    assert min(strong) >= 50 and max(strong) > 900 and set(weak) == {50}
    assert all(400 < max(each) <= 500 for each in values(high=Fraction(500)))


@pytest.mark.parametrize("economy", [markets.tables, markets.complements, markets.negative_bids])
@pytest.mark.parametrize(("low", "high"), [(1000, 2000), (0, 3)])
def test_low_and_high_hold_for_values_that_move_together(economy, low, high):
    tops = []
    for seed in range(4):
        scenario = walras.read_scenario(economy(seed))
        again = drawn(scenario, seed, Fraction(low), Fraction(high))
        assert walras.solve(again, "steepest-descent").status == "finished"
        for name, table in Oracle(again.to_json() | {"binding": False}).tables.items():
            steps = (
                (row, (*row[:at], row[at] + 1, *row[at + 1 :])) for row in table for at in range(len(row))
            )
            margins = [table[more] - table[row] for row, more in steps if more in table]
            tops += margins
            if low and again.bidders[int(name[1:])].valuation.kind == "table":
                assert min(margins, default=low) >= low
    assert low + (high - low) / 2 < max(tops) <= high


def test_the_best_allocation_needs_no_equilibrium():
    both = [{"bundle": {}, "value": 0}, {"bundle": {"x": 1, "y": 1}, "value": 30}]
    bidders = [
        {"name": "pair", "valuation": {"kind": "table", "entries": both}},
        {"name": "either", "valuation": {"kind": "unit-demand", "values": {"x": 20, "y": 20}}},
    ]
    scenario = walras.read_scenario({"goods": [{"name": "x"}, {"name": "y"}], "bidders": bidders})
    assert efficiency.best_allocation(scenario) == {"pair": {"x": 1, "y": 1}, "either": {}}


@pytest.mark.parametrize("processes", [False, extra(True)], ids=["worker within", "worker apart"])
def test_any_executor_gives_the_same_numbers(processes):
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        lacking("distributed is not installed")
    job = {"formats": ["product-mix"], "draws": 5, "strategies": {"A": lambda given, _: given | {"limit": 1}}}
    alone = walras.compare(LICENCES, **job)
    with ThreadPoolExecutor(2) as threads:
        assert walras.compare(LICENCES, executor=threads, **job) == alone
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    local |= {"processes": processes, "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        assert walras.compare(LICENCES, executor=client.get_executor(), **job) == alone


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"formats": ["ausbel"]}, 'format: there is none called "ausbel"; did you mean "ausubel"'),
        ({"payments": ["x"]}, "payments: there is none"),
        ({"draws": 0}, "draws: expected"),
        ({"steps": ["fast"]}, 'step: expected "auto"'),
        ({"high": 5}, "need draws"),
        ({"draws": 2, "low": 9, "high": 3}, "no multiple of the tick"),
        ({"strategies": {"Z": "shade"}}, 'no bidder "Z"'),
        ({"strategies": {"A": "shade:80"}}, "shade:80%"),
        ({"strategies": {"A": "fewer:x"}}, "whole number"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(walras.ScenarioError, match=cause):
        walras.compare(LICENCES, **given)


def test_the_command_on_two_cores_writes_the_same_numbers_as_csv_and_a_chart(tmp_path):
    flags = ["--payments", "vickrey", "--payments", "as-bid", "--draws", 6, "--jobs", 2, "--progress"]
    done = command.walras("compare", LICENCES, *flags, "--csv", "--chart", "rules.svg", cwd=tmp_path)
    assert done.returncode == 0 and "6 of 6 draws" in done.stderr
    written, refused = csv.DictReader(io.StringIO(done.stdout.lstrip("\ufeff")))
    (row,) = walras.compare(LICENCES, payments=["vickrey"], draws=6)
    figures = [Fraction(written[name]) for name in ("revenue", "revenue low", "revenue high")]
    assert figures == [row["revenue"], *row["intervals"]["revenue"]]
    assert "never learns" in refused["reason"]
    assert "ausubel, vickrey" in ElementTree.parse(tmp_path / "rules.svg").getroot().itertext()
