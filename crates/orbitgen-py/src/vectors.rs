//! Sets of canonical vectors.

use crate::bridge::{Natural, interruptible, watched};
use crate::group::Group;
use crate::messages::{listing_error, raise, warning};
use crate::own_test::Judge;
use crate::stream::Stream;
use orbitgen::{Control, Sampling};
use orbitgen_io::results::PlanResult;
use orbitgen_io::{Chunking, Format, Goal, Job, Listing, Optimizing, OwnTest, pictures};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "orbitgen._native")]
#[derive(Clone)]
pub(crate) struct Vectors {
    pub job: Job,
    pub set: orbitgen::Vectors,
    pub threads: usize,
}

/// A text, or the little-endian floats of a matrix and a vector.
#[derive(FromPyObject)]
enum GivenGoal {
    Text(String),
    Floats(Vec<u8>, Vec<u8>),
}

impl From<GivenGoal> for Goal {
    fn from(given: GivenGoal) -> Self {
        let floats =
            |bytes: Vec<u8>| bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
        match given {
            GivenGoal::Text(text) => Self::Text(text),
            GivenGoal::Floats(matrix, linear) => Self::Quadratic(floats(matrix), floats(linear)),
        }
    }
}

/// The other arguments of a search for the best.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Asked {
    is_minimized: bool,
    all: bool,
    count: Option<usize>,
    seconds: Option<f64>,
    seed: u64,
    path: Option<PathBuf>,
    resume: bool,
}

impl Vectors {
    pub(crate) fn long<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self, &Control) -> orbitgen::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.long_under(py, None, work)
    }

    /// A caller that watches makes its own forecast.
    fn long_under<T: Send + 'static>(
        &self,
        py: Python<'_>,
        watch: Option<Py<PyAny>>,
        work: impl FnOnce(&Self, &Control) -> orbitgen::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.clone();
        // A forecast would call the user's own tests on vectors that the walk has not come to.
        let forecasts = self.job.constraints.own_tests.is_empty() && watch.is_none();
        watched(py, self.threads, forecasts, watch.as_ref(), move |control| work(&own, control))
    }
}

#[pymethods]
impl Vectors {
    /// `keywords` are those of `Group.vectors`, checked and in JSON.
    #[new]
    fn new(
        py: Python<'_>,
        group: &Group,
        keywords: &str,
        threads: usize,
        judges: Vec<(String, Py<PyAny>)>,
    ) -> PyResult<Self> {
        let mut job = Job::from_keywords(group.0.clone(), keywords).map_err(raise)?;
        let tests = judges.into_iter().map(|(name, judge)| OwnTest::new(name, Judge(judge)));
        job.constraints.own_tests = tests.collect();
        interruptible(py, 1, move |_| Ok(Self { set: job.vectors()?, job, threads }))
    }

    fn group(&self) -> Group {
        Group(self.set.group().clone())
    }

    fn is_finite(&self) -> bool {
        self.set.is_finite()
    }

    fn largest_entry(&self) -> u32 {
        self.set.largest_entry()
    }

    fn at_rank(&self, py: Python<'_>, rank: u64) -> PyResult<Vec<u32>> {
        self.long(py, move |own, control| {
            Ok(own.set.at_ranks(own.job.order.into(), &[rank], control)?.remove(0))
        })
    }

    fn entry_bytes(&self) -> usize {
        self.set.entry_bytes()
    }

    fn contains(&self, py: Python<'_>, vector: Vec<u32>) -> PyResult<bool> {
        if !self.job.constraints.own_tests.is_empty() {
            return self.long(py, move |own, _| Ok(own.set.contains(&vector)));
        }
        let set = self.set.clone();
        Group(set.group().clone()).quick(py, move |_, _| Ok(set.contains(&vector)))
    }

    fn count(&self, py: Python<'_>, walk: bool, watch: Option<Py<PyAny>>) -> PyResult<Natural> {
        self.long_under(py, watch, move |own, control| {
            if walk {
                own.set.count_by_walking(control).map(Into::into)
            } else {
                own.set.count(control)
            }
        })
        .map(Natural)
    }

    fn count_by_formula(&self, py: Python<'_>) -> PyResult<Option<Natural>> {
        Ok(self.long(py, |own, control| own.set.count_by_formula(control))?.map(Natural))
    }

