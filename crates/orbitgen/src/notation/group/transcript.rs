//! Blanking out what surrounds the generators in pasted text: comments, prompts, titles and a
//! program's reports. Every byte keeps its offset, so errors point into the user's text.

use crate::notation::text::is_blank;
use crate::notation::text::table::Row;
use num_bigint::BigUint;

const PROMPTS: [&str; 12] =
    ["gap>", "sage:", "julia>", ">>>", "....:", "...", "gp >", "magma>", "brk>", ">", "?", "❯"];
const REPORTS: [&str; 24] = [
    "level ",
    "cpu time",
    "import ",
    "from ",
    "using ",
    "loadpackage",
    "print(",
    "nodes:",
    "leaf nodes:",
    "bad nodes:",
    "canrep updates:",
    "generators:",
    "max level:",
    "|aut|:",
    "total time:",
    "vertices:",
    "edges:",
    "canupdates",
    "tctotal",
    "mode=",
    "dreadnaut version",
    "[fixing partition]",
    "order =",
    "order:",
];

/// A longer line is data, not a title or a report.
const LONGEST_WORDY_LINE: usize = 1 << 17;

/// The text that is left, and what the rest said about the group.
pub(crate) struct Transcript {
    pub text: String,
    pub degree: Option<u64>,
    pub order: Option<BigUint>,
    /// Where the last title or header stood.
    pub header: Option<std::ops::Range<usize>>,
}

fn blank(text: &mut String, length: usize) {
    text.extend(std::iter::repeat_n(' ', length));
}

fn digits_after<'a>(line: &'a str, keys: &[&str]) -> Option<&'a str> {
    keys.iter().find_map(|key| {
        let rest = line.split_once(key)?.1.trim_start();
        let end = rest.find(|each: char| !each.is_ascii_digit()).unwrap_or(rest.len());
        (end > 0 && !rest[end..].starts_with(['.', '!', 'e', '^', '*'])).then_some(&rest[..end])
    })
}

/// Whether a bracket holds nothing but numbers, up to the next bracket or the end of the line.
pub(crate) fn has_data_bracket(line: &str) -> bool {
    line.split(['(', '[', '{']).skip(1).any(|rest| {
        let inside = rest.split([')', ']', '}']).next().unwrap_or(rest);
        inside
            .chars()
            .all(|each| each.is_ascii_digit() || is_blank(each) || ",;.-+e\\'\"".contains(each))
    })
}

/// The length of a prompt such as `gap>`, `In[3]:=`, `Out[3]:` or PARI's `%3 =`.
fn prompt_length(line: &str) -> Option<usize> {
    let numbered = ["In[", "In [", "Out[", "%"]
        .iter()
        .find_map(|start| line.strip_prefix(start))
        .and_then(|rest| {
            let after = rest.trim_start_matches(|each: char| each.is_ascii_digit());
            let end = ["]:=", "]=", "]:", " ="].iter().find_map(|end| after.strip_prefix(end))?;
            (after.len() < rest.len()).then_some(line.len() - end.len())
        });
    let is_magma_bracket = line.starts_with('>') && line[1..].trim_matches([';', ' ']).is_empty();
    let is_elision =
        line.starts_with("...") && !line.starts_with("... ") && !line.starts_with("....:")
            || line == "...";
    numbered.or_else(|| {
        PROMPTS
            .iter()
            .find(|prompt| line.starts_with(**prompt) && !is_magma_bracket && !is_elision)
            .map(|prompt| prompt.len())
    })
}

fn without_block_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(star) = rest.find('*') {
        let end = match rest.as_bytes()[star.saturating_sub(1)] {
            b'/' => rest[star + 1..].find("*/"),
            b'(' => rest[star + 1..].find("*)"),
            _ => {
                kept.push_str(&rest[..=star]);
                rest = &rest[star + 1..];
                continue;
            }
        };
        let Some(end) = end.map(|length| star + length + 3) else { break };
        kept.push_str(&rest[..star - 1]);
        kept.extend(rest[star - 1..end].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        rest = &rest[end..];
    }
    kept + rest
}

