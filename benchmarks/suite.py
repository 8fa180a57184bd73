"""`make test` in a fresh clone of the last commit, beside the release's. Setting up is not timed.

The two run at once, since a shared machine's speed can halve between one run and the next. The time is that
of all the processes that each starts, which leaves out PostgreSQL's. No test may skip, so all that `.ci/run`
gives the tests must be there, and WALRAS_CHROMIUM names the one browser that both drive. It needs Linux.
"""

import ctypes
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.targets import verdict
from benchmarks.whole_jobs import RELEASE, ROOT

GOALS = {"test": 0.5, "test ALL=1": None}

_PR_SET_CHILD_SUBREAPER = 36


def run(command: str, folder: Path) -> str:
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "MAKE"))}
    variables["WALRAS_NO_SKIPS"] = "1"
    done = subprocess.run(command.split(), cwd=folder, env=variables, capture_output=True, text=True)
    assert not done.returncode, done.stdout[-5000:] + done.stderr
    return done.stdout


def set_up(commit: str, clone: Path) -> Path:
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    run(f"git checkout {commit}", clone)
    run("make .venv/installed-dev", clone)
    return clone


def measure(clone: Path, goal: str) -> tuple[float, str]:
    """Processor seconds and pytest's count. It takes a process that has no other children."""
    # Chromium's processes outlive their parents, and count only if they then fall to this one.
    assert ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0
    summary = run(f"make {goal}", clone).splitlines()[-1]
    with suppress(ChildProcessError):
        while True:
            os.wait()
    used = os.times()
    return used.children_user + used.children_system, summary.strip("= ").partition(" in ")[0]


def main() -> None:
    print("| command | tests | processor seconds | the release's tests | its seconds | ratio | at most |")
    print("|---|---|--:|---|--:|--:|---|")
    for goal, at_most in GOALS.items():
        with TemporaryDirectory() as folder, ProcessPoolExecutor(2, max_tasks_per_child=1) as processes:
            clones = [set_up(commit, Path(folder, commit)) for commit in ("HEAD", RELEASE)]
            (ours, tests), (theirs, its_tests) = processes.map(measure, clones, [goal, "test"])
        cells = [f"`make {goal}`", tests, f"{ours:.0f}", its_tests, f"{theirs:.0f}", f"{ours / theirs:.2f}"]
        print(f"| {' | '.join(cells)} | {verdict(ours / theirs, at_most)} |", flush=True)


if __name__ == "__main__":
    main()
