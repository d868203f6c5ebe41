"""One supercell as a problem for the engine: a group on its open sites, and sets of vectors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._group import Group
from .._vectors import Vectors
from . import _compositions, _conditions
from ._compositions import Part, Total
from ._encodings import Encoding, Values
from ._layout import Layout
from ._motif import Operations
from ._rules import Avoided, Rules

Watch = Callable[[], None] | None


def group_of(moves: NDArray[Any]) -> Group:
    """From rows of images that count from 0. They need none of the checks of a user's rows."""
    return Group(_native.Group.from_rows(moves.tolist(), None, 0))


class Problem:
    """The set is the union of its `parts`.

    Where spins may flip, a part that the flip takes to another stands for both. It is listed
    without the flip, and its vectors are then made canonical.
    """

    def __init__(
        self, layout: Layout, rules: Rules, is_primitive: bool, threads: int | None
    ) -> None:
        self.layout, self.rules, self.threads = layout, rules, threads
        self._is_primitive = is_primitive
        self._values = Values(layout.sublattices, rules.flips_spins)

    def generators(self, operations: Operations | None = None) -> NDArray[Any]:
        """The translations, and the operations as far as they keep the supercell."""
        moves = self.layout.moves(operations or self.layout.parent.operations)
        return np.vstack([self.layout.shifts(np.eye(3, dtype=int)), moves])

    @cached_property
    def _flips(self) -> NDArray[Any] | None:
        """For each sublattice, what flipping all spins does to the values."""
        flips = np.tile(np.arange(self.layout.alphabet), (len(self.layout.sublattices), 1))
        for flip, sublattice in zip(flips, self.layout.sublattices, strict=True):
            for values, _, most in sublattice.shares:
                flip[list(values)] = values[::-1] if most else values
        is_symmetry = self.rules.flips_spins and (flips != np.arange(self.layout.alphabet)).any()
        return flips if is_symmetry else None

    def _groups(self, moves: NDArray[Any]) -> tuple[Group, Group]:
        """Without the flip, and with it if that is a symmetry."""
        plain = group_of(moves)
        if self._flips is None:
            return plain, plain
        sizes, size = [len(each.entries) for each in self.layout.sublattices], self.layout.alphabet
        flip = size * np.arange(plain.degree)[:, None] + np.repeat(self._flips, sizes, axis=0)
        pairs = np.vstack([size * moves[:, :, None] + np.arange(size), flip[None]])
        return plain, Group(group_of(pairs.reshape(len(pairs), -1)), alphabet=size)

    @cached_property
    def groups(self) -> tuple[Group, Group]:
        return self._groups(self.generators())

    @cached_property
    def seeded_groups(self) -> tuple[Group, Group]:
        """The same groups, by the generators on which the samples of a seed depend."""
        return self._groups(self.generators(self.layout.parent.seeded_operations))

    @cached_property
    def _totals(self) -> list[Total]:
        return _conditions.totals(self.layout, self.rules)

    @cached_property
    def _avoided(self) -> dict[Avoided, set[_conditions.Clash]]:
        return {each: _conditions.clashes(self.layout, each) for each in self.rules.avoided}

    @cached_property
    def _clashes(self) -> list[_conditions.Clash]:
        return sorted({clash for own in self._avoided.values() for clash in own})

    def _crowding(self, part: Part) -> list[_conditions.Clash]:
        alike = (own for each, own in self._avoided.items() if each.first == each.second)
        return [clash for own in alike for clash in _conditions.crowding(self.layout, own, part)]

    @cached_property
    def _split_sites(self) -> list[tuple[int, int]]:
        return _conditions.split_sites(self.layout, self.rules.too_close)

    @cached_property
    def whole(self) -> Part:
        """The one part that needs conditions for all ranges and totals."""
        return tuple(each.content for each in self.layout.sublattices)

    def compositions(self, are_all_split: bool) -> list[Part] | None:
        """Without those that the flip takes to an earlier one. None if there are too many."""
        sublattices = self.layout.sublattices
        uniform = [each for each in self._totals if each.is_uniform(sublattices)]
        parts = _compositions.parts(sublattices, uniform, are_all_split)
        if parts is None or self._flips is None:
            return parts
        return [each for each in parts if not self._comes_after_its_flip(each)]

    @cached_property
    def _split(self) -> list[Part] | None:
        return self.compositions(are_all_split=False)

    @property
    def parts(self) -> list[Part | None]:
        """None stands for the whole set."""
        return [None] if self._split is None else list(self._split)

    def _flipped(self, part: Part) -> Part:
        if self._flips is None:
            return part
        return tuple(
            counts and tuple(counts[value] for value in flip[: len(counts)])
            for counts, flip in zip(part, self._flips, strict=True)
        )

    def _comes_after_its_flip(self, part: Part) -> bool:
        own, flipped = ([each[::-1] for each in one if each] for one in (part, self._flipped(part)))
        return own < flipped

    def stands_for_two(self, part: Part | None) -> bool:
        return part is not None and self._flipped(part) != part

    @cached_property
    def _pair_texts(self) -> list[str]:
        return _conditions.texts(self.layout, self._values, self._split_sites, self._clashes)

    def _open_totals(self, part: Part | None) -> list[Total]:
        """Those that the part's composition does not settle."""
        if part is None:
            return self._totals + _conditions.shares(self.layout)
        return [each for each in self._totals if not each.is_uniform(self.layout.sublattices)]

    @property
    def has_conditions(self) -> bool:
        """Whether a count may need a walk."""
        return bool(self._pair_texts or any(map(self._open_totals, self.parts[:1])))

    def keywords(self, part: Part | None, encoding: Encoding | None = None) -> dict[str, Any]:
        """For `Group.vectors`."""
        pairs = self._pair_texts
        if encoding is not None:
            pairs = _conditions.texts(self.layout, encoding, self._split_sites, self._clashes)
        encoding = encoding or self._values
        composition = self.whole if part is None else part
        keywords = encoding.bounds(composition)
        implied = _conditions.texts(self.layout, encoding, [], self._crowding(composition))
        totals = [encoding.total(each) for each in self._open_totals(part)]
        where = keywords["where"] + pairs + implied + totals
        return {**keywords, "where": where or None, "order": "lex", "threads": self.threads}

    def vectors(self, part: Part | None, *, is_seeded: bool = False, **changes: Any) -> Vectors:
        plain, group = self.seeded_groups if is_seeded else self.groups
        chosen = plain if self.stands_for_two(part) else group
        return chosen.vectors(**{**self.keywords(part), **changes})

    @property
    def single_part(self) -> Part | None:
        """The simplest way to the whole set as one set of vectors."""
        parts = self.parts
        return parts[0] if len(parts) == 1 and not self.stands_for_two(parts[0]) else None

    @property
    def as_one_part(self) -> list[Part | None]:
        """The set in one piece, or in none if no composition fits."""
        return self.parts if len(self.parts) <= 1 else [None]

    @cached_property
    def all_vectors(self) -> Vectors:
        return self.vectors(self.single_part)

    def canonical(self, batch: NDArray[Any]) -> NDArray[Any]:
        return np.array(self.groups[1].canonical(batch, threads=1), np.uint8)

    def log_size(self, part: Part | None) -> float:
        """The logarithm of about how many orbits a part has, if conditions are left aside."""
        order = self.layout.cells.count * len(self.layout.kept(self.layout.parent.operations).turns)
        sublattices = self.layout.sublattices
        arrangements = _compositions.log_arrangements(
            sublattices, self.whole if part is None else part
        )
        return max(arrangements - math.log(order), 0)

    @cached_property
    def periods(self) -> list[tuple[int, NDArray[Any]]]:
        """If smaller periods are unwanted, a translation from each subgroup of prime order."""
        return self.layout.prime_shifts() if self._is_primitive else []

    def is_wanted(self, batch: NDArray[Any]) -> NDArray[Any]:
        wanted = np.ones(len(batch), bool)
        for _, period in self.periods:
            wanted &= (batch != batch[:, period]).any(axis=1)
        return wanted

    def _with_smaller_periods(self, part: Part | None, watch: Watch) -> int:
        """Their number. They are few, so they are listed."""
        repeats: set[bytes] = set()
        for prime, period in self.periods:
            if any(count % prime for counts in part or () for count in counts or ()):
                continue
            keywords = self.keywords(part)
            equal = [f"x{entry} = x{image + 1}" for entry, image in enumerate(period, 1)]
            keywords["where"] = (keywords["where"] or []) + equal or None
            vectors = self._translations.vectors(**keywords)
            vectors._watch = watch
            for batch in vectors.batches(dtype=np.uint8):
                repeats.update(map(bytes, self.canonical(batch)))
        return len(repeats)

    @cached_property
    def _translations(self) -> Group:
        return group_of(self.layout.shifts(np.eye(3, dtype=int)))

    def part_counts(self, watch: Watch = None) -> list[int]:
        """With the orderings that have a smaller period."""
        if "_part_counts" not in vars(self):
            counts = []
            for part in self.parts:
                vectors = self.vectors(part)
                vectors._watch = watch
                counts.append(vectors.count())
            self._part_counts = counts
        return self._part_counts

    def count(self, watch: Watch = None) -> int:
        repeats = sum(self._with_smaller_periods(each, watch) for each in self.parts)
        return sum(self.part_counts(watch)) - repeats

    def batches(
        self, size: int, watch: Watch = None
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        for part in self.parts:
            vectors = self.vectors(part)
            vectors._watch = watch
            for batch, degeneracies in vectors._weighed_batches(size):
                if self.stands_for_two(part):
                    batch, degeneracies = self.canonical(batch), 2 * degeneracies
                wanted = self.is_wanted(batch) if self.periods else slice(None)
                yield batch[wanted], degeneracies[wanted]
