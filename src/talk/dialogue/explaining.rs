//! Says where things are, and why a route does not fit.

use super::interpreter::Interpreter;
use super::plan::NUDGE_METRES;
use super::response::{Awaited, Outcome, Response};
use super::wording::{capitalised, fill};
use crate::base::{Direction, Pose};
use crate::talk::language::{Action, Crd, Name, Phrase, Place, Relation, Step, Travel};
use crate::talk::resolve::{Failure, Mismatch, Slip, describe};

/// A landmark this near is "here", with no side or distance.
const HERE_METRES: f64 = 0.5;

impl Interpreter<'_> {
    pub(super) fn failure(&self, from: Pose, failure: &Failure) -> String {
        match failure {
            Failure::Lost => self.words().text(Phrase::Lost),
            Failure::NoSpace => self.words().text(Phrase::NoSpace),
            Failure::OverBudget => self.words().text(Phrase::TooLong),
            Failure::Mismatch(found) => self.mismatch(from, found),
            Failure::NoSuch(step) => match &**step {
                Step::Travel(Travel::Mark(_, place)) => {
                    fill!(self.words(), Phrase::NoSuchPlace, place = self.words().place(place))
                }
                Step::Travel(Travel::Metres(_)) | Step::Act(_) => {
                    fill!(self.words(), Phrase::NoSuchWay, route = self.words().steps(std::slice::from_ref(step)))
                }
                Step::Travel(Travel::Closer) => self.words().text(Phrase::NoCloser),
                Step::Travel(_) => self.words().text(Phrase::NoPath),
            },
        }
    }

    pub(super) fn mismatch(&self, from: Pose, mismatch: &Mismatch) -> String {
        let name = |landmark: usize| self.landmark(landmark);
        capitalised(&match mismatch {
            Mismatch::Order { first, second, .. } => {
                fill!(self.words(), Phrase::ComesBefore, place = name(*first), other = name(*second))
            }
            Mismatch::Side { landmark, side } => {
                fill!(self.words(), Phrase::WillBe, place = name(*landmark), side = self.words().your_side(*side))
            }
            Mismatch::NotIn(place) if place.is_named() => {
                fill!(self.words(), Phrase::NotIn, place = self.words().place(place), remark = self.whereabouts(from))
            }
            Mismatch::NotIn(_) => fill!(self.words(), Phrase::NotInARoom, remark = self.whereabouts(from)),
            Mismatch::NoTurn(side) => {
                fill!(
                    self.words(),
                    Phrase::NoTurnHere,
                    side = self.words().the_side(*side),
                    remark = self.whereabouts(from)
                )
            }
            Mismatch::TooFew { place, count, across } => self.too_few(place, *count, *across),
        })
    }

    fn too_few(&self, place: &Place, count: usize, across: usize) -> String {
        let counted = |count: usize, side: Option<Direction>, [one, several]: [Phrase; 2]| {
            let side = self.words().the_side(side.unwrap_or(Direction::FRONT));
            let phrase = match count {
                0 => Phrase::ThereIsNone,
                1 => one,
                _ => several,
            };
            fill!(
                self.words(),
                phrase,
                count = self.words().number(count),
                place = self.words().noun(&place.kind, count > 1),
                side = side
            )
        };
        let here = counted(count, place.side, [Phrase::OnlyOne, Phrase::OnlySoMany]);
        if count > 0 || across == 0 {
            return here;
        }
        format!(
            "{here} {}",
            counted(across, place.side.map(Direction::mirrored), [Phrase::ThereIsOne, Phrase::ThereAre])
        )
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
        let Some(found) = crate::talk::resolve::whereabouts(self.world, pose) else {
            return self.words().text(Phrase::Lost);
        };
        let place = match (found.room, found.look) {
            (Some(room), _) => self.landmark(room),
            _ if found.is_in_room => self.words().text(Phrase::AnUnnamedRoom),
            (_, Some(look)) => fill!(self.words(), Phrase::LookingCorridor, look = self.world.looks[look][0]),
            _ => self.words().text(Phrase::ACorridor),
        };
        let nearest = found.nearest.map(|(landmark, side, metres)| {
            capitalised(&fill!(
                self.words(),
                if metres < HERE_METRES { Phrase::IsHere } else { Phrase::IsNearby },
                place = self.landmark(landmark),
                side = self.words().your_side(side),
                distance = self.words().distance(metres.round().max(1.0))
            ))
        });
        [fill!(self.words(), Phrase::WeAreIn, place = place)].into_iter().chain(nearest).collect::<Vec<_>>().join(" ")
    }

    /// `phrase` tells the way, or only how long it is.
    pub(super) fn where_is(&self, from: Pose, place: &Place, phrase: Phrase) -> Response {
        let steps = Crd::from_steps(vec![Step::mark(Relation::To, place.clone())]).steps();
        if let Some(name) = place.unknown_name() {
            return Response { outcome: Outcome::Answer, ..self.unknown_place(&name.said, &steps) };
        }
        let plan = match self.plan(from, steps) {
            Ok(plan) => plan,
            Err(reason) => return self.answer(self.failure(from, &reason)),
        };
        let (goal, metres) = (plan.goal(), plan.metres_from(from));
        let name = goal.landmark.map_or_else(|| self.words().place(place), |index| self.landmark(index));
        let reply = fill!(
            self.words(),
            if metres < NUDGE_METRES { Phrase::WhereIsHere } else { phrase },
            place = name,
            route = self.words().steps(&describe(self.world, from, goal)),
            distance = self.words().about(metres)
        );
        Response { awaited: Awaited::Topic(plan), ..self.answer(reply) }
    }

    /// If the name is the goal, the rider can teach it.
    pub(super) fn unknown_place(&self, name: &str, steps: &[Step]) -> Response {
        let is_the_goal = matches!(steps, [only, Step::Act(Action::Stop)] if only.as_mark().is_some_and(|(relation, place)| relation == Relation::To && place.is_plain()));
        let (phrase, awaited) = if is_the_goal {
            (Phrase::UnknownGoal, Awaited::Way(name.to_owned()))
        } else {
            (Phrase::UnknownPlace, Awaited::Nothing)
        };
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
