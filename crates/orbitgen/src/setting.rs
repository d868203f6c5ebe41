//! The settings that a message can name as its cause or remedy.

use std::fmt;

macro_rules! settings {
    ($($name:ident => $item:literal,)*) => {
        /// Something that the caller can set or call. Messages name it as this crate does, and
        /// [`Error::worded`](crate::Error::worded) lets a front end use its own word.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $item, "`.")] $name,)*
        }

        impl Setting {
            pub(crate) const ALL: &[Self] = &[$(Self::$name,)*];

            pub(crate) fn quoted(self) -> &'static str {
                match self {
                    $(Self::$name => concat!("`", $item, "`"),)*
                }
            }
        }
    };
}

settings! {
    Sum => "Constraints::sum",
    MaxPart => "Constraints::max_part",
    Lower => "Constraints::lower",
    Upper => "Constraints::upper",
    Content => "Constraints::content",
    Allow => "Constraints::allow",
    Staircase => "Constraints::staircase",
    Every => "Constraints::every",
    Where => "Constraints::satisfying",
    Degrees => "Constraints::degrees",
    RowSums => "Constraints::row_sums",
    ColumnSums => "Constraints::column_sums",
    Connected => "Constraints::connected",
    Stabilize => "Constraints::stabilize",
    Filter => "Constraints::filter",
    After => "Vectors::after",
    AnyForm => "Vectors::in_any_form",
    Limit => "Job::limit",
    Resume => "Listing::resume",
    OrbitSize => "Listing::orbit_size",
    GradedOrder => "Order::Graded",
    LexOrder => "Order::Lex",
    BaseOne => "GroupOptions::new(_, Some(1))",
    Images => "GroupOptions::images",
    Base => "the base in GroupOptions::new",
    Degree => "the degree in GroupOptions::new",
    Enumerate => "Vectors::count_by_walking",
    Series => "Group::hilbert_numerator",
    Generators => "Group::fundamental_invariants",
    MaxDegree => "a max_degree of",
    Fundamental => "InvariantRing::fundamental",
    MinDistance => "Constraints::min_distance",
    Strength => "Constraints::strength",
    Proper => "Constraints::proper",
    Independent => "Constraints::independent",
    Girth => "Constraints::girth",
    Bipartite => "Constraints::bipartite",
    MaxClique => "Constraints::max_clique",
    MaxIndependent => "Constraints::max_independent",
    Forbid => "Constraints::forbid",
    ForbidInduced => "Constraints::forbid_induced",
    Law => "Constraints::law",
    Maximal => "Constraints::maximal",
    Character => "Constraints::character",
    Fermions => "Constraints::fermions",
    Sector => "Group::stated_sector",
    Approximate => "Vectors::sample_approximately",
    Time => "Optimization::time",
    Conjugate => "Group::conjugator_into",
    Coefficients => "Univariate::from_list",
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.quoted())
    }
}

/// The settings that a message names. They travel inside it, since released errors hold only text.
pub(crate) fn named_in(message: &str) -> Vec<Setting> {
    Setting::ALL.iter().copied().filter(|each| message.contains(each.quoted())).collect()
}

/// The message, with each setting in a front end's words where `name` has some.
pub(crate) fn worded(message: &str, name: impl Fn(Setting) -> Option<&'static str>) -> String {
    named_in(message).into_iter().fold(message.into(), |message, setting| {
        message.replace(setting.quoted(), name(setting).unwrap_or(setting.quoted()))
    })
}
