"""Packages on a server: long solves, secrets, the award's preview, and rules that follow names."""

import csv
import json
import random

import pytest

from server.api import auction_shapes, awards, sale_shapes, seat_shapes
from tests.extras import extra, on_both
from tests.formats.packages.hard import hard_market
from tests.live import ServerProcess, eventually, live_server
from tests.server.playing import Table, all_open, example, ok, one_item, refusal
from tests.study.test_what_if import TENDER

BOUNDED = TENDER | {"goods": [good | {"ceiling": 20} for good in TENDER["goods"]]}


def started(server, scenario):
    path = f"/auctions/{server.create(scenario)['id']}"
    ok(server.operator.post(f"{path}/start"))
    return path


def gap_shown(server, path):
    def shown():
        state = ok(server.operator.get(path), auction_shapes.AuctionState)
        assert state["status"] == "running", state["reason"]
        return state.get("solving", {}).get("gap")

    return int(eventually(shown))


@on_both
def test_a_long_solve_shows_its_gap_holds_up_nobody_and_ends_at_a_cancellation(database_url, tmp_path):
    with live_server(tmp_path, database_url=database_url, workers=1) as server:
        for _ in range(2):
            # There is room for two solves. If the first of these went on, the second would fill it.
            path = started(server, hard_market(solver_seconds=200))
            assert gap_shown(server, path) > 0
            for other in (one_item(5, 3), example("two-licences")):
                assert server.finish(started(server, other).rpartition("/")[2])["status"] == "finished"
            assert ok(server.operator.get(path))["status"] == "running"
            assert "solving" not in ok(server.operator.post(f"{path}/cancel"))


@on_both
def test_a_long_solve_survives_a_restart_and_has_its_own_time(database_url):
    with ServerProcess(database_url, step_seconds=4) as server:
        path = started(server, hard_market(solver_seconds=5))
        gap_shown(server, path)
        server.kill()
        server.start()
        state = server.finish(path.rpartition("/")[2])
    assert (state["status"], int(state["result"]["gap"]) > 0, "solving" in state) == ("finished", True, False)
    assert sum(map(len, state["result"]["allocation"].values())) > 50


@pytest.mark.parametrize("count", [4, extra(100)])
def test_a_thousand_goods_and_up_to_fifty_thousand_bids_are_taken(server, count):
    rng = random.Random(2)

    def bids():
        pairs = (2 * rng.randrange(500) for _ in range(500))
        listed = [{"bundle": {f"g{n}": 1, f"g{n + 1}": 1}, "value": rng.randint(1, 10**6)} for n in pairs]
        return {"kind": "bids", "bids": listed}

    bidders = [{"name": f"b{number}", "valuation": bids()} for number in range(count)]
    scenario = {"payments": "as-bid", "goods": [{"name": f"g{n}"} for n in range(1000)], "bidders": bidders}
    result = server.finish(started(server, scenario).rpartition("/")[2])["result"]
    best = {}
    for bid in (bid for bidder in bidders for bid in bidder["valuation"]["bids"]):
        best[min(bid["bundle"])] = max(best.get(min(bid["bundle"]), 0), bid["value"])
    assert (result["gap"], int(result["house_balance"])) == ("0", sum(best.values()))


def test_no_seat_and_no_projector_learns_of_another_bidder(server):
    scenario = example("two-licences", disclosure="demand")
    scenario["rules"] = [{"kind": "cap", "bidders": ["Ann", "Cy"], "most": 2}]
    scenario["rules"].append({"kind": "winners", "bidders": ["Ann", "Bo"], "most": 2})
    scenario["bidders"][2]["valuation"]["bids"][0]["value"] = 103
    table = Table(server, scenario)
    result = table.check()
    assert (result["must_beat"][0]["amount"], result["must_beat"][0]["bids"][0]["bidder"]) == ("103", "Cy")
    ann = table.players[0]
    own = ok(ann.client.get("/seat"), seat_shapes.SeatState)
    assert (own["auction"]["rules"], own["result"]["gap"]) == ([{"kind": "cap", "most": "2"}], "0")
    [statement] = ok(ann.client.get("/seat/statement"), sale_shapes.Statements)["statements"]
    assert [(line["good"], line["amount"]) for line in statement["lines"]] == [("north", "62")]
    watching = ok(server.operator.post(f"{table.path}/observers", json={"name": "hall", "view": "projector"}))
    projector = server.seat(watching["token"])
    seen = [ann.client.get(f"/seat{route}") for route in ("", "/answers", "/statement")]
    seen += [projector.get(f"{table.path}/projector{route}") for route in ("", "/rounds")]
    for secret in ('"Bo"', '"Cy"', '"103"', "must_beat", "found", "evidence", "surpluses"):
        assert not [reply.url for reply in seen if secret in json.dumps(ok(reply))], secret
    for client in (ann.client, projector):
        assert {client.get(f"{table.path}{route}").is_success for route in ("", "/rounds", "/log")} == {False}


