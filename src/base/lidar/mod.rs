//! Where a lidar sits, and the scan that one or two of them give.

mod beam;

use std::f64::consts::TAU;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::geometry::{Point, Pose, bearing, distance, unit};
pub use beam::Beam;

/// A turn with a smaller share of returns is blind, not a view of open space.
pub const LEAST_RETURNS: f64 = 0.05;
/// Metres within which a return is used to locate and to map.
const USABLE_RANGES: Range<f64> = 0.05..30.0;
/// Farther from the first lidar than so many metres, a return that another one hides cannot be run into soon.
const HIDDEN_REACH: f64 = 3.5;
/// Metres behind another return from which one counts as hidden.
const HIDDEN_DEPTH: f64 = 0.05;
/// Metres past a surface that are surely inside the thing.
const SKIN: f64 = 0.015;
/// A scan has about as many beams as the first lidar's turn, rounded down to a step.
const FEWEST_BEAMS: usize = 120;
const MOST_BEAMS: usize = 720;
const BEAMS_STEP: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lidar {
    /// Kind and port, as for `--lidar`.
    pub device: Option<String>,
    pub baud: Option<u32>,
    /// Metres from the midpoint of the rear axle.
    pub ahead: f64,
    pub left: f64,
    /// Degrees from straight ahead to the lidar's zero.
    pub yaw: f64,
    pub upside_down: bool,
    /// What the rider and the chair hide: from and to, in degrees counter-clockwise from straight ahead.
    pub masked: Vec<[f64; 2]>,
}

impl Default for Lidar {
    fn default() -> Self {
        Self { device: None, baud: None, ahead: 0.6, left: 0.0, yaw: 0.0, upside_down: false, masked: Vec::new() }
    }
}

impl Lidar {
    /// The default chair's, whose seat and rider hide the rear third.
    pub fn before_the_rider() -> Self {
        Self { masked: vec![[120.0, -120.0]], ..Self::default() }
    }

    /// The lidar's own angle at which a turn is best cut: where its view ends. What lies ahead is then fresh and whole.
    pub fn seam(&self) -> f64 {
        let degrees =
            self.masked.first().map_or(180.0, |&[from, to]| if self.upside_down { from } else { to }) - self.yaw;
        if self.upside_down { degrees } else { -degrees }
    }

    /// Where the lidar is on a chair at `pose`, with the chair's heading.
    pub fn eye(&self, pose: Pose) -> Pose {
        Pose::new(pose.to_world(Point::new(self.ahead, self.left)), pose.heading)
    }

    pub fn is_masked(&self, direction: f64) -> bool {
        is_masked(&self.masked, direction, 0.0)
    }

    /// From the lidar's own angle, which grows clockwise, to radians from straight ahead.
    pub fn direction(&self, degrees: f64) -> f64 {
        (self.yaw + if self.upside_down { degrees } else { -degrees }).to_radians()
    }
}

fn is_masked(masked: &[[f64; 2]], direction: f64, margin: f64) -> bool {
    let (degrees, margin) = (direction.to_degrees(), margin.to_degrees());
    masked
        .iter()
        .any(|[from, to]| (degrees - from + margin).rem_euclid(360.0) <= (to - from).rem_euclid(360.0) + 2.0 * margin)
}

/// What one lidar could not see during a scan.
#[derive(Clone, Debug, PartialEq)]
pub struct Blinkers {
    pub eye: Pose,
    pub masked: Vec<[f64; 2]>,
}

/// One turn of the lidars, as if it were taken in an instant from the first. A missing range is no measurement, not
/// free space.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scan {
    pub time: f64,
    /// In the odometry frame.
    pub origin: Pose,
    pub angle_step: f64,
    pub ranges: Vec<Option<f64>>,
    /// The second lidar's returns that lie behind a nearer one.
    pub hidden: Vec<Point>,
    /// One for each lidar; none if any of them sees all round.
    pub blinkers: Vec<Blinkers>,
}

