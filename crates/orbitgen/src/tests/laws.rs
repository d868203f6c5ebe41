//! Random laws, against brute force that evaluates them by itself.

use super::arbitrary::check;
use super::classify::agrees_with_the_solver;
use super::support::{all_vectors, group};
use crate::{Constraints, Control, Order};
use proptest::prelude::*;
use std::cell::Cell;

#[derive(Clone, Debug)]
enum Term {
    Letter(usize),
    Element(usize),
    Product(Box<(Term, Term)>),
}

impl Term {
    fn text(&self) -> String {
        match self {
            Self::Letter(letter) => ["a", "b", "c"][*letter].into(),
            Self::Element(element) => element.to_string(),
            Self::Product(both) => format!("({}*{})", both.0.text(), both.1.text()),
        }
    }

    fn value(&self, letters: &[u32], table: &[u32]) -> usize {
        match self {
            Self::Letter(letter) => letters[*letter] as usize,
            Self::Element(element) => *element,
            Self::Product(both) => {
                table[3 * both.0.value(letters, table) + both.1.value(letters, table)] as usize
            }
        }
    }
}

/// The last is the conclusion.
type Law = Vec<(Term, bool, Term)>;

fn laws() -> impl Strategy<Value = Law> {
    let leaf = prop_oneof![8 => (0..3usize).prop_map(Term::Letter), 1 => (0..3usize).prop_map(Term::Element)];
    let term = || {
        leaf.clone().prop_recursive(3, 8, 2, |part| {
            (part.clone(), part).prop_map(|both| Term::Product(both.into()))
        })
    };
    prop::collection::vec((term(), prop::bool::weighted(0.8), term()), 1..=3)
}

fn text(law: &Law) -> String {
    let literal = |(left, is_equal, right): &(Term, bool, Term)| {
        format!("{} {} {}", left.text(), if *is_equal { "=" } else { "!=" }, right.text())
    };
    let (conclusion, hypotheses) = law.split_last().unwrap();
    let arrow = if hypotheses.is_empty() { "" } else { " -> " };
    format!(
        "{}{arrow}{}",
        Vec::from_iter(hypotheses.iter().map(literal)).join(", "),
        literal(conclusion)
    )
}

#[test]
fn random_laws_give_what_brute_force_gives() {
    let (tables, choices, total) = (all_vectors(9, 2), all_vectors(3, 2), Cell::new(0));
    let relabellings =
        Vec::from_iter(choices.iter().filter(|own| (0..3).all(|each| own.contains(&each))));
    check(120, prop::collection::vec(laws(), 1..3), |all| {
        let texts = Vec::from_iter(all.iter().map(text));
        let holds = |table: &[u32], law: &Law, letters: &[u32]| {
            let is_true = |(left, is_equal, right): &(Term, bool, Term)| {
                (left.value(letters, table) == right.value(letters, table)) == *is_equal
            };
            !law[..law.len() - 1].iter().all(is_true) || is_true(&law[law.len() - 1])
        };
        let named = Vec::from_iter(
            (0..3).filter(|element: &u32| texts.concat().contains(&element.to_string())),
        );
        let is_beaten = |table: &[u32], names: &[u32]| {
            let mut image = [0; 9];
            (0..9).for_each(|at| {
                image[(3 * names[at / 3] + names[at % 3]) as usize] = names[table[at] as usize]
            });
            named.iter().all(|&own| names[own as usize] == own) && image[..] > *table
        };
        let mut expected = tables.clone();
        expected.retain(|table| {
            !relabellings.iter().any(|names| is_beaten(table, names))
                && all.iter().all(|law| choices.iter().all(|letters| holds(table, law, letters)))
        });
        let asked = texts.iter().fold(Constraints::new(), |asked, each| asked.law(each));
        for method in ["laws", "solver"] {
            let found = group("operations:3")
                .vectors(&asked)
                .unwrap()
                .by_method(method)
                .iter(Order::Lex)
                .unwrap();
            prop_assert_eq!(&Vec::from_iter(found), &expected, "{}", method);
        }
        total.set(total.get() + expected.len());
        Ok(())
    });
    assert!(total.get() > 5000);
}

#[test]
fn algebras_have_their_published_numbers() {
    let (associative, unit) = ("(a*b)*c = a*(b*c)", ["2*a = a", "a*2 = a"]);
    let cancels = ["a*b = a*c -> b = c", "b*a = c*a -> b = c"];
    for (size, laws, count) in [
        (5, vec![associative], 1915u32),
        (5, [&[associative], &unit[..]].concat(), 228),
        (6, [unit, cancels].concat(), 109),
        (12, [&[associative], &unit[..], &cancels].concat(), 5),
        // Its rivals are too many to keep.
        (12, vec!["a*b = c*d"], 1),
    ] {
        let asked = laws.iter().fold(Constraints::new(), |asked, each| asked.law(each));
        let tables = group(&format!("operations:{size}")).vectors(&asked).unwrap();
        assert_eq!(tables.count(&Control::new()).unwrap(), count.into(), "{laws:?}");
    }
    let asked = Constraints::new().law(associative).content(&[4; 4]);
    assert!(agrees_with_the_solver(&group("operations:4"), &asked, "laws") > 0);
}

#[test]
fn a_bad_law_is_refused_at_its_column() {
    for (name, law, cause) in [
        ("operations:3", "a*b*c = a", "column 4 of a law: a product of three"),
        ("operations:3", "a*3 = a", "column 3 of a law: there is no element 3"),
        ("operations:3", "ab = ba", "one letter"),
        ("operations:3", "(a*b = a", "column 6"),
        ("operations:3", "a = b, b = a", "->"),
        ("operations:3", "", "column 1"),
        ("operations:16", "(a*b)*(c*d) = e*f", "too many letters"),
        ("matrices:3,3", "a*b = b*a", "operations:N"),
    ] {
        let message = group(name).vectors(&Constraints::new().law(law)).unwrap_err().to_string();
        assert!(message.contains(cause), "{law}: {message}");
    }
    let many = Constraints::new().every("x1 <= 1").every("x[1,2]*x[3,4]*x[5,6]*x[7,8] = 0");
    assert!(group("graphs:40").vectors(&many).unwrap_err().to_string().contains("x[1,2]*x[3,4]"));
}
