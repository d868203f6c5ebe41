//! Polynomials in one variable, as PARI, Sage, Magma, GAP and SymPy print them, or as lists.

use super::polynomial::whole;
use super::text::{CLOSING, OPENING, decode, excerpt, is_blank, is_quote, place, read_bytes};
use crate::error::{Error, Result, past_limit, refuse};
use crate::expression::sum::{Rational, Sum};
use crate::expression::value::Value;
use crate::expression::{Dialect, Parsed, Parser, wrong};
use crate::limits;
use crate::setting::Setting;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// Names of numbers that are not rational.
const IRRATIONAL: [&str; 7] = ["pi", "Pi", "π", "I", "E", "oo", "nan"];

const ONE_A_LINE: &str = "give them one by one, or as the lines of an input file";

/// The order of a bare list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    /// The constant comes first, as in Sage and Magma.
    Ascending,
    /// The constant comes last, as in PARI, SymPy and NumPy.
    Descending,
}

/// A polynomial in one variable that is not constant. Only its roots matter, so it is kept as a multiple
/// with whole coefficients.
///
/// ```
/// use orbitgen::notation::{Listed, Univariate};
///
/// let polynomial = Univariate::parse("t**2/2 - 1/3")?;
/// assert_eq!(polynomial.coefficients(), [-2, 0, 3].map(Into::into));
/// assert_eq!(polynomial, Univariate::from_list("[3, 0, -2]", Listed::Descending)?);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Univariate(Vec<BigInt>);

impl Univariate {
    /// The polynomial with these coefficients, the constant first.
    pub fn new(mut coefficients: Vec<BigInt>) -> Result<Self> {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        if coefficients.len() < 2 {
            refuse!("the polynomial is a constant, which has no roots");
        }
        check_degree(coefficients.len() - 1)?;
        Ok(Self(coefficients))
    }

    /// Reads a polynomial, or `@FILE`, or `-` for standard input. Its variable may have any name.
    ///
    /// Text from strangers belongs in [`from_bytes`](Self::from_bytes), which opens no file.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_text_or_file(text, None)
    }

    /// The same for a list of rational coefficients, with or without brackets.
    pub fn from_list(text: &str, order: Listed) -> Result<Self> {
        Self::from_text_or_file(text, Some(order))
    }

    /// Reads one polynomial, or else one list, in any common encoding.
    pub fn from_bytes(bytes: &[u8], list: Option<Listed>) -> Result<Self> {
        Self::read(&decode(bytes)?, list, 1)
    }

    fn from_text_or_file(text: &str, list: Option<Listed>) -> Result<Self> {
        match text.strip_prefix('@').or((text == "-").then_some(text)) {
            Some(path) => {
                Self::from_bytes(&read_bytes(path)?, list).map_err(|error| error.within(path))
            }
            None => Self::read(text, list, 1),
        }
    }

    /// Reads a file, or standard input for `-`, with a polynomial or else a list on each line.
    /// Each comes with the number of its line. Empty lines and comments are passed over.
    pub fn read_file(path: &str, lists: Option<Listed>) -> Result<Vec<(usize, Self)>> {
        let bytes = read_bytes(path)?;
        let read = || {
            let (text, mut all) = (decode(&bytes)?, Vec::new());
            let mut lines = (1..).zip(text.lines());
            while let Some((number, first)) = lines.next() {
                if is_remark(first) {
                    continue;
                }
                let mut line = first.to_string();
                while line.ends_with('\\')
                    && let Some((_, next)) = lines.next()
                {
                    line.pop();
                    line.push_str(next);
                }
                all.push((number, Self::read(&line, lists, number)?));
            }
            Ok(all)
        };
        read()
            .map_err(|error: Error| error.within(if path == "-" { "standard input" } else { path }))
    }

    /// The coefficients, the constant first. The last is not zero.
    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    fn read(text: &str, list: Option<Listed>, line: usize) -> Result<Self> {
        // GAP breaks a long number with a backslash.
        let text = &text.replace("\\\r\n", "").replace("\\\n", "");
        let inner = unwrapped(text);
        let coefficients = match list {
            Some(_) if inner.contains('"') && has_comma_in_quotes(text) => {
                wrong(0, "a quoted cell has a comma: write its number without one")
            }
            Some(order) => listed(inner, order),
            None => written(inner),
        };
        let polynomial =
            coefficients.and_then(|all| Self::of_fractions(&all).map_err(|error| (0, error)));
        polynomial
            .map_err(|(at, error)| error.within(place(text, line, offset_in(text, inner) + at)))
    }

    fn of_fractions(fractions: &[Rational]) -> Result<Self> {
        let mut multiple = BigInt::one();
        for fraction in fractions {
            multiple = multiple.lcm(fraction.denom());
            if multiple.bits() > limits::COEFFICIENT_BITS as u64 {
                past_limit!("the common denominator has too many digits, which is past the limit");
            }
        }
        Self::new(fractions.iter().map(|each| each.numer() * (&multiple / each.denom())).collect())
    }
}

