//! The greatest vector, where all entries but a few have the greatest value (Linton's smallest image).
//!
//! Nearly every branch of the chain then ties, so the search goes level by level, and keeps the best
//! images without repeats. An image is only the list of its few other entries.

use crate::control::poll_at;
use crate::group::chain::Chain;
use crate::perm::Perm;
use rustc_hash::FxHashSet;
use std::sync::{Arc, OnceLock};

/// With more images at one level, the depth-first search is quicker: it prunes with automorphisms.
const MOST_IMAGES: usize = 20_000;

/// Each other entry, as its position above its value, increasing. So a greater image has a greater list.
type Image = Vec<u64>;

pub(crate) struct Dense {
    chain: Arc<Chain>,
    /// For each level and each point of its orbit, an element that brings that point to the base.
    returns: Vec<OnceLock<Vec<Perm>>>,
}

impl Dense {
    pub fn new(chain: &Arc<Chain>) -> Self {
        Self {
            chain: Arc::clone(chain),
            returns: chain.levels.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// No entry may be above `top`. `None` if the images grow too many.
    pub fn canonical(&self, vector: &[u32], top: u32) -> Option<Vec<u32>> {
        let others = vector.iter().zip(0u64..).filter(|(entry, _)| **entry < top);
        let mut images: Vec<Image> =
            vec![others.map(|(&entry, position)| position << 32 | u64::from(entry)).collect()];
        for depth in 0..self.chain.levels.len() {
            images = self.best_children(depth, &images)?;
        }
        let mut canonical = vec![top; vector.len()];
        images[0].iter().for_each(|&other| canonical[(other >> 32) as usize] = other as u32);
        Some(canonical)
    }

    /// The images that are greatest on the positions that this level settles.
    fn best_children(&self, depth: usize, images: &[Image]) -> Option<Vec<Image>> {
        let (level, chain) = (&self.chain.levels[depth], &self.chain);
        let returns = self.returns[depth].get_or_init(|| {
            level
                .orbit
                .iter()
                .map(|&target| chain.transversal(level.point, target.into()).inverse())
                .collect()
        });
        let end = chain.levels.get(depth + 1).map_or(chain.degree, |next| next.point) as u64;
        let (mut best, mut kept, mut child) =
            (Image::new(), FxHashSet::<Image>::default(), Image::new());
        for (image, step) in images.iter().zip(0..) {
            poll_at(step);
            for element in returns {
                child.clear();
                child.extend(image.iter().map(|&other| {
                    (element.at((other >> 32) as usize) as u64) << 32 | other & 0xffff_ffff
                }));
                child.sort_unstable();
                let settled = child.iter().map(|&other| other.min(end << 32));
                match settled.clone().cmp(best.iter().copied()) {
                    std::cmp::Ordering::Less => continue,
                    std::cmp::Ordering::Equal => {}
                    std::cmp::Ordering::Greater => {
                        (best, kept) = (settled.collect(), FxHashSet::default())
                    }
                }
                if !kept.contains(&child) {
                    kept.insert(child.clone());
                }
            }
            if kept.len() > MOST_IMAGES {
                return None;
            }
        }
        Some(kept.into_iter().collect())
    }
}
