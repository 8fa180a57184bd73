"""The container files, as far as they can be checked without a Docker engine."""

import json
import os
import re
import shutil
import socket
import subprocess
import tomllib

import httpx
import psycopg
import pytest
from sqlalchemy import make_url

from bidder_client import Operator
from tests.cli.command import EXAMPLES, ROOT, result_of, walras
from tests.conftest import lacking
from tests.extras import extra
from tests.faults.deployment import DOCKERFILE, SERVICES, TOKEN, composed
from tests.live import live_server
from tests.server.playing import Table, one_item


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
        re.search(r"pip install .*--constraint (\S+)", DOCKERFILE)[1],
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
        with socket.create_connection(("127.0.0.1", proxy.port), timeout=30) as wire:
            heading = f"POST /api/v1/auctions HTTP/1.1\r\nHost: x\r\nContent-Length: {60 * 2**20}\r\n\r\n"
            wire.sendall(f"{heading}{{".encode())
            assert wire.recv(100).startswith(b"HTTP/1.1 401"), "the refusal must not wait for the body"
        with httpx.stream("GET", f"{proxy.url}/api/v1/auctions/{created['id']}/events", **options) as stream:
            states = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
            assert next(states)["status"] == "waiting"
            operator.start(created["id"])
            assert any(state["status"] == "running" for state in states)

        replicas[0].stop()
        assert not replicas[0].is_healthy()
        assert run()["house_balance"] == "385"
    for container in (proxy, *replicas):
        assert TOKEN not in container.output.read_text()


@pytest.mark.parametrize("present", [extra("the same"), extra("empty"), "newer"])
def test_the_manuals_backup_is_private_and_restores_over_any_database(tmp_path, postgres_url, present):
    shutil.which("pg_restore") or lacking("PostgreSQL's programs are not on the PATH")
    url, manual = make_url(postgres_url), (ROOT / "docs/guides/deployment.md").read_text(encoding="utf-8")
    backup, restore = re.findall(r"```sh\n([^`]*pg_(?:dump|restore)[^`]*)```", manual)
    reach = {"PGHOST": url.host, "PGPORT": url.port, "PGUSER": url.username, "PGPASSWORD": url.password}
    variables = os.environ | {name: str(value) for name, value in reach.items() if value}

    def follow(commands):
        here = re.sub(r"docker compose exec -T database | --username walras", "", commands)
        here = re.sub(r"\bwalras(?=\b|_)", url.database, here.replace("docker compose", "true"))
        subprocess.run(["bash", "-ec", here], cwd=tmp_path, env=variables, check=True, umask=0o022)

    with live_server(postgres_url) as server:
        auction = Table(server, one_item(9, 5)).id
    follow(backup)
    assert [path.stat().st_mode & 0o777 for path in tmp_path.glob("*.dump")] == [0o600]
    changes = {
        "the same": "UPDATE auctions SET status = 'cancelled'",
        "empty": "DROP SCHEMA public CASCADE; CREATE SCHEMA public",
        "newer": "CREATE TABLE later (auction text REFERENCES auctions (id))",
    }
    with psycopg.connect(postgres_url) as connection:
        connection.execute(changes[present])
    follow(restore)
    with live_server(postgres_url) as server, Operator(server.url, server.token) as operator:
        assert [(each["id"], each["status"]) for each in operator.auctions()] == [(auction, "running")]
