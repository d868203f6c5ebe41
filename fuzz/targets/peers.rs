//! What other programs write is a group, a vector of the right length, or an error.
//! The first byte chooses the reader.
#![no_main]

use orbitgen::Group;
use orbitgen::notation::{GroupOptions, VectorReader, parse_vector_for};
use std::sync::LazyLock;

static GROUPS: LazyLock<[Group; 5]> = LazyLock::new(|| {
    ["graphs:3", "graphs:4", "digraphs:3", "matrices:2,3", "cyclic:4"]
        .map(|name| Group::parse(name).unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, bytes)) = bytes.split_first() else { return };
    let Some(group) = GROUPS.get(usize::from(choice % 8)) else {
        // Groups on hundreds of points are slow to build, and no test of the reader.
        if !bytes.windows(3).any(|run| run.iter().all(u8::is_ascii_digit)) {
            let _ = Group::from_bytes(bytes, GroupOptions::default());
        }
        return;
    };
    if let Ok(mut reader) = VectorReader::for_group(bytes, group) {
        reader.by_ref().flatten().for_each(|vector| assert_eq!(vector.len(), group.degree()));
        reader.remarks();
    }
    let _ = parse_vector_for(&String::from_utf8_lossy(bytes), group);
});
