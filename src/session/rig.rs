//! What a session needs of a chair with its sensors, be it real, simulated or recorded.

use crate::base::Senses;
use crate::safety::MotorCommand;

pub trait Rig {
    /// What the sensors say at `now`, in seconds.
    fn sense(&mut self, now: f64) -> Senses;

    /// Nothing else reaches the motors.
    fn send(&mut self, command: MotorCommand);

    /// Between rides the chair's own joystick works.
    fn set_in_charge(&mut self, _is_in_charge: bool) {}

    /// Only on the rider's yes.
    fn switch_on(&mut self) {}
}
