//! Groups by name: `cyclic:4`, `14T61`, `wreath(G,H)`, and the phrases that Sage prints.

use crate::error::{Result, refuse};
use crate::group::{Group, families, spaces, valued};
use crate::notation::text::{excerpt, is_blank};
use crate::search::graphs::on_edges;

const FAMILIES: [&str; 22] = [
    "cyclic:N",
    "dihedral:N",
    "symmetric:N",
    "alternating:N",
    "trivial:N",
    "mathieu:N",
    "graphs:N",
    "hypergraphs:N,K",
    "digraphs:N",
    "molecule:A,B,…",
    "matrices:R,C",
    "hypercube:D",
    "grid:R,C",
    "torus:A,B[,C]",
    "functions:N",
    "signs:R,C",
    "projective:D,Q",
    "affine:D,Q",
    "hamming:N,Q",
    "arrays:R,C,S",
    "relations:N",
    "operations:N",
];
const CONSTRUCTORS: [&str; 4] = ["product", "cartesian", "wreath", "subsets"];

/// Huge numbers become the largest, which every limit refuses.
fn number(text: &str) -> Option<usize> {
    let text = text.trim_matches(is_blank);
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().unwrap_or(usize::MAX))
}

/// The group that `text` names, if it is a name. `part` reads a constructor's arguments, and
/// `graph` gives the automorphisms of the graph in a file.
pub(crate) fn read(
    text: &str,
    part: &dyn Fn(&str) -> Result<Group>,
    graph: &dyn Fn(&str) -> Result<Group>,
) -> Option<Result<Group>> {
    if let Some((degree, index)) =
        text.split_once(['T', 't']).and_then(|(degree, index)| number(degree).zip(number(index)))
    {
        return Some(Group::transitive(degree, index));
    }
    let (name, rest) =
        text.split_at(text.find(|each: char| !each.is_ascii_alphabetic()).unwrap_or(text.len()));
    let (name, rest) = (name.to_lowercase(), rest.trim_start());
    if let Some(inside) = rest.strip_prefix('(').filter(|_| CONSTRUCTORS.contains(&name.as_str())) {
        return Some(constructed(&name, inside, part));
    }
    if let ("automorphisms" | "edges", Some(inside)) = (name.as_str(), rest.strip_prefix('(')) {
        return Some(of_graph(&name, inside, graph));
    }
    let is_family = FAMILIES.iter().any(|family| family.split(':').next() == Some(&name));
    let is_short = rest.split(',').count() < 4
        && !rest.trim_start_matches(':').trim().contains([' ', '\n', '(', '[', '\t', ';']);
    match rest.strip_prefix(':') {
        Some(sizes) if is_family || is_short && name.len() > 3 && !sizes.starts_with('=') => {
            Some(family(&name, sizes))
        }
        None if is_family && rest.is_empty() => Some(family(&name, "")),
        _ => sage_phrase(text),
    }
}

fn family(name: &str, sizes: &str) -> Result<Group> {
    let sizes: Option<Vec<usize>> = sizes.split([',', 'x']).map(number).collect();
    match (name, sizes.as_deref().unwrap_or_default()) {
        ("cyclic", &[degree]) => families::cyclic(degree),
        ("dihedral", &[degree]) => families::dihedral(degree),
        ("symmetric", &[degree]) => families::symmetric(degree),
        ("alternating", &[degree]) => families::alternating(degree),
        ("trivial", &[degree]) => families::trivial(degree),
        ("mathieu", &[degree]) => families::mathieu(degree),
        ("graphs", &[vertices]) => families::hypergraphs(vertices, 2),
        ("hypergraphs", &[vertices, size]) => families::hypergraphs(vertices, size),
        ("molecule", counts @ [_, ..]) => families::molecule(counts),
        ("digraphs", &[vertices]) => families::digraphs(vertices),
        ("matrices", &[rows, columns]) => families::matrices(rows, columns),
        ("functions", &[points]) => valued::functions(points),
        ("signs", &[rows, columns]) => valued::signs(rows, columns),
        ("projective", &[dimension, size]) => spaces::projective(dimension, size),
        ("affine", &[dimension, size]) => spaces::affine(dimension, size),
        ("hamming", &[length, symbols]) => spaces::hamming(length, symbols),
        ("arrays", &[rows, columns, symbols]) => spaces::arrays(rows, columns, symbols),
        ("operations", &[size]) => valued::operations(size),
        ("relations", &[vertices]) => spaces::relations(vertices),
        ("hypercube", &[dimension]) => families::hypercube(dimension),
        ("grid", sizes @ [_, _]) => families::boxed(sizes, false),
        ("torus", sizes @ ([_, _] | [_, _, _])) => families::boxed(sizes, true),
        _ => {
            let distance = |family: &&str| {
                strsim::damerau_levenshtein(
                    &excerpt(name),
                    family.split(':').next().unwrap_or(family),
                )
            };
            match FAMILIES
                .into_iter()
                .min_by_key(distance)
                .map(|nearest| (distance(&nearest), nearest))
            {
                Some((0, usage)) => refuse!("write {usage}, with whole numbers from 0 up"),
                Some((1..=3, nearest)) => {
                    refuse!("unknown family \"{name}\": did you mean {nearest}?")
                }
                _ => refuse!(
                    "unknown family \"{}\": the families are {}",
                    excerpt(name),
                    FAMILIES.join(", ")
                ),
            }
        }
    }
}

