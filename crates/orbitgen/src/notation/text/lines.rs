//! Lines of text from a stream, in any encoding and with any line ending.

use super::utf16_of;
use crate::error::{Error, Result, past_limit};
use crate::limits;
use encoding_rs::Decoder;
use std::io::{ErrorKind, Read};

const CHUNK: usize = 1 << 18;

pub(crate) struct Lines<R> {
    source: R,
    decoder: Option<Decoder>,
    /// What is read but not yet given out begins at `start`.
    buffer: Vec<u8>,
    start: usize,
    after_return: bool,
    is_exhausted: bool,
    /// The number of the last line given out.
    pub number: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(source: R) -> Result<Self> {
        let mut lines = Self {
            source,
            decoder: None,
            buffer: Vec::new(),
            start: 0,
            after_return: false,
            is_exhausted: false,
            number: 0,
        };
        while lines.buffer.len() < 8 && !lines.buffer.contains(&b'\n') && !lines.is_exhausted {
            lines.refill()?;
        }
        lines.decoder =
            utf16_of(&lines.buffer)?.map(|encoding| encoding.new_decoder_with_bom_removal());
        let first = std::mem::take(&mut lines.buffer);
        lines.append(&first);
        Ok(lines)
    }

    /// What has been read ahead.
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn append(&mut self, bytes: &[u8]) {
        let Some(decoder) = &mut self.decoder else { return self.buffer.extend_from_slice(bytes) };
        let mut text = String::with_capacity(2 * bytes.len() + 16);
        let _ = decoder.decode_to_string(bytes, &mut text, false);
        self.buffer.extend_from_slice(text.as_bytes());
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut chunk = vec![0; CHUNK];
        match self.source.read(&mut chunk) {
            Ok(0) => self.is_exhausted = true,
            Ok(length) => self.append(&chunk[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::io("cannot read the vectors", error)),
        }
        Ok(())
    }

    pub fn next_line(&mut self) -> Result<Option<&[u8]>> {
        let mut searched = 0;
        loop {
            if !self.ahead().is_empty()
                && std::mem::take(&mut self.after_return)
                && self.ahead()[0] == b'\n'
            {
                self.start += 1;
            }
            let end = self.ahead()[searched..]
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .map(|end| searched + end);
            searched = self.ahead().len();
            if let Some(length) = end.or((self.is_exhausted && searched > 0).then_some(searched)) {
                let start = self.start;
                self.after_return = self.ahead().get(length) == Some(&b'\r');
                self.start += searched.min(length + 1);
                self.number += 1;
                return Ok(Some(&self.buffer[start..start + length]));
            }
            if self.is_exhausted {
                return Ok(None);
            }
            if searched > limits::FILE_BYTES {
                past_limit!(
                    "line {} is longer than {} MB, which is the limit",
                    self.number + 1,
                    limits::FILE_BYTES >> 20
                );
            }
            self.refill()?;
        }
    }
}

/// The bytes themselves, for binary formats.
impl<R: Read> Read for Lines<R> {
    fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
        if self.ahead().is_empty() {
            self.refill().map_err(std::io::Error::other)?;
        }
        let length = self.ahead().read(into)?;
        self.start += length;
        Ok(length)
    }
}
