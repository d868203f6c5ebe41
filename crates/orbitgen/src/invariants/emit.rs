//! An [`Evaluator`] as source code, which needs nothing of this library.

use super::evaluator::{Evaluator, Schedule};

/// A statement has at most so many terms, which keeps its line within Fortran's 132 characters.
const TERMS_IN_A_LINE: usize = 4;

/// What [`Evaluator::source`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `void invariants(const double *x, double *values)` and `void gradients(const double *x, double *jacobian)`, in C99.
    C,
    /// The subroutines `invariants(x, values)` and `gradients(x, jacobian)`, in free-form Fortran 90.
    Fortran,
    /// The functions `invariants(x)` and `gradients(x)`, for a point or an array of points.
    NumPy,
}

impl Evaluator {
    /// A function for the values, and one for the gradients. The Jacobian has a row for each orbit sum.
    pub fn source(&self, language: Language) -> String {
        let (variables, count) = (self.values.variables, self.values.sums.len());
        let comment = format!(
            "{count} invariants in {variables} variables. The Jacobian has a row for each invariant."
        );
        let mut lines = match language {
            Language::C => vec![format!("/* {comment} */")],
            Language::Fortran => vec![format!("! {comment}")],
            Language::NumPy => vec![
                format!("\"\"\"{comment}\"\"\""),
                String::new(),
                "import numpy as np".into(),
                String::new(),
            ],
        };
        let values = Function {
            language,
            name: "invariants",
            result: "values",
            shape: vec![count],
            schedule: &self.values,
        };
        let gradients = Function {
            name: "gradients",
            result: "jacobian",
            shape: vec![count, variables],
            schedule: &self.gradients,
            ..values
        };
        for function in [values, gradients] {
            lines.push(String::new());
            lines.extend(function.lines());
        }
        format!("{}\n", lines.join("\n").trim_end())
    }
}

struct Function<'a> {
    language: Language,
    name: &'static str,
    result: &'static str,
    shape: Vec<usize>,
    schedule: &'a Schedule,
}

impl Function<'_> {
    fn lines(&self) -> Vec<String> {
        let Self { name, result, schedule, .. } = self;
        let (shape, variables) = (
            Vec::from_iter(self.shape.iter().map(usize::to_string)).join(", "),
            schedule.variables,
        );
        let (mut lines, end) = match self.language {
            Language::C => (
                vec![format!("void {name}(const double *x, double *{result})"), "{".into()],
                vec!["}".into()],
            ),
            Language::Fortran => (
                vec![
                    format!("subroutine {name}(x, {result})"),
                    "    implicit none".into(),
                    format!("    double precision, intent(in) :: x({variables})"),
                    format!("    double precision, intent(out) :: {result}({shape})"),
                ],
                vec![format!("end subroutine {name}")],
            ),
            Language::NumPy => (
                vec![
                    format!("def {name}(x):"),
                    "    x = np.asarray(x)".into(),
                    format!("    if x.shape[-1:] != ({variables},):"),
                    format!("        raise ValueError(\"a point has {variables} entries\")"),
                    "    x = x.astype(np.result_type(x, 1.0))".into(),
                    format!("    {result} = np.empty((*x.shape[:-1], {shape}), x.dtype)"),
                ],
                vec![format!("    return {result}"), String::new()],
            ),
        };
        if self.language == Language::Fortran && !schedule.products.is_empty() {
            lines.push(format!("    double precision :: t({})", schedule.products.len()));
        }
        let (declaration, stop) =
            if self.language == Language::C { ("const double ", ";") } else { ("", "") };
        for (slot, &factors) in (variables as u32 + 1..).zip(&schedule.products) {
            lines.push(format!(
                "    {declaration}{} = {}{stop}",
                self.slot(slot),
                self.term(1, factors)
            ));
        }
        for (index, terms) in schedule.sums.iter().enumerate() {
            let (target, terms) = (
                self.target(index),
                Vec::from_iter(
                    terms.iter().map(|&(coefficient, factors)| self.term(coefficient, factors)),
                ),
            );
            let mut sums = terms.chunks(TERMS_IN_A_LINE).map(|some| some.join(" + "));
            lines.push(format!(
                "    {target} = {}{stop}",
                sums.next().unwrap_or_else(|| "0".into())
            ));
            let more = if self.language == Language::Fortran {
                format!("= {target} +")
            } else {
                "+=".into()
            };
            lines.extend(sums.map(|sum| format!("    {target} {more} {sum}{stop}")));
        }
        lines.extend(end);
        lines
    }

    fn slot(&self, slot: u32) -> String {
        let slot = slot as usize;
        match (self.language, slot.saturating_sub(self.schedule.variables)) {
            (Language::C, 0) => format!("x[{}]", slot - 1),
            (Language::Fortran, 0) => format!("x({slot})"),
            (Language::NumPy, 0) => format!("x[..., {}]", slot - 1),
            (Language::Fortran, number) => format!("t({number})"),
            (_, number) => format!("t{number}"),
        }
    }

    fn term(&self, coefficient: u32, factors: [u32; 2]) -> String {
        let mut parts = Vec::from_iter(
            factors.into_iter().filter(|&slot| slot != 0).map(|slot| self.slot(slot)),
        );
        if coefficient != 1 || parts.is_empty() {
            parts.insert(0, coefficient.to_string());
        }
        parts.join("*")
    }

    /// The place of the result that has this number, when they are counted row by row.
    fn target(&self, index: usize) -> String {
        let places = match self.shape[..] {
            [_, columns] => vec![index / columns, index % columns],
            _ => vec![index],
        };
        let from = |first: usize| {
            Vec::from_iter(places.iter().map(|place| (place + first).to_string())).join(", ")
        };
        match self.language {
            Language::C => format!("{}[{index}]", self.result),
            Language::Fortran => format!("{}({})", self.result, from(1)),
            Language::NumPy => format!("{}[..., {}]", self.result, from(0)),
        }
    }
}
