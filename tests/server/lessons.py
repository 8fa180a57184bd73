"""A class over HTTP, whose students scan one code and have proxies bid their play values."""

from server.api import series_shapes
from tests.server.playing import ok

FIRST_PRICE = {"format": "product-mix", "payments": "as-bid"}


class Lesson:
    def __init__(self, server, *names, **rules):
        scenario = {"name": "Vases", "goods": [{"name": "vase"}], "open_seats": 8} | rules
        self.server, self.created = server, server.create(scenario, purpose="class")
        self.path, self.room = f"/auctions/{self.created['id']}", server.seat(self.created["room"]["token"])
        self.tokens = {}
        self.join(*names)

    def join(self, *names):
        for name in names:
            self.tokens[name] = ok(self.room.post("/room/seats", json={"name": name, "key": name * 16}))[
                "token"
            ]

    def seat(self, name):
        """A client for the student's latest seat."""
        while onward := ok((client := self.server.seat(self.tokens[name])).get("/seat")).get("next"):
            self.tokens[name] = onward["token"]
        return client

    def latest(self):
        series = ok(self.server.operator.get(f"{self.path}/series"), series_shapes.Series)
        return [each for each in series["auctions"] if each["latest"]]

    def go_on(self, **body):
        made = ok(
            self.server.operator.post(f"{self.path}/next", json={"everyone": True, "values": "new"} | body)
        )
        return [each["id"] for each in made["auctions"]]

    def start(self, by_hand=()):
        for name in self.tokens.keys() - set(by_hand):
            seat = self.seat(name)
            ok(seat.put("/seat/proxy", json=ok(seat.get("/seat/values"))["valuation"]))
        for each in self.latest():
            ok(self.server.operator.post(f"/auctions/{each['id']}/start"))

    def play(self):
        self.start()
        return [self.server.finish(each["id"]) for each in self.latest()]

    def values(self):
        """By the auction and the name, each seat's value for the vase."""
        return {
            (each["id"], seat["name"]): int(
                ok(self.server.operator.get(f"/auctions/{each['id']}/seats/{seat['number']}/values"))[
                    "valuation"
                ]["values"]["vase"]
            )
            for each in self.latest()
            for seat in each["seats"]
        }
