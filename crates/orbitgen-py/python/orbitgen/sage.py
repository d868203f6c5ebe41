"""A stand-in for Sage's `IntegerVectorsModPermutationGroup`. It works with Sage or without.

>>> from orbitgen.sage import IntegerVectorsModPermutationGroup
>>> IntegerVectorsModPermutationGroup("(1,2,3)", sum=3).list()
[[3, 0, 0], [2, 1, 0], [2, 0, 1], [1, 1, 1]]
"""

from __future__ import annotations

import builtins
import functools
import itertools
import math
import operator
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from . import _convert
from ._group import Group
from ._sage_elements import Element
from ._sage_elements import PlainElement as _Element
from ._sage_parent import (
    HAS_SAGE,
    NotAnElement,
    Parent,
    category,
    check_natural,
    from_sage,
    refusal,
)

__all__ = ["IntegerVectorsModPermutationGroup"]


class _EmptySet(StopIteration, ValueError):
    """The set has no element to give."""


class _Ambient:
    """All vectors within the constraints, for users without Sage."""

    def __init__(self, within: IntegerVectorsModPermutationGroup) -> None:
        self._vectors = Group(f"trivial:{within.n}").vectors(within._sum, within._max_part)

    def __contains__(self, vector: object) -> bool:
        return vector in self._vectors

    def __iter__(self) -> Iterator[_Element]:
        return map(_Element, self._vectors)

    def cardinality(self) -> float:
        return self._vectors.count() if self._vectors.is_finite else math.inf


