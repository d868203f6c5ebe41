//! Where results go. A file appears whole or not at all.

use orbitgen::{Error, Result};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// The operating system gives up at about as many.
const MOST_LINKS: usize = 40;

/// A file that is written under another name, and renamed when it is whole.
pub(crate) struct PartFile {
    pub file: File,
    pub path: PathBuf,
    pub target: PathBuf,
}

pub(crate) enum Destination {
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
    /// Leaves what an earlier run wrote of the file as it is: see `restart`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::Stream(unbuffered_stdout(), "the output".into()));
        };
        let is_special = fs::metadata(path).is_ok_and(|about| !about.is_file());
        let Some(target) = final_target(path).map_err(cannot_write(path))?.filter(|_| !is_special)
        else {
            let stream = OpenOptions::new().append(true).open(path).map_err(cannot_write(path))?;
            return Ok(Self::Stream(Box::new(stream), path.display().to_string()));
        };
        let part = with_suffix(&target, ".orbitgen-part");
        let file = OpenOptions::new()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&part)
            .map_err(cannot_write(path))?;
        // Some network file systems have no locks. That is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(cannot_write(path)(io::Error::other("another run is writing it")));
        }
        if let Ok(earlier) = fs::metadata(&target)
            && !earlier.permissions().readonly()
        {
            file.set_permissions(earlier.permissions()).map_err(cannot_write(path))?;
        }
        Ok(Self::File(PartFile { file, path: part, target }))
    }

    /// Gives `write` the destination, and finishes it. A failure leaves nothing behind.
    pub fn fill(path: Option<&Path>, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut destination = Self::open(path)?;
        let written = destination
            .restart()
            .and_then(|()| write(&mut destination))
            .and_then(|()| destination.finish());
        if let (Err(_), Self::File(part)) = (&written, &destination) {
            let _ = fs::remove_file(&part.path);
        }
        written
    }

    pub fn restart(&mut self) -> Result<()> {
        match self {
            Self::Stream(..) => Ok(()),
            Self::File(part) => part.file.set_len(0).map_err(cannot_write(&part.target)),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Stream(stream, name) => stream
                .write_all(bytes)
                .and_then(|()| stream.flush())
                .map_err(cannot_write(Path::new(name))),
            Self::File(part) => part.file.write_all(bytes).map_err(cannot_write(&part.target)),
        }
    }

    pub fn finish(&self) -> Result<()> {
        match self {
            Self::Stream(..) => Ok(()),
            Self::File(part) => part
                .file
                .sync_all()
                .and_then(|()| fs::rename(&part.path, &part.target))
                .map_err(cannot_write(&part.target)),
        }
    }
}

/// Writes a file that appears whole or not at all.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    Destination::fill(Some(path), |destination| destination.write(contents))
}

/// Gives `write` a buffered standard output.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(cannot_write(Path::new("the output")))
}
