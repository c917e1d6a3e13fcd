//! Where the drivers and the control loop meet: the latest of what was sensed, and the command in force.
//!
//! Invariant: a command lapses at once on any trouble or a press of the stop button, and soon by itself. After trouble
//! the motors get nothing but zero until the control loop has been told, and has itself sent zero.

use std::collections::VecDeque;

use super::driver::{Report, Role, Sample};
use crate::base::{
    Attitude, Battery, Beam, LEAST_RETURNS, Lidar, Odometry, Pose, Reading, Scan, Senses, Trouble, Twist,
};
use crate::safety::{MotorCommand, Presses, StopButton};

/// Seconds for which a command holds, counted from the sensing that it was checked against.
const LAPSE: f64 = 0.25;
/// Seconds of zeros before the joystick is handed back.
const BRAKING: f64 = 0.6;
/// A chair would take a velocity at 1.7 m/s². Slowing down is never held back.
const RAMP: Twist = Twist { forward: 1.0, turn: 3.5 };
/// Seconds of silence after which a chair counts as switched off. A WHILL must also rest so long before it is switched on.
pub const OFF_AFTER: f64 = 5.2;
/// Seconds without a report after which each device counts as silent.
const CHAIR_PATIENCE: f64 = 0.25;
const LIDAR_PATIENCE: f64 = 0.3;
const SWITCH_PATIENCE: f64 = 0.12;
const HEAD_PATIENCE: f64 = 0.25;
/// Seconds for which the wheels' reports are kept, and for which a ride outlasts its last sensing.
const REMEMBERED: f64 = 1.0;
/// The most seconds that a pose is carried on past a report, and that one order ramps up by.
const LONGEST_EXTRAPOLATION: f64 = 0.1;
const LONGEST_RAMP_STEP: f64 = 0.05;

struct Device {
    role: Role,
    is_plugged: bool,
    is_switchable: bool,
    heard_at: f64,
    complaint: Option<Trouble>,
}

impl Device {
    fn trouble(&self, now: f64) -> Option<Trouble> {
        let (patience, silent, unplugged) = match self.role {
            Role::Chair => (CHAIR_PATIENCE, Trouble::ChairSilent, Trouble::ChairUnplugged),
            Role::Lidar(_) => (LIDAR_PATIENCE, Trouble::LidarSilent, Trouble::LidarUnplugged),
            Role::Wearable => return None,
            Role::Switch => (SWITCH_PATIENCE, Trouble::SwitchOpen, Trouble::SwitchUnplugged),
        };
        match self.complaint {
            _ if !self.is_plugged => Some(unplugged),
            _ if self.is_switchable && now - self.heard_at > OFF_AFTER => Some(Trouble::ChairOff),
            None | Some(Trouble::Joystick | Trouble::LidarBlind) if now - self.heard_at > patience => Some(silent),
            complaint => complaint,
        }
    }
}

pub struct Board {
    devices: Vec<Device>,
    /// Each with its last turn.
    lidars: Vec<(Lidar, Vec<Sample>)>,
    has_new_turn: bool,
    /// Never empty; the newest comes last.
    wheels: VecDeque<Odometry>,
    battery: Option<Battery>,
    head: Option<(f64, Attitude)>,
    brain: Option<Reading>,
    button: StopButton,
    sensed: (f64, Presses),
    wanted: Twist,
    pub is_in_charge: bool,
    /// Until the chair's driver has been told.
    pub is_power_wanted: bool,
    /// Trouble that the control loop has not been told of.
    untold: Option<Trouble>,
    awaits_zero: bool,
    /// What the chair was last given and when, and when it was last given more than zero.
    given: (f64, Twist),
    moved_at: f64,
}

impl Board {
    pub fn new(roles: impl Iterator<Item = Role>, lidars: impl Iterator<Item = Lidar>, button: StopButton) -> Self {
        let device =
            |role| Device { role, is_plugged: true, is_switchable: false, heard_at: f64::MIN, complaint: None };
        Self {
            devices: roles.map(device).collect(),
            lidars: lidars.map(|lidar| (lidar, Vec::new())).collect(),
            has_new_turn: false,
            wheels: [Odometry { time: -REMEMBERED, ..Odometry::default() }].into(),
            battery: None,
            head: None,
            brain: None,
            sensed: (f64::MIN, button.presses()),
            button,
            wanted: Twist::ZERO,
            is_in_charge: false,
            is_power_wanted: false,
            untold: None,
            awaits_zero: true,
            given: (0.0, Twist::ZERO),
            moved_at: f64::MIN,
        }
    }

    pub fn set_plugged(&mut self, device: usize, is_plugged: bool) {
        self.devices[device].is_plugged = is_plugged;
        self.is_power_wanted &= is_plugged || self.devices[device].role != Role::Chair;
    }

