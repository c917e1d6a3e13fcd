//! One moment of a ride, as the page gets it. Points are (ahead, left) of the chair.

use serde::Serialize;

use super::input::Audio;
use super::rig::Rig;
use super::state::Session;
use crate::base::{Point, Pose};
use crate::drive::perception::Offer;
use crate::safety::Presses;
use crate::talk::dialogue::Sketch;
use crate::talk::language::Expecting;

/// These keep a view small: one in so many of an offered way's points is drawn, and so many of the path's.
const OFFER_STRIDE: usize = 6;
const MOST_PATH_POINTS: usize = 400;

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

pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

fn centimetres(point: Point) -> Point {
    point.map(|metres| rounded(metres, 2))
}

impl<R: Rig> Session<'_, R> {
    /// `audio` is none with no microphone.
    pub fn view(&self, audio: Option<Audio>) -> View {
        let (board, dialogue, pilot) = (&self.dashboard, &self.dialogue, &self.pilot);
        let near = |point: Point| centimetres(self.reckoned.to_local(point));
        let offer = |offer: &Offer| {
            let (label, text) = dialogue.offered(offer, self.reckoned)?;
            Some(OfferView {
                label,
                text,
                line: offer.way.points.iter().rev().step_by(OFFER_STRIDE).rev().map(|&point| near(point)).collect(),
            })
        };
        let sketches = dialogue.sketches(self.knowledge.as_ref().map_or(&self.in_sight, |known| known.world()));
        let seen_from_here = |sketch: Sketch| {
            let line = sketch.line.iter().filter_map(|&point| Some(centimetres(self.pose?.to_local(point)))).collect();
            Sketch { line, ..sketch }
        };
        View {
            pose: self.pose.filter(|_| self.map.is_some()),
            reckoned: self.reckoned,
            presses: Some(self.button.presses()),
            outline: self.chair.corners().into(),
            lidar: pilot.returns_in_view().map(near).collect(),
            people: pilot.people().map(near).collect(),
            path: pilot.path(self.reckoned, self.pose).take(MOST_PATH_POINTS).map(centimetres).collect(),
            offers: pilot.ways().iter().filter(|_| sketches.is_empty()).filter_map(offer).collect(),
            readings: sketches.into_iter().map(seen_from_here).collect(),
            heard: board.heard.clone(),
            reply: board.reply.clone(),
            replies: board.replies,
            listening: match audio {
                _ if dialogue.is_asleep() => Listening::Asleep,
                None => Listening::NoMicrophone,
                Some(Audio { is_deaf: true, .. }) => Listening::Deaf,
                Some(Audio { is_talking: true, .. }) => Listening::Talking,
                Some(_) if dialogue.is_addressed(self.now()) => Listening::Open,
                Some(_) => Listening::ForItsName,
            },
            battery: board.battery,
            are_lights_on: self.controls.are_lights_on(),
            is_driving: dialogue.is_driving(),
            is_confirming: dialogue.expecting() == Expecting::Confirming,
            can_go_on: dialogue.can_go_on(),
            is_held_by_its_voice: dialogue.is_held_by_its_voice(),
            stopped_because: board.stopped_because.clone(),
            ..View::default()
        }
    }
}
