"""PARI and GAP confirm our Galois groups. `./test peers` runs this."""

import os
import random
import subprocess
from pathlib import Path

import orbitgen
import pytest
from orbitgen import Group

CONSTRUCTED = Path(__file__).resolve().parents[2] / "orbitgen-galois/tests/constructed.tsv"
SEED = int(os.environ.get("ORBITGEN_SEED", "1"))


def gp(lines):
    script = "\n".join(["default(new_galois_format, 1);", f"setrand({SEED});", *lines])
    done = subprocess.run(
        ["gp", "-q", "-f", "-s", "1G"], input=script, capture_output=True, text=True, check=True
    )
    assert "***" not in done.stderr, done.stderr
    return done.stdout.splitlines()


def gap(lines):
    script = "\n".join(['SetPrintFormattingStatus("*stdout*", false);', *lines])
    done = subprocess.run(
        ["gap", "-q", "-o", "4g", "--quitonbreak"],
        input=script,
        capture_output=True,
        text=True,
        check=True,
    )
    return [line for line in done.stdout.splitlines() if line.strip()]


def random_polynomial(draw, degree):
    """Dense, sparse, composed or palindromic, and seldom monic."""

    def dense(degree, share=1.0):
        terms = [power for power in range(1, degree) if draw.random() < share]
        ends = f"{draw.choice([1, 1, 2, 3])}*x^{degree} + {draw.choice([-6, -3, -2, -1, 1, 2, 4])}"
        return " + ".join([ends, *(f"{draw.randint(-4, 4)}*x^{power}" for power in terms)])

    inner = [size for size in range(2, degree) if degree % size == 0]
    kind = draw.randrange(6)
    if kind == 0:
        return dense(degree)
    if kind == 1 or not inner:
        return dense(degree, 0.15)
    size = draw.choice(inner)
    if kind == 2 and degree % 2 == 0:
        return f"numerator(subst({dense(degree // 2)}, x, x + {draw.choice([-1, 1, 2])}/x))"
    return f"subst({dense(degree // size, 0.6)}, x, {f'x^{size}' if kind < 5 else dense(size)})"


def test_pari_agrees_on_a_thousand_random_polynomials():
    draw = random.Random(SEED)
    degrees = [*range(2, 12), 4, 6, 6, 8, 8, 8, 8, 9, 9, 10, 10]
    show = 'if(polisirreducible(f), print(f, "\\t", poldegree(f), "T", polgalois(f)[3]))'
    texts = (random_polynomial(draw, draw.choice(degrees)) for _ in range(1500))
    rows = [line.split("\t") for line in gp(f"f = {text}; {show}" for text in texts)]
    assert len(rows) >= 1000 and len({name for _, name in rows}) >= 45
    for polynomial, name in rows:
        found = orbitgen.galois_group(polynomial)
        assert (found.name, found.proved) == (name, True), polynomial


@pytest.mark.filterwarnings("ignore:repeated factors")
def test_pari_agrees_on_the_splitting_fields_of_products():
    draw = random.Random(SEED)
    pairs = [[random_polynomial(draw, draw.choice([2, 3, 4, 4])) for _ in "ab"] for _ in range(200)]
    show = 'print(f, "\\t", poldegree(nfsplitting(f / gcd(f, deriv(f)))))'
    for line in gp(f"f = ({first}) * ({second}); {show}" for first, second in pairs):
        polynomial, order = line.split("\t")
        assert orbitgen.galois_group(polynomial).order == int(order), polynomial


