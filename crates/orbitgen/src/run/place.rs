//! Where a listing stands, as data that another process can go on from.

use super::bookmark::Bookmark;
use crate::error::{Error, Result, refuse};
use crate::kernel::{BLOCK, Entry};
use crate::plan::{Promise, Source};
use crate::problem::Problem;
use crate::search::mix;
use crate::walk::Task;
use crate::walk::interval::Interval;
use crate::walk::stack::{Node, Stack};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// A place between two batches of a listing, from [`Vectors::for_each_delivery`](crate::Vectors::for_each_delivery).
#[derive(Clone, Debug)]
pub enum Place {
    /// The vectors come in order, so the listing can also go on [after](crate::Vectors::after) any
    /// later one. Such a place means the same in every release, and to every method.
    InOrder {
        /// Those of a shard: see [`within`](crate::Vectors::within).
        intervals: Option<Arc<[Interval]>>,
        /// How far a search has come: see [`resumed`](crate::Vectors::resumed).
        bookmark: Option<Bookmark>,
    },
    /// It can go on only from this place: see [`continued`](crate::Vectors::continued).
    Frontier(Frontier),
}

/// The part of a method's tree that is still to be visited. It travels as one line of text.
#[derive(Clone)]
pub struct Frontier {
    /// Such as `complement.1/orderly.1`: each method, with the version of its nodes.
    methods: String,
    /// A hash of the problem, with the generators as they were given.
    problem: u64,
    sums: (u64, u64),
    stack: Stack<u32>,
    pub(super) planned_for: Promise,
    pub(super) sorting: Sorting,
}

/// What a list that must be sorted holds back.
#[derive(Clone, Default)]
pub(super) struct Sorting {
    /// The vectors up to this one have been given, by an earlier pass.
    pub after: Vec<u32>,
    /// End to end.
    pub found: Vec<u32>,
    /// Whether vectors that come after all of those have been left for a later pass.
    pub is_truncated: bool,
}

fn hash(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, |hash, number| mix(hash ^ number).wrapping_add(number))
}

fn fingerprint(problem: &Problem) -> u64 {
    let images =
        problem.group.generators().iter().flat_map(|each| each.images().map(|image| image as u64));
    let bounds = problem.domain.values.iter().flat_map(|values| [values.low, values.high]);
    let sizes =
        [problem.domain.sums.0, problem.domain.sums.1, problem.domain.constraints.len() as u64];
    hash(images.chain(bounds).chain(sizes))
}

fn methods_of(source: &Source) -> String {
    Vec::from_iter(source.methods.iter().map(|(name, version)| format!("{name}.{version}")))
        .join("/")
}

impl Frontier {
    pub(super) fn new<T: Entry>(problem: &Problem, source: &Source, task: &Task<T>) -> Self {
        let (methods, stack) = (methods_of(source), task.stack.converted());
        Self {
            methods,
            problem: fingerprint(problem),
            sums: task.sums,
            stack,
            planned_for: source.planned_for,
            sorting: Sorting::default(),
        }
    }

    /// The same with other nodes. The first task has the first vectors.
    pub(super) fn with_nodes<T: Entry>(&self, tasks: &[Task<T>]) -> Self {
        let mut stack = self.stack.emptied();
        tasks.iter().rev().for_each(|task| stack.append(&task.stack.converted()));
        Self { methods: self.methods.clone(), stack, sorting: Sorting::default(), ..*self }
    }

    pub(crate) fn method_names(&self) -> Vec<String> {
        self.methods.split('/').map(|each| each.split('.').next().unwrap_or(each).into()).collect()
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        if self.problem != fingerprint(problem) {
            refuse!("the saved frontier is of another set, or of this group by other generators");
        }
        Ok(())
    }

    /// `root` is the whole tree of `source`.
    pub(super) fn task<T: Entry>(&self, source: &Source, root: &Task<T>) -> Result<Task<T>> {
        let own = methods_of(source);
        if self.methods != own || self.stack.width != root.stack.width {
            refuse!(
                "the frontier was saved by the method {}, and this release has {own}",
                self.methods
            );
        }
        Ok(Task { sums: self.sums, stack: self.stack.converted() })
    }

