"""Tells the Galois groups C4 and D4 apart with a resolvent, for two quartics."""

import orbitgen
import sympy

x, y = sympy.symbols("x y")
variables = sympy.symbols("x1:5")
square = orbitgen.primitive_invariant("dihedral:4").to_sympy()
turn = orbitgen.primitive_invariant("cyclic:4", within="dihedral:4").to_sympy()


def resolvent(invariant: sympy.Expr, orders: list[list[sympy.Expr]]) -> list[sympy.Expr]:
    """The invariant's value at each order of the roots."""
    return [invariant.subs(dict(zip(variables, roots, strict=True))).expand() for roots in orders]


def is_integer(value: sympy.Expr) -> bool:
    return bool(abs(value - sympy.re(value).round()) < 1e-30)


print("D4 in S4:", square, "\nC4 in D4:", turn)
for quartic in (x**4 + x**3 + x**2 + x + 1, x**4 - 2 * x**3 + 2):
    a, b, c, d = sympy.Poly(quartic).nroots(n=50)
    # One order for each coset of D4 in S4. An integer value finds the order that D4 respects.
    orders = [[a, b, c, d], [a, c, b, d], [a, b, d, c]]
    values = resolvent(square, orders)
    (roots,) = (order for order, value in zip(orders, values, strict=True) if is_integer(value))
    first, second = resolvent(turn, [roots, roots[::-1]])
    assert abs(first - second) > 1e-30, "a resolvent with a double root tells nothing"
    polynomial = (
        y**2 - sympy.re(first + second).round() * y + sympy.re((first * second).expand()).round()
    )
    name = "C4" if is_integer(first) else "D4"
    print(f"{quartic}: resolvent {sympy.factor(polynomial)}, group {name}")
