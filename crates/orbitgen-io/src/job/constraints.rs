//! The constraints of a job, and the one place where they become the library's.

use super::own_test::OwnTest;
use orbitgen::notation::read_graph6;
use orbitgen::{Constraints as Library, Result};
use serde::{Deserialize, Serialize};

/// Points from 0, or all of them, and how many 0s, 1s, 2s, … they hold.
pub type Content = (Option<Vec<usize>>, Vec<usize>);
/// Points from 0, and the values that they may hold.
pub type Allowed = (Vec<usize>, Vec<u32>);

/// What the vectors satisfy. The fields' names are in state files and pickles, so they stay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Constraints {
    /// The sum is at least this.
    pub least_sum: u64,
    /// The sum is at most this.
    pub greatest_sum: Option<u64>,
    /// Every entry is at least this.
    pub min_part: u32,
    /// Every entry is at most this.
    pub max_part: Option<u32>,
    /// A lower bound for each entry.
    pub lower: Option<Vec<u32>>,
    /// An upper bound for each entry.
    pub upper: Option<Vec<u32>>,
    /// How often each value occurs.
    pub content: Vec<Content>,
    /// The only values on some points.
    pub allow: Vec<Allowed>,
    /// The entries are at most n−1, n−2, …, 0.
    pub staircase: bool,
    /// Conditions that the group carries everywhere.
    pub every: Vec<String>,
    /// Conditions on the vector itself.
    pub r#where: Vec<String>,
    /// Each has one degree for all vertices, or one for each.
    pub degrees: Vec<Vec<u64>>,
    /// Likewise for the sums of rows.
    pub row_sums: Vec<Vec<u64>>,
    /// Likewise for the sums of columns.
    pub column_sums: Vec<Vec<u64>>,
    /// The graph is connected.
    pub connected: bool,
    /// The least distance of a code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_distance: Option<u64>,
    /// The strength of an orthogonal array.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strength: Option<usize>,
    /// Neighbours in a given graph have different entries.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub proper: bool,
    /// No two neighbours in a given graph are both non-zero.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub independent: bool,
    /// Each has bounds on all degrees. The upper one may be open.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub degree_ranges: Vec<(u64, Option<u64>)>,
    /// The graph has no shorter cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub girth: Option<usize>,
    /// The graph has no odd cycle.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bipartite: bool,
    /// The graph has no larger clique.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_clique: Option<usize>,
    /// The graph has no larger independent set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_independent: Option<usize>,
    /// Forbidden subgraphs, in graph6.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forbid: Vec<String>,
    /// Forbidden induced subgraphs, likewise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forbid_induced: Vec<String>,
    /// The laws of a multiplication table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub law: Vec<String>,
    /// No entry can be raised by one.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub maximal: bool,
    /// A character's value on each generator, as a fraction of a turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub character: Option<Vec<(i64, u64)>>,
    /// An element also has the sign of its reordering of the occupied sites.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fermions: bool,
    /// Tests of the user's own.
    pub own_tests: Vec<OwnTest>,
    /// Use the subgroup that preserves the constraints.
    pub stabilize: bool,
    /// Keep the group's canonical vectors that satisfy constraints which it does not preserve.
    pub filter: bool,
}

fn sort_as_set<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

