//! Finds the pose of every frame: follows the run, closes its loops, then ties together all frames that overlap.

use super::graph::{Edge, Graph, Measurement, unlikeness};
use super::loops::LoopCloser;
use super::outline::{FEWEST_FACETS, Outline, refuted};
use super::patch::{Match, Patch, thinned};
use super::search::{is_same_peak, peaks};
use crate::base::{Linear, Pose, Ranked};
use crate::map::steps::{Leeway, length};

/// A frame is matched against so many before it.
const RECENT_FRAMES: usize = 16;
/// So many of those are asked whether they saw through what the frame sees.
const WITNESSES: usize = 4;
/// In squared standard deviations of the odometry.
const DISAGREEMENT: f64 = 16.0;
const MOST_FACETS: usize = 300;
/// Below this overlap a match is chance, and odometry is the better guess.
const LEAST_OVERLAP: f64 = 0.12;
/// Each frame is tied to so many earlier ones within so many metres.
const TIES: usize = 4;
const TIE_REACH: f64 = 2.5;
/// Only the first so many frames at a place are tied to, or many visits would make the graph too dense to solve.
const TIE_CHOICE: usize = 24;
const TIE_SPREAD: Leeway = Leeway { metres: 0.2, radians: 0.1 };
/// The share and the number of the facets that must match for a tie.
const TIE_OVERLAP: f64 = 0.3;
const TIE_FACETS: f64 = 2.0 * FEWEST_FACETS as f64;
/// The spread of a step by odometry, in metres and radians alike, by its length; and what turning adds to each.
const ODOMETRY_SPREAD: Linear = Linear { base: 0.03, rate: 0.1 };
const SLIP_A_RADIAN: f64 = 0.08;
const DRIFT_A_RADIAN: f64 = 0.1;
const LONGEST_STEP_METRES: f64 = 5.0;
/// How far round that step a match is sought, by its length, and what turning adds to the angle.
const WINDOW_METRES: Linear = Linear { base: 0.5, rate: 0.4 };
const WINDOW_RADIANS: Linear = Linear { base: 0.5, rate: 0.25 };
const WINDOW_A_RADIAN: f64 = 0.3;
const WIDEST_WINDOW_RADIANS: f64 = 1.2;
/// So many peaks are refined, unless a match with ample overlap lies there already.
const PEAKS: usize = 4;
const AMPLE_OVERLAP: f64 = 0.7;
/// The overlap that a surprise costs. It grows ever more slowly beyond so many squared standard deviations.
const SURPRISE_COST: f64 = 0.2;
const SURPRISE_TAIL: f64 = 8.0;

/// The first pose is the origin.
pub fn estimated(outlines: &[Outline]) -> Vec<Pose> {
    let (mut graph, mut closer) = (Graph::default(), LoopCloser::default());
    for _ in outlines {
        follow(outlines, &mut graph);
        closer.close(outlines, &mut graph);
    }
    graph.relax(0);
    let ties: Vec<Edge> = (1..outlines.len()).flat_map(|frame| ties_of(outlines, &graph, frame)).collect();
    graph.edges.extend(ties);
    graph.relax(0);
    graph.poses
}

/// Adds the next frame to the graph.
pub fn follow(outlines: &[Outline], graph: &mut Graph) {
    let to = graph.poses.len();
    let Some(from) = to.checked_sub(1) else { return graph.poses.push(Pose::default()) };
    let step = outlines[from].reckoned.step_to(outlines[to].reckoned);
    let (metres, radians) = (length(step).min(LONGEST_STEP_METRES), step.heading.abs());
    let [slip, drift] = [SLIP_A_RADIAN, DRIFT_A_RADIAN].map(|rate| ODOMETRY_SPREAD.at(metres) + rate * radians);
    let odometry = Measurement::within(step, Leeway { metres: slip, radians: drift });
    let turn = (WINDOW_RADIANS.at(metres) + WINDOW_A_RADIAN * radians).min(WIDEST_WINDOW_RADIANS);
    let window = Leeway { metres: WINDOW_METRES.at(metres), radians: turn };

    let recent = to.saturating_sub(RECENT_FRAMES)..to;
    let patch = Patch::of(recent.rev().map(|frame| (&outlines[frame], graph.step(from, frame))));
    let facets = thinned(&outlines[to].facets, MOST_FACETS);
    let mut matches = vec![patch.aligned(&facets, step, &odometry)];
    for start in peaks(&patch, &facets, step, window, PEAKS) {
        if !matches.iter().any(|found| found.overlap > AMPLE_OVERLAP && is_same_peak(found.measure.pose, start)) {
            matches.push(patch.aligned(&facets, start, &odometry));
        }
    }
    // Overlap alone favours standing still. Wheels do slip, so a far better fit still outweighs a surprise.
    let merit = |found: Match| {
        let pose = found.measure.pose;
        let views = (to.saturating_sub(WITNESSES)..to).map(|old| (&outlines[old], graph.step(old, from).then(pose)));
        found.overlap - refuted(&facets, views, 1) - SURPRISE_COST * (odometry.surprise(pose) / SURPRISE_TAIL).ln_1p()
    };
    let best =
        matches.into_iter().most_by(merit).filter(|found| outlines[to].is_usable() && found.overlap > LEAST_OVERLAP);
    let measure = best.map_or(odometry, |found| reconciled(found.measure, odometry));
    graph.poses.push(graph.poses[from].then(measure.pose));
    graph.edges.push(Edge { from, to, measure });
}

/// Where scan and wheels disagree either may be wrong, so the step is left unsure, for a loop to settle.
fn reconciled(matched: Measurement, odometry: Measurement) -> Measurement {
    let surprise = odometry.surprise(matched.pose);
    let information = if surprise < DISAGREEMENT {
        matched.information + odometry.information
    } else {
        odometry.information * (DISAGREEMENT / surprise)
    };
    Measurement { information, ..matched }
}

/// Matches with earlier frames nearby, spread over the first visits to the place.
fn ties_of(outlines: &[Outline], graph: &Graph, from: usize) -> Vec<Edge> {
    let is_near = |&to: &usize| unlikeness(graph.poses[from], graph.poses[to]) < TIE_REACH;
    let near: Vec<usize> = (0..from).filter(is_near).take(TIE_CHOICE).collect();
    let (patch, count) = (Patch::of([(&outlines[from], Pose::default())]), near.len().min(TIES));
    let tie = |to: usize| {
        let (expected, facets) = (graph.step(from, to), thinned(&outlines[to].facets, MOST_FACETS));
        let found = patch.aligned(&facets, expected, &Measurement::within(expected, TIE_SPREAD));
        let is_firm = found.overlap > TIE_OVERLAP && found.overlap * facets.len() as f64 > TIE_FACETS;
        (is_firm && is_same_peak(found.measure.pose, expected)).then_some(Edge { from, to, measure: found.measure })
    };
    // The shift by `from` keeps neighbouring frames from all choosing the same few.
    (0..count).filter_map(|index| tie(near[(index * near.len() / count + from) % near.len()])).collect()
}
