//! RouteLoc, after Lankenau and Röfer: finds the chair on a route graph by the shape of its track alone.
//!
//! Each corner of the generalised track is a turn at a junction, a turning round, or a phantom that drift or a swerve
//! made; each leg may run through junctions that left no corner. Only a few guesses are kept for each corridor, so an
//! update costs in proportion to the number of junctions, however long the ride.

use std::f64::consts::PI;

use super::generalising::{Generaliser, Leg};
use crate::base::{Linear, Point, Pose, Ranked, angle_between, distance, wrap};
use crate::map::world::Skeleton;

const GUESSES_A_LANE: usize = 4;
/// The most junctions that one leg is followed through from one guess.
const MOST_MISSED: usize = 200;
/// In log probability: the cost of turning round, of having been carried off, and the lead that makes it sure.
const TURNING_ROUND: f64 = 3.0;
const CARRIED: f64 = 14.0;
const SURE_LEAD: f64 = 4.0;
const HOPELESS: f64 = 25.0;
/// Guesses this near each other are no rivals.
const SAME_PLACE_METRES: f64 = 8.0;
const SAME_WAY_RADIANS: f64 = 1.5;
/// Guesses become one if their slants agree, and the better covers the other or touches it with no clear lead.
const TWIN_RADIANS: f64 = 0.3;
const TWIN_METRES: f64 = 1.5;
const TOUCHING_METRES: f64 = 0.1;
const TWIN_LEAD: f64 = 0.5;
/// Metres that a corner may lie from its junction: corridors are wide, and odometry is a few percent off.
const CORNER_LEEWAY: Linear = Linear { base: 0.8, rate: 0.3 };
const LEEWAY_A_METRE: f64 = 0.025;
const MOST_LEEWAYS: f64 = 4.0;
/// How far a leg may run across its corridor, by the width, and how far a guess may back out of its lane.
const CROSSING_METRES: Linear = Linear { base: 0.3, rate: 0.3 };
const BEFORE_LANE_METRES: f64 = 1.0;
const SHORTEST_LEG_METRES: f64 = 0.1;
/// The turn at a junction that can leave a corner in the track, and that can leave none.
const LEAST_CORNER_RADIANS: f64 = 0.25;
const SHARPEST_BEND_RADIANS: f64 = 1.0;
/// In log probability, for each square metre by which such a bend would bulge from the leg.
const BULGE_COST: f64 = 0.2;
/// Of the slant, in radians: its variance at the start, and what it gains by turning and driving.
const PLACED_VARIANCE: f64 = 0.01;
const UNPLACED_VARIANCE: f64 = 100.0;
const ERROR_A_RADIAN: f64 = 0.07;
const ERROR_A_METRE: f64 = 0.005;
const VARIANCE_A_METRE: f64 = 0.0003;
/// The squared standard deviations beyond which the cost of a slant grows ever more slowly.
const TAIL: f64 = 12.0;

/// A corridor in one direction. Its opposite is the one whose index differs in the lowest bit.
struct Lane {
    start: Pose,
    length: f64,
    width: f64,
    /// The junctions at its end: each next lane and the turn into it.
    onward: Vec<(usize, f64)>,
}

#[derive(Clone, Copy)]
struct Guess {
    lane: usize,
    /// From and to, in metres along the lane. They are equal once a junction has been turned at.
    offset: [f64; 2],
    /// How much the last leg points to the left of the lane, and the variance of that.
    slant: f64,
    variance: f64,
    /// Metres since that junction.
    run: f64,
    log_quality: f64,
}

/// What the junctions that a leg has run through add up to.
#[derive(Clone, Copy, Default)]
struct Bends {
    total: f64,
    /// How far they turn the leg as a whole.
    mean: f64,
}

pub struct RouteLoc {
    lanes: Vec<Lane>,
    track: Generaliser,
    /// At the last corner.
    at_corner: Vec<Guess>,
    /// At the end of the leg under way, by lane.
    at_end: Vec<Vec<Guess>>,
    best: Option<Guess>,
}

impl RouteLoc {
    /// The odometry begins at the origin.
    pub fn new(skeleton: &Skeleton) -> Self {
        let mut leaving: Vec<Vec<(usize, f64)>> = vec![Vec::new(); skeleton.places.len()];
        for (lane, (ends, _)) in skeleton.both_ways().enumerate() {
            leaving[ends[0]].push((lane, skeleton.heading(ends)));
        }
        let lane = |(lane, (ends, width)): (usize, ([usize; 2], f64))| {
            let onward = leaving[ends[1]].iter().filter(|&&(next, _)| next != lane ^ 1);
            let onward = onward.map(|&(next, heading)| (next, wrap(heading - skeleton.heading(ends)))).collect();
            Lane { start: skeleton.start(ends), length: skeleton.length(ends), width, onward }
        };
        let lanes: Vec<Lane> = skeleton.both_ways().enumerate().map(lane).collect();
        let at_end = vec![Vec::new(); lanes.len()];
        let mut located =
            Self { lanes, track: Generaliser::new(Pose::default()), at_corner: Vec::new(), at_end, best: None };
        located.add_anywhere(0.0);
        located
    }

