//! What the state of a run records, and which state is refused.

use orbitgen::{Control, Group};
use orbitgen_io::{Format, Job, Listing, ListingError, Notice};
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

fn job(group: &str, keywords: Value) -> Job {
    Job::from_keywords(Group::parse(group).unwrap(), &keywords.to_string()).unwrap()
}

fn shard(index: u64) -> Job {
    job("graphs:7", json!({"max_part": 1, "order": "lex", "shards": [[index, 3]]}))
}

fn write(job: &Job, path: &Path, resume: bool, notify: impl FnMut(Notice)) -> Result<u64, String> {
    let (vectors, format) = (&job.vectors().unwrap(), Format::Text);
    let listing = Listing { job, vectors, format, orbit_size: false, path: Some(path), resume };
    listing.write(&Control::new(), notify).map_err(|error| match error {
        ListingError::Other(error) => error.to_string(),
        ListingError::NotResumable => "not resumable".into(),
    })
}

/// A run that stopped with its part whole and its state saved.
struct Stopped {
    _directory: TempDir,
    path: PathBuf,
    state: Value,
    whole: Vec<u8>,
}

impl Stopped {
    /// The notice comes once the part is open, and a directory in the way then fails the renaming.
    fn new(job: &Job) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("out");
        let read = |end| fs::read(path.with_extension(end)).unwrap();
        fs::write(path.with_extension("orbitgen-state"), "earlier").unwrap();
        let block = |notice| {
            assert_eq!(notice, Notice::StartingAfresh(path.clone()));
            fs::create_dir(&path).unwrap();
        };
        write(job, &path, false, block).unwrap_err();
        fs::remove_dir(&path).unwrap();
        let state = serde_json::from_slice(&read("orbitgen-state")).unwrap();
        Self { whole: read("orbitgen-part"), state, path, _directory: directory }
    }

    fn resume(&self, job: &Job, change: impl FnOnce(&mut Value)) -> Result<Vec<u8>, String> {
        let mut state = self.state.clone();
        change(&mut state);
        fs::write(self.path.with_extension("orbitgen-state"), state.to_string()).unwrap();
        write(job, &self.path, true, |notice| panic!("{notice:?}"))?;
        Ok(fs::read(&self.path).unwrap())
    }
}

#[test]
fn a_resumed_shard_lists_its_recorded_intervals() {
    let (own, other) = (Stopped::new(&shard(0)), Stopped::new(&shard(1)));
    assert_ne!(own.whole, other.whole);
    let as_another_release_cut_it = |state: &mut Value| {
        for field in ["intervals", "bytes", "crc32", "vectors", "last"] {
            state[field] = other.state[field].clone();
        }
    };
    fs::write(own.path.with_extension("orbitgen-part"), &other.whole).unwrap();
    assert_eq!(own.resume(&shard(0), as_another_release_cut_it).unwrap(), other.whole);
}

#[test]
fn bad_state_is_refused_and_the_part_is_kept() {
    let run = Stopped::new(&shard(0));
    for (pointer, value, cause) in [
        ("/intervals/list/0/3", json!(77), "damaged"),
        ("/intervals/list/0/0", json!(5), "damaged"),
        ("/intervals/list", json!([]), "damaged"),
        ("/job/group/generators/0/0", json!(99), "damaged"),
        ("/job/constraints", json!({"max_part": 1, "unheard_of": 1}), "version 3"),
        ("/job/shards/0/0", json!(1), "constraints"),
        ("/job/limit", json!(9), "limit"),
        ("/output/format", json!("csv"), "in its format"),
        ("/bytes", json!(u64::MAX), "cut short"),
        ("/format", json!(4), "version 4, from a later release"),
    ] {
        let refusal = run.resume(&shard(0), |state| *state.pointer_mut(pointer).unwrap() = value);
        assert!(refusal.is_err_and(|why| why.contains(cause)), "{pointer}");
    }
    let without_intervals = |state: &mut Value| {
        (state["intervals"], state["vectors"]) = (json!(null), json!(1));
    };
    assert!(run.resume(&shard(0), without_intervals).is_err_and(|why| why.contains("damaged")));
    assert_eq!(fs::read(run.path.with_extension("orbitgen-part")).unwrap(), run.whole);
    assert_eq!(run.resume(&shard(0), |_| ()).unwrap(), run.whole);
}

#[test]
fn another_spelling_is_the_same_job() {
    let first = json!({
        "order": "any", "shards": [[0, 1]], "min_part": 0, "lower": [0, 0, 0, 0],
        "content": [[[3, 2, 1, 0], [2, 1, 1, 0]]], "allow": [[[3, 1], [2, 0, 1]], [[0, 2], [0, 1, 2]]],
    });
    let second = json!({
        "order": "lex",
        "content": [[null, [2, 1, 1]]], "allow": [[[0, 2], [0, 1, 2]], [[1, 3], [0, 1, 2]]],
    });
    let run = Stopped::new(&job("cyclic:4", first));
    assert_eq!(run.resume(&job("(1,4,3,2)", second), |_| ()).unwrap(), run.whole);
}
