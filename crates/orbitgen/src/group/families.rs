//! Named families of groups, and constructors that combine groups.
//!
//! They only supply generators and labels: nothing downstream knows a group's name.

use super::Group;
use super::chain::{alternating_generators, symmetric_generators};
use crate::error::{Result, refuse};
use crate::limits::check_degree;
use crate::numbers::binomial;
use crate::perm::Perm;
use rustc_hash::FxHashMap;

fn points(degree: usize) -> Result<Vec<usize>> {
    Ok((0..check_degree(degree as u128)?).collect())
}

fn product_degree(sizes: &[usize]) -> Result<usize> {
    sizes.iter().try_for_each(|&size| check_degree(size as u128).map(drop))?;
    check_degree(sizes.iter().fold(1, |product: u128, &size| product.saturating_mul(size as u128)))
}

pub(crate) fn trivial(degree: usize) -> Result<Group> {
    Group::new(degree, Vec::new())
}

pub(crate) fn cyclic(degree: usize) -> Result<Group> {
    let ring = points(degree)?;
    Group::new(degree, vec![Perm::cycle(degree, &ring)])
}

pub(crate) fn dihedral(degree: usize) -> Result<Group> {
    let ring = points(degree)?;
    Group::new(
        degree,
        vec![Perm::cycle(degree, &ring), Perm::from_fn(degree, |point| degree - 1 - point)],
    )
}

pub(crate) fn symmetric(degree: usize) -> Result<Group> {
    Group::new(degree, symmetric_generators(degree, &points(degree)?))
}

pub(crate) fn alternating(degree: usize) -> Result<Group> {
    Group::new(degree, alternating_generators(degree, &points(degree)?))
}

pub(crate) fn mathieu(degree: usize) -> Result<Group> {
    let rows: &[&[usize]] = match degree {
        11 => &[&[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1], &[1, 2, 7, 10, 6, 4, 11, 3, 9, 5, 8]],
        12 => &[
            &[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1, 12],
            &[1, 2, 7, 10, 6, 4, 11, 3, 9, 5, 8, 12],
            &[12, 11, 6, 8, 9, 3, 10, 4, 5, 7, 2, 1],
        ],
        22 => &[
            &[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 12],
            &[4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 15, 19, 12, 16, 20, 13, 17, 21, 14, 18, 22],
            &[21, 10, 13, 17, 19, 2, 7, 6, 18, 8, 22, 14, 4, 16, 15, 20, 3, 5, 9, 12, 1, 11],
        ],
        23 => &[
            &[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 1],
            &[1, 2, 17, 13, 4, 6, 9, 18, 3, 7, 12, 23, 14, 19, 20, 15, 10, 11, 5, 22, 16, 21, 8],
        ],
        24 => &[
            &[
                2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 1,
                24,
            ],
            &[
                1, 2, 17, 13, 4, 6, 9, 18, 3, 7, 12, 23, 14, 19, 20, 15, 10, 11, 5, 22, 16, 21, 8,
                24,
            ],
            &[
                24, 23, 12, 16, 18, 10, 20, 14, 21, 6, 17, 3, 22, 8, 19, 4, 11, 5, 15, 7, 9, 13, 2,
                1,
            ],
        ],
        _ => refuse!("the Mathieu groups have degree 11, 12, 22, 23 or 24, not {degree}"),
    };
    Group::new(
        degree,
        rows.iter().map(|row| Perm::from_fn(degree, |point| row[point] - 1)).collect(),
    )
}

/// The group that `moves` generate on a list of tuples, which `label` names.
pub(super) fn on_tuples(
    tuples: &[Vec<usize>],
    moves: usize,
    image: impl Fn(usize, &[usize]) -> Vec<usize>,
    label: impl Fn(&[usize]) -> String,
) -> Result<Group> {
    let index: FxHashMap<&[usize], usize> = tuples.iter().map(Vec::as_slice).zip(0..).collect();
    let generator =
        |which| Perm::from_fn(tuples.len(), |point| index[&image(which, &tuples[point])[..]]);
    Ok(Group::new(tuples.len(), (0..moves).map(generator).collect())?
        .labelled(|point| label(&tuples[point])))
}

fn coordinates(tuple: &[usize]) -> String {
    format!("({})", tuple.iter().map(|index| (index + 1).to_string()).collect::<Vec<_>>().join(","))
}

/// The cells of a box, last coordinate fastest.
fn cells(sizes: &[usize]) -> Result<Vec<Vec<usize>>> {
    let coordinate =
        |cell: usize, axis: usize| cell / sizes[axis + 1..].iter().product::<usize>() % sizes[axis];
    Ok((0..product_degree(sizes)?)
        .map(|cell| (0..sizes.len()).map(|axis| coordinate(cell, axis)).collect())
        .collect())
}

/// The first `count` sets of this size.
pub(crate) fn colex_subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    let mut all: Vec<Vec<usize>> = Vec::with_capacity(count);
    while all.len() < count {
        let mut next = all.last().cloned().unwrap_or_else(|| (0..size).collect());
        if !all.is_empty() {
            // Colex: raise the first member that has room, and lower those before it.
            let raised = next.windows(2).position(|pair| pair[0] + 1 < pair[1]).unwrap_or(size - 1);
            next[raised] += 1;
            (0..raised).for_each(|place| next[place] = place);
        }
        all.push(next);
    }
    all
}

