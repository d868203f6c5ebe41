//! Permutation groups.

pub(crate) mod blocks;
mod bound;
pub(crate) mod catalog;
pub(crate) mod chain;
pub(crate) mod character;
pub(crate) mod closure;
pub(crate) mod cosets;
pub(crate) mod derived;
pub(crate) mod families;
pub(crate) mod field;
pub(crate) mod geometry;
pub(crate) mod local;
pub(crate) mod orbitals;
pub(crate) mod ordering;
pub(crate) mod partition;
pub(crate) mod sims;
pub(crate) mod spaces;
pub(crate) mod stabilizers;
pub(crate) mod stated;
pub(crate) mod symmetry;
pub(crate) mod twins;
pub(crate) mod valued;

use crate::error::{Result, refuse};
use crate::limits;
use crate::perm::Perm;
use chain::{Chain, Proof};
use geometry::Geometry;
use num_bigint::BigUint;
use partition::Partition;
use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use symmetry::Symmetry;

/// A longer list of generators, such as a table of all elements, is replaced by a short one.
const MOST_GENERATORS_KEPT: usize = 32;
const MOST_GIVEN_IMAGES: usize = 1 << 22;

/// A group of permutations of the points `0..degree`, with a proved stabiliser chain.
/// Cloning is cheap.
///
/// A group may [move the values too](Self::with_values). Its elements then permute pairs of a
/// position and a value, while its degree, orbits and labels are those of the positions.
///
/// ```
/// use orbitgen::Group;
///
/// let square = Group::parse("(1,2,3,4), (1,3)")?;
/// assert_eq!((square.degree(), square.order()), (4, 8u32.into()));
/// assert_eq!(square, Group::parse("dihedral:4")?);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone)]
pub struct Group {
    generators: Arc<[Perm]>,
    /// Those that were given, if they are others and not too many to keep.
    given: Option<Arc<[Perm]>>,
    /// What the file that it was read from says of a sector.
    pub(crate) stated: Option<Arc<stated::StatedSector>>,
    labels: Option<Arc<[String]>>,
    pub(crate) chain: Arc<Chain>,
    pub(crate) symmetry: Symmetry,
    geometry: Arc<Geometry>,
    /// Search tables, made on first use. Their type belongs to a later module.
    tables: Arc<OnceLock<Box<dyn Any + Send + Sync>>>,
    /// Likewise, for a search that learns as it is used.
    workspace: Arc<Mutex<Option<Box<dyn Any + Send>>>>,
}

impl Group {
    /// The group that `generators` generate. Each must have this degree.
    pub fn new(degree: usize, mut generators: Vec<Perm>) -> Result<Self> {
        limits::check_degree(degree as u128)?;
        if let Some(other) = generators.iter().find(|each| each.degree() != degree) {
            refuse!(
                "the generator {other} has degree {}, but the group has degree {degree}",
                other.degree()
            );
        }
        let is_changed =
            generators.len() > MOST_GENERATORS_KEPT || generators.iter().any(Perm::is_identity);
        let given = (is_changed && generators.len() * degree <= MOST_GIVEN_IMAGES)
            .then(|| generators[..].into());
        generators.retain(|each| !each.is_identity());
        // A long list is replaced by the chain's own generators, on which seeded samples rest.
        let is_long = generators.len() > MOST_GENERATORS_KEPT;
        let chain =
            Chain::new(degree, &generators, if is_long { Proof::Full } else { Proof::Any })?;
        if is_long {
            generators = chain.generators();
        }
        Ok(Self {
            generators: generators.into(),
            given,
            stated: None,
            labels: None,
            chain: Arc::new(chain),
            symmetry: Symmetry::Positions,
            geometry: Arc::default(),
            tables: Arc::default(),
            workspace: Arc::default(),
        })
    }

    pub(crate) fn from_chain(chain: &Arc<Chain>) -> Self {
        Self {
            generators: chain.generators().into(),
            given: None,
            stated: None,
            labels: None,
            chain: Arc::clone(chain),
            symmetry: Symmetry::Positions,
            geometry: Arc::default(),
            tables: Arc::default(),
            workspace: Arc::default(),
        }
    }

    /// The number of points, which is the length of the vectors.
    pub fn degree(&self) -> usize {
        self.chain.degree
    }

    /// The number of elements.
    pub fn order(&self) -> BigUint {
        self.on_points().chain.order()
    }

    /// The generators exactly as given. A [character](crate::Constraints::character) may have a value for
    /// each of these, or for each of [`generators`](Self::generators).
    pub fn given_generators(&self) -> &[Perm] {
        self.on_points().given.as_deref().unwrap_or(self.generators())
    }

    /// The generators as given, without identities. A very long list is replaced by a short one.
    pub fn generators(&self) -> &[Perm] {
        &self.on_points().generators
    }

    /// The number of values, if the group moves values too.
    pub fn alphabet(&self) -> Option<usize> {
        self.symmetry.values().map(|valued| valued.size)
    }

    /// The plain group that the elements form: on the pairs if it moves values, and else itself.
    pub fn on_points(&self) -> &Self {
        self.symmetry.values().map_or(self, |valued| &valued.pairs)
    }

    /// Whether `perm` is an element.
    pub fn contains(&self, perm: &Perm) -> bool {
        let own = self.on_points();
        perm.degree() == own.degree() && own.chain.contains(perm)
    }

    /// The orbits on points, counting from 0, in order of their least points.
    pub fn orbits(&self) -> Vec<Vec<usize>> {
        Partition::orbits(self.degree(), &self.generators[..]).classes()
    }

