//! `optimize`: what it prints, and how it is stopped and resumed.
#![cfg(unix)]

mod common;

use common::{assert_refused, command, output};
use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

/// No bound helps with its cubic term, so the search takes some seconds.
const SLOW: &str = "optimize dihedral:32 --content 16,16 -n 4 --threads 2 \
    --minimize 3*orbit_sum(x1*x2)+2*orbit_sum(x1*x7)-2*orbit_sum(x1*x4*x15)+orbit_sum(x1*x12)";

fn state(directory: &Path) -> Option<serde_json::Value> {
    serde_json::from_slice(&fs::read(directory.join("out.orbitgen-state")).ok()?).ok()
}

/// Waits until a walk has saved a place other than `earlier`. False if the run ends first.
fn has_moved_on(child: &mut Child, directory: &Path, earlier: &serde_json::Value) -> bool {
    while child.try_wait().unwrap().is_none() {
        if state(directory).is_some_and(|own| !own["walk"].is_null() && own["walk"] != *earlier) {
            return true;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    false
}

#[test]
fn json_and_messages_say_what_is_proved() {
    let directory = tempfile::tempdir().unwrap();
    let (here, job) = (directory.path(), "optimize cyclic:5 --max-part 1 --every x1*x2=0");
    let json = output(here, &format!("{job} --maximize 0.25*sum(x[:]) -n 2 --json"));
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    assert!(json["value"] == "0.5" && json["proved"] == true && json["values"][1] == "0.25");
    assert_eq!(json["vectors"][0], serde_json::json!([1, 0, 1, 0, 0]));
    let empty = command(here, &format!("{job} --sum 3 --minimize sum(x[:])")).output().unwrap();
    assert!(empty.status.success() && empty.stdout.is_empty());
    assert!(String::from_utf8_lossy(&empty.stderr).contains("the set is empty"));
    assert_refused(
        &mut command(here, &format!("{job} --maximize sum(x[:]) --time -1")),
        2,
        "--time",
    );
}

#[test]
fn a_search_that_is_killed_ends_with_the_same_bytes() {
    let directory = tempfile::tempdir().unwrap();
    let (here, mut kills) = (directory.path(), 0);
    while kills < 3 {
        let earlier = state(here).map(|own| own["walk"].clone()).unwrap_or_default();
        let mut child = command(here, &format!("{SLOW} -o out --resume")).spawn().unwrap();
        if !has_moved_on(&mut child, here, &earlier) {
            break;
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        kills += 1;
        if kills == 1 {
            let other = format!("{} -o out --resume", SLOW.replace("-n 4", "-n 5"));
            assert_refused(&mut command(here, &other), 2, "another search");
        }
    }
    assert!(kills > 0);
    output(here, &format!("{SLOW} -o out --resume"));
    assert_eq!(fs::read(here.join("out")).unwrap(), output(here, SLOW));
    assert_eq!(fs::read_dir(here).unwrap().count(), 1);
}

#[test]
fn ctrl_c_prints_the_best_so_far() {
    let directory = tempfile::tempdir().unwrap();
    // A child would inherit an ignored SIGINT, but a caught one goes back to its default.
    signal_hook::flag::register_conditional_default(
        signal_hook::consts::SIGINT,
        Arc::new(true.into()),
    )
    .unwrap();
    let endless = SLOW.replace("32 --content 16,16", "200 --content 100,100");
    let mut run = command(directory.path(), &format!("{endless} -o out"));
    let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert!(has_moved_on(&mut child, directory.path(), &serde_json::Value::Null));
    assert!(
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success()
    );
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(130));
    assert_eq!(String::from_utf8_lossy(&ended.stdout).lines().count(), 4);
    assert!(String::from_utf8_lossy(&ended.stderr).contains("not proved best"));
    assert!(!directory.path().join("out").exists());
}
