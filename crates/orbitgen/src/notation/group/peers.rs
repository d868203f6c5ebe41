//! Groups as other programs keep them: spin-ed's YAML, XDiag's TOML, and what pynauty returns.
//!
//! All three give rows of images that count from 0.

use super::{GroupOptions, pasted};
use crate::error::{Error, Result, past_limit, refuse};
use crate::group::Group;
use crate::group::stated::StatedSector;
use crate::limits;
use crate::notation::remark::Remark;
use crate::notation::text::{excerpt, place};
use crate::setting::Setting;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::sync::Arc;
use toml::de::{DeTable, DeValue};
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{Yaml, YamlLoader};

/// A YAML alias repeats a whole node, so a short file can stand for very many.
const MOST_YAML_NODES: usize = 1 << 22;

/// The group, if the text is in one of these formats.
pub(super) fn read(
    text: &str,
    options: GroupOptions,
    remarks: &mut Vec<Remark>,
) -> Option<Result<Group>> {
    let options = GroupOptions { base: options.base.or(Some(0)), ..options };
    let starts_a_line = |key: &str, mark: char| {
        let mut rests = text.lines().filter_map(|line| line.trim_start().strip_prefix(key));
        rests.any(|rest| rest.trim_start().starts_with(mark))
    };
    if starts_a_line("basis", ':') && text.contains("number_spins") {
        Some(spin_ed(text, options, remarks))
    } else if starts_a_line("Symmetries", '=') && !text.contains('(') || is_toml_with_table(text) {
        Some(xdiag(text, options, remarks))
    } else {
        pynauty_fields(text).map(|fields| pynauty(fields, options))
    }
}

/// Round brackets may stand in its comments and strings.
fn is_toml_with_table(text: &str) -> bool {
    text.contains("Symmetries")
        && DeTable::parse(text).is_ok_and(|table| table.get_ref().contains_key("Symmetries"))
}

fn tell_of_keys(keys: Vec<String>, remarks: &mut Vec<Remark>) {
    let quoted = keys.iter().take(8).map(|key| format!("the key \"{}\"", excerpt(key)));
    remarks.extend(Remark::passed_over(quoted.collect()));
}

/// Refuses a document whose aliases or nesting would exhaust the memory or the stack.
fn check_yaml_size(text: &str) -> Result<()> {
    let mut parser = Parser::new_from_str(text);
    let (mut nodes, mut open, mut sizes) = (0usize, Vec::new(), rustc_hash::FxHashMap::default());
    loop {
        match parser.next_token().map_err(damaged_yaml)?.0 {
            Event::StreamEnd => return Ok(()),
            Event::Alias(anchor) => nodes += sizes.get(&anchor).unwrap_or(&1),
            Event::Scalar(value, _, anchor, _) => {
                nodes += 1 + value.len() / 64;
                sizes.insert(anchor, 1 + value.len() / 64);
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, nodes));
                nodes += 1;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                sizes.extend(open.pop().map(|(anchor, before)| (anchor, nodes - before)));
            }
            _ => {}
        }
        if nodes > MOST_YAML_NODES || open.len() > limits::NESTING {
            past_limit!(
                "the YAML has more than {MOST_YAML_NODES} values or {} levels, which is the limit",
                limits::NESTING
            );
        }
    }
}

fn damaged_yaml(error: yaml_rust2::ScanError) -> Error {
    Error::Input(format!("the YAML is damaged: {error}"))
}

fn other_keys(node: &Yaml, known: &[&str]) -> Vec<String> {
    let keys = node.as_hash().into_iter().flat_map(|members| members.keys());
    let names = keys.map(|key| key.as_str().unwrap_or("?"));
    names.filter(|name| !known.contains(name)).map(String::from).collect()
}

