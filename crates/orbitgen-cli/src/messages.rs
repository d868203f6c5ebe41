//! Errors and notices, in the command's words.

use orbitgen::notation::Remark;
use orbitgen::{Error, Setting};
use orbitgen_io::{ListingError, Notice};
use std::io::Write;

/// Writes to standard error. If that is closed, there is nobody to tell.
pub(crate) fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "orbitgen: {message}");
}

fn flag(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::Sum => "--sum",
        Setting::MaxPart => "--max-part",
        Setting::Lower => "--lower",
        Setting::Upper => "--upper",
        Setting::Content => "--content",
        Setting::Allow => "--allow",
        Setting::Staircase => "--staircase",
        Setting::Every => "--every",
        Setting::Where => "--where",
        Setting::Degrees => "--degrees",
        Setting::RowSums => "--row-sums",
        Setting::ColumnSums => "--column-sums",
        Setting::Connected => "--connected",
        Setting::MinDistance => "--min-distance",
        Setting::Strength => "--strength",
        Setting::Proper => "--proper",
        Setting::Independent => "--independent",
        Setting::Girth => "--girth",
        Setting::Bipartite => "--bipartite",
        Setting::MaxClique => "--max-clique",
        Setting::MaxIndependent => "--max-independent",
        Setting::Forbid => "--forbid",
        Setting::ForbidInduced => "--forbid-induced",
        Setting::Law => "--law",
        Setting::Maximal => "--maximal",
        Setting::Approximate => "--approximate",
        Setting::Time => "--time",
        Setting::Character => "--character",
        Setting::Fermions => "--fermions",
        Setting::Sector => "--sector",
        Setting::Stabilize => "--stabilize",
        Setting::Filter => "--filter",
        Setting::After => "--after",
        Setting::AnyForm => "--form any",
        Setting::Limit => "--limit",
        Setting::Resume => "--resume",
        Setting::OrbitSize => "--orbit-size",
        Setting::GradedOrder => "--order graded",
        Setting::LexOrder => "--order lex",
        Setting::BaseOne => "--base 1",
        Setting::Images => "--images",
        Setting::Base => "--base",
        Setting::Degree => "--degree",
        Setting::Enumerate => "--enumerate",
        Setting::Series => "--series",
        Setting::Generators => "--generators",
        Setting::MaxDegree => "--max-degree",
        Setting::Fundamental => "--fundamental",
        Setting::Conjugate => "--conjugate",
        Setting::Coefficients => "--coefficients ascending or descending",
        _ => return None,
    })
}

pub(crate) fn worded(error: &Error) -> String {
    error.worded(flag)
}

pub(crate) fn remark(remarks: &[Remark]) {
    remarks.iter().for_each(|each| tell(each.worded(flag)));
}

pub(crate) fn listing_error(error: ListingError) -> Error {
    match error {
        ListingError::NotResumable => {
            Error::Input("--resume needs -o with an ordinary file".into())
        }
        ListingError::Other(error) => error,
    }
}

pub(crate) fn notify(notice: Notice) {
    match notice {
        Notice::StartingAfresh(path) => tell(format_args!(
            "starting {} afresh; --resume would have continued the unfinished run",
            path.display()
        )),
        Notice::EditedTest => tell("the test that began this run had other code"),
    }
}