    /// The chair is at `pose`, and has not moved yet.
    pub fn place(&mut self, pose: Pose) {
        let guess = |(index, lane): (usize, &Lane)| {
            let along = lane.start.to_local(pose.position).x.clamp(0.0, lane.length);
            let off = (distance(lane.start.advanced(along).position, pose.position) - lane.width / 2.0).max(0.0);
            let slant = wrap(pose.heading - lane.start.heading);
            Guess { slant, variance: PLACED_VARIANCE, ..unplaced(index, [along; 2], -off * off) }
        };
        self.at_corner = self.lanes.iter().enumerate().map(guess).collect();
        self.follow(Leg::default());
        self.choose();
    }

    /// The chair is where `is_there` holds, facing either way.
    pub fn narrow(&mut self, reckoned: Pose, is_there: impl Fn(Point) -> bool) {
        let guess = |(index, lane): (usize, &Lane)| {
            let mut there =
                (0..=lane.length as u32).map(f64::from).filter(|&along| is_there(lane.start.advanced(along).position));
            let first = there.next()?;
            Some(unplaced(index, [first, there.next_back().unwrap_or(first)], 0.0))
        };
        self.at_corner = self.lanes.iter().enumerate().filter_map(guess).collect();
        (self.track, self.best) = (Generaliser::new(reckoned), None);
    }

    fn add_anywhere(&mut self, log_quality: f64) {
        let anywhere = |(index, lane): (usize, &Lane)| unplaced(index, [0.0, lane.length], log_quality);
        self.at_corner.extend(self.lanes.iter().enumerate().map(anywhere));
    }

    /// On the middle line of a corridor; None when it is not sure.
    pub fn update(&mut self, reckoned: Pose) -> Option<Pose> {
        if self.track.is_due(reckoned.position) {
            if let Some(leg) = self.track.add(reckoned.position) {
                self.follow(leg);
                let best = self.at_end.iter().flatten().map(|guess| self.standing(guess)).fold(f64::MIN, f64::max);
                let relative =
                    self.at_end.iter().flatten().map(|guess| Guess { log_quality: guess.log_quality - best, ..*guess });
                self.at_corner = relative.filter(|guess| guess.log_quality > -HOPELESS).collect();
                self.add_anywhere(-CARRIED);
            }
            self.follow(self.track.open_leg(reckoned).0);
            self.choose();
        }
        self.best.map(|best| self.pose_of(&best).turned(self.track.open_leg(reckoned).1))
    }

    fn pose_of(&self, guess: &Guess) -> Pose {
        let lane = &self.lanes[guess.lane];
        lane.start.advanced(guess.offset[0].midpoint(guess.offset[1]).min(lane.length)).turned(guess.slant)
    }

    fn choose(&mut self) {
        let guesses = || self.at_end.iter().flatten();
        let is_vague = |guess: &Guess| guess.offset[1] - guess.offset[0] > SAME_PLACE_METRES;
        self.best = guesses().most_by(|guess| self.standing(guess)).copied().filter(|best| {
            let (pose, least) = (self.pose_of(best), self.standing(best) - SURE_LEAD);
            guesses().filter(|rival| self.standing(rival) > least).all(|rival| {
                let other = self.pose_of(rival);
                !is_vague(rival)
                    && distance(pose.position, other.position) < SAME_PLACE_METRES
                    && angle_between(pose.heading, other.heading) < SAME_WAY_RADIANS
            })
        });
    }

    fn leeway(&self, guess: &Guess) -> f64 {
        CORNER_LEEWAY.at(self.lanes[guess.lane].width) + LEEWAY_A_METRE * guess.run
    }

    /// The quality, less what running on beyond the lane's end costs.
    fn standing(&self, guess: &Guess) -> f64 {
        let beyond = (guess.offset[0] - self.lanes[guess.lane].length).max(0.0);
        guess.log_quality - 0.5 * (beyond / self.leeway(guess)).powi(2)
    }

