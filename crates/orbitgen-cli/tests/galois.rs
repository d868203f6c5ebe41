//! `galois`, and what `group` and `primitive` offer its users.

mod common;

use common::{assert_refused, command, output};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;

fn text(arguments: &str) -> String {
    String::from_utf8(output(Path::new("."), arguments)).unwrap()
}

fn parsed(arguments: &str) -> Value {
    serde_json::from_str(&text(arguments)).unwrap()
}

#[test]
fn polynomials_are_read_as_other_systems_print_them() {
    for polynomial in [
        "x^4 - 1/2*x^2 - 3",
        "-2*t^4 + t^2 + 6",
        "x**4 - x**2/2 - 3",
        "Poly(x**4 - 1/2*x**2 - 3, x, domain='QQ')",
        "$.1^4 - 1/2*$.1^2 - 3",
        "x_1^4-1/2*x_1^2-3",
        "%12 = y^4 - 0.5*y^2 - 3",
        "f := 2x⁴ − x² − 6;",
        "(x^2 - 2)(2 x^2 + 3) = 0",
        "Poly(2*x**4 - x**2 - 6, x)",
        "20*x^4-1\\\n0*x^2 -\n  60",
    ] {
        let done =
            command(Path::new("."), "galois").arg(polynomial).arg("--prove").output().unwrap();
        assert_eq!(
            String::from_utf8_lossy(&done.stdout),
            "intransitive\t4\tproved\n",
            "{polynomial}: {done:?}"
        );
    }
    assert_eq!(
        text("galois --coefficients ascending -2,0,0,1 [0,1,0,1]"),
        "3T2\t6\tproved\nintransitive\t2\tproved\n"
    );
    assert_eq!(
        text("galois 1,-3,0,1 0,1,0,1 --coefficients descending"),
        "3T1\t3\tproved\n2T1\t2\tproved\n"
    );
}

#[test]
fn bad_polynomials_are_refused_with_the_cause() {
    for (arguments, cause) in [
        ("galois 5", "constant"),
        ("galois x-x", "constant"),
        ("galois x^2+y", "two variables"),
        ("galois x^2-sqrt(2)", "rational"),
        ("galois x^2+I", "rational"),
        ("galois Mod(1,5)*x^2+1", "rational"),
        ("galois Poly(x**2+1,x,modulus=5)", "rational"),
        ("galois x^2+1/x", "divided by a number"),
        ("galois x^32-2", "limit is 31"),
        ("galois x^4000000000-2", "limit is 31"),
        ("galois 1,0,-2", "--coefficients"),
        ("galois 1,pi,2 --coefficients ascending", "\"pi\" is not a rational number"),
        ("galois x^2+1 x^2+", "polynomial 2"),
        ("galois x^2+1 --proof", "--proof"),
        ("galois x=x^2-1", "equation"),
    ] {
        assert_refused(&mut command(Path::new("."), arguments), 2, cause);
    }
}

#[test]
fn a_file_is_checked_before_any_work_and_its_lines_are_named() {
    let directory = tempfile::tempdir().unwrap();
    let write = |bytes: &[u8]| fs::write(directory.path().join("in.txt"), bytes).unwrap();
    let lines = "\u{feff}# Two polynomials\r\n\"x^3 - 2\",\r\n\r\n(x^2 + 1)^2\r\n";
    write(&Vec::from_iter(lines.encode_utf16().flat_map(u16::to_le_bytes)));
    let done = command(directory.path(), "galois --input in.txt").output().unwrap();
    assert_eq!(done.stdout, b"3T2\t6\tproved\n2T1\t2\tproved\n");
    assert!(String::from_utf8_lossy(&done.stderr).contains("line 4: repeated factors"));
    for (contents, cause) in [
        ("x^2+1\n\nx^2+y\n", "line 3"),
        ("x^2+1\nx^40+1\n", "line 2"),
        ("polynomial\nx^2+1\n", "heading"),
        ("x^2+1\tx\n", "second column"),
    ] {
        write(contents.as_bytes());
        assert_refused(&mut command(directory.path(), "galois --input in.txt"), 2, cause);
    }
}

#[test]
fn nothing_is_merged_or_dropped_unseen() {
    let directory = tempfile::tempdir().unwrap();
    let lists = "-i in.txt --coefficients descending";
    for (contents, arguments, cause) in [
        ("x^5 - x - 1\nx^4 + 1\n", "@in.txt", "second polynomial"),
        ("1 -2\n1 0 -3\n", "@in.txt --coefficients descending", "several lists"),
        ("1, 0 -2\n", lists, "\"0 -2\""),
        ("3,\"-1,000\",0,12\n", lists, "quoted cell"),
        ("1,0,(4)\n", lists, "\"(4)\""),
        ("1\t\t-2\n", lists, "\"\" is not"),
        ("#N/A,0,0,-2\n", lists, "#N/A"),
    ] {
        fs::write(directory.path().join("in.txt"), contents).unwrap();
        assert_refused(&mut command(directory.path(), &format!("galois {arguments}")), 2, cause);
    }
    fs::write(directory.path().join("in.txt"), "x^2-1\\\r\n6\r\nx^2-6\r\n").unwrap();
    let printed = output(directory.path(), "galois -i in.txt");
    assert_eq!(printed, b"intransitive\t1\tproved\n2T1\t2\tproved\n");
}

#[test]
fn json_has_the_generators_the_prime_and_the_steps() {
    let found = parsed("galois x^12-2 --json");
    assert_eq!(
        (&found["name"], &found["order"], &found["proved"]),
        (&json!("12T28"), &json!("48"), &json!(true))
    );
    assert_eq!(text(&format!("group {} --identify", found["generators"])), "12T28\n");
    assert_eq!(found["roots"].as_array().unwrap().len(), 12);
    assert!(found["prime"].as_u64().unwrap() > 2);
    let steps = found["steps"].as_array().unwrap();
    assert_eq!(
        (&steps[0]["evidence"], &steps[steps.len() - 1]["name"]),
        (&json!("subfield"), &json!("12T28"))
    );
}

#[test]
fn groups_are_named_conjugated_and_cut_into_cosets() {
    assert_eq!(parsed("group graphs:5 --identify --json")["name"], "10T13");
    assert_eq!(text("group alternating:3 --cosets-in symmetric:3"), "()\n(2,3)\n");
    let found = parsed("group (1,3,2,4) --conjugate-into dihedral:4 --json");
    assert_eq!(
        (&found["generators"], &found["conjugator"]),
        (&json!([[2, 3, 4, 1]]), &json!([1, 3, 2, 4]))
    );
    assert_eq!(
        text("primitive (1,3,2,4) --in dihedral:4 --conjugate"),
        text("primitive cyclic:4 --in dihedral:4")
    );
    assert_eq!(parsed("primitive 14T59 --in 14T61 --compact --json")["operations"], 97);
    for (arguments, cause) in [
        ("group (1,2),(3,4) --identify", "not transitive"),
        ("group cyclic:32 --identify", "degrees 1 to 31"),
        ("group cyclic:4 --conjugate-into alternating:4", "no conjugate"),
        ("group cyclic:4 --cosets-in alternating:4", "not a subgroup"),
        ("group trivial:20 --cosets-in symmetric:20", "limit"),
        ("primitive (1,3,2,4) --in dihedral:4", "conjugate '(1,2,3,4)' is a subgroup"),
        ("primitive cyclic:4 --in alternating:4 --compact", "No conjugate"),
    ] {
        assert_refused(&mut command(Path::new("."), arguments), 2, cause);
    }
}
