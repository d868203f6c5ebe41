"""Every way to put 4 gold atoms in a 2×2×2 supercell of copper, with its degeneracy."""

import itertools
import math

import numpy as np
import orbitgen
import spglib

corners = np.array(list(itertools.product(range(2), repeat=3)))
centres = np.array([[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]])
sites = ((corners[:, None] + centres) / 2).reshape(-1, 3)
lattice = (2 * 3.615 * np.eye(3)).tolist()
symmetry = spglib.get_symmetry((lattice, sites.tolist(), [29] * len(sites)))
assert symmetry is not None

# Each operation moves every site onto a site, up to a lattice vector.
table = []
for rotation, translation in zip(symmetry["rotations"], symmetry["translations"], strict=True):
    gaps = (sites @ rotation.T + translation)[:, None] - sites
    table.append(np.abs(gaps - gaps.round()).sum(axis=2).argmin(axis=1))

group = orbitgen.Group(np.array(table), base=0)
patterns = {each: group.orbit_size(each) for each in group.vectors(content=[28, 4])}
for pattern, degeneracy in list(patterns.items())[:3]:
    print("".join(map(str, pattern)), degeneracy)
print(f"{group.order} operations, {len(patterns)} patterns")
print(f"degeneracies add up to {sum(patterns.values())}, and C(32, 4) = {math.comb(32, 4)}")
