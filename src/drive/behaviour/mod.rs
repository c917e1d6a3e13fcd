//! Althaus's behaviour dynamics: steering from the present scan alone, with no grid and no path.
//!
//! Each behaviour adds an attractor or a repeller to the heading, and competition between their weights decides which
//! count. Everything is in the chair's frame, and what comes out is only a wish.

mod coordination;
mod features;
mod forces;

pub use features::{Corridor, Doorway, corridor, doorways};

use coordination::{Behaviour, Weights};
use forces::{Obstacle, attraction, wall_repulsion};

use crate::base::{Chair, Point, Twist, bearing, wrap};

/// With the goal this many radians aside, the chair turns on the spot.
const SIDEWAYS: f64 = 0.9;
const DOOR_SPEED: f64 = 0.4;

/// What the task wants, and what has been found round the chair.
pub struct Aim {
    pub goal: Option<Point>,
    /// The corridor to follow, and the door to pass, facing through it.
    pub corridor: Option<Corridor>,
    pub door: Option<Doorway>,
    pub top_speed: f64,
}

#[derive(Default)]
pub struct Behaviours {
    weights: Weights,
    /// The chair has got onto the axis of the door.
    is_lined_up: bool,
}

impl Behaviours {
    pub fn wish(&mut self, aim: &Aim, returns: &[Point], chair: &Chair, seconds: f64) -> Twist {
        let corridor = aim.corridor.filter(|_| aim.door.is_none());
        let is_loose = |point: &Point| {
            !corridor.is_some_and(|corridor| corridor.is_wall(*point))
                && !aim.door.is_some_and(|door| door.is_frame(*point))
        };
        let obstacles = Obstacle::nearest(returns.iter().copied().filter(is_loose), chair);
        let applies = |behaviour: Behaviour| match behaviour {
            Behaviour::GoTo => aim.goal.is_some() && corridor.is_none() && aim.door.is_none(),
            Behaviour::Corridor | Behaviour::Walls => corridor.is_some(),
            Behaviour::Door => aim.door.is_some(),
            Behaviour::Obstacles => true,
        };
        self.weights.compete(applies, &obstacles, seconds);
        let to_door = aim.door.map(|door| self.door_target(door, chair));
        self.is_lined_up &= aim.door.is_some();
        let heading_of = |point: Point| bearing(Point::origin(), point);
        let headings = [
            (Behaviour::GoTo, aim.goal.map(heading_of)),
            (Behaviour::Corridor, aim.corridor.map(|corridor| corridor.heading)),
            (Behaviour::Door, to_door.map(heading_of)),
        ];
        let pull: f64 = headings
            .iter()
            .filter_map(|&(behaviour, heading)| Some(self.weights.of(behaviour) * attraction(heading?)))
            .sum();
        let wanted =
            headings.iter().find(|(behaviour, _)| applies(*behaviour)).and_then(|(_, heading)| *heading).unwrap_or(0.0);
        // What lies ahead is no matter to a chair that only turns round.
        let forward_share = (1.0 - (wrap(wanted) / SIDEWAYS).powi(2)).max(0.0);
        let push = self.weights.of(Behaviour::Obstacles)
            * obstacles.iter().map(|obstacle| obstacle.repulsion(0.0)).sum::<f64>()
            + self.weights.of(Behaviour::Walls) * aim.corridor.map_or(0.0, |corridor| wall_repulsion(&corridor, chair));
        let by_door = to_door
            .map_or(f64::MAX, |target| if self.is_lined_up { DOOR_SPEED } else { 0.08 + 0.6 * target.coords.norm() });
        let forward = aim.top_speed.min(by_door).min(forces::safe_speed(returns, chair)) * forward_share;
        Twist { forward, turn: (pull + push * forward_share).clamp(-0.7 * chair.top_turn(), 0.7 * chair.top_turn()) }
    }

    /// Althaus's robot is round. This chair is long and pivots at the back, so it first makes for the door's axis.
    fn door_target(&mut self, door: Doorway, chair: &Chair) -> Point {
        let (here, stand_off) = (door.centre.to_local(Point::origin()), chair.spin_radius() + 0.15);
        self.is_lined_up |= here.y.abs() < 0.07 + 0.3 * (-here.x - stand_off).max(0.0);
        door.centre.advanced(if self.is_lined_up { here.x + 0.6 } else { -stand_off }).position
    }
}

#[cfg(test)]
mod tests;
