"""Memory terms: integrals from a to t of a kernel times the unknown, or times g(s, u(s))."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Union

from ._arrays import Function, Shape, real_number
from ._callback import Callback
from ._points import LAG, STATE, Argument, S, T
from ._signatures import EXACT_ROWS, bind, constant, parameters_of

# The values of de3_kernel_kind.
ONE, OF_LAG, POWER, LAPLACE, PAIR, GENERAL = range(6)


@dataclass(frozen=True)
class LagKernel:
    """The integral of k(t - s) g(s, u(s)) ds. `k` takes the lag, at full precision."""

    k: Function
    g: Function | None = None


@dataclass(frozen=True)
class PairKernel:
    """The integral of k(t, s) g(s, u(s)) ds, over the whole interval if `fredholm`.

    Near the diagonal s rounds onto t. If k is singular there, write the singular factor with the
    very expression t - s, which is then exact, or with a last parameter named `lag`.
    """

    k: Function
    g: Function | None = None
    fredholm: bool = False


@dataclass(frozen=True)
class NonlinearKernel:
    """The integral of k(t, s, u(s)) ds, where k has a component for each unknown.

    `lag` and `fredholm` are as in PairKernel.
    """

    k: Function
    fredholm: bool = False


@dataclass(frozen=True)
class PowerKernel:
    """`scale` times the integral of (t - s)**(order - 1) / gamma(order) g(s, u(s)) ds."""

    order: float
    g: Function | None = None
    scale: float = 1.0


@dataclass(frozen=True)
class LaplaceKernel:
    """As LagKernel, for the real function whose Laplace transform is `transform(p)`.

    No singularity of the transform is right of `abscissa`; 0 if unknown.
    """

    transform: Function
    g: Function | None = None
    abscissa: float = 0.0


Described = Union[LagKernel, PairKernel, NonlinearKernel, PowerKernel, LaplaceKernel]
Kernel = Union[Described, Function, float]


class Term(NamedTuple):
    """A memory term as python/core/solve.c reads it."""

    kind: int
    kernel: Callback | None
    g: Callback | None
    parameter: float = 0.0
    fredholm: bool = False


def described(kernel: Kernel) -> Described:
    """A plain callable is k(lag), k(t, s) or k(t, s, u), by its number of parameters."""
    if isinstance(kernel, (LagKernel, PairKernel, NonlinearKernel, PowerKernel, LaplaceKernel)):
        return kernel
    if isinstance(kernel, (float, numbers.Complex)):
        return LagKernel(constant(kernel, "the kernel"))
    count, exact, _ = parameters_of(kernel, "the kernel")
    if count is None:
        raise TypeError(
            "the kernel's parameters do not show its kind: "
            "wrap it in LagKernel, PairKernel or NonlinearKernel"
        )
    if (count, exact) in ((1, ()), (0, ("lag",))):
        return LagKernel(kernel)
    return PairKernel(kernel) if count <= 2 else NonlinearKernel(kernel)


def is_linear(kernel: Described) -> bool:
    return not isinstance(kernel, NonlinearKernel) and kernel.g is None


def bind_complex(function: Function, name: str) -> Callback:
    parameters_of(function, name)

    def in_parts(real: Any, imaginary: Any) -> tuple[Any, Any]:
        value = function(real + 1j * imaginary)
        return value.real, value.imag

    return Callback(in_parts, name, [(STATE, 0), (STATE + 1, 0)], (2,))


def term_with(kernel: Described, g: Callback | None) -> Term:
    if isinstance(kernel, LagKernel):
        return Term(OF_LAG, bind(kernel.k, "k(lag)", [(LAG, 0)], 1, (), {"lag": LAG}), g)
    if isinstance(kernel, PairKernel):
        k = bind(kernel.k, "k(t, s)", [(T, 0), (S, 0)], 2, (), EXACT_ROWS)
        return Term(PAIR, k, g, fredholm=kernel.fredholm)
    if isinstance(kernel, LaplaceKernel):
        transform = bind_complex(kernel.transform, "transform(p)")
        return Term(LAPLACE, transform, g, real_number(kernel.abscissa, "abscissa"))
    if isinstance(kernel, PowerKernel):
        scale = real_number(kernel.scale, "scale")
        if g is not None:
            g.factor = scale
        return Term(POWER, None, g, real_number(kernel.order, "order"))
    raise TypeError("a convolution has no unknown, so its kernel cannot be k(t, s, u)")


def term_of(kernel: Described, shape: Shape, state: Sequence[Argument]) -> Term:
    """The term of an equation; `state` offers the unknown and its derivatives."""
    if isinstance(kernel, NonlinearKernel):
        k = bind(kernel.k, "k(t, s, u)", [(T, 0), (S, 0), *state], 3, shape, EXACT_ROWS)
        return Term(GENERAL, k, None, fredholm=kernel.fredholm)
    g = kernel.g
    if g is None and isinstance(kernel, PowerKernel) and kernel.scale != 1:
        g = lambda s, u: u  # noqa: E731
    return term_with(kernel, None if g is None else bind(g, "g(s, u)", [(T, 0), *state], 2, shape))


def all_described(kernels: Kernel | Sequence[Kernel]) -> list[Described]:
    if not isinstance(kernels, Sequence):
        return [described(kernels)]
    if not kernels:
        raise ValueError("there must be at least one kernel")
    return [described(kernel) for kernel in kernels]
