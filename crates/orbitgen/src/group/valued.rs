//! Groups that move the values too.
//!
//! Such a group permutes pairs of a position and a value: with K values, point iK + v is "entry i
//! is v". The [`Group`] itself is its action on the positions, so all that only needs the length or
//! the coordinates of a vector stays as it is.

use super::chain::symmetric_generators;
use super::symmetry::Symmetry;
use super::{Group, families};
use crate::error::{Result, past_limit, refuse};
use crate::limits;
use crate::numbers::factorial;
use crate::perm::Perm;
use std::sync::Arc;

pub(crate) struct Valued {
    pub pairs: Group,
    /// The number of values.
    pub size: usize,
    /// The group on the values, if the whole is its direct product with that on the positions.
    pub independent: Option<Group>,
    /// Whether it was given by a group on the values, which larger values would join as fixed ones.
    pub is_open: bool,
}

pub(super) fn check_pairs(length: usize, size: usize) -> Result<usize> {
    if length.max(1).saturating_mul(size) > limits::DEGREE {
        past_limit!(
            "{length} positions with {size} values make more than {} pairs, which is the limit",
            limits::DEGREE
        );
    }
    Ok(length * size)
}

/// The element that moves position i to `position(i)`, and its value v to `value(i, v)`.
pub(crate) fn on_pairs(
    length: usize,
    size: usize,
    position: impl Fn(usize) -> usize,
    value: impl Fn(usize, usize) -> usize,
) -> Perm {
    Perm::from_fn(length * size, |pair| {
        position(pair / size) * size + value(pair / size, pair % size)
    })
}

impl Valued {
    pub fn length(&self) -> usize {
        self.pairs.degree() / self.size
    }

    pub fn lift(&self, positions: &Perm) -> Perm {
        on_pairs(self.length(), self.size, |at| positions.at(at), |_, value| value)
    }

    pub fn both(&self, positions: &Perm, values: &Perm) -> Perm {
        on_pairs(self.length(), self.size, |at| positions.at(at), |_, value| values.at(value))
    }

    /// For each pair, 1 if the vector has it, and otherwise 0.
    pub fn encode(&self, vector: &[u32]) -> Vec<u32> {
        let marks =
            |&entry: &u32| (0..self.size as u32).map(move |value| u32::from(value == entry));
        vector.iter().flat_map(marks).collect()
    }

    /// σ·v. The entries must be below `size`.
    pub fn act(&self, element: &Perm, vector: &[u32]) -> Vec<u32> {
        let mut image = vec![0; vector.len()];
        for (position, &value) in vector.iter().enumerate() {
            let pair = element.at(position * self.size + value as usize);
            image[pair / self.size] = (pair % self.size) as u32;
        }
        image
    }
}

pub(crate) fn with_values(positions: &Group, values: &Group) -> Result<Group> {
    positions.check_plain("a second symmetry of the values")?;
    values.check_plain("a symmetry of the values")?;
    let values = values.with_degree(values.degree().max(1))?;
    let (length, size) = (positions.degree(), values.degree());
    let degree = check_pairs(length, size)?;
    let both = |moves: &[Perm], renames: &[Perm]| {
        let moves =
            moves.iter().map(|each| on_pairs(length, size, |at| each.at(at), |_, value| value));
        let renames =
            renames.iter().map(|each| on_pairs(length, size, |at| at, |_, value| each.at(value)));
        Vec::from_iter(moves.chain(renames))
    };
    let mut pairs = Group::new(degree, both(positions.generators(), values.generators()))?;
    if positions.given.is_some() || values.given.is_some() {
        pairs.given = Some(both(positions.given_generators(), values.given_generators()).into());
    }
    let independent = Some(if length == 0 { families::trivial(size)? } else { values });
    Ok(positions.carrying(Valued { pairs, size, independent, is_open: true }))
}

pub(crate) fn with_alphabet(pairs: &Group, size: usize) -> Result<Group> {
    pairs.check_plain("an alphabet")?;
    if size == 0 || !pairs.degree().is_multiple_of(size) {
        refuse!(
            "each position needs {size} points, one for each value, and the group has {}. If the last are fixed, give {}",
            pairs.degree(),
            crate::setting::Setting::Degree
        );
    }
    let length = pairs.degree() / size;
    check_pairs(length, size)?;
    let on_positions = |each: &Perm| {
        let position = |pair: usize| each.at(pair) / size;
        match (0..pairs.degree()).find(|&pair| position(pair) != position(pair - pair % size)) {
            Some(pair) => refuse!(
                "the group must map each position's {size} points onto those of a position, and {each} parts the points {} and {} of position {}",
                pair - pair % size + 1,
                pair + 1,
                pair / size + 1
            ),
            None => Ok(Perm::from_fn(length, |at| position(at * size))),
        }
    };
    let positions =
        Group::new(length, pairs.generators().iter().map(on_positions).collect::<Result<_>>()?)?;
    let independent = value_group(pairs, size)?
        .filter(|values| values.order() * positions.order() == pairs.order());
    Ok(positions.carrying(Valued { pairs: pairs.clone(), size, independent, is_open: false }))
}

