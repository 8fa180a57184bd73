"""The container files, as far as they can be checked without a Docker engine."""

import json
import re
import tomllib

import httpx

from bidder_client import Operator
from tests.cli.command import EXAMPLES, ROOT, result_of, walras
from tests.faults.deployment import DOCKERFILE, SERVICES, TOKEN, composed


def test_no_secret_has_a_default_and_only_the_proxy_is_published():
    variables = [item for service in SERVICES.values() for item in service.get("environment", {}).items()]
    secrets = [written for name, written in variables if re.search("TOKEN|PASSWORD", name)]
    assert len(secrets) == 5 and all(re.fullmatch(r"\$\{\w+:\?.+\}", written) for written in secrets)
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["proxy"]
    assert re.findall(r"^USER (.+)$", DOCKERFILE, re.MULTILINE) == ["10001"]


def test_the_build_context_holds_all_that_the_wheel_needs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    let_in = {line[1:] for line in (ROOT / ".dockerignore").read_text().splitlines() if line.startswith("!")}
    assert {
        "pyproject.toml",
        project["project"]["readme"],
        *wheel["packages"],
        *wheel["force-include"],
    } <= let_in


def test_auctions_run_through_the_proxy_with_both_replicas_and_with_one(tmp_path, postgres_url):
    def run():
        arguments = ("run", EXAMPLES / "five-licences.json", "--json", "--server", proxy.url)
        return result_of(walras(*arguments, cwd=tmp_path, variables={"WALRAS_ADMIN_TOKEN": TOKEN}))

    options = {"headers": {"Authorization": f"Bearer {TOKEN}"}, "trust_env": False, "timeout": 60}
    with composed(tmp_path, postgres_url) as (proxy, replicas), Operator(proxy.url, TOKEN) as operator:
        assert run()["house_balance"] == "385"
        for replica in replicas:
            assert replica.is_healthy()
            metrics = httpx.get(f"{replica.url}/metrics", **options).text
            assert float(re.search(r"^walras_answers_total (\S+)", metrics, re.MULTILINE)[1]) > 0

        # Past nginx's own limit of 1 MB.
        scenario = json.dumps({"goods": [{"name": "vase"}], "bidders": [{"name": "ann"}]}) + " " * 2**21
        created = httpx.post(f"{proxy.url}/api/v1/auctions", content=scenario, **options).json()
        assert created["bidders"][0]["link"].startswith(f"{proxy.url}/seat#")
        with httpx.stream("GET", f"{proxy.url}/api/v1/auctions/{created['id']}/events", **options) as stream:
            states = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
            assert next(states)["status"] == "waiting"
            operator.start(created["id"])
            assert any(state["status"] == "running" for state in states)

        replicas[0].process.terminate()
        assert replicas[0].process.wait() == 0
        assert not replicas[0].is_healthy()
        assert run()["house_balance"] == "385"
    for container in (proxy, *replicas):
        assert TOKEN not in container.output.read_text()
