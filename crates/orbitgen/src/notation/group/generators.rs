//! The grammar of generators, in the notation of any system.
//!
//! Round brackets hold a cycle, and square or curly ones images. Cycles side by side are one
//! generator, and so is a list of cycles inside a list. A name before a bracket only says which
//! of these its arguments are.
//!
//! ```text
//! list:      a row of bare numbers is one generator; otherwise read each item between commas
//! item:      cycles side by side, images, a bracket (a list, one level deeper), a call, a name,
//!            or a word in these
//! ```
//!
//! On entry the brackets are matched, comments and prompts are blanked out, and the tokens are in
//! the order of the text. Points stay as written: the base and the degree are settled afterwards.

use super::constructors::{Role, role, set_named};
use super::tokens::{Kind, Token};
use super::words::is_operator;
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
    /// The name that it was given, if the user may well have left it unused.
    pub name: Option<String>,
    /// Whether it is a list of cycles, which is one generator inside another list.
    pub is_cycle_list: bool,
}

#[derive(Default)]
pub(crate) struct Interpreter<'a> {
    pub text: &'a str,
    /// Whether `G.1` is G's first generator as written. Sage counts from 0, and sorts them.
    is_magma: bool,
    pub imports_sympy: bool,
    /// The statements so far, each with whether a later one has used it.
    pub values: Vec<(Value, bool)>,
    pub variables: FxHashMap<&'a str, usize>,
    /// Whether the notation is SymPy's, which counts from 0.
    pub is_sympy: bool,
    pub names_zero: bool,
    /// The words in front of generators that were passed over.
    pub labels: Vec<&'a str>,
    pub copied_cells: usize,
}

impl<'a> Interpreter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            is_magma: text.contains(":="),
            imports_sympy: text.contains("sympy"),
            ..Self::default()
        }
    }

    /// Items parted by commas. `depth` counts the lists around them.
    pub(super) fn list(
        &mut self,
        tokens: &[Token<'a>],
        depth: usize,
        into: &mut Value,
    ) -> Read<()> {
        if let Some(pair) =
            tokens.windows(2).find(|pair| depth > 0 && pair.iter().all(|each| each.is(',')))
        {
            return wrong(pair[1].at, "a generator is missing before this comma");
        }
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
        if tokens.iter().any(is_operator) {
            return self.word(tokens, into);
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
                        None => into.generators.push(Written::tuple(token.at, points)),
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
                Kind::Bracket('(', inside)
                    if inside.iter().any(is_operator)
                        && !inside.iter().any(|each| each.is(',')) =>
                {
                    self.word(inside, into)?
                }
                Kind::Bracket(open, inside) if depth == 0 => {
                    into.is_group |= *open == '<';
                    self.list(inside, 1, into)?
                }
                Kind::Bracket(_, inside)
                    if inside.iter().all(|each| {
                        each.is(',') || matches!(each.kind, Kind::Numbers('(', ..))
                    }) =>
                {
                    into.generators.push(cycles(token.at, &inside[..])?);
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
                    match (rest.first().filter(|next| is_call(token, next)), role(name)) {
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
                        _ => self.variable(token.at, name, depth, into)?,
                    }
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

    /// A name that was given earlier, or Magma's `G.1` for a generator of G.
    fn variable(&mut self, at: usize, name: &str, depth: usize, into: &mut Value) -> Read<()> {
        let numbered = name.rsplit_once('.').and_then(|(owner, number)| {
            Some((*self.variables.get(owner)?, number.parse::<usize>().ok()))
        });
        let (index, number) = match (self.variables.get(name), numbered) {
            (Some(&index), _) => (index, None),
            (None, Some((index, Some(number)))) if self.is_magma => (index, Some(number)),
            _ => return unknown(at, name),
        };
        let (value, is_used) = &mut self.values[index];
        *is_used = true;
        self.copied_cells +=
            value.generators.iter().map(|each| each.numbers.len() + 64).sum::<usize>();
        check_size(self.copied_cells / 64, 0)?;
        into.degree = into.degree.max(value.degree);
        match number.map(|number| value.generators.get(number.wrapping_sub(1))) {
            Some(Some(generator)) => into.generators.push(generator.clone()),
            Some(None) => {
                return wrong(at, format!("there is no generator {}: write it out", excerpt(name)));
            }
            None if value.is_cycle_list && depth > 0 => {
                let mut whole = Written::cycle(at, &[]);
                value.generators.iter().for_each(|each| whole.push_cycle(each.at, &each.numbers));
                into.generators.push(whole);
            }
            None => {
                into.generators.extend(value.generators.iter().cloned());
                into.is_group |= value.is_group;
                return set_named(at, value.named.clone(), into);
            }
        }
        Ok(())
    }
}

pub(super) fn unknown<T>(at: usize, name: &str) -> Read<T> {
    let family = match name.to_uppercase().as_str() {
        "PGL" | "PSL" | "PGAMMAL" | "PΓL" | "GL" | "SL" | "PG" => {
            "projective:D,Q has all collineations of PG(D,Q), with D one less than the size of the matrices"
        }
        "AGL" | "ASL" | "AGAMMAL" | "AΓL" | "AG" => "affine:D,Q has all collineations of AG(D,Q)",
        _ => "",
    };
    if !family.is_empty() {
        return wrong(
            at,
            format!("unknown name \"{name}\": give its generators, or use a family. {family}"),
        );
    }
    wrong(
        at,
        format!(
            "unknown name \"{}\": points must be numbers, and a group its generators or a name such as cyclic:4 or Sym(4). A label needs a colon after it, and a title # before it",
            excerpt(name)
        ),
    )
}

/// Whether a word is applied to the bracket after it, and is not just a label for it.
pub(super) fn is_call(word: &Token<'_>, next: &Token<'_>) -> bool {
    let (Kind::Word(name), Kind::Numbers(..) | Kind::Bracket(..)) = (&word.kind, &next.kind) else {
        return false;
    };
    // As in `PSL (2,7)` and `D (4)`.
    let is_acronym = name.chars().take(2).filter(|each| each.is_uppercase()).count() == 2;
    let takes_one_number = matches!(&next.kind, Kind::Numbers('(', numbers, _) if numbers.len() == 1)
        && !name.ends_with(|each: char| each.is_ascii_digit());
    role(name).is_some()
        || word.at + name.len() == next.at
        || matches!(next.kind, Kind::Bracket('(', _))
        || name.len() > 3 && name.contains(char::is_uppercase) && !name.starts_with("Gen")
        || (is_acronym || takes_one_number || ["Sp", "Sz"].contains(name))
            && matches!(next.kind, Kind::Numbers('(', ..))
}

fn is_below(token: &Token<'_>, bound: u16) -> bool {
    !matches!(&token.kind, Kind::Numbers(_, points, _) if points.iter().any(|&point| point >= bound))
}

/// One generator, from cycles in any kind of bracket.
pub(super) fn cycles<'t, 'a: 't>(
    at: usize,
    tokens: impl IntoIterator<Item = &'t Token<'a>>,
) -> Read<Written> {
    let mut written = Written::cycle(at, &[]);
    for token in tokens.into_iter().filter(|token| !token.is(',')) {
        let Kind::Numbers(_, points, _) = &token.kind else {
            return wrong(token.at, "expected a cycle of numbers");
        };
        written.push_cycle(token.at, points);
    }
    Ok(written)
}
