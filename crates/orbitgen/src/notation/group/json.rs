//! Groups in JSON: what `group --json` writes, any object with `generators`, or records of images.

use super::{GroupOptions, pasted};
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::limits;
use crate::notation::remark::{Remark, counted};
use crate::notation::text::json::{self, Members, Records};
use crate::notation::text::{excerpt, whole_number};
use num_bigint::BigUint;
use serde_json::value::RawValue;

/// What `group --json` writes. Any other key is told to have been passed over.
const OWN_KEYS: [&str; 8] =
    ["format", "degree", "order", "generators", "orbits", "chain", "positions", "cycle_index"];

pub(super) fn read(text: &str, options: GroupOptions, remarks: &mut Vec<Remark>) -> Result<Group> {
    let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values: Vec<&str> = stream
        .map(|value| value.map(RawValue::get).map_err(json::damaged))
        .collect::<Result<_>>()?;
    let mut holders = Vec::new();
    values.iter().try_for_each(|value| find_holders(value, 0, &mut holders))?;
    match &holders[..] {
        [] => of_records(&values, options, remarks),
        [holder] if values.len() == 1 => of_holder(holder, options, remarks),
        _ => refuse!("the JSON holds more than one group: keep only the one that is meant"),
    }
}

/// The outermost objects that have `generators`.
fn find_holders<'a>(value: &'a str, depth: usize, found: &mut Vec<Members<'a>>) -> Result<()> {
    let inner: Vec<&RawValue> = match value.as_bytes()[0] {
        _ if depth > limits::NESTING || !value.contains("\"generators\"") => return Ok(()),
        b'[' => json::parse(value)?,
        b'{' => match Members::parse(value)? {
            members if members.get("generators").is_some() => {
                found.push(members);
                return Ok(());
            }
            members => members.0.into_iter().map(|(_, value)| value).collect(),
        },
        _ => return Ok(()),
    };
    inner.into_iter().try_for_each(|value| find_holders(value.get(), depth + 1, found))
}

fn of_holder(
    holder: &Members<'_>,
    options: GroupOptions,
    remarks: &mut Vec<Remark>,
) -> Result<Group> {
    let generators = holder.get("generators").unwrap_or_default();
    let degree = match holder.get("degree").map(json::cell).filter(|&degree| degree != "null") {
        Some(degree) => {
            whole_number(degree).map_err(|why| why.explain(degree).within("the JSON's degree"))?
        }
        None => 0,
    };
    let group = if generators.contains('{') {
        of_records(&[generators], options, remarks)
    } else {
        let stated = if degree > 0 { format!("\ndegree {degree}") } else { String::new() };
        pasted::read(&format!("Group({generators}){stated}"), options, remarks)
    };
    let group = group.map_err(|error| error.within("the JSON's generators"))?;
    let order = holder.get("order").map(json::cell).filter(|order| order.len() < 20_000);
    if let Some(order) = order
        .and_then(|order| order.parse::<BigUint>().ok())
        .filter(|order| *order != group.order())
    {
        refuse!(
            "the JSON says that the order is {order}, but its generators give {}",
            group.order()
        );
    }
    let others = holder.0.iter().filter(|(key, _)| !OWN_KEYS.contains(&key.as_str()));
    remarks.extend(Remark::passed_over(
        others.take(8).map(|(key, _)| format!("the key \"{}\"", excerpt(key))).collect(),
    ));
    group.with_degree(limits::check_degree(degree.into())?.max(group.degree()))
}

fn of_records(values: &[&str], options: GroupOptions, remarks: &mut Vec<Remark>) -> Result<Group> {
    let (mut records, mut rows) = (Records::default(), Vec::new());
    values.iter().try_for_each(|value| records.read(value, 0, &mut rows))?;
    if rows.first().is_none_or(Vec::is_empty) {
        refuse!(
            "no generators found in the JSON: give rows of images under the key \"generators\""
        );
    }
    let other_keys = (records.asides > 0)
        .then(|| format!("the other keys of {}", counted(records.asides, "JSON object")));
    remarks.extend(Remark::passed_over(other_keys.into_iter().collect()));
    pasted::from_rows(rows, options)
}
