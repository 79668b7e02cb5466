"""A callable means what it gives at one point, whatever it would do with a batch."""

import math

import de3
import numpy as np
import pytest
import scipy.integrate
from checks import assert_solved


def in_place(t, y):
    y *= -1
    return y


REUSED = np.empty(2)


def into_one_buffer(t, y):
    REUSED[:] = -y[1], y[0]
    return REUSED


ONLY_BY_POINT = {
    "norm": lambda t, y: -y * np.linalg.norm(y),
    "sum": lambda t, y: y * (1 - y.sum()),
    "mean": lambda t, y: y.mean() - y,
    "roll": lambda t, y: np.roll(y, 1) - y,
    "vector constant": lambda t, y: np.array([1.0, 2.0]) * -y,
    "math": lambda t, y: [math.sin(y[1]), -math.exp(t)],
    "if": lambda t, y: -y if t < 1 else y,
    "any": lambda t, y: -y if np.any(t < 1) else y,
    "threshold that is met late": lambda t, y: y - max(0, np.max(y) - 4),
    "window that the trial misses": lambda t, y: y * (1 - np.any((t > 1.6) & (t < 1.9))),
    "all in a window": lambda t, y: y * (1 - np.all((t > 1.6) & (t < 1.9))),
    "least in a window": lambda t, y: y * (1 - np.where(abs(t - 1.75) < 0.15, 1, 0).min()),
    "hidden from the trace": lambda t, y: y * (1 - np.any(abs(np.asarray(t) - 1.75) < 0.15)),
    "faint": lambda t, y: -y + 1e-7 * y.sum(),
    "buffer": into_one_buffer,
}
BY_BATCH = {
    "list with a constant": lambda t, y: [y[1] * np.cos(t), -1],
    "constant": lambda t, y: np.array([1, 2]),
    "matrix": lambda t, y: np.array([[-1.0, 0.3], [0.7, -2.0]]) @ y,
    "norm of each column": lambda t, y: -y * np.linalg.norm(y, axis=0),
    "stacked": lambda t, y: np.stack([np.where(t < 1, y[1], 0), np.zeros_like(t) - y.sum(0)]),
    "reversed view": lambda t, y: y[::-1],
    "in place": in_place,
}


@pytest.mark.parametrize("name", [*ONLY_BY_POINT, *BY_BATCH])
def test_same_answer_as_scipy(name):
    fun = {**ONLY_BY_POINT, **BY_BATCH}[name]
    ours = de3.solve_ivp(fun, (0, 2), [1, 0.5], t_eval=[2], tol=1e-10)
    theirs = scipy.integrate.solve_ivp(
        lambda t, y: np.array(fun(t, y.copy())),
        *((0, 2), [1, 0.5], "DOP853", [2]),
        rtol=1e-13,
        atol=1e-13,
        max_step=0.05,
    )
    assert ours.success and ours.batched == (name in BY_BATCH)
    np.testing.assert_allclose(ours.y, theirs.y, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("n", range(1, 20))
def test_no_size_is_confused_with_the_batch(n):
    rates = np.linspace(1, 2, n)
    result = de3.solve_ivp(lambda t, y: -rates * y, (0, 1), np.ones(n), tol=1e-10)
    assert_solved(result, lambda t: np.exp(-np.outer(rates, t)))


def test_rounding_at_a_steady_state_does_not_cost_the_batches():
    n = 40
    laplacian = (n + 1) ** 2 * (np.eye(n, k=1) + np.eye(n, k=-1) - 2 * np.eye(n))
    result = de3.solve_ivp(lambda t, y: laplacian @ y + 2, (0, 50), np.zeros(n), tol=1e-9)
    x = np.arange(1, n + 1) / (n + 1)
    assert result.batched
    np.testing.assert_allclose(result.y[:, -1], x * (1 - x), atol=1e-9)


@pytest.mark.parametrize("batch", [True, False])
def test_declared_or_refused(batch):
    ranks = set()

    def fun(t, y):
        ranks.add((np.ndim(t), y.ndim))
        return -y

    assert de3.solve_ivp(fun, (0, 1), [1], batch=batch).batched == batch
    assert ranks == {(1, 2) if batch else (0, 1)}


@pytest.mark.parametrize("batch", [None, True])
def test_callable_for_arrays_only(batch):
    def ramp(t):
        value = np.zeros(len(t))
        value[t > 1] = 1
        return value

    sol = de3.integrate(ramp, (0, 2), batch=batch)
    assert_solved(sol, lambda t: np.maximum(t - 1, 0))
    assert sol.batched


def test_kernels_and_data_are_checked_too():
    def exact(t):
        return np.array([np.exp(2 * t) + 1, np.exp(2 * t) - 1]) / 2

    sol = de3.solve_volterra([1, 0], lambda t, s, u: u.sum() + 0 * u, (0, 1))
    assert_solved(sol, exact)
    assert not sol.batched
    assert_solved(de3.integrate(lambda s: np.max(s), (0, 1)), lambda t: t**2 / 2)
    assert_solved(de3.convolve(lambda lag: np.mean(lag), 1, (0, 1)), lambda t: t**2 / 2)


def test_trial_stays_inside_the_interval_and_below_the_diagonal():
    pairs = []

    def kernel(t, s):
        pairs.append(np.reshape([t, s], (2, -1)))
        return 1.0

    assert_solved(de3.solve_volterra(1, kernel, (2, 3)), lambda t: np.exp(t - 2))
    t, s = np.hstack(pairs)
    assert ((s >= 2) & (s <= t) & (t <= 3)).all()
