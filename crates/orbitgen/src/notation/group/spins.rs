//! QuSpin's maps of sites, in which −(j + 1) is site j with its spin flipped.

use crate::error::Result;
use crate::group::Group;
use crate::group::valued::on_pairs;
use crate::limits;
use crate::notation::remark::Remark;

/// The rows, if the text is only lists of integers in square brackets.
fn rows(text: &str) -> Option<Vec<Vec<i32>>> {
    let (mut rows, mut depth, mut row) = (Vec::new(), 0usize, None);
    for (at, character) in text.char_indices() {
        match (character, row) {
            ('[', Some(start)) if !text[start..at].trim().is_empty() => return None,
            ('[', _) => (depth, row) = (depth + 1, Some(at + 1)),
            (']', Some(start)) => {
                let cells = text[start..at]
                    .split([',', ' ', '\t', '\r', '\n'])
                    .filter(|cell| !cell.is_empty());
                rows.push(cells.map(|cell| cell.parse().ok()).collect::<Option<_>>()?);
                (depth, row) = (depth - 1, None);
            }
            (']', None) => depth = depth.checked_sub(1)?,
            (_, None) if character != ',' && !character.is_whitespace() => return None,
            _ => {}
        }
    }
    (depth == 0).then_some(rows)
}

/// The group on pairs, if each row is such a map and some spin is flipped.
pub(super) fn read(text: &str, remarks: &mut Vec<Remark>) -> Option<Result<Group>> {
    let rows = rows(Some(text).filter(|text| text.contains('-'))?)?;
    let sites = rows.first()?.len();
    let site = |image: i32| image.max(!image) as usize;
    let is_map = |row: &Vec<i32>| {
        let mut images = Vec::from_iter(row.iter().map(|&image| site(image)));
        images.sort_unstable();
        images.into_iter().eq(0..sites)
    };
    if !rows.iter().all(is_map) || rows.iter().flatten().all(|&image| image >= 0) {
        return None;
    }
    remarks.push(Remark(
        "read maps of sites from 0 as QuSpin writes them, where a negative entry flips the spin"
            .into(),
    ));
    let element = |row: &Vec<i32>| {
        on_pairs(sites, 2, |at| site(row[at]), |at, spin| spin ^ usize::from(row[at] < 0))
    };
    let group = |pairs| {
        crate::group::valued::with_alphabet(
            &Group::new(pairs, rows.iter().map(element).collect())?,
            2,
        )
    };
    Some(limits::check_degree(2 * sites as u128).and_then(group))
}
