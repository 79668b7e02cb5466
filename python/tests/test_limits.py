"""Kernels with limits, histories, and the unknown at mirrored and present times."""

import dataclasses
import math
import pickle

import de3
import numpy as np
import pytest
from checks import assert_solved
from de3 import LagKernel, NonlinearKernel, PairKernel, PowerKernel, solve_vide, solve_volterra
from scipy.special import erf


def births(t):
    """u = 1 + its integral over the last unit of time, after a history of 0."""
    return sum(np.minimum(k - t, 0) ** k * np.exp(t - k) / math.factorial(k) for k in range(4))


def fading(lag):
    return np.exp(-lag)


@pytest.mark.parametrize("batch", [None, False])
@pytest.mark.parametrize("lower", [de3.t - 1, lambda t: t - 1])
@pytest.mark.parametrize(
    "kernel",
    [LagKernel(1), LagKernel(2, lambda s, u: u / 2), PairKernel(lambda t, s: 1), PowerKernel(1)]
    + [NonlinearKernel(lambda t, s, u: u)],
)
def test_a_window(kernel, lower, batch):
    kernel = dataclasses.replace(kernel, lower=lower)
    assert_solved(
        solve_volterra(1, kernel, (0, 2.5), history=0, batch=batch, tol=1e-8), births, 1e-8
    )


def test_all_the_past_beside_a_term_without_limits():
    kernels = [1, LagKernel(fading, lower=-np.inf)]
    sol = solve_volterra(lambda t: 1 - np.exp(t) / 2, kernels, (0, 2), history=np.exp)
    assert_solved(sol, np.exp)


def test_a_singular_kernel_on_a_window():
    kernel = PowerKernel(0.5, scale=-1, lower=de3.t - 1)
    sol = solve_volterra(lambda t: (1 + erf(1)) * np.exp(t), kernel, (0, 2), history=np.exp)
    assert_solved(sol, np.exp)


def test_a_system_with_a_window():
    def waves(t):
        return np.array([np.sin(t), np.cos(t)])

    kernel = LagKernel(-0.5, lower=de3.t - np.pi)
    assert_solved(solve_vide([0, 0], kernel, (0, 7), [0, 1], history=waves), waves)


def test_the_history_of_a_derivative():
    kernel = LagKernel(1, lambda s, y, dy: dy, lower=de3.t - np.pi)
    problem = (lambda t, y: np.cos(t) - 2 * y, kernel, (0, 7), 0)
    assert_solved(solve_vide(*problem, history=np.sin, history_derivatives=[np.cos]), np.sin)
    with pytest.raises(ValueError, match=r"history_derivatives=\[that of y'\]"):
        solve_vide(*problem, history=np.sin)


@pytest.mark.parametrize("upper", [1, lambda t: 1, np.sqrt, lambda t: min(t + 0.2, 1)])
def test_a_limit_ahead_is_found(upper):
    end = np.vectorize(upper) if callable(upper) else lambda t: upper
    kernel = LagKernel(-1, lower=de3.t, upper=upper)
    assert_solved(solve_volterra(lambda t: np.exp(end(t)), kernel, (0, 1), tol=1e-8), np.exp, 1e-8)


def test_rounding_does_not_put_a_limit_ahead():
    limits = de3._limits.limits_of(None, lambda t: (t + 0.1) - 0.1, (0, 1))
    assert de3._limits.reach_of(limits, (0, 1), None) == (0, 1, False)


def test_convolutions_lie_anywhere():
    sol = de3.integrate(np.sin, (0, 5), lower=de3.t - 1, upper=de3.t + 1)
    assert_solved(sol, lambda t: 2 * np.sin(1) * np.sin(t))
    sol = de3.convolve(LagKernel(fading, lower=-np.inf), np.sin, (0, 5))
    assert_solved(sol, lambda t: (np.sin(t) - np.cos(t)) / 2)
    sol = de3.integrate(lambda s: np.exp(-s), (0, 5), lower=de3.t, upper=np.inf)
    assert_solved(sol, fading)


