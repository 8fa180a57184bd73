"""Check the package as users get it: `python tests/package/check.py`.

A wheel built here, and an install from this repository's git URL (so, of the last commit), each go into a
new environment outside the checkout. There each must run the demo, serve every page and migrate a database.
The wheel gets the lowest version that pyproject.toml allows of each dependency, and the other the pinned one.
"""

import json
import os
import re
import sqlite3
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import takewhile
from pathlib import Path

import httpx
import openpyxl

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = {name: name for name in ("auctioneer", "bidder_client", "server", "walras")} | {
    "examples": "server/examples",
    "migrations": "server/migrations",
}
ENVIRONMENT = {name: value for name, value in os.environ.items() if not re.match("WALRAS_|PYTHON", name)}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def build_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, cwd=ROOT)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        held = set(archive.namelist())
    wanted = {f"{package}/py.typed" for package, place in SHIPPED.items() if package == place}
    for source, place in SHIPPED.items():
        wanted |= {
            f"{place}/{name}" for name in run("git", "ls-files", "-z", cwd=ROOT / source).split("\0") if name
        }
    assert wanted <= held, f"the wheel lacks {sorted(wanted - held)}"
    assert not [name for name in held if "__pycache__" in name or name.startswith("tests/")]
    return str(wheel)


def lowest_versions(folder):
    """A constraints file that holds each dependency to its lower bound."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = [*project["dependencies"], *project["optional-dependencies"]["postgres"]]
    bounds = [re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", each) for each in allowed]
    assert all(bounds), "every dependency needs a lower bound"
    (folder / "lowest.txt").write_text("".join(f"{each[1]}=={each[2]}\n" for each in bounds))
    return folder / "lowest.txt"


def install(requirement, constraints, folder):
    """The path of the `walras` command in a new environment. It has no pip of its own, which saves time."""
    venv.create(folder / "environment", symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", folder / "environment/bin/python")
    pins = ("--constraint", constraints)
    run(
        *pip,
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--no-compile",
        *pins,
        requirement,
        cwd=folder,
    )
    return folder / "environment/bin/walras"


def check_pages(http, auction, static):
    own = ("", "/replay", "/projector")
    for page in ("/", "/new", "/seat", "/join", "/docs", *(f"/auctions/{auction}{end}" for end in own)):
        reply = http.get(page).raise_for_status()
        assert "text/html" in reply.headers["Content-Type"], page
        for asset in re.findall(r'(?:src|href)="([^"#]+)', reply.text):
            http.get(reply.url.join(asset)).raise_for_status()
    assets = [path for path in static.rglob("*") if path.is_file()]
    assert assets
    for path in assets:
        assert http.get(f"/static/{path.relative_to(static)}").content == path.read_bytes(), path
    assert http.get("/openapi.json").json()["paths"]
    assert http.get("/api/v1/examples").json()["examples"]


def check_migration(walras, scenario, path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript((ROOT / "tests/server/fixtures/version-1.sql").read_text())
        result = json.loads(run(walras, "run", scenario, "--db", path, "--json", cwd=path.parent))
        assert result["prices"] == {"licence": "85"}
        assert database.execute("SELECT version_num FROM alembic_version").fetchone() > ("0001",)


def check_sheets(walras, folder):
    """The libraries that find a text's encoding and delimiter, and that read a workbook."""
    rows = [["bidder", "price"], ["Müller Söhne", 12], ["Großmann", 9], ["Jürgen Köhler", 7]]
    text = "".join(f"{name};{price}\r\n" for name, price in rows)
    (folder / "bids.csv").write_bytes(text.encode("cp1252"))
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(folder / "bids.xlsx")
    for name in ("bids.csv", "bids.xlsx"):
        flags = ("--numbers", "values", "--supply", "1", "--json")
        assert json.loads(run(walras, "solve", name, *flags, cwd=folder))["payments"]["Müller Söhne"] == "9"


def check(requirement, constraints, folder):
    walras = install(requirement, constraints, folder)
    for command in ((), ("run",), ("solve",), ("serve",)):
        assert "--help" in run(walras, *command, "--help", cwd=folder)
    (server,) = folder.glob("environment/lib/*/site-packages/server")
    command = [walras, "demo", "--port", "0", "--json"]
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as demo:
        try:
            shown = json.loads("".join(takewhile(lambda line: line != "}\n", demo.stdout)) + "}")
            assert shown["result"]["prices"] == {"licence": "85"}
            with httpx.Client(base_url=shown["url"], trust_env=False, timeout=60) as http:
                check_pages(http, shown["id"], server / "pages/static")
        finally:
            demo.terminate()
    assert demo.returncode == 0
    check_migration(walras, server / "examples/five-licences.json", folder / "released.db")
    auction = shown["result"]["id"]
    run(walras, "replay", auction, cwd=folder)
    run(walras, "export", auction, "-o", "auction.xlsx", cwd=folder)
    solved = run(
        walras,
        "solve",
        server / "examples/rooms.csv",
        "--numbers",
        "values",
        "--method",
        "general",
        "--json",
        cwd=folder,
    )
    assert json.loads(solved)["status"] == "finished"
    check_sheets(walras, folder)


def main():
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        folder = Path(scratch)
        checks = {
            "git URL": pool.submit(check, f"git+{ROOT.as_uri()}", ROOT / "constraints.txt", folder / "git"),
            "wheel": pool.submit(
                check, f"{build_wheel(folder)}[postgres]", lowest_versions(folder), folder / "wheel"
            ),
        }
        for name, future in checks.items():
            future.result()
            print(f"The package works from its {name} ({time.monotonic() - began:.0f} s).")


if __name__ == "__main__":
    main()
