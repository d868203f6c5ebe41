//! Groups, and all that is computed from one.

use crate::bridge::{Natural, interruptible};
use crate::messages::{keyword, raise};
use orbitgen::notation::GroupOptions;
use orbitgen::paper::{self, Stats};
use orbitgen::{Control, Goal, Polynomial, Representative};
use orbitgen_io::{Constraints, Job, pictures};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

/// Up to this degree, a question about one vector takes less time than starting a thread.
const LARGEST_QUICK_DEGREE: usize = 64;
/// One that takes longer than this is begun again, where Ctrl-C can reach it.
const QUICK_TIME: Duration = Duration::from_millis(50);

type Monomials = Vec<Vec<u32>>;
type Ring = (Vec<Natural>, Monomials, Vec<Vec<usize>>, Option<Monomials>);
type Primitive = (
    u64,
    Natural,
    bool,
    Vec<(u64, Vec<u32>)>,
    Vec<(Vec<u32>, Option<Group>, Group)>,
    Option<Vec<usize>>,
);
type Sector = (bool, Option<Vec<usize>>, Vec<(i64, u64)>);
type StatsRow = (Natural, Natural, u64, u64, u64, u64, f64, f64, f64);
type CycleIndex = Vec<(Vec<(usize, usize)>, Natural)>;

#[pyclass(frozen, eq, module = "orbitgen._native")]
#[derive(PartialEq)]
pub(crate) struct Group(pub orbitgen::Group);

impl Group {
    fn long<T: Send + 'static>(
        &self,
        py: Python<'_>,
        threads: usize,
        work: impl FnOnce(&orbitgen::Group, &Control) -> orbitgen::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let group = self.0.clone();
        interruptible(py, threads, move |control| work(&group, control))
    }

    pub(crate) fn quick<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl Fn(&orbitgen::Group, &Control) -> orbitgen::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if self.0.degree() <= LARGEST_QUICK_DEGREE {
            let control = Control::new().with_threads(1).with_time_limit(QUICK_TIME);
            match py.detach(|| control.watch(|| work(&self.0, &control))) {
                Err(orbitgen::Error::Interrupted) => {}
                outcome => return outcome.map_err(raise),
            }
        }
        self.long(py, 1, work)
    }
}

/// `form` is "greatest", "least" or "any".
fn witnesses<V: AsRef<[u32]> + Sync>(
    group: &orbitgen::Group,
    vectors: &[V],
    form: &str,
    control: &Control,
) -> orbitgen::Result<Vec<orbitgen::Perm>> {
    match form {
        "any" => group.any_witnesses(vectors, control),
        "least" => group.witnesses(vectors, Representative::Least, control),
        _ => group.witnesses(vectors, Representative::Greatest, control),
    }
}

#[pymethods]
impl Group {
    /// The group, and the warnings to give.
    #[staticmethod]
    fn parse(
        py: Python<'_>,
        text: String,
        degree: Option<usize>,
        base: Option<usize>,
        images: bool,
        of_values: bool,
    ) -> PyResult<(Self, Vec<String>)> {
        interruptible(py, 1, move |_| {
            let options = if of_values {
                GroupOptions::for_values()
            } else {
                GroupOptions::new(degree, base)?
            };
            let (group, remarks) = orbitgen::Group::parse_with_remarks(
                &text,
                if images { options.images() } else { options },
            )?;
            Ok((Self(group), remarks.iter().map(|each| each.worded(keyword)).collect()))
        })
    }

    #[staticmethod]
    fn from_rows(
        py: Python<'_>,
        rows: Vec<Vec<u32>>,
        degree: Option<usize>,
        base: Option<usize>,
    ) -> PyResult<Self> {
        interruptible(py, 1, move |_| {
            orbitgen::Group::from_rows(rows, GroupOptions::new(degree, base)?).map(Self)
        })
    }

    #[staticmethod]
    fn from_graph(
        py: Python<'_>,
        colours: Vec<usize>,
        edges: Vec<[usize; 2]>,
        on_edges: bool,
    ) -> PyResult<Self> {
        interruptible(py, 1, move |control| {
            let group = control.watch(|| orbitgen::Group::from_graph(&colours, &edges))?;
            if on_edges { group.on_edges().map(Self) } else { Ok(Self(group)) }
        })
    }

    #[staticmethod]
    fn of_polynomial(py: Python<'_>, polynomial: String, degree: Option<usize>) -> PyResult<Self> {
        interruptible(py, 1, move |control| {
            Polynomial::parse(&polynomial)?.stabilizer(degree, control).map(Self)
        })
    }

