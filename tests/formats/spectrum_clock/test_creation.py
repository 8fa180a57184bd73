"""The scenarios that the clock takes and refuses."""

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.files.reading import Options, read_file
from auctioneer.scenario.errors import ScenarioError
from tests.formats.spectrum_clock.bidding import CLOCK


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bidders": [{"name": "S", "may_sell": {"x": 1}}]}, 'only the house sells, but "S" may sell'),
        ({"goods": [{"name": "x", "supply": -1}]}, "it cannot buy"),
        ({"goods": [{"name": "x", "reserve": -1}]}, "starts at 0 or above"),
        ({"goods": [{"name": "x", "points": 0}]}, r"goods\[0\] \(x\).points"),
        ({"payments": "vickrey"}, "use clearing"),
        ({"target": "highest"}, "no highest prices"),
        ({"total": 5}, "total: "),
        ({"activity": "101%"}, "activity: expected a share"),
        ({"activity": 0.9}, "activity: expected a share"),
        ({"format": "ausubel", "activity": "90%"}, "activity: only the format spectrum-clock"),
        ({"format": "ausubel", "bidders": [{"name": "A", "eligibility": 1}]}, "eligibility: only the format"),
        ({"goods": [{"name": str(n)} for n in range(5001)]}, "limit of 5,000"),
        ({"format": "ausubel", "goods": [{"name": str(n)} for n in range(1001)]}, "limit of 1,000"),
    ],
)
def test_what_it_cannot_run_is_refused_at_creation(changes, cause):
    with pytest.raises(ScenarioError, match=cause):
        read_scenario(CLOCK | {"goods": [{"name": "x"}], "bidders": [{"name": "A"}]} | changes)


def test_it_takes_five_thousand_goods():
    bidders = [
        {"name": f"b{value}", "valuation": {"kind": "unit-demand", "values": {"4999": value}}}
        for value in (2, 9)
    ]
    result = walras.simulate(CLOCK | {"goods": [{"name": str(n)} for n in range(5000)], "bidders": bidders})
    assert result.payments == {"b2": 0, "b9": 2}


def test_a_list_of_bids_may_name_as_many_goods_as_the_format_takes():
    rows = "".join(f"b{number % 2},g{number},1,5\n" for number in range(1001))
    data = f"bidder,good,quantity,price\n{rows}".encode()
    document = read_file(
        data, Options(supply=1, numbers="values"), rules={"format": CLOCK["format"]}
    ).scenario
    assert len(read_scenario(document | CLOCK).goods) == 1001
    with pytest.raises(ScenarioError, match="limit of 1,000"):
        read_scenario(document | {"format": "ausubel"})
