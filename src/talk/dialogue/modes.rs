//! Switching between the ways to drive, and what their signals mean for the conversation.
//!
//! Invariant: a nod or a light moves a chair at rest only when it is given twice, the second time to what was read back.

use super::deciding::Misgivings;
use super::events::{Chime, Effect, Situation};
use super::plan::Plan;
use super::response::Awaited;
use super::state::Dialogue;
use super::wording::fill;
use crate::base::{Direction, Point, Pose, bearing, unit, wrap};
use crate::drive::controls::{Mode, Posture, Signal};
use crate::drive::{Company, NoCompany, Order};
use crate::map::Stop;
use crate::talk::language::{Command, Control, Kind, Location, Phrase, Relation, Step, Teaching};
use crate::talk::resolve::coarse;

/// A spot this near to a wall is taken along it, if that is less of a turn than this.
const BESIDE_WALL_METRES: f64 = 1.0;
const MOST_ALIGNING_RADIANS: f64 = 0.8;
/// The free run toward a spot is measured from this far ahead of the chair's position.
const RUN_START_METRES: f64 = 0.01;
const SHORTEST_RUN_DECIMETRES: u32 = 5;
/// The room that the outline needs at a spot.
const SPOT_CLEARANCE_METRES: f64 = 0.15;

impl Dialogue {
    /// None if the command is about none of this.
    pub(super) fn control(&mut self, command: &Command, situation: &Situation) -> Option<Vec<Effect>> {
        let (now, is_touring) = (situation.now, situation.tour_notes.is_some());
        let control = match command {
            Command::Control(control) => *control,
            Command::GoThere if situation.gaze.is_some() => Control::GoNow,
            Command::Teach(teaching) if is_touring => return Some(self.note_place(Some(teaching), now)),
            Command::Undo if situation.tour_notes == Some(0) => return Some(vec![self.say(Phrase::NothingToUndo)]),
            Command::Undo if is_touring => return Some(vec![Effect::TakeNoteBack, self.say(Phrase::NoteDropped)]),
            Command::Route(crd) if !situation.has_map && is_along_a_corridor(&crd.steps()) => {
                return Some(self.pause_to_ask(Order::Corridor, true, Phrase::ReadBackCorridor, now));
            }
            _ => return None,
        };
        self.proposal = None;
        let mut select = |mode: Mode, is_anew: bool| {
            (self.is_driving, self.ride) = (false, None);
            vec![Effect::Halt, Effect::Chime(Chime::Accepted), Effect::Select(mode, is_anew)]
        };
        Some(match control {
            Control::UseHead | Control::Calibrate => select(Mode::Head, control == Control::Calibrate),
            Control::UseGaze => select(Mode::Gaze, false),
            Control::UseVoice => [select(Mode::Voice, false), vec![self.say(Phrase::VoiceOnly)]].concat(),
            Control::DoWithoutVoice => self.do_without_voice(),
            Control::SwitchOn => vec![self.say(Phrase::NotOff)],
            Control::UseLights => {
                [self.break_off(), self.propose(Awaited::Lights, false, Phrase::FlickerWarning, now)].concat()
            }
            Control::GoNow => match situation.gaze.filter(|_| !self.is_driving) {
                Some(spot) => self.propose_spot(spot, situation),
                None => self.refuse(Phrase::NothingAsked, now),
            },
            Control::FollowMe => [self.break_off(), vec![Effect::LookFor(Company::Guide)]].concat(),
            Control::JoinThem => [self.break_off(), vec![Effect::LookFor(Company::Group)]].concat(),
            Control::BeginTour if situation.has_map => self.refuse(Phrase::HasAMap, now),
            Control::BeginTour => {
                let begun = vec![Effect::BeginTour, self.say(Phrase::TourBegun), Effect::LookFor(Company::Guide)];
                [self.break_off(), begun].concat()
            }
            Control::EndTour if is_touring => [self.end(Phrase::DrawingMap), vec![Effect::EndTour]].concat(),
            Control::InCorridor if is_touring => self.note_place(None, now),
            Control::InCorridor | Control::EndTour => self.refuse(Phrase::NoTour, now),
        })
    }

    /// It moves nothing and can be taken back, so it is only repeated, not asked about.
    fn note_place(&mut self, teaching: Option<&Teaching>, now: f64) -> Vec<Effect> {
        if let Some(Location::Relative(_, other)) = teaching.map(|teaching| &teaching.location) {
            return self.refuse(fill!(self.words, Phrase::UnknownPlace, words = other.said), now);
        }
        let place = teaching.map_or(self.words.text(Phrase::ACorridor), |teaching| self.words.name(&teaching.name));
        let noted = fill!(self.words, Phrase::Noted, place = place);
        vec![Effect::Note(teaching.cloned()), Effect::Chime(Chime::Accepted), Effect::Say(noted)]
    }

    /// Reads back what `Effect::LookFor` found.
    pub fn propose_company(&mut self, found: Result<(Order, Point, usize), NoCompany>, now: f64) -> Vec<Effect> {
        let effects = match found {
            Ok((order, at, count)) => {
                let phrase = match order {
                    Order::Follow(_) => Phrase::ReadBackFollow,
                    _ if count > 1 => Phrase::ReadBackJoin,
                    _ => Phrase::ReadBackJoinOne,
                };
                let side = self.words.your_side(coarse(bearing(Point::origin(), at)));
                let reply =
                    fill!(self.words, phrase, side = side, distance = self.words.whole_metres(at.coords.norm()));
                self.propose(Awaited::Order(order), true, reply, now)
            }
            Err(NoCompany::Unclear) => self.refuse(Phrase::WhichPerson, now),
            Err(NoCompany::Nobody) => self.refuse(Phrase::Nobody, now),
        };
        self.kept_for_repeat(effects)
    }

