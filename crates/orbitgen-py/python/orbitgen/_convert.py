"""Checking what callers pass, so that bad input is a ValueError or a TypeError that names it."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Set
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

LARGEST_ENTRY = 2**32 - 1
LARGEST_SUM = 2**64 - 1
_MOST_LISTED = 2**20


def natural(value: Any, name: str, largest: int = LARGEST_ENTRY, least: int = 0) -> int:
    """Takes any kind of integer, and 3.0 for 3."""
    try:
        number = operator.index(value)
    except TypeError:
        if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
            raise TypeError(f"{name} must be a whole number, not {value!r}") from None
        if not float(value).is_integer():
            raise ValueError(f"{name}: {value} is not a whole number") from None
        number = int(value)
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


def entries(vector: Any, name: str = "an entry") -> list[int]:
    if isinstance(vector, str | Mapping | Set):
        raise TypeError(f"expected a sequence of integers, not {type(vector).__name__}")
    return [
        entry if type(entry) is int and 0 <= entry <= LARGEST_ENTRY else natural(entry, name)
        for entry in (vector.tolist() if hasattr(vector, "tolist") else vector)
    ]


def is_table(value: Any) -> bool:
    if hasattr(value, "ndim"):
        return bool(value.ndim > 1)
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], Iterable)


def table(rows: Any) -> NDArray[np.uint32]:
    import numpy as np

    array = np.asarray(rows)
    if array.ndim != 2:
        raise ValueError(f"expected a table of two dimensions, not {array.ndim}")
    if array.dtype.kind not in "biuf":
        return np.array([entries(row) for row in array], dtype=np.uint32)
    with np.errstate(invalid="ignore"):
        converted = np.ascontiguousarray(array, dtype=np.uint32)
    for row, column in np.argwhere(converted != array)[:1]:
        natural(array[row, column].item(), f"row {row + 1}, column {column + 1}")
    return converted


def listed(numbers: Any, name: str) -> list[int]:
    """A number, some numbers, or the command's text, such as "1-4,9"."""
    if isinstance(numbers, str):
        ends = [item.split("-", 1) for item in numbers.split(",")]
        spans: list[Any] = [range(int(pair[0]), int(pair[-1]) + 1) for pair in ends]
        if not all(spans):
            raise ValueError(f'{name}: "{numbers}" has a range that does not increase')
    else:
        spans = [numbers if isinstance(numbers, Iterable) else [numbers]]
    if any(isinstance(span, range) and span[_MOST_LISTED:] for span in spans):
        raise ValueError(f"{name}: a list may have {_MOST_LISTED} numbers, which is the limit")
    return [natural(number, name) for span in spans for number in span]


def points(given: Any, name: str) -> list[int]:
    """Points from 1 to points from 0."""
    numbers = listed(given, name)
    if 0 in numbers:
        raise ValueError(f"{name}: points count from 1 here")
    return [number - 1 for number in numbers]


def pairs(given: Any, name: str) -> list[tuple[Any, Any]]:
    """A mapping from points, pairs of points and numbers, or the command's "POINTS:NUMBERS"."""
    items = (
        given.items()
        if isinstance(given, Mapping)
        else [given]
        if isinstance(given, str)
        else given
    )
    split = [item.split(":") if isinstance(item, str) else item for item in items]
    if not all(isinstance(item, list | tuple) and len(item) == 2 for item in split):
        raise TypeError(f"{name} takes a mapping from points to numbers, or a list of such pairs")
    return [(on, numbers) for on, numbers in split]


def contents(given: Any) -> list[tuple[list[int] | None, list[int]]]:
    def counts(numbers: Any) -> list[int]:
        return entries(
            map(int, numbers.split(",")) if isinstance(numbers, str) else numbers, "content"
        )

    if given is None:
        return []
    given = given if isinstance(given, str | Mapping) else list(given)
    has_points = (
        ":" in given
        if isinstance(given, str)
        else isinstance(given, Mapping) or any(isinstance(item, Iterable) for item in given)
    )
    if not has_points:
        return [(None, counts(given))]
    return [
        (None if on is None else points(on, "content"), counts(numbers))
        for on, numbers in pairs(given, "content")
    ]


def sums(given: Any) -> tuple[int, int | None]:
    """A number, a `range`, a pair that includes both ends, or the command's "A..B"."""
    if isinstance(given, str):
        ends = [int(end) if end else None for end in given.split("..", 1)]
        given = (ends[0], ends[-1])
    elif isinstance(given, range):
        if given.step != 1:
            raise ValueError("sum: a range must have the step 1")
        given = (given.start, given.stop - 1) if given else (1, 0)
    least, greatest = given if isinstance(given, tuple | list) else (given, given)
    return optional(least, "sum", LARGEST_SUM) or 0, optional(greatest, "sum", LARGEST_SUM)
