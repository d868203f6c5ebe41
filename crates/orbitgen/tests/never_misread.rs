//! Every token is understood, told of, or refused.

use orbitgen::Group;
use orbitgen::notation::{GroupOptions, VectorReader, write_digraph6, write_graph6};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

fn group(text: &str) -> orbitgen::Result<(Group, String)> {
    let (group, remarks) = Group::parse_with_remarks(text, GroupOptions::default())?;
    Ok((group, remarks.iter().map(ToString::to_string).collect()))
}

fn vectors(bytes: &[u8], group: &str) -> orbitgen::Result<(Vec<Vec<u32>>, String)> {
    let mut reader = VectorReader::for_group(bytes, &Group::parse(group)?)?;
    let rows = reader.by_ref().collect::<orbitgen::Result<_>>()?;
    Ok((rows, reader.remarks().iter().map(ToString::to_string).collect()))
}

#[test]
fn transcripts_give_the_group_that_their_system_has() {
    for (text, meaning) in [
        ("list(list(list(2,3),list(4,5)),list(list(2,4),list(3,5)))", "(2,3)(4,5), (2,4)(3,5)"),
        ("a := (1,2); b := (2,3); Group(a*b)", "(1,3,2)"),
        ("a := (1,2);; b := (2,3,4);; Group(a*b);", "(1,3,4,2)"),
        ("a := (1,2);; b := (2,3,4);; Group(a^b);", "(1,3)(4)"),
        ("a := (1,2,3,4);; b := (1,2);; Group((a*b)^-1, a^0);", "(2,3,4)"),
        ("a := (1,2,3);; b := (1,2);; G := Group(a);", "(1,2,3)"),
        ("a = Permutation(0, 1); b = Permutation(1, 2, 3)\nPermutationGroup(a*b**2)", "(1,4,3,2)"),
        (
            "S<a,b> := PermutationGroup<4 | (1,2,3,4), (1,2)>;\nH := sub<S | a^2, b>;",
            "(1,3)(2,4), (1,2)",
        ),
        ("⟨(1,2,3),(4,5)⟩", "(1,2,3), (4,5)"),
        ("PermutationGroup([(3)])", "trivial:4"),
        ("(1 2)\n4 orbits; grpsize=2; 1 gen; 3 nodes; maxlev=2\n 0; 1 2 (2); 3; 4;", "(2,3)(5)"),
        ("(1 2)\n3 orbits; grpsize=2; 1 gen; 3 nodes; maxlev=2\n 1 2 (2); 3; 4;", "(1,2)(4)"),
        (r#"{"parent":{"generators":[[2,1,3]]},"generators":[[2,3,1]]}"#, "(1,2,3)"),
        ("\"a\tb\",2,3,1,4\n\"c\nd\",1,2,4,3", "(1,2,3), (3,4)"),
    ] {
        let found = group(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(found.0, group(meaning).unwrap().0, "{text}");
    }
    for (text, cause) in [
        ("PSL(2,7)", "PSL"),
        ("M(11)", "\"M\""),
        ("Group((1,2), c)", "\"c\""),
        (r#"{"format":1,"generators":[[2,3,1]],"degree":"#, "JSON"),
        ("NaN,NaN,1\n2,1,3", "NaN"),
        ("(1 2)\n4 orbits; grpsize=2; 1 gen; 3 nodes; maxlev=2\n 0 1; 2; 3; 4;", "orbits"),
    ] {
        let message = group(text).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn tuples_that_name_every_point_are_doubted() {
    let text = "[(6, 3, 0, 7, 4, 1, 8, 5, 2), (2, 1, 0, 5, 4, 3, 8, 7, 6)]";
    let (as_cycles, remark) = group(text).unwrap();
    assert_eq!(as_cycles.order(), 181_440u32.into());
    assert!(remark.contains("rows of images"), "{remark}");
    let as_images = Group::parse_with(text, GroupOptions::default().images()).unwrap();
    assert_eq!(as_images, Group::parse("grid:3,3").unwrap());
    assert_eq!(group("(1,2,3), (1,2)").unwrap().1, "");
}

#[test]
fn tables_keep_every_row_and_tell_what_they_pass_over() {
    for (text, told) in [
        ("a,b,c\n1,0,2\n3,3,0", ""),
        ("# comment\n\n1 0 2\n3 3 0", ""),
        ("Results\na,b,c\n1,0,2\n3,3,0", "passed over 2 lines before the data"),
        ("\"two\nlines\",1,0,2\n\"a\ttab\",3,3,0", "passed over labels or notes beside 2 rows"),
        ("[\n  [\n    1,\n    0,\n    2\n  ],\n  [\n    3,\n    3,\n    0\n  ]\n]", ""),
        (r#"[{"a":1,"b":0,"c":2},{"c":0,"b":3,"a":3}]"#, ""),
        ("{\"x1\":1,\"x2\":0,\"x3\":2}\n{\"x1\":3,\"x2\":3,\"x3\":0}", ""),
        ("1.000;0.000;2.000\n3.000;3.000;0.000", ""),
    ] {
        let found =
            vectors(text.as_bytes(), "cyclic:3").unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(found, (vec![vec![1, 0, 2], vec![3, 3, 0]], told.into()), "{text}");
    }
    for (text, cause) in [
        ("NA,NA,1\n1,0,2", "NA"),
        ("[[null,null,1],[1,0,2]]", "null"),
        ("1.000;0;2\n3;3;0", "1.000"),
        (r#"[{"a":1,"b":0,"c":2},{"a":3,"b":3}]"#, "\"c\""),
        (r#"[{"a":1,"b":0,"c":2},{"a":3,"#, "never closed"),
    ] {
        let message = vectors(text.as_bytes(), "cyclic:3").expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn graphs_are_read_and_written_as_nauty_does() {
    // The path 1-2-3-4 and the arcs 1→2, 3→1, from nauty's copyg.
    for text in ["Ch", ":Cdv", ">>sparse6<<:Cdv"] {
        assert_eq!(vectors(text.as_bytes(), "graphs:4").unwrap().0, [[1, 0, 1, 0, 0, 1]], "{text}");
    }
    assert_eq!(vectors(b"&BO_", "digraphs:3").unwrap().0, [[1, 0, 0, 0, 1, 0]]);
    let (mut graph, mut digraph) = (Vec::new(), Vec::new());
    write_graph6(4, &[1u8, 0, 1, 0, 0, 1], &mut graph);
    write_digraph6(3, &[1u8, 0, 0, 0, 1, 0], &mut digraph);
    assert_eq!((&graph[..], &digraph[..]), (&b"Ch"[..], &b"&BO_"[..]));
    for text in ["Ch\nD?{", "D?{\nCh"] {
        assert!(vectors(text.as_bytes(), "graphs:4").unwrap_err().to_string().contains('5'));
    }
}

#[test]
fn npy_follows_its_specification() {
    let npy = |header: &str, data: &[u8]| {
        let length = (header.len() as u32).to_le_bytes();
        [b"\x93NUMPY\x02\x00", &length[..], header.as_bytes(), data].concat()
    };
    let halves: Vec<u8> = [0x3c00u16, 0, 0x4000, 0x4200, 0x4200, 0]
        .iter()
        .flat_map(|half| half.to_le_bytes())
        .collect();
    let long =
        format!("{{'descr': '|u1',{}'fortran_order': False, 'shape': (2, 3)}}", " ".repeat(70_000));
    for file in [
        npy("{'descr': '|u1', 'fortran_order': True, 'shape': (2, 3), }", &[1, 3, 0, 3, 2, 0]),
        npy("{'shape': (2, 3), 'descr': '|u1', 'fortran_order': True}", &[1, 3, 0, 3, 2, 0]),
        npy("{'descr': '<f2', 'fortran_order': False, 'shape': (2, 3), }", &halves),
        npy(&long, &[1, 0, 2, 3, 3, 0]),
    ] {
        assert_eq!(vectors(&file, "cyclic:3").unwrap().0, [[1, 0, 2], [3, 3, 0]]);
    }
}

fn check<S: Strategy>(inputs: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config { cases: 12, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    if let Err(failure) = TestRunner::new_with_rng(config, random).run(&inputs, test) {
        panic!("{failure}");
    }
}

/// The text with each of its tokens in turn deleted or replaced.
fn damaged(text: &str) -> impl Iterator<Item = String> {
    let words = text
        .as_bytes()
        .chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric());
    let spans = words.scan(0, |end, word| Some((*end, *end += word.len(), *end)));
    spans.flat_map(move |(start, (), end)| {
        ["", "NA", "null", "x", "?", "-", "1.5", "\"", "(", "]", "é"]
            .map(|junk| format!("{}{junk}{}", &text[..start], &text[end..]))
    })
}

/// What comes first, around and inside each row, between rows, and last.
type Layout = [&'static str; 6];

fn laid_out([first, open, comma, close, between, last]: Layout, rows: &[Vec<u32>]) -> String {
    let row = |row: &Vec<u32>| {
        format!("{open}{}{close}", Vec::from_iter(row.iter().map(u32::to_string)).join(comma))
    };
    format!("{first}{}{last}", Vec::from_iter(rows.iter().map(row)).join(between))
}

const TABLES: [Layout; 8] = [
    ["", "", " ", "", "\n", "\n"],
    ["", "", ",", "", "\n", "\n"],
    ["a;b;c;d;e\n", "", ";", "", "\n", "\n"],
    ["name\ta\tb\tc\td\te\n", "g\t", "\t", "", "\n", "\n"],
    ["", "\"", "\",\"", "\"", "\n", "\n"],
    ["", "[", ",", "]", "\n", "\n"],
    ["[", "[", ", ", "]", ", ", "]"],
    ["[\n", " [\n  ", ",\n  ", "\n ]", ",\n", "\n]\n"],
];

#[test]
fn a_damaged_token_never_loses_a_vector_in_silence() {
    let records = ["", "{\"vector\":[", ",", "]}", "\n", "\n"];
    check(prop::collection::vec(prop::collection::vec(0..12u32, 5), 1..4), |rows| {
        for text in TABLES.into_iter().chain([records]).map(|layout| laid_out(layout, &rows)) {
            prop_assert_eq!(&vectors(text.as_bytes(), "trivial:5").unwrap().0, &rows);
            for text in damaged(&text) {
                if let Ok((found, remark)) = vectors(text.as_bytes(), "trivial:5") {
                    prop_assert!(
                        found.len() == rows.len() || remark.contains("before the data"),
                        "{text}"
                    );
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_damaged_token_never_loses_a_generator_in_silence() {
    let cycles: [Layout; 6] = [
        ["", "(", ",", ")", "\n", "\n"],
        ["G := Group([ ", "(", ",", ")", ", ", " ]);"],
        ["PermutationGroup< 12 | ", "(", ", ", ")", ", ", " >;"],
        ["PermutationGroup([", "[(", ",", ")]", ", ", "])"],
        ["list(", "list(list(", ",", "))", ",", ")"],
        ["PermutationGroup[{", "Cycles[{{", ", ", "}}]", ", ", "}]"],
    ];
    let json = ["{\"generators\":[", "[", ",", "]", ",", "]}"];
    let shuffled = |degree| Just(Vec::from_iter(1..=degree)).prop_shuffle();
    check((shuffled(12u32), shuffled(5), shuffled(5)), |(points, first, second)| {
        // Disjoint cycles: whatever is left valid, a generator that is lost leaves fixed points.
        let rows = Vec::from_iter(points.chunks(4).map(<[u32]>::to_vec));
        for text in cycles.map(|layout| laid_out(layout, &rows)) {
            prop_assert_eq!(group(&text).unwrap().0.order(), 64u32.into());
            for text in damaged(&text) {
                if let Ok((found, remark)) = group(&text) {
                    let moved: usize =
                        found.orbits().iter().map(Vec::len).filter(|&size| size > 1).sum();
                    prop_assert!(moved >= 10 || remark.contains("before the data"), "{text}");
                }
            }
        }
        let rows = [first, second];
        for text in TABLES.into_iter().chain([json]).map(|layout| laid_out(layout, &rows)) {
            let whole = group(&text).unwrap().0;
            for text in damaged(&text) {
                if let Ok((found, remark)) = group(&text) {
                    let count = |group: &Group| group.generators().len();
                    prop_assert!(
                        count(&found) >= count(&whole) || remark.contains("before the data"),
                        "{text}"
                    );
                }
            }
        }
        Ok(())
    });
}

#[test]
fn labels_with_marks_of_comments_are_rows() {
    let both = [[1, 0, 2], [0, 1, 5]];
    for text in [
        "id,x1,x2,x3\n#1,1,0,2\n#2,0,1,5",
        "#1 1 0 2\n#2 0 1 5",
        "#a;1;0;2\n#b;0;1;5",
        "#1,1,0,2\nsecond,0,1,5",
        "first,1,0,2\n#2,0,1,5",
        "run #1,1,0,2\nrun #2,0,1,5",
        "http://a,1,0,2\n50 %,0,1,5",
        "name,x1,x2,x3\nfirst\tmore,1,0,2\nsecond,0,1,5",
        "a;b,1,0,2\nc|d,0,1,5",
        "# sizes 3,3,3\n#3,3,3\n1,0,2\n0,1,5 #note,1,2,3",
    ] {
        assert_eq!(vectors(text.as_bytes(), "cyclic:3").expect(text).0, both, "{text}");
    }
    let (rows, remark) = vectors(b"id,a,b,c\n#1,1,0,2\n2,0,1,5", "cyclic:3").unwrap();
    assert!(rows == both[1..] && remark.contains("1 row starting with #"), "{remark}");
    for text in ["id,a,b,c\n#1,2,3,1\n#2,2,1,3", "g,2,3,1\n#2,2,1,3", "a\tb,2,3,1\nc,2,1,3"] {
        assert_eq!(group(text).expect(text).0.order(), 6u8.into(), "{text}");
    }
    assert!(vectors(b"id,a,b,c\n#1,1,NA,2\n#2,0,1,5", "cyclic:3").is_err());
    assert!(vectors(b"x2,x1,x3\n1,0,2", "cyclic:3").unwrap().1.contains("left to right"));
    assert_eq!(group("2,3,1\n#2,1,3").unwrap().0.order(), 3u8.into());
    assert!(group("a,b,c,d\n,2,3,1").unwrap_err().to_string().contains("empty"));
}

#[test]
fn groups_are_read_as_peers_write_them() {
    let square = group("dihedral:4").unwrap().0;
    let yaml = "basis:\n  number_spins: 4\n  symmetries:\n    - permutation: &turn [1, 2, 3, 0]\n      sector: 0\n    - {permutation: [3, 2, 1, 0], sector: 0}\nsites: *turn";
    let toml = "# A ring (of four)\nSymmetries = [\n [1, 2, 3, 0],\n [3, 2, 1, 0],\n]\n[Gamma]\ncharacters = [1]";
    let pynauty = ">>> autgrp(g)\n([[0, 3, 2, 1], [1, 0, 3, 2]], 8.0, 0, [0, 0, 0, 0], 1)";
    for text in [
        yaml,
        toml,
        pynauty,
        "gens := [ (1,2,3,4), (2,4) ];\nH := Group(gens);\nSize(H);\nPrint(Size(H), \"\\n\");\nQUIT;",
        "gap> H := AutomorphismGroup(square);\nGroup([ (2,4), (1,2)(3,4) ])\ngap> Size(H);\n8",
        "gap> g := Graph(5);;\ngap> H := AutGroupGraph(g);\n<permutation group with 2 generators>\ngap> GeneratorsOfGroup(H);\n[ (2,4), (1,2)(3,4) ]",
        "gap> H := Group((2,4), (1,2)(3,4));;\ngap> o := Orbit(H, 1);\n[ 1, 2, 4, 3 ]",
    ] {
        assert_eq!(group(text).expect(text).0, square, "{text}");
    }
    assert!(group(toml).unwrap().1.contains("Gamma"));
    assert_eq!(group("([], 1.0, 0, [0, 1, 2], 3)").unwrap().0, group("trivial:3").unwrap().0);
    let aliases = (1..40).map(|each| format!("a{each}: &a{each} [*a{0}, *a{0}]\n", each - 1));
    let bomb = format!("a0: &a0 [1]\n{}{yaml}", aliases.collect::<String>());
    for (text, cause) in [
        (yaml.replace("2, 1, 0]", "2, 1]"), "permutation of 4 sites"),
        (yaml.replace("[1, 2", "[1, 1"), "appears twice"),
        (bomb, "limit"),
        (toml.replace("3, 0]", "3, 0.5]"), "line 3"),
        (pynauty.replace("8.0", "4.0"), "order"),
        (pynauty.replace("0, 0], 1", "0, 3], 2"), "orbits"),
        ("gap> G := Group((1,2,3),(1,2));;\ngap> H := Stabilizer(G, 1);;".into(), "Stabilizer"),
        ("G := Group((1,2,3),(1,2));\nStabilizer(G, 1);".into(), "Stabilizer"),
    ] {
        let message = group(&text).expect_err(&text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn graphs_and_matrices_are_vectors() {
    let path = vec![1, 0, 1, 0, 0, 1];
    for text in [
        "c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4",
        "p edge 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3",
        "0 1\n1 2\n2 3",
        "# from NetworkX\n0 1 {}\n1 2 {}\n2 3 {}",
        "source,target\n1,2\n2,3\n4,3",
        "[[0,1,0,0],\n [1,0,1,0],\n [0,1,0,1],\n [0,0,1,0]]",
        "state\n101001",
    ] {
        assert_eq!(
            vectors(text.as_bytes(), "graphs:4").expect(text).0,
            std::slice::from_ref(&path),
            "{text}"
        );
    }
    assert_eq!(vectors(b"1 2\n3 1", "digraphs:3").unwrap().0, [[1, 0, 0, 0, 1, 0]]);
    let two = vectors(b"[[[0,1,2],[3,4,5]], [[5,4,3],[2,1,0]]]", "matrices:2,3").unwrap().0;
    assert_eq!(two, [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0]]);
    assert!(vectors(b"0 1 1\n1 0 0\n1 0 0", "graphs:3").unwrap().1.contains("adjacency"));
    assert_eq!(vectors(b"0 1 1\n1 0 0\n1 1 0", "graphs:3").unwrap().1, "");
    for (text, name, cause) in [
        ("p edge 4 3\ne 1 2\ne 2 3", "graphs:4", "cut short"),
        ("p edge 3 1\ne 1 2", "graphs:4", "3 vertices"),
        ("p edge 4 1\ne 0 2", "graphs:4", "1 to 4"),
        ("0 1\n1 1", "graphs:4", "loop"),
        ("0 1\n1 2 3", "graphs:4", "not an edge"),
        ("0 1\n1 2", "cyclic:10", "2 entries"),
        ("[[0,1],[1,1],[0,0]]", "matrices:2,3", "2 entries"),
        ("[[0,1],[1,1]]", "cyclic:4", "2 entries"),
        ("[[0,1,0,0],[0,0,0,0],[0,0,0,0],[0,0,0,0]]", "graphs:4", "not symmetric"),
        ("1,0,0,1\n1001", "cyclic:4", "1 entries"),
    ] {
        let message = vectors(text.as_bytes(), name).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