def test_the_history_of_a_convolution():
    sol = de3.convolve(LagKernel(fading, lower=-np.inf), 1, (0, 5), history=3)
    assert_solved(sol, lambda t: 1 + 2 * np.exp(-t))
    sol = de3.convolve(PowerKernel(1, scale=2, lower=de3.t - 1), 1, (0, 3), history=3)
    assert_solved(sol, lambda t: 2 + 4 * np.maximum(1 - t, 0))


@pytest.mark.parametrize("a", [0, 1])
def test_mirrored(a):
    kernel = NonlinearKernel(lambda t, s, u, v: u * v, mirrored=True)
    sol = solve_volterra(lambda t: (1 - t + a) * np.exp(t - a), kernel, (a, a + 2))
    assert_solved(sol, lambda t: np.exp(t - a))


def test_mirrored_beside_a_derivative():
    kernel = NonlinearKernel(lambda t, s, y, dy, v: dy * v, mirrored=True)
    sol = solve_vide(lambda t, y: -y + t * np.exp(-t), kernel, (0, 3), 1)
    assert_solved(sol, fading)


def test_present():
    kernel = NonlinearKernel(lambda t, s, u, now: u / (u + now), present=True)
    sol = solve_volterra(lambda t: np.exp(t) - np.log(2 / (1 + np.exp(-t))), kernel, (0, 2))
    assert_solved(sol, np.exp)


def test_mirrored_and_present_in_a_system():
    kernel = NonlinearKernel(lambda t, s, u, v, now: u * v / now, mirrored=True, present=True)
    sol = solve_volterra(lambda t: [np.exp(t) - t, 2 * (np.exp(-t) - t)], kernel, (0, 1))
    assert_solved(sol, lambda t: [np.exp(t), 2 * np.exp(-t)])


def test_positional_arguments_and_earlier_pickles_keep_their_meaning():
    assert PairKernel(np.add, None, True).fredholm
    assert NonlinearKernel(np.add, True).fredholm
    assert PowerKernel(0.5, None, 2).scale == 2
    earlier = PowerKernel(1)
    del earlier.__dict__["lower"], earlier.__dict__["upper"]
    assert_solved(solve_volterra(1, pickle.loads(pickle.dumps(earlier)), (0, 1)), np.exp)


@pytest.mark.parametrize(
    ("kernel", "history", "error", "words"),
    [
        (LagKernel(1, lower=de3.t - 1), None, ValueError, "give history="),
        (LagKernel(1, lower=lambda t: t - 0.1), None, ValueError, "give history="),
        (LagKernel(1, lower=-np.inf), None, ValueError, "give history="),
        (LagKernel(1, upper=de3.t + 1), None, ValueError, "np.minimum"),
        (LagKernel(1, lower=de3.t - np.inf), 0, ValueError, "-np.inf"),
        (LagKernel(1, lower="t - 1"), 0, TypeError, "de3.t - lag"),
        (LagKernel(1, lower=np.nan), 0, TypeError, "de3.t - lag"),
        (LagKernel(1, lower=[0, 1]), 0, TypeError, "de3.t - lag"),
        (LagKernel(1, lower=lambda t, u: u), 0, TypeError, r"lower\(t\)"),
        (LagKernel(1), 0, ValueError, "never read"),
        (PowerKernel(0.5, upper=1), None, ValueError, "LagKernel"),
        (PairKernel(np.add, fredholm=True, lower=0.5), None, ValueError, "upper=1"),
        (NonlinearKernel(lambda t, s, u: u, mirrored=True), None, TypeError, "u_mirrored"),
        (NonlinearKernel(lambda *x: 0, lower=-1, mirrored=True), 0, ValueError, "after t"),
    ],
)
def test_bad_input(kernel, history, error, words):
    with pytest.raises(error, match=words):
        solve_volterra(1, kernel, (0, 1), history=history)


def test_the_present_time_only_shifts():
    assert 1 + de3.t - 3 == de3.t - np.float64(2)
    for mistake in (lambda t: t / 2, lambda t: 2 * t, lambda t: 1 - t, lambda t: t + t):
        with pytest.raises(TypeError, match="lambda t"):
            mistake(de3.t)
