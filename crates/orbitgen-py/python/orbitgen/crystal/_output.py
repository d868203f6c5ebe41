"""Orderings as a table, extended XYZ or a folder of files. Each appears whole or not at all."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from . import _formats
from ._ordering import Block
from ._species import Species
from ._supercell import Supercell

TABLE = "orderings.csv"
_HEADING = "number,degeneracy,{},formula,supercell,vector"
# What the `energy` of a block may stand for: its name in extended XYZ, and how it is written.
_FIGURES = {"energy": ("ewald_energy", ".6f"), "mismatch": ("mismatch", ".6g")}
_DIGITS = np.frombuffer(b"0123456789abcdefghijklmnopqrstuvwxyz", np.uint8)


@lru_cache(1)
def _elements(cell: Supercell) -> tuple[list[str], NDArray[Any]]:
    """The elements; and for each site and value, its element's number from 1."""
    elements = sorted({each.element for site in cell.species for each in site})
    numbers = np.zeros((len(cell.species), 1 + max(map(len, cell.species))), int)
    for site, species in enumerate(cell.species):
        numbers[site, 1 : len(species) + 1] = [elements.index(each.element) + 1 for each in species]
    return [Species(each).in_formula for each in elements], numbers


def _rows(block: Block, first: int, figure: str) -> Iterator[str]:
    """Lines of the table. A vector is spelt in digits, in brackets so that it stays text."""
    elements, numbers = _elements(block.supercell)
    held = numbers[np.arange(len(numbers)), block.supercell.occupations(block.vectors)]
    counts = np.stack([(held == number).sum(axis=1) for number in range(len(elements) + 1)], axis=1)
    kinds, kind_of = np.unique(counts[:, 1:], axis=0, return_inverse=True)
    formulas = [
        " ".join(f"{name}{count}" for name, count in zip(elements, kind, strict=True) if count)
        for kind in kinds
    ]
    energy = "" if block.energy is None else format(block.energy, _FIGURES[figure][1])
    axes = " ".join(map(str, block.supercell.axes))
    spelt = _DIGITS[np.minimum(block.vectors, len(_DIGITS) - 1)]
    for index, (degeneracy, kind) in enumerate(
        zip(block.degeneracies.tolist(), kind_of.ravel().tolist(), strict=True)
    ):
        vector = spelt[index].tobytes().decode()
        yield f"{first + index},{degeneracy},{energy},{formulas[kind]},[{axes}],[{vector}]"


def _numbered(blocks: Iterable[Block]) -> Iterator[tuple[Block, int]]:
    first = 1
    for block in blocks:
        if len(block.vectors):
            yield block, first
            first += len(block.vectors)


def write_table(blocks: Iterable[Block], out: TextIO, figure: str = "energy") -> None:
    out.write(_HEADING.format(figure) + "\n")
    for block, first in _numbered(blocks):
        out.writelines(row + "\n" for row in _rows(block, first, figure))


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    """A folder beside the target, which is removed at the end."""
    target.parent.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(".part", f"{target.name}.", target.parent))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _frames(block: Block, first: int, figure: str) -> Iterator[str]:
    cell = block.supercell
    head, lines = _formats.extxyz(cell)
    name, style = _FIGURES[figure]
    energy = "" if block.energy is None else f" {name}={block.energy:{style}}"
    values = cell.occupations(block.vectors)
    atoms, texts = (values > 0).sum(axis=1).tolist(), lines[np.arange(len(lines)), values].tolist()
    for index, degeneracy in enumerate(block.degeneracies.tolist()):
        comment = f"{head}{energy} number={first + index} degeneracy={degeneracy}"
        yield f"{atoms[index]}\n{comment}\n{''.join(texts[index])}"


def write_extxyz(blocks: Iterable[Block], path: Path, figure: str = "energy") -> None:
    """The table goes beside it, with `.csv` added to the name."""
    with _draft(path) as folder:
        with (folder / "frames").open("w") as frames, (folder / TABLE).open("w") as table:
            table.write(_HEADING.format(figure) + "\n")
            for block, first in _numbered(blocks):
                frames.writelines(_frames(block, first, figure))
                table.writelines(row + "\n" for row in _rows(block, first, figure))
        (folder / "frames").replace(path)
        (folder / TABLE).replace(path.with_name(path.name + ".csv"))


def check_folder(path: Path) -> None:
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise ValueError(
            f"{path} is not an empty folder, and runs are never mixed: choose another or remove it"
        )


def _files(
    block: Block, first: int, format: str, width: int, figure: str
) -> Iterator[dict[str, str]]:
    """For each ordering, its files by their names."""
    numbers = [f"{first + index:0{width}}" for index in range(len(block.vectors))]
    if format == "xyz":
        for number, frame in zip(numbers, _frames(block, first, figure), strict=True):
            yield {f"{number}.xyz": frame}
        return
    write = _formats.cif if format == "cif" else _formats.poscar
    for number, vector, degeneracy in zip(numbers, block.vectors, block.degeneracies, strict=True):
        yield write(block.supercell, vector, number, f"degeneracy {degeneracy}")


def write_folder(
    blocks: Iterable[Block], path: Path, format: str, count: int, figure: str = "energy"
) -> None:
    check_folder(path)
    with _draft(path.resolve()) as draft:
        (folder := draft / "files").mkdir()
        with (folder / TABLE).open("w") as table:
            table.write(f"{_HEADING.format(figure)},file\n")
            for block, first in _numbered(blocks):
                written = _files(block, first, format, len(str(count)), figure)
                for row, files in zip(_rows(block, first, figure), written, strict=True):
                    for name, text in files.items():
                        (folder / name).write_text(text)
                    name = next(iter(files), "")
                    table.write(f"{row},{name}\n")
        check_folder(path)
        path.mkdir(exist_ok=True)
        for file in folder.iterdir():
            file.rename(path / file.name)
