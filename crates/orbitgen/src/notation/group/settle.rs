//! From what was written to a group: settles the base, the degree, and which group is meant.

use super::GroupOptions;
use super::generators::{Read, Value};
use super::written::check_size;
use crate::group::Group;
use crate::notation::remark::Remark;
use crate::notation::text::{point, wrong};
use crate::perm::Perm;
use crate::setting::Setting::Images;

/// The statements that no other has used, and what the text says of them all.
#[derive(Default)]
pub(super) struct Text {
    pub values: Vec<Value>,
    pub is_sympy: bool,
    pub names_zero: bool,
    pub degree: Option<usize>,
    /// The names of generators that the group turned out not to use.
    pub unused: Vec<String>,
}

impl Text {
    pub fn group(&mut self, options: GroupOptions) -> Read<Group> {
        let names_zero = self.generators().any(|each| each.numbers.contains(&0));
        self.names_zero |= names_zero
            || options.names_values && self.generators().any(|each| each.cycles.is_some());
        let base = options.base.unwrap_or(usize::from(!self.is_sympy && !self.names_zero));
        let degree = self.degree(base, options)?;
        let generated =
            |at, generators| Group::new(degree, generators).map_err(|error| (at, error));
        let Some(first) = self.values.iter().position(|value| value.is_group) else {
            let all = self.values.iter().map(|value| perms(value, base, degree));
            return generated(0, all.collect::<Read<Vec<_>>>()?.concat());
        };
        // A pasted session may repeat the group or its generators, but must not show another.
        let at = self.values[first].at;
        let (group, mut is_used) =
            (generated(at, perms(&self.values[first], base, degree)?)?, Vec::new());
        for (index, other) in self.values.iter().enumerate() {
            let agrees = index == first || {
                let generators = perms(other, base, degree)?;
                generators.iter().all(|each| group.contains(each))
                    && (!other.is_group || generated(other.at, generators)? == group)
            };
            if !agrees && (other.is_group || other.name.is_none()) {
                return wrong(
                    other.at.max(at),
                    "the text holds more than one group, or a permutation outside its group: keep only the one that is meant",
                );
            }
            is_used.push(agrees);
        }
        if !is_used.contains(&false) {
            return Ok(group);
        }
        // Unused generators have no say in the degree.
        let mut is_used = is_used.into_iter();
        let unused = self.values.extract_if(.., |_| is_used.next() == Some(false));
        self.unused.extend(unused.filter_map(|value| value.name));
        self.group(options)
    }

    fn generators(&self) -> impl Iterator<Item = &super::written::Written> {
        self.values.iter().flat_map(|value| &value.generators)
    }

    fn degree(&self, base: usize, options: GroupOptions) -> Read<usize> {
        let declared = self.values.iter().filter_map(|value| value.degree).chain(self.degree).max();
        let named = self.values.iter().filter_map(|value| Some(value.named.as_ref()?.degree()));
        let mut degree = point(0, named.chain(declared).max().unwrap_or(0) as u64)?.into();
        let limit = options.degree.or(declared.filter(|_| !self.is_sympy));
        let has_group = self.values.iter().any(|value| value.is_group);
        for value in &self.values {
            let may_be_unused = has_group && !value.is_group && value.name.is_some();
            for written in &value.generators {
                let needed = written.degree(base)?;
                if let Some(limit) = limit.filter(|&limit| needed > limit && !may_be_unused) {
                    let message = format!(
                        "this generator needs {needed} points, but the degree is given as {limit}"
                    );
                    return wrong(written.at, message);
                }
                degree = needed.max(degree);
            }
        }
        degree = options.degree.map_or(degree, |asked| asked.max(degree));
        check_size(self.generators().count(), degree).map(|()| degree)
    }

    /// Python writes a row of images as others write a cycle.
    pub fn doubt(&self) -> Option<Remark> {
        let largest = self.generators().flat_map(|each| &each.numbers).max()?;
        let points = usize::from(*largest) + usize::from(self.names_zero);
        let tuples =
            self.generators().filter(|each| each.is_tuple && each.numbers.len() == points).count();
        (tuples > 1).then(|| {
            Remark(format!(
                "{tuples} tuples each name every point, and were read as cycles. If they are rows of images, add {Images}"
            ))
        })
    }
}

fn perms(value: &Value, base: usize, degree: usize) -> Read<Vec<Perm>> {
    let everywhere: Vec<usize> = (0..value.named.as_ref().map_or(0, Group::degree)).collect();
    let named = value.named.iter().flat_map(|group| group.generators());
    let named = named.map(|each| Ok(each.embedded(&everywhere, degree)));
    value.generators.iter().map(|each| each.to_perm(base, degree)).chain(named).collect()
}
