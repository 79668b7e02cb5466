"""Makes `t - s` exact inside a kernel k(t, s) that is singular where s rounds onto t.

The kernel's t is of a subclass that knows its s and their true difference.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arrays import Array, Function
from ._callback import Callback
from ._points import LAG, S, T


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


def _with_exact_difference(kernel: Function) -> Function:
    def called(lag: Any, t: Any, s: Any, *rest: Any) -> Any:
        target = t.view(_TargetArray) if t.ndim else _TargetNumber(t)
        target.source, target.lag = s, lag
        return kernel(target, s, *rest)

    return called


def _near_diagonal(kernel: Callback, points: Array, units: int) -> Array:
    near = points[: kernel.inputs].copy()
    near[LAG] = units * np.abs(np.spacing(near[T]))
    near[S] = near[T] - near[LAG]
    return np.abs(kernel.try_at(near))


def sharpen_if_singular(kernel: Callback, points: Array) -> None:
    """Other kernels keep their plain arrays, as does one that refuses the subclass."""
    if kernel.arguments[:2] != ((T, 0), (S, 0)) or (LAG, 0) in kernel.arguments:
        return
    nearest = _near_diagonal(kernel, points, 1)
    if not (nearest > 1.01 * _near_diagonal(kernel, points, 1024)).any():
        return
    plain = kernel.function, kernel.arguments
    kernel.function = _with_exact_difference(kernel.function)
    kernel.arguments = ((LAG, 0), *kernel.arguments)
    if not np.isfinite(_near_diagonal(kernel, points, 1)).any():
        kernel.function, kernel.arguments = plain
