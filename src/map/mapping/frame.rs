//! One kept scan in the chair's frame, and which of its returns belong to one surface.

use crate::base::{NEGLIGIBLE, Point, Pose, Scan, distance, nearest_on_segment};

const MOST_RETURNS: usize = 720;
/// A beam or two without an answer do not break a view: radians.
const WIDEST_DROPOUT: f64 = 0.06;
/// Nor does a gap of so many beams, up to so many radians.
const GAP_BEAMS: f64 = 1.5;
const WIDEST_GAP: f64 = 0.3;
/// Something that stands alone, this narrow and this near, may be the guide: metres.
const FIGURE_WIDTH: f64 = 0.6;
const FIGURE_RANGE: f64 = 2.5;
/// Metres between returns of one surface: a little, and so many times the arc between their beams, up to a limit.
const LINK: f64 = 0.08;
const LINK_ARCS: f64 = 2.5;
const LONGEST_LINK: f64 = 0.5;
/// Returns that are in line to within so many metres may be this far apart.
const IN_LINE: f64 = 0.02;
const LONGEST_IN_LINE: f64 = 1.0;

pub struct Frame {
    pub reckoned: Pose,
    pub eye: Point,
    /// Counter-clockwise.
    ends: Vec<Point>,
    /// The largest angle between returns that are neighbours.
    widest_gap: f64,
}

/// What lies between a return and the next.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Surface,
    /// One of the two is well behind the other.
    Step,
    Unseen,
}

#[derive(Clone, Copy)]
pub struct Return {
    pub end: Point,
    pub next: Point,
    pub link: Link,
    /// Part of something that could be a person.
    pub is_figure: bool,
}

impl Frame {
    pub fn new(reckoned: Pose, scan: &Scan) -> Self {
        let (to_chair, stride) = (reckoned.frame().inverse(), scan.ranges.len().div_ceil(MOST_RETURNS).max(1));

        let mut ends: Vec<Point> = scan.usable_points().step_by(stride).map(|end| to_chair * end).collect();
        if scan.angle_step < 0.0 {
            ends.reverse();
        }
        let eye = if ends.is_empty() { Point::origin() } else { to_chair * scan.origin.position };
        let widest_gap = (GAP_BEAMS * scan.angle_step.abs() * stride as f64).clamp(WIDEST_DROPOUT, WIDEST_GAP);
        Self { reckoned, eye, ends, widest_gap }
    }

    /// The last return's `next` is the first.
    pub fn returns(&self) -> Vec<Return> {
        let linked = |at| Return { end: self.end(at), next: self.end(at + 1), link: self.link(at), is_figure: false };
        let mut returns: Vec<Return> = (0..self.ends.len()).map(linked).collect();
        let count = returns.len();
        let breaks: Vec<usize> = (0..count).filter(|&at| returns[at].link != Link::Surface).collect();
        for (index, &before) in breaks.iter().enumerate() {
            let last = breaks.get(index + 1).copied().unwrap_or(breaks[0] + count);
            let is_in_front = |edge: usize, beside: usize| {
                returns[edge.min(beside) % count].link == Link::Unseen || self.range(edge) < self.range(beside)
            };
            let is_small = (before + 1..=last)
                .all(|at| self.range(at) < FIGURE_RANGE && distance(self.end(at), self.end(last)) < FIGURE_WIDTH);
            if is_small && is_in_front(before + 1, before) && is_in_front(last, last + 1) {
                (before + 1..=last).for_each(|at| returns[at % count].is_figure = true);
            }
        }
        returns
    }

    fn end(&self, at: usize) -> Point {
        self.ends[at % self.ends.len()]
    }

    fn range(&self, at: usize) -> f64 {
        distance(self.eye, self.end(at))
    }

    fn link(&self, at: usize) -> Link {
        let (end, next) = (self.end(at), self.end(at + 1));
        let (ray, next_ray) = (end - self.eye, next - self.eye);
        let angle = ray.perp(&next_ray).atan2(ray.dot(&next_ray));
        if !(NEGLIGIBLE..self.widest_gap).contains(&angle) {
            return Link::Unseen;
        }
        let is_straight = |a, middle, b| distance(middle, nearest_on_segment(middle, a, b)) < IN_LINE;
        // The returns from a wall seen at a glancing angle are far apart, but in line.
        let is_in_line =
            is_straight(self.end(at + self.ends.len() - 1), end, next) && is_straight(end, next, self.end(at + 2));
        let longest =
            if is_in_line { LONGEST_IN_LINE } else { (LINK + LINK_ARCS * angle * ray.norm()).min(LONGEST_LINK) };
        if distance(end, next) < longest { Link::Surface } else { Link::Step }
    }
}
