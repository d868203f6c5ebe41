"""What the results of the algebra share."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, cast

from ._group import Group

_MOST_SHOWN = 6


def need_sympy() -> Any:
    try:
        return importlib.import_module("sympy")
    except ImportError as error:
        raise ImportError("to_sympy needs SymPy: pip install 'orbitgen[sympy]'") from error


def _brief(value: Any) -> str:
    """A long list of orbit sums is cut short."""
    if isinstance(value, list) and len(value) > _MOST_SHOWN and isinstance(value[0], OrbitSum):
        return f"{repr(value[:_MOST_SHOWN])[:-1]}, … {len(value)} in all]"
    return repr(value)


class LikeJson:
    """Fields can also be read by name, as from the command's JSON."""

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str) or not hasattr(self, name):
            raise KeyError(name)
        return getattr(self, name)

    def keys(self) -> list[str]:
        """The names of the fields, so that `dict` takes a result."""
        names = [each.name for each in fields(cast(Any, self)) if each.name != "group"]
        return names + [
            name for name in ("fundamental",) if name in vars(self) and name not in names
        ]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: object) -> bool:
        return name in self.keys()

    def __getstate__(self) -> dict[str, Any]:
        """What a result has prepared for itself is made again after a pickle."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __repr__(self) -> str:
        shown = (each.name for each in fields(cast(Any, self)) if each.repr)
        return (
            f"{type(self).__name__}({', '.join(f'{name}={_brief(self[name])}' for name in shown)})"
        )


@dataclass(frozen=True)
class OrbitSum(LikeJson):
    """`coefficient` times the sum of the orbit of a canonical exponent vector."""

    group: Group = field(repr=False)
    monomial: list[int]
    coefficient: int = 1

    def to_sympy(self) -> Any:
        """The sum, written out."""
        sympy = need_sympy()
        variables = sympy.symbols(f"x1:{self.group.degree + 1}")
        terms = dict.fromkeys(self.group.orbit(self.monomial), self.coefficient)
        return (
            sympy.Poly(terms, *variables).as_expr()
            if variables
            else sympy.Integer(self.coefficient)
        )
