"""Kernels as the terms of a problem: with their limits, and the history that those reach into."""

from __future__ import annotations

from collections.abc import Sequence

from ._arrays import Shape, Span
from ._callback import Callback
from ._history import Data, History, history_of, points_before
from ._kernels import (
    Described,
    LaplaceKernel,
    NonlinearKernel,
    PowerKernel,
    Term,
    term_of,
    term_with,
)
from ._limits import AHEAD, MIRRORED, PRESENT, Reach, limits_of, reach_of
from ._points import Argument, state_arguments


def _with_limits(
    term: Term, kernel: Described, span: Span, batch: bool | None
) -> tuple[Term, Reach]:
    flags = 0
    if isinstance(kernel, NonlinearKernel):
        flags = MIRRORED * bool(kernel.mirrored) | PRESENT * bool(kernel.present)
    if isinstance(kernel, LaplaceKernel):
        return term, Reach(*span, ahead=False)
    if kernel.lower is None and kernel.upper is None and not flags:
        return term, Reach(*span, ahead=False)
    if term.fredholm:
        raise ValueError(
            f"fredholm=True takes no limits, mirrored or present: write upper={span[1]:g} instead"
        )
    limits = limits_of(kernel.lower, kernel.upper, span, flags)
    reach = reach_of(limits, span, batch)
    if reach.ahead and isinstance(kernel, PowerKernel):
        raise ValueError(
            "a PowerKernel has no values for s after t: "
            "write LagKernel(lambda lag: abs(lag) ** power, lower=..., upper=...)"
        )
    return term._replace(limits=limits._replace(flags=flags | AHEAD * reach.ahead)), reach


def _highest_read(term: Term, state: Sequence[Argument]) -> int:
    read = [argument for each in (term.g, term.kernel) if each for argument in each.arguments]
    return max([0, *(k for k, argument in enumerate(state) if argument in read)])


def _refuse_unknown_times(kernel: Described, reach: Reach, span: Span, has_history: bool) -> None:
    a, b = span
    if reach.latest > b:
        raise ValueError(
            f"a limit reaches {reach.latest:.6g}, but the unknown ends at {b:g}: "
            f"cut it off, as in lambda t: np.minimum(t + 1, {b:g})"
        )
    if reach.earliest < a and isinstance(kernel, NonlinearKernel) and kernel.mirrored:
        raise ValueError(f"before s = {a:g} the mirrored time is after t: start the integral there")
    if reach.earliest < a and not has_history:
        raise ValueError(
            f"a limit reaches {reach.earliest:.6g}, but the unknown starts at {a:g}: "
            "give history=, a constant or a function of t"
        )


def memory_of_unknown(
    kernels: Sequence[Described],
    shape: Shape,
    offered: int,
    span: Span,
    batch: bool | None,
    history: Data | None,
    history_derivatives: Sequence[Data] = (),
) -> tuple[tuple[Term, ...], History]:
    """The terms of an equation, which may read `offered` of y, y' and so on."""
    state = state_arguments(shape, offered)
    terms, earliest, highest = [], span[0], 0
    for kernel in kernels:
        term, reach = _with_limits(term_of(kernel, shape, state), kernel, span, batch)
        _refuse_unknown_times(kernel, reach, span, history is not None)
        terms.append(term)
        if reach.earliest < span[0]:
            earliest = min(earliest, reach.earliest)
            highest = max(highest, _highest_read(term, state))
    if history is None and not history_derivatives:
        return tuple(terms), History()
    _refuse_idle_history(terms)
    points = points_before(span, earliest)
    return tuple(terms), history_of(history, history_derivatives, highest, shape, points)


def _refuse_idle_history(terms: Sequence[Term]) -> None:
    if not any(term.limits for term in terms):
        raise ValueError(
            "the history is never read, because integrals start at a: "
            "give a limit, as in lower=de3.t - 1 or lower=-np.inf"
        )


def memory_of_data(
    kernel: Described, g: Callback, span: Span, batch: bool | None, history: Data | None
) -> tuple[Term, History]:
    """The term of a convolution, whose g is known at any time."""
    term, reach = _with_limits(term_with(kernel, g), kernel, span, batch)
    if history is None:
        return term, History()
    _refuse_idle_history([term])
    past = history_of(history, (), 0, g.shape, points_before(span, reach.earliest))
    past.derivatives[0].factor = g.factor
    return term, past
