"""A name for a function, by which a resumed run can tell that it has been given another."""

from __future__ import annotations

import dis
import functools
import hashlib
from types import CodeType
from typing import Any


def _digest(parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _setting(value: Any) -> Any:
    """A captured value, if it is of a kind that says what a test does. Lists, flags and other
    objects are more often its working state, which differs from run to run."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int | float | str | bytes):
        return value
    if isinstance(value, tuple):
        return [_setting(each) for each in value]
    if hasattr(value, "tobytes") and getattr(value, "dtype", "O") != "O":
        return _digest(value.tobytes())
    return None


def _text(code: CodeType) -> list[Any]:
    """The code's names, constants and operators, which change little between versions of Python."""
    found: list[Any] = []
    for each in dis.get_instructions(code):
        if isinstance(each.argval, CodeType):
            found.append(_text(each.argval))
        elif isinstance(each.argval, frozenset):
            found.append(sorted(map(repr, each.argval)))
        elif each.opname in ("COMPARE_OP", "CONTAINS_OP") or "NAME" in each.opname:
            found.append(each.argval)
        elif each.opname.startswith(("BINARY", "UNARY")):
            found.append(each.argrepr or each.opname)
        elif each.opname.endswith(("CONST", "SMALL_INT", "GLOBAL", "ATTR", "METHOD")):
            found.append(each.argval)
    return found


def _captured(function: Any, with_globals: bool) -> list[Any]:
    """The values that the function reads from outside, and does not change itself."""
    code = function.__code__
    changed = {each.argval for each in dis.get_instructions(code) if "STORE" in each.opname}
    values = {name: function.__globals__.get(name) for name in code.co_names if with_globals}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            values[name] = cell.cell_contents
        except ValueError:
            continue
    kept = [_setting(value) for name, value in values.items() if name not in changed]
    return [kept, _setting(function.__defaults__)]


def fingerprint(function: Any) -> str:
    """`NAME#IDENTITY#CODE`. A lambda has no name of its own, so its code is its identity."""
    name = getattr(function, "__qualname__", type(function).__qualname__)
    identity: list[Any] = []
    while isinstance(function, functools.partial):
        keywords = tuple(sorted(function.keywords.items()))
        identity += [_setting(function.args), _setting(keywords)]
        function = function.func
        identity.append(getattr(function, "__qualname__", None))
    if not isinstance(getattr(function, "__code__", None), CodeType):
        members = tuple(sorted(getattr(function, "__dict__", {}).items()))
        return f"{name}#{_digest(identity)}#{_digest(_setting(members))}"
    code = [_text(function.__code__), _captured(function, with_globals=True)]
    is_lambda = function.__code__.co_name == "<lambda>"
    identity.append(code if is_lambda else _captured(function, with_globals=False))
    return f"{name}#{_digest(identity)}#{_digest(code)}"
