"""Warnings that point at the user's own line."""

from __future__ import annotations

import inspect
import warnings


def warn(message: str) -> None:
    """Gives a warning at the first caller outside this package, however deep the call is."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("orbitgen."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
