//! A huge orbit sum, evaluated along the chain with its partial sums shared.
//!
//! An element is chosen point by point. What can follow a start is a coset of the stabiliser of the
//! points so far, and only matters on the later points. Starts with the same future share a node,
//! as the subsets do in the expansion of a permanent. So Sₙ has 2ⁿ nodes.

use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::kernel::dispatch;
use crate::kernel::modular::Field;
use crate::perm::Perm;
use crate::strategy::Strategy;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Points that are evaluated together.
const LANES: usize = 32;

/// For each node before a point: that point's images, each with the node after it.
type Layer = Vec<Vec<(u16, u32)>>;

pub(super) struct Diagram {
    layers: Vec<Layer>,
    pub edges: usize,
}

impl Diagram {
    /// `None` if it has over `most_edges` edges.
    pub fn new(group: &Group, most_edges: usize, control: &Control) -> Result<Option<Self>> {
        let degree = group.degree();
        let mut steps = vec![vec![Perm::identity(degree)]; degree];
        for level in &group.chain.levels {
            let step = |&target: &u16| group.chain.transversal(level.point, target.into());
            steps[level.point] = level.orbit.iter().map(step).collect();
        }
        let least_future = |element: &Perm, start: usize| {
            let least = (start..degree).filter(|&point| steps[point].len() > 1).fold(
                element.clone(),
                |element, point| {
                    let best = steps[point].iter().min_by_key(|step| element.at(step.at(point)));
                    best.expect("a point is in its own orbit").then(&element)
                },
            );
            Vec::from_iter(least.images().skip(start).map(|image| image as u16))
        };
        let (mut diagram, mut nodes) =
            (Self { layers: Vec::new(), edges: 0 }, vec![Perm::identity(degree)]);
        for (point, steps) in steps.iter().enumerate() {
            diagram.edges += nodes.len() * steps.len();
            if diagram.edges > most_edges {
                return Ok(None);
            }
            let (mut next, mut layer) = (IndexMap::<_, _, FxBuildHasher>::default(), Layer::new());
            for node in &nodes {
                control.check()?;
                let edge = |step: &Perm| {
                    let element = step.then(node);
                    let (image, entry) =
                        (element.at(point), next.entry(least_future(&element, point + 1)));
                    let index = entry.index();
                    entry.or_insert(element);
                    (image as u16, index as u32)
                };
                layer.push(steps.iter().map(edge).collect());
            }
            diagram.layers.push(layer);
            nodes = next.into_values().collect();
        }
        Ok(Some(diagram))
    }

    /// At each of `count` points, the sum of a monomial's images under all elements.
    /// `power(variable, exponent, point)` is the value of one factor.
    pub fn group_sum(
        &self,
        field: Field,
        monomial: &[u32],
        count: usize,
        power: impl Fn(usize, u32, usize) -> f64,
    ) -> Vec<f64> {
        Strategy::Diagram.ran();
        let (mut sums, mut after, mut before) = (Vec::new(), Vec::new(), Vec::new());
        for start in (0..count).step_by(LANES) {
            after.splice(.., [[1.0; LANES]]);
            for (layer, &exponent) in self.layers.iter().zip(monomial).rev() {
                let factor = |variable| {
                    std::array::from_fn(|lane| {
                        power(variable, exponent, (start + lane).min(count - 1))
                    })
                };
                let factors: Vec<[f64; LANES]> = (0..monomial.len()).map(factor).collect();
                before.resize(layer.len(), [0.0; LANES]);
                dispatch!(field.kernel.level, |_simd| for (node, value) in
                    layer.iter().zip(&mut before)
                {
                    *value = node_value(field, node, &factors, &after);
                });
                std::mem::swap(&mut before, &mut after);
            }
            sums.extend(&after[0][..LANES.min(count - start)]);
        }
        sums
    }
}

/// A node has no more edges than there are variables, which are few enough to add up exactly.
#[inline(always)]
fn node_value(
    field: Field,
    edges: &[(u16, u32)],
    factors: &[[f64; LANES]],
    after: &[[f64; LANES]],
) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for &(variable, next) in edges {
        let (factor, rest) = (&factors[usize::from(variable)], &after[next as usize]);
        for lane in 0..LANES {
            sums[lane] += factor[lane] * rest[lane];
        }
    }
    for sum in &mut sums {
        *sum = field.reduce(*sum);
    }
    sums
}
