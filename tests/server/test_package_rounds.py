"""The package formats in rounds on a server, and the step from a clock to its assignment."""

import json

import pytest

from server.api import round_shapes, seat_shapes, series_shapes
from tests.extras import on_both
from tests.live import ServerProcess, eventually, live_server
from tests.server.playing import Table, all_open, example, ok, outcome, refusal, simulated, without_valuations

ROUNDS = example("six-licences")
CLOCK = ROUNDS | {"format": "combinatorial-clock", "payments": "core", "step": 10}


def runs(*listed):
    bids = [{"bundle": dict.fromkeys(run, 1), "value": value, "group": "all"} for run, value in listed]
    return {"kind": "bids", "bids": bids}


BLOCKS = {
    "format": "contiguous-blocks",
    "seed": 1,
    "goods": [{"name": name} for name in "abcde"],
    "bidders": [
        {"name": "Ann", "blocks": 2, "valuation": runs(("ab", 9))},
        {"name": "Bo", "blocks": 2, "valuation": runs(("ab", 4))},
    ],
}
EACH = pytest.mark.parametrize("scenario", [ROUNDS, CLOCK, BLOCKS], ids=["rounds", "clock", "blocks"])


def bands(format="combinatorial-clock", **changes):
    def bidder(name, **values):
        return {"name": name, "valuation": {"kind": "marginal", "values": values}}

    bidders = [
        bidder("Ann", low=[30, 20], high=[9]) | {"budget": 100, "metadata": {"id": 7}},
        bidder("Bo", low=[25, 4]),
        bidder("Cy", low=[3], high=[12]),
    ]
    goods = [{"name": "low", "supply": 4, "reserve": 5}, {"name": "high", "supply": 2, "reserve": 1}]
    return {"format": format, "seed": 1, "step": 5, "goods": goods, "bidders": bidders} | changes


def keys_in(document):
    found = set()
    json.loads(json.dumps(document), object_hook=found.update)
    return found


@EACH
def test_bidders_and_hosted_proxies_end_as_a_simulation_does(server, scenario):
    table = Table(server, scenario, start=False)
    ok(table.players[0].client.put("/seat/proxy", json=table.players[0].valuation))
    table.post("start")
    table.check()
    for player in table.players:
        assert player.state()["result"]["status"] == "finished"
        ok(player.client.get("/seat/answers"), seat_shapes.AnswerPage)
    ok(table.get("rounds"), round_shapes.RoundPage)


@on_both
def test_a_restart_in_mid_auction_changes_nothing_and_earlier_bids_still_bind(database_url):
    with ServerProcess(database_url) as server:
        tables = [Table(server, scenario) for scenario in (ROUNDS, CLOCK, BLOCKS)]
        for table in tables[:2]:
            state = table.play(until=lambda state: state["round"] == 2)
            assert state["round"] == 2
        tables[2].players[0].answer()
        server.kill()
        server.start()
        player = next(each for each in tables[0].players if each.state()["question"])
        again = {"bids": player.state()["question"]["earlier"]["bids"][:1]}
        assert "already, and that stands" in refusal(player.client.put("/seat/answers/2", json=again), 422)
        for table in tables:
            table.check()


def test_the_gap_is_the_operators_and_nothing_of_the_solver_reaches_a_seat(server):
    table, seen = Table(server, ROUNDS | {"disclosure": "demand"}), []

    def look(state):
        for player in table.players:
            seen.extend([player.state(), ok(player.client.get("/seat/answers"))])
        seen.extend(ok(table.get(route)) for route in ("projector", "projector/rounds"))

    state = table.play(until=look)
    look(state)
    assert state["result"]["settlement_rounds"] > 0
    assert not keys_in(seen) & {"found", "context", "without", "proofs", "evidence", "must_beat"}
    assert not keys_in([each | {"result": None} for each in seen]) & {"best", "gap"}
    reports = [each["report"] for each in ok(table.get("rounds", brief=True))["items"]]
    gaps = [int(each["gap"]) for each in reports]
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > 0 == gaps[-1]
    assert (state["report"]["best"], state["report"]["gap"]) == ("297", "0")
    rows = table.get("export", kind="csv", table="proof").text.splitlines()
    assert (len(rows), rows[-1]) == (len(gaps) + 1, f"{len(gaps)},297,0")


