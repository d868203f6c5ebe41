//! One rearrangement of the entries, applied to many vectors of bytes.

use super::{Kernel, dispatch};
use crate::strategy::Strategy;
use fearless_simd::{prelude::*, u8x32, u8x64};

/// Entry i of each new vector is entry `places[i]` of the old one.
pub(crate) fn rearranged(kernel: Kernel, entries: &[u8], places: &[u16]) -> Vec<u8> {
    let (degree, mut all, mut done) = (places.len(), vec![0; entries.len()], 0);
    // A whole register is read and written, so it spills into the next vectors, and the last few are left.
    macro_rules! in_registers {
        ($register:ident, $length:literal) => {
            dispatch!(kernel.level, |simd| {
                let indices =
                    $register::from_fn(simd, |at| places.get(at).map_or(0, |&own| own as u8));
                while done + $length <= entries.len() {
                    let own = $register::from_slice(simd, &entries[done..done + $length]);
                    own.swizzle_dyn(indices).store_slice(&mut all[done..done + $length]);
                    done += degree;
                }
            })
        };
    }
    if Strategy::Shuffles.is_chosen(kernel.name != "portable") {
        Strategy::Shuffles.ran();
        match degree {
            1..=32 => in_registers!(u8x32, 32),
            33..=64 => in_registers!(u8x64, 64),
            _ => {}
        }
    }
    for (vector, own) in
        all[done..].chunks_mut(degree.max(1)).zip(entries[done..].chunks(degree.max(1)))
    {
        vector.iter_mut().zip(places).for_each(|(entry, &place)| *entry = own[usize::from(place)]);
    }
    all
}
