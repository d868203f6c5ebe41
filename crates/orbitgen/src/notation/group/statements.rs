//! Statements: where one ends, the names that it gives, and the labels in front of it.
//!
//! A statement ends at `;`, and at a line break that nothing continues. Its value is kept under
//! its name, for later statements to use.

use super::generators::{Interpreter, Read, Value, is_call, unknown};
use super::tokens::{Kind, Token};
use super::written::check_size;
use crate::notation::text::{excerpt, is_missing, wrong};

fn word<'a>(token: &Token<'a>) -> Option<&'a str> {
    if let Kind::Word(word) = token.kind { Some(word) } else { None }
}

/// What stands before `=`, if it names things.
#[derive(Default)]
struct Names<'a> {
    whole: Option<&'a str>,
    /// For the generators in turn: `a, b = …` or `G<a,b> := …`.
    parts: Vec<&'a str>,
    /// False for `g[1] = …` and `Generator 1: …`, which later text cannot refer to one by one.
    is_variable: bool,
    is_singular_list: bool,
}

impl<'a> Names<'a> {
    fn read(tokens: &[Token<'a>], mark: &Token<'a>) -> Read<Self> {
        let numbers = |token: &Token<'_>| match &token.kind {
            Kind::Number(_) => 1,
            Kind::Numbers('(', ..) => 2,
            Kind::Numbers(_, numbers, _) => numbers.len(),
            Kind::Bracket(_, inside)
                if !inside.iter().all(|each| word(each).is_some() || each.is(',')) =>
            {
                2
            }
            _ => 0,
        };
        if tokens.iter().map(numbers).sum::<usize>() > 1 {
            return wrong(
                mark.at,
                "only a name may stand before this mark: give one generator or one group a line",
            );
        }
        let words: Vec<&str> = tokens.iter().filter_map(word).collect();
        let first = words.first().map(|name| name.trim_end_matches('.'));
        Ok(match tokens {
            _ if mark.is(':') => Self { whole: first, ..Self::default() },
            _ if tokens.iter().any(|token| token.is(',')) => {
                Self { parts: words, is_variable: true, ..Self::default() }
            }
            [_, Token { kind: Kind::Bracket('<', inside), .. }] => Self {
                whole: first,
                parts: inside.iter().filter_map(word).collect(),
                is_variable: true,
                is_singular_list: false,
            },
            // The words before the last are a type, as in Singular.
            _ if words.len() == tokens.len() => Self {
                whole: words.last().copied(),
                parts: Vec::new(),
                is_variable: true,
                is_singular_list: words.len() > 1 && first == Some("list"),
            },
            _ => Self { whole: first, ..Self::default() },
        })
    }
}

