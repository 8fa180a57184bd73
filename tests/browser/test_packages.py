"""Packages on the pages: from the create form, through a bidder's list, to the award and the replay."""

import re

from playwright.sync_api import expect

from server.shipped_folders import EXAMPLES
from tests.browser.operating import agree, button, cells, played, region
from tests.browser.test_house_rules import created, send, started
from tests.browser.test_tender import press
from tests.formats.packages.hard import hard_market
from tests.server.playing import example, without_valuations
from tests.server.test_packages import BOUNDED


def bid(page, number, **boxes):
    row = page.get_by_role("group", name=f"Bid {number}", exact=True)
    for label, text in boxes.items():
        row.get_by_label(label, exact=True).fill(text)
    return row


def test_a_bidder_lists_packages_alternatives_and_a_least_quantity(server, people, as_operator):
    # The check of a list that is sent at once comes too late.
    people.expect_error("status of 409")
    scenario = without_valuations(example("two-licences"))
    scenario["goods"].append({"name": "east", "supply": 6, "reserve": 2})
    scenario["rules"] = [{"kind": "cap", "bidders": ["Ann", "Cy"], "goods": ["east"], "most": 4}]
    auction, seats = started(server, scenario)
    ann = people.visit(seats[0]["link"], width=390)
    expect(ann.get_by_text("You can win at most 4 of east.")).to_be_visible()
    press(ann, "Send my bids")
    expect(ann.get_by_text("Put at least one good in the package.")).to_be_visible()
    bid(ann, 1, north="1", east="5", **{"You bid in all": "90"})
    expect(ann.get_by_text("Bid 1 cannot win. That is past a cap.")).to_be_visible()
    bid(ann, 1, east="2")
    press(ann, "Add a package")
    bid(ann, 2, north="1", **{"You bid in all": "80"}).get_by_label("Group of alternatives").select_option(
        "1"
    )
    bid(ann, 1).get_by_label("Group of alternatives").select_option("1")
    press(ann, "Add a bid by the unit")
    bid(ann, 3, **{"Quantity": "4", "At least, or none": "3", "Price of east": "9"})
    expect(ann.get_by_text("This answer can cost you up to 126.")).to_be_visible()
    press(ann, "Keep on this device, to send later")

    later = ann.context.new_page()
    later.goto(seats[0]["link"])
    expect(later.get_by_text("Buy 1 × north and 2 × east for 90 in all (group 1)")).to_be_visible()
    press(later, "Change bid 2")
    bid(later, 2, **{"You bid in all": "81"})
    press(later, "Send my bids")
    expect(later.get_by_text("Buy 3 to 4: east at 9")).to_be_visible()
    send(server, seats[1], {"bundle": {"south": 1}, "value": 60})
    send(server, seats[2], {"bundle": {"north": 1, "south": 1}, "value": 100})
    expect(ann.get_by_role("heading", name="You get")).to_contain_text("north")
    assert server.finish(auction)["result"]["allocation"]["Ann"] == {"north": 1, "east": 4}
    expect(ann.get_by_role("table", name="Your payment")).to_contain_text("Bid 2: 1 × north, for")
    assert "Cy" not in ann.locator("body").inner_text()

    page = as_operator(f"/auctions/{auction}")
    expect(region(page, "Why")).to_contain_text("Cy: 1 × north and 1 × south, for 100")
    expect(region(page, "Why")).to_contain_text("The winners are proved best.")
    page.goto(f"{server.url}/auctions/{auction}/replay")
    expect(page.get_by_text("The audit passed.")).to_be_visible()
    expect(page.locator("#story")).to_have_text("3 bidders handed in 5 sealed bids.")
    expect(cells(page, "Answers", "Ann")).to_contain_text("Buy 1 × north for 81 in all (group 1)")


def test_a_pupil_begins_from_the_packages_that_were_dealt(server, people):
    auction, seats = started(server, example("two-licences"), purpose="class", valuations="play")
    page = people.visit(seats[2]["link"])
    expect(page.get_by_label("You bid in all")).to_have_value("100")
    press(page, "Send my bids")
    for seat in seats[:2]:
        send(server, seat)
    assert server.finish(auction)["result"]["allocation"]["Cy"] == {"north": 1, "south": 1}


def test_among_a_thousand_goods_a_package_shows_only_its_own(server, people):
    goods = [{"name": f"lane {number}", "supply": -1, "ceiling": 50} for number in range(1000)]
    seller = {"name": "X", "may_sell": {good["name"]: 1 for good in goods}}
    auction, seats = started(server, {"format": "sealed-packages", "goods": goods, "bidders": [seller]})
    page = people.visit(seats[0]["link"])
    for lane in ("lane 7", "lane 900"):
        page.get_by_label("Add a good").select_option(label=lane)
    bid(page, 1, **{"You ask in all": "101"})
    expect(page.get_by_text("101 is more than the highest prices come to, 100.")).to_be_visible()
    bid(page, 1, **{"You ask in all": "70"})
    press(page, "Send my bids")
    assert server.finish(auction)["result"]["allocation"]["X"] == {"lane 7": -1, "lane 900": -1}


