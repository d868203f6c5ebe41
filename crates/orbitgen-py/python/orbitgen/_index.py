"""From a vector to the place of its orbit in a list, and back."""

from __future__ import annotations

import operator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native, _tables

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._vectors import Vectors


class Index:
    """A list that is held in memory, made by `Vectors.index`. Ranks count from 0.

    `rank` and `locate` take one vector or an array of them, with any leading shape. With `packed`,
    each vector is a word as `Vectors.to_numpy` gives it.
    """

    def __init__(self, vectors: Vectors, _words: NDArray[Any] | None = None) -> None:
        self.vectors = vectors
        self._native = _native.Index(vectors._native, _words)

    def __len__(self) -> int:
        return len(self._native)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self._native.bytes()

    def __getitem__(self, ranks: Any) -> Any:
        """A tuple for a number; for a slice, an array of ranks or a mask, an array of vectors."""
        import numpy as np

        length, degree = len(self), self.vectors._group.degree
        if isinstance(ranks, slice):
            wanted = np.arange(*ranks.indices(length))
        elif np.ndim(ranks) == 0:
            wanted = np.array(operator.index(ranks))
        else:
            wanted = np.asarray(ranks)
            if wanted.dtype == bool and wanted.shape == (length,):
                wanted = wanted.nonzero()[0]
            elif wanted.dtype.kind not in "iu" and wanted.size:
                raise TypeError(f"ranks are integers or a mask of {length}, and not {wanted.dtype}")
        for rank in wanted[(wanted >= length) | (wanted < -length)].flat[:1]:
            raise IndexError(f"there is no rank {rank}: the list has {length} vectors")
        flat = wanted.astype(np.int64).ravel() % max(length, 1)
        table = self._native.table(flat.astype(np.uintp)).reshape(*wanted.shape, degree)
        return tuple(table.tolist()) if wanted.ndim == 0 else table

    @cached_property
    def orbit_sizes(self) -> NDArray[Any]:
        """The size of each vector's orbit. It is computed when it is first asked for."""
        group = self.vectors.group
        sizes = self._native.orbit_sizes()
        if sizes is None:
            return _tables.signed(group.orbit_size(self[:]), group.order)
        return _tables.signed(sizes, group.order)

    def _places(self, vectors: Any, packed: bool, has_phases: bool) -> tuple[Any, Any]:
        own = _tables.rows(vectors, self.vectors._group._native, packed)
        ranks, phases = self._native.locate(own.flat, has_phases)
        phases = phases.view(complex).reshape(own.leading)[()] if has_phases else phases
        return ranks.reshape(own.leading)[()], phases

    def rank(self, vectors: Any, *, packed: bool = False) -> Any:
        """The rank of each vector's orbit, or −1 if that is not in the set."""
        return self._places(vectors, packed, False)[0]

    def locate(self, vectors: Any, *, packed: bool = False) -> tuple[Any, Any]:
        """Those ranks, and the phases χ(σ), where σ takes each vector to the one of its orbit.

        With fermions, a phase includes the sign. It is 0 where the rank is −1.
        """
        return self._places(vectors, packed, True)

    def __repr__(self) -> str:
        return f"<Index of {len(self)} vectors>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Index, (self.vectors, self._native.words())
