#!/usr/bin/env python3
"""Rebuild crates/orbitgen/data/transitive.bin from GAP (Debian: gap-core gap-transgrp).

The format is described beside its reader, crates/orbitgen/src/group/catalog.rs.
"""

import json
import struct
import subprocess
from pathlib import Path

MAX_DEGREE = 31
GROUPS_PER_BLOCK = 64
TARGET = Path(__file__).resolve().parents[1] / "crates/orbitgen/data/transitive.bin"

# Random pairs, triples, ... of elements are tried in place of GAP's longer generating sets.
# A subgroup of the same order is the same set of permutations.
PROGRAM = f"""
SetPrintFormattingStatus("*stdout*", false);
FewGenerators := function(group)
  local given, size, attempt, candidate;
  given := GeneratorsOfGroup(group);
  for size in [2 .. Length(given) - 1] do
    for attempt in [1 .. 4] do
      candidate := Group(List([1 .. size], i -> Random(group)));
      StabChain(candidate, rec(limit := Size(group)));
      if Size(candidate) = Size(group) then return GeneratorsOfGroup(candidate); fi;
    od;
  od;
  return given;
end;;
for n in [2 .. {MAX_DEGREE}] do
  for k in [1 .. NrTransitiveGroups(n)] do
    Print(List(FewGenerators(TransitiveGroup(n, k)), g -> ListPerm(g, n)), "\\n");
  od;
od;
"""

Generators = list[list[int]]


def groups_by_degree() -> dict[int, list[Generators]]:
    """Generators of every transitive group, as images from 1, in GAP's numbering."""
    done = subprocess.run(
        ["gap", "-q", "-o", "4g"], input=PROGRAM, capture_output=True, text=True, check=True
    )
    groups: dict[int, list[Generators]] = {1: [[]]}
    for line in done.stdout.splitlines():
        generators = [images_of(row) for row in line.strip()[1:-1].split("]")[:-1]]
        groups.setdefault(len(generators[0]), []).append(generators)
    return groups


def images_of(row: str) -> list[int]:
    """One printed list, without its closing bracket; GAP may print it as a range."""
    inside = row.partition("[")[2]
    if ".." in inside:
        head, last = inside.split("..")
        first, *second = json.loads(f"[{head}]")
        step = second[0] - first if second else 1
        return list(range(first, int(last) + step, step))
    return list(json.loads(f"[{inside}]"))


def record(generators: Generators) -> bytes:
    """A count, then five bits for each image, padded to a whole byte."""
    images = [image - 1 for generator in generators for image in generator]
    packed = sum(image << (5 * place) for place, image in enumerate(images))
    return bytes([len(generators)]) + packed.to_bytes((5 * len(images) + 7) // 8, "little")


def main() -> None:
    groups = groups_by_degree()
    counts = [len(groups[degree]) for degree in range(1, MAX_DEGREE + 1)]
    offsets: list[int] = []
    body = bytearray()
    for degree in range(1, MAX_DEGREE + 1):
        for index, generators in enumerate(groups[degree]):
            if index % GROUPS_PER_BLOCK == 0:
                offsets.append(len(body))
            body += record(generators)
    header = struct.pack(f"<{len(counts) + len(offsets)}I", *counts, *offsets)
    TARGET.write_bytes(header + body)
    print(f"{sum(counts)} groups, {len(header) + len(body)} bytes")


if __name__ == "__main__":
    main()
