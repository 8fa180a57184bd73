"""Editing, copying, archiving, searching and deleting, and the people who may watch or operate."""

from server.api import auction_shapes, round_shapes, sale_shapes, seat_shapes, shapes
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.mailbox import Mailbox
from tests.server.playing import Table, events, ok, one_item, refusal, stored_rows, without_valuations


def listed(client, **query):
    return [
        each["id"] for each in ok(client.get("/auctions", params=query), auction_shapes.AuctionPage)["items"]
    ]


def test_an_edit_keeps_the_links_of_seats_that_remain_on_every_replica(database_url):
    with live_server(database_url) as one, live_server(database_url) as other:
        table = Table([one, other], one_item(9, 5, 7, terms="Old", binding=False), start=False)
        gone, renamed, kept = (player.client for player in table.players)
        ok(renamed.post("/seat/claim", json={"name": "Zoë"}))
        ok(kept.post("/seat/terms"))
        edited = {"name": "Two", "terms": "New", "goods": [{"name": "lamp", "reserve": 3}]}
        edited["bidders"] = [{"name": "Zoë"}, {"name": "new"}, {"name": "b2"}, {"name": "last"}]
        refusal(one.operator.put(f"{table.path}/scenario", json=edited | {"tick": 0}), 422)
        reply = ok(one.operator.put(f"{table.path}/scenario", json=edited), sale_shapes.Edited)

        assert [each["name"] for each in reply["bidders"]] == ["new", "last"]
        refusal(gone.get("/seat"), 401)
        state = ok(renamed.get("/seat"), seat_shapes.SeatState)
        assert (state["seat"]["number"], state["seat"]["name"], state["seat"]["invited"]) == (0, "Zoë", "b1")
        assert (state["auction"]["prices"], state["auction"]["terms"]) == ({"lamp": "3"}, "New")
        assert ok(kept.get("/seat"))["seat"]["accepted"] is False
        assert ok(other.seat(reply["bidders"][1]["token"]).get("/seat"))["seat"]["number"] == 3
        assert table.post("start")["waiting_for"] == ["Zoë", "new", "b2", "last"]
        assert "running" in refusal(one.operator.put(f"{table.path}/scenario", json=edited), 409)
        assert table.post("cancel")["result"]["seed"] == 1


def test_an_edit_keeps_values_only_while_they_mean_the_same(server):
    scenario = one_item(9, 5, terms="Terms")
    values, scenario["bidders"][1]["valuation"] = scenario["bidders"][1]["valuation"], None
    created = server.create(scenario)
    path, person = f"/auctions/{created['id']}", server.seat(created["bidders"][1]["token"])
    ok(person.post("/seat/terms"))
    ok(person.put("/seat/proxy", json=values))

    def proxies_after(**changes):
        ok(
            server.operator.put(
                f"{path}/scenario", json=ok(server.operator.get(f"{path}/scenario")) | changes
            )
        )
        state = ok(server.operator.get(path), auction_shapes.AuctionState)
        assert state["seats"][1]["accepted"]
        return [seat["proxy"] for seat in state["seats"]], state["events"][-1]["bidders"]

    assert proxies_after(name="Renamed", round_seconds=60) == ([True, True], [])
    assert proxies_after(payments="clearing") == ([True, False], ["b1"])
    assert proxies_after(goods=[{"name": "other"}]) == ([False, False], ["b0"])


def test_a_copy_has_the_rules_and_the_bots_and_nothing_that_a_bidder_entered(server):
    scenario = one_item(9, 5, currency="EUR", opens_at="2999-01-01T00:00:00Z")
    values, scenario["bidders"][1]["valuation"] = scenario["bidders"][1]["valuation"], None
    created = server.create(scenario)
    path = f"/auctions/{created['id']}"
    ok(server.seat(created["bidders"][1]["token"]).put("/seat/proxy", json=values))
    ok(server.operator.post(f"{path}/start"))
    server.finish(created["id"])
    first, again = (
        ok(server.operator.post(f"{path}/copy", headers={"Idempotency-Key": "copy"}), auction_shapes.Created)
        for _ in range(2)
    )
    assert first == again and first["id"] != created["id"]
    state = ok(server.operator.get(f"/auctions/{first['id']}"))
    assert (state["status"], state["currency"], "opens_at" in state) == ("waiting", "EUR", False)
    assert [seat["proxy"] for seat in state["seats"]] == [True, False]
    assert ok(server.seat(first["bidders"][1]["token"]).get("/seat/proxy")) == {"valuation": None}


def test_the_list_is_searched_and_leaves_out_the_archive(server):
    ids = [server.create(one_item(9, name=name))["id"] for name in ("ÉTÉ 100%", "Été two", "Hiver 1000")]
    assert listed(server.operator, q="été") == ids[1::-1]
    assert listed(server.operator, q="100% waiting") == ids[:1]
    page = ok(server.operator.get("/auctions", params={"q": "été", "limit": 1}))
    assert listed(server.operator, q="été", after=page["next"]) == ids[:1]
    assert ok(server.operator.post(f"/auctions/{ids[0]}/archive"))["archived"]
    assert ids[0] not in listed(server.operator) and listed(server.operator, archived=True) == ids[:1]
    ok(server.operator.delete(f"/auctions/{ids[0]}/archive"))
    assert ids[0] in listed(server.operator)


