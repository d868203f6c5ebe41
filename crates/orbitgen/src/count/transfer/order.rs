//! Orders of the cycles in which few conditions are under way at a time.

use super::rules::Rule;
use crate::sorting::Sorting;
use std::collections::VecDeque;

/// The cycles as they are numbered, and two orders that follow the conditions.
pub(super) fn orders(cycles: usize, rules: &[Rule]) -> Vec<Vec<usize>> {
    let mut rules_of = vec![Vec::new(); cycles];
    // A condition on all cycles is under way throughout, in any order.
    for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.cycles.len() < cycles) {
        rule.cycles.iter().for_each(|&cycle| rules_of[cycle].push(number));
    }
    let mut all = vec![Vec::from_iter(0..cycles)];
    for order in [breadth_first(rules, &rules_of), closing_first(rules, &rules_of)] {
        if !all.contains(&order) {
            all.push(order);
        }
    }
    all
}

/// Cuthill and McKee's order. It sweeps a lattice with a front, wherever its points are numbered.
fn breadth_first(rules: &[Rule], rules_of: &[Vec<usize>]) -> Vec<usize> {
    let mut starts = Vec::from_iter(0..rules_of.len());
    starts.order_by_key(|&cycle| rules_of[cycle].len());
    let (mut order, mut is_met) = (Vec::new(), vec![false; rules_of.len()]);
    let mut is_done = vec![false; rules.len()];
    for start in starts {
        let mut queue = VecDeque::from([start]);
        while let Some(cycle) = queue.pop_front() {
            if std::mem::replace(&mut is_met[cycle], true) {
                continue;
            }
            order.push(cycle);
            for &rule in &rules_of[cycle] {
                if !std::mem::replace(&mut is_done[rule], true) {
                    queue.extend(&rules[rule].cycles);
                }
            }
        }
    }
    order
}

/// It always finishes the begun condition that has the fewest cycles left, so it takes a matrix with
/// margins line by line.
fn closing_first(rules: &[Rule], rules_of: &[Vec<usize>]) -> Vec<usize> {
    let mut left = Vec::from_iter(rules.iter().map(|rule| rule.cycles.len()));
    let (mut order, mut is_met) = (Vec::new(), vec![false; rules_of.len()]);
    let mut begun = Vec::<usize>::new();
    while let Some(first) = is_met.iter().position(|is_met| !is_met) {
        begun.retain(|&rule| left[rule] > 0);
        // Of equals, the one whose cycles begin the fewest other conditions.
        let untouched = |rule: usize| {
            let open = rules[rule].cycles.iter().filter(|&&cycle| !is_met[cycle]);
            open.flat_map(|&cycle| &rules_of[cycle])
                .filter(|&&own| left[own] == rules[own].cycles.len())
                .count()
        };
        let chosen = begun.iter().take(256).min_by_key(|&&rule| (untouched(rule), left[rule]));
        for &cycle in chosen.map_or(&[first][..], |&rule| &rules[rule].cycles) {
            if std::mem::replace(&mut is_met[cycle], true) {
                continue;
            }
            order.push(cycle);
            for &rule in &rules_of[cycle] {
                if left[rule] == rules[rule].cycles.len() {
                    begun.push(rule);
                }
                left[rule] -= 1;
            }
        }
    }
    order
}
