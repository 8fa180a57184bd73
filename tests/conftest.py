"""What a machine may lack. A test that needs it skips without it, unless WALRAS_NO_SKIPS is set."""

import gc
import os
import shlex
import shutil
import sys
import uuid
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests import warm
from tests.extras import extra

# The tests start hundreds of processes, each of which would compile the project, start a thread for each core
# and read every installed package's metadata.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")


def pytest_configure(config):
    stack = ExitStack()
    config.add_cleanup(stack.close)
    stack.enter_context(warm.offered())


@pytest.hookimpl(wrapper=True)
def pytest_pycollect_makeitem(name):
    """No test may be left out of `make test` altogether."""
    cases = yield
    if isinstance(cases, list) and cases and all(case.get_closest_marker("extra") for case in cases):
        raise pytest.Collector.CollectError(f"every case of {name} is marked extra; one at least must not be")
    return cases


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported meanwhile stays, so the garbage collector need never look at it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(50_000, 20, 20)
        gc.enable()


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path):
    """Only the product's docstrings hold examples."""
    found = yield
    is_test = file_path.is_relative_to(Path(__file__).parent)
    return [each for each in found if not is_test or type(each) is pytest.Module]


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Workers take turns at a module, so that the first compiles it for all."""
    if sys.platform == "win32" or not isinstance(collector, pytest.Module):
        return (yield)
    import fcntl

    with collector.path.open("rb") as source:
        fcntl.flock(source, fcntl.LOCK_EX)
        return (yield)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(specs):
    for spec in specs:
        spec.python = spec.python or shlex.quote(warm.python())


def pytest_xdist_auto_num_workers():
    """One more than the cores, since many a test waits for a server, a deadline or a page."""
    return (os.cpu_count() or 1) + 1


def lacking(reason):
    (pytest.fail if os.environ.get("WALRAS_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def warm_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("server.engine.process.PYTHON", warm.python())
        yield


@pytest.fixture(params=[pytest.param(False, id="warm"), extra(True, id="fresh")])
def fresh(request):
    """For a test of whole commands: whether they start as a user's do, and not as `tests.warm` has it."""
    return request.param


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
