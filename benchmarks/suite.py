"""`make test` in a fresh clone of the last commit, beside the release's. Setting up is not timed.

The time is that of all the machine's processors, from Linux's /proc, since PostgreSQL and the browser's
processes are no children of the tests. So nothing else may run meanwhile. No test may skip, so all that
`.ci/run` gives the tests must be there, and WALRAS_CHROMIUM names the one browser that both commits drive.
"""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.targets import verdict
from benchmarks.whole_jobs import RELEASE, ROOT

RUNS = [(RELEASE, "test", None), ("HEAD", "test", 0.5), ("HEAD", "test ALL=1", None)]


def busy_seconds() -> float:
    user, nice, system, _, _, hard, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
    return (user + nice + system + hard + soft) / os.sysconf("SC_CLK_TCK")


def run(command: str, folder: Path) -> str:
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "MAKE"))}
    variables["WALRAS_NO_SKIPS"] = "1"
    done = subprocess.run(command.split(), cwd=folder, env=variables, capture_output=True, text=True)
    assert not done.returncode, done.stdout[-5000:] + done.stderr
    return done.stdout


def measure(commit: str, goal: str) -> tuple[float, float, str]:
    """Processor seconds, seconds by the clock, and pytest's count."""
    with TemporaryDirectory() as folder:
        clone = Path(folder)
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        run(f"git checkout {commit}", clone)
        run("make .venv/installed-dev", clone)
        busy, began = busy_seconds(), time.monotonic()
        summary = run(f"make {goal}", clone).splitlines()[-1]
        return busy_seconds() - busy, time.monotonic() - began, summary.strip("= ").partition(" in ")[0]


def main() -> None:
    print("| commit | command | tests | processor seconds | by the clock | ratio | at most |")
    print("|---|---|---|--:|--:|--:|---|")
    baseline = 0.0
    for commit, goal, at_most in RUNS:
        processor, clock, tests = measure(commit, goal)
        baseline = baseline or processor
        ratio = processor / baseline
        cells = [commit, f"`make {goal}`", tests, f"{processor:.0f}", f"{clock:.0f}", f"{ratio:.2f}"]
        print(f"| {' | '.join(cells)} | {verdict(ratio, at_most)} |", flush=True)


if __name__ == "__main__":
    main()
