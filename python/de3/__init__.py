"""Volterra equations, initial value problems and convolutions, solved to a tolerance.

>>> import de3
>>> sol = de3.solve("t in [0, 1]; u(t) = 1 - int(u(s)/sqrt(t - s), s)", tol=1e-12)
>>> sol([0.5, 1.0]).round(8)
array([[0.36713202, 0.28205918]])
"""

from ._core import version as __version__
from ._dde import Delay, solve_dde
from ._families import convolve, integrate, solve_fractional, solve_vide, solve_volterra
from ._ivp import IvpResult, solve_ivp
from ._kernels import LagKernel, LaplaceKernel, NonlinearKernel, PairKernel, PowerKernel
from ._limits import Time, t
from ._operator import Operator
from ._options import Options
from ._solution import AccuracyWarning, Solution, Status
from ._text import ProblemError, solve

__all__ = [
    "AccuracyWarning",
    "Delay",
    "IvpResult",
    "LagKernel",
    "LaplaceKernel",
    "NonlinearKernel",
    "Operator",
    "Options",
    "PairKernel",
    "PowerKernel",
    "ProblemError",
    "Solution",
    "Status",
    "Time",
    "__version__",
    "convolve",
    "integrate",
    "solve",
    "solve_dde",
    "solve_fractional",
    "solve_ivp",
    "solve_vide",
    "solve_volterra",
    "t",
]
