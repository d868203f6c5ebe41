//! Any text is a law or an error, and a law can be walked.
#![no_main]

use orbitgen::{Constraints, Control, Group};
use std::sync::LazyLock;

static TABLES: LazyLock<Group> = LazyLock::new(|| Group::parse("operations:2").unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(tables) = TABLES.vectors(&Constraints::new().law(text)) {
        assert!(tables.count(&Control::new().with_threads(1)).unwrap() <= 16u8.into());
    }
});
