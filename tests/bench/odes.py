"""The six ODE problems of program/ode_problems.c for Python: as text, and as first-order systems.

A slope takes one state, or a batch with a column for each. On one state it works with Python's
floats where that is quicker than NumPy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from measure import Array

Function = Callable[[Any, Array], Any]


class Ode(NamedTuple):
    text: str
    initial: list[float]
    compared: int  # how many of the first rows are the unknowns of the text
    slope: Function
    jacobian: Function | None = None


def _rows(state: Array) -> Any:
    return state.tolist() if state.ndim == 1 else state


def _repeated(matrix: Array, state: Array) -> Array:
    return matrix.copy() if state.ndim == 1 else np.repeat(matrix[..., None], state.shape[1], 2)


def robertson(t: Any, state: Array) -> Any:
    a, b, c = _rows(state)
    slow, fast = 1e4 * b * c - 0.04 * a, 3e7 * b * b
    return slow, -slow - fast, fast


def robertson_jacobian(t: Any, state: Array) -> Array:
    _, b, c = _rows(state)
    j = np.zeros((3, *state.shape))
    j[0, 0], j[0, 1], j[0, 2], j[2, 1] = -0.04, 1e4 * c, 1e4 * b, 6e7 * b
    j[1] = -j[0] - j[2]
    return j


def van_der_pol(t: Any, state: Array) -> Any:
    y, v = _rows(state)
    return v, 1e6 * ((1 - y * y) * v - y)


def van_der_pol_jacobian(t: Any, state: Array) -> Array:
    y, v = _rows(state)
    j = np.zeros((2, *state.shape))
    j[0, 1], j[1, 0], j[1, 1] = 1, -1e6 * (2 * y * v + 1), 1e6 * (1 - y * y)
    return j


_HIRES_LINEAR = np.array(
    [
        [-1.71, 0.43, 8.32, 0, 0, 0, 0, 0],
        [1.71, -8.75, 0, 0, 0, 0, 0, 0],
        [0, 0, -10.03, 0.43, 0.035, 0, 0, 0],
        [0, 8.32, 1.71, -1.12, 0, 0, 0, 0],
        [0, 0, 0, 0, -1.745, 0.43, 0.43, 0],
        [0, 0, 0, 0.69, 1.71, -0.43, 0.69, 0],
        [0, 0, 0, 0, 0, 0, -1.81, 0],
        [0, 0, 0, 0, 0, 0, 1.81, 0],
    ]
)


def hires(t: Any, state: Array) -> Array:
    slope, binding = _HIRES_LINEAR.dot(state), 280 * state[5] * state[7]
    slope[0] += 0.0007
    slope[5] -= binding
    slope[6] += binding
    slope[7] -= binding
    return slope


def hires_jacobian(t: Any, state: Array) -> Array:
    j = _repeated(_HIRES_LINEAR, state)
    gradient = 280 * state[7:4:-2]
    j[5::2, 5::2] -= gradient
    j[6, 5::2] += gradient
    return j


def kepler(t: Any, state: Array) -> Any:
    x, y, u, v = _rows(state)
    pull = -((x * x + y * y) ** -1.5)
    return u, v, pull * x, pull * y


MOON = 0.012277471
EARTH = 1 - MOON


def arenstorf(t: Any, state: Array) -> Any:
    x, y, u, v = _rows(state)
    from_earth, from_moon, square = x + MOON, x - EARTH, y * y
    by_earth = EARTH * (from_earth * from_earth + square) ** -1.5
    by_moon = MOON * (from_moon * from_moon + square) ** -1.5
    along = x + 2 * v - by_earth * from_earth - by_moon * from_moon
    return u, v, along, y - 2 * u - (by_earth + by_moon) * y


_MASSES = np.arange(1.0, 8.0)[:, None]
_SELF = np.eye(7)[..., None]  # keeps a star's distance from itself above 0
_PLEIADES_START = [3, 3, -1, -3, 2, -2, 2, 3, -3, 2, 0, 0, -4, 4]
_PLEIADES_START += [0, 0, 0, 0, 0, 1.75, -1.5, 0, 0, 0, -1.25, 1, 0, 0]


def pleiades(t: Any, state: Array) -> Array:
    places = state[:14].reshape(2, 7, -1)
    offsets = places[:, None] - places[:, :, None]
    squares = offsets[0] ** 2 + offsets[1] ** 2 + _SELF
    forces = (offsets * (_MASSES / (squares * np.sqrt(squares)))).sum(axis=2)
    return np.concatenate((state[14:], forces.reshape(state[14:].shape)))


def _pleiades_text() -> str:
    stars = range(1, 8)
    lines = ["t in [0, 3]", "let pull(dx, dy) = (dx^2 + dy^2)^-1.5"]
    for row, (axis, a) in enumerate((axis, a) for axis in "xy" for a in stars):
        pairs = [(b, min(a, b), max(a, b)) for b in stars if b != a]
        terms = [f"{b}*({axis}{b} - {axis}{a})*pull(x{i} - x{j}, y{i} - y{j})" for b, i, j in pairs]
        lines.append(f"{axis}{a}'' = {' + '.join(terms)}")
        lines.append(f"{axis}{a}(0) = {_PLEIADES_START[row]}")
        lines.append(f"{axis}{a}'(0) = {_PLEIADES_START[14 + row]}")
    return "\n".join(lines)


_ROBERTSON = """t in [0, 1e11]
a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - 3e7*b^2; c' = 3e7*b^2
a(0) = 1; b(0) = 0; c(0) = 0"""

_VAN_DER_POL = "t in [0, 2]; y'' = 1e6*((1 - y^2)*y' - y); y(0) = 2; y'(0) = 0"

_HIRES = """t in [0, 321.8122]
y1' = -1.71*y1 + 0.43*y2 + 8.32*y3 + 0.0007
y2' = 1.71*y1 - 8.75*y2
y3' = -10.03*y3 + 0.43*y4 + 0.035*y5
y4' = 8.32*y2 + 1.71*y3 - 1.12*y4
y5' = -1.745*y5 + 0.43*y6 + 0.43*y7
y6' = -280*y6*y8 + 0.69*y4 + 1.71*y5 - 0.43*y6 + 0.69*y7
y7' = 280*y6*y8 - 1.81*y7
y8' = -280*y6*y8 + 1.81*y7
y1(0) = 1; y2(0) = 0; y3(0) = 0; y4(0) = 0; y5(0) = 0; y6(0) = 0; y7(0) = 0; y8(0) = 0.0057"""

_KEPLER = """t in [0, 20*pi]
x'' = -x/(x^2 + y^2)^1.5; y'' = -y/(x^2 + y^2)^1.5
x(0) = 0.5; x'(0) = 0; y(0) = 0; y'(0) = sqrt(3)"""

_ARENSTORF = f"""t in [0, 17.065216560157964]
let moon = {MOON}; let earth = 1 - moon
let pull(dx, dy) = (dx^2 + dy^2)^-1.5
x'' = x + 2*y' - earth*(x + moon)*pull(x + moon, y) - moon*(x - earth)*pull(x - earth, y)
y'' = y - 2*x' - earth*y*pull(x + moon, y) - moon*y*pull(x - earth, y)
x(0) = 0.994; x'(0) = 0; y(0) = 0; y'(0) = -2.0015851063790825"""

STIFF = {
    "robertson": Ode(_ROBERTSON, [1, 0, 0], 3, robertson, robertson_jacobian),
    "van-der-pol": Ode(_VAN_DER_POL, [2, 0], 1, van_der_pol, van_der_pol_jacobian),
    "hires": Ode(_HIRES, [1, 0, 0, 0, 0, 0, 0, 0.0057], 8, hires, hires_jacobian),
}
ORBITS = {
    "kepler": Ode(_KEPLER, [0.5, 0, 0, 3**0.5], 2, kepler),
    "arenstorf": Ode(_ARENSTORF, [0.994, 0, 0, -2.0015851063790825], 2, arenstorf),
    "pleiades": Ode(_pleiades_text(), _PLEIADES_START, 14, pleiades),
}
ODES = STIFF | ORBITS
