"""What is offered is what the routes allow, for each purpose and in each state."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.market import Market
from auctioneer.study.dealing import Dealer
from auctioneer.study.first_price_bids import first_price_bids
from bidder_client import Operator
from server.api import auction_shapes, sale_shapes, series_shapes
from tests.extras import on_both
from tests.live import live_server
from tests.server.lessons import FIRST_PRICE, Lesson
from tests.server.playing import ok, one_item, refusal, stored_rows

SALE = {"goods": [{"name": "item"}], "open_seats": 2}
RENT = {"total": 900, "goods": [{"name": "item"}, {"name": "hall"}], "open_seats": 2}
SELLERS = [{"name": name, "open": True, "may_sell": {"item": 1}} for name in "ab"]
SCENARIOS = {
    "sale": SALE,
    "purchase": {"goods": [{"name": "item", "supply": -1, "ceiling": 50}], "bidders": SELLERS},
    "rent": RENT,
    "class": SALE,
}
VALUES = {"kind": "unit-demand", "values": {"item": 12}}
# Each act that depends on the purpose, as its name, the seat that it is of, and its request.
REQUESTS = [
    ("fill-with-bots", None, "POST", "bots", {}),
    ("start-without", None, "POST", "start?empty=withdraw", None),
    ("deal-values", None, "POST", "values", {}),
    ("split", None, "POST", "next", {"group_size": 2}),
    ("seat-a-bot", 1, "POST", "bots", {"seats": [1]}),
    ("withdraw", 0, "POST", "seats/0/withdraw", None),
    ("vacate", 0, "POST", "seats/0/vacate", None),
]


def half_full(server, scenario, **query):
    made = server.create(scenario, **query)
    seat = ok(server.seat(made["room"]["token"]).post("/room/seats", json={"name": "Ann", "key": "k" * 16}))
    return f"/auctions/{made['id']}", server.seat(seat["token"])


def acts_of(server, path, seat=None):
    if seat is None:
        return ok(server.operator.get(path), auction_shapes.AuctionState)["acts"]
    return ok(server.operator.get(f"{path}/seats/{seat}/acts"), auction_shapes.Acts)["acts"]


@pytest.mark.parametrize(
    ("purpose", "expected"),
    [
        ("sale", {"start-without", "withdraw", "vacate"}),
        ("purchase", {"start-without", "withdraw", "vacate"}),
        ("rent", {"vacate"}),
        ("class", {name for name, *_ in REQUESTS}),
    ],
)
def test_an_act_is_allowed_just_where_it_is_offered(server, purpose, expected):
    for name, seat, method, route, body in REQUESTS:
        path, _ = half_full(server, SCENARIOS[purpose], purpose=purpose)
        is_offered = name in acts_of(server, path, seat)
        reply = server.operator.request(method, f"{path}/{route}", json=body)
        assert (is_offered, reply.status_code != 409, reply.is_success) == (name in expected,) * 3, name


def test_a_program_that_says_no_purpose_is_refused_nothing(server):
    for _, _, method, route, body in REQUESTS:
        path, _ = half_full(server, RENT)
        assert "fill-with-bots" not in acts_of(server, path)
        ok(server.operator.request(method, f"{path}/{route}", json=body))


def test_a_purpose_must_fit_and_outlasts_a_copy_an_edit_and_a_restart(database_url):
    with live_server(database_url) as server:
        assert "for a shared rent" in refusal(server.operator.post("/auctions?purpose=sale", json=RENT), 422)
        assert "class" in refusal(
            server.operator.post("/auctions?purpose=sale&valuations=play", json=SALE), 422
        )
        path, _ = half_full(server, SALE, purpose="sale")
        refusal(server.operator.put(f"{path}/scenario", json=RENT), 422)
        ok(server.operator.put(f"{path}/scenario", json=SALE))
        copy = ok(server.operator.post(f"{path}/copy"))["id"]
    with live_server(database_url) as server:
        assert "this is a sale" in refusal(server.operator.post(f"/auctions/{copy}/bots"), 409)
        observer = server.seat(ok(server.operator.post(f"{path}/observers", json={}))["token"])
        assert ok(observer.get(path))["acts"] == {}


def test_a_changed_consequence_is_refused_and_a_retry_is_not(server):
    path, _ = half_full(server, SALE, purpose="sale")
    before = acts_of(server, path)["cancel"]["key"]
    ok(server.operator.post(f"{path}/start"))
    assert server.operator.post(f"{path}/cancel?expect={before}").json()["code"] == "changed"
    now = acts_of(server, path)["cancel"]["key"]
    assert [ok(server.operator.post(f"{path}/cancel?expect={now}"))["status"] for _ in "12"] == [
        "cancelled"
    ] * 2


def test_a_vacated_seat_keeps_nothing_of_its_bidder(server):
    path, seat = half_full(server, SALE, purpose="sale")
    ok(seat.post("/seat/claim", json={"name": "Quentin"}))
    ok(seat.put("/seat/proxy", json={"kind": "unit-demand", "values": {"item": 7654321}}))
    ok(server.operator.post(f"{path}/seats/0/vacate"))
    refusal(seat.get("/seat"), 401)
    stored = str(stored_rows(server.database_url))
    assert "Quentin" not in stored and "7654321" not in stored


@pytest.mark.parametrize(
    ("change", "proxy", "values"),
    [
        ({"goods": [{"name": "item", "description": "Blue.", "supply": 4, "reserve": 2}]}, True, True),
        ({"goods": [{"name": "item"}, {"name": "more"}], "tick": "0.5", "round_seconds": 9}, True, True),
        ({"goods": [{"name": "item", "unit": "t"}]}, False, True),
        ({"terms": "New"}, False, True),
        ({"currency": "EUR"}, False, True),
        # The values would fit both, and the operator must not learn that.
        ({"tick": 3}, False, False),
        ({"lot": 2}, False, False),
        ({"goods": [{"name": "other"}]}, False, False),
    ],
)
def test_an_edit_does_to_a_proxy_what_its_check_said(server, change, proxy, values):
    path, seat = half_full(server, SALE, purpose="sale")
    ok(seat.put("/seat/proxy", json=VALUES))
    checked = ok(server.operator.post(f"{path}/scenario/check", json=SALE | change), sale_shapes.CheckedEdit)
    assert ok(seat.get("/seat"))["seat"]["proxy"]
    assert [("Ann" in each, "erased" in each) for each in checked["losses"]] == (
        [] if proxy else [(True, not values)]
    )
    ok(server.operator.put(f"{path}/scenario", json=SALE | change, params={"expect": checked["key"]}))
    own = ok(seat.get("/seat"))["seat"]
    assert (own["proxy"], bool(ok(seat.get("/seat/proxy"))["valuation"]), "told" in own) == (
        proxy,
        values,
        True,
    )


def test_goods_can_swap_names_and_a_false_renaming_is_refused(server):
    two = SALE | {"goods": [{"name": "item"}, {"name": "values"}]}
    path, seat = half_full(server, two)
    ok(seat.put("/seat/proxy", json=VALUES))
    for query in ("rename=item", "rename=none&to=item", "rename=item&to=none", "rename=item&to=values"):
        refusal(server.operator.put(f"{path}/scenario?{query}", json=two), 422)
    ok(server.operator.put(f"{path}/scenario?rename=item&to=values&rename=values&to=item", json=two))
    assert ok(seat.get("/seat/proxy"))["valuation"]["values"] == {"values": "12"}


def test_a_class_that_becomes_a_sale_loses_its_bots_and_values(server):
    path, _ = half_full(server, SALE, purpose="class")
    for route in ("values", "bots"):
        ok(server.operator.post(f"{path}/{route}"))
    assert len(ok(server.operator.post(f"{path}/scenario/check?purpose=sale", json=SALE))["losses"]) == 2
    ok(server.operator.put(f"{path}/scenario?purpose=sale", json=SALE))
    assert [(each["bot"], each["has_values"]) for each in ok(server.operator.get(path))["seats"]] == [
        (False, False)
    ] * 2


@on_both
def test_latecomers_at_once_on_two_replicas_get_one_seat_each(database_url):
    with live_server(database_url) as one, live_server(database_url) as other:
        lesson = Lesson(one, "Ada", "Bo", "Cy", "Di")
        lesson.go_on(group_size=3)
        rooms = [lesson.room, other.seat(lesson.created["room"]["token"])]

        def join(number):
            name = f"late {number // 2}"
            return ok(rooms[number % 2].post("/room/seats", json={"name": name, "key": name * 3}))["token"]

        with ThreadPoolExecutor(6) as threads:
            tokens = list(threads.map(join, range(12)))
        assert tokens[::2] == tokens[1::2] and len(set(tokens)) == 6
        assert [sum(not seat["bot"] for seat in each["seats"]) for each in lesson.latest()] == [3, 3, 3, 1]
        lesson.tokens |= {f"late {number}": token for number, token in enumerate(tokens[::2])}
        assert {each["status"] for each in lesson.play()} == {"finished"}


def test_whoever_the_teacher_went_on_without_is_left_out(server):
    lesson = Lesson(server, "Ada", "Bo", "Cy")
    (group,) = lesson.go_on(group_size=3)
    lesson.start(by_hand=["Bo", "Cy"])
    numbers = {seat["name"]: seat["number"] for seat in lesson.latest()[0]["seats"]}
    for name, act in (("Bo", "hold"), ("Cy", "withdraw")):
        ok(server.operator.post(f"/auctions/{group}/seats/{numbers[name]}/{act}"))
        del lesson.tokens[name]
    server.finish(group)
    for _ in range(2):
        lesson.go_on()
        (now,) = lesson.latest()
        assert sorted(seat["name"] for seat in now["seats"]) == ["Ada", "Bot 1", "Bot 2"]
        lesson.play()


def test_the_same_values_are_kept_by_all_whose_role_allows_it(server):
    roles = [
        {"name": "s", "open": True, "may_sell": {"vase": 1}},
        {"name": "b", "open": True, "may_buy": {"vase": 1}},
    ]
    goods = [{"name": "vase", "supply": 0, "ceiling": 100}]
    lesson = Lesson(server, "Ada", "Bo", goods=goods, bidders=roles, open_seats=2, payments="clearing")
    ok(server.operator.post(f"{lesson.path}/values"))
    lesson.play()
    lesson.join("Flo")
    lesson.go_on(values="same")
    assert [seat["name"] for seat in lesson.latest()[0]["seats"]] == ["Ada", "Bo", "Flo"]
    assert lesson.play()[0]["status"] == "finished"


def test_a_projectors_link_gets_the_debrief_only_while_it_is_shown(server):
    lesson = Lesson(server, "Ada", "Bo")
    screen = server.seat(
        ok(server.operator.post(f"{lesson.path}/observers", json={"view": "projector"}))["token"]
    )
    lesson.go_on(group_size=2)
    show = {"url": f"{lesson.path}/series/projector", "json": {"debrief": "anonymous"}}
    refusal(server.operator.put(**show), 409)
    lesson.play()
    assert "Ada" not in str(ok(screen.get(f"{lesson.path}/projector/series"), series_shapes.ProjectedClass))
    refusal(screen.get(f"{lesson.path}/projector/debrief"), 409)
    refusal(screen.put(**show), 403)
    ok(server.operator.put(**show))
    assert "Ada" not in str(ok(screen.get(f"{lesson.path}/projector/debrief"), series_shapes.SeriesDebrief))
    lesson.go_on()
    refusal(screen.get(f"{lesson.path}/projector/debrief"), 409)


@pytest.mark.parametrize(
    ("query", "paid"), [({"purpose": "class"}, "60"), ({"purpose": "sale"}, "90"), ({}, "90")]
)
def test_only_the_bots_of_a_class_bid_under_what_they_were_given(server, query, paid):
    made = server.create(one_item(90, 30, 12, **FIRST_PRICE), **query)
    ok(server.operator.post(f"/auctions/{made['id']}/start"))
    assert server.finish(made["id"])["result"]["payments"]["b0"] == paid


@pytest.mark.parametrize("bidders", [2, 3, 5])
def test_a_first_price_bid_is_the_best_reply_to_itself(bidders):
    """By brute force, against rivals whose values lie evenly from the reserve of 600 to 1,800."""
    market = Market(read_scenario(one_item(1, goods=[{"name": "item", "reserve": 600}])))

    def bid(value):
        return int(
            first_price_bids(market, {"kind": "unit-demand", "values": {"item": value}}, bidders)["values"][
                "item"
            ]
        )

    rivals = [bid(value) for value in range(600, 1800)]
    # A tie counts as half a win.
    beaten = {each: sum((rival < each) + (rival <= each) for rival in rivals) for each in range(600, 1500)}
    for value in (900, 1500):
        gains = {each: (value - each) * wins ** (bidders - 1) for each, wins in beaten.items()}
        assert gains[bid(value)] >= 0.99 * max(gains.values())
    assert bid(500) == 500


def test_values_dealt_for_a_rent_add_up_to_it():
    market = Market(
        read_scenario(RENT | {"goods": [{"name": "big", "supply": 2}, {"name": "box"}], "open_seats": 3})
    )
    for seed in range(20):
        values = Dealer(market, None, None, [], random.Random(seed)).valuation("Seat 1")["values"]
        assert 2 * Fraction(values["big"]) + Fraction(values["box"]) == 900


def test_the_client_can_say_the_purpose(server):
    with Operator(server.url, server.token) as operator:
        assert operator.state(operator.create(SALE, purpose="sale")["id"])["purpose"] == "sale"
