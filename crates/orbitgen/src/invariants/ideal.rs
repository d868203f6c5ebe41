//! Generators by the ideal that they generate (King, *Minimal generating sets of non-modular invariant
//! rings of finite groups*, J. Symbolic Comput. 48, 2013).
//!
//! An invariant is a polynomial in the earlier generators exactly when it lies in their ideal. So a
//! Gröbner basis of that ideal grows degree by degree, modulo a prime:
//!
//! ```text
//! reduce random combinations of this degree's S-polynomials, until they give nothing new
//! reduce the orbit sums of the standard monomials: each that is independent is a generator
//! once no monomial is standard, every further invariant is in the ideal, and the list is complete
//! ```
//!
//! Bad luck can only leave the ideal too small. That may add a generator, but loses none.

use super::reduction::{LANES, Monomial, Packing, Polynomial, Reducers, Reduction, System};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::group::partition::Partition;
use crate::kernel::modular::Field;
use crate::random::Random;
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use rustc_hash::FxHashSet;

/// With more standard monomials in a degree, dense elimination is too slow.
const MOST_STANDARD: usize = 30_000;
/// With at most this many, the normal forms of a degree are kept for the next.
const MOST_TO_SOLVE: usize = 320;
/// Random combinations that must all be dependent before the rest is taken to be.
const WITNESSES: usize = 2;

pub(super) enum Ending {
    Complete,
    AtTheTop,
    TooLarge { degree: usize },
}

/// Rows in reduced echelon form, each with its pivot.
struct Rows(Field, Vec<(usize, Vec<f64>)>);

impl Rows {
    fn reduce(&self, row: &mut [f64]) {
        for (pivot, own) in &self.1 {
            let factor = row[*pivot];
            if factor != 0.0 {
                self.0.subtract_multiple(&mut row[*pivot..], factor, &own[*pivot..]);
            }
        }
    }

    /// False if the row is dependent.
    fn insert(&mut self, mut row: Vec<f64>) -> bool {
        self.reduce(&mut row);
        let Some(pivot) = row.iter().position(|&entry| entry != 0.0) else { return false };
        let inverse = self.0.power(row[pivot], self.0.prime - 2);
        self.0.scale(&mut row, inverse);
        for (_, other) in self.1.iter_mut().filter(|(_, other)| other[pivot] != 0.0) {
            let factor = other[pivot];
            self.0.subtract_multiple(&mut other[pivot..], factor, &row[pivot..]);
        }
        self.1.push((pivot, row));
        true
    }
}

struct Ideal<'a> {
    group: &'a Group,
    field: Field,
    packing: Packing,
    reducers: Reducers,
    /// The standard monomials of the last two degrees, the later first.
    standard: [FxHashSet<Monomial>; 2],
    generators: Vec<Vec<u32>>,
    random: Random,
}

/// The generators up to the degree `top`. No matrix may have over `most_terms` terms.
pub(super) fn generators(
    group: &Group,
    field: Field,
    top: usize,
    most_terms: usize,
    control: &Control,
) -> Result<(Vec<Vec<u32>>, Ending)> {
    let standard = [[0].into_iter().collect(), FxHashSet::default()];
    let (packing, random) = (Packing::new(group.degree()), Random::new(field.prime));
    let mut ideal = Ideal {
        group,
        field,
        packing,
        reducers: Reducers::default(),
        standard,
        generators: Vec::new(),
        random,
    };
    for degree in 1..=top {
        control.set_stage(format!(
            "generators: degree {degree}, with {} so far and {} monomials outside their ideal",
            ideal.generators.len(),
            ideal.standard[0].len()
        ));
        if degree > ideal.packing.largest || most_terms == 0 || !ideal.grow(most_terms, control)? {
            return Ok((ideal.generators, Ending::TooLarge { degree }));
        }
        Strategy::Ideal.ran();
        if ideal.standard[0].is_empty() {
            return Ok((ideal.generators, Ending::Complete));
        }
    }
    Ok((ideal.generators, Ending::AtTheTop))
}

