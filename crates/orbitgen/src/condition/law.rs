//! Laws of a binary operation: their text, and their value on a table that may have gaps.
//!
//! ```text
//! law     = [literal ("," literal)* "->"] literal
//! literal = term ("=" | "!=") term
//! term    = atom ["*" atom]
//! atom    = letter | number | "(" term ")"
//! ```

use super::parse::pointing;
use crate::error::{Error, Result};
use crate::limits;

/// A table has at most this many elements, since its triples are the points of a group.
pub(crate) const MOST_ELEMENTS: usize = 16;
/// The value of a gap, and of every product with a gap.
pub(crate) const UNKNOWN: u8 = MOST_ELEMENTS as u8;
const MOST_LETTERS: usize = 16;
const MOST_SUBTERMS: usize = 64;

/// The product of a and b is at `cell(a, b)`. All else is [`UNKNOWN`].
pub(crate) type Table = [u8; 1024];
/// The value of each subterm of a law.
pub(crate) type Values = [u8; MOST_SUBTERMS];

#[inline(always)]
pub(crate) fn cell(left: u8, right: u8) -> usize {
    (usize::from(left) << 5 | usize::from(right)) % size_of::<Table>()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subterm {
    /// Letters are numbered as they first appear.
    Letter(u8),
    Element(u8),
    /// Of two earlier subterms.
    Product(u8, u8),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub sides: [u8; 2],
    pub is_equation: bool,
}

/// A clause: for all values of the letters, one of the literals holds.
#[derive(Clone, Debug)]
pub(crate) struct Law {
    pub subterms: Vec<Subterm>,
    pub literals: Vec<Literal>,
    pub letters: usize,
}

impl Literal {
    /// `None` while a side is not known.
    #[inline(always)]
    pub fn holds(self, values: &Values) -> Option<bool> {
        let [left, right] = self.sides.map(|side| values[usize::from(side) % MOST_SUBTERMS]);
        if left == UNKNOWN || right == UNKNOWN {
            None
        } else {
            Some((left == right) == self.is_equation)
        }
    }
}

impl Law {
    /// For tables with `size` elements.
    pub fn parse(text: &str, size: usize) -> Result<Self> {
        let mut parser = LawParser { text, at: 0, size, letters: Vec::new(), subterms: Vec::new() };
        let literals = parser.law().map_err(|fault| pointing(text, "a law", fault))?;
        Ok(Self { subterms: parser.subterms, literals, letters: parser.letters.len() })
    }

    /// Each choice of values for the letters, with four bits for each letter.
    pub fn instances(&self, size: usize) -> impl Iterator<Item = u64> + use<> {
        let (letters, size) = (self.letters as u32, size as u64);
        (0..size.pow(letters)).map(move |number| {
            (0..letters)
                .fold(0, |all, letter| all | (number / size.pow(letter) % size) << (4 * letter))
        })
    }

    #[inline(always)]
    pub fn evaluate(&self, instance: u64, table: &Table, values: &mut Values) {
        for (index, subterm) in self.subterms.iter().enumerate() {
            let of = |earlier: u8| values[usize::from(earlier) % MOST_SUBTERMS];
            values[index % MOST_SUBTERMS] = match *subterm {
                Subterm::Letter(letter) => (instance >> (4 * letter)) as u8 % 16,
                Subterm::Element(element) => element,
                Subterm::Product(left, right) => table[cell(of(left), of(right))],
            };
        }
    }

    /// Whether the known products already break it.
    pub fn is_broken(&self, table: &Table, size: usize) -> bool {
        let mut values = [UNKNOWN; MOST_SUBTERMS];
        self.instances(size).any(|instance| {
            self.evaluate(instance, table, &mut values);
            self.literals.iter().all(|literal| literal.holds(&values) == Some(false))
        })
    }

    pub fn elements(&self) -> impl Iterator<Item = usize> + '_ {
        self.subterms.iter().filter_map(|subterm| match *subterm {
            Subterm::Element(element) => Some(element.into()),
            _ => None,
        })
    }
}

type Parsed<T> = std::result::Result<T, (usize, Error)>;

struct LawParser<'a> {
    text: &'a str,
    at: usize,
    size: usize,
    letters: Vec<char>,
    subterms: Vec<Subterm>,
}

