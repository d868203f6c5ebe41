//! How one vector is drawn: the place of each entry, and its mark there.

use orbitgen::{Group, Points};
use std::f64::consts::TAU;
use std::fmt::Write;

/// White for 0, and then Okabe and Ito's colours, which colour-blind readers can tell apart.
/// Larger values share the last.
pub(super) const COLOURS: [&str; 9] = [
    "#ffffff", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442",
    "#bbbbbb",
];
pub(super) const INK: &str = "#333333";
const FAINT: &str = "#cccccc";
pub(super) const CELL: f64 = 18.0;
const BEAD: f64 = 8.0;
const TAG: f64 = 12.0;
const MOST_PARALLEL_LINES: u32 = 3;
const VERTEX: f64 = 4.0;
const LEAST_RADIUS: f64 = 28.0;
const LONGEST_STRIP: usize = 48;

type Point = (f64, f64);

pub(super) enum Figure {
    /// Beads, clockwise from the top.
    Ring(usize),
    /// The two ends of each entry.
    Graph {
        vertices: usize,
        ends: Vec<(usize, usize)>,
        is_directed: bool,
        /// For each vertex, its kind from 1, if the group keeps kinds apart, as in a molecule.
        kinds: Vec<u32>,
    },
    /// A bead on each vertex of a given graph.
    Skeleton {
        vertices: usize,
        edges: Vec<[usize; 2]>,
    },
    /// Entry i is the head of the arc from vertex i.
    Function(usize),
    Cells {
        count: usize,
        columns: usize,
    },
}

/// Each point's coordinates from 0, if all points have some.
fn tuples(group: &Group) -> Option<Vec<Vec<usize>>> {
    let coordinates = group.coordinates()?;
    let from_zero = |&each: &usize| Some(each - 1).filter(|&each| each <= group.degree());
    (0..group.degree())
        .map(|point| coordinates.of_point(point)?.iter().map(from_zero).collect())
        .collect()
}

/// Vertices are alike if they are in as many points of each orbit.
fn kinds(group: &Group, tuples: &[Vec<usize>], vertices: usize) -> Vec<u32> {
    let (orbits, mut profiles) = (group.orbits(), Vec::new());
    let kind = |vertex: usize| {
        let count = |orbit: &Vec<usize>| {
            orbit.iter().filter(|&&point| tuples[point].contains(&vertex)).count()
        };
        let own = Vec::from_iter(orbits.iter().map(count));
        profiles.extend((!profiles.contains(&own)).then(|| own.clone()));
        profiles.iter().take_while(|&other| *other != own).count() as u32 + 1
    };
    if orbits.len() > 1 { (0..vertices).map(kind).collect() } else { Vec::new() }
}

fn graph(group: &Group, tuples: &[Vec<usize>], is_directed: bool) -> Option<Figure> {
    let ends = tuples.iter().map(|tuple| match tuple[..] {
        [tail, head] if tail != head => Some((tail, head)),
        _ => None,
    });
    let vertices = tuples.iter().flatten().max()? + 1;
    Some(Figure::Graph {
        vertices,
        ends: ends.collect::<Option<_>>()?,
        is_directed,
        kinds: kinds(group, tuples, vertices),
    })
}

/// Whether the group turns the ring of positions, and every generator keeps neighbours together.
fn is_ring(group: &Group) -> bool {
    let (length, letters) = (group.degree(), group.alphabet().unwrap_or(1));
    let moves = group.generators().iter();
    let on_positions = |each: &orbitgen::Perm| {
        Vec::from_iter(each.images().step_by(letters).map(|image| image / letters))
    };
    let keeps_neighbours = |images: &Vec<usize>| {
        (0..length).all(|at| {
            [1, length - 1].contains(&((length + images[(at + 1) % length] - images[at]) % length))
        })
    };
    let moves = Vec::from_iter(moves.map(on_positions));
    let moves_all = |at: usize| moves.iter().any(|images| images[at] != at);
    let turns = group.order() >= length.into() && (0..length).all(moves_all);
    length > 2 && turns && moves.iter().all(keeps_neighbours)
}

/// Whether the values are the positions themselves, and move with them.
fn is_of_functions(group: &Group) -> bool {
    let size = group.degree();
    let is_tied = |each: &orbitgen::Perm| {
        each.images().step_by(size + 1).all(|image| image % (size + 1) == 0)
    };
    size > 1
        && group.alphabet() == Some(size)
        && !group.generators().is_empty()
        && group.generators().iter().all(is_tied)
}

