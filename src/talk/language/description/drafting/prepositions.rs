//! The cues that give the things of an action their roles and sides.

use super::state::Drafting;
use crate::base::Direction;
use crate::talk::language::actions::{Aim, Condition, Course, Manner, Role, SpatialAction, Thing};
use crate::talk::language::crd::{Kind, Ordinal, SIDE_GRAIN};
use crate::talk::language::description::draft::{Draft, Verb, about_the_same};
use crate::talk::language::grammar::Cue;

const MOST_OFFSET_BLOCKS: u32 = 1000;

impl Drafting {
    /// "To", "until", "at", "when you reach".
    pub(super) fn add_limit(&mut self, cue: &Cue) {
        let is_unbroken = !self.is_after_break;
        let is_place = matches!(cue, Cue::At | Cue::Arriving);
        let ends_at_a_look = |course: &Course| {
            course.blocks.is_none()
                && course.conditions.last().is_some_and(|last| last.role == Role::At && last.thing.has_looks())
        };
        let role = match self.draft.as_mut() {
            // "Turn until you see the lift".
            Some(draft) if draft.verb == Verb::Turn(Aim::Aside) && !draft.has_things() && !is_place && is_unbroken => {
                draft.verb = Verb::Turn(Aim::Any);
                if *cue == Cue::To { Role::Facing } else { Role::Seen }
            }
            // "Face the lift at the end" says more of the lift.
            Some(draft) if draft.is_facing() && is_unbroken && *cue != Cue::Until => about_the_same(draft.role),
            Some(draft) if draft.is_turn() && is_place && is_unbroken => Role::At,
            Some(draft) if draft.verb == Verb::Note && !draft.has_verb && *cue == Cue::At && is_unbroken => Role::At,
            // "Go to the red hall until ..." goes on along it.
            Some(draft) if *cue == Cue::Until && draft.is_travel() && ends_at_a_look(&draft.course) => {
                let way = draft.course.conditions.last().map(|last| Condition::new(Role::Via, last.thing.clone()));
                self.open(Verb::Travel, Manner::Told, Role::At).course.conditions.extend(way);
                Role::At
            }
            Some(draft) if draft.is_statement() && (is_unbroken || *cue == Cue::At) && *cue != Cue::Reach => {
                if is_place { draft.role } else { Role::Seen }
            }
            Some(draft) if draft.is_travel() && matches!(draft.role, Role::Offset(_)) && is_unbroken => draft.role,
            Some(draft)
                if draft.is_travel()
                    && is_place
                    && !is_unbroken
                    && draft.has_extent()
                    && draft.course.manner != Manner::Implied =>
            {
                self.open(Verb::Travel, Manner::Implied, Role::At).role
            }
            _ => {
                let is_afterthought = *cue == Cue::Until && self.draft.is_none();
                self.as_travel(if is_place || is_afterthought { Manner::Implied } else { Manner::Told });
                Role::At
            }
        };
        let draft = self.current();
        draft.set_role(role);
        draft.is_subordinate |= matches!(cue, Cue::Until | Cue::Arriving);
    }

