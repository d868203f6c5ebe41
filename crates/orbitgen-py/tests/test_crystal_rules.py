"""Ranges, pairs to avoid, neutrality, spins and searches, against brute force."""

import itertools
import random
import warnings
from collections import Counter

import numpy as np
import pytest
from orbitgen.crystal import _compositions, _sampling, orderings
from pymatgen.analysis.ewald import EwaldSummation
from pymatgen.analysis.structure_matcher import StructureMatcher
from pymatgen.core import Lattice, Structure
from pymatgen.symmetry.analyzer import SpacegroupAnalyzer
from test_crystal import FCC, HCP

pytestmark = pytest.mark.filterwarnings("ignore:.*(spglib|OLD_ERROR|no ordering|is charged).*")

CSCL = Structure(Lattice.cubic(3), ["Cs", "Cl"], [[0, 0, 0], [0.5, 0.5, 0.5]])
CHARGES = {"Cs": 1, "Ba": 2, "Mn": 3, "Cl": -1, "O": -2, "Mg": 2, "Zn": 1, "Cu": 1, "Au": 3}


def brute_force(cell, choices, is_allowed, flips=False):
    """The orbits of all fillings that are allowed. A filling has a name for each site."""
    moves = []
    for operation in SpacegroupAnalyzer(cell, 1e-3).get_symmetry_operations():
        gaps = operation.operate_multi(cell.frac_coords)[:, None] - cell.frac_coords
        moves.append(abs(gaps - gaps.round()).sum(axis=2).argmin(axis=1))
    swap = {"Mn+": "Mn-", "Mn-": "Mn+"}
    orbits = {}
    for filling in itertools.product(*(choices[site.specie.symbol] for site in cell)):
        if filling not in orbits and is_allowed(filling):
            orbit = {tuple(filling[image] for image in move) for move in moves}
            if flips:
                orbit |= {tuple(swap.get(name, name) for name in each) for each in orbit}
            orbits.update(dict.fromkeys(orbit, frozenset(orbit)))
    return orbits


def filling_of(cell, structure):
    names = ["Vac"] * len(cell)
    for site in structure:
        moment = site.properties.get("magmom", 0)
        gaps = cell.lattice.get_all_distances(
            cell.frac_coords, cell.lattice.get_fractional_coords(site.coords)
        )
        names[gaps.argmin()] = site.specie.symbol + ("+" if moment > 0 else "-" if moment else "")
    return tuple(names)


