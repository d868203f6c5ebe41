"""The elements of `orbitgen.sage`. They are tuples, which Sage's `Element` could not also be."""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Sequence
from functools import total_ordering
from typing import TYPE_CHECKING, Any, ClassVar

from ._sage_parent import from_sage

if TYPE_CHECKING:
    from .sage import IntegerVectorsModPermutationGroup


class PlainElement(tuple[int, ...]):
    """Immutable and hashable, and printed as a list, as Sage's elements are."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(builtins.list(self))

    def list(self) -> builtins.list[int]:
        return builtins.list(self)


class _InParent:
    """What an element and its clone have in common."""

    __slots__ = ()
    _parent: Any

    def parent(self) -> IntegerVectorsModPermutationGroup:
        """The set that it came from."""
        parent: IntegerVectorsModPermutationGroup = self._parent
        return parent

    def category(self) -> Any:
        return from_sage("categories.category_types", "Elements")(self._parent)

    def check(self) -> None:
        """Raises AssertionError unless it is canonical and satisfies the constraints."""
        self._parent._check(self)

    def clone(self, check: bool = True) -> Clone:
        """A copy to change in a `with` block, at whose end it is frozen and checked."""
        return Clone(self._parent, self.lift(), check)

    def lift(self) -> list[int]:
        return self.parent().lift(self)

    def rank(self) -> int:
        return self.parent().rank(self)

    def cartesian_product(self, *others: Any) -> Any:
        factors = self._parent.cartesian_product(*(other.parent() for other in others))
        return factors((self, *others))

    def is_mutable(self) -> bool:
        return False

    def is_immutable(self) -> bool:
        return not self.is_mutable()

    def set_immutable(self) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (self.lift(), False)


class Element(_InParent, PlainElement):
    """Each set has a subclass that names it, so an element is as small and quick as a tuple."""

    __slots__ = ()
    _parent: ClassVar[Any]  # type: ignore[misc]

    def __new__(cls, parent: Any, entries: Iterable[int], check: bool = True) -> Any:
        return parent(entries, check)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, _InParent):
            raise TypeError(
                "two orbits have no sum: add vector(v) + vector(w), or join tuple(v) + tuple(w)"
            )
        return tuple.__add__(self, other) if isinstance(other, tuple) else NotImplemented


@total_ordering
class Clone(_InParent, Sequence[int]):
    """Once frozen, it equals the element with its entries, and has the same hash."""

    def __init__(self, parent: Any, entries: builtins.list[int], check: bool) -> None:
        self._parent, self._entries, self._checks, self._is_mutable = parent, entries, check, True

    def is_mutable(self) -> bool:
        return self._is_mutable

    def set_immutable(self) -> None:
        self._is_mutable = False

    def list(self) -> builtins.list[int]:
        return builtins.list(self._entries)

    def __enter__(self) -> Clone:
        return self

    def __exit__(self, raised: object, *_: object) -> None:
        self.set_immutable()
        if self._checks and raised is None:
            self.check()

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Any) -> Any:
        return self._entries[index]

    def __setitem__(self, index: int, entry: int) -> None:
        if not self._is_mutable:
            raise ValueError("this vector is frozen: change a clone of it")
        self._entries[index] = entry

    def __eq__(self, other: object) -> bool:
        return tuple(self) == tuple(other) if isinstance(other, tuple | Clone) else NotImplemented

    def __lt__(self, other: object) -> bool:
        return tuple(self) < tuple(other) if isinstance(other, tuple | Clone) else NotImplemented

    def __hash__(self) -> int:
        if self._is_mutable:
            raise ValueError("a clone has no hash until it is frozen")
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(self._entries)
