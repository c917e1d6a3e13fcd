//! Recognises a place where the run has been before, and bends the path to fit.
//!
//! Invariant: a match that could as well lie elsewhere closes no loop, and one match alone never moves the path far.

use std::f64::consts::FRAC_PI_4;
use std::ops::Range;

use super::graph::{Edge, Graph, Measurement, unlikeness};
use super::outline::{FEWEST_FACETS, Facet, Outline, refuted};
use super::patch::{Match, Patch, thinned};
use super::search::{is_same_peak, peaks};
use crate::base::{Linear, Pose, Ranked, distance};
use crate::map::steps::{Leeway, length};

/// The newest frames are matched as one, against so many on each side of an old frame.
const NEW_FRAMES: usize = 8;
const OLD_FRAMES: usize = 12;
const FRAMES_BETWEEN_TRIES: usize = 3;
/// Frames this far apart see much the same: metres.
const SAME_PLACE: f64 = 3.0;
const LONGEST_CLOSURE: f64 = 3.0 * SAME_PLACE;
/// Frames that the graph joins by a shorter way have not drifted apart: metres.
const SHORTEST_LOOP: f64 = 8.0;
/// Loops close on the first so many frames at a place, or many visits would make the graph too dense to solve.
const FIRST_FRAMES: usize = 40;
const LEAST_OVERLAP: f64 = 0.35;
const LEAST_GRIP: f64 = 0.03;
/// The share of the matched facets that may lie where the other visit saw open space.
const MOST_CONFLICT: f64 = 0.2;
/// So many frames must have seen that space.
const WITNESSES: usize = 2;
/// A second pose with this share of the best one's merit makes a match ambiguous.
const RIVALRY: f64 = 0.8;
/// A closure waits so many frames for a second that agrees.
const PATIENCE: usize = 30;
/// A smaller error can wait until the graph is next relaxed.
const SLIGHT: Leeway = Leeway { metres: 0.2, radians: 0.04 };
/// The most that a closure may add to the graph's strain.
const MOST_STRAIN: f64 = 40.0;
/// A way through the graph is much longer than another if it is so many times as long.
const DETOUR: f64 = 2.0;
/// By the metres along the graph.
const DRIFT_METRES: Linear = Linear { base: 0.5, rate: 0.05 };
const DRIFT_RADIANS: Linear = Linear { base: 0.12, rate: 0.004 };
const MOST_DRIFT: Leeway = Leeway { metres: 10.0, radians: 0.6 };
/// Each direction gives one sample for so many facets of the whole visit, up to a limit.
const FACETS_A_SAMPLE: usize = 10;
const MOST_A_DIRECTION: usize = 60;
/// So many peaks are refined. A match's merit is its overlap, less its conflict at this weight.
const PEAKS: usize = 5;
const PEAK_SPREAD: Leeway = Leeway { metres: 0.5, radians: 0.2 };
const CONFLICT_COST: f64 = 2.0;

#[derive(Default)]
pub struct LoopCloser {
    unconfirmed: Vec<Edge>,
}

impl LoopCloser {
    /// Tries to join the graph's newest frame to an earlier visit.
    pub fn close(&mut self, outlines: &[Outline], graph: &mut Graph) {
        let newest = graph.poses.len() - 1;
        if !newest.is_multiple_of(FRAMES_BETWEEN_TRIES) && newest + 2 < outlines.len() {
            return;
        }
        self.unconfirmed.retain(|edge| edge.to + PATIENCE > newest);
        for (old, window) in candidates(graph) {
            let Some(edge) = recognised(outlines, graph, old, window) else { continue };
            let implied =
                |edge: &Edge| graph.poses[edge.from].then(edge.measure.pose).then(graph.step(edge.to, newest));
            let agrees = |other: &Edge| other.to != newest && is_same_peak(implied(other), implied(&edge));
            let is_closed = if is_same_peak(implied(&edge), graph.poses[newest]) {
                bend(graph, &[edge])
            } else if let Some(at) = self.unconfirmed.iter().rposition(agrees) {
                bend(graph, &[self.unconfirmed.remove(at), edge])
            } else {
                false
            };
            if !is_closed {
                self.unconfirmed.push(edge);
            }
        }
    }
}

/// Adds the edges, unless the rest of the graph speaks against them.
fn bend(graph: &mut Graph, edges: &[Edge]) -> bool {
    let mut bent = graph.clone();
    bent.edges.extend(edges);
    let is_urgent = |edge: &Edge| {
        let error = edge.measure.pose.step_to(graph.step(edge.from, edge.to));
        length(error) > SLIGHT.metres || error.heading.abs() > SLIGHT.radians
    };
    if edges.iter().any(is_urgent) {
        bent.relax(edges.len());
        let is_refused = |edge: &Edge| bent.surprise(edge) > MOST_STRAIN / 2.0;
        if bent.strain() > graph.strain() + MOST_STRAIN || edges.iter().any(is_refused) {
            return false;
        }
    }
    *graph = bent;
    true
}

