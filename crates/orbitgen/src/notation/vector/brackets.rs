//! Lists of vectors in brackets, which may span lines: JSON, Python, NumPy, GAP, Mathematica.
//!
//! Every character belongs to one piece: the inside of an innermost bracket, a JSON object, or the
//! text between brackets. The caller accounts for each piece.

use crate::limits;
use crate::notation::text::{CLOSING, Located, OPENING, is_blank, wrong};

pub(super) enum Piece<'a> {
    Innermost {
        text: &'a str,
        is_nested: bool,
    },
    /// The end of a bracket that holds other brackets.
    Close(&'a str),
    /// Without its braces.
    Object(&'a str),
    Between {
        text: &'a str,
        is_nested: bool,
    },
}

/// How far a JSON object has been followed. Its text is parsed when it is whole.
#[derive(Default)]
struct Object {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Object {
    /// Whether `next` closes it.
    fn ends_at(&mut self, next: char) -> bool {
        match next {
            _ if std::mem::take(&mut self.is_escaped) => {}
            '"' => self.is_in_string ^= true,
            '\\' => self.is_escaped = true,
            '{' if !self.is_in_string => self.depth += 1,
            '}' if !self.is_in_string => self.depth -= 1,
            _ => {}
        }
        self.depth == 0
    }
}

#[derive(Default)]
pub(super) struct Brackets {
    /// Each open bracket, with the number of its line.
    open: Vec<(char, usize)>,
    /// Whether the last bracket met was an opening one.
    is_innermost: bool,
    object: Option<Object>,
    /// The text that is being read. It starts with the unfinished piece of earlier lines.
    pub text: String,
    /// The number of its first line.
    pub first_line: usize,
    /// Where the current piece starts in it.
    start: usize,
}

impl Brackets {
    /// The outermost open bracket, and its line.
    pub fn unclosed(&self) -> Option<(char, usize)> {
        self.open.first().copied()
    }

    /// Hands over each piece that this line completes, with the text that it is a slice of.
    pub fn read(
        &mut self,
        number: usize,
        line: &str,
        mut take: impl FnMut(&str, Piece<'_>) -> Result<(), Located>,
    ) -> Result<(), Located> {
        self.first_line += self.text[..self.start].matches('\n').count();
        self.text.drain(..std::mem::take(&mut self.start));
        if self.text.is_empty() {
            self.first_line = number;
        }
        let known = self.text.len();
        self.text.extend([line, "\n"]);
        for (offset, next) in line.char_indices() {
            self.step(known + offset, next, number, &mut take)?;
        }
        if !self.is_innermost && self.object.is_none() {
            let (text, is_nested) = (&self.text[self.start..], !self.open.is_empty());
            take(&self.text, Piece::Between { text, is_nested })?;
            self.start = self.text.len();
        }
        let longest = if self.object.is_some() { limits::FILE_BYTES } else { 256 * limits::DEGREE };
        if self.text.len() - self.start > longest {
            return wrong(self.start, "this bracket is never closed, or holds more than the limit");
        }
        Ok(())
    }

    fn step(
        &mut self,
        at: usize,
        next: char,
        number: usize,
        take: &mut impl FnMut(&str, Piece<'_>) -> Result<(), Located>,
    ) -> Result<(), Located> {
        let text = &self.text[self.start..at];
        if next == '"'
            && self.object.is_none()
            && self.is_innermost
            && matches!(self.open.last(), Some(('{', _)))
            && text.chars().all(is_blank)
        {
            self.object = Some(Object { depth: 1, ..Object::default() });
        }
        if let Some(object) = &mut self.object {
            if object.ends_at(next) {
                take(&self.text, Piece::Object(text))?;
                (self.object, self.is_innermost, self.start) = (None, false, at + 1);
                self.open.pop();
            }
        } else if OPENING.contains(&next) {
            take(&self.text, Piece::Between { text, is_nested: !self.open.is_empty() })?;
            if self.open.len() == limits::NESTING {
                return wrong(
                    at,
                    format!(
                        "brackets are nested more than {} deep, which is the limit",
                        limits::NESTING
                    ),
                );
            }
            self.open.push((next, number));
            (self.is_innermost, self.start) = (true, at + 1);
        } else if let Some(kind) = CLOSING.iter().position(|&each| each == next) {
            if self.open.pop().is_none_or(|(open, _)| open != OPENING[kind]) {
                return wrong(at, format!("this \"{next}\" closes no \"{}\"", OPENING[kind]));
            }
            if std::mem::take(&mut self.is_innermost) {
                take(&self.text, Piece::Innermost { text, is_nested: !self.open.is_empty() })?;
            } else {
                take(&self.text, Piece::Between { text, is_nested: true })?;
                take(&self.text, Piece::Close(text))?;
            }
            self.start = at + 1;
        }
        Ok(())
    }
}
