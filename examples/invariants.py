"""The invariants of the cyclic group on 3 variables, in SymPy, and the relation between them."""

import orbitgen
import sympy
from sympy.polys.polyfuncs import symmetrize

ring = orbitgen.invariants("cyclic:3").to_sympy()
(secondary,) = ring["irreducible"]
print("f =", secondary)

# The ring is free over the symmetric polynomials with the basis 1, f. So f satisfies a quadratic.
x1, x2, e1, e2, e3 = sympy.symbols("x1 x2 e1 e2 e3")
conjugate = secondary.subs({x1: x2, x2: x1}, simultaneous=True)
trace, norm = (
    symmetrize(sympy.expand(each), formal=True, symbols=[e1, e2, e3])[0]
    for each in (secondary + conjugate, secondary * conjugate)
)
print(f"f**2 - ({trace})*f + ({norm}) = 0")
