//! One group's orbits on sets, and their stabilisers.

use super::small::{IDENTITY, Images, Set, bit, first_moved, gathered, levels, points};
use crate::canon::canonizer::Canonizer;
use crate::control::{poll, spend};
use crate::group::Group;
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::strategy::Strategy;

/// Up to this order, all elements are tried. The benchmark `catalog` set it.
const MOST_LISTED: f64 = 768.0;
/// Elements that are compared between two looks at the verdict.
const STRIDE: usize = 64;
const SEARCH_WORK: u64 = 600;

enum Engine {
    /// The elements, and for each point its image under each, as a set.
    Listed(Vec<Images>, Vec<Vec<Set>>),
    Search(Canonizer),
}

pub(super) struct Action {
    pub degree: usize,
    kernel: Kernel,
    engine: Engine,
    /// For each size so far, the greatest set of each orbit, in decreasing order.
    sets: Vec<Vec<Set>>,
    images: Vec<Set>,
}

impl Action {
    /// `steps` are the group's [least steps](super::small::Table::least_steps).
    pub fn new(kernel: Kernel, degree: usize, steps: &[Images]) -> Self {
        let order: f64 = levels(steps).map(|level| level.len() as f64 + 1.0).product();
        let engine = if order <= MOST_LISTED && Strategy::Listed.is_chosen(true) {
            let mut all = vec![IDENTITY];
            dispatch!(kernel.level, |simd| for level in levels(steps) {
                let below = all.len();
                for step in level {
                    for index in 0..below {
                        all.push(gathered(simd, step, &all[index]));
                    }
                }
            });
            let column = |point: usize| all.iter().map(|each| bit(each[point].into())).collect();
            let columns = (0..degree).map(column).collect();
            Engine::Listed(all, columns)
        } else {
            let perm = |step: &Images| Perm::from_fn(degree, |point| step[point].into());
            let group = Group::new(degree, steps.iter().map(perm).collect());
            Engine::Search(Canonizer::new(kernel, &group.expect("the degree is small").chain))
        };
        Self { degree, kernel, engine, sets: vec![vec![0]], images: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        match &self.engine {
            Engine::Listed(all, _) => 512 + all.len() * (36 + 4 * self.degree),
            Engine::Search(_) => 32 << 10,
        }
    }

    fn vector(&self, set: Set) -> Vec<u32> {
        (0..self.degree).map(|point| u32::from(set & bit(point) != 0)).collect()
    }

    /// A greatest set stays so without its last point, so each size comes from the one before.
    pub fn sets(&mut self, size: usize) -> &[Set] {
        while self.sets.len() <= size {
            let mut sons = Vec::new();
            for index in 0..self.sets[self.sets.len() - 1].len() {
                poll();
                self.push_sons(self.sets[self.sets.len() - 1][index], &mut sons);
            }
            self.sets.push(sons);
        }
        &self.sets[size]
    }

    fn push_sons(&mut self, father: Set, sons: &mut Vec<Set>) {
        let later = points(father).last().map_or(0, |last| last + 1)..self.degree;
        if let Engine::Listed(all, columns) = &self.engine {
            spend((20 + all.len() as u64 / 16) * later.len() as u64);
            let images = &mut self.images;
            return dispatch!(self.kernel.level, |_simd| {
                fill_images(columns, father, images);
                for point in later {
                    let son = father | bit(point);
                    if !has_greater(images, &columns[point], son) {
                        sons.push(son);
                    }
                }
            });
        }
        let mut vector = self.vector(father);
        let Engine::Search(canonizer) = &mut self.engine else { return };
        for point in later {
            spend(SEARCH_WORK);
            vector[point] = 1;
            if canonizer.is_canonical(&vector) {
                sons.push(father | bit(point));
            }
            vector[point] = 0;
        }
    }

    /// Generators of the stabiliser of one of the greatest sets.
    pub fn stabilizer(&mut self, set: Set) -> Vec<Images> {
        if let Engine::Listed(all, columns) = &self.engine {
            spend(50 + all.len() as u64);
            if all.len() == 1 {
                return Vec::new();
            }
            let images = &mut self.images;
            dispatch!(self.kernel.level, |_simd| fill_images(columns, set, images));
            // One element for each first moved point and its image is a strong generating set.
            let (mut seen, mut generators) = ([0; size_of::<Images>()], Vec::new());
            for (element, _) in all.iter().zip(&*images).skip(1).filter(|(_, own)| **own == set) {
                let level = first_moved(element);
                if seen[level] & bit(element[level].into()) == 0 {
                    seen[level] |= bit(element[level].into());
                    generators.push(*element);
                }
            }
            return generators;
        }
        spend(10 * SEARCH_WORK);
        let vector = self.vector(set);
        let Engine::Search(canonizer) = &mut self.engine else { return Vec::new() };
        canonizer.stabilizer_generators(&vector).iter().map(images_of).collect()
    }
}

pub(super) fn images_of(perm: &Perm) -> Images {
    let mut images = IDENTITY;
    images.iter_mut().zip(perm.images()).for_each(|(own, image)| *own = image as u8);
    images
}

#[inline(always)]
fn fill_images(columns: &[Vec<Set>], set: Set, images: &mut Vec<Set>) {
    images.clear();
    images.resize(columns.first().map_or(1, Vec::len), 0);
    for point in points(set) {
        images.iter_mut().zip(&columns[point]).for_each(|(image, own)| *image |= own);
    }
}

#[inline(always)]
fn has_greater(images: &[Set], column: &[Set], set: Set) -> bool {
    for (images, column) in images.chunks(STRIDE).zip(column.chunks(STRIDE)) {
        if images.iter().zip(column).fold(0, |most, (image, own)| most.max(image | own)) > set {
            return true;
        }
    }
    false
}
