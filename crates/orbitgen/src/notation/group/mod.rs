//! Text to groups: names, generators in the notation of any system, and tables of images.

mod calls;
mod constructors;
mod generators;
mod names;
mod pasted;
mod tokens;
mod transcript;
mod written;

use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::notation::text::{self, is_blank, npy};

/// What the text of a group leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct GroupOptions {
    degree: Option<usize>,
    base: Option<usize>,
}

impl GroupOptions {
    /// `degree` adds fixed points. `base`, 0 or 1, is the number of the first point; by default
    /// it is 1, unless a 0 appears or the notation is SymPy's.
    pub fn new(degree: Option<usize>, base: Option<usize>) -> Result<Self> {
        if let Some(base @ 2..) = base {
            refuse!("points count from 0 or from 1, not from {base}");
        }
        Ok(Self {
            degree: degree.map(|degree| limits::check_degree(degree as u128)).transpose()?,
            base,
        })
    }
}

pub(crate) fn parse_with(text: &str, options: GroupOptions) -> Result<Group> {
    Reader { options, opens_files: true, depth: 0 }.text(&text::decode(text.as_bytes())?)
}

pub(crate) fn from_bytes(bytes: &[u8], options: GroupOptions) -> Result<Group> {
    if !bytes.starts_with(npy::MAGIC) {
        return Reader { options, opens_files: false, depth: 0 }.text(&text::decode(bytes)?);
    }
    let mut source = bytes;
    let mut array = npy::Array::open(&mut source)?;
    written::check_size(array.rows_left.try_into().unwrap_or(usize::MAX), array.columns)
        .map_err(|(_, error)| error)?;
    from_rows(
        (0..array.rows_left).map(|_| array.next_row(&mut source)).collect::<Result<_>>()?,
        options,
    )
}

pub(crate) fn from_rows(rows: Vec<Vec<u32>>, options: GroupOptions) -> Result<Group> {
    pasted::from_rows(rows, options)?.padded(options)
}

impl Group {
    fn padded(self, options: GroupOptions) -> Result<Self> {
        self.with_degree(options.degree.unwrap_or(self.degree()))
    }
}

#[derive(Clone, Copy)]
struct Reader {
    options: GroupOptions,
    opens_files: bool,
    depth: usize,
}

impl Reader {
    fn text(self, text: &str) -> Result<Group> {
        if self.depth > limits::NESTING {
            past_limit!(
                "constructors are nested more than {} deep, which is the limit",
                limits::NESTING
            );
        }
        let trimmed = text.trim_matches(is_blank);
        let path = trimmed
            .strip_prefix('@')
            .filter(|path| !path.starts_with("permutation_group(") && !path.starts_with("perm "));
        if let Some(path) = path.or((trimmed == "-").then_some("-")).filter(|_| self.opens_files) {
            let name = if path == "-" { "standard input" } else { path };
            return from_bytes(&text::read_bytes(path)?, self.options)
                .map_err(|error| error.within(name));
        }
        let mut lines = trimmed
            .lines()
            .map(|line| line.trim_matches(is_blank))
            .filter(|line| !line.is_empty() && !line.starts_with('#'));
        let only_line = lines.next().filter(|line| line.len() < 1 << 20 && lines.next().is_none());
        let inner = Self {
            options: GroupOptions { degree: None, ..self.options },
            depth: self.depth + 1,
            ..self
        };
        let named = only_line.and_then(|line| names::read(line, &|part| inner.text(part)));
        named
            .or_else(|| self.json_object(trimmed))
            .unwrap_or_else(|| pasted::read(text, self.options))?
            .padded(self.options)
    }

    /// What `group --json` writes, or any object with such `generators` and perhaps a `degree`.
    fn json_object(self, text: &str) -> Option<Result<Group>> {
        let value_of = |key: &str| {
            Some(
                text.strip_prefix('{')?
                    .split_once(key)?
                    .1
                    .trim_start()
                    .strip_prefix(':')?
                    .trim_start(),
            )
        };
        let generators = value_of("\"generators\"")?;
        let mut depth = 0;
        let end = generators.find(|character| {
            depth += i32::from(character == '[') - i32::from(character == ']');
            depth == 0
        })?;
        let degree =
            value_of("\"degree\"").map(|rest| rest.split([',', '}']).next().unwrap_or(rest).trim());
        let stated = degree.map_or_else(String::new, |degree| format!("\ndegree {degree}"));
        Some(pasted::read(&format!("{}\n(){stated}", generators.get(..=end)?), self.options))
    }
}
