from pathlib import Path

import de3
import numpy as np
import pytest
from scipy.special import erfcx

TOP = Path(__file__).resolve().parents[2]
ABEL = "let k = 1; t in [0, 1]; u(t) = 1 - k*int(u(s)/sqrt(t - s), s)"


def abel(t):
    return erfcx(np.sqrt(np.pi * t))


def assert_solved(result, exact, tol=1e-10):
    """The promise itself: the error is within atol + rtol |y|."""
    assert result.success, result.message
    assert result.t.size
    np.testing.assert_allclose(result.y, np.atleast_2d(exact(result.t)), rtol=tol, atol=tol)


def failure(solver, *arguments, **options):
    with pytest.warns(de3.AccuracyWarning):
        result = solver(*arguments, **options)
    assert not result.success
    return result
