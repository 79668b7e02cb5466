"""Texts that are stated from the end of their interval."""

import pickle

import de3
import numpy as np
import pytest
from matplotlib.figure import Figure

COSINE = "t in [0, 2]; y' = int(y(s), s, t, 2); y(2) = 1"
POLE = "t in [0, 3]; y' = -y^2; y(3) = 1"


def with_its_pickle(sol):
    return sol, pickle.loads(pickle.dumps(sol))


def test_the_result_is_in_t():
    for sol in with_its_pickle(de3.solve(COSINE, breaks=[1.5, 0.25, 9])):
        assert sol.success and (sol.t_min, sol.t_max) == (0, 2)
        assert sol.valid_until == 0 and not np.signbit([sol.valid_until, sol.t[0]]).any()
        assert (sol.t[0], sol.t[-1]) == (0, 2) and (np.diff(sol.t) > 0).all()
        assert sol.breaks.tolist() == [0.25, 1.5]
        np.testing.assert_allclose(sol.y, [np.cos(2 - sol.t)], atol=2e-10)
        np.testing.assert_allclose(sol(0.5), [np.cos(1.5)], atol=2e-10)
        assert (sol.error([0, 1, 2]) < 2e-10).all()
        with pytest.raises(ValueError, match=r"t = -1.0; the solution exists on \[0.0, 2.0\]"):
            sol(-1)


def test_a_failure_keeps_the_upper_times_in_the_order_asked():
    with pytest.warns(de3.AccuracyWarning, match="blow-up near t = 2:"):
        result = de3.solve(POLE, t_eval=[2.5, 0, 3, 1.9, 2.25])
    for sol in with_its_pickle(result):
        assert sol.t.tolist() == [2.5, 3, 2.25]
        np.testing.assert_allclose(sol.y, [[2, 1, 4]], rtol=2e-10)
        np.testing.assert_allclose(sol(2.75), [4 / 3], rtol=2e-10)
        assert sol.t_min == pytest.approx(2) and sol.t_min <= sol.valid_until <= 2.25
        with pytest.raises(ValueError, match=r"no value at t = 1\.0.*blow-up"):
            sol(1)
        drawn = sol.plot(Figure().subplots()).lines[0].get_xdata()
        assert (drawn[0], drawn[-1]) == (sol.t_min, 3)
