//! What each command prints, and how it refuses.

mod common;

use common::{assert_refused, command, output};
use serde_json::{Value, json};
use std::io::Read;
use std::path::Path;
use std::process::Stdio;

fn text(arguments: &str) -> String {
    String::from_utf8(output(Path::new("."), arguments)).unwrap()
}

#[test]
fn results() {
    for (arguments, expected) in [
        ("list (1,2,3) --sum 3", "3 0 0\n2 1 0\n2 0 1\n1 1 1\n"),
        ("list cyclic:3 --limit 4", "0 0 0\n1 0 0\n2 0 0\n1 1 0\n"),
        ("list cyclic:2 --sum 4000000000 --limit 2", "4000000000 0\n3999999999 1\n"),
        (
            "list cyclic:2 --sum 1..2 --order lex --format csv --orbit-size",
            "x1,x2,orbit_size\n2,0,2\n1,1,1\n1,0,2\n",
        ),
        ("list cyclic:2 --sum 0..2 --format monomial", "1\nx1\nx1^2\nx1*x2\n"),
        ("list graphs:3 --max-part 1 --format graph6", "B?\nB_\nBo\nBw\n"),
        ("list cyclic:2 --sum 1 --format jsonl", "[1,0]\n"),
        ("list cyclic:2 --sum 256 --limit 1 --format raw", "\0\x01\0\0"),
        ("list cyclic:2 --allow 1-2:0,1000000000", "0 0\n1000000000 0\n1000000000 1000000000\n"),
        ("list trivial:0", "\n"),
        ("list cyclic:3 --sum 3 --max-part 0", ""),
        ("count graphs:10 --max-part 1", "12005168\n"),
        ("count cyclic:2 --sum 4000000000", "2000000001\n"),
        ("count cyclic:3 --max-part 1 --by-sum", "0\t1\n1\t1\n2\t1\n3\t1\n"),
        ("canon cyclic:3 --witness 0,1,2", "2 0 1\t(1,2,3)\n"),
        ("canon dihedral:4 --unique --least 0,0,1,1 1,0,1,0 1,0,0,1", "0 0 1 1\n0 1 0 1\n"),
        ("canon cyclic:2 --check 1,0 0,1", "true\nfalse\n"),
        ("orbit cyclic:3 0,1,2", "2 0 1\n1 2 0\n0 1 2\n"),
        ("orbit dihedral:4 1,0,0,0 --size --stabilizer", "4\n(2,4)\n"),
        ("group symmetric:3 --cycle-index", "1/6*p1^3 + 1/2*p1*p2 + 1/3*p3\n"),
        ("reynolds (1,2) -3*x1 --orbit-sum", "-3*x1 - 3*x2\n"),
        ("invariants cyclic:3 --series", "(1 + t^3) / ((1 - t)*(1 - t^2)*(1 - t^3))\n"),
        ("primitive symmetric:3 --expand", "1\n"),
        ("primitive cyclic:3 --in symmetric:3", "orbit_sum(x1^2*x2)\ndegree: 3\nterms: 3\n"),
    ] {
        assert_eq!(text(arguments), expected, "{arguments}");
    }
}

/// Users publish seeds, so these may never change.
#[test]
fn a_seed_gives_these_samples() {
    assert_eq!(text("sample dihedral:6 --sum 9 -n 2 --seed 1"), "5 2 1 0 1 0\n3 2 2 0 0 2\n");
    assert_eq!(text("sample 14T61 --sum 30 --seed 2"), "16 5 2 2 2 2 0 1 0 0 0 0 0 0\n");
    assert_eq!(
        text("sample graphs:5 --content 4,3,3 --weighted --seed 3"),
        "2 2 1 0 2 0 0 1 1 0\n"
    );
}

#[test]
fn json_results() {
    let read = |arguments: &str, key: &str| {
        serde_json::from_str::<Value>(&text(arguments)).unwrap()[key].clone()
    };
    assert_eq!(read("group cyclic:3 --json", "generators"), json!([[2, 3, 1]]));
    assert_eq!(read("group graphs:3 --json", "positions"), json!(["{1,2}", "{1,3}", "{2,3}"]));
    assert_eq!(read("stabilizer x1*x2+x3*x4 --json", "order"), "8");
    assert_eq!(read("invariants cyclic:3 --json", "secondaries"), json!([[], [0]]));
    assert_eq!(
        read("invariants cyclic:3 --json --expand", "irreducible")[0]["polynomial"],
        "x1^2*x2 + x1*x3^2 + x2^2*x3"
    );
    assert_eq!(read("primitive alternating:30 --json", "polynomial_degree"), 435);
}

