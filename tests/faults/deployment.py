"""What the Dockerfile and docker-compose.yml describe, run as plain processes on loopback.

The commands, the environment and the proxy's configuration are read from those files. Only addresses and
paths are changed, and with no names left there is nothing for the proxy to resolve.
"""

import json
import os
import random
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress

import httpx
import yaml
from sqlalchemy import make_url

from tests.cli.command import ROOT, SEARCH_PATH, environment
from tests.conftest import lacking

TOKEN = "the-operator-token-of-this-deployment"
DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
HEALTH_CHECK, SERVE = (json.loads(line) for line in re.findall(r"^ *CMD (.*)$", DOCKERFILE, re.MULTILINE))


def free_port():
    """Below the ports that the system hands out, or a client could take it while its server is down."""
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", random.randrange(20000, 32000))) as free:
            return free.getsockname()[1]


class Container:
    def __init__(self, command, folder, variables, port):
        self.port, self.url = port, f"http://127.0.0.1:{port}"
        self.output = folder / f"{port}.log"
        self._options = {"cwd": folder, "env": environment(PATH=SEARCH_PATH, **variables)}
        self._command, self.process = [shutil.which(command[0], path=SEARCH_PATH), *command[1:]], None

    def start(self):
        with self.output.open("a") as output:
            self.process = subprocess.Popen(
                self._here(self._command), stdout=output, stderr=output, **self._options
            )

    def wait_until_up(self):
        with httpx.Client(trust_env=False, timeout=60) as http:
            while True:
                assert self.process.poll() is None, self.output.read_text()
                with suppress(httpx.TransportError):
                    if http.get(f"{self.url}/healthz").is_success:
                        return
                time.sleep(0.05)

    def is_healthy(self):
        return subprocess.run(self._here(HEALTH_CHECK), capture_output=True, **self._options).returncode == 0

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        assert self.process.wait() == 0, self.output.read_text()

    def _here(self, command):
        return [re.sub(r"\b8000\b", str(self.port), word).replace("0.0.0.0", "127.0.0.1") for word in command]


@contextmanager
def running(*containers):
    with ExitStack() as stack:
        for container in containers:
            container.start()
            stack.callback(container.kill)
        for container in containers:
            container.wait_until_up()
        yield


@contextmanager
def image_alone(folder):
    """One server on SQLite. Yields it twice, as the front and as the list of replicas."""
    replica = Container(SERVE, folder, {"WALRAS_ADMIN_TOKEN": TOKEN}, free_port())
    with running(replica):
        yield replica, [replica]


@contextmanager
def composed(folder, postgres_url):
    """Yields the proxy and the replicas, which start together on the empty database."""
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or lacking("nginx is not installed")
    secrets = {"WALRAS_ADMIN_TOKEN": TOKEN, "POSTGRES_PASSWORD": make_url(postgres_url).password or "unused"}
    configuration = (ROOT / SERVICES["proxy"]["volumes"][0].split(":")[0]).read_text()
    replicas = []
    for name in SERVICES["proxy"]["depends_on"]:
        variables = {
            variable: re.sub(r"\$\{(\w+):\?.*\}", lambda found: secrets[found[1]], written)
            for variable, written in SERVICES[name]["environment"].items()
            if not written.endswith(":-}")
        }
        written, real = make_url(variables["WALRAS_DATABASE_URL"]), make_url(postgres_url)
        address = {part: getattr(real, part) for part in ("username", "host", "port", "database", "query")}
        variables["WALRAS_DATABASE_URL"] = str(written._replace(**address))
        replicas.append(Container(SERVE, folder, variables, free_port()))
        configuration = _replaced(configuration, f"{name}:8000", f"127.0.0.1:{replicas[-1].port}")
    port, inside = free_port(), SERVICES["proxy"]["ports"][0].rpartition(":")[2]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    for old, new in (
        (f"listen {inside};", f"listen 127.0.0.1:{port};"),
        ("resolver 127.0.0.11 valid=2s;", ""),
        (" resolve;", ";"),
        ("/tmp/nginx.pid", "nginx.pid"),
        ("http {", "http {" + "".join(f"{kind}_temp_path {kind};" for kind in kinds)),
    ):
        configuration = _replaced(configuration, old, new)
    (folder / "nginx.conf").write_text(configuration)
    command = [nginx, "-e", "stderr", "-p", ".", "-c", "nginx.conf", "-g", "daemon off; master_process off;"]
    proxy = Container(command, folder, {}, port)
    with running(*replicas), running(proxy):
        yield proxy, replicas


def _replaced(text, old, new):
    assert old in text
    return text.replace(old, new)
