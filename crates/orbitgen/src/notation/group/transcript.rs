//! Blanking out what surrounds the generators in pasted text: comments, prompts, titles and a
//! program's reports. Every byte keeps its offset, so errors point into the user's text.

use super::commands::{self, Command};
use super::constructors::starts_with_constructor;
use super::orbit_line;
use super::tokens::plain_bracket;
use crate::notation::text::marked::Marked;
use crate::notation::text::quotes::{self, Quotes, Record};
use crate::notation::text::row::{Row, comment_start};
use crate::notation::text::table::{Table, Title};
use crate::notation::text::{CLOSING, OPENING, is_blank, is_numeric, words};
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
#[derive(Default)]
pub(crate) struct Transcript {
    pub text: String,
    pub degree: Option<u64>,
    pub order: Option<BigUint>,
    /// dreadnaut's orbits as written, and their number in its summary.
    pub orbits: String,
    pub orbit_count: Option<usize>,
    /// It has seen the titles.
    pub table: Table,
    /// The lines of commands, answers and reports that say nothing of the group.
    pub idle_lines: usize,
    has_data: bool,
    expects: Expected,
}

/// What the lines so far announce.
#[derive(Clone, Copy, Default, PartialEq)]
enum Expected {
    #[default]
    Anything,
    /// The answer to a command such as `Size(G);`.
    Answer,
    /// The answer to a command that the reader does not know: all up to the next prompt.
    Output,
    Orbits,
    /// What `orbitgen group` prints after the generators.
    Description,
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

/// The text with its quoted labels made harmless. Quotes that are not CSV are left to the grammar.
fn with_plain_labels(text: &str) -> String {
    let (mut quotes, mut kept, mut rest) =
        (Quotes::default(), String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let mut ends = rest.match_indices('\n').map(|(end, _)| end).chain([rest.len()]);
        let line = &rest[..ends.clone().next().unwrap_or(0)];
        let is_quoted = line.contains('"') && comment_start(line.trim_start()) != Some(0);
        let tries = if is_quoted { quotes::MOST_LINES } else { 0 };
        let mut records =
            ends.by_ref().take(tries).map(|end| quotes.mask(&rest[..end], starts_with_constructor));
        let record = match records.find(|record| !matches!(record, Record::Open)) {
            Some(Record::Whole(masked)) => masked,
            _ => line.into(),
        };
        kept.push_str(&record);
        rest = &rest[record.len()..];
        kept.extend(rest.chars().next());
        rest = rest.get(1..).unwrap_or_default();
    }
    kept
}

/// Whether a line has brackets that only damaged code would have.
fn has_damaged_bracket(line: &str) -> bool {
    let has_digit = |text: &str| text.contains(|each: char| each.is_ascii_digit());
    let holds_points = |rest: &str| {
        let inside = rest.split(CLOSING).next().unwrap_or(rest);
        inside.contains(',') && !inside.contains(", ") && words(inside).any(is_numeric)
    };
    line.trim_start().starts_with(OPENING) && (has_digit(line) || line.contains(','))
        || line.matches(OPENING).count() != line.matches(CLOSING).count() && has_digit(line)
        || line.split(OPENING).skip(1).any(holds_points)
}

pub(super) fn has_angle_bracket(line: &str) -> bool {
    line.chars().any(|each| plain_bracket(each) == '<')
}

impl Transcript {
    pub fn new(original: &str) -> Self {
        let mut transcript =
            Self { text: String::with_capacity(original.len()), ..Self::default() };
        let plain =
            transcript.with_marked_rows(with_plain_labels(&without_block_comments(original)));
        for (number, whole) in (1..).zip(plain.split_inclusive('\n')) {
            let line = whole.strip_suffix('\n').unwrap_or(whole);
            let end = transcript.text.len() + line.len();
            if let Some((offset, data)) = transcript.data_of(number, line, &plain[end..]) {
                blank(&mut transcript.text, offset);
                transcript.text.push_str(data);
                transcript.has_data = true;
            }
            let missing = end - transcript.text.len();
            blank(&mut transcript.text, missing);
            transcript.text.push_str(&whole[line.len()..]);
        }
        transcript
    }

