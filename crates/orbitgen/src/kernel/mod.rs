//! Vector kernels: portable, AVX2 and AVX-512 builds of one source, chosen at run time.
//!
//! Each routine is generic over `fearless_simd`'s instruction-set token and is inlined into a
//! caller that dispatches once. The tokens prove that the instructions exist, so nothing is `unsafe`.

pub(crate) mod gather;
pub(crate) mod modular;
pub(crate) mod packed;
pub(crate) mod planes;
pub(crate) mod row;

use crate::error::{Error, Result};
use fearless_simd::Level;
use std::sync::OnceLock;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    pub name: &'static str,
    pub level: Level,
}

impl Kernel {
    /// Every kernel that can run here, the best last.
    pub fn available() -> Vec<Self> {
        let portable = Self { name: "portable", level: Level::baseline() };
        #[cfg(target_arch = "x86_64")]
        let wider = [
            Level::new().as_avx2().map(|token| Self { name: "avx2", level: Level::Avx2(token) }),
            Level::new()
                .as_avx512()
                .map(|token| Self { name: "avx512", level: Level::Avx512(token) }),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wider: [Option<Self>; 0] = [];
        std::iter::once(portable).chain(wider.into_iter().flatten()).collect()
    }

    /// The kernel that `ORBITGEN_SIMD` names, or else the best.
    pub fn chosen() -> Result<Self> {
        static CHOICE: OnceLock<std::result::Result<Kernel, String>> = OnceLock::new();
        let choose = || {
            let available = Self::available();
            let wanted = std::env::var("ORBITGEN_SIMD").unwrap_or_default();
            let found = available
                .iter()
                .rfind(|each| wanted.is_empty() || each.name.eq_ignore_ascii_case(&wanted));
            let names: Vec<&str> = available.iter().map(|each| each.name).collect();
            let refusal = format!(
                "ORBITGEN_SIMD={wanted} is not a kernel of this processor, which has {}",
                names.join(", ")
            );
            found.copied().ok_or(refusal)
        };
        CHOICE.get_or_init(choose).clone().map_err(Error::Input)
    }
}

/// Evaluates `$body` with `$simd` bound to the token of a kernel's level, and its instructions enabled.
macro_rules! dispatch {
    ($level:expr, |$simd:ident| $body:expr) => {{
        use fearless_simd::Level;
        match $level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512($simd) => $crate::kernel::dispatch!(@with $simd, $body),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2($simd) => $crate::kernel::dispatch!(@with $simd, $body),
            #[cfg(target_arch = "x86_64")]
            level => {
                let $simd = Level::as_sse2(level).expect("SSE2 is part of x86-64");
                $crate::kernel::dispatch!(@with $simd, $body)
            }
            #[cfg(not(target_arch = "x86_64"))]
            level => {
                let level: Level = level;
                fearless_simd::dispatch!(level, $simd => $body)
            }
        }
    }};
    (@with $simd:ident, $body:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}

pub(crate) use dispatch;

/// Rows are padded to whole blocks, so that they are copied and transposed in fixed-size pieces.
pub(crate) const BLOCK: usize = 32;

/// How the walk stores an entry: a byte where that is enough.
pub(crate) trait Entry:
    Copy + Default + Ord + Send + Sync + Into<u32> + std::ops::BitOr<Output = Self> + 'static
{
    /// `value` must fit.
    fn narrow(value: u32) -> Self;

    #[inline(always)]
    fn value(self) -> u32 {
        self.into()
    }
}

impl Entry for u8 {
    #[inline(always)]
    fn narrow(value: u32) -> Self {
        value as u8
    }
}

impl Entry for u32 {
    #[inline(always)]
    fn narrow(value: u32) -> Self {
        value
    }
}

/// Two blocks in one. Wherever one is not zero, the other must be.
#[inline(always)]
pub(crate) fn joined<T: Entry>(first: &[T; BLOCK], second: &[T; BLOCK]) -> [T; BLOCK] {
    let mut both = *first;
    for offset in 0..BLOCK {
        both[offset] = both[offset] | second[offset];
    }
    both
}
