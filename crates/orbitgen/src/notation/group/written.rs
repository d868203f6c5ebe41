//! Generators as they were written, before their base and degree are settled.

use crate::error::Error;
use crate::limits;
use crate::notation::text::point;
use crate::notation::text::{Located, wrong};
use crate::perm::Perm;
use crate::setting::Setting::BaseOne;

#[derive(Clone)]
pub(crate) struct Written {
    pub at: usize,
    pub numbers: Vec<u16>,
    /// Each cycle's offset in the text and its length. `None` for a row of images.
    pub cycles: Option<Vec<(u32, u32)>>,
    /// Whether it is a single bare bracket, as Python also writes a row of images.
    pub is_tuple: bool,
}

impl Written {
    pub fn images(at: usize, numbers: Vec<u16>) -> Self {
        Self { at, numbers, cycles: None, is_tuple: false }
    }

    pub fn cycle(at: usize, points: &[u16]) -> Self {
        let mut written =
            Self { at, numbers: Vec::new(), cycles: Some(Vec::new()), is_tuple: false };
        written.push_cycle(at, points);
        written
    }

    pub fn push_cycle(&mut self, at: usize, points: &[u16]) {
        self.is_tuple = false;
        self.numbers.extend_from_slice(points);
        self.cycles.get_or_insert_default().push((at as u32, points.len() as u32));
    }

    pub fn tuple(at: usize, points: &[u16]) -> Self {
        Self { is_tuple: true, ..Self::cycle(at, points) }
    }

    /// The least degree that holds it.
    pub fn degree(&self, base: usize) -> Result<usize, Located> {
        let degree = match self.cycles {
            None => self.numbers.len(),
            Some(_) => {
                self.numbers.iter().max().map_or(0, |&largest| usize::from(largest) + 1 - base)
            }
        };
        if base == 1 && self.numbers.contains(&0) {
            return wrong(
                self.at,
                format!("the point 0 appears, but {BaseOne} says that points count from 1"),
            );
        }
        point(self.at, degree as u64).map(usize::from)
    }

    /// `degree` must be at least `self.degree(base)`.
    pub fn to_perm(&self, base: usize, degree: usize) -> Result<Perm, Located> {
        let (mut perm, mut seen) = (Perm::identity(degree), vec![false; degree]);
        let mut is_new =
            |number: u16| !std::mem::replace(&mut seen[usize::from(number) - base], true);
        let Some(cycles) = &self.cycles else {
            let last = self.numbers.len() + base - usize::from(!self.numbers.is_empty());
            for (image, &number) in perm.0.iter_mut().zip(&self.numbers) {
                if usize::from(number) > last || !is_new(number) {
                    let fault =
                        if usize::from(number) > last { "is too large" } else { "appears twice" };
                    return wrong(
                        self.at,
                        format!(
                            "this row of images is not a permutation of {base} to {last}: {number} {fault}. Cycles go in round brackets"
                        ),
                    );
                }
                *image = number - base as u16;
            }
            return Ok(perm);
        };
        let mut rest = &self.numbers[..];
        for &(at, length) in cycles {
            let cycle;
            (cycle, rest) = rest.split_at(length as usize);
            for (&number, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                if !is_new(number) {
                    return wrong(
                        at as usize,
                        format!(
                            "the point {number} appears twice, but the cycles of one generator must be disjoint. \
                        Put * between cycles for their product from left to right, or a comma between generators"
                        ),
                    );
                }
                perm.0[usize::from(number) - base] = next - base as u16;
            }
        }
        Ok(perm)
    }
}

pub(crate) fn check_size(generators: usize, degree: usize) -> Result<(), Located> {
    // Each generator also costs a few words of bookkeeping.
    if generators.saturating_mul(degree + 64) > limits::GENERATOR_CELLS {
        return Err((
            0,
            Error::Limit(format!(
                "{generators} generators on {degree} points are past the limit of {} images in all",
                limits::GENERATOR_CELLS
            )),
        ));
    }
    Ok(())
}
