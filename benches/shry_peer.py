"""SHRY's side of the benchmark: its seconds without imports, and then the sorted degeneracies.

SHRY needs an older pymatgen than orbitgen does, so this runs in an environment of its own.
"""

import sys
import time

from pymatgen.core import Structure
from shry import Substitutor

started = time.perf_counter()
structure = Structure.from_file(sys.argv[1])
structure.remove_oxidation_states()
for site in structure:
    if not site.is_ordered:
        site.species = {"Pb": 0.5, "Sn": 0.5}
weights = sorted(map(int, Substitutor(structure * (1, 2, 3)).weights()))
print(time.perf_counter() - started, weights, sep="\n")
