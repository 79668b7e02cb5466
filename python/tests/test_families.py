import cmath
import math

import de3
import numpy as np
import pytest
from checks import abel, assert_solved
from scipy.special import erfcx, j0

ABEL_KERNELS = {
    "lag": lambda x: -1 / np.sqrt(x),
    "lag, for scalars": lambda lag: -1 / math.sqrt(lag),
    "t - s": lambda t, s: -1 / np.sqrt(t - s),
    "t - s, for scalars": lambda t, s: -1 / math.sqrt(t - s),
    "s - t": lambda t, s: -1 / np.sqrt(np.abs(s - t)),
    "pair with lag": lambda t, s, lag: -1 / np.sqrt(lag),
    "t and lag": lambda t, lag: -1 / np.sqrt(lag),
    "nonlinear with t - s": lambda t, s, u: -u / np.sqrt(t - s),
    "nonlinear with lag": lambda t, s, u, *, lag: -u / np.sqrt(lag),
    "with g": de3.LagKernel(lambda lag: lag**-0.5, g=lambda s, u: -u),
    "power": de3.PowerKernel(0.5, scale=-math.sqrt(math.pi)),
    "transform": de3.LaplaceKernel(lambda p: -np.sqrt(np.pi / p)),
    "transform, for scalars": de3.LaplaceKernel(lambda p: -cmath.sqrt(math.pi / p)),
    "two terms": [lambda lag: -3 * lag**-0.5, lambda t, s: 2 * (t - s) ** -0.5],
}


@pytest.mark.parametrize("name", ABEL_KERNELS)
def test_every_form_of_abels_kernel(name):
    sol = de3.solve_volterra(1, ABEL_KERNELS[name], (5, 6), t_eval=[5, 5.25, 6])
    assert_solved(sol, lambda t: abel(t - 5))
    assert sol.batched == ("scalars" not in name)


def test_singular_kernel_that_changes_its_arguments():
    def kernel(t, s):
        singular = 1 / np.sqrt(t - s)
        s *= 0
        return singular * (t - s)

    assert_solved(de3.convolve(kernel, 1, (0, 1)), lambda t: 2 * t**1.5)


def test_kernel_that_cannot_have_the_exact_lag_is_told_so():
    def kernel(t, s):
        return (t > s) * np.subtract(t, s) ** -0.9

    with pytest.warns(de3.AccuracyWarning, match="named lag") as caught:
        assert not de3.convolve(kernel, 1, (0, 1), max_panels=10).success
    assert caught[0].filename == __file__


def test_order_of_t_and_s_and_defaults_of_parameters():
    sol = de3.solve_volterra(1, lambda t, s, lag=2: lag * s, (0, 1), rule="de3")
    assert_solved(sol, lambda t: np.exp(t**2))


def test_nonlinear_system():
    sol = de3.solve_volterra(lambda t: [1, t], lambda t, s, u: [-(u[0] ** 2), u[0] - 1], (0, 3))
    assert_solved(sol, lambda t: [1 / (1 + t), np.log1p(t)])
    assert sol.names == ("u[0]", "u[1]") and sol.batched


def test_first_kind():
    assert_solved(de3.solve_volterra(np.sin, np.cos, (0, 3), kind=1, tol=1e-8), np.ones_like, 1e-8)
    sol = de3.solve_volterra(1, lambda lag: lag**-0.5, (0, 1), kind=1, t_eval=[0.01, 1])
    assert_solved(sol, lambda t: 1 / (np.pi * np.sqrt(t)))


def test_fredholm_term():
    kernels = [1, de3.PairKernel(lambda t, s: t * s, fredholm=True)]
    assert_solved(de3.solve_volterra(lambda t: 1 - t, kernels, (0, 1)), np.exp)


def test_integro_differential():
    assert_solved(de3.solve_vide(0, -1, (0, 10), 1), np.cos)
    system = de3.solve_vide(
        lambda t, y: [0, 1], -1, (0, 10), [1, 0], jac=lambda t, y: np.zeros((2, 2))
    )
    assert_solved(system, lambda t: [np.cos(t), np.sin(t)])


def test_second_order_with_derivatives_under_the_integral():
    sol = de3.solve_vide(
        lambda t, y, dy: dy - 1 - 2 * y,
        lambda t, s, y, dy, ddy: dy - ddy,
        (0, 3),
        [0, 1],
        order=2,
        jac=lambda t, y, dy: [[-2, 1]],
    )
    assert_solved(sol, np.sin)


