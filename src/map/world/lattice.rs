//! A coarse net over the floor of one region, and the cheapest way to cut it in two.

use std::collections::{HashMap, HashSet};
use std::f64::consts::{FRAC_PI_8, SQRT_2};

use super::regions::{RegionId, Regions};
use super::shape::Shape;
use crate::base::{Budget, DistanceField, Point};

const SPACING_METRES: f64 = 0.15;
/// A knot keeps this share of the spacing from the middle of any blocked cell, so the net slips through no crack.
const LEAST_CLEARANCE_SHARE: f64 = 0.75;
const LEAST_COMPACTNESS: f64 = 3.3;
/// Flow is counted in whole numbers, which cannot drift.
const UNITS_A_METRE: f64 = 1e4;

pub struct Lattice {
    /// Of each knot.
    pub cells: Vec<usize>,
    pub points: Vec<Point>,
    /// Counter-clockwise from the east, as a grid's neighbours are.
    links: Vec<[Option<u32>; 8]>,
    spacing: f64,
}

impl Lattice {
    /// Over the `cells` of a region, and under the furniture that stands among them. `bare` is without that.
    pub fn new([field, bare]: [&DistanceField; 2], regions: &Regions, region: RegionId, cells: &[usize]) -> Self {
        let grid = field.grid();
        let is_furniture = |cell: usize| !grid.is_free_cell(cell) && bare.grid().is_free_cell(cell);
        let mut cells = cells.to_vec();
        let (mut under, mut next) = (HashSet::new(), 0);
        while let Some(&cell) = cells.get(next) {
            cells.extend(grid.neighbours(cell).into_iter().filter(|&other| is_furniture(other) && under.insert(other)));
            next += 1;
        }
        let is_floor = |cell: usize| regions.of_cell(cell) == Some(region) || is_furniture(cell);
        let stride = ((SPACING_METRES / grid.resolution()).round() as usize).max(1);
        let is_knot = |cell: &usize| {
            (cell % grid.width()).is_multiple_of(stride)
                && (cell / grid.width()).is_multiple_of(stride)
                && bare.offset_to_obstacle(*cell).norm() >= LEAST_CLEARANCE_SHARE * stride as f64
        };
        let cells: Vec<usize> = cells.iter().copied().filter(is_knot).collect();
        let knots: HashMap<usize, u32> = cells.iter().copied().zip(0..).collect();
        let link = |from: usize, way: usize| {
            let step = |cell: usize, _| {
                // A slanting step must not pass between two cells of a door's line.
                let around = grid.neighbours(cell);
                let passed = if way % 2 == 1 { [way - 1, way, (way + 1) % 8] } else { [way; 3] };
                passed.iter().all(|&way| is_floor(around[way])).then_some(around[way])
            };
            knots.get(&(0..stride).try_fold(from, step)?).copied()
        };
        Self {
            links: cells.iter().map(|&cell| std::array::from_fn(|way| link(cell, way))).collect(),
            points: cells.iter().map(|&cell| grid.centre(cell)).collect(),
            spacing: stride as f64 * grid.resolution(),
            cells,
        }
    }

    /// Square metres of floor that one knot stands for.
    pub fn knot_area(&self) -> f64 {
        self.spacing * self.spacing
    }

    pub fn compactness(&self, patch: &[usize]) -> f64 {
        Shape::of(patch.iter().map(|&knot| self.points[knot]), self.knot_area()).compactness
    }

    pub fn is_shaped_like_a_room(&self, patch: &[usize]) -> bool {
        self.compactness(patch) >= LEAST_COMPACTNESS
    }

    /// The knots beside one, each with its link's share of the length of a line that cuts it (Cauchy-Crofton).
    pub fn beside(&self, knot: usize) -> impl Iterator<Item = (usize, f64)> {
        (0..8).filter_map(move |way| Some((self.links[knot][way]? as usize, self.cut_length(way))))
    }

    fn cut_length(&self, way: usize) -> f64 {
        self.spacing * FRAC_PI_8 / if way % 2 == 1 { SQRT_2 } else { 1.0 }
    }

