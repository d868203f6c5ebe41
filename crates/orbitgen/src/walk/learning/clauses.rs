//! Conditions on entries 0 and 1 as clauses.
//!
//! A short condition is its nogoods. In any other, each term gets a variable, and the terms are
//! counted in unary, by Bailleux and Boufkhad's totalizer.

use crate::condition::family::Family;
use crate::condition::{Condition, Test};
use crate::problem::Problem;
use crate::solver::nogoods;
use num_traits::ToPrimitive;

const MOST_NOGOODS: usize = 32;
/// The coefficients of a condition that is counted add up to at most this.
pub(super) const HEAVIEST: usize = 512;
pub(super) const MOST_LITERALS: usize = 12_000_000;

/// A variable and its value. The entries come first, by their places in the order of the walk.
pub(super) type Literal = (u32, bool);

fn not((variable, value): Literal) -> Literal {
    (variable, !value)
}

pub(super) struct Clauses {
    pub variables: u32,
    literals: Vec<Literal>,
    ends: Vec<usize>,
}

/// The nogoods of a family's shape, if they are few.
pub(super) fn table(family: &Family) -> Option<std::sync::Arc<[nogoods::Nogood]>> {
    let ranges = vec![(0, 1); family.placements[0].len()];
    nogoods::table(&family.shape.without_powers(|_| true), &ranges, MOST_NOGOODS)
}

/// The sum of the sizes of the coefficients, if it can be counted.
pub(super) fn weight(condition: &Condition) -> Option<usize> {
    let sizes = condition.terms.iter().map(|term| term.1.magnitude().to_u16().map(usize::from));
    sizes.sum::<Option<usize>>().filter(|&weight| weight <= HEAVIEST)
}

impl Clauses {
    /// `None` if a condition cannot be counted. `places` has the variable of each point.
    pub fn new(problem: &Problem, places: &[usize]) -> Option<Self> {
        let domain = &problem.domain;
        let mut all =
            Self { variables: places.len() as u32, literals: Vec::new(), ends: Vec::new() };
        for (values, &place) in
            domain.values.iter().zip(places).filter(|(own, _)| own.low == own.high)
        {
            all.add([(place as u32, values.low == 1)]);
        }
        for family in domain.families() {
            let (table, shape) = (table(family), family.shape.without_powers(|_| true));
            for points in &family.placements {
                let variable = |own: usize| places[usize::from(points[own])] as u32;
                match &table {
                    Some(table) => table.iter().for_each(|nogood| {
                        all.add(
                            nogood.iter().map(|&(own, value)| (variable(own.into()), value == 0)),
                        )
                    }),
                    None => all.count(&shape, variable)?,
                }
            }
        }
        if domain.sums_matter || !domain.contents.is_empty() {
            let terms = Condition::sum_of(&Vec::from_iter(0..places.len()), 0).terms;
            let test = Test::Within(Some(domain.sums.0.into()), Some(domain.sums.1.into()));
            all.count(&Condition::new(terms, test), |own| own as u32)?;
        }
        Some(all)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.literals[start..end])
    }

    fn add(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.literals.extend(literals);
        self.ends.push(self.literals.len());
    }

    fn fresh(&mut self) -> Literal {
        self.variables += 1;
        (self.variables - 1, true)
    }

    /// A term with a negative coefficient counts when it is 0.
    fn count(&mut self, condition: &Condition, variable: impl Fn(usize) -> u32) -> Option<()> {
        weight(condition)?;
        let (mut inputs, mut least) = (Vec::new(), 0);
        for (monomial, factor) in &condition.terms {
            let factors = Vec::from_iter(monomial.iter().map(|own| (variable(own.0.into()), true)));
            let (product, factor) = (self.product(&factors), factor.to_i64()?);
            inputs.extend(vec![
                if factor > 0 { product } else { not(product) };
                factor.unsigned_abs() as usize
            ]);
            least += factor.min(0);
        }
        let is_allowed = |count: usize| condition.test.accepts(&(least + count as i64).into());
        // From here on, all counts fare alike.
        let last = (1..=inputs.len())
            .rfind(|&count| is_allowed(count) != is_allowed(count - 1))
            .unwrap_or(0);
        let above = self.totalizer(&inputs, last);
        for count in (0..=last).filter(|&count| !is_allowed(count)) {
            let fewer = count.checked_sub(1).map(|at| not(above[at]));
            self.add(fewer.into_iter().chain(above.get(count).copied()));
        }
        Some(())
    }

    fn product(&mut self, factors: &[Literal]) -> Literal {
        if let [only] = factors {
            return *only;
        }
        let product = self.fresh();
        factors.iter().for_each(|&factor| self.add([not(product), factor]));
        self.add(factors.iter().copied().map(not).chain([product]));
        product
    }

    /// For each k below `most`, a literal that says that more than k inputs hold.
    fn totalizer(&mut self, inputs: &[Literal], most: usize) -> Vec<Literal> {
        if inputs.len() <= 1 || most == 0 {
            return inputs[..inputs.len().min(most)].to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.totalizer(left, most), self.totalizer(right, most));
        let above = Vec::from_iter((0..inputs.len().min(most)).map(|_| self.fresh()));
        let lacks = |side: &[Literal], count: usize| count.checked_sub(1).map(|at| not(side[at]));
        for (one, other) in
            (0..=left.len()).flat_map(|one| (0..=right.len()).map(move |other| (one, other)))
        {
            if let Some(&reached) = (one + other).checked_sub(1).and_then(|at| above.get(at)) {
                self.add(
                    [lacks(&left, one), lacks(&right, other), Some(reached)].into_iter().flatten(),
                );
            }
            if let Some(&passed) = above.get(one + other) {
                self.add(
                    left.get(one).into_iter().chain(right.get(other)).copied().chain([not(passed)]),
                );
            }
        }
        above
    }
}
