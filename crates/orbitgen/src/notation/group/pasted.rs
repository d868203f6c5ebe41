//! From pasted text or a table to a group, checked against all that the text says of it.

use super::constructors::starts_with_constructor;
use super::generators::{Interpreter, Read, Value};
use super::settle::Text;
use super::tokens::tokenize;
use super::transcript::{Transcript, has_angle_bracket, has_data_bracket};
use super::written::Written;
use super::{GroupOptions, images, orbit_line};
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::notation::remark::{Remark, counted};
use crate::notation::text::{Located, excerpt, is_blank, place, point};
use crate::setting::Setting::{Base, Degree};

pub(crate) fn read(
    original: &str,
    mut options: GroupOptions,
    remarks: &mut Vec<Remark>,
) -> Result<Group> {
    if original.bytes().filter(|&byte| byte == b'\n').count() > limits::LINES {
        past_limit!("the text has more than {} lines, which is the limit", limits::LINES);
    }
    let mut transcript = Transcript::new(original);
    let located = |(offset, error): Located| error.within(place(original, 1, offset));
    let mut passed_over = Vec::new();
    let mut text = if transcript.text.lines().any(is_code) {
        code(original, &transcript.text, options, &mut passed_over).map_err(located)?
    } else {
        let (rows, separator) =
            images::rows(&transcript.text, &mut transcript.table).map_err(located)?;
        rows.first()
            .map_or(Ok(()), |first| transcript.table.begin(separator, first.numbers.len()))?;
        of_rows(rows)
    };
    if text.values.iter().all(|value| !value.is_group && value.generators.is_empty())
        && transcript.order != Some(1u8.into())
    {
        return refuse_empty(&transcript);
    }
    let orbits = Some(&transcript.orbits)
        .filter(|text| !text.is_empty())
        .map(|text| orbit_line::read(text))
        .transpose()?;
    let vertices =
        orbits.as_ref().map(|(_, orbits)| orbits.iter().map(Vec::len).sum::<usize>() as u64);
    text.degree = vertices
        .or(transcript.degree)
        .map(|degree| limits::check_degree(degree.into()))
        .transpose()?;
    options.base = options.base.or(orbits.as_ref().map(|&(base, _)| base));
    let group = text.group(options).map_err(located)?;
    if let Some(order) = transcript.order.take().filter(|order| *order != group.order()) {
        refuse!(
            "the text says that the order is {order}, but its generators give {}: is some of it missing?",
            group.order()
        );
    }
    if orbits.as_ref().is_some_and(|(_, orbits)| !group.orbits().starts_with(orbits)) {
        refuse!("the line of orbits is not that of the generators: is some of the text missing?");
    }
    remarks.extend(text.doubt().into_iter().chain(transcript.table.doubt()));
    remarks.extend(transcript.orbit_count.filter(|&count| orbits.is_none() && count != group.orbits().len()).map(|count| {
        Remark(format!(
            "the text says that there are {count} orbits, but on the points that it names there are {}. Paste the line of orbits too, or give {Degree} and {Base}",
            group.orbits().len()
        ))
    }));
    passed_over.splice(..0, transcript.table.passed_over());
    passed_over
        .extend((transcript.idle_lines > 0).then(|| {
            format!("{} of commands and reports", counted(transcript.idle_lines, "line"))
        }));
    passed_over.extend(some_of("unused generator", &text.unused));
    remarks.extend(Remark::passed_over(passed_over));
    Ok(group)
}

fn refuse_empty(transcript: &Transcript) -> Result<Group> {
    let title = transcript.table.first_title.as_ref();
    refuse!(
        "no generators found{}: give cycles such as \"(1,2,3), (1,2)\", rows of images, or a name such as cyclic:4 or 5T2. \
         If a system only described the group, print its generators: GeneratorsOfGroup(G), gens(G) or G.gens()",
        title.map_or_else(String::new, |title| format!(" in \"{}\"", title.text))
    )
}

/// "2 labels, such as "g1"".
fn some_of(noun: &str, names: &[impl AsRef<str>]) -> Option<String> {
    let first = excerpt(names.first()?.as_ref());
    Some(match names.len() {
        1 => format!("the {noun} \"{first}\""),
        number => format!("{}, such as \"{first}\"", counted(number, noun)),
    })
}

fn of_rows(generators: Vec<Written>) -> Text {
    Text { values: vec![Value { generators, ..Value::default() }], ..Text::default() }
}

/// A group from rows of images that are already numbers.
pub(crate) fn from_rows(rows: Vec<Vec<impl Into<u64>>>, options: GroupOptions) -> Result<Group> {
    let written = |(index, row): (usize, Vec<_>)| {
        let images = row.into_iter().map(|image| point(index, Into::into(image)));
        images.collect::<Read<_>>().map(|row| Written::images(index, row))
    };
    let generators = rows.into_iter().enumerate().map(written).collect::<Read<_>>();
    let group = generators.and_then(|generators| of_rows(generators).group(options));
    group.map_err(|(index, error)| error.within(format_args!("row {}", index + 1)))
}

fn is_code(line: &str) -> bool {
    has_data_bracket(line) && !images::is_labelled_row(line)
        || has_angle_bracket(line)
        || starts_with_constructor(line)
}

fn code(
    original: &str,
    text: &str,
    options: GroupOptions,
    passed_over: &mut Vec<String>,
) -> Read<Text> {
    let indent = |offset: usize| {
        let start = original.as_bytes()[..offset]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        original[start..].chars().take_while(|&each| is_blank(each)).count()
    };
    let mut interpreter = Interpreter::new(original);
    interpreter.run(&tokenize(text, options.has_only_images)?, indent)?;
    passed_over.extend(some_of("label", &interpreter.labels));
    let Interpreter { values, is_sympy, names_zero, .. } = interpreter;
    let values = values
        .into_iter()
        .filter(|(value, is_used)| !is_used && (value.is_group || !value.generators.is_empty()));
    Ok(Text {
        values: values.map(|(value, _)| value).collect(),
        is_sympy,
        names_zero,
        ..Text::default()
    })
}
