//! Input as people write and save it.

use orbitgen::notation::{GroupOptions, VectorReader, parse_vector};
use orbitgen::{Group, Polynomial};

fn group(text: &str) -> Group {
    Group::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn vectors(bytes: &[u8], degree: usize) -> orbitgen::Result<Vec<Vec<u32>>> {
    VectorReader::new(bytes, degree)?.collect()
}

/// The same text, as different programs save it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{crlf}").encode_utf16().flat_map(bytes).collect()
    };
    let mut files = vec![
        text.into(),
        format!("\u{feff}{crlf}").into(),
        text.replace('\n', "\r").into(),
        format!("\n{text}\n\n").into(),
    ];
    files.extend([
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ]);
    files.extend(text.chars().map(|each| u8::try_from(each).ok()).collect::<Option<Vec<u8>>>());
    files
}

/// Each is the group that (1,2,3) and (2,3)(4,5) generate, on six points.
const SPELLINGS: &[&str] = &[
    "(1,2,3), (2,3)(4,5)(6)",
    "(1 2 3)(6)\n(2 3)\n   (4 5)",
    "Group([ (1,2,3)(6), (2,3)\n  (4,5) ])",
    "gap> G := Group((1,2,3),(2,3)(4,5),(6));;\ngap> GeneratorsOfGroup(G);\n[ (1,2,3), (2,3)(4,5) ]",
    "a := (1,2,3);; # a turn\nb := (2,3)(4,\\\n5);\nG := Subgroup(SymmetricGroup(6), [a, b]);",
    "Group(PermList([2,3,1,4,5,6]), PermList([1,3,2,5,4]))",
    "Permutation Group with generators [(1,2,3), (2,3)(4,5), (6)]",
    "sage: G = PermutationGroup([[(1,2,3)], [(2,3),(4,5)]], domain=[1..6])",
    "PermutationGroup(['(1,2,3)', '(2,3)(4,5)(6)'])",
    "S = SymmetricGroup(6)\nG = S.subgroup([S((1,2,3)), S(\"(2,3)(4,5)\")])",
    "G<a,b> := PermutationGroup< 6 | (1, 2, 3), (2, 3)(4, 5) >; // order 6",
    "sub<Sym(6) | Sym(6)!(1,2,3), [1,3,2,5,4,6]>;",
    "Permutation group G acting on a set of cardinality 6\nOrder = 6 = 2 * 3\n    (1, 2, 3)\n    (2, 3)\n        (4, 5)",
    "PermutationGroup([\n    (5)(0 1 2),\n    (1 2)(3 4)])",
    "from sympy.combinatorics import *\nG = PermutationGroup(Permutation(5)(0, 1, 2), Permutation(1, 2)(3, 4))",
    "PermutationGroup([Permutation([[0, 1, 2]], size=6), Permutation([0, 2, 1, 4, 3])])",
    "julia> G = permutation_group(6, [cperm([1,2,3]), cperm([2,3], [4,5])])",
    "@permutation_group(6, (1,2,3), (2,3)(4,5))",
    "Permutation group of degree 6\n2-element Vector{PermGroupElem}:\n (1,2,3)\n (2,3)(4,5)",
    "In[1]:= g = PermutationGroup[{Cycles[{{1, 2, 3}, {6}}], Cycles[{{2, 3}, {4, 5}}]}] (* S3 *)",
    "%1 = [Vecsmall([2, 3, 1, 4, 5, 6]), Vecsmall([1, 3, 2, 5, 4, 6])]",
    "[2,3,1,4,5,6; 1,3,2,5,4,6]",
    "(1 2)(3 4)\nlevel 2:  4 orbits; 1 fixed; index 2\n(0 1 2)\n   (5)\n3 orbits; grpsize=6; 2 gens; 6 nodes; maxlev=3\ncpu time = 0.00 seconds",
    "Gen #1: (0 1 2)(5)\nGen(A) #2: (1 2)(3 4)\n3 orbits; grpsize=6; 2 gens",
    "Generator: (1,2,3)(6)\nGenerator: (2,3)(4,5)\nNodes:          6\n|Aut|:          6\nTotal time:\t0.00 seconds",
    "[[1 2 0 3 4 5]\n [0 2 1 4 3 5]]",
    "array([[1., 2., 0., 3., 4., 5.],\n       [0., 2., 1., 4., 3., 5.]], dtype=float32)",
    " 1 2 0 3\n   4 5\n 0 2 1 4\n   3 5",
    "Opérations de symétrie (P-3m1)\n;;;;;;\nname;a;b;c;d;e;f\ngen 1;2;3;1;4;5;6\n;;;;;;\ngen 2;1;3;2;5;4;6",
    ",0,1,2,3,4,5\n0,2.0,3.0,1.0,4.0,5.0,6.0\n1,1.0,3.0,2.0,5.0,4.0,6.0",
    "\"C3(1)\",2,3,1,4,5,6\n\"m(2)\",1,3,2,5,4,6",
    "2,0;3,0;1,0;4,0;5,0;6,0\n1,0;3,0;2,0;5,0;4,0;6,0",
    "2\u{a0}3\u{a0}1\u{a0}4\u{a0}5\u{a0}6\n1\t3\t2\t5\t4\t6",
    "name,cycles\ng1,\"(1,2,3)(6)\"\ng2,\"(2,3)(4,5)\"",
    "{\"format\":1,\"degree\":6,\"order\":\"6\",\"generators\":[[2,3,1,4,5,6],[1,3,2,5,4,6]],\"orbits\":[[1,2,3],[4,5],[6]]}",
    "degree: 6\norder: 6\ngenerators:\n  (1,2,3)\n  (2,3)(4,5)\norbits: {1-3} {4-5} {6}\nchain:\n  point 1 has 3 images: 1-3\npositions:\n  1: (1,2)",
];

