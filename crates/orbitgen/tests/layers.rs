//! The library's modules form no circle, and its messages name no flag.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: &str = "setting error limits strategy control numbers sorting expression perm random kernel group \
    search canon condition solver constraint problem moves count walk reduce plan run best index \
    polynomial primitive invariants paper notation api";

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Each line of code, with its module's name and its place.
fn lines() -> Vec<(String, String, String)> {
    let (root, mut all) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    for path in sources(&root) {
        let module = path
            .strip_prefix(&root)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        let text = fs::read_to_string(&path).unwrap();
        for (number, line) in (1..).zip(text.lines()) {
            if !["lib", "tests"].contains(&module) && !line.trim_start().starts_with("//") {
                all.push((
                    module.to_owned(),
                    line.to_owned(),
                    format!("{}:{number}", path.display()),
                ));
            }
        }
    }
    all
}

#[test]
fn each_module_uses_only_earlier_ones_by_their_own_paths() {
    let rank = |name: &str| LAYERS.split_whitespace().position(|layer| layer == name);
    for (module, line, place) in lines() {
        let own =
            rank(&module).unwrap_or_else(|| panic!("{module} needs a place among the layers"));
        for path in line.split("crate::").skip(1) {
            let used = path.split(|each: char| !each.is_alphanumeric()).next().unwrap();
            assert!(rank(used).is_some_and(|used| used <= own), "{place}: {line}");
        }
    }
}

#[test]
fn no_message_names_a_flag() {
    for (_, line, place) in lines() {
        assert!(
            !line.split("--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic)),
            "{place}: {line}"
        );
    }
}