@on_both
def test_deletion_leaves_no_row_and_ends_every_link(database_url):
    scenario = one_item(9, 5)
    scenario["bidders"][0]["email"] = "ann@example.org"
    with (
        Mailbox() as mailbox,
        live_server(database_url, smtp_url=mailbox.url) as one,
        live_server(database_url) as other,
    ):
        played, waiting, spared = (Table([one, other], scenario, start=False) for _ in range(3))
        for table in (played, waiting, spared):
            ok(
                one.operator.post(
                    f"{table.path}/notices", json={"text": "Hi"}, headers={"Idempotency-Key": "k"}
                )
            )
            ok(one.operator.post(f"{table.path}/observers", json={}))
        eventually(lambda: len(mailbox.messages) == 3)
        played.post("start")
        assert "cancel it first" in refusal(one.operator.delete(played.path), 409)
        played.play()

        def holding(*tables):
            return {
                name
                for name, rows in stored_rows(database_url).items()
                if any(t.id in str(rows) for t in tables)
            }

        before = holding(spared)
        assert holding(played, waiting) >= {"entries", "answers", "messages", "mailed_links", "lobby_events"}
        with (
            waiting.players[1].client.stream("GET", "/seat/events") as seat,
            other.operator.stream("GET", f"{waiting.path}/events") as monitor,
        ):
            for table in (played, waiting):
                ok(one.operator.delete(table.path))
            list(events(seat)), list(events(monitor))
        for table in (played, waiting):
            for replica, player in zip((one, other), table.players, strict=True):
                refusal(replica.operator.get(table.path), 404)
                refusal(player.client.get("/seat"), 401)
        assert holding(played, waiting) == set() and holding(spared) == before


def test_an_observers_stream_ends_when_its_link_is_revoked(server):
    table = Table(server, one_item(9, 5))
    for view, route in (("monitor", "events"), ("projector", "projector/events")):
        made = ok(
            server.operator.post(f"{table.path}/observers", json={"view": view}), sale_shapes.ObserverLink
        )
        assert [each["id"] for each in ok(table.get("observers"), sale_shapes.Observers)["observers"]] == [
            made["id"]
        ]
        observer = server.seat(made["token"])
        with observer.stream("GET", f"{table.path}/{route}") as stream:
            states = events(stream)
            assert next(states)["round"] == 1
            ok(server.operator.delete(f"{table.path}/observers/{made['id']}"))
            table.post("pause")
            assert all(state["status"] == "running" for state in states)
        table.post("resume")
        refusal(observer.get(f"{table.path}/projector"), 401)
        assert made["token"].partition("_")[2] not in str(stored_rows(server.database_url))
    assert [each["view"] for each in table.events("observer-revoked")] == ["monitor", "projector"]


def test_a_projector_is_shown_demand_only_if_the_bidders_are(server):
    for disclosure, shown in (("prices", False), ("demand", True)):
        table = Table(server, one_item(9, 5, disclosure=disclosure))
        table.play(until=lambda state: state["round"] > 2)
        rounds = ok(table.get("projector/rounds"), round_shapes.RoundPage)["items"]
        assert len(rounds) == 2 and any("demand" in each["report"] for each in rounds) == shown


def test_a_further_operator_has_its_own_auctions_until_it_is_removed(server):
    def add(name):
        return server.operator.post("/operators", json={"name": name})

    tokens = [ok(add(name), shapes.Link)["token"] for name in ("Ann É", "Bob")]
    ann, bob = map(server.seat, tokens)
    refusal(add("ann  é"), 409)
    refusal(add("a/b"), 422)
    auction = ok(ann.post("/auctions", json=without_valuations(one_item(9, 5))))["id"]
    path = f"/auctions/{auction}"
    copy = ok(ann.post(f"{path}/copy"))["id"]
    assert (listed(ann), listed(bob), listed(server.operator, q="ann é")) == (
        [copy, auction],
        [],
        [copy, auction],
    )
    refusal(bob.get(path), 404)
    observer = server.seat(ok(ann.post(f"{path}/observers", json={}))["token"])
    assert not any(token in str(stored_rows(server.database_url)) for token in tokens)

    renewed = server.seat(ok(server.operator.post("/operators/Ann É/link"))["token"])
    refusal(ann.get(path), 401)
    with renewed.stream("GET", f"{path}/events") as stream:
        ok(server.operator.delete("/operators/Ann É"))
        list(events(stream))
    refusal(renewed.get(path), 401)
    refusal(observer.get(path), 401)
    ok(server.operator.get(path))
    assert listed(server.seat(ok(add("Ann É"))["token"])) == []