impl Figure {
    pub fn of(group: &Group) -> Self {
        let count = group.degree();
        let tuples = tuples(group).filter(|all| all.first().is_some_and(|first| first.len() > 1));
        let is_ordered = group.coordinates().is_some_and(|all| all.kind() != Points::Subsets);
        if let Some(edges) = group.graph_edges() {
            Self::Skeleton { vertices: count, edges }
        } else if let Some(graph) = tuples.as_ref().and_then(|all| graph(group, all, is_ordered)) {
            graph
        } else if let Some(last) =
            tuples.as_ref().filter(|_| is_ordered).and_then(|all| all.last()?.last())
        {
            Self::Cells { count, columns: last + 1 }
        } else if is_of_functions(group) {
            Self::Function(count)
        } else if is_ring(group) {
            Self::Ring(count)
        } else {
            Self::Cells { count, columns: count.clamp(1, LONGEST_STRIP) }
        }
    }

    fn radius(&self) -> f64 {
        match *self {
            Self::Ring(beads) | Self::Skeleton { vertices: beads, .. } => {
                (beads as f64 * (2.0 * BEAD + 3.0) / TAU).max(LEAST_RADIUS)
            }
            Self::Graph { vertices, .. } | Self::Function(vertices) => {
                (vertices as f64 * 7.0).max(LEAST_RADIUS)
            }
            Self::Cells { .. } => 0.0,
        }
    }

    pub fn size(&self) -> Point {
        match *self {
            Self::Cells { count, columns } => {
                (columns as f64 * CELL, count.div_ceil(columns) as f64 * CELL)
            }
            _ => (2.0 * (self.radius() + BEAD + 4.0), 2.0 * (self.radius() + BEAD + 4.0)),
        }
    }

    /// Place `index` of `count` around the centre, at the radius and `beyond` it.
    fn around(&self, index: usize, count: usize, beyond: f64) -> Point {
        let (angle, centre) = (TAU * index as f64 / count as f64, self.size().0 / 2.0);
        let radius = self.radius() + beyond;
        (centre + radius * angle.sin(), centre - radius * angle.cos())
    }

    /// Colour is never the only sign: with `has_numbers`, entries show their values.
    pub fn draw(&self, vector: &[u32], has_numbers: bool, out: &mut String) -> std::fmt::Result {
        match *self {
            Self::Ring(beads) => {
                let (centre, radius) = (self.size().0 / 2.0, self.radius());
                writeln!(
                    out,
                    r#"<circle cx="{centre:.1}" cy="{centre:.1}" r="{radius:.1}" fill="none" stroke="{INK}"/>"#
                )?;
                (0..).zip(vector).try_for_each(|(index, &value)| {
                    bead(self.around(index, beads, 0.0), value, has_numbers, out)
                })
            }
            Self::Skeleton { vertices, ref edges } => {
                for ends in edges {
                    outline(ends.map(|end| self.around(end, vertices, 0.0)), INK, out)?;
                }
                (0..).zip(vector).try_for_each(|(index, &value)| {
                    bead(self.around(index, vertices, 0.0), value, has_numbers, out)
                })
            }
            Self::Graph { vertices, ref ends, is_directed, ref kinds } => {
                // Where not every pair is a point, the picture shows which are.
                if ends.len() < vertices * (vertices - 1) / 2 {
                    for &(tail, head) in ends {
                        outline(
                            [tail, head].map(|end| self.around(end, vertices, 0.0)),
                            FAINT,
                            out,
                        )?;
                    }
                }
                for (&(tail, head), &value) in
                    ends.iter().zip(vector).filter(|(_, value)| **value > 0)
                {
                    edge(
                        self.around(tail, vertices, 0.0),
                        self.around(head, vertices, 0.0),
                        value,
                        is_directed,
                        out,
                    )?;
                }
                self.draw_vertices(vertices, out)?;
                (0..).zip(kinds).try_for_each(|(vertex, &kind)| {
                    bead(self.around(vertex, vertices, 0.0), kind, true, out)
                })
            }
            Self::Function(vertices) => {
                for (tail, head) in vector.iter().map(|&head| head as usize).enumerate() {
                    if tail == head {
                        let (x, y) = self.around(tail, vertices, 5.0);
                        writeln!(
                            out,
                            r#"<circle cx="{x:.1}" cy="{y:.1}" r="6" fill="none" stroke="{}" stroke-width="2"/>"#,
                            COLOURS[1]
                        )?;
                    } else {
                        edge(
                            self.around(tail, vertices, 0.0),
                            self.around(head, vertices, 0.0),
                            1,
                            true,
                            out,
                        )?;
                    }
                }
                self.draw_vertices(vertices, out)
            }
            Self::Cells { columns, .. } => (0..).zip(vector).try_for_each(|(index, &value)| {
                cell(
                    ((index % columns) as f64 * CELL, (index / columns) as f64 * CELL),
                    value,
                    has_numbers,
                    out,
                )
            }),
        }
    }

