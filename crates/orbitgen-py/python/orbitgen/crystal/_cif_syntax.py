"""A CIF's data blocks as tags and values. gemmi reads the syntax."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any

from gemmi import cif

from .._warn import warn

_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)(?:\(\d*\))?")
_TOKEN = re.compile(r"""'.*?'(?=\s|$)|".*?"(?=\s|$)|#.*|\S+""")
_KEYWORD = re.compile(r"_|(?i:loop_$|data_|save_|global_$)")


@dataclass
class Block:
    name: str
    # Every column under each tag. A tag has several only if the block repeats it.
    _columns: dict[str, list[list[str | None]]]

    def column(self, *tags: str) -> list[str | None]:
        """The values under the first of these tags that has any. None stands for `?` and `.`."""
        for tag in tags:
            found = [each for each in self._columns.get(tag, []) if any(each)]
            if any(each != found[0] for each in found):
                raise ValueError(f"it gives {tag} twice, with different values")
            if found:
                return found[0]
        return []

    def value(self, *tags: str) -> str | None:
        column = self.column(*tags)
        if len(set(column)) > 1:
            raise ValueError(f"it gives several values for {tags[0]}")
        return column[0] if column else None

    def values(self, *tags: str) -> list[str]:
        """The value of each of these tags that has one."""
        return [value for tag in tags if (value := self.value(tag)) is not None]


def number(text: str | None, what: str) -> float:
    """Reads a number, without its standard uncertainty: `4.01(2)` is 4.01."""
    found = _NUMBER.fullmatch(text or "")
    value = float(re.sub("[dD]", "e", found[1])) if found else math.nan
    if not math.isfinite(value):
        raise ValueError(f"{what} is {'missing' if text is None else f'{text!r}, not a number'}")
    return value


def _quoted(text: str) -> str:
    return f'"{text}"' if "' " in text else f"'{text}'"


def _mended_line(line: str) -> str:
    """Quotes a value that has spaces or odd characters, which is the usual slip of hand editing."""
    tokens = [each for each in _TOKEN.findall(line) if not each.startswith("#")]
    if tokens and tokens[0].startswith("_") and not any(map(_KEYWORD.match, tokens[1:])):
        is_open = len(tokens) == 2 and tokens[1][0] in "'\"" and tokens[1][-1] != tokens[1][0]
        if len(tokens) > 2 or is_open:
            return f"{tokens[0]} {_quoted(' '.join(tokens[1:]).strip(chr(34) + chr(39)))}"
    is_plain = [each[0] in "'\"" or each.isascii() and each[0] not in "$[]" for each in tokens]
    if all(is_plain):
        return line
    return " ".join(
        each if plain or _KEYWORD.match(each) else _quoted(each)
        for each, plain in zip(tokens, is_plain, strict=True)
    )


def _mended(text: str) -> str:
    """The text as the specification wants it, line for line. Each change is told."""
    lines, changed = text.split("\n"), []
    is_in_text, has_begun = False, False
    for index, line in enumerate(lines):
        if line.startswith(";") and has_begun:
            is_in_text = not is_in_text
        elif not is_in_text and line.strip() and not line.lstrip().startswith("#"):
            if has_begun or line.lstrip().lower().startswith("data_"):
                lines[index], has_begun = _mended_line(line), True
            elif _KEYWORD.match(line.split()[0]):
                lines[index], has_begun = f"data_unnamed {_mended_line(line)}", True
            else:
                lines[index] = f"# {line}"
            if lines[index] != line:
                changed.append(str(index + 1))
    if changed:
        warn(
            f"the CIF breaks the format's rules on line {', '.join(changed[:5])}: text before the "
            "first block is passed over, and a value with spaces or odd characters is read whole"
        )
    return "\n".join(lines)


def _document(text: str) -> cif.Document:
    try:
        return cif.read_string(text, check_level=0)
    except (RuntimeError, ValueError):
        pass
    try:
        return cif.read_string(_mended(text), check_level=0)
    except (RuntimeError, ValueError) as error:
        raise ValueError(re.sub(r"^string:(\d+)\S*", r"line \1:", str(error))) from None


def _value(raw: str) -> str | None:
    value = cif.as_string(raw).strip()
    return None if value in ("", "?", ".") else value


def blocks(text: str) -> list[Block]:
    """Tags are in lower case, and `_cell.length_a` is `_cell_length_a`."""
    found = []
    for block in _document(text):
        columns: dict[str, list[list[str | None]]] = {}
        for item in block:
            tags, values = [], []
            pair: Any = item.pair
            if pair is not None:
                tags, values = [pair[0]], [pair[1]]
            elif item.loop is not None:
                tags, values = list(item.loop.tags), list(item.loop.values)
            for place, tag in enumerate(tags):
                name = tag.lower().replace(".", "_").rstrip("_").replace("_h_m", "_h-m")
                columns.setdefault(name, []).append(list(map(_value, values[place :: len(tags)])))
        found.append(Block(block.name.strip(), columns))
    return found
