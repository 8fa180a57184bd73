"""A tender over HTTP: its window, its receipts, its secrets and its award."""

import csv
import json
import time
from datetime import UTC, datetime, timedelta

import pytest

from auctioneer.engine.replay import replay
from server.api import auction_shapes, sale_shapes, seat_shapes
from tests.engine.playing import resealed
from tests.extras import on_both
from tests.live import live_server
from tests.server.playing import Table, behind_the_server, ok, refusal


def from_now(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def tender(good=(), **rules):
    return {
        "format": "product-mix",
        "payments": "as-bid",
        "tick": "0.01",
        "goods": [{"name": "bills", "supply": 1000, "reserve": 90, **dict(good)}],
        "bidders": [{"name": name, "valuation": None} for name in "abc"],
    } | rules


def listed(*bids, side="buy", **more):
    return {"bids": [{"quantity": n, "values": {"bills": price}, "side": side} for n, price in bids], **more}


def send(player, *bids, **more):
    headers = {"Walras-Key": "the secret of this test"}
    return player.client.put("/seat/answers/1", json=listed(*bids, **more), headers=headers)


def sound(table):
    audit = ok(table.get("audit"))
    assert (audit["problems"], audit["rerun"]) == ([], "same")


@on_both
def test_a_list_is_amended_and_taken_back_until_the_close(database_url, tmp_path):
    with live_server(tmp_path, database_url=database_url) as server:
        table = Table(server, tender(closes_at=from_now(600)))
        a, b, c = table.players
        replies = [
            ok(send(a, (600, "999.10")), seat_shapes.SeatState),
            ok(send(b, (500, "99.50"))),
            ok(send(c, (9, "99"))),
            ok(send(a, (600, "99.91"), revision=2)),
            ok(send(c, revision=5)),
        ]
        assert table.state()["status"] == "running"
        # A retry that was held up, the same list again, and another under the same revision.
        late = send(a, (600, "999.10"))
        assert (late.status_code, late.json()["code"]) == (409, "stale-revision")
        assert ok(send(a, (600, "99.910"), revision=2))["receipt"] == replies[3]["receipt"]
        refusal(send(a, (1, "91"), revision=2), 409)
        refusal(table.get("bids"), 409)
        assert "99.91" not in table.get("log").text + table.get().text

        with behind_the_server(database_url, table.id) as record:
            record.set(closes=record.now)
        too_late = send(b, (500, "99.99"), revision=2)
        assert (too_late.status_code, too_late.json()["code"]) == (409, "closed")
        result = table.state(wait=30)["result"]
        assert result["payments"] == {"a": "59946", "b": "39800", "c": "0"}
        assert ok(send(a, (600, "99.91"), revision=2))["receipt"] == replies[3]["receipt"]
        assert send(a, (600, "91"), revision=3).json()["code"] == "closed"
        received = table.events("bids-received")
        assert [{"seq": each["seq"], "hash": each["hash"]} for each in received] == [
            r["receipt"] for r in replies
        ]
        assert [(each["revision"], each["at"]) for each in received] == [
            (reply["seat"]["submitted"]["revision"], reply["seat"]["submitted"]["at"]) for reply in replies
        ]
        assert "999.1" not in table.get("log").text
        # The time was moved behind the log's back, and the audit sees that.
        assert ok(table.get("audit"))["problems"] == ["bidding was closed before its time"]


@pytest.fixture(scope="module")
def timed(server):
    """A tender that was extended and paused, with a bot, an amendment and a silent seat."""
    scenario = tender(closes_at=from_now(3), award="manual")
    scenario["bidders"].append({"name": "bot", "valuation": {"kind": "bids", **listed((100, "98"))}})
    table = Table(server, scenario, created=server.create(scenario))
    a, b, c, _ = table.players
    closes = table.post("extend", {"seconds": 1.5})["closes_at"]
    assert c.state()["auction"]["closes_at"] == closes
    ok(send(a, (600, "999.10")))
    ok(send(b, (500, "99.50"), (200, "99.40")))
    table.post("pause")
    ok(send(a, (600, "99.91"), revision=2))
    time.sleep(max(0, datetime.fromisoformat(closes).timestamp() - time.time()))
    assert send(c, (1, "99")).json()["code"] == "closed"
    refusal(server.operator.post(f"{table.path}/extend", json={"seconds": 60}), 409)
    table.post("resume")
    assert table.state(wait=30)["status"] == "closed"
    table.post("award", {"supply": {"bills": 900}})
    return table


def test_the_close_is_a_time_on_the_wall(timed):
    sound(timed)
    assert timed.state()["result"]["allocation"] == {
        "a": {"bills": 600},
        "b": {"bills": 300},
        "c": {},
        "bot": {},
    }
    assert [each["bidders"] for each in timed.events("bids-received") if each.get("proxy")] == [["bot"]]


def entry(entries, event, **fields):
    return next(e for e in entries if e.get("event", e["type"]) == event and fields.items() <= e.items())


@pytest.mark.parametrize(
    ("alter", "finding"),
    [
        (lambda log: entry(log, "bids-received", revision=2).update(at=from_now(99)), "after the close"),
        (lambda log: log.remove(entry(log, "bids-received", revision=2)), "not the last that was received"),
        (lambda log: entry(log, "bids-received", revision=2).update(revision=1), "as high a revision"),
        (lambda log: entry(log, "round")["answers"]["b"]["bids"].pop(), "not the last that was received"),
        (lambda log: entry(log, "extended").update(closes_at=from_now(99)), "closed before its time"),
        (lambda log: entry(log, "awarded").update(award={}), "not the one that the operator made"),
    ],
)
def test_the_audit_follows_the_window_and_the_award(timed, alter, finding):
    log = timed.log()
    alter(log)
    assert any(finding in problem for problem in replay(resealed(log)).problems)


def test_a_closing_time_that_has_passed(server):
    assert server.operator.post("/auctions", json=tender(closes_at=from_now(-1))).json()["path"] == [
        "closes_at"
    ]
    table = Table(server, tender(closes_at=from_now(1.5)), start=False)
    time.sleep(1.5)
    assert "has passed" in refusal(server.operator.post(f"{table.path}/start"), 422)
    copy = ok(server.operator.post(f"{table.path}/copy"))
    assert "the copy has none" in copy["warnings"][-1]


def test_without_a_closing_time_a_list_is_final(server):
    a = Table(server, tender()).players[0]
    ok(send(a, (1, "99")))
    assert "already given another answer" in refusal(send(a, (1, "98"), revision=2), 409)


def test_other_values_for_a_proxy_whose_list_is_in_are_refused(server):
    a = Table(server, tender(closes_at=from_now(600), payments="clearing")).players[0]
    ok(send(a, (1, "99")))
    assert "amend" in refusal(a.client.put("/seat/proxy", json={"kind": "bids", **listed((1, "98"))}), 409)


def closed(server, **changes):
    table = Table(server, tender(**{"award": "manual"} | changes))
    for player, bids in zip(table.players, ([(600, "999.10"), (100, "99")], [(700, "99.50")]), strict=False):
        ok(send(player, *bids))
    for route in ("award", "award/preview"):
        assert "running" in refusal(server.operator.post(f"{table.path}/{route}"), 409)
    refusal(table.get("bids"), 409)
    ok(send(table.players[2]))
    assert table.state(wait=30)["status"] == "closed"
    return table


def test_a_manual_award_is_tried_and_then_made(server):
    table = closed(server)
    a, b, _ = table.players
    assert (a.state()["status"], a.state()["auction"]["award"], a.state()["result"]) == (
        "closed",
        "manual",
        None,
    )
    assert set(table.state()["acts"]) == {"award", "cancel", "notice"}
    assert [len(each["bids"]) for each in ok(table.get("bids"))["lists"]] == [2, 1, 0]
    for reply in (a.client.post("/seat/withdraw"), server.operator.delete(table.path), send(a, revision=2)):
        refusal(reply, 409)

    award = {"supply": {"bills": 750}, "reject": [{"bidder": "a", "bid": 0}], "reason": "A slip"}
    length, path = len(table.log()), f"{table.path}/award"
    tried = ok(server.operator.post(f"{path}/preview", json=award))
    assert (tried["statistics"]["bills"]["cut_off"], "seed" in tried, len(table.log())) == (
        "99",
        False,
        length,
    )
    assert server.operator.post(path, json={"supply": {"bills": 1001}}).json()["path"] == ["supply", "bills"]
    refusal(a.client.post(path, json=award), 403)

    result = table.post("award", award)["result"]
    assert result.items() >= tried.items()
    assert result["allocation"] == {"a": {"bills": 50}, "b": {"bills": 700}, "c": {}}
    assert table.post("award", award)["result"] == result
    refusal(server.operator.post(path, json={}), 409)
    assert a.state()["result"]["rejected"] == {"bids": [0], "reason": "A slip"}
    assert a.state()["result"]["awards"] == result["awards"][:1]
    assert "A slip" not in b.client.get("/seat").text + b.client.get("/seat/statement").text
    assert table.events("awarded")[0]["by"] == "operator"
    sound(table)


def test_an_award_that_would_fail_is_refused_and_the_auction_can_be_cancelled(server):
    table = Table(server, tender({"noncompetitive": 100}, award="manual"))
    for player, bid in zip(table.players, [(100, "market"), (900, "99"), (1, "98")], strict=True):
        ok(send(player, bid))
    assert table.state(wait=30)["status"] == "closed"
    reply = server.operator.post(f"{table.path}/award", json={"supply": {"bills": 100}})
    assert "no priced bid sets a price" in refusal(reply, 422)
    assert table.post("cancel")["status"] == "cancelled"
    refusal(table.get("bids"), 409)
    sound(table)


@on_both
def test_a_closed_tender_outlasts_a_restart(database_url, tmp_path):
    with live_server(tmp_path, database_url=database_url) as server:
        table = closed(server)
    with live_server(tmp_path, database_url=database_url) as server:
        table.server = server
        assert table.post("award")["result"]["allocation"]["b"] == {"bills": 400}
        sound(table)


@pytest.mark.parametrize("payments", ["as-bid", "cut-off"])
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_nothing_gives_a_secret_bound_away(server, payments, side):
    good = {"reserve": "97.37"} if side == "buy" else {"supply": -1000, "reserve": 0, "ceiling": "97.37"}
    scenario = tender(good | {"secret_reserve": True}, payments=payments, disclosure="demand")
    for bidder in scenario["bidders"] if side == "sell" else ():
        bidder["may_sell"] = {"bills": 1000}
    table, seen = Table(server, scenario, start=False), []

    def look():
        routes = ("/seat", "/seat/statement", "/seat/answers", "/seat/values")
        seen.extend(player.client.get(route).text for player in table.players for route in routes)
        seen.extend(table.get(route).text for route in ("projector", "projector/rounds"))
        seen.append(server.seat(table.created["room"]["token"]).get("/room").text)

    look()
    table.post("start")
    for player, bids in zip(table.players, [[(100, "99")], [(100, "95")], []], strict=True):
        seen.append(
            json.dumps(ok(player.client.post("/seat/answers/1/check", json=listed(*bids, side=side))))
        )
        look()
        seen.append(json.dumps(ok(send(player, *bids, side=side))))
    assert table.state(wait=30)["result"]["statistics"]["bills"]["accepted"] == 100
    look()
    seen.append(table.get("export", table="statistics").text)
    # Nor as the cost of 100 at that price, or the difference to a bid.
    assert not [text for text in seen if any(f'{each}"' in text for each in ("97.37", '"9737', "163", "237"))]


def test_the_lines_of_a_purchase_add_up_to_what_it_cost(server):
    good = {"supply": -10, "reserve": 0, "ceiling": 300, "unit": "t"}
    scenario = tender(good, currency="EUR")
    for bidder in scenario["bidders"]:
        bidder["may_sell"] = {"bills": 10}
    table = Table(server, scenario)
    for player, bids in zip(table.players, [[(4, 150), (3, 200)], [(9, 239)], []], strict=True):
        ok(send(player, *bids, side="sell"))
    assert table.state(wait=30)["result"]["house_balance"] == "-1917"
    first = ok(table.get("statements"), sale_shapes.Statements)["statements"][0]
    assert [(line["bid"], line["price"], line["amount"]) for line in first["lines"]] == [
        (0, "150", "-600"),
        (1, "200", "-600"),
    ]
    assert (first["adjustment"], first["payment"]) == ("0", "-1200")
    for name, column, total in (("result", "amount", 1917), ("allocation", "cost", -1917)):
        rows = list(csv.DictReader(table.get("export", table=name).content.decode("utf-8-sig").splitlines()))
        assert sum(int(row[column] or 0) for row in rows) == total
        assert (rows[0]["currency"], rows[0]["unit"]) == ("EUR", "t")
    notice = table.get("export", table="statistics").content.decode("utf-8-sig").splitlines()
    assert notice[1] == "bills,10,16,10,0,1.6,239,191.7,150,0.33333333,2,2,t,EUR"


def test_rates_have_amounts_and_no_money(server):
    table = Table(server, tender({"reserve": None, "ceiling": "4.29"}, quote="rate"))
    for player, bid in zip(table.players, [(600, "4.25"), (600, "4.28"), (600, "4.30")], strict=True):
        ok(send(player, bid))
    assert table.state(wait=30)["result"]["payments"] == {}
    assert ok(table.get("projector"), auction_shapes.Projection)["statistics"]["bills"]["cut_off"] == "4.28"
    [line] = ok(table.players[1].client.get("/seat/statement"))["statements"][0]["lines"]
    assert (line["lots"], line["price"], line["amount"]) == (400, "4.28", None)
    rows = table.get("export", table="result").content.decode("utf-8-sig").splitlines()
    assert rows[:2] == ["bidder,outcome,good,quantity,rate,number", "a,is allotted,bills,600,4.25,1"]
    for kind in ("csv", "xlsx", "svg"):
        assert table.get("export", **{"as": kind}).is_success
    sound(table)


def test_a_true_value_under_vickrey_is_not_published(server):
    table = Table(server, tender(payments="vickrey"))
    for player, bid in zip(table.players, [(1000, "777"), (1000, "95"), (1, "91")], strict=True):
        ok(send(player, bid))
    assert table.state(wait=30)["result"]["statistics"]["bills"]["best"] == "777"
    assert '"777"' not in table.players[1].client.get("/seat").text + table.get("projector").text


def test_packages_have_the_window_the_secret_and_the_award_too(server):
    rules = {"format": "sealed-packages", "closes_at": from_now(600), "award": "manual"}
    table = Table(server, tender({"reserve": "97.37", "secret_reserve": True}, **rules))
    a, b, _ = table.players
    for revision, value in enumerate((600_000, 60_000), start=1):
        package = {"bids": [{"bundle": {"bills": 600}, "value": value}], "revision": revision}
        assert "97.37" not in json.dumps(ok(a.client.put("/seat/answers/1", json=package)))
    ok(send(b, (700, "99"), (10, "200")))
    with behind_the_server(server.database_url, table.id) as record:
        record.set(closes=record.now)
    assert table.state(wait=30)["status"] == "closed"
    award = {"supply": {"bills": 650}, "reject": [{"bidder": "b", "bid": 1}], "reason": "A slip"}
    result = table.post("award", award)["result"] or table.state(wait=30)["result"]
    assert result["allocation"] == {"a": {"bills": 600}, "b": {"bills": 50}, "c": {}}
    [line] = ok(a.client.get("/seat/statement"))["statements"][0]["lines"]
    assert (line["price"], line["amount"]) == ("100", "60000")
    assert ok(table.get("audit"))["problems"] == ["bidding was closed before its time"]
