"""Scenarios with `ranks`: who is placed, what is refused, and what their logs export."""

import csv
import io
import itertools
import random
from xml.etree import ElementTree

import openpyxl
import pytest

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.files.exports import export
from auctioneer.market.places import places
from auctioneer.scenario.errors import ScenarioError, WalrasError
from auctioneer.solvers import solve
from auctioneer.study.comparison import compare

GOODS = [{"name": "Art"}, {"name": "Film", "supply": 2}]
ANN = {"name": "Ann", "ranks": {"Art": 1, "Film": 2}}
BOB, CY = {"name": "Bob", "ranks": {"Art": 1}}, {"name": "Cy", "ranks": {}}
CLASS = {"goods": GOODS, "bidders": [ANN, BOB, CY]}


def test_those_who_take_several_places_are_served_as_well_as_can_be():
    for seed in range(25):
        chance = random.Random(seed)
        lists = [chance.sample("WXYZ", chance.randint(1, 4)) for _ in range(3)]
        bidders = [
            {"name": f"s{n}", "max_lots": n % 2 + 1, "ranks": {good: own.index(good) + 1 for good in own}}
            for n, own in enumerate(lists)
        ]
        scenario = read_scenario({"goods": [{"name": good} for good in "WXYZ"], "bidders": bidders})
        got = [place.rank for place in places(scenario, solve(scenario).allocation)]
        hands = [*lists, lists[1]]
        plans = (
            [own.index(good) + 1 for own, good in zip(hands, order, strict=True) if good in own]
            for order in itertools.permutations("WXYZ")
        )
        assert (-len(got), sum(got)) == min((-len(plan), sum(plan)) for plan in plans)


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        ({"bidders": [{"name": "Dee"}, ANN]}, r"bidders\[0\] \(Dee\).ranks: other bidders have ranks"),
        ({"bidders": [ANN | {"ranks": {"Flim": 1}}]}, r'\(Ann\).ranks: .*"Flim".*"Film"'),
        ({"bidders": [ANN | {"ranks": {"Art": 0}}]}, 'the rank of "Art" is below 1'),
        ({"bidders": [ANN | {"ranks": {"Art": "1.5"}}]}, "use a tick of 0.5"),
        (
            {"bidders": [ANN | {"valuation": {"kind": "unit-demand", "values": {"Film": 9}}}]},
            r"\(Ann\).valuation: it follows from the ranks",
        ),
        ({"goods": [GOODS[0] | {"reserve": 5}, GOODS[1]]}, r"goods\[0\] \(Art\).reserve: .* nobody pays"),
        ({"total": 100}, "total: the bidders have ranks"),
        ({"format": "spectrum-clock"}, "need not find the best places"),
    ],
)
def test_what_cannot_go_with_ranks_is_refused(change, refusal):
    with pytest.raises(ScenarioError, match=refusal):
        parse_scenario(CLASS | change)


def test_there_is_no_revenue_to_compare():
    with pytest.raises(ScenarioError, match="no prices or payments to compare"):
        compare(read_scenario(CLASS))


def test_exports_give_choices_and_no_money():
    log = []
    simulate(read_scenario(CLASS), on_entry=log.append)

    def exported(kind, table=None, entries=log):
        return b"".join(export(entries, kind, table))

    assert list(csv.reader(io.StringIO(exported("csv", "result").decode("utf-8-sig")))) == [
        ["bidder", "outcome", "good", "lots", "rank"],
        ["Ann", "gets", "Film", "1", "2"],
        ["Bob", "gets", "Art", "1", "1"],
        ["Cy", "gets nothing", "", "", ""],
        ["", "left over", "Film", "1", ""],
    ]
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    assert book.sheetnames == ["summary", "goods", "allocation", "ranks", "notes"]
    assert list(book["summary"].values)[-3:] == [("rank 1", 1), ("rank 2", 1), ("no place", 1)]
    assert list(book["ranks"].values)[1:] == [("Ann", "Art", 1), ("Ann", "Film", 2), ("Bob", "Art", 1)]
    labels = [each.text for each in ElementTree.fromstring(exported("svg")).findall("{*}text")]
    assert labels[2:] == ["rank 1", "1", "rank 2", "1", "no place", "1"]
    for kind, entries in itertools.product(("csv", "svg"), (log, log[:2])):
        assert [word for word in (b"rice", b"pay", b"balance") if word in exported(kind, None, entries)] == []
    with pytest.raises(WalrasError, match='by ranks has no table "prices", only summary'):
        exported("csv", "prices")