def test_fractional():
    relaxation = de3.solve_fractional(lambda t, y: -y, 0.5, (0, 20), 1, jac=lambda t, y: -1)
    assert_solved(relaxation, lambda t: erfcx(np.sqrt(t)))
    mixed = de3.solve_fractional(lambda t, y: [-y[0], -y[1]], [0.5, 2], (0, 5), [[1, 0], [9, 1]])
    assert_solved(mixed, lambda t: [erfcx(np.sqrt(t)), np.sin(t)])


def test_convolutions():
    assert_solved(de3.convolve(j0, j0, (0, 10)), np.sin)
    assert_solved(de3.convolve(math.exp, math.exp, (0, 1)), lambda t: t * np.exp(t))
    growing = de3.LaplaceKernel(lambda p: 1 / (p - 2), abscissa=2)
    assert_solved(de3.convolve(growing, 2, (0, 1)), lambda t: np.expm1(2 * t))
    half = de3.convolve(de3.PowerKernel(0.5, scale=math.gamma(0.5)), lambda s: [1, s], (0, 4))
    assert_solved(half, lambda t: [2 * t**0.5, 4 / 3 * t**1.5])


def test_distances_to_ends_and_breaks():
    sol = de3.integrate(lambda s, from_left, to_right: (from_left * to_right) ** -0.5, (-1, 1))
    assert_solved(sol, lambda t: np.arccos(-t))
    sol = de3.integrate(lambda to_right: to_right**-0.5, (0, 2), breaks=[1], t_eval=[0.75, 2])
    assert sol.y[0] == pytest.approx([1, 4], abs=1e-9)


def test_jump_in_scalar_data_is_located():
    sol = de3.solve_volterra(lambda t: 1 if t < 1 else 0, -1, (0, 2), t_eval=[0.5, 1.5])
    assert_solved(sol, lambda t: np.exp(-t) - (t > 1) * np.exp(1 - t))
    assert sol.breaks == pytest.approx([1])


@pytest.mark.parametrize(
    "solve, error, words",
    [
        (lambda: de3.solve_volterra(1, 1, (1, 0)), ValueError, "a < b"),
        (lambda: de3.solve_volterra(1, [], (0, 1)), ValueError, "at least one"),
        (lambda: de3.solve_volterra(1, 1, (0, 1), kind=3), ValueError, "kind"),
        (lambda: de3.solve_volterra(np.eye(2), 1, (0, 1)), ValueError, "vector"),
        (lambda: de3.solve_volterra(1, "exp", (0, 1)), TypeError, "callable"),
        (lambda: de3.solve_volterra(1, lambda *x: 1, (0, 1)), TypeError, "LagKernel"),
        (lambda: de3.solve_volterra(1, lambda t, lag, u: u, (0, 1)), TypeError, "after"),
        (lambda: de3.solve_volterra(1, de3.LagKernel(np.exp, np.sin), (0, 1)), TypeError, "s, u"),
        (lambda: de3.solve_volterra([1, 1], lambda x: np.eye(2), (0, 1)), ValueError, "shape"),
        (lambda: de3.solve_volterra(1, de3.PowerKernel(-1), (0, 1)), ValueError, "order"),
        (lambda: de3.solve_vide(lambda y: y, 1, (0, 1), 1), TypeError, "t, y"),
        (lambda: de3.solve_vide(0, 1, (0, 1), 1, order=2), ValueError, "y0"),
        (lambda: de3.solve_vide(0, 1, (0, 1), np.nan), ValueError, "finite"),
        (lambda: de3.solve_fractional(0, 1.5, (0, 1), [1]), ValueError, "y0"),
        (lambda: de3.solve_fractional(0, 0, (0, 1), 1), ValueError, "order"),
        (lambda: de3.solve_fractional(0, [0.5, 0.5], (0, 1), 1), ValueError, "order"),
        (lambda: de3.convolve(lambda t, s, u: u, 1, (0, 1)), TypeError, "unknown"),
        (lambda: de3.integrate(1, (0, 1), args=()), TypeError, "args"),
    ],
)
def test_bad_input(solve, error, words):
    with pytest.raises(error, match=words):
        solve()
