//! The canonical test of all completions of one prefix, under a group small enough to list.
//!
//! The lanes share the prefix. One shuffle shows, for most elements, that the image is less before
//! any later entry is looked at. Only the other elements are compared lane by lane.
//!
//! On entry the prefix is canonical, so no image is greater where it alone decides.

use super::sliced::compare;
use crate::group::chain::Chain;
use crate::kernel::planes::{Plane, is_empty};
use crate::kernel::row::{Bytes32, Bytes64, Row};
use crate::kernel::{Entry, Kernel, dispatch};
use crate::strategy::Strategy;
use fearless_simd::{Simd, u64x8};

/// In a larger group, the chain's search gains more by sharing the start of many elements.
const LARGEST_ORDER: usize = 128;
/// Planes compared between two looks at whether a lane still ties.
const STRIDE: usize = 6;

#[derive(Clone)]
pub(crate) enum Listed {
    Small(Elements<Bytes32>),
    Medium(Elements<Bytes64>),
}

#[derive(Clone)]
pub(crate) struct Elements<R> {
    degree: usize,
    /// Without the identity. Entry i of an image is the vector's entry at the element's entry i.
    all: Vec<R>,
    /// For each length of prefix and each element, how far the prefix settles the comparison.
    settled: Vec<u8>,
}

impl Listed {
    pub fn new(chain: &Chain) -> Option<Self> {
        let fits = chain.order() <= LARGEST_ORDER.into() && (1..=64).contains(&chain.degree);
        (fits && Strategy::Listed.is_chosen(true)).then(|| match chain.degree {
            ..=32 => Self::Small(Elements::new(chain)),
            _ => Self::Medium(Elements::new(chain)),
        })
    }

    /// Which `lanes` are canonical. They agree with `row` before `length`, and its entries are bytes.
    pub fn test<T: Entry>(
        &self,
        kernel: Kernel,
        (row, length): (&[T], usize),
        planes: &[Plane],
        lanes: Plane,
    ) -> Plane {
        Strategy::Listed.ran();
        dispatch!(kernel.level, |simd| match self {
            Self::Small(elements) => elements.test(simd, (row, length), planes, lanes),
            Self::Medium(elements) => elements.test(simd, (row, length), planes, lanes),
        })
    }
}

impl<R: Row> Elements<R> {
    fn new(chain: &Chain) -> Self {
        let (degree, all) = (chain.degree, chain.elements());
        let settled = |length: usize| {
            all[1..]
                .iter()
                .map(move |each| (0..length).take_while(|&at| each.at(at) < length).count() as u8)
        };
        Self {
            degree,
            all: all[1..].iter().map(|each| R::from_fn(degree, |at| each.at(at))).collect(),
            settled: (0..=degree).flat_map(settled).collect(),
        }
    }

    #[inline(always)]
    fn test<S: Simd, T: Entry>(
        &self,
        simd: S,
        (row, length): (&[T], usize),
        planes: &[Plane],
        lanes: Plane,
    ) -> Plane {
        let (own, mut open, mut count) =
            (R::from_fn(self.degree, |at| row[at].value() as usize), [0u8; LARGEST_ORDER], 0);
        let (settled, mut image) = (&self.settled[length * self.all.len()..], own.clone());
        for (number, (element, &settled)) in self.all.iter().zip(settled).enumerate() {
            image.gather(simd, &own, element);
            open[count % LARGEST_ORDER] = number as u8;
            count += usize::from(image.first_difference(simd, &own) >= settled.into());
        }
        let (open, lanes) =
            (open[..count].iter().map(|&number| usize::from(number)), lanes.load(simd));
        let mut beaten = !lanes;
        for number in open {
            let element = (&self.all[number], usize::from(settled[number]));
            match planes.len() / self.degree {
                1 => self.compare(simd, element, (planes, 1), &mut beaten),
                bits => self.compare(simd, element, (planes, bits), &mut beaten),
            }
        }
        Plane::of(!beaten)
    }

    /// Adds to `beaten` the lanes whose image is greater. They all tie before `start`.
    #[inline(always)]
    fn compare<S: Simd>(
        &self,
        simd: S,
        (element, mut start): (&R, usize),
        (planes, bits): (&[Plane], usize),
        beaten: &mut u64x8<S>,
    ) {
        let (mut tied, stride) = (!*beaten, STRIDE.div_ceil(bits));
        while start < self.degree && !is_empty(tied) {
            for position in start..self.degree.min(start + stride) {
                let (image, own) = (
                    &planes[element.at(position) * bits..][..bits],
                    &planes[position * bits..][..bits],
                );
                tied = compare(simd, image, own, tied, beaten);
            }
            start += stride;
        }
    }
}
