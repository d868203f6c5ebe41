//! Where results go. A file appears whole or not at all.

use orbitgen::{Error, Result};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The operating system gives up at about as many.
const MOST_LINKS: usize = 40;

/// The parts that are being written, and that no later run could resume.
static FLEETING_PARTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn fleeting_parts() -> MutexGuard<'static, Vec<PathBuf>> {
    FLEETING_PARTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a signal's handler: removes what [`Destination::fill`] has begun, then calls `exit`.
pub fn exit_without_parts(exit: impl FnOnce()) {
    // The lock is held to the end, so that no other part can be begun.
    let parts = fleeting_parts();
    parts.iter().for_each(|path| _ = fs::remove_file(path));
    exit();
}

/// A file that is written under another name, and renamed when it is whole.
pub(crate) struct PartFile {
    pub file: File,
    pub path: PathBuf,
    pub target: PathBuf,
}

/// An open place for results.
pub struct Destination(Place);

enum Place {
    /// Standard output, a pipe or a device, with its name.
    Stream(Box<dyn Write>, String),
    File(PartFile),
}

pub(crate) fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io(format_args!("cannot write {}", path.display()), error)
}

pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Follows symbolic links, even to a file that does not exist yet. `None` if they lead to an open
/// descriptor, as `/dev/stdout` does.
fn final_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        let Ok(next) = fs::read_link(&path) else { return Ok(Some(path)) };
        path = path.parent().unwrap_or(&path).join(next);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// `Stdout` searches all that it is given for line breaks.
fn unbuffered_stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

impl Destination {
    /// Leaves what an earlier run wrote of the file as it is: see `PartFile::restart`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self(Place::Stream(unbuffered_stdout(), "the output".into())));
        };
        let is_special = fs::metadata(path).is_ok_and(|about| !about.is_file());
        let Some(target) = final_target(path).map_err(cannot_write(path))?.filter(|_| !is_special)
        else {
            let stream = OpenOptions::new().append(true).open(path).map_err(cannot_write(path))?;
            return Ok(Self(Place::Stream(Box::new(stream), path.display().to_string())));
        };
        PartFile::open(target).map(|part| Self(Place::File(part))).map_err(cannot_write(path))
    }

    /// Gives `write` the file, or else standard output. A failure leaves no file behind.
    pub fn fill(path: Option<&Path>, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        // Opening a pipe may wait for its reader, and a signal's handler must not wait with it.
        let is_special =
            path.is_some_and(|path| fs::metadata(path).is_ok_and(|about| !about.is_file()));
        let parts = (!is_special).then(fleeting_parts);
        let mut destination = Self::open(path)?;
        parts
            .into_iter()
            .for_each(|mut parts| parts.extend(destination.part().map(|part| part.path.clone())));
        let written = destination
            .part()
            .map_or(Ok(()), PartFile::restart)
            .and_then(|()| write(&mut destination));
        let Some(part) = destination.part() else { return written };
        let outcome = written.and_then(|()| part.finish()).inspect_err(|_| part.remove());
        fleeting_parts().retain(|path| *path != part.path);
        outcome
    }

    /// Appends these bytes, with no buffer in between.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.0 {
            Place::Stream(stream, name) => stream
                .write_all(bytes)
                .and_then(|()| stream.flush())
                .map_err(cannot_write(Path::new(name))),
            Place::File(part) => part.write(bytes),
        }
    }

    pub(crate) fn part(&self) -> Option<&PartFile> {
        match &self.0 {
            Place::Stream(..) => None,
            Place::File(part) => Some(part),
        }
    }
}

/// Locks an open part. False if it is the part no longer: between the opening and the locking,
/// the run that held the lock has renamed it into place, or removed it.
fn claim(file: &File, path: &Path) -> io::Result<bool> {
    // Some network file systems have no locks. That is no reason to refuse.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::other("another run is writing it"));
    }
    match same_file::Handle::from_path(path) {
        Ok(named) => Ok(named == same_file::Handle::from_file(file.try_clone()?)?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

impl PartFile {
    fn open(target: PathBuf) -> io::Result<Self> {
        let path = with_suffix(&target, ".orbitgen-part");
        let open =
            || OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path);
        let mut file = open()?;
        while !claim(&file, &path)? {
            file = open()?;
        }
        // The part is as private as the file, but its owner must be able to resume it.
        #[cfg(unix)]
        if let Ok(earlier) = fs::metadata(&target) {
            use std::os::unix::fs::PermissionsExt;
            file.set_permissions(fs::Permissions::from_mode(earlier.permissions().mode() | 0o600))?;
        }
        Ok(Self { file, path, target })
    }

    pub fn length(&self) -> Result<u64> {
        Ok(self.file.metadata().map_err(cannot_write(&self.target))?.len())
    }

    pub fn restart(&self) -> Result<()> {
        self.file.set_len(0).map_err(cannot_write(&self.target))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        (&self.file).write_all(bytes).map_err(cannot_write(&self.target))
    }

    pub fn finish(&self) -> Result<()> {
        let rename = || {
            if let Ok(earlier) = fs::metadata(&self.target) {
                self.file.set_permissions(earlier.permissions())?;
            }
            self.file.sync_all()?;
            fs::rename(&self.path, &self.target)
        };
        rename().map_err(cannot_write(&self.target))?;
        // The new name is safe from a power cut only then. Not every system can sync a directory.
        let directory = self.target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let _ = File::open(directory.unwrap_or(Path::new("."))).and_then(|open| open.sync_all());
        Ok(())
    }

    /// A part that cannot be removed is harmless: the next run writes over it.
    pub fn remove(&self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Writes a file that appears whole or not at all.
pub(crate) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    Destination::fill(Some(path), |destination| destination.write(contents))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_was_renamed_into_place_is_not_claimed() {
        let folder = tempfile::tempdir().unwrap();
        let first = PartFile::open(folder.path().join("list")).unwrap();
        let (late, path) = (File::open(&first.path).unwrap(), first.path.clone());
        assert!(claim(&late, &path).is_err());
        first.write(b"whole").and_then(|()| first.finish()).unwrap();
        drop(first);
        assert!(!claim(&late, &path).unwrap());
        let second = PartFile::open(folder.path().join("list")).unwrap();
        assert!(!claim(&late, &second.path).unwrap());
        second.restart().unwrap();
        assert_eq!(fs::read(folder.path().join("list")).unwrap(), b"whole");
    }
}