/// The action on the values, if each element renames them alike at all positions.
fn value_group(pairs: &Group, size: usize) -> Result<Option<Group>> {
    let is_uniform = |each: &Perm| {
        each.images().enumerate().all(|(pair, image)| image % size == each.at(pair % size) % size)
    };
    let on_values =
        |each: &Perm| is_uniform(each).then(|| Perm::from_fn(size, |value| each.at(value) % size));
    pairs
        .generators()
        .iter()
        .map(on_values)
        .collect::<Option<_>>()
        .map(|all| Group::new(size, all))
        .transpose()
}

/// Maps from some points to themselves, up to relabelling.
pub(crate) fn functions(points: usize) -> Result<Group> {
    let degree = check_pairs(points, points)?;
    let moves = symmetric_generators(points, &Vec::from_iter(0..points));
    let moves = moves
        .iter()
        .map(|each| on_pairs(points, points, |at| each.at(at), |_, value| each.at(value)));
    with_alphabet(&Group::new(degree, moves.collect())?, points.max(1))
}

/// Multiplication tables on the elements 0 to `size` − 1, up to relabelling.
pub(crate) fn operations(size: usize) -> Result<Group> {
    if size == 0 {
        refuse!("a multiplication table needs at least one element");
    }
    let degree = check_pairs(size.saturating_mul(size), size)?;
    let relabelled = |each: &Perm| {
        let position = |at: usize| each.at(at / size) * size + each.at(at % size);
        on_pairs(size * size, size, position, |_, value| each.at(value))
    };
    let moves = families::symmetric(size)?.generators().iter().map(relabelled).collect();
    let group = with_alphabet(&Group::new(degree, moves)?, size)?;
    Ok(group.labelled(|cell| format!("({},{})", cell / size + 1, cell % size + 1)))
}

/// 0/1 matrices, up to permuting and complementing rows and columns.
pub(crate) fn signs(rows: usize, columns: usize) -> Result<Group> {
    let degree = check_pairs(rows.saturating_mul(columns), 2)?;
    let matrices = families::matrices(rows, columns)?;
    let group = with_alphabet(&Group::new(degree, sign_generators(&matrices, columns))?, 2)?;
    Ok(group.labelled(|cell| matrices.label(cell)))
}

fn sign_generators(matrices: &Group, columns: usize) -> Vec<Perm> {
    let cells = matrices.degree();
    let flip = |is_flipped: &dyn Fn(usize) -> bool| {
        on_pairs(cells, 2, |at| at, |at, value| value ^ usize::from(is_flipped(at)))
    };
    let moves = matrices
        .generators()
        .iter()
        .map(|each| on_pairs(cells, 2, |at| each.at(at), |_, value| value));
    moves.chain([flip(&|cell| cell < columns), flip(&|cell| cell % columns == 0)]).collect()
}

impl Valued {
    /// The number of columns, if this is exactly the group of `signs`.
    pub fn sign_columns(&self) -> Option<usize> {
        let (cells, order) = (self.length(), self.pairs.order());
        (2..=cells / 2).filter(|_| self.size == 2).find(|&columns| {
            let rows = cells / columns;
            rows * columns == cells
                && order == (factorial(rows) * factorial(columns)) << (rows + columns - 1)
                && families::matrices(rows, columns).is_ok_and(|matrices| {
                    sign_generators(&matrices, columns).iter().all(|each| self.pairs.contains(each))
                })
        })
    }
}

impl Group {
    fn carrying(&self, valued: Valued) -> Self {
        Self {
            symmetry: Symmetry::Values(Arc::new(valued)),
            workspace: Arc::default(),
            ..self.clone()
        }
    }

    /// The action on the positions alone.
    pub(crate) fn positions(&self) -> Self {
        Self { symmetry: Symmetry::Positions, workspace: Arc::default(), ..self.clone() }
    }

    /// The same kind of group, on the same positions, with other elements on its own points.
    pub(crate) fn with_elements(&self, points: Group) -> Result<Self> {
        self.symmetry
            .values()
            .map_or(Ok(points.clone()), |valued| with_alphabet(&points, valued.size))
    }

    /// The same group, with its pairs or else its points renamed.
    pub(crate) fn renamed(&self, position: &Perm, value: impl Fn(usize) -> usize) -> Result<Self> {
        let size = self.symmetry.values().map_or(1, |valued| valued.size);
        let name = on_pairs(self.degree(), size, |at| position.at(at), |_, own| value(own));
        let generators = self.generators().iter().map(|each| each.conjugated(&name));
        self.with_elements(Self::new(name.degree(), generators.collect())?)
    }

    /// With the values up to `largest`, if more may join.
    pub(crate) fn widened(&self, largest: u32) -> Result<Self> {
        let open = self
            .symmetry
            .values()
            .filter(|valued| valued.is_open && largest as usize >= valued.size);
        let Some(values) = open.and_then(|valued| valued.independent.as_ref()) else {
            return Ok(self.clone());
        };
        check_pairs(self.degree(), largest as usize + 1)?;
        with_values(&self.positions(), &values.with_degree(largest as usize + 1)?)
    }

    /// Refuses a group that moves values, for something that takes none.
    pub(crate) fn check_plain(&self, what: &str) -> Result<()> {
        if self.alphabet().is_some() {
            refuse!(
                "{what} needs a group that moves only positions, and this one acts on values too"
            );
        }
        Ok(())
    }
}
