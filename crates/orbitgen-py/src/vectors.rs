//! Sets of canonical vectors.

use crate::bridge::{Natural, interruptible, raise};
use crate::group::Group;
use crate::stream::Stream;
use orbitgen::{Constraints, Control, Order, Sampling};
use orbitgen_cli::output::{Format, Listing};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The keywords of `Group.vectors`, once Python has checked their types. Points count from 0.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Selection {
    least_sum: u64,
    greatest_sum: Option<u64>,
    min_part: u32,
    max_part: Option<u32>,
    lower: Option<Vec<u32>>,
    upper: Option<Vec<u32>>,
    content: Vec<(Option<Vec<usize>>, Vec<usize>)>,
    allow: Vec<(Vec<usize>, Vec<u32>)>,
    staircase: bool,
    stabilize: bool,
    filter: bool,
    order: String,
    after: Option<Vec<u32>>,
    shards: Vec<(u64, u64)>,
    limit: Option<u64>,
}

impl Selection {
    fn constraints(&self) -> Constraints {
        let mut asked = Constraints::new().sums(self.least_sum..).min_part(self.min_part);
        asked =
            self.greatest_sum.into_iter().fold(asked, |asked, greatest| asked.sums(..=greatest));
        asked = self.max_part.into_iter().fold(asked, Constraints::max_part);
        asked = self.lower.as_deref().into_iter().fold(asked, Constraints::lower);
        asked = self.upper.as_deref().into_iter().fold(asked, Constraints::upper);
        asked =
            self.allow.iter().fold(asked, |asked, (points, values)| asked.allow(points, values));
        for (points, counts) in &self.content {
            asked = match points {
                Some(points) => asked.content_on(points, counts),
                None => asked.content(counts),
            };
        }
        asked = if self.staircase { asked.staircase() } else { asked };
        asked = if self.stabilize { asked.stabilize() } else { asked };
        if self.filter { asked.filter() } else { asked }
    }
}

#[pyclass(frozen, module = "orbitgen._native")]
#[derive(Clone)]
pub(crate) struct Vectors {
    pub set: orbitgen::Vectors,
    pub order: Order,
    pub limit: Option<u64>,
    pub threads: usize,
}

impl Vectors {
    fn long<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self, &Control) -> orbitgen::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.clone();
        interruptible(py, self.threads, move |control| work(&own, control))
    }
}

#[pymethods]
impl Vectors {
    #[new]
    fn new(py: Python<'_>, group: &Group, selection: Selection, threads: usize) -> PyResult<Self> {
        let order = match selection.order.as_str() {
            "graded" => Order::Graded,
            "lex" => Order::Lex,
            "any" => Order::Any,
            other => {
                return Err(PyValueError::new_err(format!(
                    "unknown order \"{other}\": use graded, lex or any"
                )));
            }
        };
        let group = group.0.clone();
        interruptible(py, 1, move |_| {
            let mut set = group.vectors(&selection.constraints())?;
            set = selection
                .shards
                .iter()
                .try_fold(set, |set, &(index, count)| set.shard(index, count))?;
            set = selection.after.iter().try_fold(set, |set, vector| set.after(vector))?;
            Ok(Self { set, order, limit: selection.limit, threads })
        })
    }

    fn group(&self) -> Group {
        Group(self.set.group().clone())
    }

    fn is_finite(&self) -> bool {
        self.set.is_finite()
    }

    fn entry_bytes(&self) -> usize {
        self.set.entry_bytes()
    }

    fn contains(&self, py: Python<'_>, vector: Vec<u32>) -> bool {
        py.detach(|| self.set.contains(&vector))
    }

    fn count(&self, py: Python<'_>, walk: bool) -> PyResult<Natural> {
        self.long(py, move |own, control| {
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
    ) -> PyResult<Vec<Vec<u32>>> {
        self.long(py, move |own, control| {
            own.set.sample(
                size,
                seed,
                if weighted { Sampling::Weighted } else { Sampling::Uniform },
                control,
            )
        })
    }

    fn stream(&self, rows: Option<usize>, with_sizes: bool) -> PyResult<Stream> {
        self.set.check_order(self.order).map_err(raise)?;
        Stream::start(self.clone(), rows, with_sizes)
    }

    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        orbit_size: bool,
        resume: bool,
        selection: String,
    ) -> PyResult<u64> {
        let format = format
            .map_or_else(|| Ok(Format::of_path(Some(&path))), Format::named)
            .map_err(raise)?;
        self.long(py, move |own, control| {
            Listing {
                vectors: &own.set,
                selection: selection.into(),
                order: own.order,
                format,
                orbit_size,
                limit: own.limit,
                path: Some(&path),
                resume,
            }
            .write(control)
        })
    }
}
