"""GAP and Singular confirm our results. `./test peers` runs this."""

import json
import random
import subprocess
import sys

import orbitgen
from orbitgen import Group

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
