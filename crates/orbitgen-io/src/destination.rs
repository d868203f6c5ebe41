//! Where results go. A file appears whole or not at all.

use orbitgen::{Error, Result};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The operating system gives up at about as many.
const MOST_LINKS: usize = 40;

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
        let mut destination = Self::open(path)?;
        destination.part().map_or(Ok(()), PartFile::restart)?;
        let written = write(&mut destination);
        let Some(part) = destination.part() else { return written };
        written.and_then(|()| part.finish()).inspect_err(|_| part.remove())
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

impl PartFile {
    fn open(target: PathBuf) -> io::Result<Self> {
        let path = with_suffix(&target, ".orbitgen-part");
        let file =
            OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
        // Some network file systems have no locks. That is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another run is writing it"));
        }
        if let Ok(earlier) = fs::metadata(&target)
            && !earlier.permissions().readonly()
        {
            file.set_permissions(earlier.permissions())?;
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
        self.file
            .sync_all()
            .and_then(|()| fs::rename(&self.path, &self.target))
            .map_err(cannot_write(&self.target))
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
