"""The rows of the table: what is compared with what, and the target."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import delay_peer
import from_python
import peers
import program
from measure import Setting, Side, duel, mixed_error
from odes import ODES, ORBITS, STIFF
from references import reference

MEGABYTE = 1e6


def _in_c(solver: str, loosest: int, tightest: int) -> Callable[[str], list[list[Setting]]]:
    return lambda problem: program.tolerance_ladders(problem, solver, loosest, tightest)


SOLVERS = {
    "de3 checked": _in_c("de3", 2, 13),
    "de3 local": _in_c("de3-local", 3, 13),
    "de3 fixed grid": program.fixed_grid_ladders,
    "de3 text": from_python.text_ladders,
    "de3 NumPy": from_python.numpy_ladders,
    "baseline": program.baseline_ladders,
    "CVODE": _in_c("cvode", 5, 13),
    "rk8pd": _in_c("rk8pd", 5, 14),
    "SciPy": from_python.scipy_ladders,
    "voles": peers.voles_ladders,
    "pycaputo": peers.pycaputo_ladders,
    "jitcdde": delay_peer.jitcdde_ladders,
}


@cache
def side(solver: str, problem: str) -> Side:
    patience = 1.2 if solver == "pycaputo" else 0.4
    return Side(solver, problem, reference, SOLVERS[solver](problem), patience)


class Line(NamedTuple):
    """A line of the table. `sides` are the sweeps behind it."""

    work: str
    ours: str
    theirs: str
    ratio: str
    target: str
    met: bool
    sides: tuple[Side, ...] = ()


class Row(NamedTuple):
    group: str
    problem: str
    measure: Callable[[], Line]


def _figure(x: float) -> str:
    return f"{float(f'{x:.3g}'):g}"


def _time(seconds: float) -> str:
    return f"{_figure(seconds)} s" if seconds >= 1 else f"{_figure(1e3 * seconds)} ms"


def _cell(name: str, setting: Setting) -> str:
    return f"{_time(setting.seconds)}, error {setting.error:.1e} ({name}, {setting.label})"


def _speed(factor: float) -> str:
    return f"{_figure(factor)}x faster" if factor >= 1 else f"{_figure(1 / factor)}x slower"


def _memory(setting: Setting) -> str:
    solver, process = (setting.facts[key] / MEGABYTE for key in ("peak_bytes", "resident_bytes"))
    return f"{_figure(solver)} MB, process {_figure(process)} MB"


@dataclass
class Race:
    """de3 beside a peer at equal error, with the least ratio of their times that is wanted.

    The peer sets the error. A peer with a tolerance is run at `level`. One without takes its
    cheapest setting that reaches `level`, or else its best; 0 asks for that outright. Its best is
    the cheapest within twice its least error, since more work at the floor buys nothing.
    """

    problem: str
    ours: str
    peer: str
    level: float
    factor: float
    asked: bool = False  # de3 is given `level` as its tolerance, though less would do
    megabytes: float = math.inf

    def _goal(self, peer: Side) -> tuple[float, str]:
        if not math.isnan(peer.ladders[0][0].tolerance):
            return peer.at(self.level).error, f"at {self.level:.0e}"
        best = min(setting.error for setting in peer.swept)
        reached = best <= self.level
        cheapest = peer.coarsest(self.level if reached else 2 * best)
        missed = f"{self.level:.0e} not reached: " if self.level else ""
        return cheapest.error, f"at {self.level:.0e}" if reached else f"{missed}at the peer's best"

    def __call__(self) -> Line:
        we, they = side(self.ours, self.problem), side(self.peer, self.problem)
        goal, where = self._goal(they)
        team = [we.at(self.level)] if self.asked else we.finalists(goal)
        ours, theirs = duel(team, they.finalists(goal))
        factor = theirs.seconds / ours.seconds
        ratio, met = _speed(factor), factor >= self.factor
        target = {1: "no slower", 1 / 3: "within 3x"}.get(self.factor) or _speed(self.factor)
        if ours.error > goal and not self.asked:
            ratio, met = f"{ratio}, but less accurate", False
        if self.megabytes < math.inf:
            ratio, target = f"{ratio}; {_memory(ours)}", f"{target}; under {self.megabytes:g} MB"
            met = met and ours.facts["resident_bytes"] < self.megabytes * MEGABYTE
        work = f"{self.problem}, {where}{', as the tolerance' if self.asked else ''}"
        cells = _cell(we.name, ours), _cell(they.name, theirs)
        return Line(work, *cells, ratio, target, met, (we, they))


def _abel_deadline() -> Line:
    we = side("de3 checked", "abel")
    (ours,) = duel([we.at(1e-12)])
    work, met = "abel, at 1e-12, as the tolerance", ours.seconds < 1e-3
    return Line(work, _cell(we.name, ours), "", "", "under 1 ms", met, (we,))


def _mode_coupling() -> Line:
    problem = "mode-coupling-decades"
    ours = program.at_tolerance(problem, "de3", 1e-10)
    ours.error = mixed_error(ours.run(0).y, reference(problem))
    duel([ours])
    work, met = f"{problem}, at 1e-10, as the tolerance", ours.seconds < 1 and not ours.failure
    return Line(work, _cell("de3 checked", ours), "", ours.failure, "under 1 s", met)


def _ten_times_as_long(name: str, end: int, most_time: float) -> Line:
    runs = [program.at_tolerance(f"{name}-{b}", "de3", 1e-8) for b in (10 * end, end)]
    long, short = duel(*([run] for run in runs))
    cells = [
        f"to {run.facts['t'][-1]}: {_time(run.seconds)}, "
        f"{run.failure or 'own estimate'} {run.facts['estimate'] or math.nan:.1e}, {_memory(run)}"
        for run in runs
    ]
    time, memory = (
        long.seconds / short.seconds,
        long.facts["peak_bytes"] / short.facts["peak_bytes"],
    )
    return Line(
        f"{name}, ten times as long, at 1e-08",
        cells[0],
        cells[1],
        f"{_figure(time)}x the time, {_figure(memory)}x the memory",
        f"at most {most_time}x and 12x",
        time <= most_time and memory <= 12 and not long.failure and not short.failure,
    )


def _two_threads() -> Line:
    def on(threads: int) -> list[Setting]:
        run = partial(program.run, "bessel", "de3-threads", f"1e-10,{threads}")
        setting = Setting(f"threads {threads}", run)
        setting.error = mixed_error(run(0).y, reference("bessel"))
        return [setting]

    two, one = duel(on(2), on(1))
    factor, cells = one.seconds / two.seconds, (_cell("de3 checked", s) for s in (two, one))
    return Line("bessel, at 1e-10, by the wall clock", *cells, _speed(factor), "faster", factor > 1)


def _race(group: str, race: Race) -> Row:
    return Row(group, race.problem, race)


def all_rows() -> Iterator[Row]:
    for problem in ("volterra-smooth", "volterra-sqrt"):
        plain = partial(Race, problem, peer="baseline", level=1e-13)
        yield _race("baseline", plain("de3 fixed grid", factor=30))
        yield _race("baseline", plain("de3 checked", factor=10))
        yield _race("baseline", plain("de3 checked", factor=10, asked=True))
    singular = [("abel", "voles"), ("caputo", "voles"), ("caputo", "pycaputo")]
    for problem, peer in singular:
        for level in (1e-8, 0):
            yield _race("fractional", Race(problem, "de3 checked", peer, level, 300))
    # pycaputo comes nowhere near 1e-8 here, so that row is also the one at its best.
    yield _race("fractional", Race("brusselator", "de3 checked", "pycaputo", 1e-8, 300))
    yield Row("fractional", "abel", _abel_deadline)
    for problem in ("renewal-10", "renewal-300", "vide-fading"):
        yield _race("convolution", Race(problem, "de3 checked", "voles", 1e-12, 20))
    for problem in STIFF:
        yield _race("stiff", Race(problem, "de3 local", "CVODE", 1e-10, 2))
        yield _race("stiff", Race(problem, "de3 checked", "CVODE", 1e-10, 1))
    for problem in ORBITS:
        yield _race("orbits", Race(problem, "de3 local", "rk8pd", 1e-11, 1 / 3))
    for problem in ODES:
        level = 1e-10 if problem in STIFF else 1e-11
        yield _race("python", Race(problem, "de3 text", "SciPy", level, 10))
        yield _race("python", Race(problem, "de3 NumPy", "SciPy", level, 2))
    for ours in ("de3 local", "de3 checked"):
        yield _race("large", Race("diffusion", ours, "CVODE", 1e-8, 1 / 3, megabytes=100))
    yield Row("history", "brusselator-5000", partial(_ten_times_as_long, "brusselator", 500, 15))
    for problem in delay_peer.EQUATIONS:
        for level in (1e-7, 1e-10):
            yield _race("delays", Race(problem, "de3 checked", "jitcdde", level, 5))
    for name in ("hutchinson", "window"):
        yield Row("delays", f"{name}-1000", partial(_ten_times_as_long, name, 100, 12))
    yield Row("delays", "mode-coupling-decades", _mode_coupling)
    yield Row("threads", "bessel", _two_threads)
