"""Imports point down only, and the economics touch nothing outside themselves."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
OUTSIDE_WORLD = {
    "asyncio",
    "fastapi",
    "httpx",
    "os",
    "pathlib",
    "socket",
    "sqlalchemy",
    "sqlite3",
    "time",
    "typer",
}
FORBIDDEN = {
    "auctioneer": {"server", "bidder_client", "walras", *OUTSIDE_WORLD},
    "server": {"bidder_client", "walras"},
    "bidder_client": {"server", "walras"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


@pytest.mark.parametrize("package", FORBIDDEN)
def test_a_package_imports_nothing_above_it(package):
    found = {(path.name, name) for path in (ROOT / package).rglob("*.py") for name in imported(path)}
    assert found
    assert {(path, name) for path, name in found if name in FORBIDDEN[package]} == set()


def test_the_command_line_starts_without_scipy_or_the_server():
    script = "import sys, walras.cli; print(sorted({'scipy', 'fastapi', 'sqlalchemy'} & set(sys.modules)))"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.strip() == "[]"
