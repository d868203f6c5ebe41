//! Finite geometries, codes, arrays and given graphs: their groups, their words, and bad input.

use orbitgen::notation::{parse_vector_for, write_digraph6};
use orbitgen::{BigUint, Constraints, Control, Group};

fn count(name: &str, asked: Constraints) -> BigUint {
    Group::parse(name).unwrap().vectors(&asked).unwrap().count(&Control::new()).unwrap()
}

fn refusal(name: &str, asked: Constraints) -> String {
    Group::parse(name).and_then(|group| group.vectors(&asked)).unwrap_err().to_string()
}

/// The text of `constructor(@FILE)`, for a file that lasts as long as the second value.
fn of_file(constructor: &str, contents: &str) -> (String, tempfile::NamedTempFile) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    (format!("{constructor}(@{})", file.path().display()), file)
}

#[test]
fn the_groups_have_their_known_orders() {
    for (name, degree, order) in [
        ("projective:1,9", 10, 1440u64),
        ("projective:2,4", 21, 120_960),
        ("projective:2,8", 73, 49_448_448),
        ("projective:3,2", 15, 20_160),
        ("affine:1,27", 27, 2106),
        ("affine:2,4", 16, 5760),
        ("affine:3,3", 27, 303_264),
        ("hamming:3,4", 64, 82_944),
        ("hamming:1,12", 12, 479_001_600),
        ("hamming:4,2", 16, 384),
        ("arrays:4,3,3", 12, 31_104),
        ("relations:4", 16, 24),
    ] {
        let group = Group::parse(name).unwrap();
        assert_eq!((group.degree(), group.order()), (degree, order.into()), "{name}");
    }
}

#[test]
fn a_named_subspace_has_the_images_of_its_kind() {
    for (name, points, images) in
        [("projective:2,9", 10, 91u32), ("projective:3,3", 13, 40), ("affine:3,4", 4, 336)]
    {
        let group = Group::parse(name).unwrap();
        let first = Vec::from_iter((0..group.degree()).map(|point| u32::from(point < points)));
        assert_eq!(group.orbit_size(&first).unwrap(), images.into(), "{name}");
    }
    let bits = || Constraints::new().max_part(1);
    let by_range = count("projective:3,2", bits().every("sum(x[1..7]) <= 4"));
    assert_eq!(count("projective:3,2", bits().every("sum(x[plane]) <= 4")), by_range);
    assert_eq!(count("projective:3,2", bits().every("sum(x[hyperplane]) <= 4")), by_range);
}

#[test]
fn ranges_are_paired_place_by_place() {
    let bits = || Constraints::new().max_part(1);
    let spelled = count("cyclic:12", bits().every("x1*x4 + x2*x5 + x3*x6 <= 1"));
    assert_eq!(count("cyclic:12", bits().every("sum(x[1..3]*x[4..6]) <= 1")), spelled);
    let rows = count("matrices:4,3", bits().every("sum(x[1,:]) + sum(x[2,:]) <= 3"));
    assert_eq!(count("matrices:4,3", bits().every("sum(x[1..2,:]) <= 3")), rows);
}

#[test]
fn a_graph_is_the_same_in_every_format() {
    let cycle = Group::from_graph(&[0; 5], &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]).unwrap();
    assert_eq!(cycle, Group::parse("dihedral:5").unwrap());
    let dimacs = "c a ring\np edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n";
    for text in
        ["Dhc\n", ">>graph6<<Dhc", ":DaY_~\n", dimacs, "0 1\r\n1 2\r\n2 3\r\n3 4\r\n4 0\r\n"]
    {
        let (name, _file) = of_file("automorphisms", text);
        assert_eq!(Group::parse(&name).unwrap().graph_edges(), cycle.graph_edges(), "{text}");
        assert_eq!(count(&name, Constraints::new().max_part(2).proper()), 3u8.into());
        assert_eq!(
            count(
                &name.replace("automorphisms", "edges"),
                Constraints::new().max_part(1).independent()
            ),
            3u8.into()
        );
    }
}

#[test]
fn relations_keep_their_loops_in_digraph6() {
    let (group, relation, mut text) =
        (Group::parse("relations:3").unwrap(), [1, 0, 0, 1, 0, 0, 0, 1, 1], Vec::new());
    write_digraph6(3, &relation, &mut text);
    assert_eq!(parse_vector_for(std::str::from_utf8(&text).unwrap(), &group).unwrap(), relation);
    let equivalences = ["x[1,1] = 1", "x[1,2] = x[2,1]", "x[1,2]*x[2,3] <= x[1,3]"];
    let asked =
        equivalences.iter().fold(Constraints::new().max_part(1), |asked, each| asked.every(each));
    assert_eq!(count("relations:6", asked), 11u8.into());
}

#[test]
fn bad_input_names_its_cause() {
    let any = Constraints::new;
    for (name, asked, cause) in [
        ("projective:2,6", any(), "prime power"),
        ("affine:2,1", any(), "prime power"),
        ("projective:12,2", any(), "4096 points"),
        ("projective:99999999999999999999,3", any(), "4096 points"),
        ("hamming:40,40", any(), "4096 points"),
        ("PGL(3,7)", any(), "projective:D,Q"),
        ("projective:3,2", any().min_distance(3), "length of the code"),
        ("cyclic:8", any().min_distance(3), "hamming"),
        ("matrices:4,4", any().strength(2), "arrays:R,C,S"),
        ("signs:4,4", any().strength(2), "arrays:R,C,S"),
        ("arrays:4,2,2", any().strength(3), "only 2 columns"),
        ("graphs:5", any().proper(), "given graph"),
        ("cyclic:9", any().every("sum(x[line]) <= 2"), "projective"),
        ("affine:1,5", any().every("sum(x[plane]) <= 2"), "dimension 1"),
        ("cyclic:9", any().every("sum(x[5..3]) <= 2"), "empty"),
        ("cyclic:9", any().every("sum(x[5..10]) <= 2"), "9 entries"),
        ("cyclic:9", any().every("x[1..2] = x[3..5]"), "same length"),
    ] {
        let message = refusal(name, asked);
        assert!(message.contains(cause), "{name}: {message}");
    }
    for (text, cause) in [
        ("", "no graph"),
        ("IheA@GUA", "cut short"),
        ("Dhc\nDhc\n", "one graph"),
        ("p edge 3 2\ne 1 2\n", "cut short"),
        ("1 2\n2 2\n", "loop"),
        ("1 2\n1 2\n", "repeated"),
        ("1 2\n2 x\n", "line 2"),
    ] {
        let (name, _file) = of_file("edges", text);
        let message = refusal(&name, any());
        assert!(message.contains(cause), "{text}: {message}");
    }
}
