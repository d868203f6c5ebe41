//! The words of a condition.

use super::parse::{Parsed, wrong};
use crate::limits;
use num_bigint::BigInt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(BigInt),
    /// `x7`, with its digits.
    Entry(String),
    /// A word or a sign, in its plain spelling.
    Sign(&'static str),
    End,
}

/// Longer spellings come before their beginnings.
const SPELLINGS: [(&str, &str); 28] = [
    ("**", "^"),
    ("==", "="),
    ("!=", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("−", "-"),
    ("×", "*"),
    ("·", "*"),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    (",", ","),
    (":", ":"),
    ("sum", "sum"),
    ("mod", "mod"),
    ("x", "x"),
    ("X", "x"),
];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The first token of `rest`, which starts with no blank, and its length.
fn first(rest: &str, column: usize) -> Parsed<(Token, usize)> {
    let run = |belongs: fn(char) -> bool| &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
    let (digits, word) = (run(|c| c.is_ascii_digit()), run(|c| c.is_alphanumeric() || c == '_'));
    if digits.len() > limits::COEFFICIENT_BITS * 3 / 10 {
        return wrong(column, "the number has more digits than the limit");
    }
    if let Ok(number) = digits.parse() {
        return Ok((Token::Number(number), digits.len()));
    }
    let index = word.strip_prefix(['x', 'X']).map(|index| index.strip_prefix('_').unwrap_or(index));
    if let Some(index) = index.filter(|index| is_digits(index)) {
        return Ok((Token::Entry(index.into()), word.len()));
    }
    let fits = |spelling: &str| {
        if word.is_empty() { rest.starts_with(spelling) } else { word == spelling }
    };
    match SPELLINGS.iter().find(|(spelling, _)| fits(spelling)) {
        Some((spelling, sign)) => Ok((Token::Sign(sign), spelling.len())),
        None if !word.is_empty() => wrong(
            column,
            format!(
                "unknown name \"{word}\": a condition has entries such as x1 or x[1,2], sum and mod"
            ),
        ),
        None if rest.starts_with(['.', '/']) => {
            wrong(column, "numbers must be whole: multiply the fractions out")
        }
        None => wrong(column, format!("unexpected {:?}", rest.chars().next().unwrap_or(' '))),
    }
}

/// Each token with its column, from 1. The last is the end.
pub(super) fn tokens(text: &str) -> Parsed<Vec<(Token, usize)>> {
    let (mut all, mut rest, mut column) = (Vec::new(), text, 1);
    while let Some(next) = rest.chars().next() {
        let mut length = next.len_utf8();
        if !next.is_whitespace() {
            let token;
            (token, length) = first(rest, column)?;
            all.push((token, column));
        }
        column += rest[..length].chars().count();
        rest = &rest[length..];
    }
    all.push((Token::End, column));
    Ok(all)
}
