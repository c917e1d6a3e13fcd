//! Where several actions tell of one move, makes them one.

use crate::talk::language::actions::SpatialAction::{Annotate, Literal, Travel, Turn};
use crate::talk::language::actions::{Aim, Condition, Course, Manner, Role, SpatialAction, Thing};

/// More for one action is no description, and comparing them all would take long.
pub(super) const MOST_CONDITIONS: usize = 30;

/// None if an action has too many conditions, as it was said or once it is joined with others.
pub fn tidy(actions: Vec<SpatialAction>) -> Option<Vec<SpatialAction>> {
    let are_modest =
        |actions: &Vec<SpatialAction>| actions.iter().all(|action| action.conditions().len() <= MOST_CONDITIONS);
    Some(actions).filter(are_modest).map(joined).filter(are_modest)
}

fn joined(actions: Vec<SpatialAction>) -> Vec<SpatialAction> {
    let mut tidied: Vec<SpatialAction> = Vec::new();
    for mut action in actions {
        if let Turn(_, conditions) | Annotate(conditions) | Travel(Course { conditions, .. }) = &mut action {
            drop_idle(conditions);
        }
        match (tidied.last_mut(), action) {
            (_, Annotate(conditions) | Turn(Aim::Any, conditions)) if conditions.is_empty() => {}
            // "Go three blocks. You will pass the lift."
            (Some(Travel(first)), Travel(second))
                if second.manner == Manner::Implied && second.is_open() && second.has(Role::Past) =>
            {
                first.conditions.extend(second.conditions)
            }
            // "Go to the lift. At this junction, ..."
            (Some(Travel(first)), Travel(second))
                if !first.is_open()
                    && second.manner == Manner::Implied
                    && second.blocks.is_none()
                    && second.ordinal.is_none()
                    && second.conditions.iter().all(|condition| condition.thing.is_vague()) => {}
            (Some(Travel(first)), Travel(second)) if is_same_move(first, &second) => {
                let manner = if first.manner == Manner::Told { Manner::Told } else { second.manner };
                let mut conditions = [std::mem::take(&mut first.conditions), second.conditions].concat();
                drop_idle(&mut conditions);
                *first = Course { conditions, manner, is_winding: first.is_winding || second.is_winding, ..second };
            }
            // Before "take the third door", "go down the corridor" only tells which way.
            (Some(Travel(first)), Literal(step)) if first.is_open() && !first.has(Role::Past) => {
                let pointers = std::mem::take(&mut first.conditions);
                tidied.pop();
                tidied.extend((!pointers.is_empty()).then_some(Turn(Aim::Any, pointers)));
                tidied.push(Literal(step));
            }
            (_, action) => tidied.push(action),
        }
    }
    // "It is by the lift. Turn left, ..." names the goal first.
    if matches!(tidied.first(), Some(Travel(course)) if course.manner == Manner::Stated) {
        let statement = 1 + tidied[1..].iter().take_while(|action| is_remark(action)).count();
        tidied.rotate_left(statement);
    }
    // Nobody ends on a turn: what is said after the last one tells where to go.
    let closing = tidied.len() - tidied.iter().rev().take_while(|action| matches!(action, Annotate(_))).count();
    if let [.., Turn(Aim::To(_) | Aim::Aside, _), Annotate(conditions)] = &tidied[..tidied.len().min(closing + 1)]
        && conditions.iter().any(|condition| condition.is_limit() && condition.side.is_none())
    {
        tidied[closing] = Travel(Course { conditions: conditions.clone(), ..Course::new(Manner::Implied) });
    }
    tidied
}

fn is_remark(action: &SpatialAction) -> bool {
    matches!(action, Annotate(_) | Travel(Course { manner: Manner::Implied, .. }))
}

/// Drops what is said twice, and what says nothing beside the rest.
fn drop_idle(conditions: &mut Vec<Condition>) {
    let all = std::mem::take(conditions);
    for condition in &all {
        let is_peer = |other: &Condition| (other.role, other.side) == (condition.role, condition.side);
        let is_repeated = conditions.iter().any(|other| is_peer(other) && other.thing.is_like(&condition.thing));
        let is_needed = condition.is_limit() && !all.iter().any(|other| other.is_limit() && !other.thing.is_vague());
        let is_side_way =
            condition.side.is_some() && matches!(condition.thing, Thing::Corridor(..)) && condition.role == Role::At;
        let is_alone = || all.iter().all(|other| other.side != condition.side || other.thing.is_vague());
        if !is_repeated && (!condition.thing.is_vague() || is_needed || is_side_way && is_alone()) {
            conditions.push(condition.clone());
        }
    }
}

/// "Follow the blue hall. At the lift, ..." goes once; "follow the blue hall, then the red one" twice.
fn is_same_move(first: &Course, second: &Course) -> bool {
    let (first_ways, second_ways) = (first.ways(), second.ways());
    let keeps_its_way = second_ways.iter().all(|way| first_ways.iter().any(|other| other.thing.is_like(&way.thing)));
    let is_bare = first.manner == Manner::Implied && first.conditions.is_empty();
    let is_redirected = (second.has(Role::Toward) || second.has(Role::Away)) && first.has(Role::Toward);
    first.conditions.len() + second.conditions.len() <= MOST_CONDITIONS
        && first.is_open()
        && !matches!(second.manner, Manner::Sought | Manner::Stated)
        && (is_bare || keeps_its_way && !is_redirected)
}
