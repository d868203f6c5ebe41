//! From pasted text or a table to a group: settles the base, the degree, and which group is meant.

use super::GroupOptions;
use super::generators::{Interpreter, Value};
use super::tokens::tokenize;
use super::transcript::{Transcript, has_data_bracket};
use super::written::{Written, check_size};
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::notation::text::point;
use crate::notation::text::table::{Header, Row, plain_numbers};
use crate::notation::text::{Located, is_blank, place, wrong};

type Read<T> = std::result::Result<T, Located>;

pub(crate) fn read(original: &str, options: GroupOptions) -> Result<Group> {
    if original.bytes().filter(|&byte| byte == b'\n').count() > limits::LINES {
        past_limit!("the text has more than {} lines, which is the limit", limits::LINES);
    }
    let transcript = Transcript::new(original);
    let located = |(offset, error): Located| error.within(place(original, 1, offset));
    let (values, is_sympy) = values(original, &transcript).map_err(located)?;
    if values.is_empty() && transcript.order != Some(1u8.into()) {
        refuse!(
            "no generators found: give cycles such as \"(1,2,3), (1,2)\", rows of images, or a name such as cyclic:4 or 5T2. \
                 If a system only described the group, print its generators: GeneratorsOfGroup(G), gens(G) or G.gens()"
        );
    }
    let stated = transcript.degree.map(|degree| limits::check_degree(degree.into())).transpose()?;
    let group = settle(&values, is_sympy, stated, options).map_err(located)?;
    match transcript.order {
        Some(order) if order != group.order() => {
            refuse!(
                "the text says that the order is {order}, but its generators give {}: is some of it missing?",
                group.order()
            )
        }
        _ => Ok(group),
    }
}

/// A group from rows of images that are already numbers.
pub(crate) fn from_rows(rows: Vec<Vec<u32>>, options: GroupOptions) -> Result<Group> {
    let written = |(index, row): (usize, Vec<u32>)| {
        row.into_iter()
            .map(|image| point(index, image.into()))
            .collect::<Read<_>>()
            .map(|row| Written::images(index, row))
    };
    let generators = rows.into_iter().enumerate().map(written).collect::<Read<_>>();
    let group = generators.and_then(|generators| {
        settle(&[Value { generators, ..Value::default() }], false, None, options)
    });
    group.map_err(|(index, error)| error.within(format_args!("row {}", index + 1)))
}

fn values(original: &str, transcript: &Transcript) -> Read<(Vec<Value>, bool)> {
    let text = &transcript.text;
    let is_code = |line: &str| {
        has_data_bracket(line) && !is_labelled_row(line)
            || line.contains('<')
            || super::constructors::starts_with_constructor(line)
    };
    if !text.lines().any(is_code) {
        let header = transcript
            .header
            .clone()
            .and_then(|range| original.get(range))
            .and_then(|line| Row::new(line, line).as_header());
        let generators = table(text, header.unwrap_or_default())?;
        return Ok((
            Vec::from_iter(
                (!generators.is_empty()).then(|| Value { generators, ..Value::default() }),
            ),
            false,
        ));
    }
    let indent = |offset: usize| {
        let start = original.as_bytes()[..offset]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        original[start..].chars().take_while(|&each| is_blank(each)).count()
    };
    let mut interpreter = Interpreter::default();
    interpreter.run(&tokenize(text)?, indent)?;
    let unused = interpreter
        .values
        .into_iter()
        .filter(|(value, is_used)| !is_used && (value.is_group || !value.generators.is_empty()));
    Ok((unused.map(|(value, _)| value).collect(), interpreter.is_sympy))
}

/// A row of a table whose label has brackets, such as `C4(1),2,3,4,1`.
fn is_labelled_row(line: &str) -> bool {
    let after = line.rsplit([')', ']', '}']).next().unwrap_or(line);
    after.len() < line.len()
        && !after.contains(['(', '[', '{'])
        && after
            .split(|each: char| !each.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
            .nth(1)
            .is_some()
}

/// Rows of images without brackets.
fn table(text: &str, header: Header) -> Read<Vec<Written>> {
    let (mut rows, mut numbers): (Vec<(usize, Written)>, _) = (Vec::new(), Vec::new());
    for line in text.lines().filter(|line| !line.trim_start().is_empty()) {
        let start = line.as_ptr() as usize - text.as_ptr() as usize;
        let indent = line.len() - line.trim_start().len();
        let at = start + indent;
        // No row of images within the limit is this long.
        point(at, (line.len() / 256) as u64)?;
        let images: Read<Vec<u16>> = if !header.starts_with_labels
            && plain_numbers(line.trim_matches(' ').as_bytes(), &mut numbers)
        {
            numbers.iter().map(|&number| point(at, number.into())).collect()
        } else {
            let mut row = Row::new(text, line);
            row.keep_entries(header, rows.first().map_or(0, |(_, first)| first.numbers.len()))?;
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
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}

fn is_permutation(numbers: &[u16]) -> bool {
    let base = usize::from(!numbers.contains(&0));
    let mut seen = vec![false; numbers.len()];
    numbers.iter().all(|&number| {
        seen.get_mut(usize::from(number) - base).is_some_and(|seen| !std::mem::replace(seen, true))
    })
}

fn settle(
    values: &[Value],
    is_sympy: bool,
    stated: Option<usize>,
    options: GroupOptions,
) -> Read<Group> {
    let all = || values.iter().flat_map(|value| &value.generators);
    let base = options
        .base
        .unwrap_or_else(|| usize::from(!is_sympy && !all().any(|each| each.numbers.contains(&0))));
    let declared = values.iter().filter_map(|value| value.degree).chain(stated).max();
    let named = values.iter().filter_map(|value| Some(value.named.as_ref()?.degree()));
    let mut degree = point(0, named.chain(declared).max().unwrap_or(0) as u64)?.into();
    for written in all() {
        let needed = written.degree(base)?;
        if let Some(limit) =
            options.degree.or(declared.filter(|_| !is_sympy)).filter(|&limit| needed > limit)
        {
            return wrong(
                written.at,
                format!("this generator needs {needed} points, but the degree is given as {limit}"),
            );
        }
        degree = needed.max(degree);
    }
    degree = options.degree.map_or(degree, |asked| asked.max(degree));
    check_size(all().count(), degree)?;
    let everywhere: Vec<usize> = (0..degree).collect();
    let perms = |value: &Value| -> Read<Vec<_>> {
        let named = value
            .named
            .iter()
            .flat_map(|group| group.generators())
            .map(|each| Ok(each.embedded(&everywhere, degree)));
        value.generators.iter().map(|each| each.to_perm(base, degree)).chain(named).collect()
    };
    let generated =
        |at: usize, generators| Group::new(degree, generators).map_err(|error| (at, error));
    let Some(first) = values.iter().find(|value| value.is_group) else {
        return generated(
            0,
            values.iter().map(perms).collect::<Read<Vec<_>>>()?.into_iter().flatten().collect(),
        );
    };
    // A pasted session may repeat the group or its generators, but must not show another.
    let group = generated(first.at, perms(first)?)?;
    for other in values.iter().filter(|&other| !std::ptr::eq(other, first)) {
        let generators = perms(other)?;
        if !generators.iter().all(|each| group.contains(each))
            || other.is_group && generated(other.at, generators)? != group
        {
            return wrong(
                other.at.max(first.at),
                "the text holds more than one group, or a permutation outside its group: keep only the one that is meant",
            );
        }
    }
    Ok(group)
}
