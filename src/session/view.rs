//! One moment of a ride, as the page gets it. Points are (ahead, left) of the chair.

use serde::Serialize;

use crate::base::{Point, Pose};
use crate::safety::Presses;
use crate::talk::dialogue::Sketch;

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Listening {
    #[default]
    NoMicrophone,
    Deaf,
    Asleep,
    ForItsName,
    Open,
    Talking,
}

#[derive(Serialize)]
pub struct OfferView {
    pub label: String,
    pub text: String,
    pub line: Vec<Point>,
}

#[derive(Default, Serialize)]
pub struct View {
    /// The version of the building that `pose` is in.
    pub building: u64,
    /// None with no map, and when the chair is not sure.
    pub pose: Option<Pose>,
    #[serde(skip)]
    pub reckoned: Pose,
    /// The stop button's count. An order that comes back with it is void after a later stop.
    pub presses: Option<Presses>,
    pub outline: Vec<Point>,
    pub lidar: Vec<Point>,
    pub people: Vec<Point>,
    pub path: Vec<Point>,
    pub offers: Vec<OfferView>,
    /// The route that is read back, or the rivals of a question.
    pub readings: Vec<Sketch>,
    pub heard: String,
    pub reply: String,
    /// Counts the replies, as one may be repeated.
    pub replies: u64,
    pub listening: Listening,
    pub wake_word: String,
    pub battery: Option<u8>,
    pub has_head_sensor: bool,
    /// In hertz: ahead, left, right and turn around. None without an EEG.
    pub lights: Option<[f64; 4]>,
    pub are_lights_on: bool,
    pub is_simulated: bool,
    pub is_driving: bool,
    pub is_confirming: bool,
    pub can_go_on: bool,
    /// Its voice has failed, and the rider has not yet asked it to drive without.
    pub is_held_by_its_voice: bool,
    pub stopped_because: Option<String>,
}

pub fn centimetres(point: Point) -> Point {
    point.map(|metres| (metres * 100.0).round() / 100.0)
}
