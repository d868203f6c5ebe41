"""GAP and Singular confirm our results. `./test peers` runs this."""

import json
import random
import subprocess
import sys

import orbitgen
from orbitgen import Group
from sympy.combinatorics import Permutation

GROUPS = {11: 8, 12: 301, 13: 9, 14: 63, 15: 104}


def run(command, script):
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return done.stdout.split()


def in_gap(group):
    return f"Group(List({group.generators}, PermList), ())"


def test_the_catalog_is_gaps():
    """Equal orders and one inclusion make the same set of permutations."""
    sizes = run(
        ["gap", "-q"],
        'for n in [2..31] do Print(NrTransitiveGroups(n), " "); od;',
    )
    lines = []
    for degree, count in enumerate(map(int, sizes), start=2):
        for number in range(1, count + 1):
            ours = Group(f"{degree}T{number}")
            lines.append(f"Same({degree}, {number}, {ours.order}, {ours.generators});")
    same = """Same := function(n, k, order, images) local G; G := TransitiveGroup(n, k);
        Print(Size(G) = order and ForAll(images, each -> PermList(each) in G), "\\n"); end;;"""
    assert run(["gap", "-q", "-o", "4g"], "\n".join([same, *lines])) == ["true"] * 40_237


def test_gap_finds_the_same_stabilizers():
    """The symmetric group acts on monomials, and each orbit sum is a set of them to stabilise."""
    draw, lines = random.Random(1), []
    for degree, count in GROUPS.items():
        everything = Group(f"symmetric:{degree}")
        for number in draw.sample(range(1, count + 1), min(count, 20)):
            group = Group(f"{degree}T{number}")
            monomials = [each.monomial for each in orbitgen.primitive_invariant(group).orbit_sums]
            if max(map(everything.orbit_size, monomials)) <= 3000:
                lines.append(f"H := SymmetricGroup({degree});;")
                for monomial in monomials:
                    orbit = [list(vector) for vector in group.orbit(monomial)]
                    lines.append(f"H := Fixing(H, {orbit});;")
                lines.append(f'Print(H = {in_gap(group)}, "\\n");')
    fixing = """Fixing := function(H, orbit) local all, action;
        all := Set(Orbit(H, orbit[1], Permuted));
        action := ActionHomomorphism(H, all, Permuted, "surjective");
        orbit := Set(orbit, each -> PositionSorted(all, each));
        return PreImage(action, Stabilizer(Image(action), orbit, OnSets)); end;;"""
    answers = run(["gap", "-q", "-o", "4g"], "\n".join([fixing, *lines]))
    assert len(answers) >= 30 and set(answers) == {"true"}


def test_singular_reads_the_invariants_and_finds_them_a_basis():
    """Secondaries are a basis if and only if they are independent modulo the primaries."""
    for name in ("3T1", "4T1", "4T2", "5T1", "5T2", "6T3"):
        arguments = [sys.executable, "-m", "orbitgen", "invariants", name, "--json", "--expand"]
        ring = json.loads(subprocess.check_output(arguments))
        factors = [f"({each['polynomial']})" for each in ring["irreducible"]]
        products = [
            "*".join(["1", *(factors[index] for index in each)]) for each in ring["secondaries"]
        ]
        script = f"""ring R = 0, ({",".join(f"x{i + 1}" for i in range(ring["degree"]))}), dp;
            ideal primaries = {",".join(ring["primaries"])};
            ideal reduced = reduce(ideal({",".join(products)}), std(primaries));
            rank(coeffs(reduced, kbase(std(primaries)))); quit;"""
        assert run(["Singular", "-q"], script) == [ring["secondary_count"]], name


def test_gap_confirms_each_least_degree_by_its_obstruction():
    """With it the group keeps Molien's series below that degree, and not at that degree."""
    draw, lines = random.Random(2), []
    for degree, count in {**GROUPS, 16: 1954, 18: 983, 20: 1117, 21: 164, 22: 59}.items():
        for number in draw.sample(range(1, count - 1), 6):
            group = Group(f"{degree}T{number}")
            found = orbitgen.primitive_invariant(group)
            larger = Group([*group.generators, found.obstruction])
            if larger.order < 10**9:
                lines.append(
                    f"Same({in_gap(group)}, {in_gap(larger)}, {degree}, {found.polynomial_degree});"
                )
    same = """Molien := function(G, n, top) local total, class, series, length, k;
        total := 0 * [0..top];
        for class in ConjugacyClasses(G) do
            series := Concatenation([1], 0 * [1..top]);
            for length in CycleLengths(Representative(class), [1..n]) do
                for k in [length..top] do series[k+1] := series[k+1] + series[k+1-length]; od;
            od;
            total := total + Size(class) * series;
        od;
        return total / Size(G); end;;
    Same := function(G, H, n, top) local gap; gap := Molien(G, n, top) - Molien(H, n, top);
        Print(PositionNonZero(gap) = top + 1, "\\n"); end;;"""
    assert len(lines) >= 40
    assert run(["gap", "-q", "-o", "4g"], "\n".join([same, *lines])) == ["true"] * len(lines)


def test_singular_finds_generators_of_the_same_degrees():
    for name in ("5T1", "6T1", "6T4", "6T12", "7T2", "molecule:3,2", "molecule:2,2,1", "graphs:4"):
        group = Group(name)
        cycles = (
            Permutation([image - 1 for image in each]).cyclic_form for each in group.generators
        )
        lists = str([[[point + 1 for point in cycle] for cycle in each] for each in cycles])
        script = f"""LIB "finvar.lib"; ring R = 0, (x(1..{group.degree})), dp;
            matrix found = invariant_algebra_perm({lists.replace("[", "list(").replace("]", ")")});
            int i; for (i = 1; i <= ncols(found); i++) {{ deg(found[1,i]); }} quit;"""
        ours = orbitgen.invariants(group, generators=True).fundamental
        theirs = sorted(map(int, run(["Singular", "-q"], script)))
        assert theirs == [sum(each.monomial) for each in ours], name
