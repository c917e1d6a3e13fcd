//! Says where things are, and why a route does not fit.

use super::interpret::{Awaited, Interpreter, Outcome, Response, unknown_place};
use super::wording;
use crate::base::{Direction, Pose};
use crate::map::world::World;
use crate::talk::language::{Crd, Phrase, Place, Relation, Step, Travel};
use crate::talk::resolve;
use crate::talk::resolve::{Failure, Mismatch, Slip, describe};

pub fn failure(world: &World, from: Pose, failure: &Failure) -> String {
    match failure {
        Failure::Lost => Phrase::Lost.text(),
        Failure::NoSpace => Phrase::NoSpace.text(),
        Failure::OverBudget => Phrase::TooLong.text(),
        Failure::Mismatch(found) => mismatch(world, from, found),
        Failure::NoSuch(step) => match &**step {
            Step::Travel(Travel::Mark(_, place)) => Phrase::NoSuchPlace.with(&[("place", &wording::place(place))]),
            Step::Travel(Travel::Metres(_)) | Step::Act(_) => {
                Phrase::NoSuchWay.with(&[("route", &wording::steps(std::slice::from_ref(step)))])
            }
            Step::Travel(Travel::Closer) => Phrase::NoCloser.text(),
            Step::Travel(_) => Phrase::NoPath.text(),
        },
    }
}

pub fn mismatch(world: &World, from: Pose, mismatch: &Mismatch) -> String {
    let name = |landmark: usize| wording::landmark(world, landmark);
    wording::capitalised(&match mismatch {
        Mismatch::Order { first, second, .. } => {
            Phrase::ComesBefore.with(&[("place", &name(*first)), ("other", &name(*second))])
        }
        Mismatch::Side { landmark, side } => {
            Phrase::WillBe.with(&[("place", &name(*landmark)), ("side", &wording::your_side(*side))])
        }
        Mismatch::NotIn(place) if place.is_named() => {
            Phrase::NotIn.with(&[("place", &wording::place(place)), ("remark", &whereabouts(world, from))])
        }
        Mismatch::NotIn(_) => Phrase::NotInARoom.with(&[("remark", &whereabouts(world, from))]),
        Mismatch::NoTurn(side) => {
            Phrase::NoTurnHere.with(&[("side", &wording::the_side(*side)), ("remark", &whereabouts(world, from))])
        }
        Mismatch::TooFew { place, count, across } => too_few(place, *count, *across),
    })
}

fn too_few(place: &Place, count: usize, across: usize) -> String {
    let counted = |count: usize, side: Option<Direction>, [one, several]: [Phrase; 2]| {
        let side = wording::the_side(side.unwrap_or(Direction::FRONT));
        let phrase = match count {
            0 => Phrase::ThereIsNone,
            1 => one,
            _ => several,
        };
        phrase.with(&[
            ("count", &wording::number(count)),
            ("place", &wording::noun(&place.kind, count > 1)),
            ("side", &side),
        ])
    };
    let here = counted(count, place.side, [Phrase::OnlyOne, Phrase::OnlySoMany]);
    if count > 0 || across == 0 {
        return here;
    }
    format!("{here} {}", counted(across, place.side.map(Direction::mirrored), [Phrase::ThereIsOne, Phrase::ThereAre]))
}

pub fn slip(world: &World, from: Pose, slip: Slip) -> String {
    match slip {
        Slip::Side => Phrase::SideSlipped.text(),
        Slip::Count => Phrase::CountSlipped.text(),
        Slip::Clause => Phrase::ClauseSlipped.text(),
        Slip::Start => Phrase::StartSlipped.with(&[("remark", &whereabouts(world, from))]),
    }
}

pub fn whereabouts(world: &World, pose: Pose) -> String {
    let Some(found) = resolve::whereabouts(world, pose) else { return Phrase::Lost.text() };
    let place = match (found.room, found.look) {
        (Some(room), _) => wording::landmark(world, room),
        _ if found.is_in_room => Phrase::AnUnnamedRoom.text(),
        (_, Some(look)) => Phrase::LookingCorridor.with(&[("look", &world.looks[look][0])]),
        _ => Phrase::ACorridor.text(),
    };
    let nearest = found.nearest.map(|(landmark, side, metres)| {
        wording::capitalised(&if metres < 0.5 { Phrase::IsHere } else { Phrase::IsNearby }.with(&[
            ("place", &wording::landmark(world, landmark)),
            ("side", &wording::your_side(side)),
            ("distance", &wording::distance(metres.round().max(1.0))),
        ]))
    });
    [Phrase::WeAreIn.with(&[("place", &place)])].into_iter().chain(nearest).collect::<Vec<_>>().join(" ")
}

impl Interpreter<'_> {
    /// `phrase` tells the way, or only how long it is.
    pub(super) fn where_is(&self, from: Pose, place: &Place, phrase: Phrase) -> Response {
        let steps = Crd::from_steps(vec![Step::mark(Relation::To, place.clone())]).steps();
        if let Some(name) = place.unknown_name() {
            return Response { outcome: Outcome::Answer, ..unknown_place(&name.said, &steps) };
        }
        let plan = match self.plan(from, steps) {
            Ok(plan) => plan,
            Err(reason) => return Response::plain(Outcome::Answer, failure(self.world, from, &reason)),
        };
        let (goal, metres) = (plan.goal(), plan.metres_from(from));
        let name = goal.landmark.map_or_else(|| wording::place(place), |index| wording::landmark(self.world, index));
        let reply = if metres < 1.0 { Phrase::WhereIsHere } else { phrase }.with(&[
            ("place", &name),
            ("route", &wording::steps(&describe(self.world, from, goal))),
            ("distance", &wording::about(metres)),
        ]);
        Response { awaited: Awaited::Topic(plan), ..Response::plain(Outcome::Answer, reply) }
    }
}
