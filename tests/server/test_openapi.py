"""The OpenAPI document tells the truth, and nothing that it suggests makes the server fail."""

import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from server.api.samples import SAMPLES
from server.shipped_folders import EXAMPLES
from tests.extras import extra
from tests.live import live_server
from tests.server.playing import Table, described, one_item

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture(scope="module")
def document(server):
    return server.operator.get(f"{server.url}/openapi.json").json()


def test_each_example_fits_its_type():
    for shape, sample in SAMPLES.items():
        shape.model_validate(sample)
        described(shape).validate(sample)


def test_the_manual_has_every_route(document):
    manual = (EXAMPLES.parent / "docs/reference/http-api.md").read_text()
    for path in document["paths"]:
        route = path.removeprefix("/api/v1")
        tail = route.removeprefix("/auctions/{id}")
        assert re.search(f"[` ]({re.escape(route)}|{re.escape(tail or route)})[`?]", manual), path


def test_the_reference_page_may_load_only_from_this_server(server):
    policy = server.seat(None).get(f"{server.url}/docs").headers["content-security-policy"]
    assert policy.startswith("default-src 'none'")
    assert {source for rule in policy.split("; ") for source in rule.split()[1:]} == {
        "'none'",
        "'self'",
        "data:",
    }
    assert server.seat(None).get(f"{server.url}/docs/__init__.py").status_code == 404


def test_every_type_has_a_readable_name(document):
    schemas = document["components"]["schemas"]
    names = [*schemas, *(schema.get("title", name) for name, schema in schemas.items())]
    assert [name for name in names if not re.fullmatch("([A-Z][a-z]+)+", name)] == []


@pytest.fixture(scope="module")
def operations(document):
    schema = schemathesis.openapi.from_dict(document)
    # The same characters as with UTF-8, which it would find by encoding every one there is.
    schema.config.generation.codec = None
    return [found.ok() for found in schema.get_all_operations()]


@pytest.mark.parametrize("mode", list(GenerationMode))
@pytest.mark.parametrize("sampled", [pytest.param(True, id="sample"), extra(False, id="rest")])
def test_schemathesis_finds_no_fault(tmp_path, operations, mode, sampled):
    """Each mode has a sixth of the routes as its sample."""
    first = 3 * (mode is GenerationMode.NEGATIVE)
    with live_server(tmp_path) as server:
        for operation in [each for at, each in enumerate(operations) if (at % 6 == first) == sampled]:
            table = Table(server, one_item(9, 5, 7, round_seconds=600))
            if operation.path.endswith("events"):
                table.post("cancel")
            try:
                probe(server, table, operation, mode)
            except Unsatisfiable:
                # A route that takes nothing, or any bytes, cannot be sent anything wrong.
                assert mode is GenerationMode.NEGATIVE
                assert "application/json" not in operation.definition.raw.get("requestBody", {}).get(
                    "content", {}
                )


def probe(server, table, operation, mode):
    (role,) = operation.definition.raw.get("security", [{"operator": []}])[0]
    token = {"seat": table.created["bidders"][0], "room": table.created["room"]}.get(role, {}).get("token")
    real = {"id": table.id, "round": 1, "number": 0}

    @settings(
        max_examples=5,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode))
    def run(case):
        # Made-up ids would all stop at 404, and a long poll would only take time.
        case.path_parameters.update({name: real[name] for name in case.path_parameters if name in real})
        case.query.pop("wait", None)
        headers = {"Authorization": f"Bearer {token or server.token}"}
        case.validate_response(case.call(base_url=server.url, headers=headers), checks=CHECKS)

    run()