impl Scan {
    /// Joins each lidar's last turn, for a chair that is now at `pose`. If one is blind, so is the scan.
    pub fn of_turns(time: f64, pose: Pose, turns: &[(&Lidar, &[Beam])]) -> Self {
        let Some(&(first, beams)) = turns.first() else { return Self::default() };
        let origin = first.eye(pose);
        let count = (beams.len() + 1).clamp(FEWEST_BEAMS, MOST_BEAMS) / BEAMS_STEP * BEAMS_STEP;
        let mut scan =
            Self { time, origin, angle_step: TAU / count as f64, ranges: vec![None; count], ..Self::default() };
        if turns.iter().all(|(lidar, _)| !lidar.masked.is_empty()) {
            scan.blinkers
                .extend(turns.iter().map(|(lidar, _)| Blinkers { eye: lidar.eye(pose), masked: lidar.masked.clone() }));
        }
        for (&(lidar, beams), add) in turns.iter().zip([Self::add, Self::add_or_hide]) {
            let end = |beam: &Beam| Some(lidar.eye(beam.chair).turned(beam.direction).advanced(beam.range?).position);
            let is_sound =
                |(index, beam): &(usize, &Beam)| !lidar.is_masked(beam.direction) && !beam::is_ghost(beams, *index);
            let ends = beams.iter().enumerate().filter(is_sound).filter_map(|(_, beam)| end(beam));
            if ends.map(|end| add(&mut scan, end)).count() as f64 <= LEAST_RETURNS * beams.len() as f64 {
                return Self { ranges: vec![None; count], hidden: Vec::new(), ..scan };
            }
        }
        scan
    }

    /// The beam and the range of a return. Ranges are kept to the millimetre, which keeps recordings small.
    fn measure(&self, end: Point) -> (usize, f64) {
        let beam = self.beam_toward(end).round() as usize % self.ranges.len();
        (beam, (distance(self.origin.position, end) * 1000.0).round().max(1.0) / 1000.0)
    }

    fn add(&mut self, end: Point) {
        let (beam, range) = self.measure(end);
        self.ranges[beam] = Some(self.ranges[beam].map_or(range, |other| range.min(other)));
    }

    /// Of two returns on one beam, the farther is kept as hidden.
    fn add_or_hide(&mut self, end: Point) {
        let (beam, range) = self.measure(end);
        let [near, far] = self.ranges[beam].map_or([range, f64::MAX], |other| [range.min(other), range.max(other)]);
        self.ranges[beam] = Some(near);
        if far < HIDDEN_REACH && far > near + HIDDEN_DEPTH {
            self.hidden.push(self.origin.turned(beam as f64 * self.angle_step).advanced(far).position);
        }
    }

    /// With those of the points that lie where it is blind.
    pub fn filled_with(&self, points: impl Iterator<Item = Point>) -> Self {
        let mut filled = self.clone();
        points.filter(|&point| self.is_blind_at(point)).for_each(|point| filled.add(point));
        filled
    }

    /// A return lies on a surface; the cell that it belongs to is the one behind.
    pub fn just_behind(&self, point: Point) -> Point {
        point + (point - self.origin.position).normalize() * SKIN
    }

    /// Counted in beams, from 0 up to their number.
    pub fn beam_toward(&self, point: Point) -> f64 {
        (bearing(self.origin.position, point) - self.origin.heading).rem_euclid(TAU) / self.angle_step
    }

    /// Moves it from a frame that lies at `frame` to the outer one.
    pub fn shift(&mut self, frame: Pose) {
        self.origin = frame.then(self.origin);
        self.hidden.iter_mut().for_each(|point| *point = frame.to_world(*point));
        self.blinkers.iter_mut().for_each(|blinkers| blinkers.eye = frame.then(blinkers.eye));
    }

