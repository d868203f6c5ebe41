//! Reading NumPy's `.npy` format, versions 1 to 3: a table of whole numbers, by rows or by columns.

use super::excerpt;
use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use serde_json::Value;
use std::io::Read;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) struct Array {
    pub rows: u64,
    pub columns: usize,
    rows_read: u64,
    item: Item,
    /// All the data, if it is stored column by column.
    by_columns: Option<Vec<u8>>,
}

#[derive(Clone, Copy)]
struct Item {
    kind: u8,
    bytes: usize,
    is_big_endian: bool,
}

fn read_up_to(source: &mut impl Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = source.take(length as u64).read_to_end(&mut bytes);
    outcome.map(|_| bytes).map_err(|error| Error::io("cannot read the array", error))
}

fn read(source: &mut impl Read, length: usize) -> Result<Vec<u8>> {
    let bytes = read_up_to(source, length)?;
    if bytes.len() < length {
        refuse!("the .npy file is cut short");
    }
    Ok(bytes)
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The header is a Python dictionary, which differs from JSON only in its spelling.
fn header(source: &mut impl Read) -> Result<Value> {
    let length = match read(source, MAGIC.len() + 2)?[MAGIC.len()] {
        1 => little_endian(&read(source, 2)?),
        2 | 3 => little_endian(&read(source, 4)?),
        version => refuse!("the .npy file has version {version}, and only 1 to 3 are known"),
    };
    if length > limits::FILE_BYTES as u64 {
        past_limit!("the .npy header is over {} MB, which is the limit", limits::FILE_BYTES >> 20);
    }
    let text =
        String::from_utf8_lossy(&read(source, length as usize)?).replace(char::is_whitespace, "");
    let spellings = [
        ("'", "\""),
        ("(", "["),
        (")", "]"),
        ("L", ""),
        (",]", "]"),
        (",}", "}"),
        ("True", "true"),
        ("False", "false"),
    ];
    let json = spellings.into_iter().fold(text, |text, (python, json)| text.replace(python, json));
    serde_json::from_str(&json).map_err(|_| Error::Input("the .npy header is damaged".into()))
}

impl Item {
    fn of(description: &Value) -> Result<Self> {
        let text = description.as_str().unwrap_or("records");
        let is_big_endian =
            text.starts_with('>') || !text.starts_with('<') && cfg!(target_endian = "big");
        match *text.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
            [kind @ (b'u' | b'i' | b'b'), size @ (b'1' | b'2' | b'4' | b'8')]
            | [kind @ b'f', size @ (b'2' | b'4' | b'8')] => {
                Ok(Self { kind, bytes: usize::from(size - b'0'), is_big_endian })
            }
            _ => refuse!(
                "the .npy file holds {}, not integers or floats of up to 64 bits",
                excerpt(text)
            ),
        }
    }

    fn entry(self, stored: &[u8]) -> Result<u32> {
        let spare = 64 - 8 * self.bytes;
        let bits = little_endian(stored);
        let bits = if self.is_big_endian { bits.swap_bytes() >> spare } else { bits };
        let value = match (self.kind, self.bytes) {
            (b'f', 2) => half_float(bits),
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => f64::from_bits(bits),
            (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        };
        if f64::from(value as u32) != value {
            refuse!("{value} is not a whole number from 0 to {}", u32::MAX);
        }
        Ok(value as u32)
    }
}

/// IEEE 754's binary16.
fn half_float(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let size = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

impl Array {
    pub fn open(source: &mut impl Read) -> Result<Self> {
        let header = header(source)?;
        let (Some(is_fortran), Some(shape), Some(description)) =
            (header["fortran_order"].as_bool(), header["shape"].as_array(), header.get("descr"))
        else {
            refuse!("the .npy header lacks descr, fortran_order or shape")
        };
        let item = Item::of(description)?;
        let (rows, columns) = match shape.iter().map(Value::as_u64).collect::<Vec<_>>()[..] {
            [Some(columns)] => (1, columns),
            [Some(rows), Some(columns)] if columns > 0 || rows < 2 => (rows, columns),
            _ => refuse!("the .npy file must hold a table: an array of one or two dimensions"),
        };
        if columns > limits::DEGREE as u64 {
            past_limit!("the .npy file has {columns} columns, and the limit is {}", limits::DEGREE);
        }
        let bytes = rows.saturating_mul(columns * item.bytes as u64);
        if is_fortran && bytes > limits::FORTRAN_BYTES as u64 {
            past_limit!(
                "a .npy file in Fortran order may have {} MB, which is the limit: save numpy.ascontiguousarray(array)",
                limits::FORTRAN_BYTES >> 20
            );
        }
        let by_columns = is_fortran.then(|| read(source, bytes as usize)).transpose()?;
        Ok(Self { rows, columns: columns as usize, rows_read: 0, item, by_columns })
    }

    pub fn next_row(&mut self, source: &mut impl Read) -> Result<Option<Vec<u32>>> {
        if self.rows_read == self.rows {
            if !read_up_to(source, 1)?.is_empty() {
                refuse!("the .npy file goes on after its array: save one array in a file");
            }
            return Ok(None);
        }
        let (item, row) = (self.item, self.rows_read as usize);
        self.rows_read += 1;
        let entries: Result<Vec<u32>> = match &self.by_columns {
            Some(all) => all
                .chunks(item.bytes)
                .skip(row)
                .step_by(self.rows as usize)
                .map(|each| item.entry(each))
                .collect(),
            None => read(source, self.columns * item.bytes)?
                .chunks(item.bytes)
                .map(|each| item.entry(each))
                .collect(),
        };
        entries.map(Some).map_err(|error| error.within(format_args!("row {}", row + 1)))
    }
}