    fn count_by_sum(&self, py: Python<'_>) -> PyResult<Vec<(u64, Natural)>> {
        Ok(self
            .long(py, |own, control| own.set.count_by_sum(control))?
            .into_iter()
            .map(|(sum, count)| (sum, Natural(count)))
            .collect())
    }

    fn sample(
        &self,
        py: Python<'_>,
        size: usize,
        seed: u64,
        weighted: bool,
        approximate: bool,
    ) -> PyResult<Vec<Vec<u32>>> {
        let draw = if approximate {
            orbitgen::Vectors::sample_approximately
        } else {
            orbitgen::Vectors::sample
        };
        self.long(py, move |own, control| {
            draw(
                &own.set,
                size,
                seed,
                if weighted { Sampling::Weighted } else { Sampling::Uniform },
                control,
            )
        })
    }

    /// The result in JSON, and the warnings to give.
    fn optimize(
        &self,
        py: Python<'_>,
        goal: GivenGoal,
        asked: Asked,
        watch: Option<Py<PyAny>>,
    ) -> PyResult<(String, Vec<String>)> {
        self.long_under(py, watch, move |Self { job, set, .. }, control| {
            let Asked { is_minimized, all, count, seconds, seed, path, resume } = asked;
            let (goal, json) = (goal.into(), false);
            let optimizing = Optimizing {
                job,
                vectors: set,
                goal,
                is_minimized,
                all,
                count,
                seconds,
                seed,
                json,
                resume,
            };
            let (mut search, mut warnings) = (optimizing.search(control)?, Vec::new());
            let optimum = if path.is_some() || resume {
                let mut notify = |notice| warnings.push(warning(notice));
                optimizing
                    .write(&mut search, path.as_deref(), control, &mut notify)
                    .map_err(listing_error)?
            } else {
                search.run(control, &mut |_| Ok(()))?;
                search.optimum(control)?
            };
            if optimum.has_other_form {
                warnings.push(
                    "the greatest vectors were too slow to find, so these are as with form='any'"
                        .into(),
                );
            }
            let bytes = Optimizing { json: true, ..optimizing }.bytes(&optimum);
            Ok((String::from_utf8_lossy(&bytes).into_owned(), warnings))
        })
    }

    fn is_empty(&self, py: Python<'_>) -> PyResult<bool> {
        self.long(py, |own, control| own.set.is_empty(control))
    }

    /// In JSON.
    fn plan(&self, py: Python<'_>) -> PyResult<String> {
        self.long(py, |Self { job, set, .. }, control| {
            Ok(PlanResult::new(&job.plan(set, job.order, control)?).to_json())
        })
    }

    /// A text for each of `count` parts.
    fn split(&self, py: Python<'_>, count: usize) -> PyResult<Vec<String>> {
        self.long(py, move |own, control| {
            Ok(own.set.frontiers(count, control)?.iter().map(ToString::to_string).collect())
        })
    }

    /// A shard of one of those parts. It is only for streams: its job is still the whole set's.
    fn part(&self, text: &str, index: u64, count: u64) -> PyResult<Self> {
        let set = text.parse().and_then(|frontier| self.set.below(frontier)?.shard(index, count));
        Ok(Self { set: set.map_err(raise)?, ..self.clone() })
    }

    fn preview(&self, py: Python<'_>) -> PyResult<String> {
        self.long(py, |own, control| pictures::preview(&own.job, &own.set, control))
    }

    /// `watch` is called while the stream waits, and may raise.
    fn stream(
        &self,
        rows: Option<usize>,
        orbit_size: bool,
        watch: Option<Py<PyAny>>,
    ) -> PyResult<Stream> {
        Stream::start(self, Chunking { rows, orbit_size }, watch)
    }

    /// The number of vectors, and the warnings to give.
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        orbit_size: bool,
        resume: bool,
    ) -> PyResult<(u64, Vec<String>)> {
        let named = format.map(Format::named).transpose().map_err(raise)?;
        let format = named.unwrap_or_else(|| Format::of_path(Some(&path)));
        self.long(py, move |Self { job, set, .. }, control| {
            let listing =
                Listing { job, vectors: set, format, orbit_size, path: Some(&path), resume };
            let mut warnings = Vec::new();
            let count = listing.write(control, |notice| warnings.push(warning(notice)));
            Ok((count.map_err(listing_error)?, warnings))
        })
    }
}
