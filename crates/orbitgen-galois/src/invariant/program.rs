//! Polynomials as straight-line programs: their evaluation in any ring, and their text.

use crate::ring::{Ring, power};

/// Operands are the numbers of earlier gates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Variable(usize),
    /// Each term with its coefficient.
    Sum(Vec<(usize, i64)>),
    /// Each factor with its exponent.
    Product(Vec<(usize, u32)>),
}

impl Gate {
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        let (terms, factors) = match self {
            Self::Variable(_) => (&[][..], &[][..]),
            Self::Sum(terms) => (&terms[..], &[][..]),
            Self::Product(factors) => (&[][..], &factors[..]),
        };
        terms.iter().map(|term| term.0).chain(factors.iter().map(|factor| factor.0))
    }

    pub fn renumbered(&self, number: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Variable(index) => Self::Variable(*index),
            Self::Sum(terms) => {
                Self::Sum(terms.iter().map(|term| (number(term.0), term.1)).collect())
            }
            Self::Product(factors) => {
                Self::Product(factors.iter().map(|factor| (number(factor.0), factor.1)).collect())
            }
        }
    }

    pub fn evaluate<'a, R: Ring<Element: 'a>>(
        &self,
        ring: &R,
        variable: impl Fn(usize) -> R::Element,
        value: impl Fn(usize) -> &'a R::Element,
    ) -> R::Element {
        match self {
            Self::Variable(index) => variable(*index),
            Self::Sum(terms) => {
                let add = |sum: Option<R::Element>, &(gate, coefficient): &(usize, i64)| match (
                    sum,
                    coefficient,
                ) {
                    (None, _) => Some(multiple(ring, coefficient, value(gate))),
                    (Some(sum), 1) => Some(ring.add(&sum, value(gate))),
                    (Some(sum), -1) => Some(ring.sub(&sum, value(gate))),
                    (Some(sum), _) => {
                        Some(ring.add(&sum, &multiple(ring, coefficient, value(gate))))
                    }
                };
                terms.iter().fold(None, add).unwrap_or_else(|| ring.integer(0))
            }
            Self::Product(factors) => {
                let powers = factors
                    .iter()
                    .map(|&(gate, exponent)| power(ring, value(gate), exponent.into()));
                powers
                    .reduce(|product, next| ring.mul(&product, &next))
                    .unwrap_or_else(|| ring.integer(1))
            }
        }
    }
}

fn multiple<R: Ring>(ring: &R, coefficient: i64, element: &R::Element) -> R::Element {
    match coefficient {
        1 => element.clone(),
        -1 => ring.sub(&ring.integer(0), element),
        _ => ring.mul(&ring.integer(coefficient), element),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub gates: Vec<Gate>,
    /// Each is a gate, and a sign.
    pub outputs: Vec<(usize, i64)>,
    /// How often each gate is an operand or an output.
    uses: Vec<usize>,
}

impl Program {
    pub fn new(gates: Vec<Gate>, outputs: Vec<(usize, i64)>) -> Self {
        let mut uses = vec![0; gates.len()];
        gates
            .iter()
            .flat_map(Gate::operands)
            .chain(outputs.iter().map(|output| output.0))
            .for_each(|gate| uses[gate] += 1);
        Self { gates, outputs, uses }
    }

    /// The value of each output. Other values are dropped after their last use, since they can be large.
    pub fn evaluate<R: Ring>(
        &self,
        ring: &R,
        variable: impl Fn(usize) -> R::Element,
    ) -> Vec<R::Element> {
        let (mut values, mut uses) =
            (Vec::<Option<R::Element>>::with_capacity(self.gates.len()), self.uses.clone());
        for gate in &self.gates {
            values.push(Some(gate.evaluate(ring, &variable, |operand| {
                values[operand].as_ref().expect("it has a use left")
            })));
            for operand in gate.operands() {
                uses[operand] -= 1;
                if uses[operand] == 0 {
                    values[operand] = None;
                }
            }
        }
        self.outputs
            .iter()
            .map(|&(gate, sign)| {
                multiple(ring, sign, values[gate].as_ref().expect("an output is a use"))
            })
            .collect()
    }

    /// The additions, and the multiplications, of one evaluation.
    pub fn operations(&self) -> (usize, usize) {
        let (mut additions, mut multiplications) = (0, 0);
        for gate in &self.gates {
            match gate {
                Gate::Variable(_) => {}
                Gate::Sum(terms) => {
                    additions += terms.len().saturating_sub(1);
                    multiplications += terms.iter().filter(|term| term.1.abs() != 1).count();
                }
                Gate::Product(factors) => {
                    let steps = factors
                        .iter()
                        .map(|factor| (factor.1.ilog2() + factor.1.count_ones()) as usize);
                    multiplications += steps.sum::<usize>().saturating_sub(1);
                }
            }
        }
        (additions, multiplications)
    }

    /// Assignments to `t1`, `t2`, …, and at last of the first output to `F`. A part that is used once is written
    /// in its place, unless it is long.
    pub fn lines(&self) -> Vec<String> {
        const LONG: usize = 200;
        let (mut lines, mut texts) = (Vec::new(), Vec::<Text>::new());
        for (index, gate) in self.gates.iter().enumerate() {
            let mut text = Text::of(gate, &texts);
            let is_shared =
                self.uses[index] > 1 || text.words.len() > LONG && index != self.outputs[0].0;
            if is_shared && text.binding != Binding::Atom {
                lines.push(format!("t{} = {}", lines.len() + 1, text.words));
                text = Text { words: format!("t{}", lines.len()), binding: Binding::Atom };
            }
            texts.push(text);
        }
        lines.push(format!("F = {}", Text::of(&Gate::Sum(vec![self.outputs[0]]), &texts).words));
        lines
    }
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Atom,
}

struct Text {
    words: String,
    binding: Binding,
}

impl Text {
    fn of(gate: &Gate, texts: &[Self]) -> Self {
        let atom = |words: String| Self { words, binding: Binding::Atom };
        match gate {
            Gate::Variable(index) => atom(format!("x{}", index + 1)),
            Gate::Sum(terms) if terms.is_empty() => atom("0".into()),
            Gate::Product(factors) if factors.is_empty() => atom("1".into()),
            Gate::Sum(terms) => {
                let term = |(place, &(gate, coefficient)): (usize, &(usize, i64))| {
                    let sign = match (place, coefficient < 0) {
                        (0, false) => "",
                        (0, true) => "-",
                        (_, false) => " + ",
                        (_, true) => " - ",
                    };
                    match coefficient {
                        1 if !texts[gate].words.starts_with('-') => {
                            format!("{sign}{}", texts[gate].words)
                        }
                        1 | -1 => format!("{sign}{}", texts[gate].within(Binding::Product)),
                        _ => format!(
                            "{sign}{}*{}",
                            coefficient.abs(),
                            texts[gate].within(Binding::Product)
                        ),
                    }
                };
                Self { words: terms.iter().enumerate().map(term).collect(), binding: Binding::Sum }
            }
            Gate::Product(factors) => {
                let factor = |&(gate, exponent): &(usize, u32)| match exponent {
                    1 => texts[gate].within(Binding::Product),
                    _ => format!("{}^{exponent}", texts[gate].within(Binding::Atom)),
                };
                Self {
                    words: Vec::from_iter(factors.iter().map(factor)).join("*"),
                    binding: Binding::Product,
                }
            }
        }
    }

    fn within(&self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.words) } else { self.words.clone() }
    }
}
