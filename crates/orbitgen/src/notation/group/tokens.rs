//! Text to a tree of brackets, numbers, words and marks.

use crate::error::Error;
use crate::limits;
use crate::notation::text::{
    Located, NotWhole, excerpt, is_blank, is_quote, point, whole_number, wrong,
};

/// Bounds the memory of the tree. Numbers inside plain brackets are not tokens.
const MOST_TOKENS: usize = 6_000_000;

#[derive(Debug)]
pub(crate) struct Token<'a> {
    pub at: usize,
    pub kind: Kind<'a>,
}

#[derive(Debug)]
pub(crate) enum Kind<'a> {
    Number(u16),
    Word(&'a str),
    /// `^n` or `**n`.
    Power(i64),
    /// One of `, ; = | * ^ ~ ! :`, `.` for a range, or a line break outside all brackets.
    Mark(char),
    /// A bracket with only numbers in it, and whether commas part them.
    Numbers(char, Box<[u16]>, bool),
    Bracket(char, Box<[Token<'a>]>),
}

impl Token<'_> {
    pub fn is(&self, mark: char) -> bool {
        matches!(self.kind, Kind::Mark(found) if found == mark)
    }
}

/// With `has_only_images`, numbers in round brackets are read as if in square ones.
pub(crate) fn tokenize(text: &str, has_only_images: bool) -> Result<Vec<Token<'_>>, Located> {
    Lexer { text, has_only_images, at: 0, tokens: 0, numbers: 0 }.until(None, 0)
}

struct Lexer<'a> {
    text: &'a str,
    has_only_images: bool,
    at: usize,
    tokens: usize,
    numbers: usize,
}

/// All kinds of angle brackets are one.
pub(super) fn plain_bracket(character: char) -> char {
    match character {
        '⟨' | '\u{3008}' | '\u{2329}' | '‹' => '<',
        '⟩' | '\u{3009}' | '\u{232a}' | '›' => '>',
        other => other,
    }
}

fn closing(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        _ => '>',
    }
}

