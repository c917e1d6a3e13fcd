//! What the control loop needs of a chair and its lidar, real or simulated.

use crate::chair::{Odometry, Scan};
use crate::safety::MotorCommand;

pub struct Senses {
    /// The latest, however old.
    pub odometry: Odometry,
    /// Only when there is a new one.
    pub scan: Option<Scan>,
}

pub trait Rig {
    /// What the sensors say at `now`, in seconds.
    fn sense(&mut self, now: f64) -> Senses;

    /// Nothing else reaches the motors.
    fn send(&mut self, command: MotorCommand);
}