fn of_graph(name: &str, inside: &str, graph: &dyn Fn(&str) -> Result<Group>) -> Result<Group> {
    let Some(path) = inside.strip_suffix(')').and_then(|own| own.trim().strip_prefix('@')) else {
        refuse!("write {name}(@FILE), with a file of graph6, sparse6, DIMACS or edges")
    };
    if name == "edges" { on_edges(&graph(path)?) } else { graph(path) }
}

fn constructed(name: &str, inside: &str, part: &dyn Fn(&str) -> Result<Group>) -> Result<Group> {
    let Some(inside) = inside.strip_suffix(')') else {
        refuse!("{name}( is never closed: add \")\"")
    };
    let part = |text| part(text).and_then(|group| group.check_plain(name).map(|()| group));
    if name == "subsets" {
        let arguments =
            inside.rsplit_once(',').and_then(|(group, size)| Some((group, number(size)?)));
        let Some((group, size)) = arguments else {
            refuse!("write subsets(G,K), with a whole number K")
        };
        return families::subsets(&part(group)?, size);
    }
    // A comma before a number belongs to a family, as in `matrices:2,3`.
    let (mut depth, mut cuts) = (0, Vec::new());
    for (offset, character) in inside.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ',' if depth == 0
                && inside[offset + 1..].split(',').next().and_then(number).is_none() =>
            {
                cuts.push(offset)
            }
            _ => {}
        }
    }
    let [cut] = cuts[..] else {
        refuse!("write {name}(G,H), with two groups; put several generators in square brackets")
    };
    let (first, second) = (part(&inside[..cut])?, part(&inside[cut + 1..])?);
    match name {
        "product" => families::product(&first, &second),
        "cartesian" => families::cartesian(&first, &second),
        _ => families::wreath(&first, &second),
    }
}

fn sage_phrase(text: &str) -> Option<Result<Group>> {
    let words: Vec<&str> = text.split_whitespace().take(16).collect();
    let size = |word: &str| number(word.trim_end_matches("!/2").trim_end_matches('!'));
    let is_whole = !text.contains(['\n', '(', '[']);
    Some(match words[..] {
        _ if !is_whole => return None,
        ["Symmetric", "group", "of", "order", order, ..] if order.ends_with('!') => {
            families::symmetric(size(order)?)
        }
        ["Alternating", "group", "of", "order", order, ..] if order.ends_with("!/2") => {
            families::alternating(size(order)?)
        }
        ["Symmetric", "group", "of", "degree", degree, ..] => families::symmetric(size(degree)?),
        ["Alternating", "group", "of", "degree", degree, ..] => {
            families::alternating(size(degree)?)
        }
        ["Cyclic", "group", "of", "order", order, "as", ..] => families::cyclic(size(order)?),
        ["Dihedral", "group", "of", "order", order, "as", ..] => {
            families::dihedral(size(order).filter(|&order| order > 4 && order % 2 == 0)? / 2)
        }
        ["Mathieu", "group", "of", "degree", degree, ..] => families::mathieu(size(degree)?),
        ["Transitive", "group", "number", index, "of", "degree", degree] => {
            Group::transitive(size(degree)?, size(index)?)
        }
        _ => return None,
    })
}
