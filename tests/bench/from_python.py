"""The ODE problems through SciPy's solve_ivp and through the de3 package."""

from __future__ import annotations

import importlib
import subprocess
import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import program
from measure import Array, Setting, in_process, tolerances
from odes import ODES, STIFF
from scipy.integrate import solve_ivp


@cache
def _de3() -> Any:
    """The package as it is in the checkout now. Its build folder is kept, so this is quick."""
    print("bench: installing the de3 package into build/bench/venv", file=sys.stderr)
    options = ["-q", "--disable-pip-version-check", "--no-build-isolation", "--no-deps"]
    folder = f"--config-settings=build-dir={program.OUT / 'wheel'}"
    checkout = program.OUT.parents[1]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, folder, checkout], check=True)
    importlib.invalidate_caches()
    return importlib.import_module("de3")


def _ladder(
    problem: str, label: str, solve: Callable[[float], Any], loosest: int, tightest: int
) -> list[Setting]:
    def values(tolerance: float) -> Array | None:
        result = solve(tolerance)
        return result.y[: ODES[problem].compared] if result.success else None

    return [
        Setting(f"{label}tol {each:.0e}", in_process(partial(values, each)), each)
        for each in tolerances(loosest, tightest)
    ]


def _as_ivp(solver: Callable[..., Any], problem: str, **options: Any) -> Callable[[float], Any]:
    ode, times = ODES[problem], program.times(problem)
    if ode.jacobian:
        options["jac"] = ode.jacobian
    solve = partial(solver, ode.slope, (0, times[-1]), ode.initial, t_eval=times, **options)
    return lambda tolerance: solve(rtol=tolerance, atol=tolerance)


def scipy_ladders(problem: str) -> list[list[Setting]]:
    methods = ("LSODA", "Radau", "BDF") if problem in STIFF else ("DOP853", "LSODA", "RK45")
    return [
        _ladder(problem, f"{m}, ", _as_ivp(solve_ivp, problem, method=m), 9, 13) for m in methods
    ]


def text_ladders(problem: str) -> list[list[Setting]]:
    solve = partial(_de3().solve, ODES[problem].text, t_eval=program.times(problem))
    return [_ladder(problem, "", lambda tolerance: solve(tol=tolerance), 3, 12)]


def numpy_ladders(problem: str) -> list[list[Setting]]:
    return [_ladder(problem, "", _as_ivp(_de3().solve_ivp, problem, batch=True), 3, 10)]
