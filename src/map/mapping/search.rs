//! Tries every pose in a window on a coarse picture of a patch, to find where a finer match should start.

use super::outline::Facet;
use super::patch::{EXTENT, Patch, thinned};
use crate::base::{Point, Pose, Vector, angle_between, distance};
use crate::map::steps::Leeway;

const CELL_METRES: f64 = 0.125;
const TURN_RADIANS: f64 = 0.02;
const SIDE: usize = (2.0 * EXTENT / CELL_METRES) as usize;
/// Few enough for their scores to add up within sixteen bits.
const MOST_FACETS: usize = 160;
/// The score of a cell by its squared distance, in cells, from a surface.
const NEARNESS: [u8; 6] = [255, 180, 130, 0, 60, 40];
/// Poses nearer to each other than this are one peak.
const PEAK_WIDTH: Leeway = Leeway { metres: 0.35, radians: 0.1 };
/// The least score: of the best at the same heading, and of the best of all.
const SUMMIT_QUARTERS: u16 = 3;
const PEAK_THIRDS: u16 = 2;

pub fn is_same_peak(a: Pose, b: Pose) -> bool {
    distance(a.position, b.position) < PEAK_WIDTH.metres && angle_between(a.heading, b.heading) < PEAK_WIDTH.radians
}

/// The poses at which the facets fit best, best first.
pub fn peaks(patch: &Patch, facets: &[Facet], expected: Pose, window: Leeway, most: usize) -> Vec<Pose> {
    let (picture, facets) = (picture_of(patch), thinned(facets, MOST_FACETS));
    let (reach, turns) =
        ((window.metres / CELL_METRES).ceil() as isize, (window.radians / TURN_RADIANS).ceil() as isize);
    let width = 2 * reach as usize + 1;
    let (mut scores, mut found) = (vec![0_u16; width * width], Vec::new());
    for turn in -turns..=turns {
        let pose = expected.turned(turn as f64 * TURN_RADIANS);
        let frame = pose.frame();
        scores.fill(0);
        for [column, row] in facets.iter().filter_map(|facet| cell_of(frame * facet.point)) {
            add_square(&picture, [column - reach, row - reach], width, &mut scores);
        }
        let good = scores.iter().max().map_or(0, |best| best / 4 * SUMMIT_QUARTERS);
        for at in (0..scores.len()).filter(|&at| scores[at] > good && is_summit(&scores, width, at)) {
            let shift = Vector::new((at % width) as f64, (at / width) as f64).add_scalar(-reach as f64) * CELL_METRES;
            found.push((scores[at], Pose::new(pose.position + shift, pose.heading)));
        }
    }
    found.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    let mut peaks = Vec::new();
    for &(score, pose) in &found {
        if peaks.len() == most || score < found[0].0 / 3 * PEAK_THIRDS {
            break;
        } else if !peaks.iter().any(|&peak| is_same_peak(peak, pose)) {
            peaks.push(pose);
        }
    }
    peaks
}

fn cell_of(point: Point) -> Option<[isize; 2]> {
    (point.coords.amax() < EXTENT).then(|| [point.x, point.y].map(|metres| ((metres + EXTENT) / CELL_METRES) as isize))
}

fn picture_of(patch: &Patch) -> Vec<u8> {
    let (mut picture, inside) = (vec![0; SIDE * SIDE], 2..SIDE as isize - 2);
    let cells = patch.facets.iter().filter_map(|facet| cell_of(facet.point));
    for [column, row] in cells.filter(|cell| cell.iter().all(|index| inside.contains(index))) {
        for (right, up) in (-2..=2_isize).flat_map(|up| (-2..=2_isize).map(move |right| (right, up))) {
            let cell = &mut picture[(row + up) as usize * SIDE + (column + right) as usize];
            *cell = NEARNESS.get((right * right + up * up) as usize).map_or(*cell, |&score| score.max(*cell));
        }
    }
    picture
}

/// Scores one facet at every shift, a row at a time, which the compiler vectorises.
fn add_square(picture: &[u8], [left, bottom]: [isize; 2], width: usize, scores: &mut [u16]) {
    let clipped = |from: isize| from.max(0) as usize..((from + width as isize) as usize).min(SIDE);
    let columns = clipped(left);
    for row in clipped(bottom) {
        let first = (row as isize - bottom) as usize * width + (columns.start as isize - left) as usize;
        for (score, &cell) in scores[first..].iter_mut().zip(&picture[row * SIDE..][columns.clone()]) {
            *score = score.wrapping_add(u16::from(cell));
        }
    }
}

fn is_summit(scores: &[u16], width: usize, at: usize) -> bool {
    let around = |index: usize| index.saturating_sub(1)..(index + 2).min(width);
    around(at / width).all(|row| around(at % width).all(|column| scores[row * width + column] <= scores[at]))
}