impl<'a> Interpreter<'a> {
    /// `indent` gives the indentation of the line that an offset is on.
    pub fn run(&mut self, tokens: &[Token<'a>], indent: impl Fn(usize) -> usize) -> Read<()> {
        debug_assert!(tokens.is_sorted_by_key(|token| token.at));
        let (mut start, mut own_indent) = (0, None);
        for (index, token) in tokens.iter().enumerate() {
            let (so_far, next) = (&tokens[start..index], tokens.get(index + 1));
            let ends = token.is('\n') && !so_far.is_empty() && {
                let last = so_far.iter().rfind(|token| !token.is('\n'));
                let own = *own_indent.get_or_insert_with(|| indent(so_far[0].at));
                let continues = next.is_some_and(|next| {
                    !next.is('\n') && word(next).is_none() && indent(next.at) > own
                });
                !continues && !last.is_some_and(|last| last.is('=') || last.is('*'))
            };
            // In `g1;(1,2)` the semicolon parts two cells.
            let is_cell_label = matches!(so_far, [only] if word(only).is_some_and(|label| self.is_label(label)))
                && token.is(';')
                && next
                    .is_some_and(|next| matches!(next.kind, Kind::Numbers(..) | Kind::Bracket(..)));
            if is_cell_label {
                self.labels.extend(word(&so_far[0]));
            } else if ends || token.is(';') || token.is('\n') && so_far.is_empty() {
                self.statement(so_far)?;
            } else {
                continue;
            }
            (start, own_indent) = (index + 1, None);
        }
        self.statement(&tokens[start..])
    }

    fn is_label(&self, word: &str) -> bool {
        !self.variables.contains_key(word) && !is_missing(word)
    }

    fn statement(&mut self, mut tokens: &[Token<'a>]) -> Read<()> {
        let mut names = Names::default();
        while let Some(mark) = tokens.iter().position(|token| token.is('=') || token.is(':')) {
            names = Names::read(&tokens[..mark], &tokens[mark])?;
            if tokens[mark].is('=') && tokens[mark + 1..].iter().all(|token| token.is('\n')) {
                return wrong(tokens[mark].at, "a generator or a group is missing after this mark");
            }
            tokens = &tokens[mark + 1..];
        }
        let Some(first) = tokens.first() else { return Ok(()) };
        // Labels, or the phrase that Sage prints. In an assignment, every word is code.
        let is_label = |pair: &&[Token<'a>]| {
            let is_code = is_call(&pair[0], &pair[1])
                || names.is_variable && pair[1].is(',')
                || matches!(pair[1].kind, Kind::Power(_) | Kind::Mark('*' | '^' | '!'));
            !is_code && word(&pair[0]).is_some_and(|label| self.is_label(label))
        };
        let (labels, tokens) = tokens.split_at(tokens.windows(2).take_while(is_label).count());
        let is_group =
            labels.iter().filter_map(word).any(|word| word.eq_ignore_ascii_case("group"));
        let mut value = Value { at: first.at, is_group, ..Value::default() };
        let is_nested = names.is_singular_list && tokens.iter().any(|token| token.is(','));
        self.list(tokens, usize::from(is_nested), &mut value)?;
        match labels.first().and_then(word).filter(|_| !is_group) {
            Some(label) if value.generators.is_empty() && !value.is_group => {
                return unknown(first.at, label);
            }
            label => self.labels.extend(label),
        }
        value.is_cycle_list = !value.is_group && is_cycle_list(tokens);
        self.keep(names, value)
    }

    fn keep(&mut self, names: Names<'a>, mut value: Value) -> Read<()> {
        self.names_zero |= value.generators.iter().any(|each| each.numbers.contains(&0));
        if !names.parts.is_empty()
            && value.named.is_none()
            && names.parts.len() != value.generators.len()
        {
            return wrong(
                value.at,
                format!(
                    "there are {} names for {} generators",
                    names.parts.len(),
                    value.generators.len()
                ),
            );
        }
        for (&name, generator) in names.parts.iter().zip(&value.generators) {
            let generators = vec![generator.clone()];
            let part = Value {
                at: generator.at,
                generators,
                degree: value.degree,
                name: Some(excerpt(name)),
                ..Value::default()
            };
            self.variables.insert(name, self.values.len());
            self.values.push((part, names.whole.is_some()));
        }
        if names.whole.is_none() && !names.parts.is_empty() {
            return Ok(());
        }
        // GAP and Sage echo what was just named.
        let numbers = |value: &Value| {
            Vec::from_iter(value.generators.iter().map(|each| each.numbers.clone()))
        };
        let echoed = self
            .values
            .last()
            .filter(|(last, _)| !value.is_group && numbers(last) == numbers(&value));
        value.name = match names.whole {
            Some(name) => names.is_variable.then(|| excerpt(name)),
            None => echoed.and_then(|(last, _)| last.name.clone()),
        };
        let is_used = names.whole.is_none() && value.name.is_some();
        self.variables.extend(names.whole.map(|name| (name, self.values.len())));
        self.values.push((value, is_used));
        check_size(self.values.len(), 0)
    }
}

/// `[(1,2),(3,4)]`, or Singular's `list(list(1,2),list(3,4))`.
pub(super) fn is_cycle_list(tokens: &[Token<'_>]) -> bool {
    let is_part = |token: &Token<'_>| {
        token.is(',') || matches!(token.kind, Kind::Numbers('(', ..) | Kind::Word("list"))
    };
    match tokens {
        [Token { kind: Kind::Bracket('[', inside), .. }]
        | [
            Token { kind: Kind::Word("list"), .. },
            Token { kind: Kind::Bracket('(', inside), .. },
        ] => {
            let is_cycle = |token: &Token<'_>| matches!(token.kind, Kind::Numbers(..));
            inside.iter().all(is_part) && !inside.windows(2).any(|pair| pair.iter().all(is_cycle))
        }
        _ => false,
    }
}
