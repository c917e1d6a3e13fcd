//! What lies nearest to the chair's outline.
//!
//! Planning asks this a million times, so it is worked out in cells, and leaps along the outline as far as is known to be clear.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{Contact, DistanceField};
use crate::base::chair::Chair;
use crate::base::geometry::{Point, Pose, Vector, leftward, unit};

/// The least leap along an edge, as a share of the gap. What hides between two probes is then 6 % nearer at most.
const LEAST_LEAP_SHARE: f64 = 0.7;

impl DistanceField {
    /// Metres between the chair's true outline and the nearest obstacle, up to `enough`.
    /// Zero or less means contact.
    pub fn outline_clearance(&self, chair: &Chair, pose: Pose, enough: f64) -> f64 {
        self.contacts(chair, pose, enough).into_iter().flatten().fold(enough, |least, near| least.min(near.gap))
    }

    /// Whether the chair can stand at a pose.
    pub fn fits(&self, chair: &Chair, pose: Pose) -> bool {
        self.outline_clearance(chair, pose, chair.half_width) > 0.0
    }

    /// The nearest obstacle on the chair's left and on its right, where one is within `enough`.
    pub fn contacts(&self, chair: &Chair, pose: Pose, enough: f64) -> [Option<Contact>; 2] {
        let cell_size = self.grid.resolution();
        let [nose, tail, side, enough] = [chair.nose, -chair.tail, chair.half_width, enough].map(|m| m / cell_size);
        let mut walk = Walk {
            field: self,
            axle: self.grid.to_cells(pose.position),
            forward: self.grid.turned_to_cells(unit(pose.heading)),
            outline: [nose, tail, side],
            nearest: [(None, (enough + FRAC_1_SQRT_2).powi(2)); 2],
        };
        // Discs along the middle line find a post that stands wholly under the chair, and tell when nothing is near.
        let discs = ((nose - tail) / side).ceil().max(2.0) - 1.0;
        let (spacing, mut room) = ((nose - tail) / (discs + 1.0), f64::MAX);
        for disc in 1..=discs as u32 {
            room = room.min(walk.probe(Point::new(tail + spacing * f64::from(disc), 0.0)));
        }
        if room < (enough + 1.0 + (side * side + spacing * spacing).sqrt()).powi(2) {
            for (half, left) in [side, -side].into_iter().enumerate() {
                walk.along(half, Point::new(nose, left), -Vector::x(), nose - tail);
                walk.along(half, Point::new(tail, left), -Vector::y() * left.signum(), side);
                walk.along(half, Point::new(nose, 0.0), Vector::y() * left.signum(), side);
            }
        }
        let contact = |at: Point| Contact { at: at * cell_size, gap: walk.gap_to_square(at) * cell_size };
        walk.nearest.map(|(at, _)| at.map(contact))
    }
}

/// Every length is in cells.
struct Walk<'a> {
    field: &'a DistanceField,
    axle: Point,
    forward: Vector,
    /// How far ahead the nose and the tail are, and how far aside a flank.
    outline: [f64; 3],
    /// For the left half and the right: the nearest obstacle's centre so far, and its squared gap.
    nearest: [(Option<Point>, f64); 2],
}

impl Walk<'_> {
    fn along(&mut self, half: usize, start: Point, direction: Vector, length: f64) {
        let mut walked = 0.0;
        while walked < length {
            let (room, least) = (self.probe(start + direction * walked), self.nearest[half].1);
            // Nothing nearer to the edge can hide within this stretch of it.
            walked += (room - least).max(LEAST_LEAP_SHARE.powi(2) * least).max(1.0).sqrt();
        }
    }

    /// From the outline to a point; zero inside.
    fn beyond(&self, at: Point) -> Vector {
        let [nose, tail, side] = self.outline;
        Vector::new(at.x - at.x.min(nose).max(tail), at.y - at.y.min(side).max(-side))
    }

    /// A cell that is met aslant reaches farther from its centre than one that is met square.
    fn gap_to_square(&self, centre: Point) -> f64 {
        let local = self.beyond(centre);
        let (on_the_grid, gap) = (self.forward * local.x + leftward(self.forward) * local.y, local.norm());
        if gap > 0.0 { gap - on_the_grid.abs().sum() / (2.0 * gap) } else { -0.5 }
    }

    /// Takes note of the obstacle nearest to a point of the chair, and gives the squared distance to it.
    #[inline(always)]
    fn probe(&mut self, local: Point) -> f64 {
        let grid = &self.field.grid;
        let probe = self.axle + self.forward * local.x + leftward(self.forward) * local.y;
        // Off the grid, the ring stands in.
        let [column, row] =
            [(probe.x, grid.width()), (probe.y, grid.height())].map(|(at, count)| (at as u16 as usize).min(count - 1));
        let [to_column, to_row] = self.field.nearest[row * grid.width() + column];
        let is_blocked = usize::from(to_column) == column && usize::from(to_row) == row;
        let offset = Point::new(f64::from(to_column) + 0.5, f64::from(to_row) + 0.5) - self.axle;
        let at = if is_blocked { local } else { Point::new(self.forward.dot(&offset), self.forward.perp(&offset)) };
        let squared = self.beyond(at).norm_squared();
        let nearest = &mut self.nearest[usize::from(at.y < 0.0)];
        if squared < nearest.1 {
            *nearest = (Some(at), squared);
        }
        (at - local).norm_squared()
    }
}