pub(crate) fn subsets(group: &Group, size: usize) -> Result<Group> {
    let count = check_degree(binomial(group.degree() as u64, size as u64))?;
    let all = colex_subsets(count, size);
    let image = |which: usize, subset: &[usize]| group.generators[which].image_of_set(subset);
    let label = |subset: &[usize]| {
        let members: Vec<String> = subset.iter().map(|&point| short_label(group, point)).collect();
        format!("{{{}}}", members.join(","))
    };
    on_tuples(&all, group.generators.len(), image, label)
}

/// Labels of nested constructors would grow exponentially, so long ones give way to numbers.
fn short_label(group: &Group, point: usize) -> String {
    Some(group.label(point))
        .filter(|label| label.len() <= 40)
        .unwrap_or_else(|| (point + 1).to_string())
}

pub(crate) fn hypergraphs(vertices: usize, size: usize) -> Result<Group> {
    check_degree(binomial(vertices as u64, size as u64))?;
    subsets(&symmetric(vertices)?, size)
}

/// The pairs of atoms, under the permutations of like atoms. `counts` has the atoms of each kind.
pub(crate) fn molecule(counts: &[usize]) -> Result<Group> {
    let atoms = counts.iter().fold(0usize, |atoms, &count| atoms.saturating_add(count));
    check_degree(binomial(atoms as u64, 2))?;
    let (all, mut generators, mut start) = (points(atoms)?, Vec::new(), 0);
    for count in counts {
        generators.extend(symmetric_generators(atoms, &all[start..start + count]));
        start += count;
    }
    subsets(&Group::new(atoms, generators)?, 2)
}

pub(crate) fn digraphs(vertices: usize) -> Result<Group> {
    product_degree(&[vertices, vertices.saturating_sub(1)])?;
    let moves = symmetric_generators(vertices, &points(vertices)?);
    let mut arcs = cells(&[vertices, vertices])?;
    arcs.retain(|arc| arc[0] != arc[1]);
    on_tuples(
        &arcs,
        moves.len(),
        |which, arc| arc.iter().map(|&end| moves[which].at(end)).collect(),
        coordinates,
    )
}

pub(crate) fn matrices(rows: usize, columns: usize) -> Result<Group> {
    product_degree(&[rows, columns])?;
    cartesian(&symmetric(rows)?, &symmetric(columns)?)
}

pub(crate) fn cartesian(rows: &Group, columns: &Group) -> Result<Group> {
    let image = |which: usize, cell: &[usize]| match which.checked_sub(rows.generators.len()) {
        None => vec![rows.generators[which].at(cell[0]), cell[1]],
        Some(which) => vec![cell[0], columns.generators[which].at(cell[1])],
    };
    let label = |cell: &[usize]| {
        format!("({},{})", short_label(rows, cell[0]), short_label(columns, cell[1]))
    };
    let moves = rows.generators.len() + columns.generators.len();
    on_tuples(&cells(&[rows.degree(), columns.degree()])?, moves, image, label)
}

pub(crate) fn hypercube(dimension: usize) -> Result<Group> {
    let degree = check_degree(1 << dimension.min(64))?;
    Ok(boxed(&vec![2; dimension], false)?
        .labelled(|vertex| format!("{:b}", degree + vertex)[1..].to_owned()))
}

/// A box under a reflection for each axis and swaps of equal axes, and if `periodic` translations.
pub(crate) fn boxed(sizes: &[usize], periodic: bool) -> Result<Group> {
    let axes = sizes.len();
    let image = |which: usize, cell: &[usize]| {
        let (axis, mut cell) = (which % axes, cell.to_vec());
        match which / axes {
            0 => cell[axis] = sizes[axis] - 1 - cell[axis],
            1 => cell.swap(
                axis,
                (axis + 1..axes).find(|&other| sizes[other] == sizes[axis]).unwrap_or(axis),
            ),
            _ => cell[axis] = (cell[axis] + 1) % sizes[axis],
        }
        cell
    };
    on_tuples(&cells(sizes)?, axes * (2 + usize::from(periodic)), image, coordinates)
}

pub(crate) fn product(first: &Group, second: &Group) -> Result<Group> {
    let all = points(first.degree() + second.degree())?;
    let (early, late) = all.split_at(first.degree());
    let firsts = first.generators.iter().map(|each| each.embedded(early, all.len()));
    let seconds = second.generators.iter().map(|each| each.embedded(late, all.len()));
    let label = |point: usize| match point.checked_sub(early.len()) {
        None => format!("1:{}", short_label(first, point)),
        Some(point) => format!("2:{}", short_label(second, point)),
    };
    Ok(Group::new(all.len(), firsts.chain(seconds).collect())?.labelled(label))
}

pub(crate) fn wreath(inner: &Group, outer: &Group) -> Result<Group> {
    let size = inner.degree();
    let all = points(product_degree(&[size, outer.degree()])?)?;
    let mut generators = Vec::new();
    for orbit in outer.orbits() {
        let block = &all[orbit[0] * size..][..size];
        generators.extend(inner.generators.iter().map(|each| each.embedded(block, all.len())));
    }
    let on_blocks =
        |each: &Perm| Perm::from_fn(all.len(), |point| each.at(point / size) * size + point % size);
    generators.extend(outer.generators.iter().map(on_blocks));
    let label = |point: usize| {
        format!("{}:{}", short_label(outer, point / size), short_label(inner, point % size))
    };
    Ok(Group::new(all.len(), generators)?.labelled(label))
}
