"""Problems typed in the problem language."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import _core
from ._arrays import real_array
from ._options import Options, refuse_unknown, settings_from, times_asked
from ._solution import Solution, warn_if_failed

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ProblemError(ValueError):
    """A mistake in a typed problem. The message shows its line, with a caret."""


def _read(text: str | bytes | os.PathLike[str]) -> tuple[bytes, bytes]:
    """The bytes of the problem, and its name in messages."""
    if isinstance(text, os.PathLike):
        with open(text, "rb") as file:
            # One byte too many, so that the library refuses a longer file.
            return file.read(_core.MAX_TEXT_BYTES + 1), os.fsencode(text)
    if isinstance(text, str):
        if text.endswith(".de3") and "=" not in text:
            raise ProblemError(f"a string is the problem itself; for a file, pass Path({text!r})")
        return text.encode(), b"<text>"
    return text, b"<text>"


def _constant(name: str, value: float) -> tuple[str, float]:
    number = real_array(value, f"params[{name!r}]")
    if number.ndim:
        raise TypeError(f"params[{name!r}] must be one number")
    return name, float(number)


def solve(
    text: str | bytes | os.PathLike[str],
    *,
    params: Mapping[str, float] | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Solves a problem written in the problem language, with no calls back into Python.

    Args:
        text: The problem, or the pathlib.Path of its file.
        params: Values that replace those of `let` constants.
        **options: `tol` (1e-10 by default), `t_eval` and the rest of de3.Options.

    Raises:
        ProblemError: The text has a mistake.
    """
    refuse_unknown(options, "solve")
    constants = tuple(_constant(name, value) for name, value in (params or {}).items())
    problem = _core.parse(*_read(text), constants, ProblemError)
    names, time_name, span = _core.describe(problem)
    times = times_asked(options, span)
    handle = _core.solve_text(problem, settings_from(options, len(names), span, times))
    return warn_if_failed(Solution(handle, names, times, time_name), 1)
