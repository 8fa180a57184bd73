"""A refusal is data: a code, the path of its field, and who may see it."""

import pytest

from tests.server.playing import Table, ok, one_item

ANN = {"name": "Ann: bids[7]"}


def valuing(*amounts):
    bids = [{"quantity": 1, "values": {"x": amount}} for amount in amounts]
    return ANN | {"valuation": {"kind": "bids", "bids": bids}}


@pytest.mark.parametrize(
    ("changes", "code", "path"),
    [
        ({"goods": [{"name": "x", "reserve": "a"}]}, "invalid-scenario", ["goods", 0, "reserve"]),
        ({"goods": [{"name": "x", "reserve": 0.5}]}, "off-tick", ["goods", 0, "reserve"]),
        ({"goods": [{"name": "x", "reserve": 5, "start": 1}]}, "invalid-scenario", ["goods", 0, "start"]),
        ({"goods": [{"name": "x", "ceiling": 5}]}, "invalid-scenario", ["goods", 0, "ceiling"]),
        ({"goods": [{"name": "x", "reserv": 1}]}, "unknown-field", ["goods", 0, "reserv"]),
        ({"goods": [{}]}, "missing-field", ["goods", 0, "name"]),
        ({"format": "descending"}, "invalid-scenario", ["goods", 0, "start"]),
        ({"payments": "as-bid"}, "invalid-scenario", ["payments"]),
        ({"bidders": [ANN, ANN]}, "invalid-scenario", ["bidders", 1]),
        ({"bidders": [ANN | {"may_buy": {"y": 1}}]}, "invalid-scenario", ["bidders", 0, "may_buy"]),
        ({"bidders": [valuing(1, 0.5)]}, "off-tick", ["bidders", 0, "valuation", "bids", 1]),
        (
            {"bidders": [valuing(1, "a")]},
            "invalid-scenario",
            ["bidders", 0, "valuation", "bids", 1, "values", "x"],
        ),
    ],
)
def test_a_refused_scenario_has_a_code_and_the_path_of_its_field(server, changes, code, path):
    scenario = {"goods": [{"name": "x"}], "bidders": [ANN]} | changes
    problem = server.operator.post("/auctions", json=scenario).json()
    assert (problem["status"], problem["code"], problem["path"]) == (422, code, path)
    assert not problem["cause"].startswith(path[0])


@pytest.mark.parametrize("padding", [0, 5_000], ids=["judged at once", "judged in a worker"])
def test_so_has_a_refused_answer(server, padding):
    seat = Table(server, one_item(3, 4)).players[0].client
    problem = seat.put("/seat/answers/1", content='{"demand": {"base": {"item": 2}}}' + " " * padding).json()
    assert (problem["code"], problem["path"]) == ("past-limit", ["demand"])
    assert problem["cause"] == 'this buys 2 of "item", but the supply is only 1'


def test_every_other_error_has_a_code(server):
    table = Table(server, one_item(3, 4))
    seat = table.players[0].client
    replies = {
        "no-token": server.seat("wrong").get("/seat"),
        "wrong-role": seat.get("/auctions"),
        "not-found": server.operator.get("/nowhere"),
        "wrong-method": server.operator.patch("/auctions"),
        "conflict": seat.put("/seat/answers/9", json={}),
        "invalid": server.operator.get("/auctions?limit=0"),
        "incomplete-reading": server.operator.post(
            "/scenarios/import", content="Name,A,B\nAnn,1,2\nBo,2,1\n"
        ),
    }
    assert [reply.json()["code"] for reply in replies.values()] == list(replies)
    assert replies["invalid"].json()["path"] == ["limit"]


def test_who_sees_why_an_auction_failed_does_not_depend_on_the_words(server):
    """One bidder has the name of the good, which the reason quotes."""
    scenario = one_item(30, 40, step=1, max_rounds=2)
    scenario["bidders"][1]["name"] = "item"
    table = Table(server, scenario)
    table.play()
    reason = ok(server.operator.get(table.path))["reason"]
    assert '"item"' in reason
    assert [player.state()["result"]["reason"] for player in table.players] == [reason, reason]


def test_a_reason_about_one_bidder_is_kept_from_the_others(server):
    scenario = one_item(30, 40, total=50, goods=[{"name": "item", "supply": 2}])
    table = Table(server, scenario)
    ok(table.players[0].client.post("/seat/withdraw"))
    table.players[1].answer()
    server.finish(table.id)
    own, other = (player.state()["result"]["reason"] for player in table.players)
    assert own.startswith('the total cannot be divided without "b0"')
    assert "b0" not in other
