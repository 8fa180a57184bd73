"""Input past each limit is refused by name, by a server and workers that have little memory."""

import json
import resource

import pytest

from auctioneer.scenario import limits
from tests.extras import extra
from tests.live import ServerProcess
from tests.server.playing import Table, one_item, refusal

CAP = f"""
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MALLOC_ARENA_MAX"] = "2"
resource.setrlimit(resource.RLIMIT_DATA, ({600 * 2**20},) * 2)
"""

pytestmark = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    with ServerProcess(tmp_path_factory.mktemp("capped"), prelude=CAP) as server:
        yield server
        Table(server, one_item(9, 5)).check()


def valued(valuation):
    return json.dumps(one_item() | {"bidders": [{"name": "b", "valuation": valuation}]})


def named(count):
    return [{"name": f"n{number}"} for number in range(count)]


SCENARIOS = {
    "1,000": lambda: json.dumps(one_item(1) | {"goods": named(limits.GOODS + 1)}),
    "10,000": lambda: json.dumps(one_item() | {"bidders": named(limits.BIDDERS + 1)}),
    "200,000": lambda: valued({"kind": "bids", "bids": [{"quantity": 1, "values": {}}] * (limits.BIDS + 1)}),
    "10,000 entries": lambda: valued(
        {"kind": "table", "entries": [{"bundle": {}, "value": 0}] * (limits.TABLE_ENTRIES + 1)}
    ),
    "1,000,000,000,000 ticks": lambda: json.dumps(one_item(limits.TICKS + 1)),
    "1,000,000,000": lambda: json.dumps(
        one_item(1) | {"goods": [{"name": "item", "supply": limits.LOTS + 1}]}
    ),
    "exponent": lambda: json.dumps(one_item("HUGE")).replace('"HUGE"', "1e999999999"),
    "its length": lambda: json.dumps(one_item("LONG")).replace('"LONG"', "9" * 10**6),
    "nested": lambda: "[" * 10**6,
    "64 MB": lambda: " " * (limits.SCENARIO_BYTES + 1),
    "lists and objects": lambda: "[" + "[]," * 20_000_000 + "[]]",
    "values": lambda: "[" + "0.5," * 15_000_000 + "1]",
    "memory|expected a JSON object": lambda: "[" + "0.5," * 5_900_000 + "1]",
}


# The judges' own tests meet the limit on memory too, and far sooner.
@pytest.mark.parametrize("cause", [extra(each) if "memory" in each else each for each in SCENARIOS])
def test_a_scenario_past_a_limit(capped, cause):
    reply = capped.operator.post("/auctions", content=SCENARIOS[cause]())
    assert reply.status_code in (413, 422)
    assert any(each in refusal(reply, reply.status_code) for each in cause.split("|"))


def test_what_a_seat_sends_past_a_limit(capped):
    seat = Table(capped, one_item(9, 5)).players[0].client
    for method, route in (("PUT", "answers/1"), ("PUT", "proxy"), ("POST", "answers/1/check")):

        def sent(content, method=method, route=route):
            return seat.request(method, f"/seat/{route}", content=content)

        assert "2 MB" in refusal(sent(b" " * (limits.ANSWER_BYTES + 1)), 413)
        assert "2 MB" in refusal(sent(b" " * 2**16 for _ in range(33)), 413)
        for depth in (999, 1999, 100_000):
            refusal(sent("[" * depth), 422)
        refusal(sent(b"\xff\xfe\xfd"), 422)
    for lots, cause in (("1e999999999", "exponent"), (str(limits.LOTS + 1), "limit")):
        assert cause in refusal(
            seat.put("/seat/answers/1", content=f'{{"demand": {{"base": {{"item": {lots}}}}}}}'), 422
        )
    assert "128 kB" in refusal(seat.post("/seat/claim", content=" " * 2**18), 413)
    assert "round" in refusal(seat.put(f"/seat/answers/{10**30}", json={}), 422)
    assert "wait" in refusal(seat.get("/seat?wait=nan"), 422)
