"""A lesson in which things slip, with a test for each row of the teaching guide's table."""

import re
from fractions import Fraction

from playwright.sync_api import expect

from tests.browser.bidding import PHONE, type_in
from tests.browser.operating import agree, button, cells, region
from tests.browser.test_class import go_on, shoot
from tests.server.lessons import FIRST_PRICE, Lesson
from tests.server.playing import ok


def scan(people, lesson, name):
    phone = people.visit(lesson.created["room"]["link"], **PHONE)
    type_in(phone, "Your name", name)
    phone.keyboard.press("Enter")
    expect(phone.locator("#bidder")).to_have_text(name)
    return phone


def test_the_projector_follows_the_class_and_shows_values_only_when_asked(server, as_operator):
    lesson = Lesson(server)
    teacher = as_operator(lesson.path)
    button(teacher, "Make a room link").click()
    lesson.room = server.seat(teacher.get_by_label("Room link", exact=True).input_value().partition("#")[2])
    lesson.join("Ada", "Bo", "Cy")
    screen = teacher.context.new_page()
    screen.goto(f"{server.url}{lesson.path}/projector")
    code = screen.locator(".short-code code").inner_text()
    go_on(teacher, "Split into groups", "Split", {}, 2)
    expect(region(screen, "Groups").get_by_role("heading")).to_have_text(["Group 1", "Group 2"])
    expect(screen.locator(".short-code code")).to_have_text(code)
    expect(screen.get_by_text("was cancelled")).to_be_hidden()
    shoot(screen, "projector-groups")

    lesson.play()
    expect(screen.get_by_text("Your own result is on your screen.").first).to_be_visible()
    expect(screen.get_by_role("table", name=re.compile("Debrief|Earnings"))).to_have_count(0)
    expect(button(teacher, "Again with these people")).to_be_visible()
    button(teacher, "Project the debrief").click()
    agree(teacher, "Show it")
    expect(screen.get_by_role("table", name="Earnings")).to_contain_text("Bidder 3")
    assert "Ada" not in screen.content()
    button(teacher, "Project names too").click()
    expect(screen.get_by_role("table", name="Earnings")).to_contain_text("Ada")
    shoot(screen, "projector-debrief")
    shoot(teacher, "series-debrief")

    go_on(teacher, "Again with these people", "Go on", {}, 3)
    expect(screen.get_by_role("heading", name="Vases · auction 2 · group 1")).to_be_visible()
    expect(screen.locator("#invitation .short-code code")).to_have_text(code)
    expect(screen.get_by_role("table", name="Earnings")).to_have_count(0)


def test_a_student_who_closed_the_page_scans_again(server, people):
    lesson = Lesson(server)
    phone = scan(people, lesson, "Ada")
    phone.goto("about:blank")
    lesson.go_on(group_size=2)
    phone.goto(lesson.created["room"]["link"])
    phone.get_by_role("link", name="Go back to it").click()
    expect(phone.locator("#auction")).to_have_text("Vases · group 1")
    expect(phone.locator("#bidder")).to_have_text("Ada")


def test_a_student_who_has_gone_holds_up_nothing_and_can_come_back(server, people, as_operator):
    lesson = Lesson(server, "Ada")
    phone = scan(people, lesson, "Bo")
    phone.goto("about:blank")
    lesson.go_on(group_size=2)
    lesson.start()
    teacher = as_operator(f"{lesson.path}/series")
    expect(region(teacher, "Group 1")).to_contain_text("Away: Bo")
    shoot(teacher, "series-away")
    button(teacher, "Put bots in for those away").click()
    expect(teacher.get_by_role("dialog")).to_contain_text("A bot bids in place of Bo")
    agree(teacher, "Put the bots in")
    go_on(teacher, "Again with these people", "Go on", {})
    expect(teacher.locator("#groups")).to_contain_text("Ada, 1 bot")

    phone.goto(lesson.created["room"]["link"])
    expect(phone.get_by_label("Your name")).to_have_value("Bo")
    button(phone, "Take a seat").click()
    expect(phone.locator("#auction")).to_have_text("Vases · auction 2 · group 1")