fn check_degree(degree: usize) -> Result<()> {
    if degree > limits::UNIVARIATE_DEGREE {
        past_limit!(
            "the polynomial has degree {degree}. The limit is 31 without repeated factors, and {} with them",
            limits::UNIVARIATE_DEGREE
        );
    }
    Ok(())
}

/// Whether a line is empty or a comment. A spreadsheet's `#N/A` or `#DIV/0!` is a cell that has gone wrong.
fn is_remark(line: &str) -> bool {
    let start = line.trim_start_matches(is_blank);
    let word = start.split(|each| is_blank(each) || ",;".contains(each)).next().unwrap_or("");
    let is_fault = word == "#N/A"
        || word.len() > 2 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    start.is_empty() || !is_fault && ["#", "//", "\\\\"].iter().any(|mark| start.starts_with(mark))
}

fn has_comma_in_quotes(text: &str) -> bool {
    text.split('"').skip(1).step_by(2).any(|quoted| quoted.contains(','))
}

/// Where a line starts that does not go on from the one before: no sign or bracket joins them.
fn second_polynomial(text: &str) -> Option<usize> {
    let lines = text.lines().filter(|line| !is_remark(line));
    let lines = Vec::from_iter(
        lines.map(|line| line.split('#').next().unwrap_or(line).trim_matches(is_blank)),
    );
    let is_break = |pair: &&[&str]| {
        pair[0].ends_with(|each: char| each.is_alphanumeric() || ");".contains(each))
            && pair[1].starts_with(|each: char| each.is_alphanumeric() || "($".contains(each))
    };
    lines.windows(2).find(is_break).map(|pair| offset_in(text, pair[1]))
}

/// Where a slice of `text` starts.
fn offset_in(text: &str, slice: &str) -> usize {
    slice.as_ptr() as usize - text.as_ptr() as usize
}

/// The text without what stands around it: the quotes and empty cells of a table, PARI's `%1 =`, a final
/// `= 0`, and SymPy's `Poly(…, x, domain='ZZ')`.
fn unwrapped(text: &str) -> &str {
    let is_edge = |each: char| is_blank(each) || is_quote(each) || ",;".contains(each);
    let mut text =
        text.trim_end_matches(is_edge).trim_start_matches(|each| is_blank(each) || is_quote(each));
    if let Some((left, right)) = text.split_once('=') {
        let is_history =
            left.strip_prefix('%').is_some_and(|number| number.trim().parse::<u64>().is_ok());
        if is_history {
            text = right.trim_start();
        } else if right.trim_start_matches('=').trim() == "0" {
            text = left;
        }
    }
    let call = text.strip_prefix("Poly(").and_then(|call| call.split_once(','));
    let is_rational = |rest: &str| {
        rest.split_once(',')
            .is_none_or(|(_, domain)| ["domain='ZZ')", "domain='QQ')"].contains(&domain.trim()))
    };
    match call {
        Some((polynomial, rest)) if rest.ends_with(')') && is_rational(rest) => polynomial,
        _ => text,
    }
}

/// The cells of a list, which commas, semicolons, tabs or blanks separate.
fn cells(text: &str) -> Vec<&str> {
    let inside =
        text.strip_prefix(OPENING).and_then(|rest| rest.strip_suffix(CLOSING)).unwrap_or(text);
    match [';', ',', '\t'].into_iter().find(|&separator| inside.contains(separator)) {
        Some(separator) => inside
            .split(separator)
            .map(|cell| cell.trim_matches(|each| is_blank(each) || is_quote(each)))
            .collect(),
        None => inside.split(is_blank).filter(|cell| !cell.is_empty()).collect(),
    }
}

fn number(cell: &str) -> Option<Rational> {
    // The parser would take `x = 1` for an assignment, and `1 # 2` for a comment.
    if cell.contains(['=', '#']) {
        return None;
    }
    // It would also add up `0 -2`, which lacks a comma, and take `(4)`, a spreadsheet's −4, for 4.
    if cell.starts_with('(') || cell.split('/').any(|part| part.trim().contains(is_blank)) {
        return None;
    }
    whole(cell, &mut Variable::default()).ok()?.as_number()
}

