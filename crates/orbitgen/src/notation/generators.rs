//! The grammar of generators, in the notation of any system.
//!
//! Round brackets hold a cycle, and square or curly ones images. Cycles side by side are one
//! generator, and so is a list of cycles inside a list. A name before a bracket only says which
//! of these its arguments are.

use super::table::Located;
use super::text::excerpt;
use super::tokens::{Kind, Token, wrong};
use super::written::{Written, check_size};
use crate::group::families;
use crate::{Group, Result};
use rustc_hash::FxHashMap;

type Read<T> = std::result::Result<T, Located>;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Makes a group of its arguments, after perhaps a degree or an overgroup.
    Group,
    /// Makes one permutation.
    Permutation,
    /// Makes one permutation, from cycles in any kind of bracket.
    Cycles,
    /// Only converts its argument.
    Container,
    Named,
}

fn role(name: &str) -> Option<Role> {
    let name = name.rsplit('.').next().unwrap_or(name).replace(['_', '@'], "").to_lowercase();
    Some(match name.as_str() {
        "group"
        | "permutationgroup"
        | "permgroup"
        | "groupwithgenerators"
        | "groupbygenerators"
        | "subgroup"
        | "subgroupnc"
        | "sub" => Role::Group,
        "permutation" | "perm" | "permlist" | "permutationgroupelement" | "cycle" => {
            Role::Permutation
        }
        "cycles" | "cperm" => Role::Cycles,
        "vecsmall" | "vec" | "mat" | "array" | "asarray" | "matrix" | "list" | "tuple" | "set"
        | "permgroupelem" => Role::Container,
        _ => return named_family(&name).map(|_| Role::Named),
    })
}

fn named_family(name: &str) -> Option<&'static str> {
    let name = name.replace('_', "").to_lowercase();
    let stem =
        name.strip_suffix("permutationgroup").or(name.strip_suffix("group")).unwrap_or(&name);
    let families = ["symmetric", "alternating", "cyclic", "dihedral", "mathieu", "transitive"];
    families.into_iter().find(|&family| {
        family == stem || ["sym", "alt"].contains(&stem) && family.starts_with(stem)
    })
}

/// Whether the text, after perhaps `name =`, calls a function that the grammar knows.
pub(crate) fn starts_with_constructor(text: &str) -> bool {
    let name = text
        .split_once(['(', '[', '<'])
        .map(|(name, _)| name.rsplit('=').next().unwrap_or(name).trim_start());
    name.is_some_and(|name| role(name).is_some())
}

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
    variables: FxHashMap<&'a str, usize>,
    /// Whether the notation is SymPy's, which counts from 0.
    pub is_sympy: bool,
    copied_cells: usize,
}

