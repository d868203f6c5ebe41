//! The grammar of generators, in the notation of any system.
//!
//! Round brackets hold a cycle, and square or curly ones images. Cycles side by side are one
//! generator, and so is a list of cycles inside a list. A name before a bracket only says which
//! of these its arguments are.
//!
//! ```text
//! cut the tokens into statements, at `;` and at line breaks that nothing continues
//! statement: drop `name =` and labels, read a list, and keep its value under that name
//! list:      a row of bare numbers is one generator; otherwise read each item between commas
//! item:      cycles side by side, images, a bracket (a list, one level deeper), a call or a name
//! ```
//!
//! On entry the brackets are matched, comments and prompts are blanked out, and the tokens are in
//! the order of the text. Points stay as written: the base and the degree are settled afterwards.

use super::constructors::{Role, role, set_named};
use super::tokens::{Kind, Token};
use super::written::{Written, check_size};
use crate::group::Group;
use crate::notation::text::{Located, excerpt, wrong};
use rustc_hash::FxHashMap;

pub(super) type Read<T> = std::result::Result<T, Located>;

/// What a statement stands for.
#[derive(Clone, Default)]
pub(crate) struct Value {
    pub at: usize,
    pub generators: Vec<Written>,
    /// Whether it was declared to be a group, and is not just some permutations.
    pub is_group: bool,
    pub named: Option<Group>,
    pub degree: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Interpreter<'a> {
    /// The statements so far, each with whether a later one has used it.
    pub values: Vec<(Value, bool)>,
    pub variables: FxHashMap<&'a str, usize>,
    /// Whether the notation is SymPy's, which counts from 0.
    pub is_sympy: bool,
    copied_cells: usize,
}

