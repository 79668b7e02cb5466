import pickle

import de3
import numpy as np
import pytest
from checks import ABEL, TOP, abel, assert_solved
from matplotlib.figure import Figure

CIRCLE = "x in [0, 7]; c' = -s; s' = c; c(0) = 1; s(0) = 0"


def test_result():
    sol = de3.solve(ABEL, tol=1e-12)
    assert_solved(sol, abel, 1e-12)
    assert sol.names == ("u",) and sol.status == de3.Status.OK and sol.verified
    assert 0 < sol.error_estimate <= 1e-12 and sol.valid_until == 1
    assert (sol.t[0], sol.t[-1]) == (0, 1) and (np.diff(sol.t) > 0).all()
    assert sol.counts["de3_panels"] >= 1 and "success=True" in repr(sol)


def test_shapes_of_values():
    sol = de3.solve(CIRCLE)
    assert sol.names == ("c", "s") and sol.time_name == "x"
    for t in 1.0, [3, 1, 2], np.arange(6).reshape(2, 3).T, np.arange(7.0)[::-2], []:
        np.testing.assert_allclose(sol(t), [np.cos(t), np.sin(t)], atol=1e-10)
        assert sol.error(t).shape == sol(t).shape == (2, *np.shape(t))
    for outside in 7.001, [1, -1], np.nan:
        with pytest.raises(ValueError, match=r"exists on \[0.0, 7.0\]"):
            sol(outside)


def test_params_and_times_in_any_order():
    sol = de3.solve(ABEL, params={"k": np.int64(2)}, t_eval=[1, 0, 0.25])
    assert sol.t.tolist() == [1, 0, 0.25]
    assert_solved(sol, lambda t: abel(4 * t))
    with pytest.raises(de3.ProblemError, match="kappa"):
        de3.solve(ABEL, params={"kappa": 2})


def test_files():
    assert_solved(de3.solve(TOP / "problems/abel.de3"), abel)
    assert_solved(de3.solve(ABEL.encode("utf-16")), abel)
    with pytest.raises(de3.ProblemError, match="Path"):
        de3.solve("problems/abel.de3")


def test_mistake_has_a_caret():
    with pytest.raises(de3.ProblemError) as caught:
        de3.solve("t in [0, 1]\ny' = sinn(t)\ny(0) = 0")
    head, line, caret = str(caught.value).splitlines()[:3]
    assert head.startswith("<text>:2:6:") and caret.index("^") == line.index("sinn")


def test_options_reach_the_engine():
    assert de3.solve(CIRCLE, rule="de3").counts["radau_panels"] == 0
    assert np.diff(de3.solve(CIRCLE, max_step=0.25).ts).max() <= 0.25 * (1 + 1e-12)
    assert de3.solve(CIRCLE, breaks=[2]).breaks.tolist() == [2]
    local = de3.solve(CIRCLE, global_check=False)
    assert local.success and not local.verified and local.counts["passes"] == 1
    for limit in {"max_panels": 2, "max_step": 0.1}, {"max_memory": 1000}:
        with pytest.warns(de3.AccuracyWarning):
            assert de3.solve(CIRCLE, **limit).status == de3.Status.WORK_LIMIT


@pytest.mark.parametrize(
    "options",
    [
        *({"tol": tol} for tol in (0, -1, np.nan)),
        *({"atol": atol} for atol in ([1e-9] * 3, [1e-9, -1], [np.nan, 1], [])),
        *({"t_eval": t} for t in ([8], [np.nan], [[1, 2]], 1)),
        {"breaks": [np.inf]},
        {"rule": "radau"},
        {"max_step": 0},
        {"max_panels": 0},
        {"feature_width": -1},
    ],
)
def test_bad_options(options):
    with pytest.raises(ValueError):
        de3.solve(CIRCLE, **options)


def test_failure_warns_at_the_caller_and_keeps_the_solved_part():
    with pytest.warns(de3.AccuracyWarning, match="blow-up") as caught:
        sol = de3.solve("t in [0, 2]; y' = y^2; y(0) = 1", t_eval=[0.5, 1.5])
    assert caught[0].filename == __file__
    assert not sol.success and sol.status == de3.Status.BLOW_UP
    assert sol.t.tolist() == [0.5] and sol.y[0, 0] == pytest.approx(2, abs=1e-9)
    assert pickle.loads(pickle.dumps(sol)).message == sol.message


def test_tolerance_below_rounding_is_not_a_success():
    with pytest.warns(de3.AccuracyWarning, match="tolerance not reached"):
        assert not de3.solve(CIRCLE, tol=1e-19).success


def test_pickle():
    sol, t = de3.solve(CIRCLE), np.linspace(0, 7, 50)
    copy = pickle.loads(pickle.dumps(sol))
    assert (copy.names, copy.error_estimate) == (sol.names, sol.error_estimate)
    assert (copy(t) == sol(t)).all() and (copy.error(t) == sol.error(t)).all()


def test_plot():
    ax = de3.solve(CIRCLE).plot(Figure().subplots())
    assert [line.get_label() for line in ax.lines] == ["c", "s"] and ax.get_xlabel() == "x"
    x, y = ax.lines[1].get_data()
    np.testing.assert_allclose(y, np.sin(x), atol=1e-9)
    unbounded = de3.solve("t in [0, 1]; int(u(s)/sqrt(t - s), s) = 1").plot()
    assert 1 < unbounded.get_ylim()[1] < 100
