"""How a list would be made."""

from __future__ import annotations

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """The result of `Vectors.plan`. The names of methods may change between releases."""

    method: str
    """The name of the chosen method."""
    methods: list[str]
    """The names of all methods that could make the list, the chosen one first."""
    declined: list[dict[str, str]]
    """For each other method, its name under "method", and why it could not under "reason"."""
    vectors: int | None
    """Their number. None if the set is infinite, or nothing is known."""
    exact: bool
    """Whether that number is a count, rather than an estimate."""
    seconds: float | None
    """The estimated time on one thread."""
    description: str
    """How the chosen method would run, in words."""

    @classmethod
    def _from_json(cls, text: str) -> Plan:
        fields = json.loads(text)
        del fields["format"]
        if fields["vectors"] is not None:
            # Python refuses to read an integer of over 4300 digits at once.
            digits, fields["vectors"] = fields["vectors"], 0
            for start in range(0, len(digits), 500):
                part = digits[start : start + 500]
                fields["vectors"] = fields["vectors"] * 10 ** len(part) + int(part)
        return cls(**fields)
