"""One whole auction in a stock Firefox, driven over Marionette, from the lobby to the replay."""

import socket
from contextlib import closing

import pytest
from marionette_driver import By
from marionette_driver.errors import MarionetteException
from marionette_driver.marionette import Marionette

from tests.browser.bidding_markets import marginal, unit
from tests.live import eventually
from tests.oracle import Oracle

LAMPS = {
    "name": "Lamps",
    "step": 20,
    "goods": [{"name": "lamp"}, {"name": "rug"}],
    "bidders": [marginal("Zoë", lamp=[50]), unit("Ben", lamp=33, rug=15), marginal("bot", rug=[7])],
}


class Tab:
    """What a person can do in one tab. Each step waits until it can be done."""

    def __init__(self, driver, url):
        self.driver = driver
        self.handle = driver.open(type="window")["handle"]
        self.visit(url)

    def visit(self, url):
        self.driver.switch_to_window(self.handle)
        self.driver.navigate(url)

    def _on(self, path, act):
        def attempt():
            try:
                return act(self.driver.find_element(By.XPATH, path)) is not False
            except MarionetteException:
                return False

        self.driver.switch_to_window(self.handle)
        eventually(attempt, 20)

    def press(self, name):
        self._on(
            f"//*[self::button or self::a][.='{name}'][not(@aria-disabled='true')]", lambda it: it.click()
        )

    def type(self, label, text):
        path = f"//input[@aria-label='{label}' or @id=//label[.='{label}']/@for]"
        self._on(path, lambda box: box.clear() or box.send_keys(text))

    def shows(self, text):
        self._on("//body", lambda body: text in body.text.replace("\xa0", " "))


@pytest.fixture
def driver(firefox, tmp_path):
    with closing(socket.create_server(("127.0.0.1", 0))) as free:
        port = free.getsockname()[1]
    log = str(tmp_path / "firefox.log")
    driver = Marionette(bin=firefox, port=port, headless=True, workspace=str(tmp_path), gecko_log=log)
    profile = driver.instance.profile
    try:
        driver.start_session()
        yield driver
    finally:
        driver.cleanup()
        # Left to the interpreter's exit, this fails noisily.
        profile.cleanup()


def test_a_whole_auction(server, driver):
    created = server.create(LAMPS | {"bidders": [{"name": "Zoë"}, {"name": "Ben"}, LAMPS["bidders"][2]]})
    operator = Tab(driver, f"{server.url}/auctions/{created['id']}#{server.token}")
    zoe, ben = (Tab(driver, seat["link"]) for seat in created["bidders"][:2])
    for person in (zoe, ben):
        person.press("Take the seat")
    zoe.press("By hand")
    ben.type("lamp", "33")
    ben.type("rug", "15")
    ben.press("Use these values")
    ben.press("Go on by itself")
    operator.shows("3 of 3 seats")
    operator.press("Start the auction")

    zoe.type("lamp", "1")
    zoe.press("Send my answer")
    seat = server.seat(created["bidders"][0]["token"])
    while question := seat.get("/seat", params={"wait": 20}).json()["question"]:
        zoe.shows(f"ROUND {question['round']} ·")
        zoe.press("Keep all")
        eventually(lambda asked=question: seat.get("/seat").json()["question"] != asked)

    result = server.finish(created["id"])["result"]
    Oracle(LAMPS).check(result)
    zoe.shows("You pay 25")
    ben.shows("You pay 7")
    operator.shows("1 × lamp at 25")
    operator.press("Replay")
    operator.shows("The audit passed.")
    operator.press("→")
    operator.shows("Round 2 of")
    assert driver.find_elements(By.CSS_SELECTOR, ".chart .series")
