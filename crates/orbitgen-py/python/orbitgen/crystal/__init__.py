"""The distinct orderings of a crystal, a slab or a cluster, with their degeneracies.

This needs the extra `orbitgen[crystal]`.
"""

try:
    import gemmi  # noqa: F401
    import pymatgen.core  # noqa: F401
    import spglib  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"crystals need {error.name}: install it with pip install 'orbitgen[crystal]'"
    ) from None

from ._enumlib import EnumlibAdaptor
from ._ordering import Ordering, Ranking
from ._orderings import Orderings
from ._request import orderings
from ._supercell import Supercell

__all__ = ["EnumlibAdaptor", "Ordering", "Orderings", "Ranking", "Supercell", "orderings"]
