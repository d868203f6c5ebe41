//! Reducing many polynomials of one degree by a Gröbner basis at once, as in Faugère's F4.

use crate::control::poll_at;
use crate::kernel::dispatch;
use crate::kernel::modular::{Field, MOST_PRODUCTS};
use crate::perm::Perm;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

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
        Self {
            guards: units.iter().map(|unit| unit * (largest as Monomial + 1)).sum(),
            units,
            largest,
        }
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
        self.units
            .iter()
            .zip(element.images())
            .map(|(&unit, image)| self.exponent(monomial, unit) * self.units[image])
            .sum()
    }

    fn divides(&self, divisor: Monomial, monomial: Monomial) -> bool {
        ((monomial | self.guards) - divisor) & self.guards == self.guards
    }
}

/// Polynomials of the ideal to reduce with.
#[derive(Default)]
pub(super) struct Reducers {
    pub basis: Vec<Polynomial>,
    /// Monomials of the last degree with their normal forms. A reduction by one of these is nearly
    /// finished, where one by the basis spreads over all monomials.
    pub solved: FxHashMap<Monomial, Polynomial>,
}

impl Reducers {
    /// One whose leading monomial divides this one, which is of the last degree and not standard.
    pub fn of(&self, packing: &Packing, monomial: Monomial) -> &Polynomial {
        let in_basis = || self.basis.iter().find(|each| packing.divides(each.lead, monomial));
        self.solved
            .get(&monomial)
            .or_else(in_basis)
            .expect("a monomial that is not standard has a divisor")
    }

    /// The same for a monomial of the next degree.
    fn of_next(&self, packing: &Packing, monomial: Monomial) -> &Polynomial {
        let solved =
            packing.factors(monomial).filter_map(|unit| self.solved.get(&(monomial - unit)));
        solved.min_by_key(|each| each.tail.len()).unwrap_or_else(|| self.of(packing, monomial))
    }
}

/// The monomials and polynomials of one degree that a [`Reduction`] is for.
pub(super) struct System<'a> {
    /// No leading monomial divides these.
    pub open: &'a [Monomial],
    /// The other multiples of a standard monomial by a variable.
    pub border: &'a [Monomial],
    /// The first rows: multiples of reducers, by their leading monomials.
    pub multiples: &'a [(Monomial, &'a Polynomial)],
    /// The other rows: sums of monomials.
    pub sums: &'a [Vec<Monomial>],
}

/// A triangular system. Its unknowns are first the factors of the given rows, and then the
/// coefficient of each monomial at the moment when it is reduced.
pub(super) struct Reduction {
    field: Field,
    rows: usize,
    open: usize,
    /// The open monomials, and then those of the border and of the sums.
    named: Vec<Monomial>,
    /// The monomials, greatest first: each one's unknown, and the earlier unknowns that add to it.
    steps: Vec<(usize, Vec<(u32, f32)>)>,
    values: Vec<[f32; LANES]>,
}

impl Reduction {
    /// `None` if it takes over `most_terms` terms.
    pub fn new(
        field: Field,
        packing: &Packing,
        reducers: &Reducers,
        system: &System<'_>,
        most_terms: usize,
    ) -> Option<Self> {
        let System { open, border, multiples, sums } = *system;
        let rows = multiples.len() + sums.len();
        let monomials: IndexSet<_, _> = open.iter().chain(border).copied().collect();
        let mut table = Table { sources: vec![Vec::new(); monomials.len()], monomials, terms: 0 };
        for (sum, row) in sums.iter().zip(multiples.len()..) {
            sum.iter().for_each(|&monomial| table.add(monomial, row, 1.0));
        }
        let named = table.monomials.iter().copied().collect();
        for (row, &(lead, polynomial)) in multiples.iter().enumerate() {
            table.add(lead, row, 1.0);
            table.add_tail(lead, polynomial, row, 1.0);
            if table.terms > most_terms {
                return None;
            }
        }
        let mut next = open.len();
        while let Some(&monomial) = table.monomials.get_index(next) {
            poll_at(next as u64);
            table.add_tail(monomial, reducers.of_next(packing, monomial), rows + next, -1.0);
            (table.terms <= most_terms).then(|| next += 1)?;
        }
        let mut steps = Vec::from_iter((rows..).zip(table.sources));
        steps.sort_unstable_by_key(|step| table.monomials[step.0 - rows]);
        Some(Self {
            field,
            rows,
            open: open.len(),
            named,
            values: vec![[0.0; LANES]; rows + steps.len()],
            steps,
        })
    }

