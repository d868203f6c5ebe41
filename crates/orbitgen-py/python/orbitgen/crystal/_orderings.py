"""All the orderings that are asked for, over one supercell or many."""

from __future__ import annotations

import html
import math
import random
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._convert import LARGEST_SUM, natural
from .._group import Group
from .._vectors import Vectors
from .._warn import warn
from . import _best, _boxes, _forecast, _matching, _rules, _sampling
from ._ordering import Block, Ordering, Ranking
from ._parent import Parent
from ._problem import Problem
from ._sqs import Mismatch, random_alloy
from ._supercell import Supercell

_NOTHING = "no ordering satisfies the rules"
# A set shows its exact count if it has at most so many parts, and a walk would meet at most 10 to
# this power of orderings.
_MOST_PARTS_SHOWN, _LOG_MOST_WALKED = 500, 6.5


class Orderings:
    """The distinct orderings of a crystal, made by `orderings`. Nothing is listed until asked."""

    def __init__(self, parent: Parent, supercells: list[Supercell]) -> None:
        self._parent, self.supercells = parent, supercells

    @property
    def _problems(self) -> list[Problem]:
        return [each._problem for each in self.supercells]

    @property
    def space_group(self) -> str:
        """The symbol. For a wire or a cluster, it may be that of the point group."""
        return self.supercells[0]._parent.name[0]

    @property
    def space_group_number(self) -> int:
        """It is 0 for a point group."""
        return self.supercells[0]._parent.name[1]

    @property
    def symmetry(self) -> str:
        """The symmetry that was found, in words."""
        parent = self._parent
        symbol, number = parent.name
        group = f"space group {symbol} ({number})" if number else f"point group {symbol}"
        shape = ["a cluster with ", "a wire with ", "a slab with ", ""][parent.repeating.sum()]
        proper = ", of which only the rotations count" if parent.is_proper else ""
        return f"{shape}{group}{proper}{_boxes.hint(parent.sites)}"

    def _rough_count(self) -> str:
        """Exact if that is quick."""
        problems = self._problems
        size = _forecast.log_size(problems)
        has_conditions = any(each.has_conditions for each in problems)
        # Those with a smaller period are listed, and they are at most about the square root.
        walked = (
            size if has_conditions else size / 2 if any(each.periods for each in problems) else 0
        )
        is_quick = sum(len(each.parts) for each in problems) <= _MOST_PARTS_SHOWN
        if "_counts" in vars(self) or is_quick and walked <= _LOG_MOST_WALKED and size < 1000:
            return str(sum(self._counts))
        return f"{'up to' if has_conditions else 'about'} {_forecast.rounded(size)}"

    def __repr__(self) -> str:
        shape = ["cluster", "wire", "slab", "crystal"][self._parent.repeating.sum()]
        return (
            f"<Orderings of a {shape} in {self.space_group}, "
            f"supercells: {len(self.supercells)}, count: {self._rough_count()}>"
        )

    def _repr_html_(self) -> str:
        rows = {
            "Orderings": self._rough_count(),
            "Symmetry": self.symmetry,
            "Supercells": str(len(self.supercells)),
        }
        cells = (
            f"<tr><th>{name}</th><td>{html.escape(text)}</td></tr>" for name, text in rows.items()
        )
        return f"<table>{''.join(cells)}</table>"

    @property
    def _only(self) -> Supercell:
        if len(self.supercells) != 1:
            raise ValueError("there are several supercells: take one of `supercells`")
        return self.supercells[0]

    @property
    def group(self) -> Group:
        """The group of the only supercell."""
        return self._only.group

    @property
    def vectors(self) -> Vectors:
        """The vectors of the only supercell, for shards and Dask."""
        return self._only.vectors

    def structure(self, vector: Any) -> Any:
        """The crystal of one of `vectors`."""
        return self._only.structure(vector)

    def vector(
        self, structure: Any, *, canonical: bool = True, tolerance: float = _matching.TOLERANCE
    ) -> tuple[int, ...]:
        """The one of `vectors` that a structure or a file is equivalent to.

        Its atoms may be in any order, and each up to `tolerance` Å from its site. It may be turned,
        shifted, slightly strained, and given on other axes. With `canonical=False`, the vector says
        what is on each site as the structure lies. With several supercells, use `ordering`.
        """
        if len(self.supercells) != 1:
            raise ValueError("there are several supercells: `ordering` finds the right one too")
        return self._only.vector(structure, canonical=canonical, tolerance=tolerance)

    def ordering(self, structure: Any, *, tolerance: float = _matching.TOLERANCE) -> Ordering:
        """As `vector`, among all the supercells."""
        return self._ordering(*_matching.find(self._problems, structure, tolerance, True))

    @cached_property
    def _supercell_of(self) -> dict[Problem, Supercell]:
        return {each._problem: each for each in self.supercells}

    def _ordering(self, problem: Problem, vector: tuple[int, ...], **more: float) -> Ordering:
        degeneracy = int(problem.groups[1].orbit_size(np.array([vector], np.uint8), threads=1)[0])
        return Ordering(self._supercell_of[problem], vector, degeneracy, **more)

    @cached_property
    def _counts(self) -> list[int]:
        lookout = _forecast.Lookout(self._problems, "a count by walking them")
        return [each.count(lookout if each.has_conditions else None) for each in self._problems]

    def count(self) -> int:
        """The exact number of orderings."""
        if not any(self._counts):
            warn(_NOTHING)
        return sum(self._counts)

    def blocks(self) -> Iterator[Block]:
        """The orderings as arrays, which is far quicker than one by one."""
        _forecast.announce_list(self._problems)
        is_empty = True
        for cell in self.supercells:
            for vectors, degeneracies in cell.batches():
                is_empty = is_empty and not len(vectors)
                yield Block(cell, vectors, degeneracies)
        if is_empty:
            warn(_NOTHING)

    def __iter__(self) -> Iterator[Ordering]:
        for cell, vectors, degeneracies, _ in self.blocks():
            for vector, degeneracy in zip(vectors.tolist(), degeneracies.tolist(), strict=True):
                yield Ordering(cell, tuple(vector), degeneracy)

    def sample(
        self, size: int = 1, seed: int | None = None, *, approximate: bool = False
    ) -> list[Ordering]:
        """Independent orderings, each equally likely. A seed repeats them.

        With `approximate`, or if pairs to avoid leave no exact way, a Markov chain draws them,
        and a warning says so.
        """
        chance = random.Random(None if seed is None else natural(seed, "seed", LARGEST_SUM))
        size = natural(size, "the size of a sample")
        drawn = _sampling.sample(self._problems, lambda: self._counts, size, chance, approximate)
        return [self._ordering(*each) for each in drawn]

    def _search(
        self, measure: Any, is_extensive: bool, size: int, time: float | None, seed: int
    ) -> _best.Search:
        size = natural(size, "the number of orderings", least=1)
        if time is not None and not 0 < time < math.inf:
            raise ValueError(f"the time must be a positive number of seconds, not {time}")
        lookout = _forecast.Lookout(self._problems, "a proof that no bound cuts short")
        watch = lookout if time is None else None
        return _best.Search(
            measure, is_extensive, size, time, natural(seed, "seed", LARGEST_SUM), watch
        )

    def _ranking(self, search: _best.Search, found: list[_best.Found], name: str) -> Ranking:
        ranking = Ranking(
            self._ordering(problem, vector, **{name: value}) for problem, vector, value in found
        )
        ranking.proved = search.is_proved
        if not ranking:
            warn(_NOTHING if ranking.proved else "no ordering was found in that time")
        return ranking

    def lowest(
        self,
        size: int = 1,
        *,
        time: float | None = None,
        seed: int = 0,
        by_composition: bool = False,
    ) -> Ranking:
        """The orderings of least Ewald energy for each primitive cell, the least first.

        With `time`, the best that are found in about so many seconds. With `by_composition`, the
        lowest `size` of each composition, for a convex hull.
        """
        from ._ewald import Ewald

        search = self._search(lambda problem: Ewald(problem.layout), True, size, time, seed)
        layout = self._problems[0].layout
        _rules.check_charges(layout.parent, layout.pools, "Ewald energies need")
        jobs: list[Any] = [
            (each, _best.compositions(each) if by_composition else each.as_one_part)
            for each in self._problems
        ]
        ranking = self._ranking(search, search.best(jobs, by_composition), "energy")
        charges = [each.charge or 0 for each in ranking]
        if self._parent.repeating.any() and (charged := sum(abs(each) > 0.01 for each in charges)):
            warn(
                f"the cell is charged in {charged} of these {len(ranking)} orderings, by up to "
                f"{max(charges, key=abs):+g}. Such an energy includes a uniform background, and is "
                "not comparable with one of another charge: --neutral keeps only neutral cells"
            )
        return ranking

    def sqs(
        self, cutoff: float, size: int = 1, *, time: float | None = None, seed: int = 0
    ) -> Ranking:
        """Special quasirandom structures: the orderings whose pair correlations up to `cutoff` Å
        are nearest the random alloy's. `time` is as for `lowest`."""
        cutoff = _rules.distance(cutoff, "the cutoff")
        jobs: dict[Any, Any] = {each: random_alloy(each) for each in self._problems}
        search = self._search(
            lambda problem: Mismatch(problem.layout, jobs[problem][0], cutoff),
            False,
            size,
            time,
            seed,
        )
        return self._ranking(search, search.best(list(jobs.items()), False), "mismatch")