    pub fn note(&mut self, device: usize, report: Report, now: f64) {
        let device = &mut self.devices[device];
        match (report, device.role) {
            (Report::Condition(complaint), _) => (device.heard_at, device.complaint) = (now, complaint),
            (Report::Switchable, _) => device.is_switchable = true,
            (Report::Battery(battery), _) => self.battery = Some(battery),
            (Report::Wheels { step, twist }, _) => {
                let pose = self.latest().pose.moved(step, 1.0);
                self.wheels.retain(|odometry| now - odometry.time < REMEMBERED && odometry.time < now);
                self.wheels.push_back(Odometry { time: now, pose, twist });
            }
            (Report::Turn(samples), Role::Lidar(index)) => {
                let returns = samples.iter().filter(|sample| sample.metres > 0.0).count();
                device.complaint =
                    (returns as f64 <= LEAST_RETURNS * samples.len() as f64).then_some(Trouble::LidarBlind);
                self.lidars[index].1 = samples;
                self.has_new_turn |= index == 0;
            }
            (Report::Turn(_) | Report::Eeg { .. }, _) => {}
            (Report::Head(attitude), _) => self.head = Some((now, attitude)),
            (Report::Brain(reading), _) => self.brain = Some(reading),
        }
    }

    fn latest(&self) -> Odometry {
        self.wheels.back().copied().unwrap_or_default()
    }

    fn pose_at(&self, time: f64) -> Pose {
        let before = self.wheels[self.wheels.partition_point(|odometry| odometry.time <= time).max(1) - 1];
        before.pose.moved(before.twist, (time - before.time).clamp(0.0, LONGEST_EXTRAPOLATION))
    }

    pub fn trouble(&self, now: f64) -> Option<Trouble> {
        // A hand on the joystick must not hide a fault.
        self.devices.iter().filter_map(|device| device.trouble(now)).min_by_key(|&trouble| trouble == Trouble::Joystick)
    }

    fn watch(&mut self, now: f64) {
        let has_lapsed = now - self.sensed.0 > LAPSE;
        let stall = (has_lapsed && self.given.1 != Twist::ZERO).then_some(Trouble::Stalled);
        if let Some(trouble) = self.trouble(now).or(stall) {
            // Before the first sensing, the devices are only starting up.
            self.untold = self.untold.or(Some(trouble)).filter(|_| self.sensed.0 > f64::MIN);
            self.awaits_zero = true;
        }
        if has_lapsed || self.awaits_zero || self.button.presses() != self.sensed.1 {
            self.wanted = Twist::ZERO;
        }
    }

    /// Times are shifted from the board's clock, where it is `now`, to the control loop's, where it is `then`.
    pub fn sense(&mut self, now: f64, then: f64) -> Senses {
        self.watch(now);
        self.sensed = (now, self.button.presses());
        let latest = self.latest();
        let twist = if now - latest.time < REMEMBERED { latest.twist } else { Twist::ZERO };
        let scan = std::mem::take(&mut self.has_new_turn).then(|| self.scan());
        Senses {
            odometry: Odometry { time: latest.time - now + then, twist, ..latest },
            scan: scan.map(|scan| Scan { time: scan.time - now + then, ..scan }),
            trouble: self.untold.take().or(self.trouble(now)),
            battery: self.battery,
            head: self.head.filter(|(time, _)| now - time < HEAD_PATIENCE).map(|(_, attitude)| attitude),
            brain: self.brain.take(),
        }
    }

    fn scan(&self) -> Scan {
        let beams = |(lidar, samples): &(Lidar, Vec<Sample>)| -> Vec<Beam> {
            let beam = |sample: &Sample| Beam {
                chair: self.pose_at(sample.time),
                direction: lidar.direction(sample.degrees),
                range: Some(sample.metres).filter(|&metres| metres > 0.0),
            };
            samples.iter().map(beam).collect()
        };
        let beams: Vec<Vec<Beam>> = self.lidars.iter().map(beams).collect();
        let turns: Vec<(&Lidar, &[Beam])> =
            self.lidars.iter().zip(&beams).map(|((lidar, _), beams)| (lidar, &beams[..])).collect();
        let time = self.lidars[0].1.last().map_or(0.0, |sample| sample.time);
        Scan::of_turns(time, self.pose_at(time), &turns)
    }

    pub fn send(&mut self, command: MotorCommand) {
        self.wanted = command.twist();
        self.awaits_zero &= self.wanted != Twist::ZERO || self.untold.is_some();
    }

    /// The velocity for the chair; none when its own joystick is to work.
    pub fn order(&mut self, now: f64) -> Option<Twist> {
        self.watch(now);
        let (seconds, last) = ((now - self.given.0).min(LONGEST_RAMP_STEP), self.given.1);
        let share = |wanted: f64, last: f64, ramp: f64| {
            ((last * wanted.signum()).max(0.0) + ramp * seconds) / wanted.abs().max(1e-9)
        };
        let share =
            share(self.wanted.forward, last.forward, RAMP.forward).min(share(self.wanted.turn, last.turn, RAMP.turn));
        self.given = (now, if self.wanted == Twist::ZERO { Twist::ZERO } else { self.wanted.scaled(share.min(1.0)) });
        self.moved_at = if self.given.1 == Twist::ZERO { self.moved_at } else { now };
        let is_on_a_ride = self.is_in_charge && !self.awaits_zero && now - self.sensed.0 < REMEMBERED;
        let is_braking = now - self.moved_at < BRAKING && self.trouble(now) != Some(Trouble::Joystick);
        (is_on_a_ride || is_braking).then_some(self.given.1)
    }
}
