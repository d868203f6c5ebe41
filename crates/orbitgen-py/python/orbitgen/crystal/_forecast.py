"""Tells the user that a walk through all orderings is hopeless."""

from __future__ import annotations

import math
from time import monotonic
from typing import NamedTuple

from .._warn import warn
from ._problem import Problem

_HOUR = 3600
# About so many orderings are written to a table in a second.
_ROWS_IN_A_SECOND = 5e5
# A search or a count that is over in so many seconds is not looked into.
_PATIENCE = 1.0
_ADVICE = "--sample K draws some of them, and --lowest K --time S searches for S seconds"


class Forecast(NamedTuple):
    """Logarithms to the base 10, since the numbers may be beyond floats."""

    orderings: float
    seconds: float
    # Whether the rules were left aside, so that there may be far fewer.
    is_bound: bool


def log_size(problems: list[Problem]) -> float:
    """The logarithm to the base 10 of about how many orderings there are, without conditions."""
    logs = [problem.log_size(part) for problem in problems for part in problem.parts]
    greatest = max(logs, default=0)
    return (greatest + math.log(sum(math.exp(each - greatest) for each in logs) or 1)) / math.log(
        10
    )


def forecast(problems: list[Problem]) -> Forecast:
    """The engine plans the largest part, and the others are taken to be like it."""
    jobs = [(problem, part) for problem in problems for part in problem.parts]
    problem, part = max(jobs, key=lambda job: job[0].log_size(job[1]))
    plan, whole = problem.vectors(part).plan(), log_size(problems)
    if plan.vectors is None or plan.seconds is None or not math.isfinite(plan.seconds):
        return Forecast(whole, whole - math.log10(_ROWS_IN_A_SECOND), problem.has_conditions)
    scale = whole - problem.log_size(part) / math.log(10)
    orderings = math.log10(plan.vectors) + scale if plan.vectors else -math.inf
    return Forecast(orderings, math.log10(max(plan.seconds, 1e-9)) + scale, False)


def rounded(log: float) -> str:
    """Such as "6.0e14"."""
    if log < 4:
        return f"{float(f'{10**log:.2g}'):g}"
    digits, power = f"{10 ** (log % 1):.1e}".split("e")
    return f"{digits}e{int(log) + int(power)}"


def _duration(log_seconds: float) -> str:
    for name, length in ("years", 8766 * _HOUR), ("days", 24 * _HOUR):
        if log_seconds >= math.log10(1.5 * length):
            return f"{rounded(log_seconds - math.log10(length))} {name}"
    return f"{rounded(log_seconds - math.log10(_HOUR))} hours"


def _announce(known: Forecast, work: str) -> None:
    if known.seconds > math.log10(_HOUR):
        about = "up to" if known.is_bound else "about"
        number = f"there are {about} {rounded(known.orderings)} orderings"
        if known.orderings < 0:
            number = "the rules leave few orderings or none"
        duration = _duration(known.seconds)
        warn(f"{number}, and {work} is forecast to take {about} {duration}: {_ADVICE}")


def announce_list(problems: list[Problem]) -> None:
    hopeless = math.log10(_HOUR * _ROWS_IN_A_SECOND)
    # The number of all vectors is far quicker to find than that of the orbits.
    widest = max(
        (
            sum(len(own.entries) * math.log10(len(own.values)) for own in each.layout.sublattices)
            for each in problems
        ),
        default=0,
    )
    if (
        widest + math.log10(len(problems) or 1) < hopeless
        or (size := log_size(problems)) < hopeless
    ):
        return
    known = Forecast(size, 0, False)
    if any(each.has_conditions for each in problems):
        known = forecast(problems)
    writing = known.orderings - math.log10(_ROWS_IN_A_SECOND)
    _announce(known._replace(seconds=max(known.seconds, writing)), "listing them")


class Lookout:
    """Is called while the engine works, and makes a forecast once that has taken a while."""

    def __init__(self, problems: list[Problem], work: str) -> None:
        self._problems, self._work, self._due = problems, work, monotonic() + _PATIENCE

    def __call__(self) -> None:
        if monotonic() >= self._due:
            self._due = math.inf
            if log_size(self._problems) > 8:
                _announce(forecast(self._problems), self._work)