def random_job(chance):
    """The keywords, and the same job for brute force."""
    parent, scale = chance.choice([(CSCL, (2, 2, 1)), (CSCL, (1, 1, 3)), (HCP, (3, 1, 1))])
    cell, replace, choices, ranges = parent * scale, {}, {}, []
    has_spins = chance.random() < 0.4
    for site, others in {"Cs": ["Ba"], "Cl": ["O"], "Mg": ["Zn"]}.items():
        if sites := cell.indices_from_symbol(site):
            names = [site, *others, "Mn" if has_spins else "Vac"][chance.random() < 0.4 :]
            names = names[:2] if site == "Cl" else names
            replace[site] = dict.fromkeys(names)
            for name in names[1:]:
                if chance.random() < 0.5:
                    least, most = chance.choice([(0, 1), (1, 1), (1, 2), (0, len(sites) // 2)])
                    replace[site][name] = (least, most)
                    ranges.append((sites, name, least, most))
            spun = [["Mn+", "Mn-"] if name == "Mn" else [name] for name in names]
            choices[site] = sum(spun, [])
    has_spins = has_spins and any("Mn" in each for each in replace.values())
    held = sorted({name for each in replace.values() for name in each})
    pair, reach = chance.choices(held, k=2), chance.choice([2.7, 3.1, 3.3])
    avoids, neutral = chance.random() < 0.5, parent is CSCL and chance.random() < 0.4
    moment = chance.choice([None, None, 0, 1]) if has_spins else None
    close = set(zip(*cell.get_neighbor_list(reach)[:2], strict=True))

    def is_allowed(filling):
        plain = [name.rstrip("+-") for name in filling]
        return (
            all(a <= [plain[i] for i in sites].count(name) <= b for sites, name, a, b in ranges)
            and not (avoids and any([plain[i], plain[j]] == pair for i, j in close))
            and not (neutral and sum(CHARGES.get(name, 0) for name in plain))
            and moment in (None, filling.count("Mn+") - filling.count("Mn-"))
        )

    keywords = {
        "replace": replace,
        "charges": {name: CHARGES[name] for name in held if name != "Vac"},
        "avoid": {tuple(pair): reach} if avoids else (),
        "neutral": neutral,
        "spins": "Mn" if has_spins else (),
        "moment": moment,
    }
    orbits = brute_force(cell, choices, is_allowed, has_spins and not moment)
    return orderings(parent, scale, **keywords), cell, orbits


@pytest.mark.parametrize("seed", range(60))
def test_rules_combine_with_one_another_and_with_every_task(seed, monkeypatch):
    if seed % 4 == 3:
        # The set is then one part, with conditions for all its ranges and totals.
        monkeypatch.setattr(_compositions, "MOST_PARTS", 0)
    found, cell, orbits = random_job(random.Random(seed))
    listed = list(found)
    own = [orbits[filling_of(cell, each.structure)] for each in listed if any(each.vector)]
    assert len(listed) == found.count() == len(set(orbits.values())) and len(set(own)) == len(own)
    assert [each.degeneracy for each in listed if any(each.vector)] == list(map(len, own))
    assert sorted(found.vectors) == sorted(each.vector for each in listed)
    if listed:
        assert set(found.sample(20, seed)) <= set(listed)
    if listed and seed % 2:
        energies = sorted(
            EwaldSummation(each.structure).total_energy if any(each.vector) else 0
            for each in listed[:150]
        )
        lowest = found.lowest(3)
        assert lowest.proved and len({each.vector for each in lowest}) == min(3, len(listed))
        if len(listed) <= 150:
            assert [each.energy for each in lowest] == pytest.approx(energies[:3], abs=1e-4)
        assert lowest[0].energy <= energies[0] + 1e-4


def test_rules_under_cells_are_distinct_and_complete():
    every = list(orderings(FCC, cells="1..6", replace="Cu=Cu,Au"))
    found = orderings(FCC, cells="1..6", replace="Cu=Cu,Au:0..25%", avoid="Au-Au:2.6")

    def is_allowed(structure):
        gold = structure.copy().remove_species(["Cu"])
        return 4 * len(gold) <= len(structure) and not (gold and any(gold.get_all_neighbors(2.6)))

    wanted = [each.structure for each in every if is_allowed(each.structure)]
    structures = [each.structure for each in found]
    classes = StructureMatcher(0.01, 0.01, 0.1).group_structures(wanted + structures)
    assert [len(each) for each in classes] == [2] * found.count() and found.count() > 4


def test_magnetic_cells_keep_what_repeats_only_with_a_flip():
    chain = Structure(Lattice.orthorhombic(9, 10, 2.5), ["Mn"], [[0, 0, 0]])
    # The bracelets that repeat in no shorter one, up to a swap of the colours.
    for cells, count in enumerate([1, 1, 1, 2, 3, 5, 8, 14], 1):
        found = orderings(chain, cells=cells, spins="Mn", periodic="z")
        assert found.count() == len(list(found)) == count


def test_samples_are_uniform_over_compositions_and_by_rejection(monkeypatch):
    found = orderings(FCC, 2, replace="Cu=Cu,Au:0..3,Mn:0..1", spins="Mn", avoid="Au-Mn:2.6")
    for most_walked in 7, -1:
        monkeypatch.setattr(_sampling, "_LOG_MOST_WALKED", most_walked)
        counts = Counter(found.sample(300 * found.count(), seed=5))
        assert set(counts) == set(found) and 230 < min(counts.values())
        assert max(counts.values()) < 370


def test_a_sample_that_cannot_be_exact_says_so():
    cubic = Structure(Lattice.cubic(3), ["Si"], [[0, 0, 0]])
    found = orderings(cubic, 6, replace="Si=Si,Al:54", avoid="Al-Al:3.1")
    with pytest.warns(UserWarning, match="approximate"):
        drawn = found.sample(3, seed=1)
    for each in drawn:
        aluminium = each.structure.remove_species(["Si"])
        assert len(aluminium) == 54 and not any(aluminium.get_all_neighbors(3.1))
    assert len(set(drawn)) == 3


@pytest.mark.parametrize("others", ["Si", "Si,Ge:1"])
def test_a_cell_with_as_many_atoms_as_fit_or_more(others):
    cubic = Structure(Lattice.cubic(3), ["Si"], [[0, 0, 0]])
    full = orderings(cubic, 6, replace=f"Si={others},Al:108", avoid="Al-Al:3.1")
    (only,) = full
    assert not any(only.structure.remove_species(["Si", "Ge"]).get_all_neighbors(3.1))
    assert full.count() == 1 and only.degeneracy == (2 * 108 if "Ge" in others else 2)
    assert full.sample(2, seed=1) == [only, only]
    assert orderings(cubic, 6, replace=f"Si={others},Al:109", avoid="Al-Al:3.1").count() == 0


def test_the_lowest_of_each_composition_over_many_cells():
    found = orderings(FCC, cells="1..4", replace="Cu=Cu,Au", charges={"Cu": -1, "Au": 3})
    best = {}
    for each in found:
        energy = EwaldSummation(each.structure).total_energy / each.supercell.size
        best.setdefault(each.structure.composition.fractional_composition, []).append(energy)
    hull = found.lowest(2, by_composition=True)
    ranked = {}
    for each in hull:
        share = each.structure.composition.fractional_composition
        ranked.setdefault(share, []).append(each.energy / each.supercell.size)
    assert ranked == {key: pytest.approx(sorted(own)[:2]) for key, own in best.items()}
    assert {each.charge for each in hull if each.formula == "Au1 Cu3"} == {0}


def test_a_perovskite_too_large_to_list_has_the_rock_salt_order():
    sites = ["Sr", "Ti", "O"], [[0, 0, 0], [0.5, 0.5, 0.5], [0, 0.5, 0.5]]
    parent = Structure.from_spacegroup(221, Lattice.cubic(3.905), *sites)
    charges = {"Sr": 2, "Mg": 2, "W": 6, "O": -2}
    found = orderings(parent, 4, replace="Ti=Mg:32,W:32", charges=charges)
    (best,) = found.lowest(1)
    assert (round(best.energy, 2), best.degeneracy) == (-12509.14, 2)
    with pytest.warns(UserWarning, match="6.0e14 orderings.* years: --sample .* --time"):
        next(iter(found))
    hard = orderings(
        parent,
        (5, 5, 5),
        replace="Ti=Mg:40,Nb:80,Ti:5",
        charges={"Sr": 2, "Mg": 2, "Nb": 5, "Ti": 4, "O": -2},
    )
    assert not hard.lowest(2, time=0.3).proved
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="a proof.*--time"):
        warnings.filterwarnings("error", "there are")
        hard.lowest(1)


def mismatch(structure, cutoff):
    """From pymatgen's neighbours. In these lattices a distance is one shell."""
    names = np.array([each.symbol for each in structure.species])
    firsts, seconds, _, distances = structure.get_neighbor_list(cutoff)
    total = 0
    for distance in set(distances.round(4)):
        shell = distances.round(4) == distance
        for a, b in itertools.product(set(names), repeat=2):
            share = np.mean((names[firsts[shell]] == a) & (names[seconds[shell]] == b))
            total += 4 * (share - np.mean(names == a) * np.mean(names == b)) ** 2
    return total


@pytest.mark.parametrize(
    "keywords",
    [
        {"supercell": (2, 2, 3), "replace": "Cu=Cu:8,Au:4"},
        {"supercell": (1, 2, 4), "replace": "Cu=Cu:4,Au:2,Ag:2"},
        {"cells": "6..8", "replace": "Cu=Cu:50%,Au:50%"},
    ],
)
def test_quasirandom_structures_are_the_best_of_the_list(keywords):
    found = orderings(FCC, **keywords)
    expected = sorted(mismatch(each.structure, 4.5) for each in found)
    for size in 1, 4:
        best = found.sqs(4.5, size)
        assert [each.mismatch for each in best] == pytest.approx(expected[:size])
        assert [mismatch(each.structure, 4.5) for each in best] == pytest.approx(expected[:size])
        assert best.proved and len(set(best)) == size


def test_a_large_quasirandom_structure_has_no_pair_correlations():
    found = orderings(FCC, [-3, 3, 3, 3, -3, 3, 3, 3, -3], replace="Cu=Cu:54,Au:54")
    (best,) = found.sqs(3.7)
    assert best.mismatch == mismatch(best.structure, 3.7) == 0
    assert best.vector in found.vectors


def test_a_set_shows_its_count_and_an_ordering_its_formula():
    found = orderings(FCC, cells="1..4", replace="Cu=Cu,Au")
    assert "count: 29" in repr(found) and "<td>29</td>" in found._repr_html_()
    assert "Au1 Cu3" in repr(orderings(FCC, cells=4, replace="Cu=Cu,Au:1").sample()[0])
    assert "up to" in repr(orderings(FCC, 5, replace="Cu=Cu,Au:20", avoid="Au-Au:3"))


def test_rules_that_nothing_satisfies_say_so():
    for keywords in [
        {"replace": "Cu=Cu,Au:7", "avoid": "Au-Au:3"},
        {"avoid": "Cu-Cu:3"},
        {"charges": {"Cu": 1}, "neutral": True},
        {"spins": "Cu", "moment": 1},
    ]:
        found = orderings(FCC, 2, **keywords)
        with pytest.warns(UserWarning, match="no ordering satisfies"):
            assert found.count() == 0
        assert list(found) == list(found.vectors) == []
        with pytest.raises(ValueError, match="nothing to sample"):
            found.sample()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"replace": "Cu=Cu,Xx:1"}, "'Xx' is no element"),
        ({"replace": "Cu=Cu,Au:30..20%"}, "empty"),
        ({"replace": {"Cu": {"Cu": None, "Au": range(0)}}}, "empty"),
        ({"replace": "Cu=Cu,Au:120%"}, "above 100%"),
        ({"replace": "Cu=Cu,Au:15..20%"}, "no whole number of Au"),
        ({"replace": "Cu=Cu,Au:9..12"}, "too few"),
        ({"replace": "Cu=Cu:1..2,Vac:0..1"}, "at most 3"),
        ({"replace": "Cu=Cu,Au:1..x"}, "a range such as"),
        ({"avoid": "Cu-Cu"}, "Al-Al:3.4"),
        ({"avoid": "Cu-Xx:3"}, "'Xx'"),
        ({"avoid": "Cu-Cu:nan"}, "above 0"),
        ({"neutral": True}, "none for Cu"),
        ({"spins": "Mn"}, "no 'Mn'"),
        ({"spins": "Cu=0"}, "moment of Cu"),
        ({"moment": 0}, "give spins"),
        ({"periodic": "xw"}, "some of xyz"),
        ({"periodic": "xy", "supercell": (2, 2, 2)}, "c axis"),
        ({"periodic": "none", "supercell": None, "cells": 2}, "cluster has none"),
    ],
)
def test_bad_rules_are_refused(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        orderings(FCC, **{"supercell": 2, **keywords})
