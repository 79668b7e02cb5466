"""jitcdde on equations with one constant lag and a constant history. Compiling is not timed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jitcdde
import numpy as np
import program
from measure import Array, Setting, in_process, tolerances


class Lagged(NamedTuple):
    """y' = slope(y, y(t - lag))"""

    slope: Callable[[Any, Any], Any]
    lag: float
    history: float


EQUATIONS = {
    "delay": Lagged(lambda y, past: -past, 1, 1.0),
    "mackey-glass": Lagged(lambda y, past: 0.2 * past / (1 + past**10) - 0.1 * y, 17, 1.2),
}

# The corner at the start is rounded over this part of a step. That is at least as accurate, in the
# same time, as step_on_discontinuities; the default width would limit the accuracy.
CORNER_WIDTH = 1e-8


def _solve(solver: Any, history: float, times: Array, tolerance: float) -> Array | None:
    solver.purge_past()
    solver.constant_past([history])
    solver.set_integration_parameters(atol=tolerance, rtol=tolerance, min_step=1e-14)
    try:
        solver.adjust_diff(CORNER_WIDTH)
        return np.array([solver.integrate(t) for t in times]).T
    except jitcdde.UnsuccessfulIntegration:
        return None


def jitcdde_ladders(problem: str) -> list[list[Setting]]:
    slope, lag, history = EQUATIONS[problem]
    f = slope(jitcdde.y(0), jitcdde.y(0, jitcdde.t - lag))
    solver = jitcdde.jitcdde([f], delays=[lag], max_delay=lag, verbose=False)
    solver.compile_C()
    solve = partial(_solve, solver, history, program.times(problem))
    rungs = tolerances(4, 12)
    return [[Setting(f"tol {tol:.0e}", in_process(partial(solve, tol)), tol) for tol in rungs]]
