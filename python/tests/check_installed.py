"""A first use of an installed package, which needs nothing but NumPy."""

import doctest
import importlib.metadata
import math
import pickle
import sys
from pathlib import Path

import de3
import numpy as np

folder = Path(de3.__file__).parent
assert folder.is_relative_to(sys.prefix), folder
assert (folder / "py.typed").exists() and (folder / "_core.pyi").exists()
assert de3.__version__ == importlib.metadata.version("de3")
assert doctest.testmod(de3) == (0, 3)

abel = pickle.loads(pickle.dumps(de3.solve_volterra(1, lambda lag: -(lag**-0.5), (0, 1))))
assert abs(abel(1)[0] - math.exp(math.pi) * math.erfc(math.sqrt(math.pi))) < 1e-10
decay = de3.solve_ivp(lambda t, y: -y, (0, 1), [1], tol=1e-10)
assert np.abs(decay.y - np.exp(-decay.t)).max() < 1e-10