@pytest.mark.parametrize("scenario", [ROUNDS, CLOCK], ids=["rounds", "clock"])
@pytest.mark.parametrize("how", ["leaves", "is late"])
def test_whoever_goes_after_a_round_keeps_its_bids(server, scenario, how):
    table = Table(server, scenario | ({"round_seconds": 3} if how == "is late" else {}))
    stays, *others = table.players
    for player in others:
        ok(player.client.put("/seat/proxy", json=player.valuation))
    stays.answer()
    if how == "leaves":
        assert stays.state(wait=60)["question"]["round"] == 2
        ok(stays.client.post("/seat/withdraw"))
    result = server.finish(table.id)["result"]
    assert (list(result["left"]), result["withdrawn"]) == ([stays.name], [])
    audit = ok(table.get("audit"))
    assert (audit["problems"], audit["rerun"]) == ([], "same")


@EACH
def test_a_bidder_who_is_struck_out_counts_for_nothing(server, scenario):
    table = Table(server, scenario)
    struck = table.players[-1]
    struck.answer()
    if scenario is not BLOCKS:
        table.play(until=lambda state: state["round"] == 2)
    table.post(f"seats/{struck.number}/withdraw")
    for player in table.players[:-1]:
        ok(player.client.put("/seat/proxy", json=player.valuation))
    result = server.finish(table.id)["result"]
    assert outcome(result) == outcome(simulated(scenario, [struck.name]))
    assert ok(table.get("audit"))["problems"] == []


def test_a_winner_who_never_answers_is_still_placed(server):
    table = Table(server, BLOCKS | {"round_seconds": 1})
    ok(table.players[1].client.put("/seat/proxy", json=table.players[1].valuation))
    result = server.finish(table.id)["result"]
    assert (result["allocation"]["Bo"], len(result["allocation"]["Ann"])) == ({"a": 1, "b": 1}, 2)
    assert result["payments"] == {"Ann": "0", "Bo": "0"}


@EACH
def test_a_class_is_dealt_values_that_its_bots_can_bid(server, scenario):
    created = ok(server.operator.post("/auctions?purpose=class", json=all_open(without_valuations(scenario))))
    path = f"/auctions/{created['id']}"
    for route in ("values", "bots", "start"):
        ok(server.operator.post(f"{path}/{route}", json={}))
    assert server.finish(created["id"])["status"] == "finished"
    debrief = ok(server.operator.get(f"{path}/debrief"), series_shapes.Debrief)
    assert debrief["reason"] is None
    assert debrief["efficiency"] == 1 or scenario is CLOCK


def go_on(table, **body):
    return table.server.operator.post(f"{table.path}/next", json=body)


def followed(server, client):
    return server.seat(eventually(lambda: ok(client.get("/seat")).get("next"))["token"])


@on_both
def test_each_goods_winners_go_on_to_its_assignment_with_their_links(database_url, tmp_path):
    with live_server(tmp_path, database_url=database_url) as server:
        table = Table(server, bands(currency="€"))
        assert "the auction is running" in refusal(go_on(table, assign="low"), 409)
        result, key = table.check(), table.state()["acts"]["assign"]["key"]
        ann, bo, cy = (player.client for player in table.players)

        def send(expect):
            body, headers = {"assign": "low", "blocks": list("wxyz")}, {"Idempotency-Key": "k" * 32}
            return server.operator.post(f"{table.path}/next?expect={expect}", json=body, headers=headers)

        refusal(send("0" * 16), 409)
        made = ok(send(key), series_shapes.NextAuctions)
        assert ok(send(key))["auctions"] == made["auctions"]
        path = f"/auctions/{made['auctions'][0]['id']}"
        scenario = ok(server.operator.get(f"{path}/scenario"))
        assert [(each["name"], each["blocks"]) for each in scenario["bidders"]] == [("Ann", 2), ("Bo", 1)]
        assert int(scenario["bidders"][0]["budget"]) == 100 - int(result["payments"]["Ann"])
        assert (scenario["bidders"][0]["metadata"], scenario["currency"]) == ({"id": 7}, "€")
        assert "next" not in ok(cy.get("/seat"))
        assert '"Ann" is in' in refusal(go_on(table, assign="high"), 409)

        ann, bo = followed(server, ann), followed(server, bo)
        ok(server.operator.post(f"{path}/start"))
        for client, run, value in ((ann, "wx", 8), (bo, "w", 3)):
            assert ok(client.get("/seat?wait=60"))["question"]["runs"]
            ok(
                client.put(
                    "/seat/answers/1", json={"bids": [{"bundle": dict.fromkeys(run, 1), "value": value}]}
                )
            )
        placed = server.finish(made["auctions"][0]["id"])["result"]
        assert (placed["allocation"]["Ann"], placed["payments"]) == (
            {"w": 1, "x": 1},
            {"Ann": "3", "Bo": "0"},
        )

        second = ok(go_on(table, assign="high"))["auctions"][0]["id"]
        for client in (ann, cy):
            auction = ok(followed(server, client).get("/seat"))["auction"]
            assert (auction["id"], [good["name"] for good in auction["goods"]]) == (
                second,
                ["high 1", "high 2"],
            )
        assert (
            int(ok(followed(server, ann).get("/seat"))["auction"]["budget"])
            == int(scenario["bidders"][0]["budget"]) - 3
        )
        series = ok(table.get("series"), series_shapes.Series)
        assert ([each["stage"] for each in series["auctions"]], series["acts"].get("again")) == (
            [1, 1, 1],
            None,
        )
        assert "is waiting; let it end" in refusal(go_on(table, everyone=True), 409)

        ok(server.operator.post(f"/auctions/{second}/cancel"))
        (again,) = ok(server.operator.post(f"/auctions/{second}/next", json={"everyone": True}))["auctions"]
        last = [followed(server, ann), bo, followed(server, cy)]
        states = [ok(followed(server, client).get("/seat")) for client in last]
        assert [
            (each["seat"]["name"], each["auction"]["id"], each["auction"]["format"]) for each in states
        ] == [(name, again["id"], "combinatorial-clock") for name in ("Ann", "Bo", "Cy")]
        assert "has gone on to" in refusal(go_on(table, assign="low"), 409)