    pub fn is_blind_at(&self, point: Point) -> bool {
        let is_blind = |Blinkers { eye, masked }: &Blinkers| {
            is_masked(masked, bearing(eye.position, point) - eye.heading, self.angle_step)
        };
        !self.blinkers.is_empty() && self.blinkers.iter().all(is_blind)
    }

    /// Whether the beams on both sides of a point come back from more than `margin` beyond it.
    pub fn reaches_past(&self, point: Point, margin: f64) -> bool {
        let (beam, needed) = (self.beam_toward(point) as usize, distance(self.origin.position, point) + margin);
        let range = |beam: usize| *self.ranges.get(beam % self.ranges.len().max(1))?;
        [beam, beam.saturating_add(1)].into_iter().all(|beam| range(beam).is_some_and(|range| range > needed))
    }

    /// The same, for a point that a lidar really has in view.
    pub fn sees_past(&self, point: Point, margin: f64) -> bool {
        self.reaches_past(point, margin) && !self.is_blind_at(point)
    }

    /// The beams that have a return, with it, in the odometry frame.
    pub fn beams(&self) -> impl Iterator<Item = (usize, Point)> + '_ {
        self.ranges.iter().enumerate().filter_map(|(beam, range)| {
            let range = range.filter(|range| range.is_finite())?;
            Some((beam, self.origin.position + unit(self.origin.heading + beam as f64 * self.angle_step) * range))
        })
    }

    /// The returns that are fit to locate and to map by.
    pub fn usable_points(&self) -> impl Iterator<Item = Point> + '_ {
        self.points().filter(|&point| USABLE_RANGES.contains(&distance(point, self.origin.position)))
    }

    /// The returns in order of angle.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.beams().map(|(_, point)| point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a round room about the origin, while the chair drives `metres` along x.
    fn turn(lidar: &Lidar, metres: f64) -> Vec<Beam> {
        let beam = |degrees: u32| {
            let chair = Pose::default().advanced(metres * f64::from(degrees) / 360.0);
            let ray = lidar.eye(chair).turned(lidar.direction(f64::from(degrees)));
            let centre = ray.to_local(Point::origin());
            Beam { chair, direction: ray.heading, range: Some(centre.x + (9.0 - centre.y * centre.y).sqrt()) }
        };
        (0..360).map(beam).collect()
    }

    #[test]
    fn the_chairs_own_motion_does_not_bend_a_scan() {
        let lidar = Lidar { yaw: 70.0, upside_down: true, ..Lidar::default() };
        let scan = Scan::of_turns(0.0, Pose::default().advanced(0.2), &[(&lidar, &turn(&lidar, 0.2))]);
        assert!(scan.points().count() > 330 && scan.points().all(|point| (point.coords.norm() - 3.0).abs() < 0.01));
    }

    #[test]
    fn a_second_lidar_fills_what_is_masked_and_either_can_blind_the_scan() {
        let front = Lidar { masked: vec![[90.0, -90.0]], ..Lidar::default() };
        let rear = Lidar { ahead: -0.2, masked: vec![[-90.0, 90.0]], ..Lidar::default() };
        let (ahead, behind, beside) = (turn(&front, 0.0), turn(&rear, 0.0), Point::new(0.2, 1.0));
        let alone = Scan::of_turns(0.0, Pose::default(), &[(&front, &ahead)]);
        assert!(alone.points().all(|point| point.x > 0.59) && alone.is_blind_at(Point::new(-1.0, 0.0)));
        let both = Scan::of_turns(0.0, Pose::default(), &[(&front, &ahead), (&rear, &behind)]);
        assert!(both.points().any(|point| point.x < -2.9));
        assert!(!both.is_blind_at(Point::new(-1.0, 0.0)) && both.is_blind_at(beside));
        let covered: Vec<Beam> = behind.iter().map(|beam| Beam { range: None, ..*beam }).collect();
        assert_eq!(Scan::of_turns(0.0, Pose::default(), &[(&front, &ahead), (&rear, &covered)]).points().count(), 0);
    }
}