    fn with_values(&self, py: Python<'_>, values: &Self) -> PyResult<Self> {
        let values = values.0.clone();
        self.long(py, 1, move |group, _| group.with_values(&values).map(Self))
    }

    fn with_alphabet(&self, py: Python<'_>, size: usize) -> PyResult<Self> {
        self.long(py, 1, move |group, _| group.with_alphabet(size).map(Self))
    }

    fn alphabet(&self) -> Option<usize> {
        self.0.alphabet()
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn order(&self) -> Natural {
        Natural(self.0.order())
    }

    fn generators(&self) -> Vec<Vec<usize>> {
        self.0.generators().iter().map(|each| each.images().collect()).collect()
    }

    fn given_generators(&self) -> Vec<Vec<usize>> {
        self.0.given_generators().iter().map(|each| each.images().collect()).collect()
    }

    /// The sizes of the box whose cells the points are.
    fn shape(&self) -> Option<Vec<usize>> {
        let shape = self.0.coordinates()?.shape()?;
        Some(shape).filter(|sizes| sizes.iter().product::<usize>() == self.0.degree())
    }

    /// Of the basis that its file describes: whether spins flip, the content and the character.
    fn stated_sector(&self) -> PyResult<Sector> {
        let job = Job::new(self.0.clone(), Default::default()).in_stated_sector().map_err(raise)?;
        let Constraints { mut content, character, .. } = job.constraints;
        Ok((
            job.group.alphabet().is_some(),
            content.pop().map(|own| own.1),
            character.unwrap_or_default(),
        ))
    }

    fn cycles(&self) -> Vec<String> {
        self.0.generators().iter().map(ToString::to_string).collect()
    }

    fn orbits(&self) -> Vec<Vec<usize>> {
        self.0.orbits()
    }

    fn basic_orbits(&self) -> Vec<Vec<usize>> {
        self.0.basic_orbits()
    }

    fn with_labels(&self, labels: Vec<String>) -> PyResult<Self> {
        self.0.with_labels(&labels).map(Self).map_err(raise)
    }

    fn labels(&self) -> Vec<String> {
        (0..self.0.degree()).map(|point| self.0.label(point)).collect()
    }

    fn contains(&self, images: Vec<usize>) -> bool {
        orbitgen::Perm::from_images(&images).is_ok_and(|perm| self.0.contains(&perm))
    }

    fn is_canonical(&self, py: Python<'_>, vector: Vec<u32>) -> PyResult<bool> {
        self.quick(py, move |group, _| group.is_canonical(&vector))
    }

    /// The representative, and the images of an element that takes the vector there.
    fn represent(
        &self,
        py: Python<'_>,
        vector: Vec<u32>,
        form: String,
    ) -> PyResult<(Vec<u32>, Vec<usize>)> {
        self.quick(py, move |group, control| {
            let witness = witnesses(group, &[&vector], &form, control)?.remove(0);
            Ok((group.act(&witness, &vector)?, witness.images().collect()))
        })
    }

    fn transporter(
        &self,
        py: Python<'_>,
        from: Vec<u32>,
        to: Vec<u32>,
    ) -> PyResult<Option<Vec<usize>>> {
        self.quick(py, move |group, _| {
            Ok(group.transporter(&from, &to)?.map(|each| each.images().collect()))
        })
    }

    fn orbit(&self, py: Python<'_>, vector: Vec<u32>) -> PyResult<Vec<Vec<u32>>> {
        self.long(py, 1, move |group, _| group.orbit(&vector))
    }

    fn orbit_size(&self, py: Python<'_>, vector: Vec<u32>) -> PyResult<Natural> {
        self.quick(py, move |group, _| group.orbit_size(&vector).map(Natural))
    }

    fn stabilizer(&self, py: Python<'_>, vector: Vec<u32>) -> PyResult<Self> {
        self.quick(py, move |group, _| group.stabilizer(&vector).map(Self))
    }

    fn identify(&self, py: Python<'_>) -> PyResult<usize> {
        self.quick(py, |group, control| group.identify(control))
    }

    /// A conjugate inside the overgroup, and the images of the renaming that gives it.
    fn conjugate_into(
        &self,
        py: Python<'_>,
        overgroup: &Self,
    ) -> PyResult<Option<(Self, Vec<usize>)>> {
        let overgroup = overgroup.0.clone();
        self.long(py, 1, move |group, control| {
            let Some(names) = group.conjugator_into(&overgroup, control)? else { return Ok(None) };
            Ok(Some((Self(group.conjugated(&names)?), names.images().collect())))
        })
    }

    fn cosets_in(&self, py: Python<'_>, overgroup: &Self) -> PyResult<Vec<Vec<usize>>> {
        let overgroup = overgroup.0.clone();
        self.long(py, 1, move |group, control| {
            Ok(overgroup
                .cosets(group, control)?
                .iter()
                .map(|each| each.images().collect())
                .collect())
        })
    }

    fn cycle_index(&self, py: Python<'_>) -> PyResult<CycleIndex> {
        let index = self.long(py, 1, |group, control| group.cycle_index(control))?;
        Ok(index
            .terms()
            .into_iter()
            .map(|(cycles, count)| (cycles.to_vec(), Natural(count.clone())))
            .collect())
    }

    fn reynolds(&self, py: Python<'_>, polynomial: String, orbit_sum: bool) -> PyResult<String> {
        self.long(py, 1, move |group, _| {
            let polynomial = Polynomial::parse(&polynomial)?;
            Ok(if orbit_sum { group.orbit_sums(&polynomial) } else { group.reynolds(&polynomial) }?
                .to_string())
        })
    }

    fn hilbert_numerator(&self, py: Python<'_>) -> PyResult<Vec<Natural>> {
        Ok(self
            .long(py, 1, |group, control| group.hilbert_numerator(control))?
            .into_iter()
            .map(Natural)
            .collect())
    }

    fn invariants(&self, py: Python<'_>, fundamental: bool, threads: usize) -> PyResult<Ring> {
        self.long(py, threads, move |group, control| {
            let ring = group.invariants(control)?;
            let (numerator, secondaries) = (
                ring.numerator().iter().cloned().map(Natural),
                ring.secondaries().map(<[usize]>::to_vec),
            );
            Ok((
                numerator.collect(),
                ring.irreducible().to_vec(),
                secondaries.collect(),
                fundamental.then(|| ring.fundamental(control)).transpose()?,
            ))
        })
    }

    fn fundamental_invariants(
        &self,
        py: Python<'_>,
        max_degree: Option<usize>,
        threads: usize,
    ) -> PyResult<(Vec<Vec<u32>>, bool)> {
        self.long(py, threads, move |group, control| {
            group
                .fundamental_invariants(max_degree, control)
                .map(|found| (found.monomials().to_vec(), found.is_complete()))
        })
    }

    fn primitive(
        &self,
        py: Python<'_>,
        overgroup: Option<&Self>,
        fewest_terms: bool,
    ) -> PyResult<Primitive> {
        let overgroup = overgroup.map(|overgroup| overgroup.0.clone());
        self.long(py, 1, move |group, control| {
            let found = group.primitive_invariant(
                overgroup.as_ref(),
                if fewest_terms { Goal::FewestTerms } else { Goal::LeastDegree },
                control,
            )?;
            let sums =
                found.orbit_sums().map(|(coefficient, monomial)| (coefficient, monomial.to_vec()));
            let chain = found
                .chain(control)?
                .into_iter()
                .map(|step| (step.monomial, step.stabilizer.map(Self), Self(step.remaining)));
            Ok((
                found.polynomial_degree(),
                Natural(found.terms().clone()),
                found.is_optimal(),
                sums.collect(),
                chain.collect(),
                found.obstruction().map(|each| each.images().collect()),
            ))
        })
    }

    fn tree(&self, py: Python<'_>, sum: u64, svg: bool) -> PyResult<String> {
        self.long(py, 1, move |group, _| {
            paper::tree(group, sum).map(|tree| {
                if svg { pictures::tree_svg(&tree) } else { pictures::tree_text(&tree) }
            })
        })
    }
}

#[pyfunction]
pub(crate) fn stats(
    py: Python<'_>,
    groups: Vec<PyRef<'_, Group>>,
    plot: Option<PathBuf>,
    threads: usize,
) -> PyResult<Vec<StatsRow>> {
    let groups: Vec<orbitgen::Group> = groups.iter().map(|group| group.0.clone()).collect();
    let rows = interruptible(py, threads, move |control| {
        let rows = Stats::of_all(&groups, control)?;
        plot.iter().try_for_each(|directory| pictures::write_plots(&rows, directory)).map(|()| rows)
    })?;
    let flat = |row: &Stats| {
        (
            Natural(row.order.clone()),
            Natural(row.index.clone()),
            row.canonicals,
            row.tests,
            row.total_orbits,
            row.total_explored,
            row.err(),
            row.ratio(),
            row.complexity(),
        )
    };
    Ok(rows.iter().map(flat).collect())
}
