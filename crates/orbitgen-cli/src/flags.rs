//! The arguments that several commands share: the group, and the constraints.

use crate::messages::{remark, tell, worded};
use clap::Args;
use clap::builder::{StringValueParser, TypedValueParser};
use orbitgen::notation::{GroupOptions, parse_vector, parse_vector_for, read_conditions};
use orbitgen::{Error, Group, Result};
use orbitgen_io::{Allowed, Constraints, Content, Job, grammar};

/// Named, since clap takes a nested `Vec` for a flag with several values.
type Sums = Vec<u64>;
type Turns = Vec<(i64, u64)>;

#[derive(Clone)]
enum Degrees {
    Exact(Sums),
    Range((u64, Option<u64>)),
}

fn degrees(text: &str) -> Result<Degrees> {
    if text.contains("..") {
        return grammar::range(text).map(Degrees::Range);
    }
    grammar::sums(text).map(Degrees::Exact)
}

#[derive(Args)]
pub(crate) struct GroupArgs {
    /// Generators, @FILE, - for standard input, or a name such as cyclic:4 or 14T61
    #[arg(value_name = "GROUP")]
    pub group: String,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub(crate) struct ReadingArgs {
    /// The number of points [default: the largest named]
    #[arg(long, value_name = "N", help_heading = "Reading the group")]
    degree: Option<usize>,
    /// The number of the first point [default: 1, unless a 0 appears or the notation is SymPy's]
    #[arg(long, value_name = "0|1", help_heading = "Reading the group")]
    base: Option<usize>,
    /// Numbers in round brackets are rows of images, as in Python, and not cycles
    #[arg(long, help_heading = "Reading the group")]
    images: bool,
}

/// A group that may move the values too.
#[derive(Args)]
pub(crate) struct SymmetryArgs {
    #[command(flatten)]
    pub plain: GroupArgs,
    /// A group on the values, such as symmetric:3 or '(0,1)'. Its cycles name the values themselves
    #[arg(long, value_name = "H", help_heading = "Symmetries of the values")]
    values: Option<String>,
    /// GROUP acts on pairs: point (i−1)K + v + 1 is "entry i is v"
    #[arg(
        long,
        value_name = "K",
        conflicts_with = "values",
        help_heading = "Symmetries of the values"
    )]
    alphabet: Option<usize>,
}

impl SymmetryArgs {
    pub fn read(&self) -> Result<Group> {
        let group = self.plain.read()?;
        let Some(text) = &self.values else {
            return self
                .alphabet
                .into_iter()
                .try_fold(group, |group, size| group.with_alphabet(size));
        };
        let (values, remarks) = Group::parse_with_remarks(text, GroupOptions::for_values())?;
        remark(&remarks);
        group.with_values(&values)
    }
}

impl GroupArgs {
    pub fn read(&self) -> Result<Group> {
        self.reading.read(&self.group)
    }
}

