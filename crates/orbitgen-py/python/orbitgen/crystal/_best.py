"""The best orderings of many supercells, each searched by the engine's `minimize`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._group import Group
from ._compositions import MOST_PARTS, Part
from ._encodings import Indicators
from ._problem import Problem, Watch, group_of

# The atoms of each element in one primitive cell.
Composition = tuple[tuple[str, Fraction], ...]
# A search is given at least so many seconds, even if the time is up.
_SHORTEST_SEARCH = 0.01


class Measure(Protocol):
    def values(self, batch: NDArray[Any]) -> NDArray[Any]:
        """What is minimised, for each vector."""

    def objective(self, indicators: Indicators) -> tuple[Any, ...]:
        """The same up to a constant, as the arguments of `Vectors.minimize`."""


class Found(NamedTuple):
    problem: Problem
    vector: tuple[int, ...]
    value: float


@dataclass
class Search:
    """`measure` is asked once for each supercell. An `is_extensive` one is compared for each
    primitive cell, and its ties come in the order of the list."""

    measure: Callable[[Problem], Measure]
    is_extensive: bool
    size: int
    seconds: float | None
    seed: int
    watch: Watch
    is_proved: bool = True

    def best(
        self, jobs: list[tuple[Problem, list[Part | None]]], by_composition: bool
    ) -> list[Found]:
        deadline = None if self.seconds is None else monotonic() + self.seconds
        left, classes = sum(len(parts) for _, parts in jobs), dict[Composition, list[Found]]()
        for problem, parts in (each for each in jobs if each[1]):
            measure, indicators = self.measure(problem), Indicators(problem.layout.sublattices)
            group = problem.groups[0]
            if len(indicators.entries) > group.degree:
                group = group_of(indicators.moved(problem.generators()))
            objective = measure.objective(indicators)
            for part in parts:
                share = None if deadline is None else (deadline - monotonic()) / left
                batch = self._best_of(problem, part, indicators, group, objective, share)
                for vector, value in zip(batch.tolist(), measure.values(batch), strict=True):
                    key = _composition(problem, vector) if by_composition else ()
                    classes.setdefault(key, []).append(Found(problem, tuple(vector), float(value)))
                left -= 1
        places = {problem: place for place, (problem, _) in enumerate(jobs)}

        def rank(found: Found) -> tuple[Any, ...]:
            cells = found.problem.layout.cells.count if self.is_extensive else 1
            # Rounding keeps equal values in the order of the list, on every machine.
            return (
                round(found.value / cells, 8),
                places[found.problem],
                [-each for each in found.vector],
            )

        elements = sorted({name for key in classes for name, _ in key})
        keys = sorted(classes, key=lambda key: [dict(key).get(name, 0) for name in elements])
        ranked = (sorted(classes[key], key=rank)[: self.size] for key in keys)
        return [found for own in ranked for found in own]

    def _best_of(
        self,
        problem: Problem,
        part: Part | None,
        indicators: Indicators,
        group: Group,
        objective: tuple[Any, ...],
        seconds: float | None,
    ) -> NDArray[Any]:
        """The engine knows neither smaller periods nor the flip of spins here. So more are asked
        for until enough are left without the periodic ones, and those that the flip makes one."""
        keywords = problem.keywords(part, indicators)
        if not self.is_extensive:
            keywords.update(form="any", order=None)
        vectors, asked = group.vectors(**keywords), self.size
        vectors._watch = self.watch
        while True:
            if seconds is not None:
                may_repeat = bool(problem.periods or problem.rules.flips_spins)
                seconds = max(seconds / (2 if may_repeat else 1), _SHORTEST_SEARCH)
            # Any best vector is far quicker to find than the first of many that tie.
            count = None if asked == 1 and not self.is_extensive else asked
            optimum = vectors.minimize(*objective, n=count, time=seconds, seed=self.seed)
            batch = problem.canonical(indicators.decoded(optimum.vectors))
            batch = batch[problem.is_wanted(batch)]
            batch = batch[list({row.tobytes(): place for place, row in enumerate(batch)}.values())]
            if len(batch) >= self.size or len(optimum.vectors) < asked:
                self.is_proved &= optimum.proved
                return np.array(batch)
            asked = 2 * asked + 2


def _composition(problem: Problem, vector: list[int]) -> Composition:
    layout = problem.layout
    (values,) = layout.occupations([vector])
    counts = Counter(
        layout.species[site][values[site] - 1].element for site in np.flatnonzero(values)
    )
    return tuple((name, Fraction(counts[name], layout.cells.count)) for name in sorted(counts))


def compositions(problem: Problem) -> list[Part]:
    parts = problem.compositions(are_all_split=True)
    if parts is None:
        raise ValueError(f"a supercell has over {MOST_PARTS} compositions: give narrower ranges")
    return parts
