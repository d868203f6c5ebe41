//! Canonical forms on their way to a file. Unlike a list's, their entries are not bounded in advance.

use super::{Encoder, Format};
use orbitgen::{Entries, Error, Group, Perm, Result};

/// What is written for each vector.
#[derive(Clone, Copy, Debug)]
pub struct Forms {
    /// How the forms are written.
    pub format: Format,
    /// Only whether the vector was its own form, in place of the form.
    pub check: bool,
    /// Also the element that takes the vector to its form.
    pub witness: bool,
}

/// Turns forms into bytes, a few at a time.
pub struct FormWriter {
    asked: Forms,
    encoder: Encoder,
    group: Group,
    /// The rows of a binary format or a gallery, which wait until the largest entry is known.
    held: Option<(usize, Vec<u32>)>,
}

impl Forms {
    /// Refuses a format that cannot hold what is asked.
    pub fn writer(self, group: &Group) -> Result<FormWriter> {
        let is_whole = matches!(self.format, Format::Npy | Format::Raw | Format::Svg);
        if is_whole && self.witness || self.check && (is_whole || self.format.is_for_graphs()) {
            let (name, what) =
                (self.format.name(), if self.check { "true and false" } else { "a witness" });
            return Err(Error::Input(format!(
                "the {name} format has no room for {what}: use text, csv or jsonl"
            )));
        }
        let encoder = Encoder::for_entries(self.format, group, u32::MAX, false)?;
        Ok(FormWriter {
            asked: self,
            encoder,
            group: group.clone(),
            held: is_whole.then(Default::default),
        })
    }
}

impl FormWriter {
    /// Appends what can be written now of one vector, its form and the element between them.
    pub fn push(
        &mut self,
        vector: &[u32],
        form: &[u32],
        witness: &Perm,
        bytes: &mut Vec<u8>,
    ) -> Result<()> {
        let Forms { format, check, .. } = self.asked;
        if let Some((rows, entries)) = &mut self.held {
            *rows += 1;
            entries.extend_from_slice(form);
            return self.encoder.check_rows(*rows);
        }
        if let Some(entry) = form.iter().find(|&&entry| entry > 1 && format.is_for_graphs()) {
            return Err(Error::Input(format!(
                "{} holds only entries 0 and 1, and a vector has {entry}",
                format.name()
            )));
        }
        let mut line = Vec::new();
        if check {
            line.extend(if form == vector { "true\n" } else { "false\n" }.bytes());
        } else {
            self.encoder.encode(Entries::Words(form), 1, &[], &mut line);
        }
        if self.asked.witness {
            let cycles = if form == vector { "()".into() } else { witness.to_string() };
            let bare = String::from_utf8_lossy(&line[..line.len() - 1]);
            line = match format {
                Format::Csv => format!("{bare},\"{cycles}\"\n"),
                Format::Jsonl => format!(
                    "{{\"{}\":{bare},\"witness\":\"{cycles}\"}}\n",
                    if check { "canonical" } else { "vector" }
                ),
                _ => format!("{bare}\t{cycles}\n"),
            }
            .into();
        }
        bytes.append(&mut line);
        Ok(())
    }

    /// The bytes that had to wait for the last vector.
    pub fn finish(self) -> Result<Vec<u8>> {
        let Some((rows, entries)) = self.held else { return Ok(Vec::new()) };
        let largest = entries.iter().copied().max().unwrap_or(0);
        let (encoder, mut bytes) =
            (Encoder::for_entries(self.asked.format, &self.group, largest, false)?, Vec::new());
        encoder.encode(Entries::Words(&entries), rows, &[], &mut bytes);
        Ok([encoder.header(rows as u64), bytes].concat())
    }
}
