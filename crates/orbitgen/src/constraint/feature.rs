//! The things about a problem that a method must know how to handle.

use std::fmt;

/// A method names the features that it handles, and is never given a problem with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// Bounds on the entries and on their sum, which every problem has.
    Bounds,
    Lists,
    Contents,
    Conditions,
    Connected,
    Strength,
    Properties,
    Laws,
    Maximal,
    /// No method sees it: the planner sifts whatever they list.
    Sector,
    OwnTest,
    /// A constraint of no kind above, which has a [`Pruner`](super::Pruner).
    Pruned,
    /// A constraint of no kind above, which only the solver sees to.
    Posted,
    /// The group moves values.
    ValueSymmetry,
    /// The group moves some vectors out of the set.
    Filter,
    /// Nothing bounds the sum.
    Unbounded,
}

impl Feature {
    /// Whether only a walk with a solver follows it.
    pub fn needs_solver(self) -> bool {
        matches!(
            self,
            Self::Conditions
                | Self::Connected
                | Self::Strength
                | Self::Properties
                | Self::Laws
                | Self::Maximal
                | Self::OwnTest
                | Self::Posted
        )
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Bounds => "bounds",
            Self::Lists => "lists of allowed values",
            Self::Contents => "contents",
            Self::Conditions => "conditions",
            Self::Connected => "connectedness",
            Self::Strength => "the strength of an array",
            Self::Properties => "properties of graphs",
            Self::Laws => "laws",
            Self::Maximal => "maximality",
            Self::Sector => "symmetry sectors",
            Self::OwnTest => "tests of the user's own",
            Self::Pruned | Self::Posted => "this kind of constraint",
            Self::ValueSymmetry => "symmetries of the values",
            Self::Filter => "filters",
            Self::Unbounded => "infinite sets",
        })
    }
}