class IntegerVectorsModPermutationGroup(Parent):
    """The canonical vectors under `G`, with a given `sum` and entries up to `max_part`.

    `G` is a Sage group on any domain, or anything that `orbitgen.Group` takes. `sgs` is accepted
    and not needed. Vectors come by increasing sum, then in decreasing lexicographic order.
    Where Sage is installed, this is one of its parents, in the categories of Sage's own class.
    """

    # The categories would give it a length, and `list` would then count before it starts.
    __len__ = None

    def __init__(self, G: Any, sum: Any = None, max_part: Any = None, sgs: Any = None) -> None:
        check_natural([sum, max_part])
        # Sage swaps the class for one that also has the methods of the category.
        self._class, self._given, self._group = type(self), G, Group(G)
        self.n = self._group.degree
        self._sum = _convert.optional(sum, "sum", _convert.LARGEST_SUM)
        self._max_part = _convert.optional(max_part, "max_part")
        if self.n == 0 and self._sum is None and self._max_part is None:
            self._sum = 0
        self._vectors = self._group.vectors(self._sum, self._max_part)
        super().__init__(category=category(self.is_finite()))
        own = {"_parent": self, "__slots__": ()}
        self.element_class = type("Element", (Element,), own) if HAS_SAGE else _Element
        self._element: Callable[[Iterable[int]], _Element] = functools.partial(
            tuple.__new__, self.element_class
        )

    def permutation_group(self) -> Any:
        """The group, as it was given."""
        return self._given

    def is_finite(self) -> bool:
        """Whether a sum or a largest part bounds the set."""
        return self._vectors.is_finite

    def is_empty(self) -> bool:
        """Whether no vector satisfies the constraints."""
        return next(iter(self), None) is None

    def cardinality(self) -> Any:
        """The exact number of elements, or infinity."""
        if not self.is_finite():
            return from_sage("rings.infinity", "Infinity") or math.inf
        return (from_sage("rings.integer", "Integer") or int)(self._vectors.count())

    def list(self) -> builtins.list[_Element]:
        """All the elements."""
        self._check_finite("list")
        return builtins.list(self)

    def first(self) -> _Element:
        """The first element."""
        for element in self:
            return element
        raise _EmptySet("the set is empty")

    def last(self) -> _Element:
        """The last element."""
        self._check_finite("find the last element of")
        return deque(itertools.chain([self.first()], self), maxlen=1)[0]

    def an_element(self) -> _Element:
        """The first element."""
        if self.is_empty():
            raise from_sage("categories.sets_cat", "EmptySetError") or _EmptySet("the set is empty")
        return self.first()

    def some_elements(self) -> builtins.list[_Element]:
        """The first hundred elements."""
        return builtins.list(itertools.islice(self, 100))

    def random_element(self) -> _Element:
        """A uniform element. Under Sage, `set_random_seed` makes it repeatable."""
        self._check_finite("draw uniformly from")
        bits = from_sage("misc.prandom", "getrandbits")
        return self._element(self._vectors.sample(1, bits(64) if bits else None)[0])

    def unrank(self, index: int) -> _Element:
        """The element at this place, from 0."""
        for element in itertools.islice(self, _convert.natural(index, "index", sys.maxsize), None):
            return element
        raise ValueError(f"the set has no element number {index}")

    def rank(self, v: Any) -> int:
        """The place of an element, from 0."""
        element = self(v)
        return next(index for index, other in enumerate(self) if other == element)

    def next(self, obj: Any) -> _Element:
        """The element after `obj`."""
        for later in self._group.vectors(self._sum, self._max_part, after=self(obj), limit=1):
            return self._element(later)
        raise _EmptySet(f"{obj} is the last element")

    def map_reduce(
        self,
        map_function: Callable[[Any], Any] | None = None,
        reduce_function: Callable[[Any, Any], Any] | None = None,
        reduce_init: Any = None,
    ) -> Any:
        """Folds the images of the elements. By default it adds up ones, from 0."""
        self._check_finite("reduce")
        images = map(map_function or (lambda _: 1), self)
        start = 0 if reduce_init is None else reduce_init
        return functools.reduce(reduce_function or operator.add, images, start)

    def is_canonical(self, v: Any, check: bool = True) -> bool:
        """Whether `v` is the greatest of its orbit. The constraints play no part."""
        return bool(self._group.is_canonical(self._entries(v)))

    def retract(self, elt: Any) -> _Element:
        """The canonical form of a vector that satisfies the constraints."""
        return self(self._group.canonical(self._entries(elt)))

    def lift(self, elt: Any) -> builtins.list[int]:
        """An element, as a plain list."""
        return builtins.list(elt)

    def orbit(self, v: Any) -> set[_Element]:
        """The orbit of any vector."""
        return set(map(self._element, self._group.orbit(self._entries(v))))

    def ambient(self) -> Any:
        """The set that this one is a quotient of: under Sage, its `IntegerVectors`."""
        vectors = from_sage("combinat.integer_vector", "IntegerVectors")
        if vectors is None:
            return _Ambient(self)
        if self._sum is None and self._max_part is None:
            return vectors(length=self.n)
        bound = {} if self._max_part is None else {"max_part": self._max_part}
        # Sage's own class forgets the length here. Ours keeps it, and prints as Sage's does.
        # Unlike `IntegerVectors`, this class shares no objects, so renaming one touches no other.
        constrained = from_sage("combinat.integer_vector", "IntegerVectorsConstraints")
        ambient = constrained(self._sum, self.n, **bound)
        ambient.rename(repr(vectors(n=self._sum, **bound)))
        return ambient

    def roots(self) -> builtins.list[_Element]:
        """The root of the generation tree: the zero vector."""
        return [self._element([0] * self.n)]

    def children(self, x: Any) -> builtins.list[_Element]:
        """The canonical children of `x` in the generation tree, whatever the constraints."""
        father = self._entries(x)
        last = max((position for position, entry in enumerate(father) if entry), default=0)
        raised = ([*father[:at], father[at] + 1, *father[at + 1 :]] for at in range(last, self.n))
        return [self._element(child) for child in raised if self._group.is_canonical(child)]

    def elements_of_depth_iterator(self, depth: int = 0) -> Iterator[_Element]:
        """A level of the tree: the canonical vectors of this sum, whatever the constraints."""
        return map(self._element, self._group.vectors(_convert.natural(depth, "depth")))

    def breadth_first_search_iterator(self) -> Iterator[_Element]:
        """The levels of the tree in turn. As in Sage, the constraints do not end them."""
        return map(self._element, self._group.vectors())

    def depth_first_search_iterator(self) -> Iterator[_Element]:
        """The elements in their usual order, as in Sage."""
        return iter(self)

    def subset(self, sum: Any = None, max_part: Any = None) -> IntegerVectorsModPermutationGroup:
        """The elements that also have this sum or largest part."""
        if None not in (sum, self._sum) and sum != self._sum:
            raise ValueError(f"every element has the sum {self._sum}, not {sum}")
        bound = min((each for each in (max_part, self._max_part) if each is not None), default=None)
        return self._class(self._given, self._sum if sum is None else sum, bound)

    def _entries(self, vector: Any) -> builtins.list[int]:
        try:
            entries = _convert.entries(vector)
        except (TypeError, ValueError) as error:
            as_in_sage = f"{vector} should be a list or an integer vector"
            raise NotAnElement(as_in_sage if HAS_SAGE else str(error)) from error
        if len(entries) != self.n:
            raise NotAnElement(
                f"the vector has {len(entries)} entries, but the group acts on {self.n} points"
            )
        return entries

    def _check_finite(self, action: str) -> None:
        if not self.is_finite():
            remedy = "" if HAS_SAGE else ": give a sum or a max_part"
            raise NotImplementedError(f"cannot {action} an infinite set{remedy}")

    def _check(self, vector: Any) -> None:
        entries = self._entries(vector)
        if entries not in self._vectors:
            cause = f"{entries} is not canonical, or breaks a constraint"
            if self._sum not in (None, sum(entries)):
                raise refusal(cause, f"{entries} should be an integer vector of sum {self._sum}")
            raise refusal(cause)

    def __call__(self, v: Any, check: bool = True) -> _Element:
        element = self._element(self._entries(v))
        if check:
            self._check(element)
        return element

    _element_constructor_ = __call__

    def __contains__(self, v: object) -> bool:
        return v in self._vectors

    def __iter__(self) -> Iterator[_Element]:
        return map(self._element, self._vectors)

    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return self.list()[index] if index < 0 else self.unrank(index)
        if index.stop is None or min(index.start or 0, index.stop, index.step or 1) < 0:
            return self.list()[index]
        return builtins.list(itertools.islice(self, index.start, index.stop, index.step))

    def _key(self) -> tuple[Group, int | None, int | None]:
        return self._group, self._sum, self._max_part

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntegerVectorsModPermutationGroup) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return self._class, (self._given, self._sum, self._max_part)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of release 2c8e9cc hold the attributes."""
        IntegerVectorsModPermutationGroup.__init__(
            self, state["_given"], state["_sum"], state["_max_part"]
        )

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        """The same words as Sage prints, so that doctests keep passing."""
        total = "" if self._sum is None else f" and of sum {self._sum}"
        parts = (
            "" if self._max_part is None else f" whose entries are in {{0, ..., {self._max_part}}}"
        )
        kind = "Vectors" if total and parts else "Integer vectors"
        action = f"enumerated up to the action of {self._given!r}"
        return f"{kind} of length {self.n}{total}{parts} {action}"