    pub(super) fn add_role(&mut self, cue: &Cue) {
        let is_unbroken = !self.is_after_break;
        let is_stated = self.is(|draft| draft.verb == Verb::Note && (draft.has_verb || draft.course.ordinal.is_some()));
        let follows_count = |draft: &Draft| {
            let is_vague = draft.course.conditions.last().is_some_and(|last| last.thing.is_vague());
            draft.offset.is_some() || is_unbroken && draft.role == Role::At && is_vague
        };
        let is_offset =
            matches!(cue, Cue::After | Cue::Before) || *cue == Cue::Role(Role::Past) && self.is(follows_count);
        let stays = is_stated
            || *cue == Cue::In && self.draft.is_none()
            || self.is(|draft| match draft.verb {
                Verb::Turn(Aim::Any) => is_unbroken || *cue == Cue::Role(Role::Away),
                Verb::Turn(_) => {
                    !matches!(cue, Cue::Role(Role::Past) | Cue::Passing) && (is_unbroken || !is_offset)
                        || draft.offset.is_some()
                }
                Verb::Veer(_) => is_unbroken && (is_offset || matches!(cue, Cue::In | Cue::Role(Role::Via))),
                Verb::Note => *cue == Cue::In,
                Verb::Travel => false,
            });
        let draft = if stays {
            self.current()
        } else {
            self.as_travel(if is_offset || *cue == Cue::Passing { Manner::Implied } else { Manner::Told })
        };
        let role = match cue {
            _ if is_offset => {
                let course = if draft.is_turn() { &mut draft.approach } else { &mut draft.course };
                let nth = if let Some(Ordinal::Nth(nth)) = course.ordinal.take() { Some(nth) } else { None };
                let blocks = draft.offset.take().or(nth).unwrap_or(1).min(MOST_OFFSET_BLOCKS) as i32;
                Role::Offset(if *cue == Cue::Before { -blocks } else { blocks })
            }
            Cue::Role(Role::Between) => Role::Between,
            Cue::In | Cue::Role(Role::Via)
                if is_stated || draft.role != Role::Via && draft.has_things() && *cue == Cue::In =>
            {
                about_the_same(draft.role)
            }
            Cue::Role(_) | Cue::Passing if is_stated => Role::Seen,
            Cue::Role(Role::Via | Role::Away)
                if draft.is_subordinate && draft.has_extent() || draft.role == Role::Seen && draft.is_travel() =>
            {
                Role::Seen
            }
            Cue::Passing => Role::Past,
            Cue::Role(role) => *role,
            _ if draft.verb == Verb::Note => Role::At,
            _ => Role::Via,
        };
        // "On your left" and "in the hall" leave the things before them open for a side.
        if *cue == Cue::In { draft.role = role } else { draft.set_role(role) }
    }

    pub(super) fn add_sides(&mut self, sides: Vec<Direction>) {
        let is_aimed = |draft: &Draft| matches!(draft.verb, Verb::Turn(Aim::To(_)) | Verb::Veer(_));
        if self.is_after_break && self.is(|draft| draft.is_travel() || is_aimed(draft)) {
            self.close();
        }
        if self.is_after_break {
            self.draft.iter_mut().for_each(Draft::end_phrase);
        }
        match sides[..] {
            _ if self.is(is_aimed) => {}
            [side] if side.grain == SIDE_GRAIN => self.add_direction(side, &Cue::Sides(sides)),
            _ => self.current().add_sides(sides),
        }
    }

    /// "Go to it", "follow it": what was named last.
    pub(super) fn add_pronoun(&mut self, is_a_place: bool) {
        let is_open = |draft: &&mut Draft| draft.is_travel() && !draft.has_things() && !draft.is_subordinate;
        let Some(draft) = self.draft.as_mut().filter(is_open).filter(|draft| draft.role != Role::Past) else { return };
        let is_no_travel = |last: &&SpatialAction| !matches!(last, SpatialAction::Travel(_));
        let Some(last) = self.description.actions.last().filter(is_no_travel) else { return };
        if is_a_place && draft.role == Role::Via {
            draft.role = Role::At;
        }
        let is_meant = |condition: &&Condition| {
            let is_ahead = condition.side.is_none_or(|side| side == Direction::FRONT) && condition.role != Role::Via;
            let thing = &condition.thing;
            let fits = if draft.role == Role::Via {
                thing.has_looks()
            } else {
                is_ahead || matches!(thing, Thing::Landmark(_))
            };
            fits && !matches!(condition.role, Role::Away | Role::Absent)
                && !thing.is_vague()
                && *thing != Thing::Shape(Kind::Wall)
        };
        let is_landmark = |condition: &&Condition| matches!(condition.thing, Thing::Landmark(_));
        if let Some(meant) = last.conditions().iter().filter(is_meant).max_by_key(is_landmark) {
            draft.add_thing(meant.thing.clone(), None, false);
        }
    }
}