# Random subgroups, each at the end of a chain of maximal ones, with up to 31 cosets in all. It
# prints the order of the action on those, its number if it is transitive, and the subgroups.
SUBGROUPS = """Try := function(G, count) local left, found, U, lower, all, images, number;
  left := 31; found := [];
  while Length(found) < count do
    U := G;
    repeat
      lower := Filtered(MaximalSubgroupClassReps(U),
        V -> Index(G, V) <= left / (count - Length(found)));
      if lower <> [] then U := Random(lower); fi;
    until lower = [] or (Index(G, U) > 7 and Random(1, 4) = 1);
    Add(found, U); left := left - Index(G, U);
  od;
  all := Concatenation(List([1 .. count], i -> List(RightCosets(G, found[i]), c -> [i, c])));
  images := Action(G, all, {pair, g} -> [pair[1], pair[2] * g]);
  number := 0;
  if count = 1 and Length(all) > 1 then number := TransitiveIdentification(images); fi;
  Print(Size(images), "\\t", number);
  for U in found do Print("\\t", String(Group(GeneratorsOfGroup(U), ()))); od;
  Print("\\n"); end;;"""

# The polynomial of an invariant's conjugates, from the roots modulo p and after a random
# Tschirnhaus transformation. The precision is doubled until the result stays the same. If the
# group or the numbering of the roots were wrong, it never would.
RESOLVENT = """resolvent(f, p, modulus, residues, F, cosets) = {
  my(k = 1, last = 0, roots = apply(r -> Polrev(r, t), residues), T = x^3 + random(9 * x^2));
  my(at = (r, q) -> Mod(Mod(1, q) * r, Polrev(modulus, t)), values, now);
  while(k < 20000, k *= 2;
    for(i = 1, #roots,
      my(r = at(roots[i], p^k), slope = subst(deriv(f), x, r));
      my(inverse = at(liftall(1 / at(liftall(slope), p)), p^k));
      for(j = 1, logint(k, 2), inverse *= 2 - inverse * slope);
      roots[i] = liftall(r - inverse * subst(f, x, r)));
    values = apply(r -> subst(T, x, pollead(f) * at(r, p^k)), roots);
    now = vecprod([x - at(1, p^k) * F(vecextract(values, c)) | c <- cosets]);
    now = simplify(centerlift(liftpol(now)));
    if(now == last, return(now));
    last = now);
  error("the resolvent is not rational");
}"""


def in_gp(invariant):
    names = ", ".join(f"x{point} = v[{point}]" for point in range(1, invariant.degree + 1))
    steps = "; ".join(f"my({line})" for line in invariant.program)
    return f"(v -> my({names}); {steps}; F)"


def other_actions(polynomials, draw):
    """Polynomials for other actions of these groups, each with GAP's order and number for it."""
    known = [(text, orbitgen.galois_group(text)) for text in polynomials]
    known = [(text, found) for text, found in known if found.roots is not None]
    tries = [
        f"Try(Group(List({found.generators}, PermList)), {draw.choice([1, 1, 2, 3])});"
        for _, found in known
    ]
    answers = gap([f"Reset(GlobalMersenneTwister, {SEED});;", SUBGROUPS, *tries])
    lines, expected = [RESOLVENT], []
    for (text, found), answer in zip(known, answers, strict=True):
        (order, number, *subgroups), factors = answer.split("\t"), []
        for subgroup in (Group(each, found.degree, 1) for each in subgroups):
            invariant = orbitgen.primitive_invariant(subgroup, found.group, compact=True)
            arguments = f"{found.prime}, {found.modulus}, {found.roots}, {in_gp(invariant)}"
            factors.append(f"resolvent({text}, {arguments}, {subgroup.cosets_in(found.group)})")
        lines.append(f'g = {" * ".join(factors)}; print(g, "\\t", issquarefree(g));')
        expected.append((int(order), int(number)))
    rows = [line.split("\t") for line in gp(lines)]
    return [(row[0], *own) for row, own in zip(rows, expected, strict=True) if row[1] == "1"]


def test_other_actions_of_known_groups_are_as_gap_says():
    """These have up to 31 roots, thousands of digits, and often several factors."""
    draw = random.Random(SEED)
    rows = [line.split("\t") for line in CONSTRUCTED.read_text().splitlines()[1:]]
    cases = other_actions([row[0] for row in draw.sample(rows, 150)], draw)
    assert len(cases) > 100
    for polynomial, order, number in cases:
        found = orbitgen.galois_group(polynomial)
        assert found.order == order, polynomial
        assert not number or found.name == f"{found.degree}T{number}", polynomial
