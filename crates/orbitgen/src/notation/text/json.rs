//! Rows of numbers in JSON objects: as records with a key for each entry, or as arrays under keys.

use super::table::is_label_heading;
use super::{excerpt, is_missing, is_numeric, whole_number};
use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use crate::sorting::Sorting;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Under one of these keys stands the data, and all beside it is description.
const DATA_KEYS: [&str; 5] = ["vector", "vectors", "images", "data", "rows"];

/// An object's members in order. Values stay as written, so numbers stay exact.
pub(crate) struct Members<'a>(pub Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
        source.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Members<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let members: Self = parse(text)?;
        let mut keys = rustc_hash::FxHashSet::default();
        if let Some((key, _)) = members.0.iter().find(|(key, _)| !keys.insert(key)) {
            refuse!("the JSON object has the key \"{}\" twice", excerpt(key));
        }
        Ok(members)
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value.get())
    }
}

pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(damaged)
}

pub(crate) fn damaged(error: serde_json::Error) -> Error {
    let fault = if error.is_eof() { "cut short" } else { "damaged" };
    Error::Input(format!("the JSON is {fault}: {error}"))
}

/// Whether the text, after any square brackets, opens an object.
pub(crate) fn starts_with_object(text: &str) -> bool {
    let rest = text.trim_start_matches(|each: char| each == '[' || each.is_whitespace());
    rest.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// A number, or a string, as a cell of a table.
pub(crate) fn cell(value: &str) -> &str {
    value.trim_matches('"').trim()
}

fn number(value: &str) -> Result<u64> {
    whole_number(cell(value)).map_err(|why| why.explain(cell(value)))
}

fn is_nested(value: &str) -> bool {
    value.starts_with(['[', '{'])
}

/// Reads one value after another. The first record decides which keys are entries.
#[derive(Default)]
pub(crate) struct Records {
    /// The length of a row, if it is known.
    width: Option<usize>,
    entry_keys: Option<Vec<String>>,
    /// The objects that had members besides their entries.
    pub asides: usize,
}

impl Records {
    pub fn of_width(width: usize) -> Self {
        Self { width: Some(width), ..Self::default() }
    }

    /// Appends the rows in `value`, which `depth` arrays and objects surround.
    pub fn read(&mut self, value: &str, depth: usize, rows: &mut Vec<Vec<u64>>) -> Result<()> {
        if depth > limits::NESTING {
            past_limit!(
                "the JSON is nested more than {} deep, which is the limit",
                limits::NESTING
            );
        }
        if value.starts_with('{') {
            return self.object(&Members::parse(value)?, depth, rows);
        }
        if !is_nested(value) {
            refuse!("expected an array of numbers in the JSON, but found {}", excerpt(value));
        }
        let items: Vec<&RawValue> = parse(value)?;
        if items.iter().any(|item| is_nested(item.get())) {
            return items.iter().try_for_each(|item| self.read(item.get(), depth + 1, rows));
        }
        rows.push(items.iter().map(|item| number(item.get())).collect::<Result<_>>()?);
        Ok(())
    }

    fn object(&mut self, all: &Members<'_>, depth: usize, rows: &mut Vec<Vec<u64>>) -> Result<()> {
        let others = all.0.len() - usize::from(all.get("orbit_size").is_some());
        if let Some(data) =
            DATA_KEYS.iter().filter_map(|key| all.get(key)).find(|each| is_nested(each))
        {
            self.asides += usize::from(others > 1);
            return if data == "[]" && all.get("vector").is_none() {
                Ok(())
            } else {
                self.read(data, depth + 1, rows)
            };
        }
        let values = || all.0.iter().map(|(_, value)| value.get());
        if !values().any(is_nested) {
            rows.push(self.record(all, others)?);
            return Ok(());
        }
        if values().all(is_numbered_object) {
            refuse!(
                "these JSON objects could be rows or columns: write an array of rows, or of records as pandas does with orient=\"records\""
            );
        }
        self.asides += usize::from(others > 1);
        values()
            .filter(|value| is_nested(value) || *value == "null")
            .try_for_each(|value| self.read(value, depth + 1, rows))
    }

    fn record(&mut self, all: &Members<'_>, others: usize) -> Result<Vec<u64>> {
        let width = self.width;
        let keys = self.entry_keys.get_or_insert_with(|| entry_keys(all, width));
        let members: rustc_hash::FxHashMap<&str, &str> =
            all.0.iter().map(|(key, value)| (key.as_str(), value.get())).collect();
        let entry = |key: &String| match members.get(key.as_str()) {
            Some(value) => number(value)
                .map_err(|error| error.within(format_args!("key \"{}\"", excerpt(key)))),
            None => refuse!("this record has no key \"{}\", which the first has", excerpt(key)),
        };
        self.asides += usize::from(others > keys.len());
        keys.iter().map(entry).collect()
    }
}

/// As in what pandas writes by default, `{"a": {"0": 1, "1": 3}, …}`, or by index.
fn is_numbered_object(value: &str) -> bool {
    value.starts_with('{')
        && Members::parse(value).is_ok_and(|inner| inner.0.iter().all(|(key, _)| is_numeric(key)))
}

/// The keys whose values are numbers or should be, less the labels if there are too many.
fn entry_keys(first: &Members<'_>, width: Option<usize>) -> Vec<String> {
    let mut members: Vec<(&str, &str)> =
        first.0.iter().map(|(key, value)| (key.as_str(), cell(value.get()))).collect();
    let labels: [fn(&str, &str) -> bool; 3] = [
        |key, value| is_label_heading(key) || key == "orbit_size" && is_numeric(value),
        |_, value| !is_numeric(value) && !is_missing(value),
        |_, value| is_missing(value),
    ];
    for (turn, is_label) in labels.into_iter().enumerate() {
        let left = members.iter().filter(|(key, value)| !is_label(key, value)).count();
        if width.map_or(turn < 2, |width| left >= width) {
            members.retain(|(key, value)| !is_label(key, value));
        }
    }
    // Writers that sort their keys put x10 before x2.
    fn indexed(key: &str) -> Option<(&str, u64)> {
        let stem = key.trim_end_matches(|each: char| each.is_ascii_digit());
        Some((stem, key[stem.len()..].parse().ok()?))
    }
    let stem = members.first().and_then(|(key, _)| indexed(key)).map(|(stem, _)| stem);
    if stem.is_some() && members.iter().all(|(key, _)| indexed(key).map(|(own, _)| own) == stem) {
        members.order_by_key(|(key, _)| indexed(key));
    }
    members.into_iter().map(|(key, _)| key.into()).collect()
}
