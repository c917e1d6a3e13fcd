//! Paints the grid from frames whose poses are known. Each frame has one vote on each cell.
//!
//! A cell takes the state of its centre, so walls grow no thicker and doors no narrower.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::frame::{Frame, Link, Return};
use crate::base::{Grid, NEGLIGIBLE, Occupancy, Point, Pose, Vector, distance, nearest_on_segment};

/// Metres: the side of a cell, and the margin round all that was seen.
const CELL: f64 = 0.05;
const MARGIN: f64 = 0.5;
const MOST_CELLS: f64 = 25e6;
const MOST_CELLS_A_SIDE: f64 = 60_000.0;
/// Farther off, beams are too sparse and too sensitive to the heading: metres.
const REACH: f64 = 12.0;
/// A wall is drawn between returns up to this far apart: metres.
const LONGEST_STROKE: f64 = 0.35;
const STROKE_POINTS_A_CELL: f64 = 3.0;
/// Noise hides the direction of a shorter stroke.
const SHORTEST_STROKE: f64 = CELL / 4.0;
const LONE_HIT_DEPTH: f64 = CELL / 4.0;
/// A cell is occupied if it was hit this often for each time that it was seen empty.
const HITS_PER_PASS: f32 = 0.5;
/// What could be a person is a fixture once so many frames found it in one cell.
const FIXTURE_HITS: u16 = 4;
/// The floor within so many metres of the axle's path is free, for the chair was there.
const TRACK: f64 = 0.2;
/// A guide walks where the chair then drives, so what looks like one this near to the path is one: metres.
const GUIDE_TRACK: f64 = 0.4;
/// A longer step is a gap in the record, not a straight drive: metres.
const LONGEST_STEP: f64 = 1.5;
/// An unseen spot of up to so many cells, with only floor round it, is floor.
const LARGEST_SPECKLE: usize = 40;

#[derive(Clone, Copy, Default)]
struct Votes {
    hits: u16,
    passes: u16,
    /// The last frame that voted, counted from one.
    voter: u16,
    /// Hit by something that could not be a person.
    is_solid: bool,
    is_driven: bool,
    is_beside_track: bool,
}

impl Votes {
    fn verdict(self) -> Occupancy {
        let is_hit = if self.is_solid {
            f32::from(self.hits) > HITS_PER_PASS * f32::from(self.passes)
        } else {
            self.hits >= FIXTURE_HITS && self.hits > self.passes && !self.is_beside_track
        };
        if is_hit && !self.is_driven {
            Occupancy::Occupied
        } else if self.is_driven || self.passes > 0 {
            Occupancy::Free
        } else {
            Occupancy::Unknown
        }
    }
}

/// Its methods take points in metres from the bottom-left corner.
struct Canvas {
    width: usize,
    height: usize,
    votes: Vec<Votes>,
    voter: u16,
}

pub fn painted(frames: &[Frame], poses: &[Pose]) -> Result<Grid> {
    let (low, high) = bounds(frames, poses);
    let corner = low.map(|metres| ((metres - MARGIN) / CELL).floor() * CELL);
    let size = (high - corner).map(|metres| ((metres + MARGIN) / CELL).ceil());
    ensure!(
        size.add_scalar(2.0).product() <= MOST_CELLS && size.max() <= MOST_CELLS_A_SIDE,
        "the map would be {:.0} m by {:.0} m, over the limit of 25 million cells or 3 km a side",
        size.x * CELL,
        size.y * CELL
    );
    let (width, height) = (size.x as usize, size.y as usize);
    let mut canvas = Canvas { width, height, votes: vec![Votes::default(); width * height], voter: 0 };
    for (frame, pose) in frames.iter().zip(poses) {
        canvas.add(frame, Pose::new(pose.position - corner.coords, pose.heading));
    }
    for pair in poses.windows(2).filter(|pair| distance(pair[0].position, pair[1].position) < LONGEST_STEP) {
        canvas.drive(pair[0].position - corner.coords, pair[1].position - corner.coords);
    }
    let cell_at = |column: usize, row: usize| canvas.votes[row * width + column].verdict();
    let mut grid = Grid::new((width, height), CELL, Pose::new(corner, 0.0), cell_at);
    fill_speckles(&mut grid);
    Ok(grid)
}

fn bounds(frames: &[Frame], poses: &[Pose]) -> (Point, Point) {
    let points = frames.iter().zip(poses).flat_map(|(frame, pose)| {
        let ends = frame.returns().into_iter().map(|found| within(frame.eye, found.end, REACH));
        ends.chain([frame.eye, Point::origin()]).map(|point| pose.to_world(point))
    });
    points.fold((Point::origin(), Point::origin()), |(low, high), point| (low.inf(&point), high.sup(&point)))
}

/// The point, drawn in to at most `range` from the eye.
fn within(eye: Point, point: Point, range: f64) -> Point {
    eye + (point - eye).cap_magnitude(range)
}

