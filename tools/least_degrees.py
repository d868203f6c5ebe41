#!/usr/bin/env python3
"""Prints the table in docs/primitive.md: the least degree of a primitive invariant of each nTk."""

import itertools

import orbitgen


def least_degrees(degree: int) -> list[int]:
    degrees = []
    for number in itertools.count(1):
        invariant = orbitgen.primitive_invariant(f"{degree}T{number}")
        degrees.append(invariant.polynomial_degree)
        # The symmetric group comes last, and only its invariant is a constant.
        if invariant.polynomial_degree == 0:
            break
    return degrees


def main() -> None:
    for degree in range(1, 16):
        degrees = least_degrees(degree)
        for start in range(0, len(degrees), 20):
            cells = "".join(f"{each:4}" for each in degrees[start : start + 20])
            print(f"{f'{degree}T{start + 1}':7}{cells}")


if __name__ == "__main__":
    main()
