//! A bound on a quadratic score, for any completion of a prefix.
//!
//! Let g be the score's negative, in entries y that are centred on their ranges [−r, r]. For μ ≥ 0,
//! adding μ(y² − r²) for each open entry never raises g, and adding ρ(Σy − s)² for a fixed sum does not
//! change it. Once μ is above the least eigenvalue's negative, the result is convex in the open entries.
//! Its least value over all real completions is then a quadratic form in the prefix: the Schur
//! complement that Cholesky's elimination leaves. Several μ are kept for each length of prefix.
//!
//! The computed elimination is the exact one of a matrix that differs from the given one by at most
//! nε times the absolute values that were handled (Higham, *Accuracy and Stability of Numerical
//! Algorithms*, chapter 10). Each bound gives away several times that.

use crate::condition::words::WordPolynomial;
use crate::constraint::domain::Domain;
use crate::control::{poll, spend};

/// Setting up takes the fourth power of the length.
const LONGEST: usize = 160;
/// How far above its least value μ is taken, in units of the norm of a typical row.
const SHIFTS: [f64; 3] = [0.02, 0.15, 0.5];
const BISECTIONS: usize = 9;

/// A symmetric matrix by the rows of its lower triangle. Index 0 is the constant 1, and i + 1 is entry i.
type Triangle = Vec<Vec<f64>>;

pub(super) struct Convex {
    centres: Vec<f64>,
    /// For each length of prefix, forms in it that are at most g.
    forms: Vec<Vec<Triangle>>,
}

struct Relaxation {
    matrix: Triangle,
    radii: Vec<f64>,
    /// The sum of the absolute values of all that went into the matrix.
    size: f64,
    typical_row: f64,
}

impl Relaxation {
    /// Adds `factor` times the product of two linear forms.
    fn add(&mut self, factor: f64, first: &[(usize, f64)], second: &[(usize, f64)]) {
        for (&(row, one), &(column, other)) in
            first.iter().flat_map(|own| second.iter().map(move |other| (own, other)))
        {
            let term = factor * one * other;
            self.size += term.abs() * self.radii[row] * self.radii[column];
            if self.radii[row] > 0.0 && self.radii[column] > 0.0 {
                self.matrix[row.max(column)][row.min(column)] +=
                    if row == column { term } else { term / 2.0 };
            }
        }
    }

    /// The form that is left when the entries from `length` on are eliminated, less the allowance for
    /// rounding. `None` if it is not convex in them. With `is_trial`, only that is found out.
    fn eliminated(&self, length: usize, shift: f64, is_trial: bool) -> Option<Triangle> {
        let (mut matrix, mut size) = (self.matrix.clone(), self.size);
        for (index, radius) in self.radii.iter().enumerate().skip(length + 1) {
            matrix[index][index] += shift;
            matrix[0][0] -= shift * radius * radius;
            size += 2.0 * shift * radius * radius;
        }
        let first = if is_trial { length + 1 } else { 0 };
        while matrix.len() > length + 1 {
            let last = matrix.pop()?;
            let pivot = last[matrix.len()];
            if pivot <= 1e-6 * self.typical_row {
                return None;
            }
            size += last
                .iter()
                .zip(&self.radii)
                .map(|(own, radius)| own.abs() * radius)
                .sum::<f64>()
                .powi(2)
                / pivot;
            for (row, &own) in matrix.iter_mut().zip(&last).skip(first) {
                let factor = own / pivot;
                row[first..]
                    .iter_mut()
                    .zip(&last[first..])
                    .for_each(|(entry, other)| *entry -= factor * other);
            }
        }
        matrix[0][0] -= size * f64::EPSILON * 8.0 * (self.radii.len() as f64 + 4.0).powi(2);
        Some(matrix)
    }

    fn forms(&self, length: usize) -> Vec<Triangle> {
        poll();
        let (mut low, mut high) = (0.0, self.typical_row / 4.0);
        while self.eliminated(length, high, true).is_none() {
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            *if self.eliminated(length, middle, true).is_some() { &mut high } else { &mut low } =
                middle;
        }
        SHIFTS
            .iter()
            .filter_map(|shift| self.eliminated(length, high + shift * self.typical_row, false))
            .collect()
    }
}

