"""How pytest collects the tests and starts its workers. `pyproject.toml` names this as a plugin."""

import gc
import os
import shlex
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests import warm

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


def pytest_xdist_setupnodes(specs):
    for spec in specs:
        spec.python = spec.python or shlex.quote(warm.python())


def pytest_xdist_auto_num_workers():
    """One more than the cores, since many a test waits for a server, a deadline or a page."""
    return (os.cpu_count() or 1) + 1
