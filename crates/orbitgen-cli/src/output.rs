//! Results on standard output.

use orbitgen::{Error, Result};
use std::io::{self, BufWriter, Write};

/// Gives `write` a buffered standard output.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(|error| Error::io("cannot write the output", error))
}
