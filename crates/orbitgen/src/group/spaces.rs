//! The families of finite geometry, codes and arrays.

use super::Group;
use super::chain::symmetric_generators;
use super::families::{self, on_tuples};
use super::field::Field;
use super::geometry::space::{Space, Words};
use super::valued::{check_pairs, on_pairs, with_alphabet};
use crate::error::{Result, refuse};
use crate::limits::check_degree;
use crate::perm::Perm;

/// The number of moves that [`semilinear`] knows.
const SEMILINEAR_MOVES: usize = 5;

fn on_space(
    space: &Space,
    moves: usize,
    image: impl Fn(usize, &[usize]) -> Vec<usize>,
) -> Result<Group> {
    on_tuples(&space.words()?, moves, image, |_| String::new())?.with_labels(&space.labels()?)
}

/// Generators of ΓL: the two that permute the coordinates, a scaling, a shear, and Frobenius's map.
fn semilinear(field: &Field, which: usize, vector: &[usize]) -> Vec<usize> {
    let (mut image, last) = (vector.to_vec(), vector.len() - 1);
    match which {
        0 => image.rotate_left(1),
        1 => image.swap(0, 1.min(last)),
        2 => image[0] = field.times_generator(image[0]),
        3 if last > 0 => image[0] = field.plus(image[0], image[1]),
        _ => image.iter_mut().for_each(|each| *each = field.frobenius(*each)),
    }
    image
}

fn field_of_space(dimension: usize, size: usize) -> Result<Field> {
    if dimension == 0 {
        refuse!("the dimension D of a space must be at least 1");
    }
    Field::new(check_degree(size as u128)?)
}

pub(crate) fn projective(dimension: usize, size: usize) -> Result<Group> {
    let field = field_of_space(dimension, size)?;
    let space = Space::Projective(Words { length: dimension.saturating_add(1), symbols: size });
    on_space(&space, SEMILINEAR_MOVES, |which, vector| {
        let image = semilinear(&field, which, vector);
        let scale = field.inverse(image.iter().copied().find(|&each| each > 0).unwrap_or(1));
        image.into_iter().map(|each| field.times(each, scale)).collect()
    })
}

pub(crate) fn affine(dimension: usize, size: usize) -> Result<Group> {
    let field = field_of_space(dimension, size)?;
    let space = Space::Affine(Words { length: dimension, symbols: size });
    on_space(&space, SEMILINEAR_MOVES + 1, |which, vector| {
        if which < SEMILINEAR_MOVES {
            return semilinear(&field, which, vector);
        }
        [&[field.plus(vector[0], 1)], &vector[1..]].concat()
    })
}

pub(crate) fn hamming(length: usize, symbols: usize) -> Result<Group> {
    if length == 0 || symbols == 0 {
        refuse!("the words of hamming:N,Q need at least one place and one symbol");
    }
    on_space(&Space::Hamming(Words { length, symbols }), 4, |which, word| {
        let mut image = word.to_vec();
        match which {
            0 => image.rotate_left(1),
            1 => image.swap(0, 1.min(length - 1)),
            2 => image[0] = (image[0] + 1) % symbols,
            _ if image[0] < 2 && symbols > 2 => image[0] ^= 1,
            _ => {}
        }
        image
    })
}

pub(crate) fn relations(vertices: usize) -> Result<Group> {
    let cells = Words { length: 2, symbols: vertices }.all()?;
    let moves = symmetric_generators(vertices, &Vec::from_iter(0..vertices));
    on_tuples(
        &cells,
        moves.len(),
        |which, cell| cell.iter().map(|&end| moves[which].at(end)).collect(),
        |cell| format!("{}->{}", cell[0] + 1, cell[1] + 1),
    )
}

pub(crate) fn arrays(rows: usize, columns: usize, symbols: usize) -> Result<Group> {
    if symbols == 0 {
        refuse!("an array needs at least one symbol");
    }
    let degree = check_pairs(rows.saturating_mul(columns), symbols)?;
    let matrices = families::matrices(rows, columns)?;
    let generators = array_generators(&matrices, symbols, |cell| cell % columns == 0);
    let group = with_alphabet(&Group::new(degree, generators)?, symbols)?;
    Ok(group.labelled(|cell| matrices.label(cell)))
}

/// On pairs: the moves of the cells, and the renamings of the symbols in one line.
pub(crate) fn array_generators(
    cells: &Group,
    symbols: usize,
    is_in_line: impl Fn(usize) -> bool,
) -> Vec<Perm> {
    let length = cells.degree();
    let moved = |each: &Perm| on_pairs(length, symbols, |at| each.at(at), |_, value| value);
    let renamed = |each: &Perm| {
        on_pairs(
            length,
            symbols,
            |at| at,
            |at, value| if is_in_line(at) { each.at(value) } else { value },
        )
    };
    let renamings = symmetric_generators(symbols, &Vec::from_iter(0..symbols));
    cells.generators().iter().map(moved).chain(renamings.iter().map(renamed)).collect()
}
