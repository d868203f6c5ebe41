//! What a release wrote, every later one reads or repeats. The scripts `tools/pin_*.py` made the
//! fixtures; a failure here is mended in the code, never in them.

#[allow(dead_code, reason = "nothing here is refused")]
mod common;

use common::output;
use orbitgen::{Constraints, Group, Order};
use std::fs;
use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

fn table<const COLUMNS: usize>(name: &str) -> Vec<[String; COLUMNS]> {
    let row = |line: &str| Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
    let rows: Vec<_> = fs::read_to_string(fixture(name)).unwrap().lines().map(row).collect();
    assert!(!rows.is_empty(), "{name}");
    rows
}

fn digest(bytes: &[u8]) -> String {
    format!("{}:{:08x}", bytes.len(), crc32fast::hash(bytes))
}

fn assert_digests(name: &str) {
    for [arguments, expected] in table(name) {
        assert_eq!(digest(&output(Path::new("."), &arguments)), expected, "{arguments}");
    }
}

/// The fixtures of the first release are in no folder of their own.
const RELEASES: [&str; 2] = [".", "2abd02d"];

fn assert_finished(release: &str, is_chosen: impl Fn(&str) -> bool) {
    let runs = table(&format!("{release}/runs.tsv"));
    for [name, flags, expected] in runs.into_iter().filter(|row| is_chosen(&row[0])) {
        let directory = tempfile::tempdir().unwrap();
        let here = directory.path();
        for end in ["part", "state"] {
            let copy = here.join(format!("out.orbitgen-{end}"));
            fs::copy(fixture(&format!("{release}/{name}.{end}")), copy).unwrap();
        }
        output(here, &format!("list {flags} -o out --resume"));
        assert_eq!(digest(&fs::read(here.join("out")).unwrap()), expected, "{name}");
    }
}

#[test]
fn unfinished_runs_are_finished() {
    assert_finished(RELEASES[0], |name| !name.starts_with("python"));
}

#[test]
fn unfinished_runs_of_format_2_are_finished() {
    assert_finished(RELEASES[1], |_| true);
}

#[test]
fn runs_that_python_left_are_finished() {
    assert_finished(RELEASES[0], |name| name.starts_with("python"));
}

/// Later fields come after the released ones.
#[test]
fn json_results_keep_their_bytes() {
    for [arguments, expected] in
        RELEASES.iter().flat_map(|release| table(&format!("{release}/json.tsv")))
    {
        let printed = String::from_utf8(output(Path::new("."), &arguments)).unwrap();
        let later = printed.strip_prefix(expected.strip_suffix('}').unwrap());
        assert!(later.is_some_and(|rest| rest == "}\n" || rest.starts_with(',')), "{arguments}");
    }
}

#[test]
fn seeds_keep_their_samples() {
    RELEASES.iter().for_each(|release| assert_digests(&format!("{release}/samples.tsv")));
}

#[test]
fn shards_keep_their_vectors() {
    assert_digests("shards.tsv");
}

/// The command has no flag for a shard of a shard.
#[test]
fn nested_shards_keep_their_vectors() {
    let graphs = Group::parse("graphs:8").unwrap().vectors(&Constraints::new().max_part(1));
    let part = graphs.unwrap().shard(1, 3).unwrap().shard(2, 4).unwrap();
    let line =
        |vector: Vec<u32>| Vec::from_iter(vector.iter().map(u32::to_string)).join(" ") + "\n";
    let mut text: String = part.iter(Order::Graded).unwrap().map(line).collect();
    let mark = fs::read_to_string(fixture("python-nested.part")).unwrap().find('#').unwrap();
    text.replace_range(mark..=mark, "#");
    let runs = table::<3>("python-runs.tsv");
    let [.., expected] = runs.iter().find(|row| row[0] == "python-nested").unwrap();
    assert_eq!(digest(text.as_bytes()), *expected);
}
