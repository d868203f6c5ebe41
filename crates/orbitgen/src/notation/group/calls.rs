//! The arguments of a constructor: degrees, overgroups, keywords and permutations.

use super::constructors::{Role, named, named_family};
use super::generators::{Interpreter, Read, Value, cycles};
use super::tokens::{Kind, Token};
use super::written::Written;
use crate::notation::text::{excerpt, is_quote, wrong};

impl<'a> Interpreter<'a> {
    pub(super) fn keyword(
        &mut self,
        at: usize,
        keyword: &str,
        argument: &[Token<'a>],
        into: &mut Value,
    ) -> Read<()> {
        let counts_up = |points: &[u16]| {
            points.first().is_some_and(|&first| first < 2)
                && points.windows(2).all(|pair| pair[0] + 1 == pair[1])
        };
        match (keyword, argument.last().map(|token| &token.kind)) {
            ("dtype" | "canonicalize" | "check", _) => {}
            ("gens" | "generators", _) => return self.list(argument, 0, into),
            ("size" | "degree", Some(&Kind::Number(degree))) => {
                self.is_sympy |= keyword == "size";
                into.degree = into.degree.max(Some(degree.into()));
            }
            ("domain", Some(Kind::Numbers('[', points, _))) if counts_up(points) => {
                self.is_sympy |= points[0] == 0;
                into.degree = Some(points.len());
            }
            _ => {
                return wrong(
                    at,
                    format!(
                        "cannot follow the argument \"{}\": leave it out, and number the points 1 to n",
                        excerpt(keyword)
                    ),
                );
            }
        }
        Ok(())
    }

    /// A degree, or a group that only says where the permutations live.
    pub(super) fn overgroup(&mut self, tokens: &[Token<'a>], into: &mut Value) -> Read<()> {
        let mut overgroup = Value::default();
        match tokens {
            [Token { kind: Kind::Number(degree), .. }] => {
                overgroup.degree = Some(usize::from(*degree))
            }
            _ => self.item(tokens, 0, &mut overgroup)?,
        }
        let largest = overgroup
            .generators
            .iter()
            .flat_map(|each| &each.numbers)
            .max()
            .map(|&point| usize::from(point));
        into.degree = overgroup
            .degree
            .or(overgroup.named.map(|group| group.degree()))
            .or(largest)
            .max(into.degree);
        Ok(())
    }

    /// Returns whether more cycles may follow, as in SymPy's `Permutation(0,1)(2,3)`.
    pub(super) fn call(
        &mut self,
        at: usize,
        name: &str,
        role: Role,
        arguments: &Token<'a>,
        depth: usize,
        into: &mut Value,
    ) -> Read<bool> {
        let mut inside: &[Token<'a>] = match (&arguments.kind, role) {
            (_, Role::Named) => return named(at, name, arguments, into).map(|()| false),
            (Kind::Numbers(open, numbers, _), Role::Permutation | Role::Cycles) if *open == '(' => {
                self.is_sympy |= ["Permutation", "Cycle"].iter().any(|sympy| name.ends_with(sympy));
                into.generators.push(Written::cycle(at, numbers));
                return Ok(true);
            }
            (Kind::Bracket(_, inside), _) => inside,
            (Kind::Numbers(_, numbers, _), _) if numbers.is_empty() => &[],
            _ => std::slice::from_ref(arguments),
        };
        if name == "list" && matches!(inside.first().map(|first| &first.kind), Some(Kind::Word(_)))
        {
            return self.singular_list(at, inside, depth, into).map(|()| false);
        }
        let first_comma = inside.iter().position(|token| token.is(','));
        let takes_overgroup = name.to_lowercase().starts_with("sub")
            || match &inside[..first_comma.unwrap_or(0)] {
                [Token { kind: Kind::Number(_), .. }] => {
                    role == Role::Group
                        && !matches!(inside.get(2).map(|next| &next.kind), Some(Kind::Number(_)))
                }
                [Token { kind: Kind::Word(word), .. }, ..] => {
                    matches!(role, Role::Permutation | Role::Cycles)
                        && (self.variables.contains_key(word) || named_family(word).is_some())
                }
                _ => false,
            };
        if let Some(mark) = inside
            .iter()
            .position(|token| token.is('|'))
            .or(first_comma.filter(|_| takes_overgroup))
        {
            self.overgroup(&inside[..mark], into)?;
            inside = &inside[mark + 1..];
        } else if let Some((owner, _)) =
            name.rsplit_once('.').filter(|(owner, _)| self.variables.contains_key(owner))
        {
            self.overgroup(
                &[Token {
                    at,
                    kind: Kind::Word(
                        self.variables.get_key_value(owner).map_or("", |(key, _)| key),
                    ),
                }],
                into,
            )?;
        }
        match role {
            Role::Group => {
                into.is_group = true;
                let is_magma = matches!(arguments.kind, Kind::Bracket('<', _));
                if is_magma {
                    refuse_commutators(inside)?;
                }
                self.is_sympy |= name.ends_with("PermutationGroup")
                    && (any_cycle(inside, &|_, points, has_commas| {
                        points.len() > 1 && !has_commas
                    }) || !is_magma && self.has_only_sizes(inside));
                self.list(inside, 0, into)?;
            }
            Role::Container => self.list(inside, depth, into)?,
            _ => return self.permutation(at, role, inside, into),
        }
        Ok(false)
    }

    /// SymPy prints the identity on 4 points as `(3)`. Sage would have quotes or a comma.
    fn has_only_sizes(&self, tokens: &[Token<'a>]) -> bool {
        let is_size = |at: usize, points: &[u16], has_commas: bool| {
            points.len() == 1 && !has_commas && !self.text[..at].ends_with(is_quote)
        };
        any_cycle(tokens, &is_size)
            && !any_cycle(tokens, &|at, points, has_commas| !is_size(at, points, has_commas))
    }

    /// Singular has no brackets but `list(…)`: a list of generators, each a list of cycles.
    fn singular_list(
        &mut self,
        at: usize,
        inside: &[Token<'a>],
        depth: usize,
        into: &mut Value,
    ) -> Read<()> {
        let is_word =
            |token: &&Token<'_>| matches!(token.kind, Kind::Word("list")) || token.is(',');
        let mut lists = inside.iter().filter(|token| !is_word(token));
        if depth > 0 && lists.all(|token| matches!(token.kind, Kind::Numbers('(', ..))) {
            into.generators.push(cycles(at, inside.iter().filter(|token| !is_word(token)))?);
            return Ok(());
        }
        // `list(gens)` only converts.
        self.list(inside, depth + usize::from(inside.len() > 1), into)
    }

    fn permutation(
        &mut self,
        at: usize,
        role: Role,
        mut inside: &[Token<'a>],
        into: &mut Value,
    ) -> Read<bool> {
        while let [rest @ .., comma, Token { kind: Kind::Word(keyword), at }, mark, _] = inside
            && comma.is(',')
            && mark.is('=')
        {
            self.keyword(*at, keyword, &inside[inside.len() - 1..], into)?;
            inside = rest;
        }
        match inside {
            [Token { kind: Kind::Numbers('[' | '{', images, _), .. }]
                if role == Role::Permutation =>
            {
                into.generators.push(Written::images(at, images.to_vec()))
            }
            [Token { kind: Kind::Bracket(_, list), .. }] => {
                self.is_sympy |=
                    role == Role::Permutation && matches!(list[0].kind, Kind::Numbers('[', ..));
                into.generators.push(cycles(at, &list[..])?);
            }
            [Token { kind: Kind::Number(_), .. }, ..] => {
                let points =
                    inside.iter().filter(|token| !token.is(',')).map(|token| match token.kind {
                        Kind::Number(point) => Ok(point),
                        _ => wrong(token.at, "expected a point of the cycle"),
                    });
                into.generators.push(Written::cycle(at, &points.collect::<Read<Vec<u16>>>()?));
                return Ok(true);
            }
            _ => into.generators.push(cycles(at, inside)?),
        }
        Ok(false)
    }
}

/// Whether a cycle at any depth passes the test, given its place, its points and whether it has commas.
fn any_cycle(tokens: &[Token<'_>], test: &dyn Fn(usize, &[u16], bool) -> bool) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Numbers('(', points, has_commas) => test(token.at, points, *has_commas),
        Kind::Bracket(_, inside) => any_cycle(inside, test),
        _ => false,
    })
}

fn refuse_commutators(tokens: &[Token<'_>]) -> Read<()> {
    let is_pair = |token: &&Token<'_>| matches!(&token.kind, Kind::Bracket('(', inside) if inside.iter().any(|each| each.is(',')));
    tokens.iter().find(is_pair).map_or(Ok(()), |pair| {
        wrong(pair.at, "in Magma (a,b) is a commutator: write it as a^-1*b^-1*a*b")
    })
}
