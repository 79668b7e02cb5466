"""The solvers that run in the C program, de3_bench."""

from __future__ import annotations

import json
import math
import os
import subprocess
from functools import cache, partial
from pathlib import Path

import numpy as np
from measure import Array, Outcome, Setting, tolerances

OUT = Path(__file__).resolve().parents[2] / "build" / "bench"
OPTIMISED_CVODE = OUT / "cvode"


def run(problem: str, solver: str, setting: str, seconds: float) -> Outcome:
    libraries = [str(OPTIMISED_CVODE), *filter(None, [os.environ.get("LD_LIBRARY_PATH")])]
    printed = subprocess.run(
        [OUT / "release" / "de3_bench", problem, solver, setting, str(seconds)],
        env={**os.environ, "LD_LIBRARY_PATH": os.pathsep.join(libraries)},
        capture_output=True,
        check=True,
    ).stdout
    facts = json.loads(printed)
    y = np.array(facts.pop("y"), dtype=float).reshape(-1, len(facts["t"]))
    # On a fixed grid no tolerance is asked for.
    unasked = solver == "de3-fixed" and facts["failure"] == "tolerance not reached"
    return Outcome(facts["seconds"], y, "" if unasked else facts["failure"], facts)


@cache
def times(problem: str) -> Array:
    """The output times, which the program fixes for every solver."""
    return np.array(run(problem, "de3-local", "1e-3", 0).facts["t"], dtype=float)


def at_tolerance(problem: str, solver: str, tolerance: float) -> Setting:
    return Setting(f"tol {tolerance:.0e}", partial(run, problem, solver, str(tolerance)), tolerance)


def tolerance_ladders(
    problem: str, solver: str, loosest: int, tightest: int
) -> list[list[Setting]]:
    return [[at_tolerance(problem, solver, each) for each in tolerances(loosest, tightest)]]


def baseline_ladders(problem: str) -> list[list[Setting]]:
    rungs = range(16, 56)
    return [[Setting(f"n = {n}", partial(run, problem, "baseline", str(n))) for n in rungs]]


def fixed_grid_ladders(problem: str) -> list[list[Setting]]:
    """Grids whose last nodes are at u = -reach[0] and reach[1]."""

    def grid(h: float, reach: tuple[float, float]) -> Setting:
        numbers = f"{h:.3f},{math.ceil(reach[0] / h)},{math.ceil(reach[1] / h)}"
        return Setting(f"grid {numbers}", partial(run, problem, "de3-fixed", numbers))

    return [
        [grid(1 / density, reach) for density in np.arange(6, 11.5, 0.5)]
        for reach in ((2.7, 3.0), (3.0, 3.0), (3.4, 3.1), (3.6, 3.1))
    ]
