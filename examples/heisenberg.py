"""The lowest energy of a Heisenberg ring of 16 spins, at each momentum."""

from fractions import Fraction

import numpy as np
import orbitgen
from scipy.sparse import coo_array
from scipy.sparse.linalg import eigsh

SITES = 16
ring = orbitgen.Group(f"cyclic:{SITES}")

for momentum in range(SITES // 2 + 1):
    basis = ring.vectors(max_part=1, sum=SITES // 2, character=[Fraction(momentum, SITES)])
    index, states = basis.index(), basis.to_numpy(packed=True)
    norms, everywhere = np.sqrt(index.orbit_sizes), np.arange(len(index))
    rows, columns, entries = [], [], []
    for site in range(SITES):
        bond = np.uint64(1 << site | 1 << (site + 1) % SITES)
        differs = (states & bond != 0) & (states & bond != bond)
        # An exchange of two opposite spins gives a state in the orbit of some other basis vector.
        ranks, phases = index.locate(states ^ bond, packed=True)
        moved = differs & (ranks >= 0)
        rows += [everywhere, ranks[moved]]
        columns += [everywhere, everywhere[moved]]
        entries += [0.25 - 0.5 * differs, 0.5 * (phases * norms / norms[ranks])[moved]]
    places = np.concatenate(rows), np.concatenate(columns)
    hamiltonian = coo_array((np.concatenate(entries), places), shape=(len(index),) * 2).tocsr()
    energy = eigsh(hamiltonian, k=1, which="SA")[0][0]
    print(f"momentum {momentum}: {len(index)} states, energy {energy:.6f}")
