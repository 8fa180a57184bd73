"""The `walras` command as a process, with none of this machine's Walras settings."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"

# The PATH on which `python` and `walras` are those under test.
SEARCH_PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def environment(**variables):
    return {name: value for name, value in os.environ.items() if not name.startswith("WALRAS_")} | variables


@contextmanager
def started(*arguments, cwd, variables=None, **options):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-m", "walras", *map(str, arguments)]
    env = environment(**variables or {})
    with subprocess.Popen(command, cwd=cwd, env=env, encoding="utf-8", **streams | options) as process:
        try:
            yield process
        finally:
            process.kill()


def walras(*arguments, **options):
    with started(*arguments, **options) as process:
        output, errors = process.communicate()
    return subprocess.CompletedProcess(arguments, process.returncode, output, errors)


def result_of(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def refusal_of(done):
    """The one line of a refusal."""
    assert done.returncode == 1, done.stdout + done.stderr
    assert done.stdout == ""
    (line,) = done.stderr.splitlines()
    assert line.startswith("Error: ") and "a fault in Walras" not in line
    return line


def read_until(stream, text):
    """All that was written up to and including the first line with `text`."""
    read = ""
    for line in stream:
        read += line
        if text in line:
            return read
    raise AssertionError(f"{text!r} never came:\n{read}")
