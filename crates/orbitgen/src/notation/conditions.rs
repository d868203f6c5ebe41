//! Files of conditions.

use super::text::{decode, is_blank, read_bytes};
use crate::error::{Result, refuse};

/// The text itself, or for `@FILE` its lines, without blank ones and `#` comments.
pub fn read_conditions(text: &str) -> Result<Vec<String>> {
    let Some(path) = text.strip_prefix('@') else { return Ok(vec![text.into()]) };
    let bytes = read_bytes(path)?;
    let file = decode(&bytes)?;
    let lines = file.lines().filter_map(|line| line.split('#').next());
    let lines = lines.map(|line| line.trim_start_matches('\u{feff}').trim_end_matches(is_blank));
    let conditions: Vec<String> = lines.filter(|line| !line.is_empty()).map(Into::into).collect();
    if conditions.is_empty() {
        refuse!("{path} holds no condition");
    }
    Ok(conditions)
}
