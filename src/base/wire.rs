//! The kinds of chair and lidar, and the frames that their drivers and their emulated firmware both speak.

use crc::{Algorithm, CRC_16_IBM_3740, Crc};
use strum::{EnumString, VariantNames};

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames, strum::Display)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum ChairKind {
    /// A CR2, or a model that is not known.
    #[strum(to_string = "whill", serialize = "whill-cr2")]
    Whill,
    WhillCr,
    Mcu,
}

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames, strum::Display)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum LidarKind {
    Rplidar,
    Ld06,
    Ld19,
}

/// What begins at the first of some bytes.
pub enum Found<T> {
    /// With the number of bytes that it takes.
    Frame(T, usize),
    Partial,
    Garbage,
}

/// Joins split frames, and slides over garbage byte by byte, so that a cut frame does not take the next one with it.
#[derive(Default)]
pub struct Inbox(Vec<u8>);

impl Inbox {
    pub fn frames<T>(&mut self, bytes: &[u8], parse: impl Fn(&[u8]) -> Found<T>) -> Vec<T> {
        self.0.extend_from_slice(bytes);
        let (mut frames, mut start) = (Vec::new(), 0);
        while start < self.0.len() {
            match parse(&self.0[start..]) {
                Found::Frame(frame, length) => {
                    frames.push(frame);
                    start += length;
                }
                Found::Partial => break,
                Found::Garbage => start += 1,
            }
        }
        self.0.drain(..start);
        frames
    }
}

/// A WHILL's, in metres.
pub const WHEEL_RADIUS: f64 = 0.1325;
pub const TREAD: f64 = 0.496;

pub fn xor(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

pub fn whill_frame(payload: &[u8]) -> Vec<u8> {
    let mut frame = [&[0xAF, payload.len() as u8 + 1], payload].concat();
    frame.push(xor(&frame));
    frame
}

/// The header and the checksum.
const MCU_OVERHEAD_BYTES: usize = 6;
const MCU_CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);

pub fn mcu_frame(kind: u8, sequence: u8, payload: &[u8]) -> Vec<u8> {
    let mut frame = [&[b'S', b'W', kind, sequence], payload].concat();
    frame.extend(MCU_CRC.checksum(&frame).to_le_bytes());
    frame
}

/// The sequence number and the payload of a frame of one kind.
pub fn parse_mcu<const BYTES: usize>(kind: u8, bytes: &[u8]) -> Found<(u8, [u8; BYTES])> {
    if bytes.iter().zip([b'S', b'W', kind]).any(|(&byte, expected)| byte != expected) {
        return Found::Garbage;
    }
    match bytes.get(..BYTES + MCU_OVERHEAD_BYTES).and_then(<[u8]>::split_last_chunk) {
        None => Found::Partial,
        Some((body, &sum)) if MCU_CRC.checksum(body) == u16::from_le_bytes(sum) => {
            Found::Frame((body[3], std::array::from_fn(|index| body[4 + index])), BYTES + MCU_OVERHEAD_BYTES)
        }
        Some(_) => Found::Garbage,
    }
}

pub const LD06_CRC: Crc<u8> = Crc::<u8>::new(&Algorithm {
    width: 8,
    poly: 0x4D,
    init: 0,
    refin: false,
    refout: false,
    xorout: 0,
    check: 0xC3,
    residue: 0,
});
