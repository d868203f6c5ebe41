//! Saving a state so that it survives a crash, and checking it against its part and its job.

use super::record::{self, FORMAT, Writer};
use super::{Cut, Position, Run, Saved, Written, legacy};
use crate::destination::{PartFile, cannot_write, with_suffix};
use crate::listing::Notice;
use orbitgen::{Error, Interval, Result, Setting};
use serde::Deserialize;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

/// The checksum covers this much of the end of the part: enough to tell one file from another.
const CHECKED_BYTES: u64 = 1 << 16;
const DAMAGED: &str = "the state is damaged";

pub(crate) struct StateFile<'a> {
    path: PathBuf,
    part: &'a PartFile,
}

/// Saves the positions of one run.
pub(crate) struct Checkpoints<'a> {
    state: &'a StateFile<'a>,
    writer: Writer,
}

/// Leaves the file's cursor at `length`.
fn checksum(mut file: &File, length: u64) -> io::Result<u32> {
    let mut tail = vec![0; length.min(CHECKED_BYTES) as usize];
    file.seek(SeekFrom::Start(length - tail.len() as u64))?;
    file.read_exact(&mut tail).map(|()| crc32fast::hash(&tail))
}

/// The error says why the state cannot be used.
fn parse(text: &[u8]) -> std::result::Result<Saved, String> {
    #[derive(Deserialize)]
    struct Version {
        format: u64,
    }
    match serde_json::from_slice::<Version>(text).map_or(0, |version| version.format) {
        0 => Err(DAMAGED.into()),
        1 => legacy::read(text).ok_or_else(|| DAMAGED.into()),
        known @ 2..=FORMAT => record::read(text).ok_or_else(|| {
            format!("{DAMAGED}, or holds more than this release knows of format version {known}")
        }),
        later => Err(format!(
            "it has format version {later}, from a later release, \
             and this one reads up to version {FORMAT}"
        )),
    }
}

impl<'a> StateFile<'a> {
    pub fn beside(part: &'a PartFile) -> Self {
        Self { path: with_suffix(&part.target, ".orbitgen-state"), part }
    }

    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    pub fn remove(&self) {
        // A state that is left behind has no part, and is ignored.
        let _ = (fs::remove_file(&self.path), fs::remove_file(self.draft()));
    }

    /// Cuts the part back to the last saved position. `None` if there is nothing to resume.
    pub fn restore(
        &self,
        run: &Run,
        is_finite: bool,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<Option<Saved>> {
        let Some(saved) = self.read()? else { return Ok(None) };
        if let Some(what) = run.difference(&saved.run) {
            return Err(
                self.refusal(format!("it belongs to another job, which differs in its {what}"))
            );
        }
        let Position { vectors, last, bookmark, frontier } = &saved.position;
        let has_begun = *vectors > 0 || last.is_some() || bookmark.is_some();
        // A shard is recorded by its frontier or its intervals, as soon as it has been cut.
        let is_shard = is_finite && !run.job.shards.is_empty();
        let is_lost = match saved.cut {
            Cut::Current => is_shard && has_begun && frontier.is_none(),
            Cut::Recorded(_) => !is_shard,
            Cut::First => false,
        };
        if is_lost {
            return Err(self.refusal(DAMAGED));
        }
        // A part that was deleted is begun again. A search may well have written nothing yet.
        if self.part.length()? == 0 && saved.written.bytes > 0 {
            return Ok(None);
        }
        self.cut_back(saved.written)?;
        let mut tests =
            run.job.constraints.own_tests.iter().zip(&saved.run.job.constraints.own_tests);
        if tests.any(|(test, earlier)| test.is_edit_of(earlier)) {
            notify(Notice::EditedTest);
        }
        Ok(Some(saved))
    }

    fn read(&self) -> Result<Option<Saved>> {
        self.bytes()?.map(|text| parse(&text).map_err(|why| self.refusal(why))).transpose()
    }

    /// `None` if there is no state.
    pub fn bytes(&self) -> Result<Option<Vec<u8>>> {
        match fs::read(&self.path) {
            Ok(text) => Ok(Some(text)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => {
                Err(Error::io(format_args!("cannot read {}", self.path.display()), error))
            }
        }
    }

    fn cut_back(&self, Written { bytes, crc32 }: Written) -> Result<()> {
        let PartFile { file, path, target } = self.part;
        if bytes > self.part.length()?
            || checksum(file, bytes).map_err(cannot_write(target))? != crc32
        {
            return Err(self.refusal(format!("{} has been changed or cut short", path.display())));
        }
        file.set_len(bytes).map_err(cannot_write(target))
    }

    pub fn refusal(&self, why: impl Display) -> Error {
        let (path, resume) = (self.path.display(), Setting::Resume);
        Error::Input(format!(
            "cannot resume from {path}: {why}. Leave out {resume} to start afresh"
        ))
    }

    fn draft(&self) -> PathBuf {
        with_suffix(&self.path, "-new")
    }

    pub fn write(&self, text: &str) -> Result<()> {
        self.replace(text).map_err(cannot_write(&self.part.target))
    }

    fn replace(&self, text: &str) -> io::Result<()> {
        let mut draft = File::create(self.draft())?;
        draft.write_all(text.as_bytes())?;
        draft.sync_data().and_then(|()| fs::rename(self.draft(), &self.path))
    }
}

impl<'a> Checkpoints<'a> {
    pub fn new(state: &'a StateFile<'a>, run: &Run) -> Self {
        Self { state, writer: Writer::new(run) }
    }

    /// Those of the run's shard. Only the first call counts.
    pub fn record_intervals(&mut self, intervals: &[Interval]) {
        self.writer.record_intervals(intervals);
    }

    /// The part reaches the disk before the state that vouches for it.
    pub fn save(&self, position: &Position) -> Result<()> {
        let save = |mut file: &File| {
            file.sync_data()?;
            let bytes = file.stream_position()?;
            let written = Written { bytes, crc32: checksum(file, bytes)? };
            self.state.replace(&self.writer.text(written, position))
        };
        save(&self.state.part.file).map_err(cannot_write(&self.state.part.target))
    }
}
