"""Checking what callers pass, so that bad input is a ValueError or a TypeError that names it."""

from __future__ import annotations

import numbers
import operator
import os
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from ._native import Grammar

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

LARGEST_ENTRY = 2**32 - 1
LARGEST_SUM = 2**64 - 1

_Parsed = TypeVar("_Parsed")


def _whole(value: Any, name: str) -> int:
    """Compares in the value's own type, since a float would round what is nearly whole."""
    try:
        number = int(value)
    except (ArithmeticError, TypeError, ValueError):
        number = None
    # SymPy's floats equal no integer, but their difference is zero.
    if number is None or not (value == number or getattr(value - number, "is_zero", None) is True):
        raise ValueError(f"{name}: {value} is not a whole number")
    return number


def check_unmasked(array: Any) -> None:
    mask = getattr(array, "mask", None)
    if mask is not None and not callable(mask) and mask.any():
        raise ValueError("the array has masked entries: fill them, or leave their rows out")


def natural(value: Any, name: str, largest: int = LARGEST_ENTRY, least: int = 0) -> int:
    """Takes any kind of integer, and 3.0 for 3."""
    try:
        check_unmasked(value)
        number = operator.index(value)
    except TypeError:
        if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
            raise TypeError(f"{name} must be a whole number, not {value!r}") from None
        number = _whole(value, name)
    if number < least:
        raise ValueError(
            f"{name}: {number} is {'negative' if number < 0 else f'less than {least}'}"
        )
    if number > largest:
        raise ValueError(f"{name} is above {largest}, which is the limit")
    return number


def optional(value: Any, name: str, largest: int = LARGEST_ENTRY) -> int | None:
    return None if value is None else natural(value, name, largest)


def thread_count(threads: int | None) -> int:
    return 0 if threads is None else natural(threads, "threads", 1024, least=1)


def is_sage_matrix(value: Any) -> bool:
    return hasattr(value, "nrows") and hasattr(value, "base_ring")


def is_iterable(value: Any) -> bool:
    """Sage's vectors iterate by index, which `Iterable` does not see."""
    return isinstance(value, Iterable) or hasattr(value, "__len__") and hasattr(value, "base_ring")


def entries(vector: Any, name: str = "an entry") -> list[int]:
    if isinstance(vector, str | Mapping | Set):
        raise TypeError(f"expected a sequence of integers, not {type(vector).__name__}")
    check_unmasked(vector)
    if is_sage_matrix(vector):
        vector = vector.list()
    return [
        entry if type(entry) is int and 0 <= entry <= LARGEST_ENTRY else natural(entry, name)
        for entry in (vector.tolist() if hasattr(vector, "tolist") else vector)
    ]


def is_table(value: Any, degree: int) -> bool:
    """A matrix of Sage's is one vector, row by row, unless each row is a vector."""
    if is_sage_matrix(value):
        return bool(value.ncols() == degree)
    if hasattr(value, "ndim"):
        return bool(value.ndim > 1)
    return isinstance(value, list | tuple) and bool(value) and is_iterable(value[0])


def array(rows: Any) -> NDArray[Any]:
    """As NumPy makes it, but with Sage's matrices and vectors read, and masks refused."""
    import numpy as np

    if is_sage_matrix(rows):
        return np.array(entries(rows), dtype=np.uint32).reshape(rows.dimensions())
    for each in rows if isinstance(rows, list | tuple) else [rows]:
        check_unmasked(each)
    if isinstance(rows, list | tuple):
        rows = [entries(row) if hasattr(row, "base_ring") else row for row in rows]
    return np.asarray(rows)


def table(rows: Any) -> NDArray[np.uint32]:
    import numpy as np

    given = array(rows)
    if given.ndim != 2:
        raise ValueError(f"expected a table of two dimensions, not {given.ndim}")
    if given.dtype.kind not in "biuf":
        return np.array([entries(row) for row in given], dtype=np.uint32).reshape(given.shape)
    with np.errstate(invalid="ignore"):
        converted = np.ascontiguousarray(given, dtype=np.uint32)
    for row, column in np.argwhere(converted != given)[:1]:
        natural(given[row, column], f"row {row + 1}, column {column + 1}")
    return converted


def _parsed(rule: Callable[[str], _Parsed], text: str, name: str) -> _Parsed:
    """Reads text by the command's grammar. Digits may be of any script, as for `int`."""
    try:
        return rule("".join(str(unicodedata.decimal(each, each)) for each in text))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _values(given: Any, name: str) -> list[int]:
    """A number, some numbers, or text such as "1-4,9"."""
    if isinstance(given, str):
        return _parsed(Grammar.values, given, name)
    if isinstance(given, range) and given[Grammar.MOST_LISTED :]:
        raise ValueError(
            f"{name}: a list may have {Grammar.MOST_LISTED} numbers, which is the limit"
        )
    return [natural(each, name) for each in (given if is_iterable(given) else [given])]


