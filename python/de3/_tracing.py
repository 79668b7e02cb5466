"""Watches a callable for operations that reduce over the points of a batch.

A comparison of values cannot see np.all(abs(t - 1) < 0.01) unless a point falls in that window.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._arrays import Array, Function

_QUERIES = {np.shape, np.ndim, np.size, np.iscomplexobj, np.isrealobj, np.result_type}


class _Trace:
    """The number of points is a prime, so an array whose size it divides still runs over them."""

    def __init__(self, points: int) -> None:
        self.points = points
        self.reduced = False

    def call(self, operation: Function, arguments: Any, keywords: Any) -> Any:
        sizes: list[int] = []
        result = operation(*_bare(arguments, sizes), **_bare(keywords, sizes))
        if result is None or operation in _QUERIES:
            return result
        if not isinstance(result, (list, tuple)) and np.size(result) % self.points:
            self.reduced |= any(size % self.points == 0 for size in sizes)
        return self.follow(result)

    def follow(self, value: Any) -> Any:
        if type(value) in (list, tuple):
            return type(value)(map(self.follow, value))
        if type(value) is not np.ndarray:
            return value
        traced = value.view(_Traced)
        traced.log = self
        return traced


class _Traced(np.ndarray[Any, Any]):
    log: _Trace

    def __array_finalize__(self, source: Any) -> None:
        if isinstance(source, _Traced):
            self.log = source.log

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        return self.log.call(getattr(ufunc, method), inputs, keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        return self.log.call(function, arguments, keywords)

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        self.log.reduced |= isinstance(item, np.generic)
        return item


def _bare(value: Any, sizes: list[int]) -> Any:
    """The value with plain arrays in place of traced ones, whose sizes are noted."""
    if isinstance(value, _Traced):
        sizes.append(value.size)
        return value.view(np.ndarray)
    if isinstance(value, dict):
        return {key: _bare(item, sizes) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_bare(item, sizes) for item in value)
    return value


def reduces_over_points(function: Function, arguments: Sequence[Array], points: int) -> bool:
    """It sees nothing past a conversion such as np.asarray, or past an exception."""
    trace = _Trace(points)
    with contextlib.suppress(Exception):
        function(*map(trace.follow, arguments))
    return trace.reduced