impl Ideal<'_> {
    /// One more degree. False if it is too large.
    fn grow(&mut self, most_terms: usize, control: &Control) -> Result<bool> {
        let (columns, border) = self.open_and_border();
        let Some(orbits) =
            self.orbits(&columns, most_terms / 8).filter(|_| columns.len() <= MOST_STANDARD)
        else {
            return Ok(false);
        };
        let pairs = self.pair_rows();
        let system = System { open: &columns, border: &border, multiples: &pairs, sums: &orbits };
        let Some(mut reduction) =
            Reduction::new(self.field, &self.packing, &self.reducers, &system, most_terms)
        else {
            return Ok(false);
        };
        let pairs = pairs.len();
        let (mut rows, prime, random) =
            (Rows(self.field, Vec::new()), self.field.prime as usize, &mut self.random);
        let mut draw = || random.below(prime) as f64;
        let mut misses = if pairs == 0 { WITNESSES } else { 0 };
        while misses < WITNESSES {
            control.check()?;
            for row in reduction.reduced(|row, _| if row < pairs { draw() } else { 0.0 }) {
                misses += usize::from(misses < WITNESSES && !rows.insert(row));
            }
        }
        for (start, batch) in (pairs..).step_by(LANES).zip(orbits.chunks(LANES)) {
            control.check()?;
            for (row, orbit) in
                reduction.reduced(|row, lane| f64::from(row == start + lane)).into_iter().zip(batch)
            {
                if rows.insert(row) {
                    self.generators
                        .extend(orbit.iter().map(|&each| self.packing.exponents(each)).max());
                }
            }
        }
        self.take(rows, &columns, reduction);
        Ok(true)
    }

    /// The multiples of a standard monomial by a variable, greatest first: those that no leading
    /// monomial divides, and the others.
    fn open_and_border(&self) -> (Vec<Monomial>, Vec<Monomial>) {
        let (standard, units) = (&self.standard[0], &self.packing.units);
        let multiples: FxHashSet<Monomial> =
            standard.iter().flat_map(|each| units.iter().map(move |unit| each + unit)).collect();
        let is_open = |&monomial: &Monomial| {
            self.packing.factors(monomial).all(|unit| standard.contains(&(monomial - unit)))
        };
        let mut multiples = Vec::from_iter(multiples);
        multiples.sort_unstable();
        multiples.into_iter().partition(is_open)
    }

    /// The orbits of some monomials, the smallest first. `None` if they have over `most` monomials.
    fn orbits(&self, monomials: &[Monomial], most: usize) -> Option<Vec<Vec<Monomial>>> {
        let (mut seen, mut orbits) = (FxHashSet::default(), Vec::new());
        for &start in monomials {
            if seen.contains(&start) {
                continue;
            }
            let (mut closure, mut orbit) = (Closure::new(start, Turn::Oldest), Vec::new());
            while let Some(&monomial) = closure
                .step(self.group.generators(), |each, &monomial| self.packing.moved(each, monomial))
            {
                orbit.push(monomial);
                if seen.len() + orbit.len() > most {
                    return None;
                }
            }
            seen.extend(orbit.iter().copied());
            orbits.push(orbit);
        }
        orbits.order_by_key(Vec::len);
        Some(orbits)
    }

    /// Multiples of the basis that give all S-polynomials of the next degree: each by its leading
    /// monomial and its polynomial.
    ///
    /// A monomial m can be reduced through each variable x for which m/x is not standard. Two ways
    /// agree already if m/xy is not standard either. So one row is needed for each component of those ways.
    fn pair_rows(&self) -> Vec<(Monomial, &Polynomial)> {
        let ([last, earlier], units) = (&self.standard, &self.packing.units);
        let mut meetings = Vec::new();
        for monomial in earlier {
            let exits =
                Vec::from_iter(units.iter().filter(|&unit| !last.contains(&(monomial + unit))));
            meetings.extend((0..exits.len()).flat_map(|first| {
                exits[..first]
                    .iter()
                    .map(|&second| monomial + exits[first] + second)
                    .collect::<Vec<_>>()
            }));
        }
        meetings.sort_unstable();
        meetings.dedup();
        let rows = |monomial: Monomial| {
            let ways = Vec::from_iter(
                self.packing.factors(monomial).filter(|unit| !last.contains(&(monomial - unit))),
            );
            let mut components = Partition::discrete(ways.len());
            for (first, second) in
                (0..ways.len()).flat_map(|first| (0..first).map(move |second| (first, second)))
            {
                if !earlier.contains(&(monomial - ways[first] - ways[second])) {
                    components.join(first, second);
                }
            }
            let classes =
                Some(components.classes()).filter(|all| all.len() > 1).unwrap_or_default();
            Vec::from_iter(classes.iter().map(|class| {
                (monomial, self.reducers.of(&self.packing, monomial - ways[class[0]]))
            }))
        };
        meetings.into_iter().flat_map(rows).collect()
    }

    fn take(&mut self, Rows(_, rows): Rows, columns: &[Monomial], reduction: Reduction) {
        let mut row_of = vec![None; columns.len()];
        rows.iter().for_each(|(pivot, row)| row_of[*pivot] = Some(row));
        let places = Vec::from_iter((0..columns.len()).filter(|&column| row_of[column].is_none()));
        let standard = Vec::from_iter(places.iter().map(|&column| columns[column]));
        let form = |column: usize, index: usize| {
            row_of[column].map_or(f64::from(places[index] == column), |row| -row[places[index]])
        };
        let pays = standard.len() <= MOST_TO_SOLVE && standard.len() < self.standard[0].len();
        self.reducers.solved = if Strategy::NormalForms.is_chosen(pays) {
            Strategy::NormalForms.ran();
            reduction.solved(&standard, form)
        } else {
            Default::default()
        };
        let first = self.reducers.basis.len();
        for (pivot, row) in rows {
            let tail = columns.iter().zip(row).skip(pivot + 1).filter(|(_, entry)| *entry != 0.0);
            self.reducers.basis.push(Polynomial {
                lead: columns[pivot],
                tail: tail.map(|(&monomial, entry)| (monomial, entry as f32)).collect(),
            });
        }
        self.reducers.basis[first..].order_by_key(|each| each.tail.len());
        self.standard = [standard.into_iter().collect(), std::mem::take(&mut self.standard[0])];
    }
}