fn listed(text: &str, order: Listed) -> Parsed<Vec<Rational>> {
    let (cells, lines) = (cells(text), text.lines().filter(|line| !is_remark(line)).count());
    let is_joined = text.starts_with(OPENING) || text.contains([',', ';']);
    if !is_joined && lines > 1 && cells.len() > lines {
        return wrong(0, format!("there are several lists: {ONE_A_LINE}"));
    }
    check_degree(cells.len().saturating_sub(1)).map_err(|error| (0, error))?;
    let mut coefficients = Vec::new();
    for cell in cells {
        let Some(coefficient) = number(cell) else {
            return wrong(
                offset_in(text, cell),
                format!("the coefficient \"{}\" is not a rational number", excerpt(cell)),
            );
        };
        coefficients.push(coefficient);
    }
    if order == Listed::Descending {
        coefficients.reverse();
    }
    Ok(coefficients)
}

fn written(text: &str) -> Parsed<Vec<Rational>> {
    let cells = cells(text);
    if cells.len() > 1 && cells.iter().all(|cell| number(cell).is_some()) {
        return wrong(
            0,
            format!(
                "a bare list of coefficients can be read in two orders: say which with {}",
                Setting::Coefficients
            ),
        );
    }
    if text.chars().count() > 2 && text.chars().all(char::is_alphabetic) {
        return wrong(
            0,
            format!(
                "\"{}\" is a word, and not a polynomial. Put # before a heading",
                excerpt(text)
            ),
        );
    }
    if let Some(tab) = text.lines().next().and_then(|line| line.find('\t')) {
        return wrong(
            tab,
            "there is a second column: give one polynomial on each line, and nothing else",
        );
    }
    if let Some(at) = second_polynomial(text) {
        return wrong(at, format!("a second polynomial starts here: {ONE_A_LINE}"));
    }
    let mut variable = Variable::default();
    let Sum(terms) = whole(text, &mut variable)?;
    if text.split_once('=').is_some_and(|(left, _)| Some(left.trim()) == variable.0.as_deref()) {
        return wrong(0, "this is an equation: move all its terms to one side");
    }
    let mut coefficients = Vec::new();
    let exponent = |monomial: &[(u16, u32)]| monomial.first().map_or(0, |factor| factor.1 as usize);
    let degree = terms.keys().map(|monomial| exponent(monomial)).max().unwrap_or(0);
    check_degree(degree).map_err(|error| (0, error))?;
    coefficients.resize(degree + 1, Rational::zero());
    for (monomial, coefficient) in terms {
        coefficients[exponent(&monomial)] = coefficient;
    }
    Ok(coefficients)
}

/// The one variable, once it has been met.
#[derive(Default)]
struct Variable(Option<String>);

impl Dialect for Variable {
    fn name(&mut self, parser: &mut Parser<'_>) -> Parsed<Value> {
        let (rest, at) = (parser.rest(), parser.at);
        let is_inside = |each: char| each.is_alphabetic() || each.is_ascii_digit() || each == '_';
        // Magma calls a variable without a name `$.1`.
        let name = match rest.strip_prefix("$.1") {
            Some(_) => "$.1",
            None => &rest[..rest.find(|each| !is_inside(each)).unwrap_or(rest.len())],
        };
        if name.is_empty() {
            return wrong(at, "expected a number, the variable, or a bracket");
        }
        let is_call = name.chars().count() > 1 && rest[name.len()..].starts_with(['(', '[']);
        if is_call || IRRATIONAL.contains(&name) {
            return wrong(
                at,
                format!(
                    "the coefficients must be rational numbers, and \"{}\" is not one",
                    excerpt(name)
                ),
            );
        }
        let first = self.0.get_or_insert_with(|| name.into());
        if first != name {
            return wrong(
                at,
                format!(
                    "there are two variables, \"{}\" and \"{}\": the polynomial must have one, and rational coefficients",
                    excerpt(first),
                    excerpt(name)
                ),
            );
        }
        parser.at += name.len();
        Ok(Value::One(Sum::variable(0)))
    }

    fn is_juxtaposed(&self, rest: &str, _: bool) -> bool {
        rest.starts_with(|each: char| each.is_alphabetic() || each == '(')
    }

    fn has_fractions(&self) -> bool {
        true
    }
}
