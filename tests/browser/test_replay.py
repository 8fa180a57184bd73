"""The replay page, for each kind of round."""

import re
import sqlite3
from itertools import combinations

from playwright.sync_api import expect

from tests.browser.bidding_markets import example
from tests.browser.operating import MARKUP, button, cells, played, region
from tests.oracle import Oracle


def painting(**rules):
    values = {MARKUP: 10, "Bea": 8, "constructor": 5}
    bidders = [
        {"name": name, "valuation": {"kind": "unit-demand", "values": {"painting": value}}}
        for name, value in values.items()
    ]
    return {"step": 3, "goods": [{"name": "painting"}], "bidders": bidders, **rules}


def test_legs_by_keyboard(server, as_operator):
    page = as_operator(f"{played(server, painting())}/replay")
    expect(page.locator("#verdict")).to_contain_text("The audit passed.")
    expect(cells(page, "Answers", MARKUP).first).to_have_text("Wants: 1 × painting")

    slider = page.get_by_role("slider", name="Round")
    slider.press("ArrowRight")
    slider.press("ArrowRight")
    expect(page.locator("#story")).to_contain_text("painting rose from 3 to 6, since it was over-demanded.")
    expect(cells(page, "Answers", "constructor")).to_have_text(
        ["At first: 1 × painting“I drop painting at 5.”", "0"]
    )
    expect(cells(page, "Answers", "Bea")).to_have_text(["All the way: 1 × painting", "0"])
    expect(region(page, "Who gets what")).to_have_count(0)

    slider.press("End")
    expect(page.locator("#story")).to_contain_text(f"{MARKUP} won 1 at 8")
    expect(cells(page, "Payments", MARKUP)).to_have_text(["8", "0", "8"])
    expect(slider).to_be_focused()


def test_play_runs_to_the_end_and_stops(server, as_operator):
    page = as_operator(f"{played(server, painting())}/replay?round=2")
    button(page, "Play").click()
    expect(page.locator("#position")).to_have_text("Round 4 of 4")
    expect(button(page, "Play")).to_be_visible()
    expect(page).to_have_url(re.compile(r"\?round=4$"))


def test_settlement_is_explained(server, as_operator):
    page = as_operator(f"{played(server, example('supply-chain'))}/replay?round=9999")
    expect(page.locator("#story")).to_contain_text(
        re.compile("Settlement: .* without (hill farm|mill|bakery)")
    )
    expect(page.get_by_role("columnheader", name="From price moves")).to_have_count(0)
    expect(page.locator(".edge.strong")).to_have_count(2)
    button(page, "Previous round").click()
    expect(page.locator(".edge.strong")).to_have_count(0)


def test_the_ledger_shows_where_payments_follow_from_it(server, as_operator):
    page = as_operator(f"{played(server, painting(payments='ausubel'))}/replay?round=3")
    expect(cells(page, "Answers", "Bea")).to_have_text(["All the way: 1 × painting", "−6"])


def test_chart_labels_keep_clear_of_long_prices(server, as_operator):
    goods = ["WWW Wholesale Mmm", "oak"]
    values = [dict.fromkeys(goods, "987654321.25"), dict.fromkeys(goods, "887654321.75")]
    bidders = [
        {"name": f"b{n}", "valuation": {"kind": "bids", "bids": [{"quantity": 2, "values": each}]}}
        for n, each in enumerate(values)
    ]
    scenario = {"tick": "0.25", "goods": [{"name": name} for name in goods], "bidders": bidders}
    for rules, width in (({"step": 5 * 10**8}, 1280), ({"format": "product-mix"}, 390)):
        page = as_operator(f"{played(server, scenario | rules)}/replay?round=99", width=width)
        labels = page.locator(".chart .axis text, .chart .series text")
        expect(labels.first).to_be_visible()
        boxes = labels.evaluate_all("(all) => all.map((each) => each.getBoundingClientRect().toJSON())")
        for one, other in combinations(boxes, 2):
            apart = one["right"] <= other["left"] or other["right"] <= one["left"]
            assert apart or abs(one["top"] - other["top"]) > 10, (one, other)


def test_an_altered_log_fails_its_audit(server, as_operator):
    path = played(server, painting())
    with sqlite3.connect(server.database_url.removeprefix("sqlite:///"), timeout=30) as database:
        database.execute(
            "UPDATE entries SET line = replace(line, '\"after\":2', '\"after\":1') WHERE auction = ?",
            [path.rpartition("/")[2]],
        )
    database.close()
    expect(as_operator(f"{path}/replay").locator("#verdict")).to_contain_text(
        re.compile("audit failed.*altered")
    )


def test_bundle_rounds(server, as_operator):
    page = as_operator(f"{played(server, painting(format='singleton'))}/replay")
    expect(page.locator("#story")).to_contain_text("demand exceeds supply for painting")
    expect(cells(page, "Answers", "Bea")).to_have_text(["Wants: 1 × painting"])
    page.get_by_role("slider").press("End")
    expect(cells(page, "Payments", MARKUP).last).to_have_text("8")


def test_sealed_bids_on_two_goods_are_drawn(server, as_operator):
    lists = {MARKUP: [(2, 9, 4), (1, 3, 8)], "Bea": [(2, 6, 6)]}
    scenario = {
        "format": "product-mix",
        "goods": [{"name": "oak", "supply": 2}, {"name": "elm", "supply": 2}],
        "bidders": [
            {
                "name": name,
                "valuation": {
                    "kind": "bids",
                    "bids": [
                        {"quantity": lots, "values": {"oak": oak, "elm": elm}} for lots, oak, elm in bids
                    ],
                },
            }
            for name, bids in lists.items()
        ],
    }
    prices = Oracle(scenario).prices()
    page = as_operator(f"{played(server, scenario)}/replay")
    plane = page.get_by_role("img", name=f"clear with oak at {prices['oak']} and elm at {prices['elm']}")
    expect(plane.locator(".bid")).to_have_count(3)
    expect(plane.locator(".region text").get_by_text("0 · 0")).to_be_visible()
    expect(cells(page, "Answers", "Bea")).to_have_text(["Buy up to 2: oak at 6 or elm at 6"])


def test_serial_vickrey_draws_who_sets_each_price(server, as_operator):
    page = as_operator(f"{played(server, painting(format='serial-vickrey', step='auto'))}/replay")
    expect(cells(page, "Answers", "Bea")).to_have_text(["As good as nothing at 0: painting at 8"])
    expect(page.get_by_role("img", name="Bea sets painting at 8")).to_contain_text("<script>alert")


def test_an_audits_reservations_are_listed(server, as_operator):
    page = as_operator(played(server, painting()))
    finding = {"reservations": ["round 2 asked other questions"]}
    page.route("**/audit", lambda route: route.fulfill(json=route.fetch().json() | finding))
    page.get_by_role("link", name="Replay").click()
    expect(page.locator("#verdict")).to_contain_text("The audit passes with reservations.")
    expect(page.locator("#verdict li")).to_contain_text(["ound 2 asked other questions"])