impl ReadingArgs {
    pub fn read(&self, text: &str) -> Result<Group> {
        let options = GroupOptions::new(self.degree, self.base)?;
        let options = if self.images { options.images() } else { options };
        let (group, remarks) = Group::parse_with_remarks(text, options).inspect_err(|_| {
            if std::path::Path::new(text).is_file() {
                tell(format_args!("to read the file {text}, write @{text}"));
            }
        })?;
        remark(&remarks);
        Ok(group)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub(crate) struct ConstraintArgs {
    /// The sum of the entries; a range includes both ends
    #[arg(long, value_name = "D|A..B", value_parser = parser(grammar::range), allow_hyphen_values = true)]
    sum: Option<(u64, Option<u64>)>,
    /// Every entry is at most M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_part: Option<u32>,
    /// Every entry is at least M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    min_part: Option<u32>,
    /// How many 0s, 1s, 2s, …: 2,1,1, or on some points 1-4,9:3,2. Repeatable
    #[arg(long, value_name = "[POINTS:]COUNTS", value_parser = parser(grammar::content))]
    content: Vec<Content>,
    /// Only these values on these points, as in 9-12:2,3. Repeatable
    #[arg(long, value_name = "POINTS:VALUES", value_parser = parser(grammar::allowed))]
    allow: Vec<Allowed>,
    /// A lower bound for each entry, as in 0,1,0,1
    #[arg(long, value_name = "VECTOR", value_parser = parser(vector))]
    lower: Option<Box<[u32]>>,
    /// An upper bound for each entry
    #[arg(long, value_name = "VECTOR", value_parser = parser(vector))]
    upper: Option<Box<[u32]>>,
    /// Entry i is at most n−i. Implies --filter
    #[arg(long)]
    staircase: bool,
    /// Every vector of the orbit satisfies this, as in 'x[1,2] + x[2,1] = 1'. Repeatable
    #[arg(long, value_name = "COND|@FILE", allow_hyphen_values = true)]
    every: Vec<String>,
    /// The vector satisfies this. The group must preserve the set of these conditions. Repeatable
    #[arg(long = "where", value_name = "COND|@FILE", allow_hyphen_values = true)]
    local: Vec<String>,
    /// The degree of all vertices, or of each, or a range for all. Implies --stabilize
    #[arg(long, value_name = "D|D1,D2,…|A..B", value_parser = parser(degrees))]
    degrees: Vec<Degrees>,
    /// The sum of all rows, or of each; on digraphs, out-degrees. Implies --stabilize
    #[arg(long, value_name = "R|R1,R2,…", value_parser = parser(grammar::sums))]
    row_sums: Vec<Sums>,
    /// The same for columns, or in-degrees
    #[arg(long, value_name = "C|C1,C2,…", value_parser = parser(grammar::sums))]
    column_sums: Vec<Sums>,
    /// Connected graphs, digraphs and hypergraphs, and matrices as bipartite graphs
    #[arg(long, overrides_with = "connected")]
    connected: bool,
    /// Graphs with no cycle shorter than G
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    girth: Option<usize>,
    /// Graphs with no odd cycle
    #[arg(long, overrides_with = "bipartite")]
    bipartite: bool,
    /// Graphs with no clique larger than K
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_clique: Option<usize>,
    /// Graphs with no independent set larger than K
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_independent: Option<usize>,
    /// Graphs without this subgraph, in graph6. Repeatable
    #[arg(long, value_name = "G6")]
    forbid: Vec<String>,
    /// Graphs without this induced subgraph. Repeatable
    #[arg(long, value_name = "G6")]
    forbid_induced: Vec<String>,
    /// On operations: a law such as '(a*b)*c = a*(b*c)' or 'a*b = a*c -> b = c'. Repeatable
    #[arg(long, value_name = "LAW|@FILE")]
    law: Vec<String>,
    /// Codes with this least distance: on hamming and hypercube, or linear ones on projective
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    min_distance: Option<u64>,
    /// On arrays: any T columns show each T-tuple equally often
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    strength: Option<usize>,
    /// On a given graph: neighbours have different entries
    #[arg(long, overrides_with = "proper")]
    proper: bool,
    /// On a given graph: no two neighbours are both non-zero
    #[arg(long, overrides_with = "independent")]
    independent: bool,
    /// No entry can be raised by one without breaking a constraint, apart from --sum
    #[arg(long, overrides_with = "maximal")]
    maximal: bool,
    /// The basis of a symmetry sector: a character's value on each generator, as in 1/4,0,1/2
    #[arg(long, value_name = "T1,T2,…", value_parser = parser(grammar::turns), allow_hyphen_values = true)]
    character: Option<Turns>,
    /// In that, an element also has the sign of its reordering of the occupied sites
    #[arg(long, overrides_with = "fermions")]
    fermions: bool,
    /// The basis that GROUP describes, if that is a file of spin-ed
    #[arg(long, conflicts_with = "character")]
    sector: bool,
    /// If the group does not preserve the constraints, use the subgroup that does
    #[arg(long, conflicts_with = "filter")]
    stabilize: bool,
    /// If the group does not preserve the constraints, keep its canonical vectors that satisfy them
    #[arg(long)]
    filter: bool,
}

impl ConstraintArgs {
    /// The whole list, in graded order.
    pub fn job(self, group: Group) -> Result<Job> {
        let (least_sum, greatest_sum) = self.sum.unwrap_or_default();
        if let Some(greatest) = greatest_sum.filter(|&greatest| greatest < least_sum) {
            tell(format_args!(
                "the range {least_sum}..{greatest} is empty: the smaller sum goes first"
            ));
        }
        let (mut degrees, mut degree_ranges) = (Vec::new(), Vec::new());
        for given in self.degrees {
            match given {
                Degrees::Exact(sums) => degrees.push(sums),
                Degrees::Range(range) => degree_ranges.push(range),
            }
        }
        let constraints = Constraints {
            least_sum,
            greatest_sum,
            min_part: self.min_part.unwrap_or(0),
            max_part: self.max_part,
            lower: self.lower.map(Vec::from),
            upper: self.upper.map(Vec::from),
            content: self.content,
            allow: self.allow,
            staircase: self.staircase,
            every: conditions(&self.every)?,
            r#where: conditions(&self.local)?,
            degrees,
            degree_ranges,
            girth: self.girth,
            bipartite: self.bipartite,
            max_clique: self.max_clique,
            max_independent: self.max_independent,
            forbid: self.forbid,
            forbid_induced: self.forbid_induced,
            law: conditions(&self.law)?,
            row_sums: self.row_sums,
            column_sums: self.column_sums,
            connected: self.connected,
            min_distance: self.min_distance,
            strength: self.strength,
            proper: self.proper,
            independent: self.independent,
            maximal: self.maximal,
            character: self.character,
            fermions: self.fermions,
            own_tests: Vec::new(),
            stabilize: self.stabilize,
            filter: self.filter,
        };
        let job = Job::new(group, constraints);
        if self.sector { job.in_stated_sector() } else { Ok(job) }
    }
}

fn conditions(texts: &[String]) -> Result<Vec<String>> {
    Ok(texts.iter().map(|text| read_conditions(text)).collect::<Result<Vec<_>>>()?.concat())
}

/// Reads a flag's value, with errors in the command's words.
pub(crate) fn parser<T: Clone + Send + Sync + 'static>(
    read: fn(&str) -> Result<T>,
) -> impl TypedValueParser<Value = T> {
    StringValueParser::new().try_map(move |text| read(&text).map_err(|error| worded(&error)))
}

/// Boxed, since clap takes a `Vec` for a flag that repeats.
pub(crate) fn vector(text: &str) -> Result<Box<[u32]>> {
    parse_vector(text).map(Vec::into_boxed_slice)
}

/// The vectors that are given as arguments.
pub(crate) fn vectors_for(texts: &[String], group: &Group) -> Result<Vec<Vec<u32>>> {
    let is_entry =
        |text: &String| text.trim_matches([',', '[', ']', '(', ')']).parse::<u32>().is_ok();
    let vectors =
        texts.iter().map(|text| parse_vector_for(text, group)).collect::<Result<Vec<_>>>();
    let is_right =
        vectors.as_ref().is_ok_and(|all| all.iter().all(|each| each.len() == group.degree()));
    if !is_right && texts.len() > 1 && texts.iter().all(is_entry) {
        let entries = Vec::from_iter(texts.iter().map(|text| text.trim_matches(',')));
        return Err(Error::Input(format!(
            "each argument is a whole vector of {} entries: part the entries by commas, as in {}",
            group.degree(),
            entries.join(",")
        )));
    }
    vectors
}