impl Transcript {
    pub fn new(original: &str) -> Self {
        let mut transcript = Self {
            text: String::with_capacity(original.len()),
            degree: None,
            order: None,
            header: None,
        };
        let (mut has_data, mut is_over) = (false, false);
        for whole in without_block_comments(original).split_inclusive('\n') {
            let line = whole.strip_suffix('\n').unwrap_or(whole);
            let end = transcript.text.len() + line.len();
            // In what `orbitgen group` prints, only description follows this heading.
            is_over |= has_data && line.starts_with("orbits:");
            has_data |= !is_over && transcript.keep(line, has_data);
            let missing = end - transcript.text.len();
            blank(&mut transcript.text, missing);
            transcript.text.push_str(&whole[line.len()..]);
        }
        transcript
    }

    /// Appends the part of the line that is data, if any, at its own offset.
    fn keep(&mut self, line: &str, has_data: bool) -> bool {
        let start = self.text.len();
        let mut rest = line.trim_start_matches(|each| each != '\t' && is_blank(each));
        let prompt = prompt_length(rest);
        rest = &rest[prompt.unwrap_or(0)..];
        // Traces writes `Gen #1:` or `Gen(A) #1:`.
        if let Some((label, generator)) =
            rest.strip_prefix("Gen").and_then(|rest| rest.split_once(':'))
            && label.contains('#')
        {
            rest = generator;
        }
        let offset = line.len() - rest.len();
        let comment = crate::notation::text::table::comment_start(rest);
        rest = rest[..comment.unwrap_or(rest.len())].trim_end_matches(is_blank);
        if rest.is_empty()
            || !has_data && rest.chars().all(|each| is_blank(each) || ",;\"".contains(each))
        {
            return false;
        }
        if rest.len() < LONGEST_WORDY_LINE
            && (!has_data || rest.contains(|each: char| each.is_alphabetic() && each != 'e'))
        {
            let has_numbers = has_data_bracket(rest);
            if self.is_report(&rest.trim_start().to_lowercase(), has_numbers)
                || prompt.is_some() && is_query(rest)
            {
                return false;
            }
            let is_code = rest.contains(":=")
                || rest.ends_with(['=', '|', '(', '['])
                || super::constructors::starts_with_constructor(rest);
            if !has_data && !has_numbers && !is_code && Row::new(rest, rest).as_header().is_some() {
                self.header = Some(start + offset..start + offset + rest.len());
                return false;
            }
        }
        blank(&mut self.text, offset);
        self.text.push_str(rest);
        true
    }

    /// Notes the degree and order that a line states. Only a line without data is a report.
    fn is_report(&mut self, line: &str, has_numbers: bool) -> bool {
        let describes_group =
            line.starts_with("permutation group") || line.starts_with("subgroup of");
        let is_listed = REPORTS.iter().any(|start| line.starts_with(start)) && !has_numbers;
        let is_summary = line.contains("grpsize=") || line == "[fixing partition]";
        let states_degree =
            (line.starts_with("degree") || line.starts_with("n=") || line.starts_with("n ="))
                && !has_numbers;
        if describes_group || states_degree {
            let keys = ["cardinality", "degree:", "degree =", "degree=", "degree", "n=", "n ="];
            self.degree = digits_after(line, &keys)
                .map(|digits| digits.parse().unwrap_or(u64::MAX))
                .or(self.degree);
        }
        if describes_group || is_listed || is_summary {
            let digits =
                digits_after(line, &["order =", "order:", "and order", "grpsize=", "|aut|:"])
                    .filter(|digits| digits.len() < 20_000);
            // bliss rounds large orders.
            let exact = digits.filter(|digits| !line.starts_with('|') || digits.len() < 7);
            self.order = exact.and_then(|digits| digits.parse().ok()).or(self.order.take());
        }
        is_listed || is_summary || states_degree || describes_group && !has_numbers
    }
}

/// A command that only asked for what the next lines show, such as `G.gens()`.
fn is_query(command: &str) -> bool {
    let arguments = command.split_once(['(', '[', '<']).map_or("", |(_, arguments)| arguments);
    !command.contains('=')
        && !super::constructors::starts_with_constructor(command)
        && !arguments.contains(|each: char| each.is_ascii_digit())
        && command.contains(char::is_alphabetic)
}
