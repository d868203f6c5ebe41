//! Reading NumPy's `.npy` format: a table of whole numbers, in C order.

use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use std::io::Read;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) struct Array {
    pub rows_left: u64,
    pub columns: usize,
    kind: u8,
    item_bytes: usize,
    is_big_endian: bool,
}

fn read(source: &mut impl Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(length as u64)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::io("cannot read the array", error))?;
    if bytes.len() < length {
        refuse!("the .npy file is cut short");
    }
    Ok(bytes)
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

impl Array {
    pub fn open(source: &mut impl Read) -> Result<Self> {
        let version = read(source, MAGIC.len() + 2)?[MAGIC.len()];
        let length = little_endian(&read(source, if version == 1 { 2 } else { 4 })?);
        let header = String::from_utf8_lossy(&read(source, length.min(1 << 16) as usize)?)
            .replace([' ', '\'', '"'], "");
        let field = |key: &str, end: char| {
            header.split_once(key).and_then(|(_, rest)| rest.split(end).next()).unwrap_or("")
        };
        let (order, kind, item_bytes) = match *field("descr:", ',').as_bytes() {
            [order, kind @ (b'u' | b'i' | b'b'), size @ (b'1' | b'2' | b'4' | b'8')]
            | [order, kind @ b'f', size @ (b'4' | b'8')] => (order, kind, usize::from(size - b'0')),
            _ => refuse!("the .npy file does not hold integers or floats"),
        };
        let shape: Option<Vec<u64>> =
            field("shape:(", ')').split_terminator(',').map(|size| size.parse().ok()).collect();
        let (rows_left, columns) = match shape.as_deref() {
            Some(&[columns]) => (1, columns),
            Some(&[rows, columns]) if columns > 0 || rows < 2 => (rows, columns),
            _ => refuse!("the .npy file must hold a table: an array of one or two dimensions"),
        };
        if field("fortran_order:", ',') == "True" {
            refuse!("the .npy file is in Fortran order: save numpy.ascontiguousarray(array)");
        }
        if columns > limits::DEGREE as u64 {
            past_limit!("the .npy file has {columns} columns, and the limit is {}", limits::DEGREE);
        }
        Ok(Self {
            rows_left,
            columns: columns as usize,
            kind,
            item_bytes,
            is_big_endian: order == b'>',
        })
    }

    /// There must be a row left.
    pub fn next_row(&mut self, source: &mut impl Read) -> Result<Vec<u32>> {
        self.rows_left -= 1;
        let entry = |item: &mut [u8]| {
            if self.is_big_endian {
                item.reverse();
            }
            let (bits, spare) = (little_endian(item), 64 - 8 * item.len());
            let value = match (self.kind, item.len()) {
                (b'f', 4) => f32::from_bits(bits as u32).into(),
                (b'f', _) => f64::from_bits(bits),
                (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
                _ => bits as f64,
            };
            if f64::from(value as u32) != value {
                refuse!("{value} is not a whole number from 0 to {}", u32::MAX);
            }
            Ok(value as u32)
        };
        read(source, self.columns * self.item_bytes)?
            .chunks_mut(self.item_bytes)
            .map(entry)
            .collect()
    }
}
