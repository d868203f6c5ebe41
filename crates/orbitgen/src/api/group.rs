//! Reading a group, and all that is computed from one.

use crate::canon::fixers::is_listed;
use crate::canon::form::Representative;
use crate::canon::table::{self, Table, Witnesses};
use crate::canon::{any, form, orbit};
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::count::cycle_index::CycleIndex;
use crate::count::{cycle_index, molien};
use crate::error::{Result, refuse};
use crate::group::stated::StatedSector;
use crate::group::{Group, cosets, derived, valued};
use crate::invariants::evaluator::Evaluator;
use crate::invariants::generators::{self, GeneratingSet};
use crate::invariants::{self, InvariantRing};
use crate::notation::Remark;
use crate::notation::group::{self as reader, GroupOptions};
use crate::perm::Perm;
use crate::polynomial::{self, Polynomial};
use crate::primitive::{self, Goal, PrimitiveInvariant};
use crate::run::vectors::Vectors;
use crate::search::terms::{Terms, sparse};
use crate::search::{conjugate, graphs, identify};
use num_bigint::BigUint;

impl Group {
    /// Reads a group as the command does: generators in the notation of any system, a name such
    /// as `graphs:5` or `14T61`, `@FILE`, or `-` for standard input.
    ///
    /// Text from strangers belongs in [`from_bytes`](Self::from_bytes), which opens no file.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, GroupOptions::default())
    }

    /// The automorphisms of a simple graph, on its vertices. There is a vertex for each of the
    /// `colours`, which the automorphisms keep. The ends of the edges count from 0.
    ///
    /// ```
    /// let path = orbitgen::Group::from_graph(&[0; 4], &[[0, 1], [1, 2], [2, 3]])?;
    /// assert_eq!((path.order(), path.on_edges()?.degree()), (2u8.into(), 3));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn from_graph(colours: &[usize], edges: &[[usize; 2]]) -> Result<Self> {
        graphs::automorphisms(colours, edges)
    }

    /// For the group of a given graph's vertices, its action on the edges, in graph6 order.
    pub fn on_edges(&self) -> Result<Self> {
        graphs::on_edges(self)
    }

    /// [`parse`](Self::parse), with a degree or a base.
    pub fn parse_with(text: &str, options: GroupOptions) -> Result<Self> {
        Ok(reader::parse(text, options)?.0)
    }

    /// [`parse_with`](Self::parse_with), and what the user should be told of the reading.
    ///
    /// ```
    /// let (group, remarks) = orbitgen::Group::parse_with_remarks("a := (1,2,3); b := (1,2); Group(a)", Default::default())?;
    /// assert_eq!(group.order(), 3u8.into());
    /// assert_eq!(remarks[0].to_string(), "passed over the unused generator \"b\"");
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn parse_with_remarks(text: &str, options: GroupOptions) -> Result<(Self, Vec<Remark>)> {
        reader::parse(text, options)
    }

    /// Reads the contents of a group file, in any common encoding, or a `.npy` table.
    pub fn from_bytes(bytes: &[u8], options: GroupOptions) -> Result<Self> {
        reader::from_bytes(bytes, options)
    }

    /// The group that rows of images generate. They count from 1, unless a 0 appears.
    pub fn from_rows(rows: Vec<Vec<u32>>, options: GroupOptions) -> Result<Self> {
        reader::from_rows(rows, options)
    }

    /// This group on the positions, and `values` on the values 0, 1, 2, …, independently.
    /// [`max_part`](Constraints::max_part) can add further values, which stay fixed.
    ///
    /// ```
    /// use orbitgen::Group;
    ///
    /// let necklaces = Group::parse("cyclic:4")?.with_values(&Group::parse("symmetric:3")?)?;
    /// assert_eq!(necklaces.canonical(&[0, 0, 1, 2])?, [2, 2, 1, 0]);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn with_values(&self, values: &Group) -> Result<Self> {
        valued::with_values(self, values)
    }

    /// Reads this group's points as pairs: point iK + v is "entry i is v", for K = `size`.
    /// It must map the points of each position onto those of a position.
    pub fn with_alphabet(&self, size: usize) -> Result<Self> {
        valued::with_alphabet(self, size)
    }

    /// σ·v, for a permutation of the group's points or pairs.
    pub fn act(&self, element: &Perm, vector: &[u32]) -> Result<Vec<u32>> {
        self.check_vector(vector)?;
        if element.degree() != self.on_points().degree() {
            refuse!(
                "the permutation has {} points, and the group's have {}",
                element.degree(),
                self.on_points().degree()
            );
        }
        Ok(self.symmetry.apply(element, vector))
    }

    /// Whether no element takes `vector` to a lexicographically greater one.
    pub fn is_canonical(&self, vector: &[u32]) -> Result<bool> {
        form::is_canonical(self, vector)
    }

    /// The greatest vector in the orbit of `vector`.
    ///
    /// ```
    /// let ring = orbitgen::Group::parse("cyclic:4")?;
    /// assert_eq!(ring.canonical(&[0, 1, 2, 3])?, [3, 0, 1, 2]);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn canonical(&self, vector: &[u32]) -> Result<Vec<u32>> {
        form::canonical(self, vector)
    }

    /// For each vector v, an element σ for which [σ·v](Self::act) represents its orbit.
    /// The work is shared between threads, and the answer does not depend on their number.
    pub fn witnesses<V: AsRef<[u32]> + Sync>(
        &self,
        vectors: &[V],
        end: Representative,
        control: &Control,
    ) -> Result<Vec<Perm>> {
        form::witnesses(self, vectors, end, control)
    }

    /// One fixed vector of the orbit, which under a large group is far quicker to find than the greatest. It is the same
    /// on every machine, for the same generators and release.
    ///
    /// ```
    /// let graphs = orbitgen::Group::parse("graphs:4")?;
    /// let (path, other_path) = ([1, 0, 1, 0, 0, 1], [0, 1, 1, 1, 0, 0]);
    /// assert_eq!(graphs.any_form(&path)?, graphs.any_form(&other_path)?);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn any_form(&self, vector: &[u32]) -> Result<Vec<u32>> {
        if is_listed(self) {
            return self.canonical(vector);
        }
        self.act(&any::witness(self, vector)?, vector)
    }

    /// As [`witnesses`](Self::witnesses), for [`any_form`](Self::any_form).
    pub fn any_witnesses<V: AsRef<[u32]> + Sync>(
        &self,
        vectors: &[V],
        control: &Control,
    ) -> Result<Vec<Perm>> {
        if is_listed(self) {
            return self.witnesses(vectors, Representative::Greatest, control);
        }
        any::witnesses(self, vectors, control)
    }

    /// Replaces each row by the vector at that end of its orbit, or with `None` by its
    /// [`any_form`](Self::any_form). Under a group of up to a few thousand elements, this is far quicker
    /// than one vector at a time.
    ///
    /// ```
    /// use orbitgen::{Control, Group, Representative, Table};
    ///
    /// let mut states = Table::Packed(vec![0b0011, 0b0101]);
    /// Group::parse("cyclic:4")?.canonicalize(&mut states, Some(Representative::Greatest), &Control::new())?;
    /// assert_eq!(states, Table::Packed(vec![0b1100, 0b1010]));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn canonicalize(
        &self,
        table: &mut Table,
        end: Option<Representative>,
        control: &Control,
    ) -> Result<()> {
        table::canonicalize(self, table, (end, false), control).map(drop)
    }

    /// The same, and an element for each row that takes it to its form.
    pub fn canonicalize_with_witnesses(
        &self,
        table: &mut Table,
        end: Option<Representative>,
        control: &Control,
    ) -> Result<Witnesses> {
        table::canonicalize(self, table, (end, true), control)
    }

    /// The size of each row's orbit.
    pub fn orbit_sizes(&self, mut table: Table, control: &Control) -> Result<Vec<BigUint>> {
        table::orbit_sizes(self, &mut table, control)
    }

    /// The same in words, which is quicker. `None` if the order does not fit one.
    pub fn small_orbit_sizes(
        &self,
        mut table: Table,
        control: &Control,
    ) -> Result<Option<Vec<u64>>> {
        table::small_orbit_sizes(self, &mut table, control)
    }

    /// The sector that the group's file names, if that is a file of spin-ed.
    pub fn stated_sector(&self) -> Option<&StatedSector> {
        self.stated.as_deref()
    }

    /// An element σ with σ·`from` = `to`, if there is one.
    pub fn transporter(&self, from: &[u32], to: &[u32]) -> Result<Option<Perm>> {
        any::transporter(self, from, to)
    }

    /// The size of the orbit of `vector`, without listing it.
    pub fn orbit_size(&self, vector: &[u32]) -> Result<BigUint> {
        any::orbit_size(self, vector)
    }

    /// The elements that fix `vector`.
    pub fn stabilizer(&self, vector: &[u32]) -> Result<Group> {
        any::stabilizer(self, vector)
    }

    /// The elements that map a set of vectors onto itself.
    ///
    /// ```
    /// use orbitgen::{Control, Group};
    ///
    /// let pairs = [[1, 1, 0, 0], [0, 0, 1, 1]];
    /// assert_eq!(Group::parse("symmetric:4")?.set_stabilizer(&pairs, &Control::new())?.order(), 8u8.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn set_stabilizer<V: AsRef<[u32]>>(
        &self,
        vectors: &[V],
        control: &Control,
    ) -> Result<Group> {
        self.check_plain("the stabiliser of a set")?;
        vectors.iter().try_for_each(|vector| self.check_length(vector.as_ref()))?;
        let terms = Terms(vectors.iter().map(|vector| (sparse(vector.as_ref()), 0)).collect());
        Ok(terms.try_stabilizer(self, None, u64::MAX, control)?.expect("its nodes are not limited"))
    }

    /// One element g from each coset of `subgroup`, with the identity first. The coset of g is the set
    /// of all [`h.then(g)`](Perm::then) with h in `subgroup`. Too many cosets for memory are refused.
    ///
    /// ```
    /// use orbitgen::{Control, Group};
    ///
    /// let (all, square) = (Group::parse("symmetric:4")?, Group::parse("dihedral:4")?);
    /// assert_eq!(all.cosets(&square, &Control::new())?.len(), 3);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn cosets(&self, subgroup: &Group, control: &Control) -> Result<Vec<Perm>> {
        subgroup.check_plain("a list of cosets")?;
        cosets::transversal(self, subgroup, control)
    }

    /// Refuses a group that is not a subgroup of `overgroup`. The message offers a conjugate that is,
    /// if one is soon found.
    pub fn check_in(&self, overgroup: &Group) -> Result<()> {
        self.check_plain("a subgroup")?;
        conjugate::check_subgroup(self, overgroup)
    }

    /// The subgroup that the commutators generate.
    pub fn derived_subgroup(&self) -> Result<Group> {
        self.check_plain("a derived subgroup")?;
        derived::derived_subgroup(self)
    }

    /// The same group, after each point i is renamed to `names.at(i)`.
    pub fn conjugated(&self, names: &Perm) -> Result<Group> {
        self.check_plain("a conjugate")?;
        if names.degree() != self.degree() {
            refuse!("there are {} names for {} points", names.degree(), self.degree());
        }
        self.renamed(names, |value| value)
    }

    /// A renaming of the points under which this group [becomes](Self::conjugated) a subgroup of
    /// `overgroup`, if there is one.
    ///
    /// ```
    /// use orbitgen::{Control, Group};
    ///
    /// let (turns, square) = (Group::parse("(1,3,2,4)")?, Group::parse("dihedral:4")?);
    /// let names = turns.conjugator_into(&square, &Control::new())?.unwrap();
    /// assert_eq!(turns.conjugated(&names)?, Group::parse("cyclic:4")?);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn conjugator_into(&self, overgroup: &Group, control: &Control) -> Result<Option<Perm>> {
        self.check_plain("a conjugate")?;
        overgroup.check_plain("an overgroup")?;
        if self.degree() != overgroup.degree() {
            refuse!(
                "the group has degree {}, and the larger group has degree {}",
                self.degree(),
                overgroup.degree()
            );
        }
        control.watch(|| Ok(conjugate::conjugator(self, overgroup)))
    }

    /// The number of this group in the [catalog](Self::transitive), however its points are numbered.
    /// A group that is not transitive is refused.
    ///
    /// ```
    /// assert_eq!(orbitgen::Group::parse("graphs:5")?.identify(&Default::default())?, 13); // 10T13
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn identify(&self, control: &Control) -> Result<usize> {
        self.check_plain("a name in the catalog")?;
        control.watch(|| identify::identify(self))
    }

    /// The orbit of `vector`, decreasing. One too large for memory is refused.
    pub fn orbit(&self, vector: &[u32]) -> Result<Vec<Vec<u32>>> {
        orbit::orbit(self, vector)
    }

    /// One vector from each orbit that satisfies `constraints`.
    ///
    /// Constraints that the group does not preserve are refused, unless they say
    /// [`stabilize`](Constraints::stabilize) or [`filter`](Constraints::filter).
    pub fn vectors(&self, constraints: &Constraints) -> Result<Vectors> {
        let mut vectors = Vectors::new(self, constraints)?;
        vectors.method = std::env::var("ORBITGEN_METHOD").ok().filter(|name| !name.is_empty());
        Ok(vectors)
    }

    /// The cycle index. One with too many terms is refused.
    pub fn cycle_index(&self, control: &Control) -> Result<CycleIndex> {
        self.check_plain("a cycle index")?;
        cycle_index::cycle_index(self, control)
    }

    /// The coefficients of the Hilbert series' numerator over (1−t)(1−t²)…(1−tⁿ). They are the
    /// numbers of secondary invariants of each degree.
    ///
    /// ```
    /// let numerator = orbitgen::Group::parse("cyclic:3")?.hilbert_numerator(&Default::default())?;
    /// assert_eq!(numerator, [1u8, 0, 0, 1].map(Into::into));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn hilbert_numerator(&self, control: &Control) -> Result<Vec<BigUint>> {
        self.check_plain("a Hilbert series")?;
        molien::hilbert_numerator(self, control)
    }

    /// The Reynolds operator: the average of σ·p over the group. It costs the orbits of the terms.
    pub fn reynolds(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.check_plain("a polynomial")?;
        polynomial::reynolds(self, polynomial)
    }

    /// The polynomial with each monomial replaced by the sum of its orbit.
    pub fn orbit_sums(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.check_plain("a polynomial")?;
        polynomial::orbit_sums(self, polynomial)
    }

    /// The orbit sum of each monomial. If together they are too large, none is written out.
    pub fn expanded_orbit_sums(&self, monomials: &[Vec<u32>]) -> Result<Vec<Polynomial>> {
        self.check_plain("a polynomial")?;
        polynomial::expanded_orbit_sums(self, monomials)
    }

    /// The orbit sum of each monomial, prepared to be evaluated or written as code. Too many terms are refused.
    pub fn evaluator(&self, monomials: &[Vec<u32>]) -> Result<Evaluator> {
        self.check_plain("a polynomial")?;
        Evaluator::new(self, monomials)
    }

    /// The secondary invariants. A group with too many of them is refused at once.
    pub fn invariants(&self, control: &Control) -> Result<InvariantRing> {
        self.check_plain("an invariant ring")?;
        invariants::invariants(self, control)
    }

    /// A minimal set of generators of the invariants, up to `max_degree` if that is given.
    /// It needs no secondaries.
    pub fn fundamental_invariants(
        &self,
        max_degree: Option<usize>,
        control: &Control,
    ) -> Result<GeneratingSet> {
        self.check_plain("an invariant ring")?;
        generators::generators(self, max_degree, control)
    }

    /// A polynomial whose stabiliser in `overgroup`, by default the symmetric group, is this group.
    pub fn primitive_invariant(
        &self,
        overgroup: Option<&Group>,
        goal: Goal,
        control: &Control,
    ) -> Result<PrimitiveInvariant> {
        self.check_plain("a primitive invariant")?;
        primitive::primitive_invariant(self, overgroup, goal, control)
    }
}
