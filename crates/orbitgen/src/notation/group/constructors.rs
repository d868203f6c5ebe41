//! The names that systems put before a bracket, and the groups that some of them stand for.

use super::generators::{Read, Value};
use super::tokens::{Kind, Token};
use super::written::Written;
use crate::error::Result;
use crate::group::{Group, families};
use crate::notation::text::{excerpt, wrong};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Makes a group of its arguments, after perhaps a degree or an overgroup.
    Group,
    /// Makes one permutation.
    Permutation,
    /// Makes one permutation, from cycles in any kind of bracket.
    Cycles,
    /// Only converts its argument.
    Container,
    Named,
}

pub(super) fn role(name: &str) -> Option<Role> {
    let name = name.rsplit('.').next().unwrap_or(name).replace(['_', '@'], "").to_lowercase();
    Some(match name.as_str() {
        "group"
        | "permutationgroup"
        | "permgroup"
        | "groupwithgenerators"
        | "groupbygenerators"
        | "subgroup"
        | "subgroupnc"
        | "sub" => Role::Group,
        "permutation" | "perm" | "permlist" | "permutationgroupelement" | "cycle" => {
            Role::Permutation
        }
        "cycles" | "cperm" => Role::Cycles,
        "vecsmall" | "vec" | "mat" | "array" | "asarray" | "matrix" | "list" | "tuple" | "set"
        | "permgroupelem" => Role::Container,
        _ => return named_family(&name).map(|_| Role::Named),
    })
}

pub(super) fn named_family(name: &str) -> Option<&'static str> {
    let name = name.replace('_', "").to_lowercase();
    let stem =
        name.strip_suffix("permutationgroup").or(name.strip_suffix("group")).unwrap_or(&name);
    let families = ["symmetric", "alternating", "cyclic", "dihedral", "mathieu", "transitive"];
    families.into_iter().find(|&family| {
        family == stem || ["sym", "alt"].contains(&stem) && family.starts_with(stem)
    })
}

/// Whether the text, after perhaps `name =`, calls a function that the grammar knows.
pub(crate) fn starts_with_constructor(text: &str) -> bool {
    let name = text
        .split_once(['(', '[', '<'])
        .map(|(name, _)| name.rsplit('=').next().unwrap_or(name).trim_start());
    name.is_some_and(|name| role(name).is_some())
}

pub(super) fn set_named(at: usize, group: Option<Group>, into: &mut Value) -> Read<()> {
    if group.is_some() && std::mem::replace(&mut into.named, group).is_some() {
        return wrong(at, "here is a second group: give one, or combine them as product(G,H)");
    }
    Ok(())
}

pub(super) fn named(at: usize, name: &str, arguments: &Token<'_>, into: &mut Value) -> Read<()> {
    let family = named_family(name.rsplit('.').next().unwrap_or(name)).unwrap_or_default();
    into.is_group = true;
    let numbers: Vec<usize> = match &arguments.kind {
        Kind::Numbers(_, numbers, _) => numbers.iter().map(|&number| number.into()).collect(),
        Kind::Bracket(_, inside) => match &inside[..] {
            [
                Token { kind: Kind::Word("IsPermGroup" | "PermGroup" | "GrpPerm"), .. },
                _,
                Token { kind: Kind::Number(size), .. },
            ] => vec![usize::from(*size)],
            [Token { kind: Kind::Numbers(_, points, _), .. }]
                if matches!(family, "symmetric" | "alternating") =>
            {
                let size = points.len();
                let cycles = match family {
                    "symmetric" => [&points[..], &points[..size.min(2)]],
                    _ if size < 3 => [&points[..size.min(1)], &points[size.saturating_sub(1)..]],
                    _ => [&points[1 - size % 2..], &points[..3]],
                };
                into.generators.extend(cycles.map(|cycle| Written::cycle(at, cycle)));
                return Ok(());
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    let group: Result<Group> = match (family, &numbers[..]) {
        ("symmetric", &[degree]) => families::symmetric(degree),
        ("alternating", &[degree]) => families::alternating(degree),
        ("cyclic", &[degree]) => families::cyclic(degree),
        ("mathieu", &[degree]) => families::mathieu(degree),
        ("transitive", &[degree, number]) => Group::transitive(degree, number),
        ("dihedral", &[size]) => {
            return wrong(
                at,
                format!(
                    "{name}({size}) is ambiguous: {size} is the order in GAP and OSCAR, and the degree in Sage and Magma. Write dihedral:N for N points"
                ),
            );
        }
        _ => {
            return wrong(
                at,
                format!(
                    "cannot follow the arguments of {}: write {family}:N, or a catalog name such as 5T2",
                    excerpt(name)
                ),
            );
        }
    };
    set_named(at, Some(group.map_err(|error| (at, error))?), into)
}
