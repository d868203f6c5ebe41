"""GAP and Singular confirm our results. `./test peers` runs this."""

import json
import random
import subprocess
import sys

import orbitgen
from orbitgen import Group

GROUPS = {degree: count for degree, count in zip(range(11, 16), [8, 301, 9, 63, 104], strict=True)}


def run(command, script):
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return done.stdout.split()


def in_gap(group):
    return f"Group(List({group.generators}, PermList), ())"


def test_the_catalog_is_gaps():
    """Equal orders and one inclusion make the same set of permutations."""
    sizes = run(
        ["gap", "-q"],
        "for n in [2..31] do Print(NrTransitiveGroups(n), ' '); od;".replace("'", '"'),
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
    """A polynomial's stabiliser is that of its orbits, each a set of ordered partitions."""
    draw, lines = random.Random(1), []
    for degree, count in GROUPS.items():
        for number in draw.sample(range(1, count + 1), min(count, 12)):
            group = Group(f"{degree}T{number}")
            invariant = orbitgen.primitive_invariant(group)
            if invariant.terms > 500:
                continue
            # The variable i with exponent e is the point i + (e − 1)·degree, so terms are sets.
            copies = max(1, *(max(each.monomial) for each in invariant.orbit_sums))
            lines.append(f"H := Copies({degree}, {copies});;")
            for each in invariant.orbit_sums:
                orbit = group.orbit(each.monomial)
                sets = [
                    sorted(i + (e - 1) * degree for i, e in enumerate(v, 1) if e) for v in orbit
                ]
                lines.append(f"H := Fixing(H, Set({sets}));;")
            lines.append(f'Print(Action(H, [1..{degree}]) = {in_gap(group)}, "\\n");')
    functions = """
        Copies := {n, k} -> Group(List(GeneratorsOfGroup(SymmetricGroup(n)), g ->
            PermList(Concatenation(List([0..k-1], c -> c * n + ListPerm(g, n))))));;
        Fixing := function(H, sets) local m, both;
            if sets = [[]] then return H; fi;
            return Stabilizer(H, sets, OnSetsSets); end;;"""
    answers = run(["gap", "-q", "-o", "4g"], "\n".join([functions, *lines]))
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
