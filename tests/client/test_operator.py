"""`Operator` has a typed method for each of the operator's routes, with all that the route takes."""

import asyncio
import inspect
import io
import json
import re
from collections import defaultdict
from contextlib import closing, suppress

import httpx
import numpy as np
import openpyxl
import pytest

from bidder_client import AsyncOperator, Operator, RefusalError, Seat
from tests.client import reply_types
from tests.live import live_server
from tests.server.playing import one_item, without_valuations
from walras import ScenarioError

METHODS = [name for name in dir(AsyncOperator) if name[0] != "_" and name not in ("close", "request")]
ARGUMENTS = {
    "file": b"x",
    "renamed": {"a": "b"},
    "scenario": {},
    "valuation": {},
    "award": {"supply": {}, "reject": [], "reason": ""},
}
# These take their body, or their query, as the caller gives it.
WHOLE = {"Scenario", "ValuationDocument"}
RETURNED = {
    "AuctionPage": "list[ListedAuction]",
    "RoundPage": "list[dict[str, Any]]",
    "Scenario": "dict[str, Any]",
    "Catalogue": "dict[str, Any]",
}


class SentError(Exception):
    pass


@pytest.fixture(scope="module")
def document():
    return reply_types.openapi()


def first_request(name):
    """What the method sends when it is given every argument."""

    def stop(request):
        raise SentError(request)

    method = getattr(
        Operator("http://127.0.0.1", "t", http=httpx.Client(transport=httpx.MockTransport(stop))), name
    )
    named = [
        each.name for each in inspect.signature(method).parameters.values() if each.kind != each.VAR_KEYWORD
    ]
    with pytest.raises(SentError) as sent:
        next(method(**{each: ARGUMENTS.get(each, "1") for each in named}))
    return sent.value.args[0]


def test_every_route_has_a_method_that_sends_all_it_takes_and_nothing_else(document):
    operations, schemas = reply_types.operations(document), document["components"]["schemas"]
    queries, fields, returned = defaultdict(set), defaultdict(set), defaultdict(set)
    for name in METHODS:
        request = first_request(name)
        (key,) = (
            (verb, path)
            for verb, path in operations
            if verb == request.method and re.fullmatch(re.sub(r"\{\w+}", "1", path), request.url.path)
        )
        queries[key] |= set(request.url.params)
        with suppress(ValueError):
            fields[key] |= set(json.loads(request.content))
        annotation = inspect.formatannotation(
            inspect.signature(getattr(AsyncOperator, name)).return_annotation
        )
        returned[key].add(re.sub(r"^AsyncGenerator\[(.*)]$", r"\1", re.sub(r"[\w.]+\.", "", annotation)))
    assert queries.keys() == operations.keys()
    for key, operation in operations.items():
        taken = {each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"} - {
            "limit"
        }
        if key == ("GET", "/api/v1/auctions"):
            # The method goes through the pages itself.
            taken.remove("after")
        assert queries[key] == ({"name"} if key[1].endswith("/import") else taken), key
        body = operation.get("requestBody", {}).get("content", {}).get("application/json")
        shape = body and body["schema"]["$ref"].rpartition("/")[2]
        assert fields[key] == (
            set(schemas[shape]["properties"]) if shape and shape not in WHOLE else set()
        ), key
        if reply := reply_types.reply_schema(operation):
            shape = reply["$ref"].rpartition("/")[2]
            assert RETURNED.get(shape, shape) in returned[key], key
        else:
            assert returned[key] <= {"bytes", "str", "list[str]"}, key


def test_the_types_of_the_replies_are_those_of_the_document(document):
    assert reply_types.FILE.read_text() == reply_types.written(document), (
        "run python -m tests.client.reply_types"
    )


@pytest.fixture
def operator(server):
    with Operator(server.url, server.token) as connected:
        yield connected


def test_a_sale_from_its_sheet_to_its_exports(operator):
    sheet = b"who,amount\nAnn,9\nBo,5\nCy,3\n"
    options = {"numbers": "values", "supply": 1, "column": ["bidder=who", "price=amount"]}
    scenario = operator.import_scenario(sheet, "vase.csv", **options)["scenario"]
    scenario |= {"format": "product-mix", "award": "manual", "lot": np.int64(1), "tick": np.float32(0.5)}
    auction = operator.create(without_valuations(scenario), purpose="sale")["id"]
    assert operator.check_edit(auction, scenario)["losses"] == []
    assert operator.edit(auction, scenario | {"name": "Vase 7"})["bidders"] == []
    assert [each["id"] for each in operator.auctions("vase 7")] == [auction]
    with pytest.raises(RefusalError) as refused:
        operator.start(auction, expect="stale")
    assert (refused.value.status, refused.value.code) == (409, "changed")
    operator.start(auction, expect=operator.state(auction)["acts"]["start"]["key"])
    assert operator.state(auction, wait=30)["status"] == "closed"
    award = {"reject": [{"bidder": "Bo", "bid": 0}], "reason": "late"}
    preview = operator.preview_award(auction, award)
    operator.award(auction, award)
    result = operator.result(auction)
    assert result.payments["Ann"] == preview.payments["Ann"] == 3
    assert result.to_frame()["bidder"].tolist() == ["Ann"] and operator.audit(auction)["problems"] == []

    payments = operator.export(auction, "csv", "payments")
    assert payments.decode("utf-8-sig").splitlines()[1].startswith("Ann,3,")
    assert operator.request("GET", f"/auctions/{auction}/export?table=payments") == payments
    assert "allocation" in openpyxl.load_workbook(io.BytesIO(operator.export(auction, "xlsx"))).sheetnames
    assert "<svg" in operator.qr_code("x") and "walras_answers_total" in operator.metrics()
    assert operator.archive(auction)["archived"] and operator.auctions(archived=True)[0]["id"] == auction
    assert operator.delete(auction) == {"deleted": auction}


def test_a_name_stays_one_step_of_a_path_and_a_refusal_has_its_place(operator):
    name = "Zoë & co? #1"
    operator.add_operator(name)
    assert operator.remove_operator(name) == {"deleted": name}
    with pytest.raises(ScenarioError) as refused:
        operator.solve(one_item(9) | {"goods": [{"name": "item", "reserve": "x"}]})
    assert refused.value.path == ("goods", 0, "reserve")
    with pytest.raises(RefusalError, match="no auction"):
        next(operator.watch("none"))


def test_watching_outlasts_a_restart_in_both_styles(tmp_path):
    scenario = one_item(9, 5, format="product-mix", name="a\u2028b")
    scenario["bidders"][0]["valuation"] = None
    with live_server(tmp_path) as server:
        operator, created = Operator(server.url, server.token), server.create(scenario)
        states = operator.watch(created["id"])
        assert next(states)["status"] == "waiting"

    async def watched():
        async with AsyncOperator(server.url, server.token) as other:
            return [state["status"] async for state in other.watch_projector(created["id"])]

    with live_server(tmp_path, int(server.url.rpartition(":")[2])), closing(operator):
        operator.start(created["id"])
        assert next(state for state in states if state["round"])["name"] == "a\u2028b"
        with Seat(created["bidders"][0]["link"]) as seat:
            seat.answer(1, {"bids": [{"quantity": 1, "values": {"item": 9}}]})
        assert list(states)[-1]["result"]["payments"]["b0"] == "5"
        assert asyncio.run(watched()) == ["finished"]
