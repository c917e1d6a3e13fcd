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
const TOP_TURN_SHARE: f64 = 0.7;
/// Metres a second: through a door, on reaching its axis, and more for each metre from there.
const DOOR_SPEED: f64 = 0.4;
const LINING_UP_SPEED: f64 = 0.08;
const LINING_UP_SPEED_PER_METRE: f64 = 0.6;
/// Metres: left between a door and a turn on the spot before it, and from the chair to what it aims at along the axis.
const DOOR_STAND_OFF: f64 = 0.15;
const DOOR_LOOK_AHEAD: f64 = 0.6;
/// The chair is on the axis within so many metres, and so many more for each metre farther from the door.
const AXIS_METRES: f64 = 0.07;
const AXIS_SLOPE: f64 = 0.3;

/// What the task wants, and what has been found round the chair.
pub struct Aim {
    pub goal: Point,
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
    /// Once a cycle.
    pub fn wish(&mut self, aim: &Aim, returns: &[Point], chair: &Chair) -> Twist {
        let corridor = aim.corridor.filter(|_| aim.door.is_none());
        let is_obstacle = |point: &Point| {
            !corridor.is_some_and(|corridor| corridor.is_wall(*point))
                && !aim.door.is_some_and(|door| door.is_frame(*point))
        };
        let obstacles = Obstacle::nearest(returns.iter().copied().filter(is_obstacle), chair);
        let applies = |behaviour: Behaviour| match behaviour {
            Behaviour::GoTo => corridor.is_none() && aim.door.is_none(),
            Behaviour::Corridor | Behaviour::Walls => corridor.is_some(),
            Behaviour::Door => aim.door.is_some(),
            Behaviour::Obstacles => true,
        };
        self.weights.compete(applies, &obstacles);
        let to_door = aim.door.map(|door| self.door_target(door, chair));
        self.is_lined_up &= aim.door.is_some();
        let heading_of = |point: Point| bearing(Point::origin(), point);
        let headings = [
            (Behaviour::GoTo, Some(heading_of(aim.goal))),
            (Behaviour::Corridor, aim.corridor.map(|corridor| corridor.heading)),
            (Behaviour::Door, to_door.map(heading_of)),
        ];
        let pulls = headings.map(|(behaviour, heading)| Some(self.weights.of(behaviour) * attraction(heading?)));
        let pull: f64 = pulls.into_iter().flatten().sum();
        let wanted = headings.iter().find(|(behaviour, _)| applies(*behaviour)).and_then(|(_, heading)| *heading);
        // What lies ahead is no matter to a chair that only turns round.
        let forward_share = (1.0 - (wrap(wanted.unwrap_or(0.0)) / SIDEWAYS).powi(2)).max(0.0);
        let push = self.weights.of(Behaviour::Obstacles)
            * obstacles.iter().map(|obstacle| obstacle.repulsion(0.0)).sum::<f64>()
            + self.weights.of(Behaviour::Walls) * aim.corridor.map_or(0.0, |corridor| wall_repulsion(&corridor, chair));
        let lining_up = |target: Point| LINING_UP_SPEED + LINING_UP_SPEED_PER_METRE * target.coords.norm();
        let by_door = to_door.map_or(f64::MAX, |target| if self.is_lined_up { DOOR_SPEED } else { lining_up(target) });
        let forward = aim.top_speed.min(by_door).min(forces::safe_speed(returns, chair)) * forward_share;
        let most = TOP_TURN_SHARE * chair.top_turn();
        Twist { forward, turn: (pull + push * forward_share).clamp(-most, most) }
    }

    /// Althaus's robot is round. This chair is long and pivots at the back, so it first makes for the door's axis.
    fn door_target(&mut self, door: Doorway, chair: &Chair) -> Point {
        let (here, stand_off) = (door.centre.to_local(Point::origin()), chair.spin_radius() + DOOR_STAND_OFF);
        self.is_lined_up |= here.y.abs() < AXIS_METRES + AXIS_SLOPE * (-here.x - stand_off).max(0.0);
        door.centre.advanced(if self.is_lined_up { here.x + DOOR_LOOK_AHEAD } else { -stand_off }).position
    }
}

#[cfg(test)]
mod tests;
