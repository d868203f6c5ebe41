"""A stand-in for pymatgen's `EnumlibAdaptor` that needs no other program."""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from time import monotonic
from typing import Any

from pymatgen.core import Structure

from . import _request
from ._amounts import ANY
from ._layout import Layout
from ._parent import Parent
from ._pools import Pool
from ._problem import Problem
from ._rules import Rules
from ._sites import Sites
from ._species import Species


class EnumlibAdaptor:
    """The derivative structures of a disordered Structure, with pymatgen's arguments and results.

    As in enumlib, sizes count the cell that is given, and the occupancies fix only how much there
    is of each species in all. `enum_precision_parameter` has no effect, and `timeout` is in
    minutes. `run` fills `structures`, or raises pymatgen's `EnumError` if there are none.
    """

    # A site is partly vacant if its occupancies fall short of 1 by more than this.
    amount_tol = 1e-5

    def __init__(
        self,
        structure: Any,
        min_cell_size: int = 1,
        max_cell_size: int = 1,
        symm_prec: float = 0.1,
        enum_precision_parameter: float = 0.001,
        refine_structure: bool = False,
        check_ordered_symmetry: bool = True,
        timeout: float | None = None,
    ) -> None:
        if refine_structure:
            from pymatgen.symmetry.analyzer import SpacegroupAnalyzer

            structure = SpacegroupAnalyzer(structure, symm_prec).get_refined_structure()
        self.structure, self.min_cell_size, self.max_cell_size = (
            structure,
            min_cell_size,
            max_cell_size,
        )
        self.symm_prec, self.enum_precision_parameter = symm_prec, enum_precision_parameter
        self.check_ordered_symmetry, self.timeout = check_ordered_symmetry, timeout
        self.structures: list[Any] = []

    def run(self) -> None:
        """Lists the structures."""
        from pymatgen.command_line.enumlib_caller import EnumError

        deadline = monotonic() + 60 * (math.inf if self.timeout is None else self.timeout)

        def watch() -> None:
            if monotonic() > deadline:
                raise TimeoutError(f"the list is not finished after {self.timeout} minutes")

        # pymatgen's species may be anything, such as dummies, so each gets a name of its own.
        kinds = dict.fromkeys(each for site in self.structure for each in site.species)
        names = {each: Species(str(number)) for number, each in enumerate(kinds)}
        meanings = {name: each for each, name in names.items()}
        taken = [
            number
            for number, site in enumerate(self.structure)
            if self.check_ordered_symmetry or not site.is_ordered
        ]
        structures = []
        for problem in self._problems(taken, names):
            for batch, _ in problem.batches(1 << 10, watch):
                for vector in batch:
                    watch()
                    structures.append(self._built(problem.layout, vector, taken, meanings))
        if not structures:
            raise EnumError("no cell of these sizes holds a whole number of atoms of each species")
        self.structures = structures

    def _problems(self, taken: list[int], names: dict[Any, Species]) -> list[Problem]:
        wanted = _request.sizes(range(self.min_cell_size, self.max_cell_size + 1))
        held = [
            {names[each]: share for each, share in self.structure[site].species.items()}
            for site in taken
        ]
        coordinates, labels = self.structure.frac_coords[taken], [set[str]() for _ in taken]
        sites = Sites(self.structure.lattice.matrix, coordinates, held, labels)
        parent, pools = Parent(sites, self.symm_prec, as_given=True), []
        amounts: dict[Species | None, float] = defaultdict(float)
        for position in parent.positions:
            shares: dict[Any, float] = dict(position.occupancies)
            pool = Pool(position.name, [position], list(shares), amounts=[ANY] * len(shares))
            if (vacant := 1 - sum(shares.values())) > self.amount_tol:
                pool.vacancies, shares[None] = ANY, vacant
            for species, share in shares.items() if len(shares) > 1 else ():
                amounts[species] += share * len(position.sites)
            pools.append(pool)
        rules = Rules(totals=self._ranges(amounts))
        layouts = _request.all_layouts(parent, pools, wanted, round=False)
        return [Problem(each, rules, True, None) for each in layouts]

    def _ranges(self, amounts: dict[Species | None, float]) -> dict[Any, tuple[Fraction, Fraction]]:
        """An amount such as 0.333 is met by the simple fraction beside it, as it is in pymatgen."""
        most = round(sum(amounts.values())) * self.max_cell_size
        simple = [Fraction(each).limit_denominator(most) for each in amounts.values()]
        steps, ranges = 10 * math.lcm(*(each.denominator for each in simple)), {}
        for species, amount in amounts.items():
            ends = [math.floor(amount * steps) + side for side in (-1, 1)]
            if abs(amount * steps - round(amount * steps)) < 1e-5:
                ends = [round(amount * steps)] * 2
            ranges[species] = Fraction(ends[0], steps), Fraction(ends[1], steps)
        return ranges

    def _built(
        self, layout: Layout, vector: Any, taken: list[int], meanings: dict[Species, Any]
    ) -> Any:
        """Sites that took no part in the symmetry are copied into each cell."""
        (values,) = layout.occupations([vector])
        atoms = [
            (
                taken[layout.carried.originals[site]],
                meanings[layout.species[site][value - 1]],
                place,
            )
            for site, (value, place) in enumerate(
                zip(values.tolist(), layout.positions, strict=True)
            )
            if value
        ]
        for original in sorted(set(range(len(self.structure))) - set(taken)):
            site = self.structure[original]
            places = site.coords + layout.cells.origins @ layout.parent.lattice
            atoms += [(original, site.specie, place) for place in places]
        properties = {
            name: [own[original] for original, _, _ in atoms]
            for name, own in self.structure.site_properties.items()
        }
        return Structure(
            layout.lattice,
            [species for _, species, _ in atoms],
            [place for _, _, place in atoms],
            to_unit_cell=True,
            coords_are_cartesian=True,
            site_properties=properties,
        ).get_sorted_structure()
