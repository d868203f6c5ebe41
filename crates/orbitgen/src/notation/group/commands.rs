//! Calls in a pasted session or script of functions that the grammar does not know.

use super::constructors::{role, starts_with_constructor};

/// The starts of the names of functions that only report on their arguments, in lower case.
const ASKING: &str = "size order length degree nrmoved largestmoved movedpoints orbits orbitlengths \
    structuredescription idgroup transitivity transitiveidentification print display view";

/// One whole statement such as `Size(H);` or `H := AutomorphismGroup(square);`.
pub(super) struct Command<'a> {
    function: &'a str,
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|each| each.is_alphanumeric() || each == '_')
}

impl<'a> Command<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        let statement = line.trim().strip_suffix(';')?.trim_end_matches(';');
        if statement.eq_ignore_ascii_case("quit") {
            return Some(Self { function: "print" });
        }
        let call = match statement.split_once(":=") {
            Some((name, call)) if is_name(name.trim()) => call.trim(),
            _ => statement,
        };
        let (function, arguments) = call.strip_suffix(')')?.split_once('(')?;
        // The bracket after the name must be the one that closes last.
        let mut depth = 0usize;
        for each in arguments.chars() {
            match each {
                '(' => depth += 1,
                ')' => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
        let is_unknown = is_name(function) && role(function).is_none();
        let defines_group = arguments.split(['(', ',']).any(|word| role(word.trim()).is_some());
        (depth == 0 && is_unknown && !defines_group).then_some(Self { function })
    }

    pub fn only_asks(&self) -> bool {
        let name = self.function.to_lowercase();
        let is_test = self
            .function
            .strip_prefix("Is")
            .is_some_and(|rest| rest.starts_with(char::is_uppercase));
        is_test || ASKING.split_whitespace().any(|start| name.starts_with(start))
    }
}

/// Whether an answer is a group with its generators, or a list of permutations in cycles.
pub(super) fn shows_generators(answer: &str) -> bool {
    starts_with_constructor(answer) || answer.trim_start_matches(['[', ' ']).starts_with('(')
}

/// Whether an answer is such as `<permutation group with 2 generators>`.
pub(super) fn describes_group(answer: &str) -> bool {
    answer.starts_with('<') && answer.contains("group") || answer.starts_with(char::is_uppercase)
}
