//! Which device is on which port: `whill:/dev/ttyUSB0`.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use strum::{EnumString, VariantNames};

use super::cyton::Cyton;
use super::driver::{Driver, Role};
use super::imu::{HeadKind, Imu};
use super::ld06::Ld06;
use super::mcu::Mcu;
use super::rplidar::Rplidar;
use super::stop_switch::StopSwitch;
use super::whill::Whill;
use crate::base::{ChairKind, Lidar, LidarKind};

#[derive(Clone, Copy, Debug, PartialEq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum EegKind {
    Cyton,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Address<Kind> {
    pub kind: Kind,
    pub port: String,
}

impl<Kind: FromStr + VariantNames> FromStr for Address<Kind> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts =
            text.split_once(':').map(|(kind, port)| (kind.trim(), port.trim())).filter(|(_, port)| !port.is_empty());
        let address = parts.and_then(|(kind, port)| Some(Self { kind: kind.parse().ok()?, port: port.to_owned() }));
        address.ok_or_else(|| format!("it should be KIND:PORT, where KIND is one of {}", Kind::VARIANTS.join(", ")))
    }
}

impl<Kind: Display> Display for Address<Kind> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.kind, self.port)
    }
}

pub type Drivers = Vec<(Role, String, Box<dyn Driver>)>;
pub type WiredLidar = (Address<LidarKind>, Lidar);

/// What the rider wears, in a real chair or a simulated one.
pub struct Wearables {
    /// With its baud.
    pub head: Option<(Address<HeadKind>, Option<u32>)>,
    pub eeg: Option<Address<EegKind>>,
}

impl Wearables {
    pub fn drivers(self) -> Drivers {
        let worn = |port: String, driver: Box<dyn Driver>| (Role::Wearable, port, driver);
        let head = self.head.map(|(address, baud)| worn(address.port, Box::new(Imu::new(address.kind, baud))));
        head.into_iter().chain(self.eeg.map(|address| worn(address.port, Box::<Cyton>::default()))).collect()
    }
}

/// Every device of a chair.
#[derive(Clone, Debug)]
pub struct Wiring {
    pub chair: Address<ChairKind>,
    pub lidars: Vec<WiredLidar>,
    pub stop_switch: Option<String>,
}

impl Wiring {
    /// A CR2 does not report its joystick, so there the rider cannot take over by hand.
    pub fn lacks_a_stop_switch(&self) -> bool {
        self.chair.kind == ChairKind::Whill && self.stop_switch.is_none()
    }

    /// Each with its port; the chair comes first.
    pub fn drivers(&self) -> Drivers {
        let chair: Box<dyn Driver> = match self.chair.kind {
            ChairKind::Mcu => Box::new(Mcu::default()),
            kind => Box::new(Whill::new(kind)),
        };
        let mut drivers = vec![(Role::Chair, self.chair.port.clone(), chair)];
        for (index, (address, lidar)) in self.lidars.iter().enumerate() {
            let driver: Box<dyn Driver> = match address.kind {
                LidarKind::Rplidar => Box::new(Rplidar::new(lidar)),
                LidarKind::Ld06 | LidarKind::Ld19 => Box::new(Ld06::new(lidar)),
            };
            drivers.push((Role::Lidar(index), address.port.clone(), driver));
        }
        if let Some(port) = &self.stop_switch {
            drivers.push((Role::Switch, port.clone(), Box::new(StopSwitch::default())));
        }
        drivers
    }
}