@pytest.mark.parametrize("format", ["spectrum-clock", "ausubel"])
def test_any_clock_leads_to_an_assignment_in_which_bots_bid_nothing(server, format):
    scenario = bands(format)
    auction = server.create(scenario)["id"]
    ok(server.operator.post(f"/auctions/{auction}/start"))
    state = server.finish(auction)
    assert outcome(state["result"]) == outcome(simulated(scenario)) and "assign" in state["acts"]

    def post(**body):
        return server.operator.post(f"/auctions/{auction}/next", json=body)

    for body, cause in (
        ({"assign": "lwo"}, 'no good "lwo"'),
        ({"assign": "low", "blocks": ["a", "b"]}, "the winners have 3 lots"),
        ({"assign": "low", "blocks": list("abca")}, 'blocks[3]: "a" is listed twice'),
        ({"blocks": ["a"]}, "say with assign"),
        ({"assign": "low", "group_size": 2}, "winners alone"),
        ({"assign": "low", "scenario": {"format": "ausubel"}}, "follows from the winners"),
    ):
        assert cause in refusal(post(**body), 422)
    made = ok(post(assign="low", blocks=list("abc"), scenario={"payments": "vickrey"}))
    assert made["warnings"] == ['There are 3 blocks, and "low" had 4 lots.']
    ok(server.operator.post(f"/auctions/{made['auctions'][0]['id']}/start"))
    result = server.finish(made["auctions"][0]["id"])["result"]
    assert ([*map(len, result["allocation"].values())], {*result["payments"].values()}) == ([2, 1], {"0"})


def test_a_class_is_dealt_values_for_the_blocks_and_its_gains_add_up(server):
    scenario = bands()
    created = ok(server.operator.post("/auctions?purpose=class", json=without_valuations(scenario)))
    table = Table(server, scenario, start=False, created=created)
    for player in table.players:
        ok(server.operator.put(f"{table.path}/seats/{player.number}/values", json=player.valuation))
        ok(player.client.put("/seat/proxy", json=player.valuation))
    table.post("start")
    server.finish(table.id)
    auction = ok(go_on(table, assign="low"))["auctions"][0]["id"]
    for player in table.players[:2]:
        client = followed(server, player.client)
        values = ok(client.get("/seat/values"))["valuation"]
        assert [[*bid["values"]] for bid in values["bids"]] == [[f"low {number}"] for number in range(1, 5)]
        ok(client.put("/seat/proxy", json=values))
    ok(server.operator.post(f"/auctions/{auction}/start"))
    server.finish(auction)
    debrief = ok(table.get("series/debrief"), series_shapes.SeriesDebrief)
    gains = [int(each["bidders"][0]["gain"]) for each in debrief["auctions"]]
    earned = next(each["gains"] for each in debrief["earnings"] if each["name"] == "Ann")
    assert (len(gains), earned, debrief["auctions"][1]["efficiency"]) == (2, [str(sum(gains))], 1)
