"""solve_ivp, with SciPy's arguments and result."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Function, Span, ends_of, real_array
from ._callback import Callback
from ._options import Options, Settings, refuse_unknown, settings_from, times_asked
from ._points import STATE, T
from ._signatures import constant
from ._solution import warn_if_failed
from ._statement import Statement, numbered, solve_statement

if TYPE_CHECKING:
    from typing_extensions import Unpack

_LEAST_RTOL = 100 * float(np.finfo(float).eps)


@dataclass(eq=False)
class IvpResult(Mapping[str, Any]):
    """SciPy's fields, as attributes and as keys, then two of a de3.Solution.

    `sol` is a de3.Solution if dense output was asked for. `nfev` and `njev` count the points at
    which the solver asked for values, and `status` is 0 or -1.
    """

    t: Array
    y: Array
    sol: Callable[[ArrayLike], Array] | None
    message: str
    success: bool = True
    status: int = 0
    nfev: int = 0
    njev: int = 0
    nlu: int = 0
    t_events: None = None
    y_events: None = None
    error_estimate: float = 0.0
    batched: bool = True

    def __getitem__(self, key: str) -> Any:
        return self.__dict__[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)

    def __len__(self) -> int:
        return len(self.__dict__)


def _with_args(function: Function, args: tuple[Any, ...]) -> Function:
    return (lambda t, y: function(t, y, *args)) if args else function


def _with_columns(function: Function) -> Function:
    """SciPy gives a vectorized function a single state as a column."""
    return lambda t, y: function(t, y if y.ndim == 2 else y[:, None])


def _dense(matrix: Any) -> Any:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def _jacobian_function(jac: Any, args: tuple[Any, ...], n: int) -> Function:
    if callable(jac):
        return lambda t, y: _dense(jac(t, y, *args))
    matrix = _dense(jac)
    if np.shape(matrix) != (n, n):
        raise ValueError(f"jac must have shape {(n, n)}, but has {np.shape(matrix)}")
    return constant(matrix, "jac")


def _extra_arguments(args: Iterable[Any] | None) -> tuple[Any, ...]:
    try:
        return () if args is None else tuple(args)
    except TypeError as error:
        raise TypeError(f"args must be a tuple: write args=({args!r},)") from error


def _ordered_times(options: Options, span: Span, sign: float) -> Array | None:
    times = times_asked(options, span)
    if times is not None and (sign * np.diff(times) <= 0).any():
        raise ValueError("values in t_eval are not sorted in the direction of t_span")
    return times


def _forward_settings(options: Options, n: int, span: Span, judged: Array | None) -> Settings:
    """For the problem in the time t, or -t if it runs backward."""
    settings = settings_from(options, n, span, judged, rtol=1e-3, atol=1e-6)
    if 0 <= settings.rtol < _LEAST_RTOL:
        warnings.warn(f"rtol is too small, and is raised to {_LEAST_RTOL:.3g}", stacklevel=3)
        settings = settings._replace(rtol=_LEAST_RTOL)
    if span[0] < span[1]:
        return settings
    return settings._replace(output_times=-settings.output_times, breaks=-settings.breaks)


def _repeated(y0: Array, t: ArrayLike) -> Array:
    return np.multiply.outer(y0, np.ones(np.shape(t)))


def solve_ivp(
    fun: Function,
    t_span: ArrayLike,
    y0: ArrayLike,
    *,
    dense_output: bool = False,
    vectorized: bool = False,
    args: Iterable[Any] | None = None,
    jac: Any = None,
    batch: bool | None = None,
    **options: Unpack[Options],
) -> IvpResult:
    """Solves y' = fun(t, y) from y(t_span[0]) = y0, as scipy.integrate.solve_ivp does.

    `t_eval`, `dense_output`, `vectorized`, `args`, `jac`, `max_step`, `rtol` (1e-3) and `atol`
    (1e-6) have SciPy's meanings, but the tolerance is on the global error. `method`, `events` and
    SciPy's other arguments are errors. The rest of de3.Options may be given.

    Args:
        batch: In a batch, t has shape (k,) and y has shape (n, k): each column has its own time,
            which `vectorized` does not promise. By default batches are used if they are seen to
            give the values of single calls. True declares that they do; False refuses them.
    """
    refuse_unknown(options, "solve_ivp")
    if not callable(fun):
        raise TypeError(f"fun must be callable, not {fun!r:.60}")
    span, initial, extra = ends_of(t_span), real_array(y0, "y0"), _extra_arguments(args)
    if initial.ndim != 1 or not initial.size or not np.isfinite(initial).all():
        raise ValueError("y0 must be a one-dimensional array of finite numbers")
    n, sign = initial.size, 1.0 if span[0] <= span[1] else -1.0
    times = _ordered_times(options, span, sign)
    settings = _forward_settings(options, n, span, None if dense_output else times)
    if span[0] == span[1]:
        t, at_rest = (
            np.array(span) if times is None else times,
            functools.partial(_repeated, initial),
        )
        return IvpResult(t, at_rest(t), at_rest if dense_output else None, "the interval is empty")

    def bound(function: Function, name: str, shape: tuple[int, ...]) -> Callback:
        return Callback(function, name, [(T, 0), (STATE, n)], shape, time_sign=sign, factor=sign)

    function = _with_args(fun, extra)
    statement = Statement(
        "ivp",
        n,
        (sign * span[0], sign * span[1]),
        bound(_with_columns(function) if vectorized else function, "fun", (n,)),
        None if jac is None else bound(_jacobian_function(jac, extra, n), "jac", (n, n)),
        initial=initial,
    )
    solution = solve_statement(statement, settings, batch, numbered("y", n), times, sign)
    warn_if_failed(solution, 1)
    return IvpResult(
        solution.t,
        solution.y,
        solution if dense_output else None,
        solution.message,
        solution.success,
        status=0 if solution.success else -1,
        nfev=solution.counts["function_points"],
        njev=solution.counts["jacobian_points"],
        nlu=solution.counts["factorisations"],
        error_estimate=solution.error_estimate,
        batched=solution.batched,
    )
