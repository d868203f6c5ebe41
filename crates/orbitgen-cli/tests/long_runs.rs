//! Files appear whole or not at all, and a stopped run goes on where it was.
#![cfg(unix)]

mod common;

use common::{assert_refused, command, output};
use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Slow for each byte that it writes, so that a run has several checkpoints and a small file.
const SLOW: &str =
    "list graphs:10 --max-part 1 --sum 17..18 --format graph6 --orbit-size --limit 600000";

fn names(directory: &Path) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn killed_at_random_moments_it_ends_with_the_same_bytes() {
    let directory = tempfile::tempdir().unwrap();
    let (here, mut seed) = (directory.path(), 7u64);
    for order in ["graded", "any", "any --form any"] {
        output(here, &format!("{SLOW} --order {order} -o whole"));
        fs::write(here.join("out"), "earlier").unwrap();
        let mut stops = 0;
        loop {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let mut child = command(
                here,
                &format!("{SLOW} --order {order} -o out --resume --threads {}", 1 + stops % 2),
            )
            .spawn()
            .unwrap();
            // The waits grow, so that even a slow machine gets to the end.
            std::thread::sleep(Duration::from_millis(100 + (seed >> 33) % 600 + 100 * stops));
            Command::new("sh")
                .args([
                    "-c",
                    &format!("kill -{} {}", ["KILL", "INT"][stops as usize % 2], child.id()),
                ])
                .status()
                .unwrap();
            let status = child.wait().unwrap();
            if fs::read(here.join("out")).unwrap() != b"earlier" {
                break;
            }
            assert!(matches!(status.code(), None | Some(130)), "{status}");
            stops += 1;
        }
        assert!(stops > 0, "the run was never stopped");
        assert!(fs::read(here.join("out")).unwrap() == fs::read(here.join("whole")).unwrap());
    }
}

#[test]
fn a_full_disk_keeps_the_earlier_file_and_another_job_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let (here, job) = (directory.path(), "list dihedral:22 --max-part 1 -o out.npy");
    fs::write(here.join("out.npy"), "earlier").unwrap();
    let limited = format!("ulimit -f 500; exec '{}' {job}", env!("CARGO_BIN_EXE_orbitgen"));
    assert_refused(Command::new("sh").args(["-c", &limited]).current_dir(here), 1, "out.npy");
    assert_eq!(fs::read(here.join("out.npy")).unwrap(), b"earlier");
    for (other, cause) in [
        ("cyclic:22 --max-part 1", "group"),
        ("dihedral:22 --sum 4", "constraints"),
        ("dihedral:22 --max-part 1 --order lex", "order"),
    ] {
        assert_refused(&mut command(here, &format!("list {other} -o out.npy --resume")), 2, cause);
    }
    output(here, &format!("{job} --resume"));
    assert!(
        fs::read(here.join("out.npy")).unwrap()
            == output(here, "list dihedral:22 --max-part 1 --format npy")
    );
    assert_eq!(names(here), ["out.npy"]);
}

/// Every later release must finish a run from this state.
#[test]
fn state_in_format_1_is_resumed() {
    let state = r#"{"format":1,"degree":3,"generators":[[1,2,0]],"job":{"constraints":{"flags":{"sum":[3,3]},"shard":null,"after":null},
        "order":"graded","format":"text","orbit_size":false,"limit":null},"bytes":"12","crc32":235311551,"vectors":"2","last":[2,1,0]}"#;
    let directory = tempfile::tempdir().unwrap();
    let (here, job) = (directory.path(), "list (1,3,2) --sum 3 -o out --resume");
    for (part, state, cause) in [
        ("3 0 0\n2 1 X\n", state.into(), "changed"),
        ("3 0 0\n2 1 0\n", state.replacen(":1,", ":2,", 1), "version 2"),
        ("3 0 0\n", "{".into(), "damaged"),
    ] {
        fs::write(here.join("out.orbitgen-part"), part)
            .and(fs::write(here.join("out.orbitgen-state"), state))
            .unwrap();
        assert_refused(&mut command(here, job), 2, cause);
    }
    // The mark shows that the saved part is kept, and not written again.
    fs::write(here.join("out.orbitgen-part"), "kept!\n2 1 0\n2 0")
        .and(fs::write(here.join("out.orbitgen-state"), state))
        .unwrap();
    output(here, job);
    assert_eq!(fs::read_to_string(here.join("out")).unwrap(), "kept!\n2 1 0\n2 0 1\n1 1 1\n");
}

#[test]
fn pipes_devices_and_links_stay_what_they_are() {
    let directory = tempfile::tempdir().unwrap();
    let (here, job) = (directory.path(), "list cyclic:2 --sum 2 -o");
    symlink("target", here.join("link")).unwrap();
    output(here, &format!("{job} link"));
    assert!(
        here.join("link").is_symlink() && fs::read(here.join("target")).unwrap() == b"2 0\n1 1\n"
    );
    Command::new("mkfifo").arg(here.join("pipe")).status().unwrap();
    let mut writer = command(here, &format!("{job} pipe")).stdout(Stdio::null()).spawn().unwrap();
    assert_eq!(fs::read(here.join("pipe")).unwrap(), b"2 0\n1 1\n");
    assert!(
        writer.wait().unwrap().success()
            && fs::metadata(here.join("pipe")).unwrap().file_type().is_fifo()
    );
    assert_eq!(output(here, &format!("{job} /dev/stdout")), b"2 0\n1 1\n");
    assert_refused(&mut command(here, "list cyclic:2 -o endless"), 2, "infinite");
    assert_eq!(names(here), ["link", "pipe", "target"]);
}

#[test]
fn a_search_that_finds_nothing_yet_saves_its_position() {
    let directory = tempfile::tempdir().unwrap();
    let (here, six) = (directory.path(), Vec::from_iter((1..=15).map(|pair| format!("x{pair}"))));
    let ramsey =
        format!("list graphs:18 --max-part 1 --every x1*x2*x3=0 --every {}>0", six.join("+"));
    let passed = || {
        let state = fs::read(here.join("out.orbitgen-state")).ok()?;
        let state: serde_json::Value = serde_json::from_slice(&state).ok()?;
        serde_json::from_value::<Vec<u32>>(state["search"]["passed"].clone()).ok()
    };
    let mut earlier = None;
    for _ in 0..4 {
        // The method that learns would be done before it could be killed.
        let mut run = command(here, &format!("{ramsey} -o out --resume --threads 1"));
        let mut child = run.env("ORBITGEN_METHOD", "solver").spawn().unwrap();
        while passed().is_none() || passed() == earlier {
            assert!(child.try_wait().unwrap().is_none(), "it ended without a position");
            std::thread::sleep(Duration::from_millis(20));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(earlier.is_none() || passed() < earlier);
        earlier = passed();
    }
}
