//! One-dimensional characters, given by their values on the generators.
//!
//! A value is a number of steps, of which `modulus` make a turn. Each generator also turns one dial of
//! extra points for each prime power in the modulus. The values belong to a character exactly if that
//! does not make the group larger, and then an element's value can be read off its dials.

use super::Group;
use super::chain::{Chain, Proof};
use crate::error::{Result, past_limit, refuse};
use crate::perm::Perm;
use crate::setting::Setting;
use num_integer::Integer;

/// A numerator and a denominator: a fraction of a turn.
pub(crate) type Turn = (i64, u64);

const LARGEST_MODULUS: u64 = 1 << 31;

#[derive(Debug)]
pub(crate) struct Character {
    /// It is even, so that −1 is a value too.
    pub modulus: u64,
    /// Each dial's first point, and the value that a step of it adds.
    dials: Vec<(usize, u64)>,
    /// `None` for the trivial character.
    chain: Option<Extension>,
}

struct Extension(Chain);

impl std::fmt::Debug for Extension {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Extension")
    }
}

/// The prime powers whose product is `number`, each with its prime.
fn prime_powers(mut number: u64) -> Vec<(u64, u64)> {
    let (mut all, mut prime) = (Vec::new(), 2);
    while number > 1 {
        let mut power = 1;
        while number.is_multiple_of(prime) {
            (number, power) = (number / prime, power * prime);
        }
        all.extend((power > 1).then_some((prime, power)));
        prime += 1;
    }
    all
}

fn totient(number: u64) -> u64 {
    prime_powers(number).into_iter().map(|(prime, power)| power - power / prime).product()
}

/// The turn in lowest terms, from 0 to below 1. It must be a power of the generator's order.
fn reduced(number: usize, generator: &Perm, (numerator, denominator): Turn) -> Result<(u64, u64)> {
    if denominator == 0 {
        refuse!("value {number} of {} has the denominator 0", Setting::Character);
    }
    let steps = i128::from(numerator).rem_euclid(denominator.into()) as u64;
    let (steps, denominator) =
        (steps / steps.gcd(&denominator), denominator / steps.gcd(&denominator));
    let mut common = 1;
    generator.for_each_cycle(|_, length| common = common.lcm(&denominator.gcd(&(length as u64))));
    if common != denominator {
        refuse!(
            "the values of {} belong to no character of the group: the order of generator {number} is no multiple of \
             {denominator}, so it cannot have the value {steps}/{denominator}",
            Setting::Character
        );
    }
    Ok((steps, denominator))
}

impl Character {
    pub fn trivial() -> Self {
        Self { modulus: 2, dials: Vec::new(), chain: None }
    }

    /// There is a turn for each generator as given, or else for each that the group has kept.
    pub fn new(group: &Group, turns: &[Turn]) -> Result<Self> {
        let lists = [group.given_generators(), group.generators()];
        let Some(generators) = lists.into_iter().find(|own| own.len() == turns.len()) else {
            refuse!(
                "{} needs one value for each generator: the group has {}, and {} are given",
                Setting::Character,
                group.generators().len(),
                turns.len()
            );
        };
        let turns = (1..)
            .zip(generators)
            .zip(turns)
            .map(|((number, own), &turn)| reduced(number, own, turn));
        let turns = turns.collect::<Result<Vec<_>>>()?;
        if turns.iter().all(|turn| turn.0 == 0) {
            return Ok(Self::trivial());
        }
        let mut modulus = 2u64;
        for turn in &turns {
            if turn.1 > LARGEST_MODULUS || modulus.lcm(&turn.1) > LARGEST_MODULUS {
                past_limit!(
                    "the order of the character is above {LARGEST_MODULUS}, which is the limit"
                );
            }
            modulus = modulus.lcm(&turn.1);
        }
        let sizes = Vec::from_iter(prime_powers(modulus).into_iter().map(|own| own.1));
        let (mut degree, mut dials) = (group.on_points().degree(), Vec::new());
        for &size in &sizes {
            // By the Chinese remainder theorem, this is 1 on the dial and 0 on the others.
            let mut multiples = (1..=size).map(|factor| factor * (modulus / size));
            dials.push((degree, multiples.find(|own| own % size == 1).unwrap_or(0)));
            degree += size as usize;
        }
        let extended = |(generator, &(steps, denominator)): (&Perm, &(u64, u64))| {
            let (mut images, value) =
                (Vec::from_iter(generator.images()), steps * (modulus / denominator));
            for (&(first, _), &size) in dials.iter().zip(&sizes) {
                images.extend((0..size).map(|step| first + ((step + value) % size) as usize));
            }
            Perm::from_fn(degree, |point| images[point])
        };
        let mut extended = Vec::from_iter(generators.iter().zip(&turns).map(extended));
        extended.retain(|own| !own.is_identity());
        let chain = Chain::new(degree, &extended, Proof::Any)?;
        if chain.order() != group.order() {
            refuse!(
                "the values of {} belong to no character of the group: some product of the generators is the identity, \
                 and their values do not add up to a whole turn",
                Setting::Character
            );
        }
        Ok(Self { modulus, dials, chain: Some(Extension(chain)) })
    }

    pub fn is_trivial(&self) -> bool {
        self.chain.is_none()
    }

    /// The value of an element of the group, in steps.
    pub fn at(&self, element: &Perm) -> u64 {
        let Some(Extension(chain)) = &self.chain else { return 0 };
        // Sifting divides the element down to the identity on the group's own points. What that does to
        // the dials is the inverse of the value.
        let own = |point: usize| if point < element.degree() { element.at(point) } else { point };
        let mut rest = Perm::from_fn(chain.degree, own);
        for level in &chain.levels {
            if rest.at(level.point) != level.point {
                rest = rest.then(&chain.transversal(level.point, rest.at(level.point)).inverse());
            }
        }
        let inverse: u64 =
            self.dials.iter().map(|&(first, step)| (rest.at(first) - first) as u64 * step).sum();
        (self.modulus - inverse % self.modulus) % self.modulus
    }

    /// The sum of an element's value and its Galois conjugates, which is Ramanujan's sum. The identity
    /// has their number.
    pub fn trace(&self, element: &Perm) -> i64 {
        let order = self.modulus / self.at(element).gcd(&self.modulus);
        let moebius = |(prime, power): (u64, u64)| if prime == power { -1 } else { 0 };
        prime_powers(order).into_iter().map(moebius).product::<i64>()
            * (totient(self.modulus) / totient(order)) as i64
    }
}