    /// The stabiliser chain: the orbit of each point under the elements that fix all earlier
    /// points. Orbits of one point are left out, and each other starts with its own point.
    pub fn basic_orbits(&self) -> Vec<Vec<usize>> {
        let widen = |level: &chain::Level| level.orbit.iter().map(|&point| point.into()).collect();
        self.chain.levels.iter().map(widen).collect()
    }

    /// What a position stands for, such as `{1,3}` for an edge; by default its number, from 1.
    pub fn label(&self, point: usize) -> String {
        let given = self.labels.as_ref().and_then(|labels| labels.get(point).cloned());
        given.unwrap_or_else(|| (point + 1).to_string())
    }

    /// The same group with a [`label`](Self::label) for each point. Labels such as `{1,2}` and
    /// `(1,2)` are coordinates, which conditions can use.
    pub fn with_labels(&self, labels: &[String]) -> Result<Self> {
        if labels.len() != self.degree() {
            refuse!("there are {} labels for {} points", labels.len(), self.degree());
        }
        Ok(self.clone().labelled(|point| labels[point].clone()))
    }

    /// The same group on `degree` points, of which the new ones are fixed.
    pub fn with_degree(&self, degree: usize) -> Result<Self> {
        match degree.checked_sub(self.degree()) {
            None => refuse!(
                "the group acts on {} points, but the degree is given as {degree}",
                self.degree()
            ),
            Some(0) => Ok(self.clone()),
            Some(_) if self.alphabet().is_some() => {
                refuse!("points cannot be added to a group that acts on values too")
            }
            Some(more) => {
                let (wider, old) = (
                    families::product(self, &families::trivial(more)?)?,
                    Vec::from_iter(0..self.degree()),
                );
                let given = self
                    .given
                    .as_ref()
                    .map(|all| all.iter().map(|own| own.embedded(&old, degree)).collect());
                Ok(Self { given, ..wider }.labelled(|point| self.label(point)))
            }
        }
    }

    /// Every caller must ask for the same type.
    pub(crate) fn tables<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        self.tables
            .get_or_init(|| Box::new(make()))
            .downcast_ref()
            .expect("there is one type of tables")
    }

    /// Lends the workspace. While it is out, or if `work` is interrupted, others make a new one.
    pub(crate) fn with_workspace<W: Any + Send, T>(
        &self,
        make: impl FnOnce() -> W,
        work: impl FnOnce(&mut W) -> Result<T>,
    ) -> Result<T> {
        let slot = || self.workspace.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = slot().take().and_then(|any| any.downcast().ok());
        let mut own: Box<W> = kept.unwrap_or_else(|| make().into());
        work(&mut own).inspect(|_| *slot() = Some(own))
    }

    /// The same group, with the chain that the first release built.
    pub(crate) fn with_first_chain(&self) -> Result<Self> {
        if self.degree() < bound::LEAST_DEGREE {
            return Ok(self.clone());
        }
        let chain = Arc::new(Chain::new(self.degree(), &self.generators, Proof::Full)?);
        Ok(Self { chain, tables: Arc::default(), workspace: Arc::default(), ..self.clone() })
    }

    pub(crate) fn labelled(self, label: impl Fn(usize) -> String) -> Self {
        let labels: Arc<[String]> = (0..self.degree()).map(label).collect();
        Self { geometry: Arc::new(Geometry::of_labels(&labels)), labels: Some(labels), ..self }
    }

    /// The action on an invariant, increasing list of points.
    pub(crate) fn restricted(&self, points: &[usize]) -> Result<Self> {
        if points.len() == self.degree() {
            return Ok(self.clone());
        }
        Self::new(
            points.len(),
            self.generators.iter().map(|each| each.restricted(points)).collect(),
        )
    }

    pub(crate) fn check_subgroup_of(&self, overgroup: &Group) -> Result<()> {
        overgroup.check_plain("an overgroup")?;
        if self.degree() != overgroup.degree() {
            refuse!(
                "the group is not a subgroup: it has degree {}, and the larger group has degree {}",
                self.degree(),
                overgroup.degree()
            );
        }
        match self.generators().iter().find(|each| !overgroup.contains(each)) {
            Some(outside) => refuse!(
                "the group is not a subgroup: its generator {outside} is not in the larger group"
            ),
            None => Ok(()),
        }
    }

    /// The generators of the action on the positions alone.
    pub(crate) fn generators_on_positions(&self) -> &[Perm] {
        &self.generators
    }

    pub(crate) fn check_vector(&self, vector: &[u32]) -> Result<()> {
        self.check_length(vector).and_then(|()| self.symmetry.check(vector))
    }

    pub(crate) fn check_length<T>(&self, vector: &[T]) -> Result<()> {
        if vector.len() != self.degree() {
            refuse!(
                "the vector has {} entries, but the group acts on {} points",
                vector.len(),
                self.degree()
            );
        }
        Ok(())
    }
}

/// Groups are equal when they are the same set of permutations.
impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.degree() == other.degree()
            && self.alphabet() == other.alphabet()
            && self.order() == other.order()
            && self.generators().iter().all(|each| other.contains(each))
    }
}

impl Eq for Group {}

impl fmt::Debug for Group {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.alphabet().map_or(String::new(), |size| format!(", alphabet {size}"));
        write!(out, "Group({:?}, degree {}{values})", self.generators(), self.degree())
    }
}
