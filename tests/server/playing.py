"""Play auctions over HTTP, a request at a time, so that a test can step in anywhere."""

import json
from contextlib import closing, contextmanager
from functools import cache

import jsonschema_rs

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.simulation import simulate
from server.api import auction_shapes, round_shapes, seat_shapes, shapes
from server.shipped_folders import EXAMPLES
from server.store.database import Database
from server.store.record import changing
from server.store.tables import metadata


def example(name, **changes):
    return json.loads((EXAMPLES / f"{name}.json").read_text()) | {"seed": 1} | changes


def one_item(*values, **changes):
    bidders = [
        {"name": f"b{index}", "valuation": {"kind": "unit-demand", "values": {"item": value}}}
        for index, value in enumerate(values)
    ]
    return {"seed": 1, "goods": [{"name": "item"}], "bidders": bidders} | changes


def all_open(scenario):
    """The scenario with its bidders' names as stand-ins, so that the room and bots may take their seats."""
    return scenario | {"bidders": [bidder | {"open": True} for bidder in scenario["bidders"]]}


def without_valuations(scenario):
    return scenario | {"bidders": [bidder | {"valuation": None} for bidder in scenario["bidders"]]}


def simulated(scenario, without=()):
    """The result in one process, with no server."""
    bidders = [bidder for bidder in scenario["bidders"] if bidder["name"] not in without]
    return simulate(read_scenario(scenario | {"bidders": bidders})).to_json()


def outcome(result):
    """Prices, bundles and payments, leaving out whoever got and paid nothing."""
    assert result["status"] == "finished", result
    return (
        result["prices"],
        {name: bundle for name, bundle in result["allocation"].items() if bundle},
        {name: paid for name, paid in result["payments"].items() if paid != "0"},
    )


@cache
def described(shape):
    """The JSON Schema of a model, which also covers the parts that the model passes through unread."""
    return jsonschema_rs.Draft202012Validator(shape.model_json_schema())


def ok(reply, shape=None):
    assert reply.is_success, reply.text
    if shape:
        described(shape).validate(reply.json())
    return reply.json()


def refusal(reply, status):
    """The `detail` of a well-formed error."""
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    assert shapes.Problem.model_validate_json(reply.content).status == status
    return reply.json()["detail"]


def events(reply):
    """The states in a stream of server-sent events."""
    assert reply.headers["content-type"].startswith("text/event-stream")
    return (json.loads(line[5:]) for line in reply.iter_lines() if line.startswith("data:"))


@contextmanager
def behind_the_server(database_url, auction):
    """The auction's record, to put it in a state that would otherwise take long to come about."""
    with (
        closing(Database(database_url)) as database,
        database.writing() as connection,
        changing(connection, auction) as record,
    ):
        yield record


def stored_rows(database_url):
    """Every row of every table."""
    with closing(Database(database_url)) as database, database.reading() as connection:
        return {name: connection.execute(table.select()).all() for name, table in metadata.tables.items()}


class Player:
    def __init__(self, client, number, bidder):
        self.client, self.number, self.name, self.valuation = (
            client,
            number,
            bidder["name"],
            bidder["valuation"],
        )

    def state(self, wait=0):
        return ok(self.client.get("/seat", params={"wait": wait}), seat_shapes.SeatState)

    def truth(self, state):
        """The path and the body of the truthful answer to the question in `state`."""
        answer = Bot.for_seat(state["auction"], self.valuation, self.number).answer(state["question"])
        return f"/seat/answers/{state['question']['round']}", answer

    def answer(self):
        path, answer = self.truth(self.state(wait=60))
        return ok(self.client.put(path, json=answer), seat_shapes.SeatState)


class Table:
    """An auction whose valuations stay with its players, who are spread over `servers`."""

    def __init__(self, servers, scenario, start=True, created=None):
        self.servers = servers if isinstance(servers, list) else [servers]
        self.server, self.scenario = self.servers[0], scenario
        self.created = created or self.server.create(without_valuations(scenario))
        self.id, self.path = self.created["id"], f"/auctions/{self.created['id']}"
        self.players = [
            Player(self.servers[number % len(self.servers)].seat(seat["token"]), number, bidder)
            for number, (seat, bidder) in enumerate(
                zip(self.created["bidders"], scenario["bidders"], strict=True)
            )
        ]
        if start:
            self.post("start")

    def get(self, route="", **parameters):
        return self.server.operator.get(f"{self.path}/{route}".rstrip("/"), params=parameters)

    def post(self, route, body=None):
        return ok(self.server.operator.post(f"{self.path}/{route}", json=body), auction_shapes.AuctionState)

    def state(self, **parameters):
        return ok(self.get(**parameters), auction_shapes.AuctionState)

    def log(self):
        return [json.loads(line) for line in self.get("log").iter_lines()]

    def events(self, name):
        return [entry for entry in self.log() if entry.get("event") == name]

    def play(self, silent=(), until=lambda state: False):
        """Answer round after round until the end, or `until`. Returns the auction's state."""
        state = self.state()
        while not (state["result"] or until(state)):
            for player in self.players:
                if player.name in state["waiting_for"] and player.name not in silent:
                    own = player.state()
                    if own["question"] and own["question"]["round"] == state["round"]:
                        path, answer = player.truth(own)
                        ok(player.client.put(path, json=answer))
            before, state = state, self.state(wait=60, after=state["round"])
            assert state["result"] or state["round"] > before["round"], "the round never closed"
        return state

    def check(self, without=()):
        """Play to the end, which must be that of an undisturbed auction `without` those bidders."""
        result = self.play(silent=without)["result"]
        assert outcome(result) == outcome(simulated(self.scenario, without))
        assert result["withdrawn"] == list(without)
        audit = ok(self.get("audit"), round_shapes.Audit)
        assert (audit["problems"], audit["rerun"]) == ([], "same")
        return result
