//! What a carer adds to a map's grid.

use super::landmarks::Landmark;
use crate::base::{Point, Zone};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    pub landmarks: Vec<Landmark>,
    pub zones: Vec<Zone>,
    /// Places that the rider taught, and the carer has removed or changed.
    pub overruled: Vec<Landmark>,
    /// Where doors or rooms were found wrongly. Of two for one room, the later holds.
    pub corrections: Vec<(Correction, Point)>,
}

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString, strum::Display)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Correction {
    Door,
    NoDoor,
    Room,
    Corridor,
}