def test_exports_have_the_groups_the_least_quantities_and_what_had_to_be_beaten(server):
    scenario = example("two-licences")
    scenario["bidders"][0]["valuation"]["bids"] = [
        {"quantity": 1, "min_quantity": 1, "values": {"north": 80}, "group": ["a", "b"]}
    ]
    table = Table(server, scenario)
    table.check()

    def rows(name, *columns):
        read = csv.DictReader(table.get("export", table=name).content.decode("utf-8-sig").splitlines())
        return [tuple(row[column] for column in columns) for row in read]

    assert rows("answers", "bidder", "fewest", "group")[0] == ("Ann", "1", "a; b")
    assert rows("must_beat", "part", "bidder", "good", "amount") == [
        ("must pay", "", "", "100"),
        ("winner", "Ann", "", "60"),
        ("winner", "Bo", "", "40"),
        ("losing bid", "Cy", "north", "100"),
        ("losing bid", "Cy", "south", ""),
    ]
    assert {("gap", "0"), ("in_core", "TRUE")} <= set(rows("summary", "field", "value"))
    assert (
        table.get("export", **{"as": "xlsx"}).is_success and table.get("export", **{"as": "svg"}).is_success
    )


@on_both
def test_a_manual_award_previews_packages_and_what_each_rule_costs(database_url, tmp_path):
    with live_server(tmp_path, database_url=database_url) as server:
        table = Table(server, BOUNDED | {"award": "manual", "payments": "core"})
        for player in table.players:
            player.answer()
        eventually(lambda: table.state()["status"] == "closed")

        def costs(award):
            reply = server.operator.post(f"{table.path}/award/preview/rules", json=award)
            return [
                (row["rule"], row["welfare"], row["winners"]) for row in ok(reply, awards.RuleCosts)["rows"]
            ]

        assert costs({}) == [(None, "-10", 2), (0, "-6", 2), (1, "-9", 3)]
        award = {"reject": [{"bidder": "Z", "bid": 0}], "reason": "No licence"}
        assert costs(award) == [(None, "-10", 2), (0, "-7", 2), (1, "-10", 2)]
        preview = ok(server.operator.post(f"{table.path}/award/preview", json=award))
        table.post("award", award)
        assert server.finish(table.id)["result"]["payments"] == preview["payments"]
        assert ok(table.get("audit"))["problems"] == []


def rules_of(server, auction):
    return ok(server.operator.get(f"/auctions/{auction}/scenario"))


def test_rules_and_credits_follow_a_new_name_into_the_auction_its_copy_and_the_next(server):
    scenario = all_open(BOUNDED)
    scenario["bidders"][2] |= {"credit": "5%"}
    table = Table(server, scenario, start=False)
    for player, name in zip(table.players, ["Xia", "Yan", "Zed"], strict=True):
        ok(player.client.post("/seat/claim", json={"name": name}))
    table.post("start")
    assert [len(player.state()["auction"]["rules"]) for player in table.players] == [2, 1, 1]
    for player in table.players:
        player.answer()
    assert server.finish(table.id)["result"]["allocation"]["Xia"] == {"a": -1}
    assert ok(table.get("audit"))["problems"] == []
    copy = rules_of(server, ok(server.operator.post(f"{table.path}/copy"))["id"])
    [again] = ok(server.operator.post(f"{table.path}/next", json={}))["auctions"]
    for stored in (copy, rules_of(server, again["id"])):
        capped = [{"kind": "cap", "bidders": [stored["bidders"][0]["name"]], "most": "1"}]
        assert stored["rules"] == [*capped, {"kind": "winners", "most": 2}]
        assert [each.get("credit") for each in stored["bidders"]] == [None, None, "5%"]


def test_an_edit_that_renames_a_good_keeps_a_proxy_of_packages(server):
    def scenario(north):
        text = json.dumps(
            example("two-licences", rules=[{"kind": "cap", "weights": {"north": 2}, "most": 2}])
        )
        return json.loads(text.replace('"north"', json.dumps(north)))

    table = Table(server, scenario("north"), start=False)
    for player in table.players:
        ok(player.client.put("/seat/proxy", json=player.valuation))
    edited = scenario("upper")
    edited["bidders"] = [{"name": each["name"]} for each in edited["bidders"]]
    ok(server.operator.put(f"{table.path}/scenario", json=edited, params={"rename": "north", "to": "upper"}))
    table.post("start")
    assert server.finish(table.id)["result"]["payments"] == {"Ann": "60", "Bo": "40", "Cy": "0"}


def test_packages_are_solved_within_the_limits_on_costly_input(tmp_path):
    with live_server(tmp_path, input_seconds=0.5) as server:
        solved = ok(server.operator.post("/solve", json=example("two-licences")))
        assert solved["payments"] == {"Ann": "60", "Bo": "40", "Cy": "0"}
        assert "seconds" in refusal(server.operator.post("/solve", json=hard_market()), 413)


def test_a_class_that_played_packages_is_debriefed_and_a_cap_stays_with_its_role(server):
    scenario = all_open(example("two-licences", rules=[{"kind": "cap", "bidders": ["Cy"], "most": 1}]))
    table = Table(server, scenario, False, server.create(scenario, purpose="class", valuations="play"))
    for player in table.players:
        ok(player.client.post("/seat/claim", json={"name": f"Pupil {player.name}"}))
    table.post("start")
    for player in table.players:
        player.answer()
    server.finish(table.id)
    debrief = ok(table.get("debrief"))
    assert (debrief["welfare"], debrief["efficiency"], debrief["revenue"]) == ("140", 1, "0")
    groups = ok(server.operator.post(f"{table.path}/next", json={"group_size": 6}))["auctions"]
    stored = rules_of(server, groups[0]["id"])
    assert stored["rules"][0]["bidders"] == [each["name"] for each in stored["bidders"][4:]]
