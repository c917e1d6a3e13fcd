//! The cues that begin an action, or say how far it goes.

use super::state::Drafting;
use crate::base::Direction;
use crate::talk::language::actions::{Aim, Condition, Course, Manner, Role, SpatialAction, Thing};
use crate::talk::language::crd::{Ordinal, QUARTER_GRAIN};
use crate::talk::language::description::draft::{Draft, Verb, about_the_same};
use crate::talk::language::grammar::Cue;

impl Drafting {
    pub(super) fn add_verb(&mut self, cue: Cue) {
        let is_bare_turn = self.is(|draft| draft.verb == Verb::Turn(Aim::Aside) && !draft.has_things());
        let is_unbroken = !self.is_after_break;
        match cue {
            // "Until you get between".
            Cue::Go if is_unbroken && self.is(|draft| draft.is_subordinate && !draft.course.has_limit()) => {}
            Cue::Go | Cue::Follow => _ = self.open(Verb::Travel, Manner::Told, Role::Via),
            Cue::Seek => _ = self.open(Verb::Travel, Manner::Sought, Role::At),
            Cue::Onward
                if self.is(|draft| draft.is_statement() || draft.is_facing() && draft.has_verb) && is_unbroken =>
            {
                self.current().add_sides(vec![Direction::FRONT]);
            }
            Cue::Onward => {
                if self.is(Draft::has_extent) && !is_unbroken {
                    self.close();
                }
                self.as_travel(Manner::Told).is_straight_on = true;
            }
            Cue::AllTheWay => self.as_travel(Manner::Told).goes_all_the_way = true,
            Cue::Almost => self.as_travel(Manner::Told).stops_short = true,
            Cue::Turn(direction) => {
                _ = self.open(Verb::Turn(direction.map_or(Aim::Aside, Aim::To)), Manner::Told, Role::Via)
            }
            Cue::Veer(side) => _ = self.open(Verb::Veer(side), Manner::Told, Role::Via),
            Cue::Turning(ordinal, side) => {
                self.draft.take_if(|draft| draft.is_bare_travel());
                let approach = to_side_way(ordinal, [Thing::Corridor(Vec::new(), None)], side);
                self.open(Verb::Veer(side), Manner::Told, Role::Via).approach = approach;
            }
            facing => {
                let role = match facing {
                    Cue::BackTo => Role::Away,
                    Cue::SoThat => Role::Seen,
                    _ => Role::Facing,
                };
                match self.draft.as_mut() {
                    Some(draft) if is_bare_turn => (draft.verb, draft.role) = (Verb::Turn(Aim::Any), role),
                    Some(draft) if draft.is_facing() || is_unbroken && draft.verb != Verb::Travel => {
                        draft.set_role(role)
                    }
                    // "Into the corner, so that the lamp is behind you".
                    _ if facing == Cue::SoThat => self.open(Verb::Note, Manner::Implied, role).has_verb = true,
                    _ => _ = self.open(Verb::Turn(Aim::Any), Manner::Told, role),
                }
            }
        }
    }

    /// "Go left", "one block to the left" and "take the blue hall to the left" turn first.
    pub(super) fn add_direction(&mut self, side: Direction, cue: &Cue) {
        let is_bare = matches!(cue, Cue::Direction(_));
        let is_unbroken = !self.is_after_break;
        match self.draft.as_mut() {
            Some(draft) if draft.verb == Verb::Turn(Aim::Aside) => draft.verb = Verb::Turn(Aim::To(side)),
            Some(draft)
                if draft.is_travel()
                    && is_unbroken
                    && draft.role == Role::Via
                    && !(draft.is_straight_on && is_bare)
                    && !draft.course.has_limit() =>
            {
                if draft.is_bare_travel() {
                    return draft.verb = Verb::Veer(side);
                }
                if let Some(ordinal) = draft.course.ordinal.take() {
                    let things = draft.course.conditions.iter().map(|way| way.thing.clone());
                    self.description.actions.push(SpatialAction::Travel(to_side_way(ordinal, things, side)));
                }
                self.description.actions.push(SpatialAction::Turn(Aim::To(side), draft.course.ways()));
            }
            _ if is_bare => _ = self.open(Verb::Veer(side), Manner::Told, Role::Via),
            _ => self.current().add_sides(vec![side]),
        }
    }

    /// "Until you can go left" tells of a place, and "you can go left or right" of nothing to do.
    pub(super) fn add_choice(&mut self, side: Option<Direction>, next: Option<&Cue>) {
        match (self.draft.as_mut().filter(|draft| draft.is_subordinate && draft.is_travel()), side) {
            (Some(draft), _) => {
                let thing = Thing::Corridor(Vec::new(), None);
                draft.course.conditions.push(Condition { role: Role::At, thing, side });
                self.is_forbidden = true;
            }
            (None, Some(side)) if next != Some(&Cue::Or) => _ = self.open(Verb::Veer(side), Manner::Told, Role::Via),
            _ if next == Some(&Cue::Or) => self.is_forbidden = true,
            _ => self.add_verb(Cue::Go),
        }
    }

