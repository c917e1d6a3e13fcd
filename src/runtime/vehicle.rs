//! The chair that a run drives: the simulated one, or real devices.

use std::path::Path;
use std::str::FromStr;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow, ensure};

use super::eeg::Detecting;
use super::options::{DeviceOptions, Ride};
use crate::base::{Lidar, Pose, Senses, angle_between, distance};
use crate::drive::eeg::Detector;
use crate::io::devices::{Drivers, EEG_RATE, Hardware, Wearables, Wiring};
use crate::io::storage::{LastPose, Settings};
use crate::map::locate::Start;
use crate::safety::MotorCommand;
use crate::session::Rig;
use crate::sim::Simulator;

/// Seconds from one storing of the pose to the next.
const STORING: f64 = 3.0;
/// Metres and radians, added up, that a pose must differ by to be stored again.
const WORTH_STORING: f64 = 0.05;

pub enum Wheels<'a> {
    Simulated(Box<Simulator<'a>>),
    Real(&'a mut Hardware),
}

pub struct Vehicle<'a> {
    pub wheels: Wheels<'a>,
    pub wearables: Option<&'a mut Hardware>,
}

impl Vehicle<'_> {
    fn rig(&mut self) -> &mut dyn Rig {
        match &mut self.wheels {
            Wheels::Simulated(simulator) => &mut **simulator,
            Wheels::Real(hardware) => &mut **hardware,
        }
    }

    pub fn simulator(&self) -> Option<&Simulator<'_>> {
        if let Wheels::Simulated(simulator) = &self.wheels { Some(simulator) } else { None }
    }

    /// For the trace alone.
    pub fn true_pose(&self) -> Option<Pose> {
        self.simulator().map(Simulator::true_pose)
    }
}

impl Rig for Vehicle<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        let Senses { head, brain, .. } = self.wearables.as_mut().map(|worn| worn.sense(now)).unwrap_or_default();
        Senses { head, brain, ..self.rig().sense(now) }
    }

    fn send(&mut self, command: MotorCommand) {
        self.rig().send(command);
    }

    fn set_in_charge(&mut self, is_in_charge: bool) {
        self.rig().set_in_charge(is_in_charge);
    }

    fn switch_on(&mut self) {
        self.rig().switch_on();
    }
}

/// An option comes before the settings.
fn chosen<T: Clone + FromStr>(option: Option<&T>, setting: Option<&str>) -> Option<T> {
    option.cloned().or_else(|| setting?.parse().ok())
}

impl Ride {
    pub fn wearables(&self, Settings { devices, .. }: &Settings) -> Result<Drivers> {
        let head = chosen(self.head.as_ref(), devices.head.as_deref());
        let eeg = chosen(self.eeg.as_ref(), devices.eeg.as_deref());
        let mut drivers = Wearables { head: head.map(|address| (address, devices.head_baud)), eeg: None }.drivers();
        for (role, port, headset) in (Wearables { head: None, eeg }).drivers() {
            let detector = Detector::new(EEG_RATE, &devices.lights).context("`devices.lights` in the settings")?;
            drivers.push((role, port, Box::new(Detecting { headset, detector })));
        }
        Ok(drivers)
    }
}

impl DeviceOptions {
    /// None where neither the options nor the settings name a chair.
    pub fn wiring(&self, settings: &Settings) -> Result<Option<Wiring>> {
        let Some(chair) = chosen(self.chair.as_ref(), settings.devices.chair.as_deref()) else {
            ensure!(
                self.lidar.is_empty() && self.stop_switch.is_none(),
                "`--lidar` and `--stop-switch` need `--chair`"
            );
            return Ok(None);
        };
        ensure!(
            self.lidar.len() <= settings.lidars.len(),
            "each `--lidar` needs a `[[lidar]]` table in the settings, which says where it sits"
        );
        let wired = |(index, lidar): (usize, &Lidar)| {
            let address = chosen(self.lidar.get(index), lidar.device.as_deref());
            let missing =
                || anyhow!("lidar {} has no port: give `--lidar KIND:PORT`, or `device` in the settings", index + 1);
            Ok((address.ok_or_else(missing)?, lidar.clone()))
        };
        let lidars = settings.lidars.iter().enumerate().map(wired).collect::<Result<_>>()?;
        let stop_switch = chosen(self.stop_switch.as_ref(), settings.devices.stop_switch.as_deref());
        Ok(Some(Wiring { chair, lidars, stop_switch }))
    }
}

/// Keeps a real chair's pose on the disk, from a thread of its own.
pub struct PoseKeeper {
    writer: Option<(Sender<Option<Pose>>, JoinHandle<()>)>,
    stored: (f64, Option<Pose>),
    latest: Option<Pose>,
    has_been_sure: bool,
}

impl PoseKeeper {
    /// With the start that the last run left. A damaged file only means that the chair has to look.
    pub fn new(map: &Path) -> (Self, Start) {
        let (file, (sender, poses)) = (LastPose::on(map), channel());
        let complain = |error: anyhow::Error| tracing::warn!("{error:#}");
        let last = file.load().context("the last pose is not used").map_err(complain).ok().flatten();
        let thread = std::thread::spawn(move || {
            _ = poses.iter().try_for_each(|pose| file.store(pose)).context("the pose is not kept").map_err(complain)
        });
        (
            Self { writer: Some((sender, thread)), stored: (0.0, last), latest: last, has_been_sure: false },
            last.map_or(Start::Unknown, Start::Remembered),
        )
    }

    /// A pose that was lost is forgotten, but not the remembered one while it is still being checked.
    pub fn note(&mut self, now: f64, pose: Option<Pose>) {
        self.has_been_sure |= pose.is_some();
        self.latest = pose.or(self.latest.filter(|_| !self.has_been_sure));
        if now - self.stored.0 > STORING {
            self.store(now);
        }
    }

    fn store(&mut self, now: f64) {
        let is_same = match (self.latest, self.stored.1) {
            (Some(a), Some(b)) => {
                distance(a.position, b.position) + angle_between(a.heading, b.heading) < WORTH_STORING
            }
            (a, b) => a == b,
        };
        if let Some((sender, _)) = self.writer.as_ref().filter(|_| !is_same) {
            _ = sender.send(self.latest);
            self.stored = (now, self.latest);
        }
    }
}

impl Drop for PoseKeeper {
    fn drop(&mut self) {
        self.store(0.0);
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}
