//! Generators as the rows of a table, without brackets.

use super::generators::Read;
use super::written::{Written, check_size};
use crate::notation::text::quotes;
use crate::notation::text::row::{Row, plain_numbers};
use crate::notation::text::table::Table;
use crate::notation::text::{point, wrong};

/// A row of a table whose label has brackets, such as `C4(1),2,3,4,1`.
pub(super) fn is_labelled_row(line: &str) -> bool {
    let after = line.rsplit([')', ']', '}']).next().unwrap_or(line);
    after.len() < line.len()
        && !after.contains(['(', '[', '{'])
        && after
            .split(|each: char| !each.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
            .nth(1)
            .is_some()
}

/// The rows, and what parts the cells of the first. `table` has seen the titles.
pub(super) fn rows(text: &str, table: &mut Table) -> Read<(Vec<Written>, char)> {
    let mut separator = None;
    let (mut rows, mut numbers): (Vec<(usize, Written)>, _) = (Vec::new(), Vec::new());
    for line in text.lines().filter(|line| !line.trim_start().is_empty()) {
        let start = line.as_ptr() as usize - text.as_ptr() as usize;
        let indent = line.len() - line.trim_start().len();
        let at = start + indent;
        // No row of images within the limit is this long.
        point(at, (line.len() / 256) as u64)?;
        if let Some(quote) = quotes::unclosed(line) {
            return wrong(start + quote, "this quote is never closed");
        }
        let width = rows.first().map_or(0, |(_, first)| first.numbers.len());
        let images: Read<Vec<u16>> = if width > 0
            && plain_numbers(line.trim_matches(' ').as_bytes(), &mut numbers)
            && table.takes_plain_row(0)
        {
            numbers.iter().map(|&number| point(at, number.into())).collect()
        } else {
            let mut row = Row::new(text, line);
            separator.get_or_insert(row.separator);
            table.keep_entries(&mut row, width)?;
            row.numbers()?
                .into_iter()
                .zip(&row.cells)
                .map(|(number, cell)| point(row.offset(cell), number))
                .collect()
        };
        rows.extend(
            Some(images?)
                .filter(|images| !images.is_empty())
                .map(|images| (indent, Written::images(at, images))),
        );
        check_size(rows.len(), 0)?;
    }
    let length = |(_, row): &(usize, Written)| row.numbers.len();
    if !rows.iter().all(|row| length(row) == length(&rows[0]) && is_permutation(&row.1.numbers)) {
        // Indentation is only padding in a table that is already whole.
        let mut joined = rows.clone();
        joined.dedup_by(|later, earlier| {
            (later.0 > earlier.0).then(|| earlier.1.numbers.append(&mut later.1.numbers)).is_some()
        });
        let first = rows[0].1.numbers[0];
        let is_numbered = rows.len() > 1
            && first < 2
            && rows.iter().zip(usize::from(first)..).all(|((_, row), number)| {
                usize::from(row.numbers[0]) == number && is_permutation(&row.numbers[1..])
            });
        if is_numbered {
            rows.iter_mut().for_each(|(_, row)| _ = row.numbers.remove(0));
            table.asides = rows.len();
        } else if joined.iter().all(|(_, row)| is_permutation(&row.numbers)) {
            rows = joined;
        }
    }
    if let Some(odd) = rows.iter().find(|row| length(row) != length(&rows[0])) {
        return wrong(
            odd.1.at,
            format!(
                "this row has {} images, but the first has {}: a permutation has one for every point",
                length(odd),
                length(&rows[0])
            ),
        );
    }
    Ok((rows.into_iter().map(|(_, row)| row).collect(), separator.unwrap_or(' ')))
}

fn is_permutation(numbers: &[u16]) -> bool {
    let base = usize::from(!numbers.contains(&0));
    let mut seen = vec![false; numbers.len()];
    numbers.iter().all(|&number| {
        seen.get_mut(usize::from(number) - base).is_some_and(|seen| !std::mem::replace(seen, true))
    })
}
