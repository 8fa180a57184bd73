"""The job in a file, over HTTP."""

from auctioneer.scenario import limits
from server.api import scenario_shapes
from tests.server.playing import ok


def preview(server, content, **options):
    return server.operator.post("/scenarios/import", content=content, params=options)


def test_a_doubt_comes_with_the_options_that_settle_it(server):
    sheet = "Student,A,B\nAda,1,2\nBen,2,1\n"
    reading = ok(preview(server, sheet), scenario_shapes.ImportedScenario)
    assert "--numbers ranks" in reading["warnings"][0]
    settled = ok(
        preview(server, sheet, **reading["doubts"][0]["answers"][0]["options"]),
        scenario_shapes.ImportedScenario,
    )
    assert (settled["doubts"], settled["scenario"]["bidders"][1]["ranks"]) == ([], {"A": "2", "B": "1"})


def test_a_refusal_comes_with_them_too(server):
    sheet = "Plant,N,S,Supply\nLeeds,4,,50\nHull,5,3,60\nYork,,7,90\nDemand,30,40,\n"
    [doubt] = preview(server, sheet).json()["sheet"]["doubts"]
    scenario = ok(preview(server, sheet, **doubt["answers"][0]["options"]))["scenario"]
    assert [good["supply"] for good in scenario["goods"]] == [-30, -40]
    server.create(scenario | {"goods": [good | {"ceiling": 20} for good in scenario["goods"]]})


def test_yaml_is_imported(server):
    reading = ok(preview(server, "tick: 0.10\ngoods:\n- name: vase\nbidders:\n- name: ann\n"))
    assert (reading["scenario"]["tick"], reading["problem"]) == ("0.10", None)


def test_an_order_book_past_the_seats_of_a_server(server):
    reading = ok(preview(server, "Price\n" + "5\n" * (limits.BIDDERS + 1), supply=1))
    assert "10,000 seats" in reading["problem"]
