"""A forked process must be told apart from a fresh one only as `tests.warm` says."""

import resource
import signal
import subprocess
from functools import partial

import pytest

from tests import warm


@pytest.mark.parametrize("handling", [signal.SIG_DFL, signal.SIG_IGN], ids=lambda each: each.name)
def test_a_process_heeds_an_interrupt_as_its_own_starter_says(handling):
    def handler(fresh):
        command = [warm.python(fresh), "-c", "import signal; print(repr(signal.getsignal(signal.SIGINT)))"]
        return subprocess.check_output(command, preexec_fn=partial(signal.signal, signal.SIGINT, handling))

    assert handler(fresh=False) == handler(fresh=True)


def test_a_process_may_open_as_many_files_as_its_own_starter_says():
    command = [warm.python(), "-c", "import resource; print(resource.getrlimit(resource.RLIMIT_NOFILE))"]
    limit = partial(resource.setrlimit, resource.RLIMIT_NOFILE, (64, 100))
    assert subprocess.check_output(command, preexec_fn=limit) == b"(64, 100)\n"