def test_a_latecomer_scans_the_same_code_and_keeps_their_name_after_round_one(server, people, as_operator):
    lesson = Lesson(server, "Ada")
    (group,) = lesson.go_on(group_size=2, low=50, high=99)
    lesson.start(by_hand=["Ada"])
    ada = lesson.seat("Ada")
    assert ok(ada.get("/seat", params={"wait": 60}))["question"]
    ok(ada.put("/seat/answers/1", json={"demand": {"base": {"vase": 1}}}))
    assert ok(ada.get("/seat", params={"wait": 60}))["question"]["round"] == 2

    phone = scan(people, lesson, "Flo")
    shoot(phone, "latecomer")
    lesson.tokens["Flo"] = phone.url.partition("#")[2]
    teacher = as_operator(f"/auctions/{group}")
    expect(region(teacher, "Seats").get_by_role("button", name="Flo")).to_contain_text("Took over from Bot 1")
    expect(region(teacher, "What happened")).to_contain_text("Flo took the seat of Bot 1")
    lesson.play()
    expect(cells(teacher, "Debrief of Vases · group 1", "Flo")).not_to_have_count(0)
    assert ok(server.operator.get(f"/auctions/{group}/audit"))["problems"] == []
    lesson.go_on()
    expect(phone.locator("#auction")).to_contain_text("auction 2")
    assert ok(lesson.seat("Flo").get("/seat"))["seat"]["name"] == "Flo"


def test_a_latecomer_with_no_bot_to_replace_gets_a_group_and_then_joins_the_others(
    server, people, as_operator
):
    lesson = Lesson(server, "Ada", "Bo")
    lesson.go_on(group_size=2)
    lesson.play()
    phone = scan(people, lesson, "Flo")
    teacher = as_operator(f"{lesson.path}/series")
    expect(region(teacher, "Group 2")).to_contain_text("Flo, 1 bot")
    go_on(teacher, "Again with these people", "Go on", {})
    expect(phone.locator("#auction")).to_have_text("Vases · auction 2 · group 1")
    expect(teacher.locator("#groups")).to_contain_text(re.compile(r"(Ada, Bo|Bo, Ada), Flo"))


def test_a_student_with_another_phone_gets_a_new_link(server, people, as_operator):
    people.expect_error("status of 409")
    lesson = Lesson(server, "Ada")
    (group,) = lesson.go_on(group_size=2)
    phone = people.visit(lesson.created["room"]["link"], **PHONE)
    type_in(phone, "Your name", "Ada")
    phone.keyboard.press("Enter")
    expect(phone.locator("#problem")).to_contain_text("“Ada” is taken")
    teacher = as_operator(f"/auctions/{group}")
    region(teacher, "Seats").get_by_role("button", name="Ada").click()
    button(teacher, "New link").click()
    agree(teacher, "Make a new link")
    phone.goto(teacher.get_by_label("Personal link", exact=True).input_value())
    expect(phone.locator("#bidder")).to_have_text("Ada")


def test_a_stuck_group_is_cancelled_and_the_class_goes_on(server, as_operator):
    lesson = Lesson(server, "Ada", "Bo")
    lesson.go_on(group_size=2)
    lesson.start(by_hand=["Ada"])
    teacher = as_operator(f"{lesson.path}/series")
    expect(button(teacher, "Again with these people")).to_have_count(0)
    button(region(teacher, "Group 1"), "Cancel").click()
    agree(teacher, "Cancel the auction")
    go_on(teacher, "Again with these people", "Go on", {})
    expect(teacher.locator("#groups")).to_contain_text("In the lobby")


def test_the_debrief_compares_like_with_like(server, as_operator):
    lesson = Lesson(server, "Ada", "Bo", "Cy", "Di")
    lesson.go_on(group_size=3, low=20, high=99)
    first, dealt = lesson.play(), lesson.values()
    teacher = as_operator(f"{lesson.path}/series")
    go_on(
        teacher,
        "Again with these people",
        "Go on",
        {"Values": "same", "Format": "product-mix", "Payments": "as-bid"},
        6,
    )
    (second,), again = lesson.play(), lesson.values()
    assert sorted(again.values()) == sorted(dealt.values())

    mean = sum(Fraction(each["result"]["house_balance"]) for each in first) / 2
    rows = teacher.get_by_role("table", name="The rules side by side").locator("tbody tr td:last-child b")
    expect(rows).to_have_text([f"{float(mean):g}", second["result"]["house_balance"]])
    for (_, name), value in again.items():
        expect(cells(teacher, f"Debrief of {second['name']}", name).first).to_have_text(str(value))


def test_a_bot_bids_under_its_value_at_first_price(server, as_operator):
    lesson = Lesson(server, **FIRST_PRICE, open_seats=4)
    for number, value in enumerate((80, 40, 20, 8)):
        ok(
            server.operator.put(
                f"{lesson.path}/seats/{number}/values",
                json={"kind": "unit-demand", "values": {"vase": value}},
            )
        )
    teacher = as_operator(lesson.path)
    button(teacher, "Start the auction").click()
    teacher.get_by_role("radio", name="Fill the open ones with bots").check()
    agree(teacher, "Start")
    expect(cells(teacher, "Payments", "Seat 1").last).to_have_text("60")