impl Constraints {
    pub(super) fn to_library(&self) -> Result<Library> {
        let mut asked = Library::new().sums(self.least_sum..).min_part(self.min_part);
        asked = self.greatest_sum.into_iter().fold(asked, |asked, sum| asked.sums(..=sum));
        asked = self.max_part.into_iter().fold(asked, Library::max_part);
        asked = self.lower.as_deref().into_iter().fold(asked, Library::lower);
        asked = self.upper.as_deref().into_iter().fold(asked, Library::upper);
        asked =
            self.allow.iter().fold(asked, |asked, (points, values)| asked.allow(points, values));
        asked = self.content.iter().fold(asked, |asked, (points, counts)| match points {
            Some(points) => asked.content_on(points, counts),
            None => asked.content(counts),
        });
        asked = if self.staircase { asked.staircase() } else { asked };
        asked = self.every.iter().fold(asked, |asked, text| asked.every(text));
        asked = self.r#where.iter().fold(asked, |asked, text| asked.satisfying(text));
        asked = self.degrees.iter().fold(asked, |asked, sums| asked.degrees(sums));
        asked = self.row_sums.iter().fold(asked, |asked, sums| asked.row_sums(sums));
        asked = self.column_sums.iter().fold(asked, |asked, sums| asked.column_sums(sums));
        asked = if self.connected { asked.connected() } else { asked };
        asked = self.min_distance.into_iter().fold(asked, Library::min_distance);
        asked = self.strength.into_iter().fold(asked, Library::strength);
        asked = if self.proper { asked.proper() } else { asked };
        asked = if self.independent { asked.independent() } else { asked };
        for &(least, greatest) in &self.degree_ranges {
            asked = asked.degrees_between(least, greatest.unwrap_or(u64::MAX));
        }
        asked = self.girth.into_iter().fold(asked, Library::girth);
        asked = if self.bipartite { asked.bipartite() } else { asked };
        asked = self.max_clique.into_iter().fold(asked, Library::max_clique);
        asked = self.max_independent.into_iter().fold(asked, Library::max_independent);
        for text in &self.forbid {
            let (vertices, edges) = read_graph6(text)?;
            asked = asked.forbid(vertices, &edges);
        }
        for text in &self.forbid_induced {
            let (vertices, edges) = read_graph6(text)?;
            asked = asked.forbid_induced(vertices, &edges);
        }
        asked = self.law.iter().fold(asked, |asked, text| asked.law(text));
        asked = if self.maximal { asked.maximal() } else { asked };
        asked = self.character.as_deref().into_iter().fold(asked, Library::character);
        asked = if self.fermions { asked.fermions() } else { asked };
        asked = self.own_tests.iter().try_fold(asked, |asked, test| test.add_to(asked))?;
        asked = if self.stabilize { asked.stabilize() } else { asked };
        Ok(if self.filter { asked.filter() } else { asked })
    }

    /// Whether what they mean depends on the whole group, and not only on the subgroup that is used.
    pub(crate) fn speak_of_the_group(&self) -> bool {
        !self.every.is_empty()
            || !self.law.is_empty()
            || self.character.is_some()
            || self.r#where.iter().any(|text| text.contains("orbit_sum"))
    }

    /// Whether what they mean depends on the labels of the points. Only the name of a subspace has an l.
    pub(crate) fn speak_of_coordinates(&self) -> bool {
        let margins = [&self.degrees, &self.row_sums, &self.column_sums];
        self.connected
            || !self.degree_ranges.is_empty()
            || [self.girth, self.max_clique, self.max_independent].iter().any(Option::is_some)
            || self.bipartite
            || !self.forbid.is_empty()
            || !self.forbid_induced.is_empty()
            || self.proper
            || self.independent
            || self.min_distance.is_some()
            || self.strength.is_some()
            || margins.iter().any(|each| !each.is_empty())
            || self.every.iter().chain(&self.r#where).any(|text| text.contains([',', ':', 'l']))
    }

    /// Only for comparing jobs: it could hide a mistake that the library would name.
    pub(super) fn normalize(&mut self, degree: usize) {
        for (points, values) in &mut self.allow {
            sort_as_set(points);
            sort_as_set(values);
        }
        for (points, counts) in &mut self.content {
            points.iter_mut().for_each(sort_as_set);
            points.take_if(|points| points.iter().copied().eq(0..degree));
            counts.truncate(counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
        }
        for texts in [&mut self.every, &mut self.r#where, &mut self.law] {
            let plain =
                |text: &str| text.split_whitespace().collect::<String>().replace("mod", " mod ");
            texts.iter_mut().for_each(|text| *text = plain(text));
            sort_as_set(texts);
        }
        sort_as_set(&mut self.allow);
        sort_as_set(&mut self.content);
        self.lower.take_if(|bounds| bounds.iter().all(|&bound| bound <= self.min_part));
        self.filter |= self.staircase && !self.stabilize;
    }
}
