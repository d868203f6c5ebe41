//! Any bytes are a group or an error, and a group's generators read back as that group.
#![no_main]

use orbitgen::Group;
use orbitgen::notation::GroupOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Families on hundreds of points are slow to build, and no test of the parser.
    let is_name = bytes.iter().any(|byte| b":yYlL".contains(byte));
    let digits = if bytes.iter().any(|byte| b"wW".contains(byte)) { 2 } else { 3 };
    if is_name && bytes.windows(digits).any(|run| run.iter().all(u8::is_ascii_digit)) {
        return;
    }
    if let Ok(group) = Group::from_bytes(bytes, GroupOptions::default())
        && group.degree() < 100
    {
        let cycles: String = group.generators().iter().map(|each| format!("{each}\n")).collect();
        let again =
            Group::from_bytes(format!("{cycles}()").as_bytes(), GroupOptions::default()).unwrap();
        assert_eq!(again.with_degree(group.degree()).unwrap(), group);
    }
});
