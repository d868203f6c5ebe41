//! A first look at a set, for a notebook: its count and its first few vectors, without a long wait.

use super::gallery::{Gallery, short};
use crate::buffers::Walk;
use crate::job::Job;
use orbitgen::{BigUint, Control, Error, Result, Vectors};
use std::time::Duration;

const SHOWN: usize = 12;
/// For the vectors, and again for the count.
const PATIENCE: Duration = Duration::from_secs(1);

/// `None` for what was not found in time, or is past a limit.
fn in_time<T>(control: &Control, work: impl FnOnce(&Control) -> Result<T>) -> Result<Option<T>> {
    let hurried = control.clone().with_time_limit(PATIENCE);
    match hurried.watch(|| work(&hurried)) {
        Err(Error::Interrupted | Error::Limit(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The picture, as SVG. `vectors` is what [`Job::vectors`] gave.
pub fn preview(job: &Job, vectors: &Vectors, control: &Control) -> Result<String> {
    let limit = Some(job.limit.unwrap_or(u64::MAX).min(SHOWN as u64 + 1));
    let (walk, mut first) = (Walk { vectors, order: job.order.into(), limit }, Vec::new());
    let has_ended = in_time(control, |control| walk.collect(control, &mut first))?.is_some();
    let count = if has_ended && first.len() <= SHOWN {
        Some(BigUint::from(first.len()))
    } else if vectors.is_finite() {
        let count = in_time(control, |control| match job.after {
            Some(_) => vectors.count_by_walking(control).map(Into::into),
            None => vectors.count(control),
        })?;
        count.map(|count| job.limit.into_iter().map(Into::into).fold(count, BigUint::min))
    } else {
        None
    };
    first.truncate(SHOWN);
    let size = match &count {
        Some(count) => {
            format!("{} vector{}", short(count), if *count == 1u8.into() { "" } else { "s" })
        }
        None if vectors.is_finite() || job.limit.is_some() => "not counted within a second".into(),
        None => "no bound on the number of vectors".into(),
    };
    let is_all = count == Some(first.len().into()) || first.is_empty();
    let heading = if is_all { size } else { format!("{size}; the first {}:", first.len()) };
    Ok(Gallery::new(&job.group).svg(Some(&heading), &first.concat(), first.len(), &[]))
}
