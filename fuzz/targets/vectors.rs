//! Any bytes are vectors of the right length or an error. The first byte chooses that length.
#![no_main]

use orbitgen::notation::{VectorReader, parse_vector};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((degree, bytes)) = bytes.split_first() else { return };
    let degree = usize::from(degree % 8);
    if let Ok(reader) = VectorReader::new(bytes, degree) {
        reader.flatten().for_each(|vector| assert_eq!(vector.len(), degree));
    }
    let _ = parse_vector(&String::from_utf8_lossy(bytes));
});
