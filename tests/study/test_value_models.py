"""Comparisons on drawn models and on a user's own sampler, and synergy in the spectrum clock."""

import csv
import io
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from random import Random

import pytest

import walras
from auctioneer.engine.welfare import welfare_of
from auctioneer.market import Market
from auctioneer.market.valuations.synergy import Synergy
from auctioneer.study.efficiency import best_allocation
from auctioneer.study.value_models import model_market
from tests.cli import command
from tests.engine.playing import example
from tests.formats.packages.brute_force import best_of_model

ITEM = {"goods": [{"name": "item"}], "bidders": [{"name": "Ann"}, {"name": "Bo"}]}


def wants(value):
    return {"kind": "unit-demand", "values": {"item": value}}


def as_table(market, spec):
    synergy = Synergy(market, spec)
    bundles = map(synergy.bundle, range(len(synergy.values())))
    entries = [
        {"bundle": market.bundle_out(bundle), "value": value}
        for bundle, value in zip(bundles, synergy.values().tolist(), strict=True)
        if len(bundle) <= synergy.limit
    ]
    return {"kind": "table", "entries": entries}


@pytest.mark.parametrize("model", ["gsvm", "lsvm"])
def test_efficiency_is_against_the_true_best_whatever_the_format(model):
    market = model_market(model, Random(1))
    scenario = walras.read_scenario(market | {"format": "spectrum-clock", "max_rounds": 2})
    assert welfare_of(scenario, best_allocation(scenario)) == best_of_model(market)


@pytest.mark.parametrize(
    ("limits", "rules"),
    [
        ({}, []),
        ({"budget": 90}, []),
        ({"max_lots": 3, "may_buy": {"C": 0}}, []),
        ({"eligibility": 4}, [{"kind": "cap", "weights": {"A": 2, "B": 1}, "most": 2}]),
    ],
)
def test_in_the_spectrum_clock_a_synergy_bids_as_its_whole_table_does(limits, rules):
    given = example("six-licences") | {"format": "spectrum-clock", "step": 4, "seed": 1, "rules": rules}
    given["bidders"] = [bidder | limits for bidder in given["bidders"]]
    scenario = walras.read_scenario(given)
    tabled = [
        written | {"valuation": as_table(Market(scenario), bidder.valuation)}
        for written, bidder in zip(given["bidders"], scenario.bidders, strict=True)
    ]
    one, other = (walras.simulate(each) for each in (given, given | {"bidders": tabled}))
    assert (one.allocation, one.prices, one.rounds) == (other.allocation, other.prices, other.rounds)
    assert one.rounds > 2


def test_a_sampler_gives_the_values_and_each_draw_its_row():
    drawn = []

    def sampler(scenario, rng):
        drawn.append(values := rng.sample(range(1, 100), len(scenario.bidders)))
        return {bidder.name: wants(value) for bidder, value in zip(scenario.bidders, values, strict=True)}

    rows = walras.compare(ITEM, formats="product-mix", draws=4, sampler=sampler, each_draw=True)
    assert [(row["draw"], row["revenue"]) for row in rows] == list(enumerate(map(min, drawn[-4:]), start=1))
    (means,) = walras.compare(ITEM, formats="product-mix", draws=4, sampler=sampler)
    assert means["revenue"] == sum(row["revenue"] for row in rows) / 4
    (listed,) = walras.compare(ITEM, formats="ausubel", sampler=lambda *_: [wants(7), wants(9)])
    assert (listed["revenue"], listed["draws"]) == (7, 1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"sampler": lambda *_: None}, "sampler: it must return valuations by bidder, or a list of 2"),
        ({"sampler": lambda *_: {"Anne": wants(1)}}, 'there is no bidder "Anne"'),
        ({"sampler": lambda *_: {"Ann": wants(1)}}, r"\(Bo\): there is none"),
        ({"sampler": lambda *_: [wants(1), {"kind": "what"}]}, r"sampler.*\(Bo\)"),
        ({"values": "gsvm"}, "gsvm has 18 goods and 7 bidders, and the scenario has 1 and 2"),
        ({"values": "msvm"}, "choose gsvm or lsvm"),
        ({"values": "gsvm", "low": 1}, "its own range"),
        ({"each_draw": True}, "needs draws"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(walras.ScenarioError, match=cause):
        walras.compare(ITEM, **given)


def test_a_model_takes_a_scenarios_names_tick_and_rules_in_any_process():
    scenario = {
        "format": "spectrum-clock",
        "step": 2,
        "goods": [{"name": f"band {number}"} for number in range(18)],
        "bidders": [{"name": f"firm {number}", "max_lots": 1} for number in range(6)],
    }
    asked = {"values": "lsvm", "formats": "package-rounds", "payments": "as-bid"}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        (row,) = walras.compare(scenario, **asked, executor=pool)
    assert row["reason"] is None and 0 < row["efficiency"] < 0.5
    assert Fraction(row["revenue"]).denominator == 1


def test_the_default_comparison_has_only_the_formats_that_apply():
    both = {
        "kind": "table",
        "entries": [{"bundle": {}, "value": 0}, {"bundle": {"a": 1, "b": 1}, "value": 9}],
    }
    one = {"kind": "unit-demand", "values": {"a": 6}}
    bidders = [{"name": "Ann", "valuation": both}, {"name": "Bo", "valuation": one}]
    rows = walras.compare({"goods": [{"name": "a"}, {"name": "b"}], "bidders": bidders})
    assert [row["reason"] for row in rows] == [None] * len(rows)
    assert [*dict.fromkeys(row["format"] for row in rows)] == [
        "sealed-packages",
        "package-rounds",
        "combinatorial-clock",
        "spectrum-clock",
    ]
    assert "spectrum-clock" not in {row["format"] for row in walras.compare(example("supply-chain"))}


def test_the_command_needs_no_file_for_a_model(tmp_path):
    flags = "--values gsvm --draws 2 --each-draw --jobs 1 --format package-rounds --payments as-bid --csv"
    flags += " --chart draws.svg"
    rows = list(
        csv.DictReader(
            io.StringIO(command.walras("compare", *flags.split(), cwd=tmp_path).stdout.lstrip("\ufeff"))
        )
    )
    assert [(row["draw"], float(row["efficiency"])) for row in rows] == [("1", 1), ("2", 1)]
    assert rows[0]["revenue"] != rows[1]["revenue"]
    assert "2: package-rounds, as-bid" in (tmp_path / "draws.svg").read_text()
