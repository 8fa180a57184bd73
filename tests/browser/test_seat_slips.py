"""A careless person on a poor connection: double taps, foreign numbers, and requests that hang."""

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import press, seat_people, start, title, type_in
from tests.browser.bidding_markets import marginal

CAR = {
    "top_value": 10_000,
    "goods": [{"name": "car"}],
    "bidders": [marginal("ann", car=[5000]), marginal("bot", car=[9000])],
}

# Presses the green button, and again at each of some times from then, wherever a green button then is.
TAPS = """async (gaps) => {
  const tap = () => [...document.querySelectorAll("button.primary")].pop()?.click();
  tap();
  await Promise.all(gaps.map((gap) => new Promise((done) => setTimeout(() => done(tap()), gap))));
}"""

READINGS = """async (texts) => {
  const { asTyped, typedMoney } = await import("/static/lib/typing.js");
  const read = (text) => {
    try { return `${typedMoney(text)}` } catch (error) { return error.readings ?? null }
  };
  return [texts.map(read), read(asTyped("1.125"))];
}"""

SHOWN = """async () => {
  const { showMoney } = await import("/static/lib/money.js");
  const { plainly } = await import("/static/lib/messages.js");
  const { echo } = await import("/static/lib/typing.js");
  const amounts = [showMoney(5000), showMoney("1.125"), showMoney("-1234567.5", "0.01")];
  return [...amounts, echo("1.1250").textContent, plainly('at most 1,000 of "2.125", or 0.125')];
}"""


def answered(person):
    return [item["round"] for item in reversed(person.client.get("/seat/answers").json()["items"])]


def test_a_second_tap_never_answers_the_next_round(server, people):
    created, (ann,) = seat_people(server, people, CAR, "ann", way="Take the seat")
    ann.enter_values(hosted=False)
    start(server, created)
    button = ann.page.get_by_role("button", name="Confirm")
    for number in (1, 2):
        expect(button).to_be_enabled()
        ann.page.evaluate(TAPS, [100, 200, 300, 400, 500])
        ann.wait_for(number + 1)
        expect(button).to_be_enabled()
        assert answered(ann) == list(range(1, number + 1))
    # However slow the server was, a question cannot be answered in the moment that it appears.
    ann.page.evaluate(
        """() => new MutationObserver(() => document.querySelector("button.primary")?.click())
             .observe(document.querySelector("#stage"), { childList: true })"""
    )
    button.click()
    ann.wait_for(4)
    expect(button).to_be_enabled()
    assert answered(ann) == [1, 2, 3]


def test_a_second_tap_does_not_wave_a_warning_through(server, people):
    created, (ann,) = seat_people(server, people, CAR, "ann")
    start(server, created)
    expect(ann.page.get_by_role("button", name="Ask for nothing")).to_be_enabled()
    ann.page.evaluate(TAPS, [50, 300])
    press(ann.page.get_by_role("dialog"), "Go back")
    assert answered(ann) == []


def test_five_thousand_in_a_german_browser(server, people):
    created, (ann,) = seat_people(server, people, CAR, "ann", way="Take the seat", locale="de-DE")
    page = ann.page
    type_in(page, "car", "5.000")
    press(page, "Use these values")
    expect(page.locator(".slip")).to_have_text("“5.000” can be read in two ways. Write 5000 or 5.")
    press(page, "I mean 5000")
    expect(page.locator(".echo")).to_have_text("Read as 5000 (5 thousand)")
    press(page, "Use these values")
    start(server, created)
    press(page, "Go on by itself")
    assert server.finish(created["id"])["result"]["prices"] == {"car": "5000"}
    expect(page.get_by_role("table", name="Final prices").locator("td")).to_have_text(["5.000", "1"])


def test_the_operators_boxes_ask_too(as_operator):
    page = as_operator("/new", locale="de-DE")
    page.get_by_text("Finer settings").click()
    for label in ("Reserve of good 1", "Rough top value", "Most that prices move in a round"):
        type_in(page, label, "5.000")
        expect(page.locator("#verdict")).to_contain_text(f"{label}: “5.000” can be read in two ways.")
        type_in(page, label, "5.000,0")
        expect(page.locator(".echo")).to_have_text("Read as 5000 (5 thousand)")
        type_in(page, label, "")


@pytest.mark.parametrize(
    ("locale", "own"),
    [
        ("de-DE", {"5.000": ["5000", "5"], "1,125": ["1125", "1.1250"]}),
        ("en-GB", {"5.000": "5", "1,125": ["1125", "1.125"]}),
        ("ar-EG", {"١٢٫٥": "12.5"}),
    ],
)
def test_amounts_are_read_by_the_locale(server, people, locale, own):
    read = own | {"1.234,5": "1234.5", "1,234.5": "1234.5", "1.234.567": "1234567", "12,34,567": "1234567"}
    read |= {
        "1 234,50": "1234.5",
        "1’234.5": "1234.5",
        "0.125": "0.125",
        "12.5": "12.5",
        "1234,567": "1234.567",
    }
    read |= dict.fromkeys(["1.2.3", "1,234,5", "12.34,5", ","])
    page = people.visit(f"{server.url}/join", locale=locale)
    assert page.evaluate(READINGS, list(read)) == [list(read.values()), "1.125"]


@pytest.mark.parametrize(
    ("locale", "shown"),
    [
        (
            "de-DE",
            ["5.000", "1,125", "−1.234.567,50", "Read as 1,125", "At most 1.000 of “2.125”, or 0,125."],
        ),
        (
            "en-GB",
            ["5,000", "1.125", "−1,234,567.50", "Read as 1.125", "At most 1,000 of “2.125”, or 0.125."],
        ),
    ],
)
def test_amounts_are_shown_by_the_locale(server, people, locale, shown):
    assert people.visit(f"{server.url}/join", locale=locale).evaluate(SHOWN) == shown


def test_an_answer_and_a_stream_that_hang_do_not_cost_the_seat(server, people):
    scenario = CAR | {"round_seconds": 20, "on_timeout": "withdraw", "step": 10_000}
    created, (ann,) = seat_people(server, people, scenario, "ann", new=True)
    page, hung = ann.page, []
    # The stream says that there is a seat, and then nothing more.
    page.add_init_script(
        """const real = fetch;
        window.fetch = async (url, options) => {
          const reply = await real(url, options);
          if (!url.endsWith("/events")) return reply;
          const { value } = await reply.body.getReader().read();
          return new Response(new ReadableStream({ start: (stream) => stream.enqueue(value) }));
        };"""
    )
    page.reload()
    expect(title(page)).to_have_text("This seat is for you.")
    page.route("**/seat/answers/1", lambda route: hung.append(route), times=1)
    start(server, created)
    type_in(page, "car", 1)
    press(page, "Send my answer")
    expect(title(page)).to_have_text("car rises from 0 to 10,000.")
    assert (len(hung), answered(ann), ann.state()["seat"]["withdrawn"]) == (1, [1], None)
    hung[0].abort()
