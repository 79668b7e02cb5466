"""A problem stated with callables, and its solve."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from . import _core
from ._arrays import NOTHING, Array, Span
from ._callback import BY_BATCH, Callback, with_audits
from ._exact_lag import sharpen_if_singular
from ._history import History
from ._kernels import LAPLACE, Term
from ._limits import Moment
from ._options import Settings
from ._points import STATE, trial_points
from ._solution import Solution, Status

# Failures that have a cause of their own, whatever a callable raised at some trial state.
_EXPLAINED = (Status.TOLERANCE_NOT_REACHED, Status.BLOW_UP, Status.WORK_LIMIT)


class Delayed(NamedTuple):
    """A de3_delay."""

    at: Moment
    derivative: int


class Statement(NamedTuple):
    """The problem as python/core/statement.c reads it."""

    family: str
    n: int
    span: Span
    f: Callback | None
    jacobian: Callback | None = None
    terms: tuple[Term, ...] = ()
    orders: Array = NOTHING
    initial: Array = NOTHING
    linear: bool = False
    delays: tuple[Delayed, ...] = ()
    history: History = History()


def transform_points(span: Span, abscissa: float) -> Array:
    """Trial points p, right of the abscissa, where a Laplace transform is defined."""
    points = trial_points(span, np.array([4.0, 3.0]) / (span[1] - span[0]))
    points[STATE] = max(abscissa, 0) + np.abs(points[STATE])
    return points


def _trial_state(statement: Statement) -> Array:
    """Delayed, mirrored and present values are tried near the initial ones."""
    state = np.concatenate([statement.initial, np.zeros(statement.n * bool(statement.terms))])
    readers = [statement.f, *(term.kernel for term in statement.terms if term.kind != LAPLACE)]
    return np.resize(state, max([state.size, *(c.inputs - STATE for c in readers if c)]))


def _choose_modes(statement: Statement, batch: bool | None) -> list[Callback]:
    """Returns the callbacks on which the answer depends."""
    points = trial_points(statement.span, _trial_state(statement))
    if statement.jacobian:  # a wrong one only slows Newton's method
        statement.jacobian.choose_mode(False if batch is False else None, points, audited=False)
    trials = [(statement.f, points)]
    for term in statement.terms:
        own = transform_points(statement.span, term.parameter) if term.kind == LAPLACE else points
        trials += [(term.g, points), (term.kernel, own)]
        if term.limits:
            trials += [(term.limits.lower.function, points), (term.limits.upper.function, points)]
    trials += [(delay.at.function, points) for delay in statement.delays]
    trials += [(callback, statement.history.points) for callback in statement.history.derivatives]
    for callback, at in trials:
        if callback:
            callback.choose_mode(batch, at)
    for term in statement.terms:
        if term.kernel:
            sharpen_if_singular(term.kernel, points)
    return [callback for callback, _ in trials if callback]


def _explain(solution: Solution, callbacks: list[Callback]) -> None:
    """Adds to the message of a failure, or raises the exception that lies behind it."""
    if any(callback.needs_lag for callback in callbacks):
        solution.message += (
            " (if a kernel is singular at s = t, give it a last parameter named lag, "
            "and compute the singular factor from that)"
        )
    for callback in callbacks:
        if callback.forgiven is None:
            continue
        if solution.status not in _EXPLAINED:
            raise callback.forgiven from RuntimeError(solution.message)
        solution.message += f" ({callback.name} raised {callback.forgiven!r} at a trial state)"


def solve_statement(
    statement: Statement,
    settings: Settings,
    batch: bool | None,
    names: tuple[str, ...],
    times: Array | None,
    time_sign: float = 1,
) -> Solution:
    def batched() -> bool:
        return all(callback.mode == BY_BATCH for callback in callbacks)

    def solve() -> _core.SolutionHandle:
        return _core.solve(statement, settings._replace(dear_calls=batched()))

    # Trial states may overflow or leave a function's domain, which only shortens the panel.
    with np.errstate(all="ignore"):
        callbacks = _choose_modes(statement, batch)
        handle = with_audits(callbacks, solve)
    solution = Solution(handle, names, times, time_sign=time_sign)
    solution.batched = batched()
    if not solution.success:
        _explain(solution, callbacks)
    return solution


def numbered(name: str, n: int) -> tuple[str, ...]:
    return (name,) if n == 1 else tuple(f"{name}[{k}]" for k in range(n))
