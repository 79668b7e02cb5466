"""The true solutions at the output times. None of them comes from de3."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import program
from measure import Array, mixed_error
from numpy.polynomial import Chebyshev
from odes import ODES, Function
from scipy.integrate import solve_ivp
from scipy.special import erfcx, j0

CASES = Path(__file__).resolve().parents[1] / "cases"


def _case(path: str, t: Array) -> Array:
    table = np.loadtxt(CASES / path, delimiter=",", skiprows=1).T
    np.testing.assert_allclose(table[0], t, rtol=1e-15)
    return table[1:]


def _kepler(t: Array) -> Array:
    anomaly = t.copy()
    for _ in range(80):  # E = t + e sin E contracts by e = 1/2
        anomaly = t + 0.5 * np.sin(anomaly)
    return np.array([np.cos(anomaly) - 0.5, np.sqrt(0.75) * np.sin(anomaly)])


def _fading(t: Array) -> Array:
    """The inverse Laplace transform of (p + 1) / (p^2 + p + 1)."""
    w = np.sqrt(0.75)
    return np.exp(-t / 2) * (np.cos(w * t) + np.sin(w * t) / (2 * w))


def _renewal(t: Array) -> Array:
    return t / 2 + np.expm1(-2 * t) / 4


def _extrapolated_step(slope: Function, y: Array, h: np.longdouble) -> tuple[Array, float]:
    """Gragg's midpoint rule, extrapolated to order 14: the change in y, and its error."""
    row: list[Array] = []
    for k in range(1, 8):
        small = h / (2 * k)
        before, now = np.zeros_like(y), small * np.array(slope(0, y))
        for _ in range(2 * k - 1):
            before, now = now, before + 2 * small * np.array(slope(0, y + now))
        above, row = row, [now]
        for j, old in enumerate(above, 1):
            row.append(row[-1] + (row[-1] - old) * (k - j) ** 2 / (k**2 - (k - j) ** 2))
    return row[-1], float(np.abs(row[-1] - row[-2]).max())


def extrapolated(problem: str, times: Array, tolerance: float = 1e-17) -> Array:
    ode = ODES[problem]
    y, t, h = np.array(ode.initial, dtype=np.longdouble), np.longdouble(0), 1e-3
    columns = []
    for end in times:
        while t < end:
            step = min(np.longdouble(h), end - t)
            change, error = _extrapolated_step(ode.slope, y, step)
            if error <= tolerance:
                y, t = y + change, t + step
            h = float(step) * min(3, 0.8 * (tolerance / (error + 1e-30)) ** (1 / 13))
        columns.append(y[: ode.compared])
    return np.array(columns, dtype=float).T


def _hires(t: Array) -> Array:
    """The values at the end are from Mazzia and Magherini's Test Set for IVP Solvers."""
    published = [7.371312573325668e-4, 1.442485726316185e-4, 5.888729740967575e-5]
    published += [1.175651343283149e-3, 2.386356198831331e-3, 6.238968252742796e-3]
    published += [2.849998395185769e-3, 2.850001604814231e-3]
    ode = ODES["hires"]
    y: Array = solve_ivp(
        ode.slope, (0, t[-1]), ode.initial, "Radau", t, jac=ode.jacobian, rtol=1e-12, atol=1e-15
    ).y
    if mixed_error(y[:, -1], np.array(published)) > 1e-13:
        raise RuntimeError("the reference for HIRES misses the published values")
    return y


def _delay(times: Array) -> Array:
    """The method of steps, in exact arithmetic."""

    def at(t: Fraction) -> float:
        steps = range(math.floor(t) + 2)
        return float(sum((k - 1 - t) ** k / math.factorial(k) for k in steps))

    return np.array([at(Fraction(t)) for t in times])


def _mackey_glass_steps(times: Array, degree: int) -> Array:
    """On each step, exp(x / 10) y is an integral of the step before, where x is the time in it."""
    lag, steps = 17, [Chebyshev([1.2], [0, 17])]

    def source(x: Array) -> Array:
        return np.exp(x / 10) * 0.2 * steps[-1](x) / (1 + steps[-1](x) ** 10)

    fading = Chebyshev.interpolate(lambda x: np.exp(-x / 10), 20, [0, lag])
    for _ in range(int(times[-1] // lag) + 1):
        grown = Chebyshev.interpolate(source, degree, [0, lag]).integ(k=steps[-1](lag), lbnd=0)
        steps.append((fading * grown).cutdeg(degree))
    return np.array([steps[int(t // lag) + 1](t % lag) for t in times])


def _mackey_glass(times: Array) -> Array:
    y = _mackey_glass_steps(times, 150)
    if mixed_error(_mackey_glass_steps(times, 200), y) > 1e-12:
        raise RuntimeError("the reference for Mackey-Glass has not converged")
    return y


def _mode_coupling(t: Array) -> Array:
    """The Laplace transform solves a quadratic. Along its cut the integrand is periodic in an
    angle, with a pole 0.005 away, so these midpoints reach rounding."""
    root, count = np.sqrt(0.99), 20000
    angle = (np.arange(count) + 0.5) * np.pi / count
    rate = (1 - root) ** 2 + 4 * root * np.sin(angle / 2) ** 2
    return 2 * np.mean(np.sin(angle) ** 2 / rate * np.exp(-np.outer(t, rate)), axis=1)


CLOSED = "a closed form"
EXTRAPOLATED = "extrapolation in long double, at a local tolerance of 1e-17"
SOURCES: dict[str, tuple[str, Callable[[Array], Array]]] = {
    "volterra-smooth": (CLOSED, lambda t: np.exp(-t * t)),
    "volterra-sqrt": (CLOSED, lambda t: 1 + np.sqrt(t)),
    "abel": (CLOSED, lambda t: erfcx(np.sqrt(np.pi * t))),
    "caputo": (CLOSED, lambda t: erfcx(np.sqrt(t))),
    "renewal-10": (CLOSED, _renewal),
    "renewal-300": (CLOSED, _renewal),
    "vide-fading": (CLOSED, _fading),
    "bessel": (CLOSED, j0),
    "delay": (CLOSED, _delay),
    "mackey-glass": ("the method of steps in Chebyshev series of two degrees", _mackey_glass),
    "mode-coupling-decades": ("an integral along the cut of its transform", _mode_coupling),
    "kepler": ("Kepler's equation", _kepler),
    "arenstorf": (EXTRAPOLATED, lambda t: extrapolated("arenstorf", t)),
    "pleiades": (EXTRAPOLATED, lambda t: extrapolated("pleiades", t)),
    "robertson": ("SciPy's Radau (tests/cases)", lambda t: _case("long/robertson.csv", t)),
    "van-der-pol": ("SciPy's Radau (tests/cases)", lambda t: _case("long/van-der-pol.csv", t)),
    "hires": ("SciPy's Radau at 1e-12, checked against the Test Set for IVP Solvers", _hires),
    "diffusion": ("CVODE at 1e-14", lambda t: program.run("diffusion", "cvode", "1e-14", 0).y),
    "brusselator": (
        "piecewise collocation in NumPy (tests/cases)",
        lambda t: _case("memory/brusselator.csv", t),
    ),
}


@cache
def reference(problem: str) -> Array:
    return SOURCES[problem][1](program.times(problem))
