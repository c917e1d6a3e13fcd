//! Monte Carlo localisation on the grid. The fittest particles are refined by scan matching, and those that land
//! together become one weighted hypothesis, from which the next particles are drawn.
//!
//! Invariant: scans from one spot count as one, so waiting never makes the chair sure.

use fastrand::Rng;

use super::estimate::{Estimate, Start};
use super::matching::{Fit, Returns, Tracked, tracked};
use super::search::Search;
use super::surfaces::Surfaces;
use crate::base::{DistanceField, Point, Pose, angle_between, distance};
use crate::map::steps::{length, offset};

/// Metres of travel, a radian counting as one, after which a scan is new evidence.
const NEW_VIEW: f64 = 0.4;
const MOST_HYPOTHESES: usize = 60;
/// In log probability: the lead that makes the chair sure, the lead that keeps it so, and the lag that drops a rival.
const SURE_LEAD: f64 = 4.5;
const KEPT_LEAD: f64 = 1.5;
const HOPELESS: f64 = 20.0;
/// What speaks against having been carried off while running, and while switched off.
const CARRIED: f64 = 10.0;
const MOVED_WHILE_OFF: f64 = 6.0;
/// A place that is found late has not been tested on the way there.
const UNTESTED: f64 = 2.5;
const WIDEST_SPREAD_METRES: f64 = 0.6;
/// The scans that a trusted pose may fail to fit; travel counts as more of them.
const GRACE: f64 = 20.0;
const MISFITS_A_METRE: f64 = 10.0;
/// Hypotheses this near are merged, and those this far apart are rivals. Headings count at this rate.
const TWIN_METRES: f64 = 0.3;
const RIVAL_METRES: f64 = 0.6;
const RADIANS_A_METRE: f64 = 0.5;
/// The share of the beams that must hit for a hypothesis to follow the scan, and for a new one to be taken up.
const KEPT_HITS: f64 = 0.1;
const FOUND_HITS: f64 = 0.5;
/// The usual share of hits is a running mean over scans. At rest, a fall below this share of it starts a search.
const FIRST_USUAL_HITS: f64 = 0.9;
const USUAL_HITS_RATE: f64 = 0.02;
const ODD_SHARE: f64 = 0.6;
/// Batches of the search for each scan.
const BATCHES_A_METRE: f64 = 12.0;
const FEWEST_BATCHES: f64 = 2.0;
const MOST_BATCHES: f64 = 12.0;
/// The share of a correction's surprise that a hypothesis loses in weight.
const SURPRISE_A_METRE: f64 = 0.5;
/// Metres or radians of correction that are noise, at rest.
const TREMBLE: f64 = 0.005;

#[derive(Clone, Copy)]
struct Hypothesis {
    estimate: Estimate,
    fit: Fit,
    /// The log weight from all earlier views.
    settled: f64,
    /// It was given, or the chair has been sure of it.
    is_trusted: bool,
}

impl Hypothesis {
    fn weight(&self) -> f64 {
        self.settled + self.fit.log_likelihood
    }

    fn is_near(&self, other: &Self, metres: f64) -> bool {
        let (a, b) = (self.estimate.pose, other.estimate.pose);
        distance(a.position, b.position) < metres && angle_between(a.heading, b.heading) < RADIANS_A_METRE * metres
    }
}

pub struct MonteCarlo<'a> {
    surfaces: Surfaces<'a>,
    random: Rng,
    /// The weightiest first.
    hypotheses: Vec<Hypothesis>,
    search: Search,
    /// The search keeps to where the rider said.
    is_narrowed: bool,
    /// How far a place that the search finds begins below the best, whose settled weight is 0.
    handicap: f64,
    travel: f64,
    usual_hits: f64,
    misfits: f64,
}

impl<'a> MonteCarlo<'a> {
    pub fn new(walls: &'a DistanceField, start: Start) -> Self {
        let (is_trusted, handicap) = match start {
            Start::Unknown => (false, 0.0),
            Start::Remembered(_) => (false, MOVED_WHILE_OFF),
            Start::Known(_) => (true, CARRIED),
        };
        let given = |estimate| Hypothesis { estimate, fit: Fit::default(), settled: 0.0, is_trusted };
        Self {
            surfaces: Surfaces::new(walls),
            random: Rng::with_seed(1),
            hypotheses: start.estimate().map(given).into_iter().collect(),
            search: Search::EVERYWHERE,
            is_narrowed: false,
            handicap,
            travel: 0.0,
            usual_hits: FIRST_USUAL_HITS,
            misfits: 0.0,
        }
    }

    pub fn estimate(&self) -> Option<Estimate> {
        self.hypotheses.first().map(|best| best.estimate)
    }

    pub fn estimates(&mut self) -> impl Iterator<Item = &mut Estimate> {
        self.hypotheses.iter_mut().map(|hypothesis| &mut hypothesis.estimate)
    }

    pub fn narrow(&mut self, is_there: impl Fn(Point) -> bool) {
        self.search = Search::within(&self.surfaces, &mut self.random, is_there);
        (self.hypotheses, self.is_narrowed, self.handicap, self.travel) = (Vec::new(), true, 0.0, 0.0);
    }