fn spin_ed(text: &str, options: GroupOptions, remarks: &mut Vec<Remark>) -> Result<Group> {
    check_yaml_size(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(damaged_yaml)?;
    let [document] = &documents[..] else {
        refuse!("the YAML holds {} documents: keep only the one that is meant", documents.len());
    };
    let (basis, natural) = (&document["basis"], |node: &Yaml| node.as_i64()?.to_u64());
    let Some(spins) = natural(&basis["number_spins"]) else {
        refuse!("the YAML needs a whole number under basis: number_spins");
    };
    let degree = limits::check_degree(spins.into())?;
    let Some(symmetries) = basis["symmetries"].as_vec() else {
        refuse!("the YAML needs a list under basis: symmetries, even if it is empty");
    };
    let mut rows = Vec::new();
    let mut passed_over =
        other_keys(basis, &["number_spins", "symmetries", "hamming_weight", "spin_inversion"]);
    for (symmetry, number) in symmetries.iter().zip(1..) {
        let images = symmetry["permutation"].as_vec().filter(|images| images.len() == degree);
        match images.and_then(|images| images.iter().map(natural).collect::<Option<Vec<u64>>>()) {
            Some(images) => rows.push(images),
            None => refuse!("symmetry {number} of the YAML needs a permutation of {degree} sites"),
        }
        for key in other_keys(symmetry, &["permutation", "sector"]) {
            if !passed_over.contains(&key) {
                passed_over.push(key);
            }
        }
    }
    passed_over.extend(other_keys(document, &["basis"]));
    tell_of_keys(passed_over, remarks);
    let mut group = pasted::from_rows(rows, options)?.with_degree(degree)?;
    match stated_sector(basis, &group) {
        Ok(sector) => {
            remarks.push(Remark(format!(
                "the file states a sector too, which is applied by {} and not otherwise",
                Setting::Sector
            )));
            group.stated = Some(Arc::new(sector));
        }
        Err(cause) => remarks.push(Remark(format!("passed over the file's sector, since {cause}"))),
    }
    Ok(group)
}

/// Sector k of a symmetry of order N has the eigenvalue exp(−2πik/N). The error says what is wrong.
fn stated_sector(basis: &Yaml, group: &Group) -> std::result::Result<StatedSector, &'static str> {
    let optional = |key: &str| match &basis[key] {
        Yaml::BadValue | Yaml::Null => Ok(None),
        node => {
            node.as_i64().map(Some).ok_or("hamming_weight and spin_inversion must be whole numbers")
        }
    };
    let (symmetries, generators) =
        (basis["symmetries"].as_vec().map_or(&[][..], Vec::as_slice), group.given_generators());
    if symmetries.len() != generators.len() {
        return Err("it has too many symmetries");
    }
    let mut character = Vec::new();
    for (symmetry, generator) in symmetries.iter().zip(generators) {
        let mut order = BigUint::from(1u8);
        generator.for_each_cycle(|_, length| order = order.lcm(&length.into()));
        let order = order.to_u64().ok_or("a symmetry has too large an order")?;
        let sector =
            symmetry["sector"].as_i64().filter(|own| own.to_u64().is_some_and(|own| own < order));
        character.push((
            -sector.ok_or("each symmetry needs a sector from 0 to below its order")?,
            order,
        ));
    }
    match optional("spin_inversion")? {
        None | Some(0) => {}
        Some(sign @ (1 | -1)) => character.push(((1 - sign) / 2, 2)),
        Some(_) => return Err("spin_inversion must be 1 or -1"),
    }
    let fits = |weight: i64| weight.to_usize().filter(|&own| own <= group.degree());
    let weight = optional("hamming_weight")?
        .map(|own| fits(own).ok_or("hamming_weight must be from 0 to number_spins"));
    Ok(StatedSector {
        weight: weight.transpose()?,
        has_flip: character.len() > generators.len(),
        character,
    })
}

fn xdiag(text: &str, options: GroupOptions, remarks: &mut Vec<Remark>) -> Result<Group> {
    let table = DeTable::parse(text).map_err(|error| {
        let at = place(text, 1, error.span().map_or(0, |span| span.start));
        Error::Input(format!("{at}: the TOML is damaged: {}", error.message()))
    })?;
    let table = table.get_ref();
    let natural = |value: &DeValue<'_>| {
        let integer = value.as_integer()?;
        u64::from_str_radix(integer.as_str(), integer.radix()).ok()
    };
    let Some(listed) = table.get("Symmetries").and_then(|all| all.get_ref().as_array()) else {
        refuse!(
            "the TOML needs a list of permutations under the key Symmetries, outside any table"
        );
    };
    let mut rows: Vec<Vec<u64>> = Vec::new();
    for row in listed.iter() {
        let cells = row.get_ref().as_array();
        let images = cells.and_then(|all| all.iter().map(|each| natural(each.get_ref())).collect());
        let has_width =
            |images: &Vec<u64>| rows.first().is_none_or(|own| own.len() == images.len());
        match images.filter(has_width) {
            Some(images) => rows.push(images),
            None => refuse!(
                "{}: each of the Symmetries must be a list with an image for every site",
                place(text, 1, row.span().start)
            ),
        }
    }
    if rows.is_empty() {
        refuse!("the TOML's list of Symmetries is empty, so it does not tell the number of sites");
    }
    let keys = table.keys().map(|key| key.get_ref().to_string());
    tell_of_keys(keys.filter(|key| key != "Symmetries").collect(), remarks);
    pasted::from_rows(rows, options)
}

/// The generators; the order as a mantissa and a power of ten; each vertex's least equivalent; and
/// the number of orbits.
type Automorphisms = (Vec<Vec<u64>>, f64, i32, Vec<usize>, usize);

/// The tuple that `autgrp` returns, perhaps under Python's prompts.
fn pynauty_fields(text: &str) -> Option<Automorphisms> {
    let is_command = |line: &&str| line.starts_with(">>>") || line.starts_with('#');
    let printed: String = text.lines().filter(|line| !is_command(line)).collect();
    let inside = printed.trim().strip_prefix('(')?.strip_suffix(')')?;
    serde_json::from_str(&format!("[{inside}]")).ok()
}

fn pynauty(fields: Automorphisms, options: GroupOptions) -> Result<Group> {
    let (generators, mantissa, exponent, least, orbit_count) = fields;
    if generators.iter().any(|images| images.len() != least.len()) {
        refuse!("pynauty's generators and its orbits speak of different numbers of vertices");
    }
    let degree = limits::check_degree(least.len() as u128)?;
    let group = pasted::from_rows(generators, options)?.with_degree(degree)?;
    let orbits = group.orbits();
    let is_as_stated = |orbit: &Vec<usize>| orbit.iter().all(|&point| least[point] == orbit[0]);
    if orbits.len() != orbit_count || !orbits.iter().all(is_as_stated) {
        refuse!("pynauty's orbits are not those of its generators: is some of the text missing?");
    }
    // nauty rounds large orders, so they are compared by their logarithms.
    let digits: f64 = group.basic_orbits().iter().map(|each| (each.len() as f64).log10()).sum();
    if mantissa <= 0.0 || (mantissa.log10() + f64::from(exponent) - digits).abs() > 1e-6 {
        refuse!(
            "pynauty says that the order is {mantissa}e{exponent}, but its generators give {}",
            group.order()
        );
    }
    Ok(group)
}