impl<'a> Interpreter<'a> {
    /// `indent` gives the indentation of the line that an offset is on.
    pub fn run(&mut self, tokens: &[Token<'a>], indent: impl Fn(usize) -> usize) -> Read<()> {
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
        let is_label = |pair: &[Token<'a>]| matches!(pair[0].kind, Kind::Word(word) if !self.variables.contains_key(word) && !is_call(word, &pair[1]));
        let labels = tokens.windows(2).take_while(|pair| is_label(pair)).count();
        let is_cell_label = matches!(tokens, [Token { kind: Kind::Word(word), .. }] if word.ends_with(|each: char| each.is_ascii_digit()));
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
    fn list(&mut self, tokens: &[Token<'a>], depth: usize, into: &mut Value) -> Read<()> {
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

    fn item(&mut self, mut tokens: &[Token<'a>], depth: usize, into: &mut Value) -> Read<()> {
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

    fn keyword(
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
    fn overgroup(&mut self, tokens: &[Token<'a>], into: &mut Value) -> Read<()> {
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
    fn call(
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
                self.is_sympy |= name.ends_with("PermutationGroup") && has_spaced_cycle(inside);
                self.list(inside, 0, into)?;
            }
            Role::Container => self.list(inside, depth, into)?,
            _ => return self.permutation(at, role, inside, into),
        }
        Ok(false)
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
                into.generators.push(cycles(at, list)?);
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

fn is_call(name: &str, next: &Token<'_>) -> bool {
    matches!(next.kind, Kind::Numbers(..) | Kind::Bracket(..))
        && (role(name).is_some()
            || matches!(next.kind, Kind::Bracket('(', _))
            || name.len() > 3 && name.contains(char::is_uppercase) && !name.starts_with("Gen"))
}

fn is_below(token: &Token<'_>, bound: u16) -> bool {
    !matches!(&token.kind, Kind::Numbers(_, points, _) if points.iter().any(|&point| point >= bound))
}

fn has_spaced_cycle(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Numbers('(', points, has_commas) => points.len() > 1 && !has_commas,
        Kind::Bracket(_, inside) => has_spaced_cycle(inside),
        _ => false,
    })
}

/// One generator, from cycles in any kind of bracket.
fn cycles(at: usize, tokens: &[Token<'_>]) -> Read<Written> {
    let mut written = Written::cycle(at, &[]);
    for token in tokens.iter().filter(|token| !token.is(',')) {
        let Kind::Numbers(_, points, _) = &token.kind else {
            return wrong(token.at, "expected a cycle of numbers");
        };
        written.push_cycle(token.at, points);
    }
    Ok(written)
}

fn set_named(at: usize, group: Option<Group>, into: &mut Value) -> Read<()> {
    if group.is_some() && std::mem::replace(&mut into.named, group).is_some() {
        return wrong(at, "here is a second group: give one, or combine them as product(G,H)");
    }
    Ok(())
}

fn named(at: usize, name: &str, arguments: &Token<'_>, into: &mut Value) -> Read<()> {
    let family = named_family(name.rsplit('.').next().unwrap_or(name)).unwrap_or_default();
    into.is_group = true;
    let numbers: Vec<usize> = match &arguments.kind {
        Kind::Numbers(_, numbers, _) => numbers.iter().map(|&number| number.into()).collect(),
        Kind::Bracket(_, inside) => match &inside[..] {
            [
                Token { kind: Kind::Word("IsPermGroup" | "PermGroup" | "GrpPerm"), .. },
                _,
                Token { kind: Kind::Number(size), .. },
            ] => vec![usize::from(*size)],
            [Token { kind: Kind::Numbers(_, points, _), .. }]
                if matches!(family, "symmetric" | "alternating") =>
            {
                let size = points.len();
                let cycles = match family {
                    "symmetric" => [&points[..], &points[..size.min(2)]],
                    _ if size < 3 => [&points[..size.min(1)], &points[size.saturating_sub(1)..]],
                    _ => [&points[1 - size % 2..], &points[..3]],
                };
                into.generators.extend(cycles.map(|cycle| Written::cycle(at, cycle)));
                return Ok(());
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    let group: Result<Group> = match (family, &numbers[..]) {
        ("symmetric", &[degree]) => families::symmetric(degree),
        ("alternating", &[degree]) => families::alternating(degree),
        ("cyclic", &[degree]) => families::cyclic(degree),
        ("mathieu", &[degree]) => families::mathieu(degree),
        ("transitive", &[degree, number]) => Group::transitive(degree, number),
        ("dihedral", &[size]) => {
            return wrong(
                at,
                format!(
                    "{name}({size}) is ambiguous: {size} is the order in GAP and OSCAR, and the degree in Sage and Magma. Write dihedral:N for N points"
                ),
            );
        }
        _ => {
            return wrong(
                at,
                format!(
                    "cannot follow the arguments of {}: write {family}:N, or a catalog name such as 5T2",
                    excerpt(name)
                ),
            );
        }
    };
    set_named(at, Some(group.map_err(|error| (at, error))?), into)
}
