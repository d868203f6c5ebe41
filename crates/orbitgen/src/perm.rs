//! Permutations.

use crate::error::{Result, refuse};
use crate::limits;
use std::fmt;

/// A permutation of the points `0..degree`. It prints in cycles, counting from 1.
///
/// ```
/// use orbitgen::Perm;
///
/// let turn = Perm::from_images(&[1, 2, 0])?;
/// assert_eq!(turn.to_string(), "(1,2,3)");
/// assert_eq!(turn.act(&[0, 1, 2]), [2, 0, 1]);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Perm(pub(crate) Box<[u16]>);

impl Perm {
    /// The permutation that sends point `i` to `images[i]`, counting from 0.
    pub fn from_images(images: &[usize]) -> Result<Self> {
        let degree = limits::check_degree(images.len() as u128)?;
        let mut seen = vec![false; degree];
        for &image in images {
            if image >= degree || std::mem::replace(&mut seen[image], true) {
                refuse!("not a permutation: the images must be 0 to {}, once each", degree - 1);
            }
        }
        Ok(Self::from_fn(degree, |point| images[point]))
    }

    /// The number of points.
    pub fn degree(&self) -> usize {
        self.0.len()
    }

    /// The images of the points in turn, counting from 0.
    pub fn images(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.0.iter().map(|&image| usize::from(image))
    }

    /// σ·v, whose entry σ(i) is entry i of `vector`.
    ///
    /// # Panics
    /// If the length of `vector` is not the degree.
    pub fn act<T: Copy>(&self, vector: &[T]) -> Vec<T> {
        assert_eq!(vector.len(), self.degree(), "one entry for each point");
        let mut image = vector.to_vec();
        for (target, &entry) in self.images().zip(vector) {
            image[target] = entry;
        }
        image
    }

    /// The inverse permutation.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let mut inverse = self.0.clone();
        for (point, image) in self.images().enumerate() {
            inverse[image] = point as u16;
        }
        Self(inverse)
    }

    /// `image` must be a bijection of `0..degree`.
    pub(crate) fn from_fn(degree: usize, image: impl FnMut(usize) -> usize) -> Self {
        Self((0..degree).map(image).map(|image| image as u16).collect())
    }

    /// The permutation that moves nothing.
    ///
    /// # Panics
    /// If `degree` is above 65,536.
    pub fn identity(degree: usize) -> Self {
        assert!(degree <= 1 << 16, "a point must fit 16 bits");
        Self::from_fn(degree, |point| point)
    }

    pub(crate) fn cycle(degree: usize, points: &[usize]) -> Self {
        let mut cycle = Self::identity(degree);
        for (index, &point) in points.iter().enumerate() {
            cycle.0[point] = points[(index + 1) % points.len()] as u16;
        }
        cycle
    }

    /// The image of `point`.
    ///
    /// # Panics
    /// If `point` is not below the degree.
    #[inline]
    pub fn at(&self, point: usize) -> usize {
        usize::from(self.0[point])
    }

    /// The product that applies `self` first, and then `next`. GAP writes it `self * next`.
    ///
    /// ```
    /// use orbitgen::Perm;
    ///
    /// let (swap, turn) = (Perm::from_images(&[1, 0, 2])?, Perm::from_images(&[1, 2, 0])?);
    /// assert_eq!(swap.then(&turn).to_string(), "(1,3)");
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the degrees differ.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        assert_eq!(self.degree(), next.degree(), "the factors have one degree");
        Self(self.0.iter().map(|&image| next.0[usize::from(image)]).collect())
    }

    /// The same permutation, after each point i is renamed to `names.at(i)`.
    ///
    /// # Panics
    /// If the degrees differ.
    #[must_use]
    pub fn conjugated(&self, names: &Self) -> Self {
        assert_eq!(self.degree(), names.degree(), "there is a name for each point");
        let mut renamed = self.0.clone();
        for (point, image) in self.images().enumerate() {
            renamed[names.at(point)] = names.0[image];
        }
        Self(renamed)
    }

    /// v∘σ, which is σ⁻¹·v.
    pub(crate) fn pull<T: Copy>(&self, vector: &[T]) -> Vec<T> {
        self.images().map(|source| vector[source]).collect()
    }

    /// Increasing.
    pub(crate) fn image_of_set(&self, set: &[usize]) -> Vec<usize> {
        let mut image: Vec<usize> = set.iter().map(|&point| self.at(point)).collect();
        image.sort_unstable();
        image
    }

    pub(crate) fn moved_points(&self) -> impl Iterator<Item = usize> + '_ {
        self.images().enumerate().filter(|(point, image)| point != image).map(|(point, _)| point)
    }

    /// Whether it moves no point.
    pub fn is_identity(&self) -> bool {
        self.moved_points().next().is_none()
    }

    /// Calls `visit` with the least point and the length of each cycle, fixed points included.
    pub(crate) fn for_each_cycle(&self, mut visit: impl FnMut(usize, usize)) {
        let mut seen = vec![false; self.degree()];
        for start in 0..self.degree() {
            let (mut point, mut length) = (start, 0);
            while !std::mem::replace(&mut seen[point], true) {
                point = self.at(point);
                length += 1;
            }
            if length > 0 {
                visit(start, length);
            }
        }
    }

    /// Every cycle from its least point, fixed points included.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let mut cycles = Vec::new();
        self.for_each_cycle(|start, length| {
            cycles.push(
                std::iter::successors(Some(start), |&point| Some(self.at(point)))
                    .take(length)
                    .collect(),
            );
        });
        cycles
    }

    /// Whether it is a product of an even number of swaps.
    pub fn is_even(&self) -> bool {
        let mut swaps = 0;
        self.for_each_cycle(|_, length| swaps += length - 1);
        swaps % 2 == 0
    }

    /// The action on an invariant, increasing list of points, renumbered from 0.
    pub(crate) fn restricted(&self, points: &[usize]) -> Self {
        Self::from_fn(points.len(), |index| {
            points.partition_point(|&point| point < self.at(points[index]))
        })
    }

    /// Acts as `self` on `points` and fixes the rest of `0..degree`.
    pub(crate) fn embedded(&self, points: &[usize], degree: usize) -> Self {
        let mut whole = Self::identity(degree);
        for (&point, image) in points.iter().zip(self.images()) {
            whole.0[point] = points[image] as u16;
        }
        whole
    }
}

impl fmt::Display for Perm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_identity() {
            return out.write_str("()");
        }
        for cycle in self.cycles().iter().filter(|cycle| cycle.len() > 1) {
            for (index, point) in cycle.iter().enumerate() {
                write!(out, "{}{}", if index == 0 { '(' } else { ',' }, point + 1)?;
            }
            out.write_str(")")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Perm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