    /// Fills `at_end` with every way to take the corner and then the leg.
    fn follow(&mut self, leg: Leg) {
        let mut at_end = std::mem::take(&mut self.at_end);
        at_end.iter_mut().for_each(Vec::clear);
        for guess in &self.at_corner {
            let (lane, mut run_on) =
                (&self.lanes[guess.lane], |guess: Guess| self.run_on(guess, leg.length, &mut at_end));
            let variance = guess.variance + (ERROR_A_RADIAN * leg.turn).powi(2);
            let phantom = Guess { slant: wrap(guess.slant + leg.turn), variance, ..*guess };
            run_on(phantom);
            let offset = [guess.offset[1], guess.offset[0]].map(|along| (lane.length - along).max(0.0));
            let log_quality = self.standing(guess) - TURNING_ROUND;
            run_on(Guess { lane: guess.lane ^ 1, offset, slant: wrap(phantom.slant - PI), log_quality, ..phantom });
            let gap = (lane.length - lane.length.clamp(guess.offset[0], guess.offset[1])) / self.leeway(guess);
            let is_corner = |turn: f64| gap.abs() < MOST_LEEWAYS && turn.abs() > LEAST_CORNER_RADIANS;
            for &(lane, turn) in lane.onward.iter().filter(|&&(_, turn)| is_corner(turn)) {
                let (slant, log_quality) = (wrap(phantom.slant - turn), guess.log_quality - 0.5 * gap * gap);
                run_on(Guess { lane, offset: [0.0; 2], slant, run: 0.0, log_quality, ..phantom });
            }
        }
        self.at_end = at_end;
    }

    fn run_on(&self, mut guess: Guess, length: f64, at_end: &mut [Vec<Guess>]) {
        // A short leg may cross its corridor; a long one must run along it, and what is left over is drift.
        let freedom = CROSSING_METRES.at(self.lanes[guess.lane].width).atan2(length).powi(2);
        guess.variance += (ERROR_A_METRE * length).powi(2) + VARIANCE_A_METRE * length;
        let kept = freedom / (guess.variance + freedom);
        guess.offset = guess.offset.map(|along| (along + length * (guess.slant * kept).cos()).max(-BEFORE_LANE_METRES));
        guess.run += length;
        let (mut open, mut next, mut visits) = (Vec::new(), Some((guess, Bends::default())), 0);
        while let Some((guess, bends)) = next.take().or_else(|| open.pop()).filter(|_| visits < MOST_MISSED) {
            let (lane, [from, to]) = (&self.lanes[guess.lane], guess.offset);
            let surplus = guess.slant - bends.mean;
            let log_quality =
                guess.log_quality - TAIL / 2.0 * (1.0 + surplus.powi(2) / (guess.variance + freedom) / TAIL).ln();
            if from < lane.length + MOST_LEEWAYS * self.leeway(&guess) {
                let offset = [from, to.min(lane.length.max(from))];
                let (slant, variance) = (surplus * kept + bends.mean - bends.total, guess.variance * kept);
                keep(&mut at_end[guess.lane], Guess { offset, slant, variance, log_quality, ..guess });
            }
            let is_missed = |turn: f64| to > lane.length && turn.abs() < SHARPEST_BEND_RADIANS;
            for &(onward, turn) in lane.onward.iter().filter(|&&(_, turn)| is_missed(turn)) {
                let offset = [(from - lane.length).max(0.0), to - lane.length];
                let after = offset[0].min(length);
                let bulge = after.min(length - after) * turn.sin().abs();
                let (total, mean) = (bends.total + turn, bends.mean + turn * after / length.max(SHORTEST_LEG_METRES));
                let log_quality = guess.log_quality - BULGE_COST * bulge * bulge;
                open.push((Guess { lane: onward, offset, log_quality, ..guess }, Bends { total, mean }));
            }
            visits += 1;
        }
    }
}

fn unplaced(lane: usize, offset: [f64; 2], log_quality: f64) -> Guess {
    Guess { lane, offset, slant: 0.0, variance: UNPLACED_VARIANCE, run: 0.0, log_quality }
}

/// Guesses that differ little become one, and only the best few stay.
fn keep(kept: &mut Vec<Guess>, guess: Guess) {
    for known in kept.iter_mut().filter(|known| angle_between(known.slant, guess.slant) < TWIN_RADIANS) {
        let (better, worse) = if guess.log_quality > known.log_quality { (guess, *known) } else { (*known, guess) };
        let ([from, to], [worse_from, worse_to]) = (better.offset, worse.offset);
        let touches = from < worse_to + TOUCHING_METRES && worse_from < to + TOUCHING_METRES;
        if from < worse_from + TWIN_METRES && worse_to < to + TWIN_METRES {
            return *known = better;
        } else if touches && better.log_quality - worse.log_quality < TWIN_LEAD {
            return *known = Guess { offset: [from.min(worse_from), to.max(worse_to)], ..better };
        }
    }
    kept.insert(kept.partition_point(|known| known.log_quality >= guess.log_quality), guess);
    kept.truncate(GUESSES_A_LANE);
}