/// How far the path may have drifted over so many metres.
fn drift(separation: f64) -> Leeway {
    let metres = DRIFT_METRES.at(separation).min(MOST_DRIFT.metres);
    Leeway { metres, radians: DRIFT_RADIANS.at(separation).min(MOST_DRIFT.radians) }
}

/// The nearest old frame, and the nearest that the graph joins by a much longer way still.
fn candidates(graph: &Graph) -> Vec<(usize, Leeway)> {
    let newest = graph.poses.len() - 1;
    let (here, separations) = (graph.poses[newest], graph.separations(newest));
    let apart = |old: usize| distance(here.position, graph.poses[old].position);

    let past = newest.saturating_sub(NEW_FRAMES + OLD_FRAMES);
    let past = (0..past).filter(|&old| apart(old) < SAME_PLACE).nth(FIRST_FRAMES).unwrap_or(past);
    let nearest_beyond = |least: f64| {
        (0..past)
            .filter(|&old| separations[old] > least.max(DETOUR * apart(old)))
            .filter(|&old| apart(old) < SAME_PLACE + drift(separations[old]).metres)
            .least_by(|old| unlikeness(here, graph.poses[old]))
    };
    std::iter::successors(nearest_beyond(SHORTEST_LOOP), |&old| nearest_beyond(DETOUR * separations[old]))
        .take(2)
        .map(|old| (old, drift(separations[old])))
        .collect()
}

/// Consecutive frames, as seen from one of them.
struct Visit<'a> {
    views: Vec<(&'a Outline, Pose)>,
    patch: Patch,
    sample: Vec<Facet>,
}

impl<'a> Visit<'a> {
    fn new(outlines: &'a [Outline], graph: &Graph, anchor: usize, frames: Range<usize>) -> Self {
        let mut frames: Vec<usize> = frames.collect();
        frames.sort_by_key(|frame| frame.abs_diff(anchor));
        let views: Vec<_> = frames.into_iter().map(|frame| (&outlines[frame], graph.step(anchor, frame))).collect();
        let patch = Patch::of(views.iter().copied());
        Self { views, sample: balanced(&patch.facets), patch }
    }

    /// The share of another visit's facets, with that visit at `pose`, that these frames saw through.
    fn conflict(&self, other: &Self, pose: Pose) -> f64 {
        refuted(&other.sample, self.views.iter().map(|&(outline, own)| (outline, own.step_to(pose))), WITNESSES)
    }
}

/// A sample in which no direction prevails, for a corridor's long walls say little about the place.
fn balanced(facets: &[Facet]) -> Vec<Facet> {
    let mut by_direction: [Vec<Facet>; 8] = Default::default();
    for &facet in facets {
        let eighths = (facet.normal.y.atan2(facet.normal.x) / FRAC_PI_4).round();
        by_direction[eighths.rem_euclid(8.0) as usize].push(facet);
    }
    let most = (facets.len() / FACETS_A_SAMPLE).clamp(FEWEST_FACETS, MOST_A_DIRECTION);
    by_direction.iter().flat_map(|facets| thinned(facets, most)).collect()
}

fn recognised(outlines: &[Outline], graph: &Graph, from: usize, window: Leeway) -> Option<Edge> {
    let to = graph.poses.len() - 1;
    let old = Visit::new(outlines, graph, from, from.saturating_sub(OLD_FRAMES)..from + OLD_FRAMES + 1);
    let new = Visit::new(outlines, graph, to, to + 1 - NEW_FRAMES..to + 1);
    let judged = |start: Pose| {
        let found = old.patch.aligned(&new.sample, start, &Measurement::within(start, PEAK_SPREAD));
        let pose = found.measure.pose;
        (found, (old.conflict(&new, pose) + new.conflict(&old, pose.step_to(Pose::default()))) / 2.0)
    };
    let merit = |(found, conflict): &(Match, f64)| found.overlap - CONFLICT_COST * conflict;
    let matches: Vec<_> =
        peaks(&old.patch, &new.sample, graph.step(from, to), window, PEAKS).into_iter().map(judged).collect();
    let best = matches.iter().most_by(merit)?;
    let (Match { measure, overlap, grip }, conflict) = *best;
    let is_rival = |other: &(Match, f64)| {
        !is_same_peak(other.0.measure.pose, measure.pose) && merit(other) > RIVALRY * merit(best)
    };
    let is_sound = overlap > LEAST_OVERLAP && grip > LEAST_GRIP && conflict < MOST_CONFLICT * overlap;
    let is_near = length(measure.pose) < LONGEST_CLOSURE;
    (is_sound && is_near && !matches.iter().any(is_rival)).then_some(Edge { from, to, measure })
}
