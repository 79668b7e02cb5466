"""The limits of an integral, and where they reach."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Union

import numpy as np

from ._arrays import NOTHING, Array, Function, Span, real_number
from ._callback import Callback
from ._points import FROM_LEFT, STATE, TO_RIGHT, T, trial_points
from ._signatures import bind

# The values of de3_argument_kind, and the flags of de3_limits.
BY_LAG, FIXED, OF_TIME, OF_STATE = range(4)
MIRRORED, PRESENT, AHEAD = 1, 2, 4

_EVEN_SAMPLES = 1000  # as fine as the default feature width
_END_SAMPLES = np.logspace(-12, -4, 9)  # sqrt(t) / 100 is ahead of t only this near to 0
_ROUNDING = 8 * np.finfo(float).eps  # (t + 1) - 1 is not ahead of t


@dataclass(frozen=True)
class Time:
    """The type of `de3.t`, the present time. `de3.t - 1` is one unit of time earlier."""

    lag: float = 0.0

    def __sub__(self, lag: float) -> Time:
        if isinstance(lag, Time):
            self._refuse(lag)
        return Time(self.lag + real_number(lag, "the lag in de3.t - lag"))

    def __add__(self, lead: float) -> Time:
        if isinstance(lead, Time):
            self._refuse(lead)
        return self - -real_number(lead, "the lead in de3.t + lead")

    def _refuse(self, other: object) -> Time:
        raise TypeError("de3.t only takes + or - a number: write a function, as in lambda t: t / 2")

    __radd__ = __add__
    __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __pow__ = _refuse


t = Time()

Limit = Union[float, Time, Function]


class Moment(NamedTuple):
    """A de3_argument as python/core/statement.c reads it."""

    kind: int
    value: float = 0.0
    function: Callback | None = None


class Limits(NamedTuple):
    """A de3_limits, likewise."""

    lower: Moment
    upper: Moment
    flags: int = 0


class Reach(NamedTuple):
    """Where the limits of an integral go, as far as samples show."""

    earliest: float
    latest: float
    ahead: bool


def _moment(limit: Limit, name: str) -> Moment:
    if isinstance(limit, Time):
        if not math.isfinite(limit.lag):
            raise ValueError(f"the lag in {name} must be finite; for all the past, write -np.inf")
        return Moment(BY_LAG, limit.lag)
    if callable(limit):
        return Moment(OF_TIME, function=bind(limit, f"{name}(t)", [(T, 0)], 1, ()))
    if np.ndim(limit) or np.asarray(limit).dtype.kind not in "iuf" or math.isnan(limit):
        raise TypeError(
            f"{name} must be a number, -np.inf, de3.t - lag or a function of t, not {limit!r:.60}"
        )
    return Moment(FIXED, float(limit))


def limits_of(lower: Limit | None, upper: Limit | None, span: Span, flags: int = 0) -> Limits:
    return Limits(
        _moment(span[0] if lower is None else lower, "lower"),
        _moment(t if upper is None else upper, "upper"),
        flags,
    )


def _sample_points(span: Span) -> Array:
    a, b = span
    even = (np.arange(_EVEN_SAMPLES) + 0.5) / _EVEN_SAMPLES
    places = np.concatenate([_END_SAMPLES, even, 1 - _END_SAMPLES])
    points = np.zeros((STATE, places.size))
    points[FROM_LEFT], points[TO_RIGHT] = (b - a) * places, (b - a) * (1 - places)
    points[T] = a + points[FROM_LEFT]
    return points


def _sampled(limit: Moment, span: Span, batch: bool | None) -> tuple[Array, Array]:
    """Times, and the limit at them. It is NaN where its function fails."""
    if limit.function is None:
        ends = np.array(span)
        return ends, ends - limit.value if limit.kind == BY_LAG else np.full(2, limit.value)
    points = _sample_points(span)
    with np.errstate(all="ignore"):
        limit.function.choose_mode(batch, trial_points(span, NOTHING), audited=False)
        return points[T], limit.function.try_at(points)[0]


def reach_of(limits: Limits, span: Span, batch: bool | None) -> Reach:
    """It holds the interval, and leaves it only by more than rounding."""
    earliest, latest = span
    slack, ahead = _ROUNDING * max(map(abs, span)), False
    for limit in limits.lower, limits.upper:
        times, values = _sampled(limit, span, batch)
        ahead |= bool((values > times + slack).any())
        earliest = values[values < span[0] - slack].min(initial=earliest)
        latest = values[values > span[1] + slack].max(initial=latest)
    return Reach(float(earliest), float(latest), ahead)