    fn draw_vertices(&self, vertices: usize, out: &mut String) -> std::fmt::Result {
        (0..vertices).map(|vertex| self.around(vertex, vertices, 0.0)).try_for_each(|(x, y)| {
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{VERTEX}" fill="{INK}"/>"#)
        })
    }
}

fn outline([(x1, y1), (x2, y2)]: [Point; 2], ink: &str, out: &mut String) -> std::fmt::Result {
    writeln!(out, r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{ink}"/>"#)
}

fn colour(value: u32) -> &'static str {
    COLOURS[(value as usize).min(COLOURS.len() - 1)]
}

fn number((x, y): Point, value: u32, out: &mut String) -> std::fmt::Result {
    let ink = if matches!(value, 1 | 3 | 6) { "white" } else { "black" };
    let size = (24.0 / f64::from(value.max(1).ilog10() + 1)).min(11.0);
    writeln!(
        out,
        r#"<text x="{x:.1}" y="{:.1}" font-size="{size:.1}" fill="{ink}">{value}</text>"#,
        y + 0.36 * size
    )
}

fn bead((x, y): Point, value: u32, has_number: bool, out: &mut String) -> std::fmt::Result {
    writeln!(
        out,
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{BEAD}" fill="{}" stroke="{INK}"/>"#,
        colour(value)
    )?;
    if has_number { number((x, y), value, out) } else { Ok(()) }
}

fn cell((x, y): Point, value: u32, has_number: bool, out: &mut String) -> std::fmt::Result {
    writeln!(
        out,
        r#"<rect x="{x}" y="{y}" width="{CELL}" height="{CELL}" fill="{}" stroke="{INK}"/>"#,
        colour(value)
    )?;
    if has_number { number((x + CELL / 2.0, y + CELL / 2.0), value, out) } else { Ok(()) }
}

/// An arc keeps to its right, so that it does not hide its reverse.
fn edge(
    from: Point,
    to: Point,
    value: u32,
    is_directed: bool,
    out: &mut String,
) -> std::fmt::Result {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    let (dx, dy, lane) =
        ((to.0 - from.0) / length, (to.1 - from.1) / length, if is_directed { 2.0 } else { 0.0 });
    let at = |along: f64, right: f64| {
        (from.0 + along * dx - (lane + right) * dy, from.1 + along * dy + (lane + right) * dx)
    };
    let text = |(x, y): Point| format!("{x:.1} {y:.1}");
    let (colour, tip) = (colour(value), length - VERTEX - 1.0);
    let end = if is_directed { tip - 7.0 } else { length };
    // A bond is drawn as chemists do, with a line for each unit.
    let lines = if is_directed || value > MOST_PARALLEL_LINES { 1 } else { value };
    for line in 0..lines {
        let right = 3.0 * (f64::from(line) - f64::from(lines - 1) / 2.0);
        writeln!(
            out,
            r#"<path d="M{}L{}" stroke="{colour}" stroke-width="{}"/>"#,
            text(at(0.0, right)),
            text(at(end, right)),
            if lines > 1 { 1.5 } else { 2.0 }
        )?;
    }
    if is_directed {
        let corners = [at(tip, 0.0), at(tip - 8.0, 3.5), at(tip - 8.0, -3.5)].map(text);
        writeln!(out, r#"<path d="M{}Z" fill="{colour}"/>"#, corners.join("L"))?;
    }
    if value == lines {
        return Ok(());
    }
    // Off the middle, where the long diagonals meet. The tag is square, since vertices are round.
    let is_long = length > 2.0 * LEAST_RADIUS - 4.0 || is_directed;
    let (x, y) = at(length * if is_long { 0.33 } else { 0.5 }, 0.0);
    writeln!(
        out,
        r#"<rect x="{:.1}" y="{:.1}" width="{TAG}" height="{TAG}" fill="{colour}"/>"#,
        x - TAG / 2.0,
        y - TAG / 2.0
    )?;
    number((x, y), value, out)
}
