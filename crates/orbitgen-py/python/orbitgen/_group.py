"""Permutation groups."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _convert, _native
from ._own_test import BatchTest

if TYPE_CHECKING:
    from ._vectors import Vectors

Vector = tuple[int, ...]
Conditions = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Margins = int | Iterable[int] | str


def _is_image_table(rows: list[Any]) -> bool:
    """Tuples are cycles, as in Sage, unless they are a table of permutations of one degree."""
    if not all(isinstance(row, tuple) for row in rows):
        return True
    degree = len(rows[0])
    if not any(
        all(sorted(row) == list(range(base, base + degree)) for row in rows) for base in (0, 1)
    ):
        return False
    if degree > 1 and all(list(row) == sorted(row) for row in rows):
        raise ValueError(
            f"{rows[0]} could be a cycle or the identity: "
            f'write "{rows[0]}" for the cycle, or {list(rows[0])} for images'
        )
    return True


def _parse(text: str, degree: int | None, base: int | None, images: bool) -> _native.Group:
    group, remarks = _native.Group.parse(text, degree, base, images)
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    return group


def _from_rows(
    source: Iterable[Any], degree: int | None, base: int | None, images: bool = False
) -> _native.Group:
    _convert.check_unmasked(source)
    rows = source.tolist() if hasattr(source, "tolist") else list(source)
    if not rows:
        shape: Sequence[int] = getattr(source, "shape", ())
        width = shape[1] if len(shape) == 2 else 0
        return _native.Group.from_rows([range(width)], degree, 0)
    if all(hasattr(row, "array_form") for row in rows):
        return _native.Group.from_rows([row.array_form for row in rows], degree, 0)
    if all(isinstance(row, str) for row in rows):
        return _parse(f"[{', '.join(rows)}]", degree, base, images)
    if not all(isinstance(row, Iterable) for row in rows):
        rows = [rows]
    if not images and (
        any(isinstance(row, list) and row and isinstance(row[0], tuple) for row in rows)
        or not _is_image_table(rows)
    ):
        cycles = [[row] if isinstance(row, tuple) else row for row in rows]
        text = [[tuple(_convert.entries(cycle, "a point")) for cycle in each] for each in cycles]
        return _parse(str(text), degree, base, False)
    return _native.Group.from_rows([_convert.entries(row, "a point") for row in rows], degree, base)


class Group:
    """A group of permutations of the points 1 to `degree`.

    `source` is the command's GROUP text, a path, lists of images, a NumPy table of them, or a Sage
    or SymPy group. A Sage group's points are taken in the order of its domain. `degree` adds fixed
    points. Points count from 1, unless a 0 appears, the notation is SymPy's, or `base` says so.
    With `images`, tuples are rows of images and never cycles. What the reader passes over or
    doubts becomes a warning.
    """

    _native: _native.Group
    _positions: list[str] | None = None

    def __init__(
        self,
        source: Any,
        degree: int | None = None,
        base: int | None = None,
        *,
        images: bool = False,
    ) -> None:
        degree, base = _convert.optional(degree, "degree"), _convert.optional(base, "base")
        if isinstance(source, _native.Group):
            self._native = source
        elif isinstance(source, Group):
            self._native = source._native
            self._positions = source._positions
            if degree not in (None, source.degree):
                self._native = _native.Group.from_rows(
                    [*source.generators, range(1, source.degree + 1)], degree, 1
                )
                self._positions = None
        elif isinstance(source, str | os.PathLike):
            text = source if isinstance(source, str) else f"@{os.fspath(source)}"
            self._native = _parse(text, degree, base, bool(images))
        elif hasattr(source, "gens") and hasattr(source, "domain"):
            index = {point: number for number, point in enumerate(source.domain())}
            rows = [[index[each(point)] for point in index] for each in source.gens()]
            self._native = _native.Group.from_rows([*rows, range(len(index))], degree, 0)
            self._positions = [str(point) for point in index] if degree is None else None
        elif hasattr(source, "generators") and hasattr(source, "degree"):
            self._native = _from_rows(source.generators, degree, 0)
        elif isinstance(source, Iterable) and not isinstance(source, bytes | dict):
            self._native = _from_rows(source, degree, base, bool(images))
        else:
            raise TypeError(
                f"cannot make a group from {type(source).__name__}: "
                "give text, lists of images, or a Sage or SymPy group"
            )

    @property
    def degree(self) -> int:
        """The number of points, which is the length of the vectors."""
        return self._native.degree()

    @property
    def order(self) -> int:
        """The number of elements."""
        return self._native.order()

    @property
    def generators(self) -> list[list[int]]:
        """Each generator's images, counting from 1."""
        return _from_one(self._native.generators())

    @property
    def orbits(self) -> list[list[int]]:
        """The orbits on points, counting from 1."""
        return _from_one(self._native.orbits())

    @property
    def chain(self) -> list[list[int]]:
        """The orbit of each point under the stabiliser of those before it, where that moves it."""
        return _from_one(self._native.basic_orbits())

    @property
    def positions(self) -> list[str]:
        """What each entry of a vector stands for."""
        return list(self._positions or self._native.labels())

    def cycle_index(self) -> dict[tuple[tuple[int, int], ...], Fraction]:
        """The share of the elements with each cycle type, given as pairs (length, number)."""
        order = self.order
        return {
            tuple(cycles): Fraction(count, order) for cycles, count in self._native.cycle_index()
        }

    def canonical(self, vector: Any, *, least: bool = False, threads: int | None = None) -> Any:
        """The greatest vector of the orbit, as a tuple; for a 2-D array, an array of them.

        With `least`, the least vector of the orbit.
        """
        if not _convert.is_table(vector):
            return tuple(self._native.represent(_convert.entries(vector), bool(least))[0])
        table = _convert.table(vector)
        if table.shape[1] != self.degree:
            self._native.is_canonical([0] * table.shape[1])
        forms = self._native.represent_rows(
            table.ravel(), self.degree, bool(least), _convert.thread_count(threads)
        )
        return forms.reshape(table.shape).astype(getattr(vector, "dtype", "int64"), copy=False)

    def is_canonical(self, vector: Any) -> Any:
        """Whether the vector is the greatest of its orbit; for a 2-D array, an array of bools."""
        if not _convert.is_table(vector):
            return self._native.is_canonical(_convert.entries(vector))
        table = _convert.table(vector)
        return (self.canonical(table) == table).all(axis=1)

    def witness(self, vector: Iterable[int], *, least: bool = False) -> list[int]:
        """The images of an element σ: entry i of `vector` is entry σ(i) of its canonical form."""
        return [
            image + 1 for image in self._native.represent(_convert.entries(vector), bool(least))[1]
        ]

    def orbit(self, vector: Iterable[int]) -> list[Vector]:
        """The orbit, decreasing."""
        return [tuple(image) for image in self._native.orbit(_convert.entries(vector))]

    def orbit_size(self, vector: Iterable[int]) -> int:
        """The size of the orbit, without listing it."""
        return self._native.orbit_size(_convert.entries(vector))

    def stabilizer(self, vector: Iterable[int]) -> Group:
        """The elements that fix the vector."""
        return Group(self._native.stabilizer(_convert.entries(vector)))

    def vectors(
        self,
        sum: int | range | tuple[int | None, int | None] | str | None = None,
        max_part: int | None = None,
        *,
        min_part: int | None = None,
        content: Any = None,
        allow: Any = None,
        lower: Sequence[int] | None = None,
        upper: Sequence[int] | None = None,
        staircase: bool = False,
        every: Conditions | None = None,
        where: Conditions | None = None,
        degrees: Margins | None = None,
        row_sums: Margins | None = None,
        column_sums: Margins | None = None,
        connected: bool = False,
        prune: BatchTest | None = None,
        keep: BatchTest | None = None,
        stabilize: bool = False,
        filter: bool = False,
        order: Literal["graded", "lex", "any"] = "graded",
        after: Sequence[int] | None = None,
        limit: int | None = None,
        threads: int | None = None,
    ) -> Vectors:
        """The canonical vectors that satisfy the constraints. The keywords mirror the flags.

        `sum` is a number, a `range`, or a pair that includes both ends. `content` is the counts of
        0s, 1s, …, or a mapping from points to such counts; `allow` maps points to their values.
        Points count from 1, and are a range, a tuple, or text such as "1-4,9".

        `every` and `where` take a condition, a path, or a list of them. `prune` and `keep` take a
        NumPy batch and return a bool for each row: `prune` rejects starts of vectors, which are
        padded with zeros, and `keep` chooses among whole vectors.
        """
        from ._vectors import Vectors

        if stabilize and filter:
            raise ValueError("stabilize and filter are two readings of the constraints: choose one")
        least_sum, greatest_sum = _convert.sums(sum)
        bounds = {"lower": lower, "upper": upper, "after": after}
        selection: dict[str, Any] = {
            "least_sum": least_sum,
            "greatest_sum": greatest_sum,
            "min_part": _convert.optional(min_part, "min_part") or 0,
            "max_part": _convert.optional(max_part, "max_part"),
            "content": _convert.contents(content),
            "allow": _convert.allowed(allow),
            **{
                name: None if given is None else _convert.entries(given, name)
                for name, given in bounds.items()
            },
            "staircase": bool(staircase),
            "stabilize": bool(stabilize),
            "filter": bool(filter),
            "order": order,
            "shards": [],
            "limit": _convert.optional(limit, "limit", _convert.LARGEST_SUM),
        }
        for name, given, convert in (
            ("every", every, _convert.conditions),
            ("where", where, _convert.conditions),
            ("degrees", degrees, _convert.margins),
            ("row_sums", row_sums, _convert.margins),
            ("column_sums", column_sums, _convert.margins),
        ):
            if given is not None:
                selection[name] = convert(given, name)
        optional = {"connected": bool(connected) or None, "prune": prune, "keep": keep}
        selection.update({name: given for name, given in optional.items() if given is not None})
        return Vectors(self, selection, _convert.thread_count(threads))

    def __contains__(self, images: Iterable[int]) -> bool:
        """Whether the permutation with these images, counting from 1, is an element."""
        numbers = _convert.entries(images, "a point")
        return 0 not in numbers and self._native.contains([number - 1 for number in numbers])

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Group) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.degree, self.order))

    def __repr__(self) -> str:
        return f'Group("{", ".join(self._native.cycles()) or "()"}", degree={self.degree})'

    def __reduce__(self) -> tuple[Any, ...]:
        return Group, (self.generators, self.degree, 1), {"_positions": self.positions}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._native = self._native.with_labels(self.positions)


def _from_one(rows: list[list[int]]) -> list[list[int]]:
    return [[point + 1 for point in row] for row in rows]
