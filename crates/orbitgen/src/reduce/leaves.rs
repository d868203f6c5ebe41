//! Connected graphs of given degrees, without the vertices of degree 1: a molecule without its hydrogen.
//!
//! No two such leaves are joined, and the group permutes them freely. So the graph is known by the
//! rest, which is connected, and in which each vertex lacks as much of its degree as it has leaves.

use super::{Buffer, WayBack};
use crate::constraint::asked::Constraints;
use crate::error::Result;
use crate::group::Group;
use crate::group::geometry::layout::Layout;
use crate::problem::Problem;
use crate::walk::output::Entries;
use std::sync::Arc;

pub(crate) struct Leaves {
    layout: Arc<Layout>,
    degrees: Vec<u64>,
    leaves: Vec<usize>,
    /// The other vertices, and the points that join two of them.
    rest: Vec<usize>,
    points: Vec<usize>,
    degree: usize,
}

impl Leaves {
    pub fn of(problem: &Problem) -> Option<Self> {
        let (domain, degree) = (&problem.domain, problem.degree());
        let connected = domain.connected.as_ref().filter(|_| !domain.is_evidently_empty())?;
        let proved = problem.group.proved_geometry()?;
        let (layout, vertices) = (&proved.layout, proved.layout.stars.len());
        let vertex_of = |points: &[usize]| {
            let is_star = |star: &Vec<u16>| {
                star.len() == points.len() && star.iter().all(|&own| points.contains(&own.into()))
            };
            layout.stars.iter().position(is_star)
        };
        let is_graph =
            layout.arity == 2 && !layout.is_ordered && 2 * degree == vertices * (vertices - 1);
        let has_stars = connected.stars.len() == vertices
            && connected.stars.iter().all(|own| vertex_of(own).is_some());
        if !is_graph || !has_stars || domain.base_sum() > 0 || !problem.has_bytes() {
            return None;
        }
        let mut degrees = vec![None; vertices];
        for family in domain.families() {
            let (sum, _) = family.shape.as_plain_sum().filter(|(low, high)| low == high)?;
            for points in &family.placements {
                let vertex =
                    vertex_of(&Vec::from_iter(points.iter().map(|&own| usize::from(own))))?;
                if *degrees[vertex].get_or_insert(sum) != sum {
                    return None;
                }
            }
        }
        let degrees: Vec<u64> = degrees.into_iter().collect::<Option<_>>()?;
        let classes = proved.classes.iter().filter(|class| degrees[class[0]] == 1);
        let leaves = classes.max_by_key(|class| class.len())?.clone();
        let rest = Vec::from_iter((0..vertices).filter(|vertex| !leaves.contains(vertex)));
        let inner = |point: usize| {
            layout.tuple(point).iter().filter(|&&end| rest.contains(&end.into())).count()
        };
        let points = Vec::from_iter((0..degree).filter(|&point| inner(point) == 2));
        let can_attach =
            (0..degree).all(|point| inner(point) != 1 || domain.values[point].high > 0);
        let total: u64 = degrees.iter().sum();
        let fits = total.is_multiple_of(2)
            && total / 2 >= leaves.len() as u64
            && (domain.sums.0..=domain.sums.1).contains(&(total / 2));
        (rest.len() > 2 && can_attach && fits).then(|| Self {
            layout: Arc::clone(layout),
            degrees,
            leaves,
            rest,
            points,
            degree,
        })
    }

    fn ends(&self, point: usize) -> [usize; 2] {
        [0, 1].map(|end| self.layout.tuple(point)[end].into())
    }

    pub fn problem(&self, problem: &Problem) -> Result<Problem> {
        let generators =
            problem.group.generators().iter().map(|each| each.restricted(&self.points));
        let number = |vertex: usize| self.rest.partition_point(|&other| other <= vertex);
        let label = |&point: &usize| {
            let [first, second] = self.ends(point).map(number);
            format!("{{{},{}}}", first.min(second), first.max(second))
        };
        let labels = Vec::from_iter(self.points.iter().map(label));
        let group = Group::new(self.points.len(), generators.collect())?.with_labels(&labels)?;
        let highs = Vec::from_iter(
            self.points.iter().map(|&point| problem.domain.values[point].high as u32),
        );
        let edges = self.degrees.iter().sum::<u64>() / 2 - self.leaves.len() as u64;
        let mut asked = Constraints::new().sum(edges).upper(&highs).connected();
        for &vertex in &self.rest {
            asked = asked.satisfying(&format!(
                "sum(x[{},:]) <= {}",
                number(vertex),
                self.degrees[vertex]
            ));
        }
        problem.reduced(&group, &asked)
    }
}

impl WayBack for Leaves {
    fn restore(&self, entries: Entries<'_>, vectors: usize) -> Buffer {
        let mut all = vec![0; vectors * self.degree];
        let joining = |vertex: usize, leaf: usize| {
            let mut star = self.layout.stars[leaf].iter().map(|&point| usize::from(point));
            star.find(|&point| self.ends(point).contains(&vertex)).expect("every pair is a point")
        };
        for (row, vector) in all.chunks_mut(self.degree).enumerate() {
            let (mut lacking, mut leaves) = (self.degrees.clone(), self.leaves.iter());
            for (&point, entry) in self.points.iter().zip(entries.vector(row, self.points.len())) {
                vector[point] = entry as u8;
                self.ends(point).into_iter().for_each(|end| lacking[end] -= u64::from(entry));
            }
            for &vertex in &self.rest {
                for &leaf in leaves.by_ref().take(lacking[vertex] as usize) {
                    vector[joining(vertex, leaf)] = 1;
                }
            }
        }
        Buffer::Bytes(all)
    }
}