impl Convex {
    pub fn applies(polynomial: &WordPolynomial, domain: &Domain) -> bool {
        let degrees =
            polynomial.terms.iter().map(|term| term.0.iter().map(|own| own.1).sum::<u32>());
        domain.degree() <= LONGEST && degrees.max() == Some(2)
    }

    /// For prefixes of up to `longest` entries, where each point is filled at its place in `positions`.
    pub fn new(
        polynomial: &WordPolynomial,
        domain: &Domain,
        positions: &[usize],
        longest: usize,
    ) -> Self {
        let (degree, (lows, highs)) = (domain.degree(), domain.ends());
        let (mut centres, mut radii) = (vec![0.0; degree], vec![1.0; degree + 1]);
        for (point, &position) in positions.iter().enumerate() {
            centres[position] = (f64::from(lows[point]) + f64::from(highs[point])) / 2.0;
            radii[position + 1] = f64::from(highs[point]) - centres[position];
        }
        let entry = |point: usize| [(0, centres[positions[point]]), (positions[point] + 1, 1.0)];
        let matrix = (0..=degree).map(|row| vec![0.0; row + 1]).collect();
        let mut own = Relaxation { matrix, radii, size: 0.0, typical_row: 0.0 };
        for (monomial, factor) in &polynomial.terms {
            let first = entry(monomial[0].0.into());
            match monomial[..] {
                [(_, 1)] => own.add(-*factor as f64, &first, &[(0, 1.0)]),
                _ => {
                    own.add(-*factor as f64, &first, &entry(monomial[monomial.len() - 1].0.into()))
                }
            }
        }
        let squares: f64 =
            own.matrix.iter().flat_map(|row| &row[1..]).map(|entry| 2.0 * entry * entry).sum();
        own.typical_row = (squares / degree as f64).sqrt().max(1e-3);
        let all = Vec::from_iter(0..degree);
        let whole = Some((&all, domain.sums.0)).filter(|_| domain.sums.0 == domain.sums.1);
        for (points, sum) in
            domain.contents.iter().map(|content| (&content.points, content.sum())).chain(whole)
        {
            let mut form = Vec::from_iter(points.iter().map(|&point| entry(point)[1]));
            form.push((0, points.iter().map(|&point| entry(point)[0].1).sum::<f64>() - sum as f64));
            own.add(64.0 * own.typical_row, &form, &form);
        }
        Self { forms: (0..=longest).map(|length| own.forms(length)).collect(), centres }
    }

    /// Whether some completion of the prefix may have a score of `floor` or more.
    pub fn may_reach(&self, prefix: impl Iterator<Item = u32>, floor: i128) -> bool {
        let centred = prefix.zip(&self.centres).map(|(entry, centre)| f64::from(entry) - centre);
        let entries = Vec::from_iter(std::iter::once(1.0).chain(centred));
        // The allowance covers the rounding of `floor` too, unless that is far from every score.
        self.forms[entries.len() - 1]
            .iter()
            .rev()
            .all(|form| -value(form, &entries) >= floor as f64)
    }

    /// No vector has a greater score.
    pub fn bound(&self) -> i128 {
        self.forms[0].iter().map(|form| (-form[0][0]).floor() as i128).min().unwrap_or(i128::MAX)
    }
}

fn value(form: &Triangle, entries: &[f64]) -> f64 {
    spend((entries.len() * entries.len() / 4) as u64);
    let row = |(row, &entry): (&Vec<f64>, &f64)| {
        // Four sums side by side do not wait for one another.
        let ((fours, rest), mut sums) = (row.as_chunks::<4>(), [0.0; 4]);
        for (four, others) in fours.iter().zip(entries.as_chunks::<4>().0) {
            (0..4).for_each(|lane| sums[lane] += four[lane] * others[lane]);
        }
        let rest: f64 =
            rest.iter().zip(&entries[4 * fours.len()..]).map(|(one, other)| one * other).sum();
        entry * (2.0 * (sums.iter().sum::<f64>() + rest) - row[row.len() - 1] * entry)
    };
    form.iter().zip(entries).map(row).sum()
}
