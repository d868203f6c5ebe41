//! A group as nested direct and wreath products, found from its generators.

use super::cycle_types::{CycleTypes, LEAST_ORDER_WORTH_ANALYSING};
use super::grid;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::Structure;
use crate::strategy::Strategy;
use std::rc::Rc;

/// Splitting off an orbit costs two stabiliser chains.
const MOST_ORBITS_TRIED: usize = 32;

pub(crate) enum Shape {
    /// One point, which stands for all those of its orbit.
    Point(usize),
    /// Copies of a shape, under all their permutations, or only the even ones.
    Giant {
        part: Rc<Shape>,
        copies: usize,
        is_alternating: bool,
    },
    /// A group on parts, with one shape for each of its orbits.
    Permuted {
        parts: Vec<Rc<Shape>>,
        types: Rc<CycleTypes>,
    },
    /// Copies of a shape in a grid, under all permutations of the columns and a group on the rows.
    Grid {
        part: Rc<Shape>,
        rows: Rc<CycleTypes>,
        columns: usize,
    },
    Product(Vec<Rc<Shape>>),
}

/// A shape, and the points that its entries stand for, in order. Parts that a group exchanges
/// have their points in matching order.
#[derive(Clone)]
pub(crate) struct Placed {
    pub shape: Rc<Shape>,
    pub points: Vec<usize>,
}

impl Placed {
    /// The shape has no grids, so that the group's cycle types can be listed and drawn.
    pub fn of(group: &Group, control: &Control) -> Result<Self> {
        Self::on_points(group, false, control)
    }

    pub fn for_counting(group: &Group, control: &Control) -> Result<Self> {
        Self::on_points(group, Strategy::Columns.is_chosen(true), control)
    }

    fn on_points(group: &Group, has_grids: bool, control: &Control) -> Result<Self> {
        let points = (0..group.degree())
            .map(|point| Self { shape: Rc::new(Shape::Point(point)), points: vec![point] });
        Self::acting(group, &points.collect::<Vec<_>>(), has_grids, control)
    }

    fn joined(shape: Shape, parts: &[Self]) -> Self {
        Self {
            shape: Rc::new(shape),
            points: parts.iter().flat_map(|part| &part.points).copied().collect(),
        }
    }

    fn giant(parts: &[Self], is_alternating: bool) -> Self {
        match parts {
            [only] => only.clone(),
            _ => Self::joined(
                Shape::Giant {
                    part: Rc::clone(&parts[0].shape),
                    copies: parts.len(),
                    is_alternating,
                },
                parts,
            ),
        }
    }

    /// The wreath product of the parts' own groups with `group`, which permutes the parts.
    fn acting(group: &Group, parts: &[Self], has_grids: bool, control: &Control) -> Result<Self> {
        control.check()?;
        let select = |indices: &[usize]| {
            indices.iter().map(|&index| parts[index].clone()).collect::<Vec<_>>()
        };
        if let Structure::Twins(classes, quotient) = &group.chain.structure {
            let multisets: Vec<Self> =
                classes.members.iter().map(|class| Self::giant(&select(class), false)).collect();
            return Self::acting(&Group::from_chain(quotient), &multisets, has_grids, control);
        }
        if let Some(factors) = direct_factors(group)? {
            let placed = factors
                .iter()
                .map(|(points, factor)| Self::acting(factor, &select(points), has_grids, control));
            let mut placed = placed.collect::<Result<Vec<_>>>()?;
            let mut is_fixed = vec![true; parts.len()];
            factors
                .iter()
                .flat_map(|(points, _)| points)
                .for_each(|&point| is_fixed[point] = false);
            placed.extend(
                parts
                    .iter()
                    .zip(is_fixed)
                    .filter(|(_, is_fixed)| *is_fixed)
                    .map(|(part, _)| part.clone()),
            );
            return Ok(Self::joined(
                Shape::Product(placed.iter().map(|each| Rc::clone(&each.shape)).collect()),
                &placed,
            ));
        }
        if let Structure::Alternating(_) = group.chain.structure {
            return Ok(Self::giant(parts, true));
        }
        if group.order() >= LEAST_ORDER_WORTH_ANALYSING.into() && group.orbits().len() == 1 {
            for blocks in group.block_systems() {
                if let Some((inner, outer, layout)) = group.as_wreath(&blocks)? {
                    let first = Self::acting(&inner, &select(&layout[0]), has_grids, control)?;
                    let points_of =
                        |block: &[usize]| select(block).into_iter().flat_map(|part| part.points);
                    let copy = |block: &Vec<usize>| {
                        let matching: rustc_hash::FxHashMap<usize, usize> =
                            points_of(&layout[0]).zip(points_of(block)).collect();
                        Self {
                            shape: Rc::clone(&first.shape),
                            points: first.points.iter().map(|point| matching[point]).collect(),
                        }
                    };
                    return Self::acting(
                        &outer,
                        &layout.iter().map(copy).collect::<Vec<_>>(),
                        has_grids,
                        control,
                    );
                }
            }
            if has_grids && let Some((on_rows, columns)) = grid::rows_and_columns(group)? {
                Strategy::Columns.ran();
                let (part, rows) =
                    (Rc::clone(&parts[0].shape), Rc::new(CycleTypes::new(&on_rows, control)?));
                return Ok(Self::joined(Shape::Grid { part, rows, columns }, parts));
            }
        }
        let types = Rc::new(CycleTypes::new(group, control)?);
        let shapes = types.orbits.iter().map(|orbit| Rc::clone(&parts[orbit[0]].shape)).collect();
        Ok(Self::joined(Shape::Permuted { parts: shapes, types }, parts))
    }
}

type Factors = Vec<(Vec<usize>, Group)>;

/// Independent groups on disjoint sets of points, unless the group is one piece on all its points.
pub(crate) fn direct_factors(group: &Group) -> Result<Option<Factors>> {
    if let Structure::Product(factors) = &group.chain.structure {
        return Ok(Some(
            factors
                .iter()
                .map(|(points, factor)| (points.clone(), Group::from_chain(factor)))
                .collect(),
        ));
    }
    let on = |points: Vec<usize>| group.restricted(&points).map(|factor| (points, factor));
    let orbits: Vec<Vec<usize>> =
        group.orbits().into_iter().filter(|orbit| orbit.len() > 1).collect();
    let mut moved = orbits.concat();
    moved.sort_unstable();
    if moved.is_empty() {
        return Ok(Some(Vec::new()));
    }
    if moved.len() < group.degree() {
        return Ok(Some(vec![on(moved)?]));
    }
    if orbits.len() > 1 && group.order() >= LEAST_ORDER_WORTH_ANALYSING.into() {
        for orbit in orbits.into_iter().take(MOST_ORBITS_TRIED) {
            let rest = on(moved
                .iter()
                .copied()
                .filter(|point| orbit.binary_search(point).is_err())
                .collect())?;
            let own = on(orbit)?;
            if own.1.order() * rest.1.order() == group.order() {
                return Ok(Some(vec![own, rest]));
            }
        }
    }
    Ok(None)
}