    /// A number with no unit: "go forward two", "one past the lift". False if it counts something else.
    pub(super) fn add_count(&mut self, count: u32, next: Option<&Cue>) -> bool {
        let awaits_one = |draft: &Draft| draft.is_bare_travel() && draft.role == Role::Via && !draft.is_subordinate;
        let counts_blocks = match next {
            Some(Cue::Thing(..) | Cue::Skipped) => false,
            None if self.is(|draft| draft.is_goal) => true,
            _ => is_offset(next) || next == Some(&Cue::Role(Role::Via)) || self.is(awaits_one),
        };
        if counts_blocks {
            self.add_blocks(count, next);
        }
        counts_blocks
    }

    pub(super) fn add_blocks(&mut self, count: u32, next: Option<&Cue>) {
        let is_offset = is_offset(next);
        let is_remark =
            |draft: &Draft| draft.is_statement() || draft.is_facing() || draft.is_subordinate && draft.has_extent();
        // "A lamp two blocks to your left" is no way to go.
        let is_in_sight = matches!(next, Some(Cue::Sides(sides)) if sides[0].grain == QUARTER_GRAIN);
        if self.is(|draft| draft.is_goal && !draft.has_things()) && !is_offset && !matches!(next, Some(Cue::Thing(..)))
        {
            return self.open(Verb::Travel, Manner::Told, Role::Via).course.blocks = Some(count);
        } else if is_in_sight
            || self.is(is_remark) && !is_offset
            || next == Some(&Cue::Role(Role::Away)) && self.is(Draft::has_extent)
        {
            return self.current().role = Role::Seen;
        } else if self.is(|draft| draft.course.blocks.is_some()) && !is_offset {
            self.close();
        }
        let is_turning_there = is_offset && !self.is_after_break && self.is(Draft::is_turn);
        let draft = if is_turning_there || is_offset && self.is(|draft| draft.verb == Verb::Note) {
            self.current()
        } else {
            self.as_travel(Manner::Told)
        };
        if is_offset {
            draft.offset = Some(count);
        } else {
            draft.course.blocks = Some(count);
        }
    }

    pub(super) fn add_statement(&mut self, cue: &Cue) {
        let is_unbroken = !self.is_after_break;
        let role = if *cue == Cue::See { Role::Seen } else { Role::At };
        let goes_on = self.is(|draft| match draft.verb {
            _ if *cue == Cue::With => true,
            Verb::Note => true,
            Verb::Travel if *cue == Cue::See => draft.is_subordinate && (is_unbroken || !draft.has_extent()),
            Verb::Travel => draft.role == Role::At && (is_unbroken || *cue == Cue::Goal) || draft.is_subordinate,
            Verb::Turn(Aim::Any) => is_unbroken && draft.role == Role::Seen,
            _ => is_unbroken && draft.is_subordinate,
        });
        let draft = if goes_on { self.current() } else { self.open(Verb::Note, Manner::Implied, role) };
        draft.is_subordinate |= *cue == Cue::With;
        // "Turn left where the halls meet".
        if *cue == Cue::With && draft.is_turn() && !draft.is_facing() && !draft.has_things() && draft.role == Role::Via
        {
            draft.role = Role::At;
        }
        draft.is_goal |= *cue == Cue::Goal;
        if *cue != Cue::With {
            draft.end_subject();
        } else if draft.has_things() {
            draft.role = about_the_same(draft.role);
        }
        if draft.verb == Verb::Note && *cue != Cue::With {
            draft.is_of_the_goal |= *cue == Cue::Be && !draft.has_things() && !draft.has_verb;
            draft.has_verb = true;
            if *cue == Cue::See || !is_unbroken {
                draft.role = role;
            }
        }
    }
}

/// Whether a count before this cue is counted from a thing: "two blocks past the lift".
fn is_offset(next: Option<&Cue>) -> bool {
    matches!(next, Some(Cue::After | Cue::Before | Cue::Role(Role::Past)))
}

/// Up to "the second hall on the left".
fn to_side_way(ordinal: Ordinal, things: impl IntoIterator<Item = Thing>, side: Direction) -> Course {
    let conditions = things.into_iter().map(|thing| Condition { role: Role::At, thing, side: Some(side) }).collect();
    Course { ordinal: Some(ordinal), conditions, ..Course::new(Manner::Told) }
}
