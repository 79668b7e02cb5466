"""A batch of points as rows of one array, and the batch on which callables are tried."""

from __future__ import annotations

import functools

import numpy as np

from ._arrays import Array, Shape, Span

T, S, LAG, FROM_LEFT, TO_RIGHT, STATE = range(6)

Argument = tuple[int, int]
"""The first row of an argument, and its number of rows: 0 for one number at each point."""

# Times all over the interval, and states of other sizes and signs, bring out a function that looks
# at the whole batch, as y.sum() and np.any(t > 1) do.
PLACES = np.array([0.4142, 0.0013, 0.7321, 0.1416, 0.9987, 0.5772, 0.2718])
_SOURCE_PLACES = np.array([0.62, 0.35, 0.02, 0.97, 0.48, 0.81, 0.17])
_STATE_FACTORS = np.array([1.0, 1.02, 0.6, 2.3, 0.004, 170.0, -3.1])


def state_arguments(shape: Shape, derivatives: int) -> list[Argument]:
    """y, y' and so on, each of the given shape at one point."""
    rows = shape[0] if shape else 0
    return [(STATE + k * max(rows, 1), rows) for k in range(derivatives)]


@functools.lru_cache(maxsize=8)
def irregular(rows: int, columns: int) -> Array:
    """Fixed numbers in [-1, 1] that follow no pattern."""
    return np.sin(np.arange(1.0, rows * columns + 1) ** 2).reshape(rows, columns)


def trial_points(span: Span, state: Array) -> Array:
    """Points with a < s < t < b, whose states are spread about the given one."""
    a, b = span
    points = np.empty((STATE + state.size, PLACES.size))
    points[FROM_LEFT] = (b - a) * PLACES
    points[TO_RIGHT] = (b - a) - points[FROM_LEFT]
    points[LAG] = points[FROM_LEFT] * _SOURCE_PLACES
    points[T] = a + points[FROM_LEFT]
    points[S] = points[T] - points[LAG]
    if state.size:
        typical = np.where(state == 0, 0.1 * np.abs(state).max() or 0.5, state)
        wobble = 1 + 0.05 * irregular(state.size, PLACES.size)
        points[STATE:] = typical[:, None] * _STATE_FACTORS * wobble
    return points
