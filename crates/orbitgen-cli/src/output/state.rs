//! The state of an unfinished list, in `FILE.orbitgen-state`. `docs/long-runs.md` has the format.

use super::destination::{PartFile, cannot_write, with_suffix};
use orbitgen::notation::GroupOptions;
use orbitgen::{Error, Group, Result};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

const FORMAT: u64 = 1;
/// The checksum covers this much of the end of the part: enough to tell one file from another.
const CHECKED_BYTES: u64 = 1 << 16;

/// How far a list has been written.
#[derive(Default)]
pub(crate) struct Position {
    pub vectors: u64,
    pub last: Option<Vec<u32>>,
}

pub(crate) struct State<'a> {
    path: PathBuf,
    group: &'a Group,
    /// Everything but the group that decides the bytes of the list.
    job: Value,
}

/// Leaves the file's cursor at `length`.
fn checksum(mut file: &File, length: u64) -> io::Result<u32> {
    let mut tail = vec![0; length.min(CHECKED_BYTES) as usize];
    file.seek(SeekFrom::Start(length - tail.len() as u64))?;
    file.read_exact(&mut tail).map(|()| crc32fast::hash(&tail))
}

impl<'a> State<'a> {
    pub fn new(part: &PartFile, group: &'a Group, job: Value) -> Self {
        Self { path: with_suffix(&part.target, ".orbitgen-state"), group, job }
    }

    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    /// The part reaches the disk before the state that vouches for it.
    pub fn save(&self, part: &PartFile, position: &Position) -> Result<()> {
        let save = || {
            part.file.sync_data()?;
            let bytes = (&part.file).stream_position()?;
            let generators: Vec<Vec<usize>> =
                self.group.generators().iter().map(|each| each.images().collect()).collect();
            let state = json!({
                "format": FORMAT, "degree": self.group.degree(), "generators": generators, "job": self.job,
                "bytes": bytes.to_string(), "crc32": checksum(&part.file, bytes)?, "vectors": position.vectors.to_string(), "last": position.last,
            });
            let draft = with_suffix(&self.path, "-new");
            let mut file = File::create(&draft)?;
            file.write_all(format!("{state}\n").as_bytes())?;
            file.sync_data().and_then(|()| fs::rename(draft, &self.path))
        };
        save().map_err(cannot_write(&part.target))
    }

    pub fn remove(&self) {
        // A state that is left behind has no part, and is ignored.
        let _ = (fs::remove_file(&self.path), fs::remove_file(with_suffix(&self.path, "-new")));
    }

    /// Cuts the part back to the last saved position. `None` if there is nothing to resume.
    pub fn restore(&self, part: &PartFile) -> Result<Option<Position>> {
        let refusal = |why: String| {
            Error::Input(format!(
                "cannot resume from {}: {why}. Leave out --resume to start afresh",
                self.path.display()
            ))
        };
        let damaged = || refusal("the state is damaged".into());
        let text = match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            text => text.map_err(|error| {
                Error::io(format_args!("cannot read {}", self.path.display()), error)
            })?,
        };
        let length = part.file.metadata().map_err(cannot_write(&part.target))?.len();
        let state: Value = serde_json::from_slice(&text).map_err(|_| damaged())?;
        let number = |key: &str| {
            state[key].as_u64().or_else(|| state[key].as_str()?.parse().ok()).ok_or_else(damaged)
        };
        if number("format")? != FORMAT {
            return Err(refusal(format!(
                "it has format version {}, from a later release, and this one reads version {FORMAT}",
                state["format"]
            )));
        }
        let rows = serde_json::from_value(state["generators"].clone()).map_err(|_| damaged())?;
        let group = GroupOptions::new(Some(number("degree")? as usize), Some(0))
            .and_then(|options| Group::from_rows(rows, options));
        let other_flag = self
            .job
            .as_object()
            .into_iter()
            .flatten()
            .find(|(key, value)| state["job"][key] != **value)
            .map(|(key, _)| key.as_str());
        if let Some(what) =
            (group.map_err(|_| damaged())? != *self.group).then_some("group").or(other_flag)
        {
            return Err(refusal(format!("it belongs to another job, which differs in its {what}")));
        }
        if length == 0 {
            return Ok(None);
        }
        let bytes = number("bytes")?;
        if bytes > length
            || u64::from(checksum(&part.file, bytes).map_err(cannot_write(&part.target))?)
                != number("crc32")?
        {
            return Err(refusal(format!("{} has been changed or cut short", part.path.display())));
        }
        let position = Position {
            vectors: number("vectors")?,
            last: serde_json::from_value(state["last"].clone()).map_err(|_| damaged())?,
        };
        part.file.set_len(bytes).map_err(cannot_write(&part.target))?;
        Ok(Some(position))
    }
}
