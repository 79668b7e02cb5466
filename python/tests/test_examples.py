"""Every python block of the manual runs on its own, and prints what its "# ->" comments show."""

import math
import re
import subprocess
import sys
import textwrap

import pytest
from checks import TOP
from scipy.special import erfcx

BLOCK = re.compile(r"^ *```python\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def blocks():
    for page in [*TOP.glob("README.md"), *sorted(TOP.glob("docs/**/*.md"))]:
        text = page.read_text("utf-8")
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            yield pytest.param(textwrap.dedent(block[1]), id=f"{page.relative_to(TOP)}:{line}")


def output_of(script, folder):
    command = [sys.executable, "-W", "error::RuntimeWarning:__main__", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.parametrize("code", list(blocks()))
def test_block(code, tmp_path):
    (tmp_path / "problems").symlink_to(TOP / "problems")
    (tmp_path / "example.py").write_text(code, "utf-8")
    printed = output_of("example.py", tmp_path)
    for shown in re.findall(r"# -> (.*)", code):
        assert shown in printed


def test_dask_sweep(tmp_path):
    rows = output_of(TOP / "python/examples/dask_sweep.py", tmp_path)[1:]
    at_ten = {float(row.split(",")[0]): float(row.split(",")[1]) for row in rows}
    assert len(at_ten) == 8
    assert at_ten[0.5] == pytest.approx(erfcx(math.sqrt(10)), abs=1e-10)
    assert at_ten[1.0] == pytest.approx(math.exp(-10), abs=1e-10)
