//! Where two clauses in a row say one thing, or say it out of order, makes the steps that were meant.

use super::crd::{Action, Kind, Link, Ordinal, Place, Relation, SIDE_GRAIN, Step, Travel};
use crate::base::Direction;
use Relation::*;

const MOST_OFFSET_METRES: f64 = 500.0;

/// What a clause opens with.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    Then,
    Verb,
    /// Neither: it is linked to the last.
    Bare,
}

pub fn append(steps: &mut Vec<Step>, mut clause: Vec<Step>, opening: Opening) {
    // "At the corner turn left at the end turn right": each place belongs to the turn after it.
    let is_at = |step: &Step| step.relation() == Some(Until);
    let is_turn_at = matches!(&clause[..], [at, Step::Act(Action::Turn(_))] if is_at(at));
    if opening != Opening::Then && steps.last().is_some_and(is_at) && is_turn_at {
        clause.reverse();
    }
    for step in clause {
        let is_named_goal = step.as_mark().is_some_and(|(relation, place)| relation == To && place.is_named());
        steps.pop_if(|last| is_named_goal && *last == Step::Travel(Travel::Onward));
        match steps.last().and_then(|last| joined(last, &step, opening == Opening::Bare, steps.len() == 1)) {
            Some(both) => _ = steps.splice(steps.len() - 1.., both),
            None => steps.push(step),
        }
    }
}

/// What takes the place of two steps, if they need more than to follow each other.
fn joined(last: &Step, next: &Step, is_linked: bool, is_first: bool) -> Option<Vec<Step>> {
    match (last.as_mark(), next.as_mark(), next) {
        (Some(_), Some(_), _) => joined_marks(last, next, is_linked, is_first),
        // "Take the first junction, turn left".
        (Some((Into, junction)), _, Step::Act(Action::Turn(_))) if junction.kind == Kind::Junction => {
            Some(vec![Step::mark(Until, junction.clone()), next.clone()])
        }
        // "Go to the lift, turn around and ..." really goes there.
        (Some((To | UpTo, goal)), _, Step::Act(Action::Turn(Direction::BACK))) if goal.is_named() => {
            Some(vec![last.clone(), Step::STOP, next.clone()])
        }
        // "Before the lift, turn left".
        (Some((Before, limit)), _, Step::Act(Action::Turn(side))) if side.grain == SIDE_GRAIN => {
            Some(vec![Step::mark(Into, Place::new(Kind::Turning).on(*side).with_link(Link::Before, limit.clone()))])
        }
        // "Ten metres down the corridor".
        (_, Some((Along | Toward, _)), _)
            if is_linked && matches!(last, Step::Travel(Travel::Metres(0.0..) | Travel::Seconds(0.0..))) =>
        {
            Some(vec![next.clone(), last.clone()])
        }
        (_, _, Step::Travel(Travel::Onward)) if last == next => Some(vec![last.clone()]),
        _ => None,
    }
}

fn joined_marks(last: &Step, next: &Step, is_linked: bool, is_first: bool) -> Option<Vec<Step>> {
    let ((first, said), (second, place)) = (last.as_mark()?, next.as_mark()?);
    let (last, next) = (last.clone(), next.clone());
    let is_destination = |relation: Relation, place: &Place| {
        matches!(relation, To | UpTo | Into) && (place.is_named() || place.kind == Kind::Room)
    };
    let is_last_door = matches!(place.kind, Kind::Door | Kind::Room)
        && place.links.is_empty()
        && !matches!(place.ordinal, Some(Ordinal::Nth(_)));
    Some(match (first, second) {
        // "Take me to the kitchen, it's on the left".
        (To, Arrive) if said.is_named() && place.kind == Kind::Any && place.ordinal.is_none() => {
            vec![Step::mark(To, Place { kind: said.kind.clone(), ..place.clone() })]
        }
        // "Take me to the kitchen, it's the second door": the way there comes first.
        (To, Arrive) if said.is_named() && !place.is_named() => {
            vec![Step::mark(Into, place.clone()), Step::mark(Arrive, said.clone())]
        }
        // "The second door into the kitchen".
        (Into, Into | To) if is_linked && said.kind == Kind::Door && place.is_named() => {
            vec![last, Step::mark(Arrive, place.clone())]
        }
        // "Through the glass door, and after the glass door".
        (Through | After, After) if said.is_named() && said.kind == place.kind && place.is_plain() => vec![last],
        // "To the kitchen via the lift".
        (To, Through | After) if is_linked && is_first && said.is_named() => vec![next, last],
        // "The first right into the side corridor".
        (Into, Into) if said.kind == Kind::Turning && place.is_the_corridor() => vec![last],
        // "Before the lift, take the door on the left".
        (Before, Into | Arrive) if place.links.is_empty() => {
            vec![Step::mark(Into, place.clone().with_link(Link::Before, said.clone()))]
        }
        // "Go to the end and take the door on the left" means the last one.
        (To | Until, Into | Arrive | Through) if *said == Place::new(Kind::End) && is_last_door => {
            let links = place.ordinal.is_none().then(|| (Link::Beside, said.clone())).into_iter().collect();
            vec![Step::mark(Into, Place { links, ..place.clone() })]
        }
        // "Go toward the lift and take the door after it".
        (Toward, _) if place.links.first().is_some_and(|(_, other)| other.kind == Kind::Here) => {
            let links = vec![(place.links[0].0, said.clone())];
            vec![last, Step::mark(second, Place { links, ..place.clone() })]
        }
        // "Skip the corridor on the left and take the one on the right".
        (After, _) if place.kind == Kind::Any && said.kind.has_a_side() => {
            let place = Place { kind: said.kind.clone(), side: place.side.or(said.side), ..place.clone() };
            vec![last, Step::mark(second, place)]
        }
        // "Across the corridor into the room opposite".
        (Into, Into | To) if is_linked && said.linked(Link::Opposite).is_some_and(|other| other.kind == Kind::Here) => {
            vec![next]
        }
        // One stop of several.
        _ if is_destination(first, said) && (second == OutOf || is_destination(second, place) && place.is_named()) => {
            vec![last, Step::STOP, next]
        }
        _ => return None,
    })
}

/// "The second door on the left, after the lift": a closing landmark describes the door.
pub fn attach_afterthought(steps: &mut Vec<Step>) {
    let [.., Step::Travel(Travel::Mark(Into | Arrive, door)), Step::Travel(Travel::Mark(relation, other))] =
        &mut steps[..]
    else {
        return;
    };
    let link = match relation {
        After => Link::After,
        Before => Link::Before,
        Until => Link::Beside,
        _ => return,
    };
    if matches!(door.kind, Kind::Door | Kind::Room | Kind::Any) && door.links.is_empty() {
        door.links.push((link, other.clone()));
        steps.pop();
    }
}

/// Makes one step of the latest distance and a clause that it is measured from: "two metres", "before the lift".
pub fn measure_from(steps: &mut [Step], clause: &[Step]) -> Option<()> {
    let [Step::Travel(Travel::Mark(relation, place))] = clause else { return None };
    let latest = steps.iter_mut().rfind(|step| **step != Step::STOP)?;
    let Step::Travel(Travel::Metres(metres @ 0.0..MOST_OFFSET_METRES)) = *latest else { return None };
    let centimetres = (if *relation == Before { -metres } else { metres } * 100.0).round() as i32;
    // "Two metres before turning left" is said of time.
    (place.kind != Kind::Turning).then(|| *latest = Step::mark(Offset(centimetres), place.clone()))
}
