import pickle

import de3
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import sici

OPERATOR = de3.Operator.from_theorem((1, 3), n=50, d=1.5)


@pytest.mark.parametrize("map", ["de", "tanh"])
def test_arrays_follow_the_definition(map):
    op = de3.Operator((1, 3), h=0.25, left=6, right=9, map=map)
    j = np.arange(-6, 10)
    v, slope = (np.pi * np.sinh(j / 4), np.pi * np.cosh(j / 4)) if map == "de" else (j / 4, 1)
    assert_allclose(op.nodes, 2 + np.tanh(v / 2), rtol=1e-14)
    assert_allclose(op.from_left, 2 / (1 + np.exp(-v)), rtol=1e-13)
    assert_allclose(op.to_right, 2 / (1 + np.exp(v)), rtol=1e-13)
    assert_allclose(op.weights, slope / 8 / np.cosh(v / 2) ** 2, rtol=1e-13)
    sigma = 0.5 + sici(np.pi * (j[:, None] - j))[0] / np.pi
    assert_allclose(op.matrix, sigma * op.weights, rtol=1e-12)
    assert (pickle.loads(pickle.dumps(op)).matrix == op.matrix).all()


def test_integration_and_interpolation():
    op, t = OPERATOR, np.linspace(1, 3, 9)
    twice = op.apply([np.ones_like(op.nodes), op.from_left], power=2)
    assert_allclose(op.interpolate(twice, t), [(t - 1) ** 2 / 2, (t - 1) ** 3 / 6], atol=1e-12)
    assert_allclose(twice[0] @ op.basis(t), (t - 1) ** 2 / 2, atol=1e-12)


def test_function_of_the_matrix():
    op = OPERATOR
    convolution = op.apply_function(lambda s: s / (1 - s), np.ones_like(op.nodes))
    assert_allclose(convolution, np.expm1(op.from_left), atol=1e-11)


@pytest.mark.parametrize(
    "use",
    [
        lambda: de3.Operator((0, 1), -1, 5, 5),
        lambda: de3.Operator((0, 1), 0.1, 10**6, 5),
        lambda: de3.Operator((0, 1), 0.1, 5, 5, map="se"),
        lambda: de3.Operator.from_theorem((0, 1), 10, d=3),
        lambda: OPERATOR.apply([1, 2]),
        lambda: OPERATOR.apply(OPERATOR.nodes, -1),
        lambda: OPERATOR.basis([0]),
    ],
)
def test_bad_input(use):
    with pytest.raises(ValueError):
        use()
