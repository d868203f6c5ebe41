//! The sector that a group's file names.

/// The basis that a file of spin-ed describes, beside its group on the sites.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedSector {
    /// The number of spins that are up, if that is fixed.
    pub weight: Option<usize>,
    /// Whether flipping all spins is a symmetry too.
    pub has_flip: bool,
    /// A fraction of a turn for each generator as given, and then for the flip.
    pub character: Vec<(i64, u64)>,
}