impl<'a> Interpreter<'a> {
    /// `indent` gives the indentation of the line that an offset is on.
    pub fn run(&mut self, tokens: &[Token<'a>], indent: impl Fn(usize) -> usize) -> Read<()> {
        debug_assert!(tokens.is_sorted_by_key(|token| token.at));
        let (mut start, mut own_indent) = (0, None);
        for (index, token) in tokens.iter().enumerate() {
            let so_far = &tokens[start..index];
            let ends = token.is('\n') && !so_far.is_empty() && {
                let last = so_far.iter().rfind(|token| !token.is('\n'));
                let own = *own_indent.get_or_insert_with(|| indent(so_far[0].at));
                let continues = tokens.get(index + 1).is_some_and(|next| {
                    !next.is('\n') && !matches!(next.kind, Kind::Word(_)) && indent(next.at) > own
                });
                !continues && !last.is_some_and(|last| last.is('=') || last.is('*'))
            };
            if ends || token.is(';') || token.is('\n') && so_far.is_empty() {
                self.statement(so_far)?;
                (start, own_indent) = (index + 1, None);
            }
        }
        self.statement(&tokens[start..])
    }

    fn statement(&mut self, mut tokens: &[Token<'a>]) -> Read<()> {
        let mut name = None;
        // `a := …`, `G<a,b> := …`, `g[1] = …`, `Generator 2: …`
        while let Some(mark) = tokens.iter().position(|token| token.is('=') || token.is(':')) {
            name = if let Kind::Word(word) = tokens[0].kind { Some(word) } else { None };
            if mark > 0
                && tokens[..mark].iter().any(|token| matches!(token.kind, Kind::Numbers('(', ..)))
            {
                return wrong(
                    tokens[mark].at,
                    "only a name may stand before this mark: give one generator or one group a line",
                );
            }
            tokens = &tokens[mark + 1..];
        }
        // A label in front, or the phrase that Sage prints.
        let is_label = |pair: &[Token<'a>]| match pair[0].kind {
            Kind::Word(word) => !self.variables.contains_key(word) && !is_call(word, &pair[1]),
            _ => false,
        };
        let labels = tokens.windows(2).take_while(|pair| is_label(pair)).count();
        let is_cell_label = match tokens {
            [Token { kind: Kind::Word(word), .. }] => {
                word.ends_with(|each: char| each.is_ascii_digit())
            }
            _ => false,
        };
        let is_declared = tokens[..labels].iter().any(
            |token| matches!(token.kind, Kind::Word(word) if word.eq_ignore_ascii_case("group")),
        );
        let Some(first) = tokens.first().filter(|_| !is_cell_label || name.is_some()) else {
            return Ok(());
        };
        let mut value = Value { at: first.at, is_group: is_declared, ..Value::default() };
        self.list(&tokens[labels..], 0, &mut value)?;
        self.variables.extend(name.map(|name| (name, self.values.len())));
        self.values.push((value, false));
        check_size(self.values.len(), 0)
    }

    /// Items parted by commas. `depth` counts the lists around them.
    pub(super) fn list(
        &mut self,
        tokens: &[Token<'a>],
        depth: usize,
        into: &mut Value,
    ) -> Read<()> {
        for row in tokens.split(|token| token.is(';')) {
            let numbers = row.iter().filter_map(|token| {
                if let Kind::Number(number) = token.kind { Some(number) } else { None }
            });
            let numbers: Vec<u16> = numbers.collect();
            if !numbers.is_empty()
                && numbers.len()
                    == row.iter().filter(|token| !token.is(',') && !token.is('\n')).count()
            {
                into.generators.push(Written::images(row[0].at, numbers));
            } else {
                row.split(|token| token.is(','))
                    .try_for_each(|item| self.item(item, depth, into))?;
            }
        }
        Ok(())
    }

    pub(super) fn item(
        &mut self,
        mut tokens: &[Token<'a>],
        depth: usize,
        into: &mut Value,
    ) -> Read<()> {
        if let [Token { kind: Kind::Word(keyword), .. }, mark, argument @ ..] = tokens
            && mark.is('=')
        {
            return self.keyword(tokens[0].at, keyword, argument, into);
        }
        // Magma's `Sym(4)!(1,2)`.
        if let Some(mark) = tokens.iter().position(|token| token.is('!')) {
            self.overgroup(&tokens[..mark], into)?;
            tokens = &tokens[mark + 1..];
        }
        let mut is_open = false;
        while let [token, rest @ ..] = tokens {
            tokens = rest;
            let was_open = std::mem::take(&mut is_open);
            match &token.kind {
                Kind::Mark('\n') => is_open = was_open,
                Kind::Mark('*')
                    if was_open
                        && matches!(
                            rest.first().map(|next| &next.kind),
                            Some(Kind::Numbers('(', ..) | Kind::Mark('\n'))
                        ) =>
                {
                    is_open = true
                }
                Kind::Numbers('(', points, has_commas) => {
                    match into.generators.last_mut().filter(|_| was_open) {
                        Some(open) => {
                            // SymPy states the degree by a first cycle of one point, the largest.
                            self.is_sympy |= !has_commas
                                && points.len() > 1
                                && open.numbers.len() == 1
                                && rest
                                    .iter()
                                    .chain([token])
                                    .all(|each| is_below(each, open.numbers[0]));
                            open.push_cycle(token.at, points);
                        }
                        None => into.generators.push(Written::cycle(token.at, points)),
                    }
                    is_open = true;
                }
                Kind::Numbers('[' | '{', images, _) => {
                    into.generators.push(Written::images(token.at, images.to_vec()))
                }
                Kind::Bracket('<', inside)
                    if inside.iter().any(|each| {
                        matches!(each.kind, Kind::Word("generators" | "group" | "size"))
                    }) =>
                {
                    return wrong(
                        token.at,
                        "this only describes a group: in GAP, print GeneratorsOfGroup(G) and paste that",
                    );
                }
                Kind::Bracket(_, inside) if depth == 0 => self.list(inside, 1, into)?,
                Kind::Bracket(_, inside)
                    if inside.iter().all(|each| {
                        each.is(',') || matches!(each.kind, Kind::Numbers('(', ..))
                    }) =>
                {
                    into.generators.push(cycles(token.at, inside)?);
                }
                Kind::Bracket('(', inside) => {
                    return match inside.iter().find(|each| matches!(each.kind, Kind::Word(_))) {
                        Some(word) => wrong(
                            word.at,
                            "points must be numbers: number the domain 1 to n, or pass the Sage group to the Python package",
                        ),
                        None => wrong(token.at, "a cycle holds only numbers"),
                    };
                }
                Kind::Bracket(..) => {
                    return wrong(
                        token.at,
                        "these nested lists could be cycles or images: write cycles in round brackets, like [[(1,2),(3,4)]]",
                    );
                }
                Kind::Word(name) => {
                    match (rest.first().filter(|next| is_call(name, next)), role(name)) {
                        (Some(arguments), Some(role)) => {
                            is_open = self.call(token.at, name, role, arguments, depth, into)?;
                            tokens = &rest[1..];
                        }
                        (Some(arguments), None) if self.variables.contains_key(name) => {
                            // Sage's `G((1,2))` and `G("(1,2)")`.
                            self.overgroup(std::slice::from_ref(token), into)?;
                            self.call(token.at, "", Role::Permutation, arguments, depth, into)?;
                            tokens = &rest[1..];
                        }
                        _ => self.variable(token.at, name, into)?,
                    }
                }
                Kind::Mark('*') => {
                    return wrong(
                        token.at,
                        "systems multiply permutations in opposite orders: write the product out as disjoint cycles",
                    );
                }
                _ => {
                    return wrong(
                        token.at,
                        "expected a generator here: cycles like (1,2,3)(4,5), or images like [2,3,1]",
                    );
                }
            }
        }
        Ok(())
    }

    fn variable(&mut self, at: usize, name: &str, into: &mut Value) -> Read<()> {
        let Some(&index) = self.variables.get(name) else {
            return wrong(
                at,
                format!(
                    "unknown name \"{}\": points must be numbers, and a group its generators or a name such as cyclic:4 or Sym(4)",
                    excerpt(name)
                ),
            );
        };
        let (value, is_used) = &mut self.values[index];
        *is_used = true;
        self.copied_cells +=
            value.generators.iter().map(|each| each.numbers.len() + 64).sum::<usize>();
        check_size(self.copied_cells / 64, 0)?;
        into.generators.extend(value.generators.iter().cloned());
        (into.is_group, into.degree) =
            (into.is_group || value.is_group, into.degree.max(value.degree));
        set_named(at, value.named.clone(), into)
    }
}

fn is_call(name: &str, next: &Token<'_>) -> bool {
    matches!(next.kind, Kind::Numbers(..) | Kind::Bracket(..))
        && (role(name).is_some()
            || matches!(next.kind, Kind::Bracket('(', _))
            || name.len() > 3 && name.contains(char::is_uppercase) && !name.starts_with("Gen"))
}

fn is_below(token: &Token<'_>, bound: u16) -> bool {
    !matches!(&token.kind, Kind::Numbers(_, points, _) if points.iter().any(|&point| point >= bound))
}

/// One generator, from cycles in any kind of bracket.
pub(super) fn cycles(at: usize, tokens: &[Token<'_>]) -> Read<Written> {
    let mut written = Written::cycle(at, &[]);
    for token in tokens.iter().filter(|token| !token.is(',')) {
        let Kind::Numbers(_, points, _) = &token.kind else {
            return wrong(token.at, "expected a cycle of numbers");
        };
        written.push_cycle(token.at, points);
    }
    Ok(written)
}
