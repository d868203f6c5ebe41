//! Entries back to back, little-endian.

use orbitgen::Entries;

pub(crate) fn push_entries(entries: Entries<'_>, entry_bytes: usize, bytes: &mut Vec<u8>) {
    match (entries, entry_bytes) {
        (Entries::Bytes(entries), _) => bytes.extend_from_slice(entries),
        (Entries::Words(words), 1) => bytes.extend(words.iter().map(|&word| word as u8)),
        (Entries::Words(words), 2) => {
            bytes.extend(words.iter().flat_map(|&word| (word as u16).to_le_bytes()))
        }
        (Entries::Words(words), _) => {
            bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()))
        }
    }
}
