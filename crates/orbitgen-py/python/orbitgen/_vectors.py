"""Sets of canonical vectors."""

from __future__ import annotations

import json
import os
import random
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from . import _convert, _native, _optimum, _own_test, _tables
from ._group import Group, Vector
from ._index import Index
from ._optimum import Optimum
from ._plan import Plan

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

_LARGEST_ARRAY_BYTES = 2**37
_LONGEST_GROUP_TEXT = 300
_MAY_BE_ZERO = ("max_part", "greatest_sum", "limit")


def _listed(value: Any) -> Any:
    """With lists for tuples, as after a way through JSON."""
    return [_listed(each) for each in value] if isinstance(value, list | tuple) else value


class Vectors:
    """One canonical vector from each orbit, made by `Group.vectors`.

    Nothing is computed until it is asked for. Iteration gives tuples of int.
    """

    # Called while a listing, a count or a search waits. It stops that by raising.
    _watch: Callable[[], None] | None = None

    def __init__(self, group: Group, selection: dict[str, Any], threads: int) -> None:
        self._group, self._selection, self._threads = group, selection, threads
        plain = {name: value for name, value in selection.items() if name not in _own_test.KEYWORDS}
        judges = [
            _own_test.judge(name, selection[name], group.degree)
            for name in _own_test.KEYWORDS
            if name in selection
        ]
        self._native = _native.Vectors(group._native, json.dumps(plain), threads, judges)

    @property
    def group(self) -> Group:
        """The group whose orbits these represent: a subgroup, after `stabilize`."""
        own = self._native.group()
        return (
            Group(own)
            if self._selection["stabilize"] or own != self._group._native
            else self._group
        )

    @property
    def is_finite(self) -> bool:
        """Whether the constraints or a limit bound the set."""
        return self._native.is_finite() or self._selection["limit"] is not None

    def count(self, *, enumerate: bool = False) -> int:
        """The exact number of vectors: by a formula, or with `enumerate` by walking them."""
        limit = self._selection["limit"]
        if limit is None and self._selection["after"] is None:
            return self._native.count(bool(enumerate), self._watch)
        if limit is None and not self.is_finite:
            return self._native.count(True, self._watch)
        return sum(len(batch) for batch in self.batches(1 << 16))

    def count_by_sum(self) -> dict[int, int]:
        """The count for each sum that occurs."""
        self._check_whole("count_by_sum")
        return dict(self._native.count_by_sum())

    def plan(self) -> Plan:
        """How the list would be made, and a forecast. It takes at most about two seconds."""
        return Plan._from_json(self._native.plan())

    def shard(self, index: int, count: int) -> Vectors:
        """Part `index` of `count`, from 0. The parts are disjoint and cover the set."""
        if self._selection["limit"] is not None:
            raise ValueError("a set with a limit cannot be cut into shards")
        part = tuple(
            _convert.natural(each, "shard", _convert.LARGEST_SUM) for each in (index, count)
        )
        return self._with(shards=[*self._selection["shards"], part])

    def sample(
        self,
        n: int = 1,
        seed: int | None = None,
        *,
        weighted: bool = False,
        approximate: bool = False,
    ) -> list[Vector]:
        """`n` independent vectors, uniform over orbits or `weighted` by their sizes.

        A seed gives the same sample as in the command, on every machine. With `approximate`, a
        Markov chain draws them, which promises only that they satisfy the constraints.
        """
        self._check_whole("sample")
        seed = (
            random.getrandbits(64)
            if seed is None
            else _convert.natural(seed, "seed", _convert.LARGEST_SUM)
        )
        size = _convert.natural(n, "n")
        drawn = self._native.sample(size, seed, bool(weighted), bool(approximate))
        return [tuple(each) for each in drawn]

    def maximize(
        self,
        objective: Any,
        linear: Any = None,
        *,
        all: bool = False,
        n: int | None = None,
        time: float | None = None,
        seed: int = 0,
        path: str | os.PathLike[str] | None = None,
        resume: bool = False,
    ) -> Optimum:
        """A vector at which the objective is greatest; or `all` such orbits, or the `n` best.

        The objective is a text in the language of conditions. Or it is a symmetric matrix M of
        floats, for x·Mx + `linear`·x; then M may be None. The group must preserve it.

        With `time`, the search settles for the best that it finds in about so many seconds.
        With `path`, it also writes them as `orbitgen optimize -o` does, and can `resume`.
        """
        return self._optimize(objective, linear, False, all, n, time, seed, path, resume)

    def minimize(
        self,
        objective: Any,
        linear: Any = None,
        *,
        all: bool = False,
        n: int | None = None,
        time: float | None = None,
        seed: int = 0,
        path: str | os.PathLike[str] | None = None,
        resume: bool = False,
    ) -> Optimum:
        """As `maximize`, for the least values."""
        return self._optimize(objective, linear, True, all, n, time, seed, path, resume)

    def _optimize(
        self,
        objective: Any,
        linear: Any,
        is_minimized: bool,
        every: bool,
        n: int | None,
        time: float | None,
        seed: int,
        path: str | os.PathLike[str] | None,
        resume: bool,
    ) -> Optimum:
        self._check_whole("a search for the best")
        if every and n is not None:
            raise ValueError("all and n are two answers: choose one")
        goal = _optimum.goal(objective, linear, self._group.degree)
        asked: dict[str, object] = {
            "is_minimized": is_minimized,
            "all": bool(every),
            "count": None if n is None else _convert.natural(n, "n", least=1),
            "seconds": None if time is None else float(time),
            "seed": _convert.natural(seed, "seed", _convert.LARGEST_SUM),
            "path": path,
            "resume": bool(resume),
        }
        text, notices = self._native.optimize(goal, asked, self._watch)
        for notice in notices:
            warnings.warn(notice, stacklevel=3)
        return Optimum._from_json(text, has_floats=not isinstance(goal, str))

    def batches(
        self, size: int = 100_000, *, dtype: DTypeLike | None = None, orbit_size: bool = False
    ) -> Iterator[Any]:
        """Arrays of `size` rows; the last may have fewer.

        Their type is the narrowest unsigned one that the constraints allow, unless `dtype` is
        given. With `orbit_size`, each comes in a pair with the list of its orbits' sizes.
        """
        import numpy as np

        chunks = self._weighed_batches(size, bool(orbit_size))

        def arrays() -> Iterator[Any]:
            for array, sizes in chunks:
                converted = array if dtype is None else array.astype(dtype)
                if not np.can_cast(array.dtype, converted.dtype) and (converted != array).any():
                    raise ValueError(f"the entries do not fit in {converted.dtype}")
                yield (converted, sizes.tolist()) if orbit_size else converted

        return arrays()

    def _weighed_batches(
        self, size: int, orbit_size: bool = True
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """Batches, each with an array of its orbits' sizes if those are wanted."""
        import numpy as np

        size = _convert.natural(size, "the size of a batch", 2**62, least=1)
        native = np.dtype(f"<u{self._native.entry_bytes()}")
        chunks = iter(self._native.stream(size, orbit_size, self._watch).next_chunk, None)
        return (
            (
                data.view(native).reshape(rows, self._group.degree),
                np.array(large, object) if large else small,
            )
            for data, rows, small, large in chunks
        )

    def index(self) -> Index:
        """The list in memory, to look up ranks and phases. One that would not fit is refused."""
        return Index(self)

    def to_numpy(self, dtype: DTypeLike | None = None, *, packed: bool = False) -> NDArray[Any]:
        """All the vectors, as the rows of one array. Its type is as for `batches`.

        With `packed`, each vector of up to 64 entries 0 and 1 is one `uint64`, with the last entry
        in bit 0.
        """
        import numpy as np

        degree, width = self._group.degree, self._native.entry_bytes()
        if packed and (degree > 64 or self._native.largest_entry() > 1 or dtype is not None):
            raise ValueError("packed needs up to 64 entries that are bounded by 1, and no dtype")
        if self._selection["limit"] is None:
            count = self._known_count()
            if (
                count is not None
                and count * (8 if packed else degree * width) > _LARGEST_ARRAY_BYTES
            ):
                raise ValueError(
                    f"{count} vectors are past the limit of an array, 128 GB: use batches"
                )
        if packed:
            words = [_tables.pack(batch) for batch in self.batches(1 << 15)]
            return np.concatenate([np.empty(0, np.uint64), *words])
        empty = np.empty((0, degree), dtype=f"u{width}" if dtype is None else dtype)
        array: NDArray[Any] = next(self.batches(2**62, dtype=dtype), empty)
        return array

    def write(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        orbit_size: bool = False,
        resume: bool = False,
    ) -> int:
        """Writes the list as `orbitgen list -o` does, and returns the number of vectors.

        The file appears whole or not at all, and `resume` continues a call that was stopped,
        or a run of the command.
        """
        count, notices = self._native.write(path, format, bool(orbit_size), bool(resume))
        for notice in notices:
            warnings.warn(notice, stacklevel=2)
        return count

    def _known_count(self) -> int | None:
        """Raises for an infinite set. None if only a walk could tell."""
        try:
            return self._native.count_by_formula()
        except ValueError:
            if not self._native.is_finite():
                raise
            return None

    def _with(self, threads: int | None = None, **changes: Any) -> Vectors:
        return Vectors(self._group, {**self._selection, **changes}, threads or self._threads)

    def _check_whole(self, what: str) -> None:
        if self._selection["limit"] is not None or self._selection["after"] is not None:
            raise ValueError(f"{what} needs a set without limit or after")

    def __iter__(self) -> Iterator[Vector]:
        return self._native.stream(None, False, self._watch)

    def __getitem__(self, rank: int) -> Vector:
        """The vector with this rank. It walks the list so far, so for many, use `index`."""
        rank, limit = _convert.natural(rank, "a rank", 2**64 - 1), self._selection["limit"]
        if self._selection.get("form") == "any":
            raise TypeError("a list in any form has no fixed order: use index()")
        if limit is not None and rank >= limit:
            raise IndexError(f"there is no rank {rank}: the list has a limit of {limit} vectors")
        try:
            return tuple(self._native.at_rank(rank))
        except ValueError as error:
            if str(error).startswith("there is no rank"):
                raise IndexError(*error.args) from None
            raise

    def __len__(self) -> int:
        # `list` asks for the length first, and would then pay for a count that it does not need.
        raise TypeError("a set of vectors has no len(): use count(), which may take a search")

    def __contains__(self, vector: object) -> bool:
        try:
            entries = _convert.entries(vector)
        except (TypeError, ValueError):
            return False
        if not self._native.contains(entries):
            return False
        if not any(
            self._selection[name] not in (None, []) for name in ("shards", "after", "limit")
        ):
            return True
        # Only a walk tells which vectors a part has. An endless one is in graded order.
        for other in self:
            if list(other) == entries:
                return True
            if not self.is_finite and sum(other) > sum(entries):
                break
        return False

    def _key(self) -> dict[str, Any]:
        """What was asked for, without what is as by default."""
        return {
            name: _listed(value)
            for name, value in self._selection.items()
            if value not in (None, [], 0) or name in _MAY_BE_ZERO and value == 0
        }

    def __eq__(self, other: object) -> bool:
        """Whether the same was asked of equal groups. The threads play no part."""
        if not isinstance(other, Vectors):
            return NotImplemented
        return self._key() == other._key() and self._group == other._group

    def __hash__(self) -> int:
        return hash((self._group, frozenset(self._key())))

    def __bool__(self) -> bool:
        """Whether there is a vector. It takes the quickest way to one."""
        if self._selection["limit"] == 0:
            return False
        if self._selection["after"] is not None:
            return next(iter(self), None) is not None
        return not self._native.is_empty()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("the vectors are not stored, so an array of them is always a copy")
        return self.to_numpy(dtype)

    def __repr__(self) -> str:
        given = (f", {name}={self._selection[name]!r}" for name in self._key())
        group = repr(self._group)
        if len(group) > _LONGEST_GROUP_TEXT:
            group = f"a group of degree {self._group.degree}"
        return f"<Vectors of {group}{''.join(given)}>"

    def _repr_svg_(self) -> str:
        """For notebooks: the count and the first few, as far as each is found in a second."""
        return self._native.preview()

    def _repr_html_(self) -> str:
        return f"<div>{self._repr_svg_()}</div>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Vectors, (self._group, self._selection, self._threads)
