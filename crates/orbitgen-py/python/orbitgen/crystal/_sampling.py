"""Random orderings. Each is equally likely, unless a warning says otherwise."""

from __future__ import annotations

import bisect
import itertools
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._warn import warn
from . import _forecast
from ._compositions import Part
from ._problem import Problem

Vector = tuple[int, ...]
Drawn = tuple[Problem, Vector]

# Under pairs to avoid, a set is walked if its size and the seconds are at most 10 to these powers.
_LOG_MOST_WALKED, _LOG_MOST_SECONDS = 7, 2
# Rejection goes on if so many of its first trials pass.
_FIRST_TRIALS, _FEWEST_PASSED = 2000, 4
_NOTHING = "there is no ordering, so there is nothing to sample"


def _by_weight(
    weights: Sequence[int], size: int, chance: random.Random, draw: Callable[[int, int], list[Any]]
) -> list[Any]:
    """Each of `size` places gets an owner by weight, and `draw(owner, count)` fills its places."""
    ends = list(itertools.accumulate(weights))
    owners = [bisect.bisect_right(ends, chance.randrange(ends[-1])) for _ in range(size)]
    drawn = {owner: draw(owner, owners.count(owner)) for owner in sorted(set(owners))}
    return [drawn[owner].pop() for owner in owners]


def _of_part(
    problem: Problem, part: Part | None, size: int, chance: random.Random, **changes: Any
) -> list[Vector]:
    vectors = problem.vectors(part, is_seeded=True, **changes).sample(size, chance.getrandbits(64))
    if problem.stands_for_two(part):
        return list(map(tuple, problem.canonical(np.array(vectors, np.uint8)).tolist()))
    return vectors


def _of_supercell(problem: Problem, size: int, chance: random.Random) -> list[Drawn]:
    """A draw with a smaller period is thrown back, which keeps the others equally likely."""
    parts, vectors = problem.parts, list[Vector]()
    while (missing := size - len(vectors)) > 0:
        if len(parts) == 1:
            more = _of_part(problem, parts[0], missing, chance)
        else:
            more = _by_weight(
                problem.part_counts(),
                missing,
                chance,
                lambda owner, count: _of_part(problem, parts[owner], count, chance),
            )
        vectors += itertools.compress(more, problem.is_wanted(np.array(more)))
    return [(problem, each) for each in vectors]


def _exactly(
    problems: list[Problem], counts: Callable[[], list[int]], size: int, chance: random.Random
) -> list[Drawn]:
    first = problems[0]
    needs_no_count = len(problems) == 1 and len(first.parts) == 1 and not first.periods
    weights = [1] if needs_no_count and not first.rules.avoided else counts()
    if not any(weights):
        raise ValueError(_NOTHING)
    return _by_weight(
        weights, size, chance, lambda owner, count: _of_supercell(problems[owner], count, chance)
    )


def _by_rejection(problems: list[Problem], size: int, chance: random.Random) -> list[Drawn] | None:
    """Draws without the conditions. None if too few of those pass."""
    jobs = [(problem, part) for problem in problems for part in problem.parts]
    weights = [problem.vectors(part, where=None).count() for problem, part in jobs]

    def draw(owner: int, count: int) -> list[Drawn]:
        return [
            (jobs[owner][0], each) for each in _of_part(*jobs[owner], count, chance, where=None)
        ]

    passed: list[Drawn] = []
    while len(passed) < size:
        passed += [
            (problem, vector)
            for problem, vector in _by_weight(weights, _FIRST_TRIALS, chance, draw)
            if vector in problem.all_vectors and problem.is_wanted(np.array([vector]))[0]
        ]
        if len(passed) < min(_FEWEST_PASSED, size):
            return None
    return passed[:size]


def _approximately(problems: list[Problem], size: int, chance: random.Random) -> list[Drawn]:
    """The supercells share the sample by their sizes without the conditions."""
    logs = np.array([_forecast.log_size([each]) for each in problems])
    weights = [1 + int(each) for each in 10 ** (logs - logs.max() + 15)]

    def draw(owner: int, count: int) -> list[Drawn]:
        problem, vectors = problems[owner], list[Vector]()
        for _ in range(20):
            more = problem.all_vectors.sample(count, chance.getrandbits(64), approximate=True)
            vectors += itertools.compress(more, problem.is_wanted(np.array(more)))
            if len(vectors) >= count:
                return [(problem, each) for each in vectors[:count]]
        raise ValueError("the chain finds only orderings that repeat in a smaller cell")

    drawn = _by_weight(weights, size, chance, draw)
    warn(
        "the sample is approximate: a Markov chain drew it, so it obeys the rules, "
        "but the orderings are not known to be equally likely"
    )
    return drawn


def sample(
    problems: list[Problem],
    counts: Callable[[], list[int]],
    size: int,
    chance: random.Random,
    approximate: bool,
) -> list[Drawn]:
    """`counts` gives the number of orderings of each supercell."""
    if size == 0:
        return []
    if not (possible := [each for each in problems if each.parts]):
        raise ValueError(_NOTHING)
    if approximate:
        return _approximately(possible, size, chance)
    if not problems[0].rules.avoided or _forecast.log_size(possible) <= _LOG_MOST_WALKED:
        return _exactly(problems, counts, size, chance)
    if (drawn := _by_rejection(possible, size, chance)) is not None:
        return drawn
    known = _forecast.forecast(possible)
    if known.orderings <= _LOG_MOST_WALKED and known.seconds <= _LOG_MOST_SECONDS:
        return _exactly(problems, counts, size, chance)
    return _approximately(possible, size, chance)
