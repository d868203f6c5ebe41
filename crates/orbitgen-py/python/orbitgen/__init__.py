"""Integer vectors up to the symmetry of any permutation group.

>>> import orbitgen
>>> list(orbitgen.Group("(1,2,3)").vectors(sum=3))
[(3, 0, 0), (2, 1, 0), (2, 0, 1), (1, 1, 1)]

Points count from 1, as in the command. Long calls release the GIL and answer Ctrl-C.
"""

from ._algebra import (
    InvariantRing,
    OrbitSum,
    PrimitiveInvariant,
    Step,
    hilbert_numerator,
    invariants,
    primitive_invariant,
    reynolds,
    stabilizer,
)
from ._compact import CompactInvariant
from ._galois import GaloisGroup, GaloisStep, galois_group
from ._generating_set import GeneratingSet
from ._group import Group
from ._index import Index
from ._native import VERSION as __version__
from ._optimum import Optimum
from ._paper import Stats, stats, tree
from ._plan import Plan
from ._vectors import Vectors

__all__ = [
    "CompactInvariant",
    "GaloisGroup",
    "GaloisStep",
    "GeneratingSet",
    "Group",
    "Index",
    "InvariantRing",
    "Optimum",
    "OrbitSum",
    "Plan",
    "PrimitiveInvariant",
    "Stats",
    "Step",
    "Vectors",
    "__version__",
    "galois_group",
    "hilbert_numerator",
    "invariants",
    "primitive_invariant",
    "reynolds",
    "stabilizer",
    "stats",
    "tree",
]
