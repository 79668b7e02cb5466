"""voles and pycaputo, each with the methods and meshes that did best in a wider search.

The output times are always mesh points, where both are most accurate and need not interpolate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import program
import voles
from measure import Array, Setting, in_process
from pycaputo.controller import GivenStepController
from pycaputo.derivatives import CaputoDerivative
from pycaputo.fode import caputo
from pycaputo.stepping import evolve

RADAU_NODES = voles.radau_iia_nodes(5)  # the most that voles takes


def graded_mesh(times: Array, grading: float, steps: int) -> tuple[Array, Array]:
    """About `steps` steps, even in t^(1/grading), and the index of each time in the mesh."""
    marks = np.concatenate(([0], (times / times[-1]) ** (1 / grading)))
    counts = np.maximum(1, np.rint(steps * np.diff(marks))).astype(int)
    places = np.concatenate(([0], np.cumsum(counts)))
    return times[-1] * np.interp(np.arange(places[-1] + 1), places, marks) ** grading, places[1:]


def _ladder(label: str, solve: Callable[[int], Array], most: int, ratio: float) -> list[Setting]:
    """From 10 steps up, in multiples of 10."""
    counts = sorted({10 * round(ratio**k) for k in range(60) if 10 * ratio**k <= most})
    return [Setting(f"{label}, {n} steps", in_process(partial(solve, n))) for n in counts]


class Convolution(NamedTuple):
    """y = g + kernel * y; or, with an initial value, y' = g + kernel * y."""

    kernel: Callable[[Any], Any]
    g: Callable[[Any], Any] | None
    initial: float | None = None
    singularity: dict[float, float] | None = None


_RENEWAL = Convolution(lambda u: u * np.exp(-u), lambda t: 1 - (1 + t) * np.exp(-t))
CONVOLUTIONS = {
    "abel": Convolution(lambda u: -(u**-0.5), lambda t: 1.0, singularity={0.0: 0.5}),
    "caputo": Convolution(lambda u: -((np.pi * u) ** -0.5), lambda t: 1.0, singularity={0.0: 0.5}),
    "renewal-10": _RENEWAL,
    "renewal-300": _RENEWAL,
    "vide-fading": Convolution(lambda u: -np.exp(-u), None, initial=1.0),
}


def _voles_callable(equation: Convolution, times: Array, grading: float, steps: int) -> Array:
    mesh, places = graded_mesh(times, grading, steps)
    solve = voles.function_solve_VIE_2
    if equation.initial is not None:
        solve = partial(voles.function_solve_VIDE, soln_init_value=equation.initial)
    values: Array = solve(
        kernel=equation.kernel,
        g=equation.g,
        mesh_breakpoints=mesh,
        coll_nodes=RADAU_NODES,
        kernel_singularity=equation.singularity,
        show_warnings=False,
        _smooth_gl_order=24,  # undocumented; it spares adaptive quadrature, and halves the time
    )
    return values[places - 1, -1]


def _voles_sampled(
    equation: Convolution, times: Array, quadrature: str, divisions: int, steps: int
) -> Array:
    samples = steps * (divisions**2 if quadrature == "collocation" else divisions)
    t, stride = np.linspace(0, times[-1], samples + 1), samples // len(times)
    solve = voles.solve_VIE_2
    if equation.initial is not None:
        solve = partial(voles.solve_VIDE, soln_init_value=equation.initial)
    values: Array = solve(
        kernel_values=equation.kernel(t),
        g_values=equation.g(t) if equation.g else None,
        time_step=times[-1] / samples,
        coll_divs=divisions,
        quadrature=quadrature,
    )
    return values[stride::stride]


def voles_ladders(problem: str) -> list[list[Setting]]:
    equation, times = CONVOLUTIONS[problem], program.times(problem)

    def callables(gradings: Iterable[float], most: int) -> list[list[Setting]]:
        solve = partial(_voles_callable, equation, times)
        return [_ladder(f"Radau 5, grading {r}", partial(solve, r), most, 1.41) for r in gradings]

    if equation.singularity:
        return callables((3, 4), 120)
    # Collocation with 4 divisions is the highest order that is compiled in.
    rules = [("collocation", 4), ("product", 6), ("product", 8)]
    solve, most = partial(_voles_sampled, equation, times), int(45 * times[-1])
    sampled = [_ladder(f"{q} {d}", partial(solve, q, d), most, 1.25) for q, d in rules]
    return sampled + callables((1,), most // 8)


class Fractional(NamedTuple):
    order: float
    initial: list[float]
    f: Callable[[float, Array], Array]
    jacobian: Callable[[float, Array], Array]


def _brusselator(t: float, state: Array) -> Array:
    x, y = state.tolist()
    return np.array([1 - 4 * x + x * x * y, 3 * x - x * x * y])


def _brusselator_jacobian(t: float, state: Array) -> Array:
    x, y = state.tolist()
    return np.array([[2 * x * y - 4, x * x], [3 - 2 * x * y, -x * x]])


FRACTIONALS = {
    "caputo": Fractional(0.5, [1.0], lambda t, y: -y, lambda t, y: np.array(-1.0)),
    "brusselator": Fractional(0.7, [1.2, 2.8], _brusselator, _brusselator_jacobian),
}


def _pycaputo(
    equation: Fractional, times: Array, method: Callable[..., Any], grading: float, steps: int
) -> Array:
    mesh, places = graded_mesh(times, grading, steps)
    control = GivenStepController(
        tstart=0.0, tfinal=None, nsteps=len(mesh) - 1, timesteps=np.diff(mesh)
    )
    stepper = method(
        ds=(CaputoDerivative(equation.order),) * len(equation.initial),
        control=control,
        source=equation.f,
        y0=(np.array(equation.initial),),
    )
    states = [event.y for event in evolve(stepper, dtinit=control.dtinit)]
    return np.array([states[place] for place in places]).T


def pycaputo_ladders(problem: str) -> list[list[Setting]]:
    """Its two methods of order 2, which is its highest. On the Brusselator the trapezoidal rule is
    both slower and less accurate than PECE."""
    equation = FRACTIONALS[problem]
    solve = partial(_pycaputo, equation, program.times(problem))

    def ladder(name: str, method: Callable[..., Any], grading: float) -> list[Setting]:
        return _ladder(f"{name}, grading {grading}", partial(solve, method, grading), 50000, 1.7)

    pece = partial(caputo.PECE, corrector_iterations=2)
    if problem == "brusselator":
        return [ladder("PECE", pece, 1.25)]
    trapezoidal = partial(caputo.Trapezoidal, source_jac=equation.jacobian)
    return [ladder("PECE", pece, 1.5), ladder("trapezoidal", trapezoidal, 2)]