    /// For each lane, the normal form of the combination with `factor(row, lane)`.
    pub fn reduced(&mut self, mut factor: impl FnMut(usize, usize) -> f64) -> Vec<Vec<f64>> {
        let Self { field, steps, values, .. } = self;
        for (row, lanes) in values[..self.rows].iter_mut().enumerate() {
            *lanes = std::array::from_fn(|lane| field.reduce(factor(row, lane)) as f32);
        }
        dispatch!(field.kernel.level, |_simd| for (unknown, sources) in steps.iter() {
            values[*unknown] = combination(*field, sources, values);
        });
        let open = &values[self.rows..][..self.open];
        (0..LANES).map(|lane| open.iter().map(|lanes| lanes[lane].into()).collect()).collect()
    }

    /// The named monomials that are not `standard`, each less its normal form. `form(column, index)`
    /// is the coefficient of a standard monomial in an open one. It solves the system backwards.
    pub fn solved(
        self,
        standard: &[Monomial],
        form: impl Fn(usize, usize) -> f64,
    ) -> FxHashMap<Monomial, Polynomial> {
        let Self { field, rows, open, named, steps, mut values } = self;
        let (mut tails, mut order) = (vec![Vec::new(); values.len()], Vec::new());
        for (unknown, sources) in steps {
            let reduced = sources.into_iter().filter(|&(source, _)| source as usize >= rows);
            reduced
                .for_each(|(source, factor)| tails[source as usize].push((unknown as u32, factor)));
            order.extend((unknown >= rows + open).then_some(unknown));
        }
        let mut solved =
            Vec::from_iter(named.iter().map(|&lead| Polynomial { lead, tail: Vec::new() }));
        for (start, columns) in (0..).step_by(LANES).zip(standard.chunks(LANES)) {
            for (column, lanes) in values[rows..][..open].iter_mut().enumerate() {
                (0..columns.len()).for_each(|lane| lanes[lane] = form(column, start + lane) as f32);
            }
            dispatch!(field.kernel.level, |_simd| for &unknown in order.iter().rev() {
                values[unknown] = combination(field, &tails[unknown], &values);
            });
            for (polynomial, lanes) in solved.iter_mut().zip(&values[rows..]) {
                let terms = columns.iter().zip(lanes).filter(|(_, entry)| **entry != 0.0);
                polynomial.tail.extend(terms.map(|(&monomial, &entry)| (monomial, -entry)));
            }
        }
        solved
            .into_iter()
            .filter(|each| standard.binary_search(&each.lead).is_err())
            .map(|each| (each.lead, each))
            .collect()
    }
}

#[inline(always)]
fn combination(field: Field, terms: &[(u32, f32)], values: &[[f32; LANES]]) -> [f32; LANES] {
    let mut sums = [0.0; LANES];
    for chunk in terms.chunks(MOST_PRODUCTS / 2) {
        for &(source, factor) in chunk {
            let (lanes, factor) = (&values[source as usize], f64::from(factor));
            for lane in 0..LANES {
                sums[lane] += f64::from(lanes[lane]) * factor;
            }
        }
        for sum in &mut sums {
            *sum = field.reduce(*sum);
        }
    }
    let mut narrow = [0.0; LANES];
    for lane in 0..LANES {
        narrow[lane] = sums[lane] as f32;
    }
    narrow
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
        polynomial
            .tail
            .iter()
            .for_each(|&(monomial, factor)| self.add(monomial + shift, source, sign * factor));
    }
}
