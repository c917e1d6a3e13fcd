//! The cheapest way over a grid's cells, by A*.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::base::{Budget, Grid, distance};

const MOST_CELLS: u64 = 2_000_000;

#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    from: usize,
    /// The metres that the way has run inside what the grid shows, since it was last on free floor.
    depth: f64,
}

/// From one end to the other, through no more than `deepest` metres of anything. `toll` is the cost of a metre in a
/// cell: at least 1, and none where there is no passing.
pub fn cheapest_way(
    grid: &Grid,
    [start, goal]: [usize; 2],
    deepest: f64,
    toll: impl Fn(usize) -> Option<f64>,
) -> Option<Vec<usize>> {
    let apart = |a: usize, b: usize| distance(grid.centre(a), grid.centre(b));
    // The bits of positive numbers are in the numbers' order.
    let ranked = |cell: usize, cost: f64| Reverse(((cost + apart(cell, goal)).to_bits(), cell));
    let mut arrivals = HashMap::from([(start, Arrival { cost: 0.0, from: start, depth: 0.0 })]);
    let (mut open, budget) = (BinaryHeap::from([ranked(start, 0.0)]), Budget::of(MOST_CELLS));
    while let Some(rank @ Reverse((_, cell))) = open.pop() {
        let here = arrivals[&cell];
        if cell == goal {
            let back = std::iter::successors(Some(goal), |cell| (*cell != start).then(|| arrivals[cell].from));
            return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
        } else if rank != ranked(cell, here.cost) || grid.is_on_ring(cell) {
            continue;
        }
        budget.spend(1).then_some(())?;
        for (next, toll) in grid.neighbours(cell).into_iter().filter_map(|next| Some((next, toll(next)?))) {
            let step = apart(cell, next);
            let (cost, depth) =
                (here.cost + step * toll, if grid.is_free_cell(next) { 0.0 } else { here.depth + step });
            if depth <= deepest && arrivals.get(&next).is_none_or(|known| cost < known.cost) {
                arrivals.insert(next, Arrival { cost, from: cell, depth });
                open.push(ranked(next, cost));
            }
        }
    }
    None
}