    /// The text, in which labels such as `#1` no longer start comments.
    fn with_marked_rows(&mut self, text: String) -> String {
        let uncommented =
            || text.lines().map(|line| &line[..comment_start(line).unwrap_or(line.len())]);
        if !text.lines().any(|line| Marked::of(line).is_some())
            || uncommented().any(has_data_bracket)
        {
            return text;
        }
        let mut rows = uncommented().map(|line| Row::new(line, line));
        let other = rows.rfind(|row| row.count(is_numeric) > 1);
        let mut kept = String::with_capacity(text.len());
        for whole in text.split_inclusive('\n') {
            let line = whole.strip_suffix('\n').unwrap_or(whole);
            let row = Marked::of(line).and_then(|marked| {
                let Some(other) = &other else { return Some(marked.row) };
                let fits = other.cells.len() == marked.width + 1;
                let is_row = fits && marked.is_row_beside(other.cells[0]);
                // Without labels, that is the length of a row whose first image follows the mark.
                let is_labelled = !is_numeric(other.cells[0]);
                self.table.commented_rows += usize::from(fits && !is_row && is_labelled);
                is_row.then_some(marked.row)
            });
            kept.extend([row.as_deref().unwrap_or(line), &whole[line.len()..]]);
        }
        kept
    }

    /// The part of the line that is data, if any, and its offset. `later` is the text after it.
    fn data_of<'a>(
        &mut self,
        number: usize,
        line: &'a str,
        later: &str,
    ) -> Option<(usize, &'a str)> {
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
        // Magma's `#G;` asks for the order.
        let is_size = prompt.is_some() && rest.trim_start().starts_with('#') && rest.ends_with(';');
        rest = rest[..comment_start(rest).filter(|_| !is_size).unwrap_or(rest.len())]
            .trim_end_matches(is_blank);
        if rest.is_empty()
            || !self.has_data && rest.chars().all(|each| is_blank(each) || ",;\"".contains(each))
        {
            return None;
        }
        let is_aside = rest.len() < LONGEST_WORDY_LINE
            && (prompt.is_none() && self.is_announced(line.trim_end())
                || self.is_wordy_aside(number, rest, prompt.is_some())
                || self.is_other_command(rest, prompt.is_some(), later));
        (!is_aside).then_some((offset, rest))
    }

    /// Whether the line calls a function that makes no difference to which group is meant.
    fn is_other_command(&mut self, line: &str, has_prompt: bool, later: &str) -> bool {
        let Some(command) = Command::of(line) else { return false };
        let answer = later.lines().map(str::trim).find(|line| !line.is_empty());
        let answer = answer.filter(|line| has_prompt && prompt_length(line).is_none());
        let shows_generators = answer.is_some_and(commands::shows_generators);
        // A new group, made of the one before and never printed, may be the one that is meant.
        let may_hide_group = self.has_data && answer.is_none_or(commands::describes_group);
        let is_idle = command.only_asks() || has_prompt && (shows_generators || !may_hide_group);
        if is_idle {
            self.idle_lines += 1;
            let is_data = shows_generators && !command.only_asks() || answer.is_none();
            self.expects = if is_data { Expected::Anything } else { Expected::Output };
        }
        is_idle
    }

    fn is_announced(&mut self, line: &str) -> bool {
        let first = line.split_whitespace().next().unwrap_or(line);
        match self.expects {
            Expected::Description
                if ["chain:", "point", "positions:"].contains(&first)
                    || first.strip_suffix(':').is_some_and(is_numeric) => {}
            Expected::Answer | Expected::Output => self.idle_lines += 1,
            Expected::Orbits if orbit_line::is_part(line) => self.orbits.extend([line, " "]),
            _ if self.has_data && self.orbits.is_empty() && orbit_line::is_whole(line) => {
                self.orbits.push_str(line)
            }
            _ if self.has_data && line.starts_with("orbits:") => {
                self.expects = Expected::Description
            }
            _ => return false,
        }
        // An answer ends with its line, unless a list is still open.
        if self.expects == Expected::Answer && !line.ends_with(',') {
            self.expects = Expected::Anything;
        }
        true
    }

