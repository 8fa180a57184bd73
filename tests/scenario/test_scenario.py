"""Reading scenarios and amounts."""

import json
from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.money import read_money, write_money
from tests.engine.playing import EXAMPLES, example, play


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("12.50", "12.5"),
        ("7/3", "7/3"),
        ("-1/8", "-0.125"),
        ("1e3", "1000"),
        (0.1, "0.1"),
        (".5", "0.5"),
        ("-0", "0"),
    ],
)
def test_money_is_read_as_written_and_shown_exactly(written, shown):
    assert write_money(read_money(written)) == shown


def test_json_numbers_never_pass_through_a_float():
    text = '{"tick": 0.10000000000000000001, "goods": [{"name": "a"}], "bidders": [{"name": "x"}]}'
    assert read_scenario(text).tick == Fraction(10**19 + 1, 10**20)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_reads_the_same(encoding):
    text = json.dumps(example("supply-chain"), ensure_ascii=False)
    assert read_scenario(text.encode(encoding)) == read_scenario(text)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_every_example_finishes_and_survives_being_written_out(path):
    scenario = read_scenario(path.read_bytes())
    assert read_scenario(json.dumps(scenario.to_json())) == scenario
    assert play(scenario).result["status"] == "finished"


def south(kind=None, may_sell=None, **fields):
    valuation = {"valuation": {"kind": kind, **fields}} if kind else {}
    return {"bidders": [{"name": "north"}, {"name": "south", "may_sell": may_sell or {}, **valuation}]}


def mid(**fields):
    return {"goods": [{"name": "low"}, {"name": "mid", **fields}]}


def bid(quantity=1, **fields):
    return south("bids", bids=[{"quantity": quantity, "values": {"low": 5, "mid": 5}, **fields}])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"tick": "0.01"} | south("unit-demand", values={"mid": "12.005"}),
            'bidders[1] (south): 12.005 for "mid" is not a multiple of the tick 0.01; use a tick of 0.005',
        ),
        (south("unit-demand", values={"midd": 1}), 'there is no good "midd"; did you mean "mid"?'),
        (
            south("unit-demand", values={"mid": "ten"}),
            'bidders[1] (south).valuation.values.mid: "ten" is not an amount',
        ),
        (south("unit-demand", values={"mid": "1e999999999"}), "past the limit of 100"),
        (south("unit-demand", values={"mid": "1/0"}), "divides by zero"),
        (south("unit-demand", values={"mid": True}), "expected an amount"),
        (south("unit-demand", values={"mid": 10**12 + 1}), "past the limit of 1,000,000,000,000 ticks"),
        (south("unit", values={}), 'bidders[1] (south).valuation: the kind "unit" is not one of'),
        (south("marginal", values={"mid": [3, 4]}), "lot 2 is worth 4 and lot 1 only 3"),
        (south("marginal", values={"mid": [1] * 200_001}), "past the limit of 200,000"),
        (south("table", entries=[{"bundle": {"mid": 1}, "value": 1}]), "the empty bundle is required"),
        (south("table", entries=[{"bundle": {}, "value": 0}] * 2), "entries[1]: nothing is listed twice"),
        (south("table", entries=[{"bundle": {}, "value": 0}] * 10_001), "the limit of 10,000 entries"),
        (south("income", income=9, alpha=0, quality={}), "needs the format serial-vickrey"),
        (south(may_sell={"top": 1}), 'bidders[1] (south).may_sell: there is no good "top"'),
        (south(may_sell={"mid": 1}) | mid(reserve=2), '"mid" has a reserve of 2'),
        (south(may_sell={"mid": 1}) | {"format": "vickrey-english"}, '"south" may sell'),
        (bid(side="sell"), 'this sells 1 of "low", but may_sell allows 0'),
        (bid(10**9 + 1), "bids[0].quantity: past the limit of 1,000,000,000"),
        (bid(-1), "bids[0]: not a valid list of bids"),
        (bid(-2, caps={"mid": 1}), "a negative bid cannot have caps"),
        (bid(caps={"top": 1}), 'there is a cap for "top", but no value'),
        (bid(2) | {"format": "vickrey-english"}, "at most one"),
        (bid() | mid(complement=True, start=9), '"mid" is a complement good'),
        (mid(suply=2), "goods[1] (mid).suply: there is no such field"),
        (mid(supply=1.5), "goods[1] (mid).supply: input should be a valid integer"),
        (mid(name="low"), 'goods[1]: goods[0] is called "low" too'),
        (mid(name=" "), "a name cannot be blank"),
        (mid(name="a\x1b[2J"), "control characters"),
        (mid(reserve="0.5"), "goods[1] (mid): 0.5 for the reserve is not a multiple of the tick 1"),
        (mid(reserve=5, start=4), "the start 4 is below the reserve 5"),
        (mid(complement=True), "goods[1] (mid).start: required"),
        (mid(supply_curve=[{"quantity": 1, "price": 2}]), "supply_curve: only the format product-mix"),
        ({"format": "descending"}, "goods[0] (low).start: required"),
        ({"format": "dutch"}, 'format: there is no format called "dutch"; choose from ausubel'),
        ({"first_target": "highest"}, "first_target: only the format two-phase"),
        ({"tick": 0}, "tick: must be above 0"),
        ({"tick": "\ud800"}, 'tick: "\\ud800" is not an amount'),
        ({"lot": 10**800}, "lot: an amount may have at most 800 digits"),
        (south("unit-demand", values={"mid": "1/" + "7" * 801}), "values.mid: an amount may have at most"),
        ({"step": "fast"}, 'step: expected "auto"'),
        ({"step": "0.5"}, "step: 0.5 for the step is not a multiple"),
        ({"goods": []}, "at least one good"),
        ({"goods": [{"name": str(n)} for n in range(1001)]}, "goods: more than the limit of 1,000"),
        ({"bidders": [{"name": str(n)} for n in range(10_001)]}, "bidders: more than the limit of 10,000"),
        (
            {"trades": [{"name": "t", "seller": "nort", "buyer": "south"}]},
            'its seller "nort" is no bidder; did you mean',
        ),
        ({"trades": [{"name": "t", "seller": "south", "buyer": "south"}]}, "are the same bidder"),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else "",
)
def test_a_bad_scenario_is_refused_with_the_field_and_the_cause(changes, message):
    with pytest.raises(ScenarioError) as refusal:
        read_scenario(mid() | south() | changes)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b'{"goods": [}', "line 1, column 12: not valid JSON"),
        (b"", "line 1, column 1: not valid JSON"),
        (b"[]", "expected a JSON object"),
        (b'{"name": "a", "name": "b"}', 'the field "name" appears twice'),
        (b'{"name": "caf\xe9"}', "byte 13: not utf-8 text"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"tick": ' + b"9" * 5000 + b"}", "past the limit"),
        (b'{"tick": NaN}', 'tick: "NaN" is not an amount'),
        (b'{"seed": 1e999999999}', "seed: the exponent is past the limit"),
        (b'{"name": "\\ud800"}', "name: "),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_json_is_refused_with_the_place(text, message):
    with pytest.raises(ScenarioError) as refusal:
        read_scenario(text)
    assert message in str(refusal.value)