impl Canvas {
    fn add(&mut self, frame: &Frame, pose: Pose) {
        self.voter += 1;
        let (to_canvas, mut returns) = (pose.frame(), frame.returns());
        let eye = to_canvas * frame.eye;
        for found in &mut returns {
            (found.end, found.next) = (to_canvas * found.end, to_canvas * found.next);
        }
        // Hits vote first, so that a frame's own beams do not rub out a wall that they graze.
        let mut is_drawn = false;
        for found in returns.iter().filter(|found| distance(eye, found.end) < REACH) {
            let is_stroke = found.link == Link::Surface && distance(found.end, found.next) < LONGEST_STROKE;
            if is_stroke {
                self.stroke(found, eye);
            } else if !is_drawn {
                self.hit(found.end + (found.end - eye).normalize() * LONE_HIT_DEPTH, found.is_figure);
            }
            is_drawn = is_stroke;
        }
        for &Return { end, next, link, .. } in returns.iter().filter(|found| found.link != Link::Unseen) {
            let nearer = distance(eye, end).min(distance(eye, next));
            let range = if link == Link::Surface { REACH } else { nearer.min(REACH) };
            self.clear([eye, within(eye, end, range), within(eye, next, range)]);
        }
    }

    /// Half a cell behind the surface lie the first cells whose centres are inside it.
    fn stroke(&mut self, found: &Return, eye: Point) {
        let span = found.next - found.end;
        let inward = if span.norm() > SHORTEST_STROKE { Vector::new(span.y, -span.x) } else { found.end - eye };
        let (start, parts) =
            (found.end + inward.normalize() * (CELL / 2.0), (STROKE_POINTS_A_CELL * span.norm() / CELL) as usize + 1);
        for part in 0..=parts {
            self.hit(start + span * (part as f64 / parts as f64), found.is_figure);
        }
    }

    fn hit(&mut self, point: Point, is_figure: bool) {
        let (column, row) = ((point.x / CELL) as usize, (point.y / CELL) as usize);
        let votes = &mut self.votes[row.min(self.height - 1) * self.width + column.min(self.width - 1)];
        votes.hits += u16::from(votes.voter != self.voter);
        votes.is_solid |= !is_figure;
        votes.voter = self.voter;
    }

    /// Votes for every cell whose centre is in a triangle.
    fn clear(&mut self, corners: [Point; 3]) {
        let mut corners = corners.map(|corner| corner.map(|metres| metres / CELL - 0.5));
        corners.sort_by(|a, b| a.y.total_cmp(&b.y));
        let [low, middle, high] = corners;
        let between = |from: f64, to: f64, count: usize| from.ceil() as usize..((to + 1.0) as usize).min(count);
        for row in between(low.y, high.y, self.height) {
            let y = row as f64;
            let crossing = |a: Point, b: Point| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y).max(NEGLIGIBLE);
            let (a, b) =
                (crossing(low, high), if y < middle.y { crossing(low, middle) } else { crossing(middle, high) });
            for column in between(a.min(b), a.max(b), self.width) {
                let votes = &mut self.votes[row * self.width + column];
                votes.passes += u16::from(votes.voter != self.voter);
                votes.voter = self.voter;
            }
        }
    }

    fn drive(&mut self, from: Point, to: Point) {
        let span =
            |a: f64, b: f64| ((a.min(b) - GUIDE_TRACK) / CELL) as usize..=((a.max(b) + GUIDE_TRACK) / CELL) as usize;
        for row in span(from.y, to.y) {
            for column in span(from.x, to.x) {
                let centre = Point::new(column as f64 + 0.5, row as f64 + 0.5) * CELL;
                let away = distance(centre, nearest_on_segment(centre, from, to));
                let votes = &mut self.votes[row * self.width + column];
                votes.is_driven |= away < TRACK;
                votes.is_beside_track |= away < GUIDE_TRACK;
            }
        }
    }
}

/// Small unseen spots in open floor become floor. Those that touch an obstacle stay unknown.
fn fill_speckles(grid: &mut Grid) {
    let mut is_visited = vec![false; grid.cells().len()];
    for start in 0..is_visited.len() {
        if grid.cells()[start] != Occupancy::Unknown || std::mem::replace(&mut is_visited[start], true) {
            continue;
        }
        let (mut open, mut spot, mut is_speckle) = (VecDeque::from([start]), Vec::new(), true);
        while let Some(cell) = open.pop_front() {
            is_speckle &= spot.len() < LARGEST_SPECKLE && !grid.is_on_ring(cell);
            spot.extend(is_speckle.then_some(cell));
            if grid.is_on_ring(cell) {
                continue;
            }
            for beside in grid.neighbours(cell).into_iter().step_by(2) {
                match grid.cells()[beside] {
                    Occupancy::Occupied => is_speckle = false,
                    Occupancy::Unknown if !std::mem::replace(&mut is_visited[beside], true) => open.push_back(beside),
                    _ => {}
                }
            }
        }
        spot.into_iter().filter(|_| is_speckle).for_each(|cell| grid.paint(cell, Occupancy::Free));
    }
}