#[test]
fn every_spelling_in_every_encoding_is_one_group() {
    let expected = Group::from_rows(
        vec![vec![2, 3, 1, 4, 5, 6], vec![1, 3, 2, 5, 4, 6]],
        GroupOptions::default(),
    )
    .unwrap();
    let is_misread = |text: &&str| {
        saved(text).iter().find_map(|file| match Group::from_bytes(file, GroupOptions::default()) {
            Ok(found) if found == expected => None,
            other => Some(format!("{text}\n  gave {other:?}")),
        })
    };
    let misread: Vec<String> = SPELLINGS.iter().filter_map(is_misread).collect();
    assert!(misread.is_empty(), "{}", misread.join("\n"));
}

#[test]
fn names_and_lists_mean_what_their_systems_mean() {
    for (text, meaning) in [
        ("Sym( [ 1 .. 4 ] )", "symmetric:4"),
        ("Alt([2,4,6,7])", "(2,4,6), (4,6,7)"),
        ("G := AlternatingGroup(5);", "alternating:5"),
        ("Symmetric group of order 3! as a permutation group", "symmetric:3"),
        ("TransitiveGroup(24,25000)", "symmetric:24"),
        ("MathieuGroup(11)", "mathieu:11"),
        ("[(1,2),(3,4)]", "product(cyclic:2,cyclic:2)"),
        ("[[(1,2),(3,4)]]", "(1,2)(3,4)"),
        ("(3)(1 2)", "[1,3,2,4]"),
        ("Permutation(1, 2)", "(2,3)"),
        ("cartesian(matrices:1,2, [(1,2,3),(1,2)])", "matrices:2,3"),
        ("subsets(symmetric:4,2)", "graphs:4"),
        ("hypercube:2", "grid:2,2"),
        ("Group(())", "trivial:0"),
    ] {
        assert_eq!(group(text), group(meaning), "{text}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_cause() {
    let deep =
        ["(".repeat(10_000), "product(".repeat(100) + "cyclic:1" + &",cyclic:1)".repeat(100)];
    for (text, cause) in [
        ("(1,2)\n(3,4)(4,5)", "line 2, column 6: the point 4 appears twice"),
        ("(1,2,3", "line 1, column 1: this \"(\" is never closed"),
        ("2 3 1\n2 x 3", "line 2, column 3"),
        ("2 3 1\n2 1", "this row has 2 images"),
        ("2;;1", "empty"),
        ("g1;#N/A;3;1\ng2;2;1;3", "line"),
        ("g1;2;1;3\ng2;#REF!;3;1", "#REF!"),
        ("[1,2.5,3]", "not a whole number"),
        ("(1,-2)", "negative"),
        ("[[1,2],[3,4]]", "not a permutation"),
        ("[[[1,2],[3,4]]]", "cycles or images"),
        ("[[0 1 2 ... 9]]", "not printed"),
        ("DihedralGroup(8)", "ambiguous"),
        ("Group((1,2));\nGroup((1,2,3));", "more than one group"),
        ("PermutationGroup<3 | (1,4)>", "degree is given as 3"),
        ("Permutation group acting on a set of cardinality 3\nOrder = 6\n (1,2)", "order is 6"),
        ("Permutation group of degree 4 and order 8", "no generators"),
        ("[('a','b')]", "points must be numbers"),
        ("", "no generators"),
        ("(1,4097)", "4096"),
        ("[1..5000]", "4096"),
        ("hypergraphs:4000,2000", "4096"),
        ("torus:99999999999,99999999999,99999999999", "4096"),
        ("32T1", "31"),
        (&deep[0], "nested"),
        (&deep[1], "nested"),
    ] {
        let message = Group::parse(text).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn vector_files_are_read_as_people_save_them() {
    for text in [
        "1 0 2\n3 3 0",
        "Mesures d'été\nname;a;b;c\nrun 1;1;0;2\n;;;\nrun 2;3;3;0;",
        "# comment\n[[1, 0, 2],\n [3, 3,\n  0]]",
        "[[1,0,2],[3,3,0]]",
        "a,b,c,note\n1,0,2,checked\n3,3,0,",
        "v1 = (1, 0, 2)\nv2 = (3, 3, 0)",
        ",0,1,2\n0,1.0,0.0,2.0\n1,3.0,3.0,0.0",
        "id\tx\ty\tz\n17\t1\t0\t2\n18\t3\t3\t0",
        "\"a, b\",\"1\",\"0\",\"2\"\n\"c\",\"3\",\"3\",\"0\"",
        "1,0;0,0;2,0\n3,0;3,0;0,0",
        "1\u{a0}0\u{a0}2\n3.0e+00 3e0 0.",
        "1 0 2\t6\n3 3 0\t3",
        "x1,x2,x3,orbit_size\n1,0,2,6\n3,3,0,3",
        "{\"vector\":[1,0,2],\"orbit_size\":\"6\"}\n{\"vector\":[3,3,0],\"orbit_size\":\"3\"}",
        "x1*x3^2\nx1^3*x2^3",
    ] {
        for file in saved(text) {
            assert_eq!(
                vectors(&file, 3).unwrap_or_else(|error| panic!("{text}: {error}")),
                [[1, 0, 2], [3, 3, 0]],
                "{text}"
            );
        }
    }
    for (text, cause) in [
        ("1 0 2\n\n1 2", "line 3"),
        ("1 0 2\n1 -1 0", "line 2, column 3: \"-1\" is negative"),
        ("1 0.5 2", "not a whole number"),
        ("1,x,2\n1,2,3", "line 1, column 3"),
        ("x,1,2\n1,2,3", "line 1"),
        ("1,,2", "empty"),
        ("1,0,2\n#N/A,1,1", "#N/A"),
        ("a,1,0,2\nTotal,1,0,2", "totals"),
        ("1 0 4294967296", "limit"),
        ("1 0 2\ntotal", "line 2"),
        ("[1, 0, 2", "never closed"),
        ("nonsense", "not a vector"),
    ] {
        let message = vectors(text.as_bytes(), 3).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn polynomials_are_read_as_people_type_them() {
    let printed = |text: &str| {
        Polynomial::parse(text)
            .map_or_else(|error| error.to_string(), |polynomial| polynomial.to_string())
    };
    for text in [
        "x1^2*x2/2 - x3",
        "-x[3] + 0.5 x[1]**2 x[2]",
        "f := 1/2*x_1^{2}x_2 − x_3;",
        "x₁²·x₂/2-x₃",
        "x(1)^2*x(2)/2-x(3)",
        "(x^2y - 2z)/2",
        "a^2*b/2-c",
        "x0^2*x1/2-x2",
    ] {
        assert_eq!(printed(text), "1/2*x1^2*x2 - x3", "{text}");
    }
    assert_eq!(printed("(x1-x2)^2 - (x1+x2)(x1+x2) + 2*-3"), "-4*x1*x2 - 6");
    assert_eq!(printed("x1-x1"), "0");
    for (text, cause) in [
        ("x1/x2", "divided by a number"),
        ("1/0", "zero"),
        ("x1^-1", "exponent"),
        ("x1+y1", "different names"),
        ("u*v", "not clear"),
        ("(x1", "column 4"),
        ("(x1+x2+x3+x4+x5)^999", "limit"),
        ("9^99999999", "limit"),
        ("x5000", "4096"),
    ] {
        assert!(printed(text).contains(cause), "{text}: {}", printed(text));
    }
}

/// What the fuzz targets check, on seeded mutations: nothing panics, and what is read prints back.
#[test]
fn mutated_input_is_read_or_refused() {
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let seeds: Vec<&str> = SPELLINGS
        .iter()
        .copied()
        .chain(["wreath(cyclic:2,grid:2,2)", "(x1+2*x2)^3/7 - x[3]"])
        .collect();
    let mut accepted = 0;
    for _ in 0..30_000 {
        let mut bytes = seeds[below(seeds.len())].as_bytes().to_vec();
        for _ in 0..1 + below(3) {
            let (donor, start) = (seeds[below(seeds.len())].as_bytes(), below(bytes.len() + 1));
            let end = bytes.len().min(start + below(6));
            bytes.splice(start..end, donor[below(donor.len())..].iter().copied().take(below(4)));
        }
        if let Ok(found) = Group::from_bytes(&bytes, GroupOptions::default()) {
            let cycles: Vec<String> = found.generators().iter().map(ToString::to_string).collect();
            assert_eq!(
                group(&format!("[{}, ()]", cycles.join(", ")).replace("[,", "["))
                    .with_degree(found.degree())
                    .unwrap(),
                found
            );
            accepted += 1;
        }
        if let Ok(polynomial) = Polynomial::from_bytes(&bytes) {
            assert_eq!(
                Polynomial::from_bytes(polynomial.to_string().as_bytes()).unwrap(),
                polynomial
            );
        }
        assert!(vectors(&bytes, 6).unwrap_or_default().iter().all(|vector| vector.len() == 6));
        let _ = parse_vector(&String::from_utf8_lossy(&bytes));
    }
    assert!(accepted > 1000, "only {accepted} mutations were groups");
}

/// Each of these stalled the fuzzer or the test above, or made them panic.
#[test]
fn findings_of_fuzzing() {
    assert_eq!(Polynomial::parse("(x(1)+x(0))^801").unwrap().term_count(), 802);
    assert_eq!(Polynomial::parse("(x - 2z^2y -  2z^2)^70-77").unwrap().term_count(), 2557);
    assert!(Polynomial::parse("(x1/3+x2/7)^801").unwrap_err().to_string().contains("limit"));
    assert!(Group::parse("Â 1Â 4").is_err());
    let wreath = group("wreath(cyclic:6,product(grid:6,29,subsets(5T1,1)))");
    assert_eq!(wreath.order(), orbitgen::BigUint::from(6u8).pow(179) * 20u8);
}