    pub fn update(&mut self, step: Pose, returns: &Returns) -> Option<Pose> {
        let travel = length(step) + step.heading.abs();
        self.hypotheses.iter_mut().for_each(|hypothesis| hypothesis.estimate = hypothesis.estimate.moved(step));
        if !returns.is_empty() {
            self.weigh(travel, returns);
            if self.has_doubts(travel) {
                let batches = (travel * BATCHES_A_METRE).clamp(FEWEST_BATCHES, MOST_BATCHES);
                (0..batches as usize).for_each(|_| self.look_elsewhere(returns));
            }
        }
        self.verdict(travel)
    }

    fn weigh(&mut self, travel: f64, returns: &Returns) {
        self.travel += travel;
        if self.travel > NEW_VIEW {
            let best = self.hypotheses.first().map_or(0.0, Hypothesis::weight);
            self.hypotheses.iter_mut().for_each(|hypothesis| hypothesis.settled = hypothesis.weight() - best);
            (self.travel, self.handicap) = (0.0, self.handicap.max(UNTESTED));
            self.widen();
        }
        for hypothesis in &mut self.hypotheses {
            let Tracked { estimate, fit, surprise } =
                tracked(&self.surfaces, returns, &hypothesis.estimate, &mut self.random);
            // At rest the pose does not tremble with the noise.
            let correction = offset(hypothesis.estimate.pose, estimate.pose).amax();
            let is_steady = travel == 0.0 && hypothesis.fit.hits > 0.0 && correction < TREMBLE;
            if !is_steady && fit.is_borne_out(KEPT_HITS) {
                hypothesis.estimate = estimate;
            }
            hypothesis.fit = fit;
            hypothesis.settled -= SURPRISE_A_METRE * surprise * travel.min(1.0);
        }
        self.rank();
    }

    fn widen(&mut self) {
        if std::mem::take(&mut self.is_narrowed) {
            self.search = Search::EVERYWHERE;
        }
    }

    /// Whether to search. People hide walls all the time, so under way only a contradiction is a reason.
    fn has_doubts(&mut self, travel: f64) -> bool {
        match self.hypotheses.first() {
            Some(best) if best.is_trusted => {
                let is_odd = best.fit.is_contradicted() || travel == 0.0 && best.fit.hits < ODD_SHARE * self.usual_hits;
                if !is_odd {
                    self.usual_hits += USUAL_HITS_RATE * (best.fit.hits - self.usual_hits);
                    self.search.restart();
                }
                is_odd && !self.search.is_complete()
            }
            Some(best) if best.fit.is_convincing() => !self.search.is_complete() || travel > 0.0,
            _ => {
                self.search.restart();
                true
            }
        }
    }

    fn look_elsewhere(&mut self, returns: &Returns) {
        let (found, settled) = (self.search.batch(&self.surfaces, returns, &mut self.random), -self.handicap);
        let worthy = found.into_iter().filter(|(_, fit)| fit.is_borne_out(FOUND_HITS));
        self.hypotheses.extend(worthy.map(|(estimate, fit)| Hypothesis { estimate, fit, settled, is_trusted: false }));
        self.rank();
    }

    /// Sorts, merges and prunes.
    fn rank(&mut self) {
        self.hypotheses.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        let (least, mut kept) = (self.hypotheses.first().map_or(0.0, Hypothesis::weight) - HOPELESS, 0);
        for index in 0..self.hypotheses.len() {
            let hypothesis = self.hypotheses[index];
            if let Some(twin) = self.hypotheses[..kept].iter_mut().find(|twin| twin.is_near(&hypothesis, TWIN_METRES)) {
                twin.is_trusted |= hypothesis.is_trusted;
            } else if hypothesis.weight() > least && kept < MOST_HYPOTHESES {
                self.hypotheses[kept] = hypothesis;
                kept += 1;
            }
        }
        self.hypotheses.truncate(kept);
    }

    fn verdict(&mut self, travel: f64) -> Option<Pose> {
        let (&best, rivals) = self.hypotheses.split_first()?;
        let rival = rivals.iter().find(|rival| !rival.is_near(&best, RIVAL_METRES));
        let lead = rival.map_or(f64::MAX, |rival| best.weight() - rival.weight());

        self.misfits =
            if best.fit.is_borne_out(KEPT_HITS) { 0.0 } else { self.misfits + 1.0 + MISFITS_A_METRE * travel };
        let is_narrow = best.estimate.spread().metres < WIDEST_SPREAD_METRES;
        if best.is_trusted && self.misfits < GRACE {
            let is_sure = is_narrow && lead > KEPT_LEAD && !best.fit.is_contradicted();
            return is_sure.then_some(best.estimate.pose);
        } else if self.misfits >= GRACE {
            self.hypotheses.iter_mut().for_each(|each| (each.is_trusted, each.settled) = (false, 0.0));
            self.handicap = 0.0;
        } else if is_narrow && lead > SURE_LEAD && best.fit.is_convincing() && self.search.is_complete() {
            self.hypotheses = vec![Hypothesis { is_trusted: true, settled: 0.0, ..best }];
            (self.handicap, self.usual_hits) = (CARRIED, best.fit.hits);
            self.widen();
        }
        None
    }
}
