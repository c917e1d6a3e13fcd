//! Finds the pose of every frame: follows the run, closes its loops, then ties together all frames that overlap.

use super::graph::{Edge, Graph, Measure};
use super::loops::Closer;
use super::outline::{FEWEST_FACETS, Facet, Outline};
use super::patch::{Match, Patch, thinned};
use super::search::{Window, is_same_peak, peaks};
use crate::base::{Pose, angle_between, distance};
use crate::map::steps::length;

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

/// The first pose is the origin.
pub fn estimated(outlines: &[Outline]) -> Vec<Pose> {
    let (mut graph, mut closer) = (Graph::default(), Closer::default());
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
    let (metres, radians) = (length(step).min(5.0), step.heading.abs());
    let odometry = Measure::within(step, 0.03 + 0.1 * metres + 0.08 * radians, 0.03 + 0.1 * metres + 0.1 * radians);
    let window = Window { metres: 0.5 + 0.4 * metres, radians: (0.5 + 0.25 * metres + 0.3 * radians).min(1.2) };

    let recent = to.saturating_sub(RECENT_FRAMES)..to;
    let patch = Patch::of(recent.rev().map(|frame| (&outlines[frame], graph.step(from, frame))));
    let facets = thinned(&outlines[to].facets, MOST_FACETS);
    let mut matches = vec![patch.aligned(&facets, step, &odometry)];
    for start in peaks(&patch, &facets, step, window, 4) {
        if !matches.iter().any(|found| found.overlap > 0.7 && is_same_peak(found.measure.pose, start)) {
            matches.push(patch.aligned(&facets, start, &odometry));
        }
    }
    // Overlap alone favours standing still. Wheels do slip, so a far better fit still outweighs a surprise.
    let merit = |found: &Match| {
        let pose = found.measure.pose;
        let witnesses = (to.saturating_sub(WITNESSES)..to)
            .map(|frame| (&outlines[frame], graph.step(frame, from).then(pose).frame()));
        let witnesses: Vec<_> = witnesses.collect();
        let is_refuted =
            |facet: &&Facet| witnesses.iter().any(|(outline, frame)| outline.sees_past(frame * facet.point));
        let refuted = facets.iter().filter(is_refuted).count() as f64 / facets.len().max(1) as f64;
        found.overlap - refuted - 0.2 * (odometry.surprise(pose) / 8.0).ln_1p()
    };
    let best = matches
        .into_iter()
        .max_by(|a, b| merit(a).total_cmp(&merit(b)))
        .filter(|found| outlines[to].is_usable() && found.overlap > LEAST_OVERLAP);
    let measure = best.map_or(odometry, |found| reconciled(found.measure, odometry));
    graph.poses.push(graph.poses[from].then(measure.pose));
    graph.edges.push(Edge { from, to, measure });
}

/// Where scan and wheels disagree either may be wrong, so the step is left loose for a loop to settle.
fn reconciled(matched: Measure, odometry: Measure) -> Measure {
    let surprise = odometry.surprise(matched.pose);
    let information = if surprise < DISAGREEMENT {
        matched.information + odometry.information
    } else {
        odometry.information * (DISAGREEMENT / surprise)
    };
    Measure { information, ..matched }
}

/// Matches with earlier frames nearby, spread over the first visits to the place.
fn ties_of(outlines: &[Outline], graph: &Graph, from: usize) -> Vec<Edge> {
    let here = graph.poses[from];
    let is_near = |&to: &usize| {
        let there = graph.poses[to];
        distance(here.position, there.position) + 0.5 * angle_between(here.heading, there.heading) < TIE_REACH
    };
    let near: Vec<usize> = (0..from).filter(is_near).take(TIE_CHOICE).collect();
    let (patch, count) = (Patch::of([(&outlines[from], Pose::default())]), near.len().min(TIES));
    let tie = |to: usize| {
        let (expected, facets) = (graph.step(from, to), thinned(&outlines[to].facets, MOST_FACETS));
        let found = patch.aligned(&facets, expected, &Measure::within(expected, 0.2, 0.1));
        let is_firm = found.overlap > 0.3 && found.overlap * facets.len() as f64 > 2.0 * FEWEST_FACETS as f64;
        (is_firm && is_same_peak(found.measure.pose, expected)).then_some(Edge { from, to, measure: found.measure })
    };
    // The shift by `from` keeps neighbouring frames from all choosing the same few.
    (0..count).filter_map(|index| tie(near[(index * near.len() / count + from) % near.len()])).collect()
}
