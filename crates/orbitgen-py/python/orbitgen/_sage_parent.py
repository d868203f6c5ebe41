"""What `orbitgen.sage` takes from Sage where that is installed, and has in its place elsewhere."""

from __future__ import annotations

import builtins
import importlib
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any


def _load_sage() -> bool:
    """Sage's modules import one another in circles, so only its entry points can come first."""
    if "sage.rings.integer" in sys.modules:
        return True
    for entry in ("sage.all", "sage.all__sagemath_categories"):
        try:
            importlib.import_module(entry)
        except ImportError:
            continue
        return True
    return False


HAS_SAGE = _load_sage()


def from_sage(module: str, name: str) -> Any:
    """Something of Sage's, or None if that part of it is not installed."""
    try:
        return getattr(importlib.import_module(f"sage.{module}"), name) if HAS_SAGE else None
    except ImportError:
        return None


class NotAnElement(AssertionError, ValueError):
    """Sage asserts where the rest of this package raises ValueError. This is both."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _not_an_element, self.args


# Doctests compare the name that a traceback shows.
NotAnElement.__module__ = "builtins"
NotAnElement.__name__ = NotAnElement.__qualname__ = "AssertionError"


def _not_an_element(*words: str) -> NotAnElement:
    return NotAnElement(*words)


def refusal(cause: str, *as_in_sage: str) -> NotAnElement:
    """Under Sage it has Sage's words, which may be none, and the traceback shows the cause."""
    if not HAS_SAGE:
        return NotAnElement(cause)
    error = NotAnElement(*as_in_sage)
    error.__cause__ = ValueError(cause)
    return error


class PlainParent:
    """The part of Sage's `Parent` that has a meaning without it."""

    def __init__(self, category: Any) -> None:
        pass

    def map(self, f: Callable[[Any], Any]) -> Iterator[Any]:
        """The images of the elements."""
        return builtins.map(f, self)

    def _repr_(self) -> str:
        raise NotImplementedError

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._repr_()


if TYPE_CHECKING:
    Parent = PlainParent
else:
    Parent = from_sage("structure.parent", "Parent") or PlainParent


def category(is_finite: bool) -> Any:
    """That of Sage's own class."""
    if not HAS_SAGE:
        return None
    sets = from_sage("categories.enumerated_sets", "EnumeratedSets")()
    return (sets.Finite(), sets.Finite().Quotients()) if is_finite else sets.Infinite().Quotients()


def check_natural(numbers: Iterable[Any]) -> None:
    """A negative number is refused in Sage's words."""
    naturals = from_sage("rings.semirings.non_negative_integer_semiring", "NN")
    for number in numbers if naturals is not None else ():
        if hasattr(number, "__index__") and number < 0:
            naturals(number)
