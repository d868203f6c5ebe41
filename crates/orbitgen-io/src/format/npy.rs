//! The header of a NumPy array. Its rows are raw.

/// The header always has this length, so that the number of rows can be filled in at the end.
const HEADER_BYTES: usize = 128;

pub(super) fn header(rows: u64, degree: usize, entry_bytes: usize) -> Vec<u8> {
    let order = if entry_bytes == 1 { '|' } else { '<' };
    let fields = format!(
        "{{'descr': '{order}u{entry_bytes}', 'fortran_order': False, 'shape': ({rows}, {degree}), }}"
    );
    let length = HEADER_BYTES - 10;
    let padded = format!("{fields:<0$}\n", length - 1);
    [b"\x93NUMPY\x01\x00", &(length as u16).to_le_bytes()[..], padded.as_bytes()].concat()
}
