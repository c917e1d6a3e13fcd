//! Self-corrections: "the first, no, sorry, the second door on the right".

use super::crd::{Action, Kind, Place, Relation, Step, Travel};

/// How many steps back a correction can reach.
const REACH: usize = 3;

/// Mends the latest step that the correction fits. Returns false if there is none.
pub fn repair(steps: &mut Vec<Step>, mut correction: Vec<Step>) -> bool {
    let latest = || (steps.len().saturating_sub(REACH)..steps.len()).rev();
    if let [first] = &correction[..]
        && let Some((at, step)) = latest().find_map(|at| Some((at, mended(&steps[at], first)?)))
    {
        steps[at] = step;
        return true;
    }
    // A whole new clause takes the place of the last one.
    let is_whole = !matches!(correction[0].as_mark(), Some((_, place)) if place.kind == Kind::Any);
    let replaced = match (&steps[..], &correction[..]) {
        ([.., Step::Travel(_), Step::Act(_)], [Step::Travel(_), Step::Act(_)]) => 2,
        _ => 1,
    };
    if is_whole {
        steps.truncate(steps.len().saturating_sub(replaced));
        steps.append(&mut correction);
    }
    is_whole
}

fn mended(said: &Step, correction: &Step) -> Option<Step> {
    use Travel::{Mark, Metres, Seconds};
    match (said, correction) {
        (Step::Act(Action::Turn(_) | Action::MaybeTurn(_)), Step::Act(Action::Turn(_))) => Some(correction.clone()),
        (Step::Travel(Metres(old)), Step::Travel(Metres(new))) => {
            Some(Step::Travel(Metres(if *new > 0.0 { new.copysign(*old) } else { *new })))
        }
        (Step::Travel(Metres(_) | Seconds(_)), Step::Travel(Metres(_) | Seconds(_))) => Some(correction.clone()),
        (Step::Travel(Mark(relation, place)), Step::Act(Action::Turn(side))) if place.side.is_some() => {
            Some(Step::mark(*relation, place.clone().on(*side)))
        }
        (Step::Travel(Mark(old_relation, old)), Step::Travel(Mark(new_relation, new))) if old.kind != Kind::Here => {
            // A bare place keeps the relation that it corrects: "past the lift, no, the stairs".
            let is_bare = matches!(new_relation, Relation::To | Relation::Into | Relation::Arrive)
                && old.is_named() == new.is_named();
            Some(Step::mark(if is_bare { *old_relation } else { *new_relation }, merged(old, new)?))
        }
        _ => None,
    }
}

/// What the correction leaves unsaid stays as it was.
fn merged(old: &Place, new: &Place) -> Option<Place> {
    if new.is_named() || old.is_named() {
        return (new.kind != Kind::Any).then(|| new.clone());
    }
    Some(Place {
        kind: if new.kind == Kind::Any { old.kind.clone() } else { new.kind.clone() },
        ordinal: new.ordinal.or(old.ordinal),
        side: new.side.or(old.side),
        called: None,
        links: if new.links.is_empty() { old.links.clone() } else { new.links.clone() },
    })
}
