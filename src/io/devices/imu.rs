//! Head sensors: WitMotion's serial IMUs, and the BNO085 in its UART-RVC mode.

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use crate::base::{Attitude, Found, Inbox, Twist};

/// Unlock, no magnetometer, which a chair's motors would mislead, and 50 readings a second. None of it is saved.
const WITMOTION_SETUP: [[u8; 5]; 3] =
    [[0xFF, 0xAA, 0x69, 0x88, 0xB5], [0xFF, 0xAA, 0x24, 0x01, 0], [0xFF, 0xAA, 0x03, 0x08, 0]];
/// A slower line could not carry so many, and what the head did would arrive late.
const BAUD_FOR_50: u32 = 38_400;
const SETUP_GAP_SECONDS: f64 = 0.03;
const WITMOTION_BAUD: u32 = 9600;
const BNO085_BAUD: u32 = 115_200;

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum HeadKind {
    Witmotion,
    Bno085,
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}

fn angles(words: &[u8], degrees_a_count: f64) -> [f64; 3] {
    [0, 2, 4].map(|at| (f64::from(i16::from_le_bytes([words[at], words[at + 1]])) * degrees_a_count).to_radians())
}

fn witmotion(bytes: &[u8]) -> Found<Option<Attitude>> {
    match (bytes, bytes.first_chunk::<11>()) {
        ([0x55] | [0x55, 0x50..=0x5F, ..], None) => Found::Partial,
        ([0x55, kind @ 0x50..=0x5F, ..], Some(frame)) if sum(&frame[..10]) == frame[10] => {
            let [roll, pitch, yaw] = angles(&frame[2..], 180.0 / 32768.0);
            Found::Frame((*kind == 0x53).then_some(Attitude { yaw, pitch, roll }), 11)
        }
        _ => Found::Garbage,
    }
}

fn bno085(bytes: &[u8]) -> Found<Option<Attitude>> {
    match (bytes, bytes.first_chunk::<19>()) {
        ([0xAA] | [0xAA, 0xAA, ..], None) => Found::Partial,
        ([0xAA, 0xAA, ..], Some(frame)) if sum(&frame[2..18]) == frame[18] => {
            let [yaw, pitch, roll] = angles(&frame[3..], 0.01);
            Found::Frame(Some(Attitude { yaw, pitch, roll }), 19)
        }
        _ => Found::Garbage,
    }
}

pub struct Imu {
    kind: HeadKind,
    baud: u32,
    inbox: Inbox,
    /// How many of the set-up commands have been written, and when the last was.
    written: usize,
    wrote_at: f64,
}

impl Imu {
    pub fn new(kind: HeadKind, baud: Option<u32>) -> Self {
        let baud = baud.unwrap_or(if kind == HeadKind::Witmotion { WITMOTION_BAUD } else { BNO085_BAUD });
        Self { kind, baud, inbox: Inbox::default(), written: 0, wrote_at: 0.0 }
    }
}

impl Driver for Imu {
    fn line(&self) -> (u32, StopBits) {
        (self.baud, StopBits::One)
    }

    fn connect(&mut self, now: f64) {
        (self.inbox, self.written, self.wrote_at) = (Inbox::default(), 0, now);
    }

    fn receive(&mut self, bytes: &[u8], _: f64) -> Vec<Report> {
        let frames = self.inbox.frames(bytes, if self.kind == HeadKind::Witmotion { witmotion } else { bno085 });
        frames.into_iter().flatten().map(Report::Head).collect()
    }

    fn poll(&mut self, _: Option<Twist>, now: f64) -> Option<Output> {
        let count = if self.baud >= BAUD_FOR_50 { 3 } else { 2 };
        let is_due = self.kind == HeadKind::Witmotion && now - self.wrote_at > SETUP_GAP_SECONDS;
        let command = WITMOTION_SETUP[..count].get(self.written).filter(|_| is_due)?;
        (self.written, self.wrote_at) = (self.written + 1, now);
        Some(Output::Frame(command.to_vec()))
    }
}
