#!/usr/bin/env python3
"""Rebuild crates/orbitgen-galois/data/primitive.txt with GAP, in a few minutes.

It needs Debian's gap-core, gap-primgrp and gap-transgrp. The format is described beside its
reader, crates/orbitgen-galois/src/group/primitive.rs.
"""

import subprocess
from pathlib import Path

TARGET = Path(__file__).resolve().parents[1] / "crates/orbitgen-galois/data/primitive.txt"

PROGRAM = """
SetPrintFormattingStatus("*stdout*", false);
Words := list -> JoinStringsWithSeparator(List(list, String), ",");;

# The group's number in the catalog, and a renaming that takes the catalog's group to it.
Named := function(n, numbers, group)
  local number, names;
  for number in numbers do
    if Size(TransitiveGroup(n, number)) = Size(group) then
      names := RepresentativeAction(SymmetricGroup(n), TransitiveGroup(n, number), group);
      if names <> fail then return [number, names]; fi;
    fi;
  od;
end;;

PrimitiveMaximal := {n, group} ->
  Filtered(MaximalSubgroupClassReps(group), each -> IsPrimitive(each, [1 .. n]));;

# Up to conjugacy, the largest primitive subgroups that lack the last derived subgroup.
Largest := function(n, group)
  local core, pending, found, above, each, kept;
  core := PerfectResiduum(group);
  pending := [group];
  found := [];
  for above in pending do
    for each in PrimitiveMaximal(n, above) do
      if IsSubgroup(each, core) then Add(pending, each); else Add(found, each); fi;
    od;
  od;
  SortBy(found, each -> -Size(each));
  kept := [];
  for each in found do
    if ForAll(kept, larger -> ForAll(RightTransversal(group, larger),
        step -> not IsSubgroup(larger, each ^ (step ^ -1)))) then
      Add(kept, each);
    fi;
  od;
  return kept;
end;;

# A monomial is a set of points with exponent 1, and a set with exponent 2. The cost of a proof is
# the size of its orbit under the subgroup, times that under the group.
Monomial := function(n, group, subgroup)
  local core, shapes, shape, count, first, best, all, moves, orbit, cost, seed;
  core := PerfectResiduum(group);
  shapes := Filtered(Cartesian([1 .. 8], [0 .. 3]), s -> s[2] <= s[1] and Sum(s) <= Minimum(n, 8));
  count := s -> Binomial(n, s[1]) * Binomial(n - s[1], s[2]);
  StableSortBy(shapes, count);
  first := infinity;
  best := [infinity];
  for shape in shapes do
    if count(shape) / 6 > first then break; fi;
    all := Set(Concatenation(List(Combinations([1 .. n], shape[1]), ones ->
      List(Combinations(Difference([1 .. n], ones), shape[2]), twos -> Immutable([ones, twos])))));
    moves := List(GeneratorsOfGroup(subgroup),
      g -> PermList(List(all, term -> PositionSorted(all, OnTuplesSets(term, g)))));
    for orbit in OrbitsPerms(moves, [1 .. Length(all)]) do
      orbit := Set(all{orbit});
      seed := orbit[1];
      if Length(orbit) ^ 2 < best[1] and ForAny(GeneratorsOfGroup(core),
          g -> ForAny(orbit, term -> not OnTuplesSets(term, g) in orbit)) then
        cost := Length(orbit) * Index(group,
          Stabilizer(Stabilizer(group, seed[1], OnSets), seed[2], OnSets));
        first := Minimum(first, count(shape));
        if cost < best[1] then best := [cost, seed]; fi;
      fi;
    od;
  od;
  return List([1 .. n], i -> Number(best[2][1], j -> j = i) + 2 * Number(best[2][2], j -> j = i));
end;;

Row := function(n, parent, group, child, names)
  local own;
  own := TransitiveGroup(n, child);
  Print(n, " ", parent, " ", child, " ", Words(ListPerm(names, n) - 1), " ",
    Words(Monomial(n, group ^ (names ^ -1), own)));
  if parent = 0 then
    Perform(ConjugacyClasses(own), function(class)
      Print(" ", Words(ListPerm(Representative(class), n) - 1));
    end);
  fi;
  Print("\\n");
end;;

for n in [5 .. 31] do
  numbers := Filtered([1 .. NrTransitiveGroups(n) - 2],
    number -> IsPrimitive(TransitiveGroup(n, number), [1 .. n]));
  below := [];
  for number in numbers do
    group := TransitiveGroup(n, number);
    UniteSet(below, List(PrimitiveMaximal(n, group), each -> Named(n, numbers, each)[1]));
    if not IsSolvable(group) then
      for each in Largest(n, group) do
        named := Named(n, numbers, each);
        Row(n, number, group, named[1], named[2]);
      od;
    fi;
  od;
  for number in Difference(numbers, below) do Row(n, 0, SymmetricGroup(n), number, ()); od;
od;
Print("end\\n");
"""


def main() -> None:
    done = subprocess.run(
        ["gap", "-q", "-o", "8g", "--quitonbreak"],
        input=PROGRAM,
        capture_output=True,
        text=True,
        check=True,
    )
    *rows, last = done.stdout.splitlines()
    if last != "end":
        raise SystemExit(f"GAP stopped early: {done.stderr}")
    TARGET.write_text("".join(f"{row}\n" for row in rows))
    print(f"{len(rows)} subgroups")


if __name__ == "__main__":
    main()
