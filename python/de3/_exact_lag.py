"""Makes `t - s` exact inside a kernel k(t, s) that is singular where s rounds onto t.

The kernel's t is of a subclass that knows its s and their true difference. The two are also kept
one rounding apart, so that a guard such as `t > s` or `t == s` means what it says.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arrays import Array, Function
from ._callback import Callback
from ._points import FROM_LEFT, LAG, S, T

_STEP = 1024  # between two lags that are compared
_GROWS = 1.01  # over that step at the rounding of t, as even a logarithm does


def _minus(t: Any, other: Any) -> Any:
    if other is not t.source:
        return np.subtract(t, other)
    if not t.ndim:
        return t.lag
    rounded = np.subtract(t, other)  # the kernel may have changed t or s in place
    unchanged = np.abs(np.subtract(rounded, t.lag)) <= 1e-15 * (np.abs(t) + np.abs(other))
    return np.where(unchanged, t.lag, rounded)


_MEMBERS = {"source": None, "__sub__": _minus, "__rsub__": lambda t, other: -_minus(t, other)}
_TargetArray = type("Times", (np.ndarray,), _MEMBERS)
_TargetNumber = type("Time", (np.float64,), _MEMBERS)


def _apart(lag: Any, from_left: Any, t: Any, s: Any) -> tuple[Any, Any]:
    """Where s has rounded onto t, moves the earlier of them back, or else the later one on: the
    kernel may be singular at the break before them too."""
    merged = (t == s) & (lag != 0)
    if not (merged.any() if t.ndim else merged):
        return t, s
    has_room = from_left > 2 * np.abs(np.spacing(s))
    moved = np.nextafter(s, np.where(has_room, -np.inf, np.inf))
    moves_s = has_room == (lag > 0)
    return np.where(merged & ~moves_s, moved, t)[()], np.where(merged & moves_s, moved, s)[()]


def _with_exact_difference(kernel: Function) -> Function:
    def called(lag: Any, from_left: Any, t: Any, s: Any, *rest: Any) -> Any:
        t, s = _apart(lag, from_left, t, s)
        target = t.view(_TargetArray) if t.ndim else _TargetNumber(t)
        target.source, target.lag = s, lag
        return kernel(target, s, *rest)

    return called


def _grows_at(kernel: Callback, points: Array, roundings: float) -> bool:
    """Whether the kernel still grows as the lag falls to so many roundings of t."""
    sizes = []
    for units in roundings, _STEP * roundings:
        near = points[: kernel.inputs].copy()
        near[LAG] = units * np.abs(np.spacing(near[T]))
        near[S] = near[T] - near[LAG]
        sizes.append(np.abs(kernel.try_at(near)))
    return bool((np.isfinite(sizes[0]) & (sizes[0] > _GROWS * sizes[1])).any())


def sharpen_if_singular(kernel: Callback, points: Array) -> None:
    """Other kernels keep their plain arrays, as does one that refuses or ignores the subclass."""
    if kernel.arguments[:2] != ((T, 0), (S, 0)) or (LAG, 0) in kernel.arguments:
        return
    if not _grows_at(kernel, points, 1):
        return
    plain = kernel.function, kernel.arguments
    kernel.function = _with_exact_difference(kernel.function)
    kernel.arguments = ((LAG, 0), (FROM_LEFT, 0), *kernel.arguments)
    if not _grows_at(kernel, points, 1 / _STEP):
        kernel.function, kernel.arguments = plain
        kernel.needs_lag = True