    fn numbers(&self) -> Vec<u64> {
        let Self { stack, sorting, .. } = self;
        let mut all = vec![self.problem, self.sums.0, self.sums.1, self.planned_for as u64];
        all.extend([stack.width as u64, stack.len() as u64]);
        let mut before: &[u32] = &[];
        for (index, node) in stack.nodes.iter().enumerate() {
            // Neighbours share most of their rows, which is left out, and so are the last zeros.
            let row = stack.row(index).as_flattened();
            let row = &row[..row.iter().rposition(|&entry| entry > 0).map_or(0, |last| last + 1)];
            let shared = row.iter().zip(before).take_while(|(own, other)| own == other).count();
            let place = 2 * u64::from(node.position) + u64::from(node.is_final);
            all.extend([place, node.sum, node.floor.into(), node.ceiling.wrapping_add(1).into()]);
            all.extend([shared as u64, (row.len() - shared) as u64]);
            all.extend(row[shared..].iter().map(|&entry| u64::from(entry)));
            before = row;
        }
        for entries in [&sorting.after, &sorting.found] {
            all.push(entries.len() as u64);
            all.extend(entries.iter().map(|&entry| u64::from(entry)));
        }
        all.push(sorting.is_truncated.into());
        all
    }

    fn of_numbers(methods: &str, numbers: &[u64]) -> Option<Self> {
        let mut numbers = numbers.iter().copied();
        let mut next = || numbers.next();
        let (problem, sums) = (next()?, (next()?, next()?));
        let promises = [Promise::AnyForm, Promise::Greatest, Promise::Lex, Promise::Intervals];
        let planned_for = *promises.get(next()? as usize)?;
        let mut stack = Stack::new(BLOCK * next().filter(|&width| width <= 1 << 16)? as usize);
        let mut row = Vec::new();
        for _ in 0..next()? {
            let (place, sum, floor, ceiling) =
                (next()?, next()?, next()? as u32, (next()? as u32).wrapping_sub(1));
            row.truncate(next()? as usize);
            for _ in 0..next()? {
                row.push(next()? as u32);
            }
            let node = Node {
                sum,
                floor,
                ceiling,
                position: (place / 2) as u16,
                is_final: place % 2 == 1,
            };
            stack.push_entries(node, &row);
        }
        let mut entries =
            || (0..next()?).map(|_| next().map(|entry| entry as u32)).collect::<Option<_>>();
        let (after, found) = (entries()?, entries()?);
        let sorting = Sorting { after, found, is_truncated: next()? == 1 };
        Some(Self { methods: methods.into(), problem, sums, stack, planned_for, sorting })
    }
}

/// A number is written in base 32, its low digits first. Its last digit is from the first half.
const DIGITS: &[u8; 64] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_";

impl fmt::Display for Frontier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numbers, mut text) = (self.numbers(), String::new());
        for mut number in numbers.iter().copied().chain([hash(numbers.iter().copied())]) {
            while number >= 32 {
                text.push(DIGITS[32 + number as usize % 32].into());
                number /= 32;
            }
            text.push(DIGITS[number as usize].into());
        }
        write!(out, "{}:{text}", self.methods)
    }
}

impl fmt::Debug for Frontier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Frontier({}, {} nodes)", self.methods, self.stack.len())
    }
}

impl FromStr for Frontier {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let ((methods, digits), mut numbers) = (text.split_once(':')?, Vec::new());
            let (mut number, mut shift) = (0u64, 0);
            for byte in digits.bytes() {
                let digit = DIGITS.iter().position(|&own| own == byte)? as u64;
                (number, shift) = (number | (digit % 32).checked_shl(shift)?, shift + 5);
                if digit < 32 {
                    numbers.push(number);
                    (number, shift) = (0, 0);
                }
            }
            numbers
                .pop()
                .filter(|&checksum| shift == 0 && checksum == hash(numbers.iter().copied()))?;
            Self::of_numbers(methods, &numbers)
        };
        read().ok_or_else(|| Error::Input("the frontier is damaged".into()))
    }
}