    /// The knots that are joined to `seeds` by way of those that `admits`, the nearest first.
    pub fn flood(&self, seeds: &[usize], admits: impl Fn(usize) -> bool, seen: &mut [bool]) -> Vec<usize> {
        let mut enters = |knot: &usize| !seen[*knot] && admits(*knot) && !std::mem::replace(&mut seen[*knot], true);
        let mut found: Vec<usize> = seeds.iter().copied().filter(&mut enters).collect();
        let mut next = 0;
        while let Some(&knot) = found.get(next) {
            found.extend(self.beside(knot).map(|(other, _)| other).filter(&mut enters));
            next += 1;
        }
        found
    }

    /// A patch with the knots round it that `admits`, for so many metres along the lattice and further on a slant.
    pub fn grown(&self, mut patch: Vec<usize>, metres: f64, admits: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut seen, mut rim): (HashSet<usize>, _) = (patch.iter().copied().collect(), 0);
        for _ in 0..(metres / self.spacing).round() as usize {
            let beside = patch[rim..].iter().flat_map(|&knot| self.beside(knot)).map(|(knot, _)| knot);
            let ring: Vec<usize> = beside.filter(|&knot| admits(knot) && seen.insert(knot)).collect();
            rim = patch.len();
            patch.extend(ring);
        }
        patch
    }

    /// Of the knots in `window`, the fewest whose `worth`, in metres, exceeds the length of open floor round them by
    /// the most. That is a minimum cut, found by pushing worth to where it is negative until no more gets there.
    pub fn best_part(&self, window: &[usize], worth: impl Fn(usize) -> f64, budget: &Budget) -> Vec<usize> {
        let units = |metres: f64| (metres * UNITS_A_METRE) as i64;
        let local: HashMap<usize, usize> = window.iter().copied().zip(0..).collect();
        let link = |knot: usize, way: usize| local.get(&(self.links[knot][way]? as usize)).copied();
        let links: Vec<[Option<usize>; 8]> =
            window.iter().map(|&knot| std::array::from_fn(|way| link(knot, way))).collect();
        let mut spare = vec![std::array::from_fn::<i64, 8, _>(|way| units(self.cut_length(way))); window.len()];
        let mut excess: Vec<i64> = window.iter().map(|&knot| units(worth(knot))).collect();
        let back = |way: usize| (way + 4) % 8;
        while budget.spend(window.len()) {
            let (order, depths) = layers(&links, |at| excess[at] < 0, |_, way, other| spare[other][back(way)] > 0);
            if order.iter().all(|&at| excess[at] <= 0) {
                break;
            }
            for &at in order.iter().rev() {
                for way in 0..8 {
                    if let Some(other) = links[at][way].filter(|&other| excess[at] > 0 && depths[other] < depths[at]) {
                        let pushed = excess[at].min(spare[at][way]);
                        (excess[at], excess[other]) = (excess[at] - pushed, excess[other] + pushed);
                        spare[at][way] -= pushed;
                        spare[other][back(way)] += pushed;
                    }
                }
            }
        }
        let (part, _) = layers(&links, |at| excess[at] > 0, |at, way, _| spare[at][way] > 0);
        part.into_iter().map(|at| window[at]).collect()
    }
}

/// Breadth first from every knot that `is_seed`: the knots that are reached in order, and the depth of each.
fn layers(
    links: &[[Option<usize>; 8]],
    is_seed: impl Fn(usize) -> bool,
    is_open: impl Fn(usize, usize, usize) -> bool,
) -> (Vec<usize>, Vec<u32>) {
    let mut depths: Vec<u32> = (0..links.len()).map(|at| if is_seed(at) { 0 } else { u32::MAX }).collect();
    let mut order: Vec<usize> = (0..links.len()).filter(|&at| depths[at] == 0).collect();
    let mut next = 0;
    while let Some(&at) = order.get(next) {
        for (way, &other) in links[at].iter().enumerate() {
            if let Some(other) = other.filter(|&other| depths[other] == u32::MAX && is_open(at, way, other)) {
                depths[other] = depths[at] + 1;
                order.push(other);
            }
        }
        next += 1;
    }
    (order, depths)
}
