//! Sampling one content with many values, whose generating function would be too large.
//!
//! This is Dixon and Wilf's method on the table of `content`: an element is drawn by the vectors that
//! it fixes, and its cycles are then shared out among the values.

use super::content::{Ways, choose};
use super::cycle_types::{CycleTypes, Cycles};
use super::dixon_wilf::falls_within;
use crate::constraint::contents::Content;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::random::{Random, Tickets};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The ways to give one type's cycles their values, value by value.
struct Sharing {
    kinds: Vec<(usize, usize)>,
    /// Before each value, and after the last, the ways to leave so many cycles of each kind.
    tables: Vec<Ways>,
}

impl Sharing {
    fn new(cycles: &[Cycles], counts: &[usize], control: &Control) -> Result<Self> {
        let mut kinds = Vec::from_iter(
            cycles.iter().map(|alike| (usize::from(alike.length), usize::from(alike.count))),
        );
        kinds.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());
        let mut tables =
            vec![Ways::from_iter([(kinds.iter().map(|kind| kind.1).collect(), 1u8.into())])];
        for &count in counts {
            control.check()?;
            let mut next = Ways::default();
            for (left, ways) in &tables[tables.len() - 1] {
                choose(&kinds, &mut left.clone(), count, ways.clone(), &mut next);
            }
            tables.push(next);
        }
        Ok(Self { kinds, tables })
    }

    fn total(&self) -> BigUint {
        self.tables[self.tables.len() - 1].values().sum()
    }

    /// A uniform vector of those that `element`, which has this type, fixes.
    fn draw(&self, element: &Perm, random: &mut Random) -> Vec<u32> {
        let (mut left, mut values) =
            (vec![0; self.kinds.len()], vec![Vec::new(); self.kinds.len()]);
        for (value, before) in self.tables[..self.tables.len() - 1].iter().enumerate().rev() {
            let mut ticket = random.below_big(&self.tables[value + 1][&left]);
            let mut states = Vec::from_iter(
                before
                    .iter()
                    .filter(|(state, _)| state.iter().zip(&left).all(|(more, less)| more >= less)),
            );
            states.sort_unstable();
            let ways = |state: &[usize]| {
                state
                    .iter()
                    .zip(&left)
                    .map(|(&more, &less)| num_integer::binomial(BigUint::from(more), less.into()))
                    .product::<BigUint>()
            };
            let (state, _) = states
                .into_iter()
                .find(|(state, count)| falls_within(&mut ticket, &(ways(state) * *count)))
                .expect("the ticket is below the total");
            for (kind, own) in values.iter_mut().enumerate() {
                own.resize(state[kind], value as u32);
            }
            left.clone_from(state);
        }
        let mut vector = vec![0; element.degree()];
        for cycle in element.cycles() {
            let own = &mut values[self.kinds.partition_point(|kind| kind.0 < cycle.len())];
            let value = own.swap_remove(random.below(own.len()));
            cycle.into_iter().for_each(|point| vector[point] = value);
        }
        vector
    }
}

/// Vectors from uniform orbits. `group` acts on the content's points.
pub(super) fn draw(
    group: &Group,
    content: &Content,
    size: usize,
    random: &mut Random,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let (types, mut sharings, mut total) =
        (CycleTypes::new(group, control)?, FxHashMap::default(), BigUint::ZERO);
    for (cycles, elements) in &types.types {
        let fixed = Sharing::new(cycles, &content.counts, control)?.total();
        total += &fixed * elements;
        sharings.insert(cycles, (fixed, None));
    }
    let (mut tickets, mut chosen, mut cycles) =
        (Tickets::draw(random, &total, 0..size), Vec::new(), Vec::new());
    types.for_each_weighted(control, &mut |element, weight| {
        types.type_of(element, &mut cycles);
        chosen.extend(
            tickets.pass(&(&sharings[&cycles].0 * weight)).map(|sample| (sample, element.clone())),
        );
    })?;
    chosen.sort_unstable();
    let mut draw = |(_, element): &(usize, Perm)| {
        control.check()?;
        types.type_of(element, &mut cycles);
        let sharing = match &mut sharings.get_mut(&cycles).expect("every type has its count").1 {
            Some(known) => known,
            empty => empty.insert(Sharing::new(&cycles, &content.counts, control)?),
        };
        Ok(sharing.draw(element, random))
    };
    chosen.iter().map(&mut draw).collect()
}
