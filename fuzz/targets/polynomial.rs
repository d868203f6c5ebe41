//! Any bytes are a polynomial or an error, and a polynomial reads back as itself.
#![no_main]

use orbitgen::Polynomial;
use orbitgen::notation::{Listed, Univariate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(polynomial) = Univariate::from_bytes(bytes, None) {
        let list = format!("{:?}", polynomial.coefficients());
        if list.len() < 5000 {
            let listed = Univariate::from_bytes(list.as_bytes(), Some(Listed::Ascending));
            assert_eq!(listed.unwrap(), polynomial);
        }
    }
    let _ = Univariate::from_bytes(bytes, Some(Listed::Descending));
    if let Ok(polynomial) = Polynomial::from_bytes(bytes)
        && polynomial.term_count() < 200
    {
        let text = polynomial.to_string();
        if text.len() < 5000 {
            assert_eq!(Polynomial::from_bytes(text.as_bytes()).unwrap(), polynomial);
        }
    }
});
