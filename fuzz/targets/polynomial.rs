//! Any bytes are a polynomial or an error, and a polynomial reads back as itself.
#![no_main]

use orbitgen::Polynomial;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(polynomial) = Polynomial::from_bytes(bytes)
        && polynomial.term_count() < 200
    {
        let text = polynomial.to_string();
        if text.len() < 5000 {
            assert_eq!(Polynomial::from_bytes(text.as_bytes()).unwrap(), polynomial);
        }
    }
});
