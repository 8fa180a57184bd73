"""The job in a file, over HTTP."""

from auctioneer.scenario import limits
from server.api import scenario_shapes
from tests.server.playing import ok


def preview(server, content, **options):
    return server.operator.post("/scenarios/import", content=content, params=options)


def test_a_refusal_holds_the_proposed_reading_and_every_open_point(server):
    sheet = "Student,Budget,A,B\nAda,9,1,2\nBen,9,2,1\n"
    proposed = preview(server, sheet).json()["sheet"]
    assert [each["role"] for each in proposed["columns"]] == ["bidder", None, "keep", "keep"]
    numbers, budget = proposed["doubts"]
    told = numbers["answers"][2]["options"] | budget["answers"][0]["options"]
    reading = ok(preview(server, sheet, **told), scenario_shapes.ImportedScenario)
    assert (reading["doubts"], reading["scenario"]["bidders"][1]["ranks"]) == ([], {"A": "2", "B": "1"})
    assert reading.keys() >= proposed.keys()


def test_a_tender_that_falls_short_is_created_with_a_ceiling(server):
    sheet = "Plant,N,S,Supply\nLeeds,4,,50\nHull,5,3,10\nDemand,30,40,\n"
    [point] = preview(server, sheet, numbers="costs").json()["sheet"]["doubts"]
    assert point["answers"][0]["options"] == {"ceiling": ["AMOUNT"]}
    scenario = ok(preview(server, sheet, numbers="costs", ceiling=9))["scenario"]
    assert [(good["supply"], good["ceiling"]) for good in scenario["goods"]] == [(-30, "9"), (-40, "9")]
    server.create(scenario)


def test_yaml_is_imported(server):
    reading = ok(preview(server, "tick: 0.10\ngoods:\n- name: vase\nbidders:\n- name: ann\n"))
    assert (reading["scenario"]["tick"], reading["problem"]) == ("0.10", None)


def test_an_order_book_past_the_seats_of_a_server(server):
    reading = ok(preview(server, "Price\n" + "5\n" * (limits.BIDDERS + 1), supply=1, numbers="values"))
    assert "10,000 seats" in reading["problem"]