impl<'a> Lexer<'a> {
    fn until(
        &mut self,
        open: Option<(usize, char)>,
        depth: usize,
    ) -> Result<Vec<Token<'a>>, Located> {
        let mut tokens = Vec::new();
        while let Some(next) = self.text[self.at..].chars().next() {
            let (at, rest) = (self.at, &self.text[self.at..]);
            self.at += next.len_utf8();
            let next = plain_bracket(next);
            let kind = match next {
                '\n' if open.is_none() => Kind::Mark('\n'),
                '\\' if rest.starts_with("\\\n") => {
                    self.at += 1;
                    continue;
                }
                _ if is_blank(next) || is_quote(next) => continue,
                '(' | '[' | '{' | '<' => self.bracket(at, next, depth)?,
                ')' | ']' | '}' | '>' => {
                    return match open {
                        Some((_, open)) if closing(open) == next => Ok(tokens),
                        Some((_, open)) => wrong(
                            at,
                            format!(
                                "expected \"{}\" to close \"{open}\", but found \"{next}\"",
                                closing(open)
                            ),
                        ),
                        None => wrong(at, format!("this \"{next}\" closes no bracket")),
                    };
                }
                '.' | '…' if rest.starts_with("...") || next == '…' => {
                    return wrong(
                        at,
                        "\"...\" stands for data that was not printed: print or save all of it",
                    );
                }
                '.' | ':' if rest.starts_with("..") || rest.starts_with(":=") => {
                    self.at += 1;
                    Kind::Mark(if next == '.' { '.' } else { '=' })
                }
                '^' => self.power(at)?,
                '*' if rest.starts_with("**") => {
                    self.at += 1;
                    self.power(at)?
                }
                ',' | ';' | '=' | '|' | '*' | '~' | '!' | ':' => Kind::Mark(next),
                '0'..='9' | '-' | '−' => self.number(at)?,
                _ if next.is_alphabetic() || matches!(next, '_' | '@') => {
                    let length = rest
                        .find(|each: char| !(each.is_alphanumeric() || "_@.".contains(each)))
                        .unwrap_or(rest.len());
                    self.at = at + length.max(next.len_utf8());
                    Kind::Word(&self.text[at..self.at])
                }
                _ => {
                    return wrong(
                        at,
                        format!(
                            "unexpected \"{}\": write generators as cycles, like (1,2,3), or as rows of images",
                            next.escape_debug()
                        ),
                    );
                }
            };
            self.tokens += 1;
            if self.tokens > MOST_TOKENS || self.numbers > limits::GENERATOR_CELLS {
                return Err((
                    at,
                    Error::Limit(format!(
                        "the text has more than {MOST_TOKENS} cycles and rows or {} points, which is the limit",
                        limits::GENERATOR_CELLS
                    )),
                ));
            }
            if open.is_some() && (tokens.len() + 1).is_multiple_of(4 * limits::DEGREE) {
                // Only a matrix, whose rows end in semicolons, may have so many numbers in one bracket.
                point(
                    at,
                    tokens
                        .iter()
                        .rev()
                        .take_while(|token: &&Token<'_>| {
                            matches!(token.kind, Kind::Number(_) | Kind::Mark(','))
                        })
                        .count() as u64
                        / 2,
                )?;
            }
            tokens.push(Token { at, kind });
        }
        match open {
            Some((at, open)) => {
                wrong(at, format!("this \"{open}\" is never closed: add \"{}\"", closing(open)))
            }
            None => Ok(tokens),
        }
    }

    /// After `^`: an exponent, perhaps in brackets, or else the mark of conjugation.
    fn power(&mut self, at: usize) -> Result<Kind<'a>, Located> {
        let rest = self.text[self.at..].trim_start_matches(' ');
        let (rest, end) = match rest.strip_prefix(['(', '{']) {
            Some(inside) => (inside, if rest.starts_with('(') { ")" } else { "}" }),
            None => (rest, ""),
        };
        let unsigned = rest.strip_prefix(['-', '−', '+']).unwrap_or(rest);
        let after = unsigned.trim_start_matches(|each: char| each.is_ascii_digit());
        let Some(later) = after.strip_prefix(end).filter(|_| after.len() < unsigned.len()) else {
            return Ok(Kind::Mark('^'));
        };
        self.at = self.text.len() - later.len();
        match rest[..rest.len() - after.len()].replace('−', "-").parse() {
            Ok(exponent) => Ok(Kind::Power(exponent)),
            Err(_) => wrong(at, "this exponent is past 2^63, which is the limit"),
        }
    }

    fn number(&mut self, at: usize) -> Result<Kind<'a>, Located> {
        let rest = &self.text[at..];
        let mut length = 0;
        // GAP breaks long lines with a backslash, even inside a number.
        while let Some(next) = rest[length..].chars().next() {
            length += match next {
                '\\' if rest[length..].starts_with("\\\n") => 2,
                '.' if rest[length..].starts_with("..") => break,
                _ if next.is_ascii_alphanumeric() || ".+-−/".contains(next) => next.len_utf8(),
                _ => break,
            };
        }
        self.at = at + length;
        let written = rest[..length].replace("\\\n", "");
        match whole_number(&written) {
            // A catalog number may be large; `point` checks those that are points.
            Ok(number) if number < u16::MAX.into() => Ok(Kind::Number(number as u16)),
            Ok(number) => point(at, number).map(Kind::Number),
            Err(NotWhole::NoNumber) => {
                wrong(at, format!("\"{}\" is not a number", excerpt(&written)))
            }
            Err(why) => Err((at, why.explain(&written))),
        }
    }

    fn bracket(&mut self, at: usize, open: char, depth: usize) -> Result<Kind<'a>, Located> {
        if depth >= limits::NESTING {
            return Err((
                at,
                Error::Limit(format!(
                    "brackets are nested more than {} deep, which is the limit",
                    limits::NESTING
                )),
            ));
        }
        let mut kind = match self.plain_numbers(open) {
            Some(kind) => kind,
            None => simplified(open, self.until(Some((at, open)), depth + 1)?)?,
        };
        if let Kind::Numbers(open, numbers, _) = &mut kind {
            self.numbers += numbers.len();
            *open = if self.has_only_images && *open == '(' { '[' } else { *open };
        }
        Ok(kind)
    }

    /// The quick way through a bracket of short integers.
    fn plain_numbers(&mut self, open: char) -> Option<Kind<'a>> {
        let (mut numbers, mut value, mut has_commas, mut may_part) =
            (Vec::new(), None, false, false);
        for (offset, byte) in self.text[self.at..].bytes().enumerate() {
            if byte.is_ascii_digit() {
                value = Some(
                    value
                        .filter(|&value| value < 1000)
                        .map_or(value.map_or(0, |_| 10_000), |value: u16| 10 * value)
                        + u16::from(byte - b'0'),
                );
                may_part = true;
                continue;
            }
            numbers.extend(value.take());
            if numbers.len() > limits::DEGREE {
                break;
            }
            match byte {
                b' ' | b'\n' | b'\t' => {}
                b',' if std::mem::take(&mut may_part) => has_commas = true,
                _ if char::from(byte) == closing(open)
                    && numbers.iter().all(|&number| number < 10_000) =>
                {
                    self.at += offset + 1;
                    return Some(Kind::Numbers(open, numbers.into(), has_commas));
                }
                _ => break,
            }
        }
        None
    }
}

/// Turns a bracket of numbers and commas, or a range `[a..b]`, into its numbers.
fn simplified(open: char, tokens: Vec<Token<'_>>) -> Result<Kind<'_>, Located> {
    let number =
        |token: &Token<'_>| if let Kind::Number(number) = token.kind { Some(number) } else { None };
    let numbers: Vec<u16> = tokens.iter().filter_map(number).collect();
    if let ([.., dots, end], &[first, .., last]) = (&tokens[..], &numbers[..])
        && dots.is('.')
        && tokens.len() == 2 * numbers.len() - 1
        && numbers.len() <= 3
    {
        point(end.at, first.max(last).into())?;
        let step = if numbers.len() == 3 { i32::from(numbers[1]) - i32::from(first) } else { 1 };
        let count =
            (i32::from(last) - i32::from(first)).checked_div(step).map_or(0, |steps| steps + 1);
        return Ok(Kind::Numbers(
            open,
            (0..count).map(|index| (i32::from(first) + index * step) as u16).collect(),
            true,
        ));
    }
    if !tokens.iter().all(|token| token.is(',') || number(token).is_some()) {
        return Ok(Kind::Bracket(open, tokens.into()));
    }
    let gap = tokens
        .first()
        .filter(|first| first.is(','))
        .or(tokens.windows(2).find(|pair| pair[0].is(',') && pair[1].is(',')).map(|pair| &pair[1]));
    if let Some(comma) = gap {
        return wrong(comma.at, "a number is missing before this comma");
    }
    let has_commas = numbers.len() < tokens.len();
    Ok(Kind::Numbers(open, numbers.into(), has_commas))
}
