"""Sweeps the settings of a solver, and times two solvers against each other."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

SWEEP_SECONDS = 0.003  # how long a setting is repeated in a sweep
ROUND_SECONDS = 0.01  # and in each round of a duel
ROUNDS = 25  # a shared machine has slow spells that outlast a few
SETTING_SECONDS = 0.5  # a setting that has had this long in a duel sits out the rest
DEAR_SECONDS = 0.03


@dataclass
class Outcome:
    """The least CPU time of a solve, its values (unknowns by times) and what else it reported."""

    seconds: float
    y: Array
    failure: str = ""
    facts: dict[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class Setting:
    """One way to run a solver, and what has been measured of it. `run` repeats for some seconds."""

    label: str
    run: Callable[[float], Outcome]
    tolerance: float = math.nan
    seconds: float = math.inf
    spent: float = 0.0
    error: float = math.inf
    failure: str = ""
    facts: dict[str, Any] = field(default_factory=dict)

    def time(self, seconds: float) -> Outcome:
        outcome = self.run(seconds)
        self.seconds = min(self.seconds, outcome.seconds)
        self.spent += max(seconds, outcome.seconds)
        self.failure, self.facts = outcome.failure, outcome.facts
        return outcome


def in_process(solve: Callable[[], Array | None]) -> Callable[[float], Outcome]:
    """Times a Python solver, which returns None for a failure."""

    def run(seconds: float) -> Outcome:
        start, least = time.process_time(), math.inf
        while True:
            before = time.process_time()
            y = solve()
            after = time.process_time()
            least = min(least, after - before)
            if y is None:
                return Outcome(least, np.array(math.nan), "failed")
            if after - start >= seconds:
                return Outcome(least, y)

    return run


def mixed_error(y: Array, reference: Array) -> float:
    error = float(np.max(np.abs(y - reference) / (1 + np.abs(reference))))
    return error if math.isfinite(error) else math.inf


@dataclass(eq=False)
class Side:
    """A solver on a problem. Each ladder is a list of settings, from cheap to accurate."""

    name: str
    problem: str
    reference: Callable[[str], Array]
    ladders: Sequence[Sequence[Setting]]
    patience: float = 0.5  # a ladder ends with the first solve that takes longer

    @cached_property
    def swept(self) -> list[Setting]:
        """The settings that solved the problem. The ladder that is cheapest so far goes next."""
        solved: list[Setting] = []
        self.ladders[0][0].run(0)  # imports and caches are not charged to a setting
        queue = [(0.0, index, 0) for index in range(len(self.ladders))]
        while queue:
            queue.sort()
            _, index, rung = queue.pop(0)
            setting = self.ladders[index][rung]
            y = setting.time(SWEEP_SECONDS).y
            if not setting.failure:
                setting.error = mixed_error(y, self.reference(self.problem))
                solved.append(setting)
            if rung + 1 < len(self.ladders[index]) and not self._is_hopeless(
                index, setting, solved
            ):
                queue.append((setting.seconds, index, rung + 1))
        return solved

    def _is_hopeless(self, index: int, setting: Setting, solved: list[Setting]) -> bool:
        """Too slow; or dear, and either at its floor or far behind another ladder."""
        if setting.seconds < DEAR_SECONDS:
            return False
        own = [s for s in solved if s in self.ladders[index]]
        stalled = len(own) > 3 and own[-4].error < min(1e-9, 1.5 * min(s.error for s in own[-3:]))
        beaten = setting.seconds > 3 * DEAR_SECONDS and any(
            s not in own and s.seconds < setting.seconds and s.error < setting.error / 100
            for s in solved
        )
        return setting.seconds > self.patience or stalled or beaten

    def finalists(self, goal: float) -> list[Setting]:
        """The quickest few settings with an error within the goal, or else the most accurate."""
        if not self.swept:
            raise RuntimeError(f"{self.name} solved {self.problem} at no setting")
        good = sorted((s for s in self.swept if s.error <= goal), key=lambda s: s.seconds)
        if not good:
            return [min(self.swept, key=lambda s: s.error)]
        places = 3 if good[0].seconds < 0.1 else 1
        return [s for s in good[:places] if s.seconds < 2 * good[0].seconds]

    def coarsest(self, goal: float) -> Setting:
        """The first rung within the goal, on the quickest ladder: noise cannot pick a finer one."""
        quickest = self.finalists(goal)[0]
        ladder = next(ladder for ladder in self.ladders if quickest in ladder)
        return next(setting for setting in ladder if setting.error <= goal)

    def at(self, tolerance: float) -> Setting:
        """The quickest setting with this tolerance."""
        found = [s for s in self.swept if math.isclose(s.tolerance, tolerance)]
        if not found:
            raise RuntimeError(f"{self.name} did not solve {self.problem} at {tolerance:g}")
        return min(found, key=lambda s: s.seconds)


def duel(*teams: list[Setting]) -> list[Setting]:
    """Times the teams by turns, so that all meet the same noise. Returns the quickest of each."""
    settings = [setting for team in teams for setting in team]
    for setting in settings:
        setting.spent, setting.seconds = 0.0, math.inf
    for _ in range(ROUNDS):
        for setting in settings:
            if setting.spent < SETTING_SECONDS:
                setting.time(ROUND_SECONDS)
    return [min(team, key=lambda s: s.seconds) for team in teams]


def tolerances(loosest: int, tightest: int) -> list[float]:
    """1 and 3 times each power of ten, from 10^-loosest to 10^-tightest."""
    steps = [float(f"{digit}e-{k}") for k in range(loosest, tightest + 1) for digit in (3, 1)]
    return steps[1:]
