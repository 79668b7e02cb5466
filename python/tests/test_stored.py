"""Pickles that releases wrote: see tests/stored/README.md."""

import json
import pickle
import struct
from pathlib import Path

import de3
import numpy as np
import pytest

STORED = Path(__file__).resolve().parents[2] / "tests" / "stored"
EXPECTED = json.loads((STORED / "v1/expected.json").read_text())
V2 = ["backward", "switch"]


@pytest.mark.parametrize("name", [f"v1/{name}" for name in EXPECTED] + [f"v2/{n}" for n in V2])
def test_a_stored_pickle_opens(name):
    expected = EXPECTED[Path(name).name]
    result = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    for copy in result, pickle.loads(pickle.dumps(result)):
        sol = getattr(copy, "sol", copy)
        assert (copy.success, copy.message) == (expected["success"], expected["message"])
        np.testing.assert_allclose(sol(expected["t"]), expected["y"], rtol=1e-13, atol=1e-14)
        assert np.isfinite(sol.error(expected["t"])).all() == sol.verified
        assert sol.message in repr(sol)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_stored_result_has_every_attribute_of_a_new_one(version):
    stored = pickle.loads((STORED / version / "backward.pickle").read_bytes())
    new = de3.solve_ivp(lambda t, y: -y, (2, 0), [1], dense_output=True)
    for old, fresh in (stored, new), (stored.sol, new.sol):
        assert [name for name in vars(fresh) if not hasattr(old, name)] == []


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_damaged_pickle_is_refused(version):
    data = bytearray((STORED / version / "switch.pickle").read_bytes())
    data[data.index(b"de3 0.1.0" if version == "v1" else b"de3 pack") + 1000] ^= 1
    with pytest.raises(ValueError, match="damaged: its checksum does not match"):
        pickle.loads(data)


def with_version(packed, version):
    data, checksum = packed[:8] + struct.pack("<I", version) + packed[12:-8], 14695981039346656037
    for byte in data:
        checksum = (checksum ^ byte) * 1099511628211 % 2**64
    return data + struct.pack("<Q", checksum)


def test_other_bytes_are_refused_with_their_cause():
    state = de3.solve("t in [0, 1]; y = t").__getstate__()
    packed = state["_handle"]
    for data, words in (
        (packed[:-1], "cut short"),
        (with_version(packed, 3), f"newer format than de3 {de3.__version__} reads"),
        (bytes(100), "not a solution that de3 packed"),
    ):
        with pytest.raises(ValueError, match=words):
            de3.Solution.__new__(de3.Solution).__setstate__({**state, "_handle": data})
