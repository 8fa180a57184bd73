"""How many more draws `walras compare` makes on two cores than on one, as whole commands."""

import os
import resource
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "walras", "compare", "examples/five-licences.json", "--json"]
RULES = ["--format", "ausubel", "--format", "product-mix", "--payments", "vickrey", "--payments", "clearing"]


def timed(draws: int, jobs: int) -> tuple[float, bytes]:
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    output = subprocess.check_output([*COMMAND, *RULES, "--draws", str(draws), "--jobs", str(jobs)])
    seconds, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"| {jobs} | {seconds:.1f} | {used:.1f} | {draws / seconds:.1f} | {os.getloadavg()[0]:.1f} |")
    return seconds, output


def main() -> None:
    draws = int(sys.argv[1]) if sys.argv[1:] else 1000
    print("| processes | seconds | processor seconds | draws a second | load |\n|--:|--:|--:|--:|--:|")
    (one, alone), (two, shared) = timed(draws, 1), timed(draws, 2)
    assert alone == shared, "the numbers differ"
    print(f"\nThe same numbers, {one / two:.2f} times as fast.")


if __name__ == "__main__":
    main()