def _points(given: Any, name: str) -> list[int]:
    """Points from 1 to points from 0."""
    if isinstance(given, str):
        return _parsed(Grammar.points, given, name)
    numbers = _values(given, name)
    if 0 in numbers:
        raise ValueError(f"{name}: points count from 1 here")
    return [number - 1 for number in numbers]


def _items(given: Any, name: str) -> list[Any]:
    """Each is text, or a pair of points and numbers. `given` is a mapping, a text, or a list."""
    if isinstance(given, str):
        return [given]
    items = list(given.items() if isinstance(given, Mapping) else given)
    for item in items:
        if not (isinstance(item, str) or isinstance(item, list | tuple) and len(item) == 2):
            raise TypeError(
                f"{name} takes a mapping from points to numbers, or a list of such pairs"
            )
    return items


def allowed(given: Any) -> list[tuple[list[int], list[int]]]:
    return [
        _parsed(Grammar.allowed, item, "allow")
        if isinstance(item, str)
        else (_points(item[0], "allow"), _values(item[1], "allow"))
        for item in ([] if given is None else _items(given, "allow"))
    ]


def _content(item: Any) -> tuple[list[int] | None, list[int]]:
    if isinstance(item, str):
        return _parsed(Grammar.content, item, "content")
    on, counts = item
    points = None if on is None else _points(on, "content")
    if isinstance(counts, str):
        return points, _parsed(Grammar.counts, counts, "content")
    return points, entries(counts, "content")


def contents(given: Any) -> list[tuple[list[int] | None, list[int]]]:
    if given is None:
        return []
    if not isinstance(given, str | Mapping):
        given = list(given)
        if not any(isinstance(item, Iterable) for item in given):
            given = [(None, given)]
    return [_content(item) for item in _items(given, "content")]


def sums(given: Any) -> tuple[int, int | None]:
    """A number, a `range`, a pair that includes both ends, or the command's "A..B"."""
    if isinstance(given, str):
        return _parsed(Grammar.range, given or "..", "sum")
    if isinstance(given, range):
        if given.step != 1:
            raise ValueError("sum: a range must have the step 1")
        given = (given.start, given.stop - 1) if given else (1, 0)
    least, greatest = given if isinstance(given, tuple | list) else (given, given)
    return optional(least, "sum", LARGEST_SUM) or 0, optional(greatest, "sum", LARGEST_SUM)


def conditions(given: Any, name: str) -> list[str]:
    """A condition, "@FILE", a path, or a list of them."""
    lines = []
    for each in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        if not isinstance(each, str | os.PathLike):
            raise TypeError(f"{name} takes text such as 'x1 + x2 <= 1', or a path, not {each!r}")
        lines += Grammar.conditions(each if isinstance(each, str) else f"@{os.fspath(each)}")
    return lines


def margins(given: Any, name: str) -> list[list[int]]:
    """One sum for all, or one for each."""
    if isinstance(given, str):
        return [_parsed(Grammar.sums, given, name)]
    numbers = given if is_iterable(given) else [given]
    return [[natural(each, name, LARGEST_SUM) for each in numbers]]


def graphs(given: Any, name: str) -> list[str]:
    """One graph in graph6, or several."""
    texts = list(given) if is_iterable(given) and not isinstance(given, str | bytes) else [given]
    if not all(isinstance(text, str | bytes) for text in texts):
        raise TypeError(f"{name} takes graph6, such as networkx.to_graph6_bytes gives")
    return [text.decode("latin-1") if isinstance(text, bytes) else text for text in texts]


def _turn(value: Any) -> tuple[int, int]:
    if isinstance(value, str):
        (turn,) = _parsed(Grammar.turns, value, "character")
        return turn
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        raise TypeError(f"character: give fractions of a turn, as 1/4 for 1j, and not {value!r}")
    exact = Fraction(str(value))
    # Python's 1/3 is a float, and no order of a generator is likely to be this large.
    near = exact.limit_denominator(1 << 16)
    if isinstance(value, float) and abs(near - exact) < 1e-12:
        exact = near
    if exact.denominator >= 2**63:
        raise ValueError(f"character: {value!r} is no simple fraction of a turn")
    return exact.numerator % exact.denominator, exact.denominator


def turns(given: Any) -> list[tuple[int, int]]:
    if isinstance(given, str):
        return _parsed(Grammar.turns, given, "character")
    return [_turn(each) for each in (given if is_iterable(given) else [given])]
