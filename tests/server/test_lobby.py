"""Rooms, links, bots and play values."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from auctioneer.scenario.formats import FORMATS
from bidder_client import Operator
from server.api import auction_shapes, seat_shapes, shapes
from server.settings import Settings
from server.shipped_folders import EXAMPLES
from tests.live import live_server
from tests.server.playing import Table, all_open, example, ok, one_item, outcome, refusal, simulated
from walras import WalrasError


def join(room, name, key=None):
    return room.post("/room/seats", json={"name": name, "key": key or f"the secret key of {name}"})


def lobby(server, scenario):
    table = Table(server, all_open(scenario), start=False)
    return table, server.seat(table.created["room"]["token"])


def test_thirty_at_once_get_thirty_seats_and_a_retry_takes_no_other(server):
    table, room = lobby(server, one_item(*range(31)))
    assert [ok(room.get("/room"), auction_shapes.Room)["free"] for _ in range(2)] == [31, 31]
    names = [f"pupil {number}" for number in range(30)]
    with ThreadPoolExecutor(30) as threads:
        taken = [
            ok(reply, shapes.SeatLink) for reply in threads.map(lambda name: join(room, name), names * 2)
        ]
    assert taken[:30] == taken[30:]
    seats = [ok(server.seat(each["token"]).get("/seat"))["seat"] for each in taken[:30]]
    assert [seat["name"] for seat in seats] == names and len({seat["number"] for seat in seats}) == 30
    assert "is taken" in refusal(join(room, " PUPIL  7 "), 409)
    ok(join(room, "the last"))
    assert "every seat is taken" in refusal(join(room, "too late"), 409)
    assert not any(seat["free"] for seat in table.state()["seats"])


def test_the_typed_name_is_the_bidders_in_trades_the_log_and_the_result(server):
    scenario = example("supply-chain")
    table, room = lobby(server, scenario)
    names = {bidder["name"]: f"<b>{number}</b> é" for number, bidder in enumerate(scenario["bidders"])}
    for player in table.players:
        player.client = server.seat(ok(join(room, names[player.name]))["token"])
        player.name = names[player.name]
    table.post("start")
    _, bundles, _ = outcome(table.play()["result"])
    assert bundles == {names[old]: bundle for old, bundle in outcome(simulated(scenario))[1].items()}
    assert [bidder["name"] for bidder in table.log()[0]["scenario"]["bidders"]] == list(names.values())


def test_a_seat_in_use_or_named_for_someone_is_not_handed_to_another(server):
    table, room = lobby(server, one_item(1, 2, 3, 4))
    table.players[0].state()
    assert ok(table.players[1].client.post("/seat/claim", json={"name": "Ada"}))["auction"]["bidder"] == "Ada"
    assert ok(server.seat(ok(join(room, "B3"))["token"]).get("/seat"))["seat"]["number"] == 3
    table.post("start")
    assert ok(join(room, "latecomer"))["name"] == "latecomer"


def test_a_new_link_ends_the_old_one(server):
    table, room = lobby(server, one_item(9, 5))
    table.post("start")
    old = table.players[0].client
    with ThreadPoolExecutor(1) as threads:
        table.players[0].answer()
        waiting = threads.submit(old.get, "/seat?wait=60")
        fresh = ok(server.operator.post(f"{table.path}/seats/0/link"))
        refusal(waiting.result(), 401)
    refusal(old.put("/seat/answers/1", json={}), 401)
    assert fresh["link"] == f"{server.url}/seat#{fresh['token']}"
    table.players[0].client = server.seat(fresh["token"])
    table.check()
    new_room = ok(server.operator.post(f"{table.path}/room"), shapes.Link)
    refusal(room.get("/room"), 401)
    assert ok(server.seat(new_room["token"]).get("/room"))["id"] == table.id
    assert "no seat 2" in refusal(server.operator.post(f"{table.path}/seats/2/link"), 404)


@pytest.mark.parametrize("prefix", ["", "/auctions", "/api", "/a%20b/c"])
def test_links_use_the_public_url_whose_path_a_proxy_may_keep_or_take_off(tmp_path, prefix):
    with live_server(tmp_path, public_url=f"https://auctions.example{prefix}/") as server:
        created = server.create(one_item(1))
        paths = ("/", "/seat", "/static/mark.svg", "/healthz", f"/auctions/{created['id']}")
        for root in (server.url, server.url + prefix):
            assert [server.operator.get(root + path).status_code for path in paths] == [200] * len(paths)
            with Operator(root, server.token) as operator:
                assert operator.state(created["id"])["status"] == "waiting"
    assert created["room"]["link"] == f"https://auctions.example{prefix}/join#{created['room']['token']}"


@pytest.mark.parametrize("tail", ["", "h/?a", "h/#a", "h/a b", "h:x/", "h/a//b", "h/a/..", "h/static"])
def test_a_public_url_that_would_give_dead_links_is_refused(tail):
    with pytest.raises(WalrasError, match="WALRAS_PUBLIC_URL"):
        Settings(public_url=f"https://{tail}")


def empty_markets():
    for name in FORMATS:
        start = {"start": 60} if name in ("descending", "vickrey-dutch") else {}
        goods = [{"name": "a", "supply": 1, **start}, {"name": "b", "supply": 1, "reserve": 5, **start}]
        if name == "double-track":
            goods[1] |= {"complement": True, "start": 60}
        bidders = [{"name": f"b{number}"} for number in range(4)]
        if name == "contiguous-blocks":
            goods, bidders = (
                [{"name": block} for block in "abcde"],
                [each | {"blocks": 1} for each in bidders],
            )
        scenario = {
            "format": name,
            "payments": FORMATS[name].payments[0],
            "goods": goods,
            "bidders": bidders,
        }
        yield pytest.param(scenario, id=name)
    for path in sorted(EXAMPLES.glob("*.json")):
        scenario = json.loads(path.read_text())
        if "bidders" in scenario:
            bidders = [bidder | {"valuation": None} for bidder in scenario["bidders"]]
            yield pytest.param(scenario | {"bidders": bidders}, id=path.stem)


@pytest.mark.parametrize("scenario", list(empty_markets()))
def test_bots_can_fill_any_auction(server, scenario):
    auction = server.create(all_open(scenario))["id"]
    seats = ok(server.operator.post(f"/auctions/{auction}/bots"))["seats"]
    assert all(seat["bot"] and seat["proxy"] for seat in seats)
    started = ok(server.operator.post(f"/auctions/{auction}/start"))["events"][0]
    assert started["bots"] == [seat["name"] for seat in seats]
    state = server.finish(auction)
    assert state["status"] == "finished", state["reason"]


def test_bots_take_only_free_seats_and_bid_their_play_values(server):
    scenario = one_item(9, 5, 7)
    created = server.create(all_open(scenario), valuations="play")
    path, person = f"/auctions/{created['id']}", server.seat(created["bidders"][0]["token"])
    values = ok(person.get("/seat/values"), seat_shapes.HeldValuation)["valuation"]
    assert values == {"kind": "unit-demand", "values": {"item": "9"}}
    ok(server.operator.post(f"{path}/start"))
    assert [seat["bot"] for seat in ok(server.operator.post(f"{path}/bots"))["seats"]] == [False, True, True]
    ok(person.put("/seat/proxy", json=values))
    assert outcome(server.finish(created["id"])["result"]) == outcome(simulated(scenario))


def test_play_values_lie_in_the_range_and_reach_their_seat_alone(server):
    table = Table(server, one_item(*range(12), tick="0.25"), start=False)
    table.post("values", {"low": "10.1", "high": 11})
    dealt = [ok(player.client.get("/seat/values"))["valuation"] for player in table.players]
    assert {Fraction(each["values"]["item"]) * 4 for each in dealt} <= {41, 42, 43, 44}
    assert ok(table.get("seats/3/values"))["valuation"] == dealt[3]
    given = {"kind": "marginal", "values": {"item": ["77"]}}
    ok(server.operator.put(f"{table.path}/seats/0/values", json=given))
    assert [ok(player.client.get("/seat/values"))["valuation"] for player in table.players[:2]] == [
        given,
        dealt[1],
    ]
    for body, cause in (({"low": 5, "high": 4}, "above high"), ({"low": 0.1, "high": 0.2}, "no multiple")):
        assert cause in refusal(server.operator.post(f"{table.path}/values", json=body), 422)


def test_an_auction_can_start_without_its_empty_seats(server):
    table = Table(server, one_item(9, 8, 5), start=False)
    for number in (0, 2):
        ok(table.players[number].client.post("/seat/claim"))
    assert table.post("start?empty=withdraw")["waiting_for"] == ["b0", "b2"]
    table.check(without=["b1"])
    assert table.events("withdrawn")[0]["reason"] == "nobody took the seat"


def test_a_link_becomes_a_qr_code(server):
    reply = server.operator.post("/qr", json={"text": f"{server.url}/join#secret"})
    assert reply.headers["content-type"] == "image/svg+xml"
    assert ElementTree.fromstring(reply.content).get("viewBox")