    pub(super) fn take_signal(&mut self, signal: Signal, situation: &Situation) -> Vec<Effect> {
        let now = situation.now;
        self.active_at = now;
        match signal {
            Signal::Hold(posture) => vec![self.say(posture_phrase(posture))],
            Signal::LookAtNoLight => vec![self.say(Phrase::LookAtNoLight)],
            Signal::CalibrationFailed => self.end(Phrase::CalibrationFailed),
            Signal::Ready(Mode::Head) => self.propose(Awaited::Order(Order::Head), true, Phrase::ReadBackHead, now),
            Signal::Ready(Mode::Gaze) => vec![self.say(Phrase::GazeReady)],
            Signal::Ready(_) => vec![self.say(Phrase::LightsReady)],
            Signal::Silent(mode) => self.end(if mode == Mode::Lights { Phrase::EegSilent } else { Phrase::HeadSilent }),
            Signal::Slumped => self.end(Phrase::Slumped),
            _ if self.attention.is_asleep => Vec::new(),
            Signal::Nod(spot) => match self.proposal.take_if(|proposal| proposal.is_sure && proposal.takes_a_nod) {
                Some(proposal) => self.accept(proposal, situation),
                None => spot.map(|spot| self.propose_spot(spot, situation)).unwrap_or_default(),
            },
            Signal::Light(direction) => self.take_light(direction, situation),
        }
    }

    /// Under way the light for turning around is the brake, and nothing more.
    fn take_light(&mut self, direction: Direction, situation: &Situation) -> Vec<Effect> {
        let order = Order::Direction(direction);
        let is_asked = matches!(self.awaited(), Some(Awaited::Order(asked)) if *asked == order);
        if let Some(proposal) = self.proposal.take_if(|_| is_asked) {
            return self.accept(proposal, situation);
        } else if self.is_driving && direction == Direction::BACK {
            return [self.break_off(), vec![self.say(Phrase::Halted)]].concat();
        } else if self.is_finding_its_way() {
            return self.set_off(order, self.words.heading(direction), situation.now);
        }
        let reply = fill!(self.words, Phrase::ReadBackLight, remark = self.words.heading(direction));
        self.pause_to_ask(order, false, reply, situation.now)
    }

    /// As far toward the spot as the chair can drive straight, and turned along any wall that it is beside.
    fn propose_spot(&mut self, spot: Point, situation: &Situation) -> Vec<Effect> {
        let (interpreter, now) = (situation.interpreter, situation.now);
        let Some(from) = situation.pose else { return self.refuse(Phrase::Unsure, now) };
        let (field, toward) = (&interpreter.world.field, from.turned(bearing(Point::origin(), spot)));
        let along_the_wall = |pose: Pose| {
            let cell = field.grid().cell_at(pose.position);
            let beside = cell.filter(|_| field.clearance(pose.position) < BESIDE_WALL_METRES);
            let to_wall = beside.map(|cell| bearing(pose.position, field.obstacle_of(cell)) - pose.heading);
            let turn = to_wall.map_or(0.0, |angle| wrap(2.0 * angle + std::f64::consts::PI) / 2.0);
            if turn.abs() < MOST_ALIGNING_RADIANS { pose.turned(turn) } else { pose }
        };
        let (start, away) = (from.position + unit(toward.heading) * RUN_START_METRES, spot.coords.norm());
        let metres = away.min(field.free_run(start, toward.heading, away));
        let decimetres = (SHORTEST_RUN_DECIMETRES..=(metres * 10.0) as u32).rev();
        let mut poses = decimetres.map(|step| along_the_wall(toward.advanced(f64::from(step) / 10.0)));
        let clearance = |pose| field.outline_clearance(&interpreter.chair, pose, 2.0 * SPOT_CLEARANCE_METRES);
        let Some(goal) = poses.find(|&pose| clearance(pose) > SPOT_CLEARANCE_METRES) else {
            return self.refuse(Phrase::NoSpace, now);
        };
        let mut response = interpreter.propose(from, Plan::through(from, vec![Stop::at(goal)]), Misgivings::default());
        let hour = Direction { angle: wrap(toward.heading - from.heading), ..Direction::FRONT }.hour();
        let length = self.words.distance((from.to_local(goal.position).coords.norm() * 2.0).round() / 2.0);
        response.reply = fill!(self.words, Phrase::ReadBackSpot, distance = length, count = hour);
        let effects = self.pass_on(response, now);
        self.proposal.iter_mut().for_each(|proposal| proposal.takes_a_nod = true);
        effects
    }
}

fn is_along_a_corridor(steps: &[Step]) -> bool {
    matches!(steps, [only, _] if only.as_mark().is_some_and(|(relation, place)| relation == Relation::Along && place.kind == Kind::Corridor && place.is_plain()))
}

fn posture_phrase(posture: Posture) -> Phrase {
    match posture {
        Posture::Rest => Phrase::HoldRest,
        Posture::Forward => Phrase::HoldForward,
        Posture::Back => Phrase::HoldBack,
        Posture::Left => Phrase::HoldLeft,
        Posture::Right => Phrase::HoldRight,
        Posture::LookLeft => Phrase::HoldLookLeft,
    }
}