impl<'a> LawParser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings.iter().find(|own| rest.starts_with(**own));
        self.at += found.map_or(0, |own| own.len());
        found.is_some()
    }

    fn wrong<T>(&self, cause: impl Into<String>) -> Parsed<T> {
        Err((self.at, Error::Input(cause.into())))
    }

    fn past_limit<T>(&self, cause: String) -> Parsed<T> {
        Err((self.at, Error::Limit(format!("{cause}, which is the limit"))))
    }

    fn law(&mut self) -> Parsed<Vec<Literal>> {
        let mut literals = vec![self.literal()?];
        while self.eat(&[","]) {
            literals.push(self.literal()?);
        }
        if self.eat(&["->", "→"]) {
            literals
                .iter_mut()
                .for_each(|hypothesis| hypothesis.is_equation = !hypothesis.is_equation);
            literals.push(self.literal()?);
        } else if literals.len() > 1 {
            return self
                .wrong("expected \"->\" after the hypotheses: give separate laws one by one");
        }
        if !self.rest().is_empty() {
            return self.wrong("expected the end of the law");
        }
        Ok(literals)
    }

    fn literal(&mut self) -> Parsed<Literal> {
        let left = self.term(0)?;
        let is_equation = self.eat(&["==", "="]);
        if !is_equation && !self.eat(&["!=", "≠"]) {
            return self.wrong("expected \"*\", \"=\" or \"!=\"");
        }
        Ok(Literal { sides: [left, self.term(0)?], is_equation })
    }

    fn term(&mut self, depth: usize) -> Parsed<u8> {
        let left = self.atom(depth)?;
        if !self.eat(&["*"]) {
            return Ok(left);
        }
        let right = self.atom(depth)?;
        if self.rest().starts_with('*') {
            return self.wrong("a product of three has two readings: add brackets, as in (a*b)*c");
        }
        self.number(Subterm::Product(left, right))
    }

    fn atom(&mut self, depth: usize) -> Parsed<u8> {
        if depth > limits::NESTING {
            return self
                .past_limit(format!("brackets are nested more than {} deep", limits::NESTING));
        }
        if self.eat(&["("]) {
            let inside = self.term(depth + 1)?;
            return if self.eat(&[")"]) {
                Ok(inside)
            } else {
                self.wrong("expected \"*\" or \")\"")
            };
        }
        let rest = self.rest();
        let word = &rest[..rest.find(|each: char| !each.is_alphanumeric()).unwrap_or(rest.len())];
        let subterm = match Vec::from_iter(word.chars())[..] {
            [] => return self.wrong("expected a letter, a number or a bracket"),
            [letter] if letter.is_alphabetic() => self.letter(letter)?,
            _ if !word.bytes().all(|byte| byte.is_ascii_digit()) => {
                return self.wrong("a name is one letter, and a product needs its \"*\"");
            }
            _ => match word.parse::<u8>() {
                Ok(element) if usize::from(element) < self.size => Subterm::Element(element),
                _ => {
                    return self.wrong(format!(
                        "there is no element {word}: they are 0 to {}",
                        self.size - 1
                    ));
                }
            },
        };
        let number = self.number(subterm);
        self.at += word.len();
        number
    }

    fn letter(&mut self, letter: char) -> Parsed<Subterm> {
        let number =
            self.letters.iter().position(|&own| own == letter).unwrap_or(self.letters.len());
        if number == self.letters.len() {
            self.letters.push(letter);
        }
        let instances = (self.size as u128).pow(self.letters.len() as u32);
        if self.letters.len() > MOST_LETTERS || instances > limits::LAW_INSTANCES as u128 {
            return self.past_limit(format!(
                "too many letters to check: a law may have {MOST_LETTERS}, with {} choices of their values",
                limits::LAW_INSTANCES
            ));
        }
        Ok(Subterm::Letter(number as u8))
    }

    /// Equal subterms share a number.
    fn number(&mut self, subterm: Subterm) -> Parsed<u8> {
        let number =
            self.subterms.iter().position(|&own| own == subterm).unwrap_or(self.subterms.len());
        if number == MOST_SUBTERMS {
            return self
                .past_limit(format!("the law has more than {MOST_SUBTERMS} different subterms"));
        }
        if number == self.subterms.len() {
            self.subterms.push(subterm);
        }
        Ok(number as u8)
    }
}
