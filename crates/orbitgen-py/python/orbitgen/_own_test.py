"""The user's own tests, `prune` and `keep`, as the engine calls them."""

from __future__ import annotations

import atexit
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import _native
from ._fingerprint import fingerprint

if TYPE_CHECKING:
    from numpy.typing import NDArray

BatchTest = Callable[["NDArray[Any]"], Any]
Judge = Callable[["NDArray[Any]", list[int]], list[bool]]

KEYWORDS = ("prune", "keep")

atexit.register(_native.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.forget_threads)


def judge(keyword: str, test: BatchTest, length: int) -> tuple[str, Judge]:
    """A name for the state of a run, and a function that says which prefixes are rejected."""
    import numpy as np

    if not callable(test):
        raise TypeError(f"{keyword} must be a function of a NumPy batch, not {test!r}")

    def rejected(entries: NDArray[Any], lengths: list[int]) -> list[bool]:
        is_chosen = np.arange(length) < np.array(lengths)[:, None]
        batch = np.zeros(is_chosen.shape, dtype=np.int64)
        batch[is_chosen] = entries
        is_asked = is_chosen.all(axis=1) | (keyword == "prune")
        verdicts = np.zeros(len(batch), dtype=bool)
        if rows := int(is_asked.sum()):
            answer = np.asarray(test(batch[is_asked]))
            if answer.shape != (rows,) or answer.dtype != bool:
                raise ValueError(
                    f"{keyword} must return one bool for each of the {rows} rows, "
                    f"not {answer.dtype} of shape {answer.shape}"
                )
            verdicts[is_asked] = answer if keyword == "prune" else ~answer
        return list(map(bool, verdicts))

    return f"{keyword}={fingerprint(test)}", rejected
