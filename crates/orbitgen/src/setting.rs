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
    Stabilize => "Constraints::stabilize",
    Filter => "Constraints::filter",
    After => "Vectors::after",
    Limit => "Job::limit",
    Resume => "Listing::resume",
    OrbitSize => "Listing::orbit_size",
    GradedOrder => "Order::Graded",
    LexOrder => "Order::Lex",
    BaseOne => "GroupOptions::new(_, Some(1))",
    Enumerate => "Vectors::count_by_walking",
    Series => "Group::hilbert_numerator",
    Fundamental => "InvariantRing::fundamental",
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.quoted())
    }
}
