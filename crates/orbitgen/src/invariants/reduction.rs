//! Reducing many polynomials of one degree by a Gröbner basis at once, as in Faugère's F4.

use crate::control::poll_at;
use crate::kernel::dispatch;
use crate::kernel::modular::{Field, MOST_PRODUCTS};
use crate::perm::Perm;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Polynomials that are reduced together.
pub(super) const LANES: usize = 32;

/// The exponents side by side, the last variable's highest. Within a degree, a smaller number is a
/// greater monomial in the reverse lexicographic order, and a sum is a product.
pub(super) type Monomial = u128;

/// Monic. Residues fit an `f32` exactly.
pub(super) struct Polynomial {
    pub lead: Monomial,
    pub tail: Vec<(Monomial, f32)>,
}

pub(super) struct Packing {
    /// The variables.
    pub units: Vec<Monomial>,
    /// The greatest exponent. One more bit above each catches a borrow.
    pub largest: usize,
    guards: Monomial,
}

impl Packing {
    pub fn new(variables: usize) -> Self {
        let bits = (128 / variables.max(1)).min(16);
        let units = Vec::from_iter((0..variables).map(|variable| 1 << (variable * bits)));
        let largest = (1 << bits.saturating_sub(1)) - 1;
        Self { guards: units.iter().map(|unit| unit * (largest as Monomial + 1)).sum(), units, largest }
    }

    fn exponent(&self, monomial: Monomial, unit: Monomial) -> Monomial {
        monomial >> unit.trailing_zeros() & self.largest as Monomial
    }

    pub fn exponents(&self, monomial: Monomial) -> Vec<u32> {
        self.units.iter().map(|&unit| self.exponent(monomial, unit) as u32).collect()
    }

    /// The variables that occur.
    pub fn factors(&self, monomial: Monomial) -> impl Iterator<Item = Monomial> {
        self.units.iter().copied().filter(move |&unit| self.exponent(monomial, unit) > 0)
    }

    pub fn moved(&self, element: &Perm, monomial: Monomial) -> Monomial {
        self.units.iter().zip(element.images()).map(|(&unit, image)| self.exponent(monomial, unit) * self.units[image]).sum()
    }

    /// The first of `basis` whose leading monomial divides this one.
    pub fn divisor(&self, basis: &[Polynomial], monomial: Monomial) -> Option<usize> {
        basis.iter().position(|each| ((monomial | self.guards) - each.lead) & self.guards == self.guards)
    }
}

/// A triangular system. Its unknowns are first the factors of the given rows, and then the
/// coefficient of each monomial at the moment when it is reduced.
pub(super) struct Reduction {
    field: Field,
    rows: usize,
    standard: usize,
    /// The monomials, greatest first: each one's unknown, and the earlier unknowns that add to it.
    steps: Vec<(usize, Vec<(u32, f32)>)>,
    values: Vec<[f64; LANES]>,
}

impl Reduction {
    /// The rows are multiples of the basis, by their leading monomials, and then sums of monomials.
    /// `None` if it takes over `most_terms` terms.
    pub fn new(
        field: Field,
        packing: &Packing,
        basis: &[Polynomial],
        standard: &[Monomial],
        multiples: &[(Monomial, usize)],
        sums: &[Vec<Monomial>],
        most_terms: usize,
    ) -> Option<Self> {
        let rows = multiples.len() + sums.len();
        let mut table = Table { monomials: standard.iter().copied().collect(), sources: vec![Vec::new(); standard.len()], terms: 0 };
        for (row, &(lead, polynomial)) in multiples.iter().enumerate() {
            table.add(lead, row, 1.0);
            table.add_tail(lead, &basis[polynomial], row, 1.0);
            (table.terms <= most_terms).then_some(())?;
        }
        for (sum, row) in sums.iter().zip(multiples.len()..) {
            sum.iter().for_each(|&monomial| table.add(monomial, row, 1.0));
        }
        let mut next = standard.len();
        while let Some(&monomial) = table.monomials.get_index(next) {
            poll_at(next as u64);
            let reducer = packing.divisor(basis, monomial).expect("a monomial that is not standard has a divisor");
            table.add_tail(monomial, &basis[reducer], rows + next, -1.0);
            (table.terms <= most_terms).then(|| next += 1)?;
        }
        let mut steps = Vec::from_iter((rows..).zip(table.sources));
        steps.sort_unstable_by_key(|step| table.monomials[step.0 - rows]);
        Some(Self { field, rows, standard: standard.len(), values: vec![[0.0; LANES]; rows + steps.len()], steps })
    }

    /// For each lane, the normal form of the combination with `factor(row, lane)`.
    pub fn reduced(&mut self, mut factor: impl FnMut(usize, usize) -> f64) -> Vec<Vec<f64>> {
        let Self { field, steps, values, .. } = self;
        for (row, lanes) in values[..self.rows].iter_mut().enumerate() {
            *lanes = std::array::from_fn(|lane| field.reduce(factor(row, lane)));
        }
        dispatch!(field.kernel.level, |_simd| for (unknown, sources) in steps.iter() {
            let mut sums = [0.0; LANES];
            for chunk in sources.chunks(MOST_PRODUCTS / 2) {
                for &(source, factor) in chunk {
                    let (lanes, factor) = (&values[source as usize], f64::from(factor));
                    for lane in 0..LANES {
                        sums[lane] += lanes[lane] * factor;
                    }
                }
                sums.iter_mut().for_each(|sum| *sum = field.reduce(*sum));
            }
            values[*unknown] = sums;
        });
        let standard = &values[self.rows..][..self.standard];
        (0..LANES).map(|lane| standard.iter().map(|lanes| lanes[lane]).collect()).collect()
    }
}

struct Table {
    monomials: IndexSet<Monomial, FxBuildHasher>,
    sources: Vec<Vec<(u32, f32)>>,
    terms: usize,
}

impl Table {
    #[inline]
    fn add(&mut self, monomial: Monomial, source: usize, factor: f32) {
        let (index, is_new) = self.monomials.insert_full(monomial);
        self.sources.extend(is_new.then(Vec::new));
        self.sources[index].push((source as u32, factor));
        // A monomial's lanes and its entry here cost as much as this many terms.
        self.terms += if is_new { 40 } else { 1 };
    }

    /// The tail of the multiple of `polynomial` that leads with `lead`.
    fn add_tail(&mut self, lead: Monomial, polynomial: &Polynomial, source: usize, sign: f32) {
        let shift = lead - polynomial.lead;
        polynomial.tail.iter().for_each(|&(monomial, factor)| self.add(monomial + shift, source, sign * factor));
    }
}
