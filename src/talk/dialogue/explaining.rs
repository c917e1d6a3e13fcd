//! Says where things are, and why a route does not fit.

use super::interpreter::Interpreter;
use super::plan::NUDGE_METRES;
use super::response::{Awaited, Outcome, Response};
use super::wording::{capitalised, fill};
use crate::base::{Direction, Pose};
use crate::talk::language::{Action, Crd, Name, Phrase, Place, Relation, Step, Travel};
use crate::talk::resolve::{self, Failure, Mismatch, Slip, describe};

/// A landmark this near is "here", with no side or distance.
const HERE_METRES: f64 = 0.5;

impl Interpreter<'_> {
    pub(super) fn failure(&self, from: Pose, failure: &Failure) -> String {
        let words = self.words();
        match failure {
            Failure::Lost => words.text(Phrase::Lost),
            Failure::NoSpace => words.text(Phrase::NoSpace),
            Failure::OverBudget => words.text(Phrase::TooLong),
            Failure::Mismatch(found) => self.mismatch(from, found),
            Failure::NoSuch(step) => match &**step {
                Step::Travel(Travel::Mark(_, place)) => fill!(words, Phrase::NoSuchPlace, place = words.place(place)),
                Step::Travel(Travel::Metres(_)) | Step::Act(_) => {
                    fill!(words, Phrase::NoSuchWay, route = words.steps(std::slice::from_ref(step)))
                }
                Step::Travel(Travel::Closer) => words.text(Phrase::NoCloser),
                Step::Travel(_) => words.text(Phrase::NoPath),
            },
        }
    }

    pub(super) fn mismatch(&self, from: Pose, mismatch: &Mismatch) -> String {
        let words = self.words();
        let name = |landmark: &usize| self.landmark(*landmark);
        let here = || self.whereabouts(from);
        capitalised(&match mismatch {
            Mismatch::Order { first, second, .. } => {
                fill!(words, Phrase::ComesBefore, place = name(first), other = name(second))
            }
            Mismatch::Side { landmark, side } => {
                fill!(words, Phrase::WillBe, place = name(landmark), side = words.your_side(*side))
            }
            Mismatch::NotIn(place) if place.is_named() => {
                fill!(words, Phrase::NotIn, place = words.place(place), remark = here())
            }
            Mismatch::NotIn(_) => fill!(words, Phrase::NotInARoom, remark = here()),
            Mismatch::NoTurn(side) => fill!(words, Phrase::NoTurnHere, side = words.the_side(*side), remark = here()),
            Mismatch::TooFew { place, count, across } => self.too_few(place, *count, *across),
        })
    }

    fn too_few(&self, place: &Place, count: usize, across: usize) -> String {
        let words = self.words();
        let counted = |count: usize, side: Option<Direction>, [one, several]: [Phrase; 2]| {
            let phrase = [Phrase::ThereIsNone, one, several][count.min(2)];
            let number = words.0.lexicon.number(count).map_or_else(|| count.to_string(), str::to_owned);
            let side = words.the_side(side.unwrap_or(Direction::FRONT));
            fill!(words, phrase, count = number, place = words.noun(&place.kind, count > 1), side = side)
        };
        let here = counted(count, place.side, [Phrase::OnlyOne, Phrase::OnlySoMany]);
        if count > 0 || across == 0 {
            return here;
        }
        here + " " + &counted(across, place.side.map(Direction::mirrored), [Phrase::ThereIsOne, Phrase::ThereAre])
    }

    pub(super) fn slip(&self, from: Pose, slip: Slip) -> String {
        match slip {
            Slip::Side => self.words().text(Phrase::SideSlipped),
            Slip::Count => self.words().text(Phrase::CountSlipped),
            Slip::Clause => self.words().text(Phrase::ClauseSlipped),
            Slip::Start => fill!(self.words(), Phrase::StartSlipped, remark = self.whereabouts(from)),
        }
    }

    pub(super) fn whereabouts(&self, pose: Pose) -> String {
        let words = self.words();
        let Some(found) = resolve::whereabouts(self.world, pose) else {
            return words.text(Phrase::Lost);
        };
        let place = match (found.room, found.look) {
            (Some(room), _) => self.landmark(room),
            _ if found.is_in_room => words.text(Phrase::AnUnnamedRoom),
            (_, Some(look)) => fill!(words, Phrase::LookingCorridor, look = self.world.looks[look][0]),
            _ => words.text(Phrase::ACorridor),
        };
        let we_are_in = fill!(words, Phrase::WeAreIn, place = place);
        let Some((landmark, side, metres)) = found.nearest else { return we_are_in };
        let phrase = if metres < HERE_METRES { Phrase::IsHere } else { Phrase::IsNearby };
        let (side, away) = (words.your_side(side), words.whole_metres(metres));
        let nearby = fill!(words, phrase, place = self.landmark(landmark), side = side, distance = away);
        format!("{we_are_in} {}", capitalised(&nearby))
    }

    /// `phrase` tells the way, or only how long it is.
    pub(super) fn where_is(&self, from: Pose, place: &Place, phrase: Phrase) -> Response {
        let words = self.words();
        let steps = Crd::from_steps(vec![Step::mark(Relation::To, place.clone())]).steps();
        if let Some(name) = place.unknown_name() {
            return Response { outcome: Outcome::Answer, ..self.unknown_place(&name.said, &steps) };
        }
        let plan = match self.plan(from, steps) {
            Ok(plan) => plan,
            Err(reason) => return self.answer(self.failure(from, &reason)),
        };
        let (goal, metres) = (plan.goal(), plan.metres_from(from));
        let name = goal.landmark.map_or_else(|| words.place(place), |index| self.landmark(index));
        let phrase = if metres < NUDGE_METRES { Phrase::WhereIsHere } else { phrase };
        let route = words.steps(&describe(self.world, from, goal));
        let reply = fill!(words, phrase, place = name, route = route, distance = words.about(metres));
        Response { awaited: Awaited::Topic(plan), ..self.answer(reply) }
    }

    /// If the name is the goal, the rider can teach it.
    pub(super) fn unknown_place(&self, name: &str, steps: &[Step]) -> Response {
        let is_the_goal = matches!(steps, [only, Step::Act(Action::Stop)] if only.as_mark().is_some_and(|(relation, place)| relation == Relation::To && place.is_plain()));
        let phrase = if is_the_goal { Phrase::UnknownGoal } else { Phrase::UnknownPlace };
        let awaited = if is_the_goal { Awaited::Way(name.to_owned()) } else { Awaited::Nothing };
        Response { awaited, ..self.refusal(fill!(self.words(), phrase, words = name)) }
    }

    /// For a chair that is sure of its pose.
    pub(super) fn we_are_in(&self, from: Pose, name: &Name) -> Response {
        let (landmarks, believed): (Vec<usize>, _) = (name.likeliest().collect(), self.whereabouts(from));
        match landmarks.first() {
            Some(&first) if !landmarks.iter().any(|&landmark| self.world.is_at(landmark, from.position)) => {
                let reply = fill!(self.words(), Phrase::AskToSeek, remark = believed, place = self.landmark(first));
                Response { awaited: Awaited::Hint(landmarks), ..self.answer(reply) }
            }
            _ => self.answer(believed),
        }
    }
}
