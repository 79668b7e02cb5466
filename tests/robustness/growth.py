"""The program's CPU time at ten times the size of a job, as a Markdown table.

Usage: growth.py PROGRAM
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable

Job = tuple[str, list[str]]
DECAY = "t in [0, 1]; y' = -y; y(0) = 1\n"
REPEATS = 3


def chain(n: int, rate: float) -> Job:
    def y(k: int) -> str:
        return f"y{k}" if 0 <= k < n else "0"

    lines = (f"y{k}' = {rate}*({y(k - 1)} - 2*y{k} + {y(k + 1)}); y{k}(0) = 1" for k in range(n))
    return "t in [0, 1]\n" + "\n".join(lines), []


def long_sum(n: int) -> Job:
    terms = " + ".join(f"cos({1 + k / n}*t)" for k in range(n))
    return f"t in [0, 1]; y' = -y + ({terms})/{n}; y(0) = 1", []


def breaks(equation: str, n: int) -> Job:
    return f"t in [0, 1]; {equation}; breaks {[k / (n + 1) for k in range(1, n + 1)]}", []


def interval(equation: str, n: int) -> Job:
    return f"t in [0, {n}]; {equation}", ["--tol", "1e-8"]


FORCED = "caputo(y, 0.5) = cos(t) - y; y(0) = 1"
JOBS: list[tuple[str, int, Callable[[int], Job]]] = [
    ("Unknowns, not stiff", 1000, lambda n: chain(n, 1)),
    ("Unknowns, stiff and banded", 200, lambda n: chain(n, 1e4)),
    ("Output points", 20_000, lambda n: (DECAY, ["--points", str(n)])),
    (
        "Lines of constants",
        20_000,
        lambda n: (DECAY + "".join(map("let c{0} = {0}\n".format, range(n))), []),
    ),
    ("Terms in one equation", 5000, long_sum),
    ("Breaks, ODE", 3000, lambda n: breaks("y' = -y; y(0) = 1", n)),
    ("Breaks, Caputo", 30, lambda n: breaks(FORCED, n)),
    ("Interval, ODE", 5000, lambda n: interval("y'' = -y; y(0) = 1; y'(0) = 0", n)),
    ("Interval, Caputo", 1000, lambda n: interval(FORCED, n)),
    ("Interval, lag kernel", 1000, lambda n: interval("u = cos(t) - int(u(s)/(1 + t - s), s)", n)),
]


def cost(program: str, job: Job) -> float:
    """The CPU seconds of one run on one thread, which must solve the problem."""
    text, words = job
    with tempfile.NamedTemporaryFile("w", suffix=".de3") as file:
        file.write(text)
        file.flush()
        run = subprocess.Popen(
            [program, "solve", file.name, *words],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        _, status, usage = os.wait4(run.pid, 0)
        summary = run.communicate()[1]
    if status:
        sys.exit(summary.decode())
    return usage.ru_utime + usage.ru_stime


def main(program: str) -> None:
    print(
        "| what grows | from | to | CPU ms at the first | ratio |\n| --- | --- | --- | --- | --- |"
    )
    for name, size, make in JOBS:
        small, large = (
            min(cost(program, make(n)) for _ in range(REPEATS)) for n in (size, 10 * size)
        )
        row = f"| {name} | {size:,} | {10 * size:,} | {1e3 * small:.0f} | {large / small:.1f} |"
        print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