def test_the_create_page_sets_rules_and_credits_and_an_edit_keeps_them(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.get_by_role("radio", name=re.compile("^Sealed package bids")).check()
    expect(page.get_by_role("radio", name=re.compile("^Core"))).to_be_checked()
    press(page, "Add a good")
    page.get_by_label("Name of good 2").fill("Parking")
    press(page, "Add a rule")
    rule = page.get_by_role("group", name="Rule 1")
    rule.get_by_label("Most").fill("7")
    press(rule, "Narrow it")
    rule.get_by_label("Seat 2").check()
    rule.get_by_label("Weight of Ticket").fill("2.5")
    press(page, "Add a rule")
    page.get_by_label("Rule 2", exact=True).and_(page.get_by_role("combobox")).select_option("winners")
    page.get_by_label("Most winners").fill("2")
    page.get_by_text("Credits for some bidders").click()
    press(page, "Add a credit")
    page.get_by_label("Bidder of credit 1").select_option("Seat 3")
    page.get_by_label("Credit of credit 1").fill("5")
    expect(page.locator("#verdict")).to_contain_text("use as-bid payments")
    page.get_by_role("radiogroup", name="Payment rule").locator("[value=as-bid]").check()
    scenario = created(server, page)
    capped = {"kind": "cap", "bidders": ["Seat 2"], "weights": {"Ticket": "2.5"}, "most": "7"}
    assert scenario["rules"] == [capped, {"kind": "winners", "most": 2}]
    assert scenario["bidders"][2]["credit"] == "5%"

    page.get_by_role("link", name="Edit").click()
    with page.expect_request(lambda sent: "/check" in sent.url and "Pass" in (sent.post_data or "")) as edit:
        page.get_by_label("Name of good 1").fill("Pass")
    sent = edit.value.post_data_json
    assert sent["rules"] == [capped | {"weights": {"Pass": "2.5"}}, {"kind": "winners", "most": 2}]
    assert sent["bidders"][2]["credit"] == "5%"


def test_a_sheet_of_lanes_keeps_its_capacities_on_the_create_page(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.locator("#sources [value=file]").click()
    page.get_by_label("A spreadsheet or a scenario file").set_input_files(EXAMPLES / "freight.csv")
    page.get_by_label("The numbers are").select_option("costs")
    roles = {"Bundle": "package", "Lane volume": "supply", "Carrier capacity": "capacity"}
    for header, role in roles.items():
        with page.expect_response("**/scenarios/import*"):
            page.get_by_role("columnheader", name=header).get_by_role("combobox").select_option(role)
    expect(page.get_by_role("group", name="Rule 15")).to_contain_text("For Willow, and all goods.")
    press(page, "Take that risk")
    scenario = created(server, page)
    assert (scenario["format"], scenario["payments"], len(scenario["rules"])) == (
        "sealed-packages",
        "as-bid",
        15,
    )


def test_an_award_shows_what_each_rule_costs(server, as_operator):
    auction = server.create(BOUNDED | {"award": "manual"})["id"]
    server.operator.post(f"/auctions/{auction}/start").raise_for_status()
    page = as_operator(f"/auctions/{auction}")
    button(page, "Show what each rule costs").click()
    expect(cells(page, "What each rule costs", "X can win at most 1 in all.")).to_have_text(["4", "2"])
    expect(cells(page, "What each rule costs", "At most 2 bidders can win.")).to_have_text(["1", "3"])
    button(region(page, "The award"), "Award").click()
    agree(page, "Make the award")
    expect(region(page, "Outcome")).to_contain_text("and spent 10.")


def test_a_long_solve_shows_its_gap_and_is_never_shown_as_proved(server, as_operator):
    auction = server.create(hard_market(solver_seconds=6))["id"]
    page = as_operator(f"/auctions/{auction}")
    server.operator.post(f"/auctions/{auction}/start").raise_for_status()
    expect(region(page, "Progress")).to_contain_text("The best so far is within")
    expect(region(page, "Why")).to_contain_text("Not proved best")
    expect(region(page, "Why")).not_to_contain_text("are proved")


def test_vickrey_payments_outside_the_core_are_shown_as_such(server, as_operator):
    page = as_operator(played(server, example("two-licences", payments="vickrey")))
    expect(region(page, "Why")).to_contain_text("outside the core")
    expect(region(page, "Why")).to_contain_text(
        "Ann and Bo had to pay 100 together, to beat these bids. It comes to 60."
    )


def test_a_cap_holds_a_bidder_back_in_the_spectrum_clock(server, people):
    goods = [{"name": "low", "supply": 4, "reserve": 5}, {"name": "mid", "supply": 6, "reserve": 5}]
    rules = [{"kind": "cap", "weights": {"low": 10, "mid": 20}, "most": 80}]
    scenario = {"format": "spectrum-clock", "goods": goods, "rules": rules, "bidders": [{"name": "A"}]}
    _, seats = started(server, scenario)
    page = people.visit(seats[0]["link"])
    expect(region(page, "The market")).to_contain_text(
        "You can win at most 80, where each unit of low counts 10"
    )
    press(page, "By hand")
    page.get_by_role("textbox", name="I want of mid").fill("5")
    expect(page.get_by_role("alert").filter(has_text="That is past a cap.")).to_be_visible()
