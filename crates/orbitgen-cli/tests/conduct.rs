//! The command writes the format that is asked for, ends when it has no more, and leaves files tidy.
#![cfg(unix)]

mod common;

use common::{assert_refused, command, output};
use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

#[test]
fn canon_writes_each_format_as_list_does() {
    let directory = tempfile::tempdir().unwrap();
    let here = directory.path();
    for (group, extension) in
        [("graphs:5", "g6"), ("digraphs:3", "d6"), ("cyclic:5", "csv"), ("cyclic:5", "jsonl")]
    {
        output(here, &format!("list {group} --max-part 1 -o in.{extension}"));
        output(here, &format!("canon {group} --input in.{extension} -o out.{extension}"));
        let read = |name| fs::read(here.join(format!("{name}.{extension}"))).unwrap();
        assert_eq!(read("out"), read("in"), "{extension}");
    }
    output(here, "canon cyclic:3 0,1,300 -o out.npy");
    assert!(fs::read(here.join("out.npy")).unwrap().starts_with(b"\x93NUMPY"));
    assert_eq!(output(here, "canon cyclic:3 --input out.npy --format csv"), b"300,0,1\n");
    assert_refused(&mut command(here, "list digraphs:3 --sum 1 --format graph6"), 2, "digraph6");
}

#[test]
fn a_list_with_nothing_more_to_give_ends() {
    for (arguments, list) in [
        ("symmetric:2 --allow 1:0 --filter", "0 0\n"),
        ("trivial:1 --after 4294967295", ""),
        ("trivial:2 --min-part 4294967295", "4294967295 4294967295\n"),
    ] {
        assert_eq!(output(Path::new("."), &format!("list {arguments} --limit 2")), list.as_bytes());
    }
}

#[test]
fn a_file_keeps_its_mode() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("out");
    for arguments in ["list cyclic:2 --sum 1 -o out", "canon cyclic:2 0,1 -o out"] {
        fs::write(&path, "earlier").unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o440)).unwrap();
        output(directory.path(), arguments);
        assert_eq!(fs::read(&path).unwrap(), b"1 0\n");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o440);
        fs::remove_file(&path).unwrap();
    }
}

/// Starts `canon -o` on a pipe that stays open, and interrupts it once its part file is there.
fn interrupted_canon(here: &Path, trap: &str) -> Child {
    // A child would inherit an ignored SIGINT, but a caught one goes back to its default.
    signal_hook::flag::register_conditional_default(
        signal_hook::consts::SIGINT,
        Arc::new(true.into()),
    )
    .unwrap();
    let script = format!("{trap} exec '{}' canon cyclic:2 -o out", env!("CARGO_BIN_EXE_orbitgen"));
    let mut shell = Command::new("sh");
    let mut child =
        shell.args(["-c", &script]).current_dir(here).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all("0 1\n".repeat(100_000).as_bytes()).unwrap();
    while fs::read_dir(here).unwrap().count() == 0 {
        std::thread::sleep(Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    child
}

#[test]
fn an_interrupted_canon_leaves_no_part() {
    let directory = tempfile::tempdir().unwrap();
    let mut child = interrupted_canon(directory.path(), "");
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_interrupt_stays_ignored() {
    let directory = tempfile::tempdir().unwrap();
    assert!(interrupted_canon(directory.path(), "trap '' INT;").wait().unwrap().success());
    assert_eq!(fs::read_to_string(directory.path().join("out")).unwrap(), "1 0\n".repeat(100_000));
}
