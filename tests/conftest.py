"""What a machine may lack. A test that needs it skips without it, unless WALRAS_NO_SKIPS is set."""

import os
import shutil
import uuid
from pathlib import Path

import pytest


def lacking(reason):
    (pytest.fail if os.environ.get("WALRAS_NO_SKIPS") else pytest.skip)(reason)


@pytest.hookimpl(wrapper=True)
def pytest_pycollect_makeitem(name):
    """No test may be left out of `make test` altogether."""
    cases = yield
    if isinstance(cases, list) and cases and all(case.get_closest_marker("extra") for case in cases):
        raise pytest.Collector.CollectError(f"every case of {name} is marked extra; one at least must not be")
    return cases


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's data, which holds `cases/` and `files/`."""
    folder = os.environ.get("WALRAS_OUTSIDE_DATA")
    if not folder or not (Path(folder) / "cases").is_dir():
        lacking("WALRAS_OUTSIDE_DATA does not name a folder of outside data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def chromium():
    """The path of a Chromium to drive. Its headless shell opens a page with less work."""
    found = filter(None, map(shutil.which, ["chromium-headless-shell", "chromium", "chromium-browser"]))
    path = os.environ.get("WALRAS_CHROMIUM") or next(found, None)
    if not path:
        lacking("Chromium is not on the PATH, and WALRAS_CHROMIUM is not set")
    return path


@pytest.fixture(scope="session")
def firefox():
    """The path of a stock Firefox."""
    path = os.environ.get("WALRAS_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        lacking("Firefox is not on the PATH, and WALRAS_FIREFOX is not set")
    return path


@pytest.fixture
def postgres_url(request):
    """The URL of a new, empty PostgreSQL database, dropped afterwards. Its parameter is an encoding."""
    import psycopg
    from sqlalchemy import make_url

    server = os.environ.get("WALRAS_TEST_POSTGRES")
    if not server:
        lacking("WALRAS_TEST_POSTGRES does not hold the URL of a PostgreSQL to make databases in")
    name = f"walras_test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        encoding = getattr(request, "param", None)
        options = f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0" if encoding else ""
        connection.execute(f"CREATE DATABASE {name} {options}")
    yield make_url(server).set(database=name).render_as_string(hide_password=False)
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A real server on loopback, shared by a module's tests."""
    from tests.live import live_server

    with live_server(tmp_path_factory.mktemp("server")) as running:
        yield running