#[test]
fn refusals() {
    for (arguments, code, cause) in [
        ("list cyclc:4 --sum 1", 2, "cyclic"),
        ("list cyclic:4 --order lex", 2, "infinite"),
        ("count cyclic:4", 2, "--max-part"),
        ("count cyclic:4 --sum 18446744073709551615", 2, "limit"),
        ("list cyclic:4 --sum -1", 2, "whole number"),
        ("list cyclic:4 --sum 5000000000", 2, "limit"),
        ("list cyclic:4 --max-part 1 --allow 3:0", 2, "--stabilize"),
        ("list cyclic:4 --sum 2 --upper 1,1", 2, "--upper"),
        ("list cyclic:4 --sum 2 --after 0,1,1,0", 2, "not canonical"),
        ("list cyclic:4 --sum 2 --shard 4/4", 2, "shard"),
        ("list cyclic:4 --sum 2 --format graph6", 2, "pairs"),
        ("list @missing.txt --sum 1", 1, "missing.txt"),
        ("canon cyclic:2 1,0 1,2,3", 2, "3 entries"),
        ("sample cyclic:3 --sum 4 --max-part 1", 2, "nothing to sample"),
        ("orbit symmetric:13 0,1,2,3,4,5,6,7,8,9,10,11,12", 2, "limit"),
        ("group symmetric:100 --cycle-index", 2, "limit"),
        ("tree cyclic:9 --sum 9", 2, "limit"),
        ("stats cyclic:13", 2, "limit"),
        ("invariants cyclic:30", 2, "--series"),
        ("primitive alternating:30 --expand", 2, "limit"),
        ("primitive symmetric:4 --in alternating:4", 2, "(1,2,3,4)"),
    ] {
        assert_refused(&mut command(Path::new("."), arguments), code, cause);
    }
    assert_refused(
        command(Path::new("."), "list cyclic:2 --sum 1").env("ORBITGEN_SIMD", "mmx"),
        2,
        "portable",
    );
}

#[test]
fn canon_reads_what_list_writes() {
    let directory = tempfile::tempdir().unwrap();
    for (group, flags) in [
        ("graphs:5", "--max-part 1"),
        ("graphs:2", "--max-part 1"),
        ("cyclic:2", "--sum 300"),
        ("cyclic:2", "--max-part 2"),
        ("trivial:1", "--max-part 3"),
        ("trivial:0", "--sum 0"),
    ] {
        let expected = output(directory.path(), &format!("list {group} {flags}"));
        for format in ["text", "csv", "jsonl", "npy", "monomial", "graph6"]
            .into_iter()
            .filter(|&format| format != "graph6" || group.starts_with("graphs"))
        {
            let has_sizes = format != "npy";
            for sizes in ["", " --orbit-size"].into_iter().take(1 + usize::from(has_sizes)) {
                let list = format!("list {group} {flags} --format {format}{sizes}");
                output(directory.path(), &format!("{list} -o list"));
                assert_eq!(
                    std::fs::read(directory.path().join("list")).unwrap(),
                    output(directory.path(), &list),
                    "{list}"
                );
                assert_eq!(
                    output(directory.path(), &format!("canon {group} --input list")),
                    expected,
                    "{list}"
                );
            }
        }
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child =
        command(Path::new("."), "list cyclic:5").stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn pictures_and_tables_keep_the_users_text_as_text() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a,b"), "(1,2,3)").unwrap();
    let table = String::from_utf8(output(directory.path(), "stats @a,b --plot plots")).unwrap();
    assert!(table.contains("\n\"'@a,b\",3,2,4,5,13,"), "{table}");
    output(directory.path(), "tree cyclic:3 --sum 3 -o plots/tree.svg");
    for (file, words) in
        [("err", "Index"), ("ratio", "Order"), ("complexity", "5 ln |G|"), ("tree", ">201<")]
    {
        assert!(
            std::fs::read_to_string(directory.path().join(format!("plots/{file}.svg")))
                .unwrap()
                .contains(words),
            "{file}"
        );
    }
    assert!(text("man").contains("max\\-part") && text("completions bash").contains("--max-part"));
}

#[test]
fn easy_jobs_near_a_limit_are_answered() {
    let here = std::path::Path::new(".");
    let printed = |arguments| String::from_utf8(output(here, arguments)).unwrap();
    // The Bell number of 46, and the multisets of 100 columns up to swapping the two rows.
    let bell = "2265418219334494002928484444705392276158355\n";
    assert_eq!(printed("count trivial:46 --values symmetric:46"), bell);
    assert_eq!(printed("count matrices:2,100 --max-part 1"), "89726\n");
    let json = printed("invariants product(symmetric:10,symmetric:10) --generators --json");
    let ring: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        (ring["fundamental"].as_array().unwrap().len(), &ring["complete"]),
        (20, &true.into())
    );
    let array = output(here, "list graphs:70 --max-part 1 --sum 1 --format npy");
    assert!(String::from_utf8_lossy(&array[..128]).contains("(1, 2415)"));
}

#[test]
fn stumbles_get_a_hint() {
    let here = std::path::Path::new(".");
    assert_refused(&mut command(here, "canon cyclic:4 0 1 1 0"), 2, "as in 0,1,1,0");
    let empty = command(here, "count cyclic:4 --sum 4..2").output().unwrap();
    assert!(
        empty.stdout == b"0\n" && String::from_utf8_lossy(&empty.stderr).contains("4..2 is empty")
    );
    assert_eq!(output(here, "canon graphs:4 Ch 001101"), b"1 1 0 0 1 0\n1 1 0 0 1 0\n");
}
