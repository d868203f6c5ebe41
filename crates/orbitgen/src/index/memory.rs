//! Refusing an index before it fills the memory.

use crate::control::Control;
use crate::error::{Error, Result, past_limit};
use crate::run::vectors::{Order, Vectors};
use crate::run::{Job, Purpose, counting};
use num_traits::ToPrimitive;
use std::time::Duration;

const COUNTING_TIME: Duration = Duration::from_secs(2);
const ESTIMATE_WORK: u64 = 50_000_000;
/// An estimate is only believed if it is this many times too large.
const DOUBT: f64 = 4.0;

/// The bytes that Linux says are free, within the limit of a container. Elsewhere, allocation has to tell.
fn available() -> Option<f64> {
    let read = |path| std::fs::read_to_string(path).ok();
    let lines = read("/proc/meminfo")?;
    let line = lines.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let free = 1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?;
    Some(
        read("/sys/fs/cgroup/memory.max")
            .and_then(|own| own.trim().parse().ok())
            .map_or(free, |most| free.min(most)),
    )
}

pub(super) fn too_large(vectors: f64, words: usize) -> Error {
    let gigabytes = vectors * (8 * words + 2) as f64 / 1e9;
    let amount = |number: f64, places: usize| {
        if number < 1e15 { format!("{number:.places$}") } else { format!("{number:.1e}") }
    };
    Error::Limit(format!(
        "an index of {} vectors would take {} GB, which is past the limit of this machine's memory",
        amount(vectors, 0),
        amount(gigabytes, 1)
    ))
}

/// Room for the keys if their number is known, and the most that the memory holds.
pub(super) fn reserve(
    vectors: &Vectors,
    limit: Option<u64>,
    words: usize,
    control: &Control,
) -> Result<(Vec<u64>, usize)> {
    let most = available().unwrap_or(f64::MAX) / (8 * words + 2) as f64;
    let (limit, mut keys) = (limit.map_or(f64::INFINITY, |own| own as f64), Vec::new());
    if limit < most / DOUBT {
        return Ok((keys, most as usize));
    }
    vectors.problem.check_finite()?;
    if let Some(count) = counting::count_without_walking(vectors, COUNTING_TIME, control)? {
        let count = count.to_f64().unwrap_or(f64::MAX).min(limit);
        if count > most || keys.try_reserve_exact((count as usize).saturating_mul(words)).is_err() {
            return Err(too_large(count, words));
        }
    } else if let Some((count, _)) =
        Job::new(vectors, Order::Any, Purpose::Count, control)?.estimate(ESTIMATE_WORK, control)?
        && count.min(limit) > DOUBT * most
    {
        past_limit!("by an estimate, {}", too_large(count.min(limit), words));
    }
    Ok((keys, most as usize))
}
