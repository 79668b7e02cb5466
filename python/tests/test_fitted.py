"""Callables for which a Chebyshev fit stands in: flat first-kind equations, and noisy kernels."""

import de3
import numpy as np
import pytest
from checks import assert_solved, failure
from numpy import cos, exp, ones_like, sin


def versine(t):
    return 1 - cos(t)


FLAT = {
    "lag": (lambda lag: sin(lag), versine, ones_like),
    "pair": (lambda t, s: sin(t - s), versine, ones_like),
    "general": (lambda t, s, u: sin(t - s) * u, versine, ones_like),
    "transform": (de3.LaplaceKernel(lambda p: 1 / (1 + p * p)), versine, ones_like),
    "power": (de3.PowerKernel(2), versine, cos),
    "second order": (lambda lag: lag**2, lambda t: 2 * (t**3 / 6 + t**4 / 24), lambda t: 1 + t),
    "fourth order": (lambda lag: lag**4, lambda t: t**5 / 5, ones_like),
    "no convolution": (
        lambda t, s: (t - s) * (2 + cos(s)),
        lambda t: t * t + versine(t),
        ones_like,
    ),
    "two terms": (
        [lambda lag: sin(lag), de3.PowerKernel(2)],
        lambda t: t * t / 2 + versine(t),
        ones_like,
    ),
    "system": (lambda lag: sin(lag), lambda t: [versine(t), t - sin(t)], lambda t: [1 + 0 * t, t]),
}


@pytest.mark.parametrize("name", FLAT)
def test_kernel_that_vanishes_on_the_diagonal(name):
    kernel, f, exact = FLAT[name]
    assert_solved(de3.solve_volterra(f, kernel, (0, 1), kind=1), exact)


@pytest.mark.parametrize(("a", "length"), [(0, 0.1), (0, 10), (0, 100), (-3, 5)])
@pytest.mark.parametrize("kernel", [lambda lag: sin(lag), lambda t, s: sin(t - s)])
def test_other_intervals(kernel, a, length):
    sol = de3.solve_volterra(lambda t: versine(t - a), kernel, (a, a + length), kind=1, tol=1e-8)
    assert_solved(sol, ones_like, 1e-8)


@pytest.mark.parametrize("tol", [1e-4, 1e-10])
def test_rounding_of_the_right_side_is_not_taken_for_a_break(tol):
    kernel = de3.LagKernel(sin, lambda s, u: u + u**3)
    sol = de3.solve_volterra(lambda t: 2 * versine(t), kernel, (0, 1), kind=1, tol=tol)
    assert_solved(sol, ones_like, tol)


@pytest.mark.parametrize("breaks", [None, [0.5]])
def test_right_side_that_is_smooth_only_near_the_start(breaks):
    def f(t):
        return versine(t) + np.maximum(t - 0.5, 0) ** 3

    sol = de3.solve_volterra(f, lambda lag: lag, (0, 1), kind=1, tol=1e-4, breaks=breaks)
    assert_solved(sol, lambda t: cos(t) + 6 * np.maximum(t - 0.5, 0), 1e-4)


def test_error_of_differentiating_is_counted():
    def f(t):
        return exp(t) - 1 - t - t**2 / 2 - t**3 / 6

    sol = failure(de3.solve_volterra, f, lambda lag: lag**3 / 6, (0, 1), kind=1, tol=1e-12)
    assert sol.status == de3.Status.TOLERANCE_NOT_REACHED
    assert np.max(np.abs(sol.y - exp(sol.t)) / (1 + exp(sol.t))) <= sol.error_estimate < 1e-5


def test_fit_does_not_hide_a_narrow_feature():
    """The bump lies between the fit's nodes, and moves u by 0.2."""

    def f(t):
        return versine(t) + 1e-9 * exp(-(((t - 0.5) / 1e-4) ** 2))

    failure(de3.solve_volterra, f, lambda lag: lag, (0, 1), kind=1, tol=1e-3, feature_width=1e-4)


@pytest.mark.parametrize("f", [sin, lambda t: versine(t) + 1e-9, lambda t: versine(t) + 1e-9 * t])
def test_no_solution_is_still_refused(f):
    failure(de3.solve_volterra, f, lambda lag: sin(lag), (0, 1), kind=1)


def test_rounding_is_named_only_where_it_is_the_cause():
    sol = failure(
        de3.solve_volterra, lambda t: versine(t) * (1 + t**0.5), de3.PowerKernel(2), (0, 1), kind=1
    )
    assert "no correct digits" in sol.message
    sol = failure(de3.solve_volterra, lambda t: t * (t > 0.5), de3.PowerKernel(2), (0, 1), kind=1)
    assert "no correct digits" not in sol.message


def noisy_kernels(small):
    """Each is lag^2 / 2 to within small^2 / 24, with steps of 1e-16 / small^2."""
    return (
        lambda lag: versine(small * lag) / small**2,
        lambda t, s: versine(small * (t - s)) / small**2,
    )


def third_order(t):
    """u''' = u, from u = 1 at rest."""
    return (exp(t) + 2 * exp(-t / 2) * cos(t * 3**0.5 / 2)) / 3


@pytest.mark.parametrize(("small", "tol"), [(1e-3, 1e-7), (1e-4, 1e-6), (1e-5, 1e-6), (1e-6, 1e-3)])
def test_noise_below_the_tolerance(small, tol):
    for kernel in noisy_kernels(small):
        assert_solved(de3.solve_volterra(1, kernel, (0, 1), tol=tol), third_order, tol)
        assert_solved(de3.convolve(kernel, 1, (0, 1), tol=tol), lambda t: t**3 / 6, tol)


@pytest.mark.parametrize("kernel", noisy_kernels(1e-6))
def test_noise_above_the_tolerance(kernel):
    sol = failure(de3.solve_volterra, 1, kernel, (0, 1), max_memory=1 << 26)
    assert "a kernel is noisy" in sol.message
    assert np.abs(sol.y - third_order(sol.t)).max() <= sol.error_estimate < 1e-3


def test_random_kernel():
    rng = np.random.default_rng(1)
    sol = failure(de3.solve_vide, 1, lambda lag: rng.normal(), (0, 1), 0, max_memory=1 << 26)
    assert "a kernel is noisy" in sol.message


def test_steps_and_fast_waves_are_not_noise():
    sol = de3.convolve(lambda lag: np.floor(20 * lag), 1, (0, 1), t_eval=[1], tol=1e-6)
    assert_solved(sol, lambda t: 9.5 * t, 1e-6)
    sol = de3.convolve(lambda lag: cos(3000 * lag), 1, (0, 1), t_eval=[1], tol=1e-6)
    assert_solved(sol, lambda t: sin(3000 * t) / 3000, 1e-6)