    /// Whether the line is a report, a command that only asks, or a title.
    fn is_wordy_aside(&mut self, number: usize, line: &str, has_prompt: bool) -> bool {
        if self.expects != Expected::Orbits {
            self.expects = Expected::Anything;
        }
        if self.has_data && !line.contains(|each: char| each.is_alphabetic() && each != 'e') {
            return false;
        }
        let has_numbers = has_data_bracket(line);
        if self.is_report(&line.trim_start().to_lowercase(), has_numbers) {
            return true;
        }
        if has_prompt && is_query(line) {
            let (asked, is_silent) = (line.to_lowercase(), line.ends_with(";;"));
            let is_about_group = [
                "size",
                "order",
                "#",
                "orbits",
                "degree",
                "cardinality",
                "is",
                "length",
                "structure",
                "nrmoved",
                "largest",
            ]
            .iter()
            .any(|topic| asked.split([' ', '.']).any(|word| word.starts_with(topic)));
            self.expects =
                if is_about_group && !is_silent { Expected::Answer } else { Expected::Anything };
            self.idle_lines += 1;
            return true;
        }
        let is_code = line.contains(":=")
            || line.ends_with(['=', '|', '(', '['])
            || line.trim_start().starts_with(|each| plain_bracket(each) == '<')
            || starts_with_constructor(line)
            || has_damaged_bracket(line)
            || quotes::unclosed(line).is_some();
        let may_be_title = !self.has_data && !has_numbers && !is_code;
        let title = may_be_title.then(|| Title::of(&Row::new(line, line), number)).flatten();
        title.map(|title| self.table.pass_over(title)).is_some()
    }

    /// Notes the degree and order that a line states. Only a line without data is a report.
    fn is_report(&mut self, line: &str, has_numbers: bool) -> bool {
        let is_row = words(line).rev().take_while(|word| is_numeric(word)).count() > 1
            && !line.starts_with("order");
        let has_data = has_numbers || is_row;
        let describes_group =
            line.starts_with("permutation group") || line.starts_with("subgroup of");
        let is_listed = REPORTS.iter().any(|start| line.starts_with(start)) && !has_data;
        let is_summary = line.contains("grpsize=") || line == "[fixing partition]";
        let states_degree =
            ["degree", "n=", "n ="].iter().any(|start| line.starts_with(start)) && !has_data;
        let (mut degree, mut order) = (None, None);
        if describes_group || states_degree {
            let keys = ["cardinality", "degree:", "degree =", "degree=", "degree", "n=", "n ="];
            degree = digits_after(line, &keys).map(|digits| digits.parse().unwrap_or(u64::MAX));
        }
        if describes_group || is_listed || is_summary {
            let digits =
                digits_after(line, &["order =", "order:", "and order", "grpsize=", "|aut|:"])
                    .filter(|digits| digits.len() < 20_000);
            // bliss rounds large orders.
            let exact = digits.filter(|digits| !line.starts_with('|') || digits.len() < 7);
            order = exact.and_then(|digits| digits.parse().ok());
        }
        if line.contains("grpsize=") {
            self.orbit_count = line.split_once(" orbit").and_then(|(count, _)| count.parse().ok());
            self.expects = Expected::Orbits;
        }
        let is_report = is_listed || is_summary || states_degree || describes_group && !has_numbers;
        self.idle_lines +=
            usize::from(is_report && degree.is_none() && order.is_none() && line != "generators:");
        (self.degree, self.order) = (degree.or(self.degree), order.or(self.order.take()));
        is_report
    }
}

/// A command that only asked for what the next lines show, such as `G.gens()`.
fn is_query(command: &str) -> bool {
    let arguments = command.split_once(['(', '[', '<']).map_or("", |(_, arguments)| arguments);
    !command.contains('=')
        && !starts_with_constructor(command)
        && !words(arguments).any(|word| {
            word.trim_start_matches(OPENING).starts_with(|each: char| each.is_ascii_digit())
        })
        && command.contains(char::is_alphabetic)
}
