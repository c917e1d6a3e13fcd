//! The firmware of an RPLIDAR A1 and of an LD06.

use super::firmware::{Context, Firmware};
use crate::base::{Found, Inbox, LD06_CRC};

const REACH_METRES: f64 = 12.0;
/// After a pause, the samples that were missed are made up for so many seconds at most.
const LONGEST_BACKLOG: f64 = 0.1;
/// About 5.5 turns a second, so the angles differ from turn to turn.
const RPLIDAR_SAMPLES_A_SECOND: f64 = 2000.0;
const RPLIDAR_STEP_DEGREES: f64 = 0.984375;
const LD06_FRAMES_A_SECOND: f64 = 375.0;
const LD06_STEP_CENTIDEGREES: u16 = 80;

/// Millimetres along a beam of the simulator's lidar that this device stands for; 0 for no return.
fn measure(context: &mut Context, degrees: f64) -> f64 {
    let lidar = context.device - 1;
    let direction = context.simulator.lidars[lidar].direction(degrees);
    context.simulator.range(lidar, direction, REACH_METRES).filter(|_| !context.ailments.is_blind).unwrap_or(0.0)
        * 1000.0
}

/// How many samples are due at a rate.
fn due(sampled_at: &mut f64, now: f64, rate: f64) -> u32 {
    *sampled_at = sampled_at.max(now - LONGEST_BACKLOG);
    let count = ((now - *sampled_at) * rate) as u32;
    *sampled_at += f64::from(count) / rate;
    count
}

#[derive(Default)]
pub struct Rplidar {
    inbox: Inbox,
    is_scanning: bool,
    sampled_at: f64,
    degrees: f64,
}

fn request(bytes: &[u8]) -> Found<u8> {
    match *bytes {
        [0xA5, command @ ..0x80, ..] => Found::Frame(command, 2),
        [0xA5, command, size, ..] if bytes.len() > usize::from(size) + 3 => {
            Found::Frame(command, usize::from(size) + 4)
        }
        [0xA5, ..] => Found::Partial,
        _ => Found::Garbage,
    }
}

impl Firmware for Rplidar {
    fn exchange(&mut self, heard: &[u8], mut context: Context) -> Vec<u8> {
        let (mut said, error) = (Vec::new(), context.ailments.error);
        for command in self.inbox.frames(heard, request) {
            (self.is_scanning, self.sampled_at) = (command == 0x20, context.now);
            match command {
                0x50 => said.extend([0xA5, 0x5A, 20, 0, 0, 0, 0x04, 0x18, 29, 1, 7].into_iter().chain([0; 16])),
                0x52 => said.extend([0xA5, 0x5A, 3, 0, 0, 0, 0x06, 2 * u8::from(error != 0), error, 0]),
                0x20 => said.extend([0xA5, 0x5A, 5, 0, 0, 0x40, 0x81]),
                _ => {}
            }
        }
        self.is_scanning &= error == 0;
        for _ in 0..if self.is_scanning { due(&mut self.sampled_at, context.now, RPLIDAR_SAMPLES_A_SECOND) } else { 0 }
        {
            self.degrees = (self.degrees + RPLIDAR_STEP_DEGREES) % 360.0;
            let millimetres = measure(&mut context, self.degrees);
            said.push(if millimetres > 0.0 { 60 } else { 0 } | if self.degrees < RPLIDAR_STEP_DEGREES { 1 } else { 2 });
            said.extend((((self.degrees * 64.0) as u16) << 1 | 1).to_le_bytes());
            said.extend(((millimetres * 4.0) as u16).to_le_bytes());
        }
        said
    }
}

#[derive(Default)]
pub struct Ld06 {
    sampled_at: f64,
    /// Hundredths of a degree.
    angle: u16,
}

impl Firmware for Ld06 {
    fn exchange(&mut self, _: &[u8], mut context: Context) -> Vec<u8> {
        let mut said = Vec::new();
        for _ in 0..due(&mut self.sampled_at, context.now, LD06_FRAMES_A_SECOND) {
            let next = |angle: u16| (angle + LD06_STEP_CENTIDEGREES) % 36_000;
            let mut frame = [[0x54, 0x2C], 3600_u16.to_le_bytes(), next(self.angle).to_le_bytes()].concat();
            for _ in 0..12 {
                self.angle = next(self.angle);
                frame.extend((measure(&mut context, f64::from(self.angle) / 100.0) as u16).to_le_bytes());
                frame.push(200);
            }
            frame.extend([self.angle, (context.now * 1000.0 % 30_000.0) as u16].into_iter().flat_map(u16::to_le_bytes));
            frame.push(LD06_CRC.checksum(&frame));
            said.extend(frame);
        }
        said
    }
}
