//! dreadnaut's line of orbits, such as ` 0; 1 2 (2); 3:5 (3);`. It names every vertex, so it gives
//! the degree and the base.

use crate::error::{Result, refuse};
use crate::limits;

/// Whether a line could be part of one.
pub(super) fn is_part(line: &str) -> bool {
    let bare = line.trim_start();
    line.chars().all(|each| each.is_ascii_digit() || " :;()".contains(each))
        && (bare.starts_with(|each: char| each.is_ascii_digit())
            || bare.split(' ').next().is_some_and(|size| size.ends_with(");")))
}

/// Whether a line is one for certain: no row of images or list of cycles looks like this.
pub(super) fn is_whole(line: &str) -> bool {
    is_part(line)
        && line.starts_with([' ', '0', '1'])
        && line.ends_with(';')
        && line.contains(" (")
        && read(line).is_ok()
}

/// The base, and the orbits counted from it, in order.
pub(super) fn read(text: &str) -> Result<(usize, Vec<Vec<usize>>)> {
    let Some(mut orbits) = text
        .trim_end()
        .strip_suffix(';')
        .and_then(|all| all.split(';').map(orbit).collect::<Option<Vec<_>>>())
    else {
        refuse!("dreadnaut's line of orbits is damaged or cut short")
    };
    let mut all = orbits.concat();
    all.sort_unstable();
    let base = all[0];
    if base > 1 || !all.iter().copied().eq(base..base + all.len()) {
        refuse!("dreadnaut's line of orbits must name each vertex once, from 0 or 1 on");
    }
    orbits.iter_mut().flatten().for_each(|vertex| *vertex -= base);
    orbits.sort_unstable();
    Ok((base, orbits))
}

fn orbit(text: &str) -> Option<Vec<usize>> {
    let (runs, size) = match text.split_once('(') {
        Some((runs, size)) => (runs, Some(size.trim_end().strip_suffix(')')?.parse().ok()?)),
        None => (text, None),
    };
    let mut vertices = Vec::new();
    for run in runs.split_whitespace() {
        let (first, last) = run.split_once(':').unwrap_or((run, run));
        let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
        (last <= limits::DEGREE && vertices.len() <= limits::DEGREE)
            .then(|| vertices.extend(first..=last))?;
    }
    vertices.sort_unstable();
    (!vertices.is_empty() && size.is_none_or(|size: usize| size == vertices.len()))
        .then_some(vertices)
}
